//! The RPN file: what `rpn-phase` writes.

use std::collections::HashMap;
use std::io::{self, Write};

use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use super::document::Document;
use super::write::Records;
use super::{Format, Header, PhaseFile, is_default, listing, postfix};
use crate::source::names::named_enum;
use crate::source::{Encoding, OriginId, Phase, Position};

pub use super::declarations::{
    Component, Identifier, Member, Mode, Origin, Routine, Scope, TypeKind, TypeRow,
};
pub use super::settings::{
    Checks, Division, Exponent, MachineSettings, NumberFormat, Scoping, Truth, Unassigned,
};

/// The tables and the postfix code of a program.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct RpnFile {
    #[doc(hidden)]
    pub header: Header,
    #[doc(hidden)]
    pub settings: MachineSettings,
    #[doc(hidden)]
    pub types: Vec<TypeRow>,
    #[doc(hidden)]
    pub scopes: Vec<Scope>,
    #[doc(hidden)]
    pub routines: Vec<Routine>,
    #[doc(hidden)]
    pub identifiers: Vec<Identifier>,
    #[doc(hidden)]
    pub constants: Vec<Constant>,
    #[doc(hidden)]
    pub labels: Vec<Label>,
    #[doc(hidden)]
    pub code: Vec<Item>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Constant {
    pub text: SmolStr,
    #[serde(rename = "type")]
    pub type_name: SmolStr,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Label {
    pub name: SmolStr,
    pub address: u32,
}

named_enum! {
    /// Where an item's word is looked up.
    pub enum ItemKind as "kind of item" {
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
pub struct Item {
    pub kind: ItemKind,
    pub word: SmolStr,
    /// The row of the word's table, where several rows have its name.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub id: Option<u32>,
    /// The source's name for what the word does, such as `car`. Boxed, since few items have one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub called: Option<Box<SmolStr>>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub line: u32,
    #[serde(default, skip_serializing_if = "is_default")]
    pub column: u32,
    #[serde(default, skip_serializing_if = "is_default")]
    pub origin: OriginId,
}

impl Item {
    /// Where the word is looked up.
    pub fn kind(&self) -> ItemKind {
        self.kind
    }

    /// The word, as the blackboard form spells it.
    pub fn word(&self) -> &str {
        &self.word
    }
}

#[doc(hidden)]
impl Item {
    pub fn new(kind: ItemKind, word: impl Into<SmolStr>, position: Position) -> Self {
        Self {
            kind,
            word: word.into(),
            id: None,
            called: None,
            line: position.line,
            column: position.column,
            origin: position.origin,
        }
    }

    pub fn called(&self) -> Option<&str> {
        self.called.as_deref().map(SmolStr::as_str)
    }

    pub fn set_called(&mut self, name: &str) {
        self.called = Some(Box::new(name.into()));
    }

    pub fn position(&self) -> Position {
        Position::new(self.line, self.column).within(self.origin)
    }
}

impl PhaseFile for RpnFile {
    fn header(&self) -> &Header {
        &self.header
    }

    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Ron | Format::Json => {
                let mut records = Records::begin(&self.header, format, out)?;
                if !is_default(&self.settings) {
                    records.field("settings", &self.settings)?;
                }
                records.table_if_any("types", &self.types)?;
                records.table_if_any("scopes", &self.scopes)?;
                records.table_if_any("routines", &self.routines)?;
                records.table("identifiers", &self.identifiers)?;
                records.table("constants", &self.constants)?;
                records.table("labels", &self.labels)?;
                records.table_by_line("code", &self.code, |item| item.position().own_line())?;
                records.finish()
            }
            Format::Text | Format::Markdown | Format::Latex | Format::Csv | Format::Postfix
                if !self.header.errors.is_empty() =>
            {
                Ok(())
            }
            Format::Text | Format::Markdown | Format::Latex | Format::Csv => {
                Document::write(format, out, |document| listing::write(self, 2, document))
            }
            Format::Postfix => postfix::write(self, out),
            _ => Err(format.unsupported(Phase::Rpn)),
        }
    }
}

impl RpnFile {
    /// The code. An item's address is its index.
    pub fn items(&self) -> &[Item] {
        &self.code
    }

    /// The address that a label stands for.
    pub fn address_of(&self, label: &str) -> Option<usize> {
        let row = self.labels.iter().find(|row| row.name == label)?;
        Some(row.address as usize)
    }
}

#[doc(hidden)]
impl RpnFile {
    /// What the bytes of the program's strings stand for.
    pub fn string_encoding(&self) -> Encoding {
        let of_source = Some(self.header.source.encoding.of_strings());
        of_source
            .filter(|_| self.settings.source_bytes)
            .unwrap_or_default()
    }

    /// Whether an identifier is one that the program declared in its outermost scope.
    pub fn is_global(&self, row: &Identifier) -> bool {
        let outermost = self.scopes.first().map(|scope| &scope.name);
        row.mode != Mode::Temporary && (row.scope.is_none() || row.scope.as_ref() == outermost)
    }

    /// Leaves an `id` only on the items whose name has several rows.
    pub fn drop_needless_ids(&mut self) {
        let variables = (self.identifiers.iter()).map(|row| (ItemKind::Variable, &row.name));
        let routines = (self.routines.iter()).map(|row| (ItemKind::Routine, &row.name));
        let constants = (self.constants.iter()).map(|row| (ItemKind::Constant, &row.text));
        let names = variables.chain(routines).chain(constants);
        let mut rows: HashMap<(ItemKind, &str), usize> = HashMap::new();
        names.for_each(|(kind, name)| *rows.entry((kind, name)).or_default() += 1);
        for item in self.code.iter_mut().filter(|item| item.id.is_some()) {
            let is_shared = rows.get(&(item.kind, &item.word)) != Some(&1);
            item.id = item.id.filter(|_| is_shared);
        }
    }
}
