//! Runs each routine's code once, from top to bottom, on types instead of values.
//!
//! Where ways meet, their stacks are joined. A backward jump must bring the stack that its
//! target already has, so one pass is enough.

use std::collections::HashSet;

use super::effects::Pushed;
use super::library::Gives;
use super::stacks::Stacks;
use super::{
    Address, Atom, Builtin, Entry, Fault, Program, Role, RoutineId, Stack, Type, TypeId,
    VariableId, Word,
};
use crate::files::RpnFile;
use crate::files::rpn::Mode;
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
    uses: Vec<Option<Use>>,
    /// Each jump word with its target, in address order.
    pub jumps: Vec<(Address, Address)>,
}

/// What becomes of the entry that an item pushes.
#[derive(Clone, Copy)]
pub(crate) struct Use {
    pub role: Role,
    /// The last item that takes it.
    pub by: Address,
}

/// Checks names, labels, types and stack depths. The faults are in address order.
pub(crate) fn verify(file: &RpnFile) -> Result<Verified<'_>, Vec<Fault>> {
    match survey(file, HashSet::new()) {
        (Some(known), faults) if faults.is_empty() => Ok(known),
        (_, faults) => Err(faults),
    }
}

/// As [`verify`], but keeps what was learned of faulty code too, which must not be run. Each of
/// the `untyped` variables takes the type of what is first stored in it.
pub(crate) fn survey(
    file: &RpnFile,
    untyped: HashSet<VariableId>,
) -> (Option<Verified<'_>>, Vec<Fault>) {
    let mut faults = Vec::new();
    let length = file.code.len();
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
    let known = Verified {
        program,
        stacks: Stacks::default(),
        before: vec![None; length + 1],
        after: vec![Stack::default(); length],
        uses: vec![None; length],
        jumps: Vec::new(),
    };
    let mut verifier = Verifier {
        known,
        faults,
        untyped,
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

impl Verified<'_> {
    pub fn before(&self, address: Address) -> Stack {
        self.before[address.index()].unwrap_or_default()
    }

    pub fn after(&self, address: Address) -> Stack {
        self.after[address.index()]
    }

    /// How the entry pushed at `address` is taken. One that only dead code leaves has no use.
    pub fn use_of(&self, address: Address) -> Use {
        self.uses[address.index()].unwrap_or(Use {
            role: Role::Value,
            by: address,
        })
    }

    /// The `count` entries that the item at `address` takes, deepest first.
    pub fn operands(&self, address: Address, count: usize) -> Vec<Entry> {
        let mut operands: Vec<Entry> = self
            .stacks
            .entries(self.before(address))
            .take(count)
            .collect();
        operands.reverse();
        operands
    }
}

struct Verifier<'a> {
    known: Verified<'a>,
    faults: Vec<Fault>,
    /// The variables that wait for their first store.
    untyped: HashSet<VariableId>,
}

/// The error ends the pass. It is `None` when its cause is already reported.
type Pass<T> = Result<T, Option<Fault>>;

/// The operands of a word, deepest first, and the stack below them.
struct Taken {
    operands: Vec<Entry>,
    below: Stack,
    /// An operand that cannot play its role has been reported.
    is_faulty: bool,
}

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
        let pushed = match program.code[address.index()] {
            Atom::Variable(variable) => program.place_of(program.variable(variable).of),
            Atom::Constant(constant) => {
                let (literal, declared) = &program.constants[constant.index()];
                Pushed {
                    kind: literal.kind(),
                    declared: *declared,
                    is_place: false,
                }
            }
            Atom::Label(_) => Type::Label.into(),
            Atom::Type(_) | Atom::Field | Atom::Routine(_) => Type::Name.into(),
            Atom::Word(Word::Call) => return self.call(address, stack),
            Atom::Word(Word::Return) => return self.expect_empty(stack).map(|()| stack),
            Atom::Word(word) => return self.word(word, address, stack),
            Atom::Builtin(word) => return self.builtin(word, address, stack),
            Atom::BadOperand => Pushed {
                is_place: true,
                ..Type::Unknown.into()
            },
            Atom::BadWord => return Err(None),
        };
        self.push(stack, pushed, address)
    }

    fn word(&mut self, word: Word, address: Address, stack: Stack) -> Pass<Stack> {
        let is_name_on_top = self
            .known
            .stacks
            .top(stack)
            .is_some_and(|top| top.kind == Type::Name);
        let roles = if word == Word::AddressOf && is_name_on_top {
            &[Role::Name]
        } else {
            word.operands()
        };
        let taken = self.take(roles, address, stack)?;
        if matches!(word, Word::Store | Word::Read) && !self.untyped.is_empty() {
            self.infer(&taken.operands);
        }
        let result = self.known.program.apply(word, &taken.operands);
        let result = self.reported(result, &taken, address);
        if word.is_jump() {
            let Some(Atom::Label(target)) = taken
                .operands
                .last()
                .map(|label| self.known.program.atom(label))
            else {
                return Err(None);
            };
            self.known.jumps.push((address, target));
            self.flow(address, target, taken.below)?;
        }
        if word == Word::Duplicate {
            let with_first = self.push(taken.below, result, address)?;
            self.push(with_first, result, address)
        } else if word.has_result() {
            self.push(taken.below, result, address)
        } else {
            Ok(taken.below)
        }
    }

    /// Types the target of `=` or `read`, if it has no type yet. What `read` gives may be anything.
    fn infer(&mut self, operands: &[Entry]) {
        let program = &mut self.known.program;
        if let Atom::Variable(variable) = program.atom(&operands[0])
            && self.untyped.remove(&variable)
            && let Some(of) = operands.get(1).and_then(|value| TypeId::of(value.kind))
        {
            program.variables[variable.index()].of = of;
        }
    }

    fn builtin(&mut self, word: Builtin, address: Address, stack: Stack) -> Pass<Stack> {
        let (parameters, gives) = word.effect();
        let roles: Vec<Role> = parameters
            .iter()
            .map(|parameter| parameter.role())
            .collect();
        let taken = self.take(&roles, address, stack)?;
        let result = self.known.program.apply_builtin(word, &taken.operands);
        let result = self.reported(result, &taken, address);
        if gives == Gives::Nothing {
            Ok(taken.below)
        } else {
            self.push(taken.below, result, address)
        }
    }

    fn call(&mut self, address: Address, stack: Stack) -> Pass<Stack> {
        let (program, callee) = (&self.known.program, self.known.stacks.top(stack));
        let Some((callee, signature)) =
            callee.and_then(|callee| Some((callee, program.signature(&callee)?)))
        else {
            let diagnostic =
                Diagnostic::new("bad-operand", "`call` needs a routine on top of the stack");
            return Err(self
                .fatal(address, diagnostic)
                .filter(|_| callee.is_none_or(|callee| callee.kind != Type::Unknown)));
        };
        // An open array is a reference already.
        let is_place = |&(of, mode): &(_, Mode)| mode.is_reference() && !program.types.is_open(of);
        let roles = signature.parameters.iter().map(|parameter| {
            if is_place(parameter) {
                Role::Reference
            } else {
                Role::Value
            }
        });
        let roles: Vec<Role> = roles
            .chain([if callee.kind == Type::Name {
                Role::Name
            } else {
                Role::Value
            }])
            .collect();
        let result = signature.result.map(|id| program.value_of(id));
        let taken = self.take(&roles, address, stack)?;
        let program = &self.known.program;
        let checked = program.signature(&callee).map_or(Ok(()), |signature| {
            program.check_arguments(signature, &taken.operands)
        });
        self.reported(checked.map(|()| Type::Unknown.into()), &taken, address);
        result.map_or(Ok(taken.below), |result| {
            self.push(taken.below, result, address)
        })
    }

    fn push(
        &mut self,
        stack: Stack,
        Pushed {
            kind,
            declared,
            is_place,
        }: Pushed,
        origin: Address,
    ) -> Pass<Stack> {
        let depth = self.known.stacks.height(stack);
        if depth >= limits::OPERAND_STACK {
            let message = format!(
                "the operand stack is over its limit of {} values",
                limits::OPERAND_STACK
            );
            return Err(self.fatal(origin, Diagnostic::new("limit", message)));
        }
        let entry = Entry {
            kind,
            declared,
            is_place,
            origin,
            depth: depth as u32,
            is_joined: false,
            below: stack,
        };
        Ok(self.known.stacks.add(entry))
    }

    fn take(&mut self, roles: &[Role], address: Address, stack: Stack) -> Pass<Taken> {
        let operands = self.known.operands(address, roles.len());
        if operands.len() < roles.len() {
            let word = &self.known.program.item(address).word;
            let (needed, held) = (counted(roles.len(), "operand"), operands.len());
            let message =
                format!("stack underflow: `{word}` takes {needed}, but the stack holds {held}");
            return Err(self.fatal(address, Diagnostic::new("stack-underflow", message)));
        }
        let fault = operands
            .iter()
            .zip(roles)
            .try_for_each(|(entry, &role)| self.take_as(entry, role, address))
            .err();
        let is_faulty = fault.is_some();
        self.faults
            .extend(fault.and_then(|diagnostic| self.fatal(address, diagnostic)));
        let below = operands.first().map_or(stack, |deepest| deepest.below);
        Ok(Taken {
            operands,
            below,
            is_faulty,
        })
    }

    /// Records what the item `by` takes an entry as, if the entry can be that.
    fn take_as(&mut self, entry: &Entry, role: Role, by: Address) -> Result<(), Diagnostic> {
        let program = &self.known.program;
        let is_value = !matches!(entry.kind, Type::Label | Type::Name);
        // Only a string that lies in a place is indexed where it lies.
        let role = if role == Role::Container && !(entry.kind == Type::Text && entry.is_place) {
            Role::Value
        } else {
            role
        };
        let (fits, wanted) = match role {
            Role::Value | Role::Container => (is_value, "a value"),
            Role::Place => (entry.is_place, "a variable to store into"),
            Role::Reference => (entry.is_place, "a variable to refer to"),
            Role::Label => (entry.kind == Type::Label, "a label on top of the stack"),
            Role::Name => (entry.kind == Type::Name, "a type, a field or a routine"),
        };
        let earlier = self.known.uses[entry.origin.index()].replace(Use { role, by });
        let atom = program.atom(entry);
        if atom == Atom::BadOperand || fits && earlier.is_none_or(|earlier| earlier.role == role) {
            return Ok(());
        }
        let origin = program.item(entry.origin);
        let found = match atom {
            _ if entry.is_joined || fits => "an operand that depends on the way taken".to_owned(),
            Atom::Word(_) | Atom::Builtin(_) => format!("the result of {}", quoted(&origin.word)),
            _ => format!("the {} {}", origin.kind, quoted(&origin.word)),
        };
        Err(Diagnostic::new(
            "bad-operand",
            format!("`{}` needs {wanted}, found {found}", program.item(by).word),
        ))
    }

    /// The result of a word, or after its fault one that fits everywhere.
    fn reported(
        &mut self,
        result: Result<Pushed, String>,
        taken: &Taken,
        address: Address,
    ) -> Pushed {
        match result {
            Ok(pushed) if !taken.is_faulty => return pushed,
            Err(message) if !taken.is_faulty => self
                .faults
                .extend(self.fatal(address, Diagnostic::new("type-mismatch", message))),
            _ => {}
        }
        Pushed {
            is_place: true,
            ..Type::Unknown.into()
        }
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
