//! A language's `NAME.ron`.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::words::Type;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Settings {
    /// The extension of the language's programs, without the dot.
    pub extension: String,
    /// Rules that the tree writes flat.
    pub lists: Vec<String>,
    /// Kinds of token that name a variable.
    pub names: Vec<String>,
    /// Kinds of token that are constants, with their types.
    pub constants: BTreeMap<String, Type>,
    /// The RPN word or type for a token's text, where the two differ.
    pub spellings: BTreeMap<String, String>,
    /// Kinds of token that are lexical errors, with their messages.
    pub errors: BTreeMap<String, String>,
}

impl Settings {
    pub fn is_list(&self, rule: &str) -> bool {
        self.lists.iter().any(|list| list == rule)
    }

    pub fn is_name(&self, kind: &str) -> bool {
        self.names.iter().any(|name| name == kind)
    }

    /// What RPN calls the operator or type that the source spells as `text`.
    pub fn respell<'a>(&'a self, text: &'a str) -> &'a str {
        self.spellings.get(text).map_or(text, String::as_str)
    }
}
