//! Calls and casts, and the choice among the overloads of a routine.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use super::compatibility::Fit;
use super::designators::Prefix;
use super::routines::Heading;
use super::scopes::Symbol;
use super::{Checked, Checker, all, sound};
use crate::model::{
    Callee, Expression, ExpressionKind, Mode, Parameter, Pending, RoutineId, Signature, TypeId,
    TypeKind,
};
use crate::switches::Switch;
use base::files::Node;
use base::source::names::{counted, quoted};
use base::source::{Diagnostic, Span};
use rpn::reading::Name;

/// `value:width:decimals`. The grammar allows the colons in any call.
pub(super) struct Argument {
    /// It may be a type's name, or still pending.
    pub value: Expression,
    pub width: Option<Expression>,
    pub decimals: Option<Expression>,
}

impl From<Expression> for Argument {
    fn from(value: Expression) -> Self {
        Self {
            value,
            width: None,
            decimals: None,
        }
    }
}

impl Heading {
    pub fn counts(&self) -> RangeInclusive<usize> {
        let required = self.defaults.iter().rposition(Option::is_none);
        required.map_or(0, |last| last + 1)..=self.defaults.len()
    }
}

impl Checker {
    /// `callee(list)`, where `span` is the callee's.
    pub(super) fn call(
        &mut self,
        callee: Prefix,
        list: Option<&Node>,
        span: Span,
    ) -> Checked<Expression> {
        self.is_at_target = false;
        let written = list.map(|list| self.items(list)).transpose()?;
        let arguments = all(written.into_iter().flatten().map(|it| self.argument(it)));
        let callee = match &callee {
            Prefix::Helper(subject, name) => {
                return self.call_helper(subject.clone(), name, arguments?);
            }
            Prefix::Name(name) if !self.is_declared(name) => {
                return self.library_name(None, name, Some(arguments));
            }
            Prefix::Qualified(unit, name) if !self.is_own_unit(unit) => {
                return self.library_name(Some(unit), name, Some(arguments));
            }
            Prefix::Name(name)
                if let Ok(given) = &arguments
                    && let Some(candidates) = self.shortlist(name, given) =>
            {
                let arguments = self.without_widths(arguments?)?;
                return self.call_routine(&candidates, arguments, span);
            }
            Prefix::Name(name) if let Some(candidates) = self.routines_named(name) => {
                let arguments = arguments?;
                if self.is_for_builtin(name, &candidates, &arguments) {
                    return self.library_name(None, name, Some(Ok(arguments)));
                }
                let arguments = self.without_widths(arguments)?;
                return self.call_routine(&candidates, arguments, span);
            }
            _ => self.meaning(callee)?,
        };
        let arguments = self.without_widths(arguments?)?;
        self.call_expression(callee, arguments)
    }

    pub(super) fn call_expression(
        &mut self,
        callee: Expression,
        mut arguments: Vec<Expression>,
    ) -> Checked<Expression> {
        let span = callee.span;
        if let ExpressionKind::Pending(Pending::Routines { candidates, .. }) = &callee.kind {
            return self.call_routine(candidates, arguments, span);
        }
        if callee.is_type() {
            return match (arguments.pop(), arguments.is_empty()) {
                (Some(operand), true) => self.cast(operand, callee.ty),
                _ => self.fail("wrong-count", "a cast takes one argument", span),
            };
        }
        let Some(signature) = self.types().signature(callee.ty).cloned() else {
            let is_array = self.types().element(callee.ty).is_some();
            let hint = is_array.then_some("an index stands in `[ ]`");
            return Err(self.hinted_mismatch("a routine to call", &callee, hint));
        };
        let count = signature.parameters.len();
        if arguments.len() != count {
            let name = self.types().quoted(callee.ty);
            return Err(self.report(wrong_count(&name, count..=count, arguments.len()).at(span)));
        }
        let callee = Callee::Value(Box::new(callee));
        self.call_with(callee, &signature, arguments, Vec::new(), span)
    }

    /// Passes the arguments, and after them the `defaults` of those that are left out.
    fn call_with(
        &mut self,
        callee: Callee,
        signature: &Signature,
        arguments: Vec<Expression>,
        defaults: Vec<Checked<Expression>>,
        span: Span,
    ) -> Checked<Expression> {
        let pairs = arguments.into_iter().zip(&signature.parameters);
        let passed = pairs.map(|(argument, parameter)| self.pass(argument, parameter));
        let arguments = all(passed.chain(defaults))?;
        let call = ExpressionKind::Call { callee, arguments };
        Ok(Expression::new(call, sound(signature.result)?, span))
    }

    pub(super) fn is_declared(&self, name: &Name) -> bool {
        self.opened_record(name).is_some() || self.names.meanings(&name.key()).next().is_some()
    }

    /// The routines that a name means before `(` or after `@`, where it is not a function's result.
    pub(super) fn routines_named(&self, name: &Name) -> Option<Vec<RoutineId>> {
        if self.opened_record(name).is_some() {
            return None;
        }
        let (key, mut candidates) = (name.key(), Vec::new());
        for binding in self.names.meanings(&key) {
            match &binding.symbol {
                Symbol::OwnName(_) => {}
                Symbol::Routines(overloads) => {
                    candidates.extend(overloads);
                    if !self.shows_outer(overloads) {
                        break;
                    }
                }
                _ => break,
            }
        }
        (!candidates.is_empty()).then_some(candidates)
    }

    /// Whether the last of some routines leaves those of the scopes around it in sight.
    pub(super) fn shows_outer(&self, routines: &[RoutineId]) -> bool {
        let last = routines.last();
        last.is_some_and(|id| self.headings[id.0].is_overload)
    }

    /// Whether a call is meant for the built-in that the program's routines overload.
    fn is_for_builtin(
        &self,
        name: &Name,
        candidates: &[RoutineId],
        arguments: &[Argument],
    ) -> bool {
        let values = || arguments.iter().map(|argument| &argument.value);
        let takes_them = |&id: &RoutineId| {
            self.counts(id).contains(&arguments.len()) && self.fits(id, values()).is_some()
        };
        self.shows_outer(candidates) && self.has_builtin(name) && !candidates.iter().any(takes_them)
    }

    /// How many arguments a routine takes.
    pub(super) fn counts(&self, id: RoutineId) -> RangeInclusive<usize> {
        self.headings[id.0].counts()
    }

    fn argument(&mut self, node: &Node) -> Checked<Argument> {
        let parts = self.items(node)?;
        let value = self.expression(parts[0]);
        let [width, decimals] = [parts.get(1), parts.get(2)].map(|part| {
            let Some(part) = part else { return Ok(None) };
            let number = self.value_of(part)?;
            match self.types().is_integer(number.ty) {
                true => Ok(Some(number)),
                false => Err(self.mismatch("an integer after `:`", &number)),
            }
        });
        Ok(Argument {
            value: value?,
            width: width?,
            decimals: decimals?,
        })
    }

    pub(super) fn without_widths(&mut self, arguments: Vec<Argument>) -> Checked<Vec<Expression>> {
        let message = "only `write`, `writeln` and `str` take a width";
        all(arguments.into_iter().map(|argument| match argument.width {
            Some(width) => self.fail("bad-format", message, width.span),
            None => Ok(argument.value),
        }))
    }

    pub(super) fn call_routine(
        &mut self,
        candidates: &[RoutineId],
        arguments: Vec<Expression>,
        span: Span,
    ) -> Checked<Expression> {
        let id = self.choose(candidates, &arguments, span)?;
        let heading = &self.headings[id.0];
        let omitted = heading.defaults[arguments.len()..].iter().flatten();
        let mut defaults: Vec<_> = omitted.cloned().collect();
        for default in defaults.iter_mut().flatten() {
            default.span = span;
        }
        let signature = heading.signature.clone();
        self.call_with(Callee::Routine(id), &signature, arguments, defaults, span)
    }

    /// The overload that the arguments fit best.
    fn choose(
        &mut self,
        candidates: &[RoutineId],
        arguments: &[Expression],
        span: Span,
    ) -> Checked<RoutineId> {
        let name = quoted(&self.program[candidates[0]].name);
        let mut possible = candidates.to_vec();
        possible.retain(|id| self.counts(*id).contains(&arguments.len()));
        let mut fault = match (candidates, &possible[..]) {
            // Its arguments' faults are told one by one.
            (_, [only]) => return Ok(*only),
            ([only], []) => wrong_count(&name, self.counts(*only), arguments.len()),
            _ => {
                let depth = |id: RoutineId| Reverse(self.program[self.program[id].scope].level);
                let fits = possible
                    .iter()
                    .filter_map(|&id| Some(((self.fits(id, arguments.iter())?, depth(id)), id)));
                let mut ranked: Vec<_> = fits.collect();
                ranked.sort();
                let given: Vec<_> = arguments.iter().map(|it| self.describe(it)).collect();
                let given = given.join(", ");
                let message = match &ranked[..] {
                    [] => format!("no overload of {name} takes ({given})"),
                    [(best, _), (next, _), ..] if best == next => {
                        format!("several overloads of {name} take ({given}) equally well")
                    }
                    [(_, id), ..] => return Ok(*id),
                };
                Diagnostic::new("no-overload", message)
            }
        };
        const MOST_SHOWN: usize = 5;
        for &id in candidates.iter().take(MOST_SHOWN) {
            let ty = self.types().quoted(self.program[id].ty);
            fault = match self.program[id].span {
                span if span.start.is_known() => {
                    fault.note_at(span, format!("declared here as {ty}"))
                }
                _ => fault.note(format!("the library declares it as {ty}")),
            };
        }
        Err(self.report(fault.at(span)))
    }

    /// How each argument fits, the worst first.
    pub(super) fn fits<'a>(
        &self,
        id: RoutineId,
        arguments: impl Iterator<Item = &'a Expression>,
    ) -> Option<Vec<Fit>> {
        self.heading_fits(&self.headings[id.0], arguments)
    }

    pub(super) fn heading_fits<'a>(
        &self,
        heading: &Heading,
        arguments: impl Iterator<Item = &'a Expression>,
    ) -> Option<Vec<Fit>> {
        let pairs = arguments.zip(&heading.signature.parameters);
        let fits = pairs.map(|(argument, parameter)| {
            let is_variable =
                self.is_place(argument) && self.passes_by_reference(argument.ty, parameter.ty);
            self.fit(argument, parameter.ty)
                .filter(|_| is_variable || !parameter.mode.is_reference())
        });
        let mut fits = fits.collect::<Option<Vec<_>>>()?;
        fits.sort_by(|one, other| other.cmp(one));
        Some(fits)
    }

    fn pass(&mut self, argument: Expression, parameter: &Parameter) -> Checked<Expression> {
        let faults = self.faults.len();
        let (kind, passed) = match parameter.mode.is_reference() {
            true => ("variable ", self.pass_variable(argument, parameter.ty)),
            // A `const` short string takes another whole, but an `ansistring` only as far as it fits.
            false
                if parameter.mode == Mode::Const
                    && argument.ty == TypeId::ANSI_STRING
                    && matches!(
                        self.kind(parameter.ty),
                        TypeKind::ShortString { capacity: ..=254 }
                    ) =>
            {
                ("", self.cast(argument, parameter.ty))
            }
            false => ("", self.convert(argument, parameter.ty)),
        };
        if let Some(fault) = self.faults.get_mut(faults) {
            let name = quoted(&parameter.name);
            let note = format!("it is passed for the {kind}parameter {name}");
            *fault = std::mem::take(fault).note(note);
        }
        passed
    }

    fn pass_variable(&mut self, place: Expression, ty: TypeId) -> Checked<Expression> {
        self.writable(&place)?;
        let place = self.addressable(place);
        if !self.passes_by_reference(place.ty, sound(ty)?) {
            let wanted = format!("a variable of exactly the type {}", self.types().quoted(ty));
            return Err(self.mismatch(&wanted, &place));
        }
        if self.switches[Switch::OpenStrings]
            && ty == TypeId::SHORT_STRING
            && self.kind(place.ty) != self.kind(ty)
        {
            let fault = Diagnostic::unsupported("open strings")
                .at(place.span)
                .hint("under `{$P+}`, give the variable and the parameter the same type");
            return Err(self.report(fault));
        }
        Ok(match self.kind(ty) {
            TypeKind::OpenArray(_) if !self.is_same_type(place.ty, ty) => place.typed("open", ty),
            _ => place,
        })
    }
}

fn wrong_count(name: &str, counts: RangeInclusive<usize>, given: usize) -> Diagnostic {
    let wanted = match counts.into_inner() {
        (least, most) if least < most => format!("{least} to {}", counted(most, "argument")),
        (_, count) => counted(count, "argument"),
    };
    let message = format!("{name} takes {wanted}, but is given {given}");
    Diagnostic::new("wrong-count", message)
}
