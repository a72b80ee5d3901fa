//! The code being written, with its tables of constants and labels.

use std::collections::HashMap;

use smol_str::{SmolStr, format_smolstr};

use crate::files::RpnFile;
use crate::files::rpn::{Constant, Item, ItemKind, Label};
use crate::source::Position;
use crate::words::{Address, Literal, Type, Word};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct LabelId(usize);

#[derive(Default)]
struct PendingLabel {
    /// Given when the label first stands in the code.
    name: Option<SmolStr>,
    address: Option<Address>,
}

#[derive(Default)]
pub(super) struct Code {
    items: Vec<Item>,
    constants: Vec<Constant>,
    /// The row of each value, so that `.5` and `0.50` share one.
    constant_rows: HashMap<Literal, usize>,
    /// The row of each spelling of a declared type.
    typed_rows: HashMap<(SmolStr, SmolStr), usize>,
    labels: Vec<PendingLabel>,
    named_labels: usize,
    /// The rows of the labels table.
    listed_labels: Vec<LabelId>,
}

impl Code {
    /// The address of the next item.
    pub fn here(&self) -> Address {
        self.items.len().into()
    }

    pub fn word(&mut self, word: Word, position: Position) {
        self.items.push(Item::new(
            ItemKind::Operator,
            SmolStr::new_static(word.name()),
            position,
        ));
    }

    pub fn variable(&mut self, name: &str, position: Position) {
        self.items
            .push(Item::new(ItemKind::Variable, name, position));
    }

    /// An item that its name alone identifies: a type or a field.
    pub fn named(&mut self, kind: ItemKind, name: &str, position: Position) {
        self.items.push(Item::new(kind, name, position));
    }

    /// An item for a row of its table. [`RpnFile::drop_needless_ids`] tidies the whole file.
    pub fn row(&mut self, kind: ItemKind, name: &str, row: usize, position: Position) {
        self.items.push(Item {
            id: Some(row as u32),
            ..Item::new(kind, name, position)
        });
    }

    /// A constant as it is spelled, of any type of the file.
    pub fn typed_constant(&mut self, text: &str, type_name: &str, position: Position) {
        let row = *self
            .typed_rows
            .entry((text.into(), type_name.into()))
            .or_insert_with(|| {
                self.constants.push(Constant {
                    text: text.into(),
                    type_name: type_name.into(),
                });
                self.constants.len() - 1
            });
        self.row(ItemKind::Constant, text, row, position);
    }

    /// Writes the first spelling of the constant's value. The error is a message.
    pub fn constant(&mut self, text: &str, kind: Type, position: Position) -> Result<(), String> {
        let row = Literal::parse(text, kind).map(|value| {
            let type_name = value.kind().name().into();
            *self.constant_rows.entry(value).or_insert_with(|| {
                self.constants.push(Constant {
                    text: text.into(),
                    type_name,
                });
                self.constants.len() - 1
            })
        });
        let word = row
            .as_ref()
            .map_or_else(|_| text.into(), |&row| self.constants[row].text.clone());
        self.items
            .push(Item::new(ItemKind::Constant, word, position));
        row.map(drop)
    }

    pub fn fresh_label(&mut self) -> LabelId {
        self.labels.push(PendingLabel::default());
        LabelId(self.labels.len() - 1)
    }

    pub fn label(&mut self, label: LabelId, position: Position) {
        let name = self.labels[label.0].name.get_or_insert_with(|| {
            self.named_labels += 1;
            format_smolstr!("l{}", self.named_labels - 1)
        });
        self.items
            .push(Item::new(ItemKind::Label, name.clone(), position));
    }

    /// Whether the label stands in the code so far.
    pub fn is_used(&self, label: LabelId) -> bool {
        self.labels[label.0].name.is_some()
    }

    /// Gives a label the address of the next item.
    pub fn place(&mut self, label: LabelId) {
        self.labels[label.0].address = Some(self.here());
    }

    /// Adds the labels of a construct that has ended to the table, by address.
    pub fn list(&mut self, mut labels: Vec<LabelId>) {
        labels.sort_by_key(|label| self.labels[label.0].address);
        self.listed_labels.extend(labels);
    }

    /// The file, less its header and identifiers. A label that nothing uses has no row.
    pub fn finish(self) -> RpnFile {
        let labels = self.listed_labels.iter().filter_map(|label| {
            let PendingLabel { name, address } = &self.labels[label.0];
            Some(Label {
                name: name.clone()?,
                address: address.as_ref()?.0,
            })
        });
        RpnFile {
            labels: labels.collect(),
            constants: self.constants,
            code: self.items,
            ..RpnFile::default()
        }
    }
}
