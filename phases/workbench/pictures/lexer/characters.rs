//! Reads a lexer's automata, which step over bytes of UTF-8, as one automaton over characters.

use std::collections::HashMap;

use indexmap::IndexSet;

use tables::Automaton;

const DEAD: usize = 0;
pub(super) const START: usize = 1;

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
    automata: Vec<&'a Automaton>,
    /// For each rule, whether its matches count.
    applies: Vec<bool>,
    /// The automata run side by side, so a state here is a state of each.
    states: IndexSet<Vec<u32>>,
    /// Where the last bytes of a character lead, by the state before them and their number.
    endings: HashMap<(usize, u32), Vec<Step>>,
}

impl<'a> Decoder<'a> {
    pub fn new(automata: Vec<&'a Automaton>, applies: Vec<bool>) -> Self {
        let first = [Automaton::DEAD, Automaton::START].map(|state| vec![state; automata.len()]);
        Self {
            automata,
            applies,
            states: IndexSet::from(first),
            endings: HashMap::new(),
        }
    }

    /// The rules that match on reaching `state`, earliest first.
    pub fn matches(&self, state: usize) -> impl Iterator<Item = usize> + use<> {
        let parts = self.automata.iter().zip(&self.states[state]);
        let rules = parts.flat_map(|(automaton, &own)| automaton.matches(own));
        let mut rules = Vec::from_iter(rules.map(|&rule| rule as usize));
        rules.retain(|&rule| self.applies[rule]);
        rules.sort_unstable();
        rules.into_iter()
    }

    /// The state after each byte of `text`.
    pub fn path(&mut self, text: &str) -> Vec<usize> {
        let advance = |state: &mut usize, byte| {
            *state = self.next(*state, byte);
            Some(*state)
        };
        text.bytes().scan(START, advance).collect()
    }

    fn next(&mut self, state: usize, byte: u8) -> usize {
        let parts = self.automata.iter().zip(&self.states[state]);
        let next = Vec::from_iter(parts.map(|(automaton, &own)| automaton.next(own, byte)));
        self.states.insert_full(next).0
    }

    /// Where each character leads from `state`, in order.
    pub fn steps(&mut self, state: usize) -> Vec<Step> {
        let mut steps = Vec::new();
        for byte in (0..=0x7F).chain(0xC2..=0xF4) {
            let (bits, following) = match byte {
                ..0x80 => (byte, 0),
                0x80..0xE0 => (byte & 0x1F, 1),
                0xE0..0xF0 => (byte & 0x0F, 2),
                0xF0.. => (byte & 0x07, 3),
            };
            let (next, mut found) = (self.next(state, byte), Vec::new());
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
    fn follow(&mut self, state: usize, bits: u8, following: u32, steps: &mut Vec<Step>) {
        if state == DEAD {
            return;
        }
        let base = u32::from(bits) << (6 * following);
        if following == 0 {
            let (first, last, target) = (base, base, state);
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
                let next = self.next(state, 0x80 | bits);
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
