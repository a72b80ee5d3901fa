//! The types of the source language, and what the checker asks about them.

use smol_str::SmolStr;

use super::Expander;
use super::type_table::Shape;
use base::words::{Type, TypeId};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum SourceType {
    /// No value: that of a procedure's call. It takes no room on the machine's stack.
    Void,
    Plain(Type),
    /// An array, a record or a reference, by its number in the table of types.
    Declared(usize),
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
            SourceType::Declared(number) => self.learned.types.kind(number),
        }
    }

    /// What a message calls the type.
    pub(super) fn type_name(&self, of: SourceType) -> String {
        let (name, keyword) = (self.description(of), &self.settings.record_keyword);
        // The description of an array or a reference ends in the name of its part.
        let (opening, last) = name.split_at(name.rfind(' ').map_or(0, |space| space + 1));
        let is_declared = matches!(of, SourceType::Declared(_));
        match is_declared && !keyword.is_empty() && self.learned.types.names_a_record(last) {
            true => format!("{opening}{keyword} {last}"),
            false => format!("{opening}{}", self.language.type_spelling(last)),
        }
    }

    /// The same in the machine's words.
    pub(super) fn description(&self, of: SourceType) -> &str {
        match of {
            SourceType::Void => "no value",
            SourceType::Plain(kind) => kind.name(),
            SourceType::Declared(number) => self.learned.types.name(number),
        }
    }

    /// What the RPN file calls the type.
    pub(super) fn row_type(&self, of: SourceType) -> SmolStr {
        match of {
            SourceType::Plain(kind) if TypeId::of(kind).is_some() => kind.name().into(),
            SourceType::Declared(number) => self.learned.types.row_name(number),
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
            (_, SourceType::NIL) => self.kind_of(wanted) == Type::Pointer,
            _ => wanted == found && !self.is_never_copied(wanted),
        }
    }

    fn is_never_copied(&self, of: SourceType) -> bool {
        match self.learned.types.shape(of) {
            Some(Shape::Array(..)) => self.settings.forbid_array_copy,
            shape => matches!(shape, Some(Shape::OpenArray(_))),
        }
    }

    /// Explains a misfit that the names of its types do not.
    pub(super) fn misfit_hint(&self, wanted: SourceType, found: SourceType) -> Option<String> {
        let hint = if self.type_name(wanted) != self.type_name(found) {
            return None;
        } else if wanted == found {
            "an array cannot be copied whole, only element by element"
        } else {
            "these are two types that look alike; each declaration makes a new one"
        };
        Some(hint.to_owned())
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
            (SourceType::NIL, of) | (of, SourceType::NIL) => {
                Some(of).filter(|&of| self.fits(of, SourceType::NIL))
            }
            _ => None,
        }
    }
}
