//! The operand stack at every address of a program, as the verifier pictures it.
//!
//! Stacks share their lower entries, so keeping all of them takes linear space.

use super::{Address, Type, TypeId};

/// One state of the stack: its top entry, or nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stack(u32);

#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub kind: Type,
    /// The type that the tables give it, where that says more than `kind`.
    pub declared: Option<TypeId>,
    /// It is a variable or a part of one, and so can be stored into.
    pub is_place: bool,
    /// The item that pushed it.
    pub origin: Address,
    /// Entries below this one.
    pub depth: u32,
    /// It is one of several values, by the way that the program came; `origin` is of one.
    pub is_joined: bool,
    pub below: Stack,
}

#[derive(Default)]
pub struct Stacks(Vec<Entry>);

impl Stacks {
    pub fn add(&mut self, entry: Entry) -> Stack {
        self.0.push(entry);
        Stack(self.0.len() as u32)
    }

    pub fn top(&self, stack: Stack) -> Option<Entry> {
        Some(self.0[stack.0.checked_sub(1)? as usize])
    }

    pub fn height(&self, stack: Stack) -> usize {
        self.top(stack).map_or(0, |top| top.depth as usize + 1)
    }

    /// The entries from the top down.
    pub fn entries(&self, stack: Stack) -> impl Iterator<Item = Entry> + Clone {
        std::iter::successors(self.top(stack), |entry| self.top(entry.below))
    }

    /// The entries that two stacks of one height do not share, from the top down.
    pub fn differences(&self, mut one: Stack, mut other: Stack) -> Vec<(Entry, Entry)> {
        let mut pairs = Vec::new();
        while one != other
            && let (Some(left), Some(right)) = (self.top(one), self.top(other))
        {
            pairs.push((left, right));
            (one, other) = (left.below, right.below);
        }
        pairs
    }
}
