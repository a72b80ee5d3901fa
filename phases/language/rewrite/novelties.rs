//! A translator in Rust knows only its own grammar, so what a copy adds to that needs a rewrite.

use cfgrammar::{PIdx, Symbol};

use super::has_rewrite;
use crate::{Language, builtin};
use base::source::Diagnostic;
use tables::{Lexicon, Syntax, reachable};

/// The new productions that have no rewrite, and could reach the translator.
pub(super) fn find(language: &Language) -> Vec<PIdx<u32>> {
    let origin = (language.settings.translator).and_then(|it| builtin::named(it.name));
    let Some(origin) = origin.filter(|it| it.yacc != language.yacc_file.text()) else {
        return Vec::new();
    };
    let (_, old): (Lexicon, Syntax) =
        postcard::from_bytes(origin.tables).expect("the build wrote these tables");
    let (new, grammar) = (&language.syntax, &language.syntax.grammar);
    let is_same = |ours: &[Symbol<u32>], theirs: &[Symbol<u32>]| {
        (ours.iter().map(|&it| new.name(it))).eq(theirs.iter().map(|&it| old.name(it)))
    };
    let needs_rewrite = |&production: &PIdx<u32>| {
        let (rule, body) = (grammar.prod_to_rule(production), grammar.prod(production));
        let old_rule = old.grammar.rule_idx(grammar.rule_name_str(rule));
        let known = || old_rule.into_iter().flat_map(|rule| old.bodies(rule));
        let is_token = |body: &[Symbol<u32>]| matches!(body, [Symbol::Token(_)]);
        // The translator may well read one more word for a name, or a form with other keywords.
        let is_like = |theirs: &[Symbol<u32>]| {
            let is_replaced = || !new.bodies(rule).any(|ours| is_same(ours, theirs));
            is_token(body) && is_token(theirs) || body.len() == theirs.len() && is_replaced()
        };
        !matches!(body, [Symbol::Rule(_)])
            && !known().any(|theirs| is_same(body, theirs))
            && !known().any(is_like)
    };
    let plain = |rule: usize| {
        let all = grammar.rule_to_prods(cfgrammar::RIdx(rule as u32)).iter();
        all.copied().filter(|&it| !has_rewrite(grammar, it))
    };
    let used = |rule| {
        let symbols = plain(rule).flat_map(|it| grammar.prod(it));
        symbols.filter_map(|&symbol| match symbol {
            Symbol::Rule(rule) => Some(usize::from(rule)),
            Symbol::Token(_) => None,
        })
    };
    let count = usize::from(grammar.rules_len());
    let is_reached = reachable(count, [grammar.start_rule_idx().into()], used);
    let reached = (0..count).filter(|&rule| is_reached[rule]).flat_map(plain);
    reached.filter(needs_rewrite).collect()
}

/// What is said of such a production, in the `.y` and in a program that uses it.
pub fn lacks_rewrite(language: &Language, production: PIdx<u32>) -> Diagnostic {
    let form = language.syntax.written(production);
    let message = format!("the new production `{form}` has no rewrite, so it has no meaning");
    let hint = "end it with `{ => ... }`: what it stands for, in syntax that the language has";
    Diagnostic::new("no-rewrite", message).hint(hint)
}
