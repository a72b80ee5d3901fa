//! Interned names, so that a running program compares numbers and never hashes a name.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;
use smol_str::SmolStr;

use base::source::names::quoted;

/// An interned name of a variable, a member or a class.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(u32);

impl Symbol {
    /// The least in the order of symbols.
    pub const FIRST: Self = Self(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl From<Symbol> for u32 {
    fn from(symbol: Symbol) -> Self {
        symbol.0
    }
}

/// A table by name, in the order of insertion.
pub type SymbolMap<T> = IndexMap<Symbol, T, FxBuildHasher>;

pub struct Symbols(IndexSet<SmolStr, FxBuildHasher>);

impl Symbols {
    pub fn new() -> Self {
        Self(KNOWN.iter().copied().map(SmolStr::new_static).collect())
    }

    pub fn intern(&mut self, name: &str) -> Symbol {
        self.find(name)
            .unwrap_or_else(|| Symbol(self.0.insert_full(name.into()).0 as u32))
    }

    pub fn find(&self, name: &str) -> Option<Symbol> {
        self.0.get_index_of(name).map(|index| Symbol(index as u32))
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        &self.0[symbol.index()]
    }

    /// For a message.
    pub fn quoted(&self, symbol: Symbol) -> String {
        quoted(self.name(symbol))
    }
}

/// Gives each name a constant of the type `$id`, which is its position in the list `$list`.
macro_rules! numbered {
    ($id:ident in $list:ident: $($constant:ident $name:literal)*) => {
        const $list: &[&str] = &[$($name),*];

        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Position { $($constant),* }

        impl $id {
            $(pub const $constant: Self = Self(Position::$constant as u32);)*
        }
    };
}

pub(super) use numbered;

// The names that Rust code mentions, which every table interns first.
numbered! {
    Symbol in KNOWN:
    THIS "this"
    CONSTRUCT "construct"
    SUPER "super"
    TO_STRING "to_string"
    EQUALS "equals"
    HASH_CODE "hash_code"
    COPY "copy"
    ITERATOR "iterator"
    HAS_NEXT "has_next"
    NEXT "next"
    ADD "add"
    REMOVE "remove"
    REMOVE_AT "remove_at"
    GET "get"
    CLEAR "clear"
    CONTAINS "contains"
    SIZE "size"
    INDEX "[]"
    APPEND_INDEX "append[]"
    PLUS "+"
    MINUS "-"
    TIMES "*"
    DIVIDE "/"
    REMAINDER "%"
    AND "&"
    OR "|"
    XOR "^"
    SHIFT_LEFT "<<"
    SHIFT_RIGHT ">>"
    PLUS_ASSIGN "+="
    MINUS_ASSIGN "-="
    TIMES_ASSIGN "*="
    DIVIDE_ASSIGN "/="
    REMAINDER_ASSIGN "%="
    AND_ASSIGN "&="
    OR_ASSIGN "|="
    XOR_ASSIGN "^="
    SHIFT_LEFT_ASSIGN "<<="
    SHIFT_RIGHT_ASSIGN ">>="
    INCREMENT "++"
    DECREMENT "--"
    NOT "!"
    COMPLEMENT "~"
    LESS "<"
    LESS_OR_EQUAL "<="
    GREATER ">"
    GREATER_OR_EQUAL ">="
    EQUAL "=="
    NOT_EQUAL "!="
    LOGICAL_AND "&&"
    LOGICAL_OR "||"
    LOGICAL_XOR "^^"
    CONCAT "::"
}
