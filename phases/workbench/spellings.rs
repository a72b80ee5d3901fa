//! The ways to type a grammar's symbols outside its file: in a sentence, an answer or another grammar.

use std::cmp::Reverse;

use super::textbook::EMPTY_WORDS;
use super::textbook::scanner::retyped;
use language::bison::character_of;
use tables::Lexicon;
use tables::grammar::{Grammar, TokenId};

/// Further words that a sentence or an answer may use.
#[derive(Clone, Copy, Default)]
pub struct Aliases<'a> {
    /// A token may be typed as its text.
    pub lexicon: Option<&'a Lexicon>,
    /// The word of `--empty`.
    pub empty: Option<&'a str>,
}

impl<'a> Aliases<'a> {
    pub(crate) fn empty_words(self) -> impl Iterator<Item = &'a str> {
        EMPTY_WORDS.into_iter().chain(["\"\""]).chain(self.empty)
    }
}

/// The ways to type each terminal, longest first. Among equals a name comes first, then a name
/// without its quotes, then a text of the lexer, then an alias.
pub(crate) fn of_terminals<'a>(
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

pub(crate) fn unquoted(name: &str) -> &str {
    let inside = |quote| name.strip_prefix(quote)?.strip_suffix(quote);
    ['\'', '"', '`']
        .into_iter()
        .find_map(inside)
        .unwrap_or(name)
}

/// What a terminal is in any notation: yacc's `'+'` is the textbook's `+`.
pub(crate) fn terminal_text(grammar: &Grammar, name: &str) -> String {
    match (character_of(name), unquoted(name)) {
        (Some(character), _) if !character.is_control() => character.to_string(),
        (_, "") => name.to_owned(),
        (_, text) if grammar.is_textbook => text.to_owned(),
        (_, text) => text.replace(r#"\""#, "\"").replace(r"\\", r"\"),
    }
}

/// `text` as a grammar's reader takes it, and with straight quotes and primes.
pub(crate) fn plain(text: &str) -> String {
    let text = retyped(text).replace(['‘', '’', '‚', '′', 'ʼ', '´'], "'");
    text.replace(['“', '”', '„'], "\"")
}
