//! Pascal's library as the checker sees it: which RPN words a use of each name comes to.
//!
//! Most names are one word, and have its signature. Those that no Pascal signature can describe,
//! such as `high` and `inc`, have a function instead.

mod arrays;
mod call;
mod crt;
mod files;
mod io;
mod iso;
mod numbers;
mod ordinals;
mod row;
mod strings;
mod variables;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use super::calls::Argument;
use super::{Checked, Checker};
use crate::model::{Expression, ExpressionKind, Pending};
use base::source::Span;
use base::source::names::named_enum;
use base::words;

use call::Call;
use row::Row;

/// The rows of one name are its overloads, which are tried in this order.
const TABLES: &[&[Row]] = &[
    arrays::ROWS,
    crt::ROWS,
    files::ROWS,
    io::ROWS,
    iso::ROWS,
    numbers::ROWS,
    ordinals::ROWS,
    strings::ROWS,
    variables::ROWS,
];

named_enum! {
    /// What `uses` can name. `system` needs no naming.
    pub enum Unit as "unit" {
        System = "system",
        Crt = "crt",
        Iso = "iso7185",
        Math = "math",
        SysUtils = "sysutils",
        StrUtils = "strutils",
        DateUtils = "dateutils",
        Types = "types",
        Dos = "dos",
    }
}

/// A routine, a constant, a variable or a type of the library.
pub struct Builtin {
    /// In lower case.
    pub name: &'static str,
    pub unit: Unit,
    overloads: Vec<Row>,
}

static BUILTINS: LazyLock<BTreeMap<&str, Builtin>> = LazyLock::new(|| {
    let mut rows = TABLES.concat();
    // A word of `crt`, `math` or `sysutils` needs a row only where Pascal has more to say of it.
    let listed = BTreeSet::from_iter(rows.iter().filter_map(Row::unit_and_name));
    rows.extend(words::Builtin::names().map(Row::word).filter(|row| {
        let path = row.unit_and_name();
        path.is_some_and(|path| path.0 != Unit::System && !listed.contains(&path))
    }));
    let mut builtins = BTreeMap::new();
    for row in rows {
        let (unit, name) = row
            .unit_and_name()
            .expect("a row's path starts with its unit");
        let new = || Builtin {
            name,
            unit,
            overloads: Vec::new(),
        };
        builtins.entry(name).or_insert_with(new).overloads.push(row);
    }
    builtins
});

/// The built-in of this lower-case name, in whichever unit. The operator `**` is one.
pub fn find(name: &str) -> Option<&'static Builtin> {
    BUILTINS.get(name)
}

/// In the order of their names.
pub fn all() -> impl Iterator<Item = &'static Builtin> {
    BUILTINS.values()
}

impl Builtin {
    /// Checks one use, and gives what it comes to: a constant wherever fpc has one. A constant such
    /// as `maxint`, a variable such as `input` and a type such as `float` have no arguments.
    pub(super) fn check(
        &self,
        checker: &mut Checker,
        arguments: Vec<Argument>,
        span: Span,
    ) -> Checked<Expression> {
        let arguments = super::all(arguments.into_iter().map(|mut argument| {
            if let ExpressionKind::Pending(Pending::Routines { .. }) = argument.value.kind {
                argument.value = checker.value(argument.value)?;
            }
            Ok(argument)
        }))?;
        let mut call = Call {
            name: self.name,
            word: "",
            checker,
            span,
            arguments,
        };
        row::apply(&self.overloads, &mut call)
    }
}
