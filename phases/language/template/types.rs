//! Reads the types that are made of others, such as `array($4, $2)`, and the pieces for them.

use super::reader::Reader;
use super::{Child, Naming, Piece, Term, TypeSource, Typing};
use base::source::{Diagnostic, limits};

#[derive(Clone)]
pub enum TypeForm {
    /// `named($1)`
    Named(Child),
    /// `array(TYPE, size)` or `array(TYPE, low, high)`
    Array(Typing, Option<Term>, Term),
    /// `array(TYPE)`
    Dynamic(Typing),
    /// `open(TYPE)`
    Open(Typing),
    /// `record[ … ]`
    Record(Vec<Piece>),
    /// `ref TYPE`
    Reference(Typing),
}

pub(super) const TYPE_FORMS: [&str; 5] = ["array", "named", "open", "record", "ref"];

impl Reader<'_> {
    /// `name` is one of [`TYPE_FORMS`].
    pub(super) fn formed_type(&mut self, name: &str) -> Result<TypeSource, Diagnostic> {
        let form = limits::descend(|| self.type_form(name))?;
        self.template.types.push(form);
        Ok(TypeSource::Formed(self.template.types.len() - 1))
    }

    fn type_form(&mut self, name: &str) -> Result<TypeForm, Diagnostic> {
        match name {
            "record" => return self.fields(),
            "ref" => return self.plain_typing().map(TypeForm::Reference),
            _ => self.expect("(")?,
        }
        let form = match name {
            "named" => TypeForm::Named(self.child()?),
            "open" => TypeForm::Open(self.typing(&["const"])?),
            _ => match (
                self.typing(&["const"])?,
                self.optional(Self::term)?,
                self.optional(Self::term)?,
            ) {
                (element, None, _) => TypeForm::Dynamic(element),
                (element, Some(size), None) => TypeForm::Array(element, None, size),
                (element, low, Some(high)) => TypeForm::Array(element, low, high),
            },
        };
        self.expect(")").map(|()| form)
    }

    fn fields(&mut self) -> Result<TypeForm, Diagnostic> {
        let start = self.offset;
        let body = self.block()?;
        if body.iter().all(only_declares) {
            return Ok(TypeForm::Record(body));
        }
        let message = "`record[ ]` lists fields, so it cannot hold code".to_owned();
        let fault = self.fault("bad-template", message, start..self.offset);
        Err(fault.hint("a new record is `record(TYPE)[ ... ]`"))
    }

    /// `type($2, TYPE)` or `type(TYPE)`
    pub(super) fn type_piece(&mut self) -> Result<Piece, Diagnostic> {
        if let Some(name) = self.string()? {
            return Ok(Piece::Type(
                Some(Naming::Named(name)),
                self.second(Self::plain_typing)?,
            ));
        }
        let first = self.typing(&["const", "var"])?;
        Ok(match first.source {
            TypeSource::SpelledBy(name) if self.take(",") => {
                Piece::Type(Some(Naming::SpelledBy(name)), self.plain_typing()?)
            }
            _ => Piece::Type(None, first),
        })
    }

    /// `part($1, $3)` or `part($)`
    pub(super) fn part(&mut self) -> Result<Piece, Diagnostic> {
        Ok(match (self.child()?, self.optional(Self::child)?) {
            (name, Some(value)) => Piece::Part(Some(name), value),
            (value, None) => Piece::Part(None, value),
        })
    }

    pub(super) fn plain_typing(&mut self) -> Result<Typing, Diagnostic> {
        self.typing(&[])
    }
}

fn only_declares(piece: &Piece) -> bool {
    match piece {
        Piece::Code(_) | Piece::Declare(..) => true,
        Piece::Each(each) => each.body.iter().all(only_declares),
        Piece::Typed(_, body) => body.iter().all(only_declares),
        _ => false,
    }
}
