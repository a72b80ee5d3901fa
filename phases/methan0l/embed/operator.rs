//! A plain operator, for which a host writes no grammar text.

use base::source::names::quoted;
use base::source::{Diagnostic, Error};

/// How an operator is spelled and how tightly it binds, for
/// [`Interpreter::add_operator`](super::Interpreter::add_operator).
#[derive(Clone, Debug)]
pub struct Operator {
    pub(super) spelling: String,
    pub(super) fixity: Fixity,
    /// `%like` or `%above`, and the spelling or the kind of a token.
    pub(super) place: (&'static str, String),
    pub(super) grouping: Option<&'static str>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Fixity {
    Prefix,
    Infix,
    Postfix,
}

impl Operator {
    /// It stands before its operand, and binds like a minus sign unless it is told otherwise.
    pub fn prefix(spelling: &str) -> Self {
        Self::new(spelling, Fixity::Prefix, "PREFIX")
    }

    /// It stands between its operands, and binds like `+` unless it is told otherwise.
    pub fn infix(spelling: &str) -> Self {
        Self::new(spelling, Fixity::Infix, "Plus")
    }

    /// It stands after its operand, and binds like `++` unless it is told otherwise.
    pub fn postfix(spelling: &str) -> Self {
        Self::new(spelling, Fixity::Postfix, "Increment")
    }

    fn new(spelling: &str, fixity: Fixity, like: &str) -> Self {
        Self {
            spelling: spelling.to_owned(),
            fixity,
            place: ("%like", like.to_owned()),
            grouping: None,
        }
    }

    /// Joins the level of the operator that is so spelled, and groups as that does.
    pub fn like(self, other: &str) -> Self {
        let place = ("%like", other.to_owned());
        Self { place, ..self }
    }

    /// Gets a new level, just tighter than that of the operator that is so spelled.
    pub fn above(self, other: &str) -> Self {
        let place = ("%above", other.to_owned());
        Self { place, ..self }
    }

    /// Makes its new level group to the right, and not to the left.
    pub fn right(self) -> Self {
        let grouping = Some("%right");
        Self { grouping, ..self }
    }

    /// Makes its new level refuse two operators in a row.
    pub fn nonassoc(self) -> Self {
        let grouping = Some("%nonassoc");
        Self { grouping, ..self }
    }

    /// A pattern that matches the spelling alone, unless that would take a literal or a comment.
    pub(super) fn pattern(&self) -> Result<String, Error> {
        let text = &self.spelling;
        let is_literal = text.starts_with(|first: char| first.is_ascii_digit());
        let is_unfit = |it: char| it.is_whitespace() || it.is_control() || "\"';".contains(it);
        if text.is_empty() || is_literal || text.contains(is_unfit) || text.contains("/*") {
            let hint = "it has no blank, quote, `;` or `/*`, and starts with no digit";
            return Err(self.fault("cannot spell an operator").hint(hint).into());
        }
        let escaped = text.chars().map(|character| match character {
            sign if sign.is_ascii_punctuation() => format!("\\x{:02X}", sign as u8),
            other => other.to_string(),
        });
        Ok(escaped.collect())
    }

    pub(super) fn fault(&self, what: &str) -> Diagnostic {
        Diagnostic::new("bad-operator", format!("{} {what}", quoted(&self.spelling)))
    }
}
