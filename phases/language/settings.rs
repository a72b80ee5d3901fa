//! A language's `NAME.ron`.

use std::borrow::Cow;
use std::collections::BTreeMap;

use serde::Deserialize;
use serde::de::{Deserializer, Error};

use super::template::Constant;
use base::files::rpn::MachineSettings;
use base::source::names::{choices, key, named_enum, quoted};
use base::words::Type;
use grammar::{PLUGINS, Plugin};

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    /// The extension of the language's programs, without the dot.
    pub extension: String,
    /// What the tokens pass through, for what a lex file cannot say.
    #[serde(deserialize_with = "plugin")]
    pub filter: Option<Plugin>,
    /// What translates the tree, in place of templates.
    #[serde(deserialize_with = "plugin")]
    pub translator: Option<Plugin>,
    /// Rules that the tree writes flat.
    pub lists: Vec<String>,
    /// Kinds of token that name a variable.
    pub names: Vec<String>,
    /// Kinds of token that are constants, with their types.
    pub constants: BTreeMap<String, Type>,
    /// A backslash in a string is itself, and no escape.
    pub raw_strings: bool,
    /// The escapes that strings have besides `\n`, `\"` and the like.
    pub escapes: Vec<Escape>,
    /// Names, labels and `spellings` match in any letter case.
    pub ignore_case: bool,
    pub globals: Globals,
    /// A later declaration hides an earlier one in the same scope, but not in one group.
    pub redeclare: bool,
    /// Nothing becomes an `any` unasked: branches have one type, and `nil` needs one given.
    pub strict_types: bool,
    /// A function value's last call takes over its frame.
    pub tail_calls: bool,
    /// An array with bounds cannot be assigned whole.
    pub forbid_array_copy: bool,
    /// The variables that a program starts with, and their values.
    pub predefined: BTreeMap<String, Constant>,
    /// The RPN word or type for a token's text, where the two differ.
    pub spellings: BTreeMap<String, String>,
    /// What stands before the name of a record's type in a message, as `struct` does in C.
    pub record_keyword: String,
    /// Kinds of token that are lexical errors, and start states in which no text may end, with
    /// their messages.
    pub errors: BTreeMap<String, String>,
    /// A start state of the lex file that each token leaves for `INITIAL`, without saying so.
    pub left_by_tokens: String,
    /// Kinds of token that a syntax error asks for first, where others would fit too.
    pub often_forgotten: Vec<String>,
    /// What to say of syntax errors, beyond what the grammar can tell.
    pub advice: Vec<Advice>,
    /// How programs run: the `settings` of their RPN files.
    pub machine: MachineSettings,
}

named_enum! {
    pub enum Escape as "escape" {
        /// `\065`
        Decimal = "decimal",
        /// `\^A`
        Control = "control",
        /// White space between two backslashes, which stands for nothing.
        Gap = "gap",
    }
}

named_enum! {
    /// When a global must have been declared: before its name stands in the text, or only before
    /// that code runs.
    #[derive(Default)]
    pub enum Globals as "setting of `globals`" {
        #[default]
        Early = "early",
        Late = "late",
    }
}

fn plugin<'de, D: Deserializer<'de>>(from: D) -> Result<Option<Plugin>, D::Error> {
    let named = |name: String| {
        let found = PLUGINS.into_iter().find(|plugin| plugin.name == name);
        found.ok_or_else(|| {
            let hint = choices(&name, &PLUGINS.map(|plugin| plugin.name));
            D::Error::custom(format!(
                "unknown filter or translator {}; {hint}",
                quoted(&name)
            ))
        })
    };
    Option::deserialize(from)?.map(named).transpose()
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Advice {
    /// Rows of tokens, each by its kind or its text in lower case, with `!` before the one that
    /// does not fit.
    pub near: Vec<String>,
    /// A kind of token that must be among those that could stand there.
    pub expects: Option<String>,
    /// The feature that the tokens belong to, which the language leaves out.
    pub unsupported: Option<String>,
    pub hint: Option<String>,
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

    /// As [`respell`](Self::respell), for a token that may be in any letter case.
    pub fn respelled<'a>(&'a self, text: &'a str) -> Cow<'a, str> {
        if !self.ignore_case {
            return self.respell(text).into();
        }
        let (folded, mut spellings) = (key(text, true), self.spellings.iter());
        let found = spellings.find(|(spelling, _)| key(spelling, true) == folded);
        found.map_or_else(|| text.to_lowercase().into(), |(_, word)| word.into())
    }
}
