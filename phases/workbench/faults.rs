//! A grammar goes in; its unproductive, unreachable, left-recursive and cyclic rules come out.

use cfgrammar::yacc::YaccGrammar;

use super::grammar::{ACCEPT, Grammar, Production, RuleId, START};
use super::load::Numbering;
use tables::analysis::{self, reachable};

pub struct Faults {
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
    pub fn of(grammar: &Grammar, yacc: &YaccGrammar<u32>) -> Self {
        let (productive, unproductive): (Vec<_>, _) =
            (grammar.rule_ids()).partition(|&rule| grammar.rules[rule].is_productive);
        let is_unused = |&rule: &RuleId| grammar.useful(rule).next().is_none();
        let ours = |rule| Numbering(yacc).rule(rule);
        Self {
            unproductive,
            unreachable: productive.into_iter().filter(is_unused).collect(),
            left_recursive: (analysis::left_recursive(yacc).into_iter().map(ours)).collect(),
            cyclic: analysis::cyclic(yacc).into_iter().map(ours).collect(),
        }
    }
}

/// Sets `is_useful`. The unproductive go first, since that can leave more rules unreachable.
pub(super) fn mark_useful(grammar: &mut Grammar) {
    let Grammar {
        rules, productions, ..
    } = grammar;
    let is_reached = reachable(rules.len(), [ACCEPT.0], |rule| {
        (rules[rule].productions.iter().map(|&one| &productions[one]))
            .filter(|production| production.is_productive(rules))
            .flat_map(Production::used_rules)
            .map(|rule| rule.0)
    });
    for production in productions.iter_mut() {
        production.is_useful = is_reached[production.rule] && production.is_productive(rules);
    }
    productions[START].is_useful = true;
}
