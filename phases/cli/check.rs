//! `phasekit check`: a program and one answer go in, a mark and an exit code come out.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;

use super::input::{Saved, is_dash};
use super::terminal;
use base::source::{Error, Phase, Severity, Source, limits, render};
use grading::case::Case;
use grading::marking::{self, Finding, Mark, Origin, Reference, Strictness};
use language::{Language, builtin};

/// Mark one tokens, tree, RPN or run file against what our phases make of the program
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  phasekit check sum.z99 sum.tokens.json
  python3 my-lexer.py sum.z99 | phasekit check sum.z99 -")]
pub(super) struct Arguments {
    /// The program. It reads NAME.in, if that lies beside it; `-` is standard input
    program: PathBuf,
    /// A phase file in RON or JSON, blackboard postfix, or the output as NAME.out; `-` is standard input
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
    /// Accept RPN of another shape if it behaves the same
    #[arg(long)]
    rpn_by_behaviour: bool,
    /// A built-in language, or the path of your own without extension
    #[arg(long, value_name = "L")]
    language: Option<String>,
    #[command(flatten)]
    saved: Saved,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Report {
    Text,
    Json,
}

pub(super) fn main(arguments: Arguments) -> Result<ExitCode, Error> {
    let strictness = Strictness {
        positions: arguments.positions,
        exact_tree: !arguments.abridged_tree,
        rpn_by_behaviour: arguments.rpn_by_behaviour,
    };
    let is_piped = is_dash(&arguments.program);
    if is_piped && is_dash(&arguments.answer) {
        let message = "the program and the answer cannot both be standard input";
        return Err(Error::new("bad-call", message));
    }
    let encoding = arguments.saved.encoding;
    let program = match is_piped {
        true => Source::read(
            "<stdin>",
            io::stdin().lock(),
            encoding.unwrap_or_default(),
            limits::SOURCE,
        )?,
        false => Source::open_within(&arguments.program, encoding, limits::SOURCE)?,
    };
    pipeline::expect_program(&program)?;
    let language = match &arguments.language {
        Some(name) => Language::find_from(name, arguments.program.parent().as_slice())?,
        None if is_piped => Language::find(builtin::DEFAULT)?,
        None => Language::of_program(&arguments.program)?,
    };
    terminal::show_warnings(&language);
    let case = Case {
        program: arguments.program,
        language: Arc::new(language),
        encoding,
    };
    let answer = read_answer(&arguments.answer)?;
    let (phase, origin) = marking::phase_of(&arguments.answer, &answer);
    let is_run = phase == Phase::Rpn && strictness.rpn_by_behaviour;
    let mut reference = Reference::up_to(
        &case,
        program.clone(),
        if is_run { Phase::Exec } else { phase },
    )?;
    if is_run || phase == Phase::Exec {
        reference.require_repeatable(&case)?;
    }
    let mut mark = marking::mark(&reference, phase, &answer, origin, &strictness);
    // A pipe has no name to say that it holds the program's output, and not postfix code.
    let is_nameless = arguments.answer.extension().is_none();
    if is_nameless
        && phase == Phase::Rpn
        && mark.score == 0.0
        && let Ok(mut reference) = Reference::up_to(&case, program.clone(), Phase::Exec)
    {
        let as_output = marking::mark(
            &reference,
            Phase::Exec,
            &answer,
            Origin::Printed,
            &strictness,
        );
        if as_output.score > 0.0 {
            reference.require_repeatable(&case)?;
            mark = as_output;
        }
    }
    terminal::print(|out| match arguments.format {
        Report::Text => write_text(out, &mark, &program),
        Report::Json => {
            serde_json::to_writer_pretty(&mut *out, &mark)?;
            writeln!(out)
        }
    })?;
    Ok(ExitCode::from(u8::from(!mark.findings.is_empty())))
}

fn read_answer(path: &Path) -> Result<Vec<u8>, Error> {
    let unreadable = |cause| Error::io("read", path, &cause);
    let reader: Box<dyn Read> = if is_dash(path) {
        Box::new(io::stdin().lock())
    } else {
        Box::new(File::open(path).map_err(unreadable)?)
    };
    Source::read_bytes(&path.to_string_lossy(), reader, limits::PHASE_FILE)
}

fn write_text(out: &mut dyn Write, mark: &Mark, program: &Source) -> io::Result<()> {
    let diagnostics: Vec<_> = mark.findings.iter().map(Finding::to_diagnostic).collect();
    let findings = render(&diagnostics, program, Severity::Error, false);
    // Anything short of full marks must not be rounded up to them.
    let most = if mark.findings.is_empty() {
        100.0
    } else {
        99.9
    };
    writeln!(
        out,
        "{findings}score: {:.1}%",
        (mark.score * 100.0).min(most)
    )
}
