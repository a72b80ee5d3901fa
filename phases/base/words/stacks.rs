//! The operand stack at every address of a program, as both verifiers picture it.
//!
//! Stacks share their lower entries, so keeping all of them takes linear space, and two that meet
//! at a label are compared only down to what they share.

use std::iter::successors;

use super::index::index_type;
use crate::source::{Diagnostic, limits};

index_type!(
    /// One state of the stack. The default is the empty one.
    Stack
);

pub struct Stacks<Entry> {
    /// The top of each stack but the empty one, in the order of pushing.
    nodes: Vec<Node<Entry>>,
    /// How many of them `pop` must leave.
    held: usize,
    join_steps: usize,
}

struct Node<Entry> {
    entry: Entry,
    below: Stack,
    height: u32,
}

impl<Entry> Default for Stacks<Entry> {
    fn default() -> Self {
        Self {
            nodes: Vec::new(),
            held: 0,
            join_steps: 0,
        }
    }
}

impl<Entry: Copy> Stacks<Entry> {
    pub fn push(&mut self, below: Stack, entry: Entry) -> Stack {
        let height = self.height(below) as u32 + 1;
        self.nodes.push(Node {
            entry,
            below,
            height,
        });
        self.nodes.len().into()
    }

    /// What is left without the top. `stack` is given up, unless it has been held.
    pub fn pop(&mut self, stack: Stack) -> Stack {
        let below = self.popped(stack, 1);
        if stack.index() == self.nodes.len() && stack.index() > self.held {
            self.nodes.pop();
        }
        below
    }

    /// Makes every stack so far outlast [`pop`](Self::pop).
    pub fn hold(&mut self) {
        self.held = self.nodes.len();
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.nodes.as_slice())
    }

    fn node(&self, stack: Stack) -> Option<&Node<Entry>> {
        self.nodes.get(stack.index().checked_sub(1)?)
    }

    pub fn top(&self, stack: Stack) -> Option<Entry> {
        self.node(stack).map(|node| node.entry)
    }

    pub fn top_mut(&mut self, stack: Stack) -> Option<&mut Entry> {
        Some(&mut self.nodes[stack.index().checked_sub(1)?].entry)
    }

    pub fn height(&self, stack: Stack) -> usize {
        self.node(stack).map_or(0, |node| node.height as usize)
    }

    /// The stack itself, and what is left of it after each pop.
    fn tails(&self, stack: Stack) -> impl Iterator<Item = Stack> + Clone {
        successors(Some(stack), |&stack| Some(self.node(stack)?.below))
    }

    /// What is left after so many pops.
    pub fn popped(&self, stack: Stack, count: usize) -> Stack {
        self.tails(stack).nth(count).unwrap_or_default()
    }

    /// The entries from the top down.
    pub fn entries(&self, stack: Stack) -> impl Iterator<Item = Entry> + Clone {
        self.tails(stack).filter_map(|stack| self.top(stack))
    }

    fn unshared(&self, one: Stack, other: Stack) -> impl Iterator<Item = (Stack, Stack)> {
        let pairs = self.tails(one).zip(self.tails(other));
        pairs.take_while(|(one, other)| one != other)
    }

    /// The entries that two stacks of one height do not share, from the top down.
    pub fn differences(&self, one: Stack, other: Stack) -> Vec<(Entry, Entry)> {
        let tops = |(one, other)| self.top(one).zip(self.top(other));
        self.unshared(one, other).filter_map(tops).collect()
    }

    /// Where two ways meet with stacks of one height: the tails whose tops must be joined.
    pub fn meet(&mut self, one: Stack, other: Stack) -> Result<Vec<(Stack, Stack)>, Diagnostic> {
        let pairs = Vec::from_iter(self.unshared(one, other));
        self.spend(pairs.len()).map(|()| pairs)
    }

    /// Stacks that meet differ in a value or two. Were they to differ all the way down at every
    /// jump, verifying would take quadratic time.
    pub fn spend(&mut self, steps: usize) -> Result<(), Diagnostic> {
        let most = limits::JOIN_STEPS;
        self.join_steps += steps;
        if self.join_steps <= most {
            return Ok(());
        }
        let message = format!(
            "the stacks that meet at labels differ in more than the limit of {most} values"
        );
        Err(Diagnostic::new("limit", message))
    }

    /// The sum of `width` over the entries of each stack, by its [index](Stack::index).
    pub fn sums(&self, mut width: impl FnMut(Entry) -> u32) -> Vec<u32> {
        let mut sums = vec![0];
        for node in &self.nodes {
            sums.push(sums[node.below.index()] + width(node.entry));
        }
        sums
    }
}
