//! `phasekit grammar --parse`

use std::path::Path;
use std::process::ExitCode;

use crate::{output, png, terminal, verdict};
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
pub(super) fn draw(trace: &Trace, format: Format, path: Option<&Path>) -> Result<ExitCode, Error> {
    if let Some((tree, file)) = trace.tree.as_ref().zip(trace.tree_file()) {
        let svg = || derivation::svg(tree, None).file().to_string();
        match format {
            Format::Dot => output::deliver(path, |out| file.write(format, out))?,
            Format::Png => {
                let png = png::of_svg(&svg(), "a shorter sentence has a smaller tree")?;
                output::deliver(path, |out| out.write_all(&png))?;
            }
            _ => output::deliver(path, |out| out.write_all(svg().as_bytes()))?,
        }
    }
    terminal::show(&(trace.outcome.join("\n") + "\n"));
    Ok(verdict(trace.accepted))
}
