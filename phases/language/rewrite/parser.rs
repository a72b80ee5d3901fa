//! Parses the text of a rewrite with the language's own LR table.
//!
//! A `$n` is pushed whole, as if it had just been reduced, so nothing can regroup it. Before it, and
//! at the end of the text, there is no token to choose a reduction by, so each is tried in turn.

use std::collections::HashSet;

use cfgrammar::{PIdx, RIdx, Symbol, TIdx};
use lrtable::{Action, StIdx};

use super::text::{Reading, Text};
use super::{Part, Rewrite};
use crate::Language;
use crate::load::span_in;
use base::source::names::quoted;
use base::source::{Diagnostic, limits};
use tables::Syntax;
use tables::driver::{Driver, Step};

/// `None` if no program can hold `rule`.
pub(super) fn parse(
    language: &Language,
    contexts: &mut Contexts,
    text: &Text,
    rule: RIdx<u32>,
) -> Result<Option<Rewrite>, Diagnostic> {
    let syntax = &language.syntax;
    let mut search = Search {
        syntax,
        text,
        rule,
        parts: Vec::new(),
        tried: HashSet::new(),
        furthest: 0,
    };
    let states = (0..).map_while(|number| contexts.get(number));
    let mut starts = states.filter(|&state| syntax.table.goto(state, rule).is_some());
    if !starts.any(|state| search.go_on(&Driver::in_state(syntax, state), 0, &[])) {
        return match search.tried.is_empty() {
            true => Ok(None),
            false => Err(search.fault(language)),
        };
    }
    let mut uses = vec![0; syntax.in_tree(text.production).count()];
    for part in &search.parts {
        if let Part::Child { index, .. } = *part {
            uses[index] += 1;
        }
    }
    Ok(Some(Rewrite {
        production: text.production,
        rule,
        parts: search.parts,
        uses,
    }))
}

/// The states of the table, nearest to the start first: there the least stands around a rule.
pub(super) struct Contexts<'a> {
    syntax: &'a Syntax,
    states: Vec<StIdx<u32>>,
    seen: HashSet<StIdx<u32>>,
    /// How many of them have had their successors listed.
    followed: usize,
}

impl<'a> Contexts<'a> {
    pub fn new(syntax: &'a Syntax) -> Self {
        Self {
            syntax,
            states: vec![syntax.table.start_state()],
            seen: HashSet::new(),
            followed: 0,
        }
    }

    fn get(&mut self, number: usize) -> Option<StIdx<u32>> {
        let Syntax { grammar, table, .. } = self.syntax;
        while number >= self.states.len() {
            let state = *self.states.get(self.followed)?;
            self.followed += 1;
            let shift = |token| match table.action(state, token) {
                Action::Shift(next) => Some(next),
                _ => None,
            };
            let gotos = grammar.iter_rules().filter_map(|it| table.goto(state, it));
            let next = gotos.chain(table.state_actions(state).filter_map(shift));
            self.states.extend(next.filter(|&it| self.seen.insert(it)));
        }
        Some(self.states[number])
    }
}

/// A list that stands as an item, by its height on the stack. Only that list may take it in.
type Splice = (usize, RIdx<u32>);

struct Search<'a> {
    syntax: &'a Syntax,
    text: &'a Text,
    rule: RIdx<u32>,
    /// Of the moves so far.
    parts: Vec<Part>,
    /// Each stack, with the numbers of words read and of splices.
    tried: HashSet<(u64, usize, usize)>,
    /// The most words that any try has read.
    furthest: usize,
}

impl Search<'_> {
    /// Whether the parse can be finished, now that `read` words are on the stack.
    fn go_on(&mut self, driver: &Driver, read: usize, splices: &[Splice]) -> bool {
        let key = (driver.fingerprint(), read, splices.len());
        if self.tried.len() >= limits::REWRITE_STEPS || !self.tried.insert(key) {
            return false;
        }
        self.furthest = self.furthest.max(read);
        limits::descend(|| match self.text.words.get(read) {
            Some(word) => (word.readings.iter()).any(|it| self.take(it, driver, read, splices)),
            None => {
                let is_whole = splices.is_empty() && driver.symbols().eq([Symbol::Rule(self.rule)]);
                is_whole || self.reduce_somehow(driver, read, splices)
            }
        })
    }

    fn take(&mut self, word: &Reading, driver: &Driver, read: usize, splices: &[Splice]) -> bool {
        let lookahead = self.first_token(word.symbol);
        let action = lookahead.map(|token| self.syntax.table.action(driver.state(), token));
        if let Some(Action::Reduce(production)) = action
            && self.reduce(production, driver, read, splices)
        {
            return true;
        }
        let mut next = driver.clone();
        if next.push(word.symbol).is_some() {
            let splice = word.spliced.map(|list| (next.height(), list));
            let splices = Vec::from_iter(splices.iter().copied().chain(splice));
            if self.after(word.part.clone(), &next, read + 1, &splices) {
                return true;
            }
        }
        matches!(word.symbol, Symbol::Rule(_)) && self.reduce_somehow(driver, read, splices)
    }

    /// A token that `symbol` starts with, by which precedence can choose as it would in a program.
    fn first_token(&self, mut symbol: Symbol<u32>) -> Option<TIdx<u32>> {
        let mut met = Vec::new();
        loop {
            match symbol {
                Symbol::Token(token) => return Some(token),
                Symbol::Rule(rule) => {
                    met.push(symbol);
                    let firsts = self.syntax.bodies(rule).filter_map(<[_]>::first);
                    symbol = firsts.copied().find(|first| !met.contains(first))?;
                }
            }
        }
    }

    fn reduce_somehow(&mut self, driver: &Driver, read: usize, splices: &[Splice]) -> bool {
        let (table, state, mut last) = (&self.syntax.table, driver.state(), None);
        (table.state_actions(state)).any(|token| match table.action(state, token) {
            Action::Reduce(production) if last.replace(production) != Some(production) => {
                self.reduce(production, driver, read, splices)
            }
            _ => false,
        })
    }

    fn reduce(&mut self, by: PIdx<u32>, driver: &Driver, read: usize, splices: &[Splice]) -> bool {
        let (mut next, rule) = (driver.clone(), self.syntax.grammar.prod_to_rule(by));
        if next.reduce(by) != Ok(Step::Reduce(by)) {
            return false;
        }
        let (kept, taken) = splices.split_at(splices.partition_point(|it| it.0 < next.height()));
        taken.iter().all(|it| it.1 == rule) && self.after(Part::Node(by), &next, read, kept)
    }

    /// Goes on after a move that makes `part`, and takes that back if it leads nowhere.
    fn after(&mut self, part: Part, driver: &Driver, read: usize, splices: &[Splice]) -> bool {
        self.parts.push(part);
        let is_finished = self.go_on(driver, read, splices);
        if !is_finished {
            self.parts.pop();
        }
        is_finished
    }

    fn fault(&self, language: &Language) -> Diagnostic {
        let (file, words) = (&language.yacc_file, &self.text.words);
        if self.tried.len() >= limits::REWRITE_STEPS {
            let fault = limits::exceeded("this rewrite", limits::REWRITE_STEPS, "parser's moves");
            return fault.at(span_in(file, self.text.range.clone()));
        }
        let spelled = |range| quoted(&file.text[range]);
        let (range, why) = match words.get(self.furthest).map(|word| word.range.clone()) {
            Some(range) => (range.clone(), format!("{} does not fit", spelled(range))),
            None => (self.text.range.clone(), "it ends too early".to_owned()),
        };
        let rule = self.syntax.grammar.rule_name_str(self.rule);
        let message = format!("this rewrite cannot be read as `{rule}`: {why}");
        // The word that does not fit, or the one before it.
        let mut near = words.iter().take(self.furthest + 1).rev().take(2);
        let hint = near.find_map(|word| {
            let Part::Child { index, .. } = word.readings.first()?.part else {
                return None;
            };
            let symbol = self.syntax.in_tree(self.text.production).nth(index)?;
            let (hole, symbol) = (spelled(word.range.clone()), self.syntax.name(symbol));
            Some(format!(
                "{hole} can stand only where the grammar allows `{symbol}`; it may need brackets"
            ))
        });
        let fault = Diagnostic::new("bad-rewrite", message).at(span_in(file, range));
        fault.maybe_hint(hint)
    }
}
