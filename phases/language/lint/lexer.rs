//! Finds the rules of a lex file that cannot do what they seem to do.

use std::collections::{BTreeMap, BTreeSet};

use regex_syntax::hir::Hir;

use super::Report;
use crate::Language;
use base::source::lookalike::decomposed_letter;
use base::source::names::quoted;
use base::source::{Diagnostic, Lines, Position};
use tables::{Automaton, LexRule, Lexicon, Patterns, Place, StateChange, reachable};

pub(super) fn check(language: &Language, report: &mut Report) {
    let lexicon = &language.lexicon;
    if lexicon.is_flex() {
        report.warnings.extend_from_slice(&lexicon.doubts);
        return hidden_rules(language, report);
    }
    let reader = Patterns::of(&language.lex_file.text);
    let text = tables::without_comments(&language.lex_file.text);
    let lines = Lines::new(&text);
    for rule in &lexicon.rules {
        empty_match(rule, &reader.read(rule), report);
        let written = lines.get(rule.line).unwrap_or_default();
        if written.replace(r"\\", "").contains(r"\B") {
            let error = Diagnostic::new("bad-regex", r"lrlex reads `\B` as the letter `B`")
                .hint(r"write `B` for the letter; of the word anchors, only `\b` is known");
            report.errors.push(error.on_line(rule.line));
        }
        if let Some(letter) = decomposed_letter(written) {
            let message = format!("this rule has `{letter}` as a letter and a combining mark");
            let warning = Diagnostic::new("decomposed-letter", message).hint(format!(
                "a keyboard gives one character, so type `{letter}` again"
            ));
            report.warnings.push(warning.on_line(rule.line));
        }
        if let Some(text) = quoted_text(written) {
            let message = "these quotes are part of the text that the rule matches";
            let error = Diagnostic::new("quoted-pattern", message).hint(format!(
                "to match {}, write `{}`; a quote that is meant is `[\"]`",
                quoted(text),
                regex_syntax::escape(text)
            ));
            report.errors.push(error.on_line(rule.line));
        }
    }
    unentered_states(lexicon, report);
    hidden_rules(language, report);
}

/// The scanner takes no empty match, so a rule that has others too can still be used.
fn empty_match(rule: &LexRule, pattern: &Hir, report: &mut Report) {
    let (shown, lengths) = (quoted(&rule.pattern), pattern.properties());
    let fault = |message| Diagnostic::new("empty-match", message).on_line(rule.line);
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
        report.warnings.push(warning.on_line(state.line));
    }
}

/// Reports the rules that lose every match, and the keywords that lose to a rule for names.
fn hidden_rules(language: &Language, report: &mut Report) {
    let lexicon = &language.lexicon;
    // One rule of flex can make several kinds of token, so rules are told apart by line.
    let (mut winners, mut losers) = (BTreeSet::new(), BTreeMap::new());
    for matched in lexicon.automata.iter().flat_map(Automaton::all_matches) {
        let mut sure_winner = None;
        for rule in matched.iter().map(|&rule| &lexicon.rules[rule as usize]) {
            if let Some(winner) = sure_winner {
                losers.entry(rule.line).or_insert(winner);
            } else {
                winners.insert(rule.line);
                sure_winner = (rule.place() == Place::Anywhere).then_some(rule.line);
            }
        }
    }
    // Flex's default rule stands at the `%%`, above all that it loses to.
    losers.retain(|line, winner| !winners.contains(line) && *winner < *line);
    for rule in &lexicon.rules {
        let rival = losers.remove(&rule.line);
        let (message, line) = match (hidden_keyword(rule, lexicon), rival) {
            (Some((word, winner)), _) => {
                let message = format!("the keyword {} is hidden by an earlier rule", quoted(word));
                (message, winner)
            }
            (None, Some(winner)) => {
                let message = "this rule never matches: earlier rules take all its texts";
                (message.to_owned(), winner)
            }
            (None, None) => continue,
        };
        let hint = format!(
            "of two matches of one length the earlier wins: move the rule above line {line}"
        );
        let fault = (Diagnostic::new("hidden-rule", message).on_line(rule.line))
            .note_at(Position::new(line, 0), "this matches the same text");
        let is_needed = (rule.kind.as_ref())
            .is_some_and(|kind| language.syntax.grammar.token_idx(kind).is_some());
        let has_stand_in = (lexicon.rules.iter()).any(|other| {
            other.kind == rule.kind && (winners.contains(&other.line) || other.is_alone)
        });
        // Flex only warns.
        let is_error = rival.is_some() && is_needed && !has_stand_in && rule.flex.is_none();
        report.add(fault.hint(hint), is_error);
    }
}

/// A word that a rule of ours spells out, and the line of an earlier rule for many that takes it.
fn hidden_keyword<'a>(rule: &'a LexRule, lexicon: &Lexicon) -> Option<(&'a str, u32)> {
    let is_word = |text: &&String| rule.flex.is_none() && text.starts_with(char::is_alphabetic);
    rule.spellings.iter().filter(is_word).find_map(|word| {
        let winner_in = |&state: &usize| {
            let automaton = &lexicon.automata[state];
            let end = (word.bytes()).fold(Automaton::START, |at, byte| automaton.next(at, byte));
            let winner = &lexicon.rules[*automaton.matches(end).first()? as usize];
            (winner.line < rule.line && winner.spellings.is_empty()).then_some(winner.line)
        };
        // A start state may hide a keyword on purpose, as a comment's does.
        let winners: Option<Vec<_>> = rule.states.iter().map(winner_in).collect();
        Some((word.as_str(), *winners?.first()?))
    })
}
