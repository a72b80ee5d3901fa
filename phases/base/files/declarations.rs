//! What an RPN file declares: its types, scopes, routines and identifiers.

use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use super::is_default;
use crate::source::Position;
use crate::source::names::named_enum;

/// A type. Which fields it needs depends on its `kind`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct TypeRow {
    pub name: SmolStr,
    pub kind: TypeKind,
    /// Where the program declared it, if it did.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub scope: Option<SmolStr>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub low: Option<i64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub high: Option<i64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub capacity: Option<u8>,
    /// Its size, where that is not the usual one for its kind.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub bytes: Option<u32>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub members: Vec<Member>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub fields: Vec<Component>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub parameters: Vec<Component>,
    /// The type of its elements, its target or its result.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub of: Option<SmolStr>,
}

impl TypeRow {
    pub fn new(name: impl Into<SmolStr>, kind: TypeKind) -> Self {
        Self {
            name: name.into(),
            kind,
            ..Self::default()
        }
    }
}

named_enum! {
    #[derive(Default)]
    pub enum TypeKind as "kind of type" {
        #[default]
        Range = "range",
        Enum = "enum",
        Real = "real",
        String = "string",
        Array = "array",
        Dynamic = "dynamic",
        Open = "open",
        Record = "record",
        Set = "set",
        Pointer = "pointer",
        File = "file",
        Routine = "routine",
    }
}

/// One value of an enumeration.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Member {
    pub name: SmolStr,
    pub value: i64,
}

/// A field of a record, or a parameter of a routine's type.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Component {
    pub name: SmolStr,
    #[serde(rename = "type")]
    pub type_name: SmolStr,
    #[serde(default, skip_serializing_if = "is_default")]
    pub mode: Mode,
    /// Where a field starts, unless it is at the next aligned place.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub offset: Option<u32>,
}

/// The first scope is the program's. One that no routine names is a block of its parent.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Scope {
    pub name: SmolStr,
    #[serde(default)]
    pub level: u32,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub parent: Option<SmolStr>,
}

/// Its parameters and its result are the identifiers of its scope that have those modes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Routine {
    pub name: SmolStr,
    pub scope: SmolStr,
    pub address: u32,
    #[serde(skip)]
    pub origin: Origin,
}

/// Where the source declares a row, for the explorer. It is never written, so never compared.
#[derive(Clone, Copy, Debug, Default)]
pub struct Origin(pub Position);

impl PartialEq for Origin {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Identifier {
    pub name: SmolStr,
    #[serde(rename = "type")]
    pub type_name: SmolStr,
    /// Absent for the program's scope.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub scope: Option<SmolStr>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub mode: Mode,
    /// It lives in a collected cell, which function values may hold too.
    #[serde(default, skip_serializing_if = "is_default")]
    pub shared: bool,
    /// Of a constant.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub value: Option<SmolStr>,
    #[serde(skip)]
    pub origin: Origin,
}

impl Identifier {
    /// A plain variable of the program's scope.
    pub fn new(name: impl Into<SmolStr>, type_name: impl Into<SmolStr>) -> Self {
        Self {
            name: name.into(),
            type_name: type_name.into(),
            ..Self::default()
        }
    }
}

named_enum! {
    /// What an identifier is.
    #[derive(Default)]
    pub enum Mode as "mode" {
        #[default]
        Variable = "variable",
        Value = "value",
        Var = "var",
        Out = "out",
        Const = "const",
        /// The last parameter of a function value: a list of the remaining arguments.
        Rest = "rest",
        Result = "result",
        /// A cell that the function value holds.
        Captured = "captured",
        /// One copy for the whole run, whatever its scope.
        Static = "static",
        /// Made by the translator.
        Temporary = "temporary",
        /// Only listed: the code holds its value.
        Constant = "constant",
    }
}

impl Mode {
    pub fn is_parameter(self) -> bool {
        matches!(self, Self::Value | Self::Const | Self::Rest) || self.is_reference()
    }

    pub fn is_reference(self) -> bool {
        matches!(self, Self::Var | Self::Out)
    }
}
