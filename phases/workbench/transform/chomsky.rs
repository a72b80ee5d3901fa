//! Chomsky normal form, in which each alternative is two rules or one terminal.

use std::collections::HashMap;

use super::draft::{Draft, Row};
use super::simplify::{remove_all_empty, remove_units, remove_useless};
use base::source::Diagnostic;
use tables::grammar::{RuleId, Symbol};

/// Each nullable symbol doubles an alternative as ε goes, so one with more is split before that.
const MOST_NULLABLE: usize = 4;

pub fn normalise(draft: &mut Draft) -> Result<(), Diagnostic> {
    let is_normal = |rule: RuleId, row: &Row| match row[..] {
        [] => rule == draft.start && !draft.holds(Symbol::Rule(rule)),
        [Symbol::Token(_)] | [Symbol::Rule(_), Symbol::Rule(_)] => true,
        _ => false,
    };
    if (draft.rules.iter()).all(|(&rule, rows)| rows.iter().all(|row| is_normal(rule, row))) {
        return Ok(());
    }
    let grammar = draft.analysed();
    let nullable = |row: &Row| (row.iter().filter(|&&one| grammar.is_nullable(&[one]))).count();
    split(draft, |row| nullable(row) > MOST_NULLABLE)?;
    remove_all_empty(draft)?;
    remove_units(draft, |_, _| true)?;
    remove_useless(draft);
    wrap_terminals(draft)?;
    split(draft, |_| true)
}

/// `A -> a B`  ⇒  `A -> A' B` and `A' -> a`
fn wrap_terminals(draft: &mut Draft) -> Result<(), Diagnostic> {
    let mut wrappers = HashMap::new();
    let reason = "has a terminal beside other symbols, so a rule stands in for the terminal";
    rewrite_rows(draft, reason, |draft, rule, row| {
        if row.len() > 1 {
            for symbol in row.iter_mut().filter(|it| matches!(it, Symbol::Token(_))) {
                *symbol = stand_in(draft, rule, vec![*symbol], &mut wrappers)?;
            }
        }
        Ok(())
    })
}

/// `A -> B C D`  ⇒  `A -> B A'` and `A' -> C D`, for the alternatives that are meant.
fn split(draft: &mut Draft, is_meant: impl Fn(&Row) -> bool) -> Result<(), Diagnostic> {
    let mut pairs = HashMap::new();
    let reason = "has more than two symbols in a row, so a rule stands in for the last two in turn";
    rewrite_rows(draft, reason, |draft, rule, row| {
        let is_meant = is_meant(row);
        while is_meant && row.len() > 2 {
            let pair = row.split_off(row.len() - 2);
            row.push(stand_in(draft, rule, pair, &mut pairs)?);
        }
        Ok(())
    })
}

/// Passes each alternative to `rewrite`, and explains each rule that changes.
fn rewrite_rows(
    draft: &mut Draft,
    reason: &str,
    mut rewrite: impl FnMut(&mut Draft, RuleId, &mut Row) -> Result<(), Diagnostic>,
) -> Result<(), Diagnostic> {
    for rule in draft.rule_ids() {
        let (mut rows, newest) = (
            draft.rules[&rule].clone(),
            draft.rules.keys().max().copied(),
        );
        for row in &mut rows {
            rewrite(draft, rule, row)?;
        }
        if rows != draft.rules[&rule] {
            draft.set(rule, rows)?;
            let mut changed = draft.rule_ids();
            changed.retain(|&other| other == rule || Some(other) > newest);
            draft.explain(format!("{} {reason}", draft.listed(&[rule])), &changed);
        }
    }
    Ok(())
}

/// The rule whose one alternative is `row`: that in `made`, or else a new one.
fn stand_in(
    draft: &mut Draft,
    parent: RuleId,
    row: Row,
    made: &mut HashMap<Row, RuleId>,
) -> Result<Symbol, Diagnostic> {
    if !made.contains_key(&row) {
        let rule = draft.fresh(parent);
        draft.set(rule, [row.clone()])?;
        made.insert(row.clone(), rule);
    }
    Ok(Symbol::Rule(made[&row]))
}
