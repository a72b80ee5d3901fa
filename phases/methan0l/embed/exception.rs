//! What a script throws to a host's function, and what that throws back.

use std::any::Any;
use std::error::Error;
use std::fmt;

use super::Value;
use crate::runtime::host::{export, hold, import};
use crate::runtime::{self, Backtrace, Cause, Machine, Unwind};
use base::source::limits;

/// A thrown value. One that a function passes on reaches `catch:` as the very same value.
pub struct Exception(Box<Content>);

struct Content {
    value: Value,
    message: String,
    kind: Kind,
    /// Where a script threw it, with a handle that tells in which interpreter.
    place: Option<(Backtrace, Value)>,
}

enum Kind {
    /// A run-time error, whose value is its message.
    Error,
    /// It holds what is to be thrown, since a copy of a List would be another List.
    Thrown(Value),
    EndOfRun,
}

impl Exception {
    /// Throws any value, as `die(value)` does. `From` makes a run-time error of a message.
    pub fn new(value: impl Into<Value>) -> Self {
        let value = value.into();
        let message = match &value {
            Value::String(text) => text.clone(),
            other => format!("{other:?}"),
        };
        Self::of(value.clone(), message, Kind::Thrown(value))
    }

    /// What a `catch:` would get.
    pub fn value(&self) -> &Value {
        &self.0.value
    }

    /// Whether it stands for a limit or for `exit()`, which nothing can catch.
    pub fn ends_run(&self) -> bool {
        matches!(self.0.kind, Kind::EndOfRun)
    }

    fn of(value: Value, message: String, kind: Kind) -> Self {
        Self(Box::new(Content {
            value,
            message,
            kind,
            place: None,
        }))
    }

    pub(super) fn end_of_run() -> Self {
        Self::of(Value::Nil, "the run has ended".to_owned(), Kind::EndOfRun)
    }

    /// What a closure has failed with: an exception, boxed or not, or else the error's text.
    pub(super) fn of_error(error: impl fmt::Display + 'static) -> Self {
        let message = error.to_string();
        let error: Box<dyn Any> = Box::new(error);
        let passed = match error.downcast::<Box<dyn Error>>() {
            Ok(boxed) => (*boxed).downcast().ok(),
            Err(other) => other.downcast().ok(),
        };
        passed.map_or_else(|| message.into(), |exception| *exception)
    }

    /// Does what a `catch:` does, and so gives back what ends the run.
    #[cold]
    pub(super) fn catch(machine: &mut Machine, unwind: Unwind) -> Result<Self, Unwind> {
        let mut exception = match *unwind.0 {
            Cause::Stop(_) => return Err(unwind),
            Cause::Error(message) => message.into(),
            Cause::Thrown(thrown) => {
                let held = hold(machine, thrown);
                let value = export(machine, thrown).unwrap_or_else(|_| held.clone());
                let message = match &value {
                    Value::String(text) => text.clone(),
                    _ => machine.describe(thrown, limits::SHOWN_VALUE),
                };
                Self::of(value, message, Kind::Thrown(held))
            }
        };
        let backtrace = machine.take_backtrace();
        exception.0.place = backtrace.map(|trace| (trace, hold(machine, runtime::Value::Nil)));
        Ok(exception)
    }

    #[cold]
    pub(super) fn throw(self, machine: &mut Machine) -> Unwind {
        if let Some((backtrace, owner)) = self.0.place
            && import(machine, &owner).is_ok()
        {
            machine.resume_backtrace(backtrace);
        }
        match self.0.kind {
            Kind::Thrown(value) => import(machine, &value).map_or_else(|it| it, Unwind::thrown),
            Kind::Error | Kind::EndOfRun => Unwind::error(self.0.message),
        }
    }
}

impl From<String> for Exception {
    fn from(message: String) -> Self {
        Self::of(message.as_str().into(), message, Kind::Error)
    }
}

impl From<&str> for Exception {
    fn from(message: &str) -> Self {
        message.to_owned().into()
    }
}

impl fmt::Display for Exception {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.0.message)
    }
}

impl fmt::Debug for Exception {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl Error for Exception {}
