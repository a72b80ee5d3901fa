//! Indices into the tables of a program, and the lookup of a row by its name.

use std::collections::HashMap;

use crate::files::rpn::Item;
use crate::source::Diagnostic;
use crate::source::names::{did_you_mean, quoted};

/// Declares an index into one table, so that it cannot be used on another.
macro_rules! index_type {
    ($(#[$attribute:meta])* $name:ident) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);

        impl $name {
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

    pub fn row(&self, item: &Item) -> Result<Option<usize>, Diagnostic> {
        match item.id.map(|id| id as usize) {
            Some(id) if self.names.get(id) == Some(&&*item.word) => Ok(Some(id)),
            Some(id) => {
                let message = format!(
                    "row {id} of the {} table is not {}",
                    self.table,
                    quoted(&item.word)
                );
                Err(Diagnostic::new("bad-id", message))
            }
            None => self.named(&item.word).map_err(|fault| {
                fault.hint("keep one row, or give the item the `id` of the row that it means")
            }),
        }
    }

    pub fn named(&self, name: &str) -> Result<Option<usize>, Diagnostic> {
        match self.rows.get(name) {
            Some(None) => {
                let message = format!(
                    "the {} table has several rows for {}",
                    self.table,
                    quoted(name)
                );
                Err(Diagnostic::new("duplicate-name", message))
            }
            row => Ok(row.copied().flatten()),
        }
    }

    /// The fault of a name that has no row. A suggestion costs a search of all rows.
    fn missing(&self, code: &str, name: &str, may_suggest: bool) -> Diagnostic {
        let hint = may_suggest.then(|| did_you_mean(name, self.names.iter().copied()));
        Diagnostic::new(
            code,
            format!("{} is not in the {} table", quoted(name), self.table),
        )
        .maybe_hint(hint.flatten())
    }

    /// The row of an item that must have one.
    pub fn required_row(
        &self,
        item: &Item,
        code: &str,
        may_suggest: bool,
    ) -> Result<usize, Diagnostic> {
        self.row(item)?
            .ok_or_else(|| self.missing(code, &item.word, may_suggest))
    }

    /// The row that another table refers to.
    pub fn expect(&self, code: &str, name: &str) -> Result<usize, Diagnostic> {
        self.named(name)?
            .ok_or_else(|| self.missing(code, name, true))
    }
}

/// The fault of an operator that is none of the `known` words.
pub fn unknown_word<'a>(
    word: &str,
    known: impl IntoIterator<Item = &'a str>,
    may_suggest: bool,
) -> Diagnostic {
    let hint = may_suggest.then(|| did_you_mean(word, known));
    Diagnostic::new("unknown-word", format!("unknown word {}", quoted(word)))
        .maybe_hint(hint.flatten())
}
