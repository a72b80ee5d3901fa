//! A lexer as a textbook's transition diagram, from which one can be coded.
//!
//! The lexer itself steps over bytes and remembers its last match. Here its automata are read over
//! `characters`, lose their `keywords`, become `minimal` and get named `classes`. Then each way of
//! ending a match becomes one of the final `states`, which says what is put back.

mod characters;
mod classes;
mod diagram;
mod keywords;
mod listing;
mod minimal;
mod states;

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use super::unknown;
use base::source::{Diagnostic, Error};
use characters::Decoder;
use classes::{Class, Classes};
use keywords::Keywords;
use language::Language;
use minimal::Row;
use tables::{Automaton, Extent, LexRule, Lexicon, Patterns, Place, StateChange};

/// The version of the table's JSON.
const FORMAT: u32 = 1;
/// The class of the characters that are in no other, and that of the end of the text.
const OTHER: &str = "other";
const EOF: &str = "eof";

#[derive(Clone, Copy)]
pub struct Lexer<'a> {
    pub lexicon: &'a Lexicon,
    /// The text of the lex file.
    pub text: &'a str,
    /// The kinds of token that are lexical errors, with their messages.
    pub errors: &'a BTreeMap<String, String>,
}

/// Which of a lexer's rules are drawn.
#[derive(Clone, Copy)]
pub enum Selection<'a> {
    Everything,
    /// A keyword is read as a name and then looked up, which spares a state for each letter.
    KeywordsFolded,
    /// The rules of these tokens, as if there were no others.
    Tokens(&'a [String]),
}

/// The transition table: the JSON file, and the data of the diagram.
#[derive(Serialize)]
pub struct Transitions {
    format: u32,
    classes: Vec<Class>,
    starts: Vec<Start>,
    states: Vec<State>,
}

#[derive(Serialize)]
struct Start {
    name: String,
    /// It stands in for the other start of this name at the start of a line, for flex's `^`.
    line_start: bool,
    state: usize,
    keywords: Vec<Keyword>,
}

#[derive(Serialize)]
struct Keyword {
    text: String,
    ignore_case: bool,
    #[serde(flatten)]
    outcome: Outcome,
}

#[derive(Serialize)]
#[serde(untagged)]
enum State {
    Reading { moves: BTreeMap<String, usize> },
    Final(Final),
}

#[derive(Clone, Default, PartialEq, Eq, Hash, Serialize)]
struct Final {
    #[serde(flatten)]
    outcome: Outcome,
    /// The characters that were read past the token. The end of the text counts as one.
    put_back: usize,
    /// Where their number varies: the token ends where the lexer was last in this state.
    back_to: Option<usize>,
}

/// What a match makes. With neither a token nor an error, its text is skipped.
#[derive(Clone, Default, PartialEq, Eq, Hash, Serialize)]
struct Outcome {
    token: Option<String>,
    error: Option<String>,
    /// A keyword that stands here, and is no shorter, wins instead.
    look_up: bool,
    actions: Vec<String>,
}

impl<'a> Lexer<'a> {
    pub fn of(language: &'a Language) -> Self {
        Self {
            lexicon: &language.lexicon,
            text: language.lex_file.text(),
            errors: &language.settings.errors,
        }
    }

    pub fn transitions(self, selection: Selection) -> Result<Transitions, Error> {
        let rules = &self.lexicon.rules;
        let mut is_chosen = vec![true; rules.len()];
        if let Selection::Tokens(chosen) = selection {
            let kinds = rules.iter().filter_map(|rule| rule.kind.as_deref());
            let kinds: Vec<&str> = BTreeSet::from_iter(kinds).into_iter().collect();
            if let Some(stranger) = chosen.iter().find(|kind| !kinds.contains(&kind.as_str())) {
                return Err(unknown("token", stranger, &kinds));
            }
            let makes_one = |rule: &LexRule| rule.kind.iter().any(|kind| chosen.contains(kind));
            is_chosen = rules.iter().map(makes_one).collect();
        }
        let lazy = self.lazy_automata(&is_chosen)?;
        let texts = matches!(selection, Selection::KeywordsFolded).then(|| keywords::texts(self));
        let mut parts = Vec::new();
        for (index, own) in self.lexicon.automata.iter().enumerate() {
            let is_active = |rule: usize| is_chosen[rule] && rules[rule].states.contains(&index);
            let placed = |place| {
                (0..rules.len()).find(|&rule| is_active(rule) && rules[rule].place() == place)
            };
            if matches!(selection, Selection::Tokens(_)) && !(0..rules.len()).any(is_active) {
                continue;
            }
            let at_end = placed(Place::EndOfFile).map(|rule| self.outcome(&rules[rule]));
            for line_start in [Some(false), placed(Place::LineStart).map(|_| true)] {
                let Some(line_start) = line_start else { break };
                let applies = |rule: usize| {
                    is_active(rule) && (line_start || rules[rule].place() != Place::LineStart)
                };
                let applying = (0..rules.len()).map(applies).collect();
                let decoder = Decoder::new([own].into_iter().chain(&lazy).collect(), applying);
                let (rows, keywords) = self.rows(decoder, texts.as_deref())?;
                let start = Start {
                    name: self.lexicon.states[index].name.clone(),
                    line_start,
                    state: 0,
                    keywords,
                };
                parts.push((start, rows, at_end.clone()));
                states::check_count(parts.iter().map(|(_, rows, _)| rows.len()).sum())?;
            }
        }
        let classes = Classes::of(parts.iter().flat_map(|(_, rows, _)| rows), rules);
        let (mut starts, mut states) = (Vec::new(), Vec::new());
        for (start, rows, at_end) in parts {
            let state = states.len();
            starts.push(Start { state, ..start });
            states::add(&mut states, &rows, &classes, at_end)?;
        }
        Ok(Transitions {
            format: FORMAT,
            classes: classes.named,
            starts,
            states,
        })
    }

    /// An automaton for each rule that the lexer matches alone.
    fn lazy_automata(self, is_chosen: &[bool]) -> Result<Vec<Automaton>, Error> {
        let patterns = Patterns::of(self.text);
        let rules = (0..).zip(&self.lexicon.rules).zip(is_chosen);
        let alone = rules.filter(|&((_, rule), &is_chosen)| rule.is_alone && is_chosen);
        let automaton = |((number, rule), _): ((u32, &LexRule), _)| {
            Automaton::lazy(number, &patterns.read(rule)).ok_or_else(|| {
                let message = format!(
                    "this lexer has no state diagram: its rule on line {} is too large, or looks \
                     around with `^`, `$` or `\\b`",
                    rule.line
                );
                let hint = "the longest match needs no `\\b` after a keyword, and `[^\\n]*` no `$`";
                Diagnostic::new("no-picture", message).hint(hint).into()
            })
        };
        alone.map(automaton).collect()
    }

    /// The minimal automaton of one start, and the keywords that it leaves to a table.
    fn rows(
        self,
        mut decoder: Decoder,
        texts: Option<&[Vec<String>]>,
    ) -> Result<(Vec<Row>, Vec<Keyword>), Error> {
        let keywords = Keywords::find(self, &mut decoder, texts.unwrap_or_default());
        let rows = minimal::automaton(|state| {
            let mut steps = decoder.steps(state);
            steps.retain(|step| keywords.is_drawn(step, &decoder));
            let outcome = keywords.winner(state, &decoder).map(|rule| Outcome {
                look_up: keywords.names.contains(&rule),
                ..self.outcome(&self.lexicon.rules[rule])
            });
            Row { outcome, steps }
        })?;
        Ok((rows, keywords.table))
    }

    fn outcome(self, rule: &LexRule) -> Outcome {
        let (lexicon, flex) = (self.lexicon, rule.flex.clone().unwrap_or_default());
        let mut actions = Vec::from_iter(flex.extent.map(|extent| match extent {
            Extent::First(count) => format!("keep {count}"),
            Extent::AllBut(count) => format!("drop {count}"),
            Extent::Head(..) => "drop context".to_owned(),
        }));
        let is_push = |change: &StateChange| matches!(change, StateChange::Push(_));
        for &change in &rule.changes {
            actions.push(match change {
                StateChange::Replace(next) => format!("begin {}", lexicon.states[next].name),
                StateChange::Push(next) => format!("push {}", lexicon.states[next].name),
                StateChange::Pop => "pop".to_owned(),
            });
            let mut all_changes = lexicon.rules.iter().flat_map(|rule| &rule.changes);
            let replaces_stack = matches!(change, StateChange::Replace(_)) && rule.flex.is_none();
            actions.extend((replaces_stack && all_changes.any(is_push)).then(|| "clear".into()));
        }
        let is_last = flex.ends_input || flex.place == Place::EndOfFile && rule.changes.is_empty();
        actions.extend(flex.joins_next.then(|| "more".to_owned()));
        actions.extend(is_last.then(|| "stop".to_owned()));
        actions.extend(flex.is_open.then(|| "run".to_owned()));
        actions.extend(flex.doubt.map(|_| "unknown".to_owned()));
        let declared = rule.kind.as_ref().and_then(|kind| self.errors.get(kind));
        let error = flex.error.or(declared.cloned());
        Outcome {
            token: rule.kind.clone(),
            error: error.map(|text| {
                if text.is_empty() {
                    "no token".into()
                } else {
                    text
                }
            }),
            look_up: false,
            actions,
        }
    }
}
