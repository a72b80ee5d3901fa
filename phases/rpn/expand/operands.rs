//! A name or a constant of the program goes in; its item comes out.

use std::ptr;

use super::check::Watch;
use super::scopes::Meaning;
use super::{Expanded, Expander, Instance};
use base::files::rpn::ItemKind;
use base::files::{Node, Token};
use base::source::names::quoted;
use base::source::{Diagnostic, Encoding, Position};
use base::words::{Literal, Type, text};
use language::template::Constant;

impl<'a> Expander<'a> {
    /// A name or a constant. Other tokens have no code.
    pub(super) fn operand(&mut self, token: &'a Token) {
        let written = if self.settings.is_name(token.kind()) {
            self.name(token)
        } else if let Some(&kind) = self.settings.constants.get(token.kind()) {
            let written = self.literal(token, kind);
            written.map_err(|message| Diagnostic::new("bad-constant", message))
        } else {
            Ok(())
        };
        if let Err(fault) = written {
            self.faulty_operand(fault.at(token.span()));
        }
    }

    fn name(&mut self, token: &'a Token) -> Result<(), Diagnostic> {
        let binding = self.scopes.find(token.text())?;
        let (row, watch) = match binding.meaning {
            Meaning::Variable(row) => (row, None),
            Meaning::Constant(row) => {
                let is_declaration = binding.token.is_some_and(|own| ptr::eq(own, token));
                let watch = Watch::Constant(token, binding.token);
                (row, (!is_declaration).then_some(watch))
            }
            Meaning::Disputed => {
                self.stand_in(Watch::Reported);
                return Ok(());
            }
            Meaning::Function(function) => match self.own_result(function.number) {
                Some(row) => (row, Some(Watch::OwnName(token))),
                None => return Err(not_a_variable(token)),
            },
        };
        self.watched
            .extend(watch.map(|watch| (self.code.mark(), watch)));
        self.variable(row, token.position());
        Ok(())
    }

    pub(super) fn variable(&mut self, row: usize, position: Position) {
        let name = &self.scopes.variables[row].name;
        self.code.row(ItemKind::Variable, name, row, position);
    }

    /// Reports a fault, and keeps the stack in step so that the rest can be checked.
    pub(super) fn faulty_operand(&mut self, fault: Diagnostic) {
        self.faults.push(fault);
        self.stand_in(Watch::Reported);
    }

    /// An operand that no table lists, which the verifier lets fit everywhere.
    pub(super) fn stand_in(&mut self, watch: Watch<'a>) {
        self.watched.push((self.code.mark(), watch));
        self.code.named(ItemKind::Variable, "", Position::default());
    }

    /// The error is a message.
    fn literal(&mut self, token: &Token, kind: Type) -> Result<(), String> {
        if !matches!(kind, Type::Text | Type::Char) {
            let text = self.respelled(token.text());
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
        let value = Literal::of_file(text, kind, &self.blank)?;
        self.code.constant(text, value, position);
        Ok(())
    }

    fn string(&mut self, value: &str, kind: Type, position: Position) {
        let spelled = text::spell(value.as_bytes(), Encoding::UTF_8);
        self.code.typed_constant(&spelled, kind.name(), position);
    }

    /// `text($1)`
    pub(super) fn text(&mut self, child: &'a Node, instance: Instance<'a>) -> Expanded {
        let tokens: Vec<&str> = child.leaves().map(Token::text).collect();
        self.charge(tokens.len(), instance.branch)?;
        let first = child.leaves().next();
        let position = first.map_or_else(|| instance.position(), Token::position);
        self.string(&tokens.join(" "), Type::Text, position);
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

pub(super) fn not_a_variable(name: &Token) -> Diagnostic {
    let message = format!("{} is a function, not a variable", quoted(name.text()));
    Diagnostic::new("not-a-variable", message).at(name.span())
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
                Some('n') => '\n',
                Some('t') => '\t',
                Some('r') => '\r',
                Some('a') => '\x07',
                Some('b') => '\x08',
                Some('f') => '\x0c',
                Some('v') => '\x0b',
                Some('0') if !characters.peek().is_some_and(char::is_ascii_digit) => '\0',
                Some(mark) if mark.is_ascii_punctuation() || Some(mark) == quote => mark,
                other => {
                    let escape: String = ['\\'].into_iter().chain(other).collect();
                    let escape = quoted(&escape);
                    return Err(format!(
                        "unknown escape {escape}; a backslash is written `\\\\`"
                    ));
                }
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
