//! How much memory a phase or a run may take: its limit, and what the system is willing to give.
//!
//! A failed allocation aborts the process, and most cannot be made fallible. So the system is asked
//! ahead of need, and under a cap such as `ulimit -v` the work ends with a message.

use std::cell::Cell;
use std::hint::black_box;

use super::Diagnostic;

/// A run that stays below this never asks.
const ASSUMED: usize = 8 << 20;
/// Kept free for what no account holds, such as a larger stack and the message itself.
const MARGIN: usize = 32 << 20;
/// Blocks up to this size are worth keeping for the next value.
const RECYCLED: usize = 2 << 20;

pub struct Allowance {
    pub limit: usize,
    /// The use up to which the system has been found willing.
    assured: Cell<usize>,
}

/// With no limit but the system's, for the phases before the run.
impl Default for Allowance {
    fn default() -> Self {
        Self {
            limit: usize::MAX,
            assured: Cell::new(ASSUMED),
        }
    }
}

impl Allowance {
    pub fn new(limit: usize) -> Self {
        // Until glibc has freed a larger block, it gives those over 128 KiB back to the system.
        // A loop over a long number or string would then fault on every page of each new value.
        is_available(RECYCLED);
        Self {
            limit,
            ..Self::default()
        }
    }

    /// The message for a program that needs more than the limit.
    #[cold]
    pub fn exceeded(&self) -> String {
        format!(
            "the program is over its limit of {} of memory",
            amount(self.limit)
        )
    }

    /// Whether the system would give `more` bytes to a run that holds `used`. The error is a message.
    #[inline]
    pub fn expect_granted(&self, used: usize, more: usize) -> Result<(), String> {
        if used.saturating_add(more) <= self.assured.get() {
            return Ok(());
        }
        self.ask(used, more)
    }

    /// The same for a phase before the run, which may count its bytes roughly.
    #[inline]
    pub fn expect_room(&self, used: usize, more: usize) -> Result<(), Diagnostic> {
        let granted = self.expect_granted(used, more);
        granted.map_err(|message| Diagnostic::new("limit", message))
    }

    #[cold]
    fn ask(&self, used: usize, more: usize) -> Result<(), String> {
        // Asking for a little more keeps the next question far off. The account may be short of
        // the truth, so only half of that counts.
        let ahead = used.saturating_add(more) / 16 + (1 << 20);
        if !is_available(more.saturating_add(2 * ahead + MARGIN)) {
            return Err(refused(used.saturating_add(more)));
        }
        self.assured.set(used + more + ahead);
        Ok(())
    }
}

/// Reserves the bytes and gives them back untouched, which costs no page.
fn is_available(bytes: usize) -> bool {
    let mut trial = Vec::<u8>::new();
    let outcome = trial.try_reserve_exact(bytes);
    black_box(trial);
    outcome.is_ok()
}

/// The message for a run that cannot get `wanted` bytes in all.
pub fn refused(wanted: usize) -> String {
    format!(
        "the program is over the system's limit on memory, which refuses it {} MiB",
        wanted.div_ceil(1 << 20)
    )
}

fn amount(bytes: usize) -> String {
    match bytes.is_multiple_of(1 << 20) {
        true => format!("{} MiB", bytes >> 20),
        false => format!("{bytes} bytes"),
    }
}
