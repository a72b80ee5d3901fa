//! The RPN file: what `rpn-phase` writes.

use std::collections::HashMap;
use std::io::{self, Write};

use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use super::table::{if_known, write_table};
use super::write::Document;
use super::{Format, Header, PhaseFile, is_default, null_as_default};
use crate::source::names::named_enum;
use crate::source::{Encoding, Phase, Position};

pub(crate) use super::declarations::{
    Component, Identifier, MachineSettings, Member, Mode, Routine, Scope, TypeKind, TypeRow,
    Unassigned,
};

/// The tables and the postfix code of a program.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct RpnFile {
    pub(crate) header: Header,
    pub(crate) settings: MachineSettings,
    pub(crate) types: Vec<TypeRow>,
    pub(crate) scopes: Vec<Scope>,
    pub(crate) routines: Vec<Routine>,
    pub(crate) identifiers: Vec<Identifier>,
    pub(crate) constants: Vec<Constant>,
    pub(crate) labels: Vec<Label>,
    pub(crate) code: Vec<Item>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Constant {
    pub text: SmolStr,
    #[serde(rename = "type")]
    pub type_name: SmolStr,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Label {
    pub name: SmolStr,
    pub address: u32,
}

named_enum! {
    /// Where an item's word is looked up.
    pub(crate) enum ItemKind as "kind of item" {
        Variable = "variable",
        Constant = "constant",
        Label = "label",
        Operator = "operator",
        Type = "type",
        Field = "field",
        Routine = "routine",
    }
}

/// One word of the code.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Item {
    pub kind: ItemKind,
    pub word: SmolStr,
    /// The row of the word's table, where several rows have its name.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub id: Option<u32>,
    #[serde(
        default,
        deserialize_with = "null_as_default",
        skip_serializing_if = "is_default"
    )]
    pub line: u32,
    #[serde(
        default,
        deserialize_with = "null_as_default",
        skip_serializing_if = "is_default"
    )]
    pub column: u32,
}

impl Item {
    pub fn new(kind: ItemKind, word: impl Into<SmolStr>, position: Position) -> Self {
        Self {
            kind,
            word: word.into(),
            id: None,
            line: position.line,
            column: position.column,
        }
    }

    pub fn position(&self) -> Position {
        let Self { line, column, .. } = *self;
        Position { line, column }
    }
}

impl PhaseFile for RpnFile {
    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Ron | Format::Json => {
                let mut document = Document::begin(&self.header, format, out)?;
                if !is_default(&self.settings) {
                    document.field("settings", &self.settings)?;
                }
                document.table_if_any("types", &self.types)?;
                document.table_if_any("scopes", &self.scopes)?;
                document.table_if_any("routines", &self.routines)?;
                document.table("identifiers", &self.identifiers)?;
                document.table("constants", &self.constants)?;
                document.table("labels", &self.labels)?;
                document.listing("code", &self.code, |item| item.line)?;
                document.finish()
            }
            Format::Text | Format::Postfix if !self.header.errors.is_empty() => Ok(()),
            Format::Text => self.write_tables(out),
            Format::Postfix => self.write_postfix(out),
            _ => Err(format.unsupported(Phase::Rpn)),
        }
    }
}

impl RpnFile {
    /// What the bytes of the program's strings stand for.
    pub(crate) fn string_encoding(&self) -> Encoding {
        let of_source = Some(self.header.source.encoding);
        of_source
            .filter(|encoding| self.settings.source_bytes && encoding.is_code_page())
            .unwrap_or_default()
    }

    /// Leaves an `id` only on the items whose name has several rows.
    pub(crate) fn drop_needless_ids(&mut self) {
        let names = (self
            .identifiers
            .iter()
            .map(|row| (ItemKind::Variable, &row.name)))
        .chain(
            self.routines
                .iter()
                .map(|row| (ItemKind::Routine, &row.name)),
        )
        .chain(
            self.constants
                .iter()
                .map(|row| (ItemKind::Constant, &row.text)),
        );
        let mut rows: HashMap<(ItemKind, &str), usize> = HashMap::new();
        names.for_each(|(kind, name)| *rows.entry((kind, name)).or_default() += 1);
        for item in self.code.iter_mut().filter(|item| item.id.is_some()) {
            item.id = item
                .id
                .filter(|_| rows.get(&(item.kind, &item.word)) != Some(&1));
        }
    }

    /// The labels by number: `l2` before `l10`.
    fn labels_in_order(&self) -> Vec<&Label> {
        let mut labels: Vec<&Label> = self.labels.iter().collect();
        labels.sort_by_key(|label| (label.name.len(), &label.name));
        labels
    }

    fn write_postfix(&self, out: &mut dyn Write) -> io::Result<()> {
        let words: Vec<&str> = self.code.iter().map(|item| item.word.as_str()).collect();
        let labels = self.labels_in_order().into_iter();
        let labels: Vec<String> = labels
            .map(|label| format!("{}={}", label.name, label.address))
            .collect();
        writeln!(out, "{}", words.join(" "))?;
        if !labels.is_empty() {
            writeln!(out, "{}", labels.join(" "))?;
        }
        Ok(())
    }

    fn write_tables(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "Identifiers")?;
        let rows = self.identifiers.iter().enumerate();
        let rows = rows.map(|(id, row)| {
            [
                id.to_string(),
                row.name.to_string(),
                row.type_name.to_string(),
            ]
        });
        write_table(out, &["id", "name", "type"], rows)?;

        writeln!(out, "\nConstants")?;
        let rows = self.constants.iter().enumerate();
        let rows = rows.map(|(id, row)| {
            [
                id.to_string(),
                row.text.to_string(),
                row.type_name.to_string(),
            ]
        });
        write_table(out, &["id", "text", "type"], rows)?;

        writeln!(out, "\nLabels")?;
        let rows = self
            .labels
            .iter()
            .map(|row| [row.name.to_string(), row.address.to_string()]);
        write_table(out, &["name", "address"], rows)?;

        writeln!(out, "\nCode")?;
        // One row more than the code, for labels at its end.
        let mut placed = vec![String::new(); self.code.len() + 1];
        for label in self.labels_in_order() {
            if let Some(cell) = placed.get_mut(label.address as usize) {
                cell.extend([if cell.is_empty() { "" } else { " " }, &label.name, ":"]);
            }
        }
        let rows = placed
            .into_iter()
            .enumerate()
            .filter_map(|(address, labels)| {
                let (word, kind, line) = match self.code.get(address) {
                    Some(item) => (item.word.as_str(), item.kind.name(), item.line),
                    None if labels.is_empty() => return None,
                    None => ("", "", 0),
                };
                Some([
                    address.to_string(),
                    labels,
                    word.into(),
                    kind.into(),
                    if_known(line),
                ])
            });
        write_table(out, &["address", "label", "word", "kind", "line"], rows)
    }
}
