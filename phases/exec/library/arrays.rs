//! The words that resize, copy and fill arrays in the machine's memory.

use std::ops::Range;

use crate::Stop;
use crate::convert::length;
use crate::memory::{Elements, Memory, Pointer, bad_pointer};
use crate::stop::{BAD_POINTER, OUT_OF_RANGE};
use crate::value::Value;
use base::source::limits;
use base::words::library::Arrays;
use base::words::{Shape, TypeId};

pub(super) fn call(word: Arrays, arguments: &[Value], memory: &mut Memory) -> Result<Value, Stop> {
    let (first, int) = (&arguments[0], |position: usize| arguments[position].int());
    match word {
        Arrays::SetLength => {
            let lengths = arguments[1].list()?.iter().map(length);
            set_length(first, &lengths.collect::<Result<Vec<_>, _>>()?, memory)?;
        }
        Arrays::Copy => {
            let (id, old) = dynamic_array(first, memory)?;
            let part = (old, clipped(int(1)?, int(2)?, old));
            return Ok(Value::Array(joined(&[part], 0, memory)?, id));
        }
        Arrays::Delete => {
            let (_, old) = dynamic_array(first, memory)?;
            let gap = clipped(int(1)?, int(2)?, old);
            if int(1)? >= 0 && !gap.is_empty() {
                let parts = [(old, 0..gap.start), (old, gap.end..old.count)];
                replace(first, joined(&parts, 0, memory)?, memory)?;
            }
        }
        Arrays::Insert if *first == Value::Pointer(Pointer::NIL) => {}
        Arrays::Insert => {
            let part = memory.elements(first)?;
            let (_, old) = dynamic_array(&arguments[1], memory)?;
            if !memory.types.are_alike(part.of, old.of) {
                return Err(first.mismatch("array of the same elements"));
            }
            let at = clipped(int(2)?, 0, old).start;
            let parts = [(old, 0..at), (part, 0..part.count), (old, at..old.count)];
            replace(&arguments[1], joined(&parts, 0, memory)?, memory)?;
        }
        Arrays::FillChar => fill(first, int(1)?, int(2)? as u8, int(3)?, memory)?,
    }
    Ok(Value::Unassigned)
}

fn set_length(place: &Value, lengths: &[usize], memory: &mut Memory) -> Result<(), Stop> {
    let Some((&count, inner)) = lengths.split_first() else {
        return Ok(());
    };
    let (_, mut array) = dynamic_array(place, memory)?;
    // Growing in place keeps a loop of appends linear. A new block is cheap until it is touched.
    if (1..=2 * array.count).contains(&count) && !memory.is_shared(array.first) {
        memory.resize(array.first, count * array.size)?;
    } else {
        let kept = count.min(array.count);
        array.first = joined(&[(array, 0..kept)], count - kept, memory)?;
        replace(place, array.first, memory)?;
    }
    if inner.is_empty() {
        return Ok(());
    }
    (0..count).try_for_each(|index| {
        let element = Value::Place(array.at(index), array.of);
        limits::descend(|| set_length(&element, inner, memory))
    })
}

/// The type and the elements of a dynamic array, or of the one in a place.
fn dynamic_array(array: &Value, memory: &Memory) -> Result<(TypeId, Elements), Stop> {
    if let Value::Array(_, id) | Value::Place(_, id) = *array
        && let Shape::DynamicArray(_) = memory.types.shape(id)
    {
        return Ok((id, memory.elements(array)?));
    }
    Err(array.mismatch("dynamic array"))
}

/// The indices that the array has, of `count` from `from`.
fn clipped(from: i64, count: i64, array: Elements) -> Range<usize> {
    let clip = |index: i64| index.clamp(0, array.count as i64) as usize;
    clip(from)..clip(from.saturating_add(count.max(0)))
}

/// Some of the elements of an array.
type Part = (Elements, Range<usize>);

/// A new array: parts of others, at least one, and then `spare` zeroed elements.
fn joined(parts: &[Part], spare: usize, memory: &mut Memory) -> Result<Pointer, Stop> {
    let Elements { of, size, .. } = parts[0].0;
    let copied: usize = parts.iter().map(|(_, indices)| indices.len()).sum();
    let array = memory.new_array(of, copied.saturating_add(spare))?;
    let mut next = array;
    for (source, indices) in parts {
        memory.copy(next, source.at(indices.start), of, indices.len())?;
        next = next.plus(indices.len() * size);
    }
    Ok(array)
}

/// Stores a new array, which nothing else refers to.
fn replace(place: &Value, array: Pointer, memory: &mut Memory) -> Result<(), Stop> {
    let (at, id) = place.place()?;
    memory.store(at, id, &Value::Array(array, id))
}

/// Fills as large a share of the machine's value as `bytes` is of Pascal's, whose size is `size`.
///
/// As in Pascal, the bytes may run on from an element of an array to those after it.
fn fill(place: &Value, bytes: i64, filler: u8, size: i64, memory: &mut Memory) -> Result<(), Stop> {
    let (mut at, mut id) = place.place()?;
    if memory.types.is_open(id) {
        let elements = memory.elements(place)?;
        (at, id) = (elements.first, elements.of);
    }
    if bytes <= 0 || size <= 0 {
        return Ok(());
    }
    if filler != 0 && memory.types.holds_blocks(id) {
        let message = "`fillchar` can fill an ansistring or a dynamic array only with 0";
        return Err(BAD_POINTER.stop(message));
    }
    let length = i128::from(bytes) * memory.size_of(id) as i128 / i128::from(size);
    memory.tail(at).ok_or_else(|| bad_pointer(at))?;
    let Ok(filled) = memory.bytes_mut(at, length.try_into().unwrap_or(usize::MAX)) else {
        let message = format!("`fillchar` of {bytes} bytes runs past the end of its variable");
        return Err(OUT_OF_RANGE.stop(message));
    };
    // Reading leaves the untouched pages of a large array unallocated, and writing would not.
    const PAGE: usize = 4096;
    for page in filled.chunks_mut(PAGE) {
        if *page != [filler; PAGE][..page.len()] {
            page.fill(filler);
        }
    }
    Ok(())
}
