//! Looks each item's word up in its table: names go in, indices come out.

use std::collections::HashMap;

use super::{Literal, Type, Word};
use crate::files::RpnFile;
use crate::files::rpn::{Item, ItemKind};
use crate::source::names::{counted, did_you_mean, quoted};
use crate::source::{Diagnostic, Span, limits};

/// Declares an index into one table, so that it cannot be used on another.
macro_rules! index_type {
    ($(#[$attribute:meta])* $name:ident) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(pub u32);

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

/// An item, looked up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Atom {
    Variable(VariableId),
    Constant(ConstantId),
    Label(Address),
    Word(Word),
    /// A variable, constant or label that has been reported.
    BadOperand,
    /// An operator that has been reported.
    BadWord,
}

/// A fault of an item, or of a table.
pub(crate) struct Fault {
    pub address: Option<Address>,
    pub diagnostic: Diagnostic,
}

/// An RPN file with its names resolved.
pub(crate) struct Program<'a> {
    pub file: &'a RpnFile,
    /// The type of each row of the identifiers table.
    pub variables: Vec<Type>,
    /// The constants that the code uses.
    pub constants: Vec<Literal>,
    pub code: Vec<Atom>,
}

impl<'a> Program<'a> {
    pub(super) fn resolve(file: &'a RpnFile, faults: &mut Vec<Fault>) -> Self {
        let mut table_fault = |code, message: String| {
            faults.push(Fault {
                address: None,
                diagnostic: Diagnostic::new(code, message),
            });
        };
        let variables = file.identifiers.iter().map(|row| {
            row.type_name.parse().unwrap_or_else(|cause| {
                table_fault(
                    "unknown-type",
                    format!("the variable {} has an {cause}", quoted(&row.name)),
                );
                Type::Unknown
            })
        });
        let mut resolver = Resolver {
            program: Self {
                file,
                variables: variables.collect(),
                constants: Vec::new(),
                code: Vec::new(),
            },
            variables: Index::new("identifiers", file.identifiers.iter().map(|row| &*row.name)),
            constants: Index::new("constants", file.constants.iter().map(|row| &*row.text)),
            labels: Index::new("labels", file.labels.iter().map(|row| &*row.name)),
            used_constants: HashMap::new(),
        };
        for (address, item) in file.code.iter().enumerate() {
            let atom = resolver
                .atom(item, faults.len() < limits::SUGGESTIONS)
                .unwrap_or_else(|diagnostic| {
                    faults.push(resolver.program.fault(address.into(), diagnostic));
                    if item.kind == ItemKind::Operator {
                        Atom::BadWord
                    } else {
                        Atom::BadOperand
                    }
                });
            resolver.program.code.push(atom);
        }
        resolver.program
    }

    pub fn item(&self, address: Address) -> &'a Item {
        &self.file.code[address.index()]
    }

    pub fn name_of(&self, variable: VariableId) -> &'a str {
        &self.file.identifiers[variable.index()].name
    }

    /// The source text that an item came from.
    pub fn span(&self, address: Address) -> Span {
        let item = self.item(address);
        let symbol = Word::named(&item.word).map_or("", Word::symbol);
        // A word such as `JF` is not spelled in the source, so its length says nothing.
        let text = match item.kind {
            ItemKind::Variable | ItemKind::Constant => &item.word,
            _ if symbol.starts_with(char::is_alphabetic) => "",
            _ => symbol,
        };
        Span::of(item.position(), text)
    }

    pub fn fault(&self, address: Address, diagnostic: Diagnostic) -> Fault {
        Fault {
            address: Some(address),
            diagnostic: diagnostic.at(self.span(address)),
        }
    }
}

struct Resolver<'a> {
    program: Program<'a>,
    variables: Index<'a>,
    constants: Index<'a>,
    labels: Index<'a>,
    used_constants: HashMap<(&'a str, Type), ConstantId>,
}

impl<'a> Resolver<'a> {
    fn atom(&mut self, item: &'a Item, may_suggest: bool) -> Result<Atom, Diagnostic> {
        let word = || quoted(&item.word);
        let missing = |code, index: &Index| {
            let hint = may_suggest.then(|| did_you_mean(&item.word, index.names.iter().copied()));
            Diagnostic::new(
                code,
                format!("{} is not in the {} table", word(), index.table),
            )
            .maybe_hint(hint.flatten())
        };
        match item.kind {
            ItemKind::Variable => match self.variables.row(item)? {
                Some(row) => Ok(Atom::Variable(row.into())),
                None => Err(missing("undeclared-name", &self.variables)),
            },
            ItemKind::Constant => self.constant(item).map(Atom::Constant),
            ItemKind::Label => {
                let row = self
                    .labels
                    .row(item)?
                    .ok_or_else(|| missing("missing-label", &self.labels))?;
                let (address, length) = (
                    self.program.file.labels[row].address,
                    self.program.file.code.len(),
                );
                if address as usize > length {
                    let message = format!(
                        "the label {} has the address {address}, but the code has only {}",
                        word(),
                        counted(length, "item")
                    );
                    return Err(Diagnostic::new("bad-label", message));
                }
                Ok(Atom::Label(Address(address)))
            }
            ItemKind::Operator => Word::named(&item.word).map(Atom::Word).ok_or_else(|| {
                Diagnostic::new("unknown-word", format!("unknown word {}", word()))
                    .maybe_hint(did_you_mean(&item.word, Word::NAMES.iter().copied()))
            }),
        }
    }

    /// A constant that its table lacks has the type that it is spelled as.
    fn constant(&mut self, item: &'a Item) -> Result<ConstantId, Diagnostic> {
        let fault = |message| Diagnostic::new("bad-constant", message);
        let kind = match self.constants.row(item)? {
            Some(row) => self.program.file.constants[row]
                .type_name
                .parse()
                .map_err(fault)?,
            None => Type::Any,
        };
        let key = (item.word.as_str(), kind);
        if let Some(&known) = self.used_constants.get(&key) {
            return Ok(known);
        }
        let id = self.program.constants.len().into();
        self.program
            .constants
            .push(Literal::parse(&item.word, kind).map_err(fault)?);
        self.used_constants.insert(key, id);
        Ok(id)
    }
}

/// The rows of one table, by name.
struct Index<'a> {
    table: &'static str,
    names: Vec<&'a str>,
    /// `None` stands for several rows.
    rows: HashMap<&'a str, Option<usize>>,
}

impl<'a> Index<'a> {
    fn new(table: &'static str, names: impl Iterator<Item = &'a str>) -> Self {
        let names: Vec<&str> = names.collect();
        let mut rows = HashMap::new();
        for (row, &name) in names.iter().enumerate() {
            rows.entry(name)
                .and_modify(|only| *only = None)
                .or_insert(Some(row));
        }
        Self { table, names, rows }
    }

    fn row(&self, item: &Item) -> Result<Option<usize>, Diagnostic> {
        let (word, table) = (item.word.as_str(), self.table);
        match item.id.map(|id| id as usize) {
            Some(id) if self.names.get(id) == Some(&word) => Ok(Some(id)),
            Some(id) => Err(Diagnostic::new(
                "bad-id",
                format!("row {id} of the {table} table is not {}", quoted(word)),
            )),
            None => match self.rows.get(word) {
                Some(None) => Err(Diagnostic::new(
                    "duplicate-name",
                    format!("the {table} table has several rows for {}", quoted(word)),
                )
                .hint("keep one row, or give the item the `id` of the row that it means")),
                row => Ok(row.copied().flatten()),
            },
        }
    }
}
