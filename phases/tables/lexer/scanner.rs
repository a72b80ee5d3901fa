//! Runs a language's automata over a text: the longest match wins, then the earliest rule.

use std::cell::LazyCell;
use std::cmp::{Reverse, max_by_key};
use std::collections::BTreeMap;
use std::ops::Range;

use super::matcher::{Attempt, Matcher};
use super::{Automaton, Effect, Lexicon, Patterns, Place, Running, Scene, StateChange};
use base::source::limits;

/// A piece of the text, and what the lexer made of it.
#[derive(Debug, PartialEq)]
pub struct Match {
    pub range: Range<usize>,
    pub outcome: Outcome,
}

#[derive(Debug, PartialEq)]
pub enum Outcome {
    /// The number of the rule that won.
    Rule(usize),
    /// The same, for a flex rule whose action had to be run to tell its effect.
    Ran(usize, Box<Effect>),
    /// The piece is one character, with which no rule matches.
    NoRule,
    /// Ends the scan, as do those below.
    TooMuchBacktracking,
    /// This rule could end on several lines, and its `.*` does not tell which is meant.
    Runaway(usize),
    /// `yy_pop_state()` with no state saved.
    NothingToPop,
}

fn one_character(text: &str, start: usize, outcome: Outcome) -> Match {
    let range = start..text.ceil_char_boundary(start + 1);
    Match { range, outcome }
}

pub struct Scanner<'a> {
    lexicon: &'a Lexicon,
    text: &'a str,
    pub offset: usize,
    /// The rules that the automata lack, by their numbers.
    matchers: Vec<(usize, Matcher)>,
    /// The start state, and the stack of those that a pop comes back to.
    pub state: usize,
    saved_states: Vec<usize>,
    /// Reading past the match is what can make a scan quadratic.
    backtracking_left: usize,
    /// Whether the end of the text has made it fall back to a shorter match.
    pub has_run_out: bool,
    /// Where the text starts that `yymore()` has put before the next token.
    joined_from: Option<usize>,
    /// The start states in which it has met the end of the text.
    ended_states: Vec<usize>,
    has_stopped: bool,
    actions: Option<Box<dyn Running + 'a>>,
    /// The rule for the code before a flex file's first rule, and whether it is its turn.
    entry: Option<usize>,
    is_entering: bool,
    /// As in [`Scene`].
    opened_at: usize,
    follows_token: bool,
}

impl Iterator for Scanner<'_> {
    type Item = Match;

    #[inline]
    fn next(&mut self) -> Option<Match> {
        let start = self.offset;
        if self.is_entering {
            return self.enter();
        } else if start == self.text.len() {
            return self.end_of_file();
        }
        let (state, read) = self.automaton().run(&self.text.as_bytes()[start..]);
        // Mostly the match reaches as far as the automaton read, and its rule asks for no more.
        if let [rule, ..] = *self.automaton().matches(state)
            && read > 0
            && self.matchers.is_empty()
            && self.lexicon.rules[rule as usize].is_plain()
        {
            self.offset += read;
            return Some(Match {
                range: start..self.offset,
                outcome: Outcome::Rule(rule as usize),
            });
        }
        Some(self.settle(state, start..start + read))
    }
}

impl<'a> Scanner<'a> {
    /// `lex_text` is the file that `lexicon` was read from.
    pub fn new(text: &'a str, lexicon: &'a Lexicon, lex_text: &str) -> Self {
        let patterns = LazyCell::new(|| Patterns::of(lex_text));
        let alone = (0..).zip(&lexicon.rules).filter(|(_, rule)| rule.is_alone);
        let matcher = |rule| Matcher::new(&patterns.read(rule)).expect("lrlex has compiled it");
        let (actions, changes) = (lexicon.actions.as_ref()).map(|it| it.start(text)).unzip();
        let entry = (lexicon.rules.iter()).position(|rule| rule.place() == Place::Entry);
        let mut scanner = Self {
            lexicon,
            text,
            offset: 0,
            matchers: alone
                .map(|(number, rule)| (number, matcher(rule)))
                .collect(),
            state: 0,
            saved_states: Vec::new(),
            backtracking_left: (text.len() + 100_000).saturating_mul(limits::BACKTRACKING),
            has_run_out: false,
            joined_from: None,
            ended_states: Vec::new(),
            has_stopped: false,
            actions,
            entry,
            is_entering: entry.is_some(),
            opened_at: 0,
            follows_token: false,
        };
        scanner.change_state(&changes.unwrap_or_default(), true);
        scanner
    }

    /// Starts anew at `offset` of `text`, which is a first part of the text that it was made for.
    pub fn restart(&mut self, text: &'a str, offset: usize) {
        (self.text, self.offset, self.state) = (text, offset, 0);
        (self.joined_from, self.has_stopped) = (None, false);
        self.saved_states.clear();
    }

    /// The rules that compete for the next match, in their order, each with its longest text.
    pub fn candidates(&mut self) -> Vec<(usize, &'a str)> {
        self.candidates_before(if self.is_entering {
            self.offset
        } else {
            self.text.len()
        })
    }

    fn candidates_before(&mut self, end: usize) -> Vec<(usize, &'a str)> {
        let (automaton, rest) = (self.automaton(), &self.text[self.offset..end]);
        let attempts = self
            .attempts(end)
            .filter(|(_, attempt)| attempt.matched > 0);
        let mut longest =
            BTreeMap::from_iter(attempts.map(|(rule, it)| (rule, &rest[..it.matched])));
        let mut state = Automaton::START;
        for (length, byte) in (1..).zip(rest.bytes()) {
            state = automaton.next(state, byte);
            if state == Automaton::DEAD {
                break;
            }
            let matched = &rest[..rest.ceil_char_boundary(length)];
            let rules = automaton
                .matches(state)
                .iter()
                .filter(|&&rule| self.applies(rule));
            longest.extend(rules.map(|&rule| (rule as usize, matched)));
        }
        Vec::from_iter(longest)
    }

    /// Tries each rule that is matched alone, on the text before `end`.
    fn attempts(&mut self, end: usize) -> impl Iterator<Item = (usize, Attempt)> {
        let (rules, state) = (&self.lexicon.rules, self.state);
        let (text, start) = (&self.text[..end], self.offset);
        (self.matchers.iter_mut())
            .filter(move |(rule, _)| rules[*rule].states.contains(&state))
            .map(move |(rule, matcher)| (*rule, matcher.attempt(text, start)))
    }

    /// Takes the match for which the automaton has read this range, and come to `state`.
    #[inline(never)]
    fn settle(&mut self, state: u32, Range { start, mut end }: Range<usize>) -> Match {
        let mut longest = match self.winner(state) {
            Some(rule) if end > start => Some((rule, end)),
            _ => self.backtrack(end),
        };
        let rank = |(rule, end): (usize, usize)| (end, Reverse(rule));
        for (rule, Attempt { matched, read }) in self.attempts(self.text.len()) {
            end = end.max(start + read);
            let own = (matched > 0).then_some((rule, start + matched));
            longest = max_by_key(longest, own, |found| found.map(rank));
        }
        let found = match longest {
            Some((rule, end)) if self.has_run_away(rule, end) => {
                return self.fail(start, Outcome::Runaway(rule));
            }
            Some((rule, end)) => {
                // A flex pattern may name single bytes of a character.
                let end = self.end_of_token(rule, start..self.text.ceil_char_boundary(end));
                self.act(rule, start..end)
            }
            None => {
                self.offset = self.text.ceil_char_boundary(start + 1);
                one_character(self.text, start, Outcome::NoRule)
            }
        };
        self.has_run_out |= end == self.text.len() && self.offset < end;
        self.charge(found, start..end)
    }

    /// Counts what was read beyond `found`.
    fn charge(&mut self, found: Match, read: Range<usize>) -> Match {
        // A rule that gives back all its text could do so for ever.
        let standstill = usize::from(self.offset <= read.start) * limits::BACKTRACKING / 2;
        let cost = read.end.saturating_sub(self.offset) + standstill;
        let Some(left) = self.backtracking_left.checked_sub(cost) else {
            return self.fail(read.start, Outcome::TooMuchBacktracking);
        };
        self.backtracking_left = left;
        found
    }

    /// Whether a `.*` has taken `rule` on to `end`, though it could end on an earlier line.
    fn has_run_away(&mut self, rule: usize, end: usize) -> bool {
        if !self.lexicon.rules[rule].can_run_away {
            return false;
        }
        let matched = self.text[self.offset..end].trim_end_matches('\n');
        matched.rfind('\n').is_some_and(|last_break| {
            let earlier = self.candidates_before(self.offset + last_break + 1);
            earlier.iter().any(|&(other, _)| other == rule)
        })
    }

    /// The last match on the way to `end`, where there is none: its rule and its end.
    #[cold]
    fn backtrack(&self, end: usize) -> Option<(usize, usize)> {
        let (mut state, mut longest) = (Automaton::START, None);
        for offset in self.offset..end {
            state = self.automaton().next(state, self.text.as_bytes()[offset]);
            longest = self
                .winner(state)
                .map(|rule| (rule, offset + 1))
                .or(longest);
        }
        longest
    }

    fn winner(&self, state: u32) -> Option<usize> {
        let mut rules = self.automaton().matches(state).iter();
        rules
            .find(|&&rule| self.applies(rule))
            .map(|&rule| rule as usize)
    }

    /// A flex rule with `^` applies only at the start of a line.
    fn applies(&self, rule: u32) -> bool {
        self.lexicon.rules[rule as usize].place() != Place::LineStart
            || self.offset == 0
            || self.text.as_bytes()[self.offset - 1] == b'\n'
    }

    fn automaton(&self) -> &'a Automaton {
        &self.lexicon.automata[self.state]
    }

    fn end_of_token(&mut self, rule: usize, matched: Range<usize>) -> usize {
        let flex = self.lexicon.rules[rule].flex.as_ref();
        let Some(extent) = flex.and_then(|flex| flex.extent.as_ref()) else {
            return matched.end;
        };
        let (taken, read) = extent.measure(&self.text[matched.start..], matched.len());
        self.backtracking_left = self.backtracking_left.saturating_sub(read);
        matched.start + taken
    }

    /// Does what the rule asks, which has matched this range.
    fn act(&mut self, number: usize, mut range: Range<usize>) -> Match {
        let (rule, start) = (&self.lexicon.rules[number], range.start);
        self.offset = range.end;
        let Some(flex) = &rule.flex else {
            self.change_state(&rule.changes, false);
            let outcome = Outcome::Rule(number);
            return Match { range, outcome };
        };
        range.start = self.joined_from.take().unwrap_or(start);
        let was_initial = self.state == 0;
        if was_initial {
            self.opened_at = range.start;
        }
        let effect = flex.action.and_then(|action| self.run(action, &range));
        let mut effect = effect.filter(|_| flex.is_open);
        // Under `nodefault`, the default rule fails after its `YY_USER_ACTION`.
        if let Some(effect) = effect.as_mut().filter(|it| it.kind.is_none()) {
            effect.error = effect.error.take().or_else(|| flex.error.clone());
        }
        let (changes, kind, error, doubt) = match &effect {
            Some(it) => (&it.changes, &it.kind, &it.error, &it.doubt),
            None => (&rule.changes, &rule.kind, &flex.error, &flex.doubt),
        };
        let (joins_next, ends_input) = (effect.as_ref())
            .map_or((flex.joins_next, flex.ends_input), |it| {
                (it.joins_next, it.ends_input)
            });
        if doubt.is_none() && self.change_state(changes, true).is_none() {
            return self.fail(start, Outcome::NothingToPop);
        }
        if let Some(effect) = effect.as_ref().filter(|_| doubt.is_none()) {
            range.end = self.text.ceil_char_boundary(effect.token_end);
            self.offset = self.text.ceil_char_boundary(effect.resume);
        }
        if was_initial && !joins_next {
            self.opened_at = self.offset;
        }
        if joins_next && error.is_none() && doubt.is_none() {
            self.joined_from = Some(range.start.min(self.offset));
            range.end = if kind.is_some() {
                range.end
            } else {
                range.start
            };
        }
        self.follows_token |= kind.is_some();
        self.is_entering = kind.is_some() && self.entry.is_some();
        if ends_input || doubt.is_some() {
            self.stop();
        }
        let outcome = effect.map_or(Outcome::Rule(number), |it| Outcome::Ran(number, it.into()));
        Match { range, outcome }
    }

    fn run(&mut self, action: usize, matched: &Range<usize>) -> Option<Effect> {
        let scene = Scene {
            text: self.text,
            matched: matched.clone(),
            opened_at: self.opened_at.min(matched.start),
            state: self.state,
            saved_states: &self.saved_states,
            follows_token: std::mem::take(&mut self.follows_token),
        };
        Some(self.actions.as_mut()?.run(action, &scene))
    }

    #[cold]
    fn enter(&mut self) -> Option<Match> {
        let (here, joined_from) = (self.offset..self.offset, self.joined_from.take());
        let mut found = self.act(self.entry?, here.clone());
        if let Some(start) = joined_from {
            (self.joined_from, found.range) = (joined_from, start..start);
        }
        Some(if self.is_entering {
            self.charge(found, here)
        } else {
            found
        })
    }

    /// The match of an `<<EOF>>` rule. One that enters another state is followed by that state's.
    fn end_of_file(&mut self) -> Option<Match> {
        let state = self.state;
        if self.has_stopped || self.ended_states.contains(&state) {
            return None;
        }
        self.ended_states.push(state);
        let mut rules = self.lexicon.rules.iter();
        let rule = rules
            .position(|rule| rule.place() == Place::EndOfFile && rule.states.contains(&state))?;
        self.joined_from = None;
        let found = self.act(rule, self.offset..self.offset);
        if matches!(&found.outcome, Outcome::Ran(_, effect) if effect.may_repeat) {
            self.ended_states.clear();
        }
        Some(found)
    }

    fn fail(&mut self, start: usize, outcome: Outcome) -> Match {
        self.stop();
        one_character(self.text, start, outcome)
    }

    fn stop(&mut self) {
        self.offset = self.text.len();
        (self.has_stopped, self.is_entering) = (true, false);
    }

    /// `None` if a flex rule pops a state that nothing has pushed.
    fn change_state(&mut self, changes: &[StateChange], is_flex: bool) -> Option<()> {
        for &change in changes {
            match change {
                // `BEGIN` leaves the states that `yy_push_state` has saved.
                StateChange::Replace(state) if is_flex => self.state = state,
                StateChange::Replace(state) => {
                    self.saved_states.clear();
                    self.state = state;
                }
                StateChange::Push(state) => {
                    self.saved_states.push(self.state);
                    self.state = state;
                }
                StateChange::Pop => {
                    self.state = self.saved_states.pop().or((!is_flex).then_some(0))?
                }
            }
        }
        Some(())
    }
}
