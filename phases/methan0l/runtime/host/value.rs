//! Values as a host sees them: data are copied to and fro, and the rest is held.

use std::any::{Any, TypeId};
use std::fmt;
use std::rc::{Rc, Weak};

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::HostClass;
use crate::runtime::value::Value as Inner;
use crate::runtime::{ClassId, Machine, Outcome, Unwind, table};
use base::source::limits;

/// What passes between a host and its scripts.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// `nil`
    #[default]
    Nil,
    /// An Int.
    Int(i64),
    /// A Float.
    Float(f64),
    /// A Boolean.
    Boolean(bool),
    /// A Character, which is one byte.
    Character(u8),
    /// A copy of a String that is UTF-8.
    String(String),
    /// A copy of a List.
    List(Vec<Value>),
    /// A copy of a Map's keys and values.
    Map(Vec<(Value, Value)>),
    /// Any other object, a function or a unit; also a container where it recurs within itself.
    Handle(Handle),
}

/// Keeps something of a script's alive, to be called or given back to the same interpreter.
#[derive(Clone)]
pub struct Handle {
    /// The value and its interpreter. Data that the host has just made have neither.
    held: Option<(Rc<Inner>, Weak<()>)>,
    type_name: SmolStr,
    data: Option<Rc<dyn Any>>,
}

impl Handle {
    /// The host's data, of which a script will get a new object.
    pub fn of_data(data: Rc<dyn Any>) -> Self {
        Self {
            held: None,
            type_name: "object".into(),
            data: Some(data),
        }
    }

    pub fn data(&self) -> Option<Rc<dyn Any>> {
        self.data.clone()
    }
}

impl Value {
    /// What `typename:` gives for it.
    pub fn type_name(&self) -> &str {
        match self {
            Self::Nil => "Nil",
            Self::Int(_) => "Int",
            Self::Float(_) => "Float",
            Self::Boolean(_) => "Boolean",
            Self::Character(_) => "Character",
            Self::String(_) => "String",
            Self::List(_) => "List",
            Self::Map(_) => "Map",
            Self::Handle(handle) => &handle.type_name,
        }
    }
}

impl fmt::Debug for Handle {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.type_name)
    }
}

/// Identity.
impl PartialEq for Handle {
    fn eq(&self, other: &Self) -> bool {
        match (&self.held, &other.held, &self.data, &other.data) {
            (Some(one), Some(other), ..) => one.0 == other.0 && one.1.ptr_eq(&other.1),
            (.., Some(one), Some(other)) => Rc::ptr_eq(one, other),
            _ => false,
        }
    }
}

/// What an interpreter knows of its host.
#[derive(Default)]
pub struct HostData {
    /// Tells this interpreter's handles from another's.
    identity: Rc<()>,
    held: Vec<Weak<Inner>>,
    pub classes: FxHashMap<ClassId, HostClass>,
    /// By the type of a `RefCell` of the data.
    pub class_of_data: FxHashMap<TypeId, ClassId>,
    /// The class of data that have none of their own, once there are any.
    pub fallback: Option<ClassId>,
    /// Kept from call to call, so that none allocates.
    pub spare_arguments: Vec<Inner>,
}

impl HostData {
    /// The values that the host still has handles to.
    pub fn roots(&self) -> impl Iterator<Item = Inner> {
        self.held.iter().filter_map(|held| Some(*held.upgrade()?))
    }

    fn hold(&mut self, value: Inner) -> (Rc<Inner>, Weak<()>) {
        if self.held.len() == self.held.capacity() {
            self.held.retain(|held| held.strong_count() > 0);
            self.held.reserve(self.held.len());
        }
        let value = Rc::new(value);
        self.held.push(Rc::downgrade(&value));
        (value, Rc::downgrade(&self.identity))
    }
}

/// A script's value for the host.
#[inline]
pub fn export(machine: &mut Machine, value: Inner) -> Outcome<Value> {
    if let Some(scalar) = export_scalar(value) {
        return Ok(scalar);
    }
    Export {
        machine,
        enclosing: Vec::new(),
        bytes: 0,
    }
    .value(value)
}

#[inline]
fn export_scalar(value: Inner) -> Option<Value> {
    Some(match value {
        Inner::Nil => Value::Nil,
        Inner::Int(number) => Value::Int(number),
        Inner::Float(number) => Value::Float(number),
        Inner::Boolean(truth) => Value::Boolean(truth),
        Inner::Character(byte) => Value::Character(byte),
        _ => return None,
    })
}

/// A handle to the value itself, even if it could be copied.
pub fn hold(machine: &mut Machine, value: Inner) -> Value {
    Value::Handle(Handle {
        type_name: machine.type_name(value).into(),
        data: machine.data_of(value),
        held: Some(machine.host_data.hold(value)),
    })
}

struct Export<'a, 'io> {
    machine: &'a mut Machine<'io>,
    enclosing: Vec<Inner>,
    /// A shared part is copied each time it occurs, so a small value may have a huge copy.
    bytes: usize,
}

impl Export<'_, '_> {
    fn value(&mut self, value: Inner) -> Outcome<Value> {
        self.charge(size_of::<Value>())?;
        let heap = &self.machine.heap;
        let is_copied =
            self.enclosing.len() < limits::HOST_NESTING && !self.enclosing.contains(&value);
        Ok(match heap.class_of(value) {
            _ if let Some(scalar) = export_scalar(value) => scalar,
            ClassId::STRING => match String::from_utf8(heap.bytes(value)?.to_vec()) {
                Ok(text) => self.charge(text.len()).map(|()| Value::String(text))?,
                Err(_) => hold(self.machine, value),
            },
            ClassId::LIST if is_copied => {
                Value::List(self.parts(value, heap.list(value)?.clone())?)
            }
            ClassId::MAP if is_copied => {
                let entries = heap.table(value)?.entries();
                let parts = entries.flat_map(|entry| [entry.key, entry.value]).collect();
                let mut parts = self.parts(value, parts)?.into_iter();
                Value::Map(std::iter::from_fn(|| parts.next().zip(parts.next())).collect())
            }
            _ => hold(self.machine, value),
        })
    }

    fn charge(&mut self, bytes: usize) -> Outcome<()> {
        self.bytes += bytes;
        self.machine.heap.check_room(self.bytes)
    }

    fn parts(&mut self, container: Inner, parts: Vec<Inner>) -> Outcome<Vec<Value>> {
        self.enclosing.push(container);
        let copy = |part| limits::descend(|| self.value(part));
        let copies = parts.into_iter().map(copy).collect();
        self.enclosing.pop();
        copies
    }
}

/// The host's value for a script. It is pinned, since hashing a Map's key may run script code.
#[inline]
pub fn import(machine: &mut Machine, value: &Value) -> Outcome<Inner> {
    let inner = match value {
        Value::Nil => Inner::Nil,
        Value::Int(number) => Inner::Int(*number),
        Value::Float(number) => Inner::Float(*number),
        Value::Boolean(truth) => Inner::Boolean(*truth),
        Value::Character(byte) => Inner::Character(*byte),
        Value::String(text) => machine.heap.new_string(text.as_str()),
        Value::List(elements) => import_list(machine, elements)?,
        Value::Map(entries) => import_map(machine, entries)?,
        Value::Handle(handle) => import_handle(machine, handle)?,
    };
    Ok(machine.heap.pin(inner))
}

fn import_list(machine: &mut Machine, elements: &[Value]) -> Outcome<Inner> {
    let import = |element| limits::descend(|| import(machine, element));
    let elements = elements.iter().map(import).collect::<Outcome<_>>()?;
    Ok(machine.heap.new_list(elements))
}

fn import_map(machine: &mut Machine, entries: &[(Value, Value)]) -> Outcome<Inner> {
    let map = machine.new_instance(ClassId::MAP);
    machine.heap.pin(map);
    for (key, value) in entries {
        let (key, value) = limits::descend(|| (import(machine, key), import(machine, value)));
        table::put(machine, map, key?, value?)?;
    }
    Ok(map)
}

fn import_handle(machine: &mut Machine, handle: &Handle) -> Outcome<Inner> {
    let host = &machine.host_data;
    match (&handle.held, &handle.data) {
        (Some((value, owner)), _) if owner.ptr_eq(&Rc::downgrade(&host.identity)) => Ok(**value),
        (None, Some(data)) => machine.object_of_data(Rc::clone(data)),
        _ => Err(Unwind::error("this handle belongs to another interpreter")),
    }
}
