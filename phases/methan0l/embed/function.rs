//! Lets plain closures serve as the functions and methods of scripts.

use std::fmt::Display;
use std::marker::PhantomData;
use std::rc::Rc;

use super::{Context, Exception, FromValue, Value};
use crate::runtime::host::{export, import};
use crate::runtime::{Callback, HostFn};

/// A closure of up to six [`Parameter`]s, before which it may take `&mut` [`Context`].
pub trait Function<Arguments>: 'static {
    /// What the closure returns.
    type Output;
    /// How many arguments a call must give.
    const REQUIRED: usize;
    /// For each parameter, whether it is [`Lazy`](super::Lazy).
    const LAZY: &'static [bool];

    /// Converts the arguments of the call, and calls the closure.
    fn apply(&self, context: &mut Context) -> Result<Self::Output, Exception>;
}

/// As [`Function`], for a closure that first takes `&mut T`.
pub trait Method<T, Arguments>: 'static {
    /// What the closure returns.
    type Output;
    /// How many arguments a call must give, besides the object.
    const REQUIRED: usize;

    /// Converts the arguments of the call, and calls the closure.
    fn apply(&self, this: &mut T, context: &mut Context) -> Result<Self::Output, Exception>;
}

/// Tells the closures that take a [`Context`] from those that do not.
#[doc(hidden)]
pub struct WithContext<Arguments>(PhantomData<Arguments>);

/// The type of a closure's parameter: one that is [`FromValue`], [`Rest`] or [`Lazy`](super::Lazy).
pub trait Parameter: Sized {
    /// Whether a call may leave it out.
    const OPTIONAL: bool;
    /// Whether its operand is passed unevaluated.
    const LAZY: bool = false;

    /// Converts the argument of the call at `index`.
    fn take(context: &mut Context, index: usize) -> Result<Self, Exception>;
}

impl<T: FromValue> Parameter for T {
    const OPTIONAL: bool = <T as FromValue>::OPTIONAL;

    #[inline]
    fn take(context: &mut Context, index: usize) -> Result<Self, Exception> {
        let given = context.arguments.get(index).copied().unwrap_or_default();
        let value = context.attempt(|machine| export(machine, given))?;
        T::from_value(value).map_err(|fault| format!("argument {}: {fault}", index + 1).into())
    }
}

/// As a closure's last parameter, all the arguments that are left.
#[derive(Clone, Debug)]
pub struct Rest<T>(pub Vec<T>);

impl<T: FromValue> Parameter for Rest<T> {
    const OPTIONAL: bool = true;

    fn take(context: &mut Context, first: usize) -> Result<Self, Exception> {
        let taken = (first..context.arguments.len()).map(|index| T::take(context, index));
        taken.collect::<Result<_, _>>().map(Self)
    }
}

/// What a closure may return: a value, or a `Result`. An [`Exception`] is thrown as its value,
/// and any other error as its text.
pub trait Returned {
    /// The value, or what to throw.
    fn into_result(self) -> Result<Value, Exception>;
}

impl<T: Into<Value>> Returned for T {
    fn into_result(self) -> Result<Value, Exception> {
        Ok(self.into())
    }
}

impl<T: Into<Value>, E: Display + 'static> Returned for Result<T, E> {
    fn into_result(self) -> Result<Value, Exception> {
        self.map(Into::into).map_err(Exception::of_error)
    }
}

impl Callback {
    pub fn new<A, F: Function<A, Output: Returned>>(function: F) -> Self {
        let run = native(move |context| function.apply(context)?.into_result());
        let required = F::REQUIRED;
        Self { required, run }
    }
}

/// Makes the host's code a function of the machine's.
pub(crate) fn native(run: impl Fn(&mut Context) -> Result<Value, Exception> + 'static) -> HostFn {
    Rc::new(move |machine, arguments| {
        let result = Context::lend(machine, arguments, &run)?;
        import(machine, &result)
    })
}

/// Every argument up to the last one that is not optional.
const fn required(mut optional: &[bool]) -> usize {
    while let [earlier @ .., true] = optional {
        optional = earlier;
    }
    optional.len()
}

/// For each list of parameters: a function and a method, each with and without a context.
macro_rules! closures {
    ($(($($type:ident $name:ident $index:literal)*))*) => {$(
        closures!(@ ($($type,)*), context, [], $($type $name $index)*);
        closures!(@ WithContext<($($type,)*)>, context, [context: &mut Context], $($type $name $index)*);
    )*};
    (@ $arguments:ty, $context:ident, [$($lent:ident: $lent_type:ty)?],
        $($type:ident $name:ident $index:literal)*) => {
        impl<Closure: Fn($($lent_type,)? $($type),*) -> Output + 'static, Output, $($type: Parameter),*>
            Function<$arguments> for Closure
        {
            type Output = Output;
            const REQUIRED: usize = required(&[$($type::OPTIONAL),*]);
            const LAZY: &'static [bool] = &[$($type::LAZY),*];

            #[allow(unused_variables, reason = "a closure may take nothing")]
            fn apply(&self, $context: &mut Context) -> Result<Output, Exception> {
                $(let $name = $type::take($context, $index)?;)*
                Ok(self($($lent,)? $($name),*))
            }
        }

        impl<Closure: Fn(&mut T, $($lent_type,)? $($type),*) -> Output + 'static, Output, T, $($type: Parameter),*>
            Method<T, $arguments> for Closure
        {
            type Output = Output;
            const REQUIRED: usize = required(&[$($type::OPTIONAL),*]);

            #[allow(unused_variables, reason = "a closure may take nothing")]
            fn apply(&self, this: &mut T, $context: &mut Context) -> Result<Output, Exception> {
                $(let $name = $type::take($context, $index)?;)*
                Ok(self(this, $($lent,)? $($name),*))
            }
        }
    };
}

closures! {
    ()
    (A a 0)
    (A a 0 B b 1)
    (A a 0 B b 1 C c 2)
    (A a 0 B b 1 C c 2 D d 3)
    (A a 0 B b 1 C c 2 D d 3 E e 4)
    (A a 0 B b 1 C c 2 D d 3 E e 4 F f 5)
}
