//! Calls: what is called and its arguments go in; the call of one overload, or a cast, comes out.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use super::compatibility::Fit;
use super::conversions::typed;
use super::scopes::Symbol;
use super::{Checker, all, sound};
use crate::model::{
    Argument, Callee, Checked, Expression, ExpressionKind, Parameter, Pending, RoutineId, TypeId,
    TypeKind,
};
use crate::syntax::{self, ExpressionKind as Written, Name};
use base::source::names::{counted, quoted};
use base::source::{Diagnostic, Span};

impl Checker {
    pub(super) fn call(
        &mut self,
        callee: &syntax::Expression,
        written: &[syntax::Argument],
    ) -> Checked<Expression> {
        let span = callee.span;
        self.is_at_target = false;
        let arguments = all(written.iter().map(|argument| self.argument(argument)));
        let callee = match &callee.kind {
            Written::Name(name) if !self.is_declared(name) => {
                return self.library_name(None, name, Some(arguments));
            }
            Written::Field { record, field }
                if let Some(unit) = self.as_unit(record)
                    && !self.is_program(unit) =>
            {
                return self.library_name(Some(unit), field, Some(arguments));
            }
            Written::Name(name) if let Some(candidates) = self.routines_named(name) => {
                let arguments = arguments?;
                if self.is_for_builtin(name, &candidates, &arguments) {
                    return self.library_name(None, name, Some(Ok(arguments)));
                }
                let arguments = self.without_widths(arguments)?;
                return self.call_routine(&candidates, arguments, span);
            }
            _ => self.expression(callee)?,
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
            let hint = self
                .types()
                .element(callee.ty)
                .map(|_| "an index stands in `[ ]`".to_owned());
            let fault = self
                .mismatch_fault("a routine to call", &callee)
                .maybe_hint(hint);
            return Err(self.report(fault));
        };
        let count = signature.parameters.len();
        if arguments.len() != count {
            let fault = wrong_count(
                &self.types().quoted(callee.ty),
                count,
                count,
                arguments.len(),
            );
            return Err(self.report(fault.at(span)));
        }
        let pairs = arguments.into_iter().zip(&signature.parameters);
        let arguments = all(pairs.map(|(argument, parameter)| self.pass(argument, parameter)))?;
        let callee = Callee::Value(Box::new(callee));
        Ok(Expression::new(
            ExpressionKind::Call { callee, arguments },
            sound(signature.result)?,
            span,
        ))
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
    fn shows_outer(&self, routines: &[RoutineId]) -> bool {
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
    fn counts(&self, id: RoutineId) -> RangeInclusive<usize> {
        let defaults = &self.headings[id.0].defaults;
        let required = defaults.iter().rposition(Option::is_none);
        required.map_or(0, |last| last + 1)..=defaults.len()
    }

    fn argument(&mut self, node: &syntax::Argument) -> Checked<Argument> {
        let value = self.expression(&node.value);
        let [width, decimals] = [&node.width, &node.decimals].map(|part| {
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
        all(arguments.into_iter().map(|argument| match argument.width {
            Some(width) => self.fail(
                "bad-format",
                "only `write`, `writeln` and `str` take a width",
                width.span,
            ),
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
        let (signature, omitted) = (
            heading.signature.clone(),
            heading.defaults[arguments.len()..].to_vec(),
        );
        let pairs = arguments.into_iter().zip(&signature.parameters);
        let passed = pairs.map(|(argument, parameter)| self.pass(argument, parameter));
        let defaults = omitted.into_iter().flatten().map(|default| {
            default.map(|mut value| {
                value.span = span;
                value
            })
        });
        let arguments = all(passed.chain(defaults))?;
        let callee = Callee::Routine(id);
        Ok(Expression::new(
            ExpressionKind::Call { callee, arguments },
            sound(signature.result)?,
            span,
        ))
    }

    /// The overload that the arguments fit best.
    fn choose(
        &mut self,
        candidates: &[RoutineId],
        arguments: &[Expression],
        span: Span,
    ) -> Checked<RoutineId> {
        let counts = |id: &RoutineId| self.counts(*id);
        let name = quoted(&self.program[candidates[0]].name);
        let mut possible = candidates.to_vec();
        possible.retain(|id| counts(id).contains(&arguments.len()));
        let fault = match (candidates, &possible[..]) {
            // Its arguments' faults are told one by one.
            (_, [only]) => return Ok(*only),
            ([only], []) => wrong_count(
                &name,
                *counts(only).start(),
                *counts(only).end(),
                arguments.len(),
            ),
            _ => {
                let depth = |id: RoutineId| Reverse(self.program[self.program[id].scope].level);
                let fits = possible
                    .iter()
                    .filter_map(|&id| Some(((self.fits(id, arguments.iter())?, depth(id)), id)));
                let mut ranked: Vec<_> = fits.collect();
                ranked.sort();
                let given: Vec<_> = arguments.iter().map(|it| self.describe(it)).collect();
                let given = given.join(", ");
                match &ranked[..] {
                    [] => Diagnostic::new(
                        "no-overload",
                        format!("no overload of {name} takes ({given})"),
                    ),
                    [(best, _), (next, _), ..] if best == next => Diagnostic::new(
                        "no-overload",
                        format!("several overloads of {name} take ({given}) equally well"),
                    ),
                    [(_, id), ..] => return Ok(*id),
                }
            }
        };
        const MOST_SHOWN: usize = 5;
        let fault = candidates
            .iter()
            .take(MOST_SHOWN)
            .fold(fault.at(span), |fault, &id| {
                let ty = self.types().quoted(self.program[id].ty);
                fault.note_at(self.headings[id.0].span, format!("declared here as {ty}"))
            });
        Err(self.report(fault))
    }

    /// How each argument fits, the worst first.
    fn fits<'a>(
        &self,
        id: RoutineId,
        arguments: impl Iterator<Item = &'a Expression>,
    ) -> Option<Vec<Fit>> {
        let pairs = arguments.zip(&self.headings[id.0].signature.parameters);
        let fits = pairs.map(|(argument, parameter)| {
            let is_variable =
                self.is_place(argument) && self.passes_by_reference(argument.ty, parameter.ty);
            self.fit(argument, parameter.ty)
                .filter(|_| is_variable || !parameter.mode.takes_place())
        });
        let mut fits = fits.collect::<Option<Vec<_>>>()?;
        fits.sort_by(|one, other| other.cmp(one));
        Some(fits)
    }

    fn pass(&mut self, argument: Expression, parameter: &Parameter) -> Checked<Expression> {
        let faults = self.faults.len();
        let passed = match parameter.mode.takes_place() {
            true => self.pass_variable(argument, parameter.ty),
            false => self.convert(argument, parameter.ty),
        };
        if let Some(fault) = self.faults.get_mut(faults) {
            let kind = if parameter.mode.takes_place() {
                "variable parameter"
            } else {
                "parameter"
            };
            let note = format!("it is passed for the {kind} {}", quoted(&parameter.name));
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
        if self.switches.open_strings
            && ty == TypeId::SHORT_STRING
            && self.kind(place.ty) != self.kind(ty)
        {
            let fault = Diagnostic::unsupported("open strings")
                .at(place.span)
                .hint("under `{$P+}`, give the variable and the parameter the same type");
            return Err(self.report(fault));
        }
        Ok(match self.kind(ty) {
            TypeKind::Open(_) if !self.is_same_type(place.ty, ty) => typed("open", place, ty),
            _ => place,
        })
    }
}

fn wrong_count(name: &str, least: usize, most: usize, given: usize) -> Diagnostic {
    let from = if least < most {
        format!("{least} to ")
    } else {
        String::new()
    };
    let message = format!(
        "{name} takes {from}{}, but is given {given}",
        counted(most, "argument")
    );
    Diagnostic::new("wrong-count", message)
}
