//! Operator precedence: LEADING, TRAILING, and the relations `<`, `=` and `>` between tokens.

use std::collections::BTreeMap;
use std::io;

use serde::Serialize;

use super::Workbench;
use super::report::Verdict;
use super::text::braced;
use base::files::document::Document;
use base::files::table::Table;
use base::source::limits;
use base::source::names::{counted, quoted};
use tables::grammar::{ACCEPT, END, Grammar, ProductionId, START, Symbol, TokenId};
use tables::lr::Method;
use tables::sets::TokenSet;

#[derive(Serialize)]
pub struct OperatorTable {
    pub leading: BTreeMap<String, Vec<String>>,
    pub trailing: BTreeMap<String, Vec<String>>,
    /// By the token on the left, and then the token on the right.
    pub relations: BTreeMap<String, BTreeMap<String, Vec<&'static str>>>,
}

/// For each relation and each token on its left, the tokens on its right.
type Relations = [(&'static str, Vec<TokenSet>); 3];

impl Workbench {
    pub(super) fn operator_table(&self) -> (OperatorTable, Verdict) {
        let grammar = &self.grammar;
        let leading = outermost(grammar, |symbols| symbols.iter().take(2).collect());
        let trailing = outermost(grammar, |symbols| symbols.iter().rev().take(2).collect());
        let mut table = OperatorTable {
            leading: self.by_rule(&leading),
            trailing: self.by_rule(&trailing),
            relations: BTreeMap::new(),
        };
        let fits = grammar.tokens.len().pow(2) <= limits::OPERATOR_CELLS;
        let relations = fits.then(|| relations(grammar, &leading, &trailing));
        for (sign, rows) in relations.into_iter().flatten() {
            for (left, rights) in grammar.tokens.iter().zip(rows) {
                for right in grammar.token_names(&rights) {
                    let row = table.relations.entry(left.name.clone()).or_default();
                    row.entry(right).or_default().push(sign);
                }
            }
        }
        let objection = objection_to_form(grammar).or_else(|| table.clash());
        let limit = || {
            format!(
                "the table is over the limit of {} cells",
                limits::OPERATOR_CELLS
            )
        };
        let verdict = Verdict {
            table: Method::Operator,
            class: "Operator",
            holds: (fits || objection.is_some()).then_some(objection.is_none()),
            reason: objection.or((!fits).then(limit)),
        };
        (table, verdict)
    }
}

/// By rule, the tokens that can stand at one edge of what it derives, or behind just one rule
/// there. `edge` gives the two symbols at that edge of a production, the outer one first.
fn outermost(grammar: &Grammar, edge: fn(&[Symbol]) -> Vec<&Symbol>) -> Vec<TokenSet> {
    let mut sets = vec![grammar.no_tokens(); grammar.rules.len()];
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        // Grammars are written from the top down, and these sets flow up.
        let productions = (0..grammar.productions.len()).rev().map(ProductionId);
        for production in productions.filter(|&one| grammar.is_productive(one)) {
            let production = &grammar.productions[production];
            let edge = edge(&production.symbols);
            let mut found = match edge[..] {
                [&Symbol::Rule(rule), ..] => sets[rule].clone(),
                _ => grammar.no_tokens(),
            };
            if let [Symbol::Token(token), ..] | [_, Symbol::Token(token)] = edge[..] {
                found.set(token.0, true);
            }
            has_grown |= sets[production.rule].or(&found);
        }
    }
    sets
}

fn relations(grammar: &Grammar, leading: &[TokenSet], trailing: &[TokenSet]) -> Relations {
    use Symbol::{Rule, Token};
    let none = || vec![grammar.no_tokens(); grammar.tokens.len()];
    let (mut yields, mut equals, mut takes) = (none(), none(), none());
    for production in grammar.productions.iter().filter(|one| one.is_useful) {
        for at in 0..production.symbols.len() {
            let rest = &production.symbols[at..];
            if let [Token(left), Token(right), ..] | [Token(left), Rule(_), Token(right), ..] =
                *rest
            {
                equals[left].set(right.0, true);
            }
            if let [Token(left), Rule(rule), ..] = *rest {
                yields[left].or(&leading[rule.0]);
            }
            if let [Rule(rule), Token(right), ..] = *rest {
                for left in trailing[rule.0].iter_set_bits(..).map(TokenId) {
                    takes[left].set(right.0, true);
                }
            }
        }
    }
    // `$accept: start $end` has the end only on its right.
    if let Rule(start) = grammar.productions[START].symbols[0] {
        yields[END].or(&leading[start.0]);
    }
    [("<", yields), ("=", equals), (">", takes)]
}

/// Why the grammar is no operator grammar, whatever its relations are.
fn objection_to_form(grammar: &Grammar) -> Option<String> {
    if grammar.rules[ACCEPT].shortest.is_none() {
        return Some("the language is empty".to_owned());
    }
    let mut productions = grammar.rule_ids().flat_map(|rule| grammar.useful(rule));
    productions.find_map(|production| {
        let symbols = &grammar.productions[production].symbols;
        let are_rules = |pair: &[Symbol]| matches!(pair, [Symbol::Rule(_), Symbol::Rule(_)]);
        let fault = match symbols[..] {
            [] => "is an empty alternative",
            _ if symbols.windows(2).any(are_rules) => "has two rules side by side",
            _ => return None,
        };
        Some(format!("`{}` {fault}", grammar.written(production, None)))
    })
}

impl OperatorTable {
    fn clash(&self) -> Option<String> {
        let mut clashes = self.relations.iter().flat_map(|(left, row)| {
            let cells = row.iter().filter(|(_, signs)| signs.len() > 1);
            cells.map(move |(right, signs)| (left, right, signs))
        });
        let count = counted(clashes.clone().count(), "conflict");
        let (left, right, signs) = clashes.next()?;
        let (left, right) = (quoted(left), quoted(right));
        let relations = signs.iter().map(|sign| format!("{left} {sign} {right}"));
        Some(format!(
            "{count}; {}",
            Vec::from_iter(relations).join(" and ")
        ))
    }

    pub(super) fn write_sets(&self, rules: &[String], document: &mut Document) -> io::Result<()> {
        let rows = rules.iter().map(|rule| {
            [
                rule.clone(),
                braced(&self.leading[rule]),
                braced(&self.trailing[rule]),
            ]
        });
        document.caption(2, "LEADING and TRAILING")?;
        document.table(&Table::new(&["rule", "LEADING", "TRAILING"], rows))
    }
}
