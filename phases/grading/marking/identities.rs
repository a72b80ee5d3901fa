//! Tells what each scope and type of an RPN file is, apart from how the file names it.
//!
//! A file is free to order its rows, to name its scopes and the types that the program leaves
//! nameless, and to number namesakes with `#2`. Its tables may also be wrong in any way.

use std::collections::HashMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

use base::files::RpnFile;
use base::files::rpn::{Component, Routine, Scope, TypeKind, TypeRow};
use base::source::limits::descend;

/// Equal for the same thing in two files. Things are only told apart, so a hash stands for each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Identity(u64);

impl Identity {
    pub fn of(parts: impl Hash) -> Self {
        Self(BuildHasherDefault::<DefaultHasher>::new().hash_one(parts))
    }
}

pub(super) struct Identities<'a> {
    scope_rows: HashMap<&'a str, &'a Scope>,
    /// For a routine's scope: the routine's name, and how many of its overloads come before it.
    owners: HashMap<&'a str, (&'a str, usize)>,
    type_rows: HashMap<&'a str, &'a TypeRow>,
    scopes: HashMap<&'a str, Identity>,
    types: HashMap<&'a str, Identity>,
}

impl<'a> Identities<'a> {
    pub fn new(file: &'a RpnFile) -> Self {
        let scope_rows: HashMap<&str, &Scope> =
            (file.scopes.iter().map(|row| (&*row.name, row))).collect();
        let mut routines: Vec<&Routine> = file.routines.iter().collect();
        routines.sort_by_key(|routine| routine.address);
        let mut overloads: HashMap<_, usize> = HashMap::new();
        let owners = routines.into_iter().map(|routine| {
            let parent = scope_rows.get(&*routine.scope).map(|row| &row.parent);
            let name = declared(&routine.name);
            let count = overloads.entry((parent, name)).or_default();
            *count += 1;
            (&*routine.scope, (name, *count))
        });
        Self {
            owners: owners.collect(),
            scope_rows,
            type_rows: file.types.iter().map(|row| (&*row.name, row)).collect(),
            scopes: HashMap::new(),
            types: HashMap::new(),
        }
    }

    /// A scope is the path of routines that leads to it. The program's is the default.
    pub fn scope(&mut self, name: Option<&'a str>) -> Identity {
        let Some(name) = name else {
            return Identity::default();
        };
        if let Some(&known) = self.scopes.get(name) {
            return known;
        }
        // This stands for a scope that has no row, and ends a cycle of parents.
        self.scopes.insert(name, Identity::of(name));
        if let Some(&row) = self.scope_rows.get(name) {
            let parent = descend(|| self.scope(row.parent.as_deref()));
            let owner = self.owners.get(name);
            let identity = owner.map_or(parent, |owner| Identity::of((parent, owner)));
            self.scopes.insert(name, identity);
        }
        self.scopes[name]
    }

    /// A type that the program declares is its name and scope. Any other is its structure.
    pub fn of_type(&mut self, name: &'a str) -> Identity {
        if let Some(&known) = self.types.get(name) {
            return known;
        }
        // This stands for a built-in type, and ends a cycle of nameless ones.
        self.types.insert(name, Identity::of(name));
        if let Some(&row) = self.type_rows.get(name) {
            let identity = match row.scope.as_deref() {
                Some(scope) => Identity::of((declared(name), self.scope(Some(scope)))),
                None => descend(|| self.structure(row)),
            };
            self.types.insert(name, identity);
        }
        self.types[name]
    }

    pub fn structure(&mut self, row: &'a TypeRow) -> Identity {
        let component =
            |part: &'a Component| (&part.name, self.of_type(&part.type_name), part.mode);
        let components = Vec::from_iter(row.fields.iter().chain(&row.parameters).map(component));
        let members = row.members.iter();
        let members = Vec::from_iter(members.map(|member| (&member.name, member.value)));
        // `int` is what a range is of by default.
        let of = self.of_type(row.of.as_deref().unwrap_or("int"));
        let has_result = row.kind == TypeKind::Routine && row.of.is_some();
        let bounds = (row.low, row.high, row.capacity);
        Identity::of((row.kind, bounds, members, components, of, has_result))
    }
}

/// A name as the program has it, without the `#2` that tells it from a namesake.
pub(super) fn declared(name: &str) -> &str {
    name.split_once('#').map_or(name, |(declared, _)| declared)
}
