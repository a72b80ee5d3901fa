//! A user's `.y` goes in, in bison's notation or in ours; its grammar comes out.
//!
//! Every place in the grammar is a place in the user's text. C code is skipped, and never run.

mod names;
mod numbered;
mod parser;
mod resolve;
mod scanner;

use std::collections::{HashMap, HashSet};

use cfgrammar::yacc::ast::GrammarAST;

use super::tables::Fault;

/// yacc's token for recovery, which no lexer makes.
pub(crate) const ERROR_TOKEN: &str = "error";

/// What a yacc file says of its language.
pub(crate) struct Yacc {
    pub ast: GrammarAST,
    /// The tokens of `%precedence`, which `ast` has as `%right`.
    pub unassociative: HashSet<String>,
    /// For each alias or number, the token that it stands for.
    other_names: HashMap<String, String>,
    /// The names of the end of the input, such as that of `%token END 0`.
    end_tokens: HashSet<String>,
    token_prefix: String,
    has_default_precedence: bool,
}

/// What the language's other files tell about its `.y`. The default is bison's reading.
#[derive(Clone, Copy, Default)]
pub(crate) struct Dialect {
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
}

impl Yacc {
    pub fn read(text: &str, dialect: Dialect) -> Result<Self, Fault> {
        let lexemes = scanner::scan(text, dialect.has_templates)?;
        resolve::resolve(text, &parser::parse(text, &lexemes)?, dialect)
    }

    /// What the grammar calls the token that a lexer calls `kind`; `None` for the end of the input.
    pub fn token_for(&self, kind: &str) -> Option<String> {
        let kind = names::character_of(kind).map_or(kind.to_owned(), names::character_token);
        let readings = [
            kind.strip_prefix(&self.token_prefix),
            Some(kind.as_str()),
            self.other_names.get(&kind).map(String::as_str),
        ];
        let is_known = |name: &&str| self.ast.has_token(name) || self.end_tokens.contains(*name);
        let name = readings
            .into_iter()
            .flatten()
            .find(is_known)
            .unwrap_or(&kind);
        (!self.end_tokens.contains(name)).then(|| name.to_owned())
    }
}
