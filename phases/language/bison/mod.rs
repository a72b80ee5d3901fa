//! A user's `.y` goes in, in bison's notation or in ours; its grammar comes out.
//!
//! Every place in the grammar is a place in the user's text. C code is never run.

mod departures;
mod names;
mod numbered;
mod parser;
mod resolve;
mod scanner;

use std::collections::{HashMap, HashSet};

use cfgrammar::Span;
use cfgrammar::yacc::ast::GrammarAST;

use base::source::Diagnostic;
pub use departures::{Departures, Verdict};
pub use names::{character_of, character_token};
use tables::Lexicon;

/// yacc's token for recovery, which no lexer makes.
pub const ERROR_TOKEN: &str = "error";

/// What a yacc file says of its language.
pub struct Yacc {
    pub ast: GrammarAST,
    /// The tokens of `%precedence`, which `ast` has as `%right`.
    pub unassociative: HashSet<String>,
    /// For each alias or number, the token that it stands for.
    other_names: HashMap<String, String>,
    /// The names of the end of the input, such as that of `%token END 0`.
    end_tokens: HashSet<String>,
    token_prefix: String,
    has_default_precedence: bool,
    /// The declaration that asks for a GLR parser.
    glr: Option<Span>,
    /// By the number of a production: where it has a `%?`, and where it names the end of the input.
    predicates: HashMap<usize, Span>,
    ends: HashMap<usize, Span>,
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

    /// Whether the files were written for flex and bison, so that what those take must load.
    pub fn is_bisons(self) -> bool {
        !self.has_templates && !self.has_bare_characters
    }
}

impl Yacc {
    pub fn read(text: &str, dialect: Dialect) -> Result<Self, Diagnostic> {
        let lexemes = scanner::scan(text, dialect.has_templates)?;
        resolve::resolve(text, &parser::parse(text, &lexemes)?, dialect)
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
    fn token_for(&self, kind: &str) -> Option<String> {
        let readings = [
            kind.strip_prefix(&self.token_prefix),
            Some(kind),
            self.other_names.get(kind).map(String::as_str),
        ];
        let is_known = |name: &&str| self.ast.has_token(name) || self.end_tokens.contains(*name);
        let name = readings
            .into_iter()
            .flatten()
            .find(is_known)
            .unwrap_or(kind);
        (!self.end_tokens.contains(name)).then(|| name.to_owned())
    }
}

#[cfg(test)]
mod tests {
    use super::{Dialect, Yacc};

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
                    Ok(yacc) => assert!(yacc.grammar().prods_len().0 > 1),
                    Err(fault) => assert!(fault.line as usize <= damaged.lines().count().max(1)),
                }
            }
        }
    }
}
