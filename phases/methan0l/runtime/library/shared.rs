//! Makes a native module of a shared library: its functions, variables and classes for scripts.

use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;

use ::modules::{Function, Object, Value as Foreign};

use crate::runtime::machine::{NativeModule, ON_LOAD};
use crate::runtime::{Body, ClassId, Definition, HostFn, Machine, Outcome, Symbol, Unwind, Value};
use crate::runtime::{convert, paths};
use base::source::limits;
use base::source::names::quoted;

/// The classes of one library, by row. Its methods are made before they are defined.
type Classes = Rc<RefCell<Vec<ClassId>>>;

pub(super) fn open(machine: &mut Machine, path: &Path) -> Outcome<NativeModule> {
    let failure = |cause| Unwind::error(format!("cannot load `{}`: {cause}", path.display()));
    let module = ::modules::open(path).map_err(failure)?;
    let (classes, mut names) = (Classes::default(), Vec::new());
    for class in module.classes {
        let name = machine.symbols.intern(&class.constructor.name);
        if machine.classes.find(name).is_some_and(ClassId::is_built_in) {
            let name = quoted(&class.constructor.name);
            return Err(failure(format!("there already is a class {name}")));
        }
        let methods = class.methods.into_iter();
        let mut members = Vec::from_iter(methods.map(|it| member(machine, it, &classes)));
        members.push((Symbol::CONSTRUCT, constructor(machine, class.constructor)));
        let definition = Definition {
            name,
            parent: None,
            interfaces: Vec::new(),
            is_interface: false,
            members,
        };
        let id = machine.classes.define(&machine.symbols, definition)?;
        classes.borrow_mut().push(id);
        names.push((name, id));
    }
    let functions = module.functions.into_iter();
    let mut members = Vec::from_iter(functions.map(|it| member(machine, it, &classes)));
    let (_, on_load) = member(machine, module.on_load, &classes);
    members.push((machine.symbols.intern(ON_LOAD), on_load));
    for (name, value) in module.variables {
        let value = receive(machine, value, &classes.borrow(), &[]);
        members.push((machine.symbols.intern(&name), value));
    }
    machine.new_module(&paths::text(path), members, names)
}

fn member(machine: &mut Machine, function: Function, classes: &Classes) -> (Symbol, Value) {
    let (name, classes) = (machine.symbols.intern(&function.name), Rc::clone(classes));
    let run: HostFn = Rc::new(move |machine, arguments| {
        let result = call(machine, &function, arguments)?;
        Ok(receive(machine, result, &classes.borrow(), arguments))
    });
    (name, Value::Native(machine.host_function(0, run)))
}

/// The object that `new:` has made may be of a script's subclass, so it only gets the data.
fn constructor(machine: &mut Machine, function: Function) -> Value {
    let run: HostFn = Rc::new(move |machine, arguments| {
        match (arguments[0], call(machine, &function, &arguments[1..])?) {
            (Value::Object(this), Foreign::Object(data)) => {
                machine.heap[this].body = Body::Opaque(data);
                Ok(Value::Nil)
            }
            _ => Err(Unwind::error(format!(
                "its module has made no {} for `new:`",
                quoted(&function.name)
            ))),
        }
    });
    Value::Native(machine.host_function(1, run))
}

fn call(machine: &mut Machine, function: &Function, arguments: &[Value]) -> Outcome<Foreign> {
    // The library may print too.
    machine.console.flush()?;
    let arguments = send(machine, arguments, 0, &mut 0)?;
    function.call(arguments).map_err(Unwind::error)
}

/// Copies for the library. A shared part is copied each time it occurs, so `bytes` are counted.
fn send(
    machine: &Machine,
    values: &[Value],
    depth: usize,
    bytes: &mut usize,
) -> Outcome<Vec<Foreign>> {
    if depth > limits::HOST_NESTING {
        let limit = limits::HOST_NESTING;
        let message = format!("a module takes no List that is nested more than {limit} deep");
        return Err(Unwind::error(message));
    }
    let copy = |&value: &Value| {
        *bytes += size_of::<(Foreign, ::modules::interface::Value)>();
        machine.heap.check_room(*bytes)?;
        Ok(match (value, machine.heap.class_of(value)) {
            (Value::Nil, _) => Foreign::Nil,
            (Value::Int(number), _) => Foreign::Int(number),
            (Value::Float(number), _) => Foreign::Float(number),
            (Value::Boolean(truth), _) => Foreign::Boolean(truth),
            (Value::Character(byte), _) => Foreign::Character(byte),
            (_, ClassId::STRING) => {
                let text = machine.heap.bytes(value)?;
                *bytes += text.len();
                Foreign::String(text.to_vec())
            }
            (_, ClassId::LIST) => {
                Foreign::List(send(machine, machine.heap.list(value)?, depth + 1, bytes)?)
            }
            _ => Foreign::Object(data_of(machine, value).ok_or_else(|| {
                let wanted = "a plain value, a String, a List or an object of the module's";
                convert::expected(machine, wanted, value)
            })?),
        })
    };
    values.iter().map(copy).collect()
}

/// What the library has given. An object that was among the `arguments` comes back as itself.
fn receive(
    machine: &mut Machine,
    value: Foreign,
    classes: &[ClassId],
    arguments: &[Value],
) -> Value {
    match value {
        Foreign::Nil => Value::Nil,
        Foreign::Int(number) => Value::Int(number),
        Foreign::Float(number) => Value::Float(number),
        Foreign::Boolean(truth) => Value::Boolean(truth),
        Foreign::Character(byte) => Value::Character(byte),
        Foreign::String(bytes) => machine.heap.new_string(bytes),
        Foreign::List(elements) => {
            let receive = |element| receive(machine, element, classes, arguments);
            let elements = elements.into_iter().map(receive).collect();
            machine.heap.new_list(elements)
        }
        Foreign::Object(data) => {
            let holds =
                |it: &Value| data_of(machine, *it).is_some_and(|own| Rc::ptr_eq(&own, &data));
            let (known, class) = (arguments.iter().copied().find(holds), classes[data.class()]);
            known.unwrap_or_else(|| machine.heap.new_object(class, Body::Opaque(data)))
        }
    }
}

fn data_of(machine: &Machine, value: Value) -> Option<Rc<Object>> {
    machine.data_of(value)?.downcast().ok()
}
