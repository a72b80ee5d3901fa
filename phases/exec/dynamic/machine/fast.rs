//! The usual cases: numbers, near variables, elements, fields, and calls of script code.
//!
//! Nothing here allocates an object or fails. An instruction checks all that it assumes before
//! it changes anything, and gives `None` to leave its first item to the general way.

use std::rc::Rc;

use super::Interpreter;
use super::lower::{Cache, Form, Instruction, Operand, Part, Sink, Source};
use super::scope::{Binding, FrameKind};
use crate::exec::dynamic::class_table::ClassId;
use crate::exec::dynamic::object::Body;
use crate::exec::dynamic::operators::{on_floats, on_ints};
use crate::exec::dynamic::symbols::Symbol;
use crate::exec::dynamic::value::{CodeId, Value};
use crate::exec::orders::Orders;
use crate::words::dynamic::{Binary, Unary};

impl Interpreter<'_> {
    /// Runs from `address`, and gives that of the first instruction that it cannot do.
    /// It does not end a call that would leave only `outer_calls`.
    pub(super) fn run_fast(&mut self, mut address: usize, outer_calls: usize) -> usize {
        let instructions = Rc::clone(&self.code.instructions);
        let (instructions, mut fuel) = (&instructions[..], self.meter.fuel);
        loop {
            let instruction = &instructions[address];
            let Some(left) = fuel.checked_sub(instruction.steps.into()) else {
                break;
            };
            let next = instruction.next as usize;
            (address, fuel) = match self.attempt(&instruction.form, next, outer_calls) {
                Some(next) => (next, left),
                None if self.push_leading(instruction).is_some() => {
                    let next = instruction.first as usize + 1;
                    (next, fuel - (next - address) as u64)
                }
                None => break,
            };
        }
        self.meter.fuel = fuel;
        address
    }

    /// Does the first item of a form that has failed, if that only pushes an operand.
    #[inline(never)]
    fn push_leading(&mut self, instruction: &Instruction) -> Option<()> {
        let value = plain(self.operand(instruction.leading.as_ref()?)?)?;
        self.stack.push(value);
        Some(())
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
                return self.transfer(source, dropped.into(), sink, end, outer_calls);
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
                let &Value::Function(code) = self.scope.highest(name)? else {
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

    /// Each use of `pass` is compiled apart, so an Int or a Boolean never goes through memory.
    #[inline(always)]
    fn transfer(
        &mut self,
        source: &Source,
        dropped: usize,
        sink: &Sink,
        end: usize,
        outer_calls: usize,
    ) -> Option<usize> {
        macro_rules! pass {
            ($value:expr) => {
                self.pass($value, dropped, sink, end, outer_calls)
            };
        }
        let int = 'int: {
            let other = match *source {
                Source::Operand(ref operand) => match self.operand(operand)? {
                    &Value::Int(int) => break 'int int,
                    other => plain(other)?,
                },
                Source::Part(ref part) => match self.part(part) {
                    Some(&mut Value::Int(int)) => break 'int int,
                    Some(other) => *other,
                    None => self.character(part)?,
                },
                Source::Binary(operator, ref left, ref right) => {
                    match (self.operand(left)?, self.operand(right)?) {
                        (&Value::Int(left), &Value::Int(right)) => {
                            break 'int on_ints(operator, left, right)?;
                        }
                        (left, right) => on_reals(operator, left, right)?,
                    }
                }
                Source::Comparison(orders, ref left, ref right) => {
                    let truth = match (self.operand(left)?, self.operand(right)?) {
                        (Value::Int(left), Value::Int(right)) => orders.hold(left, right),
                        (left, right) => compared(orders, left, right)?,
                    };
                    return pass!(Value::Boolean(truth));
                }
                Source::Unary(operator, ref operand) => {
                    on_scalar(operator, *self.operand(operand)?)?
                }
            };
            return pass!(other);
        };
        pass!(Value::Int(int))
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
            Sink::Store(name) => match self.scope.near_mut(*name) {
                Some(variable) => *variable = value,
                None => self
                    .scope
                    .is_free(*name)
                    .then(|| self.scope.bind(*name, Binding::Plain, value))?,
            },
            Sink::Update(name, operator) => update(self.scope.near_mut(*name)?, *operator, value)?,
            Sink::StorePart(part) => *self.part(part)? = value,
            Sink::UpdatePart(part, operator) => update(self.part(part)?, *operator, value)?,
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
    fn operand<'a>(&'a self, operand: &'a Operand) -> Option<&'a Value> {
        match *operand {
            Operand::Variable(name) => {
                (self.scope.near(name)).or_else(|| self.scope.further(name, &self.heap))
            }
            Operand::Stack(depth) => self.stack.get(self.stack.len().wrapping_sub(depth.into())),
            Operand::Constant(ref value) => Some(value),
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
        let (&Value::Object(list), &Value::Int(index)) =
            (self.operand(list)?, self.operand(index)?)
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

    #[inline(never)]
    fn character(&self, part: &Part) -> Option<Value> {
        let Part::Element(string, index) = part else {
            return None;
        };
        let (&Value::Object(string), &Value::Int(index)) =
            (self.operand(string)?, self.operand(index)?)
        else {
            return None;
        };
        match &self.heap[string].body {
            Body::Bytes(bytes) if self.heap[string].class == ClassId::STRING => {
                (bytes.get(usize::try_from(index).ok()?).copied()).map(Value::Character)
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
        let &Value::Object(object) = self.operand(object)? else {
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

/// Reading a variable that holds an Expression evaluates it.
#[inline(always)]
fn plain(value: &Value) -> Option<Value> {
    (!matches!(value, Value::Expression(_))).then_some(*value)
}

#[inline(always)]
fn update(place: &mut Value, operator: Binary, operand: Value) -> Option<()> {
    match (&mut *place, operand) {
        (Value::Int(held), Value::Int(operand)) => *held = on_ints(operator, *held, operand)?,
        _ => *place = on_reals(operator, place, &operand)?,
    }
    Some(())
}

/// On two numbers, of which one at least is a Float.
#[inline(always)]
fn on_reals(operator: Binary, left: &Value, right: &Value) -> Option<Value> {
    let (left, right) = match (left, right) {
        (&Value::Float(left), &Value::Float(right)) => (left, right),
        (&Value::Float(left), &Value::Int(right)) => (left, right as f64),
        (&Value::Int(left), &Value::Float(right)) => (left as f64, right),
        _ => return None,
    };
    on_floats(operator, left, right).map(Value::Float)
}

#[inline(always)]
fn compared(orders: Orders, left: &Value, right: &Value) -> Option<bool> {
    match (left, right) {
        (Value::Float(left), Value::Float(right)) if !left.is_nan() && !right.is_nan() => {
            Some(orders.hold(left, right))
        }
        // A Float never equals an Int.
        (&Value::Float(left), &Value::Int(right)) if !left.is_nan() && !orders.is_equality() => {
            Some(orders.hold(left, right as f64))
        }
        (Value::Character(left), Value::Character(right)) => Some(orders.hold(left, right)),
        (_, Value::Nil) if orders.is_equality() => Some(orders.hold(plain(left)?.is_nil(), true)),
        _ => None,
    }
}
