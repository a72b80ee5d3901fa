//! What each item does to the stack: it pops what its word's row lists, and pushes the result.

use super::{Lost, Verifier};
use crate::source::names::{counted, quoted};
use crate::source::{Diagnostic, limits};
use crate::words::verified::Use;
use crate::words::{
    Atom, Entry, Fault, Literal, Mismatch, Program, Role, Row, Stack, Type, TypeId, Word,
};

/// The operands of a word, deepest first, and the stack below them.
struct Taken {
    operands: Vec<Entry>,
    below: Stack,
    /// An operand that cannot play its role has been reported.
    is_faulty: bool,
}

impl Verifier<'_> {
    /// The stack after this item.
    pub(super) fn item(&mut self, stack: Stack) -> Result<Stack, Lost> {
        let program = &self.known.program;
        let pushed = match program.code[self.here.index()] {
            Atom::Variable(variable) => program.place_of(program.variable(variable).of),
            Atom::Constant(constant) => {
                let (ref literal, declared) = program.constants[constant.index()];
                let is_untyped = declared.is_none() || declared == TypeId::of(Type::Pointer);
                match literal {
                    Literal::Nil if is_untyped => Entry::new(Type::Nil, None),
                    _ => Entry::new(literal.kind(), declared),
                }
            }
            Atom::Label(_) => Entry::new(Type::Label, None),
            Atom::Type(_) | Atom::Field | Atom::Routine(_) => Entry::new(Type::Name, None),
            Atom::Word(Word::Call) => return self.call(stack),
            Atom::Word(Word::Return) => return self.expect_empty(stack).map(|()| stack),
            Atom::Word(word) if word.takes_several() => return self.several(word, stack),
            Atom::Word(word) => return self.word(word, stack),
            Atom::Builtin(word) => {
                let taken = self.take(word.name(), roles(word.row()), stack)?;
                let result = self.result(&taken, |it| it.apply_builtin(word, &taken.operands));
                return self.push(taken.below, result, word.row().results());
            }
            Atom::BadOperand => Entry::of_fault(),
            Atom::BadWord => return Err(Lost),
        };
        self.push(stack, pushed, 1)
    }

    fn word(&mut self, word: Word, stack: Stack) -> Result<Stack, Lost> {
        let top = self.known.stacks.top(stack);
        let taken = if word == Word::AddressOf && top.is_some_and(|top| top.kind == Type::Name) {
            self.take(word.name(), [Role::Name].into_iter(), stack)?
        } else {
            self.take(word.name(), roles(word.row()), stack)?
        };
        let within = self.routine;
        let result = self.result(&taken, |program| {
            program.allows_within(within, word, &taken.operands)?;
            program.apply(word, &taken.operands)
        });
        if word == Word::Peek {
            return self.push(stack, result, 1);
        }
        if word.is_jump() {
            let Some(Atom::Label(target)) = top.map(|top| self.known.program.atom(&top)) else {
                return Err(Lost);
            };
            self.known.jumps.push((self.here, target));
            match word {
                Word::Leave if target > self.here => {
                    self.leaving.entry(target).or_default().push(self.here)
                }
                Word::Leave => self.leave(target, taken.below)?,
                Word::Unwind => {}
                _ => self.flow(target, taken.below)?,
            }
        }
        self.push(taken.below, result, word.row().results())
    }

    fn call(&mut self, stack: Stack) -> Result<Stack, Lost> {
        let (program, callee) = (&self.known.program, self.known.stacks.top(stack));
        let Some((callee, signature)) = callee.zip(callee.and_then(|it| program.signature(&it)))
        else {
            return Err(self.lacks_on_top(Word::Call, "a routine", callee));
        };
        let mut roles = Vec::from_iter(signature.parameters.iter().map(|&(of, mode)| {
            // An open array is a reference already.
            match mode.is_reference() && !program.types.is_open(of) {
                true => Role::Reference,
                false => Role::Value,
            }
        }));
        roles.push(match callee.kind {
            Type::Name => Role::Name,
            _ => Role::Value,
        });
        let result = signature.result.map(|id| program.value_of(id));
        let taken = self.take("call", roles.into_iter(), stack)?;
        self.result(&taken, |it| it.check_arguments(&callee, &taken.operands));
        result.map_or(Ok(taken.below), |result| self.push(taken.below, result, 1))
    }

    /// A word whose topmost operand tells how many more it takes.
    fn several(&mut self, word: Word, stack: Stack) -> Result<Stack, Lost> {
        let (program, top) = (&self.known.program, self.known.stacks.top(stack));
        let (count, role, wanted) = match word {
            Word::Closure => {
                let count = top.and_then(|top| match program.atom(&top) {
                    Atom::Routine(id) => Some(program.routine(id).captured.len()),
                    _ => None,
                });
                (count, Role::Reference, "a routine")
            }
            Word::Record => {
                let count = top.and_then(|top| program.fields_of(&top)).map(<[_]>::len);
                (count, Role::Value, "the type of a pointer to a record")
            }
            // The function or the tag is not counted.
            _ => {
                let count = top.and_then(|top| program.literal(&top)?.as_count());
                (
                    count.map(|count| count + 1),
                    Role::Value,
                    "a constant count",
                )
            }
        };
        let Some((top, count)) = top.zip(count) else {
            return Err(self.lacks_on_top(word, wanted, top));
        };
        let roles = (0..count + 1).map(|rank| if rank < count { role } else { Role::Name });
        let (taken, within) = (self.take(word.name(), roles, stack)?, self.routine);
        let operands = &taken.operands[..count];
        let result = self.result(&taken, |program| {
            program.allows_within(within, word, operands)?;
            match program.atom(&top) {
                Atom::Routine(id) => program.close(id, operands),
                Atom::Type(_) => program.record(&top, operands),
                _ => program.gather(word, operands),
            }
        });
        self.push(taken.below, result, 1)
    }

    fn lacks_on_top(&mut self, word: Word, wanted: &str, top: Option<Entry>) -> Lost {
        if top.is_none_or(|top| top.kind != Type::Unknown) {
            let wanted = format!("{wanted} on top of the stack");
            self.report_mismatch("bad-operand", Mismatch::Needs(word.name(), wanted, None));
        }
        Lost
    }

    fn push(&mut self, mut stack: Stack, mut entry: Entry, copies: usize) -> Result<Stack, Lost> {
        for _ in 0..copies {
            let (depth, most) = (self.known.stacks.height(stack), limits::OPERAND_STACK);
            if depth >= most {
                let message = format!("the operand stack is over its limit of {most} values");
                return Err(self.report(Diagnostic::new("limit", message)));
            }
            (entry.origin, entry.depth) = (self.here, depth as u32);
            stack = self.known.stacks.push(stack, entry);
        }
        Ok(stack)
    }

    fn take(
        &mut self,
        word: &'static str,
        roles: impl ExactSizeIterator<Item = Role>,
        stack: Stack,
    ) -> Result<Taken, Lost> {
        let operands = self.known.operands(self.here, roles.len());
        if operands.len() < roles.len() {
            let (needed, held) = (counted(roles.len(), "operand"), operands.len());
            let message =
                format!("stack underflow: `{word}` takes {needed}, but the stack holds {held}");
            return Err(self.report(Diagnostic::new("stack-underflow", message)));
        }
        let mut pairs = operands.iter().zip(roles);
        let fault = pairs.find_map(|(entry, role)| self.take_as(word, entry, role).err());
        let is_faulty = fault.is_some();
        if let Some(mismatch) = fault {
            self.report_mismatch("bad-operand", mismatch);
        }
        Ok(Taken {
            below: self.known.stacks.popped(stack, operands.len()),
            operands,
            is_faulty,
        })
    }

    /// Records what this item takes an entry as, if the entry can be that.
    fn take_as(&mut self, word: &'static str, entry: &Entry, role: Role) -> Result<(), Mismatch> {
        let (program, by) = (&self.known.program, self.here);
        let role = match role {
            // Only a string that lies in a place is indexed where it lies.
            Role::Container if !(entry.kind == Type::Text && entry.is_place) => Role::Value,
            _ => role,
        };
        let (fits, wanted) = match role {
            Role::Value | Role::Container => (entry.is_value(), "a value"),
            Role::Place => (entry.is_place, "a variable to store into"),
            Role::Reference => (entry.is_place, "a variable to refer to"),
            Role::Label => (entry.kind == Type::Label, "a label on top of the stack"),
            Role::Name => {
                let takes_several =
                    matches!(program.code[by.index()], Atom::Word(it) if it.takes_several());
                // Such a word has looked at its count already.
                (
                    entry.kind == Type::Name || takes_several,
                    "a type, a field or a routine",
                )
            }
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
        Err(Mismatch::needs(word, wanted, [&*found]))
    }

    /// The result of a word, or after its fault one that fits everywhere.
    fn result(
        &mut self,
        taken: &Taken,
        apply: impl FnOnce(&Program) -> Result<Entry, Mismatch>,
    ) -> Entry {
        match (!taken.is_faulty).then(|| apply(&self.known.program)) {
            Some(Ok(entry)) => return entry,
            Some(Err(mismatch)) => self.report_mismatch("type-mismatch", mismatch),
            None => {}
        }
        Entry::of_fault()
    }

    fn report_mismatch(&mut self, code: &str, mismatch: Mismatch) {
        let diagnostic = Diagnostic::new(code, mismatch.clone());
        self.faults.push(Fault {
            mismatch: Some(mismatch),
            ..self.known.program.fault(self.here, diagnostic)
        });
    }
}

fn roles(row: &Row) -> impl ExactSizeIterator<Item = Role> {
    row.operands().iter().map(|parameter| parameter.role())
}
