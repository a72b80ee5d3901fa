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

    let cycles = Loops(draft.analysed().loops(Grammar::lone_rules).collect());
    remove_units(draft, |rule, unit| cycles.joins(rule, unit))?;

    let loops = Loops(draft.analysed().loops(Grammar::left_corners).collect());
    let mut rules = draft.rule_ids();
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
    let loops = Loops(grammar.loops(Grammar::left_corners).collect());
    let cycles = Loops(grammar.loops(Grammar::lone_rules).collect());
    let mut obstacles = Vec::new();
    for production in &grammar.productions {
        let (rule, row) = (production.rule, &production.symbols);
        // Only rules are nullable, so these stand at the same places as in the row.
        let used = Vec::from_iter(production.used_rules().map(|used| used.0));
        let corners = grammar.left_corners(row);
        if let Some(at) = corners.iter().rposition(|&one| loops.joins(rule, one)) {
            obstacles.extend(&used[..at]);
        }
        let alone = grammar.lone_rules(row);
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
    /// Whether one loop goes through both.
    fn joins(&self, one: RuleId, other: RuleId) -> bool {
        let leads = |from, to: RuleId| self.0.get(&from).is_some_and(|reached| reached[to]);
        leads(one, other) && leads(other, one)
    }
}
