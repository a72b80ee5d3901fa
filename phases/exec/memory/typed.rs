//! Reads, writes and copies values in memory, as their types lay them out.

use std::borrow::Cow;

use super::{Life, Memory, Pointer, WORD, bad_pointer, copied, reals};
use crate::Stop;
use crate::any::{Any, Kind};
use crate::stop::OUT_OF_RANGE;
use crate::value::Value;
use base::words::{Set, Shape, Type, TypeId};

/// The elements of an array or a string.
#[derive(Clone, Copy)]
pub struct Elements {
    pub first: Pointer,
    /// The index of the first.
    pub low: i64,
    pub count: usize,
    pub of: TypeId,
    /// The bytes of one.
    pub size: usize,
}

impl Elements {
    /// The element that is `position` after the first.
    pub fn at(&self, position: usize) -> Pointer {
        self.first.plus(position * self.size)
    }
}

/// How far `index` is from the first of `count` elements, whose index is `low`.
pub fn position(index: i128, low: i64, count: usize) -> Result<usize, Stop> {
    let (low, high) = (i128::from(low), i128::from(low) + count as i128 - 1);
    if (low..=high).contains(&index) {
        return Ok((index - low) as usize);
    }
    Err(OUT_OF_RANGE.stop(match count {
        0 => format!("the index is {index}, but there are no elements"),
        _ => format!("the index {index} is outside {low}..{high}"),
    }))
}

impl Memory<'_> {
    pub fn size_of(&self, id: TypeId) -> usize {
        self.types.size(id) as usize
    }

    /// The value at `at`. A static array or a record stays where it is, as a [`Value::Place`].
    pub fn load(&self, at: Pointer, id: TypeId) -> Result<Value, Stop> {
        let kind = self.types.kind(id);
        Ok(match kind {
            Type::Text => Value::Text(copied(self.text_at(at, id)?)?),
            Type::Set if let Shape::Set { held, .. } = self.types.shape(id) => {
                let mut set = Set::default();
                let stored = set.0[held.start..]
                    .iter_mut()
                    .zip(self.bytes(at, held.len())?);
                stored.for_each(|(own, &byte)| *own = byte);
                Value::Set(set)
            }
            Type::Real => Value::Real(reals::read(self.bytes(at, self.size_of(id))?)),
            Type::Structure => Value::Place(at, id),
            _ => {
                let (mut word, size) = ([0; 8], self.size_of(id));
                word[..size].copy_from_slice(self.bytes(at, size)?);
                let bits = u64::from_le_bytes(word);
                let bits = self.types.ordinal(id).map_or(bits, |it| it.wrap(bits));
                Value::from_bits(bits, kind, Some(id))
            }
        })
    }

    /// Stores a value. The range of an ordinal is not checked: [`convert`](crate::convert) does that.
    pub fn store(&mut self, at: Pointer, id: TypeId, value: &Value) -> Result<(), Stop> {
        let (types, size) = (self.types, self.size_of(id));
        let mismatch = || value.mismatch(types.name(id));
        match (types.kind(id), value) {
            (Type::Text, _) => self.splice_text(at, id, 0, &self.own_text(value)?)?,
            (_, Value::Set(set)) if let Shape::Set { held, .. } = types.shape(id) => {
                let stored = self
                    .bytes_mut(at, size)?
                    .iter_mut()
                    .zip(&set.0[held.start..]);
                stored.for_each(|(own, &byte)| *own = byte);
            }
            (Type::Real, _) => {
                let bits = value.to_bits(Type::Real).ok_or_else(mismatch)?;
                reals::write(f64::from_bits(bits), self.bytes_mut(at, size)?);
            }
            (Type::Structure, &Value::Place(from, other)) if types.are_alike(id, other) => {
                self.copy(at, from, id, 1)?
            }
            (Type::Structure, _) if types.is_char_array(id) => {
                let mut text = self.text(value)?.to_vec();
                text.resize(size, 0);
                self.bytes_mut(at, size)?.copy_from_slice(&text);
            }
            (Type::Structure, _) => return Err(mismatch()),
            (kind, _) if kind.is_tagged() => {
                let word = self.pack(value)?;
                self.set_word(at, 0, word)?
            }
            (kind, _) => {
                let bytes = value.to_bits(kind).ok_or_else(mismatch)?.to_le_bytes();
                self.bytes_mut(at, size)?.copy_from_slice(&bytes[..size]);
            }
        }
        Ok(())
    }

    /// Keeps the first `kept` bytes of the string at `at`, and puts `text` after them.
    pub fn splice_text(
        &mut self,
        at: Pointer,
        id: TypeId,
        kept: usize,
        text: &[u8],
    ) -> Result<(), Stop> {
        if let &Shape::ShortString(capacity) = self.types.shape(id) {
            let length = (kept + text.len()).min(capacity.into());
            let (bytes, kept) = (self.bytes_mut(at, 1 + length)?, kept.min(length));
            bytes[0] = length as u8;
            bytes[1 + kept..].copy_from_slice(&text[..length - kept]);
            return Ok(());
        }
        let mut block = self.read_pointer(at).ok_or_else(|| bad_pointer(at))?;
        if block == Pointer::NIL {
            block = self.allocate(0, Life::Collected, false)?;
            self.write(at, block.0.to_le_bytes());
            self.note_write(at, size_of::<Pointer>());
        }
        self.resize(block, kept + text.len())?;
        (self.bytes_mut(block.plus(kept), text.len())?).copy_from_slice(text);
        Ok(())
    }

    /// The bytes of a string, a char or an array of chars, wherever it lies.
    pub fn text<'v>(&'v self, value: &'v Value) -> Result<&'v [u8], Stop> {
        match value {
            &Value::Place(at, id) => self.text_at(at, id),
            &Value::Any(any) if let Some(text) = self.string(any) => Ok(text),
            other => other.as_text().ok_or_else(|| other.mismatch("string")),
        }
    }

    /// As [`text`](Self::text), for when memory is to change.
    pub fn own_text<'v>(&self, value: &'v Value) -> Result<Cow<'v, [u8]>, Stop> {
        match value.as_text() {
            Some(text) => Ok(text.into()),
            None => Ok(copied(self.text(value)?)?.into()),
        }
    }

    #[inline]
    pub fn text_at(&self, at: Pointer, id: TypeId) -> Result<&[u8], Stop> {
        match *self.types.shape(id) {
            Shape::ShortString(_) => self.bytes(at.plus(1), self.bytes(at, 1)?[0].into()),
            Shape::LongString => {
                let text = self.read_pointer(at).and_then(|block| self.tail(block));
                text.ok_or_else(|| bad_pointer(at))
            }
            Shape::Array { low, count, .. } if self.types.is_char_array(id) => {
                let bytes = self.bytes(at, count as usize)?;
                // As in C, an array that starts at 0 ends at its first zero.
                let end = bytes.iter().position(|&byte| low == 0 && byte == 0);
                Ok(&bytes[..end.unwrap_or(bytes.len())])
            }
            _ => Err(Value::Place(at, id).mismatch("string")),
        }
    }

    /// The elements of any array or of a string in its place, or the parts of an `any`.
    pub fn elements(&self, array: &Value) -> Result<Elements, Stop> {
        if let Value::Any(any) = *array
            && let Some(parts) = self.elements_of_any(any)
        {
            return Ok(parts);
        }
        let (Value::Place(place, id) | Value::Array(place, id)) = *array else {
            return Err(array.mismatch("array"));
        };
        let (types, lost) = (self.types, || bad_pointer(place));
        let of = types.element(id).ok_or_else(|| array.mismatch("array"))?;
        // The place of a long string, or of a dynamic or open array, holds a pointer to it.
        let at = match (array, types.shape(id)) {
            (Value::Place(..), Shape::LongString | Shape::DynamicArray(_) | Shape::Open(_)) => {
                self.read_pointer(place).ok_or_else(lost)?
            }
            _ => place,
        };
        let size = self.size_of(of);
        let (low, (first, count)) = match *types.shape(id) {
            Shape::Array { low, count, .. } => (low, (at, count as usize)),
            Shape::ShortString(capacity) => (0, (at, usize::from(capacity) + 1)),
            Shape::LongString => (1, (at, self.tail(at).ok_or_else(lost)?.len())),
            Shape::Open(_) => (0, self.open_extent(at).ok_or_else(lost)?),
            _ => (0, (at, self.tail(at).ok_or_else(lost)?.len() / size)),
        };
        Ok(Elements {
            first,
            low,
            count,
            of,
            size,
        })
    }

    /// A function has one part, its name.
    fn elements_of_any(&self, any: Any) -> Option<Elements> {
        let (block, count) = match any.as_block(Kind::Function) {
            Some(block) => (block, 1),
            None => (any.as_block(Kind::Tagged)?, self.parts(any)?.len()),
        };
        Some(Elements {
            first: block.plus(WORD),
            low: 0,
            count,
            of: TypeId::ANY,
            size: WORD,
        })
    }

    /// The first element of an open array, and their number.
    #[inline]
    pub fn open_extent(&self, array: Pointer) -> Option<(Pointer, usize)> {
        if array == Pointer::NIL {
            return Some((array, 0));
        }
        let count = u32::from_le_bytes(self.read(array.plus(8))?);
        Some((self.read_pointer(array)?, count as usize))
    }

    /// A view of `count` elements, as an open array of the type `id`.
    pub fn open_array(&mut self, first: Pointer, count: usize, id: TypeId) -> Result<Value, Stop> {
        let array = self.allocate(16, Life::Collected, true)?;
        self.write(array, first.0.to_le_bytes());
        self.write(array.plus(8), (count as u32).to_le_bytes());
        Ok(Value::Array(array, id))
    }

    /// What `new` gives: a zeroed value that lives until `dispose`.
    pub fn new_variable(&mut self, of: TypeId) -> Result<Pointer, Stop> {
        self.allocate(
            self.size_of(of),
            Life::Heap,
            self.types.holds_references(of),
        )
    }

    /// A collected block of `count` zeroed values: a new dynamic array. For none it is `nil`.
    pub fn new_array(&mut self, of: TypeId, count: usize) -> Result<Pointer, Stop> {
        match count {
            0 => Ok(Pointer::NIL),
            _ => self.new_collected(of, count),
        }
    }

    /// As [`new_array`](Self::new_array), but even an empty one is a block of its own.
    pub fn new_collected(&mut self, of: TypeId, count: usize) -> Result<Pointer, Stop> {
        let size = count.saturating_mul(self.size_of(of));
        self.allocate(size, Life::Collected, self.types.holds_references(of))
    }

    /// A new dynamic array of `count` copies of a value.
    pub fn new_filled(&mut self, of: TypeId, count: usize, value: &Value) -> Result<Pointer, Stop> {
        let (array, size) = (self.new_collected(of, count)?, self.size_of(of));
        if count == 0 {
            return Ok(array);
        }
        self.store(array, of, value)?;
        // Zeros are there already, on pages that the system has not had to give.
        if self.bytes(array, size)?.iter().any(|&byte| byte != 0) {
            let (first, rest) = self.bytes_mut(array, count * size)?.split_at_mut(size);
            rest.chunks_mut(size)
                .for_each(|element| element.copy_from_slice(first));
            self.adopt(array.plus(size), of, count - 1)?;
        }
        Ok(array)
    }

    /// Copies `count` values as an assignment does. They may overlap.
    pub fn copy(
        &mut self,
        to: Pointer,
        from: Pointer,
        of: TypeId,
        count: usize,
    ) -> Result<(), Stop> {
        if to == from {
            return Ok(());
        }
        self.copy_bytes(to, from, count.saturating_mul(self.size_of(of)))?;
        self.adopt(to, of, count)
    }

    pub fn copy_bytes(&mut self, to: Pointer, from: Pointer, size: usize) -> Result<(), Stop> {
        if size == 0 || to == from {
            return Ok(());
        }
        self.bytes(from, size)?;
        self.bytes_mut(to, size)?;
        let offset = |pointer: Pointer| (pointer.0 - self.blocks[pointer.block()].start.0) as usize;
        let (source, target) = (offset(from)..offset(from) + size, offset(to));
        match self.blocks.get_disjoint_mut([to.block(), from.block()]) {
            Ok([to, from]) => to.bytes[target..][..size].copy_from_slice(&from.bytes[source]),
            Err(_) => self.blocks[to.block()].bytes.copy_within(source, target),
        }
        Ok(())
    }

    /// After a copy of bytes: each long string gets its own block, and each dynamic array is shared.
    fn adopt(&mut self, first: Pointer, of: TypeId, count: usize) -> Result<(), Stop> {
        let (types, size) = (self.types, self.size_of(of));
        if !types.holds_blocks(of) {
            return Ok(());
        }
        for at in (0..count).map(|index| first.plus(index * size)) {
            match types.shape(of) {
                &Shape::Array { count, of, .. } => self.adopt(at, of, count as usize)?,
                Shape::Record(record) => (record.fields.iter()).try_for_each(|field| {
                    self.adopt(at.plus(field.offset as usize), field.of, 1)
                })?,
                Shape::LongString => {
                    let text = copied(self.text_at(at, of)?)?;
                    self.write(at, Pointer::NIL.0.to_le_bytes());
                    if !text.is_empty() {
                        self.splice_text(at, of, 0, &text)?;
                    }
                }
                Shape::Any | Shape::BigInt | Shape::Symbol => break,
                _ => self.share(self.read_pointer(at).unwrap_or_default()),
            }
        }
        Ok(())
    }
}
