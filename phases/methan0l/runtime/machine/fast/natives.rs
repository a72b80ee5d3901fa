//! Finds the native that a call means, so that the run loop can go straight to it.
//!
//! A native may fail, collect and run scripts, so no closure can stand for the call itself.

use super::operands::{Cache, remembered};
use crate::runtime::machine::Interpreter;
use crate::runtime::machine::lower::Form;
use crate::runtime::native::{Action, NativeFn, NativeId};
use crate::runtime::symbols::Symbol;
use crate::runtime::value::Value;

/// A call of a function or a method, by name.
pub(in crate::runtime::machine) struct CallSite {
    name: Symbol,
    /// The arguments, with a method's object.
    count: usize,
    /// Only a method has one.
    cache: Option<Cache<NativeFn>>,
}

impl CallSite {
    pub fn of(form: Form) -> Option<Box<Self>> {
        let (name, count, cache) = match form {
            Form::Call { name, arguments } => (name, arguments as usize, None),
            Form::Method { name, arguments } => {
                (name, arguments as usize + 1, Some(Cache::default()))
            }
            _ => return None,
        };
        Some(Box::new(Self { name, count, cache }))
    }

    /// The native, and where its arguments start on the stack.
    #[inline(always)]
    pub fn native(&self, machine: &Interpreter) -> Option<(NativeFn, usize)> {
        let base = machine.stack.len() - self.count;
        let run = match &self.cache {
            Some(cache) => self.method(&machine.stack[base], cache, machine)?,
            None if machine.scope.is_unknown(self.name) => {
                self.accepting(*machine.functions.get(&self.name)?, machine)?
            }
            None => return None,
        };
        Some((run, base))
    }

    #[inline(always)]
    fn method(
        &self,
        object: &Value,
        cache: &Cache<NativeFn>,
        machine: &Interpreter,
    ) -> Option<NativeFn> {
        let &Value::Object(object) = object else {
            return None;
        };
        let class = machine.heap[object].class;
        remembered(cache, class, || {
            // The fields of an anonymous object come before its class's methods.
            (!machine.classes[class].is_anonymous).then_some(())?;
            match machine.classes.method(class, self.name)?.function {
                Value::Native(id) => self.accepting(id, machine),
                _ => None,
            }
        })
    }

    #[inline(always)]
    fn accepting(&self, id: NativeId, machine: &Interpreter) -> Option<NativeFn> {
        let native = machine.classes.native(id);
        match native.action {
            Action::Value(run) if self.count >= native.required => Some(run),
            _ => None,
        }
    }
}
