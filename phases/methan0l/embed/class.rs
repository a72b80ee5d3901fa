//! A class that the host defines, whose objects hold Rust data.

use std::any::{Any, TypeId};
use std::cell::{RefCell, RefMut};
use std::fmt::Display;
use std::marker::PhantomData;
use std::rc::Rc;

use super::function::native;
use super::{Context, Exception, Function, Method, Returned, Value};
use crate::runtime::host::{HostClass, borrow_data};
use crate::runtime::{self, Callback, Definition, HostFn, Machine, Outcome, Unwind};
use base::source::names::quoted;

/// A class whose objects hold a `T`. Scripts may extend it.
pub struct Class<T> {
    name: String,
    base: Option<String>,
    interfaces: Vec<String>,
    /// Of two with one name, the later holds. The constructor is the last.
    methods: Vec<(String, Callback)>,
    layout: HostClass,
    data: PhantomData<T>,
}

impl<T: 'static> Class<T> {
    /// `new: Name(arguments)` calls `constructor`.
    pub fn new<A, F: Function<A, Output = T>>(name: &str, constructor: F) -> Self {
        Self::of(name, F::REQUIRED, move |context| constructor.apply(context))
    }

    /// As [`new`](Self::new), with a constructor whose error is thrown.
    pub fn try_new<A, E: Display + 'static, F: Function<A, Output = Result<T, E>>>(
        name: &str,
        constructor: F,
    ) -> Self {
        Self::of(name, F::REQUIRED, move |context| {
            constructor.apply(context)?.map_err(Exception::of_error)
        })
    }

    fn of(
        name: &str,
        required: usize,
        make: impl Fn(&mut Context) -> Result<T, Exception> + 'static,
    ) -> Self {
        // The object that `new:` has made may be of a script's subclass.
        let construct = method(required, move |context| {
            let (this, data) = (context.this, Rc::new(RefCell::new(make(context)?)));
            context.attempt(|machine| machine.set_data(this, data))?;
            Ok(Value::Nil)
        });
        let layout = HostClass {
            data_type: TypeId::of::<T>(),
            borrow: |data| {
                let data = data.downcast_ref::<RefCell<T>>()?.try_borrow_mut();
                Some(data.map(|data| RefMut::map(data, |data| data as &mut dyn Any)))
            },
            base_part: None,
        };
        Self {
            name: name.to_owned(),
            base: None,
            interfaces: Vec::new(),
            methods: vec![("construct".to_owned(), construct)],
            layout,
            data: PhantomData,
        }
    }

    /// Adds a method. As in a script's class, a name such as `+` or `[]` overloads that operator.
    pub fn method<A, M: Method<T, A, Output: Returned>>(mut self, name: &str, body: M) -> Self {
        let callback = method(M::REQUIRED, move |context| {
            let (this, data) = (context.this, context.machine.data_of(context.this));
            let mut data =
                context.attempt(|machine| borrow_data(machine, this, data.as_deref()))?;
            body.apply(&mut data, context)?.into_result()
        });
        let before_constructor = self.methods.len() - 1;
        (self.methods).insert(before_constructor, (name.to_owned(), callback));
        self
    }

    /// Extends a class of the library's or a script's, or one of the host's that holds a `T` too.
    pub fn base(mut self, base: &str) -> Self {
        self.base = Some(base.to_owned());
        self
    }

    /// Extends a class of the host's, whose methods work on the `part` of a `T` that is its data.
    pub fn base_in<Base: 'static>(mut self, base: &str, part: fn(&mut T) -> &mut Base) -> Self {
        self.layout.base_part = Some((
            TypeId::of::<Base>(),
            Box::new(move |data| Some(part(data.downcast_mut()?))),
        ));
        self.base(base)
    }

    /// Takes the default methods of an interface, such as `Iterable`.
    pub fn implements(mut self, interface: &str) -> Self {
        self.interfaces.push(interface.to_owned());
        self
    }

    /// Makes `copy:` clone the data, which a copy otherwise shares.
    pub fn cloneable(mut self) -> Self
    where
        T: Clone,
    {
        let run: HostFn = Rc::new(|machine, arguments| {
            let (this, data) = (arguments[0], machine.data_of(arguments[0]));
            let copy = machine.heap.copy(this);
            // A derived class with data of another type decides for itself.
            if data.as_deref().is_some_and(<dyn Any>::is::<RefCell<T>>) {
                let clone = T::clone(&*borrow_data::<T>(machine, this, data.as_deref())?);
                machine.set_data(copy, Rc::new(RefCell::new(clone)))?;
            }
            Ok(copy)
        });
        (self.methods).insert(0, ("copy".to_owned(), Callback { required: 1, run }));
        self
    }

    pub(super) fn define(self, machine: &mut Machine) -> Outcome<()> {
        let name = machine.symbols.intern(&self.name);
        if machine.classes.find(name).is_some() {
            let message = format!("there already is a class {}", quoted(&self.name));
            return Err(Unwind::error(message));
        }
        let mut find = |kind: &str, name: &String| {
            let found = machine.classes.find(machine.symbols.intern(name));
            found.ok_or_else(|| Unwind::error(format!("there is no {kind} {}", quoted(name))))
        };
        let parent = self.base.map(|base| find("class", &base)).transpose()?;
        let interfaces = self.interfaces.iter().map(|name| find("interface", name));
        let interfaces = interfaces.collect::<Outcome<_>>()?;
        let inherited = parent.and_then(|parent| machine.host_classes(parent).next());
        let inherited = inherited.map(|base| base.data_type);
        let offered = (self.layout.base_part.as_ref()).map_or(self.layout.data_type, |it| it.0);
        if inherited.is_some_and(|inherited| inherited != offered) {
            return Err(Unwind::error(format!(
                "the base of {} holds data of another type; say with `base_in` which part that is",
                quoted(&self.name)
            )));
        }
        let members = self.methods.into_iter().map(|(name, method)| {
            let function = machine.host_function(method.required, method.run);
            (
                machine.symbols.intern(&name),
                runtime::Value::Native(function),
            )
        });
        let members = members.collect();
        let definition = Definition {
            name,
            parent,
            interfaces,
            is_interface: false,
            members,
        };
        let id = machine.classes.define(&machine.symbols, definition)?;
        let host = &mut machine.host_data;
        // Data that a base shares with its derived classes make an object of the base.
        if inherited != Some(self.layout.data_type) {
            host.class_of_data.insert(TypeId::of::<RefCell<T>>(), id);
        }
        host.classes.insert(id, self.layout);
        Ok(())
    }
}

/// A function whose first argument is the context's `this`.
fn method(
    required: usize,
    run: impl Fn(&mut Context) -> Result<Value, Exception> + 'static,
) -> Callback {
    let run = native(move |context| {
        (context.this, context.arguments) = (context.arguments[0], &context.arguments[1..]);
        run(context)
    });
    let required = required + 1;
    Callback { required, run }
}
