//! Reads the blackboard form: words, then labels such as `l0=17`. An RPN file comes out.

use std::collections::HashSet;

use super::{Literal, Type, Word, dynamic};
use crate::files::rpn::{Identifier, Item, ItemKind, Label};
use crate::files::{Header, RpnFile};
use crate::source::names::quoted;
use crate::source::{Cursor, Diagnostic, Error, Position, Source, Span};

/// The text is its own source, so that a message can point at a word.
pub(crate) fn read(file: &Source) -> Result<RpnFile, Error> {
    read_declaring(file, &HashSet::new())
}

/// As [`read`], where `declared` are known to be variables, even if spelled as words are.
pub(crate) fn read_declaring(file: &Source, declared: &HashSet<&str>) -> Result<RpnFile, Error> {
    let refuse = |diagnostic| Error::within(file, vec![diagnostic]);
    let (words, labels) = split(file.text()).map_err(refuse)?;
    let listed: HashSet<&str> = labels.iter().map(|label| label.name.as_str()).collect();
    let is_jump = |text: &str| Word::named(text).is_some_and(Word::is_jump);
    let mut code: Vec<Item> = Vec::new();
    let mut identifiers = Vec::new();
    let mut variables = HashSet::new();
    let mut height = 0usize;
    for (index, &(text, position)) in words.iter().enumerate() {
        let is_before_jump = words.get(index + 1).is_some_and(|(next, _)| is_jump(next));
        let is_after_label = code.last().is_some_and(|item| item.kind == ItemKind::Label);
        let kind = if is_before_jump && listed.contains(text) {
            ItemKind::Label
        } else if declared.contains(text) && !is_after_label {
            ItemKind::Variable
        } else if Literal::type_of(&text.replace('~', "-")).is_some()
            || text.starts_with(['\'', '#'])
        {
            ItemKind::Constant
        } else if !is_name(text) || !variables.contains(text) && is_word(text, height) {
            ItemKind::Operator
        } else if is_before_jump && !variables.contains(text) {
            // Its address is missing, which the verifier will say.
            ItemKind::Label
        } else {
            ItemKind::Variable
        };
        if is_jump(text) && kind != ItemKind::Variable && !is_after_label {
            return Err(refuse(clash(text, position)));
        }
        if kind == ItemKind::Variable && variables.insert(text) {
            identifiers.push(Identifier::new(text, Type::Any.name()));
        }
        height = match Word::named(text).filter(|_| kind == ItemKind::Operator) {
            Some(word) => {
                let results = usize::from(word.has_result()) + usize::from(word == Word::Duplicate);
                height.saturating_sub(word.operands().len()) + results
            }
            None => height + 1,
        };
        code.push(Item::new(kind, text, position));
    }
    let header = Header {
        source: file.clone(),
        ..Header::default()
    };
    Ok(RpnFile {
        header,
        identifiers,
        labels,
        code,
        ..RpnFile::default()
    })
}

/// Reads the words again as those of dynamic code, which has more jumps and declares no variables.
pub(crate) fn make_dynamic(file: &mut RpnFile) {
    use dynamic::Word::{Break, Next, Try};
    file.identifiers.clear();
    let listed: HashSet<&str> = file.labels.iter().map(|label| &*label.name).collect();
    let mut is_before_jump = false;
    for item in file.code.iter_mut().rev() {
        if is_before_jump && listed.contains(&*item.word) {
            item.kind = ItemKind::Label;
        }
        is_before_jump = matches!(dynamic::Word::named(&item.word), Some(Break | Next | Try));
    }
}

/// A variable may be called `length` or `div`. It first stands where a statement starts, and
/// there the stack is too low for the word.
fn is_word(name: &str, height: usize) -> bool {
    Word::named(name).is_some_and(|word| {
        let is_reserved = matches!(word, Word::Read | Word::Write) || word.is_jump();
        is_reserved || !word.needs_tables() && word.operands().len() <= height
    })
}

type Words<'a> = Vec<(&'a str, Position)>;

fn split(text: &str) -> Result<(Words<'_>, Vec<Label>), Diagnostic> {
    let (mut words, mut labels) = (Vec::new(), Vec::new());
    let (mut cursor, mut offset) = (Cursor::new(text), 0);
    let mut is_quoted = false;
    let ends_word = |character: char| {
        is_quoted = is_quoted != (character == '\'') && character != '\n';
        character.is_whitespace() && !is_quoted
    };
    for piece in text.split_inclusive(ends_word) {
        let (word, position) = (piece.trim_end(), cursor.advance_to(offset));
        offset += piece.len();
        match word.split_once('=').filter(|(name, _)| is_name(name)) {
            Some((name, address)) => {
                let address = address.parse().map_err(|_| {
                    Diagnostic::new(
                        "malformed-file",
                        format!("{} is not a label with its address", quoted(word)),
                    )
                    .at(Span::of(position, word))
                    .hint("write a label as `l0=17`, and put spaces between the words of the code")
                })?;
                labels.push(Label {
                    name: name.into(),
                    address,
                });
            }
            None if word.is_empty() => {}
            None => words.push((word, position)),
        }
    }
    Ok((words, labels))
}

fn is_name(text: &str) -> bool {
    let continues = |character: char| character.is_alphanumeric() || character == '_';
    text.starts_with(|first: char| !first.is_numeric()) && text.chars().all(continues)
}

fn clash(word: &str, position: Position) -> Diagnostic {
    Diagnostic::new(
        "name-clash",
        format!("`{word}` does not follow a label of the second line"),
    )
    .at(Span::of(position, word))
    .hint(format!(
        "a variable named `{word}` clashes with the word here; rename it, or use RON or JSON"
    ))
}
