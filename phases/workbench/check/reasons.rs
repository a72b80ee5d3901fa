//! Puts a finding into words. `chains` tells why something is due, and `slips` why it is not.

use super::{Claim, Code, Kind, Member, Place};
use crate::Workbench;
use base::source::names::{quoted, shortened};
use tables::grammar::{Grammar, ProductionId, RuleId, Symbol, TokenId};
use tables::sets::Sets;

/// In characters.
const LONGEST_PRODUCTION: usize = 100;

/// The words, and the production that shows it.
pub(super) type Reason = (String, Option<ProductionId>);

/// A symbol of a production, by its index.
pub(super) type Spot = (ProductionId, usize);

pub(super) struct Reasons<'a> {
    pub grammar: &'a Grammar,
    pub sets: &'a Sets,
    /// By rule, where it stands on the right sides.
    pub uses: Vec<Vec<Spot>>,
}

impl<'a> Reasons<'a> {
    pub fn new(Workbench { grammar, sets, .. }: &'a Workbench) -> Self {
        let mut uses = vec![Vec::new(); grammar.rules.len()];
        for (number, production) in grammar.productions.iter().enumerate() {
            for (at, &symbol) in production.symbols.iter().enumerate() {
                if let Symbol::Rule(rule) = symbol {
                    uses[rule].push((ProductionId(number), at));
                }
            }
        }
        Self {
            grammar,
            sets,
            uses,
        }
    }

    pub fn of(&self, code: Code, Place { kind, rule, .. }: Place, claim: &Claim) -> Reason {
        use {Code::*, Kind::*, Member::*};
        match (code, kind, claim.0, &claim.1) {
            (Missing, _, Empty, _) => self.why_nullable(rule),
            (Missing, _, Token(token), Some(typed)) => self.why_in_cell(typed, token),
            (Missing, First, Token(token), None) => self.why_in_first(rule, token),
            (Missing, _, Token(token), None) => self.why_in_follow(rule, token),
            (Extra, _, column, Some(typed)) => self.why_not_in_cell(rule, typed, column),
            (Extra, First, Empty, None) => self.why_not_nullable(rule),
            (Extra, First, Token(token), None) => self.why_not_in_first(rule, token),
            (Extra, _, member, None) => self.why_not_in_follow(rule, member),
        }
    }

    /// `FIRST(E)` or `M[E, id]`
    pub fn title(&self, Place { kind, rule, column }: Place) -> String {
        let name = &self.grammar.rules[rule].name;
        match column {
            Some(column) => format!("M[{name}, {}]", self.name(column)),
            None => format!("{}({name})", kind.title()),
        }
    }

    pub fn follow(&self, rule: RuleId) -> String {
        self.title(Place::set(Kind::Follow, rule))
    }

    /// What is missing, or too much.
    pub fn subject(&self, (member, typed): &Claim) -> String {
        let Some(typed) = typed else {
            return quoted(self.name(*member));
        };
        match typed.find(self.grammar) {
            Some(production) => self.written(production),
            None if typed.symbols.is_empty() => quoted("ε"),
            None => self.row(&typed.symbols),
        }
    }

    pub fn name(&self, member: Member) -> &str {
        match member {
            Member::Token(token) => &self.grammar.tokens[token].name,
            Member::Empty => "ε",
        }
    }

    pub fn symbol(&self, symbol: Symbol) -> String {
        self.row(&[symbol])
    }

    pub fn row(&self, symbols: &[Symbol]) -> String {
        quoted(&Vec::from_iter(symbols.iter().map(|&it| self.grammar.name(it))).join(" "))
    }

    pub fn written(&self, production: ProductionId) -> String {
        let text = self.grammar.written(production, None);
        format!("`{}`", shortened(&text, LONGEST_PRODUCTION))
    }

    pub fn shown_by(&self, production: ProductionId, text: &str) -> Reason {
        let text = format!("in {}, {text}", self.written(production));
        (text, Some(production))
    }

    pub fn symbols(&self, production: ProductionId) -> &'a [Symbol] {
        &self.grammar.productions[production].symbols
    }

    /// The index of the first symbol that cannot be empty.
    pub fn solid(&self, symbols: &[Symbol]) -> Option<usize> {
        (symbols.iter()).position(|&it| !self.grammar.is_nullable(&[it]))
    }

    pub fn begins(&self, symbols: &[Symbol], token: TokenId) -> bool {
        self.sets.can_begin(self.grammar, symbols, token)
    }
}
