//! What a verifier finds wrong, in a form that each phase can put into its own words.

use super::Address;
use crate::files::RpnFile;
use crate::source::Diagnostic;
use crate::source::names::quoted;

/// A fault of an item, or of a table.
#[derive(Default)]
pub struct Fault {
    pub address: Option<Address>,
    pub diagnostic: Diagnostic,
    /// What the message was made of, if the item's operands are wrong.
    pub mismatch: Option<Mismatch>,
}

/// Operands that a word cannot take.
#[derive(Clone, Debug)]
pub enum Mismatch {
    /// The word, what it needs, and the types that it has found, if they are to be told.
    Needs(&'static str, String, Option<String>),
    /// The number of an argument, its parameter's type, and its own.
    Argument(usize, String, String),
    /// A value's type; and the type, the noun and the name of the place that cannot hold it.
    Store(String, String, &'static str, String),
    Other(String),
}

/// The faults whose message quotes the item itself.
const CODES_THAT_QUOTE: &[&str] = &[
    "unknown-word",
    "undeclared-name",
    "unknown-type",
    "missing-label",
    "duplicate-name",
    "bad-id",
    "bad-constant",
    "bad-label",
    "out-of-scope",
    "stack-underflow",
    "bad-operand",
    "unbalanced",
    "unassigned-variable",
];

impl Fault {
    /// RPN that a student wrote may have no positions, so its address is the only sure guide.
    pub fn naming_its_item(self, file: &RpnFile) -> Diagnostic {
        let mut diagnostic = self.diagnostic;
        let Some(Address(address)) = self.address else {
            return diagnostic;
        };
        let word = &file.code[address as usize].word;
        let is_quoted = CODES_THAT_QUOTE.contains(&diagnostic.code())
            || matches!(self.mismatch, Some(Mismatch::Needs(quoted, ..)) if quoted == word);
        diagnostic.message = match is_quoted {
            true => format!("item {address}: {}", diagnostic.message),
            false => format!("item {address} ({}): {}", quoted(word), diagnostic.message),
        };
        diagnostic.item = Some(address);
        diagnostic
    }

    pub fn diagnostics(faults: Vec<Self>) -> Vec<Diagnostic> {
        faults.into_iter().map(|fault| fault.diagnostic).collect()
    }
}

impl From<Diagnostic> for Fault {
    fn from(diagnostic: Diagnostic) -> Self {
        Self {
            diagnostic,
            ..Self::default()
        }
    }
}

impl Mismatch {
    pub(super) fn needs<'a>(
        word: &'static str,
        wanted: &str,
        found: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        let found = Vec::from_iter(found).join(" and ");
        Self::Needs(word, wanted.to_owned(), Some(found))
    }
}

/// The message.
impl From<Mismatch> for String {
    fn from(mismatch: Mismatch) -> Self {
        match mismatch {
            Mismatch::Needs(word, what, None) => format!("`{word}` needs {what}"),
            Mismatch::Needs(word, what, Some(found)) => {
                format!("`{word}` needs {what}, found {found}")
            }
            Mismatch::Argument(number, wanted, found) => {
                format!("argument {number} must be of type {wanted}, found {found}")
            }
            Mismatch::Store(value, target, noun, name) => {
                format!("cannot store a value of type {value} in the {target} {noun} {name}")
            }
            Mismatch::Other(message) => message,
        }
    }
}

/// Says which row of a table a fault is in: ``the type `T`: ...``
pub(super) fn in_row(noun: &str, name: &str, fault: Diagnostic) -> Diagnostic {
    let message = format!("the {noun} {}: {}", quoted(name), fault.message);
    Diagnostic { message, ..fault }
}
