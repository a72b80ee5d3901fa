//! Tells whether `aSb` is one name or three, and cuts the words of a grammar into its symbols.

use std::collections::BTreeSet;

use super::layout::Layout;
use super::scanner::{ELLIPSIS, Kind, Lexeme};
use super::{Options, Symbols, doubts};
use base::source::names::is_among;

/// Books print these in bold among single letters.
const KEYWORDS: &str = "id num int if then else while do and or not true false";

pub(super) fn decide(layout: &Layout) -> Symbols {
    let is_spaced =
        |pair: &[Lexeme]| !pair[1].touches && pair.iter().all(|it| it.kind != Kind::Bar);
    let has_spaces = (layout.rules.iter()).any(|rule| rule.body.windows(2).any(is_spaced));
    let heads = Heads::of(layout);
    let are_all_heads = |word| capitals(word).all(|rest| heads.longest(rest).is_some());
    let mut words = words_with_heads(layout).into_iter();
    match words.any(|word| !has_spaces || are_all_heads(&word.text)) {
        true => Symbols::Letters,
        false => Symbols::Words,
    }
}

/// The bare words that are no heads but hold one. There are none unless all heads are capitals.
pub(super) fn words_with_heads(layout: &Layout) -> Vec<&Lexeme> {
    if !layout.rules.iter().all(|rule| is_capital(&rule.head)) {
        return Vec::new();
    }
    let heads = Heads::of(layout);
    let holds_head = |word: &&Lexeme| capitals(&word.text).any(|it| heads.longest(it).is_some());
    let is_other_word = |word: &&Lexeme| word.kind == Kind::Name && !layout.is_head(word);
    let words = layout.lexemes().filter(is_other_word);
    words.filter(holds_head).collect()
}

/// Whether it is one bare capital, with any digits and primes.
pub(super) fn is_capital(name: &Lexeme) -> bool {
    let rest = name.text.strip_prefix(char::is_uppercase);
    let is_index = |rest: &str| rest.trim_end_matches('\'').chars().all(char::is_numeric);
    name.kind == Kind::Name && rest.is_some_and(is_index)
}

pub(super) fn split(layout: &mut Layout, symbols: Symbols, options: &Options) {
    let heads = Heads::of(layout);
    let letter_length = |rest: &str| {
        let first = rest.chars().next().map_or(0, char::len_utf8);
        let after = &rest[heads.longest(rest).unwrap_or(first)..];
        rest.len() - after.trim_start_matches('\'').len()
    };
    let pieces = |body: &[Lexeme], at: usize| {
        let (lexeme, text) = (&body[at], &*body[at].text);
        let neighbours = [body[..at].last(), body.get(at + 1)];
        let is_alone = neighbours.iter().flatten().all(|it| it.kind == Kind::Bar);
        let stays_whole = is_alone && (options.means_empty(text) || doubts::may_mean_empty(text))
            || options.symbols.is_none() && is_among(KEYWORDS, text)
            || ["||", ELLIPSIS, "%empty"].contains(&text);
        match (symbols, lexeme.kind) {
            (Symbols::Words, Kind::Name) => lexeme.pieces(name_length),
            (Symbols::Letters, Kind::Name | Kind::Sign) if !stays_whole => {
                lexeme.pieces(letter_length)
            }
            _ => vec![lexeme.clone()],
        }
    };
    for rule in &mut layout.rules {
        let places = 0..rule.body.len();
        rule.body = places.flat_map(|at| pieces(&rule.body, at)).collect();
    }
}

/// A name ends with its primes. Ukrainian has an apostrophe before some vowels, as in `ім'я`.
pub(super) fn name_length(word: &str) -> usize {
    let goes_on = |&end: &usize| word[end..].starts_with(|it| "'-яюєїЯЮЄЇ".contains(it));
    let mut ends = word.match_indices('\'').map(|(at, _)| at + 1);
    ends.find(|end| !goes_on(end)).unwrap_or(word.len())
}

/// The rest of `word` from each of its capitals.
fn capitals(word: &str) -> impl Iterator<Item = &str> {
    (word.match_indices(char::is_uppercase)).map(|(at, _)| &word[at..])
}

/// The bare heads.
struct Heads {
    names: BTreeSet<String>,
    lengths: BTreeSet<usize>,
}

impl Heads {
    fn of(layout: &Layout) -> Self {
        let bare = layout.heads.iter().filter(|(_, kind)| **kind == Kind::Name);
        let names = BTreeSet::from_iter(bare.map(|(name, _)| name.clone()));
        let lengths = names.iter().map(String::len).collect();
        Self { names, lengths }
    }

    /// The length of the longest one that starts `text`.
    fn longest(&self, text: &str) -> Option<usize> {
        let is_head =
            |&length: &usize| text.get(..length).is_some_and(|it| self.names.contains(it));
        self.lengths.iter().rev().copied().find(is_head)
    }
}
