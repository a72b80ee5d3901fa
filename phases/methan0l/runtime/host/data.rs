//! The Rust data within an object of a host's class, and the part of them that a base class sees.

use std::any::{Any, TypeId};
use std::cell::{BorrowMutError, RefCell, RefMut};
use std::iter::successors;
use std::rc::Rc;

use crate::runtime::{Body, ClassId, Machine, Outcome, Unwind, Value, convert};

pub const HOST_OBJECT: &str = "an object that holds the host's data";
pub const IN_USE: &str = "the host is using this object";

/// How to reach the data of one class, whose type is not known here.
pub struct HostClass {
    pub data_type: TypeId,
    /// Gives `None` for anything but a `RefCell` of that type.
    pub borrow: fn(&dyn Any) -> Option<Borrowed<'_>>,
    /// The type of its base's data, and where they lie within its own.
    pub base_part: Option<(TypeId, Box<Projection>)>,
}

type Borrowed<'data> = Result<RefMut<'data, dyn Any>, BorrowMutError>;
type Projection = dyn Fn(&mut dyn Any) -> Option<&mut dyn Any>;

impl Machine<'_> {
    /// The host's data in `object`.
    pub fn data_of(&self, object: Value) -> Option<Rc<dyn Any>> {
        let holder = match self.data_slot(object) {
            Some(slot) => *self.heap[object.handle()?].fields.get(slot)?,
            None => object,
        };
        match self.heap.body(holder)? {
            Body::Opaque(data) => Some(Rc::clone(data)),
            _ => None,
        }
    }

    pub fn set_data(&mut self, object: Value, data: Rc<dyn Any>) -> Outcome<()> {
        let Value::Object(handle) = object else {
            return Err(convert::expected(self, "an object", object));
        };
        self.heap.reserve(size_of_val(&*data))?;
        let Some(slot) = self.data_slot(object) else {
            self.heap[handle].body = Body::Opaque(data);
            return Ok(());
        };
        let mut fields = self.heap[handle].fields.to_vec();
        fields.resize(slot, Value::Nil);
        fields.push(self.heap.new_object(ClassId::OBJECT, Body::Opaque(data)));
        self.heap[handle].fields = fields.into();
        Ok(())
    }

    /// A base from the library needs the body, so the data then lie in a last, nameless field.
    fn data_slot(&self, object: Value) -> Option<usize> {
        let class = &self.classes[self.heap.class_of(object)];
        (class.library != ClassId::OBJECT).then(|| class.fields.len())
    }

    /// An object for data that the host has made: of their class, or else a Fallback.
    pub fn object_of_data(&mut self, data: Rc<dyn Any>) -> Outcome {
        let class = *(self.host_data.class_of_data)
            .entry((*data).type_id())
            .or_insert_with(|| {
                let make = || self.classes.unlisted(self.symbols.intern("Fallback"));
                *self.host_data.fallback.get_or_insert_with(make)
            });
        let object = self.new_instance(class);
        self.set_data(object, data).map(|()| object)
    }

    /// Those among `class` and its parents that are the host's, the nearest first.
    pub fn host_classes(&self, class: ClassId) -> impl Iterator<Item = &HostClass> {
        successors(Some(class), |&class| self.classes[class].parent)
            .filter_map(|class| self.host_data.classes.get(&class))
    }
}

/// The `T` within `data`, which are those of `object`.
pub fn borrow_data<'data, T: 'static>(
    machine: &Machine,
    object: Value,
    data: Option<&'data dyn Any>,
) -> Outcome<RefMut<'data, T>> {
    let in_use = |_| Unwind::error(IN_USE);
    let missing = || convert::expected(machine, HOST_OBJECT, object);
    let data = data.ok_or_else(missing)?;
    if let Some(whole) = data.downcast_ref::<RefCell<T>>() {
        return whole.try_borrow_mut().map_err(in_use);
    }
    let classes = || machine.host_classes(machine.heap.class_of(object));
    let whole = classes().find_map(|class| (class.borrow)(data));
    let mut part = whole.ok_or_else(missing)?.map_err(in_use)?;
    for (_, project) in classes().filter_map(|class| class.base_part.as_ref()) {
        if !part.is::<T>() {
            part = RefMut::filter_map(part, |part| project(part)).unwrap_or_else(|same| same);
        }
    }
    RefMut::filter_map(part, <dyn Any>::downcast_mut).map_err(|_| missing())
}
