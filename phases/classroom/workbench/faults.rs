//! A grammar goes in; its unproductive, unreachable, left-recursive and cyclic rules come out.

use super::grammar::{ACCEPT, Grammar, Production, RuleId, START, Symbol, TokenId};
use crate::language::reachable;

pub(crate) struct Faults {
    /// They derive no row of tokens.
    pub unproductive: Vec<RuleId>,
    /// They are productive, but stand in the derivation of no sentence.
    pub unreachable: Vec<RuleId>,
    /// They can derive a row that begins with themselves.
    pub left_recursive: Vec<RuleId>,
    /// They can derive just themselves.
    pub cyclic: Vec<RuleId>,
}

impl Faults {
    pub fn of(grammar: &Grammar, nullable: &[bool]) -> Self {
        let productive = productive(grammar);
        let is_solid = |symbol: &Symbol| !matches!(symbol, Symbol::Rule(rule) if nullable[rule.0]);
        let (productive, unproductive): (Vec<_>, _) =
            grammar.rule_ids().partition(|&rule| productive[rule]);
        let is_unused = |&rule: &RuleId| grammar.useful(rule).next().is_none();
        Self {
            unproductive,
            unreachable: productive.into_iter().filter(is_unused).collect(),
            left_recursive: recursive(grammar, |symbols| match symbols.iter().position(is_solid) {
                Some(first) => &symbols[..=first],
                None => symbols,
            }),
            cyclic: recursive(grammar, |symbols| {
                match (
                    symbols.iter().position(is_solid),
                    symbols.iter().rposition(is_solid),
                ) {
                    (None, _) => symbols,
                    (Some(first), Some(last)) if first == last => &symbols[first..=last],
                    _ => &[],
                }
            }),
        }
    }
}

/// Sets `is_useful`. The unproductive go first, since that can leave more rules unreachable.
pub(super) fn mark_useful(grammar: &mut Grammar) {
    let productive = productive(grammar);
    let ends = |production: &Production| production.used_rules().all(|rule| productive[rule]);
    let is_reached = reachable(grammar.rules.len(), ACCEPT.0, |rule| {
        let productions = grammar.rules[rule].productions.iter();
        (productions.map(|&production| &grammar.productions[production]))
            .filter(|production| ends(production))
            .flat_map(|production| production.used_rules().map(|rule| rule.0))
    });
    for production in &mut grammar.productions {
        production.is_useful = is_reached[production.rule] && ends(production);
    }
    grammar.productions[START].is_useful = true;
}

/// For each rule, whether it derives some row of tokens.
pub(super) fn productive(grammar: &Grammar) -> Vec<bool> {
    deriving(grammar, |_| true)
}

/// For each rule, whether it derives a row whose every token is allowed.
pub(super) fn deriving(grammar: &Grammar, is_allowed: impl Fn(TokenId) -> bool) -> Vec<bool> {
    let mut known = vec![false; grammar.rules.len()];
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for Production { rule, symbols, .. } in grammar.productions.iter().rev() {
            let ends = |&symbol: &Symbol| match symbol {
                Symbol::Token(token) => is_allowed(token),
                Symbol::Rule(used) => known[used],
            };
            if !known[*rule] && symbols.iter().all(ends) {
                (known[*rule], has_grown) = (true, true);
            }
        }
    }
    known
}

/// The rules that lead back to themselves through the `exposed` part of each production.
fn recursive(grammar: &Grammar, exposed: impl Fn(&[Symbol]) -> &[Symbol]) -> Vec<RuleId> {
    let mut next = vec![Vec::new(); grammar.rules.len()];
    for production in &grammar.productions {
        for symbol in exposed(&production.symbols) {
            if let Symbol::Rule(used) = symbol {
                next[production.rule].push(used.0);
            }
        }
    }
    let returns = |&RuleId(rule): &RuleId| {
        let seen = reachable(next.len(), rule, |from| next[from].iter().copied());
        (next.iter().zip(seen)).any(|(targets, is_seen)| is_seen && targets.contains(&rule))
    };
    grammar.rule_ids().filter(returns).collect()
}
