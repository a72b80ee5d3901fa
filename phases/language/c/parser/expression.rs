//! Parses expressions by precedence climbing.

use super::Parser;
use crate::c::lexeme::is_word;
use crate::c::tree::ExpressionKind::{self, *};
use crate::c::tree::Operator::{self, *};
use crate::c::tree::{self, Expression};
use crate::c::{closed_literal, unescape};
use base::source::limits;

/// The words that take an operand without brackets. Flex's `BEGIN` is half an assignment.
pub(super) const PREFIX_WORDS: &str = "BEGIN sizeof throw new delete";
const COMMA: u8 = 0;
const ASSIGNMENT: u8 = 1;

impl Parser<'_> {
    /// All before one of `stops`, or before the end of the enclosing brackets.
    pub(super) fn expression_before(&mut self, stops: &str) -> Expression {
        let start = self.at;
        let parsed = self.attempt(|parser| {
            let whole = parser.binary(if stops.contains(',') {
                ASSIGNMENT
            } else {
                COMMA
            })?;
            (parser.sees(stops) || parser.sees_closer()).then_some(whole)
        });
        parsed.unwrap_or_else(|| {
            self.skip_to(stops);
            self.unknown_since(start)
        })
    }

    /// `( a, b )` or `{ a, b, }`
    pub(super) fn items(&mut self) -> Vec<Expression> {
        let mut items = Vec::new();
        self.take();
        while !self.sees_closer() {
            items.push(self.expression_before(","));
            self.eat(",");
        }
        self.take();
        items
    }

    /// `( a )` or `[ a ]`
    pub(super) fn enclosed(&mut self) -> Option<Expression> {
        self.expect("( [")?;
        let inside = self.expression_before(")");
        self.expect(") ]").and(Some(inside))
    }

    /// An expression whose operators have at least the precedence `lowest`.
    fn binary(&mut self, lowest: u8) -> Option<Expression> {
        let mut left = self.unary()?;
        loop {
            let line = left.line;
            let is_shift = self.sees(">") && self.peek(1) == ">";
            let text = if is_shift { ">>" } else { self.peek(0) };
            let kind = if let Some((operator, precedence)) = operator(text) {
                if precedence < lowest {
                    return Some(left);
                }
                self.at += 1 + usize::from(is_shift);
                Binary(operator, grown(left)?, self.operand(precedence + 1)?)
            } else if lowest > ASSIGNMENT {
                return Some(left);
            } else if self.eat("?") {
                let chosen = self.operand(COMMA)?;
                self.expect(":")?;
                Conditional(grown(left)?, chosen, self.operand(ASSIGNMENT)?)
            } else if self.sees("= += -= *= /= %= &= |= ^= <<= >>=") {
                let step = operator(self.take().trim_end_matches('='));
                Assign(step.map(|it| it.0), grown(left)?, self.operand(ASSIGNMENT)?)
            } else {
                return Some(left);
            };
            left = Expression { line, kind };
        }
    }

    fn operand(&mut self, lowest: u8) -> Option<Box<Expression>> {
        self.attempt(|parser| parser.binary(lowest)).map(Box::new)
    }

    fn unary(&mut self) -> Option<Expression> {
        let line = self.line();
        let node = |kind| Box::new(Expression { line, kind });
        let kind = if let Some(target) = self.attempt(Self::cast) {
            Cast(target, self.operand(u8::MAX)?)
        } else if let Some(measured) = self.attempt(Self::size_of_type) {
            measured
        } else if self.sees(PREFIX_WORDS) && self.starts_operand(1) {
            let word = self.take();
            if self.sees("[") {
                self.skip();
            }
            let lowest = if word == "throw" { ASSIGNMENT } else { u8::MAX };
            Call(node(Name(word)), vec![*self.operand(lowest)?])
        } else if self.sees("! & * - + ~ ++ --") {
            let (sign, operand) = (self.take(), self.operand(u8::MAX)?);
            match &*sign {
                "!" => Not(operand),
                "&" => AddressOf(operand),
                "*" => Index(operand, node(Integer(0))),
                "-" => Binary(Subtract, node(Integer(0)), operand),
                "+" => Binary(Add, node(Integer(0)), operand),
                "~" => Binary(BitXor, node(Integer(-1)), operand),
                "++" => Assign(Some(Add), operand, node(Integer(1))),
                _ => Assign(Some(Subtract), operand, node(Integer(1))),
            }
        } else {
            return self.postfix();
        };
        Some(Expression { line, kind })
    }

    /// Whether the lexeme so far `ahead` starts an operand, and cannot follow one.
    fn starts_operand(&self, ahead: usize) -> bool {
        match (self.peek(ahead), self.peek(ahead + 1)) {
            ("(" | "!" | "~" | "{", _) | ("[", "]") => true,
            ("*" | "-", _) => self.sees("sizeof throw"),
            (text, _) => {
                is_word(text)
                    || text.starts_with(|it: char| it.is_ascii_digit() || "'\"".contains(it))
            }
        }
    }

    /// `(type)`. Without the headers, only what follows tells `(T) x` from `(x) - 1`.
    fn cast(&mut self) -> Option<tree::Type> {
        self.expect("(")?;
        let is_function = self.program.functions.contains_key(self.peek(0));
        let (target, is_surely_type) = self.type_name()?;
        self.expect(")")?;
        (is_surely_type || self.starts_operand(0) && !is_function).then_some(target)
    }

    fn size_of_type(&mut self) -> Option<ExpressionKind> {
        self.expect("sizeof")?;
        self.expect("(")?;
        let (measured, is_surely_type) = self.type_name()?;
        (is_surely_type && self.eat(")")).then_some(SizeOf(measured))
    }

    fn postfix(&mut self) -> Option<Expression> {
        let mut left = self.primary()?;
        loop {
            let line = left.line;
            let node = |kind| Box::new(Expression { line, kind });
            let kind = match self.peek(0) {
                "{" if matches!(left.kind, Name(_)) => Call(grown(left)?, self.items()),
                "(" => Call(grown(left)?, self.items()),
                "[" => Index(grown(left)?, Box::new(self.enclosed()?)),
                "++" | "--" => Postfix(grown(left)?, if self.take() == "++" { 1 } else { -1 }),
                "." | "->" => {
                    if self.take() == "->" {
                        left = *node(Index(grown(left)?, node(Integer(0))));
                    }
                    Member(grown(left)?, self.value_name()?)
                }
                _ => return Some(left),
            };
            left = Expression { line, kind };
        }
    }

    fn primary(&mut self) -> Option<Expression> {
        let (start, line) = (self.at, self.line());
        let kind = match self.peek(0) {
            "(" => return self.enclosed(),
            "{" => List(self.items()),
            "[" => return self.lambda(),
            "true" | "false" | "NULL" | "nullptr" => Integer((self.take() == "true").into()),
            "static_cast" | "const_cast" | "reinterpret_cast" => {
                self.take();
                Cast(
                    self.template_arguments()?.pop()?,
                    Box::new(self.enclosed()?),
                )
            }
            _ if self.sees_type_word() && self.peek(1) == "(" => {
                Cast(self.type_name()?.0, Box::new(self.enclosed()?))
            }
            text if text.starts_with('"') => {
                let mut bytes = Vec::new();
                while self.peek(0).starts_with('"') {
                    bytes.extend(unquoted(&self.take())?);
                }
                Text(bytes)
            }
            text if text.starts_with('\'') => match unquoted(&self.take())?[..] {
                [byte] => Character(byte),
                _ => return Some(self.unknown_since(start)),
            },
            text if text.starts_with(|first: char| first.is_ascii_digit()) => {
                match (integer(&self.take()), self.code[start].alias.clone()) {
                    (Some(number), Some(alias)) => Defined(alias, number),
                    (Some(number), None) => Integer(number),
                    (None, _) => return Some(self.unknown_since(start)),
                }
            }
            _ => Name(self.value_name()?),
        };
        Some(Expression { line, kind })
    }

    /// A name, where `<` compares unless the whole reads as a template: `make_shared<Node>(`.
    fn value_name(&mut self) -> Option<tree::Name> {
        let name = self.qualified_name()?;
        self.attempt(|parser| parser.template_arguments().filter(|_| parser.sees("( {")));
        Some(name)
    }

    /// `[&](int x) { … }`
    fn lambda(&mut self) -> Option<Expression> {
        let start = self.at;
        self.skip_to("{ ; , =");
        self.sees("{").then(|| self.skip())?;
        Some(self.unknown_function_since(start))
    }
}

/// A binary operator with its precedence.
fn operator(text: &str) -> Option<(Operator, u8)> {
    Some(match text {
        "," => (Comma, COMMA),
        "||" => (Or, 2),
        "&&" => (And, 3),
        "|" => (BitOr, 4),
        "^" => (BitXor, 5),
        "&" => (BitAnd, 6),
        "==" => (Equal, 7),
        "!=" => (NotEqual, 7),
        "<" => (Less, 8),
        "<=" => (LessOrEqual, 8),
        ">" => (Greater, 8),
        ">=" => (GreaterOrEqual, 8),
        "<<" => (ShiftLeft, 9),
        ">>" => (ShiftRight, 9),
        "+" => (Add, 10),
        "-" => (Subtract, 10),
        "*" => (Multiply, 11),
        "/" => (Divide, 11),
        "%" => (Remainder, 11),
        _ => return None,
    })
}

/// `left` as an operand. A chain such as `a + b + c` grows with no recursion to limit it.
fn grown(left: Expression) -> Option<Box<Expression>> {
    fn height(expression: &Expression) -> usize {
        1 + expression
            .operands()
            .into_iter()
            .map(height)
            .max()
            .unwrap_or(0)
    }
    (height(&left) <= limits::FLEX_NESTING).then(|| Box::new(left))
}

fn integer(literal: &str) -> Option<i64> {
    let digits = literal.trim_end_matches(['u', 'U', 'l', 'L']);
    let (digits, radix) = match digits.as_bytes() {
        [b'0', b'x' | b'X', ..] => (&digits[2..], 16),
        [b'0', b'b' | b'B', ..] => (&digits[2..], 2),
        [b'0', ..] => (digits, 8),
        _ => (digits, 10),
    };
    i64::from_str_radix(digits, radix).ok()
}

/// The bytes that a literal in quotes stands for.
fn unquoted(literal: &str) -> Option<Vec<u8>> {
    let mut rest = &literal[1..closed_literal(literal)? - 1];
    let mut bytes = Vec::new();
    while let Some((plain, escape)) = rest.split_once('\\') {
        let (character, length) = unescape(escape).filter(|_| !escape.starts_with(['u', 'U']))?;
        bytes.extend(plain.bytes());
        if !escape.starts_with('\n') {
            bytes.push(u8::try_from(character).ok()?);
        }
        rest = &escape[length..];
    }
    bytes.extend(rest.bytes());
    Some(bytes)
}
