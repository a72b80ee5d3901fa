//! Finds the native that a call means, so that the run loop can go straight to it.
//!
//! A native may fail, collect and run scripts, so no closure can stand for the call itself.

use super::operands::{Cache, remembered};
use crate::runtime::machine::code::Module;
use crate::runtime::native::{Action, NativeId};
use crate::runtime::{Machine, Symbol, Value};
use crate::words::{self, Place};

/// A call of a function or a method, by name.
pub(in crate::runtime::machine) struct CallSite {
    name: Symbol,
    /// The arguments, with a method's object.
    count: usize,
    /// Only a method has one.
    cache: Option<Cache<Action>>,
}

impl CallSite {
    pub fn of(module: &Module, action: &words::Action) -> Option<Box<Self>> {
        let (name, place, cache) = match *action {
            words::Action::Read(place @ Place::Call { name, .. }) => (name, place, None),
            words::Action::Read(place @ Place::Method { name, .. }) => {
                (name, place, Some(Cache::default()))
            }
            _ => return None,
        };
        let (name, count) = (module.symbol(name), place.parts() as usize);
        Some(Box::new(Self { name, count, cache }))
    }

    /// The native, and where its arguments start on the stack.
    #[inline]
    pub fn native(&self, machine: &Machine) -> Option<(Action, usize)> {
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

    #[inline]
    fn method(&self, object: &Value, cache: &Cache<Action>, machine: &Machine) -> Option<Action> {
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

    #[inline]
    fn accepting(&self, id: NativeId, machine: &Machine) -> Option<Action> {
        let native = machine.classes.native(id);
        let gives_value = !matches!(native.action, Action::Place(_));
        (gives_value && self.count >= native.required).then_some(native.action)
    }
}
