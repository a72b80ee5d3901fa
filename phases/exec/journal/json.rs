//! The compact form in which a page gets a journal.

use serde::ser::SerializeSeq;
use serde::{Serialize, Serializer};

use super::{Change, Entry};

/// `[address, ...changes]`
impl Serialize for Entry {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut list = serializer.serialize_seq(Some(1 + self.changes.len()))?;
        list.serialize_element(&self.address)?;
        for change in &self.changes {
            list.serialize_element(change)?;
        }
        list.end()
    }
}

/// A list that starts with its kind.
impl Serialize for Change {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match *self {
            Self::Print(length) => ("print", length).serialize(serializer),
            Self::Pop(count) => ("pop", count).serialize(serializer),
            Self::Push(text) => ("push", text).serialize(serializer),
            Self::Call { routine, site } => ("call", routine, site).serialize(serializer),
            Self::Return => ["return"].serialize(serializer),
            Self::Set {
                frame,
                name,
                value,
                type_name,
            } => ("set", frame, name, value, type_name).serialize(serializer),
            Self::Unset { frame, name } => ("unset", frame, name).serialize(serializer),
        }
    }
}
