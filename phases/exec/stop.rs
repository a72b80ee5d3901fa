//! The ways in which a run ends early, and the faults that have a number beside their code.

use std::io;

use base::source::Diagnostic;

/// The code of the fault that ends a run at its limit on steps.
pub const STEP_LIMIT: &str = "step-limit";
pub(crate) const TYPE_MISMATCH: &str = "type-mismatch";

/// Why an operation did not finish.
pub enum Stop {
    /// The program is at fault. The machine adds the place, and may add the number.
    Fault(Box<Diagnostic>, Option<u16>),
    /// The program has ended itself, with this status.
    Halt(i32),
    Output(io::Error),
}

/// A kind of fault: its code, and the number that the setting `error_numbers` shows.
pub(crate) struct Trap(pub &'static str, pub u16);

pub(crate) const DIVISION_BY_ZERO: Trap = Trap("division-by-zero", 200);
pub(crate) const POLE: Trap = Trap("division-by-zero", 208);
pub(crate) const OUT_OF_RANGE: Trap = Trap("out-of-range", 201);
pub(crate) const REAL_OVERFLOW: Trap = Trap("overflow", 205);
pub(crate) const INT_OVERFLOW: Trap = Trap("overflow", 215);
pub(crate) const NOT_A_NUMBER: Trap = Trap("not-a-number", 207);
pub(crate) const MEMORY_LIMIT: Trap = Trap("memory-limit", 203);
pub(crate) const NIL_POINTER: Trap = Trap("nil-pointer", 216);
pub(crate) const BAD_POINTER: Trap = Trap("bad-pointer", 216);

impl Trap {
    pub fn stop(self, message: impl Into<String>) -> Stop {
        Stop::Fault(Box::new(Diagnostic::new(self.0, message)), Some(self.1))
    }
}

impl Stop {
    pub fn fault(code: &str, message: impl Into<String>) -> Self {
        Diagnostic::new(code, message).into()
    }

    pub(crate) fn has_code(&self, code: &str) -> bool {
        matches!(self, Self::Fault(diagnostic, _) if diagnostic.code() == code)
    }
}

impl From<Diagnostic> for Stop {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Fault(Box::new(diagnostic), None)
    }
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}
