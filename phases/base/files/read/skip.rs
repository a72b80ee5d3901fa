//! Passes over the value of a field that is not read. serde's own way has no limit on depth.

use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};

use crate::source::limits;

#[derive(Clone, Copy, Default)]
pub(super) struct Skip {
    depth: usize,
}

impl<'de> DeserializeSeed<'de> for Skip {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, library: D) -> Result<(), D::Error> {
        let depth = self.depth + 1;
        if depth > 2 * limits::NESTING {
            return Err(D::Error::custom("this value is over the nesting limit"));
        }
        limits::descend(|| library.deserialize_ignored_any(Self { depth }))
    }
}

macro_rules! plain_values {
    ($($visit:ident($($value:ty)?))+) => {$(
        fn $visit<E: Error>(self $(, _: $value)?) -> Result<(), E> {
            Ok(())
        }
    )+};
}

impl<'de> Visitor<'de> for Skip {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a value")
    }

    plain_values! {
        visit_unit() visit_none() visit_bool(bool) visit_i64(i64) visit_u64(u64) visit_f64(f64)
        visit_str(&str) visit_bytes(&[u8])
    }

    fn visit_some<D: Deserializer<'de>>(self, library: D) -> Result<(), D::Error> {
        self.deserialize(library)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        while list.next_element_seed(self)?.is_some() {}
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut record: A) -> Result<(), A::Error> {
        while record.next_entry_seed(self, self)?.is_some() {}
        Ok(())
    }
}
