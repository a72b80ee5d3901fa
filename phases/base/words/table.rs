//! How a word is described, once, for the verifier, the explorer, the grader and the manual.

use super::Type;
use crate::files::RpnFile;

/// The description of one word.
pub struct Row {
    pub spelling: &'static str,
    /// Its effect on the stack, as in `a b → a + b`. A library word has none.
    pub meaning: &'static str,
    /// The operands that its signatures allow, as a message puts it.
    pub needs: &'static str,
    /// The first that fits is taken. They differ only in their types.
    pub signatures: &'static [Signature],
}

/// What a word pops, deepest first, and what it then pushes.
pub type Signature = (&'static [Parameter], Gives);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Parameter {
    /// A value of any type.
    Value,
    /// A value that a variable of this type accepts: `Of(Real)` is any number.
    Of(Type),
    /// A value of just this type.
    Is(Type),
    /// A value of any other type.
    Not(Type),
    Ordinal,
    /// A pointer, a routine or a dynamic array.
    Handle,
    /// A place to store into.
    Target,
    /// A place whose address is kept.
    Place,
    /// An array, a record or a string, of which a part is meant.
    Container,
    Label,
    TypeName,
    /// The name of anything else, such as a field or a routine.
    Name,
    /// An int constant, which may count further operands below it.
    Count,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gives {
    Nothing,
    A(Type),
    /// A value of the type that this operand has or names.
    Like(usize),
    /// A number of the wider of its operands' types.
    Widest,
    /// As `Widest`, and surely whole.
    Whole,
    /// As `Widest`, but whole operands may give a fraction.
    Fraction,
    Place,
    Two,
    /// The result of the routine that it calls, if that has one.
    OfRoutine,
}

/// What an entry of the stack is taken as.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Value,
    /// A place to store into, which is not read.
    Place,
    /// A place whose address is kept.
    Reference,
    Container,
    Label,
    /// A name or a count, which is gone when the code runs.
    Name,
}

impl Parameter {
    pub fn role(self) -> Role {
        match self {
            Self::Target => Role::Place,
            Self::Place => Role::Reference,
            Self::Container => Role::Container,
            Self::Label => Role::Label,
            Self::TypeName | Self::Name | Self::Count => Role::Name,
            _ => Role::Value,
        }
    }
}

impl Row {
    #[inline]
    pub fn operands(&self) -> &'static [Parameter] {
        self.signatures[0].0
    }

    /// How many entries the word always pushes.
    #[inline]
    pub fn results(&self) -> usize {
        match self.signatures[0].1 {
            Gives::Nothing | Gives::OfRoutine => 0,
            Gives::Two => 2,
            _ => 1,
        }
    }

    pub fn is_jump(&self) -> bool {
        self.operands().last() == Some(&Parameter::Label)
    }

    /// One line for a reader: the meaning, or else the types.
    pub fn summary(&self) -> String {
        if !self.meaning.is_empty() {
            return self.meaning.to_owned();
        }
        let (parameters, gives) = self.signatures[0];
        let operands = parameters.iter().map(|parameter| match parameter {
            Parameter::Of(kind) => kind.name(),
            Parameter::Place => "place",
            Parameter::TypeName => "type",
            _ => "value",
        });
        let result = match gives {
            Gives::Nothing => "nothing",
            Gives::A(kind) => kind.name(),
            _ => "value",
        };
        Vec::from_iter(operands.chain(["→", result])).join(" ")
    }
}

/// All that a tool must know about the words of an RPN file. `pipeline::vocabulary` picks it.
pub struct Vocabulary {
    pub tables: &'static [&'static [Row]],
    /// Whether variables are found by name as the code runs. The identifiers table then lists
    /// only parameters, and the `value` of one names the scope of its default.
    pub looks_up_names: bool,
    /// Whether any program may learn of its folder or its memory, and so not repeat.
    pub sees_surroundings: bool,
    /// The words that run the routine before them.
    pub calls: &'static [&'static str],
    /// The words, and the names in the library, that write to a file.
    pub file_writers: &'static [&'static str],
    /// Those that read the clock.
    pub clock: &'static [&'static str],
    /// Those that may bring chance into a run.
    pub chance: &'static [&'static str],
    /// Whether another machine may rightly print something else than this output.
    pub is_unspecified: fn(&RpnFile, &[u8]) -> bool,
}

impl Vocabulary {
    pub fn rows(&self) -> impl Iterator<Item = &'static Row> {
        self.tables.iter().copied().flatten()
    }

    pub fn row(&self, spelling: &str) -> Option<&'static Row> {
        self.rows().find(|row| row.spelling == spelling)
    }
}

/// Declares enums of words, each with its table of [`Row`]s. A word is written as
/// `Name = "spelling": "meaning" needs "operands" [Parameter, ...] -> Gives, ...`
#[macro_export]
macro_rules! words {
    ($($(#[$attribute:meta])* pub enum $group:ident {
        $($word:ident = $spelling:literal $(: $meaning:literal)? $(needs $needs:literal)?
            $([$($parameter:ident $(($kind:ident))?),*] -> $gives:ident $(($detail:expr))?,)+
        )+
    })+) => {$(
        $crate::source::names::named_enum! {
            $(#[$attribute])*
            pub enum $group as "word" {
                $($word = $spelling,)+
            }
        }

        impl $group {
            pub const ROWS: &[$crate::words::Row] = {
                use $crate::words::{Gives, Parameter, Row, Type::*};
                &[$(Row {
                    spelling: $spelling,
                    meaning: concat!($($meaning)?),
                    needs: concat!($($needs)?),
                    signatures: &[
                        $((&[$(Parameter::$parameter $(($kind))?),*], Gives::$gives $(($detail))?)),+
                    ],
                }),+]
            };

            #[inline]
            pub fn row(self) -> &'static $crate::words::Row {
                &Self::ROWS[self as usize]
            }
        }
    )+};
}
pub use words;
