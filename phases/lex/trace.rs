//! The rows of `lex-phase --trace`: for each match, the rule that won and the rules that it beat.

use std::cmp::Reverse;

use base::source::names::quoted;
use base::source::{Cursor, Source};
use language::Language;
use tables::LexRule;
use tables::scanner::{Match, Outcome};

pub const TRACE_HEADINGS: [&str; 4] = ["at", "text", "rule", "wins over"];

/// A row for each match of the lex file, skipped text included.
pub fn trace<'a>(
    source: &'a Source,
    language: &'a Language,
) -> impl Iterator<Item = [String; 4]> + 'a {
    let (text, lexicon) = (source.text(), &language.lexicon);
    let mut cursor = Cursor::new(text);
    let mut scanner = language.scanner(text);
    std::iter::from_fn(move || {
        let (state, mut candidates) = (scanner.state, scanner.candidates());
        // An action that is run has a rule for each kind that it may make.
        let action = |rule: usize| lexicon.rules[rule].flex.as_ref()?.action;
        // The first has won.
        candidates.sort_by_key(|&(_, text)| Reverse(text.len()));
        candidates
            .dedup_by(|one, other| action(one.0).is_some_and(|it| Some(it) == action(other.0)));
        let Match { range, outcome } = scanner.next()?;
        let position = cursor.advance_to(range.start);
        let mut winner = match outcome {
            Outcome::Rule(rule) | Outcome::Runaway(rule) => name(&lexicon.rules[rule]),
            Outcome::Ran(rule, effect) => labelled(
                &effect.kind,
                effect.error.is_some(),
                lexicon.rules[rule].line,
            ),
            Outcome::NothingToPop => "no start state to pop".into(),
            Outcome::NoRule => "none".into(),
            Outcome::TooMuchBacktracking => "over the backtracking limit".into(),
        };
        if state != 0 {
            winner = format!("<{}> {winner}", lexicon.states[state].name);
        }
        let losers = candidates.iter().skip(1).map(|&(rule, matched)| {
            let loser = name(&lexicon.rules[rule]);
            if matched == candidates[0].1 {
                format!("{loser}: a later rule")
            } else {
                format!("{loser}: only {}", quoted(matched))
            }
        });
        let losers = losers.collect::<Vec<_>>().join("; ");
        let place = format!("{}:{}", position.line, position.column);
        Some([place, quoted(&text[range]), winner, losers])
    })
}

fn name(rule: &LexRule) -> String {
    let is_error = rule.flex.as_ref().is_some_and(|flex| flex.error.is_some());
    labelled(&rule.kind, is_error, rule.line)
}

fn labelled(kind: &Option<String>, is_error: bool, line: u32) -> String {
    let otherwise = if is_error { "error" } else { "skip" };
    format!("{} (line {line})", kind.as_deref().unwrap_or(otherwise))
}
