//! A grammar goes in; what its rules can derive comes out.
//!
//! The loader, the checks on a user's files and the workbench all ask here.

use cfgrammar::yacc::YaccGrammar;
use cfgrammar::{RIdx, Symbol};

type Row = [Symbol<u32>];

/// For each rule, whether it derives some row of tokens.
pub fn productive(grammar: &YaccGrammar<u32>) -> Vec<bool> {
    deriving(grammar, true)
}

/// For each rule, whether it derives the empty row.
pub fn nullable(grammar: &YaccGrammar<u32>) -> Vec<bool> {
    deriving(grammar, false)
}

/// The rules that can derive a row that begins with themselves.
pub fn left_recursive(grammar: &YaccGrammar<u32>) -> Vec<RIdx<u32>> {
    recursive(grammar, |row, solid| match solid {
        [] => row,
        [first, ..] => &row[..=*first],
    })
}

/// The rules that can derive just themselves.
pub fn cyclic(grammar: &YaccGrammar<u32>) -> Vec<RIdx<u32>> {
    recursive(grammar, |row, solid| match solid {
        [] => row,
        [only] => &row[*only..=*only],
        _ => &[],
    })
}

/// The numbers of the rules that stand in a row.
pub fn rules_in(row: &Row) -> impl Iterator<Item = usize> {
    row.iter().filter_map(|symbol| match symbol {
        Symbol::Rule(rule) => Some(usize::from(*rule)),
        Symbol::Token(_) => None,
    })
}

/// For each of `count` nodes, whether a path of no or more steps leads to it from one of `starts`.
pub fn reachable<Next: IntoIterator<Item = usize>>(
    count: usize,
    starts: impl IntoIterator<Item = usize>,
    next: impl Fn(usize) -> Next,
) -> Vec<bool> {
    let mut seen = vec![false; count];
    let mut pending = Vec::from_iter(starts);
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut seen[node], true) {
            pending.extend(next(node));
        }
    }
    seen
}

fn deriving(grammar: &YaccGrammar<u32>, allows_tokens: bool) -> Vec<bool> {
    let mut known = vec![false; usize::from(grammar.rules_len())];
    let productions = Vec::from_iter(grammar.iter_pidxs());
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        // Grammars are written from the top down, and this knowledge flows up.
        for &production in productions.iter().rev() {
            let rule = usize::from(grammar.prod_to_rule(production));
            let ends = |symbol: &Symbol<u32>| match symbol {
                Symbol::Rule(used) => known[usize::from(*used)],
                Symbol::Token(_) => allows_tokens,
            };
            if !known[rule] && grammar.prod(production).iter().all(ends) {
                (known[rule], has_grown) = (true, true);
            }
        }
    }
    known
}

/// The rules that lead back to themselves through the `exposed` part of each production. That is
/// told the places of the solid symbols: those that cannot vanish.
fn recursive(
    grammar: &YaccGrammar<u32>,
    exposed: impl for<'a> Fn(&'a Row, &[usize]) -> &'a Row,
) -> Vec<RIdx<u32>> {
    let nullable = nullable(grammar);
    let mut next = vec![Vec::new(); nullable.len()];
    for production in grammar.iter_pidxs() {
        let row = grammar.prod(production);
        let vanishes = |at: usize| matches!(row[at], Symbol::Rule(it) if nullable[usize::from(it)]);
        let solid = Vec::from_iter((0..row.len()).filter(|&at| !vanishes(at)));
        next[usize::from(grammar.prod_to_rule(production))].extend(rules_in(exposed(row, &solid)));
    }
    let after = |rule: usize| next[rule].iter().copied();
    let returns = |rule: usize| reachable(next.len(), after(rule), after)[rule];
    let rules = grammar.iter_rules();
    rules.filter(|&rule| returns(rule.into())).collect()
}
