//! Makes, joins and extends short Strings. Once a collection is due, that is left to the general way.

use super::Fast;
use crate::runtime::object::Bytes;
use crate::runtime::{Body, ClassId, Heap, Machine, Value, text};
use crate::words::Binary;

pub(super) fn literal(bytes: &[u8], next: usize) -> Fast {
    let bytes = Box::<[u8]>::from(bytes);
    Box::new(move |machine, _| {
        let string = new_string(&mut machine.heap, Bytes::from_slice(&bytes))?;
        machine.stack.push(string);
        Some(next)
    })
}

/// `left :: right`, or `left + right`.
#[inline(never)]
pub(super) fn joined(
    heap: &mut Heap,
    operator: Binary,
    left: Value,
    right: Value,
) -> Option<Value> {
    match operator {
        Binary::Concat => {}
        Binary::Add => _ = heap.plain_string(left).and(heap.plain_string(right))?,
        _ => return None,
    }
    let [first, second] = &mut [itoa::Buffer::new(); 2];
    let (left, right) = (
        text::plain(heap, &left, first)?,
        text::plain(heap, &right, second)?,
    );
    let mut bytes = Bytes::from_elem(0, left.len() + right.len());
    let (start, end) = bytes.split_at_mut(left.len());
    start.copy_from_slice(left);
    end.copy_from_slice(right);
    new_string(heap, bytes)
}

/// `$$value`
pub(super) fn text_of(heap: &mut Heap, value: Value) -> Option<Value> {
    let bytes = Bytes::from_slice(text::plain(heap, &value, &mut itoa::Buffer::new())?);
    new_string(heap, bytes)
}

/// `string += value`, if the String has the capacity.
#[inline(never)]
pub(super) fn append(machine: &mut Machine, string: Value, value: Value) -> Option<()> {
    let heap = &mut machine.heap;
    heap.plain_string(string)?;
    let added = Bytes::from_slice(text::plain(heap, &value, &mut itoa::Buffer::new())?);
    let bytes = heap.bytes_mut(string).ok()?;
    (bytes.len() + added.len() <= bytes.capacity()).then(|| bytes.extend_from_slice(&added))
}

#[inline(always)]
fn new_string(heap: &mut Heap, bytes: Bytes) -> Option<Value> {
    (!heap.wants_collection()).then(|| heap.new_object(ClassId::STRING, Body::Bytes(bytes)))
}
