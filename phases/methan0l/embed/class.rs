//! A class that the host defines, whose objects hold Rust data.

use std::any::TypeId;
use std::cell::RefCell;
use std::marker::PhantomData;
use std::rc::Rc;

use super::{FromValue, Function, Method, Object, Returned, Value};
use crate::runtime::host::export;
use crate::runtime::{self, Body, Callback, Definition, HostFn, Machine, Outcome, Unwind, convert};
use base::source::names::quoted;

/// A class whose objects hold a `T`. Scripts may extend it.
pub struct Class<T> {
    name: String,
    data_type: TypeId,
    interfaces: Vec<String>,
    /// Each with the number of arguments that it needs. The constructor is the last.
    methods: Vec<(String, usize, HostFn)>,
    data: PhantomData<T>,
}

impl<T: 'static> Class<T> {
    /// `new: Name(arguments)` calls `constructor`.
    pub fn new<A, F: Function<A, Output = T>>(name: &str, constructor: F) -> Self {
        // The object that `new:` has made may be of a script's subclass.
        let construct: HostFn = Rc::new(move |machine, arguments| {
            let given = arguments[1..].iter().map(|&value| export(machine, value));
            let data = constructor.apply(given.collect::<Outcome<_>>()?);
            let Object(data) = Object::new(data.map_err(Unwind::error)?);
            let runtime::Value::Object(this) = arguments[0] else {
                return Err(convert::expected(machine, "an object", arguments[0]));
            };
            machine.heap.reserve(size_of::<T>())?;
            machine.heap[this].body = Body::Opaque(data);
            Ok(runtime::Value::Nil)
        });
        Self {
            name: name.to_owned(),
            data_type: TypeId::of::<RefCell<T>>(),
            interfaces: Vec::new(),
            methods: vec![("construct".to_owned(), F::REQUIRED + 1, construct)],
            data: PhantomData,
        }
    }

    /// Adds a method. As in a script's class, a name such as `+` or `[]` overloads that operator.
    pub fn method<A, M: Method<T, A, Output: Returned>>(mut self, name: &str, method: M) -> Self {
        let run = Box::new(move |mut arguments: Vec<Value>| {
            let this = Object::<T>::from_value(arguments.remove(0))?;
            let Ok(mut data) = this.0.try_borrow_mut() else {
                return Err("the host is using this object".to_owned());
            };
            method.apply(&mut data, arguments)?.into_result()
        });
        let required = M::REQUIRED + 1;
        let native = Callback { required, run }.into_native();
        let before_constructor = self.methods.len() - 1;
        (self.methods).insert(before_constructor, (name.to_owned(), required, native));
        self
    }

    /// Takes the default methods of an interface, such as `Iterable`.
    pub fn implements(mut self, interface: &str) -> Self {
        self.interfaces.push(interface.to_owned());
        self
    }
}

impl<T> Class<T> {
    pub(super) fn define(self, machine: &mut Machine) -> Outcome<()> {
        let name = machine.symbols.intern(&self.name);
        if machine.classes.find(name).is_some() {
            let message = format!("there already is a class {}", quoted(&self.name));
            return Err(Unwind::error(message));
        }
        let interface = |name: &String| {
            let found = machine.classes.find(machine.symbols.intern(name));
            found.ok_or_else(|| Unwind::error(format!("there is no interface {}", quoted(name))))
        };
        let interfaces: Outcome<_> = self.interfaces.iter().map(interface).collect();
        let members = self.methods.into_iter().map(|(name, required, run)| {
            let function = runtime::Value::Native(machine.host_function(required, run));
            (machine.symbols.intern(&name), function)
        });
        let definition = Definition {
            name,
            parent: None,
            interfaces: interfaces?,
            is_interface: false,
            members: members.collect(),
        };
        let id = machine.classes.define(&machine.symbols, definition)?;
        machine.host_data.classes.insert(self.data_type, id);
        Ok(())
    }
}
