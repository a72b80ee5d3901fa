//! The rules of a lex file go in; those that cannot do what they seem to do are reported.

use regex_syntax::hir::Hir;

use super::{Report, whole_line};
use crate::Language;
use base::source::names::quoted;
use base::source::{Diagnostic, Lines};
use tables::analysis::reachable;
use tables::{Automaton, LexRule, Lexicon, Patterns, StateChange};

pub(super) fn check(language: &Language, report: &mut Report) {
    let lexicon = &language.lexicon;
    if lexicon.is_flex() {
        return super::flex::check(lexicon, report);
    }
    let reader = Patterns::of(&language.lex_file.text);
    let patterns: Vec<Hir> = (lexicon.rules.iter())
        .map(|rule| reader.read(rule))
        .collect();
    let lines = Lines::new(&language.lex_file.text);
    for (rule, pattern) in lexicon.rules.iter().zip(&patterns) {
        empty_match(rule, pattern, report);
        let written = lines.get(rule.line).unwrap_or_default();
        if written.replace(r"\\", "").contains(r"\B") {
            let error = Diagnostic::new("bad-regex", r"lrlex reads `\B` as the letter `B`")
                .hint(r"write `B` for the letter; of the word anchors, only `\b` is known");
            report.errors.push(error.at(whole_line(rule.line)));
        }
        if let Some(text) = quoted_text(written) {
            let message = "these quotes are part of the text that the rule matches";
            let error = Diagnostic::new("quoted-pattern", message).hint(format!(
                "to match {}, write `{}`; a quote that is meant is `[\"]`",
                quoted(text),
                regex_syntax::escape(text)
            ));
            report.errors.push(error.at(whole_line(rule.line)));
        }
    }
    unentered_states(lexicon, report);
    hidden_rules(language, report);
}

/// The scanner takes no empty match, so a rule that has others too can still be used.
fn empty_match(rule: &LexRule, pattern: &Hir, report: &mut Report) {
    let (shown, lengths) = (quoted(&rule.pattern), pattern.properties());
    let fault = |message| Diagnostic::new("empty-match", message).at(whole_line(rule.line));
    if lengths.maximum_len() == Some(0) {
        let error = fault(format!("{shown} matches only the empty string"))
            .hint("`|`, `^`, `$` and brackets stand for themselves only after `\\`");
        report.errors.push(error);
    } else if lengths.minimum_len() == Some(0) {
        let warning = fault(format!("{shown} matches the empty string"))
            .hint("a match needs at least one character, as with `+` in place of `*`");
        report.warnings.push(warning);
    }
}

/// The word or sign of a pattern such as `"if"` or `"+"`, whose quotes only flex would drop.
fn quoted_text(line: &str) -> Option<&str> {
    let written = line.split_whitespace().next()?;
    let text = written.strip_prefix('"')?.strip_suffix('"')?;
    let is_word = text.chars().all(char::is_alphanumeric);
    let is_sign = text.len() <= 2 && !matches!(text, ".*" | ".+");
    (!text.is_empty() && (is_word || is_sign)).then_some(text)
}

fn unentered_states(lexicon: &Lexicon, report: &mut Report) {
    let entered = reachable(lexicon.states.len(), [0], |state| {
        let active = (lexicon.rules.iter()).filter(move |rule| rule.states.contains(&state));
        active
            .flat_map(|rule| &rule.changes)
            .filter_map(|change| match *change {
                StateChange::Replace(next) | StateChange::Push(next) => Some(next),
                StateChange::Pop => None,
            })
    });
    for (state, _) in (lexicon.states.iter().zip(entered)).filter(|(_, entered)| !entered) {
        let name = &state.name;
        let message = format!("the start state `{name}` is never entered");
        let warning = Diagnostic::new("unentered-state", message).hint(format!(
            "a rule enters it with `<{name}>` or `<+{name}>` before its kind of token"
        ));
        report.warnings.push(warning.at(whole_line(state.line)));
    }
}

/// Reports the rules that lose every match, and the keywords that lose to a rule for names.
fn hidden_rules(language: &Language, report: &mut Report) {
    let Lexicon {
        rules, automata, ..
    } = &language.lexicon;
    let mut wins = vec![false; rules.len()];
    let mut loses_to = vec![None; rules.len()];
    for matched in automata.iter().flat_map(Automaton::all_matches) {
        if let [winner, losers @ ..] = matched {
            wins[*winner as usize] = true;
            for &loser in losers {
                loses_to[loser as usize].get_or_insert(&rules[*winner as usize]);
            }
        }
    }
    for (number, rule) in rules.iter().enumerate() {
        let keyword = hidden_keyword(number, rules, automata);
        let (message, winner, is_dead) = match (keyword, loses_to[number].filter(|_| !wins[number]))
        {
            (Some((word, winner)), rival) => {
                let message = format!("the keyword {} is hidden by an earlier rule", quoted(word));
                (message, winner, rival.is_some())
            }
            (None, Some(winner)) => {
                let message = "this rule never matches: earlier rules take all its texts";
                (message.to_owned(), winner, true)
            }
            (None, None) => continue,
        };
        let fault = Diagnostic::new("hidden-rule", message)
            .at(whole_line(rule.line))
            .note_at(whole_line(winner.line), "this matches the same text")
            .hint(format!(
                "of two matches of one length the earlier wins: move the rule above line {}",
                winner.line
            ));
        let is_needed = (rule.kind.as_ref())
            .is_some_and(|kind| language.syntax.grammar.token_idx(kind).is_some());
        let has_stand_in = (rules.iter().zip(&wins))
            .any(|(other, &wins)| other.kind == rule.kind && (wins || other.is_alone));
        if is_dead && is_needed && !has_stand_in {
            report.errors.push(fault);
        } else {
            report.warnings.push(fault);
        }
    }
}

/// A word that a rule spells out, and the earlier rule for many words that takes it.
fn hidden_keyword<'a>(
    number: usize,
    rules: &'a [LexRule],
    automata: &[Automaton],
) -> Option<(&'a str, &'a LexRule)> {
    let rule = &rules[number];
    let mut words = (rule.spellings.iter()).filter(|text| text.starts_with(char::is_alphabetic));
    words.find_map(|word| {
        let winner_in = |&state: &usize| {
            let automaton = automata.get(state)?;
            let end =
                (word.bytes()).fold(Automaton::START, |from, byte| automaton.next(from, byte));
            let winner = *automaton.matches(end).first()? as usize;
            (winner < number && rules[winner].spellings.is_empty()).then(|| &rules[winner])
        };
        // A start state may hide a keyword on purpose, as a comment's does.
        let winners: Option<Vec<_>> = rule.states.iter().map(winner_in).collect();
        Some((word.as_str(), *winners?.first()?))
    })
}
