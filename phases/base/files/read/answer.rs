//! Reads a phase file that is to be marked, where a slip of form is not a wrong answer.
//!
//! Only the fields that bear on a mark are read, so no other can be at fault.

use serde::Deserialize;
use smol_str::SmolStr;

use super::lenient::Reading;
use super::notation::read_with;
use super::search::{self, Data};
use super::{Content, Envelope};
use crate::files::{Node, Token, postfix};
use crate::source::{Diagnostic, Error, OriginId, Phase, Position, Source};

/// A way in which an answer departs from the format of its file, and is still read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Slip {
    /// Other text stands before or after the data.
    TextAround,
    /// A list or a tree's root has no file around it.
    Bare,
    NumberForText,
    QuotedNumber,
}

/// Each kind of slip once, at its first place in the answer.
pub type Slips = Vec<(Slip, Position)>;

impl Content {
    /// As [`read`](Self::read), for the answer of a student's `phase`.
    pub fn read_answer(file: &Source, phase: Phase) -> Result<(Self, Slips), Error> {
        let exact = Self::read(file);
        // A phase may pass on the data that it was given, beside its errors.
        let is_of_other = exact.as_ref().is_ok_and(|content| content.maker() != phase);
        let is_sought = is_of_other || may_have_slips(&exact, file);
        let found = is_sought.then(|| search::find(&file.text, Some(phase)));
        let Some(data) = found.flatten() else {
            return Ok((exact?, Vec::new()));
        };
        let read = |file: &Source| file.read_valid(|file| read_data(file, &data, phase));
        read(file).or_else(|error| {
            let (before, rest) = file.text.split_at(data.bytes.start);
            let (own, after) = rest.split_at(data.bytes.len());
            let stray = match (before.trim_start(), after.trim_start()) {
                ("", "") => return Err(error),
                ("", after) => file.text.len() - after.len(),
                (text, _) => before.len() - text.len(),
            };
            // Blanks keep the data at its line and column.
            let blank = |character| if character == '\n' { '\n' } else { ' ' };
            let mut alone = file.clone();
            alone.text = String::from_iter(before.chars().map(blank).chain(own.chars())).into();
            let (content, mut slips) = read(&alone)?;
            slips.insert(0, (Slip::TextAround, file.position_of(stray)));
            Ok((content, slips))
        })
    }

    /// The phase whose data an answer holds, be it readable or not. With none, any phase will do.
    pub fn answered_phase(file: &Source) -> Phase {
        let exact = Self::read(file);
        let found = may_have_slips(&exact, file).then(|| search::find(&file.text, None));
        let phase = match found.flatten() {
            Some(data) => data.phase,
            None => exact.ok().map(|content| content.maker()),
        };
        phase.unwrap_or(Phase::Lex)
    }
}

/// The legend of postfix has lists that look like bare data.
fn may_have_slips(exact: &Result<Content, Error>, file: &Source) -> bool {
    matches!(exact, Err(_) | Ok(Content::Plain)) && !postfix::has_legend(&file.text)
}

fn read_data(file: &Source, data: &Data, phase: Phase) -> Result<(Content, Slips), Error> {
    let mut reading = Reading::new(&file.text, data.format);
    reading.answered = Some(phase);
    let mut envelope = Envelope::default();
    match (data.is_bare, data.phase, phase) {
        (true, None, _) => envelope.errors = read_with(file, &reading)?,
        (true, _, Phase::Lex) => envelope.tokens = Some(read_with(file, &reading)?),
        (true, _, Phase::Parse) => {
            envelope.tree = Some(Some(read_with::<LooseNode>(file, &reading)?.0))
        }
        (true, ..) => envelope.code = Some(read_with(file, &reading)?),
        (false, _, Phase::Parse) => {
            let LooseTreeFile { errors, tree } = read_with(file, &reading)?;
            (envelope.errors, envelope.tree) = (errors, Some(tree.map(|root| root.0)));
        }
        (false, ..) => envelope = read_with(file, &reading)?,
    }
    // The table of origins is a part of `source`, which is not read.
    (envelope.code.iter_mut().flatten()).for_each(|item| item.origin = 0);
    let start = file.text.len() - file.text.trim_start().len();
    let bare = data.is_bare.then_some((Slip::Bare, start));
    let slips = bare.into_iter().chain(reading.slips.take());
    let slips = slips.map(|(slip, offset)| (slip, file.position_of(offset)));
    Ok((envelope.open(file)?, slips.collect()))
}

/// Those of a record's `fields` that bear on a mark. `record` is the name of its type.
pub(super) fn marked_fields(
    phase: Phase,
    record: &str,
    fields: &'static [&'static str],
) -> &'static [&'static str] {
    match (record, phase) {
        ("Diagnostic", _) => &["phase", "message", "line", "column"],
        ("Token", _) => &["kind", "text", "line", "column", "origin"],
        ("Envelope", Phase::Lex) => &["errors", "tokens"],
        ("Envelope", Phase::Exec) => &["errors", "output", "output_hex", "variables", "status"],
        ("Envelope", _) => &[
            "errors",
            "settings",
            "types",
            "scopes",
            "routines",
            "identifiers",
            "constants",
            "labels",
            "code",
        ],
        _ => fields,
    }
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct LooseTreeFile {
    errors: Vec<Diagnostic>,
    tree: Option<LooseNode>,
}

/// A node that may have the fields of both kinds, as it does where one class serves for both.
#[derive(Deserialize)]
#[serde(try_from = "LooseFields")]
struct LooseNode(Node);

#[derive(Default, Deserialize)]
#[serde(default)]
struct LooseFields {
    rule: SmolStr,
    children: Option<Vec<LooseNode>>,
    kind: SmolStr,
    text: SmolStr,
    line: u32,
    column: u32,
    origin: OriginId,
}

impl TryFrom<LooseFields> for LooseNode {
    type Error = &'static str;

    fn try_from(fields: LooseFields) -> Result<Self, Self::Error> {
        let (rule, kind, text) = (&*fields.rule, &*fields.kind, &*fields.text);
        let has_children = fields.children.as_ref().is_some_and(|it| !it.is_empty());
        if !has_children && !kind.is_empty() && !text.is_empty() {
            let position = Position {
                origin: fields.origin,
                ..Position::new(fields.line, fields.column)
            };
            return Ok(Self(Node::Leaf(Token::new(kind, text, position))));
        }
        match [rule, text, kind].into_iter().find(|name| !name.is_empty()) {
            Some(name)
                if has_children || text.is_empty() && fields.children.is_some() || name == rule =>
            {
                let children = fields.children.into_iter().flatten().map(|child| child.0);
                Ok(Self(Node::branch(name, children.collect())))
            }
            _ => Err("a node has either `rule` and `children`, or `kind` and `text`"),
        }
    }
}
