//! Makes an RPN file of the blackboard form, by finding the kind of each word.
//!
//! A legend's tables tell the kinds. Without one they are worked out from the words around.

use std::collections::HashSet;

use super::text::symbol;
use super::{Literal, Type, Word};
use crate::files::postfix::{Legend, Postfix, is_name};
use crate::files::rpn::{Identifier, Item, ItemKind};
use crate::files::{Header, RpnFile};
use crate::source::names::quoted;
use crate::source::{Diagnostic, Encoding, Error, Position, Source, Span};

/// The text is its own source, so that a message can point at a word.
pub fn read(file: &Source) -> Result<RpnFile, Error> {
    let mut postfix = Postfix::read(file)?;
    match postfix.legend.take() {
        Some(legend) => by_legend(file, postfix, legend),
        None => by_context(file, postfix, &HashSet::new()),
    }
}

/// Heeds no legend. The `declared` names are known to be variables, even if spelled as words are.
pub fn read_declaring(file: &Source, declared: &HashSet<&str>) -> Result<RpnFile, Error> {
    by_context(file, Postfix::read(file)?, declared)
}

fn by_legend(file: &Source, postfix: Postfix, legend: Legend) -> Result<RpnFile, Error> {
    let Postfix { words, labels, .. } = postfix;
    let listed = legend.kinds(&labels);
    let item = |&(word, position): &(&str, Position)| {
        let kind = match listed.get(word) {
            Some(&kind) => kind,
            None if is_constant(word) => ItemKind::Constant,
            None => ItemKind::Operator,
        };
        Item::new(kind, word, position)
    };
    let mut code: Vec<Item> = words.iter().map(item).collect();
    for gloss in &legend.items {
        for &address in &gloss.at {
            let Some(item) = code.get_mut(address).filter(|item| item.word == gloss.word) else {
                let fault = moved(&gloss.word, address, words.get(address));
                return Err(Error::within(file, vec![fault]));
            };
            (item.kind, item.id) = (gloss.kind, gloss.id);
        }
    }
    let mut source = file.clone();
    source.encoding = legend.encoding;
    Ok(RpnFile {
        header: Header {
            language: legend.language,
            errors: Vec::new(),
            source,
        },
        settings: legend.settings,
        types: legend.types,
        scopes: legend.scopes,
        routines: legend.routines,
        identifiers: legend.identifiers,
        constants: legend.constants,
        labels,
        code,
    })
}

fn by_context(file: &Source, postfix: Postfix, declared: &HashSet<&str>) -> Result<RpnFile, Error> {
    let Postfix { words, labels, .. } = postfix;
    let listed: HashSet<&str> = labels.iter().map(|label| label.name.as_str()).collect();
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
        } else if is_constant(text) || text.starts_with('#') {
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
            return Err(Error::within(file, vec![clash(text, position)]));
        }
        if kind == ItemKind::Variable && variables.insert(text) {
            identifiers.push(Identifier::new(text, Type::Any.name()));
        }
        height = match Word::named(text).filter(|_| kind == ItemKind::Operator) {
            Some(word) => height.saturating_sub(word.operands().len()) + word.row().results(),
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

/// A variable may be called `length` or `div`. It first stands where a statement starts, and
/// there the stack is too low for the word.
fn is_word(name: &str, height: usize) -> bool {
    Word::named(name).is_some_and(|word| {
        let is_reserved = matches!(word, Word::Read | Word::Write) || is_jump(name);
        is_reserved || !word.needs_tables() && word.operands().len() <= height
    })
}

fn is_jump(text: &str) -> bool {
    Word::named(text).is_some_and(|word| word.is_jump() && !word.needs_tables())
}

fn is_constant(text: &str) -> bool {
    Literal::type_of(&text.replace('~', "-")).is_some()
        || text.starts_with('\'')
        || symbol(text, Encoding::default()).is_some()
}

fn moved(word: &str, address: usize, found: Option<&(&str, Position)>) -> Diagnostic {
    let message = format!("the legend expects {} at address {address}", quoted(word));
    let span = found.map(|&(found, position)| Span::of(position, found));
    Diagnostic::new("malformed-file", message)
        .at(span.unwrap_or_default())
        .hint("after adding or removing words, correct each `at` in the legend's `items`")
}

fn clash(word: &str, position: Position) -> Diagnostic {
    let message = format!("`{word}` does not follow a label of the second line");
    let hint = format!(
        "a variable named `{word}` clashes with the word here; rename it, or use RON or JSON"
    );
    (Diagnostic::new("name-clash", message).at(Span::of(position, word))).hint(hint)
}
