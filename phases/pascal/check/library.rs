//! Names that the program does not declare: units, predefined types and built-ins.

use std::collections::HashMap;

use super::builtins::{self, Unit};
use super::calls::Argument;
use super::embedded::{DEFINITIONS, Reached};
use super::{Checked, Checker, scopes, unsupported};
use crate::model::{Expression, TypeId, TypeKind, VariableId};
use crate::switches::{Switch, Switches};
use base::source::names::{did_you_mean, is_among, quoted};
use base::source::{Diagnostic, Span};
use rpn::reading::Name;

/// What the program has taken from the library so far.
#[derive(Default)]
pub(super) struct Library {
    pub units: Vec<Unit>,
    /// Whether `uses` names one that we do not have.
    pub lacks_a_unit: bool,
    pub reached: Reached,
    pub variables: HashMap<&'static str, VariableId>,
}

/// The predefined types, each with its names.
const TYPES: &[(TypeId, &[&str])] = &[
    (TypeId::INTEGER, &["integer", "longint", "int32"]),
    (TypeId::SHORTINT, &["shortint", "int8"]),
    (TypeId::BYTE, &["byte", "uint8"]),
    (TypeId::SMALLINT, &["smallint", "int16"]),
    (TypeId::WORD, &["word", "uint16"]),
    (
        TypeId::CARDINAL,
        &["cardinal", "longword", "dword", "uint32"],
    ),
    (TypeId::INT64, &["int64", "sizeint", "nativeint", "ptrint"]),
    (
        TypeId::QWORD,
        &["qword", "uint64", "sizeuint", "nativeuint", "ptruint"],
    ),
    (TypeId::REAL, &["real", "double"]),
    (TypeId::SINGLE, &["single"]),
    (TypeId::EXTENDED, &["extended"]),
    (TypeId::BOOLEAN, &["boolean"]),
    (TypeId::CHAR, &["char", "ansichar"]),
    (TypeId::SHORT_STRING, &["shortstring"]),
    (TypeId::ANSI_STRING, &["ansistring"]),
    (TypeId::POINTER, &["pointer"]),
    (TypeId::TEXT, &["text", "textfile"]),
];

/// Programs often name these and use nothing of them. We have none of their names.
const EMPTY_UNITS: &str = "baseunix character classes clocale cmem contnrs cthreads cwstring ctypes \
    fgl heaptrc lineinfo objects objpas printer process strings typinfo unix unixtype variants windows";

const JUMPS: [&str; 3] = ["break", "continue", "exit"];

impl Checker {
    pub(super) fn use_units(&mut self, names: &[Name]) {
        self.library.units.push(Unit::System);
        self.library
            .units
            .extend(self.is_iso().then_some(Unit::Iso));
        let mut named = HashMap::new();
        for name in names {
            let key = name.key();
            if let Some(earlier) = named.insert(key.clone(), name.span) {
                self.report(scopes::duplicate(name, earlier));
            } else if let Some(unit) = Unit::named(&key) {
                self.library.units.push(unit);
            } else if !is_among(EMPTY_UNITS, &key) {
                self.library.lacks_a_unit = true;
                let message = format!("the unit {} is not supported", quoted(&name.text));
                let fault = Diagnostic::new("unsupported", message)
                    .hint("the library has `crt`, `dateutils`, `dos`, `math`, `strutils`, `sysutils` and `types`")
                    .maybe_hint(did_you_mean(&key, Unit::NAMES.iter().copied()));
                let file = format!("no file `{key}.pas` beside the program holds a unit");
                self.report(fault.note(file).at(name.span));
            }
        }
    }

    /// Whether a name before `.` is a unit's, as in `system.sqr`, or the program's.
    pub(super) fn is_unit(&self, name: &Name) -> bool {
        (self.used_unit(name).is_some() || self.is_own_unit(name)) && !self.is_declared(name)
    }

    fn used_unit(&self, name: &Name) -> Option<Unit> {
        Unit::named(&name.key()).filter(|unit| self.library.units.contains(unit))
    }

    /// `unit.name`
    pub(super) fn qualified_name(&mut self, unit: &Name, name: &Name) -> Checked<Expression> {
        if !self.is_own_unit(unit) {
            return self.library_name(Some(unit), name, None);
        }
        let member = self.member(unit, name)?;
        self.symbol(member.symbol, name)
    }

    /// A use of a name of the library, with the arguments in its parentheses if it has any.
    pub(super) fn library_name(
        &mut self,
        unit: Option<&Name>,
        name: &Name,
        arguments: Option<Checked<Vec<Argument>>>,
    ) -> Checked<Expression> {
        let (key, span) = (name.key(), name.span);
        let only = unit
            .map(|unit| self.used_unit(unit).ok_or_else(|| self.undeclared(unit)))
            .transpose()?;
        if key.starts_with('_') && !self.library.reached.is_inside {
            return Err(self.undeclared(name));
        }
        if key == "maxint" && arguments.is_none() && self.dialect.has_small_integers() {
            return Ok(Expression::integer(i16::MAX, span));
        }
        if let Some(builtin) = builtins::find(&key).filter(|builtin| self.sees(builtin.unit, only))
        {
            return builtin.check(self, arguments.transpose()?.unwrap_or_default(), span);
        }
        let found = match key.as_str() {
            "true" | "false" => Expression::ordinal(key == "true", TypeId::BOOLEAN, span),
            "string" => Expression::type_name(string_type(self.switches), span),
            key if JUMPS.contains(&key) => {
                let message = format!("`{key}` is a statement, and has no value");
                return self.fail("wrong-kind", message, span);
            }
            key if let Some(ty) = self.predefined_type(key) => Expression::type_name(ty, span),
            // `pinteger` and its like. A `pchar` is more than a pointer to a char.
            key if let Some(target) = key.strip_prefix('p')
                && let Some(target) = self.predefined_type(target)
                && !matches!(target, TypeId::CHAR | TypeId::TEXT) =>
            {
                Expression::type_name(self.wrapper(TypeKind::Pointer(target)), span)
            }
            key => {
                let given = arguments
                    .as_ref()
                    .map_or(Some(&[][..]), |it| it.as_deref().ok());
                let symbol = self.embedded(key, only, given)?;
                let symbol = symbol.ok_or_else(|| self.undeclared(name))?;
                self.symbol(symbol, name)?
            }
        };
        let Some(arguments) = arguments else {
            return Ok(found);
        };
        let arguments = self.without_widths(arguments?)?;
        self.call_expression(found, arguments)
    }

    /// Whether a unit's names are in sight, where only those of `only` are sought, if it is given.
    pub(super) fn sees(&self, unit: Unit, only: Option<Unit>) -> bool {
        let is_used = self.library.reached.is_inside || self.library.units.contains(&unit);
        only.map_or(is_used, |only| only == unit)
    }

    /// `left ** right`
    pub(super) fn power(&mut self, operands: [Expression; 2], span: Span) -> Checked<Expression> {
        match builtins::find("**").filter(|it| self.library.units.contains(&it.unit)) {
            Some(power) => power.check(self, operands.map(Argument::from).into(), span),
            None => Err(self.report(needs_unit("**", Unit::Math).at(span))),
        }
    }

    pub(super) fn has_builtin(&self, name: &Name) -> bool {
        public_names().any(|(unit, known)| name.key() == known && self.sees(unit, None))
    }

    /// Why a name that fpc knows cannot be used here.
    pub(super) fn unavailable(&self, name: &Name) -> Option<Diagnostic> {
        match public_names().find(|&(_, known)| name.key() == known) {
            Some((unit, _)) if !self.sees(unit, None) => Some(needs_unit(&name.text, unit)),
            _ => unsupported::explain(name),
        }
    }

    pub(super) fn library_names(&self) -> impl Iterator<Item = &'static str> {
        let in_sight = public_names().filter(|&(unit, _)| self.sees(unit, None));
        let types = TYPES.iter().flat_map(|(_, names)| names.iter().copied());
        in_sight
            .map(|(_, name)| name)
            .chain(types)
            .chain(JUMPS)
            .chain(["true", "false", "string"])
    }

    /// What a built-in needs of the part of its unit that is written in Pascal.
    pub(super) fn library_symbol(&mut self, text: &str, span: Span) -> Checked<Expression> {
        let name = Name {
            text: text.into(),
            span,
        };
        let symbol = self.embedded(&name.key(), None, None)?;
        self.symbol(
            symbol.expect("the unit of a built-in has what it needs"),
            &name,
        )
    }

    fn predefined_type(&self, key: &str) -> Option<TypeId> {
        if key == "integer" && self.dialect.has_small_integers() {
            return Some(TypeId::SMALLINT);
        }
        let row = TYPES.iter().find(|(_, names)| names.contains(&key));
        row.map(|&(ty, _)| ty)
    }
}

/// Whether the library's `unit` has a name. Both are in lower case.
pub(super) fn has(unit: &str, key: &str) -> bool {
    public_names().any(|(owner, name)| name == key && owner.name() == unit)
}

/// What a bare `string` is.
pub(super) fn string_type(switches: Switches) -> TypeId {
    match switches[Switch::LongStrings] {
        true => TypeId::ANSI_STRING,
        false => TypeId::SHORT_STRING,
    }
}

fn public_names() -> impl Iterator<Item = (Unit, &'static str)> {
    let in_rust = builtins::all().map(|builtin| (builtin.unit, builtin.name));
    let in_pascal = (DEFINITIONS.iter()).flat_map(|it| it.keys.iter().map(|key| (it.unit, &**key)));
    in_rust
        .chain(in_pascal)
        .filter(|(_, name)| !name.starts_with('_'))
}

pub(super) fn needs_unit(name: &str, unit: Unit) -> Diagnostic {
    let hint = match unit {
        Unit::Iso => "only ISO Pascal has it".to_owned(),
        _ => format!("the unit `{unit}` has it: add `uses {unit};` at the top"),
    };
    scopes::not_declared(name).hint(hint)
}
