//! Maps, and the equality by which they find a key.
//!
//! A map's block holds its keys and values in turn, in the order of insertion, so the collector
//! and the tracer read it as any other. An [`Index`] says where each key is. A removed entry stays
//! as a gap until half of the entries are gaps.

use std::borrow::Cow;

use num_bigint::BigInt;
use num_traits::FromPrimitive;
use rustc_hash::FxHashMap;

use super::{Memory, OVERHEAD, Outside, Pointer, WORD, bad_pointer};
use crate::Stop;
use crate::any::{Any, Decoded, Kind};
use crate::value::Value;

#[derive(Default)]
pub(super) struct Index {
    /// The number of each key's word. Its value is the next.
    positions: FxHashMap<Key<'static>, usize>,
    /// What it counts against the limit.
    pub bytes: usize,
}

/// A value in a form that is the same for all that are equal to it.
#[derive(PartialEq, Eq, Hash)]
enum Key<'a> {
    Word(Any),
    Large(BigInt),
    Text(Cow<'a, [u8]>),
}

impl Key<'_> {
    fn into_owned(self) -> Key<'static> {
        match self {
            Self::Word(word) => Key::Word(word),
            Self::Large(number) => Key::Large(number),
            Self::Text(text) => Key::Text(text.into_owned().into()),
        }
    }

    fn bytes(&self) -> usize {
        match self {
            Self::Word(_) => OVERHEAD,
            Self::Large(number) => OVERHEAD + (number.bits() / 8) as usize,
            Self::Text(text) => OVERHEAD + text.len(),
        }
    }
}

impl Memory<'_> {
    /// Numbers and strings by content, and blocks of other kinds by identity.
    pub fn are_equal(&self, left: Any, right: Any) -> bool {
        match (left.decode(), right.decode()) {
            (Decoded::Real(left), Decoded::Real(right)) => left == right,
            _ => self.key(left) == self.key(right),
        }
    }

    pub fn are_identical(&self, left: Any, right: Any) -> bool {
        match left.as_block(Kind::Text) {
            Some(_) => left == right,
            None => self.are_equal(left, right),
        }
    }

    /// A whole real is the same key as the int. NaN, which equals nothing, is one key.
    fn key(&self, any: Any) -> Key<'_> {
        if let Some(text) = self.string(any) {
            return Key::Text(text.into());
        }
        let mut value = Value::from(any);
        self.unpack(&mut value);
        let of_number = |number: BigInt| match i64::try_from(&number).ok().and_then(Any::int) {
            Some(word) => Key::Word(word),
            None => Key::Large(number),
        };
        match value {
            Value::Int(int) if Any::int(int).is_none() => of_number(int.into()),
            Value::Unsigned(int) => of_number(int.into()),
            Value::Big(big) => of_number(BigInt::clone(&big)),
            Value::Real(real) if real.fract() == 0.0 => {
                BigInt::from_f64(real).map_or(Key::Word(any), of_number)
            }
            _ => Key::Word(any),
        }
    }

    pub fn new_map(&mut self) -> Result<Any, Stop> {
        let block = self.allocate_with(Outside::Index(Index::default()), true)?;
        Ok(Any::block(Kind::Map, block))
    }

    pub fn map_length(&self, map: Pointer) -> usize {
        self.index(map).map_or(0, |index| index.positions.len())
    }

    /// Each key and its value, in the order of insertion.
    pub fn map_entries(&self, map: Pointer) -> impl Iterator<Item = [Any; 2]> {
        let mut words = self.words(map).into_iter().flatten();
        let entries = std::iter::from_fn(move || Some([words.next()?, words.next()?]));
        entries.filter(|&[key, _]| key != Any::UNSET)
    }

    pub fn map_get(&self, map: Pointer, key: Any) -> Option<Any> {
        self.word(map, self.position_of(map, key)? + 1)
    }

    pub fn map_put(&mut self, map: Pointer, key: Any, value: Any) -> Result<(), Stop> {
        if let Some(position) = self.position_of(map, key) {
            return self.set_word(map, position + 1, value);
        }
        let position = self.words(map).map_or(0, |words| words.len());
        let indexed = self.key(key).into_owned();
        self.expect_room(indexed.bytes() + 2 * WORD)?;
        self.append(map, &[key, value])?;
        self.used += indexed.bytes();
        let index = self.index_mut(map)?;
        index.bytes += indexed.bytes();
        index.positions.insert(indexed, position);
        Ok(())
    }

    pub fn map_remove(&mut self, map: Pointer, key: Any) -> Result<(), Stop> {
        let key = self.key(key).into_owned();
        let index = self.index_mut(map)?;
        let Some(position) = index.positions.remove(&key) else {
            return Ok(());
        };
        index.bytes -= key.bytes();
        self.release(key.bytes());
        self.set_word(map, position, Any::UNSET)?;
        self.set_word(map, position + 1, Any::UNSET)?;
        match self.words(map).map_or(0, |words| words.len()) / 2 > 2 * self.map_length(map) {
            true => self.close_gaps(map),
            false => Ok(()),
        }
    }

    fn close_gaps(&mut self, map: Pointer) -> Result<(), Stop> {
        let words = Vec::from_iter(self.map_entries(map).flatten());
        let positions = &mut self.index_mut(map)?.positions;
        positions.shrink_to_fit();
        let mut positions = Vec::from_iter(positions.values_mut());
        positions.sort_unstable();
        for (number, position) in positions.into_iter().enumerate() {
            *position = 2 * number;
        }
        self.resize(map, 0)?;
        self.append(map, &words)
    }

    fn position_of(&self, map: Pointer, key: Any) -> Option<usize> {
        self.index(map)?.positions.get(&self.key(key)).copied()
    }

    fn index(&self, map: Pointer) -> Option<&Index> {
        match self.outside(map)? {
            Outside::Index(index) => Some(index),
            Outside::Big(_) => None,
        }
    }

    fn index_mut(&mut self, map: Pointer) -> Result<&mut Index, Stop> {
        let block = self.blocks.get_mut(map.block());
        match block.and_then(|block| block.outside.as_deref_mut()) {
            Some(Outside::Index(index)) => Ok(index),
            _ => Err(bad_pointer(map)),
        }
    }
}
