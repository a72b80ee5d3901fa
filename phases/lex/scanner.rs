//! Runs a language's automata over a text: the longest match wins, then the earliest rule.

use std::cell::LazyCell;
use std::cmp::{Reverse, max_by_key};
use std::collections::BTreeMap;
use std::ops::Range;

use super::matcher::{Attempt, Matcher};
use base::source::limits;
use language::Language;
use tables::{Automaton, Lexicon, Patterns, Place, StateChange};

/// A piece of the text, and what the lexer made of it.
#[derive(Debug, PartialEq)]
pub(super) struct Match {
    pub range: Range<usize>,
    pub outcome: Outcome,
}

#[derive(Debug, PartialEq)]
pub(super) enum Outcome {
    /// The number of the rule that won.
    Rule(usize),
    /// The piece is one character, with which no rule matches.
    NoRule,
    /// Ends the scan, as do those below.
    TooMuchBacktracking,
    /// This rule could end on several lines, and its `.*` does not tell which is meant.
    Runaway(usize),
    /// `yy_pop_state()` with no state saved.
    NothingToPop,
}

/// Whether the text ends where more of it could make a longer token, as in an open comment.
pub fn ends_inside_token(text: &str, language: &Language) -> bool {
    let mut scanner = Scanner::new(text, language);
    scanner.by_ref().for_each(drop);
    scanner.has_run_out
}

fn one_character(text: &str, start: usize, outcome: Outcome) -> Match {
    let range = start..text.ceil_char_boundary(start + 1);
    Match { range, outcome }
}

pub(super) struct Scanner<'a> {
    lexicon: &'a Lexicon,
    text: &'a str,
    offset: usize,
    /// The rules that the automata lack, by their numbers.
    matchers: Vec<(usize, Matcher)>,
    /// The start state, and the stack of those that a pop comes back to.
    pub state: usize,
    saved_states: Vec<usize>,
    /// Reading past the match is what can make a scan quadratic.
    backtracking_left: usize,
    /// Whether the end of the text has made it fall back to a shorter match.
    has_run_out: bool,
    /// Where the text starts that `yymore()` has put before the next token.
    joined_from: Option<usize>,
    /// The start states in which it has met the end of the text.
    ended_states: Vec<usize>,
    has_stopped: bool,
}

impl Iterator for Scanner<'_> {
    type Item = Match;

    #[inline]
    fn next(&mut self) -> Option<Match> {
        let start = self.offset;
        if start == self.text.len() {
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
    pub fn new(text: &'a str, language: &'a Language) -> Self {
        let lexicon = &language.lexicon;
        let patterns = LazyCell::new(|| Patterns::of(language.lex_file.text()));
        let alone = (0..).zip(&lexicon.rules).filter(|(_, rule)| rule.is_alone);
        let matcher = |rule| Matcher::new(&patterns.read(rule)).expect("lrlex has compiled it");
        Self {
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
        }
    }

    /// The rules that compete for the next match, in their order, each with its longest text.
    pub fn candidates(&mut self) -> Vec<(usize, &'a str)> {
        self.candidates_before(self.text.len())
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
                if self.change_state(rule).is_none() {
                    return self.fail(start, Outcome::NothingToPop);
                }
                // A flex pattern may name single bytes of a character.
                let end = self.text.ceil_char_boundary(end);
                Match {
                    range: start..self.end_of_token(rule, start..end),
                    outcome: Outcome::Rule(rule),
                }
            }
            None => one_character(self.text, start, Outcome::NoRule),
        };
        self.offset = found.range.end;
        self.has_run_out |= end == self.text.len() && self.offset < end;
        // A rule that gives back all its text could do so for ever.
        let standstill = usize::from(found.range.is_empty()) * limits::BACKTRACKING / 2;
        let cost = end.saturating_sub(self.offset) + standstill;
        let Some(left) = self.backtracking_left.checked_sub(cost) else {
            return self.fail(start, Outcome::TooMuchBacktracking);
        };
        self.backtracking_left = left;
        self.after_action(found)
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

    /// Does what `yymore()` and `yyterminate()` ask.
    fn after_action(&mut self, mut found: Match) -> Match {
        if let Outcome::Rule(rule) = found.outcome
            && let rule = &self.lexicon.rules[rule]
            && let Some(flex) = &rule.flex
        {
            found.range.start = self.joined_from.take().unwrap_or(found.range.start);
            if flex.joins_next && flex.error.is_none() && flex.doubt.is_none() {
                self.joined_from = Some(found.range.start);
                found.range.end = found.range.start;
            }
            if flex.ends_input || flex.doubt.is_some() {
                self.stop();
            }
        }
        found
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
        let outcome =
            (self.change_state(rule)).map_or(Outcome::NothingToPop, |()| Outcome::Rule(rule));
        self.joined_from = None;
        let range = self.offset..self.offset;
        Some(self.after_action(Match { range, outcome }))
    }

    fn fail(&mut self, start: usize, outcome: Outcome) -> Match {
        self.stop();
        one_character(self.text, start, outcome)
    }

    fn stop(&mut self) {
        self.offset = self.text.len();
        self.has_stopped = true;
    }

    /// `None` if a flex rule pops a state that nothing has pushed.
    fn change_state(&mut self, rule: usize) -> Option<()> {
        let rule = &self.lexicon.rules[rule];
        let is_flex = rule.flex.is_some();
        for &change in &rule.changes {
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
