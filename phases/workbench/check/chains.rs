//! Why a token belongs in a set or a cell: the shortest chain of productions that puts it there.

use std::collections::{HashSet, VecDeque};

use super::cell::Expansion;
use super::reasons::{Reason, Reasons, Spot};
use base::source::names::quoted;
use tables::grammar::{ProductionId, RuleId, START, Symbol, TokenId};

/// A spot that puts a token into a set, and the rule from whose set of that kind it comes, if any.
type Link = (Spot, Option<RuleId>);

impl Reasons<'_> {
    pub fn why_nullable(&self, rule: RuleId) -> Reason {
        let shortest = self.grammar.rules[rule].shortest;
        let production = shortest.expect("it is nullable").production;
        match self.symbols(production) {
            [] => self.shown_by(production, "the right side is empty"),
            _ => self.shown_by(production, "every symbol of the right side can be empty"),
        }
    }

    pub fn why_in_first(&self, rule: RuleId, token: TokenId) -> Reason {
        let ((production, _), _) = self.first_chain(rule, token)[0];
        self.shown_by(
            production,
            &self.way_to(self.symbols(production), token, "first"),
        )
    }

    pub fn why_in_follow(&self, rule: RuleId, token: TokenId) -> Reason {
        let chain = self.follow_chain(rule, token);
        let ((production, at), source) = chain[0];
        let name = self.symbol(Symbol::Rule(rule));
        if production == START {
            let text = format!("{name} is the start rule, so the end of the input follows it");
            return (text, Some(START));
        }
        let after = &self.symbols(production)[at + 1..];
        let Some(head) = source else {
            let text = self.way_to(after, token, &format!("right after {name}"));
            return self.shown_by(production, &text);
        };
        let how = match after {
            [] => format!("{name} comes last"),
            _ => format!("{} after {name} can be empty", self.row(after)),
        };
        let (own, from, by) = (self.follow(rule), self.follow(head), self.by(&chain[1..]));
        let text = format!("{how}, so {own} takes all of {from}, which has it {by}");
        self.shown_by(production, &text)
    }

    pub fn why_in_cell(&self, typed: &Expansion, token: TokenId) -> Reason {
        let production = typed.find(self.grammar);
        if self.begins(&typed.symbols, token) {
            return (self.way_to(&typed.symbols, token, "first"), production);
        }
        let (set, name) = (self.follow(typed.rule), self.symbol(Symbol::Token(token)));
        let by = self.by(&self.follow_chain(typed.rule, token));
        let text = format!("it can be empty, so it goes under all of {set}, which has {name} {by}");
        (text, production)
    }

    /// How `symbols` begin with `token`, which so comes at `place`.
    fn way_to(&self, symbols: &[Symbol], token: TokenId, place: &str) -> String {
        let chain = |at: usize| match symbols[at] {
            Symbol::Rule(rule) => (self.first_chain(rule, token), at),
            Symbol::Token(_) => (Vec::new(), at),
        };
        let chains = self.openers(symbols, token).map(chain);
        let (chain, at) = (chains.min_by_key(|(it, _)| it.len())).expect("they begin with it");
        let (gap, symbol) = (self.row(&symbols[..at]), self.symbol(symbols[at]));
        let how = match at {
            0 => format!("{symbol} comes {place}"),
            _ => format!("{gap} can be empty, so {symbol} can come {place}"),
        };
        let (rule, token) = (self.grammar.name(symbols[at]), Symbol::Token(token));
        match chain[..] {
            [] => how,
            _ => format!(
                "{how}, and FIRST({rule}) has {} {}",
                self.symbol(token),
                self.by(&chain)
            ),
        }
    }

    /// ``by `T -> F T'` and `F -> id` ``. A long chain is shown by its two ends.
    fn by(&self, chain: &[Link]) -> String {
        let step = |&((production, _), _): &Link| match production {
            START => format!("{} being the start rule", quoted(self.grammar.start_name())),
            _ => self.written(production),
        };
        match chain {
            [first, _, _, .., last] => format!("by {} and so on to {}", step(first), step(last)),
            _ => "by ".to_owned() + &Vec::from_iter(chain.iter().map(step)).join(" and "),
        }
    }

    /// The indexes of the symbols through which `symbols` begin with `token`.
    fn openers(&self, symbols: &[Symbol], token: TokenId) -> impl Iterator<Item = usize> {
        let exposed = self.solid(symbols).map_or(symbols.len(), |at| at + 1);
        (0..exposed).filter(move |&at| self.begins(&symbols[at..=at], token))
    }

    fn first_chain(&self, rule: RuleId, token: TokenId) -> Vec<Link> {
        let links = |&production: &ProductionId| {
            let symbols = self.symbols(production);
            let link = move |at| match symbols[at] {
                Symbol::Rule(rule) => ((production, at), Some(rule)),
                Symbol::Token(_) => ((production, at), None),
            };
            self.openers(symbols, token).map(link)
        };
        shortest_chain(rule, |rule| {
            let own = self.grammar.rules[rule].productions.iter();
            let productive = own.filter(|&&it| self.grammar.is_productive(it));
            productive.flat_map(links).collect()
        })
    }

    fn follow_chain(&self, rule: RuleId, token: TokenId) -> Vec<Link> {
        let link = |&spot: &Spot| {
            let production = Some(&self.grammar.productions[spot.0]).filter(|it| it.is_useful)?;
            let (head, after) = (production.rule, &production.symbols[spot.1 + 1..]);
            if self.begins(after, token) {
                return Some((spot, None));
            }
            let is_taken = self.sets.follow[head][token.0] && self.grammar.is_nullable(after);
            is_taken.then_some((spot, Some(head)))
        };
        let links = |rule: RuleId| self.uses[rule].iter().filter_map(link).collect();
        shortest_chain(rule, links)
    }
}

/// Searches breadth first for a link that takes from no other rule, so no chain goes in a circle.
fn shortest_chain(start: RuleId, links: impl Fn(RuleId) -> Vec<Link>) -> Vec<Link> {
    let mut seen = HashSet::from([start]);
    let mut pending = VecDeque::from([(start, Vec::new())]);
    loop {
        let (rule, chain) = pending.pop_front().expect("each member has a source");
        for link in links(rule) {
            let longer = || [&chain[..], &[link]].concat();
            match link.1 {
                None => return longer(),
                Some(next) if seen.insert(next) => pending.push_back((next, longer())),
                Some(_) => {}
            }
        }
    }
}
