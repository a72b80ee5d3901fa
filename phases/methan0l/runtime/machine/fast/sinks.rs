//! The ways to pass a value on.

use super::operands::{Element, Field, Find, Variable};
use super::sources::{generic, on_reals, specialised, testing};
use super::{FINISHED, Fast, strings};
use crate::runtime::machine::lower::{Part, Sink, Transfer};
use crate::runtime::machine::scope::Binding;
use crate::runtime::operators::on_ints;
use crate::runtime::{Machine, Symbol, Value};
use crate::words::Binary;

/// `next` is where to go on, unless the sink jumps.
pub fn transfer(transfer: Transfer, next: usize) -> Fast {
    let (source, dropped) = (transfer.source, transfer.dropped.into());
    let then = Then { dropped, next };
    match transfer.sink {
        Sink::Push => specialised(source, Push(then)),
        Sink::Drop => generic(source, then),
        Sink::Store(name) => specialised(source, Store(name, then)),
        Sink::Update(name, operator) => specialised(source, Update(Variable(name), operator, then)),
        Sink::StorePart(Part::Element(list, index)) => {
            generic(source, Replace(Element(list, index), then))
        }
        Sink::StorePart(Part::Field(object, name)) => {
            generic(source, Replace(Field::new(object, name), then))
        }
        Sink::UpdatePart(Part::Element(list, index), operator) => {
            generic(source, Update(Element(list, index), operator, then))
        }
        Sink::UpdatePart(Part::Field(object, name), operator) => {
            generic(source, Update(Field::new(object, name), operator, then))
        }
        Sink::JumpIfFalse(target) => testing(source, JumpIfFalse(target as usize, then)),
        Sink::ShortCircuit(decisive, target) => {
            testing(source, ShortCircuit(decisive, target as usize, Push(then)))
        }
        Sink::Return => generic(source, Return),
    }
}

pub(super) trait Pass: 'static {
    /// As a [`Fast`] closure does.
    fn pass(&self, value: Value, machine: &mut Machine, outer_calls: usize) -> Option<usize>;
}

/// Drops the operands that were on the stack, and goes on.
struct Then {
    dropped: usize,
    next: usize,
}

struct Push(Then);
struct Store(Symbol, Then);
struct Replace<Place>(Place, Then);
struct Update<Place>(Place, Binary, Then);
struct JumpIfFalse(usize, Then);
struct ShortCircuit(bool, usize, Push);
struct Return;

impl Then {
    #[inline(always)]
    fn go_on(&self, machine: &mut Machine) -> Option<usize> {
        machine.stack.truncate(machine.stack.len() - self.dropped);
        Some(self.next)
    }
}

impl Pass for Then {
    #[inline(always)]
    fn pass(&self, _: Value, machine: &mut Machine, _: usize) -> Option<usize> {
        self.go_on(machine)
    }
}

impl Pass for Push {
    #[inline(always)]
    fn pass(&self, value: Value, machine: &mut Machine, _: usize) -> Option<usize> {
        // Only the general way makes the stack grow, so that no call is compiled in here.
        let stack = &mut machine.stack;
        let height = stack.len() - self.0.dropped;
        if height == stack.capacity() {
            return None;
        }
        stack.truncate(height);
        stack.push(value);
        Some(self.0.next)
    }
}

impl Pass for Store {
    #[inline(always)]
    fn pass(&self, value: Value, machine: &mut Machine, _: usize) -> Option<usize> {
        match machine.scope.writable(self.0) {
            Some(variable) => *variable = value,
            None => *machine.new_variable(self.0)? = value,
        }
        self.1.go_on(machine)
    }
}

impl<Place: Find> Pass for Replace<Place> {
    #[inline(always)]
    fn pass(&self, value: Value, machine: &mut Machine, _: usize) -> Option<usize> {
        *self.0.find(machine)? = value;
        self.1.go_on(machine)
    }
}

impl<Place: Find> Pass for Update<Place> {
    #[inline(always)]
    fn pass(&self, value: Value, machine: &mut Machine, _: usize) -> Option<usize> {
        match (self.0.find(machine)?, value) {
            (Value::Int(held), Value::Int(int)) => *held = on_ints(self.1, *held, int)?,
            (&mut Value::Object(string), _) if matches!(self.1, Binary::Add) => {
                strings::append(machine, Value::Object(string), value)?
            }
            (held, _) => *held = Value::Float(on_reals(self.1, held, &value)?),
        }
        self.2.go_on(machine)
    }
}

impl Pass for JumpIfFalse {
    #[inline(always)]
    fn pass(&self, value: Value, machine: &mut Machine, _: usize) -> Option<usize> {
        let Value::Boolean(holds) = value else {
            return None;
        };
        if holds {
            return self.1.go_on(machine);
        }
        // As a branch this is predicted; as a conditional move it would hold up all that follows.
        std::hint::cold_path();
        self.1.go_on(machine).map(|_| self.0)
    }
}

impl Pass for ShortCircuit {
    #[inline(always)]
    fn pass(&self, value: Value, machine: &mut Machine, outer_calls: usize) -> Option<usize> {
        let Value::Boolean(truth) = value else {
            return None;
        };
        let next = self.2.pass(value, machine, outer_calls)?;
        Some(if truth == self.0 { self.1 } else { next })
    }
}

impl Pass for Return {
    #[inline(always)]
    fn pass(&self, value: Value, machine: &mut Machine, outer_calls: usize) -> Option<usize> {
        let next = machine.finish(value);
        Some(if machine.calls.len() > outer_calls {
            next
        } else {
            FINISHED
        })
    }
}

impl Machine<'_> {
    #[inline(never)]
    fn new_variable(&mut self, name: Symbol) -> Option<&mut Value> {
        self.scope.is_free(name).then_some(())?;
        self.scope.bind(name, Binding::Plain, Value::Nil);
        self.scope.writable(name)
    }
}
