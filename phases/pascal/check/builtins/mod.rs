//! Pascal's library as the checker sees it: which RPN words a use of each name comes to.
//!
//! Most names are one [`Row`] of a table. Those that no Pascal signature can describe, such as
//! `high` and `inc`, have a function instead.

mod arrays;
mod call;
mod crt;
mod files;
mod io;
mod numbers;
mod ordinals;
mod row;
mod strings;
mod variables;

use std::collections::BTreeMap;
use std::sync::LazyLock;

use super::calls::Argument;
use super::{Checked, Checker};
use crate::model::{Expression, ExpressionKind, Pending};
use base::source::Span;
use base::source::names::named_enum;

use call::Call;
use row::Row;

/// The rows of one name are its overloads, which are tried in this order.
const TABLES: &[&[Row]] = &[
    arrays::ROWS,
    crt::ROWS,
    files::ROWS,
    io::ROWS,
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
        Math = "math",
        SysUtils = "sysutils",
    }
}

/// A routine, a constant, a variable or a type of the library.
pub struct Builtin {
    /// In lower case.
    pub name: &'static str,
    pub unit: Unit,
    overloads: Vec<&'static Row>,
}

static BUILTINS: LazyLock<BTreeMap<&str, Builtin>> = LazyLock::new(|| {
    let mut builtins = BTreeMap::new();
    for row in TABLES.iter().copied().flatten() {
        let (unit, name) = row.unit_and_name();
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
