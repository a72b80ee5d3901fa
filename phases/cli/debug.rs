//! `phasekit run --debug` shows the tree, the scopes and the call stack on standard error.

use std::io::{self, BufWriter, Write};

use base::files::document::Document;
use base::files::{Call, Format, PhaseFile, RpnFile, RunFile, TreeFile, listing, variables_table};
use base::source::names::counted;
use base::source::{Position, Source};
use language::Language;

/// What is known before the run. A phase that failed has nothing to show.
pub(super) fn show_program(
    tree: &TreeFile,
    rpn: &RpnFile,
    language: Option<&Language>,
    format: Format,
) {
    show(format, |document| {
        if tree.errors().is_empty() && tree.root().is_some() {
            document.heading(2, "Syntax tree")?;
            document.preformatted(&tree.to_text(Format::Text)?)?;
        }
        if rpn.errors().is_empty() {
            listing::scopes(&with_own_types(rpn, language), document)?;
        }
        Ok(())
    });
}

/// A copy of the file whose types have the names that the program knows them by.
fn with_own_types(rpn: &RpnFile, language: Option<&Language>) -> RpnFile {
    let mut rpn = rpn.clone();
    let of_types = rpn.types.iter_mut().flat_map(|row| {
        let parts = row.fields.iter_mut().chain(&mut row.parameters);
        parts.map(|part| &mut part.type_name).chain(&mut row.of)
    });
    for name in of_types.chain(rpn.identifiers.iter_mut().map(|row| &mut row.type_name)) {
        *name = own_name(name, language).into();
    }
    rpn
}

fn own_name<'a>(type_name: &'a str, language: Option<&'a Language>) -> &'a str {
    language.map_or(type_name, |it| it.type_spelling(type_name))
}

/// The frames as the run left them, the innermost first.
pub(super) fn show_calls(run: &RunFile, language: Option<&Language>, format: Format) {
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
            write_frame(call, &run.header.source, language, document)?;
        }
        Ok(())
    });
}

fn write_frame(
    call: &Call,
    source: &Source,
    language: Option<&Language>,
    document: &mut Document,
) -> io::Result<()> {
    let mut title = format!("Frame {}", call.depth);
    // Code without a table of scopes has no name, and a run that falls off its end has no line.
    if !call.routine.is_empty() {
        title += &format!(": {}", call.routine);
    }
    if call.line > 0 {
        let place = Position::new(call.line, 0).within(call.origin);
        title += &format!(", at {}", source.describe_line(place));
    }
    document.heading(3, &title)?;
    if call.variables.is_empty() {
        return Ok(());
    }
    let mut variables = call.variables.clone();
    for row in &mut variables {
        row.type_name = own_name(&row.type_name, language).into();
    }
    document.table(&variables_table(&variables))
}

/// If standard error fails, there is nowhere left to say so.
fn show(format: Format, content: impl FnOnce(&mut Document) -> io::Result<()>) {
    let mut out = BufWriter::new(io::stderr().lock());
    let _ = Document::write(format, &mut out, content).and_then(|()| writeln!(out));
}
