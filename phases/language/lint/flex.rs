//! The rules of a flex file go in; what flex warns of, and what cannot be known of its C, comes out.

use std::collections::{BTreeMap, BTreeSet};

use super::{Report, whole_line};
use base::source::Diagnostic;
use tables::{Automaton, Lexicon, Place};

pub(super) fn check(lexicon: &Lexicon, report: &mut Report) {
    report.warnings.extend_from_slice(&lexicon.doubts);

    // One written rule can make several kinds of token, so rules are told apart by line.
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
    // The default rule stands at the `%%`, above all that it loses to.
    losers.retain(|line, winner| !winners.contains(line) && *winner < *line);
    for (line, winner) in losers {
        let message = "this rule never matches: earlier rules take all its texts";
        let warning = Diagnostic::new("hidden-rule", message)
            .at(whole_line(line))
            .note_at(whole_line(winner), "this matches the same text")
            .hint(format!(
                "of two matches of one length the earlier wins: move the rule above line {winner}"
            ));
        report.warnings.push(warning);
    }
}
