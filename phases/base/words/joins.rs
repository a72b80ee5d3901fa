//! The bound on what both verifiers spend where ways meet.

use crate::source::{Diagnostic, limits};

/// Stacks that meet differ in a value or two. Were they to differ all the way down at every jump,
/// verifying would take quadratic time.
#[derive(Default)]
pub struct JoinSteps(usize);

impl JoinSteps {
    pub fn spend(&mut self, steps: usize) -> Result<(), Diagnostic> {
        self.0 += steps;
        if self.0 <= limits::JOIN_STEPS {
            return Ok(());
        }
        let message = format!(
            "the stacks that meet at labels differ in more than the limit of {} values",
            limits::JOIN_STEPS
        );
        Err(Diagnostic::new("limit", message))
    }
}
