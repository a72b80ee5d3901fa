//! Reads `if(TEST)[ … ] else[ … ]`, which chooses between pieces while a program is translated.

use std::cmp::Ordering;

use super::reader::Reader;
use super::{Naming, Piece, Term, Test};
use base::source::Diagnostic;

impl Reader<'_> {
    /// What follows `if`.
    pub(super) fn condition(&mut self) -> Result<Piece, Diagnostic> {
        const IN_BRANCH: &str = "in one branch of an `if`";
        self.expect("(")?;
        let test = self.test()?;
        self.expect(")")?;
        let (then, _) = self.closed_block(IN_BRANCH)?;
        let otherwise = match self.take_word("else") {
            true => self.closed_block(IN_BRANCH)?.0,
            false => Vec::new(),
        };
        Ok(Piece::If(test, then, otherwise))
    }

    fn test(&mut self) -> Result<Test, Diagnostic> {
        let (start, left) = (self.offset, self.term()?);
        if self.take_word("is") {
            let name = match left {
                Term::Text(child) => Naming::SpelledBy(child),
                Term::Fixed(name) => Naming::Named(name),
                Term::Count(_) | Term::Index => {
                    let message = "`is` tests a name; a number is compared with `=`".to_owned();
                    return Err(self.fault("bad-template", message, start..self.offset));
                }
            };
            return Ok(match self.take_word("declared") {
                true => Test::Declared(name),
                false => Test::Marked(name, self.term()?),
            });
        }
        let order = match () {
            _ if self.take("=") => Ordering::Equal,
            _ if self.take("<") => Ordering::Less,
            _ if self.take(">") => Ordering::Greater,
            _ => return Err(self.expected("`is`, `=`, `<` or `>`")),
        };
        let right = self.term()?;
        let is_number = |term: &Term| match term {
            Term::Fixed(text) => text.parse::<usize>().is_ok(),
            _ => !matches!(term, Term::Text(_)),
        };
        if order.is_ne() && !(is_number(&left) && is_number(&right)) {
            let message = "only numbers, `count` and `index` have an order".to_owned();
            return Err(self.fault("bad-template", message, start..self.offset));
        }
        Ok(Test::Compared(left, order, right))
    }

    pub(super) fn term(&mut self) -> Result<Term, Diagnostic> {
        if self.rest().starts_with('$') {
            return self.child().map(Term::Text);
        }
        if let Some(text) = self.string()? {
            return Ok(Term::Fixed(text));
        }
        let digits = self.take_while(|character| character.is_ascii_digit());
        if !digits.is_empty() {
            return Ok(Term::Fixed(digits.into()));
        }
        let start = self.offset;
        let term = match self.name()? {
            "index" => return self.expect_list(start).map(|()| Term::Index),
            "count" if self.take("(") => Term::Count(self.counted_child()?),
            "text" if self.take("(") => Term::Text(self.child()?),
            word => return Ok(Term::Fixed(word.into())),
        };
        self.expect(")").map(|()| term)
    }
}
