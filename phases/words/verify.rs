//! Runs the code once, from top to bottom, on types instead of values.
//!
//! Where ways meet, their stacks are joined. A backward jump must bring the stack that its
//! target already has, so one pass is enough.

use super::program::Program;
use super::stacks::Stacks;
use super::{Address, Atom, Entry, Fault, Role, Stack, Type, Word};
use crate::files::RpnFile;
use crate::source::names::{counted, quoted};
use crate::source::{Diagnostic, limits};

/// A program that cannot misuse the stack, with what the verifier learned of it.
pub(crate) struct Verified<'a> {
    pub program: Program<'a>,
    pub stacks: Stacks,
    /// The stack before each item, and at the end.
    before: Vec<Option<Stack>>,
    /// The stack after each item.
    after: Vec<Stack>,
    /// What each item's entry is taken as.
    roles: Vec<Option<Role>>,
    /// Each jump word with its target, in address order.
    pub jumps: Vec<(Address, Address)>,
}

/// Checks names, labels, types and stack depths. The faults are in address order.
pub(crate) fn verify(file: &RpnFile) -> Result<Verified<'_>, Vec<Fault>> {
    let mut faults = Vec::new();
    let length = file.code.len();
    let mut verifier = Verifier {
        known: Verified {
            program: Program::resolve(file, &mut faults),
            stacks: Stacks::default(),
            before: vec![None; length + 1],
            after: Vec::with_capacity(length),
            roles: vec![None; length],
            jumps: Vec::new(),
        },
        faults,
    };
    // Once the depth of the stack is lost, any further fault would be noise.
    if let Err(Some(fault)) = verifier.code() {
        verifier.faults.push(fault);
    }
    verifier.faults.sort_by_key(|fault| fault.address);
    if verifier.faults.is_empty() {
        Ok(verifier.known)
    } else {
        Err(verifier.faults)
    }
}

impl Verified<'_> {
    pub fn before(&self, address: Address) -> Stack {
        self.before[address.index()].unwrap_or_default()
    }

    pub fn after(&self, address: Address) -> Stack {
        self.after[address.index()]
    }

    /// Whether the variable pushed at `address` is a target, and so is not read.
    pub fn is_place(&self, address: Address) -> bool {
        self.roles[address.index()] == Some(Role::Place)
    }

    /// The item that pushed an entry.
    pub fn atom(&self, entry: Entry) -> Atom {
        self.program.code[entry.origin.index()]
    }
}

struct Verifier<'a> {
    known: Verified<'a>,
    faults: Vec<Fault>,
}

/// The error ends the pass. It is `None` when its cause is already reported.
type Pass<T> = Result<T, Option<Fault>>;

impl Verifier<'_> {
    fn code(&mut self) -> Pass<()> {
        let length = self.known.program.code.len();
        let mut stack = Stack::default();
        self.known.before[0] = Some(stack);
        for index in 0..length {
            let (address, next) = (index.into(), (index + 1).into());
            stack = self.item(address, self.known.before(address))?;
            self.known.after.push(stack);
            // Code that only a later jump reaches, or none, is checked as if `Jump` fell into it.
            let falls_through = self.known.program.code[index] != Atom::Word(Word::Jump);
            if falls_through || self.known.before[index + 1].is_none() {
                self.flow(address, next, stack)?;
            }
            stack = self.known.before(next);
        }
        let Some(lowest) = self
            .known
            .stacks
            .entries(stack)
            .last()
            .filter(|_| self.faults.is_empty())
        else {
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

    fn item(&mut self, address: Address, stack: Stack) -> Pass<Stack> {
        let program = &self.known.program;
        let kind = match program.code[address.index()] {
            Atom::Variable(variable) => program.variables[variable.index()],
            Atom::Constant(constant) => program.constants[constant.index()].kind(),
            Atom::Label(_) => Type::Label,
            Atom::Word(word) => return self.word(word, address, stack),
            Atom::BadOperand => Type::Unknown,
            Atom::BadWord => return Err(None),
        };
        if self.known.stacks.height(stack) >= limits::OPERAND_STACK {
            let message = format!(
                "the operand stack is over its limit of {} values",
                limits::OPERAND_STACK
            );
            return Err(self.fatal(address, Diagnostic::new("limit", message)));
        }
        Ok(self.known.stacks.push(stack, kind, address))
    }

    fn word(&mut self, word: Word, address: Address, stack: Stack) -> Pass<Stack> {
        let roles = word.operands();
        let mut operands: Vec<Entry> = self.known.stacks.entries(stack).take(roles.len()).collect();
        if operands.len() < roles.len() {
            let (needed, held) = (counted(roles.len(), "operand"), operands.len());
            let message =
                format!("stack underflow: `{word}` takes {needed}, but the stack holds {held}");
            return Err(self.fatal(address, Diagnostic::new("stack-underflow", message)));
        }
        let below = operands.last().map_or(stack, |deepest| deepest.below);
        operands.reverse();
        let taken = operands
            .iter()
            .zip(roles)
            .try_for_each(|(&entry, &role)| self.take(entry, role, word));
        let result = taken
            .and_then(|()| self.result(word, &operands))
            .unwrap_or_else(|diagnostic| {
                self.faults
                    .push(self.known.program.fault(address, diagnostic));
                Type::Unknown
            });
        if word.is_jump() {
            let Some(Atom::Label(target)) = operands.last().map(|&label| self.known.atom(label))
            else {
                return Err(None);
            };
            self.known.jumps.push((address, target));
            self.flow(address, target, below)?;
        }
        Ok(if word.has_result() {
            self.known.stacks.push(below, result, address)
        } else {
            below
        })
    }

    /// Records what `word` takes an entry as, if the entry can be that.
    fn take(&mut self, entry: Entry, role: Role, word: Word) -> Result<(), Diagnostic> {
        let atom = self.known.atom(entry);
        let (fits, wanted) = match role {
            Role::Value => (entry.kind != Type::Label, "a value"),
            Role::Place => (
                matches!(atom, Atom::Variable(_)) && !entry.is_joined,
                "a variable to store into",
            ),
            Role::Label => (entry.kind == Type::Label, "a label on top of the stack"),
        };
        let earlier_role = self.known.roles[entry.origin.index()].replace(role);
        if atom == Atom::BadOperand || fits && earlier_role.is_none_or(|earlier| earlier == role) {
            return Ok(());
        }
        let origin = quoted(&self.known.program.item(entry.origin).word);
        let found = match atom {
            _ if entry.is_joined || fits => "an operand that depends on the way taken".to_owned(),
            Atom::Variable(_) => format!("the variable {origin}"),
            Atom::Constant(_) => format!("the constant {origin}"),
            Atom::Label(_) => format!("the label {origin}"),
            _ => format!("the result of {origin}"),
        };
        Err(Diagnostic::new(
            "bad-operand",
            format!("`{word}` needs {wanted}, found {found}"),
        ))
    }

    fn result(&self, word: Word, operands: &[Entry]) -> Result<Type, Diagnostic> {
        if let (Word::Store, [place, value]) = (word, operands)
            && !place.kind.accepts(value.kind)
        {
            let name = quoted(&self.known.program.item(place.origin).word);
            let message = format!(
                "cannot store a value of type {} in the {} variable {name}",
                value.kind, place.kind
            );
            return Err(Diagnostic::new("type-mismatch", message));
        }
        let kinds: Vec<Type> = operands.iter().map(|entry| entry.kind).collect();
        Type::of(word, &kinds).map_err(|message| Diagnostic::new("type-mismatch", message))
    }

    /// Carries `stack` from the item at `from` to the address `to`.
    fn flow(&mut self, from: Address, to: Address, stack: Stack) -> Pass<()> {
        let known = *self.known.before[to.index()].get_or_insert(stack);
        if known == stack {
            return Ok(());
        }
        let mismatch = |verifier: &Self, how: String| {
            let message = format!("address {} is reached with {how}", to.0);
            verifier.fatal(from, Diagnostic::new("stack-mismatch", message))
        };
        let (height, other_height) = (
            self.known.stacks.height(stack),
            self.known.stacks.height(known),
        );
        if height != other_height {
            let here = counted(height, "value");
            return Err(mismatch(
                self,
                format!("{here} on the stack from here, and with {other_height} by another way"),
            ));
        }
        let differences = self.known.stacks.differences(known, stack);
        let mut joined = differences.last().map_or(known, |(lowest, _)| lowest.below);
        for &(old, new) in differences.iter().rev() {
            let kind = old.kind.join(new.kind);
            let are_values = [old, new].into_iter().all(|entry| {
                entry.kind != Type::Label
                    && self.known.roles[entry.origin.index()].replace(Role::Value)
                        != Some(Role::Place)
            });
            if !are_values || to <= from && kind != old.kind {
                let how = format!(
                    "{} on the stack from here, and with {} by another way",
                    new.kind, old.kind
                );
                return Err(mismatch(self, how));
            }
            joined = self.known.stacks.add(Entry {
                kind,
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
