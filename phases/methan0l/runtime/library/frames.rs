//! The global functions that reach into frames and boxes, or change the course of a run.

use super::range;
use crate::runtime::native::{Native, Outcome, Place, Unwind};
use crate::runtime::symbols::Symbol;
use crate::runtime::value::Value;
use crate::runtime::{Interpreter, convert};
use exec::Stop;

pub(super) const FUNCTIONS: &[Native] = &[
    Native::new("convert", 2, convert_to),
    Native::new("range", 1, range::function),
    Native::new("size", 1, size),
    Native::new("die", 1, |_, arguments| Err(Unwind::thrown(arguments[0]))),
    Native::new("exit", 0, |_, _| Err(Stop::Halt(0).into())),
    Native::new("on_exit", 1, on_exit),
    Native::new("get_args", 0, get_arguments),
    Native::new("selfinvoke", 0, invoke_self),
    Native::new("is_main_unit", 0, |interpreter, _| {
        Ok(interpreter.is_main_unit().into())
    }),
    Native::place("value", 1, main_variable),
    Native::new("purge", 0, purge),
    Native::new("make_box", 1, |interpreter, arguments| {
        interpreter.make_box(arguments[0])
    }),
    Native::new("local", 2, |interpreter, arguments| {
        interpreter.run_in_box(arguments[0], arguments[1])
    }),
    Native::new("import", 1, import),
];

fn convert_to(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let target = convert::type_operand(interpreter, arguments[1])?;
    convert::convert(interpreter, arguments[0], target)
}

fn size(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    // On any other value the method would be this function again.
    let has_methods = match arguments[0] {
        Value::Unit(_) => {
            let variables = &interpreter.heap.unit(arguments[0])?.variables;
            variables
                .as_ref()
                .is_some_and(|variables| variables.contains_key(&Symbol::SIZE))
        }
        other => matches!(other, Value::Object(_)),
    };
    if !has_methods {
        return Err(convert::expected(
            interpreter,
            "an object that has a size",
            arguments[0],
        ));
    }
    interpreter.invoke(arguments[0], Symbol::SIZE, &[])
}

fn on_exit(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let handler = arguments[0];
    if !handler.is_function() && !matches!(handler, Value::Unit(_)) {
        return Err(convert::expected(
            interpreter,
            "a Unit or a Function",
            handler,
        ));
    }
    interpreter.heap.reserve_values(1)?;
    interpreter.exit_handlers.push(handler);
    Ok(Value::Nil)
}

fn get_arguments(interpreter: &mut Interpreter, _: &[Value]) -> Outcome {
    let arguments = interpreter.arguments().unwrap_or_default();
    Ok(interpreter.heap.new_list(arguments))
}

fn invoke_self(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let function = interpreter.running_function();
    let function =
        function.ok_or_else(|| Unwind::error("`selfinvoke` is called outside any function"))?;
    interpreter.call(function, arguments)
}

fn main_variable(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome<Place> {
    let name = String::from_utf8_lossy(convert::string(interpreter, arguments[0])?).into_owned();
    Ok(Place::Main(interpreter.symbols.intern(&name)))
}

fn purge(interpreter: &mut Interpreter, _: &[Value]) -> Outcome {
    interpreter.purge();
    Ok(Value::Nil)
}

fn import(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    interpreter.import(arguments[0]).map(|()| Value::Nil)
}
