//! Operators and their operands.

use super::super::{Binary, Child, Entry, Expression, Form, Index, Literal, Prefix, Range, Step};
use super::{Read, Reader, literals, name, start, token, unknown};
use base::files::Node;
use base::source::Span;
use base::source::limits::descend;

impl Reader<'_> {
    /// An `open`, or the `expression` in one.
    pub(super) fn open(&mut self, node: &Node) -> Read<Expression> {
        match (node.symbol(), node.children()) {
            ("open", [inner]) => self.open(inner),
            ("expression", _) => descend(|| self.expression(node)),
            _ => Err(unknown(node)),
        }
    }

    pub(super) fn child(&mut self, node: &Node) -> Read<Child> {
        self.open(node).map(Box::new)
    }

    pub(super) fn open_list(&mut self, node: &Node) -> Read<Vec<Expression>> {
        self.filled_list(node, Self::open)
    }

    pub(super) fn items(&mut self, node: &Node) -> Read<Vec<Expression>> {
        match node.children().first() {
            Some(list) => self.open_list(list),
            None => Ok(Vec::new()),
        }
    }

    fn expression(&mut self, node: &Node) -> Read<Expression> {
        let form = match unmarked(node) {
            [left, operator, rest @ ..] if left.symbol() == "expression" => {
                return self.continuation(left, operator, rest);
            }
            [operator, operand] => self.prefix(operator, operand)?,
            [only] => match only.symbol() {
                "control" => self.control(only)?,
                "function" => Form::Function(self.function(only)?),
                "class" => Form::Class(self.class(only)?),
                _ => self.primary(only)?,
            },
            _ => return Err(unknown(node)),
        };
        let span = start(node);
        Ok(Expression { form, span })
    }

    fn prefix(&mut self, operator: &Node, operand: &Node) -> Read<Form> {
        let (kind, operand) = (token(operator)?.kind(), self.child(operand)?);
        let kind = kind.strip_prefix("Line").unwrap_or(kind);
        if let Some(step) = step(kind) {
            return Ok(Form::Step {
                step,
                postfix: false,
                place: operand,
            });
        }
        match prefix(kind) {
            Some(prefix) => Ok(Form::Prefix(prefix, operand)),
            None if kind == "Return" => Ok(return_of(operand)),
            None => Err(unknown(operator)),
        }
    }

    /// An infix or postfix `operator`, with what stands on either side.
    fn continuation(&mut self, left: &Node, operator: &Node, rest: &[Node]) -> Read<Expression> {
        let (kind, mut span) = (operator.symbol(), start(operator));
        let form = match (kind, rest) {
            ("Question", branches) => self.conditional(left, branches)?,
            ("Bang", []) => return_of(self.child(left)?),
            ("Dot", [member]) => {
                span = start(member);
                Form::Field(self.child(left)?, name(member)?)
            }
            ("At", [member]) => {
                span = start(member);
                Form::StaticCall(self.child(left)?, name(member)?, Vec::new())
            }
            ("LBracket", [index, _]) => Form::Index(self.child(left)?, self.index(index)?),
            ("LParen" | "DollarParen", [items, _]) => return self.call(left, items, span),
            ("Require", [types]) => Form::Require(self.child(left)?, self.required(types)?),
            (_, []) => Form::Step {
                step: step(kind).ok_or_else(|| unknown(operator))?,
                postfix: true,
                place: self.child(left)?,
            },
            (_, [right]) => infix(kind, self.child(left)?, self.child(right)?)
                .ok_or_else(|| unknown(operator))?,
            _ => return Err(unknown(operator)),
        };
        Ok(Expression { form, span })
    }

    fn call(&mut self, node: &Node, items: &Node, paren: Span) -> Read<Expression> {
        let (callee, arguments) = (self.open(node)?, self.items(items)?);
        // The tree tells `C@m` from `C@m()`, which the view does not.
        let names_static = (node.children().get(1)).is_some_and(|at| at.symbol() == "At");
        let mut span = callee.span;
        let form = match callee.into_form() {
            Form::Field(object, name) => Form::MethodCall(object, name, arguments),
            Form::StaticCall(class, name, _) if names_static => {
                Form::StaticCall(class, name, arguments)
            }
            form => {
                let callee = Expression { form, span };
                if !matches!(callee.form, Form::Name(_)) {
                    span = paren;
                }
                Form::Call(callee.into(), arguments)
            }
        };
        Ok(Expression { form, span })
    }

    /// `T, U` or `[T, U]`
    fn required(&mut self, node: &Node) -> Read<Vec<Expression>> {
        let mut types = self.open_list(node)?;
        if let [only] = &mut types[..]
            && let Form::List(listed) = &mut only.form
        {
            return Ok(std::mem::take(listed));
        }
        Ok(types)
    }

    fn index(&mut self, node: &Node) -> Read<Index> {
        let Some((first, rest)) = node.children().split_first() else {
            return Ok(Index::Append);
        };
        Ok(match (first.symbol(), rest) {
            ("Tilde", []) => Index::Clear,
            ("Tilde", [operand]) => Index::Remove(self.child(operand)?),
            ("Arrow", [operand]) => Index::Insert(self.child(operand)?),
            ("Do", [operand]) => Index::ForEach(self.child(operand)?),
            _ => {
                let mut operand = self.child(first)?;
                match &mut operand.form {
                    Form::Range(_) => Index::Slice(operand),
                    // The marker of `x[->{ … }]` was lexed together with the brace.
                    Form::Unit(unit) if unit.weak => {
                        unit.weak = false;
                        Index::Insert(operand)
                    }
                    _ => Index::Get(operand),
                }
            }
        })
    }

    fn primary(&mut self, node: &Node) -> Read<Form> {
        let Some((first, rest)) = unmarked(node).split_first() else {
            return Err(unknown(node));
        };
        Ok(match (first.symbol(), rest) {
            ("Name", []) => Form::Name(name(first)?.text),
            ("unit", []) => Form::Unit(self.unit(first)?),
            (_, []) => self.literal(token(first)?)?,
            ("Format", [.., list]) => {
                let text = literals::quoted_bytes(token(first)?)?;
                Form::Format(text, self.open_list(list)?)
            }
            ("Hash", [variable]) => Form::Outer(name(variable)?.text),
            ("Var", [variable]) => Form::Local(name(variable)?.text),
            ("Dollar", [variable]) => {
                let (form, span) = (Form::Name(name(variable)?.text), start(variable));
                Form::Prefix(Prefix::Const, Expression { form, span }.into())
            }
            ("Global", [list]) => Form::Global(self.name_list(list)?),
            ("leftParen" | "StarBracket", [_]) => Form::Literal(Literal::Nil),
            (bracket @ ("leftParen" | "StarBracket"), [inner, _]) => {
                let inner = self.child(inner)?;
                match &inner.form {
                    Form::Name(name) if bracket == "leftParen" => Form::NameOrType(name.clone()),
                    _ => Form::Group(inner),
                }
            }
            ("LBracket" | "LineBracket" | "DollarParen" | "LineDollarParen", [items, _]) => {
                Form::List(self.items(items)?)
            }
            ("List", [list]) => Form::List(self.open_list(list)?),
            ("Set", [list]) => Form::Set(self.open_list(list)?),
            ("Map" | "AtParen" | "AtBracket" | "AtBrace", [entries, ..]) => {
                Form::Map(self.list(entries, Self::entry)?)
            }
            ("New", [class, _, items, _]) => Form::New(name(class)?, self.items(items)?),
            ("New", [_, members, _]) => Form::Anonymous(self.list(members, Self::member)?),
            ("Box", [unit]) => Form::Box(self.unit(unit)?.statements),
            _ => return Err(unknown(node)),
        })
    }

    fn entry(&mut self, node: &Node) -> Read<Entry> {
        let [key, value @ ..] = node.children() else {
            return Err(unknown(node));
        };
        Ok(Entry {
            key: self.open(key)?,
            value: self.arrow_value(value)?,
        })
    }
}

/// A node's children after its empty `mark`, if it has one.
fn unmarked(node: &Node) -> &[Node] {
    match node.children() {
        [mark, rest @ ..] if mark.symbol() == "mark" => rest,
        all => all,
    }
}

pub(super) fn return_of(operand: Child) -> Form {
    match &operand.form {
        Form::Name(name) if name == "break" => Form::Break,
        _ => Form::Return(operand),
    }
}

fn infix(kind: &str, left: Child, right: Child) -> Option<Form> {
    if kind == "DotDot" {
        return Some(Form::Range(range(left, *right)));
    }
    if let Some(operator) = binary(kind) {
        return Some(Form::Binary(operator, left, right));
    }
    let (place, value) = (left, right);
    Some(match kind {
        "Assign" => Form::Assign { place, value },
        "Move" => Form::Move { place, value },
        "AssignConverted" => Form::AssignConverted { place, value },
        _ => Form::Update {
            operator: binary(kind.strip_suffix("Assign")?)?,
            place,
            value,
        },
    })
}

/// `a..b..c` is parsed as `a..(b..c)`.
fn range(start: Child, rest: Expression) -> Range {
    let span = rest.span;
    let (end, step) = match rest.into_form() {
        Form::Range(inner) if inner.step.is_none() => (inner.start, Some(inner.end)),
        form => (Expression { form, span }.into(), None),
    };
    Range { start, end, step }
}

fn step(kind: &str) -> Option<Step> {
    match kind {
        "Increment" => Some(Step::Increment),
        "Decrement" => Some(Step::Decrement),
        _ => None,
    }
}

fn prefix(kind: &str) -> Option<Prefix> {
    Some(match kind {
        "Minus" => Prefix::Negate,
        "Bang" => Prefix::Not,
        "Tilde" => Prefix::Complement,
        "Text" => Prefix::Text,
        "PrintLine" => Prefix::PrintLine,
        "Print" => Prefix::Print,
        "Input" => Prefix::Input,
        "Copy" => Prefix::Copy,
        "TypeId" => Prefix::TypeId,
        "TypeName" => Prefix::TypeName,
        "Identity" => Prefix::Identity,
        "HashCode" => Prefix::HashCode,
        "NoEval" => Prefix::NoEval,
        "Const" => Prefix::Const,
        "Delete" => Prefix::Delete,
        "Import" => Prefix::Import,
        _ => return None,
    })
}

fn binary(kind: &str) -> Option<Binary> {
    Some(match kind {
        "Plus" => Binary::Add,
        "Minus" => Binary::Subtract,
        "Star" => Binary::Multiply,
        "Slash" => Binary::Divide,
        "Percent" => Binary::Remainder,
        "BitAnd" => Binary::BitAnd,
        "BitOr" => Binary::BitOr,
        "BitXor" => Binary::BitXor,
        "ShiftLeft" => Binary::ShiftLeft,
        "ShiftRight" => Binary::ShiftRight,
        "Less" => Binary::Less,
        "Greater" => Binary::Greater,
        "LessOrEqual" => Binary::LessOrEqual,
        "GreaterOrEqual" => Binary::GreaterOrEqual,
        "Equal" => Binary::Equal,
        "NotEqual" => Binary::NotEqual,
        "And" => Binary::And,
        "Or" => Binary::Or,
        "Xor" => Binary::Xor,
        "Concatenate" => Binary::Concatenate,
        "Is" => Binary::Is,
        "To" => Binary::To,
        "Assert" => Binary::Assert,
        _ => return None,
    })
}
