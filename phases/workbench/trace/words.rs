//! Splits a typed sentence into tokens without a lexer, taking the longest terminal at each place.

use crate::spellings::{self, Aliases, plain};
use tables::grammar::{Grammar, TokenId};

pub(super) struct Word {
    pub text: String,
    /// None if the grammar has no such terminal.
    pub token: Option<TokenId>,
}

/// `grammar` has the names of its file, which are the kinds of the lexicon.
pub(super) fn split(text: &str, grammar: &Grammar, aliases: Aliases) -> Vec<Word> {
    let terminals = spellings::of_terminals(grammar, aliases.lexicon);
    let mut text = text.trim();
    if !terminals.iter().any(|(own, _)| own.ends_with('$')) {
        text = text.strip_suffix('$').unwrap_or(text).trim_end();
    }
    // A pasted `−` is the terminal `-`, unless the grammar has it as it is.
    let (as_typed, retyped) = (words(text, &terminals), plain(text));
    if as_typed.iter().all(|word| word.token.is_some()) {
        as_typed
    } else if aliases.empty_words().any(|word| plain(word) == retyped) {
        Vec::new()
    } else {
        words(retyped.trim(), &terminals)
    }
}

fn words(mut rest: &str, terminals: &[(&str, TokenId)]) -> Vec<Word> {
    let mut words = Vec::new();
    while let Some(first) = rest.chars().next() {
        let known = terminals.iter().find(|(own, _)| rest.starts_with(own));
        let unknown = || {
            let letters = rest.find(|next: char| !next.is_alphanumeric() && next != '_');
            letters.unwrap_or(rest.len()).max(first.len_utf8())
        };
        let (text, after) = rest.split_at(known.map_or_else(unknown, |(own, _)| own.len()));
        words.push(Word {
            text: text.to_owned(),
            token: known.map(|&(_, token)| token),
        });
        rest = after.trim_start();
    }
    words
}
