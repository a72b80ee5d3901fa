//! The usual cases: numbers, near variables, Lists, fields, and calls of script code.
//!
//! Nothing here allocates an object or fails. An instruction checks all that it assumes before
//! it changes anything, and gives `None` to leave its first item to the general way.

use std::rc::Rc;

use super::Interpreter;
use super::lower::{Cache, Form, Operand, Part, Sink, Source};
use super::scope::{Binding, FrameKind};
use crate::exec::dynamic::class_table::ClassId;
use crate::exec::dynamic::object::Body;
use crate::exec::dynamic::operators::{on_floats, on_ints};
use crate::exec::dynamic::symbols::Symbol;
use crate::exec::dynamic::value::{CodeId, Value};
use crate::words::dynamic::{Binary, Unary};

impl Interpreter<'_> {
    /// Runs from `address`, and gives that of the first instruction that it cannot do.
    /// It does not end a call that would leave only `outer_calls`.
    pub(super) fn run_fast(&mut self, mut address: usize, outer_calls: usize) -> usize {
        let instructions = Rc::clone(&self.code.instructions);
        let (instructions, mut fuel) = (&instructions[..], self.meter.fuel);
        loop {
            let instruction = &instructions[address];
            let end = instruction.end as usize;
            let Some(left) = fuel.checked_sub((end - address) as u64) else {
                break;
            };
            let Some(next) = self.attempt(&instruction.form, end, outer_calls) else {
                break;
            };
            (address, fuel) = (next, left);
        }
        self.meter.fuel = fuel;
        address
    }

    #[inline(always)]
    fn attempt(&mut self, form: &Form, end: usize, outer_calls: usize) -> Option<usize> {
        match *form {
            Form::General => return None,
            Form::Move {
                ref source,
                dropped,
                ref sink,
            } => {
                let value = self.make(source)?;
                return self.pass(value, dropped.into(), sink, end, outer_calls);
            }
            Form::Jump(target) => return Some(target as usize),
            Form::Enter => self.scope.open(FrameKind::Block),
            Form::Leave => self.scope.close_to(self.scope.top() - 1),
            Form::Next { name, end: exit } => {
                return Some(if self.next_directly(name)? {
                    end
                } else {
                    exit as usize
                });
            }
            Form::Call { name, arguments } => {
                let Value::Function(code) = self.scope.highest(name)? else {
                    return None;
                };
                return self.enter(code, arguments as usize, end);
            }
            Form::Method {
                name,
                arguments,
                ref cache,
            } => {
                let count = arguments as usize + 1;
                let code = self.cached_method(self.stack[self.stack.len() - count], name, cache)?;
                return self.enter(code, count, end);
            }
        }
        Some(end)
    }

    #[inline(always)]
    fn make(&mut self, source: &Source) -> Option<Value> {
        match source {
            Source::Operand(operand) => self.operand(operand),
            Source::Binary(operator, left, right) => {
                on_scalars(*operator, self.operand(left)?, self.operand(right)?)
            }
            Source::Unary(operator, operand) => on_scalar(*operator, self.operand(operand)?),
            Source::Part(part) => self.part(part).copied(),
        }
    }

    #[inline(always)]
    fn pass(
        &mut self,
        value: Value,
        dropped: usize,
        sink: &Sink,
        end: usize,
        outer_calls: usize,
    ) -> Option<usize> {
        let height = self.stack.len() - dropped;
        let mut next = end;
        match sink {
            Sink::Push => {
                self.stack.truncate(height);
                self.stack.push(value);
                return Some(end);
            }
            Sink::Drop => {}
            Sink::Store(name) => match self.scope.near(*name) {
                Some(variable) => *variable = value,
                None => self
                    .scope
                    .is_free(*name)
                    .then(|| self.scope.bind(*name, Binding::Plain, value))?,
            },
            Sink::Update(name, operator) => {
                let variable = self.scope.near(*name)?;
                *variable = on_scalars(*operator, *variable, value)?;
            }
            Sink::StorePart(part) => *self.part(part)? = value,
            Sink::UpdatePart(part, operator) => {
                let part = self.part(part)?;
                *part = on_scalars(*operator, *part, value)?;
            }
            Sink::JumpIfFalse(target) => match value {
                Value::Boolean(true) => {}
                Value::Boolean(false) => next = *target as usize,
                _ => return None,
            },
            Sink::Return => {
                return (self.calls.len() > outer_calls + 1).then(|| self.finish(value));
            }
        }
        self.stack.truncate(height);
        Some(next)
    }

    #[inline(always)]
    fn operand(&mut self, operand: &Operand) -> Option<Value> {
        match *operand {
            Operand::Stack(depth) => Some(self.stack[self.stack.len() - usize::from(depth)]),
            Operand::Constant(value) => Some(value),
            Operand::Variable(name) => {
                let value = match self.scope.near(name) {
                    Some(value) => *value,
                    None => self.scope.further(name, &self.heap)?,
                };
                (!matches!(value, Value::Expression(_))).then_some(value)
            }
        }
    }

    #[inline(always)]
    fn part(&mut self, part: &Part) -> Option<&mut Value> {
        match part {
            Part::Element(list, index) => self.list_element(list, index),
            Part::Field(object, name, cache) => self.cached_field(object, *name, cache),
        }
    }

    #[inline(always)]
    fn list_element(&mut self, list: &Operand, index: &Operand) -> Option<&mut Value> {
        let (Value::Object(list), Value::Int(index)) = (self.operand(list)?, self.operand(index)?)
        else {
            return None;
        };
        let list = self.heap.unnoted_mut(list);
        match &mut list.body {
            Body::List(elements) if list.class == ClassId::LIST => {
                elements.get_mut(usize::try_from(index).ok()?)
            }
            _ => None,
        }
    }

    #[inline(always)]
    fn cached_field(
        &mut self,
        object: &Operand,
        name: Symbol,
        cache: &Cache<u32>,
    ) -> Option<&mut Value> {
        let Value::Object(object) = self.operand(object)? else {
            return None;
        };
        let object = self.heap.unnoted_mut(object);
        let slot = remembered(cache, object.class, || {
            Some(self.classes.slot(object.class, name)? as u32)
        })?;
        object.fields.get_mut(slot as usize)
    }

    #[inline(always)]
    fn cached_method(&self, object: Value, name: Symbol, cache: &Cache<CodeId>) -> Option<CodeId> {
        let Value::Object(object) = object else {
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
    fn enter(&mut self, code: CodeId, count: usize, end: usize) -> Option<usize> {
        if count < self.code[code].parameters.len() {
            return None;
        }
        let base = self.stack.len() - count;
        self.address = end - 1;
        let entry = self.begin(code, base).ok()?;
        self.open_function(code, base);
        Some(entry)
    }
}

#[inline(always)]
fn remembered<T: Copy>(
    cache: &Cache<T>,
    class: ClassId,
    find: impl FnOnce() -> Option<T>,
) -> Option<T> {
    match cache.get() {
        Some((known, found)) if known == class => Some(found),
        _ => find().inspect(|&found| cache.set(Some((class, found)))),
    }
}

#[inline(always)]
fn on_scalar(operator: Unary, operand: Value) -> Option<Value> {
    Some(match (operator, operand) {
        (Unary::Truth, Value::Boolean(_)) => operand,
        (Unary::Not, Value::Boolean(truth)) => Value::Boolean(!truth),
        (Unary::Negate, Value::Int(number)) => Value::Int(number.wrapping_neg()),
        (Unary::Negate, Value::Float(number)) => Value::Float(-number),
        _ => return None,
    })
}

#[inline(always)]
fn on_scalars(operator: Binary, left: Value, right: Value) -> Option<Value> {
    let floats = |left, right| on_floats(operator, left, right).map(Value::Float);
    match (left, right) {
        (Value::Int(left), Value::Int(right)) => match on_ints(operator, left, right) {
            Some(result) => Some(Value::Int(result)),
            None => compared(operator, left, right),
        },
        (Value::Float(left), Value::Float(right)) => {
            floats(left, right).or_else(|| compared(operator, left, right))
        }
        (Value::Float(left), Value::Int(right)) => floats(left, right as f64),
        (Value::Int(left), Value::Float(right)) => floats(left as f64, right),
        (Value::Character(left), Value::Character(right)) => compared(operator, left, right),
        (_, Value::Nil) if matches!(operator, Binary::Equal | Binary::NotEqual) => {
            compared(operator, left.is_nil(), true)
        }
        _ => None,
    }
}

#[inline(always)]
fn compared<T: PartialOrd>(operator: Binary, left: T, right: T) -> Option<Value> {
    Some(Value::Boolean(match operator {
        Binary::Less => left < right,
        Binary::LessOrEqual => left <= right,
        Binary::Greater => left > right,
        Binary::GreaterOrEqual => left >= right,
        Binary::Equal => left == right,
        Binary::NotEqual => left != right,
        _ => return None,
    }))
}
