//! An operand that a host's function gets unevaluated.

use super::{Context, Exception, Parameter, Value};
use crate::runtime::host::{export, hold, import};
use crate::runtime::{self, convert};

/// A parameter of this type delays its operand. A plain function gets one from `noeval: e`.
#[derive(Clone, Debug)]
pub struct Lazy {
    expression: Value,
    name: Option<String>,
}

impl Lazy {
    /// Evaluates the operand anew, in the frame of the code that has called the function.
    pub fn evaluate(&self, context: &mut Context) -> Result<Value, Exception> {
        context.attempt(|machine| {
            let value = match import(machine, &self.expression)? {
                runtime::Value::Expression(code) => machine.evaluate(code)?,
                other => other,
            };
            export(machine, value)
        })
    }

    /// The name, if the operand is only that.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }
}

impl Parameter for Lazy {
    const OPTIONAL: bool = false;
    const LAZY: bool = true;

    fn take(context: &mut Context, index: usize) -> Result<Self, Exception> {
        let given = context.arguments.get(index).copied().unwrap_or_default();
        context.attempt(|machine| match given {
            runtime::Value::Expression(code) => Ok(Self {
                name: machine.bare_name(code).map(str::to_owned),
                expression: hold(machine, given),
            }),
            _ => Err(convert::expected(machine, "an Expression", given)),
        })
    }
}
