//! A grammar and its sets go in; the LL(1) table comes out.

use std::collections::BTreeMap;

use super::grammar::{Grammar, ProductionId, RuleId, TokenId};
use super::sets::Sets;

/// For a rule and the next token, the productions to expand. More than one is a conflict.
pub type Predictions = BTreeMap<(RuleId, TokenId), Vec<ProductionId>>;

pub(super) fn predictions(grammar: &Grammar, sets: &Sets) -> Predictions {
    let mut table = Predictions::new();
    for rule in grammar.rule_ids() {
        for production in grammar.useful(rule) {
            let symbols = &grammar.productions[production].symbols;
            let (mut tokens, is_nullable) = sets.first_of(grammar, symbols);
            if is_nullable {
                tokens.absorb(&sets.follow[rule]);
            }
            for token in tokens.iter() {
                table.entry((rule, token)).or_default().push(production);
            }
        }
    }
    table
}

/// `FIRST/FIRST` if two of `productions` begin with `token` or two are nullable, else `FIRST/FOLLOW`.
pub(super) fn conflict_kind(
    grammar: &Grammar,
    sets: &Sets,
    token: TokenId,
    productions: &[ProductionId],
) -> &'static str {
    let (mut beginning, mut nullable) = (0, 0);
    for &production in productions {
        let (first, is_nullable) = sets.first_of(grammar, &grammar.productions[production].symbols);
        beginning += usize::from(first.contains(token));
        nullable += usize::from(is_nullable);
    }
    if beginning > 1 || nullable > 1 {
        "FIRST/FIRST"
    } else {
        "FIRST/FOLLOW"
    }
}
