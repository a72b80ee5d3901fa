//! A grammar goes in; lrtable builds its LR table.

use cfgrammar::RIdx;
use cfgrammar::yacc::YaccGrammar;
use lrtable::{Minimiser, StateTable};
use serde::{Deserialize, Serialize};

use super::analysis;
use base::source::Diagnostic;

/// A grammar and its table: Pager's merged LR(1).
#[derive(Serialize, Deserialize)]
pub struct Syntax {
    pub grammar: YaccGrammar<u32>,
    pub table: StateTable<u32>,
}

impl Syntax {
    /// `text` is the file that the grammar's places lie in.
    pub fn compile(grammar: YaccGrammar<u32>, text: &str) -> Result<Self, Diagnostic> {
        match lrtable::from_yacc(&grammar, Minimiser::Pager) {
            Ok((_, table)) => Ok(Self { grammar, table }),
            Err(error) => {
                let rule = grammar.prod_to_rule(error.pidx);
                let fault = "can be reduced when the input is complete";
                Err(at_rule("bad-grammar", fault, &grammar, rule, text))
            }
        }
    }

    /// The first rule that can derive just itself, if there is one.
    pub fn cycle(grammar: &YaccGrammar<u32>, text: &str) -> Option<Diagnostic> {
        let rule = *analysis::cyclic(grammar).first()?;
        let fault = "is cyclic: it can derive just itself";
        let hint = "a parser could reduce it for ever; remove the production that adds no token";
        Some(at_rule("cyclic-rule", fault, grammar, rule, text).hint(hint))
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

fn at_rule(
    code: &'static str,
    fault: &str,
    grammar: &YaccGrammar<u32>,
    rule: RIdx<u32>,
    text: &str,
) -> Diagnostic {
    let message = format!("the rule `{}` {fault}", grammar.rule_name_str(rule));
    Diagnostic::new(code, message).at(crate::position_in(
        text,
        grammar.rule_name_span(rule).start(),
    ))
}
