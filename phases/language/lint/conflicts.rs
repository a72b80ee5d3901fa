//! Warns of the conflicts that a grammar does not declare: how each was settled, and its cure.

use std::collections::{BTreeMap, BTreeSet};

use super::Report;
use base::source::names::{counted, one_of, quoted};
use base::source::{Diagnostic, limits};
use tables::Syntax;
use tables::conflicts::Explainer;
use tables::grammar::{Grammar, ProductionId, Symbol};
use tables::lr::{Action, Conflict};
use tables::sets::Sets;

const KINDS: [&str; 2] = ["shift/reduce conflict", "reduce/reduce conflict"];

pub(super) fn check(syntax: &Syntax, grammar: &Grammar, report: &mut Report) {
    let counts = syntax.conflict_counts();
    let [are_shifts_meant, are_reductions_meant] = [0, 1].map(|kind| {
        let Some((declared, span)) = grammar.expected_conflicts[kind] else {
            return counts[kind] == 0;
        };
        if declared != counts[kind] {
            let found = counted(counts[kind], KINDS[kind]);
            let message = format!("the grammar has {found}, but declares {declared}");
            let warning = Diagnostic::new("conflict-count", message).at(report.place(span));
            report.warnings.push(warning);
        }
        declared == counts[kind]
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
            let group = groups.entry((loser, shifts.is_empty())).or_default();
            group.push(Conflict {
                shifts,
                reductions,
                ..*conflict
            });
        };
        if !are_shifts_meant && matches!(conflict.chosen, Action::Shift(_) | Action::Accept) {
            // Where lrtable and bison differ, the conflict itself has lost its shifts to precedence.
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
        report
            .warnings
            .push(warning(group, grammar, &explainer, report));
    }
}

fn warning(
    group: &[Conflict],
    grammar: &Grammar,
    explainer: &Explainer,
    report: &Report,
) -> Diagnostic {
    let conflict = &group[0];
    let name = |conflict: &Conflict| grammar.name(Symbol::Token(conflict.token));
    let alike = group
        .iter()
        .filter(|one| one.reductions == conflict.reductions);
    let tokens = one_of(BTreeSet::from_iter(alike.map(name)).into_iter().map(quoted));
    let place = |production: ProductionId| report.place(grammar.productions[production].span);
    let written = |production| grammar.written(production, None);
    let example = explainer.example(conflict, limits::WARNING_STEPS);
    let warning = if let [winner, loser] = conflict.reductions[..] {
        let message = format!(
            "{} on {tokens}, settled for the earlier production",
            KINDS[1]
        );
        let (won, lost) = (written(winner), written(loser));
        (Diagnostic::new("conflict", message).at(place(loser)))
            .note_at(place(winner), "this one wins")
            .note(format!(
                "the parser reduces by `{won}`, and not by `{lost}`"
            ))
            .hint(example.cure)
    } else {
        let (loser, cure) = (conflict.reductions[0], example.cure);
        let message = format!("{} on {tokens}, settled by shifting", KINDS[0]);
        (Diagnostic::new("conflict", message).at(place(loser)))
            .note(format!(
                "the parser reads on, and does not reduce by `{}`",
                written(loser)
            ))
            .hint(format!("{cure}\nor accept the shifts with `%expect N`"))
    };
    let stack = explainer.stack(conflict).into_iter();
    let words = stack
        .map(|symbol| grammar.name(symbol))
        .chain(["•", name(conflict)]);
    warning.note(format!(
        "for example at `{}`",
        Vec::from_iter(words).join(" ")
    ))
}
