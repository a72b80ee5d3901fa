//! The LL(1) table of a predictive parser.

use std::collections::BTreeMap;

use super::Workbench;
use tables::grammar::{Grammar, ProductionId, RuleId, TokenId};
use tables::sets::Sets;

/// For a rule and the next token, the productions to expand. More than one is a conflict.
type Predictions = BTreeMap<(RuleId, TokenId), Vec<ProductionId>>;

pub(super) fn predictions(grammar: &Grammar, sets: &Sets) -> Predictions {
    let mut table: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for rule in grammar.rule_ids() {
        for production in grammar.useful(rule) {
            let symbols = &grammar.productions[production].symbols;
            let tokens = sets.first_of(grammar, symbols, &sets.follow[rule]);
            for token in tokens.iter_set_bits(..).map(TokenId) {
                table.entry((rule, token)).or_default().push(production);
            }
        }
    }
    table
}

impl Workbench {
    pub(super) fn predictions(&self) -> Predictions {
        predictions(&self.grammar, &self.sets)
    }

    /// `FIRST/FIRST` if two `productions` begin with `token` or are nullable, else `FIRST/FOLLOW`.
    pub(super) fn conflict_kind(
        &self,
        token: TokenId,
        productions: &[ProductionId],
    ) -> &'static str {
        let Self { grammar, sets, .. } = self;
        let rows = || (productions.iter()).map(|&one| &grammar.productions[one].symbols);
        let beginning = rows().filter(|row| sets.can_begin(grammar, row, token));
        let nullable = rows().filter(|row| grammar.is_nullable(row));
        match beginning.count() > 1 || nullable.count() > 1 {
            true => "FIRST/FIRST",
            false => "FIRST/FOLLOW",
        }
    }
}
