//! The types of the source language, and what the checker asks about them.

use smol_str::SmolStr;

use super::Expander;
use base::words::{Type, TypeId};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum SourceType {
    /// No value: that of a procedure's call. It takes no room on the machine's stack.
    Void,
    Plain(Type),
}

impl SourceType {
    pub const ANY: Self = Self::Plain(Type::Any);
    pub const NIL: Self = Self::Plain(Type::Nil);
    /// That of whatever has a fault. It fits everywhere, so that one fault is reported once.
    pub const UNKNOWN: Self = Self::Plain(Type::Unknown);
}

impl From<Type> for SourceType {
    fn from(kind: Type) -> Self {
        Self::Plain(kind)
    }
}

impl Expander<'_> {
    /// What a value of this type is on the machine's stack.
    pub(super) fn kind_of(&self, of: SourceType) -> Type {
        match of {
            SourceType::Void => Type::Unknown,
            SourceType::Plain(kind) => kind,
        }
    }

    /// What a message calls the type.
    pub(super) fn type_name(&self, of: SourceType) -> String {
        match of {
            SourceType::Void => "no value".to_owned(),
            SourceType::Plain(kind) => kind.name().to_owned(),
        }
    }

    /// What the RPN file calls the type.
    pub(super) fn row_type(&self, of: SourceType) -> SmolStr {
        match of {
            SourceType::Plain(kind) if TypeId::of(kind).is_some() => kind.name().into(),
            _ => Type::Any.name().into(),
        }
    }

    /// Whether a value of the type `found` may be stored in a place of the type `wanted`.
    pub(super) fn fits(&self, wanted: SourceType, found: SourceType) -> bool {
        let machine = &self.settings.machine;
        match (wanted, found) {
            (SourceType::UNKNOWN, _) | (_, SourceType::UNKNOWN) => true,
            (SourceType::Plain(wanted), SourceType::Plain(found)) => {
                machine.allows(wanted, found) || machine.defers(&[wanted, found])
            }
            _ => wanted == found,
        }
    }

    /// The type of a value that has one of two types, by the way that the program came.
    pub(super) fn common_type(&self, one: SourceType, other: SourceType) -> Option<SourceType> {
        match (one, other) {
            _ if one == other => Some(one),
            (SourceType::UNKNOWN, _) | (_, SourceType::UNKNOWN) => Some(SourceType::UNKNOWN),
            (SourceType::Plain(one), SourceType::Plain(other)) => {
                let allows_any = !self.settings.strict_types || [one, other].contains(&Type::Any);
                let joined = one.join(other).filter(|&it| it != Type::Any || allows_any);
                joined.map(SourceType::Plain)
            }
            _ => None,
        }
    }
}
