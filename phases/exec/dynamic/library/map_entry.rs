//! The class MapEntry, whose slots are `[key, value]`: what iterating over a Map yields.

use super::slots;
use crate::exec::dynamic::class_table::ClassId;
use crate::exec::dynamic::heap::Heap;
use crate::exec::dynamic::native::{Native, NativeClass};
use crate::exec::dynamic::object::Body;
use crate::exec::dynamic::table::Entry;
use crate::exec::dynamic::value::Value;

pub(super) const MAP_ENTRY: NativeClass = NativeClass {
    blank: Some(|| Body::Slots(vec![Value::Nil; 2])),
    methods: &[
        Native::new("key", 0, |interpreter, arguments| {
            slots(interpreter, arguments[0]).map(|[key, _]| key)
        }),
        Native::new("value", 0, |interpreter, arguments| {
            slots(interpreter, arguments[0]).map(|[_, value]| value)
        }),
    ],
    ..NativeClass::new(ClassId::MAP_ENTRY)
};

pub(super) fn new(heap: &mut Heap, Entry { key, value }: Entry) -> Value {
    heap.new_object(ClassId::MAP_ENTRY, Body::Slots(vec![key, value]))
}
