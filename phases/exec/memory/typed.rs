//! Reads, writes and copies values in memory, as their types lay them out.

use std::borrow::Cow;

use super::{Life, Memory, Pointer, bad_pointer};
use crate::Stop;
use crate::value::Value;
use base::words::{Set, Shape, Type, TypeId, Types};

/// The elements of an array or a string.
#[derive(Clone, Copy)]
pub struct Elements {
    pub first: Pointer,
    /// The index of the first.
    pub low: i64,
    pub count: usize,
    pub of: TypeId,
}

impl Memory {
    /// The value at `at`. A static array or a record stays where it is, as a [`Value::Place`].
    pub fn load(&self, at: Pointer, id: TypeId, types: &Types) -> Result<Value, Stop> {
        let bits = match types.shape(id) {
            Shape::ShortString(_) | Shape::LongString => {
                return Ok(Value::Text(self.text_at(at, id, types)?.to_vec()));
            }
            Shape::Set(_) => {
                return Ok(Value::Set(Set(self
                    .read(at)
                    .ok_or_else(|| bad_pointer(at))?)));
            }
            Shape::Array { .. } | Shape::Record(_) => at.0,
            shape => {
                let (mut word, size) = ([0; 8], types.size(id) as usize);
                word[..size].copy_from_slice(self.bytes(at, size)?);
                let bits = u64::from_le_bytes(word);
                if let Shape::Ordinal(ordinal) = shape {
                    ordinal.wrap(bits)
                } else {
                    bits
                }
            }
        };
        Ok(Value::from_bits(bits, types.kind(id), Some(id)))
    }

    /// Stores a value. The range of an ordinal is not checked: [`convert`](crate::convert) does that.
    pub fn store(
        &mut self,
        at: Pointer,
        id: TypeId,
        value: &Value,
        types: &Types,
    ) -> Result<(), Stop> {
        let size = types.size(id) as usize;
        match (types.shape(id), value) {
            (Shape::ShortString(_) | Shape::LongString, _) => {
                let text = self.own_text(value, types)?;
                self.splice_text(at, id, 0, &text, types)?;
            }
            (Shape::Set(_), Value::Set(set)) => self.bytes_mut(at, size)?.copy_from_slice(&set.0),
            (Shape::Array { .. } | Shape::Record(_), &Value::Place(from, other))
                if types.are_alike(id, other) =>
            {
                self.copy(at, from, id, 1, types)?
            }
            (Shape::Array { .. }, _) if types.is_char_array(id) => {
                let mut text = self.text(value, types)?.into_owned();
                text.resize(size, 0);
                self.bytes_mut(at, size)?.copy_from_slice(&text);
            }
            _ => {
                let bits = value
                    .to_bits(types.kind(id))
                    .filter(|_| types.kind(id) != Type::Structure);
                let bits = bits.ok_or_else(|| value.mismatch(types.name(id)))?;
                self.bytes_mut(at, size)?
                    .copy_from_slice(&bits.to_le_bytes()[..size]);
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
        types: &Types,
    ) -> Result<(), Stop> {
        if let &Shape::ShortString(capacity) = types.shape(id) {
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
        self.bytes_mut(block.plus(kept), text.len())?
            .copy_from_slice(text);
        Ok(())
    }

    /// The bytes of a string, a char or an array of chars, wherever it lies.
    pub fn text<'a>(&'a self, value: &'a Value, types: &Types) -> Result<Cow<'a, [u8]>, Stop> {
        match value {
            &Value::Place(at, id) => self.text_at(at, id, types).map(Cow::Borrowed),
            other => other
                .as_text()
                .map(Cow::Borrowed)
                .ok_or_else(|| other.mismatch("string")),
        }
    }

    /// As [`text`](Self::text), for when memory is to change.
    pub fn own_text<'a>(&self, value: &'a Value, types: &Types) -> Result<Cow<'a, [u8]>, Stop> {
        value.as_text().map_or_else(
            || Ok(self.text(value, types)?.into_owned().into()),
            |text| Ok(text.into()),
        )
    }

    #[inline]
    pub fn text_at(&self, at: Pointer, id: TypeId, types: &Types) -> Result<&[u8], Stop> {
        match *types.shape(id) {
            Shape::ShortString(_) => self.bytes(at.plus(1), self.bytes(at, 1)?[0].into()),
            Shape::LongString => self
                .read_pointer(at)
                .and_then(|block| self.tail(block))
                .ok_or_else(|| bad_pointer(at)),
            Shape::Array { low, count, .. } if types.is_char_array(id) => {
                let bytes = self.bytes(at, count as usize)?;
                // As in C, an array that starts at 0 ends at its first zero.
                Ok(bytes
                    .split(|&byte| low == 0 && byte == 0)
                    .next()
                    .unwrap_or_default())
            }
            _ => Err(Value::Place(at, id).mismatch("string")),
        }
    }

    /// The elements of a static, dynamic or open array, or of a string in its place.
    pub fn elements(&self, array: &Value, types: &Types) -> Result<Elements, Stop> {
        let (Value::Place(at, id) | Value::Array(at, id)) = *array else {
            return Err(array.mismatch("array"));
        };
        let of = types.element(id).ok_or_else(|| array.mismatch("array"))?;
        let found = || {
            let is_cell = matches!(array, Value::Place(..)) && types.kind(id) == Type::Array;
            let at = if is_cell { self.read_pointer(at)? } else { at };
            Some(match *types.shape(id) {
                Shape::Array { low, count, .. } => (at, low, count as usize),
                Shape::ShortString(capacity) => (at, 0, usize::from(capacity) + 1),
                Shape::LongString => self
                    .read_pointer(at)
                    .and_then(|block| Some((block, 1, self.tail(block)?.len())))?,
                Shape::Open(_) => self
                    .open_extent(at)
                    .map(|(first, count)| (first, 0, count))?,
                _ => (at, 0, self.tail(at)?.len() / types.size(of) as usize),
            })
        };
        let (first, low, count) = found().ok_or_else(|| bad_pointer(at))?;
        Ok(Elements {
            first,
            low,
            count,
            of,
        })
    }

    /// The first element of an open array, and their number.
    #[inline]
    pub fn open_extent(&self, array: Pointer) -> Option<(Pointer, usize)> {
        if array == Pointer::NIL {
            return Some((array, 0));
        }
        Some((
            self.read_pointer(array)?,
            self.read(array.plus(8)).map(u32::from_le_bytes)? as usize,
        ))
    }

    pub fn open_array(&mut self, first: Pointer, count: usize) -> Result<Pointer, Stop> {
        let array = self.allocate(16, Life::Collected, true)?;
        self.write(array, first.0.to_le_bytes());
        self.write(array.plus(8), (count as u32).to_le_bytes());
        Ok(array)
    }

    /// A collected block of `count` zeroed values: a new dynamic array. For none it is `nil`.
    pub fn new_array(&mut self, of: TypeId, count: usize, types: &Types) -> Result<Pointer, Stop> {
        match count.saturating_mul(types.size(of) as usize) {
            0 => Ok(Pointer::NIL),
            size => self.allocate(size, Life::Collected, types.holds_blocks(of)),
        }
    }

    /// Copies `count` values as an assignment does. They may overlap.
    pub fn copy(
        &mut self,
        to: Pointer,
        from: Pointer,
        of: TypeId,
        count: usize,
        types: &Types,
    ) -> Result<(), Stop> {
        let size = count.saturating_mul(types.size(of) as usize);
        if to == from {
            return Ok(());
        }
        self.copy_bytes(to, from, size)?;
        self.adopt(to, of, count, types)
    }

    pub fn copy_bytes(&mut self, to: Pointer, from: Pointer, size: usize) -> Result<(), Stop> {
        if size == 0 || to == from {
            return Ok(());
        }
        self.bytes(from, size)?;
        self.bytes_mut(to, size)?;
        let offset = |pointer: Pointer| (pointer.0 - self.blocks[pointer.block()].start.0) as usize;
        let (source, target) = (offset(from), offset(to));
        match self.blocks.get_disjoint_mut([to.block(), from.block()]) {
            Ok([to, from]) => {
                to.bytes[target..target + size].copy_from_slice(&from.bytes[source..source + size])
            }
            Err(_) => self.blocks[to.block()]
                .bytes
                .copy_within(source..source + size, target),
        }
        Ok(())
    }

    /// After a copy of bytes: each long string gets its own block, and each dynamic array is shared.
    fn adopt(
        &mut self,
        first: Pointer,
        of: TypeId,
        count: usize,
        types: &Types,
    ) -> Result<(), Stop> {
        if !types.holds_blocks(of) {
            return Ok(());
        }
        for at in (0..count).map(|index| first.plus(index * types.size(of) as usize)) {
            match types.shape(of) {
                &Shape::Array { count, of, .. } => self.adopt(at, of, count as usize, types)?,
                Shape::Record(record) => record.fields.iter().try_for_each(|field| {
                    self.adopt(at.plus(field.offset as usize), field.of, 1, types)
                })?,
                Shape::LongString => {
                    let text = self.text_at(at, of, types)?.to_vec();
                    self.write(at, Pointer::NIL.0.to_le_bytes());
                    if !text.is_empty() {
                        self.splice_text(at, of, 0, &text, types)?;
                    }
                }
                _ => self.share(self.read_pointer(at).unwrap_or_default()),
            }
        }
        Ok(())
    }
}
