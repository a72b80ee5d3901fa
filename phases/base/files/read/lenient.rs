//! Stands between `ron` or `serde_json` and the derived readers of our types.
//!
//! Students write phase files with whatever library their language has. So every type takes any
//! name before a record, `Some(…)` around a value, `null` for a field that is left out, `1.0` for a
//! whole number and an enum's variant for a string. Unknown fields are refused here, and depth and
//! memory are bounded.

use std::cell::Cell;
use std::{fmt, io};

use serde::Deserialize;
use serde::de::value::{MapDeserializer, StrDeserializer, UnitDeserializer};
use serde::de::{
    DeserializeSeed, Deserializer, Error, IgnoredAny, MapAccess, SeqAccess, Unexpected, Visitor,
};
use smol_str::SmolStr;

use crate::files::Format;
use crate::source::allowance::Allowance;
use crate::source::{Diagnostic, limits, unknown_field};

/// What is known of a text while a library reads it.
#[derive(Default)]
pub(super) struct Reading<'a> {
    pub text: &'a str,
    is_ron: bool,
    /// How far the library has come, at least when it has just read a field's name.
    offset: Cell<usize>,
    depth: Cell<usize>,
    /// Bytes that the elements of all lists take.
    memory: Cell<usize>,
    /// Bytes by which those lists have doubled.
    growth: Cell<usize>,
    allowance: Allowance,
    pub has_met_field: Cell<bool>,
    /// The offset of the field's name or plain value that is being read. A library notices a fault
    /// only when it has passed it.
    pub place: Cell<Option<usize>>,
    /// A fault that we found, since a library's error can only carry text.
    pub fault: Cell<Option<Diagnostic>>,
}

impl<'a> Reading<'a> {
    pub fn new(text: &'a str, format: Format) -> Self {
        Self {
            text,
            is_ron: format == Format::Ron,
            ..Self::default()
        }
    }

    /// Has `library`, which was given this text, read a `T`.
    pub fn value<T: Deserialize<'a>, D: Deserializer<'a>>(
        &self,
        library: D,
    ) -> Result<T, D::Error> {
        T::deserialize(Lenient {
            inner: library,
            reading: self,
            wanted: Wanted::Number,
            is_bare: opens_with_name(self.text),
            elements: 0,
        })
    }

    fn refuse<T, E: Error>(&self, fault: Diagnostic) -> Result<T, E> {
        let error = E::custom(&fault.message);
        self.fault.set(Some(fault));
        Err(error)
    }

    fn next_name<'de, A: MapAccess<'de>>(
        &self,
        record: &mut A,
    ) -> Result<Option<SmolStr>, A::Error> {
        if !self.is_ron {
            return record.next_key();
        }
        // `ron` lends the name from the text, which tells where it is.
        Ok(record.next_key()?.map(|name: &str| {
            let start = name.as_ptr().addr().wrapping_sub(self.text.as_ptr().addr());
            self.offset.set(start.saturating_add(name.len()));
            name.into()
        }))
    }

    /// The text from the value of the field that was just named. serde has no way to look ahead,
    /// and `ron` drops a variant's name unless it is asked for one.
    fn next_value(&self) -> Option<&'a str> {
        let rest = self.text.get(self.offset.get()..)?.trim_ascii_start();
        Some(rest.strip_prefix(':')?.trim_ascii_start())
    }
}

/// `serde_json` takes the text as a stream. Given a string, it would count all the lines before a
/// fault again at each level of the tree.
impl io::Read for &Reading<'_> {
    #[inline]
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = (&self.text.as_bytes()[self.offset.get()..]).read(buffer)?;
        self.offset.update(|offset| offset + count);
        Ok(count)
    }
}

/// Wraps each of serde's parts in turn: a deserializer, a visitor, a record and a list.
struct Lenient<'a, T> {
    inner: T,
    reading: &'a Reading<'a>,
    wanted: Wanted,
    /// The value, or the first in its list, opens with a name rather than a quote or a bracket.
    is_bare: bool,
    /// Of a list, those read so far.
    elements: usize,
}

#[derive(Clone, Copy)]
enum Wanted {
    Number,
    List,
    Record(&'static [&'static str]),
}

impl<'a, T> Lenient<'a, T> {
    fn wrap<U>(&self, inner: U, wanted: Wanted) -> Lenient<'a, U> {
        Lenient {
            inner,
            reading: self.reading,
            wanted,
            is_bare: self.is_bare,
            elements: 0,
        }
    }
}

impl<'de, D: Deserializer<'de>> Deserializer<'de> for Lenient<'_, D> {
    type Error = D::Error;

    /// `ron` would check the record's name if it knew that a struct is wanted.
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _name: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, D::Error> {
        let (reading, limit) = (self.reading, limits::NESTING);
        let depth = reading.depth.get();
        if depth > limit {
            let message = format!("the tree is over the nesting limit of {limit} levels");
            return reading.refuse(Diagnostic::new("limit", message));
        }
        let visitor = self.wrap(visitor, Wanted::Record(fields));
        reading.depth.set(depth + 1);
        let record = limits::descend(|| self.inner.deserialize_any(visitor));
        reading.depth.set(depth);
        record
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        let visitor = self.wrap(visitor, Wanted::List);
        self.inner.deserialize_seq(visitor)
    }

    /// [`Nullable`] has seen that there is a value.
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        visitor.visit_some(self)
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        if self.is_bare {
            self.inner.deserialize_identifier(visitor)
        } else {
            self.inner.deserialize_str(visitor)
        }
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        self.deserialize_str(visitor)
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        self.inner.deserialize_bool(visitor)
    }

    /// All else in a phase file is a whole number.
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        let visitor = self.wrap(visitor, Wanted::Number);
        self.inner.deserialize_any(visitor)
    }

    serde::forward_to_deserialize_any! {
        i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char bytes byte_buf unit unit_struct newtype_struct
        tuple tuple_struct map enum identifier ignored_any
    }
}

impl<'de, V: Visitor<'de>> Visitor<'de> for Lenient<'_, V> {
    type Value = V::Value;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self.wanted {
            Wanted::Number => "a whole number",
            Wanted::List => "a list",
            Wanted::Record(_) => "a record",
        })
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<V::Value, E> {
        self.inner.visit_u64(number)
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<V::Value, E> {
        self.inner.visit_i64(number)
    }

    fn visit_f64<E: Error>(self, number: f64) -> Result<V::Value, E> {
        let is_exact = number.abs() < 2_f64.powi(f64::MANTISSA_DIGITS as i32);
        if is_exact && number.fract() == 0.0 {
            return self.inner.visit_i64(number as i64);
        }
        Err(E::invalid_type(Unexpected::Float(number), &self))
    }

    /// RON's `()` is a record without fields.
    fn visit_unit<E: Error>(self) -> Result<V::Value, E> {
        if matches!(self.wanted, Wanted::Record(_)) && !self.is_bare {
            return (self.inner).visit_map(MapDeserializer::new(std::iter::empty::<((), ())>()));
        }
        Err(E::invalid_type(Unexpected::Other("a name"), &self))
    }

    fn visit_map<A: MapAccess<'de>>(self, record: A) -> Result<V::Value, A::Error> {
        let record = self.wrap(record, self.wanted);
        self.inner.visit_map(record)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<V::Value, A::Error> {
        let list = self.wrap(list, self.wanted);
        self.inner.visit_seq(list)
    }
}

impl<'de, A: MapAccess<'de>> MapAccess<'de> for Lenient<'_, A> {
    type Error = A::Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, A::Error> {
        let reading = self.reading;
        reading.place.set(None);
        while let Some(name) = reading.next_name(&mut self.inner)? {
            if let Wanted::Record(fields) = self.wanted
                && !fields.contains(&&*name)
            {
                let quotes = if reading.is_ron { 0 } else { 2 };
                reading
                    .place
                    .set(reading.offset.get().checked_sub(name.len() + quotes));
                return reading.refuse(unknown_field(&name, fields));
            }
            reading.has_met_field.set(true);
            let value = reading.next_value().unwrap_or_default();
            let after_null = value.strip_prefix(if reading.is_ron { "None" } else { "null" });
            // A `tree` that is null still tells which phase wrote the file.
            if after_null.is_some_and(|rest| !rest.starts_with(is_in_name)) && name != "tree" {
                self.inner.next_value::<IgnoredAny>()?;
                continue;
            }
            let start = reading.text.len() - value.len();
            reading.place.set((!value.is_empty()).then_some(start));
            self.is_bare = opens_with_name(value);
            return seed.deserialize(StrDeserializer::new(&name)).map(Some);
        }
        Ok(None)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, A::Error> {
        let seed = Nullable(self.wrap(seed, self.wanted));
        self.inner.next_value_seed(seed)?.ok_or_else(needs_value)
    }
}

impl<'de, A: SeqAccess<'de>> SeqAccess<'de> for Lenient<'_, A> {
    type Error = A::Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, A::Error> {
        let reading = self.reading;
        reading.place.set(None);
        let seed = Nullable(self.wrap(seed, self.wanted));
        let Some(element) = self.inner.next_element_seed(seed)? else {
            return Ok(None);
        };
        // Python writes a named tuple as a list of its values.
        if let Wanted::Record(_) = self.wanted {
            return Ok(element);
        }
        reading.memory.update(|bytes| bytes + size_of::<S::Value>());
        if reading.memory.get() > limits::PHASE_DATA {
            let limit = limits::PHASE_DATA >> 20;
            let message = format!("this file's rows are over the memory limit of {limit} MiB");
            return reading.refuse(Diagnostic::new("limit", message));
        }
        let is_full = self.elements.is_power_of_two();
        let growth = usize::from(is_full) * self.elements * size_of::<S::Value>();
        let used = reading.memory.get() + reading.growth.replace(reading.growth.get() + growth);
        if let Err(fault) = reading.allowance.expect_room(used, growth) {
            return reading.refuse(fault);
        }
        self.elements += 1;
        element.ok_or_else(needs_value).map(Some)
    }
}

/// Reads a value with or without `Some(…)`. A null gives none, unless the type is an `Option`.
struct Nullable<'a, S>(Lenient<'a, S>);

impl<'de, S: DeserializeSeed<'de>> DeserializeSeed<'de> for Nullable<'_, S> {
    type Value = Option<S::Value>;

    fn deserialize<D: Deserializer<'de>>(self, library: D) -> Result<Self::Value, D::Error> {
        library.deserialize_option(self)
    }
}

impl<'de, S: DeserializeSeed<'de>> Visitor<'de> for Nullable<'_, S> {
    type Value = Option<S::Value>;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a value")
    }

    fn visit_none<E: Error>(self) -> Result<Self::Value, E> {
        Ok(self.0.inner.deserialize(UnitDeserializer::<E>::new()).ok())
    }

    fn visit_some<D: Deserializer<'de>>(self, library: D) -> Result<Self::Value, D::Error> {
        let library = self.0.wrap(library, self.0.wanted);
        self.0.inner.deserialize(library).map(Some)
    }
}

fn needs_value<E: Error>() -> E {
    E::custom("a value is needed here")
}

/// Whether a value is as `Ident`, `Some(Ident)` or `[Ident]`, and not a raw string.
fn opens_with_name(value: &str) -> bool {
    let value = value.strip_prefix("Some(").unwrap_or(value);
    let value = value.strip_prefix('[').unwrap_or(value).trim_ascii_start();
    value.starts_with(|first: char| is_in_name(first) && !first.is_ascii_digit())
        && !value.trim_start_matches(['r', '#']).starts_with('"')
}

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}
