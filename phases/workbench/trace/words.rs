//! Splits a typed sentence into tokens without a lexer, taking the longest terminal at each place.

use std::cmp::Reverse;

use tables::Lexicon;
use tables::grammar::{Grammar, TokenId};

/// Ways to type the empty sentence, for a shell that drops `""`.
const EMPTY: [&str; 6] = ["ε", "ϵ", "λ", "eps", "epsilon", "%empty"];

pub(super) struct Word<'a> {
    pub text: &'a str,
    /// None if the grammar has no such terminal.
    pub token: Option<TokenId>,
}

/// `grammar` has the names of its file, which are the kinds of `lexicon`.
pub(super) fn split<'a>(
    text: &'a str,
    grammar: &Grammar,
    lexicon: Option<&Lexicon>,
) -> Vec<Word<'a>> {
    let spellings = spellings(grammar, lexicon);
    let mut text = text.trim();
    if !spellings.iter().any(|(own, _)| own.ends_with('$')) {
        text = text.strip_suffix('$').unwrap_or(text).trim_end();
    }
    let (mut words, mut rest) = (Vec::new(), text);
    while let Some(first) = rest.chars().next() {
        let known = spellings.iter().find(|(own, _)| rest.starts_with(own));
        let letters = rest.find(|next: char| !next.is_alphanumeric() && next != '_');
        let unknown = || letters.unwrap_or(rest.len()).max(first.len_utf8());
        let (text, after) = rest.split_at(known.map_or_else(unknown, |(own, _)| own.len()));
        let token = known.map(|&(_, token)| token);
        words.push(Word { text, token });
        rest = after.trim_start();
    }
    if EMPTY.contains(&text) && words.iter().any(|word| word.token.is_none()) {
        words.clear();
    }
    words
}

/// The ways to type each terminal, longest first. Among equals a name comes first, then a name
/// without its quotes, then a text of the lexer, then an alias.
pub fn spellings<'a>(
    grammar: &'a Grammar,
    lexicon: Option<&'a Lexicon>,
) -> Vec<(&'a str, TokenId)> {
    let mut ranked = Vec::new();
    for (number, token) in grammar.tokens.iter().enumerate().skip(1) {
        let texts = lexicon.map(|lexicon| lexicon.spellings(&token.name));
        let alias = token.description.iter().map(|(alias, _)| unquoted(alias));
        let ways = [
            vec![&*token.name],
            vec![unquoted(&token.name)],
            texts.unwrap_or_default(),
            alias.collect(),
        ];
        for (rank, texts) in ways.into_iter().enumerate() {
            ranked.extend(texts.into_iter().map(|text| (rank, text, TokenId(number))));
        }
    }
    ranked.retain(|(_, text, _)| !text.is_empty());
    ranked.sort_by_key(|&(rank, text, _)| (Reverse(text.len()), rank));
    Vec::from_iter(ranked.into_iter().map(|(_, text, token)| (text, token)))
}

pub fn unquoted(name: &str) -> &str {
    let inside = |quote| name.strip_prefix(quote)?.strip_suffix(quote);
    ['\'', '"', '`']
        .into_iter()
        .find_map(inside)
        .unwrap_or(name)
}
