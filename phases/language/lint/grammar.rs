//! Finds the rules that are cyclic, unproductive or unreachable.

use super::Report;
use crate::bison::Yacc;
use base::source::Diagnostic;
use tables::grammar::{ACCEPT, Grammar, Rule, RuleId, Symbol};
use tables::reachable;

/// The first rule that can derive just itself, if there is one.
pub fn cycle(grammar: &Grammar) -> Option<Diagnostic> {
    let rule = &grammar.rules[*grammar.cyclic().first()?];
    let hint = "a parser could reduce it for ever; remove the production that adds no token";
    let fault = about(rule, "cyclic-rule", "is cyclic: it can derive just itself");
    Some(fault.hint(hint))
}

pub(super) fn check(Yacc { grammar, spare, .. }: &Yacc, report: &mut Report) {
    let count = grammar.rules.len();
    let is_reached = reachable(count, [ACCEPT.0], |rule| grammar.uses(rule, |_| true));
    // For each rule, the unproductive ones that it waits for.
    let is_unproductive = |rule: &usize| grammar.rules[*rule].shortest.is_none();
    let next = |rule| grammar.uses(rule, |_| true).filter(is_unproductive);
    let awaited = |rule| is_unproductive(&rule).then(|| reachable(count, [rule], next));
    let awaited = Vec::from_iter((0..count).map(|rule| awaited(rule).unwrap_or_default()));
    for id @ RuleId(index) in grammar.rule_ids() {
        let rule = &grammar.rules[id];
        // A rule that only waits for another is mended with it.
        let is_cause = || (0..count).all(|other| !awaited[id][other] || awaited[other][id]);
        if is_unproductive(&index) && is_cause() {
            let what = "is unproductive: it derives no row of tokens";
            let fault = about(rule, "unproductive-rule", what)
                .at(report.place(rule.span))
                .hint(match rule.productions[..] {
                    [] => "it is declared, but has no production",
                    _ => {
                        "each of its productions leads back to it; add one that ends the recursion"
                    }
                });
            report.add(fault, is_reached[id]);
        }
        if !is_reached[id] && !spare.contains(&Symbol::Rule(id)) {
            let start = grammar.start_name();
            let what = format!("is unreachable from the start rule `{start}`");
            let warning = about(rule, "unreachable-rule", &what)
                .at(report.place(rule.span))
                .hint("no program can use it until a reachable production names it");
            report.warnings.push(warning);
        }
    }
}

fn about(rule: &Rule, code: &str, what: &str) -> Diagnostic {
    Diagnostic::new(code, format!("the rule `{}` {what}", rule.name)).at(rule.position)
}
