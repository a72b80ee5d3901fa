//! Removes useless rules, empty alternatives and unit alternatives.

use std::collections::HashSet;

use super::draft::{Draft, Row, distinct};
use base::source::Diagnostic;
use tables::grammar::{RuleId, Symbol};

/// The unproductive rules go first, since that can leave more rules unreachable.
pub fn remove_useless(draft: &mut Draft) {
    let (grammar, rules) = (draft.analysed(), draft.rule_ids().into_iter());
    let (unproductive, unreachable): (Vec<_>, Vec<_>) = rules
        .filter(|&rule| !grammar.is_used(rule))
        .partition(|&rule| grammar.rules[rule].shortest.is_none());
    if !unproductive.is_empty() {
        let before = draft.rules.clone();
        draft.remove(&unproductive);
        let mut changed = draft.rule_ids();
        changed.retain(|rule| draft.rules[rule] != before[rule]);
        let names = draft.listed(&unproductive);
        let text = format!(
            "no row of terminals is derived from {names}: an unproductive rule goes, with each \
             alternative that names it"
        );
        draft.explain(text, &changed);
    }
    if !unreachable.is_empty() {
        draft.remove(&unreachable);
        let (start, names) = (draft.listed(&[draft.start]), draft.listed(&unreachable));
        let text = format!("nothing leads from {start} to {names}: an unreachable rule goes");
        draft.explain(text, &[]);
    }
}

pub fn remove_all_empty(draft: &mut Draft) -> Result<(), Diagnostic> {
    let (grammar, mut nullable) = (draft.analysed(), draft.rule_ids());
    nullable.retain(|&rule| grammar.is_nullable(&[Symbol::Rule(rule)]));
    // A start rule that nothing names keeps its ε.
    nullable.retain(|&rule| rule != draft.start || draft.holds(Symbol::Rule(rule)));
    remove_empty(draft, &nullable)
}

/// Takes ε out of the `nullable` rules. They must include all through which they derive it.
pub fn remove_empty(draft: &mut Draft, nullable: &[RuleId]) -> Result<(), Diagnostic> {
    if nullable.is_empty() {
        return Ok(());
    }
    let optional: HashSet<Symbol> = nullable.iter().copied().map(Symbol::Rule).collect();
    let mut changed = Vec::new();
    for (rule, old) in draft.rules.clone() {
        let (head, mut rows) = (Symbol::Rule(rule), Vec::new());
        for row in &old {
            let mut variants = variants(row, &optional)?;
            variants.retain(|variant| match variant[..] {
                [] => !optional.contains(&head),
                [only] => only != head || variant == row,
                _ => true,
            });
            rows = distinct(rows.into_iter().chain(variants))?;
        }
        if rows != old {
            draft.set(rule, rows)?;
            changed.push(rule);
        }
    }
    let names = draft.listed(nullable);
    let text = format!(
        "{names} can derive ε: each alternative is written with and without a nullable rule, \
         which then needs no ε"
    );
    draft.explain(text, &changed);
    if nullable.contains(&draft.start) {
        let (old, new) = (draft.start, draft.fresh(draft.start));
        draft.set(new, [vec![Symbol::Rule(old)], Row::new()])?;
        draft
            .rules
            .move_index(draft.rules.get_index_of(&new).unwrap_or(0), 0);
        draft.start = new;
        let name = draft.listed(&[new]);
        let text = format!("ε is a sentence, so the new start rule {name} keeps it");
        draft.explain(text, &[new]);
    }
    draft.remove_emptied(changed);
    Ok(())
}

/// `row` with each choice of its `optional` symbols left out, the whole row first.
fn variants(row: &Row, optional: &HashSet<Symbol>) -> Result<Vec<Row>, Diagnostic> {
    let mut variants = vec![Row::new()];
    for &symbol in row {
        if optional.contains(&symbol) {
            let both = |short: Row| [[&short[..], &[symbol]].concat(), short];
            variants = distinct(variants.into_iter().flat_map(both))?;
        } else {
            variants.iter_mut().for_each(|variant| variant.push(symbol));
        }
    }
    Ok(variants)
}

/// Replaces each alternative `A -> B` for which `is_meant(A, B)` by the alternatives of `B`.
pub fn remove_units(
    draft: &mut Draft,
    is_meant: impl Fn(RuleId, RuleId) -> bool,
) -> Result<(), Diagnostic> {
    let (old, mut changed) = (draft.rules.clone(), Vec::new());
    for &rule in old.keys() {
        let (mut rows, mut met, mut has_unit) = (Vec::new(), vec![rule], false);
        let mut pending = Vec::from_iter(old[&rule].iter().rev());
        while let Some(row) = pending.pop() {
            match row[..] {
                [Symbol::Rule(unit)] if is_meant(rule, unit) => {
                    has_unit = true;
                    if !met.contains(&unit) {
                        met.push(unit);
                        pending.extend(old[&unit].iter().rev());
                    }
                }
                _ => rows.push(row.clone()),
            }
        }
        if has_unit {
            draft.set(rule, rows)?;
            let (name, others) = (draft.listed(&[rule]), draft.listed(&met[1..]));
            let text = match met.len() {
                1 => format!("{name} as an alternative of itself adds nothing, and goes"),
                _ => format!("{name} can become just {others}, whose alternatives it takes over"),
            };
            draft.explain(text, &[rule]);
            changed.push(rule);
        }
    }
    draft.remove_emptied(changed);
    Ok(())
}
