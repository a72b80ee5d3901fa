//! The code being written, with its tables of constants and labels.
//!
//! Each routine has a section of its own, so a label's address is known only in the end.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use smol_str::{SmolStr, format_smolstr};

use base::files::RpnFile;
use base::files::postfix::is_label;
use base::files::rpn::{Constant, Item, ItemKind, Label};
use base::source::Position;
use base::words::{Address, Literal, Word};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LabelId(usize);

/// The place of an item, before the sections are joined.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Mark {
    section: usize,
    offset: usize,
}

impl Mark {
    /// `starts` is what [`Code::starts`] gives in the end.
    pub fn address(self, starts: &[usize]) -> Address {
        (starts[self.section] + self.offset).into()
    }
}

/// A point between two items, and between two of the labels that are placed there.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Cut {
    offset: u32,
    placed: u32,
}

#[derive(Default)]
struct PendingLabel {
    /// The program's name for it. The others get theirs in the end, when all of these are known.
    name: Option<SmolStr>,
    is_used: bool,
    place: Option<Mark>,
}

#[derive(Default)]
pub struct Code {
    /// Those of the current section.
    items: Vec<Item>,
    section: usize,
    /// The others. Sections are written in any order, and joined by number.
    sections: Vec<Vec<Item>>,
    /// The items of them all.
    written: usize,
    /// The labels in the order in which they were placed.
    placed: Vec<LabelId>,
    constants: Vec<Constant>,
    /// The row of each value, so that `.5` and `0.50` share one.
    constant_rows: HashMap<Literal, usize>,
    /// The row of each spelling of a declared type.
    typed_rows: HashMap<(SmolStr, SmolStr), usize>,
    labels: Vec<PendingLabel>,
    /// In the order in which they first stand in the code.
    used_labels: Vec<LabelId>,
    /// The rows of the labels table.
    listed_labels: Vec<LabelId>,
}

impl Code {
    /// The address of the next item, in code of one section.
    pub fn here(&self) -> Address {
        self.items.len().into()
    }

    /// How many items and how many constants there are.
    pub(crate) fn size(&self) -> (usize, usize) {
        (self.written, self.constants.len())
    }

    /// The place of the next item.
    pub fn mark(&self) -> Mark {
        Mark {
            section: self.section,
            offset: self.items.len(),
        }
    }

    /// Goes on at the end of another section. Gives the one that was current.
    pub fn switch_to(&mut self, section: usize) -> usize {
        let count = self.sections.len().max(section + 1);
        self.sections.resize_with(count, Vec::new);
        std::mem::swap(&mut self.items, &mut self.sections[self.section]);
        std::mem::swap(&mut self.items, &mut self.sections[section]);
        std::mem::replace(&mut self.section, section)
    }

    /// The address at which each section starts, while the first is current.
    pub fn starts(&self) -> Vec<usize> {
        let (mut starts, mut end) = (vec![0], self.items.len());
        for section in self.sections.iter().skip(1) {
            starts.push(end);
            end += section.len();
        }
        starts
    }

    /// The end of the current section.
    pub(crate) fn cut(&self) -> Cut {
        let (offset, placed) = (self.items.len() as u32, self.placed.len() as u32);
        Cut { offset, placed }
    }

    /// Moves the end of the section, which is as long as `stretch`, back to `to` with its labels.
    /// Gives a measure of the work.
    pub(crate) fn move_back(&mut self, stretch: Range<Cut>, to: Cut) -> usize {
        let items = &mut self.items[to.offset as usize..];
        let moved = (stretch.end.offset - stretch.start.offset) as usize;
        items.rotate_right(moved);
        let labels = &mut self.placed[to.placed as usize..];
        let moved_labels = (stretch.end.placed - stretch.start.placed) as usize;
        labels.rotate_right(moved_labels);
        for (index, label) in labels.iter().enumerate() {
            let place = self.labels[label.0].place.as_mut();
            match place.filter(|it| it.section == self.section) {
                Some(place) if index < moved_labels => place.offset -= items.len() - moved,
                Some(place) => place.offset += moved,
                None => {}
            }
        }
        (items.len() + labels.len()) / 64
    }

    /// Gives the words since `from` the name that the source has for them.
    pub(crate) fn call_words(&mut self, from: Cut, name: &str) {
        for item in &mut self.items[from.offset as usize..] {
            if item.kind == ItemKind::Operator && item.word != name {
                item.set_called(name);
            }
        }
    }

    /// Removes the last item.
    pub(crate) fn take_back(&mut self) {
        self.items.pop();
    }

    pub fn word(&mut self, word: Word, position: Position) {
        self.named(ItemKind::Operator, word.name(), position);
    }

    /// An item that its name alone identifies: a word, a type or a field.
    pub fn named(&mut self, kind: ItemKind, name: &str, position: Position) {
        self.written += 1;
        self.items.push(Item::new(kind, name, position));
    }

    /// An item for a row of its table. [`RpnFile::drop_needless_ids`] tidies the whole file.
    pub fn row(&mut self, kind: ItemKind, name: &str, row: usize, position: Position) {
        self.written += 1;
        self.items.push(Item {
            id: Some(row as u32),
            ..Item::new(kind, name, position)
        });
    }

    /// A constant as it is spelled, of any type of the file.
    pub fn typed_constant(&mut self, text: &str, type_name: &str, position: Position) {
        let entry = self.typed_rows.entry((text.into(), type_name.into()));
        let row = *entry.or_insert(self.constants.len());
        self.constant_in(row, text, type_name, position);
    }

    /// Writes the first spelling of the constant's value.
    pub fn constant(&mut self, text: &str, value: Literal, position: Position) {
        let type_name = value.kind().name();
        let row = *(self.constant_rows.entry(value)).or_insert(self.constants.len());
        self.constant_in(row, text, type_name, position);
    }

    /// Writes the constant of a row, which may be the next one.
    fn constant_in(&mut self, row: usize, text: &str, type_name: &str, position: Position) {
        if row == self.constants.len() {
            let (text, type_name) = (text.into(), type_name.into());
            self.constants.push(Constant { text, type_name });
        }
        self.row(ItemKind::Constant, "", row, position);
        // A long text is shared, since a program may use a named constant many times.
        let last = self.items.len() - 1;
        self.items[last].word = self.constants[row].text.clone();
    }

    /// The row of the constant that was just written.
    pub(crate) fn last_row(&self) -> u32 {
        (self.items.last().and_then(|item| item.id)).unwrap_or_default()
    }

    pub(crate) fn spelling(&self, constant: u32) -> &str {
        &self.constants[constant as usize].text
    }

    pub fn fresh_label(&mut self) -> LabelId {
        self.labels.push(PendingLabel::default());
        LabelId(self.labels.len() - 1)
    }

    /// Gives a label the name that it has in the program, if the blackboard form can hold that.
    pub fn call_label(&mut self, label: LabelId, name: &str) {
        self.labels[label.0].name = is_label(name).then(|| name.into());
    }

    /// Until [`finish`](Self::finish), the item has the label's number for its `id`.
    pub fn label(&mut self, label: LabelId, position: Position) {
        if !std::mem::replace(&mut self.labels[label.0].is_used, true) {
            self.used_labels.push(label);
        }
        self.row(ItemKind::Label, "", label.0, position);
    }

    /// Whether the label stands in the code so far.
    pub fn is_used(&self, label: LabelId) -> bool {
        self.labels[label.0].is_used
    }

    /// Gives a label the address of the next item.
    pub fn place(&mut self, label: LabelId) {
        self.placed.push(label);
        self.labels[label.0].place = Some(self.mark());
    }

    pub fn is_placed(&self, label: LabelId) -> bool {
        self.labels[label.0].place.is_some()
    }

    /// Adds the labels of a construct that has ended to the table, by address.
    pub fn list(&mut self, mut labels: Vec<LabelId>) {
        labels.sort_by_key(|label| self.labels[label.0].place);
        self.listed_labels.extend(labels);
    }

    /// Makes the names differ. Where routines share a name, the later labels are `again#2` and so
    /// on. The nameless become `l0`, `l1`, …, passing over the names that the program has.
    fn name_labels(&mut self) {
        let mut own = Vec::from_iter(self.labels.iter_mut().filter(|it| it.name.is_some()));
        own.retain(|label| label.place.is_some());
        own.sort_by_key(|label| label.place);
        let (mut taken, mut counts) = (HashSet::new(), HashMap::new());
        for name in own.into_iter().filter_map(|label| label.name.as_mut()) {
            let stem = name.clone();
            while !taken.insert(name.clone()) {
                let count = counts.entry(stem.clone()).or_insert(1_usize);
                *count += 1;
                *name = format_smolstr!("{stem}#{count}");
            }
        }
        let numbered = (0_usize..).map(|number| format_smolstr!("l{number}"));
        let mut free = numbered.filter(|name| !taken.contains(name));
        for label in &self.used_labels {
            let name = &mut self.labels[label.0].name;
            *name = name.take().or_else(|| free.next());
        }
    }

    /// The file, less its header and identifiers. A nameless label that nothing uses has no row.
    pub fn finish(mut self) -> RpnFile {
        let starts = self.starts();
        self.name_labels();
        self.items.extend(self.sections.into_iter().flatten());
        for item in &mut self.items {
            if let Some(label) = item.id.take_if(|_| item.kind == ItemKind::Label) {
                item.word = self.labels[label as usize].name.clone().unwrap_or_default();
            }
        }
        let labels = self.listed_labels.iter().filter_map(|label| {
            let PendingLabel { name, place, .. } = &self.labels[label.0];
            Some(Label {
                name: name.clone()?,
                address: place.as_ref()?.address(&starts).0,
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
