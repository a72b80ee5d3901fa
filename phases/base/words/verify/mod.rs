//! Runs each routine's code once, from top to bottom, on types instead of values.
//!
//! Where ways meet, their stacks are joined. A backward jump must bring the stack that its
//! target already has, so one pass is enough. [`items`] has what each item does to the stack.

mod items;

use std::collections::HashSet;

use super::joins::JoinSteps;
use super::verified::Use;
use super::{
    Address, Atom, Entry, Fault, Program, Role, RoutineId, Stack, Type, VariableId, Verified,
};
use crate::files::RpnFile;
use crate::source::Diagnostic;
use crate::source::names::counted;

/// Checks names, labels, types and stack depths. The faults are in address order.
pub fn verify(file: &RpnFile) -> Result<Verified<'_>, Vec<Fault>> {
    match survey(file, HashSet::new()) {
        (Some(known), faults) if faults.is_empty() => Ok(known),
        (_, faults) => Err(faults),
    }
}

/// As [`verify`], but keeps what was learned of faulty code too, which must not be run. Each of
/// the `untyped` variables takes the type of what is first stored in it.
pub fn survey(file: &RpnFile, untyped: HashSet<VariableId>) -> (Option<Verified<'_>>, Vec<Fault>) {
    let mut faults = Vec::new();

    let program = match Program::resolve(file, &mut faults) {
        Ok(program) => program,
        Err(diagnostic) => {
            let address = None;
            return (
                None,
                vec![Fault {
                    address,
                    diagnostic,
                }],
            );
        }
    };
    let known = Verified::blank(program);
    let mut verifier = Verifier {
        known,
        faults,
        untyped,
        join_steps: JoinSteps::default(),
    };
    for routine in 0..verifier.known.program.routines.len() {
        // Once the depth of the stack is lost, any further fault of the routine would be noise.
        if let Err(Some(fault)) = verifier.routine(routine.into()) {
            verifier.faults.push(fault);
        }
    }
    verifier.known.jumps.sort();
    verifier.faults.sort_by_key(|fault| fault.address);
    (Some(verifier.known), verifier.faults)
}

struct Verifier<'a> {
    known: Verified<'a>,
    faults: Vec<Fault>,
    /// The variables that wait for their first store.
    untyped: HashSet<VariableId>,
    join_steps: JoinSteps,
}

/// The error ends the pass. It is `None` when its cause is already reported.
type Pass<T> = Result<T, Option<Fault>>;

impl Verifier<'_> {
    fn routine(&mut self, routine: RoutineId) -> Pass<()> {
        let code = self.known.program.routine(routine).code.clone();
        let is_alone = self.known.program.routines.len() == 1;
        self.known.before[code.start] = Some(Stack::default());
        for index in code.clone() {
            let address = index.into();
            let stack = self.item(address, self.known.before(address))?;
            self.known.after[index] = stack;
            let falls_through = !matches!(self.known.program.code[index], Atom::Word(word) if !word.falls_through());
            if index + 1 == code.end && !is_alone {
                let diagnostic =
                    Diagnostic::new("missing-return", "this code runs on past its end")
                        .hint("end the main code and each routine with `return`");
                return if falls_through {
                    Err(self.fatal(address, diagnostic))
                } else {
                    Ok(())
                };
            }
            // Code that only a later jump reaches, or none, is checked as if `Jump` fell into it.
            if falls_through || self.known.before[index + 1].is_none() {
                self.flow(address, (index + 1).into(), stack)?;
            }
        }
        self.expect_empty(self.known.before(code.end.into()))
    }

    fn expect_empty(&self, stack: Stack) -> Pass<()> {
        if !self.faults.is_empty() {
            return Ok(());
        }
        let Some(lowest) = self.known.stacks.entries(stack).last() else {
            return Ok(());
        };
        let left = counted(self.known.stacks.height(stack), "value");
        let diagnostic = Diagnostic::new(
            "values-left",
            format!("the code ends with {left} left over on the stack"),
        );
        Err(self.fatal(
            lowest.origin,
            diagnostic.hint("no word takes what this item pushes"),
        ))
    }

    /// Carries `stack` from the item at `from` to the address `to`.
    fn flow(&mut self, from: Address, to: Address, stack: Stack) -> Pass<()> {
        let known = *self.known.before[to.index()].get_or_insert(stack);
        if known == stack {
            return Ok(());
        }
        let mismatch = |verifier: &Self, here: &str, there: &str| {
            let message = format!(
                "address {} is reached with {here} on the stack from here, and with {there} by another way",
                to.0
            );
            verifier.fatal(from, Diagnostic::new("stack-mismatch", message))
        };
        let (height, other_height) = (
            self.known.stacks.height(stack),
            self.known.stacks.height(known),
        );
        if height != other_height {
            return Err(mismatch(
                self,
                &counted(height, "value"),
                &other_height.to_string(),
            ));
        }
        let differences = self.known.stacks.differences(known, stack);
        (self.join_steps.spend(differences.len())).map_err(|fault| self.fatal(from, fault))?;
        let mut joined = differences.last().map_or(known, |(lowest, _)| lowest.below);
        for &(old, new) in differences.iter().rev() {
            let are_values = [old, new].into_iter().all(|entry| {
                let earlier = self.known.uses[entry.origin.index()].replace(Use {
                    role: Role::Value,
                    by: to,
                });
                !matches!(entry.kind, Type::Label | Type::Name)
                    && earlier.is_none_or(|earlier| earlier.role == Role::Value)
            });
            let declared = old.declared.filter(|_| old.declared == new.declared);
            let keeps_its_type =
                declared.is_some() || !matches!(old.kind, Type::Structure | Type::Array);
            let kind = old
                .kind
                .join(new.kind)
                .filter(|&kind| are_values && keeps_its_type && (to > from || kind == old.kind));
            let kind = kind.ok_or_else(|| mismatch(self, new.kind.name(), old.kind.name()))?;
            joined = self.known.stacks.add(Entry {
                kind,
                declared,
                is_place: false,
                is_joined: true,
                below: joined,
                ..old
            });
        }
        if to > from {
            self.known.before[to.index()] = Some(joined);
        }
        Ok(())
    }

    fn fatal(&self, address: Address, diagnostic: Diagnostic) -> Option<Fault> {
        Some(self.known.program.fault(address, diagnostic))
    }
}
