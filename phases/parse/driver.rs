//! The textbook LR driver: a stack of states, shifted and reduced as the table says.

use cfgrammar::TIdx;
use lrtable::{Action, StIdx};

use super::Terminal;
use base::source::limits;
use language::bison::ERROR_TOKEN;
use tables::Syntax;

#[derive(Clone)]
pub(super) struct Driver<'a> {
    syntax: &'a Syntax,
    states: Vec<StIdx<u32>>,
    /// The states that reductions have pushed for the token in hand.
    pending: Vec<StIdx<u32>>,
    /// The shifts and reductions that it has tried.
    pub steps: usize,
}

#[derive(PartialEq)]
pub(super) enum Refusal {
    Unexpected,
    /// A table whose conflicts were settled for an empty or cyclic production can reduce it for ever.
    EndlessReduction,
}

impl<'a> Driver<'a> {
    pub fn new(syntax: &'a Syntax) -> Self {
        Self {
            syntax,
            states: vec![syntax.table.start_state()],
            pending: Vec::new(),
            steps: 0,
        }
    }

    /// Reduces as far as needed, then shifts `terminal`, or accepts if it is the end.
    ///
    /// A refusal leaves the stack as it was, so that another token can be tried.
    pub fn feed(&mut self, terminal: Terminal) -> Result<(), Refusal> {
        let kept = self.reduce_for(terminal.ok_or(Refusal::Unexpected)?)?;
        self.states.truncate(kept);
        self.states.append(&mut self.pending);
        Ok(())
    }

    /// The tokens that could come next.
    pub fn expected(&mut self) -> Vec<TIdx<u32>> {
        let tokens = self.syntax.grammar.iter_tidxs();
        let recovery = self.syntax.grammar.token_idx(ERROR_TOKEN);
        tokens
            .filter(|&token| Some(token) != recovery && self.reduce_for(token).is_ok())
            .collect()
    }

    /// Leaves the new top of the stack in `pending`, and gives the number of states under it.
    fn reduce_for(&mut self, token: TIdx<u32>) -> Result<usize, Refusal> {
        let Syntax { grammar, table, .. } = self.syntax;
        let mut kept = self.states.len();
        self.pending.clear();
        let top =
            |pending: &[StIdx<u32>], kept: usize| *pending.last().unwrap_or(&self.states[kept - 1]);
        // Reductions that take nothing from the old stack make no progress.
        let mut idle = 0;
        while idle < limits::NESTING {
            self.steps += 1;
            match table.action(top(&self.pending, kept), token) {
                Action::Shift(state) => {
                    self.pending.push(state);
                    return Ok(kept);
                }
                Action::Reduce(production) => {
                    let length = grammar.prod(production).len();
                    let taken = length.saturating_sub(self.pending.len());
                    kept -= taken;
                    idle = if taken == 0 { idle + 1 } else { 0 };
                    self.pending
                        .truncate(self.pending.len().saturating_sub(length));
                    let next =
                        table.goto(top(&self.pending, kept), grammar.prod_to_rule(production));
                    self.pending.push(next.ok_or(Refusal::Unexpected)?);
                }
                Action::Accept => return Ok(kept),
                Action::Error => return Err(Refusal::Unexpected),
            }
        }
        Err(Refusal::EndlessReduction)
    }
}
