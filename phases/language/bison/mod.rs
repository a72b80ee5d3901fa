//! Reads a user's `.y`, in bison's notation or in ours.
//!
//! Every place in the grammar is a place in the user's text.

mod action;
mod departures;
mod doubts;
mod grmtools;
mod levels;
mod names;
mod numbers;
mod parser;
mod resolve;
mod scanner;

use std::collections::{BTreeMap, HashMap, HashSet};

use cfgrammar::Span;

use base::source::{Diagnostic, limits};
use scanner::Code;
use tables::Lexicon;
use tables::grammar::{Grammar, Symbol, TokenId};
use tables::lr::Method;

pub(crate) use action::{evaluate, read_definitions};
pub use departures::{Departures, Effect, Verdict};
pub use names::{character_of, character_token};

/// yacc's token for recovery, which no lexer makes.
pub const ERROR_TOKEN: &str = "error";
/// bison's token for every code that the grammar lacks.
pub const UNDEFINED_TOKEN: &str = "YYUNDEF";

/// What a yacc file says of its language.
#[derive(Default)]
pub struct Yacc {
    pub grammar: Grammar,
    /// Warnings of what looks like EBNF, and means something else to yacc.
    pub doubts: Vec<Diagnostic>,
    pub(crate) dialect: Dialect,
    pub(crate) tokens: HashMap<String, TokenId>,
    /// Where each token is first named, but for those that a `%prec` names.
    pub(crate) mentions: BTreeMap<String, Span>,
    /// Where a production first holds each token.
    pub(crate) uses: BTreeMap<String, Span>,
    /// The symbols of `%expect-unused`.
    pub(crate) spare: Vec<Symbol>,
    /// For each alias or number, the token that it stands for.
    other_names: HashMap<String, String>,
    /// The names of the end of the input, such as that of `%token END 0`.
    end_tokens: HashSet<String>,
    definitions: HashMap<String, String>,
    /// The line that asks for a GLR parser.
    glr_line: Option<u32>,
    /// Those that need no look at the actions or the table.
    departures: Departures,
}

/// What the language's other files tell about its `.y`. The default is bison's reading.
#[derive(Clone, Copy, Default)]
pub struct Dialect {
    /// The actions are templates, and not C.
    pub has_templates: bool,
    /// `'+'` is the kind `+`, as lrlex calls it, and not the kind `'+'`.
    pub has_bare_characters: bool,
}

impl Dialect {
    /// That of the built-in languages.
    pub const OWN: Self = Self {
        has_templates: true,
        has_bare_characters: true,
    };

    pub fn new(lexicon: Option<&Lexicon>, has_templates: bool) -> Self {
        Self {
            has_templates,
            has_bare_characters: lexicon.is_some_and(|lexicon| !lexicon.is_flex()),
        }
    }

    /// Whether the files were written for flex and bison, so that what those take must load.
    pub fn is_bisons(self) -> bool {
        !self.has_templates && !self.has_bare_characters
    }
}

impl Yacc {
    pub fn read(text: &str, mut dialect: Dialect) -> Result<Self, Diagnostic> {
        let (lexemes, code) = scanner::scan(text, dialect)?;
        dialect.has_bare_characters |= code == Code::Rust;
        let written = parser::parse(&lexemes, code)?;
        let mut yacc = resolve::resolve(&written, dialect)?;
        // A template may well be one word that is a token's name too.
        if code == Code::C {
            yacc.doubts = doubts::find(&written);
        }
        Ok(yacc)
    }

    /// The value that a `%define` gives `variable`, such as `ielr` for `lr.type`.
    pub fn defined(&self, variable: &str) -> Option<&str> {
        self.definitions.get(variable).map(String::as_str)
    }

    /// The table that `parse-phase` runs.
    pub fn method(&self) -> Method {
        let is_large = self.grammar.productions.len() > limits::PAGER_PRODUCTIONS;
        match self.defined("lr.type") {
            // IELR(1) is a smaller table that parses just as the canonical one does.
            Some("ielr" | "canonical-lr") => Method::Lr1,
            Some(_) => Method::Lalr1,
            None if self.dialect.is_bisons() || is_large => Method::Lalr1,
            // lrtable cannot shift the end of the input.
            None if self.grammar.names_end() => Method::Lalr1,
            None => Method::Pager,
        }
    }

    /// Gives each kind of token the name that the grammar has for it.
    pub fn name_tokens(&self, lexicon: &mut Lexicon) {
        // An lrlex file has no C whose names could differ.
        for rule in lexicon.rules.iter_mut().filter(|rule| rule.flex.is_some()) {
            let Some(kind) = &rule.kind else { continue };
            rule.kind = self.token_for(kind);
            if let Some(flex) = &mut rule.flex {
                flex.ends_input |= rule.kind.is_none();
            }
        }
    }

    /// `None` is the end of the input.
    pub(crate) fn token_for(&self, kind: &str) -> Option<String> {
        let readings = [
            kind.strip_prefix(self.defined("api.token.prefix").unwrap_or_default()),
            Some(kind),
            self.other_names.get(kind).map(String::as_str),
        ];
        let is_known = |&name: &&str| {
            self.tokens.contains_key(name)
                || self.end_tokens.contains(name)
                || name == UNDEFINED_TOKEN
        };
        let is_caught = self.tokens.contains_key(UNDEFINED_TOKEN)
            && (character_of(kind).is_some() || kind.parse::<u32>().is_ok());
        let otherwise = if is_caught { UNDEFINED_TOKEN } else { kind };
        let name = (readings.into_iter().flatten().find(is_known)).unwrap_or(otherwise);
        (!self.end_tokens.contains(name)).then(|| name.to_owned())
    }
}

/// Where the text after the second `%%` starts, in a grammar with templates.
pub(crate) fn third_section(text: &str) -> Option<usize> {
    text.match_indices("%%").nth(1)?;
    let (lexemes, _) = scanner::scan(text, Dialect::OWN).ok()?;
    let end = lexemes.last()?.span.start();
    (end < text.len()).then_some(end + "%%".len())
}

/// The length of the template that `text` starts with, braces and all, if it is closed.
pub(crate) fn template_length(text: &str) -> Option<usize> {
    scanner::block(text, Code::Template)
}

#[cfg(test)]
mod tests {
    use serde_json::to_value;

    use super::{Dialect, Yacc};
    use crate::{Language, builtin};

    #[test]
    fn the_built_in_grammars_are_read_as_cfgrammar_reads_them() {
        for language in builtin::ALL {
            let ours = Yacc::read(language.yacc, Dialect::OWN).unwrap().grammar;
            assert_eq!(ours.cyclic(), []);
            let ours = to_value(ours.to_cfgrammar()).unwrap();
            let theirs = to_value(Language::built_in(language).unwrap().syntax.grammar).unwrap();
            // Our places take in the quotes of a token, and leave out the blanks before an action.
            let places = ["token_names", "prod_spans"];
            for (field, value) in theirs.as_object().unwrap() {
                if !places.contains(&field.as_str()) {
                    assert_eq!(&ours[field], value, "{field} of {}", language.name);
                }
            }
        }
    }

    #[test]
    fn a_file_that_is_damaged_is_read_or_refused() {
        let text = concat!(
            include_str!("../../../tests/pairs/mini-c/parser.y"),
            include_str!("../../../tests/pairs/robot/robot.y"),
        );
        for (offset, cut) in text.char_indices().step_by(7) {
            let (head, tail) = (&text[..offset], &text[offset + cut.len_utf8()..]);
            for damaged in [head, tail, &format!("{head}{tail}")] {
                match Yacc::read(damaged, Dialect::default()) {
                    Ok(yacc) => assert!(yacc.grammar.to_cfgrammar().prods_len().0 > 1),
                    Err(fault) => assert!(fault.line as usize <= damaged.lines().count().max(1)),
                }
            }
        }
    }
}
