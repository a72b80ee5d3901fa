//! `phasekit run --debug` shows the tree, the scopes and the call stack on standard error.

use std::io::{self, BufWriter, Write};

use base::files::document::Document;
use base::files::{Call, Format, PhaseFile, RpnFile, RunFile, TreeFile, listing, variables_table};
use base::source::names::counted;

/// What is known before the run. A phase that failed has nothing to show.
pub(super) fn show_program(tree: &TreeFile, rpn: &RpnFile, format: Format) {
    show(format, |document| {
        if tree.errors().is_empty() && tree.root().is_some() {
            document.heading(2, "Syntax tree")?;
            document.preformatted(&tree.to_text(Format::Text)?)?;
        }
        if rpn.errors().is_empty() {
            listing::scopes(rpn, document)?;
        }
        Ok(())
    });
}

/// The frames as the run left them, the innermost first.
pub(super) fn show_calls(run: &RunFile, format: Format) {
    let Some(innermost) = run.calls.first() else {
        return;
    };
    show(format, |document| {
        document.heading(2, "Call stack")?;
        let mut above = innermost.depth + 1;
        for call in &run.calls {
            if let hidden @ 1.. = above - call.depth - 1 {
                document.heading(3, &format!("... {} more ...", counted(hidden, "call")))?;
            }
            above = call.depth;
            write_frame(call, document)?;
        }
        Ok(())
    });
}

fn write_frame(call: &Call, document: &mut Document) -> io::Result<()> {
    let mut title = format!("Frame {}", call.depth);
    // Code without a table of scopes has no name, and a run that falls off its end has no line.
    if !call.routine.is_empty() {
        title += &format!(": {}", call.routine);
    }
    if call.line > 0 {
        title += &format!(", at line {}", call.line);
    }
    document.heading(3, &title)?;
    if call.variables.is_empty() {
        return Ok(());
    }
    document.table(&variables_table(&call.variables))
}

/// If standard error fails, there is nowhere left to say so.
fn show(format: Format, content: impl FnOnce(&mut Document) -> io::Result<()>) {
    let mut out = BufWriter::new(io::stderr().lock());
    let _ = Document::write(format, &mut out, content).and_then(|()| writeln!(out));
}
