//! Runs a language's automata over a text: the longest match wins, then the earliest rule.

use std::ops::Range;

use lrpar::{LexError, Lexeme, Lexer};

use crate::language::Language;
use crate::language::tables::{Automaton, Lexicon, Lrlex, StateChange};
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

pub(super) fn scan<'a>(
    text: &'a str,
    language: &'a Language,
) -> Box<dyn Iterator<Item = Match> + 'a> {
    let lexicon = &language.lexicon;
    if lexicon.automata.is_empty() {
        let lrlex = Lexicon::lrlex(language.lex_file.text());
        return Box::new(
            lrlex
                .into_iter()
                .flat_map(|lrlex| scan_with_lrlex(text, &lrlex)),
        );
    }
    Box::new(Scanner::new(text, lexicon))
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

/// lrlex leaves out the text that it skips, and stops at the first error.
pub(super) fn scan_with_lrlex(text: &str, lrlex: &Lrlex) -> Vec<Match> {
    let lexer = lrlex.lexer(text);
    let matches = lexer.iter().map(|lexeme| match lexeme {
        Ok(lexeme) => Match {
            range: lexeme.span().start()..lexeme.span().end(),
            outcome: Outcome::Rule(lexeme.tok_id() as usize),
        },
        Err(error) => one_character(text, error.span().start(), Outcome::NoRule),
    });
    matches.collect()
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
}

impl Iterator for Scanner<'_> {
    type Item = Match;

    fn next(&mut self) -> Option<Match> {
        let start = self.offset;
        if start == self.text.len() {
            return None;
        }
        let automaton = self.automaton();
        let mut state = Automaton::START;
        let mut longest = None;
        let mut end = start;
        for &byte in &self.text.as_bytes()[start..] {
            state = automaton.next(state, byte);
            if state == Automaton::DEAD {
                break;
            }
            end += 1;
            if let Some(&rule) = automaton.matches(state).first() {
                longest = Some((rule as usize, end));
            }
        }
        let found = match longest {
            Some((rule, end)) => {
                self.change_state(rule);
                Match {
                    range: start..end,
                    outcome: Outcome::Rule(rule),
                }
            }
            None => one_character(self.text, start, Outcome::NoRule),
        };
        self.offset = found.range.end;
        self.has_run_out |= end == self.text.len() && self.offset < end;
        let Some(left) = self
            .backtracking_left
            .checked_sub(end.saturating_sub(self.offset))
        else {
            self.offset = self.text.len();
            return Some(one_character(
                self.text,
                start,
                Outcome::TooMuchBacktracking,
            ));
        };
        self.backtracking_left = left;
        Some(found)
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
        }
    }

    pub fn start_state(&self) -> usize {
        self.states.last().copied().unwrap_or(0)
    }

    /// The automaton that will find the next match.
    pub fn automaton(&self) -> &'a Automaton {
        &self.lexicon.automata[self.start_state()]
    }

    fn change_state(&mut self, rule: usize) {
        match self.lexicon.rules[rule].change {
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
