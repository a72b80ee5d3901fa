//! One item and the stack before it go in; the stack after it comes out.

use super::{Pass, Verifier};
use crate::files::rpn::Mode;
use crate::source::names::{counted, quoted};
use crate::source::{Diagnostic, limits};
use crate::words::effects::Pushed;
use crate::words::library::Gives;
use crate::words::verified::Use;
use crate::words::{Address, Atom, Builtin, Entry, Role, Stack, Type, TypeId, Word};

/// The operands of a word, deepest first, and the stack below them.
struct Taken {
    operands: Vec<Entry>,
    below: Stack,
    /// An operand that cannot play its role has been reported.
    is_faulty: bool,
}

impl Verifier<'_> {
    pub(super) fn item(&mut self, address: Address, stack: Stack) -> Pass<Stack> {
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
}
