//! Conversions between Rust's types and [`Value`].

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use super::{Handle, Value};
use crate::runtime::host::{HOST_OBJECT, IN_USE};

/// A type that a host's function can take as an argument.
pub trait FromValue: Sized {
    /// Whether a call may leave the argument out, which makes it nil.
    const OPTIONAL: bool = false;

    /// The converted value, or a message that says what was expected.
    fn from_value(value: Value) -> Result<Self, String>;
}

/// Rust data that scripts hold as an object. Its class is the [`Class`](super::Class) of `T`; if
/// there is none, it is a Fallback, which scripts can only pass on.
#[derive(Debug)]
pub struct Object<T>(pub Rc<RefCell<T>>);

impl<T> Object<T> {
    /// Shares `data` with scripts.
    pub fn new(data: T) -> Self {
        Self(Rc::new(RefCell::new(data)))
    }
}

impl<T> Clone for Object<T> {
    fn clone(&self) -> Self {
        Self(Rc::clone(&self.0))
    }
}

impl<T: 'static> From<Object<T>> for Value {
    fn from(object: Object<T>) -> Self {
        Self::Handle(Handle::of_data(object.0))
    }
}

impl<T: 'static> FromValue for Object<T> {
    fn from_value(value: Value) -> Result<Self, String> {
        let data = match &value {
            Value::Handle(handle) => handle.data().and_then(|data| data.downcast().ok()),
            _ => None,
        };
        let object = Self(data.ok_or_else(|| expected(HOST_OBJECT, &value))?);
        // The host's next `borrow` would panic.
        if object.0.try_borrow().is_err() {
            return Err(IN_USE.to_owned());
        }
        Ok(object)
    }
}

fn expected(what: &str, found: &Value) -> String {
    format!("expected {what}, found {}", found.type_name())
}

/// Converts a type to and from one variant, and from the further patterns.
macro_rules! plain {
    ($($type:ty, $variant:ident, $what:literal $(, $also:pat => $converted:expr)?;)*) => {$(
        impl From<$type> for Value {
            #[inline]
            fn from(content: $type) -> Self {
                Self::$variant(content)
            }
        }

        impl FromValue for $type {
            #[inline]
            fn from_value(value: Value) -> Result<Self, String> {
                match value {
                    Value::$variant(content) => Ok(content),
                    $($also => Ok($converted),)?
                    other => Err(expected($what, &other)),
                }
            }
        }
    )*};
}

plain! {
    i64, Int, "an Int";
    f64, Float, "a number", Value::Int(number) => number as f64;
    bool, Boolean, "a Boolean";
    String, String, "a String in UTF-8";
}

impl FromValue for Value {
    fn from_value(value: Value) -> Result<Self, String> {
        Ok(value)
    }
}

impl<T: FromValue> FromValue for Option<T> {
    const OPTIONAL: bool = true;

    fn from_value(value: Value) -> Result<Self, String> {
        match value {
            Value::Nil => Ok(None),
            other => T::from_value(other).map(Some),
        }
    }
}

impl<T: FromValue> FromValue for Vec<T> {
    fn from_value(value: Value) -> Result<Self, String> {
        match value {
            Value::List(elements) => elements.into_iter().map(T::from_value).collect(),
            other => Err(expected("a List", &other)),
        }
    }
}

impl<K: FromValue + Ord, V: FromValue> FromValue for BTreeMap<K, V> {
    fn from_value(value: Value) -> Result<Self, String> {
        let Value::Map(entries) = value else {
            return Err(expected("a Map", &value));
        };
        let entry = |(key, value)| Ok((K::from_value(key)?, V::from_value(value)?));
        entries.into_iter().map(entry).collect()
    }
}

impl From<()> for Value {
    fn from((): ()) -> Self {
        Self::Nil
    }
}

/// A literal such as `3` is an `i32`.
impl From<i32> for Value {
    fn from(number: i32) -> Self {
        Self::Int(number.into())
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::String(text.to_owned())
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(content: Option<T>) -> Self {
        content.map_or(Self::Nil, Into::into)
    }
}

impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(elements: Vec<T>) -> Self {
        Self::List(elements.into_iter().map(Into::into).collect())
    }
}

impl<K: Into<Value>, V: Into<Value>> From<BTreeMap<K, V>> for Value {
    fn from(entries: BTreeMap<K, V>) -> Self {
        let entry = |(key, value): (K, V)| (key.into(), value.into());
        Self::Map(entries.into_iter().map(entry).collect())
    }
}
