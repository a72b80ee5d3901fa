//! The bytes that a student handed in go in; their content, or why there is none, comes out.

use std::path::Path;

use super::run::{self, Run};
use super::{Finding, Origin, Reference};
use base::files::{Content, Node, RpnFile, Token};
use base::source::{Diagnostic, Encoding, Error, Phase, Position, Source};
use pipeline::blackboard;

pub(super) struct Answer {
    /// The first error that it reports.
    pub error: Option<Diagnostic>,
    pub body: Body,
}

pub(super) enum Body {
    Tokens(Vec<Token>),
    Tree(Node),
    Code(RpnFile),
    Run(Run),
    /// The file holds nothing but errors.
    Absent,
}

/// The phase that a file answers for, by its name or else by its content.
pub fn phase_of(path: &Path, bytes: &[u8]) -> (Phase, Origin) {
    let name = path
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    if name.ends_with(".out") {
        return (Phase::Exec, Origin::Printed);
    }
    let is_named = |phase: &Phase| name.rsplit('.').nth(1) == Some(phase.product());
    let by_content = || match Content::read(&Source::decode("answer", bytes, Encoding::UTF_8)) {
        Ok(content) => {
            let maker = content.maker();
            content
                .into_faulty()
                .and_then(|header| header.errors.first()?.phase)
                .unwrap_or(maker)
        }
        // It is unreadable for whichever phase.
        Err(_) => Phase::Lex,
    };
    (
        Phase::ALL
            .into_iter()
            .find(is_named)
            .unwrap_or_else(by_content),
        Origin::File,
    )
}

pub(super) fn read(
    reference: &Reference,
    phase: Phase,
    bytes: &[u8],
    origin: Origin,
) -> Result<Answer, Finding> {
    let answer = if (phase, origin) == (Phase::Exec, Origin::Printed) {
        read_printed_run(reference, bytes)
    } else {
        read_file(reference, phase, bytes)
    };
    answer.map_err(|error| unreadable(&error, &decode(reference, bytes)))
}

/// A program may print anything, even what looks like a run file.
fn read_printed_run(reference: &Reference, bytes: &[u8]) -> Result<Answer, Error> {
    if !run::is_same_output(reference, bytes) {
        let file = read_file(reference, Phase::Exec, bytes);
        let text = decode(reference, bytes);
        let opening = text.text().trim_start();
        let is_meant_as_file = (opening.starts_with(['{', '(']) || opening.starts_with("#!["))
            && ["output", "errors"]
                .iter()
                .any(|field| text.text().contains(field));
        if file.is_ok() || is_meant_as_file || text.is_damaged {
            return file;
        }
    }
    Ok(Answer {
        error: None,
        body: Body::Run(Run::Printed(bytes.to_vec())),
    })
}

fn read_file(reference: &Reference, phase: Phase, bytes: &[u8]) -> Result<Answer, Error> {
    let file = decode(reference, bytes);
    let expected = &reference.outcome.compiled.rpn;
    // The blackboard form of no code is a blank line.
    let is_blank_code = phase == Phase::Rpn
        && expected.code.is_empty()
        && reference.fault_by(phase).is_none()
        && file.text().trim().is_empty();
    let content = if is_blank_code {
        Content::Rpn(RpnFile::default())
    } else {
        Content::read(&file)?
    };
    let refuse = |message: &str| Err(Error::new("malformed-file", message));
    let (header, mut body) = match (phase, content) {
        (Phase::Lex, Content::Tokens(file)) => (file.header, Body::Tokens(file.tokens)),
        (Phase::Parse, Content::Tree(file)) => {
            (file.header, file.tree.map_or(Body::Absent, Body::Tree))
        }
        (Phase::Rpn, Content::Rpn(mut file)) => {
            (std::mem::take(&mut file.header), Body::Code(file))
        }
        (Phase::Rpn, Content::Plain) => (
            Default::default(),
            Body::Code(blackboard::read(&file, expected)?),
        ),
        (Phase::Exec, Content::Run(mut file)) => {
            (std::mem::take(&mut file.header), Body::Run(Run::File(file)))
        }
        (_, Content::Plain) => return refuse("it is neither RON nor JSON"),
        // Parsing its leaves again, as `rpn-phase` does, would make any shape right.
        (_, Content::Leaves(_)) => {
            return refuse("its nodes have `name`, where a tree has `rule` or `kind`");
        }
        (_, content) => {
            let maker = content.maker();
            match content.into_faulty() {
                Some(header) => (header, Body::Absent),
                None => {
                    return refuse(&format!(
                        "it is a file of the {maker} phase, not of the {phase} phase"
                    ));
                }
            }
        }
    };
    if let Body::Code(code) = &mut body {
        // Its strings are bytes of the program, whatever it says of its source.
        code.header.source.encoding = reference.source().encoding;
    }
    Ok(Answer {
        error: header.errors.into_iter().next(),
        body,
    })
}

/// An answer is UTF-8, but for the bytes that a student's phase copies from a program's code page.
pub(super) fn decode(reference: &Reference, bytes: &[u8]) -> Source {
    let encoding = match str::from_utf8(bytes) {
        Ok(_) => Encoding::UTF_8,
        Err(_) => reference.source().encoding.of_strings(),
    };
    Source::decode("answer", bytes, encoding)
}

fn unreadable(error: &Error, answer: &Source) -> Finding {
    let cause = error.diagnostics().next().cloned().unwrap_or_default();
    let place = match cause.position() {
        place if place.is_known() => {
            format!(" at its line {}, column {}", place.line, place.column)
        }
        _ => String::new(),
    };
    if let Some(damage) = answer.damage_from(Position::default()) {
        let Position { line, column } = damage.position();
        let message = format!("the answer is not valid UTF-8 at its line {line}, column {column}");
        return Finding::new("invalid-utf8", message).hint("write it in UTF-8");
    }
    let finding = if answer.text().trim().is_empty() {
        Finding::new("unreadable-answer", "the answer is empty")
    } else {
        Finding::new(
            "unreadable-answer",
            format!("the answer cannot be read{place}: {}", cause.message),
        )
    };
    finding.hint(cause.hint.unwrap_or_default())
}
