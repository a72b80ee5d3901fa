//! What every answer to a case is held against. It is worked out once, for the whole class.

use std::sync::OnceLock;

use super::abridge::Notation;
use super::abstraction::AbstractTree;
use super::listing::Listing;
use super::pieces::Pieces;
use super::printers::Printers;
use super::tables::Tables;
use super::terms::Terms;
use crate::case::{Case, Companion, Outcome};
use crate::data_files::DataFiles;
use crate::paths::name_of;
use base::files::{Format, PhaseFile, Token};
use base::source::{Diagnostic, Encoding, Error, Origin, Phase, Source, expect_verdict, limits};
use parse::parse;
use pipeline::{Compiled, lex};

/// What our phases make of one case, with all the work that no answer bears on.
pub struct Reference {
    pub(crate) case: Case,
    /// What the program reads.
    pub(crate) input: Vec<u8>,
    pub(super) outcome: Outcome,
    pub(super) notation: Notation,
    pub(super) exact_tree: Pieces,
    pub(super) abridged_tree: Pieces,
    abstract_tree: OnceLock<AbstractTree>,
    /// Those of the tree.
    pub(super) terms: Terms,
    pub(super) listing: Listing,
    pub(super) tables: Tables,
    /// False if their final values are a matter of chance.
    pub(super) marks_variables: bool,
    /// Found when the first wrong output needs them.
    pub(super) printers: OnceLock<Printers>,
}

impl Reference {
    /// It is an error if the program does not end.
    pub fn new(case: &Case) -> Result<Self, Error> {
        Self::up_to(case, case.source()?, Phase::Exec)
    }

    /// A reference that serves no later phase than `last`, and so asks less: the program need not
    /// end unless that is `exec`, and before `rpn` its language needs no templates.
    pub fn up_to(case: &Case, mut source: Source, last: Phase) -> Result<Self, Error> {
        source.name = name_of(&case.program).into_owned();
        let input = case.read(Companion::Input)?.unwrap_or_default();
        let mut outcome = match last {
            Phase::Exec => case.run(source, limits::FIXTURE_STEPS)?.ended_normally()?,
            Phase::Rpn => case.run(source, 0)?,
            Phase::Lex | Phase::Parse => {
                let mut outcome = Outcome::default();
                let Compiled { tokens, tree, .. } = &mut outcome.compiled;
                *tokens = lex(&source, &case.language);
                *tree = parse(tokens, &case.language);
                let needed = [&tokens.header, &tree.header][last as usize];
                expect_verdict(&needed.errors, &needed.source)?;
                // Feedback names a later phase that rejects the program, if the language has one.
                let translated = pipeline::rpn(tree, &case.language);
                outcome.run.header = translated.map_or(tree.header.clone(), |code| code.header);
                outcome
            }
        };
        // A case's own name, such as `missing-semicolon`, may give its answer away.
        let Compiled { tokens, tree, rpn } = &mut outcome.compiled;
        for header in [&mut tokens.header, &mut tree.header, &mut rpn.header] {
            header.source.name = format!("program.{}", case.language.settings.extension);
        }
        let (root, notation) = (tree.tree.as_ref(), Notation::new(&case.language));
        Ok(Self {
            case: case.clone(),
            input,
            exact_tree: Pieces::exact(root, usize::MAX),
            abridged_tree: Pieces::abridged(root, &notation, usize::MAX),
            abstract_tree: OnceLock::new(),
            terms: Terms::of_tree(root, &notation),
            listing: Listing::new(rpn),
            tables: Tables::new(rpn),
            notation,
            outcome,
            marks_variables: true,
            printers: OnceLock::new(),
        })
    }

    pub(crate) fn source(&self) -> &Source {
        &self.outcome.run.header.source
    }

    /// The steps that a student's translation of the program may take.
    pub(crate) fn step_allowance(&self) -> u64 {
        (self.outcome.run.steps)
            .saturating_mul(limits::ANSWER_SLOWDOWN)
            .saturating_add(limits::ANSWER_SPARE_STEPS)
            .min(limits::FIXTURE_STEPS)
    }

    /// The units and the included files of the program, which its lexer needs.
    pub(crate) fn other_sources(&self) -> &[Origin] {
        // Without a filter, an origin is a file of the language that some error's note lies in.
        match self.case.language.settings.filter {
            Some(_) => &self.outcome.compiled.tokens.header.source.origins,
            None => &[],
        }
    }

    /// The files that the program reads.
    pub(crate) fn data_files(&self) -> &DataFiles {
        &self.outcome.data_files
    }

    /// The name and the text of the file that a student's `phase` is given.
    pub(crate) fn input_of(&self, phase: Phase, format: Format) -> (String, String) {
        let Compiled { tokens, tree, rpn } = &self.outcome.compiled;
        let (maker, text) = match phase {
            Phase::Lex => {
                return (
                    tokens.header.source.name.clone(),
                    self.source().text().into(),
                );
            }
            Phase::Parse => (Phase::Lex, tokens.to_text(format)),
            Phase::Rpn => (Phase::Parse, tree.to_text(format)),
            Phase::Exec => (Phase::Rpn, rpn.to_text(format)),
        };
        let name = format!("program.{}.{format}", maker.product());
        (name, text.unwrap_or_default())
    }

    /// A faulty program counts for the phases up to and including the one that rejects it.
    pub(crate) fn counts_for(&self, phase: Phase) -> bool {
        (self.fault_by(phase)).is_none_or(|fault| fault.phase == Some(phase))
    }

    /// The first fault of the program, if `phase` or an earlier one finds it.
    pub(crate) fn fault_by(&self, phase: Phase) -> Option<&Diagnostic> {
        let first = self.outcome.run.errors().first();
        first.filter(|fault| fault.phase <= Some(phase))
    }

    pub(super) fn abstract_tree(&self) -> &AbstractTree {
        self.abstract_tree.get_or_init(|| AbstractTree::new(self))
    }

    pub(super) fn tokens(&self) -> &[Token] {
        self.outcome.compiled.tokens.tokens()
    }

    /// An answer is UTF-8, but for the bytes that a student's phase copies from a program's code page.
    pub(super) fn decode(&self, answer: &[u8]) -> Source {
        let encoding = match str::from_utf8(answer) {
            Ok(_) => Encoding::UTF_8,
            Err(_) => self.source().encoding.of_strings(),
        };
        Source::decode("answer", answer, encoding)
    }
}
