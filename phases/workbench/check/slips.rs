//! Why something does not belong in a set or a cell: the slip that most likely put it there.

use super::Member;
use super::cell::Expansion;
use super::reasons::{Reason, Reasons};
use tables::grammar::{END, ProductionId, RuleId, START, Symbol, TokenId};

impl Reasons<'_> {
    pub fn why_not_nullable(&self, rule: RuleId) -> Reason {
        let solid = |&production| Some((production, self.solid(self.symbols(production))?));
        let own = self.grammar.rules[rule].productions.iter().rev();
        // The production that comes closest to being empty is the likeliest to have misled.
        let Some((production, at)) = own.filter_map(solid).max_by_key(|&(_, at)| at) else {
            return ("the rule has no production".to_owned(), None);
        };
        let symbol = self.symbol(self.symbols(production)[at]);
        let text = format!("{symbol} cannot be empty, and ε needs a whole right side that can");
        self.shown_by(production, &text)
    }

    pub fn why_not_in_first(&self, rule: RuleId, token: TokenId) -> Reason {
        let mut own = self.grammar.rules[rule].productions.iter();
        if let Some(slip) = own.find_map(|&it| self.false_start(it, 0, token)) {
            return slip;
        }
        let name = self.symbol(Symbol::Rule(rule));
        let text = match self.sets.follow[rule][token.0] {
            _ if token == END => "the end of the input is only ever in FOLLOW sets".to_owned(),
            true => format!("it can come after {name}, a matter for FOLLOW, but cannot begin it"),
            false => format!("no production of {name} can begin with it"),
        };
        (text, None)
    }

    pub fn why_not_in_follow(&self, rule: RuleId, member: Member) -> Reason {
        let name = self.symbol(Symbol::Rule(rule));
        let Member::Token(token) = member else {
            let text = format!(
                "a FOLLOW set never holds ε. Where all after {name} can be empty, \
                 it takes FOLLOW of that production's head instead"
            );
            return (text, None);
        };
        if !self.grammar.is_used(rule) {
            return (format!("no sentence is derived with {name}"), None);
        }
        let (own, follows) = (self.follow(rule), |it: RuleId| {
            self.sets.follow[it][token.0]
        });
        for production in self.grammar.useful(rule) {
            for &symbol in self.symbols(production).iter().rev() {
                match symbol {
                    Symbol::Rule(last) if follows(last) => {
                        let other = self.follow(last);
                        let text = format!("{other} takes all of {own}, not the other way round");
                        return self.shown_by(production, &text);
                    }
                    _ if self.grammar.is_nullable(&[symbol]) => {}
                    _ => break,
                }
            }
        }
        for &(production, at) in self.uses[rule].iter().filter(|&&(it, _)| it != START) {
            let head = self.grammar.productions[production].rule;
            let after = &self.symbols(production)[at + 1..];
            if let Some(slip) = self.false_start(production, at + 1, token) {
                return slip;
            } else if let Some(solid) = self.solid(after).filter(|_| follows(head)) {
                let (solid, other) = (self.symbol(after[solid]), self.follow(head));
                let text = format!("{solid} cannot be empty, so {own} takes nothing from {other}");
                return self.shown_by(production, &text);
            }
        }
        let text = match self.sets.first[rule][token.0] {
            true => format!("it can begin {name}, a matter for FIRST, but never comes after it"),
            false => format!("it never comes right after {name}, or a rule that ends with {name}"),
        };
        (text, None)
    }

    pub fn why_not_in_cell(&self, rule: RuleId, typed: &Expansion, column: Member) -> Reason {
        let Some(production) = typed.find(self.grammar) else {
            return ("the grammar has no such production".to_owned(), None);
        };
        let (follow, name) = (self.follow(rule), self.subject(&(column, None)));
        let start = format!("it cannot begin with {name}");
        let text = match column {
            _ if typed.rule != rule => "a row holds only its own rule's productions".to_owned(),
            _ if !self.grammar.productions[production].is_useful => {
                return self.useless(production);
            }
            Member::Empty => format!("ε has no column. What can be empty goes under {follow}"),
            _ if self.grammar.is_nullable(&typed.symbols) => {
                format!("{start}, and although it can be empty, {follow} has no {name}")
            }
            Member::Token(token) => match self.false_start(production, 0, token) {
                Some(slip) => return slip,
                None if self.sets.follow[rule][token.0] => {
                    format!("{start}, and {follow} counts only for a right side that can be empty")
                }
                None => start,
            },
        };
        (text, Some(production))
    }

    /// Why `production`, from its symbol at `from` on, gives no `token` though it seems to.
    fn false_start(&self, production: ProductionId, from: usize, token: TokenId) -> Option<Reason> {
        let symbols = &self.symbols(production)[from..];
        if self.begins(symbols, token) {
            return Some(self.useless(production));
        }
        let at = self.solid(symbols)?;
        let later = symbols[at..].iter().find(|&&it| self.begins(&[it], token));
        let (solid, later) = (self.symbol(symbols[at]), self.symbol(*later?));
        let text = format!("{solid} cannot be empty, so FIRST stops there, before {later}");
        Some(self.shown_by(production, &text))
    }

    fn useless(&self, production: ProductionId) -> Reason {
        let written = self.written(production);
        let text = format!("no sentence is derived with {written}, so it does not count");
        (text, Some(production))
    }
}
