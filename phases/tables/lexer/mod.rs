//! The rules of a lex file, compiled to one automaton for each start state.

mod automaton;
mod bounds;
mod comments;
mod dot;
mod file;
mod flex_rule;
mod matcher;
pub mod scanner;

use regex_syntax::hir::{Class, Hir, HirKind};
use serde::{Deserialize, Serialize};

use base::source::{Diagnostic, limits};

pub use automaton::Automaton;
pub use comments::without_comments;
pub use file::Patterns;
pub use flex_rule::{Actions, Effect, Extent, FlexRule, Place, Running, Scene};

/// The rules of a lex file, ready to scan with.
#[derive(Serialize, Deserialize)]
pub struct Lexicon {
    pub rules: Vec<LexRule>,
    /// The first is `INITIAL`.
    pub states: Vec<StartState>,
    /// One for each start state, of all its rules but those that are matched alone.
    pub automata: Vec<Automaton>,
    /// What cannot be known of a flex file's C. No built-in language has one.
    #[serde(skip)]
    pub doubts: Vec<Diagnostic>,
    #[serde(skip)]
    pub actions: Option<Box<dyn Actions>>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct LexRule {
    /// The kind of token that it makes, or `None` if it skips its text.
    pub kind: Option<String>,
    pub pattern: String,
    pub line: u32,
    /// The start states in which it applies.
    pub states: Vec<usize>,
    pub changes: Vec<StateChange>,
    /// It is lazy or looks around, so it cannot share an automaton.
    pub is_alone: bool,
    /// A `.*` within it crosses lines, which may be meant or not.
    pub can_run_away: bool,
    /// The few texts that it matches, as for a keyword; empty if there are many.
    pub spellings: Vec<String>,
    #[serde(skip)]
    pub flex: Option<FlexRule>,
}

impl LexRule {
    /// The pattern in the regex crate's notation.
    pub fn regex(&self) -> &str {
        self.flex.as_ref().map_or(&self.pattern, |flex| &flex.regex)
    }

    /// Whether a match is only that: it changes no state, and has no action of flex's.
    pub fn is_plain(&self) -> bool {
        self.changes.is_empty() && self.flex.is_none() && !self.can_run_away
    }

    pub fn doubt(&self) -> Option<&Diagnostic> {
        self.flex.as_ref()?.doubt.as_ref()
    }

    pub fn place(&self) -> Place {
        (self.flex.as_ref()).map_or(Place::Anywhere, |flex| flex.place)
    }
}

#[derive(Serialize, Deserialize)]
pub struct StartState {
    pub name: String,
    pub line: u32,
    pub is_exclusive: bool,
}

/// What a match does to the stack of start states.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum StateChange {
    Replace(usize),
    Push(usize),
    Pop,
}

const MOST_SPELLINGS: usize = 8;

impl Lexicon {
    /// Builds the automata of rules that come with their parsed patterns. A rule that names no
    /// start state applies in all that are not exclusive.
    pub fn compile(
        rules: Vec<(LexRule, Hir)>,
        states: Vec<StartState>,
    ) -> Result<Self, Diagnostic> {
        let (mut rules, patterns): (Vec<LexRule>, Vec<Hir>) = rules.into_iter().unzip();
        for (rule, pattern) in rules.iter_mut().zip(&patterns) {
            if rule.states.is_empty() {
                rule.states =
                    Vec::from_iter((0..states.len()).filter(|&at| !states[at].is_exclusive));
            }
            // A trailing context is matched, but is no part of the token.
            if rule.flex.as_ref().is_none_or(|flex| flex.extent.is_none()) {
                rule.spellings = spellings(pattern, MOST_SPELLINGS).unwrap_or_default();
            }
        }
        let (mut automata, mut bytes) = (Vec::new(), 0);
        for (index, state) in states.iter().enumerate() {
            let automaton = automaton_of(index, &rules, &patterns)?;
            bytes += automaton.bytes();
            automata.push(automaton);
            if bytes > limits::ALL_LEXER_BYTES {
                let limit = limits::ALL_LEXER_BYTES >> 20;
                let message =
                    format!("the automata of all start states are over their limit of {limit} MiB");
                return Err(Diagnostic::new("limit", message).on_line(state.line));
            }
        }
        Ok(Self {
            rules,
            states,
            automata,
            doubts: Vec::new(),
            actions: None,
        })
    }

    /// These rules and then those of `later`, which move down by so many `lines`. `None` if the
    /// two have other start states, or need more than their automata, or are too large together.
    pub fn followed_by(mut self, later: &Self, lines: u32) -> Option<Self> {
        if self.states.len() != later.states.len() || self.is_flex() || later.is_flex() {
            return None;
        }
        for (own, other) in self.automata.iter_mut().zip(&later.automata) {
            *own = own.joined(other, self.rules.len() as u32)?;
        }
        self.rules.extend(later.rules.iter().map(|rule| LexRule {
            line: rule.line + lines,
            ..rule.clone()
        }));
        Some(self)
    }

    /// Makes each token return from the start state `name` to `INITIAL`, unless its rule changes
    /// the state itself or serves another one too.
    pub fn leave_after_each_token(&mut self, name: &str) {
        let Some(brief) = self.states.iter().position(|state| state.name == name) else {
            return;
        };
        for rule in &mut self.rules {
            let is_ordinary = rule.states.iter().all(|state| [0, brief].contains(state));
            if rule.kind.is_some() && rule.changes.is_empty() && is_ordinary {
                rule.changes.push(StateChange::Replace(0));
            }
        }
    }

    /// The texts of a kind of token, if it has only a few.
    pub fn spellings(&self, kind: &str) -> Vec<&str> {
        let rules = (self.rules.iter()).filter(|rule| rule.kind.as_deref() == Some(kind));
        if rules.clone().any(|rule| rule.spellings.is_empty()) {
            return Vec::new();
        }
        let spellings = rules.flat_map(|rule| &rule.spellings);
        spellings.map(String::as_str).collect()
    }

    /// The text of a kind of token, if it has only one. A token that only another start state
    /// makes has none: the quote that ends a string is not the string.
    pub fn spelling(&self, kind: &str) -> Option<&str> {
        let spellings = self.spellings(kind);
        let first = *spellings.first().filter(|text| !text.is_empty())?;
        let is_initial = (self.rules.iter())
            .any(|rule| rule.kind.as_deref() == Some(kind) && rule.states.contains(&0));
        (is_initial && spellings.iter().all(|&other| other == first)).then_some(first)
    }

    pub fn is_flex(&self) -> bool {
        self.rules.iter().any(|rule| rule.flex.is_some())
    }
}

fn automaton_of(
    state: usize,
    rules: &[LexRule],
    patterns: &[Hir],
) -> Result<Automaton, Diagnostic> {
    let is_active = |rule: &LexRule| rule.states.contains(&state) && !rule.is_alone;
    let mut active = Vec::from_iter((0..).zip(patterns));
    active.retain(|&(rule, _)| is_active(&rules[rule as usize]));
    Automaton::build(&active).ok_or_else(|| {
        // The rule at fault is the last one of the shortest run that is too large.
        let ends = Vec::from_iter(0..active.len() - 1);
        let culprit = ends.partition_point(|&end| Automaton::build(&active[..=end]).is_some());
        let limit = limits::LEXER_BYTES >> 20;
        let message =
            format!("this rule takes the lexer's automaton over its limit of {limit} MiB");
        Diagnostic::new("limit", message)
            .on_line(rules[active[culprit].0 as usize].line)
            .hint("use smaller counts in `{n}`")
    })
}

/// Whether `pattern` holds a repeat such as `*?`, which takes as little as it can.
pub fn is_lazy(pattern: &Hir) -> bool {
    match pattern.kind() {
        HirKind::Repetition(repetition) if !repetition.greedy => true,
        other => other.subs().iter().any(is_lazy),
    }
}

/// Every text that `pattern` matches, if there are at `most` so many.
/// A letter of either case counts once.
pub fn spellings(pattern: &Hir, most: usize) -> Option<Vec<String>> {
    let spellings = |part| spellings(part, most);
    let all = match pattern.kind() {
        HirKind::Empty | HirKind::Look(_) => vec![String::new()],
        HirKind::Literal(literal) => vec![String::from_utf8_lossy(&literal.0).into_owned()],
        HirKind::Class(class) => {
            let class = match class {
                Class::Unicode(class) => class.clone(),
                Class::Bytes(class) => class.to_unicode_class()?,
            };
            let characters = class.iter().flat_map(|range| range.start()..=range.end());
            let characters: Vec<char> = characters.take(most + 1).collect();
            let fold = |character: &char| character.to_uppercase().to_string().to_lowercase();
            let first = fold(characters.first()?);
            if characters.len() > 1 && characters.iter().all(|other| fold(other) == first) {
                vec![first]
            } else {
                characters.iter().map(char::to_string).collect()
            }
        }
        HirKind::Capture(capture) => spellings(&capture.sub)?,
        HirKind::Repetition(optional) if (optional.min, optional.max) == (0, Some(1)) => {
            [vec![String::new()], spellings(&optional.sub)?].concat()
        }
        HirKind::Repetition(_) => return None,
        HirKind::Alternation(options) => {
            Option::<Vec<_>>::from_iter(options.iter().map(spellings))?.concat()
        }
        HirKind::Concat(parts) => parts.iter().try_fold(vec![String::new()], |heads, part| {
            let tails = spellings(part)?;
            let joined =
                |head: &String| Vec::from_iter(tails.iter().map(|tail| head.clone() + tail));
            (heads.len() * tails.len() <= most).then(|| heads.iter().flat_map(joined).collect())
        })?,
    };
    (all.len() <= most).then_some(all)
}
