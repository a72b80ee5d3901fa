//! Finds the first syntax error, and then the later ones.
//!
//! A guess at what the author meant can be wrong, and then makes errors of its own. So nothing is
//! guessed: after an error the parser starts afresh in every state at once, and there is another
//! error only where the text that follows is part of no program at all (Richter's non-correcting
//! recovery). What follows one wrong token is the end of a right program, so it gives one error.

use std::cell::{Cell, OnceCell};

use cfgrammar::TIdx;
use indexmap::IndexSet;
use lrtable::{Action, StIdx};
use rustc_hash::FxHashSet;

use super::driver::{Driver, Refusal, Step};
use super::explain::SyntaxError;
use super::{Terminal, terminals};
use base::files::Token;
use base::source::allowance::Allowance;
use base::source::{Diagnostic, limits};
use language::Language;
use language::bison::ERROR_TOKEN;
use tables::Syntax;

/// A mended parse may place an error this many tokens before the one that proves it.
const NEARBY_TOKENS: usize = 40;
/// Errors after the first that are looked at, listed or not.
const MOST_STOPS: usize = 5 * limits::SYNTAX_ERRORS;

/// The errors of tokens that have no tree. There is at least one.
pub(super) fn errors(
    tokens: &[Token],
    terminals: &[Terminal],
    language: &Language,
    most_steps: usize,
) -> Vec<Diagnostic> {
    let search = Search::new(&language.syntax, terminals, most_steps);
    let first = search.run(vec![Driver::new(&language.syntax)], 0);
    let error_at = |stop| SyntaxError {
        language,
        tokens,
        search: &search,
        stop,
    };
    // Without a stop, only lrpar has found the reductions endless.
    let stop = first.unwrap_or_default();
    if search.is_spent() {
        let error = limits::exceeded("the program", most_steps, "tree nodes");
        return vec![error.at(error_at(stop).span())];
    }
    // The first error is worded in full, whatever that costs.
    search.steps_left.set(usize::MAX);
    let terminal = terminals[stop.index];
    let is_endless = |it: &Driver| search.feed(it, terminal).err() == Some(Refusal::Endless);
    if stop.drivers.iter().all(is_endless) {
        return vec![endless(language).at(error_at(stop).span())];
    }
    with_later_errors(error_at(stop))
}

/// The error of a parse that would never take its next token.
pub(super) fn endless(language: &Language) -> Diagnostic {
    let cycle = "the grammar has a conflict that was settled for an empty or cyclic production";
    if language.departures.is_empty() {
        return Diagnostic::new("limit", "the parser reduces empty rules here without end")
            .hint(cycle);
    }
    Diagnostic::new("limit", "the parser goes round here without end").hint(format!(
        "{cycle}, a recursive rule for the end of the input, \
         or an `error` rule whose action resumes at the token that failed"
    ))
}

/// The `first` error and those after it.
pub(super) fn with_later_errors(first: SyntaxError) -> Vec<Diagnostic> {
    let SyntaxError { tokens, search, .. } = first;
    let (mut errors, mut last) = (vec![first.diagnostic()], first);
    let steps = (tokens.len() * limits::RECOVERY_STEPS_PER_TOKEN).min(limits::PARSE_STEPS);
    search.steps_left.set(limits::RECOVERY_STEPS + steps);
    let line = |index: usize| tokens.get(index).map_or(0, |token| token.line);
    for _ in 0..MOST_STOPS {
        // A construct that the language lacks may go on for many lines.
        let is_foreign = errors.iter().any(|error| error.code == "unsupported");
        if is_foreign || errors.len() == limits::SYNTAX_ERRORS {
            break;
        }
        let Some(next) = search.next_stop(&last.stop) else {
            break;
        };
        // A second error on a line is mostly more of the first, unless that one was a token that
        // the line before lacked.
        let slip = (last.stop.index).saturating_sub(usize::from(next.is_after_repair));
        let is_repeat = line(slip) > 0 && line(slip) == line(next.index);
        last.stop = next;
        let error = (!is_repeat).then(|| last.diagnostic());
        if search.is_spent() {
            break;
        }
        errors.extend(error);
    }
    errors
}

/// How many of `tokens` can open a program, counting their end as one more.
pub fn fitting_tokens(tokens: &[Token], language: &Language) -> usize {
    let terminals = terminals(tokens, language).unwrap_or(vec![None]);
    let search = Search::new(&language.syntax, &terminals, limits::PARSE_STEPS);
    let stop = search.run(vec![Driver::new(&language.syntax)], 0);
    stop.map_or(terminals.len(), |stop| stop.index)
}

/// A token that no driver can take.
#[derive(Clone, Default)]
pub(super) struct Stop<'a> {
    /// One past the last token at the end of the file.
    pub index: usize,
    /// The drivers just before it, and one token earlier. Up to the first error there is one.
    pub drivers: Vec<Driver<'a>>,
    pub earlier: Vec<Driver<'a>>,
    /// Whether they have come here by one edit at the error before.
    pub is_after_repair: bool,
}

/// Runs drivers side by side, one for each way to read the tokens.
pub(super) struct Search<'a> {
    syntax: &'a Syntax,
    pub terminals: &'a [Terminal],
    steps_left: Cell<usize>,
    states: OnceCell<States>,
    allowance: Allowance,
}

struct States {
    all: IndexSet<StIdx<u32>>,
    /// For each rule, those that a goto on it enters.
    after_rule: Vec<IndexSet<StIdx<u32>>>,
}

impl<'a> Search<'a> {
    pub fn new(syntax: &'a Syntax, terminals: &'a [Terminal], most_steps: usize) -> Self {
        Self {
            syntax,
            terminals,
            steps_left: Cell::new(most_steps + 1),
            states: OnceCell::new(),
            allowance: Allowance::default(),
        }
    }

    /// The tokens that could come next.
    pub fn expected(&self, drivers: &[Driver<'a>]) -> Vec<TIdx<u32>> {
        let grammar = &self.syntax.grammar;
        let recovery = grammar.token_idx(ERROR_TOKEN);
        let fits = |token| token != recovery && !self.after(drivers, token).is_empty();
        grammar.iter_tidxs().filter(|&it| fits(Some(it))).collect()
    }

    /// Where the text after `stop` is sure to have an error of its own.
    fn next_stop(&self, stop: &Stop<'a>) -> Option<Stop<'a>> {
        let proven = self.run(self.drivers_in(&self.states().all), stop.index + 1)?;
        if proven.index == stop.index + 1 {
            return Some(proven);
        }
        // Without its context an error may show late: in Pascal, `a = 1;` could declare a
        // constant. A repaired parse has the context, but may have the wrong repair. So its error
        // counts only if it is the proven one, or if repairs from there on get past that.
        let (mut last, mut first) = (stop.clone(), None);
        while let Some(mut next) = self.run(self.repairs(&last), last.index + 1)
            && next.index <= proven.index
        {
            next.is_after_repair = next.index > last.index + 1;
            if !next.is_after_repair || next.index + NEARBY_TOKENS < proven.index {
                return Some(proven);
            } else if next.index == proven.index {
                return Some(next);
            }
            first.get_or_insert_with(|| next.clone());
            last = next;
        }
        first
    }

    /// The drivers after the token at `stop`, if it is removed, replaced, or has one put before it.
    fn repairs(&self, stop: &Stop<'a>) -> Vec<Driver<'a>> {
        let mut repaired = stop.drivers.clone();
        for token in self.expected(&stop.drivers) {
            let replaced = self.after(&stop.drivers, Some(token));
            repaired.extend(self.after(&replaced, self.terminals[stop.index]));
            repaired.extend(replaced);
        }
        repaired
    }

    /// Feeds the tokens from the one at `start`. `None` if the drivers take them all.
    fn run(&self, mut drivers: Vec<Driver<'a>>, start: usize) -> Option<Stop<'a>> {
        let (mut earlier, mut bytes) = (Vec::new(), 0);
        for (index, &terminal) in self.terminals.iter().enumerate().skip(start) {
            // The stack of a lone driver is smaller than lrpar's was.
            bytes += drivers.len().saturating_sub(1) * Driver::BYTES_PER_TOKEN;
            self.allowance.expect_room(bytes, 0).ok()?;
            let next = self.after(&drivers, terminal);
            if next.is_empty() {
                return Some(Stop {
                    index,
                    drivers,
                    earlier,
                    is_after_repair: false,
                });
            }
            earlier = std::mem::replace(&mut drivers, next);
        }
        None
    }

    /// The different drivers that come of feeding `terminal` to each of `drivers`.
    pub fn after(&self, drivers: &[Driver<'a>], terminal: Terminal) -> Vec<Driver<'a>> {
        let (mut pending, mut fed) = (drivers.to_vec(), Vec::new());
        let (mut rules, mut stacks) = (FxHashSet::default(), FxHashSet::default());
        while let Some(driver) = pending.pop() {
            match self.feed(&driver, terminal) {
                Ok(driver) if stacks.insert(driver.fingerprint()) => fed.push(driver),
                // What came before the rule is unknown, so it may stand wherever it can.
                Err(Refusal::Underflow(rule)) if rules.insert(rule) => {
                    pending.extend(self.drivers_in(&self.states().after_rule[usize::from(rule)]));
                }
                _ => {}
            }
        }
        fed
    }

    /// Reduces as far as needed, then shifts `terminal`, or accepts if it is the end.
    fn feed(&self, driver: &Driver<'a>, terminal: Terminal) -> Result<Driver<'a>, Refusal> {
        let (mut driver, end) = (driver.clone(), self.syntax.grammar.eof_token_idx());
        loop {
            self.steps_left.update(|left| left.saturating_sub(1));
            if self.is_spent() {
                return Err(Refusal::Unexpected);
            }
            match driver.step(terminal)? {
                Step::Reduce(_) => {}
                Step::Shift(token) if token == end => {}
                _ => return Ok(driver),
            }
        }
    }

    pub fn is_spent(&self) -> bool {
        self.steps_left.get() == 0
    }

    fn drivers_in(&self, states: &IndexSet<StIdx<u32>>) -> Vec<Driver<'a>> {
        let driver = |&state| Driver::in_state(self.syntax, state);
        states.iter().map(driver).collect()
    }

    /// lrtable does not list them, so they are sought from the start state.
    fn states(&self) -> &States {
        let Syntax { grammar, table, .. } = self.syntax;
        self.states.get_or_init(|| {
            let (mut all, mut visited) = (IndexSet::from([table.start_state()]), 0);
            let mut after_rule = vec![IndexSet::new(); usize::from(grammar.rules_len())];
            while let Some(&state) = all.get_index(visited) {
                for token in grammar.iter_tidxs() {
                    if let Action::Shift(next) = table.action(state, token) {
                        all.insert(next);
                    }
                }
                for (rule, targets) in grammar.iter_rules().zip(&mut after_rule) {
                    all.extend(table.goto(state, rule));
                    targets.extend(table.goto(state, rule));
                }
                visited += 1;
            }
            States { all, after_rule }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use base::source::Source;
    use lex::lex;

    /// The real limit takes too long without optimisation.
    #[test]
    fn a_parse_ends_at_its_limit_on_steps() {
        let language = Language::find("calc").unwrap();
        let text = "a = 1\n".repeat(100) + "=";
        let tokens = lex(&Source::new("", &text), &language).tokens;
        let terminals = terminals(&tokens, &language).unwrap();
        let first = |most_steps| errors(&tokens, &terminals, &language, most_steps).remove(0);
        assert_eq!(first(10_000).line, 101);
        let fault = first(300);
        assert!(fault.message.contains("limit of 300") && (2..100).contains(&fault.line));
    }
}
