//! What the code at one place must know of later places: a call may stand before its function, and
//! a variable needs a cell if some later function value uses it.
//!
//! The tree is expanded again with what the last pass learned, until a pass learns the same.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::ptr;

use smol_str::SmolStr;

use super::functions::{Function, Signature};
use super::groups::Member;
use super::type_table::TypeTable;

#[derive(Default, PartialEq)]
pub(super) struct Foresight<'a> {
    pub types: TypeTable<'a>,
    /// Those that are in no group, in the order of their scopes.
    pub functions: Vec<Function<'a>>,
    /// Those of all that `call` can reach, by their numbers.
    pub signatures: HashMap<usize, Signature<'a>>,
    /// The members of a node's groups, for each time that one was expanded.
    pub groups: HashMap<Site<'a>, Vec<Vec<Member<'a>>>>,
    /// The variables that live in cells.
    pub shared: HashSet<Site<'a>>,
    /// The library's names that the program gives values of its own.
    pub redefined: BTreeSet<SmolStr>,
    /// The prelude's definitions that the program needs, by their numbers.
    pub definitions: BTreeSet<usize>,
    /// How many values `once` keeps.
    pub kept: usize,
    /// The builtins that are used as values.
    pub builtin_values: BTreeSet<SmolStr>,
}

/// Tells one declaration from another, and is the same in every pass.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Site<'a> {
    node_address: usize,
    name: &'a str,
}

impl<'a> Site<'a> {
    pub fn new<T>(node: &T, name: &'a str) -> Self {
        let node_address = ptr::from_ref(node).addr();
        Self { node_address, name }
    }
}
