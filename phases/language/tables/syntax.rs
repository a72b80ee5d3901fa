//! Reads a yacc file with cfgrammar, and builds its LR table with lrtable.

use cfgrammar::yacc::ast::ASTWithValidityInfo;
use cfgrammar::yacc::{YaccGrammar, YaccGrammarError, YaccKind, YaccOriginalActionKind};
use cfgrammar::{RIdx, Spanned, Symbol};
use lrtable::{Minimiser, StateTable};
use serde::{Deserialize, Serialize};

use super::{Fault, bison};
use crate::source::limits;

/// A grammar and its table: Pager's merged LR(1).
#[derive(Serialize, Deserialize)]
pub(crate) struct Syntax {
    pub grammar: YaccGrammar<u32>,
    pub table: StateTable<u32>,
}

impl Syntax {
    pub fn read(text: &str) -> Result<Self, Vec<Fault>> {
        let grammar =
            YaccGrammar::new_from_ast_with_validity_info(&Self::parse(text)).map_err(|errors| {
                // After a fault of syntax, the rules below it seem to be undefined.
                Vec::from_iter(errors.first().map(|error| explain(error, text)))
            })?;
        Self::compile(grammar, text).map_err(|fault| vec![fault])
    }

    /// The file as it is written, with the declarations and places that a grammar does not keep.
    pub fn parse(text: &str) -> ASTWithValidityInfo {
        let dialect = YaccKind::Original(YaccOriginalActionKind::NoAction);
        ASTWithValidityInfo::new(dialect, &bison::without_c(text))
    }

    fn compile(grammar: YaccGrammar<u32>, text: &str) -> Result<Self, Fault> {
        if usize::from(grammar.prods_len()) > limits::PRODUCTIONS {
            let limit = limits::PRODUCTIONS;
            let message = format!("this grammar is over the limit of {limit} productions");
            return Err(Fault::on_line("limit", message, 1));
        }
        let at_rule = |code, rule: RIdx<u32>, fault: &str| {
            let message = format!("the rule `{}` {fault}", grammar.rule_name_str(rule));
            Fault::at(code, message, text, grammar.rule_name_span(rule).start())
        };
        if let Some(&rule) = cyclic_rules(&grammar).first() {
            return Err(
                at_rule("cyclic-rule", rule, "is cyclic: it can derive just itself").hint(
                    "a parser could reduce it for ever; remove the production that adds no token",
                ),
            );
        }
        match lrtable::from_yacc(&grammar, Minimiser::Pager) {
            Ok((_, table)) => Ok(Self { grammar, table }),
            Err(error) => {
                let rule = grammar.prod_to_rule(error.pidx);
                Err(at_rule(
                    "bad-grammar",
                    rule,
                    "can be reduced when the input is complete",
                ))
            }
        }
    }

    /// Whether the conflicts differ from what `%expect` and `%expect-rr` declare.
    #[allow(dead_code, reason = "`build.rs` calls it")]
    pub fn has_unexpected_conflicts(&self) -> bool {
        let declared = (
            self.grammar.expect().unwrap_or(0),
            self.grammar.expectrr().unwrap_or(0),
        );
        self.table
            .conflicts()
            .is_some_and(|found| (found.sr_len(), found.rr_len()) != declared)
    }
}

/// cfgrammar keeps the kind of an error private, so its message tells it.
fn explain(error: &YaccGrammarError, text: &str) -> Fault {
    let offset = error.spans().last().map_or(0, |span| span.start());
    let fault = |code, message: &str| Fault::at(code, message, text, offset);
    let mut message = error.to_string();
    if let Some(name) = message.strip_prefix("Unknown reference to rule ") {
        let name = name.trim_matches('\'');
        return fault(
            "undefined-rule",
            &format!("the rule `{name}` is not defined"),
        )
        .hint(format!(
            "if it is a token, write it in quotes: `\"{name}\"`"
        ));
    }
    if text.get(offset..).is_some_and(|rest| rest.starts_with(':')) {
        return fault(
            "bad-grammar",
            "a rule starts here, but the one before it has not ended",
        )
        .hint("end each rule with `;`");
    }
    if message.starts_with("Production not terminated") {
        return fault("bad-grammar", "expected `|` or `;` after the action")
            .hint("a production has one action, at its end, and a rule ends with `;`");
    }
    if let Some(initial) = message.get_mut(..1) {
        initial.make_ascii_lowercase();
    }
    fault("bad-grammar", &message)
        .hint("after a line `%%`, each rule is `name: \"Token\" rule { template } | ... ;`")
}

/// The rules that can derive themselves and nothing else.
fn cyclic_rules(grammar: &YaccGrammar<u32>) -> Vec<RIdx<u32>> {
    let firsts = grammar.firsts();
    let is_solid = |symbol: &&Symbol<u32>| !matches!(symbol, Symbol::Rule(rule) if firsts.is_epsilon_set(*rule));
    // The rules that `rule` can become in one step, all beside them vanishing.
    let becomes = |rule: RIdx<u32>| {
        grammar.rule_to_prods(rule).iter().flat_map(|&production| {
            let symbols = grammar.prod(production);
            let solid = symbols.iter().filter(is_solid).count();
            symbols.iter().filter_map(move |symbol| match symbol {
                Symbol::Rule(next) if solid == usize::from(is_solid(&symbol)) => Some(*next),
                _ => None,
            })
        })
    };
    let is_cyclic = |&start: &RIdx<u32>| {
        let mut seen = vec![false; usize::from(grammar.rules_len())];
        let mut pending: Vec<RIdx<u32>> = becomes(start).collect();
        while let Some(rule) = pending.pop() {
            if !std::mem::replace(&mut seen[usize::from(rule)], true) {
                pending.extend(becomes(rule));
            }
        }
        seen[usize::from(start)]
    };
    grammar.iter_rules().filter(is_cyclic).collect()
}
