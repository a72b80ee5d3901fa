//! Lets plain closures serve as the functions and methods of scripts.

use std::fmt::Display;

use super::{FromValue, Value};
use crate::runtime::Callback;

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
