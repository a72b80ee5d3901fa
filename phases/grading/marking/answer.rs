//! Reads the bytes that a student handed in, or says why they are no answer.

use std::mem::take;
use std::path::Path;

use super::finding::Finding;
use super::mark::Origin;
use super::reference::Reference;
use super::run;
use crate::paths::folded_name;
use base::files::{Content, Node, RpnFile, RunFile, Token};
use base::source::{Diagnostic, Encoding, Error, Phase, Position, Source};
use pipeline::blackboard;

/// The first error that it reports, and the rest of it.
type Answer = (Option<Diagnostic>, Body);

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
        let content = Content::read(&Source::decode("answer", bytes, Encoding::UTF_8)).ok()?;
        let (maker, faulty) = (content.maker(), content.into_faulty());
        (faulty.and_then(|header| header.errors.first()?.phase)).or(Some(maker))
    };
    // What cannot be read is unreadable for whichever phase.
    let phase = named.or_else(by_content).unwrap_or(Phase::Lex);
    (phase, Origin::File)
}

pub(super) fn read(
    reference: &Reference,
    phase: Phase,
    bytes: &[u8],
    origin: Origin,
) -> Result<Answer, Finding> {
    let is_printed_run = (phase, origin) == (Phase::Exec, Origin::Printed);
    let as_output = || (None, Body::Run(run::of_output(reference, bytes)));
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
    match read_file(reference, phase, &file) {
        Ok(answer) => Ok(answer),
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
    let content = match is_blank_code {
        true => Content::Rpn(RpnFile::default()),
        false => Content::read(file)?,
    };
    let refuse = |message: &str| Err(Error::new("malformed-file", message));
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
        (Phase::Rpn, Content::Rpn(mut file)) => (take(&mut file.header), of_code(file)),
        (Phase::Rpn, Content::Plain) => {
            return Ok((None, of_code(blackboard::read(file, expected)?)));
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
    Ok((header.errors.into_iter().next(), body))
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
    Finding::new("unreadable-answer", message).hint(cause.hint.unwrap_or_default())
}
