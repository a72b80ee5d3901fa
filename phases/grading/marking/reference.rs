//! A case goes in; what every answer to it is held against comes out.

use super::abridge::Notation;
use super::code::Listing;
use super::tables::Tables;
use super::tree::Outline;
use crate::case::{Case, Companion, Outcome};
use crate::data_files::DataFiles;
use crate::fixtures::ended_normally;
use base::files::{Format, PhaseFile, RpnFile, RunFile, Token};
use base::source::{Diagnostic, Error, Phase, Source, expect_verdict, limits};
use language::Language;
use parse::parse;
use pipeline::Compiled;
use pipeline::lex;

/// What our phases make of one case, with all the work that no answer bears on.
pub struct Reference {
    pub(super) outcome: Outcome,
    pub(super) notation: Notation,
    pub(super) outline: Outline,
    pub(super) listing: Listing,
    pub(super) tables: Tables,
    /// False if their final values are a matter of chance.
    pub(super) marks_variables: bool,
    input: Vec<u8>,
}

impl Reference {
    /// It is an error if the program does not end.
    pub fn new(case: &Case) -> Result<Self, Error> {
        Self::up_to(case, case.source()?, Phase::Exec)
    }

    /// A reference that serves no later phase than `last`, and so asks less: the program need not
    /// end unless that is `exec`, and before `rpn` its language needs no templates.
    pub fn up_to(case: &Case, source: Source, last: Phase) -> Result<Self, Error> {
        let input = case.read(Companion::Input)?.unwrap_or_default();
        let outcome = match last {
            Phase::Exec => ended_normally(case.run_source(source, limits::FIXTURE_STEPS)?)?,
            Phase::Rpn => case.run_source(source, 0)?,
            Phase::Lex | Phase::Parse => {
                let tokens = lex(&source, &case.language);
                let tree = parse(&tokens, &case.language);
                let needed = if last == Phase::Lex {
                    &tokens.header
                } else {
                    &tree.header
                };
                expect_verdict(&needed.errors, &needed.source)?;
                let run = RunFile {
                    header: tree.header.clone(),
                    ..RunFile::default()
                };
                let rpn = RpnFile::default();
                Outcome {
                    compiled: Compiled { tokens, tree, rpn },
                    run,
                    data_files: DataFiles::default(),
                    missing: None,
                    output_file: None,
                }
            }
        };
        Ok(Self::of(outcome, input, &case.language))
    }

    /// The reference for a program that has been run already, on `input`.
    pub fn of(mut outcome: Outcome, input: Vec<u8>, language: &Language) -> Self {
        // A case's own name, such as `missing-semicolon`, may give its answer away.
        let Compiled { tokens, tree, rpn } = &mut outcome.compiled;
        for header in [&mut tokens.header, &mut tree.header, &mut rpn.header] {
            header.source.name = format!("program.{}", language.settings.extension);
        }
        let notation = Notation::new(language);
        Self {
            outline: Outline::new(outcome.compiled.tree.tree.as_ref(), &notation),
            listing: Listing::new(&outcome.compiled.rpn),
            tables: Tables::new(&outcome.compiled.rpn),
            notation,
            outcome,
            marks_variables: true,
            input,
        }
    }

    pub fn source(&self) -> &Source {
        &self.outcome.run.header.source
    }

    /// What the program reads.
    pub fn standard_input(&self) -> &[u8] {
        &self.input
    }

    /// The steps that a student's translation of the program may take.
    pub fn step_allowance(&self) -> u64 {
        (self.outcome.run.steps)
            .saturating_mul(limits::ANSWER_SLOWDOWN)
            .saturating_add(limits::ANSWER_SPARE_STEPS)
            .min(limits::FIXTURE_STEPS)
    }

    /// The files that the program reads.
    pub fn data_files(&self) -> &DataFiles {
        &self.outcome.data_files
    }

    /// The file that a student's `phase` is given. For `lex` it is the program, in UTF-8.
    pub fn input_of(&self, phase: Phase, format: Format) -> Vec<u8> {
        let compiled = &self.outcome.compiled;
        let text = match phase {
            Phase::Lex => Ok(self.source().text().to_owned()),
            Phase::Parse => compiled.tokens.to_text(format),
            Phase::Rpn => compiled.tree.to_text(format),
            Phase::Exec => compiled.rpn.to_text(format),
        };
        text.unwrap_or_default().into_bytes()
    }

    /// A faulty program counts for the phases up to and including the one that rejects it.
    pub fn counts_for(&self, phase: Phase) -> bool {
        self.fault_by(phase)
            .is_none_or(|fault| fault.phase == Some(phase))
    }

    /// The first fault of the program, if `phase` or an earlier one finds it.
    pub(super) fn fault_by(&self, phase: Phase) -> Option<&Diagnostic> {
        self.outcome
            .run
            .errors()
            .first()
            .filter(|fault| fault.phase <= Some(phase))
    }

    pub(super) fn tokens(&self) -> &[Token] {
        self.outcome.compiled.tokens.tokens()
    }
}
