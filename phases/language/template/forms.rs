//! Reads the pieces that take arguments, such as `declare($1, $3)`.

use smol_str::SmolStr;

use super::reader::Reader;
use super::types::TYPE_FORMS;
use super::{Child, Declaration, Naming, Piece, TypeSource, Typing};
use crate::load::span_in;
use base::source::Diagnostic;

pub(super) const FORMS: &[&str] = &[
    "apply",
    "array.fill",
    "bind",
    "call",
    "count",
    "declare",
    "demand",
    "error",
    "field",
    "function",
    "group",
    "if",
    "implicit",
    "initialise",
    "lambda",
    "library",
    "mark",
    "name",
    "once",
    "parameter",
    "part",
    "record",
    "return",
    "same",
    "scope",
    "symbol",
    "text",
    "type",
    "typed",
];

type Argument<R, T> = fn(&mut R) -> Result<T, Diagnostic>;

impl Reader<'_> {
    /// `name` is one of [`FORMS`].
    pub(super) fn form(&mut self, name: &str) -> Result<Piece, Diagnostic> {
        match name {
            "group" => return self.block().map(Piece::Group),
            "if" => return self.condition(),
            "lambda" => return self.lambda(),
            "once" => return self.block().map(Piece::Once),
            "scope" => return self.block().map(Piece::Scope),
            _ => self.expect("(")?,
        }
        let mut piece = match name {
            "apply" => Piece::Apply(self.child()?, self.arguments()?),
            "array.fill" => Piece::Fill(self.plain_typing()?),
            "field" => Piece::Field(self.child()?),
            "initialise" => Piece::Initialise(self.child()?, self.second(Self::child)?),
            "part" => self.part()?,
            "record" => Piece::Record(self.plain_typing()?, Vec::new()),
            "type" => self.type_piece()?,
            "bind" => Piece::Bind(self.naming()?, self.second_typing(&["const"])?),
            "call" => Piece::Call(self.naming()?, self.arguments()?),
            "count" => Piece::Count(self.counted_child()?),
            "declare" => self.declaration(Declaration::Explicit)?,
            "demand" => Piece::Demand(self.typing(&[])?, self.optional(Self::message)?),
            "error" => self.error()?,
            "implicit" => self.declaration(Declaration::Implicit)?,
            "library" => self.library()?,
            "mark" => Piece::Mark(self.naming()?, self.second(Self::term)?),
            "name" => Piece::Name(self.naming()?),
            "parameter" => self.parameter()?,
            "function" => Piece::Function(self.child()?, self.second_typing(&[])?, Vec::new()),
            "typed" => Piece::Typed(self.typing(&["const", "var"])?, Vec::new()),
            "return" if self.rest().starts_with(')') => Piece::Return(None),
            "return" => Piece::Return(Some(self.child()?)),
            "same" => Piece::Same(self.child()?, self.second(Self::child)?),
            "symbol" => Piece::Symbol(self.child()?),
            _ => Piece::Text(self.child()?),
        };
        self.expect(")")?;
        for body in piece.bodies_mut() {
            *body = self.block()?;
        }
        Ok(piece)
    }

    /// An argument that follows another.
    pub(super) fn second<T>(&mut self, read: Argument<Self, T>) -> Result<T, Diagnostic> {
        self.expect(",")?;
        read(self)
    }

    /// The same, if it may be left out.
    pub(super) fn optional<T>(&mut self, read: Argument<Self, T>) -> Result<Option<T>, Diagnostic> {
        self.take(",").then(|| read(self)).transpose()
    }

    fn arguments(&mut self) -> Result<Vec<Child>, Diagnostic> {
        std::iter::from_fn(|| self.optional(Self::child).transpose()).collect()
    }

    /// `$1`, `'this'` or `main`
    pub(super) fn naming(&mut self) -> Result<Naming, Diagnostic> {
        match self.rest().starts_with('$') {
            true => self.child().map(Naming::SpelledBy),
            false => self.fixed_name().map(Naming::Named),
        }
    }

    fn fixed_name(&mut self) -> Result<SmolStr, Diagnostic> {
        self.string()?
            .map_or_else(|| self.name().map(SmolStr::from), Ok)
    }

    fn message(&mut self) -> Result<SmolStr, Diagnostic> {
        self.string()?
            .ok_or_else(|| self.expected("a text in single quotes"))
    }

    fn error(&mut self) -> Result<Piece, Diagnostic> {
        let (message, culprit) = (self.message()?, self.optional(Self::child)?);
        if message.contains("{}") && culprit.is_none() {
            return Err(self.expected("the child whose text goes in `{}`"));
        }
        Ok(Piece::Error(message, culprit))
    }

    fn library(&mut self) -> Result<Piece, Diagnostic> {
        let (start, name) = (self.offset, self.fixed_name()?);
        let span = span_in(self.file, start..self.offset);
        self.template.library_names.push((name.clone(), span));
        Ok(Piece::Library(name))
    }

    fn lambda(&mut self) -> Result<Piece, Diagnostic> {
        let mut name = Naming::Named("lambda".into());
        if self.take("(") {
            name = self.naming()?;
            self.expect(")")?;
        }
        Ok(Piece::Lambda(
            name,
            self.closed_block("inside a `lambda`")?.0,
        ))
    }

    fn parameter(&mut self) -> Result<Piece, Diagnostic> {
        let (name, end) = (self.naming()?, self.offset);
        let is_rest = self.take(",") && self.take_word("rest");
        if !is_rest {
            self.offset = end;
        }
        Ok(match name {
            Naming::SpelledBy(names) if !is_rest => {
                let typing = self.second_typing(&["const", "var"])?;
                Piece::Declare(Declaration::Parameter, names, typing)
            }
            name => Piece::Parameter { name, is_rest },
        })
    }

    fn declaration(&mut self, declaration: Declaration) -> Result<Piece, Diagnostic> {
        let (names, typing) = (self.child()?, self.second_typing(&["const"])?);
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

    pub(super) fn typing(&mut self, modifiers: &[&str]) -> Result<Typing, Diagnostic> {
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
                name if TYPE_FORMS.contains(&name) => break self.formed_type(name)?,
                name => {
                    let unknown = |message| self.fault("unknown-type", message, start..self.offset);
                    break TypeSource::Named(name.parse().map_err(unknown)?);
                }
            }
        };
        Ok(typing)
    }
}
