//! A [`Form`] goes in, and a closure for its usual case comes out: numbers, near variables,
//! elements, entries, fields, and calls of script code.
//!
//! A closure is put together from generic parts, an [operand](operands) or two, a
//! [source](sources) and a [sink](sinks). Each combination is compiled apart, so that no choice
//! among them is left for the run.
//!
//! Nothing here allocates an object or fails. A closure checks all that it assumes before it
//! changes anything, and gives `None` to leave its first item to the general way.

mod natives;
mod operands;
mod sinks;
mod sources;

use super::Interpreter;
use super::lower::{Form, Instruction};
use super::scope::FrameKind;
use crate::runtime::symbols::Symbol;
use crate::runtime::value::{CodeId, Value};

pub(super) use natives::CallSite;
use operands::{Cache, Read, plain, remembered};

/// Takes the `outer_calls` of [`Interpreter::run_fast`], and gives the address to go on at.
pub(super) type Fast = Box<dyn Fn(&mut Interpreter, usize) -> Option<usize>>;

/// `next` is where to go on, unless the form jumps.
pub(super) fn compile(form: Form, next: usize) -> Fast {
    match form {
        Form::General => Box::new(|_, _| None),
        Form::Move {
            source,
            dropped,
            sink,
        } => sinks::compile(source, dropped.into(), sink, next),
        Form::Jump(target) => Box::new(move |_, _| Some(target as usize)),
        Form::Enter => Box::new(move |machine, _| {
            machine.scope.open(FrameKind::Block);
            Some(next)
        }),
        Form::Leave => Box::new(move |machine, _| {
            machine.scope.close_to(machine.scope.top() - 1);
            Some(next)
        }),
        Form::Next { name, end } => Box::new(move |machine, _| {
            let has_next = machine.next_directly(name)?;
            Some(if has_next { next } else { end as usize })
        }),
        Form::Call { name, arguments } => Box::new(move |machine, _| {
            let &Value::Function(code) = machine.scope.highest(name)? else {
                return None;
            };
            machine.enter(code, arguments as usize, next)
        }),
        Form::Method { name, arguments } => {
            let (count, cache) = (arguments as usize + 1, Cache::default());
            Box::new(move |machine, _| {
                let object = &machine.stack[machine.stack.len() - count];
                let code = machine.cached_method(object, name, &cache)?;
                machine.enter(code, count, next)
            })
        }
    }
}

impl Interpreter<'_> {
    /// Runs from `address`, and gives that of the first instruction that it cannot do.
    /// It does not end a call that would leave only `outer_calls`.
    pub(super) fn run_fast(&mut self, mut address: usize, outer_calls: usize) -> usize {
        let (instructions, mut fuel) =
            (std::mem::take(&mut self.code.instructions), self.meter.fuel);
        loop {
            let instruction = &instructions[address];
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
        remembered(cache, class, || {
            match self.classes.method(class, name)?.function {
                Value::Function(code) => Some(code),
                _ => None,
            }
        })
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
