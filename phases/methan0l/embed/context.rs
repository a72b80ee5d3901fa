//! Lets a host's function call back into the script that has called it.

use super::{Exception, Value};
use crate::runtime::host::{borrow_data, export, import};
use crate::runtime::{self, Machine, Outcome, Symbol, Unwind, text};

/// The running interpreter. A function gets it by taking `&mut Context` first, and a method by
/// taking it after its data.
///
/// Steps, memory and depth count on through it. Once a limit or `exit()` has ended the run, all
/// that it is asked fails, and the run ends whatever the function returns.
pub struct Context<'call, 'io> {
    pub(crate) machine: &'call mut Machine<'io>,
    /// Nil, but in a method or a constructor.
    pub(super) this: runtime::Value,
    pub(crate) arguments: &'call [runtime::Value],
    /// What has ended the run.
    stop: Option<Unwind>,
}

impl Context<'_, '_> {
    /// Calls a function by its name, as the script would.
    pub fn call(&mut self, name: &str, arguments: &[Value]) -> Result<Value, Exception> {
        self.calling(arguments, |machine, arguments| {
            let name = machine.symbols.intern(name);
            machine.call(machine.find_function(name)?, arguments)
        })
    }

    /// Calls a Function or a Unit that a script has handed over.
    pub fn call_value(
        &mut self,
        function: &Value,
        arguments: &[Value],
    ) -> Result<Value, Exception> {
        self.calling(arguments, |machine, arguments| {
            let function = import(machine, function)?;
            machine.call(function, arguments)
        })
    }

    /// `object.name(arguments)`
    pub fn call_method(
        &mut self,
        object: &Value,
        name: &str,
        arguments: &[Value],
    ) -> Result<Value, Exception> {
        self.calling(arguments, |machine, arguments| {
            let (object, name) = (import(machine, object)?, machine.symbols.intern(name));
            machine.invoke(object, name, arguments)
        })
    }

    /// Runs the constructor of the class `base` on [`this`](Self::this), as `this.super(...)` does.
    pub fn construct_base(&mut self, base: &str, arguments: &[Value]) -> Result<(), Exception> {
        let this = self.this;
        let constructed = self.calling(arguments, |machine, arguments| {
            let name = machine.symbols.intern(base);
            let class = machine.class_named(name)?;
            if !machine.is_instance(this, class) {
                return Err(Unwind::error(format!("`{base}` is no base of this object")));
            }
            let constructor = machine.classes.method(class, Symbol::CONSTRUCT);
            let constructor = constructor.map_or(runtime::Value::Nil, |method| method.function);
            machine.call(constructor, &[&[this], arguments].concat())
        });
        constructed.map(drop)
    }

    /// The object of the running method or constructor. In a function it is nil.
    pub fn this(&mut self) -> Result<Value, Exception> {
        let this = self.this;
        self.attempt(|machine| export(machine, this))
    }

    /// The variable that the calling code sees, or else the main unit's. One that is not set is nil.
    pub fn get(&mut self, name: &str) -> Result<Value, Exception> {
        self.calling(&[], |machine, _| {
            let name = machine.symbols.intern(name);
            machine.nearest_variable(name)
        })
    }

    /// Sets the variable that [`get`](Self::get) reads, so a new one is the main unit's.
    pub fn set(&mut self, name: &str, value: impl Into<Value>) -> Result<(), Exception> {
        self.attempt(|machine| {
            let value = import(machine, &value.into())?;
            let name = machine.symbols.intern(name);
            machine.set_nearest_variable(name, value)?;
            // A host's loop may run no item, and so reach no other collection.
            if machine.heap.wants_collection() {
                machine.collect()?;
            }
            Ok(())
        })
    }

    /// The text that `<%` would print for `value`.
    pub fn text(&mut self, value: &Value) -> Result<String, Exception> {
        self.attempt(|machine| {
            let value = import(machine, value)?;
            Ok(String::from_utf8_lossy(&text::text(machine, value)?).into_owned())
        })
    }

    /// Lends `work` the `T` of an object, which may be of a class that is derived from `T`'s.
    pub fn with_data<T: 'static, R>(
        &mut self,
        object: &Value,
        work: impl FnOnce(&mut T) -> R,
    ) -> Result<R, Exception> {
        self.attempt(|machine| {
            let object = import(machine, object)?;
            let data = machine.data_of(object);
            Ok(work(&mut *borrow_data(machine, object, data.as_deref())?))
        })
    }
}

impl<'call, 'io> Context<'call, 'io> {
    /// Runs the host's code, and throws what that passes on.
    #[inline]
    pub(crate) fn lend<T>(
        machine: &'call mut Machine<'io>,
        arguments: &'call [runtime::Value],
        work: impl FnOnce(&mut Self) -> Result<T, Exception>,
    ) -> Outcome<T> {
        let mut context = Self {
            machine,
            this: runtime::Value::Nil,
            arguments,
            stop: None,
        };
        let result = work(&mut context);
        match context.stop {
            Some(stop) => Err(stop),
            None => result.map_err(|exception| exception.throw(context.machine)),
        }
    }

    /// Works on the machine for the host's code, which may catch all but the end of the run.
    #[inline]
    pub(crate) fn attempt<T>(
        &mut self,
        work: impl FnOnce(&mut Machine<'io>) -> Outcome<T>,
    ) -> Result<T, Exception> {
        if self.stop.is_some() {
            return Err(Exception::end_of_run());
        }
        let pins = self.machine.heap.pins();
        let outcome = work(self.machine);
        self.machine.heap.unpin(pins);
        outcome.map_err(|unwind| {
            Exception::catch(self.machine, unwind).unwrap_or_else(|stop| {
                self.stop = Some(stop);
                Exception::end_of_run()
            })
        })
    }

    /// Hands the machine the arguments of `call`, and the host its result.
    #[inline]
    fn calling(
        &mut self,
        arguments: &[Value],
        call: impl FnOnce(&mut Machine, &[runtime::Value]) -> Outcome,
    ) -> Result<Value, Exception> {
        self.attempt(|machine| {
            let mut imported = std::mem::take(&mut machine.host_data.spare_arguments);
            imported.clear();
            for argument in arguments {
                imported.push(import(machine, argument)?);
            }
            let result = call(machine, &imported);
            machine.host_data.spare_arguments = imported;
            export(machine, result?)
        })
    }
}
