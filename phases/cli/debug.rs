//! `phasekit run --debug` shows the tree, the scopes and the call stack on standard error.

use std::io::{self, BufWriter, Write};

use base::files::{Call, Format, PhaseFile, RpnFile, RunFile, TreeFile, listing, write_variables};
use base::source::names::counted;

/// What is known before the run. A phase that failed has nothing to show.
pub(super) fn show_program(tree: &TreeFile, rpn: &RpnFile) {
    show(|out| {
        if tree.errors().is_empty() {
            writeln!(out, "Syntax tree")?;
            tree.write(Format::Text, out)?;
        }
        if rpn.errors().is_empty() {
            listing::scopes(rpn, out)?;
        }
        writeln!(out)
    });
}

/// The frames as the run left them, the innermost first.
pub(super) fn show_calls(run: &RunFile) {
    let Some(innermost) = run.calls.first() else {
        return;
    };
    show(|out| {
        writeln!(out, "Call stack")?;
        let mut above = innermost.depth + 1;
        for call in &run.calls {
            if let hidden @ 1.. = above - call.depth - 1 {
                writeln!(out, "\n... {} more ...", counted(hidden, "call"))?;
            }
            above = call.depth;
            write_frame(call, out)?;
        }
        writeln!(out)
    });
}

fn write_frame(call: &Call, out: &mut dyn Write) -> io::Result<()> {
    write!(out, "\nFrame {}", call.depth)?;
    // Code without a table of scopes has no name, and a run that falls off its end has no line.
    if !call.routine.is_empty() {
        write!(out, ": {}", call.routine)?;
    }
    if call.line > 0 {
        write!(out, ", at line {}", call.line)?;
    }
    writeln!(out)?;
    if call.variables.is_empty() {
        return Ok(());
    }
    write_variables(out, &call.variables)
}

/// If standard error fails, there is nowhere left to say so.
fn show(content: impl FnOnce(&mut dyn Write) -> io::Result<()>) {
    let mut out = BufWriter::new(io::stderr().lock());
    let _ = content(&mut out).and_then(|()| out.flush());
}
