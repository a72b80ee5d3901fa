//! The second phase: tokens go in, a syntax tree comes out.
//!
//! lrpar builds the tree. Our own [`Driver`] runs the same table where lrpar would not say
//! enough: to explain a syntax error, and to stop a parse that is too long or has no end.

mod advice;
mod builder;
mod departures;
mod driver;
mod explain;
mod stream;
mod trace;

use cfgrammar::TIdx;
use rustc_hash::FxHashMap;

use base::files::{Node, Token, TokenFile, TreeFile};
use base::source::names::{did_you_mean, quoted};
use base::source::{Diagnostic, Phase, limits};
use language::Language;

use driver::Driver;
pub use trace::{Step, Trace};

/// Builds the tree of a program. The first syntax error, if any, is the file's `errors`.
///
/// An error with the code `not-followed` is no verdict, as for [`lex`](lex::lex()).
pub fn parse(file: &TokenFile, language: &Language) -> TreeFile {
    let parsed = file
        .header
        .errors
        .is_empty()
        .then(|| tree_of(&file.tokens, language));
    let (tree, fault) = match parsed {
        Some(Ok(tree)) => (Some(tree), None),
        Some(Err(fault)) => (None, Some(fault)),
        None => (None, None),
    };
    let mut header = file.header.with(Phase::Parse, fault);
    header.language.clone_from(&language.name);
    TreeFile { header, tree }
}

/// How many of `tokens` can open a program, counting their end as one more.
pub fn fitting_tokens(tokens: &[Token], language: &Language) -> usize {
    let grammar = &language.syntax.grammar;
    let mut driver = Driver::new(&language.syntax);
    (terminals(tokens, language).unwrap_or_default().into_iter())
        .chain([Some(grammar.eof_token_idx())])
        .take_while(|&terminal| driver.feed(terminal).is_ok())
        .count()
}

/// A token as the table knows it. One that only the lex file has fits nowhere, and is `None`.
type Terminal = Option<TIdx<u32>>;

fn tree_of(tokens: &[Token], language: &Language) -> Result<Node, Diagnostic> {
    let terminals = terminals(tokens, language)?;
    departures::check(tokens, language)?;
    explain::check_syntax(tokens, &terminals, language, limits::PARSE_STEPS)?;
    builder::build(tokens, &terminals, language)
}

fn terminals(tokens: &[Token], language: &Language) -> Result<Vec<Terminal>, Diagnostic> {
    let of_lexer = language
        .lexicon
        .rules
        .iter()
        .filter_map(|rule| Some((rule.kind.as_deref()?, None)));
    let of_grammar = language
        .syntax
        .grammar
        .tokens_map()
        .into_iter()
        .map(|(kind, token)| (kind, Some(token)));
    let known: FxHashMap<&str, Terminal> = of_lexer.chain(of_grammar).collect();
    let terminal = |token: &Token| {
        known.get(token.kind()).copied().ok_or_else(|| {
            let message = format!(
                "{} has no kind of token named {}",
                language.name,
                quoted(token.kind())
            );
            Diagnostic::new("unknown-kind", message)
                .at(token.span())
                .maybe_hint(did_you_mean(token.kind(), known.keys().copied()))
        })
    };
    let mut terminals = Vec::with_capacity(tokens.len());
    for token in tokens {
        terminals.push(terminal(token)?);
    }
    Ok(terminals)
}
