//! Warns of the conflicts that a grammar does not declare: how each was settled, and its cure.

use std::collections::{BTreeMap, BTreeSet};

use super::Report;
use crate::bison::Yacc;
use base::source::names::{counted, one_of, quoted};
use base::source::{Diagnostic, limits};
use tables::Syntax;
use tables::conflicts::Explainer;
use tables::grammar::{Grammar, ProductionId, Symbol};
use tables::lr::{Action, Conflict};
use tables::sets::Sets;

const KINDS: [&str; 2] = ["shift/reduce conflict", "reduce/reduce conflict"];

pub(super) fn check(syntax: &Syntax, yacc: &Yacc, report: &mut Report) {
    let grammar = &yacc.grammar;
    let counts = syntax.conflict_counts();
    let [are_shifts_meant, are_reductions_meant] = [0, 1].map(|kind| {
        // As in bison, a grammar that declares one kind of conflict expects none of the other.
        let implied = grammar.expected_conflicts[1 - kind].map(|(_, span)| (0, span));
        let Some((declared, span)) = grammar.expected_conflicts[kind].or(implied) else {
            return counts[kind] == 0;
        };
        // The canonical table, which stands in for IELR(1), may have each conflict many times.
        let is_ielr = yacc.defined("lr.type") == Some("ielr");
        let is_meant = declared == counts[kind] || is_ielr && (1..counts[kind]).contains(&declared);
        if !is_meant {
            let found = counted(counts[kind], KINDS[kind]);
            let message = format!("the grammar has {found}, but declares {declared}");
            let warning = Diagnostic::new("conflict-count", message).at(report.place(span));
            report.warnings.push(warning);
        }
        is_meant
    });
    if are_shifts_meant && are_reductions_meant {
        return;
    }
    let sets = Sets::of(grammar);
    let Some(automaton) = syntax.automaton(grammar, &sets) else {
        return;
    };
    // One warning tells of all the conflicts of a kind that a production loses. Each is cut down
    // to the loser and what beats it.
    let mut groups: BTreeMap<_, Vec<Conflict>> = BTreeMap::new();
    for conflict in &automaton.conflicts {
        let (earliest, later) = (conflict.reductions[0], &conflict.reductions[1..]);
        let mut add = |loser, shifts: Vec<_>, reductions| {
            let group = groups.entry((loser, !shifts.is_empty())).or_default();
            group.push(Conflict {
                shifts,
                reductions,
                ..*conflict
            });
        };
        if !are_shifts_meant && matches!(conflict.chosen, Action::Shift(_) | Action::Accept) {
            // Where lrtable and bison differ, the conflict has lost its shifts to precedence.
            let mut shifts = automaton.states[conflict.state].items.clone();
            shifts.retain(|item| item.next(grammar) == Some(Symbol::Token(conflict.token)));
            add(earliest, shifts, vec![earliest]);
        }
        for &loser in later.iter().filter(|_| !are_reductions_meant) {
            add(loser, Vec::new(), vec![earliest, loser]);
        }
    }
    let explainer = Explainer::new(grammar, &sets, &automaton);
    for group in groups.values() {
        let conflict = &group[0];
        let mut cure = explainer.example(conflict, limits::WARNING_STEPS).cure;
        if !conflict.shifts.is_empty() {
            cure += &format!("\nor accept the shifts with `%expect {}`", counts[0]);
        }
        let mut words = explainer.stack(conflict);
        words.extend(["•", &grammar.tokens[conflict.token].name]);
        let example = format!("for example at `{}`", words.join(" "));
        let warning = settlement(group, cure, grammar, report).note(example);
        report.warnings.push(warning);
    }
}

fn settlement(group: &[Conflict], cure: String, grammar: &Grammar, report: &Report) -> Diagnostic {
    let reductions = &group[0].reductions;
    let alike = group.iter().filter(|one| one.reductions == *reductions);
    let tokens = BTreeSet::from_iter(alike.map(|one| &*grammar.tokens[one.token].name));
    let tokens = one_of(tokens.into_iter().map(quoted));
    let place = |production: ProductionId| report.place(grammar.productions[production].span);
    let loser = reductions[reductions.len() - 1];
    let lost = grammar.written(loser, None);
    let warning = |message| Diagnostic::new("conflict", message).at(place(loser));
    let [winner, _] = reductions[..] else {
        let message = format!("shift/reduce conflict on {tokens}, settled by shifting");
        let note = format!("the parser reads on, and does not reduce by `{lost}`");
        return warning(message).note(note).hint(cure);
    };
    let message = format!("reduce/reduce conflict on {tokens}, settled for the earlier production");
    let won = grammar.written(winner, None);
    let note = format!("the parser reduces by `{won}`, and not by `{lost}`");
    let warning = warning(message).note_at(place(winner), "this one wins");
    warning.note(note).hint(cure)
}
