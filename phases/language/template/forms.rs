//! Reads the pieces that take arguments, such as `declare($1, $3)`.

use super::reader::Reader;
use super::{Callee, Child, Declaration, Piece, TypeSource, Typing};
use base::source::Diagnostic;

pub(super) const FORMS: [&str; 10] = [
    "call",
    "declare",
    "function",
    "implicit",
    "parameter",
    "return",
    "same",
    "scope",
    "text",
    "typed",
];

impl Reader<'_> {
    /// `name` is one of [`FORMS`].
    pub(super) fn form(&mut self, name: &str) -> Result<Piece, Diagnostic> {
        if name == "scope" {
            return self.block().map(Piece::Scope);
        }
        self.expect("(")?;
        let mut piece = match name {
            "call" => self.call()?,
            "declare" => self.declaration(Declaration::Explicit)?,
            "implicit" => self.declaration(Declaration::Implicit)?,
            "parameter" => self.declaration(Declaration::Parameter)?,
            "function" => Piece::Function(self.child()?, self.second_typing(&[])?, Vec::new()),
            "typed" => Piece::Typed(self.typing(&["const", "var"])?, Vec::new()),
            "return" if self.rest().starts_with(')') => Piece::Return(None),
            "return" => Piece::Return(Some(self.child()?)),
            "same" => {
                let opening = self.child()?;
                self.expect(",")?;
                Piece::Same(opening, self.child()?)
            }
            _ => Piece::Text(self.child()?),
        };
        self.expect(")")?;
        if let Piece::Function(.., body) | Piece::Typed(_, body) = &mut piece {
            *body = self.block()?;
        }
        Ok(piece)
    }

    fn call(&mut self) -> Result<Piece, Diagnostic> {
        let callee = if self.rest().starts_with('$') {
            Callee::SpelledBy(self.child()?)
        } else {
            Callee::Named(self.name()?.into())
        };
        let mut arguments: Vec<Child> = Vec::new();
        while self.take(",") {
            arguments.push(self.child()?);
        }
        Ok(Piece::Call(callee, arguments))
    }

    fn declaration(&mut self, declaration: Declaration) -> Result<Piece, Diagnostic> {
        let modifiers: &[&str] = match declaration {
            Declaration::Parameter => &["const", "var"],
            _ => &["const"],
        };
        let (names, typing) = (self.child()?, self.second_typing(modifiers)?);
        Ok(Piece::Declare(declaration, names, typing))
    }

    /// `, TYPE`, which may be left out.
    fn second_typing(&mut self, modifiers: &[&str]) -> Result<Typing, Diagnostic> {
        if self.take(",") {
            self.typing(modifiers)
        } else {
            Ok(Typing::default())
        }
    }

    fn typing(&mut self, modifiers: &[&str]) -> Result<Typing, Diagnostic> {
        let mut typing = Typing::default();
        typing.source = loop {
            if self.rest().starts_with('$') {
                break TypeSource::SpelledBy(self.child()?);
            }
            if self.take("^") {
                break TypeSource::Outer;
            }
            if self.rest().starts_with(')') {
                break TypeSource::Absent;
            }
            let start = self.offset;
            match self.name()? {
                "void" => break TypeSource::Absent,
                "const" if modifiers.contains(&"const") => typing.is_constant = true,
                "var" if modifiers.contains(&"var") => typing.is_reference = true,
                name => {
                    let unknown = |message| self.fault("unknown-type", message, start..self.offset);
                    break TypeSource::Named(name.parse().map_err(unknown)?);
                }
            }
        };
        Ok(typing)
    }
}
