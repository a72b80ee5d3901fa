//! Writes the item that a token stands for: a variable, a constant or a word.

use std::ptr;

use super::check::Operator;
use super::name::Name;
use super::scopes::{Meaning, Progress};
use super::stack::{Access, Operand, Source};
use super::strings::unquoted;
use super::types::SourceType;
use super::{Expanded, Expander, Instance};
use base::files::rpn::{ItemKind, Mode};
use base::files::{Node, Token};
use base::source::names::{is_fresh, quoted};
use base::source::{Diagnostic, Encoding, Position, Span};
use base::words::{Builtin, Literal, Type, Word, text};
use language::template::Constant;

impl<'a> Expander<'a> {
    /// `$n`: a child that is only an operator's token stands for that word.
    pub(super) fn child(&mut self, child: &'a Node) -> Expanded {
        match self.lone_token(child)? {
            Some(token) if self.is_punctuation(token) => {
                // A statement such as `skip` or `;` is a token alone, and has no code.
                let is_statement = child.token().is_none()
                    && (token.text.starts_with(char::is_alphabetic) || token.text == ";");
                self.spelled_word(false, token)
                    .or_else(|fault| if is_statement { Ok(()) } else { Err(fault) })
            }
            _ => self.node(child),
        }
    }

    /// `u$n`. A word such as `not` is unary as it is.
    pub(super) fn unary_word(&mut self, child: &'a Node, instance: Instance<'a>) -> Expanded {
        let token = self.spelling(child, instance.branch)?;
        self.spelled_word(true, token)
    }

    /// The builtin of this spelling that fits the operands, or else the word.
    fn spelled_word(&mut self, is_unary: bool, token: &'a Token) -> Expanded {
        let (text, span) = (token.text(), token.span());
        let plain = self.settings.respelled(text);
        let unary = format!("u{plain}");
        let takes_one = Word::named(&plain).is_some_and(|word| word.operands().len() == 1);
        let name = if is_unary && !takes_one {
            &*unary
        } else {
            &*plain
        };
        let has_word = Word::named(name).is_some() || Builtin::named(name).is_some();
        for spelling in [text, &*plain] {
            let counts = self
                .templates
                .builtins(spelling)
                .iter()
                .map(|it| it.parameters.len());
            let count = match counts.max() {
                None => continue,
                Some(_) if is_unary => 1,
                Some(_) if Word::named(&unary).is_some() => 2,
                Some(most) => most,
            };
            if self.builtin_operator(spelling, count, has_word, Operator { text, span })? {
                return Ok(());
            }
        }
        if let Some(word) = Word::named(name) {
            self.operator(word, Operator { text, span });
        } else if let Some(word) = Builtin::named(name) {
            self.library_word(word, Operator { text, span });
        } else {
            let message = format!("there is no RPN word {}", quoted(name));
            let hint =
                "name the word that it stands for under `spellings` in the language's settings";
            let fault = Diagnostic::new("unknown-word", message).at(token.span());
            return Err(fault.hint(hint));
        }
        Ok(())
    }

    /// A name or a constant. Other tokens have no code.
    pub(super) fn operand(&mut self, token: &'a Token) -> Expanded {
        let written = if self.settings.is_name(token.kind()) {
            self.name(token.into())
        } else if let Some(&kind) = self.settings.constants.get(token.kind()) {
            let written = self.literal(token, kind);
            written.map_err(|message| Diagnostic::new("bad-constant", message))
        } else {
            Ok(())
        };
        self.recover(written, token.span());
        Ok(())
    }

    /// Reports an operand that could not be written, and stands in for it.
    pub(super) fn recover(&mut self, written: Result<(), Diagnostic>, span: Span) {
        if let Err(fault) = written {
            self.faults.push(fault.at(span));
            self.stand_in();
        }
    }

    /// The variable of that name. The error has no position yet.
    pub(super) fn name(&mut self, name: Name<'a>) -> Result<(), Diagnostic> {
        // A rewrite may have no way to declare its `$_name`.
        if is_fresh(name.text) && self.scopes.get(name.text).is_none() {
            let row = self.introduce(name, None, false, Progress::Declared);
            self.scopes.variables[row].row.mode = Mode::Temporary;
        }
        let binding = self.resolve(name.text)?;
        let (row, access) = match binding.meaning {
            Meaning::Variable(row) => (row, Access::Free),
            Meaning::Constant(row) => {
                let is_use = |token: &Token| binding.token.is_none_or(|own| !ptr::eq(own, token));
                match name.token.is_some_and(is_use) {
                    true => (row, Access::ReadOnly(row as u32)),
                    false => (row, Access::Free),
                }
            }
            Meaning::Disputed | Meaning::Mark => {
                self.stand_in();
                return Ok(());
            }
            Meaning::Function(function) => match self.own_result(function.number) {
                Some(row) => (row, Access::WriteOnly(row as u32)),
                None => return Err(not_a_variable(name.text)),
            },
        };
        self.variable(row, name.position());
        let (operand, span) = (self.take(), name.span);
        self.restore(Operand {
            access,
            span,
            ..operand
        });
        Ok(())
    }

    pub(super) fn variable(&mut self, row: usize, position: Position) {
        let of = self.scopes.variables[row].of.unwrap_or(SourceType::ANY);
        if of != SourceType::Void {
            let reached = self.reach(row, position);
            let name = &self.scopes.variables[row].row.name;
            self.code.row(ItemKind::Variable, name, reached, position);
        }
        let source = Source::Variable(row as u32);
        self.push(Operand::place(of, position.into()).given_by(source));
    }

    /// The error is a message.
    fn literal(&mut self, token: &Token, kind: Type) -> Result<(), String> {
        if !matches!(kind, Type::Text | Type::Char) {
            let text = self.settings.respelled(token.text());
            return self.number(&text, kind, token.position());
        }
        let value = unquoted(token.text(), self.settings)?;
        if kind == Type::Char && value.len() != 1 {
            let text = quoted(token.text());
            return Err(format!("{text} is not a char, which is one byte"));
        }
        self.string(&value, kind, token.position());
        Ok(())
    }

    /// Or a bool. The error is a message.
    fn number(&mut self, text: &str, kind: Type, position: Position) -> Result<(), String> {
        let value = Literal::parse_in(text, kind, &self.settings.machine, Encoding::UTF_8)?;
        let text = match value {
            Literal::Bool(truth) => self.settings.machine.bool_word(truth),
            _ => text,
        };
        self.value(text, value, position);
        Ok(())
    }

    pub(super) fn value(&mut self, text: &str, value: Literal, position: Position) {
        let kind = match value {
            Literal::Nil => Type::Nil,
            _ => value.kind(),
        };
        self.code.constant(text, value, position);
        self.push_constant(kind, Span::of(position, text));
    }

    pub(super) fn count(&mut self, count: usize, position: Position) {
        self.value(&count.to_string(), Literal::Int(count as i64), position);
    }

    pub(super) fn symbol(&mut self, name: &[u8], position: Position) {
        let spelled = text::spell_symbol(name, Encoding::UTF_8);
        self.value(&spelled, Literal::Symbol(name.into()), position);
    }

    /// Notes the constant that was just written.
    fn push_constant(&mut self, kind: Type, span: Span) {
        let source = Source::Constant(self.code.last_row());
        self.push(Operand::value(kind.into(), span).given_by(source));
    }

    fn string(&mut self, value: &[u8], kind: Type, position: Position) {
        let spelled = text::spell(value, Encoding::UTF_8);
        self.code.typed_constant(&spelled, kind.name(), position);
        self.push_constant(kind, Span::of(position, &spelled));
    }

    /// `text($1)`
    pub(super) fn text(&mut self, child: &'a Node, instance: Instance<'a>) -> Expanded {
        let (text, position) = self.text_of(child, instance)?;
        self.string(text.as_bytes(), Type::Text, position);
        Ok(())
    }

    /// `same($2, $9)`: a construct that ends with a name must end with its own.
    pub(super) fn same(&mut self, opening: &Node, closing: &Node) {
        let [opening, closing] = [opening, closing]
            .map(|child| child.leaves().find(|token| !self.is_punctuation(token)));
        if let (Some(opening), Some(closing)) = (opening, closing)
            && self.scopes.key(opening.text()) != self.scopes.key(closing.text())
        {
            let (wanted, found) = (quoted(opening.text()), quoted(closing.text()));
            let message = format!("expected {wanted}, found {found}");
            let fault = Diagnostic::new("name-mismatch", message).at(closing.span());
            self.faults
                .push(fault.note_at(opening.span(), "this is what ends there"));
        }
    }

    /// A constant of the language's own files.
    pub(super) fn constant(&mut self, constant: &Constant, position: Position) -> Expanded {
        let Constant { text, kind } = constant;
        if *kind == Type::Text {
            self.code.typed_constant(text, kind.name(), position);
            self.push_constant(*kind, position.into());
            return Ok(());
        }
        let written = self.number(text, *kind, position);
        written.map_err(|message| Diagnostic::new("bad-constant", message).at(position))
    }
}

pub(super) fn not_a_variable(name: &str) -> Diagnostic {
    let message = format!("{} is a function, not a variable", quoted(name));
    Diagnostic::new("not-a-variable", message)
}
