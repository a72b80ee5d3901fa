//! Indices into the tables of a program, and the lookup of a row by its name.

use std::cell::Cell;
use std::collections::HashMap;
use std::ops::Range;

use crate::files::RpnFile;
use crate::files::rpn::Item;
use crate::source::names::{counted, did_you_mean, quoted};
use crate::source::{Diagnostic, limits};

/// Declares an index into one table, so that it cannot be used on another.
macro_rules! index_type {
    ($(#[$attribute:meta])* $name:ident) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);

        impl $name {
            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl From<usize> for $name {
            fn from(index: usize) -> Self {
                Self(index as u32)
            }
        }
    };
}
pub(super) use index_type;

index_type!(
    /// The number of an item. The length of the code is an address too: its end.
    Address
);
index_type!(VariableId);
index_type!(ConstantId);
index_type!(
    /// A name that is looked up at run time.
    NameId
);
index_type!(
    /// A built-in type, or after those a row of the types table.
    TypeId
);
index_type!(
    /// The main code, or after it a row of the routines table.
    RoutineId
);

impl RoutineId {
    pub const MAIN: Self = Self(0);
}

/// The rows of one table, by name.
pub struct Index<'a> {
    table: &'static str,
    names: Vec<&'a str>,
    /// `None` stands for several rows.
    rows: HashMap<&'a str, Option<usize>>,
}

impl<'a> Index<'a> {
    pub fn new(table: &'static str, names: impl Iterator<Item = &'a str>) -> Self {
        let names: Vec<&str> = names.collect();
        let mut rows = HashMap::new();
        for (row, &name) in names.iter().enumerate() {
            rows.entry(name)
                .and_modify(|only| *only = None)
                .or_insert(Some(row));
        }
        Self { table, names, rows }
    }

    /// The row that an item's `id` picks, or else the one that has its name.
    pub fn row(&self, item: &Item) -> Result<Option<usize>, Diagnostic> {
        let Some(id) = item.id.map(|id| id as usize) else {
            let hint = "keep one row, or give the item the `id` of the row that it means";
            return self.named(&item.word).map_err(|fault| fault.hint(hint));
        };
        if self.names.get(id) == Some(&&*item.word) {
            return Ok(Some(id));
        }
        let (table, name) = (self.table, quoted(&item.word));
        let message = format!("row {id} of the {table} table is not {name}");
        Err(Diagnostic::new("bad-id", message))
    }

    pub fn named(&self, name: &str) -> Result<Option<usize>, Diagnostic> {
        let row = self.rows.get(name).copied();
        if row == Some(None) {
            let (table, name) = (self.table, quoted(name));
            let message = format!("the {table} table has several rows for {name}");
            return Err(Diagnostic::new("duplicate-name", message));
        }
        Ok(row.flatten())
    }

    /// The row that another table refers to.
    pub fn expect(&self, code: &str, name: &str) -> Result<usize, Diagnostic> {
        let hint = || did_you_mean(name, self.names.iter().copied());
        (self.named(name)?).ok_or_else(|| self.missing(code, name).maybe_hint(hint()))
    }

    fn missing(&self, code: &str, name: &str) -> Diagnostic {
        let message = format!("{} is not in the {} table", quoted(name), self.table);
        Diagnostic::new(code, message)
    }
}

/// Finds the rows of items, in the tables that every RPN file uses alike.
pub struct Lookup<'a> {
    file: &'a RpnFile,
    pub constants: Index<'a>,
    pub labels: Index<'a>,
    pub routines: Index<'a>,
    /// How many have been sought. Each costs a search of a whole table.
    suggestions: Cell<usize>,
}

impl<'a> Lookup<'a> {
    pub fn new(file: &'a RpnFile) -> Self {
        Self {
            file,
            constants: Index::new("constants", file.constants.iter().map(|row| &*row.text)),
            labels: Index::new("labels", file.labels.iter().map(|row| &*row.name)),
            routines: Index::new("routines", file.routines.iter().map(|row| &*row.name)),
            suggestions: Cell::new(0),
        }
    }

    /// The row of an item that must have one.
    pub(super) fn row(&self, index: &Index, item: &Item, code: &str) -> Result<usize, Diagnostic> {
        let hint = || self.suggestion(&item.word, index.names.iter().copied());
        (index.row(item)?).ok_or_else(|| index.missing(code, &item.word).maybe_hint(hint()))
    }

    pub fn routine(&self, item: &Item) -> Result<RoutineId, Diagnostic> {
        Ok((self.row(&self.routines, item, "undeclared-name")? + 1).into())
    }

    /// The address of a label, which must be one of those `within` reach.
    pub fn label(&self, item: &Item, within: Range<usize>) -> Result<Address, Diagnostic> {
        let address = self.file.labels[self.row(&self.labels, item, "missing-label")?].address;
        let cause = match (address as usize, self.file.code.len()) {
            (at, _) if within.contains(&at) => return Ok(Address(address)),
            (at, end) if at > end => format!("but the code has only {}", counted(end, "item")),
            _ => "which is outside this routine's code".to_owned(),
        };
        let name = quoted(&item.word);
        let message = format!("the label {name} has the address {address}, {cause}");
        Err(Diagnostic::new("bad-label", message))
    }

    /// The fault of an operator that is none of the `known` words.
    pub fn unknown_word(&self, word: &str, known: impl Iterator<Item = &'a str>) -> Diagnostic {
        Diagnostic::new("unknown-word", format!("unknown word {}", quoted(word)))
            .maybe_hint(self.suggestion(word, known))
    }

    fn suggestion<'b>(&self, name: &str, known: impl Iterator<Item = &'b str>) -> Option<String> {
        let sought = self.suggestions.replace(self.suggestions.get() + 1);
        (sought < limits::SUGGESTIONS).then(|| did_you_mean(name, known))?
    }
}
