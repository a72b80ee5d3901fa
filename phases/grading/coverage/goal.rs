//! The things that a set of cases should show, and how a report names each.

use cfgrammar::{PIdx, Symbol};
use smol_str::SmolStr;

use super::Survey;
use base::source::Phase;
use base::source::names::quoted;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Goal {
    Production(PIdx<u32>),
    /// A kind of token, and one of its spellings in lower case if it has only a few.
    Token(SmolStr, Option<String>),
    /// The output changes under this one of the template's mutants.
    Template(PIdx<u32>, usize),
    /// The output changes if the `word` that the token `sign` gives is replaced `by` another.
    Operator {
        sign: SmolStr,
        word: SmolStr,
        by: &'static str,
    },
    /// The output changes if `a - b - c` is grouped the other way.
    Associativity(SmolStr),
    /// The same for `a + b * c`, by the kinds of the looser and the tighter operator.
    Precedence(SmolStr, SmolStr),
    /// The output changes if `/` rounds another way.
    Division,
    /// The output changes if a negative number counts as true.
    Truth,
    /// Skipped text that opens like this.
    Comment(String),
    KeywordInName,
    /// The phase rejects a program.
    Rejection(Phase),
    /// It does so with this code, or for this kind of token of the settings' `errors`.
    Error(Phase, String),
}

impl Goal {
    /// The first phase that it tells something of.
    pub fn phase(&self) -> Phase {
        match self {
            Self::Token(..) | Self::Comment(_) | Self::KeywordInName => Phase::Lex,
            Self::Production(_) | Self::Associativity(_) | Self::Precedence(..) => Phase::Parse,
            Self::Template(..) | Self::Operator { .. } => Phase::Rpn,
            Self::Division | Self::Truth => Phase::Exec,
            Self::Rejection(phase) | Self::Error(phase, _) => *phase,
        }
    }

    /// A goal whose absence says it all.
    pub fn presupposes(&self) -> Option<Self> {
        match self {
            Self::Template(production, _) => Some(Self::Production(*production)),
            _ => None,
        }
    }

    pub fn describe(&self, survey: &Survey) -> String {
        let language = survey.language;
        let grammar = &language.syntax.grammar;
        let spell = |production: PIdx<u32>| {
            let name = |symbol: &Symbol<u32>| match *symbol {
                Symbol::Rule(rule) => format!(" {}", grammar.rule_name_str(rule)),
                Symbol::Token(token) => {
                    format!(" \"{}\"", grammar.token_name(token).unwrap_or_default())
                }
            };
            let symbols: String = grammar.prod(production).iter().map(name).collect();
            let rule = grammar.rule_name_str(grammar.prod_to_rule(production));
            format!("`{rule}:{symbols}`")
        };
        let signs = |kind: &str| language.describe(kind).join(" or ");
        match self {
            Self::Production(production) => format!("production {}", spell(*production)),
            Self::Token(kind, None) => format!("token {kind}"),
            Self::Token(kind, Some(text)) => format!("token {kind} {}", quoted(text)),
            Self::Template(production, number) => {
                let damage = survey.mutant(*production, *number).damage;
                format!(
                    "template of {}: no case notices if {damage}",
                    spell(*production)
                )
            }
            Self::Operator { sign, word, by } => format!(
                "operator {}: no case notices `{by}` in place of `{word}`",
                quoted(sign)
            ),
            Self::Associativity(sign) => format!("associativity of {}", quoted(sign)),
            Self::Precedence(looser, tighter) => {
                format!("grouping of {} after {}", signs(tighter), signs(looser))
            }
            Self::Division => "rounding of an inexact division".to_owned(),
            Self::Truth => "a negative number as a condition".to_owned(),
            Self::Comment(opening) => format!("comment that opens with {}", quoted(opening)),
            Self::KeywordInName => "a name that begins with a keyword".to_owned(),
            Self::Rejection(phase) => format!("phase `{phase}` has no faulty case"),
            Self::Error(phase, code) => format!("error `{code}` of `{phase}`"),
        }
    }
}
