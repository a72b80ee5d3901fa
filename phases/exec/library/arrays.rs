//! The words that resize, copy and fill arrays in the machine's memory.

use std::ops::Range;

use super::Context;
use crate::Stop;
use crate::memory::{Elements, Pointer, bad_pointer};
use crate::value::Value;
use base::source::limits;
use base::words::library::Arrays;
use base::words::{Shape, TypeId};

pub(super) fn call(
    word: Arrays,
    arguments: &[Value],
    context: &mut Context,
) -> Result<Value, Stop> {
    let int = |position: usize| arguments[position].int();
    match word {
        Arrays::SetLength => {
            let Value::List(lengths) = &arguments[1] else {
                return Err(arguments[1].mismatch("list"));
            };
            let lengths = lengths.iter().map(length).collect::<Result<Vec<_>, _>>()?;
            set_length(&arguments[0], &lengths, context)?;
        }
        Arrays::Copy => {
            let (ty, old) = dynamic(&arguments[0], context)?;
            let part = (old, clipped(int(1)?, int(2)?, old));
            return Ok(Value::Array(joined(&[part], 0, context)?, ty));
        }
        Arrays::Delete => {
            let (_, old) = dynamic(&arguments[0], context)?;
            let gap = clipped(int(1)?, int(2)?, old);
            if int(1)? >= 0 && !gap.is_empty() {
                let new = joined(
                    &[(old, 0..gap.start), (old, gap.end..old.count)],
                    0,
                    context,
                )?;
                replace(&arguments[0], new, context)?;
            }
        }
        Arrays::Insert if arguments[0] == Value::Pointer(Pointer::NIL) => {}
        Arrays::Insert => {
            let (_, part) = dynamic(&arguments[0], context)?;
            let (_, old) = dynamic(&arguments[1], context)?;
            if !context.types.are_alike(part.of, old.of) {
                return Err(arguments[0].mismatch("array of the same elements"));
            }
            let at = clipped(int(2)?, 0, old).start;
            let parts = [(old, 0..at), (part, 0..part.count), (old, at..old.count)];
            replace(&arguments[1], joined(&parts, 0, context)?, context)?;
        }
        Arrays::FillChar => fill(&arguments[0], int(1)?, int(2)? as u8, int(3)?, context)?,
    }
    Ok(Value::Unassigned)
}

fn length(value: &Value) -> Result<usize, Stop> {
    match value.int()? {
        length @ ..0 => {
            let message = format!("an array cannot have the length {length}");
            Err(Stop::numbered(201, "out-of-range", message))
        }
        length => Ok(length.try_into().unwrap_or(usize::MAX)),
    }
}

fn set_length(place: &Value, lengths: &[usize], context: &mut Context) -> Result<(), Stop> {
    let Some((&count, inner)) = lengths.split_first() else {
        return Ok(());
    };
    let (_, old) = dynamic(place, context)?;
    let size = context.types.size(old.of) as usize;
    // Growing in place keeps a loop of appends linear. A new block is cheap until it is touched.
    let is_near = (1..=2 * old.count).contains(&count);
    let mut first = old.first;
    if is_near && !context.memory.is_shared(first) {
        context.memory.resize(first, count * size)?;
    } else {
        let kept = count.min(old.count);
        first = joined(&[(old, 0..kept)], count - kept, context)?;
        replace(place, first, context)?;
    }
    if inner.is_empty() {
        return Ok(());
    }
    (0..count).try_for_each(|index| {
        let element = Value::Place(first.plus(index * size), old.of);
        limits::descend(|| set_length(&element, inner, context))
    })
}

/// The type and the elements of a dynamic array, or of the one in a place.
fn dynamic(array: &Value, context: &Context) -> Result<(TypeId, Elements), Stop> {
    match *array {
        Value::Array(_, ty) | Value::Place(_, ty)
            if matches!(context.types.shape(ty), Shape::Dynamic(_)) =>
        {
            Ok((ty, context.memory.elements(array, context.types)?))
        }
        _ => Err(array.mismatch("dynamic array")),
    }
}

/// The indices that the array has, of `count` from `from`.
fn clipped(from: i64, count: i64, array: Elements) -> Range<usize> {
    let clip = |index: i64| index.clamp(0, array.count as i64) as usize;
    clip(from)..clip(from.saturating_add(count.max(0)))
}

/// A new array: parts of others, at least one, and then `spare` zeroed elements.
fn joined(
    parts: &[(Elements, Range<usize>)],
    spare: usize,
    context: &mut Context,
) -> Result<Pointer, Stop> {
    let (of, types) = (parts[0].0.of, context.types);
    let size = types.size(of) as usize;
    let copied: usize = parts.iter().map(|(_, indices)| indices.len()).sum();
    let array = (context.memory).new_array(of, copied.saturating_add(spare), types)?;
    let mut next = array;
    for (source, indices) in parts {
        let from = source.first.plus(indices.start * size);
        context.memory.copy(next, from, of, indices.len(), types)?;
        next = next.plus(indices.len() * size);
    }
    Ok(array)
}

/// Stores a new array, which nothing else refers to.
fn replace(place: &Value, array: Pointer, context: &mut Context) -> Result<(), Stop> {
    let (at, ty) = place.place()?;
    (context.memory).store(at, ty, &Value::Array(array, ty), context.types)
}

/// Fills as large a share of the machine's value as `bytes` is of Pascal's, whose size is `size`.
///
/// As in Pascal, the bytes may run on from an element of an array to those after it.
fn fill(
    place: &Value,
    bytes: i64,
    filler: u8,
    size: i64,
    context: &mut Context,
) -> Result<(), Stop> {
    let types = context.types;
    let (mut at, mut ty) = place.place()?;
    if types.is_open(ty) {
        Elements {
            first: at,
            of: ty,
            ..
        } = context.memory.elements(place, types)?;
    }
    if bytes <= 0 || size <= 0 {
        return Ok(());
    }
    if filler != 0 && types.holds_blocks(ty) {
        let message = "`fillchar` can fill an ansistring or a dynamic array only with 0";
        return Err(Stop::numbered(216, "bad-pointer", message));
    }
    let length = i128::from(bytes) * i128::from(types.size(ty)) / i128::from(size);
    context.memory.tail(at).ok_or_else(|| bad_pointer(at))?;
    let Some(filled) = usize::try_from(length)
        .ok()
        .and_then(|length| context.memory.bytes_mut(at, length).ok())
    else {
        let message = format!("`fillchar` of {bytes} bytes runs past the end of its variable");
        return Err(Stop::numbered(201, "out-of-range", message));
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
