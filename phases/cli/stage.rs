//! What `lex-phase`, `parse-phase` and `rpn-phase` share: their arguments, and their ending.

use std::path::PathBuf;
use std::process::ExitCode;

use super::input::{Input, LanguageChoice};
use super::output::{Output, format_among};
use base::files::{Format, Header, PhaseFile};
use base::source::{Error, Phase, expect_verdict};
use language::Language;

#[derive(clap::Args)]
pub(super) struct Stage<const PHASE: usize> {
    #[command(flatten)]
    pub input: Input,

    #[arg(short, long, value_name = "FILE")]
    #[arg(help = format!("Write the {} file here, not to standard output", Self::PHASE.noun()))]
    output: Option<PathBuf>,

    /// How to write it; by default as the extension after -o says, else as RON
    #[arg(long, value_parser = format_among(Format::offered_by(Self::PHASE)))]
    format: Option<Format>,

    #[command(flatten)]
    pub language: LanguageChoice,
}

impl<const PHASE: usize> Stage<PHASE> {
    const PHASE: Phase = Phase::ALL[PHASE];

    pub fn output(&self) -> Result<Output, Error> {
        Output::new(Self::PHASE, self.output.clone(), self.format)
    }

    /// Writes the `file` that was made from one with the header `earlier`, and shows its errors.
    pub fn finish(
        &self,
        output: &Output,
        file: &dyn PhaseFile,
        earlier: &Header,
        language: Language,
    ) -> Result<ExitCode, Error> {
        expect_verdict(file.errors(), &file.header().source)?;
        output.spare([self.input.origins(file.header()), language.paths].concat())?;
        output.finish(file, earlier, &self.input)
    }
}

/// Keeps a file until the process ends, which frees its millions of pieces at once.
pub(super) fn kept<T>(file: T) -> &'static T {
    Box::leak(Box::new(file))
}
