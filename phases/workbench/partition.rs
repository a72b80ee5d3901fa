//! Moore's algorithm, which finds the states of a DFA that no text tells apart.

use std::collections::HashMap;
use std::hash::Hash;
use std::iter;

/// For each state, the first state of its block.
pub type Partition = Vec<usize>;

/// The states by their `outcomes`, and then each finer partition: a block is split until all its
/// states have the same `moves` between blocks. The last one has the states of the minimal DFA.
pub fn rounds<Moves: Eq + Hash>(
    outcomes: impl Iterator<Item: Eq + Hash>,
    moves: impl Fn(usize, &[usize]) -> Moves,
) -> impl Iterator<Item = Partition> {
    iter::successors(Some(first_equals(outcomes)), move |blocks| {
        let signature = |state: usize| (blocks[state], moves(state, blocks));
        let finer = first_equals((0..blocks.len()).map(signature));
        (finer != *blocks).then_some(finer)
    })
}

/// For each key, the index of the first one that equals it.
fn first_equals(keys: impl Iterator<Item: Eq + Hash>) -> Partition {
    let mut firsts = HashMap::new();
    let first = |(index, key)| *firsts.entry(key).or_insert(index);
    keys.enumerate().map(first).collect()
}
