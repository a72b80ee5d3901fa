//! Names that the program does not declare: units, predefined types and built-ins.

use std::collections::HashMap;

use super::{Checker, all, scopes, unsupported};
use crate::builtins::{self, Unit};
use crate::model::{
    Argument, BuiltinCall, Checked, Context, Expression, ExpressionKind, Member, Pending, Reported,
    ScopeId, Storage, TypeId, TypeKind, Types, VariableId,
};
use crate::syntax::{self, BinaryOperator, Name};
use base::source::names::{did_you_mean, quoted};
use base::source::{Diagnostic, Span};

/// What the program has taken from the library so far.
#[derive(Default)]
pub(super) struct Library {
    units: Vec<Unit>,
    /// Whether `uses` names one that we do not have.
    pub lacks_a_unit: bool,
    enums: HashMap<&'static str, TypeId>,
    variables: HashMap<&'static str, VariableId>,
}

const TYPES: &[(&str, TypeId)] = &[
    ("integer", TypeId::INTEGER),
    ("longint", TypeId::INTEGER),
    ("int32", TypeId::INTEGER),
    ("shortint", TypeId::SHORTINT),
    ("int8", TypeId::SHORTINT),
    ("byte", TypeId::BYTE),
    ("uint8", TypeId::BYTE),
    ("smallint", TypeId::SMALLINT),
    ("int16", TypeId::SMALLINT),
    ("word", TypeId::WORD),
    ("uint16", TypeId::WORD),
    ("cardinal", TypeId::CARDINAL),
    ("longword", TypeId::CARDINAL),
    ("dword", TypeId::CARDINAL),
    ("uint32", TypeId::CARDINAL),
    ("int64", TypeId::INT64),
    ("sizeint", TypeId::INT64),
    ("nativeint", TypeId::INT64),
    ("qword", TypeId::QWORD),
    ("uint64", TypeId::QWORD),
    ("real", TypeId::REAL),
    ("double", TypeId::REAL),
    ("single", TypeId::SINGLE),
    ("extended", TypeId::EXTENDED),
    ("boolean", TypeId::BOOLEAN),
    ("char", TypeId::CHAR),
    ("ansichar", TypeId::CHAR),
    ("shortstring", TypeId::SHORT_STRING),
    ("ansistring", TypeId::ANSI_STRING),
    ("pointer", TypeId::POINTER),
    ("text", TypeId::TEXT),
    ("textfile", TypeId::TEXT),
];

/// Editors' templates use these under `{$IFDEF UNIX}`. They declare nothing.
const NAMELESS_UNITS: [&str; 2] = ["cthreads", "cwstring"];

const JUMPS: [&str; 3] = ["break", "continue", "exit"];

impl Checker {
    pub(super) fn use_units(&mut self, names: &[Name]) {
        self.library.units.push(Unit::System);
        let mut named = HashMap::new();
        for name in names {
            let key = name.key();
            if let Some(earlier) = named.insert(key.clone(), name.span) {
                self.report(scopes::duplicate(name, earlier));
                continue;
            }
            if let Some(unit) = Unit::named(&key) {
                self.library.units.push(unit);
                continue;
            }
            if NAMELESS_UNITS.contains(&&*key) {
                continue;
            }
            self.library.lacks_a_unit = true;
            let near = did_you_mean(&key, Unit::NAMES.iter().copied());
            let hint =
                near.unwrap_or_else(|| "the units are `crt`, `math` and `sysutils`".to_owned());
            let message = format!("the unit {} is not supported", quoted(&name.text));
            self.report(
                Diagnostic::new("unsupported", message)
                    .at(name.span)
                    .hint(hint),
            );
        }
    }

    /// The `system` of `system.sqr`: the name of a unit, or of the program.
    pub(super) fn as_unit<'a>(&self, node: &'a syntax::Expression) -> Option<&'a Name> {
        let syntax::ExpressionKind::Name(name) = &node.kind else {
            return None;
        };
        let is_unit = self.used_unit(name).is_some() || self.is_program(name);
        (is_unit && !self.is_declared(name)).then_some(name)
    }

    fn used_unit(&self, name: &Name) -> Option<Unit> {
        Unit::named(&name.key()).filter(|unit| self.library.units.contains(unit))
    }

    pub(super) fn is_program(&self, name: &Name) -> bool {
        name.text
            .eq_ignore_ascii_case(&self.program[ScopeId::PROGRAM].name)
    }

    /// `unit.name`
    pub(super) fn qualified_name(&mut self, unit: &Name, name: &Name) -> Checked<Expression> {
        let global = self
            .names
            .meanings(&name.key())
            .find(|it| it.scope == ScopeId::PROGRAM);
        match global.filter(|_| self.is_program(unit)) {
            Some(global) => self.symbol(global.symbol.clone(), name),
            None => self.library_name(Some(unit), name, None),
        }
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
        let is_in_sight =
            |unit| only.map_or(self.library.units.contains(&unit), |only| only == unit);
        if key == "maxint" && arguments.is_none() && !self.dialect.is_object_pascal() {
            return Ok(Expression::integer(i16::MAX, span));
        }
        if let Some(builtin) = builtins::find(&key).filter(|builtin| is_in_sight(builtin.unit)) {
            return self.builtin(builtin, arguments.transpose()?.unwrap_or_default(), span);
        }
        let found = match key.as_str() {
            "true" | "false" => Expression::ordinal(key == "true", TypeId::BOOLEAN, span),
            "string" if self.switches.long_strings => {
                Expression::type_name(TypeId::ANSI_STRING, span)
            }
            "string" => Expression::type_name(TypeId::SHORT_STRING, span),
            key if JUMPS.contains(&key) => {
                return self.fail(
                    "wrong-kind",
                    format!("`{key}` is a statement, and has no value"),
                    span,
                );
            }
            key => match self.predefined_type(key) {
                Some(ty) => Expression::type_name(ty, span),
                None => match key
                    .strip_prefix('p')
                    .and_then(|key| self.predefined_type(key))
                {
                    // `pinteger` and its like. A `pchar` is more than a pointer to a char.
                    Some(target) if target != TypeId::CHAR && !self.types().is_file(target) => {
                        Expression::type_name(self.wrapper(TypeKind::Pointer(target)), span)
                    }
                    _ => return Err(self.undeclared(name)),
                },
            },
        };
        let Some(arguments) = arguments else {
            return Ok(found);
        };
        let arguments = self.without_widths(arguments?)?;
        self.call_expression(found, arguments)
    }

    fn builtin(
        &mut self,
        builtin: &builtins::Builtin,
        arguments: Vec<Argument>,
        span: Span,
    ) -> Checked<Expression> {
        let arguments = all(arguments
            .into_iter()
            .map(|argument| match argument.value.kind {
                ExpressionKind::Pending(Pending::Routines { .. }) => Ok(Argument {
                    value: self.value(argument.value)?,
                    ..argument
                }),
                _ => Ok(argument),
            }))?;
        let call = BuiltinCall {
            span,
            arguments,
            checks_io: self.switches.io_checks,
            checks_range: self.switches.range_checks,
            checks_overflow: self.switches.overflow_checks,
        };
        builtin.check(self, call)
    }

    /// `left ** right`
    pub(super) fn power(
        &mut self,
        left: Expression,
        right: Expression,
        span: Span,
    ) -> Checked<Expression> {
        let Some(power) = builtins::find("**").filter(|it| self.library.units.contains(&it.unit))
        else {
            return Err(self.report(needs_unit("**", Unit::Math).at(span)));
        };
        let arguments = [left, right].map(|value| Argument {
            value,
            width: None,
            decimals: None,
        });
        self.builtin(power, arguments.into(), span)
    }

    pub(super) fn has_builtin(&self, name: &Name) -> bool {
        builtins::find(&name.key()).is_some_and(|it| self.library.units.contains(&it.unit))
    }

    /// Why a name that fpc knows cannot be used here.
    pub(super) fn unavailable(&self, name: &Name) -> Option<Diagnostic> {
        match builtins::find(&name.key()) {
            Some(builtin) if !self.library.units.contains(&builtin.unit) => {
                Some(needs_unit(&name.text, builtin.unit))
            }
            _ => unsupported::explain(name),
        }
    }

    pub(super) fn library_names(&self) -> impl Iterator<Item = &'static str> {
        let in_sight = builtins::all().filter(|builtin| self.library.units.contains(&builtin.unit));
        let types = TYPES.iter().map(|(name, _)| *name);
        in_sight
            .map(|builtin| builtin.name)
            .chain(types)
            .chain(JUMPS)
            .chain(["true", "false", "string"])
    }

    fn predefined_type(&self, key: &str) -> Option<TypeId> {
        if key == "integer" && !self.dialect.is_object_pascal() {
            return Some(TypeId::SMALLINT);
        }
        let row = TYPES.iter().find(|(name, _)| *name == key);
        row.map(|&(_, ty)| ty)
    }
}

fn needs_unit(name: &str, unit: Unit) -> Diagnostic {
    Diagnostic::new(
        "undeclared-name",
        format!("{} is not declared", quoted(name)),
    )
    .hint(format!(
        "the unit `{unit}` has it: add `uses {unit};` at the top"
    ))
}

impl Context for Checker {
    fn types(&self) -> &Types {
        self.types()
    }

    fn add_type(&mut self, kind: TypeKind) -> TypeId {
        self.wrapper(kind)
    }

    fn library_enum(&mut self, name: &'static str, members: &[&'static str]) -> TypeId {
        let types = &mut self.program.types;
        *self.library.enums.entry(name).or_insert_with(|| {
            let members = members.iter().zip(0..).map(|(&name, value)| Member {
                name: name.into(),
                value,
            });
            let ty = types.add(TypeKind::Enum(members.collect()));
            types[ty].name = Some(name.into());
            ty
        })
    }

    fn library_variable(
        &mut self,
        name: &'static str,
        ty: TypeId,
        initial: Option<Expression>,
        span: Span,
    ) -> Expression {
        let known = self.library.variables.get(name).copied();
        let id = known.unwrap_or_else(|| {
            let name = Name::unwritten(name.into());
            self.add_variable(&name, ty, ScopeId::PROGRAM, Storage::Plain)
        });
        let variable = Expression::new(ExpressionKind::Variable(id), ty, span);
        if let (None, Some(initial)) = (self.library.variables.insert(name, id), initial) {
            self.startup
                .push(Expression::store(variable.clone(), initial, span).into());
        }
        variable
    }

    fn temporary(&mut self, ty: TypeId, span: Span) -> Expression {
        self.temporary(ty, span)
    }

    fn report(&mut self, fault: Diagnostic) -> Reported {
        self.report(fault)
    }

    fn mismatch(&mut self, wanted: &str, found: &Expression) -> Reported {
        self.mismatch(wanted, found)
    }

    fn value(&mut self, expression: Expression) -> Checked<Expression> {
        self.value(expression)
    }

    fn convert(&mut self, expression: Expression, ty: TypeId) -> Checked<Expression> {
        self.convert(expression, ty)
    }

    fn converts(&self, expression: &Expression, ty: TypeId) -> bool {
        self.fit(expression, ty).is_some()
    }

    fn cast(&mut self, expression: Expression, ty: TypeId) -> Checked<Expression> {
        self.cast(expression, ty)
    }

    fn operate(
        &mut self,
        spelling: &'static str,
        left: Expression,
        right: Expression,
        span: Span,
    ) -> Checked<Expression> {
        let operator = BinaryOperator::ALL
            .into_iter()
            .find(|it| it.spelling() == spelling);
        let operator = operator.expect("a built-in names one of Pascal's operators");
        let (left, right) = (self.value(left), self.value(right));
        self.binary(operator, left?, right?, span)
    }

    fn writable(&mut self, place: &Expression) -> Checked<()> {
        self.writable(place)
    }

    fn assign(&mut self, place: Expression, value: Expression, span: Span) -> Checked<Expression> {
        self.assign(place, value, span)
    }

    fn reusable(&mut self, place: Expression, steps: &mut Vec<Expression>) -> Expression {
        self.reusable(place, steps)
    }
}
