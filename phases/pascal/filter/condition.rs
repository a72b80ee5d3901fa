//! Evaluates the condition of `{$IF}`, by precedence climbing.
//!
//! The filter runs before anything is declared, so the program's own names have no value here.

use std::collections::HashSet;

use base::source::limits;
use base::source::names::is_among;

/// The binary operators, the loosest first.
const LEVELS: [&str; 3] = ["= <> < <= > >=", "+ - OR XOR", "* DIV MOD AND"];

/// A number, or a truth as 0 or 1. It is `None` if it cannot be told, which need not matter:
/// `defined(N) and (N > 3)`.
type Operand = Option<i64>;

/// `text` is in upper case. Gives nothing if it is malformed or cannot be told.
pub(super) fn holds(text: &str, defined: &HashSet<String>) -> Option<bool> {
    let mut reader = Reader {
        rest: text,
        defined,
    };
    let value = reader.operation(0)??;
    reader.peek().is_empty().then_some(value != 0)
}

struct Reader<'a> {
    rest: &'a str,
    defined: &'a HashSet<String>,
}

impl<'a> Reader<'a> {
    fn operation(&mut self, level: usize) -> Option<Operand> {
        let Some(operators) = LEVELS.get(level) else {
            return limits::descend(|| self.factor());
        };
        let mut left = self.operation(level + 1)?;
        while is_among(operators, self.peek()) {
            left = apply(self.take(), left, self.operation(level + 1)?);
        }
        Some(left)
    }

    fn factor(&mut self) -> Option<Operand> {
        Some(match self.take() {
            "" => return None,
            "(" => self.operation(0).filter(|_| self.take() == ")")?,
            "NOT" => self.operation(LEVELS.len())?.map(|it| (it == 0).into()),
            "DEFINED" => Some(self.defined.contains(self.argument()?).into()),
            "SIZEOF" => size_of_type(self.argument()?),
            "FALSE" => Some(0),
            "TRUE" => Some(1),
            "FPC_VERSION" => Some(3),
            "FPC_RELEASE" | "FPC_PATCH" => Some(2),
            "FPC_FULLVERSION" => Some(30202),
            _ if self.peek() == "(" => self.argument().map(|_| None)?,
            word => word.parse().ok(),
        })
    }

    /// `( name )`
    fn argument(&mut self) -> Option<&'a str> {
        let [open, name, close] = [self.take(), self.take(), self.take()];
        (open == "(" && close == ")").then_some(name)
    }

    /// The next word or sign. It is empty at the end.
    fn peek(&self) -> &'a str {
        let rest = self.rest.trim_start();
        let after = match rest.chars().next() {
            Some('<' | '>') => rest.trim_start_matches(['<', '>', '=']),
            Some(sign) if !is_in_word(sign) => &rest[sign.len_utf8()..],
            _ => rest.trim_start_matches(is_in_word),
        };
        &rest[..rest.len() - after.len()]
    }

    fn take(&mut self) -> &'a str {
        let word = self.peek();
        self.rest = &self.rest.trim_start()[word.len()..];
        word
    }
}

fn is_in_word(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

fn apply(operator: &str, left: Operand, right: Operand) -> Operand {
    let (left, right) = match (operator, left?) {
        ("AND", 0) | ("OR", 1) => return left,
        (_, left) => (left, right?),
    };
    match operator {
        "+" => left.checked_add(right),
        "-" => left.checked_sub(right),
        "*" => left.checked_mul(right),
        "DIV" => left.checked_div(right),
        "MOD" => left.checked_rem(right),
        "AND" => Some(left & right),
        "OR" => Some(left | right),
        "XOR" => Some(left ^ right),
        _ if left < right => Some(operator.contains('<').into()),
        _ if left > right => Some(operator.contains('>').into()),
        _ => Some(operator.contains('=').into()),
    }
}

/// Of the predefined types whose size tells platforms apart.
fn size_of_type(name: &str) -> Operand {
    match name {
        "CHAR" => Some(1),
        "LONGINT" => Some(4),
        "EXTENDED" => Some(10),
        _ => is_among(
            "POINTER PTRINT PTRUINT SIZEINT NATIVEINT NATIVEUINT REAL DOUBLE",
            name,
        )
        .then_some(8),
    }
}
