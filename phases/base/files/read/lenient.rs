//! Stands between `ron` or `serde_json` and the derived readers of our types.
//!
//! Students write phase files with whatever library their language has. So every type takes any
//! name before a record, `Some(…)` around a value, `null` for a field that is left out, `1.0` for a
//! whole number and an enum's variant for a string. Depth and memory are bounded here, and unknown
//! fields are refused, except in an [answer](super::answer) that is to be marked.

use std::cell::{Cell, RefCell};
use std::{fmt, io};

use serde::Deserialize;
use serde::de::value::{MapDeserializer, StrDeserializer, UnitDeserializer};
use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Unexpected, Visitor};
use smol_str::SmolStr;

use super::answer::{Slip, marked_fields};
use super::skip::Skip;
use crate::files::Format;
use crate::source::allowance::Allowance;
use crate::source::{Diagnostic, Phase, limits, unknown_field};

/// What is known of a text while a library reads it.
#[derive(Default)]
pub(super) struct Reading<'a> {
    pub text: &'a str,
    pub is_ron: bool,
    /// The phase that the text answers for, if it is read to be marked.
    pub answered: Option<Phase>,
    /// The first offset of each kind of slip in an answer.
    pub slips: RefCell<Vec<(Slip, usize)>>,
    /// The last unknown field of an answer, and the fields of its record.
    pub last_skipped: Cell<Option<(SmolStr, &'static [&'static str])>>,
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
            value: self.text,
            elements: 0,
        })
    }

    /// Whether this slip is forgiven in the value that is being read. If so, it is noted.
    fn forgives(&self, slip: Slip) -> bool {
        let mut slips = self.slips.borrow_mut();
        if self.answered.is_some() && slips.iter().all(|&(known, _)| known != slip) {
            slips.push((slip, self.place.get().unwrap_or_default()));
        }
        self.answered.is_some()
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
    /// The text from the value of the last field that was named.
    value: &'a str,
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
            value: self.value,
            elements: 0,
        }
    }
}

impl<'de, D: Deserializer<'de>> Deserializer<'de> for Lenient<'_, D> {
    type Error = D::Error;

    /// `ron` would check the record's name if it knew that a struct is wanted.
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, D::Error> {
        let (reading, limit) = (self.reading, limits::NESTING);
        let depth = reading.depth.get();
        if depth > limit {
            let message = format!("the tree is over the nesting limit of {limit} levels");
            return reading.refuse(Diagnostic::new("limit", message));
        }
        let fields = (reading.answered).map_or(fields, |phase| marked_fields(phase, name, fields));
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
        if let Some(spelling) = unquoted_literal(self.value)
            && self.reading.forgives(Slip::NumberForText)
        {
            Skip::default().deserialize(self.inner)?;
            visitor.visit_str(spelling)
        } else if opens_with_name(self.value) {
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

    fn visit_str<E: Error>(self, text: &str) -> Result<V::Value, E> {
        match (self.wanted, text.trim().parse()) {
            (Wanted::Number, Ok(number)) if self.reading.forgives(Slip::QuotedNumber) => {
                self.visit_f64(number)
            }
            _ => Err(E::invalid_type(Unexpected::Str(text), &self)),
        }
    }

    /// RON's `()` is a record without fields.
    fn visit_unit<E: Error>(self) -> Result<V::Value, E> {
        if matches!(self.wanted, Wanted::Record(_)) && !opens_with_name(self.value) {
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
                if reading.answered.is_some() {
                    self.inner.next_value_seed(Skip::default())?;
                    reading.last_skipped.set(Some((name, fields)));
                    continue;
                }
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
                self.inner.next_value_seed(Skip::default())?;
                continue;
            }
            let start = reading.text.len() - value.len();
            reading.place.set((!value.is_empty()).then_some(start));
            self.value = value;
            return seed.deserialize(StrDeserializer::new(&name)).map(Some);
        }
        Ok(None)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, A::Error> {
        let seed = Nullable(self.wrap(seed, self.wanted));
        or_null(self.inner.next_value_seed(seed)?).ok_or_else(needs_value)
    }
}

impl<'de, A: SeqAccess<'de>> SeqAccess<'de> for Lenient<'_, A> {
    type Error = A::Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        mut seed: S,
    ) -> Result<Option<S::Value>, A::Error> {
        let reading = self.reading;
        reading.place.set(None);
        let skips_nulls = reading.answered.is_some() && matches!(self.wanted, Wanted::List);
        let element = loop {
            let nullable = Nullable(self.wrap(seed, self.wanted));
            match self.inner.next_element_seed(nullable)? {
                None => return Ok(None),
                Some(Err(unused)) if skips_nulls => seed = unused,
                Some(element) => break or_null(element),
            }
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

/// Reads a value with or without `Some(…)`. A null gives the seed back.
struct Nullable<'a, S>(Lenient<'a, S>);

impl<'de, S: DeserializeSeed<'de>> DeserializeSeed<'de> for Nullable<'_, S> {
    type Value = Result<S::Value, S>;

    fn deserialize<D: Deserializer<'de>>(self, library: D) -> Result<Self::Value, D::Error> {
        library.deserialize_option(self)
    }
}

impl<'de, S: DeserializeSeed<'de>> Visitor<'de> for Nullable<'_, S> {
    type Value = Result<S::Value, S>;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a value")
    }

    fn visit_none<E: Error>(self) -> Result<Self::Value, E> {
        Ok(Err(self.0.inner))
    }

    fn visit_some<D: Deserializer<'de>>(self, library: D) -> Result<Self::Value, D::Error> {
        let library = self.0.wrap(library, self.0.wanted);
        self.0.inner.deserialize(library).map(Ok)
    }
}

/// A null gives none, unless the type is an `Option`.
fn or_null<'de, S: DeserializeSeed<'de>>(value: Result<S::Value, S>) -> Option<S::Value> {
    let null = UnitDeserializer::<serde::de::value::Error>::new();
    value.or_else(|seed| seed.deserialize(null)).ok()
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

/// The number or the truth value that `value` opens with, as it is spelled.
fn unquoted_literal(value: &str) -> Option<&str> {
    let value = value.strip_prefix("Some(").unwrap_or(value);
    let rest = value.trim_start_matches(|next| is_in_name(next) || "+-.".contains(next));
    let word = &value[..value.len() - rest.len()];
    let is_number = word.starts_with(|first: char| !is_in_name(first) || first.is_ascii_digit());
    (is_number || matches!(word, "true" | "false")).then_some(word)
}

pub(super) fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}
