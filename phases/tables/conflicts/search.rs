//! Searches for the shortest sentence in which each item of a conflict is right.
//!
//! One tree for each item grows outward from the conflict. To the left the trees share the
//! parser's stack, which is found by walking the automaton backward. To the right each tree owes
//! some symbols, which are expanded until they agree. The order is A*: a draft is ranked by the
//! fewest tokens that a sentence made from it can have.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};
use std::rc::Rc;

use super::contexts::step_back;
use super::{Explainer, Reading, tree};
use crate::grammar::{END, ProductionId, StateId, Symbol, TokenId};
use crate::lr::{Conflict, Item};
use base::source::limits;

/// Symbols that can vanish add no tokens, so drafts could gain them for ever at one rank.
/// This many count as a token.
const NULLABLES_PER_TOKEN: usize = 8;

pub(super) struct Search<'a, const TREES: usize> {
    explainer: &'a Explainer<'a>,
    /// Whether a rule that all trees owe is also expanded, so that they may divide it differently.
    is_thorough: bool,
    /// Only sentences of fewer tokens are sought.
    bound: usize,
    steps_left: usize,
    trail: Vec<Visit<TREES>>,
    /// The fewest tokens with which each draft has been reached.
    seen: HashMap<Rc<Draft<TREES>>, usize>,
    /// By rank, then the nearest to its end, then the oldest; the last is an index into `trail`.
    queue: BinaryHeap<Reverse<(usize, usize, usize)>>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Draft<const TREES: usize> {
    /// The state at the left edge of what has been built.
    state: StateId,
    /// The root of each tree, with its dot at that edge.
    roots: [Item; TREES],
    /// What each tree has yet to derive, at the right edge.
    owed: [Vec<Symbol>; TREES],
    /// The conflict's token, until it has been derived.
    awaited: Option<TokenId>,
}

struct Visit<const TREES: usize> {
    draft: Rc<Draft<TREES>>,
    /// The tokens between the edges.
    length: usize,
    /// The earlier visit, and what was done to its draft.
    origin: Option<(usize, Move)>,
}

#[derive(Clone, Copy)]
pub(super) enum Move {
    /// The left edge passes over a symbol of the stack.
    Back,
    /// The right edge passes over a symbol that all trees owe.
    Forward,
    /// A tree becomes the child after the dot of an item.
    Enclose(usize, Item),
    /// The first symbol that a tree owes is replaced by a production.
    Expand(usize, ProductionId),
}

impl<'a, const TREES: usize> Search<'a, TREES> {
    /// The best of `starts`, with a reading for each of its items.
    ///
    /// A quick search finds most sentences; a thorough one then looks for a shorter.
    pub fn shortest(
        explainer: &'a Explainer<'a>,
        conflict: &Conflict,
        starts: &[[Item; TREES]],
        steps: usize,
    ) -> Option<([Item; TREES], Vec<Reading>)> {
        let (mut best, mut bound) = (None, limits::EXAMPLE_TOKENS + 1);
        for is_thorough in [false, true] {
            let mut search = Self {
                explainer,
                is_thorough,
                bound,
                steps_left: steps,
                trail: Vec::new(),
                seen: HashMap::new(),
                queue: BinaryHeap::new(),
            };
            if let Some((items, moves)) = search.run(conflict, starts)
                && let Some(readings) = tree::readings(explainer.grammar, &items, &moves)
            {
                bound = readings[0].prefix.len() + readings[0].rest.len();
                best = Some((items, readings));
            }
        }
        best
    }

    fn run(
        &mut self,
        conflict: &Conflict,
        starts: &[[Item; TREES]],
    ) -> Option<([Item; TREES], Vec<Move>)> {
        for &roots in starts {
            let draft = Draft {
                state: conflict.state,
                roots,
                owed: roots.map(|item| item.rest(self.explainer.grammar).to_vec()),
                awaited: Some(conflict.token),
            };
            self.offer(draft, 0, None);
        }
        while let Some(Reverse((.., index))) = self.queue.pop() {
            let draft = Rc::clone(&self.trail[index].draft);
            let have_met = draft.roots.iter().all(|&root| root == draft.roots[0])
                && draft.owed.iter().all(|owed| *owed == draft.owed[0]);
            if have_met && draft.awaited.is_none() {
                return Some(self.moves_to(index));
            }
            if self.steps_left == 0 {
                continue;
            }
            match draft.owed.iter().position(Vec::is_empty) {
                Some(tree) => self.grow_outward(index, &draft, tree),
                None => self.grow_rightward(index, &draft),
            }
        }
        None
    }

    /// `needy` owes nothing, so it must be enclosed, once the left edge is at its start.
    fn grow_outward(&mut self, index: usize, draft: &Draft<TREES>, needy: usize) {
        let (explainer, length) = (self.explainer, self.trail[index].length);
        let mut trees = std::iter::once(needy).chain(0..TREES);
        if let Some(tree) = trees.find(|&tree| draft.roots[tree].dot == 0) {
            for &parent in explainer.parents(draft.state, draft.roots[tree]) {
                let mut next = draft.clone();
                next.roots[tree] = parent;
                next.owed[tree].extend(&parent.rest(explainer.grammar)[1..]);
                self.offer(next, length, Some((index, Move::Enclose(tree, parent))));
            }
            return;
        }
        let roots = draft.roots.map(step_back);
        let length = length
            + explainer
                .grammar
                .length(&roots[0].rest(explainer.grammar)[..1]);
        for &state in &explainer.contexts.predecessors[draft.state] {
            let next = Draft {
                state,
                roots,
                ..draft.clone()
            };
            self.offer(next, length, Some((index, Move::Back)));
        }
    }

    fn grow_rightward(&mut self, index: usize, draft: &Draft<TREES>) {
        let (grammar, length) = (self.explainer.grammar, self.trail[index].length);
        let head = draft.owed[0][0];
        let is_awaited = |token| head == Symbol::Token(token);
        if draft.owed.iter().all(|owed| owed[0] == head) && draft.awaited.is_none_or(is_awaited) {
            let next = Draft {
                owed: draft.owed.each_ref().map(|owed| owed[1..].to_vec()),
                awaited: None,
                ..*draft
            };
            let length = length + grammar.length(&[head]);
            self.offer(next, length, Some((index, Move::Forward)));
            if !self.is_thorough {
                return;
            }
        }
        let expandable = (0..TREES).find_map(|tree| match draft.owed[tree][0] {
            Symbol::Rule(rule) => Some((tree, rule)),
            Symbol::Token(_) => None,
        });
        let Some((tree, rule)) = expandable else {
            return;
        };
        for production in grammar.useful(rule) {
            let symbols = &grammar.productions[production].symbols;
            let mut next = draft.clone();
            next.owed[tree].splice(..1, symbols.iter().copied());
            self.offer(next, length, Some((index, Move::Expand(tree, production))));
        }
    }

    /// Queues a draft, unless it is hopeless or known.
    fn offer(&mut self, draft: Draft<TREES>, length: usize, origin: Option<(usize, Move)>) {
        self.steps_left = self.steps_left.saturating_sub(1);
        let Some(missing) = self.fewest_missing(&draft) else {
            return;
        };
        let total = length.saturating_add(missing);
        if total >= self.bound || self.seen.get(&draft).is_some_and(|&old| old <= length) {
            return;
        }
        let owed = draft.owed.iter().flatten();
        let nullables = owed.filter(|&&symbol| self.explainer.grammar.is_nullable(&[symbol]));
        let rank = total + nullables.count() / NULLABLES_PER_TOKEN;
        let draft = Rc::new(draft);
        self.seen.insert(Rc::clone(&draft), length);
        self.queue.push(Reverse((rank, missing, self.trail.len())));
        self.trail.push(Visit {
            draft,
            length,
            origin,
        });
    }

    /// A lower bound on the tokens outside the edges. None if the trees cannot agree on the next.
    fn fewest_missing(&self, draft: &Draft<TREES>) -> Option<usize> {
        let Explainer { grammar, sets, .. } = self.explainer;
        let next = draft.awaited.or_else(|| {
            draft.owed.iter().find_map(|owed| match owed.first()? {
                Symbol::Token(token) => Some(*token),
                Symbol::Rule(_) => None,
            })
        });
        let mut most = usize::from(draft.awaited.is_some_and(|token| token != END));
        for (&root, owed) in draft.roots.iter().zip(&draft.owed) {
            let fits = next.is_none_or(|token| {
                sets.can_begin(grammar, owed, token) || grammar.is_nullable(owed)
            });
            if !fits || owed.len() > limits::EXAMPLE_TOKENS {
                return None;
            }
            let context = self.explainer.context_length(draft.state, root)?;
            most = most.max(context.saturating_add(grammar.length(owed)));
        }
        Some(most)
    }

    /// The items that a visit started from, and the moves that make whole trees of them.
    fn moves_to(&self, index: usize) -> ([Item; TREES], Vec<Move>) {
        let last = &self.trail[index].draft;
        let (mut visit, mut moves) = (&self.trail[index], Vec::new());
        while let Some((earlier, made)) = visit.origin {
            moves.push(made);
            visit = &self.trail[earlier];
        }
        moves.reverse();
        for parent in self.explainer.enclosing(last.state, last.roots[0]) {
            moves.extend((0..TREES).map(|tree| Move::Enclose(tree, parent)));
        }
        (visit.draft.roots, moves)
    }
}
