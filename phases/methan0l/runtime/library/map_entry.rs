//! The class MapEntry, whose slots are `[key, value]`: what iterating over a Map yields.

use super::slots;
use crate::runtime::class_table::ClassId;
use crate::runtime::heap::Heap;
use crate::runtime::native::{Native, NativeClass};
use crate::runtime::object::Body;
use crate::runtime::table::Entry;
use crate::runtime::value::Value;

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
