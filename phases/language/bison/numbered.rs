//! A grammar with named symbols goes in; cfgrammar's numbered one, which lrtable needs, comes out.
//!
//! cfgrammar builds a grammar only from text in its own notation, which cannot say all that bison's
//! can, and whose places would not be the user's. So we fill in its serialised form. A test holds
//! the result equal to cfgrammar's own on the built-in grammars.

use cfgrammar::yacc::YaccGrammar;
use cfgrammar::yacc::ast::{self, Production};
use cfgrammar::{RIdx, Span, Symbol, TIdx};
use serde_json::json;

use super::Yacc;

/// The rule that is added above the start rule. It has the number 0, and the last production.
const TOP_RULE: &str = "^";

impl Yacc {
    /// Productions and tokens keep the numbers that they have in [`Self::ast`].
    pub fn grammar(&self) -> YaccGrammar<u32> {
        let ast = &self.ast;
        let (rules, productions) = (|| ast.rules.values(), || ast.prods.iter());
        let rule = |name: &str| {
            let index = ast.rules.get_index_of(name).expect("rules are resolved");
            Symbol::Rule(RIdx(index as u32 + 1))
        };
        let symbol = |symbol: &ast::Symbol| match symbol {
            ast::Symbol::Rule(name, _) => rule(name),
            ast::Symbol::Token(name, _) => {
                let index = ast.tokens.get_index_of(name).expect("tokens are resolved");
                Symbol::Token(TIdx(index as u32))
            }
        };
        let mut bodies: Vec<Vec<_>> =
            (productions().map(|one| one.symbols.iter().map(symbol).collect())).collect();
        bodies.push(ast.start.iter().map(|(name, _)| rule(name)).collect());
        let mut heads = vec![0; bodies.len()];
        for (number, rule) in (1..).zip(rules()) {
            for &production in &rule.pidxs {
                heads[production] = number;
            }
        }
        let precedence = |token: &String| Some(ast.precs.get(token)?.0);
        let description = |token| Some(ast.epp.get(token).map_or(token, |(_, (text, _))| text));
        let (top_name, top_productions) = (
            (TOP_RULE.to_owned(), Span::new(0, 0)),
            vec![ast.prods.len()],
        );
        let actions = || productions().map(|one| one.action.as_ref());
        let fields = json!({
            "rules_len": ast.rules.len() + 1,
            "rule_names": after(&top_name, rules().map(|rule| &rule.name)),
            "rules_prods": after(&top_productions, rules().map(|rule| &rule.pidxs)),
            "actiontypes": vec![(); ast.rules.len() + 1],
            "tokens_len": ast.tokens.len() + 1,
            "eof_token_idx": ast.tokens.len(),
            "token_names": and_none(ast.spans.iter().zip(&ast.tokens).map(Some)),
            "token_precs": and_none(ast.tokens.iter().map(precedence)),
            "token_epp": and_none(ast.tokens.iter().map(description)),
            "prods_len": bodies.len(),
            "start_prod": ast.prods.len(),
            "prods": bodies,
            "prods_rules": heads,
            "prod_precs": and_none(productions().map(|one| precedence(self.ranking_token(one)?))),
            "prod_spans": Vec::from_iter(productions().map(|one| one.prod_span)),
            "actions": and_none(actions().map(|action| Some(&action?.0))),
            "action_spans": Vec::from_iter(actions().map(|action| Some(action?.1))),
            "expect": ast.expect.map(|(count, _)| count),
            "expectrr": ast.expectrr.map(|(count, _)| count),
        });
        serde_json::from_value(fields).expect("these are the fields of a grammar")
    }

    /// The token whose precedence a production has: that of its `%prec`, or else its last one.
    pub fn ranking_token<'a>(&self, production: &'a Production) -> Option<&'a String> {
        let last = production
            .symbols
            .iter()
            .rev()
            .find_map(|symbol| match symbol {
                ast::Symbol::Token(name, _) => Some(name),
                ast::Symbol::Rule(..) => None,
            });
        (production.precedence.as_ref()).or(last.filter(|_| self.has_default_precedence))
    }
}

fn after<T>(first: T, rest: impl Iterator<Item = T>) -> Vec<T> {
    [first].into_iter().chain(rest).collect()
}

/// The last entry is that of the end token, or of the added production.
fn and_none<T>(entries: impl Iterator<Item = Option<T>>) -> Vec<Option<T>> {
    entries.chain([None]).collect()
}

#[cfg(test)]
mod tests {
    use serde_json::to_value;

    use crate::bison::{Dialect, Yacc};
    use crate::{Language, builtin};

    #[test]
    fn the_built_in_grammars_are_read_as_cfgrammar_reads_them() {
        for language in builtin::ALL {
            let ours = Yacc::read(language.yacc, Dialect::OWN).unwrap().grammar();
            let ours = to_value(ours).unwrap();
            let theirs = to_value(Language::built_in(language).unwrap().syntax.grammar).unwrap();
            // Our places take in the quotes of a token, and leave out the blanks before an action.
            let places = ["token_names", "prod_spans"];
            for (field, value) in theirs.as_object().unwrap() {
                if !places.contains(&field.as_str()) {
                    assert_eq!(&ours[field], value, "{field} of {}", language.name);
                }
            }
        }
    }
}
