//! The second phase: builds the parse tree with lrpar.
//!
//! A right program needs only [`builder`]. lrpar says too little about a wrong one, so our own
//! [`driver`] then runs the same table again: [`recovery`] finds each error, and [`explain`] words it.
//!
//! A grammar for bison may need more than a table. The driver then makes the moves of [`steering`]
//! too, [`departures`] lists the errors, and the tree is built from those moves.

mod abstraction;
mod advice;
mod builder;
mod departures;
mod explain;
pub mod notation;
mod recovery;
mod steering;
mod trace;

use rustc_hash::FxHashMap;

use base::files::{Node, Token, TokenFile, TreeFile};
use base::source::names::{did_you_mean, quoted};
use base::source::{Diagnostic, Phase, limits};
use language::Language;
use language::bison::{ERROR_TOKEN, character_of};
use tables::driver::{self, Terminal};

pub use abstraction::abstract_tree;
pub use driver::Step;
pub use recovery::fitting_tokens;
pub use trace::Trace;

/// Builds the tree of a program. Its syntax errors, in source order, are the file's `errors`.
///
/// An error with the code `not-followed` is no verdict: the parser could not tell what the
/// program means.
pub fn parse(file: &TokenFile, language: &Language) -> TreeFile {
    // The errors of the lexer are passed on, with no tree.
    let is_lexed = file.header.errors.is_empty();
    let (tree, errors) = match is_lexed.then(|| tree_of(&file.tokens, language)) {
        Some(Ok(tree)) => (Some(tree), Vec::new()),
        Some(Err(errors)) => (None, errors),
        None => (None, Vec::new()),
    };
    let mut header = file.header.with(Phase::Parse, errors);
    header.language.clone_from(&language.name);
    TreeFile::new(header, tree)
}

/// Whether the tokens are a program. This costs far less than a tree, or than finding the errors.
pub fn accepts(tokens: &[Token], language: &Language) -> bool {
    let mut driver = driver::Driver::new(&language.syntax);
    terminals(tokens, language).is_ok_and(|terminals| match language.departures.is_empty() {
        true => terminals.into_iter().all(|it| driver.take(it).is_ok()),
        false => departures::errors(tokens, &terminals, language).is_empty(),
    })
}

fn tree_of(tokens: &[Token], language: &Language) -> Result<Node, Vec<Diagnostic>> {
    let terminals = terminals(tokens, language).map_err(|error| vec![error])?;
    let is_plain = language.departures.is_empty();
    if is_plain && let Some(tree) = builder::build(tokens, &terminals, language) {
        return tree.map_err(|error| vec![error]);
    }
    let errors = match is_plain && !language.dialect.is_bisons() {
        true => recovery::errors(tokens, &terminals, language, limits::PARSE_STEPS),
        false => departures::errors(tokens, &terminals, language),
    };
    match errors.is_empty() {
        true => {
            builder::replay(Trace::of(tokens, terminals, language)).map_err(|error| vec![error])
        }
        false => Err(errors),
    }
}

/// The terminal of each token, and then that of the end of the file.
fn terminals(tokens: &[Token], language: &Language) -> Result<Vec<Terminal>, Diagnostic> {
    let grammar = &language.syntax.grammar;
    let mut known: FxHashMap<&str, Terminal> = FxHashMap::default();
    for rule in &language.lexicon.rules {
        known.extend(rule.kind.as_deref().map(|kind| (kind, None)));
    }
    for (kind, terminal) in grammar.tokens_map() {
        // Only a recovery shifts `error`, so from a lexer it fits nowhere.
        let is_reserved = kind == ERROR_TOKEN && language.departures.error_token.is_some();
        known.insert(kind, Some(terminal).filter(|_| !is_reserved));
    }
    let terminal = |token: &Token| {
        // A flex action may return any character.
        let is_character = || language.dialect.is_bisons() && character_of(token.kind()).is_some();
        let terminal = known.get(token.kind()).copied();
        terminal
            .or_else(|| is_character().then_some(None))
            .ok_or_else(|| {
                let (name, kind) = (&language.name, quoted(token.kind()));
                let message = format!("{name} has no kind of token named {kind}");
                Diagnostic::new("unknown-kind", message)
                    .at(token.span())
                    .maybe_hint(did_you_mean(token.kind(), known.keys().copied()))
            })
    };
    let end = Ok(Some(grammar.eof_token_idx()));
    tokens.iter().map(terminal).chain([end]).collect()
}
