//! The moves of bison's parser that its table does not hold: it reduces by default, obeys the
//! actions, and recovers from an error by popping states until one shifts the token `error`.

use std::collections::VecDeque;

use cfgrammar::PIdx;
use lrtable::Action;
use rustc_hash::FxHashSet;

use super::driver::Refusal;
use super::{Step, Trace};
use base::source::limits;
use language::bison::{UNDEFINED_TOKEN, Verdict};

/// After an error, this many tokens are shifted before the next is reported.
const QUIET_TOKENS: u8 = 3;

/// What bison's parser keeps beside its stack.
#[derive(Default)]
pub(super) struct Steering {
    /// What is left of `QUIET_TOKENS`.
    quiet_tokens: u8,
    /// Only a token that has been read can be discarded.
    has_lookahead: bool,
    /// Whether the lookahead is known to fit.
    is_checked: bool,
    /// What comes before the table is asked again.
    agenda: VecDeque<Task>,
    /// The stacks at the errors since the input last moved. One that comes again will for ever.
    failures: FxHashSet<(u64, usize, u8, bool)>,
}

enum Task {
    Discard,
    /// `YYERROR`
    Raise,
    Pop,
    /// Pops until `error` can be shifted, and shifts it.
    Resume,
    Accept,
    Abort,
}

impl Trace<'_> {
    pub(super) fn steered_step(&mut self) -> Result<Step, Refusal> {
        let error_token = self.language.departures.error_token;
        match self.steering.agenda.pop_front() {
            None => self.table_step(),
            Some(Task::Discard) => {
                self.advance();
                Ok(Step::Discard)
            }
            Some(Task::Raise) => {
                self.steering.agenda.push_back(Task::Pop);
                self.recover(1)
            }
            Some(Task::Pop) => self.driver.pop(),
            Some(Task::Resume) if self.driver.shifters(error_token).next() == Some(true) => {
                self.steering.is_checked = false;
                self.driver.step(error_token)
            }
            Some(Task::Resume) => {
                self.steering.agenda.push_back(Task::Resume);
                self.driver.pop()
            }
            Some(Task::Accept) => Ok(Step::Accept),
            Some(Task::Abort) => Err(Refusal::Unexpected),
        }
    }

    /// Whether a syntax error would now go unreported.
    pub(super) fn is_recovering(&self) -> bool {
        self.steering.quiet_tokens > 0
    }

    /// Whether the next step comes of an action or of an error, and not of the next token.
    pub(super) fn is_steered(&self) -> bool {
        !self.steering.agenda.is_empty()
    }

    fn table_step(&mut self) -> Result<Step, Refusal> {
        match self.move_or_default() {
            Ok(step @ Step::Shift(_)) => {
                self.steering.quiet_tokens = self.steering.quiet_tokens.saturating_sub(1);
                self.advance();
                Ok(step)
            }
            Ok(step @ Step::Reduce(production)) => {
                self.run_action(production);
                Ok(step)
            }
            Err(Refusal::Unexpected) => self.syntax_error(),
            other => other,
        }
    }

    fn move_or_default(&mut self) -> Result<Step, Refusal> {
        let (departures, lookahead) = (&self.language.departures, self.lookahead());
        let default = departures.defaults[usize::from(self.state())].as_ref();
        if let Some(default) = default.filter(|default| default.is_only_move) {
            return self.driver.reduce(default.production);
        }
        self.steering.has_lookahead = true;
        if departures.checks_lookahead && !self.steering.is_checked {
            // Bison checks before a reduction, and never lets `YYUNDEF` pass.
            let syntax = &self.language.syntax;
            if let Some(token) = lookahead
                && lookahead == syntax.grammar.token_idx(UNDEFINED_TOKEN)
                && matches!(syntax.table.action(self.state(), token), Action::Reduce(_))
            {
                return Err(Refusal::Unexpected);
            }
            self.driver.clone().take(lookahead)?;
            self.steering.is_checked = true;
        }
        let has_move = |token| {
            self.language.syntax.table.action(self.state(), token) != Action::Error
                || default.is_some_and(|default| default.exceptions.contains(&token))
        };
        match default {
            Some(default) if !lookahead.is_some_and(has_move) => {
                self.driver.reduce(default.production)
            }
            _ => self.driver.step(lookahead),
        }
    }

    fn run_action(&mut self, production: PIdx<u32>) {
        let Some(effect) = self.language.departures.effects.get(&production) else {
            return;
        };
        if effect.ends_recovery {
            self.steering.quiet_tokens = 0;
        }
        if effect.clears_lookahead && self.steering.has_lookahead && !self.remaining().is_empty() {
            self.steering.agenda.push_back(Task::Discard);
        }
        self.steering.agenda.extend(match effect.verdict {
            Some(Verdict::Accept) => Some(Task::Accept),
            Some(Verdict::Reject(_)) => Some(Task::Abort),
            Some(Verdict::Raise(_)) => Some(Task::Raise),
            Some(Verdict::Unknown { .. }) | None => None,
        });
    }

    fn syntax_error(&mut self) -> Result<Step, Refusal> {
        // No token has been shifted since the last error, so this one is given up.
        let is_stuck = self.steering.quiet_tokens == QUIET_TOKENS;
        let is_fatal = self.language.departures.stops_at_report && !self.is_recovering();
        if is_fatal || is_stuck && self.remaining().is_empty() {
            return Err(Refusal::Unexpected);
        }
        (self.steering.agenda).extend(is_stuck.then_some(Task::Discard));
        self.recover(0)
    }

    /// Starts the recovery, if a state below the top `skipped` ones shifts `error`.
    fn recover(&mut self, skipped: usize) -> Result<Step, Refusal> {
        let (steering, error_token) = (&mut self.steering, self.language.departures.error_token);
        if !(self.driver.shifters(error_token).skip(skipped)).any(|shifts| shifts) {
            return Err(Refusal::Unexpected);
        }
        let stack = self.driver.fingerprint();
        let failure = (
            stack,
            skipped,
            steering.quiet_tokens,
            steering.has_lookahead,
        );
        if !steering.failures.insert(failure) || steering.failures.len() > limits::NESTING {
            return Err(Refusal::Endless);
        }
        steering.quiet_tokens = QUIET_TOKENS;
        steering.agenda.push_back(Task::Resume);
        Ok(Step::Error)
    }

    /// Leaves the lookahead behind. The end of the input comes as often as it is asked for.
    fn advance(&mut self) {
        (self.steering.has_lookahead, self.steering.is_checked) = (false, false);
        if !self.remaining().is_empty() {
            self.shifted += 1;
            self.steering.failures.clear();
        }
    }
}
