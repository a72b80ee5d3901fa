//! The verifier runs each routine's code once, from top to bottom, on types instead of values.
//!
//! Where ways meet, their stacks are joined. A backward jump must bring the stack that its
//! target already has, so one pass is enough. [`items`] has what each item does to the stack.

mod effects;
mod functions;
mod items;

use std::collections::HashMap;

use super::verified::Use;
use super::{Address, Atom, Entry, Fault, Program, Role, RoutineId, Stack, Type, Verified, Word};
use crate::files::RpnFile;
use crate::source::Diagnostic;
use crate::source::names::counted;

/// Checks names, labels, types and stack depths. The faults are in address order.
pub fn verify(file: &RpnFile) -> Result<Verified<'_>, Vec<Fault>> {
    let mut faults = Vec::new();
    let program = Program::resolve(file, &mut faults).map_err(|of_table| vec![of_table.into()])?;
    let mut verifier = Verifier {
        known: Verified::blank(program),
        here: Address::default(),
        routine: RoutineId::MAIN,
        leaving: HashMap::new(),
        faults,
    };
    for routine in 0..verifier.known.program.routines.len() {
        _ = verifier.routine(routine);
    }
    verifier.known.jumps.sort();
    verifier.expect_empty_landings();
    verifier.faults.sort_by_key(|fault| fault.address);
    match verifier.faults.is_empty() {
        true => Ok(verifier.known),
        false => Err(verifier.faults),
    }
}

struct Verifier<'a> {
    known: Verified<'a>,
    /// The item being checked, and its routine.
    here: Address,
    routine: RoutineId,
    /// Each `Leave` that waits for the stack of a label further on, by the label's address.
    leaving: HashMap<Address, Vec<Address>>,
    faults: Vec<Fault>,
}

/// A fault has left the depth of the stack unknown, so any further one of its routine is noise.
struct Lost;

impl Verifier<'_> {
    fn routine(&mut self, routine: usize) -> Result<(), Lost> {
        let code = self.known.program.routines[routine].code.clone();
        let is_alone = self.known.program.routines.len() == 1;
        self.routine = routine.into();
        self.known.before[code.start] = Some(Stack::default());
        for index in code.clone() {
            self.here = index.into();
            let stack = self.item(self.known.before(self.here))?;
            self.known.after[index] = stack;
            let atom = self.known.program.code[index];
            let falls_through = !matches!(atom, Atom::Word(word) if !word.falls_through());
            if index + 1 == code.end && !is_alone {
                if falls_through {
                    let fault = Diagnostic::new("missing-return", "this code runs on past its end");
                    self.report(fault.hint("end the main code and each routine with `return`"));
                }
                return Ok(());
            }
            self.go_on((index + 1).into(), stack, falls_through)?;
        }
        self.expect_empty(self.known.before(code.end.into()))
    }

    /// Settles the stack of the `next` item, now that all the ways from above are known.
    fn go_on(&mut self, next: Address, stack: Stack, falls_through: bool) -> Result<(), Lost> {
        let leaves = self.leaving.remove(&next).unwrap_or_default();
        if falls_through {
            self.flow(next, stack)?;
        }
        if self.known.before[next.index()].is_none() {
            // Code that only a later jump reaches, or none, is checked as if `Jump` fell into it.
            let stacks = leaves.iter().map(|&leave| self.known.after(leave));
            let lowest = (stacks.chain([stack])).min_by_key(|&it| self.known.stacks.height(it));
            self.known.before[next.index()] = lowest;
        }
        for leave in leaves {
            self.here = leave;
            self.leave(next, self.known.after(leave))?;
        }
        Ok(())
    }

    /// Carries to the address `to` as much of `stack` as is expected there.
    fn leave(&mut self, to: Address, stack: Stack) -> Result<(), Lost> {
        let stacks = &mut self.known.stacks;
        let expected = stacks.height(self.known.before[to.index()].unwrap_or_default());
        let dropped = stacks.height(stack).saturating_sub(expected);
        let (kept, spent) = (stacks.popped(stack, dropped), stacks.spend(dropped));
        spent.map_err(|fault| self.report(fault))?;
        self.flow(to, kept)
    }

    fn expect_empty(&mut self, stack: Stack) -> Result<(), Lost> {
        let stacks = &self.known.stacks;
        if self.faults.is_empty()
            && let Some(lowest) = stacks.entries(stack).last()
        {
            let left = counted(stacks.height(stack), "value");
            let message = format!("the code ends with {left} left over on the stack");
            let fault = Diagnostic::new("values-left", message);
            self.here = lowest.origin;
            return Err(self.report(fault.hint("no word takes what this item pushes")));
        }
        Ok(())
    }

    /// `Unwind` brings no operands, since it cannot know those of the frame that it comes back to.
    fn expect_empty_landings(&mut self) {
        for (jump, target) in self.known.jumps.clone() {
            let held = self.known.stacks.height(self.known.before(target));
            if held > 0 && self.known.program.code[jump.index()] == Atom::Word(Word::Unwind) {
                let held = counted(held, "value");
                let message = format!("`Unwind` empties the stack, but its label needs {held}");
                self.here = jump;
                self.report(Diagnostic::new("stack-mismatch", message));
            }
        }
    }

    /// Carries `stack` from this item to the address `to`.
    fn flow(&mut self, to: Address, stack: Stack) -> Result<(), Lost> {
        // The stack of dead code is only a guess, so it must not spoil another or be held to one.
        let is_dead = !self.known.is_reachable[self.here.index()];
        if is_dead && self.known.is_reachable[to.index()] {
            return Ok(());
        }
        let known = *self.known.before[to.index()].get_or_insert(stack);
        if known != stack {
            let joined = self.join(to, known, stack);
            let joined = joined.or_else(|fault| if is_dead { Ok(known) } else { Err(fault) });
            let joined = joined.map_err(|fault| self.report(fault))?;
            if to > self.here {
                self.known.before[to.index()] = Some(joined);
            }
        }
        Ok(())
    }

    /// A stack that stands both for the one `known` at `to` and for the one that arrives.
    fn join(&mut self, to: Address, known: Stack, arriving: Stack) -> Result<Stack, Diagnostic> {
        let Verified { stacks, uses, .. } = &mut self.known;
        let mismatch = |here: &str, there: &str| {
            let ways = format!("{here} on the stack from here, and with {there} by another way");
            let message = format!("address {} is reached with {ways}", to.0);
            Diagnostic::new("stack-mismatch", message)
        };
        let (here, there) = (stacks.height(arriving), stacks.height(known));
        if here != there {
            return Err(mismatch(&counted(here, "value"), &there.to_string()));
        }
        let unshared = stacks.meet(known, arriving)?.len();
        let mut joined = stacks.popped(known, unshared);
        for (old, new) in stacks.differences(known, arriving).into_iter().rev() {
            let are_values = [old, new].into_iter().all(|entry| {
                let role = Role::Value;
                let earlier = uses[entry.origin.index()].replace(Use { role, by: to });
                entry.is_value() && earlier.is_none_or(|earlier| earlier.role == role)
            });
            let declared = match (old.kind, new.kind) {
                (Type::Nil, Type::Pointer | Type::Routine | Type::Array) => new.declared,
                (Type::Pointer | Type::Routine | Type::Array, Type::Nil) => old.declared,
                _ => old.declared.filter(|_| old.declared == new.declared),
            };
            let keeps_its_type =
                declared.is_some() || !matches!(old.kind, Type::Structure | Type::Array);
            let kind = (old.kind.join(new.kind))
                .filter(|&kind| {
                    are_values && keeps_its_type && (to > self.here || kind == old.kind)
                })
                .ok_or_else(|| mismatch(new.kind.name(), old.kind.name()))?;
            let entry = Entry {
                kind,
                declared,
                is_place: false,
                is_joined: true,
                ..old
            };
            joined = stacks.push(joined, entry);
        }
        Ok(joined)
    }

    fn report(&mut self, diagnostic: Diagnostic) -> Lost {
        let fault = self.known.program.fault(self.here, diagnostic);
        self.faults.push(fault);
        Lost
    }
}
