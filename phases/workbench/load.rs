//! A `.y` goes in; the workbench for its grammar comes out, however faulty the rules are.

use cfgrammar::yacc::{AssocKind, YaccGrammar};
use cfgrammar::{PIdx, RIdx, TIdx};

use super::Workbench;
use super::faults::{self, Faults};
use super::grammar::{
    Associativity, END, Grammar, Precedence, Production, ProductionId, Rule, RuleId, START, Symbol,
    Token, TokenId,
};
use super::items::{Identity, item_sets};
use super::sets::Sets;
use base::source::{Error, Source, limits};
use language::bison::Yacc;
use tables::analysis;

impl Workbench {
    pub fn new(file: Source, written: &Yacc) -> Result<Self, Error> {
        let yacc = written.grammar();
        check_size(&file, &yacc)?;
        let grammar = plain(&yacc, &file.text, |token| {
            written.unassociative.contains(token)
        });
        let sets = Sets::of(&grammar);
        Ok(Self {
            faults: Faults::of(&grammar, &yacc),
            merged: item_sets(&grammar, &sets, Identity::Items),
            file,
            grammar,
            sets,
            yacc,
        })
    }
}

fn check_size(file: &Source, yacc: &YaccGrammar<u32>) -> Result<(), Error> {
    let lengths = yacc.iter_pidxs().map(|one| yacc.prod(one).len());
    let symbols = lengths.sum::<usize>() + usize::from(yacc.tokens_len());
    let limit = limits::GRAMMAR_SYMBOLS;
    if symbols <= limit {
        return Ok(());
    }
    let message = format!("`{}` is over the limit of {limit} symbols", file.name);
    Err(Error::new("limit", message))
}

fn plain(yacc: &YaccGrammar<u32>, text: &str, is_unassociative: impl Fn(&str) -> bool) -> Grammar {
    let numbering = Numbering(yacc);
    let breaks: Vec<usize> = text.match_indices('\n').map(|(offset, _)| offset).collect();
    let line = |span: cfgrammar::Span| breaks.partition_point(|&at| at < span.start()) as u32 + 1;
    let precedence = |declared: cfgrammar::yacc::Precedence, name: &str| Precedence {
        level: declared.level,
        associativity: (!is_unassociative(name)).then_some(match declared.kind {
            AssocKind::Left => Associativity::Left,
            AssocKind::Right => Associativity::Right,
            AssocKind::Nonassoc => Associativity::Nonassoc,
        }),
    };
    let mut tokens: Vec<TIdx<u32>> = yacc.iter_tidxs().collect();
    tokens.sort_by_key(|&token| numbering.token(token));
    let mut rules: Vec<RIdx<u32>> = yacc.iter_rules().collect();
    rules.sort_by_key(|&rule| numbering.rule(rule));
    let mut productions: Vec<PIdx<u32>> = yacc.iter_pidxs().collect();
    productions.sort_by_key(|&production| numbering.production(production));

    let token = |token| {
        let name = yacc.token_name(token).unwrap_or("$end");
        Token {
            name: name.to_owned(),
            precedence: yacc
                .token_precedence(token)
                .map(|own| precedence(own, name)),
        }
    };
    let (productive, nullable) = (analysis::productive(yacc), analysis::nullable(yacc));
    let rule = |rule| {
        let (name, line) = match rule == yacc.start_rule_idx() {
            true => ("$accept", 0),
            false => (yacc.rule_name_str(rule), line(yacc.rule_name_span(rule))),
        };
        let productions = yacc.rule_to_prods(rule).iter();
        Rule {
            name: name.to_owned(),
            line,
            productions: productions.map(|&one| numbering.production(one)).collect(),
            is_productive: productive[usize::from(rule)],
            // `$accept` is given `$end` below.
            is_nullable: nullable[usize::from(rule)] && rule != yacc.start_rule_idx(),
        }
    };
    let production = |one| Production {
        rule: numbering.rule(yacc.prod_to_rule(one)),
        symbols: yacc
            .prod(one)
            .iter()
            .map(|&symbol| numbering.symbol(symbol))
            .collect(),
        line: if one == yacc.start_prod() {
            0
        } else {
            line(yacc.prod_span(one))
        },
        precedence: yacc.prod_precedence(one).map(|own| precedence(own, "")),
        is_useful: false,
    };
    let mut grammar = Grammar {
        tokens: tokens.into_iter().map(token).collect(),
        rules: rules.into_iter().map(rule).collect(),
        productions: productions.into_iter().map(production).collect(),
    };
    grammar.productions[START].symbols.push(Symbol::Token(END));
    faults::mark_useful(&mut grammar);
    grammar
}

/// Our numbers for cfgrammar's: the same order, but what was added to the file comes first.
#[derive(Clone, Copy)]
pub(super) struct Numbering<'a>(pub &'a YaccGrammar<u32>);

impl Numbering<'_> {
    pub fn token(self, token: TIdx<u32>) -> TokenId {
        TokenId(with_first(token.into(), self.0.eof_token_idx().into()))
    }

    pub fn rule(self, rule: RIdx<u32>) -> RuleId {
        RuleId(with_first(rule.into(), self.0.start_rule_idx().into()))
    }

    pub fn production(self, production: PIdx<u32>) -> ProductionId {
        ProductionId(with_first(production.into(), self.0.start_prod().into()))
    }

    pub fn symbol(self, symbol: cfgrammar::Symbol<u32>) -> Symbol {
        match symbol {
            cfgrammar::Symbol::Token(token) => Symbol::Token(self.token(token)),
            cfgrammar::Symbol::Rule(rule) => Symbol::Rule(self.rule(rule)),
        }
    }
}

/// The place of `index` once `first` has been moved to the front.
fn with_first(index: usize, first: usize) -> usize {
    if index == first {
        0
    } else {
        index + usize::from(index < first)
    }
}
