//! Source text goes in; for each match, the rule that won and the rules that it beat come out.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::scanner::{self, Match, Outcome, Scanner};
use crate::language::Language;
use crate::language::tables::{Automaton, LexRule, Lexicon};
use crate::source::names::quoted;
use crate::source::{Cursor, Source};

pub(crate) const TRACE_HEADINGS: [&str; 4] = ["at", "text", "rule", "wins over"];

/// A row for each match of the lex file, skipped text included.
pub(crate) fn trace<'a>(
    source: &'a Source,
    language: &'a Language,
) -> impl Iterator<Item = [String; 4]> + 'a {
    let (text, lexicon) = (source.text(), &language.lexicon);
    let mut cursor = Cursor::new(text);
    contests(text, language).map(move |contest| {
        let Match { range, outcome } = contest.found;
        let position = cursor.advance_to(range.start);
        let mut winner = match outcome {
            Outcome::Rule(rule) => name(&lexicon.rules[rule]),
            Outcome::NoRule => "none".into(),
            Outcome::TooMuchBacktracking => "over the backtracking limit".into(),
        };
        if contest.state != 0 {
            winner = format!("<{}> {winner}", lexicon.states[contest.state].name);
        }
        let losers = contest.rivals.iter().map(|&(rule, length)| {
            let loser = name(&lexicon.rules[rule]);
            if length >= range.len() {
                return format!("{loser}: a later rule");
            }
            let end = text.ceil_char_boundary(range.start + length);
            format!("{loser}: only {}", quoted(&text[range.start..end]))
        });
        let losers = losers.collect::<Vec<_>>().join("; ");
        let place = format!("{}:{}", position.line, position.column);
        [place, quoted(&text[range]), winner, losers]
    })
}

struct Contest {
    found: Match,
    /// The start state in which it was held.
    state: usize,
    /// Each other rule that matches here, with the bytes that it would take; the longest first.
    rivals: Vec<(usize, usize)>,
}

fn contests<'a>(text: &'a str, language: &'a Language) -> Box<dyn Iterator<Item = Contest> + 'a> {
    let lexicon: &Lexicon = &language.lexicon;
    if lexicon.automata.is_empty() {
        // lrlex's own scanner tells only the winners.
        return Box::new(scanner::scan(text, language).map(|found| Contest {
            found,
            state: 0,
            rivals: Vec::new(),
        }));
    }
    let mut scanner = Scanner::new(text, lexicon);
    Box::new(std::iter::from_fn(move || {
        let (state, automaton) = (scanner.start_state(), scanner.automaton());
        let found = scanner.next()?;
        let mut rivals = matching_rules(automaton, &text[found.range.start..]);
        rivals.retain(|&(rule, _)| found.outcome != Outcome::Rule(rule));
        Some(Contest {
            found,
            state,
            rivals,
        })
    }))
}

/// Each rule that matches at the start of `text`, with the length of its longest match.
fn matching_rules(automaton: &Automaton, text: &str) -> Vec<(usize, usize)> {
    let mut lengths = BTreeMap::new();
    let mut state = Automaton::START;
    for (length, byte) in (1..).zip(text.bytes()) {
        state = automaton.next(state, byte);
        if state == Automaton::DEAD {
            break;
        }
        let rules = automaton.matches(state).iter();
        lengths.extend(rules.map(|&rule| (rule as usize, length)));
    }
    let mut rules = Vec::from_iter(lengths);
    rules.sort_by_key(|&(_, length)| Reverse(length));
    rules
}

fn name(rule: &LexRule) -> String {
    let kind = rule.kind.as_deref().unwrap_or("skip");
    format!("{kind} (line {})", rule.line)
}
