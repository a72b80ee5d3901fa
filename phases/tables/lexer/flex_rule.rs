//! What a rule of a flex file can do beyond one of lrlex's: `language/flex/` fills it in.

use std::ops::Range;
use std::sync::Arc;

use super::{Automaton, StateChange};
use base::source::Diagnostic;

#[derive(Clone, Default)]
pub struct FlexRule {
    /// The pattern in the regex crate's notation, with its trailing context.
    pub regex: String,
    pub place: Place,
    /// The text that it takes, where that is not the whole match.
    pub extent: Option<Extent>,
    /// `yymore()`: the next token's text starts with this one's.
    pub joins_next: bool,
    /// `yyterminate()`
    pub ends_input: bool,
    /// Its text is a lexical error, with this message unless that is empty.
    pub error: Option<String>,
    /// What we cannot follow in its action. A run that reaches it is refused.
    pub doubt: Option<Diagnostic>,
    /// The number of its action, if each match must run that.
    pub action: Option<usize>,
    /// Only that run tells its [`Effect`]. The rule's kind is then one that it may make.
    pub is_open: bool,
}

/// The actions of a flex file that are run while a text is scanned.
pub trait Actions: Send + Sync {
    /// Also tells what the file's C does to the start state before the first match.
    fn start(&self, text: &str) -> (Box<dyn Running + '_>, Vec<StateChange>);
}

/// The actions, with the variables that they keep during one scan.
pub trait Running {
    fn run(&mut self, action: usize, scene: &Scene) -> Effect;
}

/// What an action can see of the scanner.
#[derive(Default)]
pub struct Scene<'a> {
    pub text: &'a str,
    /// `yytext`
    pub matched: Range<usize>,
    /// Where the text starts that a buffer may have collected, such as a string's.
    pub opened_at: usize,
    pub state: usize,
    pub saved_states: &'a [usize],
    /// The parser has had a token since an action last ran.
    pub follows_token: bool,
}

/// What one run of an action has done, in the terms of [`FlexRule`].
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Effect {
    pub kind: Option<String>,
    pub changes: Vec<StateChange>,
    /// The offsets at which the token ends, and at which the scan goes on.
    pub token_end: usize,
    pub resume: usize,
    pub joins_next: bool,
    pub ends_input: bool,
    /// It is at the end of the text, and may do something else if it is run again.
    pub may_repeat: bool,
    pub error: Option<String>,
    pub doubt: Option<Diagnostic>,
}

/// Where a rule can match.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Place {
    #[default]
    Anywhere,
    LineStart,
    EndOfFile,
    /// Before the first match, and after each token: the code before the first rule.
    Entry,
}

#[derive(Clone)]
pub enum Extent {
    /// So many characters.
    First(usize),
    AllBut(usize),
    /// The `head` of `head/tail`.
    Head(Arc<Automaton>, Arc<Automaton>),
}

impl Extent {
    /// The bytes taken from `text`, of which `matched` have matched; and the bytes read to tell.
    pub fn measure(&self, text: &str, matched: usize) -> (usize, usize) {
        let found = &text[..matched];
        let mut starts = found.char_indices().map(|(start, _)| start);
        let taken = match self {
            Self::First(count) => starts.nth(*count).unwrap_or(matched),
            Self::AllBut(count) => starts.rev().take(*count).last().unwrap_or(matched),
            Self::Head(head, tail) => return longest_head(found, head, tail),
        };
        (taken, 0)
    }
}

fn longest_head(found: &str, head: &Automaton, tail: &Automaton) -> (usize, usize) {
    let accepts = |automaton: &Automaton, state| !automaton.matches(state).is_empty();
    // For each state of `tail`, the longest head after which it has come there.
    let mut splits: Vec<(u32, usize)> = Vec::new();
    let (mut state, mut read) = (Automaton::START, 0);
    for index in 0..=found.len() {
        if accepts(head, state) && found.is_char_boundary(index) {
            splits.push((Automaton::START, index));
        }
        if let Some(&byte) = found.as_bytes().get(index) {
            state = head.next(state, byte);
            for (state, _) in &mut splits {
                *state = tail.next(*state, byte);
            }
            read += splits.len();
            splits.sort_unstable_by(|left, right| right.cmp(left));
            splits.dedup_by_key(|(state, _)| *state);
        }
    }
    splits.retain(|&(state, _)| accepts(tail, state));
    let longest = splits.into_iter().map(|(_, length)| length).max();
    (longest.unwrap_or(found.len()), read)
}
