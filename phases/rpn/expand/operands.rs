//! Writes the item that a token stands for: a variable, a constant or a word.

use std::ptr;

use super::check::Watch;
use super::name::Name;
use super::scopes::{Meaning, Progress};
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
                self.spelled_word("", token)
                    .or_else(|fault| if is_statement { Ok(()) } else { Err(fault) })
            }
            _ => self.node(child),
        }
    }

    /// `u$n`. A word such as `not` is unary as it is.
    pub(super) fn unary_word(&mut self, child: &'a Node, instance: Instance<'a>) -> Expanded {
        let token = self.spelling(child, instance.branch)?;
        let word = Word::named(&self.settings.respelled(&token.text));
        let is_unary = word.is_some_and(|word| word.operands().len() == 1);
        self.spelled_word(if is_unary { "" } else { "u" }, token)
    }

    fn spelled_word(&mut self, prefix: &str, token: &Token) -> Expanded {
        let name = format!("{prefix}{}", self.settings.respelled(&token.text));
        if Word::named(&name).is_none() && Builtin::named(&name).is_none() {
            let message = format!("there is no RPN word {}", quoted(&name));
            let hint =
                "name the word that it stands for under `spellings` in the language's settings";
            let fault = Diagnostic::new("unknown-word", message).at(token.span());
            return Err(fault.hint(hint));
        }
        self.code.named(ItemKind::Operator, &name, token.position());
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
            self.stand_in(Watch::Reported);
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
        let (row, watch) = match binding.meaning {
            Meaning::Variable(row) => (row, None),
            Meaning::Constant(row) => {
                let is_use = |token: &&Token| binding.token.is_none_or(|own| !ptr::eq(own, *token));
                let used = name.token.filter(is_use);
                (row, used.map(|it| Watch::Constant(it, binding.token)))
            }
            Meaning::Disputed | Meaning::Mark => {
                self.stand_in(Watch::Reported);
                return Ok(());
            }
            Meaning::Function(function) => match self.own_result(function.number) {
                Some(row) => (row, name.token.map(Watch::OwnName)),
                None => return Err(not_a_variable(name)),
            },
        };
        self.watched
            .extend(watch.map(|watch| (self.code.mark(), watch)));
        self.variable(row, name.position());
        Ok(())
    }

    pub(super) fn variable(&mut self, row: usize, position: Position) {
        let reached = self.reach(row, position);
        let name = &self.scopes.variables[row].row.name;
        self.code.row(ItemKind::Variable, name, reached, position);
    }

    /// Keeps the stack in step after a fault, so that the rest can be checked. No table lists this
    /// operand, and the verifier lets it fit everywhere.
    pub(super) fn stand_in(&mut self, watch: Watch<'a>) {
        self.watched.push((self.code.mark(), watch));
        self.code.named(ItemKind::Variable, "", Position::default());
    }

    /// The error is a message.
    fn literal(&mut self, token: &Token, kind: Type) -> Result<(), String> {
        if !matches!(kind, Type::Text | Type::Char) {
            let text = self.settings.respelled(token.text());
            return self.number(&text, kind, token.position());
        }
        let value = unquoted(token.text(), !self.settings.raw_strings)?;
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
        self.code.constant(text, value, position);
        Ok(())
    }

    fn string(&mut self, value: &str, kind: Type, position: Position) {
        let spelled = text::spell(value.as_bytes(), Encoding::UTF_8);
        self.code.typed_constant(&spelled, kind.name(), position);
    }

    /// `text($1)`
    pub(super) fn text(&mut self, child: &'a Node, instance: Instance<'a>) -> Expanded {
        let (text, position) = self.text_of(child, instance)?;
        self.string(&text, Type::Text, position);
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
            return Ok(());
        }
        let written = self.number(text, *kind, position);
        written.map_err(|message| Diagnostic::new("bad-constant", message).at(position))
    }
}

pub(super) fn not_a_variable(name: Name) -> Diagnostic {
    let message = format!("{} is a function, not a variable", quoted(name.text));
    Diagnostic::new("not-a-variable", message).at(name.span)
}

/// The text between a string's quotes, with its escapes replaced. The error is a message.
fn unquoted(literal: &str, has_escapes: bool) -> Result<String, String> {
    let mut characters = literal.chars();
    let (opening, quote) = (characters.next(), characters.next_back());
    let is_mark = |end: Option<char>| end.is_some_and(|end| !end.is_alphanumeric());
    if !is_mark(opening) || !is_mark(quote) {
        return Ok(literal.to_owned());
    }
    let (mut value, mut characters) = (String::new(), characters.peekable());
    while let Some(character) = characters.next() {
        if Some(character) == quote {
            characters.next_if_eq(&character);
        }
        value.push(match character {
            '\\' if has_escapes => match characters.next() {
                Some('0') if !characters.peek().is_some_and(char::is_ascii_digit) => '\0',
                Some(mark) if mark.is_ascii_punctuation() || Some(mark) == quote => mark,
                other => match other.and_then(language::control_character) {
                    Some(code) => code.into(),
                    None => {
                        let escape = quoted(&String::from_iter(['\\'].into_iter().chain(other)));
                        let hint = r"a backslash is written `\\`";
                        return Err(format!("unknown escape {escape}; {hint}"));
                    }
                },
            },
            _ => character,
        });
    }
    Ok(value)
}

#[cfg(test)]
mod tests {
    use super::unquoted;

    #[test]
    fn a_string_loses_its_quotes_and_escapes() {
        assert_eq!(unquoted(r#""a\n\"b\\""#, true).unwrap(), "a\n\"b\\");
        assert_eq!(unquoted(r"'it''s\n'", false).unwrap(), r"it's\n");
        assert_eq!(unquoted("«так»", true).unwrap(), "так");
        assert_eq!(unquoted("''", true).unwrap(), "");
        assert!(unquoted(r#""\q""#, true).is_err());
    }
}
