//! Plain closures go in, and functions and classes that scripts can use come out.

use std::any::TypeId;
use std::fmt::Display;
use std::marker::PhantomData;

use super::{FromValue, Object, Value};
use crate::runtime::{Callback, HostClass};

/// A closure of up to six arguments that are [`FromValue`].
pub trait Function<Arguments>: 'static {
    /// What the closure returns.
    type Output;
    /// How many arguments a call must give.
    const REQUIRED: usize;

    /// Converts the arguments, and calls the closure.
    fn apply(&self, arguments: Vec<Value>) -> Result<Self::Output, String>;
}

/// As [`Function`], for a closure that first takes `&mut T`.
pub trait Method<T, Arguments>: 'static {
    /// What the closure returns.
    type Output;
    /// How many arguments a call must give, besides the object.
    const REQUIRED: usize;

    /// Converts the arguments, and calls the closure.
    fn apply(&self, this: &mut T, arguments: Vec<Value>) -> Result<Self::Output, String>;
}

/// What a closure may return: a value, or a `Result` whose error the script gets thrown as text.
pub trait Returned {
    /// The value, or the text to throw.
    fn into_result(self) -> Result<Value, String>;
}

impl<T: Into<Value>> Returned for T {
    fn into_result(self) -> Result<Value, String> {
        Ok(self.into())
    }
}

impl<T: Into<Value>, E: Display> Returned for Result<T, E> {
    fn into_result(self) -> Result<Value, String> {
        self.map(Into::into).map_err(|error| error.to_string())
    }
}

/// A class whose objects hold a `T`. Scripts may extend it.
pub struct Class<T> {
    pub(super) definition: HostClass,
    data: PhantomData<T>,
}

impl<T: 'static> Class<T> {
    /// `new: Name(arguments)` calls `constructor`.
    pub fn new<A, F: Function<A, Output = T>>(name: &str, constructor: F) -> Self {
        let run = move |arguments| Ok(Object::new(constructor.apply(arguments)?).into());
        let definition = HostClass {
            name: name.to_owned(),
            data_type: TypeId::of::<std::cell::RefCell<T>>(),
            interfaces: Vec::new(),
            constructor: Callback {
                required: F::REQUIRED,
                run: Box::new(run),
            },
            methods: Vec::new(),
        };
        Self {
            definition,
            data: PhantomData,
        }
    }

    /// Adds a method. As in a script's class, a name such as `+` or `[]` overloads that operator.
    pub fn method<A, M: Method<T, A, Output: Returned>>(mut self, name: &str, method: M) -> Self {
        let run = move |mut arguments: Vec<Value>| {
            let this = Object::<T>::from_value(arguments.remove(0))?;
            let Ok(mut data) = this.0.try_borrow_mut() else {
                return Err("the host is using this object".to_owned());
            };
            method.apply(&mut data, arguments)?.into_result()
        };
        let callback = Callback {
            required: M::REQUIRED + 1,
            run: Box::new(run),
        };
        self.definition.methods.push((name.to_owned(), callback));
        self
    }

    /// Takes the default methods of an interface, such as `Iterable`.
    pub fn implements(mut self, interface: &str) -> Self {
        self.definition.interfaces.push(interface.to_owned());
        self
    }
}

pub(super) fn callback<A, F: Function<A, Output: Returned>>(function: F) -> Callback {
    let run = move |arguments| function.apply(arguments)?.into_result();
    Callback {
        required: F::REQUIRED,
        run: Box::new(run),
    }
}

/// Every argument up to the last one that is not optional.
const fn required(mut optional: &[bool]) -> usize {
    while let [earlier @ .., true] = optional {
        optional = earlier;
    }
    optional.len()
}

fn argument<T: FromValue>(arguments: &mut [Value], index: usize) -> Result<T, String> {
    let value = arguments.get_mut(index).map(std::mem::take);
    T::from_value(value.unwrap_or_default())
        .map_err(|fault| format!("argument {}: {fault}", index + 1))
}

macro_rules! closures {
    ($(($($type:ident $index:literal)*))*) => {$(
        impl<Closure, Output, $($type: FromValue),*> Function<($($type,)*)> for Closure
        where
            Closure: Fn($($type),*) -> Output + 'static,
        {
            type Output = Output;
            const REQUIRED: usize = required(&[$($type::OPTIONAL),*]);

            fn apply(&self, mut _given: Vec<Value>) -> Result<Output, String> {
                Ok(self($(argument(&mut _given, $index)?),*))
            }
        }

        impl<Closure, Output, T, $($type: FromValue),*> Method<T, ($($type,)*)> for Closure
        where
            Closure: Fn(&mut T, $($type),*) -> Output + 'static,
        {
            type Output = Output;
            const REQUIRED: usize = required(&[$($type::OPTIONAL),*]);

            fn apply(&self, this: &mut T, mut _given: Vec<Value>) -> Result<Output, String> {
                Ok(self(this, $(argument(&mut _given, $index)?),*))
            }
        }
    )*};
}

closures! {
    ()
    (A 0)
    (A 0 B 1)
    (A 0 B 1 C 2)
    (A 0 B 1 C 2 D 3)
    (A 0 B 1 C 2 D 3 E 4)
    (A 0 B 1 C 2 D 3 E 4 F 5)
}
