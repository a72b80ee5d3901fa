//! Lets serde's derived code take the rows of a table from a [`Reader`].

use std::fmt::Display;

use serde::de::value::BorrowedStrDeserializer;
use serde::de::{self, DeserializeSeed, Deserializer, Expected, Visitor};
use serde::{Deserialize, forward_to_deserialize_any};

use super::reader::{List, Notation, Read, Reader, Record};
use crate::source::Diagnostic;
use crate::source::{cannot_read, unknown_field};

impl<'a> Reader<'a> {
    pub fn value<T: Deserialize<'a>>(&mut self) -> Read<T> {
        T::deserialize(self)
    }

    /// Many JSON libraries write `null` for an empty list or an unset number.
    pub fn value_or_default<T: Deserialize<'a> + Default>(&mut self) -> Read<T> {
        Ok(self.optional(Self::value)?.unwrap_or_default())
    }
}

/// What is wrong with a file. The reader, which stops there, knows the place.
#[derive(Debug)]
pub(super) enum Malformed {
    Syntax(Box<str>),
    Other(Box<Diagnostic>),
}

impl Malformed {
    pub fn into_diagnostic(self, notation: Notation) -> Diagnostic {
        match (self, notation) {
            (Self::Other(diagnostic), _) => *diagnostic,
            (Self::Syntax(cause), Notation::Ron) => cannot_read("RON", &cause),
            (Self::Syntax(cause), Notation::Json) => cannot_read("JSON", &cause),
        }
    }
}

impl From<Diagnostic> for Malformed {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Other(diagnostic.into())
    }
}

impl de::Error for Malformed {
    fn custom<T: Display>(cause: T) -> Self {
        Self::Syntax(cause.to_string().into())
    }

    fn unknown_field(found: &str, known: &'static [&'static str]) -> Self {
        unknown_field(found, known).into()
    }

    fn missing_field(field: &'static str) -> Self {
        Diagnostic::new("malformed-file", format!("missing field `{field}`")).into()
    }
}

impl Display for Malformed {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(match self {
            Self::Syntax(cause) => cause,
            Self::Other(diagnostic) => &diagnostic.message,
        })
    }
}

impl std::error::Error for Malformed {}

macro_rules! integers {
    ($($deserialize:ident => $visit:ident,)+) => {$(
        fn $deserialize<V: Visitor<'a>>(self, visitor: V) -> Read<V::Value> {
            visitor.$visit(self.integer()?)
        }
    )+};
}

impl<'a> Deserializer<'a> for &mut Reader<'a> {
    type Error = Malformed;

    fn deserialize_struct<V: Visitor<'a>>(
        self,
        _name: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Read<V::Value> {
        let record = self.record(fields)?;
        visitor.visit_map(Opened(self, record))
    }

    fn deserialize_seq<V: Visitor<'a>>(self, visitor: V) -> Read<V::Value> {
        let list = self.list()?;
        visitor.visit_seq(Opened(self, list))
    }

    fn deserialize_option<V: Visitor<'a>>(self, visitor: V) -> Read<V::Value> {
        if self.take_null() {
            return visitor.visit_none();
        }
        self.maybe_in_some(|reader| visitor.visit_some(reader))
    }

    fn deserialize_str<V: Visitor<'a>>(self, visitor: V) -> Read<V::Value> {
        visitor.visit_str(&self.string()?)
    }

    fn deserialize_string<V: Visitor<'a>>(self, visitor: V) -> Read<V::Value> {
        visitor.visit_string(self.string()?.into_owned())
    }

    fn deserialize_bool<V: Visitor<'a>>(self, visitor: V) -> Read<V::Value> {
        visitor.visit_bool(self.boolean()?)
    }

    integers! {
        deserialize_u8 => visit_u8,
        deserialize_u32 => visit_u32,
        deserialize_u64 => visit_u64,
        deserialize_i32 => visit_i32,
        deserialize_i64 => visit_i64,
    }

    /// No field of a phase file has any other type.
    fn deserialize_any<V: Visitor<'a>>(self, visitor: V) -> Read<V::Value> {
        Err(self.expected(&(&visitor as &dyn Expected).to_string()))
    }

    forward_to_deserialize_any! {
        <V: Visitor<'a>>
        i8 i16 u16 f32 f64 char bytes byte_buf unit unit_struct newtype_struct tuple tuple_struct
        map enum identifier ignored_any
    }
}

/// A reader inside a record or a list.
struct Opened<'r, 'a, T>(&'r mut Reader<'a>, T);

impl<'a> de::MapAccess<'a> for Opened<'_, 'a, Record> {
    type Error = Malformed;

    fn next_key_seed<K: DeserializeSeed<'a>>(&mut self, seed: K) -> Read<Option<K::Value>> {
        let name = self.0.field(&mut self.1)?;
        name.map(|name| seed.deserialize(BorrowedStrDeserializer::new(name)))
            .transpose()
    }

    fn next_value_seed<V: DeserializeSeed<'a>>(&mut self, seed: V) -> Read<V::Value> {
        seed.deserialize(&mut *self.0)
    }
}

impl<'a> de::SeqAccess<'a> for Opened<'_, 'a, List> {
    type Error = Malformed;

    fn next_element_seed<T: DeserializeSeed<'a>>(&mut self, seed: T) -> Read<Option<T::Value>> {
        let has_more = self.0.element::<T::Value>(&mut self.1)?;
        has_more.then(|| seed.deserialize(&mut *self.0)).transpose()
    }
}
