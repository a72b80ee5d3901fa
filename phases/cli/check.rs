//! `phasekit check` scores one answer, with the findings that `grade` would give.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;

use super::input::{self, LanguageChoice, Saved, is_dash, unless_dash};
use super::terminal;
use base::source::system::folder_of;
use base::source::{Diagnostic, Error, Phase, Severity, Source, limits, render};
use grading::case::Case;
use grading::inputs;
use grading::marking::{self, Finding, Mark, Origin, Reference, Strictness};
use grading::sandbox::{Limits, Sandbox};
use grading::submission::{self, HandIn, archive_stem};

/// Mark one tokens, tree, RPN or run file, or an interpreter, against what our phases make of the program
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  phasekit check sum.z99 sum.tokens.json
  python3 my-lexer.py sum.z99 | phasekit check sum.z99 -
  phasekit check sum.z99 my-interpreter/run.py")]
pub(super) struct Arguments {
    /// The program. It reads NAME.in, or NAME.2.in for the answer NAME.2.out; `-` is standard input
    program: PathBuf,
    /// A phase file in RON or JSON, blackboard postfix or PSM, the output as NAME.out, or an interpreter such as run.py or its folder; `-` is standard input
    answer: PathBuf,
    /// How to print the mark
    #[arg(long, value_enum, default_value = "text")]
    format: Report,
    /// Score the lines and columns of tokens too
    #[arg(long)]
    positions: bool,
    /// Accept a tree that leaves out punctuation and single-child chains
    #[arg(long)]
    abridged_tree: bool,
    /// Ask for the abstract tree, as `parse-phase --abstract` writes it, with any names for its nodes
    #[arg(long, conflicts_with = "abridged_tree")]
    abstract_tree: bool,
    /// Accept RPN of another shape if it behaves the same
    #[arg(long)]
    rpn_by_behaviour: bool,
    /// Accept other names for the kinds of token, if they are used consistently
    #[arg(long)]
    own_names: bool,
    /// Run an interpreter even where it cannot be confined
    #[arg(long)]
    trust: bool,
    #[command(flatten)]
    language: LanguageChoice,
    #[command(flatten)]
    saved: Saved,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Report {
    Text,
    Json,
}

pub(super) fn main(arguments: Arguments) -> Result<ExitCode, Error> {
    let path = unless_dash(&arguments.program);
    if path.is_none() && is_dash(&arguments.answer) {
        let message = "the program and the answer cannot both be standard input";
        return Err(Error::new("bad-call", message));
    }
    let encoding = arguments.saved.encoding;
    let mut program = input::read_program(path, encoding)?;
    let language = arguments.language.for_program(path)?;
    let cases = inputs::cases_of(Case::new(
        arguments.program.clone(),
        Arc::new(language),
        encoding,
    ));
    let mark = match submission_at(&arguments.answer) {
        Some(path) => mark_interpreter(&path, &cases, &program, arguments.trust)?,
        None => mark_file(&arguments, &cases, &program)?,
    };
    // Only the lexer knows the program's other files.
    if mark.findings.iter().any(|finding| finding.origin > 0) {
        program = pipeline::lex(&program, &cases[0].language).header.source;
    }
    terminal::print(|out| match arguments.format {
        Report::Text => write_text(out, &mark, &program),
        Report::Json => {
            serde_json::to_writer_pretty(&mut *out, &mark)?;
            writeln!(out)
        }
    })?;
    Ok(super::verdict(mark.findings.is_empty()))
}

/// The folder or zip of the whole program that `answer` names, if it names one.
fn submission_at(answer: &Path) -> Option<PathBuf> {
    let name = answer.file_name().unwrap_or_default();
    let name = name.to_string_lossy().to_lowercase();
    if answer.is_dir() || archive_stem(&name).is_some() {
        return Some(answer.to_owned());
    }
    (answer.is_file() && HandIn::Program.is_program(&name)).then(|| folder_of(answer))
}

/// The lowest of its marks on the program's inputs.
fn mark_interpreter(
    path: &Path,
    cases: &[Case],
    program: &Source,
    trust: bool,
) -> Result<Mark, Error> {
    let sandbox = Sandbox::new(Limits::default(), &[], trust)?;
    let mark_on = |case: &Case| {
        let mut reference = Reference::up_to(case, program.clone(), Phase::Exec)?;
        reference.require_repeatable()?;
        sandbox.require_confinement()?;
        let mut mark = submission::mark_program(path, &reference, &sandbox)?;
        if cases.len() > 1 && !mark.findings.is_empty() {
            mark.detail = format!("in the run of `{}`\n{}", case.title(), mark.detail)
                .trim_end()
                .into();
        }
        Ok::<_, Error>(mark)
    };
    cases[1..]
        .iter()
        .try_fold(mark_on(&cases[0])?, |lowest, case| {
            let mark = mark_on(case)?;
            Ok(if mark.score < lowest.score {
                mark
            } else {
                lowest
            })
        })
}

/// The case whose run an answer of this name shows.
fn case_of_run(answer: &Path, cases: &[Case]) -> Result<Case, Error> {
    let first = &cases[0];
    // The number in `task.2.out` may be part of the name of a program `task.2.z99`.
    let named =
        inputs::numbered(answer).filter(|(stem, _)| stem.file_name() == first.program.file_stem());
    if named.is_none() && first.number.is_some() && cases.len() > 1 {
        let message = "the program has several inputs, and the answer's name tells of none";
        let hint = "name the answer as its input is named: NAME.2.out for NAME.2.in";
        return Err(Diagnostic::new("bad-call", message).hint(hint).into());
    }
    let number = named.map(|(_, number)| number).or(first.number.clone());
    Ok(Case {
        number,
        ..first.clone()
    })
}

fn mark_file(arguments: &Arguments, cases: &[Case], program: &Source) -> Result<Mark, Error> {
    let strictness = Strictness {
        positions: arguments.positions,
        exact_tree: !arguments.abridged_tree,
        rpn_by_behaviour: arguments.rpn_by_behaviour,
        own_names: arguments.own_names,
        abstract_tree: arguments.abstract_tree,
    };
    let answer = Source::read_bytes(
        &arguments.answer.to_string_lossy(),
        input::open(&arguments.answer)?,
        limits::PHASE_FILE,
    )?;
    let (phase, origin) = marking::phase_of(&arguments.answer, &answer);
    let of_run = case_of_run(&arguments.answer, cases);
    let case = if phase == Phase::Exec {
        &of_run.clone()?
    } else {
        &cases[0]
    };
    let is_run = phase == Phase::Rpn && strictness.rpn_by_behaviour;
    let mut reference = Reference::up_to(
        case,
        program.clone(),
        if is_run { Phase::Exec } else { phase },
    )?;
    if is_run || phase == Phase::Exec {
        reference.require_repeatable()?;
    }
    let read = |name: &str| {
        let path = Some(arguments.answer.with_file_name(name)).filter(|path| path.is_file())?;
        Source::read_bytes(name, input::open(&path).ok()?, limits::PHASE_FILE).ok()
    };
    let folder = marking::Folder {
        answer: &arguments
            .answer
            .file_name()
            .unwrap_or_default()
            .to_string_lossy(),
        read: &read,
    };
    let mut mark = marking::mark(&reference, phase, &answer, folder, origin, &strictness)?;
    // A pipe has no name to say that it holds the program's output, and not postfix code.
    let is_nameless = arguments.answer.extension().is_none();
    if is_nameless
        && phase == Phase::Rpn
        && mark.score == 0.0
        && let Ok(case) = &of_run
        && let Ok(mut reference) = Reference::up_to(case, program.clone(), Phase::Exec)
    {
        let as_output = marking::mark(
            &reference,
            Phase::Exec,
            &answer,
            folder,
            Origin::Printed,
            &strictness,
        )?;
        if as_output.score > 0.0 {
            reference.require_repeatable()?;
            mark = as_output;
        }
    }
    Ok(mark)
}

fn write_text(out: &mut dyn Write, mark: &Mark, program: &Source) -> io::Result<()> {
    let diagnostics: Vec<_> = mark.findings.iter().map(Finding::to_diagnostic).collect();
    let findings = render(&diagnostics, program, Severity::Error, false);
    let detail = match mark.detail.as_str() {
        "" => String::new(),
        detail => format!("{detail}\n\n"),
    };
    // Anything short of full marks must not be rounded up to them.
    let most = if mark.findings.is_empty() {
        100.0
    } else {
        99.9
    };
    writeln!(
        out,
        "{findings}{detail}score: {:.1}%",
        (mark.score * 100.0).min(most)
    )
}
