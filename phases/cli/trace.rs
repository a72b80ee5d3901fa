//! The table of `exec-phase --trace`.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use base::files::RpnFile;
use base::source::names::shortened;
use exec::Step;

/// Rows appear as the program runs, so the widths are fixed beforehand.
pub(super) struct TraceTable {
    word_width: usize,
    has_heading: bool,
}

impl TraceTable {
    const WIDEST_WORD: usize = 24;
    const STACK_WIDTH: usize = 32;

    pub fn new(code: &RpnFile) -> Self {
        let widths = code.code.iter().map(|item| item.word.width());
        Self {
            word_width: widths
                .max()
                .unwrap_or(0)
                .clamp("word".len(), Self::WIDEST_WORD),
            has_heading: false,
        }
    }

    pub fn show(&mut self, step: &Step) -> io::Result<()> {
        if !std::mem::replace(&mut self.has_heading, true) {
            let rule = |width| "-".repeat(width);
            self.row("address", "word", "stack", "changed")?;
            self.row(
                &rule(7),
                &rule(self.word_width),
                &rule(Self::STACK_WIDTH),
                &rule(7),
            )?;
        }
        let changed = step
            .changed
            .as_ref()
            .map(|(name, value)| format!("{name} = {value}"));
        let (address, stack) = (step.address.to_string(), step.stack.join(" "));
        self.row(&address, &step.word, &stack, &changed.unwrap_or_default())
    }

    fn row(&self, address: &str, word: &str, stack: &str, changed: &str) -> io::Result<()> {
        let mut line = format!("{address:>7}");
        for (cell, width) in [
            (word, self.word_width),
            (stack, Self::STACK_WIDTH),
            (changed, 0),
        ] {
            let cell = shortened(cell, usize::MAX);
            line.extend(["  ", &cell, &" ".repeat(width.saturating_sub(cell.width()))]);
        }
        io::stderr().write_all(format!("{}\n", line.trim_end()).as_bytes())
    }
}
