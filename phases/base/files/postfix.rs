//! The blackboard form of an RPN file: its words, then labels such as `l0=17`.
//!
//! Bare words mean what they do in Z99. In any other language a [`Legend`] follows them, with the
//! settings and the tables that give them their meaning.

use std::collections::HashMap;
use std::io::{self, Write};

use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use super::listing::labels_in_order;
use super::read::notation::from_ron;
use super::rpn::{
    Constant, Identifier, Item, ItemKind, Label, MachineSettings, Routine, Scope, TypeRow,
};
use super::write::write_ron;
use super::{RpnFile, is_default};
use crate::source::names::{name_length, quoted};
use crate::source::{Cursor, Diagnostic, Encoding, Error, Position, Source, Span};

/// The language whose rules hold where there is no legend.
const BARE_LANGUAGE: &str = "z99";
const LEGEND_OPENING: &str = "\nwhere (";

/// A text in the blackboard form, taken apart.
pub struct Postfix<'a> {
    pub words: Vec<(&'a str, Position)>,
    pub labels: Vec<Label>,
    pub legend: Option<Legend>,
}

/// What an RPN file holds beside its words and labels.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Legend {
    pub language: String,
    /// What the bytes of strings stand for.
    #[serde(skip_serializing_if = "is_default")]
    pub encoding: Encoding,
    #[serde(skip_serializing_if = "is_default")]
    pub settings: MachineSettings,
    #[serde(skip_serializing_if = "is_default")]
    pub types: Vec<TypeRow>,
    #[serde(skip_serializing_if = "is_default")]
    pub scopes: Vec<Scope>,
    #[serde(skip_serializing_if = "is_default")]
    pub routines: Vec<Routine>,
    #[serde(skip_serializing_if = "is_default")]
    pub identifiers: Vec<Identifier>,
    #[serde(skip_serializing_if = "is_default")]
    pub constants: Vec<Constant>,
    #[serde(skip_serializing_if = "is_default")]
    pub items: Vec<Gloss>,
}

/// Explains an item that its word alone does not, such as one of two variables called `x`.
#[derive(PartialEq, Serialize, Deserialize)]
pub struct Gloss {
    pub kind: ItemKind,
    pub word: SmolStr,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub id: Option<u32>,
    /// The addresses where it stands.
    pub at: Vec<usize>,
}

pub(super) fn write(file: &RpnFile, out: &mut dyn Write) -> io::Result<()> {
    out.write_all(file.blackboard().as_bytes())?;
    let is_bare = matches!(&*file.header.language, "" | BARE_LANGUAGE);
    if is_bare && is_default(&file.settings) {
        return Ok(());
    }
    let mut legend = String::new();
    write_ron(&mut legend, &Legend::of(file), 1)?;
    writeln!(out, "where {legend}")
}

#[doc(hidden)]
impl RpnFile {
    /// The words on one line, then the labels, with no legend.
    pub fn blackboard(&self) -> String {
        let words: Vec<&str> = self.code.iter().map(|item| item.word.as_str()).collect();
        let labels = labels_in_order(self).into_iter();
        let labels: Vec<String> = labels
            .map(|label| format!("{}={}", label.name, label.address))
            .collect();
        let ending = if labels.is_empty() { "" } else { "\n" };
        format!("{}\n{}{ending}", words.join(" "), labels.join(" "))
    }
}

/// The words and labels of `text`.
pub fn without_legend(text: &str) -> &str {
    text.find(LEGEND_OPENING).map_or(text, |end| &text[..=end])
}

pub fn has_legend(text: &str) -> bool {
    text.contains(LEGEND_OPENING)
}

impl<'a> Postfix<'a> {
    pub fn read(file: &'a Source) -> Result<Self, Error> {
        let code = without_legend(file.text());
        let legend: Option<Legend> = (code.len() < file.text().len())
            .then(|| from_ron(file, code.len()))
            .transpose()?;
        let glosses = legend.as_ref().map(Legend::glosses).unwrap_or_default();
        let (mut words, mut labels) = (Vec::new(), Vec::new());
        let (mut cursor, mut rest) = (Cursor::new(code), code.trim_start());
        while !rest.is_empty() {
            let position = cursor.advance_to(code.len() - rest.len());
            let gloss = glosses.get(&words.len());
            let glossed = gloss.and_then(|gloss| prefix_word(rest, &gloss.word));
            let word = glossed.unwrap_or_else(|| first_word(rest));
            match as_label(word).filter(|_| glossed.is_none()) {
                Some((name, address)) => labels.push(Label {
                    name: name.into(),
                    address: (address.parse())
                        .map_err(|_| Error::within(file, vec![bad_label(word, position)]))?,
                }),
                None => words.push((word, position)),
            }
            rest = rest[word.len()..].trim_start();
        }
        Ok(Self {
            words,
            labels,
            legend,
        })
    }
}

impl Legend {
    fn of(file: &RpnFile) -> Self {
        let mut legend = Self {
            language: file.header.language.clone(),
            encoding: file.string_encoding(),
            settings: file.settings.clone(),
            types: file.types.clone(),
            scopes: file.scopes.clone(),
            routines: file.routines.clone(),
            identifiers: file.identifiers.clone(),
            constants: file.constants.clone(),
            items: Vec::new(),
        };
        let listed = legend.kinds(&file.labels);
        let is_evident = |item: &Item| {
            let (word, kind) = (&*item.word, listed.get(&*item.word));
            let is_one_word = first_word(&format!("{word} .")) == word && as_label(word).is_none();
            is_one_word && item.id.is_none() && item.kind == *kind.unwrap_or(&ItemKind::Operator)
        };
        let (mut items, mut rows) = (Vec::new(), HashMap::new());
        for (address, item) in (file.code.iter().enumerate()).filter(|(_, it)| !is_evident(it)) {
            let Item { kind, id, .. } = *item;
            let row = *rows.entry((kind, &item.word, id)).or_insert(items.len());
            if row == items.len() {
                let (word, at) = (item.word.clone(), Vec::new());
                items.push(Gloss { kind, word, id, at });
            }
            items[row].at.push(address);
        }
        legend.items = items;
        legend
    }

    /// The kind of each word that a table lists.
    pub fn kinds<'a>(&'a self, labels: &'a [Label]) -> HashMap<&'a str, ItemKind> {
        let types = self.types.iter().map(|row| (&*row.name, ItemKind::Type));
        let routines = (self.routines.iter()).map(|row| (&*row.name, ItemKind::Routine));
        let constants = (self.constants.iter()).map(|row| (&*row.text, ItemKind::Constant));
        let labels = labels.iter().map(|row| (&*row.name, ItemKind::Label));
        let variables = (self.identifiers.iter()).map(|row| (&*row.name, ItemKind::Variable));
        let listed = types.chain(routines).chain(constants).chain(labels);
        listed.chain(variables).collect()
    }

    /// The glosses by address.
    pub fn glosses(&self) -> HashMap<usize, &Gloss> {
        let items = self.items.iter();
        let placed = items.flat_map(|gloss| gloss.at.iter().map(move |&address| (address, gloss)));
        placed.collect()
    }
}

/// Up to the first white space outside quotes. The apostrophe in a name such as `ім'я` is no quote.
fn first_word(text: &str) -> &str {
    let (mut is_quoted, has_quotes) = (false, !text.starts_with(char::is_alphabetic));
    let ends_word = |character: char| {
        is_quoted = is_quoted != (has_quotes && character == '\'') && character != '\n';
        character.is_whitespace() && !is_quoted
    };
    text[..text.find(ends_word).unwrap_or(text.len())].trim_end()
}

/// `word`, if `text` starts with it. It may hold spaces, as `array of real` does.
fn prefix_word<'a>(text: &'a str, word: &str) -> Option<&'a str> {
    let next = text.strip_prefix(word)?.chars().next();
    next.is_none_or(char::is_whitespace)
        .then(|| &text[..word.len()])
}

fn as_label(word: &str) -> Option<(&str, &str)> {
    let is_number = |text: &str| text.parse::<u32>().is_ok();
    let parts = word.split_once('=');
    parts.filter(|(name, address)| is_name(name) || is_label(name) && is_number(address))
}

pub fn is_name(text: &str) -> bool {
    text.starts_with(|first: char| !first.is_numeric()) && name_length(text, "_") == text.len()
}

/// Whether the line of labels can hold this name: `again`, `10`, `again#2`.
pub fn is_label(name: &str) -> bool {
    let is_first = |first: char| first.is_alphanumeric() || first == '_';
    name.starts_with(is_first) && !name.contains('=') && first_word(&format!("{name} .")) == name
}

fn bad_label(word: &str, position: Position) -> Diagnostic {
    let message = format!("{} is not a label with its address", quoted(word));
    Diagnostic::new("malformed-file", message)
        .at(Span::of(position, word))
        .hint("write a label as `l0=17`, and put spaces between the words of the code")
}
