//! Tells a program that crashed from one that chose to fail.
//!
//! Python, Node and Java exit with 1 after an uncaught exception, as a rejection does. The trace
//! that they print is the only sign.

use std::sync::LazyLock;

use regex_automata::meta::Regex;

use super::outcome::{Ending, Ran};

const TRACES: [&str; 12] = [
    r#"(?m)^Traceback \(most recent call last\)|^ +File "[^"]*(?:\.py|run|phase)", line [0-9]"#,
    r"(?m)^Node\.js v[0-9]|^ +at .*(?:\.[cm]?js|node:[a-z_/]+):[0-9]+",
    r#"(?m)^Exception in thread "|^\tat .*\.(?:java|kt|scala):[0-9]+\)"#,
    r"(?m)^thread '.*panicked at",
    r"(?m)^goroutine [0-9]+ \[",
    r"(?m)^terminate called ",
    r"(?m)^Unhandled [Ee]xception[.:][ \n]+[A-Za-z.]+Exception",
    r"\.rb:[0-9]+:in ",
    r"(?m)^CallStack \(from |^Fatal error: exception ",
    r"(?m)^(?:An unhandled exception occurred|Runtime error [0-9]+) at \$[0-9A-F]{8}",
    r"ERROR: [A-Za-z]+Sanitizer",
    r"(?m)^[^ ]*\.sh: line [0-9]+: ",
];

/// Node's heap is sized by the memory limit, so Node meets that limit first, and aborts.
pub(super) fn has_filled_heap(ending: Ending, errors: &[u8]) -> bool {
    const ABORTED: [Ending; 2] = [Ending::Signalled(6), Ending::Exited(134)];
    ABORTED.contains(&ending)
        && String::from_utf8_lossy(errors).contains("JavaScript heap out of memory")
}

impl Ran {
    /// Whether it exited with a failure of its own accord.
    pub fn is_rejection(&self) -> bool {
        static TRACE: LazyLock<Regex> =
            LazyLock::new(|| Regex::new_many(&TRACES).expect("valid patterns"));
        let texts = [
            self.first_errors.as_bytes(),
            self.stderr.as_bytes(),
            &self.stdout,
        ];
        match self.ending {
            // A shell says so that its command did not start, or was killed by a signal.
            Ending::Exited(0 | 126..=127 | 129..=159) => false,
            // Windows reports a fault as a large negative code.
            Ending::Exited(-255..) => !texts.into_iter().any(|text| TRACE.is_match(text)),
            _ => false,
        }
    }
}
