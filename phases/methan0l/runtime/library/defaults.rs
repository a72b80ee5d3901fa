//! The methods that every object has unless its class replaces them.

use crate::runtime::native::Place;
use crate::runtime::{
    ClassId, Machine, Native, NativeClass, Outcome, Symbol, Value, convert, equality, text,
};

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

fn to_string(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    text::build(machine, |machine, text| {
        text::append_default(machine, arguments[0], text)
    })
}

fn equals(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    equality::default_equals(machine, arguments[0], arguments[1]).map(Value::from)
}

fn hash_code(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    equality::default_hash(machine, arguments[0]).map(Value::from)
}

fn copy(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    machine.copy(arguments[0])
}

fn class_id(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    Ok(machine.type_id(arguments[0]))
}

fn get_fields(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let class = &machine.classes[machine.heap.class_of(arguments[0])];
    let names = class.fields.ordered(|name, _| name);
    Ok(list_of_names(machine, names))
}

fn get_methods(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let class = &machine.classes[machine.heap.class_of(arguments[0])];
    let names = class.methods.ordered(|name, _| name);
    Ok(list_of_names(machine, names))
}

fn list_of_names(machine: &mut Machine, names: Vec<Symbol>) -> Value {
    let spell = |name| machine.heap.new_string(machine.symbols.name(name));
    let names = names.into_iter().map(spell).collect();
    machine.heap.new_list(names)
}

fn get_field(machine: &mut Machine, arguments: &[Value]) -> Outcome<Place> {
    member(machine, arguments, "field", |name| {
        let handle = arguments[0].handle()?;
        let slot = machine.classes.slot(&machine.heap[handle], name)?;
        Some(Place::Field(handle, slot))
    })
}

fn get_method(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let find = |name| Some(machine.method_of(arguments[0], name)?.function);
    member(machine, arguments, "method", find)
}

/// What `find` makes of the name of a member. The `arguments` are an object and that name.
fn member<T>(
    machine: &Machine,
    arguments: &[Value],
    kind: &str,
    find: impl FnOnce(Symbol) -> Option<T>,
) -> Outcome<T> {
    let name = String::from_utf8_lossy(convert::string(machine, arguments[1])?);
    let found = machine.symbols.find(&name).and_then(find);
    found.ok_or_else(|| machine.lacks(arguments[0], kind, &name))
}

fn is_native(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let class = machine.heap.class_of(arguments[0]);
    Ok((class.is_built_in() && class != ClassId::ANONYMOUS).into())
}
