//! The methods that every object has unless its class replaces them.

use crate::runtime::class_table::ClassId;
use crate::runtime::heap::Handle;
use crate::runtime::native::{Native, NativeClass, Outcome, Place, Unwind};
use crate::runtime::symbols::Symbol;
use crate::runtime::value::Value;
use crate::runtime::{Interpreter, convert, equality, text};
use base::source::names::quoted;

pub(super) const OBJECT: NativeClass = NativeClass {
    methods: &[
        Native::new("construct", 0, |_, _| Ok(Value::Nil)),
        Native::new("to_string", 0, to_string),
        Native::new("equals", 1, equals),
        Native::new("hash_code", 0, hash_code),
        Native::new("copy", 0, copy),
        Native::new("class_id", 0, class_id),
        Native::new("get_fields", 0, get_fields),
        Native::new("get_methods", 0, get_methods),
        Native::place("get_field", 1, get_field),
        Native::new("get_method", 1, get_method),
        Native::new("is_native", 0, is_native),
    ],
    ..NativeClass::new(ClassId::OBJECT)
};

pub(super) const ANONYMOUS: NativeClass = NativeClass::new(ClassId::ANONYMOUS);

fn to_string(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let text = text::default_text(interpreter, arguments[0])?;
    Ok(interpreter.heap.new_string(text))
}

fn equals(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    equality::default_equals(interpreter, arguments[0], arguments[1]).map(Value::from)
}

fn hash_code(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    equality::default_hash(interpreter, arguments[0]).map(Value::from)
}

fn copy(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    Ok(interpreter.heap.copy(arguments[0]))
}

fn class_id(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    Ok(interpreter
        .classes
        .type_id(interpreter.heap.class_of(arguments[0]))
        .into())
}

fn get_fields(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let class = &interpreter.classes[interpreter.heap.class_of(arguments[0])];
    let names = class.fields.keys().copied().collect();
    Ok(list_of_names(interpreter, names))
}

fn get_methods(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let class = &interpreter.classes[interpreter.heap.class_of(arguments[0])];
    let names = class.methods.keys().copied().collect();
    Ok(list_of_names(interpreter, names))
}

fn list_of_names(interpreter: &mut Interpreter, names: Vec<Symbol>) -> Value {
    let spell = |name| interpreter.heap.new_string(interpreter.symbols.name(name));
    let names = names.into_iter().map(spell).collect();
    interpreter.heap.new_list(names)
}

fn get_field(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome<Place> {
    member(interpreter, arguments, "field", |handle, name| {
        let object = &interpreter.heap[handle];
        let slot = interpreter.classes.slot(object.class, name)?;
        (slot < object.fields.len()).then_some(Place::Field(handle, slot))
    })
}

fn get_method(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    member(interpreter, arguments, "method", |handle, name| {
        Some(
            interpreter
                .classes
                .method_of(&interpreter.heap[handle], name)?
                .function,
        )
    })
}

/// What `find` makes of an object and the name of a member, which are the `arguments`.
fn member<T>(
    interpreter: &Interpreter,
    arguments: &[Value],
    kind: &str,
    find: impl FnOnce(Handle, Symbol) -> Option<T>,
) -> Outcome<T> {
    let name = String::from_utf8_lossy(convert::string(interpreter, arguments[1])?);
    let wanted = arguments[0].handle().zip(interpreter.symbols.find(&name));
    wanted
        .and_then(|(object, name)| find(object, name))
        .ok_or_else(|| {
            let class = text::type_name(interpreter, arguments[0]);
            Unwind::error(format!("{class} has no {kind} {}", quoted(&name)))
        })
}

fn is_native(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let class = interpreter.heap.class_of(arguments[0]);
    Ok((class.is_built_in() && class != ClassId::ANONYMOUS).into())
}
