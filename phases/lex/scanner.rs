//! Runs a language's automata over a text: the longest match wins, then the earliest rule.

use std::collections::BTreeMap;
use std::ops::Range;

use super::matcher::Matcher;
use crate::language::Language;
use crate::language::tables::{Automaton, Lexicon, Patterns, Place, StateChange};
use crate::source::limits;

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
    /// Ends the scan.
    TooMuchBacktracking,
}

pub(super) fn scan<'a>(text: &'a str, language: &'a Language) -> impl Iterator<Item = Match> + 'a {
    let mut scanner = Scanner::new(text, &language.lexicon);
    let mut matchers = language.lexicon.automata.is_empty().then(|| {
        let patterns = Patterns::of(language.lex_file.text());
        let rules = language.lexicon.rules.iter();
        Vec::from_iter(rules.map(|rule| {
            Matcher::new(&patterns.read(rule)).expect("lrlex has compiled the pattern")
        }))
    });
    std::iter::from_fn(
        #[inline(always)]
        move || match &mut matchers {
            Some(matchers) => scanner.next_by_matchers(matchers),
            None => scanner.next(),
        },
    )
}

/// Whether the text ends where more of it could make a longer token, as in an open comment.
pub(crate) fn ends_inside_token(text: &str, language: &Language) -> bool {
    if language.lexicon.automata.is_empty() {
        return false;
    }
    let mut scanner = Scanner::new(text, &language.lexicon);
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
    /// The stack of start states, over `INITIAL`.
    states: Vec<usize>,
    /// Reading past the match is what can make a scan quadratic.
    backtracking_left: usize,
    /// Whether the end of the text has made it fall back to a shorter match.
    has_run_out: bool,
    /// Where the text starts that `yymore()` has put before the next token.
    joined_from: Option<usize>,
    has_ended: bool,
}

impl Iterator for Scanner<'_> {
    type Item = Match;

    #[inline(always)]
    fn next(&mut self) -> Option<Match> {
        let start = self.offset;
        if start == self.text.len() {
            return self.end_of_file();
        }
        let (state, read) = self.automaton().run(&self.text.as_bytes()[start..]);
        // Mostly the match reaches as far as the automaton read, and its rule asks for no more.
        if let [rule, ..] = *self.automaton().matches(state)
            && read > 0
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
    pub fn new(text: &'a str, lexicon: &'a Lexicon) -> Self {
        Self {
            lexicon,
            text,
            offset: 0,
            states: Vec::new(),
            backtracking_left: (text.len() + 100_000).saturating_mul(limits::BACKTRACKING),
            has_run_out: false,
            joined_from: None,
            has_ended: false,
        }
    }

    pub fn start_state(&self) -> usize {
        self.states.last().copied().unwrap_or(0)
    }

    /// The rules that compete for the next match, in their order, each with its longest text.
    pub fn candidates(&self) -> Vec<(usize, &'a str)> {
        let (automaton, rest) = (self.automaton(), &self.text[self.offset..]);
        let mut longest = BTreeMap::new();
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

    /// Tries each rule in turn. As lrlex does, it leaves out skipped text and ends at an error.
    #[inline(never)]
    fn next_by_matchers(&mut self, matchers: &mut [Matcher]) -> Option<Match> {
        while self.offset < self.text.len() {
            let (start, state) = (self.offset, self.start_state());
            let (mut winner, mut longest, mut furthest) = (None, 0, 0);
            for (rule, matcher) in matchers.iter_mut().enumerate() {
                if self.lexicon.rules[rule].states.contains(&state) {
                    let attempt = matcher.attempt(&self.text[start..]);
                    furthest = attempt.read.max(furthest);
                    if attempt.matched > longest {
                        (winner, longest) = (Some(rule), attempt.matched);
                    }
                }
            }
            let Some(rule) = winner else {
                return Some(self.fail(start, Outcome::NoRule));
            };
            let Some(left) = self.backtracking_left.checked_sub(furthest - longest) else {
                return Some(self.fail(start, Outcome::TooMuchBacktracking));
            };
            (self.offset, self.backtracking_left) = (start + longest, left);
            self.change_state(rule);
            if self.lexicon.rules[rule].kind.is_some() {
                let (range, outcome) = (start..self.offset, Outcome::Rule(rule));
                return Some(Match { range, outcome });
            }
        }
        None
    }

    /// Takes the match for which the automaton has read this range, and come to `state`.
    #[inline(never)]
    fn settle(&mut self, state: u32, Range { start, end }: Range<usize>) -> Match {
        let longest = match self.winner(state) {
            Some(rule) if end > start => Some((rule, end)),
            _ => self.backtrack(end),
        };
        let found = match longest {
            Some((rule, end)) => {
                self.change_state(rule);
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
        &self.lexicon.automata[self.start_state()]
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
            if flex.joins_next && rule.kind.is_none() && flex.error.is_none() {
                self.joined_from = Some(found.range.start);
                found.range.end = found.range.start;
            }
            if flex.ends_input {
                self.stop();
            }
        }
        found
    }

    /// The match of an `<<EOF>>` rule, once.
    fn end_of_file(&mut self) -> Option<Match> {
        if std::mem::replace(&mut self.has_ended, true) {
            return None;
        }
        let state = self.start_state();
        let mut rules = self.lexicon.rules.iter();
        let rule = rules
            .position(|rule| rule.place() == Place::EndOfFile && rule.states.contains(&state))?;
        Some(Match {
            range: self.offset..self.offset,
            outcome: Outcome::Rule(rule),
        })
    }

    fn fail(&mut self, start: usize, outcome: Outcome) -> Match {
        self.stop();
        one_character(self.text, start, outcome)
    }

    fn stop(&mut self) {
        self.offset = self.text.len();
        self.has_ended = true;
    }

    fn change_state(&mut self, rule: usize) {
        let rule = &self.lexicon.rules[rule];
        match rule.change {
            // `BEGIN` leaves the states that `yy_push_state` has saved.
            Some(StateChange::Replace(state)) if rule.flex.is_some() => {
                self.states.pop();
                self.states.push(state);
            }
            Some(StateChange::Replace(state)) => {
                self.states.clear();
                self.states.push(state);
            }
            Some(StateChange::Push(state)) => self.states.push(state),
            Some(StateChange::Pop) => drop(self.states.pop()),
            None => {}
        }
    }
}
