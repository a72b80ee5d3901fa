//! `phasekit grammar --parse`

use std::process::ExitCode;

use crate::output::Output;
use crate::{terminal, verdict};
use base::files::{Format, PhaseFile};
use base::source::Error;
use workbench::pictures::derivation;
use workbench::trace::Trace;

#[derive(clap::Args)]
#[group(skip)]
pub(super) struct Arguments {
    /// Trace this sentence through --table: its moves, derivation and tree. SVG, PNG and dot draw the tree
    #[arg(
        long,
        value_name = "TEXT",
        allow_hyphen_values = true,
        conflicts_with = "draw"
    )]
    pub parse: Option<String>,
}

/// Writes the picture of the tree. A rejected sentence has none, so its reason is shown.
pub(super) fn draw(trace: &Trace, output: &Output) -> Result<ExitCode, Error> {
    if let Some((tree, file)) = trace.tree.as_ref().zip(trace.tree_file()) {
        let dot = || file.to_text(Format::Dot).expect("a tree has a dot form");
        let hint = "a shorter sentence has a smaller tree";
        output.picture(|| derivation::svg(tree, None), dot, hint)?;
    }
    terminal::show(&(trace.outcome.join("\n") + "\n"));
    Ok(verdict(trace.accepted))
}
