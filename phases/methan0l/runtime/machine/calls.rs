//! Calls of functions, units, methods and natives.
//!
//! The arguments lie on the operand stack, from a `base` up, and stay there until the call ends.
//! To *start* a call is to do all that comes before the callee's first item: a script's routine
//! then gives its entry, and a native, which has finished, gives `None` and leaves its result.
//! The run loop jumps to the entry, so scripts do not use Rust's stack; a native waits for it.

use std::ops::Range;

use super::locations::Location;
use super::scope::{Binding, FrameKind, box_variable};
use crate::runtime::native::{Action, NativeId};
use crate::runtime::{CodeId, Handle, Machine, Outcome, Symbol, Unwind, Value};
use base::source::limits;
use base::source::names::{counted, quoted};

/// Natives seldom get more arguments, so as many are copied without an allocation.
const FEW_ARGUMENTS: usize = 4;

/// A routine that has not returned.
#[derive(Clone, Copy)]
pub(super) struct Call {
    pub code: CodeId,
    /// The item that made the call.
    pub site: u32,
    pub base: u32,
    /// Of a function, how many arguments lie from `base` up.
    pub count: Option<u32>,
    /// The caller's top frame.
    pub frame: u32,
    pub handlers: u32,
    pub result: Yield,
}

/// What a call leaves on its caller's stack.
#[derive(Clone, Copy)]
pub(super) enum Yield {
    Returned,
    Nothing,
    /// The value at `base`: a new object or box.
    First,
}

/// The address of a routine's first item, or `None` if the call is over.
pub(super) type Started = Outcome<Option<usize>>;

/// What a call has found.
pub(super) struct Callee {
    pub function: Value,
    /// The box that is in use during the call. It is not an argument.
    pub owner: Option<Handle>,
}

impl From<Value> for Callee {
    fn from(function: Value) -> Self {
        let owner = None;
        Self { function, owner }
    }
}

impl Call {
    pub fn arguments(&self) -> Range<usize> {
        self.base as usize..(self.base + self.count.unwrap_or(0)) as usize
    }
}

impl Machine<'_> {
    /// Calls a Function or a Unit.
    pub fn call(&mut self, callee: Value, arguments: &[Value]) -> Outcome {
        self.wait_for(arguments, |machine, base| machine.start(callee, base))
    }

    /// `object.name(arguments)`, as a script would call it.
    pub fn invoke(&mut self, object: Value, name: Symbol, arguments: &[Value]) -> Outcome {
        self.wait_for(&[object], |machine, base| {
            machine.stack.extend_from_slice(arguments);
            machine.start_method(name, base)
        })
    }

    /// Calls `callee` on an element of a List, with its first parameter as an alias of that.
    pub fn call_on_element(&mut self, callee: Value, list: Value, index: usize) -> Outcome {
        let element = self.heap.list(list)?.get(index).copied();
        self.wait_for(&[element.unwrap_or_default()], |machine, base| {
            let entry = machine.start(callee, base)?;
            if let Value::Function(code) = callee
                && let Some(first) = machine.code[code].parameters.first()
            {
                let alias = Binding::Element(index as u32);
                machine.scope.bind(first.name, alias, list);
            }
            Ok(entry)
        })
    }

    /// Starts a call with these arguments, and runs it to its end.
    pub(super) fn wait_for(
        &mut self,
        arguments: &[Value],
        start: impl FnOnce(&mut Self, usize) -> Started,
    ) -> Outcome {
        let (base, frame, address) = (self.stack.len(), self.scope.top(), self.address);
        let (calls, handlers) = (self.calls.len(), self.handlers.len());
        self.stack.extend(arguments.iter().copied());
        let outcome = self.nested(|machine| {
            machine.spend(1)?;
            if let Some(entry) = start(machine, base)? {
                machine.run_from(entry, calls, handlers)?;
            }
            if machine.heap.wants_collection() {
                machine.collect()?;
            }
            Ok(machine.pop())
        });
        self.address = address;
        self.stack.truncate(base);
        self.scope.close_to(frame);
        self.calls.truncate(calls);
        self.handlers.truncate(handlers);
        if self.is_recording() {
            self.note_depth();
        }
        outcome
    }

    /// Does work that waits on Rust's stack, of which only so many levels may be open.
    #[inline]
    pub fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        if self.callbacks >= limits::CALLBACK_DEPTH {
            return Err(too_deep(limits::CALLBACK_DEPTH));
        }
        self.callbacks += 1;
        let outcome = limits::descend(|| work(self));
        self.callbacks -= 1;
        outcome
    }

    pub(super) fn start(&mut self, callee: impl Into<Callee>, base: usize) -> Started {
        let Callee { function, owner } = callee.into();
        let pins = self.heap.pins();
        if let Some(owner) = owner {
            // Nothing else may hold the box while the defaults are evaluated.
            self.stack.remove(base);
            self.heap.pin(Value::Unit(owner));
        }
        let started = self.start_in(function, owner, base);
        self.heap.unpin(pins);
        started
    }

    /// Starts the method `name` of the value at `base`.
    pub(super) fn start_method(&mut self, name: Symbol, base: usize) -> Started {
        let callee = self.find_method(self.stack[base], name)?;
        self.start(callee, base)
    }

    fn start_in(&mut self, callee: Value, owner: Option<Handle>, base: usize) -> Started {
        match callee {
            Value::Function(code) => {
                self.supply_defaults(code, base)?;
                let entry = self.begin(code, base)?;
                if let Some(owner) = owner {
                    self.scope.open_box(owner, true);
                }
                self.open_function(code, base);
                Ok(Some(entry))
            }
            Value::Unit(_) => {
                let code = self.heap.unit(callee)?.code;
                let first = self.stack.get(base).copied().unwrap_or_default();
                let prelude = self.heap.unit(first).ok().map(|unit| unit.code);
                let entry = self.begin(code, base)?;
                if let Some(owner) = owner {
                    self.scope.open_box(owner, true);
                }
                self.scope.open(if self.code[code].is_weak {
                    FrameKind::Block
                } else {
                    FrameKind::Unit
                });
                if let Some(prelude) = prelude {
                    self.evaluate(prelude)?;
                }
                Ok(Some(entry))
            }
            Value::Native(native) => {
                let location = self.run_native(native, base)?;
                let result = self.fetch(location)?;
                self.stack.truncate(base);
                self.stack.push(result);
                Ok(None)
            }
            _ => {
                let found = self.type_name(callee);
                Err(Unwind::error(format!("cannot call {found}")))
            }
        }
    }

    /// Records a call of `code`, which runs in the top frame unless another is then opened.
    #[inline(always)]
    pub(super) fn begin(&mut self, code: CodeId, base: usize) -> Outcome<usize> {
        if self.calls.len() >= limits::CALL_DEPTH {
            return Err(too_deep(limits::CALL_DEPTH));
        }
        self.calls.push(Call {
            code,
            site: self.address as u32,
            base: base as u32,
            count: None,
            frame: self.scope.top(),
            handlers: self.handlers.len() as u32,
            result: Yield::Returned,
        });
        Ok(self.code[code].entry)
    }

    /// Opens the frame of the function just begun, which has all its arguments.
    #[inline(always)]
    pub(super) fn open_function(&mut self, code: CodeId, base: usize) {
        let (routine, arguments) = (&self.code[code], &self.stack[base..]);
        self.scope.open(if routine.is_weak {
            FrameKind::Lambda
        } else {
            FrameKind::Function
        });
        for (parameter, argument) in routine.parameters.iter().zip(arguments) {
            // An Int has just been written in two parts, and to read it as one would stall.
            match (parameter.name, *argument) {
                (name, Value::Int(int)) => self.scope.bind(name, Binding::Plain, Value::Int(int)),
                (name, other) => self.scope.bind(name, Binding::Plain, other),
            }
        }
        if let Some(call) = self.calls.last_mut() {
            call.count = Some(arguments.len() as u32);
        }
    }

    /// Ends the innermost call, and gives the address at which its caller goes on.
    #[inline(always)]
    pub(super) fn finish(&mut self, returned: Value) -> usize {
        let call = self.calls.pop().expect("code runs only in a call");
        self.scope.close_to(call.frame);
        self.handlers.truncate(call.handlers as usize);
        let base = call.base as usize;
        match call.result {
            Yield::Returned => {
                self.stack.truncate(base);
                self.stack.push(returned);
            }
            Yield::Nothing => self.stack.truncate(base),
            Yield::First => self.stack.truncate(base + 1),
        }
        call.site as usize + 1
    }

    /// Sets what the call just started is to leave.
    pub(super) fn yielding(&mut self, result: Yield) {
        if let Some(call) = self.calls.last_mut() {
            call.result = result;
        }
    }

    fn supply_defaults(&mut self, code: CodeId, base: usize) -> Outcome<()> {
        while let Some(&parameter) = self.code[code].parameters.get(self.stack.len() - base) {
            let Some(default) = parameter.default else {
                let name = quoted(&self.code[code].name);
                let missing = self.symbols.quoted(parameter.name);
                let message = format!("too few arguments: {name} gets none for {missing}");
                return Err(Unwind::error(message));
            };
            let value = self.evaluate(default)?;
            self.stack.push(value);
        }
        Ok(())
    }

    /// Runs a native on the arguments from `base` up, which stay on the stack.
    pub(super) fn run_native(&mut self, id: NativeId, base: usize) -> Outcome<Location> {
        let (native, given) = (self.classes.native(id), &self.stack[base..]);
        if given.len() < native.required {
            let missing = counted(native.required - given.len(), "more argument");
            return Err(Unwind::error(format!(
                "too few arguments: {} needs {missing}",
                quoted(native.name)
            )));
        }
        self.lending_arguments(base, |this, arguments| match native.action {
            Action::Value(run) => run(this, arguments).map(Location::Temporary),
            Action::Place(find) => find(this, arguments).map(Location::Library),
            Action::Host(number) => {
                this.hosts[number].clone()(this, arguments).map(Location::Temporary)
            }
        })
    }

    /// Gives `run` a copy of the values from `base` up, and then releases what it has pinned.
    #[inline]
    pub(super) fn lending_arguments<T>(
        &mut self,
        base: usize,
        run: impl FnOnce(&mut Self, &[Value]) -> T,
    ) -> T {
        let given = &self.stack[base..];
        let (mut few, many);
        let arguments = if given.len() <= FEW_ARGUMENTS {
            few = [Value::Nil; FEW_ARGUMENTS];
            for (index, copy) in few.iter_mut().enumerate() {
                *copy = given.get(index).copied().unwrap_or_default();
            }
            &few[..given.len()]
        } else {
            many = given.to_vec();
            &many[..]
        };
        let pins = self.heap.pins();
        let result = run(self, arguments);
        self.heap.unpin(pins);
        result
    }

    /// The nearest variable `name` that can be called, or else the global function.
    pub fn find_function(&self, name: Symbol) -> Outcome {
        let missing = || format!("there is no function {}", self.symbols.quoted(name));
        (self.scope.find_callees(name, &self.heap))
            .map(|found| self.peek(self.location(name, found)))
            .find(|value| value.is_callable())
            .or_else(|| self.functions.get(&name).copied().map(Value::Native))
            .ok_or_else(|| Unwind::error(missing()))
    }

    pub(super) fn find_method(&self, receiver: Value, name: Symbol) -> Outcome<Callee> {
        let function = match receiver {
            Value::Object(_) => match self.method_of(receiver, name) {
                Some(method) => Some(method.function),
                None if name == Symbol::SUPER => Some(self.parent_constructor()?),
                None => None,
            },
            Value::Unit(handle) if let Some(function) = box_variable(&self.heap, handle, name) => {
                let owner = Some(handle);
                return Ok(Callee { function, owner });
            }
            _ => self.find_function(name).ok(),
        };
        let missing = || self.lacks(receiver, "method", self.symbols.name(name));
        function.map(Callee::from).ok_or_else(missing)
    }

    pub(super) fn innermost_function(&self) -> Option<&Call> {
        self.calls.iter().rfind(|call| call.count.is_some())
    }
}

#[cold]
fn too_deep(limit: usize) -> Unwind {
    Unwind::error(format!(
        "calls are nested more than {limit} deep; this may be an endless recursion"
    ))
}
