//! Removes left recursion, by substituting earlier rules into later ones (Paull's algorithm).
//!
//! The book asks for a grammar without ε-rules and cycles. Here only those go that are in the way.

use std::collections::HashMap;

use super::draft::{Draft, Row};
use super::simplify::{remove_empty, remove_units};
use base::source::Diagnostic;
use tables::analysis::reachable;
use tables::grammar::{Grammar, ProductionId, RuleId, Symbol};

pub fn remove_left_recursion(draft: &mut Draft) -> Result<(), Diagnostic> {
    let obstacles = nullable_obstacles(draft);
    if !obstacles.is_empty() {
        let names = draft.listed(&obstacles);
        let text =
            format!("left recursion or a cycle hides behind the ε of {names}, which goes first");
        draft.explain(text, &[]);
        remove_empty(draft, &obstacles)?;
    }

    let cycles = Loops::of_cycles(&draft.analysed());
    remove_units(draft, |rule, unit| cycles.joins(rule, unit))?;

    let (loops, mut rules) = (
        Loops::of_left_recursion(&draft.analysed()),
        draft.rule_ids(),
    );
    rules.retain(|&rule| loops.joins(rule, rule));
    for (index, &rule) in rules.iter().enumerate() {
        let earlier = rules[..index].iter().copied();
        substitute(draft, rule, earlier.filter(|&one| loops.joins(rule, one)))?;
        remove_direct(draft, rule)?;
    }
    draft.remove_emptied(rules);
    Ok(())
}

/// `A -> B γ` and `B -> δ1 | δ2`  ⇒  `A -> δ1 γ | δ2 γ`, for each `earlier` rule `B` in turn.
fn substitute(
    draft: &mut Draft,
    rule: RuleId,
    earlier: impl Iterator<Item = RuleId>,
) -> Result<(), Diagnostic> {
    let mut replaced = Vec::new();
    for other in earlier {
        let begins = |row: &Row| row.first() == Some(&Symbol::Rule(other));
        if !draft.rules[&rule].iter().any(begins) {
            continue;
        }
        let (rows, openings) = (draft.rules[&rule].clone(), draft.rules[&other].clone());
        let expanded = |row: Row| match begins(&row) {
            true => Vec::from_iter(openings.iter().map(|it| [it, &row[1..]].concat())),
            false => vec![row],
        };
        draft.set(rule, rows.into_iter().flat_map(expanded))?;
        replaced.push(other);
    }
    if !replaced.is_empty() {
        let (name, others) = (draft.listed(&[rule]), draft.listed(&replaced));
        let text = format!(
            "{name} is left-recursive through {others}, whose alternatives are put in its place"
        );
        draft.explain(text, &[rule]);
    }
    Ok(())
}

/// `A -> A α | β`  ⇒  `A -> β A'` and `A' -> α A' | ε`
fn remove_direct(draft: &mut Draft, rule: RuleId) -> Result<(), Diagnostic> {
    let (recursive, others): (Vec<Row>, Vec<Row>) = (draft.rules[&rule].iter().cloned())
        .partition(|row| row.first() == Some(&Symbol::Rule(rule)));
    if recursive.is_empty() {
        return Ok(());
    }
    let name = draft.listed(&[rule]);
    if others.is_empty() {
        draft.set(rule, [])?;
        let text = format!("each alternative of {name} begins with {name}, so it derives nothing");
        draft.explain(text, &[]);
        return Ok(());
    }
    let tail = draft.fresh(rule);
    let with_tail = |row: &[Symbol]| [row, &[Symbol::Rule(tail)]].concat();
    draft.set(rule, others.iter().map(|row| with_tail(row)))?;
    let repeated = recursive.iter().map(|row| with_tail(&row[1..]));
    draft.set(tail, repeated.chain([Row::new()]))?;
    let new = draft.listed(&[tail]);
    let text = format!("{name} is directly left-recursive, so {new} repeats what followed it");
    draft.explain(text, &[rule, tail]);
    Ok(())
}

/// The nullable rules that hide left recursion, as `B` in `A -> B A x`, or a cycle, as in
/// `A -> A B`; and those through which they derive ε.
fn nullable_obstacles(draft: &Draft) -> Vec<RuleId> {
    let grammar = draft.analysed();
    let (loops, cycles) = (
        Loops::of_left_recursion(&grammar),
        Loops::of_cycles(&grammar),
    );
    let mut obstacles = Vec::new();
    for production in &grammar.productions {
        let (rule, row) = (production.rule, &production.symbols);
        // Only rules are nullable, so these stand at the same places as in the row.
        let used = Vec::from_iter(production.used_rules().map(|used| used.0));
        let corners = left_corners(&grammar, row);
        if let Some(at) = corners.iter().rposition(|&one| loops.joins(rule, one)) {
            obstacles.extend(&used[..at]);
        }
        let alone = lone_rules(&grammar, row);
        if used.len() > 1 && alone.iter().any(|&one| cycles.joins(rule, one)) {
            obstacles.extend(&used[1..]);
        }
    }
    obstacles.retain(|&rule| grammar.is_nullable(&[Symbol::Rule(RuleId(rule))]));
    let vanishes = |it: ProductionId| grammar.is_nullable(&grammar.productions[it].symbols);
    let is_obstacle = reachable(grammar.rules.len(), obstacles, |rule| {
        grammar.uses(rule, vanishes)
    });
    let rules = draft.rule_ids().into_iter();
    rules.filter(|&rule| is_obstacle[rule]).collect()
}

/// For each rule that leads back to itself, all the rules that it leads to.
struct Loops(HashMap<RuleId, Vec<bool>>);

impl Loops {
    fn of_left_recursion(grammar: &Grammar) -> Self {
        Self::new(grammar, grammar.left_recursive(), left_corners)
    }

    fn of_cycles(grammar: &Grammar) -> Self {
        Self::new(grammar, grammar.cyclic(), lone_rules)
    }

    fn new(
        grammar: &Grammar,
        members: Vec<RuleId>,
        leads_to: fn(&Grammar, &[Symbol]) -> Vec<RuleId>,
    ) -> Self {
        let mut next = vec![Vec::new(); grammar.rules.len()];
        for production in &grammar.productions {
            next[production.rule].extend(leads_to(grammar, &production.symbols));
        }
        let after = |rule: usize| next[rule].iter().map(|next| next.0);
        let reach = |rule: RuleId| (rule, reachable(next.len(), [rule.0], after));
        Self(members.into_iter().map(reach).collect())
    }

    /// Whether one loop goes through both.
    fn joins(&self, one: RuleId, other: RuleId) -> bool {
        let leads = |from, to: RuleId| self.0.get(&from).is_some_and(|reached| reached[to]);
        leads(one, other) && leads(other, one)
    }
}

/// The rules of `row` that have only nullable ones before them.
fn left_corners(grammar: &Grammar, row: &[Symbol]) -> Vec<RuleId> {
    let solid = row.iter().position(|&one| !grammar.is_nullable(&[one]));
    rules_in(&row[..solid.map_or(row.len(), |at| at + 1)])
}

/// The rules of `row` that have only nullable ones beside them.
fn lone_rules(grammar: &Grammar, row: &[Symbol]) -> Vec<RuleId> {
    let solid = Row::from_iter(
        row.iter()
            .copied()
            .filter(|&one| !grammar.is_nullable(&[one])),
    );
    match solid.len() {
        0 => rules_in(row),
        1 => rules_in(&solid),
        _ => Vec::new(),
    }
}

fn rules_in(row: &[Symbol]) -> Vec<RuleId> {
    let rule = |symbol: &Symbol| match *symbol {
        Symbol::Rule(rule) => Some(rule),
        Symbol::Token(_) => None,
    };
    row.iter().filter_map(rule).collect()
}
