//! A grammar goes in; its useless rules are reported: the unreachable and the unproductive.

use cfgrammar::RIdx;
use cfgrammar::yacc::YaccGrammar;
use cfgrammar::yacc::ast::GrammarAST;

use super::Report;
use base::source::Diagnostic;
use tables::analysis::{productive, reachable, rules_in};

pub(super) fn check(grammar: &YaccGrammar<u32>, ast: &GrammarAST, report: &mut Report) {
    let (count, start) = (usize::from(grammar.rules_len()), grammar.start_rule_idx());
    let is_reached = reachable(count, [start.into()], |rule| used_by(grammar, rule));
    let is_productive = productive(grammar);
    // For each unproductive rule, the unproductive ones that it waits for.
    let awaited: Vec<Vec<bool>> = (0..count)
        .map(|rule| {
            reachable(count, [rule], |from| {
                used_by(grammar, from).filter(|&next| !is_productive[next])
            })
        })
        .collect();
    for rule in grammar.iter_rules().filter(|&rule| rule != start) {
        let (index, name) = (usize::from(rule), grammar.rule_name_str(rule));
        let place = report.place(grammar.rule_name_span(rule));
        // A rule that only waits for another is mended with it.
        let is_cause = || (0..count).all(|other| !awaited[index][other] || awaited[other][index]);
        if !is_productive[index] && is_cause() {
            let message = format!("the rule `{name}` is unproductive: it derives no row of tokens");
            let fault = Diagnostic::new("unproductive-rule", message)
                .at(place)
                .hint("each of its productions leads back to it; add one that ends the recursion");
            if is_reached[index] {
                report.errors.push(fault);
            } else {
                report.warnings.push(fault);
            }
        }
        let is_spare = || {
            ast.expect_unused
                .iter()
                .any(|symbol| symbol.to_string() == name)
        };
        if !is_reached[index] && !is_spare() {
            let root = ast.start.as_ref().map_or("", |(root, _)| root);
            let message = format!("the rule `{name}` is unreachable from the start rule `{root}`");
            let warning = Diagnostic::new("unreachable-rule", message)
                .at(place)
                .hint("no program can use it until a reachable production names it");
            report.warnings.push(warning);
        }
    }
}

/// The rules that stand in the productions of `rule`.
fn used_by(grammar: &YaccGrammar<u32>, rule: usize) -> impl Iterator<Item = usize> {
    let productions = grammar.rule_to_prods(RIdx(rule as u32)).iter();
    productions.flat_map(|&production| rules_in(grammar.prod(production)))
}
