//! Reads the bytes that a student handed in, or says why they are no answer.
//!
//! What is the student's to choose is made as ours here, so that no comparison need know of it.

use std::mem::take;
use std::path::Path;

use super::finding::Finding;
use super::mark::{Origin, Strictness};
use super::psm::{self, Folder};
use super::reference::Reference;
use super::{additions, kinds, run};
use crate::paths::folded_name;
use base::files::{Content, Node, RpnFile, RunFile, Slip, Token};
use base::source::names::shortened;
use base::source::{Diagnostic, Encoding, Error, Phase, Position, Source};
use pipeline::blackboard;
use pipeline::psm::is_psm;

pub(super) struct Answer {
    /// The first that it reports.
    pub error: Option<Diagnostic>,
    pub body: Body,
    /// The code that runs, if the answer is in PSM.
    pub psm: Option<RpnFile>,
    pub slips: Vec<Finding>,
}

impl From<Body> for Answer {
    fn from(body: Body) -> Self {
        Self {
            error: None,
            body,
            psm: None,
            slips: Vec::new(),
        }
    }
}

pub(super) enum Body {
    Tokens(Vec<Token>),
    Tree(Node),
    Code(RpnFile),
    Run(RunFile),
    /// The file holds nothing but errors.
    Absent,
}

/// The phase that a file answers for, by its name or else by its content.
pub fn phase_of(path: &Path, bytes: &[u8]) -> (Phase, Origin) {
    let name = folded_name(path);
    if name.ends_with(".out") {
        return (Phase::Exec, Origin::Printed);
    }
    let is_named = |phase: &Phase| name.rsplit('.').nth(1) == Some(phase.product());
    let named = Phase::ALL.into_iter().find(is_named);
    let by_content = || {
        let file = Source::decode("answer", bytes, Encoding::UTF_8);
        if is_psm(file.text()) {
            return Phase::Rpn;
        }
        let maker = Content::answered_phase(&file);
        let rejecter = || {
            let (content, _) = Content::read_answer(&file, maker).ok()?;
            content.into_faulty()?.errors.first()?.phase
        };
        (maker == Phase::Lex)
            .then(rejecter)
            .flatten()
            .unwrap_or(maker)
    };
    (named.unwrap_or_else(by_content), Origin::File)
}

pub(super) fn read(
    reference: &Reference,
    phase: Phase,
    bytes: &[u8],
    folder: Folder,
    origin: Origin,
    strictness: &Strictness,
) -> Result<Answer, Finding> {
    let is_printed_run = (phase, origin) == (Phase::Exec, Origin::Printed);
    let as_output = || Body::Run(run::of_output(reference, bytes)).into();
    // A program may print anything, even what looks like a run file.
    if is_printed_run && run::is_same_output(reference, bytes) {
        return Ok(as_output());
    }
    let file = reference.decode(bytes);
    let is_meant_as_run_file = || {
        let text = file.text().trim_start();
        let opens_as_file = text.starts_with(['{', '(']) || text.starts_with("#![");
        opens_as_file && (text.contains("output") || text.contains("errors"))
    };
    let answer = match phase == Phase::Rpn && is_psm(file.text()) {
        true => psm::read(reference, bytes, folder).map(|[shape, code]| Answer {
            psm: Some(code),
            ..Body::Code(shape).into()
        }),
        false => read_file(reference, phase, &file),
    };
    match answer {
        Ok(mut answer) => {
            match &mut answer.body {
                Body::Tokens(tokens) if strictness.own_names => {
                    kinds::rename(tokens.iter_mut().collect(), reference);
                }
                Body::Tree(root) => {
                    if strictness.own_names {
                        kinds::rename(kinds::leaves_of(root), reference);
                    }
                    if strictness.abstract_tree {
                        reference.abstract_tree().lend_names(root, reference);
                    }
                }
                Body::Code(code) => additions::lend_to_code(code, reference),
                Body::Run(run) => additions::lend_to_run(run, reference),
                _ => {}
            }
            Ok(answer)
        }
        Err(_) if is_printed_run && !file.is_damaged && !is_meant_as_run_file() => Ok(as_output()),
        Err(error) => Err(unreadable(&error, &file)),
    }
}

fn read_file(reference: &Reference, phase: Phase, file: &Source) -> Result<Answer, Error> {
    let expected = &reference.outcome.compiled.rpn;
    // The blackboard form of no code is a blank line.
    let is_blank_code = phase == Phase::Rpn
        && expected.code.is_empty()
        && reference.fault_by(phase).is_none()
        && file.text().trim().is_empty();
    let (content, slips) = match is_blank_code {
        true => (Content::Rpn(RpnFile::default()), Vec::new()),
        false => Content::read_answer(file, phase)?,
    };
    let is_bare = slips.iter().any(|&(slip, _)| slip == Slip::Bare);
    let refuse = |message: &str| {
        let start = file.position_of(file.text().len() - file.text().trim_start().len());
        Err(Diagnostic::new("malformed-file", message).at(start).into())
    };
    let of_code = |mut code: RpnFile| {
        // Its strings are bytes of the program, whatever it says of its source.
        code.header.source.encoding = reference.source().encoding;
        Body::Code(code)
    };
    let (header, body) = match (phase, content) {
        (Phase::Lex, Content::Tokens(file)) => (file.header, Body::Tokens(file.tokens)),
        (Phase::Parse, Content::Tree(file)) => {
            (file.header, file.tree.map_or(Body::Absent, Body::Tree))
        }
        (Phase::Rpn, Content::Rpn(mut file)) if is_bare => (
            take(&mut file.header),
            of_code(blackboard::with_tables(file, expected)),
        ),
        (Phase::Rpn, Content::Rpn(mut file)) => (take(&mut file.header), of_code(file)),
        (Phase::Rpn, Content::Plain) => {
            return Ok(of_code(blackboard::read(file, expected)?).into());
        }
        (Phase::Exec, Content::Run(mut file)) => (take(&mut file.header), Body::Run(file)),
        (_, Content::Plain) => return refuse("it is neither RON nor JSON"),
        // Parsing its leaves again, as `rpn-phase` does, would make any shape right.
        (_, Content::Leaves(_)) => {
            return refuse("its nodes have `name`, where a tree has `rule` or `kind`");
        }
        (_, content) => {
            let maker = content.maker();
            let fault = format!("it is a file of the {maker} phase, not of the {phase} phase");
            match content.into_faulty() {
                Some(header) => (header, Body::Absent),
                None => return refuse(&fault),
            }
        }
    };
    Ok(Answer {
        error: header.errors.into_iter().next(),
        body,
        psm: None,
        slips: Vec::from_iter(slips.into_iter().map(|slip| named(slip, file))),
    })
}

fn named((slip, place): (Slip, Position), answer: &Source) -> Finding {
    let (code, fault, hint) = match slip {
        Slip::TextAround => (
            "text-around-data",
            "text that is no part of its data",
            "print only the phase's file on standard output, and all else on standard error",
        ),
        Slip::Bare => (
            "bare-data",
            "data with no file around it",
            "put it in a record, under `tokens`, `tree`, `code` or `errors`",
        ),
        Slip::NumberForText => (
            "number-for-text",
            "a value without quotes where a text is wanted",
            "write `\"7\"` and not `7`, spelled as the program spells it",
        ),
        Slip::QuotedNumber => (
            "quoted-number",
            "a number in quotes",
            "write a line, a column or an address as `7` and not `\"7\"`",
        ),
    };
    let message = format!("line {} of the answer has {fault}", place.line);
    (Finding::new(code, message).hint(hint)).contrast("", quotation(answer, place))
}

/// The text around a place. A whole answer may stand on one line.
fn quotation(answer: &Source, place: Position) -> String {
    const AROUND: usize = 40;
    // An answer that ends too soon is at fault after its last line.
    let lines = answer.text().trim_end().lines().take(place.line as usize);
    let line = lines.last().unwrap_or_default();
    let hidden = (place.column as usize).saturating_sub(AROUND);
    let start = line
        .char_indices()
        .nth(hidden)
        .map_or(0, |(start, _)| start);
    let opening = if start > 0 { "…" } else { "" };
    format!("{opening}{}", shortened(line[start..].trim(), 2 * AROUND))
}

fn unreadable(error: &Error, answer: &Source) -> Finding {
    let place = |Position { line, column, .. }| match line {
        0 => String::new(),
        _ => format!(" at its line {line}, column {column}"),
    };
    if let Some(damage) = answer.damage_from(Position::default()) {
        let message = format!("the answer is not valid UTF-8{}", place(damage.position()));
        return Finding::new("invalid-utf8", message).hint("write it in UTF-8");
    }
    let cause = error.diagnostics().next().cloned().unwrap_or_default();
    let place = place(cause.position());
    let message = match answer.text().trim() {
        "" => "the answer is empty".to_owned(),
        _ => format!("the answer cannot be read{place}: {}", cause.message),
    };
    let finding = Finding::new("unreadable-answer", message);
    (finding.contrast("", quotation(answer, cause.position()))).hint(cause.hint.unwrap_or_default())
}
