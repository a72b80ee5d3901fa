//! What a rule of a flex file can do beyond one of lrlex's: `language/flex/` fills it in.

use std::sync::Arc;

use super::Automaton;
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
}

/// Where a rule can match.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Place {
    #[default]
    Anywhere,
    LineStart,
    EndOfFile,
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
