//! The `settings` of an RPN file, which are the `machine` of its language's `NAME.ron`.

use std::collections::BTreeMap;
use std::num::NonZeroU8;

use serde::{Deserialize, Serialize};

use super::is_default;
use crate::source::names::{key, named_enum};

/// How the machine behaves where languages differ. The defaults are Z99's.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct MachineSettings {
    #[serde(skip_serializing_if = "is_default")]
    pub scope: Scoping,
    #[serde(skip_serializing_if = "is_default")]
    pub checks: Checks,
    #[serde(skip_serializing_if = "is_default")]
    pub division: Division,
    #[serde(skip_serializing_if = "is_default")]
    pub truth: Truth,
    #[serde(skip_serializing_if = "is_default")]
    pub unassigned: Unassigned,
    /// An int never becomes a real unless a word converts it.
    #[serde(skip_serializing_if = "is_default")]
    pub strict_numbers: bool,
    /// A real may be stored in an int, and loses its fraction.
    #[serde(skip_serializing_if = "is_default")]
    pub truncate_reals: bool,
    /// A bool counts as 1 or 0, and a number may be stored in a bool.
    #[serde(skip_serializing_if = "is_default")]
    pub bools_are_ints: bool,
    /// Dividing a real by zero, infinities and NaN are no errors.
    #[serde(skip_serializing_if = "is_default")]
    pub ieee_reals: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub numbers: NumberFormat,
    /// What stands for `true`, in output, input and constants.
    #[serde(skip_serializing_if = "is_default")]
    pub true_word: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub false_word: Option<String>,
    /// What run-time messages call a value, by its tag: `"real": "a number"`.
    #[serde(skip_serializing_if = "is_default")]
    pub type_names: BTreeMap<String, String>,
    /// Run-time errors carry Free Pascal's numbers.
    #[serde(skip_serializing_if = "is_default")]
    pub error_numbers: bool,
    /// Strings are bytes in the source's encoding, rather than in UTF-8.
    #[serde(skip_serializing_if = "is_default")]
    pub source_bytes: bool,
}

named_enum! {
    /// When a name is looked up. Each choice has its own words and its own machine.
    #[derive(Default)]
    pub enum Scoping as "setting of `scope`" {
        #[default]
        Static = "static",
        Dynamic = "dynamic",
    }
}

named_enum! {
    /// When a number, a bool or a string of the wrong type is an error.
    #[derive(Default)]
    pub enum Checks as "setting of `checks`" {
        #[default]
        Static = "static",
        Dynamic = "dynamic",
    }
}

named_enum! {
    /// What `/` makes of two ints.
    #[derive(Default)]
    pub enum Division as "setting of `division`" {
        #[default]
        Exact = "exact",
        Floor = "floor",
        Truncate = "truncate",
        Real = "real",
    }
}

named_enum! {
    /// The values that hold as a condition.
    #[derive(Default)]
    pub enum Truth as "setting of `truth`" {
        #[default]
        Nonzero = "nonzero",
        Positive = "positive",
        Bool = "bool",
        NotFalse = "not_false",
        NotFalseOrNil = "not_false_or_nil",
    }
}

impl Truth {
    /// Whether a value of every type is a condition.
    pub fn takes_any_value(self) -> bool {
        matches!(self, Self::NotFalse | Self::NotFalseOrNil)
    }
}

named_enum! {
    /// What reading a variable that was never assigned gives.
    #[derive(Default)]
    pub enum Unassigned as "setting of `unassigned`" {
        #[default]
        Error = "error",
        /// An error too, which says of a global that it is not defined.
        Undefined = "undefined",
        Zero = "zero",
    }
}

/// How numbers are printed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct NumberFormat {
    /// The significant digits of a real.
    #[serde(skip_serializing_if = "is_default")]
    pub digits: Option<NonZeroU8>,
    /// As few digits instead as read back as the same real, as in Python.
    #[serde(skip_serializing_if = "is_default")]
    pub shortest: bool,
    /// A fixed number of decimals instead, as in C's `%f`.
    #[serde(skip_serializing_if = "is_default")]
    pub decimals: Option<u8>,
    /// What stands for `-`, in constants too.
    #[serde(skip_serializing_if = "is_default")]
    pub minus: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub exponent: Exponent,
    /// A whole real ends in `.0`.
    #[serde(skip_serializing_if = "is_default")]
    pub point: bool,
    /// A negative zero keeps its sign.
    #[serde(skip_serializing_if = "is_default")]
    pub signed_zero: bool,
}

named_enum! {
    /// The form of an exponent, named by how it spells 1.
    #[derive(Default)]
    pub enum Exponent as "setting of `exponent`" {
        #[default]
        Signed = "E+1",
        Bare = "E1",
        Padded = "e+01",
    }
}

impl MachineSettings {
    /// How the language spells a bool.
    pub fn bool_word(&self, truth: bool) -> &str {
        match truth {
            true => self.true_word.as_deref().unwrap_or("true"),
            false => self.false_word.as_deref().unwrap_or("false"),
        }
    }

    /// The bool that `text` is the language's own word for, in any letter case.
    pub fn own_bool(&self, text: &str) -> Option<bool> {
        let is = |own: &Option<String>| {
            own.as_ref()
                .is_some_and(|own| key(own, true) == key(text, true))
        };
        let is_true = is(&self.true_word);
        (is_true || is(&self.false_word)).then_some(is_true)
    }
}

impl NumberFormat {
    /// A constant with `-` for the language's own minus sign.
    pub fn with_usual_minus(&self, constant: &str) -> String {
        match self.minus.as_deref() {
            None | Some("") => constant.to_owned(),
            Some(minus) => constant.replace(minus, "-"),
        }
    }
}
