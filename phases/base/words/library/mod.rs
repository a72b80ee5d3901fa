//! The words of the library, each with its signature. `exec::library` performs them.

mod arrays;
mod chance;
mod conversion;
mod crt;
mod io;
mod math;
mod stdio;
mod strings;
mod sysutils;

use super::{Role, Type};

pub use arrays::Arrays;
pub use chance::Chance;
pub use conversion::Conversion;
pub use crt::Crt;
pub use io::Io;
pub use math::Math;
pub use stdio::Stdio;
pub use strings::Strings;
pub use sysutils::SysUtils;

/// What a library word takes one of its operands as.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Parameter {
    /// A value that this type accepts.
    Of(Type),
    /// A value of any type.
    Value,
    /// A place of any type.
    Place,
    /// An item of the kind `type`.
    TypeName,
}

/// What a library word leaves.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gives {
    Nothing,
    A(Type),
    /// A value of the type that this operand has or names.
    Like(usize),
}

/// The parameters, deepest first, and the result.
pub type Effect = (&'static [Parameter], Gives);

impl Parameter {
    pub fn role(self) -> Role {
        match self {
            Self::Place => Role::Reference,
            Self::TypeName => Role::Name,
            _ => Role::Value,
        }
    }
}

/// Declares a group of words: `Sqrt = "system.sqrt" [Of(Real)] -> A(Real),`.
macro_rules! words {
    (
        $(#[$attribute:meta])* $group:ident {
            $($(#[$word_attribute:meta])* $word:ident = $spelling:literal [$($parameter:expr),*] -> $gives:expr,)+
        }
    ) => {
        $crate::source::names::named_enum! {
            $(#[$attribute])*
            pub enum $group as "word" {
                $($(#[$word_attribute])* $word = $spelling,)+
            }
        }

        impl $group {
            pub fn effect(self) -> $crate::words::library::Effect {
                use $crate::words::Type::*;
                use $crate::words::library::{Gives::*, Parameter::*};
                match self {
                    $(Self::$word => (&[$($parameter),*], $gives),)+
                }
            }
        }
    };
}
use words;

macro_rules! groups {
    ($($group:ident),+) => {
        /// A word of any group.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Builtin {
            $($group($group),)+
        }

        impl Builtin {
            pub fn named(name: &str) -> Option<Self> {
                None$(.or_else(|| $group::named(name).map(Self::$group)))+
            }

            pub fn names() -> impl Iterator<Item = &'static str> {
                [$($group::NAMES),+].into_iter().flatten().copied()
            }

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$group(word) => word.name(),)+
                }
            }

            pub fn effect(self) -> Effect {
                match self {
                    $(Self::$group(word) => word.effect(),)+
                }
            }
        }

        $(impl From<$group> for Builtin {
            fn from(word: $group) -> Self {
                Self::$group(word)
            }
        })+
    };
}
groups!(
    Io, Conversion, Crt, Math, Arrays, Chance, Stdio, Strings, SysUtils
);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_manual_has_every_word() {
        let manual = include_str!("../../../../course-notes/library-words.md");
        let missing = Builtin::names().filter(|word| !manual.contains(&format!("`{word}`")));
        assert_eq!(missing.collect::<Vec<_>>(), [""; 0]);
    }
}
