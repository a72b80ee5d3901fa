//! Reads a lexer's automaton, which steps over bytes of UTF-8, as one over characters.

use std::collections::HashMap;

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use tables::Automaton;

/// The code points from `first` to `last` lead to `target`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Step {
    pub first: u32,
    pub last: u32,
    pub target: usize,
}

/// Adds a step to a sorted list, joining it to the last one if it can.
pub(super) fn push_step(steps: &mut Vec<Step>, step: Step) {
    match steps.last_mut() {
        Some(last) if last.target == step.target && last.last + 1 == step.first => {
            last.last = step.last;
        }
        _ => steps.push(step),
    }
}

pub(super) struct Decoder<'a> {
    automaton: &'a Automaton,
    /// Where the last bytes of a character lead, by the state before them and their number.
    endings: HashMap<(u32, u32), Vec<Step>>,
}

impl<'a> Decoder<'a> {
    pub fn new(automaton: &'a Automaton) -> Self {
        let endings = HashMap::new();
        Self { automaton, endings }
    }

    /// Where each character leads from `state`, in order.
    pub fn steps(&mut self, state: u32) -> Vec<Step> {
        let mut steps = Vec::new();
        for byte in (0..=0x7F).chain(0xC2..=0xF4) {
            let (bits, following) = match byte {
                ..0x80 => (byte, 0),
                0x80..0xE0 => (byte & 0x1F, 1),
                0xE0..0xF0 => (byte & 0x0F, 2),
                0xF0.. => (byte & 0x07, 3),
            };
            let (next, mut found) = (self.automaton.next(state, byte), Vec::new());
            self.follow(next, bits, following, &mut found);
            // An automaton of plain bytes also takes overlong forms, which no text holds.
            let least = [0, 0x80, 0x800, 0x1_0000][following as usize];
            for mut step in found {
                (step.first, step.last) = (step.first.max(least), step.last.min(char::MAX.into()));
                if step.first <= step.last {
                    push_step(&mut steps, step);
                }
            }
        }
        steps
    }

    /// Adds the characters whose high bits are `bits`, with `following` bytes still to read.
    fn follow(&mut self, state: u32, bits: u8, following: u32, steps: &mut Vec<Step>) {
        if state == Automaton::DEAD {
            return;
        }
        let base = u32::from(bits) << (6 * following);
        if following == 0 {
            let (first, last, target) = (base, base, state as usize);
            return push_step(
                steps,
                Step {
                    first,
                    last,
                    target,
                },
            );
        }
        if !self.endings.contains_key(&(state, following)) {
            let mut endings = Vec::new();
            for bits in 0..0x40 {
                let next = self.automaton.next(state, 0x80 | bits);
                self.follow(next, bits, following - 1, &mut endings);
            }
            self.endings.insert((state, following), endings);
        }
        for &(mut step) in &self.endings[&(state, following)] {
            (step.first, step.last) = (base + step.first, base + step.last);
            push_step(steps, step);
        }
    }
}

/// The characters of some steps as a lex file would write them: `a`, `[0-9]` or `[^\n]`.
pub(super) fn class_label(steps: &[Step]) -> String {
    // A range that meets the surrogates is stretched over them, so that it joins its neighbour.
    let range = |step: &Step| {
        let first = char::from_u32(step.first).unwrap_or('\u{E000}');
        let last = char::from_u32(step.last).filter(|&last| last != '\u{D7FF}');
        ClassUnicodeRange::new(first, last.unwrap_or('\u{E000}'))
    };
    let mut class = ClassUnicode::new(steps.iter().map(range));
    let is_negated = class.iter().any(|range| range.end() == char::MAX);
    if is_negated {
        class.negate();
    }
    match class.ranges() {
        [] => "any".to_owned(),
        [only] if !is_negated && only.start() == only.end() => visible(only.start()),
        ranges => {
            let ranges: String = ranges.iter().map(range_label).collect();
            format!("[{}{ranges}]", if is_negated { "^" } else { "" })
        }
    }
}

fn range_label(range: &ClassUnicodeRange) -> String {
    let member = |character| match character {
        '\\' | ']' | '^' | '-' => format!("\\{character}"),
        _ => visible(character),
    };
    let (first, last) = (member(range.start()), member(range.end()));
    match range.len() {
        1 => first,
        2 => first + &last,
        _ => format!("{first}-{last}"),
    }
}

fn visible(character: char) -> String {
    match character {
        ' ' => "␣".to_owned(),
        '\t' | '\n' | '\r' => character.escape_default().to_string(),
        _ if character.is_ascii_graphic() || character.is_alphanumeric() => character.to_string(),
        _ if character.is_ascii() => format!("\\x{:02X}", u32::from(character)),
        _ => character.escape_unicode().to_string(),
    }
}
