//! Tells why a token belongs in a set or a cell, or names the slip that most likely put it there.

use std::collections::{HashSet, VecDeque};

use super::cell::Expansion;
use super::{Claim, Code, Kind, Member, Place};
use crate::Workbench;
use base::source::names::{quoted, shortened};
use tables::grammar::{END, Grammar, ProductionId, RuleId, START, Symbol, TokenId};
use tables::sets::Sets;

/// A chain of more productions is shown by its two ends.
const LONGEST_CHAIN: usize = 3;
/// In characters.
const LONGEST_PRODUCTION: usize = 100;

pub(super) struct Reason {
    pub text: String,
    pub production: Option<ProductionId>,
}

pub(super) struct Reasons<'a> {
    grammar: &'a Grammar,
    sets: &'a Sets,
    /// By rule, where it stands on the right sides.
    uses: Vec<Vec<Spot>>,
}

/// A symbol of a production, by its index.
type Spot = (ProductionId, usize);

/// A spot that puts a token into a set, and the rule from whose set of that kind it is taken, if any.
type Link = (Spot, Option<RuleId>);

impl<'a> Reasons<'a> {
    pub fn new(workbench: &'a Workbench) -> Self {
        let Workbench { grammar, sets, .. } = workbench;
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
        match (code, kind, claim) {
            (Code::Missing, _, &(Member::Empty, _)) => self.why_nullable(rule),
            (Code::Missing, _, (Member::Token(token), Some(typed))) => {
                self.why_in_cell(typed, *token)
            }
            (Code::Missing, Kind::First, &(Member::Token(token), _)) => {
                self.why_in_first(rule, token)
            }
            (Code::Missing, _, &(Member::Token(token), _)) => self.why_in_follow(rule, token),
            (_, _, (column, Some(typed))) => self.why_not_in_cell(rule, typed, *column),
            (_, Kind::First, (Member::Empty, _)) => self.why_not_nullable(rule),
            (_, _, (Member::Empty, _)) => plain(
                "a FOLLOW set never holds ε. Where all that comes after a rule can be empty, it takes FOLLOW of the head instead",
            ),
            (_, Kind::First, &(Member::Token(token), _)) => self.why_not_in_first(rule, token),
            (_, _, &(Member::Token(token), _)) => self.why_not_in_follow(rule, token),
        }
    }

    fn why_nullable(&self, rule: RuleId) -> Reason {
        let production = self.grammar.rules[rule]
            .shortest
            .expect("it is nullable")
            .production;
        match self.symbols(production) {
            [] => self.shown_by(production, "the right side is empty"),
            _ => self.shown_by(production, "every symbol of the right side can be empty"),
        }
    }

    fn why_in_first(&self, rule: RuleId, token: TokenId) -> Reason {
        let chain = self.first_chain(rule, token);
        self.shown_by(chain[0].0.0, &self.beginning(&chain))
    }

    fn why_in_follow(&self, rule: RuleId, token: TokenId) -> Reason {
        let chain = self.follow_chain(rule, token);
        let ((production, at), source) = chain[0];
        let (name, after) = (
            self.row(&[Symbol::Rule(rule)]),
            &self.symbols(production)[at + 1..],
        );
        if production == START {
            let text = format!("{name} is the start rule, so the end of the input follows it");
            return Reason {
                text,
                production: Some(START),
            };
        }
        let text = if let Some(head) = source {
            let how = match after {
                [] => format!("{name} comes last"),
                _ => format!("{} after {name} can be empty", self.row(after)),
            };
            let (own, from) = (self.set(Kind::Follow, rule), self.set(Kind::Follow, head));
            format!(
                "{how}, so {own} takes all of {from}, which has it {}",
                self.by(&chain[1..])
            )
        } else {
            let gap = after
                .iter()
                .take_while(|&&it| !self.begins(&[it], token))
                .count();
            let how = match gap {
                0 => format!("{} comes right after {name}", self.row(&after[..1])),
                _ => format!(
                    "{} can be empty, so {} can come right after {name}",
                    self.row(&after[..gap]),
                    self.row(&after[gap..=gap])
                ),
            };
            match after[gap] {
                Symbol::Rule(next) => how + &self.and_first(next, &self.first_chain(next, token)),
                Symbol::Token(_) => how,
            }
        };
        self.shown_by(production, &text)
    }

    fn why_in_cell(&self, typed: &Expansion, token: TokenId) -> Reason {
        let production = typed.find(self.grammar).expect("it is the grammar's own");
        let text = match self.first_links(production, token).next() {
            Some(link) => {
                let rest = link.1.map(|rule| self.first_chain(rule, token));
                self.beginning(&[vec![link], rest.unwrap_or_default()].concat())
            }
            None => {
                let (set, name) = (self.set(Kind::Follow, typed.rule), self.token(token));
                let by = self.by(&self.follow_chain(typed.rule, token));
                format!(
                    "a right side that can be empty goes under all of {set}, which has {name} {by}"
                )
            }
        };
        Reason {
            text,
            production: Some(production),
        }
    }

    fn why_not_nullable(&self, rule: RuleId) -> Reason {
        let solid = |production| Some((production, self.solid(self.symbols(production))?));
        // The production that comes closest to being empty is the likeliest to have misled.
        let closest = self
            .productions(rule)
            .rev()
            .filter_map(solid)
            .max_by_key(|&(_, at)| at);
        let Some((production, at)) = closest else {
            return plain("the rule has no production");
        };
        let symbol = self.row(&self.symbols(production)[at..=at]);
        self.shown_by(
            production,
            &format!(
                "{symbol} cannot be empty, and ε needs a production all of whose symbols can be"
            ),
        )
    }

    fn why_not_in_first(&self, rule: RuleId, token: TokenId) -> Reason {
        if token == END {
            return plain("the end of the input is only ever in FOLLOW sets");
        }
        for production in self.productions(rule) {
            if self.begins(self.symbols(production), token) {
                return self.useless(production);
            } else if let Some(slip) = self.past_solid(self.symbols(production), token) {
                return self.shown_by(production, &slip);
            }
        }
        let name = self.row(&[Symbol::Rule(rule)]);
        plain(&match self.sets.follow[rule][token.0] {
            true => format!(
                "it can come after {name}, which is a matter for FOLLOW, but cannot begin it"
            ),
            false => format!("no production of {name} can begin with it"),
        })
    }

    fn why_not_in_follow(&self, rule: RuleId, token: TokenId) -> Reason {
        let (name, own) = (
            self.row(&[Symbol::Rule(rule)]),
            self.set(Kind::Follow, rule),
        );
        if !self.grammar.is_used(rule) {
            return plain(&format!(
                "no sentence is derived with {name}, so nothing follows it"
            ));
        }
        let follows = |rule: RuleId| self.sets.follow[rule][token.0];
        for production in self.grammar.useful(rule) {
            for &symbol in self.symbols(production).iter().rev() {
                if let Symbol::Rule(last) = symbol
                    && follows(last)
                {
                    let other = self.set(Kind::Follow, last);
                    return self.shown_by(
                        production,
                        &format!("{other} takes all of {own}, and not the other way round"),
                    );
                } else if !self.grammar.is_nullable(&[symbol]) {
                    break;
                }
            }
        }
        for &(production, at) in self.uses[rule].iter().filter(|&&(it, _)| it != START) {
            let (whole, after) = (
                &self.grammar.productions[production],
                &self.symbols(production)[at + 1..],
            );
            if self.begins(after, token) {
                return self.useless(production);
            } else if let Some(slip) = self.past_solid(after, token) {
                return self.shown_by(production, &slip);
            } else if let Some(solid) = self.solid(after).filter(|_| follows(whole.rule)) {
                let (symbol, head) = (
                    self.row(&after[solid..=solid]),
                    self.set(Kind::Follow, whole.rule),
                );
                return self.shown_by(
                    production,
                    &format!(
                        "{symbol} after {name} cannot be empty, so {own} takes nothing from {head}"
                    ),
                );
            }
        }
        plain(&match self.sets.first[rule][token.0] {
            true => format!(
                "it can begin {name}, which is a matter for FIRST, but never comes right after it"
            ),
            false => {
                format!("it never comes right after {name}, or after a rule that {name} can end")
            }
        })
    }

    fn why_not_in_cell(&self, rule: RuleId, typed: &Expansion, column: Member) -> Reason {
        let Some(production) = typed.find(self.grammar) else {
            return plain("the grammar has no such production");
        };
        let (follow, symbols) = (self.set(Kind::Follow, rule), &typed.symbols);
        let text = match column {
            _ if typed.rule != rule => {
                "a row holds only the productions of its own rule".to_owned()
            }
            _ if !self.grammar.productions[production].is_useful => {
                return self.useless(production);
            }
            Member::Empty => format!(
                "ε is no token, and has no column. A right side that can be empty goes under all of {follow}"
            ),
            Member::Token(token) => {
                let name = self.token(token);
                if self.grammar.is_nullable(symbols) {
                    format!(
                        "it cannot begin with {name}, and although it can be empty, {follow} has no {name}"
                    )
                } else if let Some(slip) = self.past_solid(symbols, token) {
                    slip
                } else if self.sets.follow[rule][token.0] {
                    format!(
                        "it cannot begin with {name}, and {follow} counts only for a right side that can be empty"
                    )
                } else {
                    format!("it cannot begin with {name}")
                }
            }
        };
        Reason {
            text,
            production: Some(production),
        }
    }

    /// The slip of taking `token` from FIRST of a symbol that the row cannot begin with.
    fn past_solid(&self, symbols: &[Symbol], token: TokenId) -> Option<String> {
        let at = self.solid(symbols)?;
        let later = symbols[at + 1..]
            .iter()
            .find(|&&it| self.begins(&[it], token))?;
        let (solid, later) = (self.row(&symbols[at..=at]), self.row(&[*later]));
        Some(format!(
            "{solid} cannot be empty, so FIRST stops there and never gets to {later}"
        ))
    }

    /// The fewest productions that put `token` into FIRST of `rule`.
    fn first_chain(&self, rule: RuleId, token: TokenId) -> Vec<Link> {
        shortest_chain(rule, |rule| {
            let productive = self
                .productions(rule)
                .filter(|&it| self.grammar.is_productive(it));
            productive
                .flat_map(|it| self.first_links(it, token))
                .collect()
        })
    }

    /// The symbols through which `production` begins with `token`.
    fn first_links(&self, production: ProductionId, token: TokenId) -> impl Iterator<Item = Link> {
        let symbols = self.symbols(production);
        let exposed = self.solid(symbols).map_or(symbols.len(), |at| at + 1);
        let spots = (0..exposed).filter(move |&at| self.begins(&symbols[at..=at], token));
        spots.map(move |at| match symbols[at] {
            Symbol::Rule(rule) => ((production, at), Some(rule)),
            Symbol::Token(_) => ((production, at), None),
        })
    }

    /// The fewest productions that put `token` into FOLLOW of `rule`.
    fn follow_chain(&self, rule: RuleId, token: TokenId) -> Vec<Link> {
        let link = |&spot: &Spot| {
            let whole = Some(&self.grammar.productions[spot.0]).filter(|it| it.is_useful)?;
            let after = &whole.symbols[spot.1 + 1..];
            if self.begins(after, token) {
                return Some((spot, None));
            }
            let is_inherited =
                self.sets.follow[whole.rule][token.0] && self.grammar.is_nullable(after);
            is_inherited.then_some((spot, Some(whole.rule)))
        };
        shortest_chain(rule, |rule| {
            self.uses[rule].iter().filter_map(link).collect()
        })
    }

    /// How the first production of a chain for FIRST comes to begin with the token.
    fn beginning(&self, chain: &[Link]) -> String {
        let ((production, at), source) = chain[0];
        let (gap, symbol) = (
            &self.symbols(production)[..at],
            self.row(&self.symbols(production)[at..=at]),
        );
        let how = match gap {
            [] => format!("{symbol} comes first"),
            _ => format!("{} can be empty, so {symbol} can come first", self.row(gap)),
        };
        how + &source.map_or(String::new(), |rule| self.and_first(rule, &chain[1..]))
    }

    fn and_first(&self, rule: RuleId, chain: &[Link]) -> String {
        let ((production, at), _) = chain[chain.len() - 1];
        let (set, token) = (
            self.set(Kind::First, rule),
            self.row(&self.symbols(production)[at..=at]),
        );
        format!(", and {set} has {token} {}", self.by(chain))
    }

    /// ``by `T: F T'` and `F: id` ``
    fn by(&self, chain: &[Link]) -> String {
        let step = |&((production, _), _): &Link| match production {
            START => format!("{} being the start rule", quoted(self.grammar.start_name())),
            _ => self.written(production),
        };
        match chain {
            [first, .., last] if chain.len() > LONGEST_CHAIN => {
                format!("by {} and so on, down to {}", step(first), step(last))
            }
            _ => format!(
                "by {}",
                Vec::from_iter(chain.iter().map(step)).join(" and ")
            ),
        }
    }

    fn useless(&self, production: ProductionId) -> Reason {
        let text = format!(
            "no sentence is derived with {}, so it does not count",
            self.written(production)
        );
        Reason {
            text,
            production: Some(production),
        }
    }

    fn shown_by(&self, production: ProductionId, text: &str) -> Reason {
        let text = format!("in {}, {text}", self.written(production));
        Reason {
            text,
            production: Some(production),
        }
    }

    /// The index of the first symbol that cannot be empty.
    fn solid(&self, symbols: &[Symbol]) -> Option<usize> {
        symbols
            .iter()
            .position(|&it| !self.grammar.is_nullable(&[it]))
    }

    fn begins(&self, symbols: &[Symbol], token: TokenId) -> bool {
        self.sets.can_begin(self.grammar, symbols, token)
    }

    fn productions(&self, rule: RuleId) -> impl DoubleEndedIterator<Item = ProductionId> {
        self.grammar.rules[rule].productions.iter().copied()
    }

    fn symbols(&self, production: ProductionId) -> &'a [Symbol] {
        &self.grammar.productions[production].symbols
    }

    /// `FIRST(E)` or `M[E, id]`
    pub fn title(&self, Place { kind, rule, column }: Place) -> String {
        match column {
            Some(column) => format!(
                "M[{}, {}]",
                self.grammar.rules[rule].name,
                self.name(column)
            ),
            None => self.set(kind, rule),
        }
    }

    /// What is missing, or too much.
    pub fn subject(&self, (member, typed): &Claim) -> String {
        match typed
            .as_ref()
            .map(|typed| (typed, typed.find(self.grammar)))
        {
            None => quoted(self.name(*member)),
            Some((_, Some(production))) => self.written(production),
            Some((typed, None)) if typed.symbols.is_empty() => quoted("ε"),
            Some((typed, None)) => self.row(&typed.symbols),
        }
    }

    pub fn name(&self, member: Member) -> &str {
        match member {
            Member::Token(token) => &self.grammar.tokens[token].name,
            Member::Empty => "ε",
        }
    }

    fn set(&self, kind: Kind, rule: RuleId) -> String {
        format!("{}({})", kind.title(), self.grammar.rules[rule].name)
    }

    fn token(&self, token: TokenId) -> String {
        self.row(&[Symbol::Token(token)])
    }

    fn row(&self, symbols: &[Symbol]) -> String {
        quoted(&Vec::from_iter(symbols.iter().map(|&it| self.grammar.name(it))).join(" "))
    }

    fn written(&self, production: ProductionId) -> String {
        format!(
            "`{}`",
            shortened(&self.grammar.written(production, None), LONGEST_PRODUCTION)
        )
    }
}

fn plain(text: &str) -> Reason {
    let (text, production) = (text.to_owned(), None);
    Reason { text, production }
}

/// Searches breadth first for a link that takes from no other rule, so a chain never goes in a circle.
fn shortest_chain(start: RuleId, links: impl Fn(RuleId) -> Vec<Link>) -> Vec<Link> {
    let mut seen = HashSet::from([start]);
    let mut pending = VecDeque::from([(start, Vec::new())]);
    loop {
        let (rule, chain) = pending
            .pop_front()
            .expect("each member of a set has a source");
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
