//! Closures for the usual case of an instruction: numbers, the variables of the running function,
//! short Strings, elements, entries, fields, and calls of script code.
//!
//! A closure is put together from generic parts, an [operand](operands) or two, a
//! [source](sources) and a [sink](sinks). Each combination is compiled apart, so that no choice
//! among them is left for the run.
//!
//! Nothing here collects or fails. A closure checks all that it assumes before it makes a change
//! that a program could see, and gives `None` to leave its first item to the general way.

mod natives;
mod operands;
mod sinks;
mod sources;
mod strings;

use super::code::{Module, scalar};
use super::lower::Instruction;
use super::scope::FrameKind;
use crate::runtime::{CodeId, Machine, Symbol, Value};
use crate::words::{Action, Place};

pub(super) use natives::CallSite;
use operands::{Cache, Read, plain, remembered};
pub(super) use sinks::transfer;

/// Takes the `outer_calls` of [`Machine::run_fast`], and gives the address to go on at.
pub(super) type Fast = Box<dyn Fn(&mut Machine, usize) -> Option<usize>>;

/// Stands for an address once only `outer_calls` are left.
pub(super) const FINISHED: usize = usize::MAX;

/// For an action that stands alone. `next` is where to go on, unless it jumps.
pub(super) fn control(module: &Module, action: &Action, next: usize) -> Fast {
    match *action {
        Action::Jump(target) => {
            let target = module.address(target);
            Box::new(move |_, _| Some(target))
        }
        Action::Push(constant)
            if let Err(bytes) = scalar(&module.program.constants[constant.index()]) =>
        {
            strings::literal(bytes, next)
        }
        Action::Function(routine, strength) => {
            let function = Value::Function(module.code(routine, strength));
            Box::new(move |machine, _| {
                machine.stack.push(function);
                Some(next)
            })
        }
        Action::Enter => Box::new(move |machine, _| {
            machine.scope.open(FrameKind::Block);
            Some(next)
        }),
        Action::Leave => Box::new(move |machine, _| {
            machine.scope.close_to(machine.scope.top() - 1);
            Some(next)
        }),
        Action::Next { name, end } => {
            let (name, end) = (module.symbol(name), module.address(end));
            Box::new(move |machine, _| {
                Some(if machine.next_directly(name)? {
                    next
                } else {
                    end
                })
            })
        }
        Action::Read(Place::Call { name, arguments }) => {
            let name = module.symbol(name);
            Box::new(move |machine, _| match *machine.scope.highest(name)? {
                Value::Function(code) => machine.enter(code, arguments as usize, next),
                _ => None,
            })
        }
        Action::Read(Place::Method { name, arguments }) => {
            let (name, count) = (module.symbol(name), arguments as usize + 1);
            let cache = Cache::default();
            Box::new(move |machine, _| {
                let object = &machine.stack[machine.stack.len() - count];
                let code = machine.cached_method(object, name, &cache)?;
                machine.enter(code, count, next)
            })
        }
        _ => Box::new(|_, _| None),
    }
}

impl Machine<'_> {
    /// Runs from `address`, and gives that of the first instruction that it cannot do, or
    /// [`FINISHED`].
    pub(super) fn run_fast(&mut self, mut address: usize, outer_calls: usize) -> usize {
        let instructions = std::mem::take(&mut self.code.instructions);
        let mut fuel = self.meter.fuel;
        while let Some(instruction) = instructions.get(address) {
            let Some(left) = fuel.checked_sub(instruction.steps.into()) else {
                break;
            };
            (address, fuel) = match (instruction.fast)(self, outer_calls) {
                Some(next) => (next, left),
                None if self.push_leading(instruction).is_some() => {
                    let next = instruction.first as usize + 1;
                    (next, fuel - (next - address) as u64)
                }
                None => break,
            };
        }
        (self.code.instructions, self.meter.fuel) = (instructions, fuel);
        address
    }

    /// Does the first item of a form that has failed, if that only pushes an operand.
    #[cold]
    fn push_leading(&mut self, instruction: &Instruction) -> Option<()> {
        let value = plain(instruction.leading.as_ref()?.read(self)?)?;
        self.stack.push(value);
        Some(())
    }

    #[inline(always)]
    fn cached_method(&self, object: &Value, name: Symbol, cache: &Cache<CodeId>) -> Option<CodeId> {
        let &Value::Object(object) = object else {
            return None;
        };
        let class = self.heap[object].class;
        if class.is_built_in() {
            return None;
        }

        // The classes of anonymous objects have only native methods.
        let find = || match self.classes.method(class, name)?.function {
            Value::Function(code) => Some(code),
            _ => None,
        };
        remembered(cache, class, find)
    }

    /// Calls a function on the top `count` values, if it needs no default.
    #[inline(always)]
    fn enter(&mut self, code: CodeId, count: usize, next: usize) -> Option<usize> {
        if count < self.code[code].parameters.len() {
            return None;
        }
        let base = self.stack.len() - count;
        self.address = next - 1;
        let entry = self.begin(code, base).ok()?;
        self.open_function(code, base);
        Some(entry)
    }
}
