//! The global functions that reach into frames and boxes, or change the course of a run.

use super::range;
use crate::runtime::native::Place;
use crate::runtime::{Machine, Native, Outcome, Symbol, Unwind, Value, convert};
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
    Native::new("is_main_unit", 0, |machine, _| {
        Ok(machine.is_main_unit().into())
    }),
    Native::place("value", 1, main_variable),
    Native::new("purge", 0, purge),
    Native::new("make_box", 1, |machine, arguments| {
        machine.make_box(arguments[0])
    }),
    Native::new("local", 2, |machine, arguments| {
        machine.run_in_box(arguments[0], arguments[1])
    }),
    Native::new("import", 1, import),
];

fn convert_to(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let target = convert::type_operand(machine, arguments[1])?;
    convert::convert(machine, arguments[0], target)
}

fn size(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let object = arguments[0];
    let variables = (object.handle()).and_then(|handle| machine.heap.box_variables(handle));
    // On any other value the method would be this function again.
    if matches!(object, Value::Object(_))
        || variables.is_some_and(|held| held.contains_key(&Symbol::SIZE))
    {
        return machine.invoke(object, Symbol::SIZE, &[]);
    }
    let wanted = "an object that has a size";
    Err(convert::expected(machine, wanted, object))
}

fn on_exit(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let handler = arguments[0];
    if !handler.is_callable() {
        return Err(convert::expected(machine, "a Unit or a Function", handler));
    }
    machine.exit_handlers.push(handler);
    Ok(Value::Nil)
}

fn get_arguments(machine: &mut Machine, _: &[Value]) -> Outcome {
    let arguments = machine.arguments().unwrap_or_default();
    Ok(machine.heap.new_list(arguments))
}

fn invoke_self(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let function = machine.running_function();
    let function =
        function.ok_or_else(|| Unwind::error("`selfinvoke` is called outside any function"))?;
    machine.call(function, arguments)
}

fn main_variable(machine: &mut Machine, arguments: &[Value]) -> Outcome<Place> {
    convert::symbol(machine, arguments[0]).map(Place::Main)
}

fn purge(machine: &mut Machine, _: &[Value]) -> Outcome {
    machine.purge();
    Ok(Value::Nil)
}

fn import(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    machine.import(arguments[0]).map(|()| Value::Nil)
}
