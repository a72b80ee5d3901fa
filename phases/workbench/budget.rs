//! Counts work that can grow far beyond its input, and ends it at a limit.

use base::source::Diagnostic;

pub struct Budget<Refusal = Diagnostic> {
    left: usize,
    refusal: Refusal,
}

impl<Refusal: Clone> Budget<Refusal> {
    pub fn new(left: usize, refusal: Refusal) -> Self {
        Self { left, refusal }
    }

    pub fn spend(&mut self, amount: usize) -> Result<(), Refusal> {
        let left = self.left.checked_sub(amount);
        self.left = left.ok_or_else(|| self.refusal.clone())?;
        Ok(())
    }
}
