//! Moves keywords out of an automaton and into a table, where that changes no token.
//!
//! A keyword must start as a name does. It may go on past the name, as `end.` does.

use std::collections::{HashMap, HashSet};

use super::characters::{Decoder, Step};
use super::{Keyword, Lexer};
use tables::{LexRule, Patterns, spellings};

/// A rule with more texts is no list of keywords.
const MOST_WORDS: usize = 200;
/// The long s and the Kelvin sign, which Unicode counts as cases of `s` and `k`.
const RARE_CASES: [u32; 2] = [0x17F, 0x212A];

#[derive(Default)]
pub(super) struct Keywords {
    pub table: Vec<Keyword>,
    /// The rules that take a keyword's place in the automaton.
    pub names: HashSet<usize>,
    /// Each rule of keywords, with the states in which its other texts end, as in `or|\|\|`.
    folded: HashMap<usize, Vec<usize>>,
}

/// For each rule, its texts, or none if there are many.
pub(super) fn texts(lexer: Lexer) -> Vec<Vec<String>> {
    let patterns = Patterns::of(lexer.text);
    let texts = |rule: &LexRule| match rule.flex {
        _ if rule.is_alone => Vec::new(),
        Some(_) => rule.spellings.clone(),
        None => spellings(&patterns.read(rule), MOST_WORDS).unwrap_or_default(),
    };
    lexer.lexicon.rules.iter().map(texts).collect()
}

impl Keywords {
    pub fn find(lexer: Lexer, decoder: &mut Decoder, texts: &[Vec<String>]) -> Self {
        let outcome = |rule: usize| lexer.outcome(&lexer.lexicon.rules[rule]);
        let is_name = |rule: usize| {
            texts[rule].is_empty() && outcome(rule).token.is_some() && outcome(rule).error.is_none()
        };
        let (mut keywords, mut word_paths) = (Self::default(), Vec::new());
        for (rule, own) in texts.iter().enumerate() {
            let cases = own.iter().map(|text| cases(text, own, rule, decoder));
            let Some(cases) = cases.collect::<Option<Vec<_>>>() else {
                continue;
            };
            let (mut kept, listed) = (Vec::new(), keywords.table.len());
            for (text, paths) in own.iter().zip(cases) {
                let is_named = |&state: &usize| decoder.matches(state).any(is_name);
                let starts_as_name = paths.iter().all(|path| path.iter().any(is_named));
                if text.starts_with(char::is_alphabetic) && starts_as_name {
                    keywords.table.push(Keyword {
                        text: text.clone(),
                        ignore_case: paths.len() > 1,
                        outcome: outcome(rule),
                    });
                    word_paths.extend(paths);
                } else {
                    kept.extend(paths.iter().filter_map(|path| path.last()));
                }
            }
            if keywords.table.len() > listed {
                keywords.folded.insert(rule, kept);
            }
        }
        for path in word_paths {
            let name = (path.iter().rev()).find_map(|&state| keywords.winner(state, decoder));
            keywords.names.extend(name);
        }
        keywords
    }

    /// The rule that wins in `state` once the keywords are gone.
    pub fn winner(&self, state: usize, decoder: &Decoder) -> Option<usize> {
        let stays = |rule: &usize| (self.folded.get(rule)).is_none_or(|kept| kept.contains(&state));
        decoder.matches(state).find(stays)
    }

    /// A keyword of either case may be spelt with a rare case, which a name seldom may.
    pub fn is_drawn(&self, step: &Step, decoder: &Decoder) -> bool {
        let is_rare = step.first == step.last && RARE_CASES.contains(&step.first);
        let is_name = |rule| self.names.contains(&rule);
        !is_rare || self.names.is_empty() || decoder.matches(step.target).any(is_name)
    }
}

/// The states on the way through `text`, and through its capitals if its case is free.
/// None if another rule wins it, or if only some of its letters may change their case.
fn cases(
    text: &str,
    all: &[String],
    rule: usize,
    decoder: &mut Decoder,
) -> Option<Vec<Vec<usize>>> {
    let mut wins = |text: &str| {
        let path = decoder.path(text);
        (decoder.matches(*path.last()?).next() == Some(rule)).then_some(path)
    };
    let path = wins(text)?;
    let capital = |(at, letter): (usize, char)| {
        let (head, tail) = (&text[..at], &text[at + letter.len_utf8()..]);
        format!("{head}{}{tail}", letter.to_uppercase())
    };
    let others = text
        .char_indices()
        .map(capital)
        .filter(|other| other != text);
    let (won, lost): (Vec<String>, Vec<String>) = others.partition(|other| wins(other).is_some());
    if won.iter().all(|other| all.contains(other)) {
        return Some(vec![path]);
    }
    lost.is_empty()
        .then_some(vec![path, wins(&text.to_uppercase())?])
}
