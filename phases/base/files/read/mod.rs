//! Reads a phase file of any kind, finding its kind and its syntax from its content.

mod answer;
mod lenient;
pub(super) mod notation;
mod original;
mod search;
mod skip;
#[cfg(test)]
mod tests;

use std::path::Path;

use serde::{Deserialize, Deserializer};

use super::rpn::{Constant, Identifier, Item, Label, MachineSettings, Routine, Scope, TypeRow};
use super::{
    FORMAT_VERSION, Header, Node, RpnFile, RunFile, Token, TokenFile, TreeFile, VariableValue,
    postfix,
};
use crate::source::names::counted;
use crate::source::{Diagnostic, Error, Phase, Position, Source, limits};

pub use answer::{Slip, Slips};
use notation::{from_json, from_named_ron, from_ron};

/// What a text turned out to hold.
pub enum Content {
    Tokens(TokenFile),
    Tree(TreeFile),
    Rpn(RpnFile),
    Run(RunFile),
    /// The leaves of a tree in the original Z99's shape, to be parsed again.
    Leaves(TokenFile),
    /// Neither RON nor JSON: blackboard postfix, or no phase file at all.
    Plain,
}

impl Source {
    /// As [`open`](Self::open), within the larger size limit of a phase file.
    pub fn open_phase_file(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::open_within(path.as_ref(), None, limits::PHASE_FILE)
    }
}

impl Content {
    pub fn read(file: &Source) -> Result<Self, Error> {
        let content = file.read_valid(Self::read_text)?;
        if let Self::Plain = content {
            file.expect_valid(&file.text, Position::default)?;
        }
        Ok(content)
    }

    fn read_text(file: &Source) -> Result<Self, Error> {
        let text = file.text.trim_start();
        let envelope: Result<Envelope, Error> = match text.as_bytes() {
            [] => return Err(malformed(file, "is empty")),
            // Postfix may open with a set or, if it has no words, with its legend.
            [b'[' | b'w', ..] if postfix::has_legend(&file.text) => return Ok(Self::Plain),
            [b'[', ..] => return from_json(file).map(original::tokens).map(Self::Tokens),
            [b'{', ..] if original::is_tree(text) => {
                return from_json(file).map(original::leaves).map(Self::Leaves);
            }
            [b'{', ..] => from_json(file),
            [b'(', ..] | [b'/', b'/' | b'*', ..] | [b'#', b'!', ..] => from_ron(file, 0),
            _ => match from_named_ron(file) {
                Some(envelope) => envelope,
                None => return Ok(Self::Plain),
            },
        };
        let envelope = envelope.map_err(|error| newer_format(file).unwrap_or(error))?;
        if envelope.format > FORMAT_VERSION {
            return Err(too_new(file, envelope.format));
        }
        envelope.expect_origins(file)?;
        envelope.open(file)
    }

    /// The phase that writes such a file.
    pub fn maker(&self) -> Phase {
        match self {
            Self::Tokens(_) => Phase::Lex,
            Self::Tree(_) | Self::Leaves(_) => Phase::Parse,
            Self::Rpn(_) | Self::Plain => Phase::Rpn,
            Self::Run(_) => Phase::Exec,
        }
    }

    /// A file with nothing but errors can stand for the file of any phase.
    pub fn into_faulty(self) -> Option<Header> {
        let header = match self {
            Self::Tokens(file) if file.tokens.is_empty() => file.header,
            _ => return None,
        };
        (!header.errors.is_empty()).then_some(header)
    }
}

/// The fields of all four files. Reading them as one lets a message say which file this is.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Envelope {
    format: u32,
    language: String,
    errors: Vec<Diagnostic>,
    source: Source,
    tokens: Option<Vec<Token>>,
    /// `tree: None` differs from no `tree` at all.
    #[serde(deserialize_with = "even_if_null")]
    tree: Option<Option<Node>>,
    r#abstract: bool,
    settings: MachineSettings,
    types: Vec<TypeRow>,
    scopes: Vec<Scope>,
    routines: Vec<Routine>,
    identifiers: Vec<Identifier>,
    constants: Vec<Constant>,
    labels: Vec<Label>,
    code: Option<Vec<Item>>,
    output: Option<String>,
    output_hex: Option<String>,
    variables: Vec<VariableValue>,
    steps: u64,
    status: i32,
}

fn even_if_null<'de, D: Deserializer<'de>>(from: D) -> Result<Option<Option<Node>>, D::Error> {
    Option::deserialize(from).map(Some)
}

impl Envelope {
    /// Refuses a position that names no text, and an origin that is not brought in by an earlier one.
    fn expect_origins(&self, file: &Source) -> Result<(), Error> {
        let origins = &self.source.origins;
        let leaves = self.tree.iter().flatten().flat_map(Node::leaves);
        let tokens = self.tokens.iter().flatten().chain(leaves);
        let notes = self.errors.iter().flat_map(|fault| &fault.notes);
        let mut used = (tokens.map(|token| token.origin))
            .chain(self.code.iter().flatten().map(|item| item.origin))
            .chain(self.errors.iter().map(|fault| fault.origin))
            .chain(notes.map(|note| note.origin));
        let mut parents = origins.iter().map(|origin| origin.from.origin).zip(1..);
        let (id, start, message) = if let Some(id) = used.find(|&id| id as usize > origins.len()) {
            let listed = counted(origins.len(), "origin");
            let message = format!("there is no origin {id}: `source` has {listed}");
            (id, None, message)
        } else if let Some((id, own)) = parents.find(|(id, own)| id >= own) {
            let message =
                format!("origin {own} is `from` origin {id}, which is not an earlier one");
            (id, file.text.find("origins"), message)
        } else {
            return Ok(());
        };
        let mut fields = number_fields(file, "origin");
        let field = fields.find(|&(offset, number)| number == id && Some(offset) > start);
        let place = file.position_of(field.map_or(0, |(offset, _)| offset));
        let fault = Diagnostic::new("malformed-file", message).at(place);
        Err(Error::within(file, vec![fault]))
    }

    fn open(self, file: &Source) -> Result<Content, Error> {
        let (is_faulty, names_tree) = (!self.errors.is_empty(), self.tree.is_some());
        let header = Header {
            language: self.language,
            errors: self.errors,
            source: self.source,
        };
        let data = (self.tokens, self.tree.flatten(), self.code, self.output);
        Ok(match data {
            (None, tree, None, None) if tree.is_some() || is_faulty && names_tree => {
                Content::Tree(TreeFile {
                    header,
                    tree,
                    is_abstract: self.r#abstract,
                })
            }
            (tokens, None, None, None) if tokens.is_some() || is_faulty => {
                let tokens = tokens.unwrap_or_default();
                Content::Tokens(TokenFile { header, tokens })
            }
            (None, None, Some(code), None) => Content::Rpn(RpnFile {
                header,
                settings: self.settings,
                types: self.types,
                scopes: self.scopes,
                routines: self.routines,
                identifiers: self.identifiers,
                constants: self.constants,
                labels: self.labels,
                code,
            }),
            (None, None, None, Some(text)) => Content::Run(RunFile {
                header,
                output: match self.output_hex {
                    Some(hex) => from_hex(&hex).ok_or_else(|| {
                        malformed(file, "has an `output_hex` that is not pairs of hex digits")
                    })?,
                    None => text.into_bytes(),
                },
                variables: self.variables,
                calls: Vec::new(),
                steps: self.steps,
                status: self.status,
            }),
            _ => {
                let fault = "must have exactly one of `tokens`, `tree`, `code` and `output`";
                return Err(malformed(file, fault));
            }
        })
    }
}

fn from_hex(hex: &str) -> Option<Vec<u8>> {
    let byte = |index| u8::from_str_radix(hex.get(index..index + 2)?, 16).ok();
    (0..hex.len()).step_by(2).map(byte).collect()
}

fn malformed(file: &Source, fault: &str) -> Error {
    let diagnostic = Diagnostic::new("malformed-file", format!("`{}` {fault}", file.name));
    Error::within(file, vec![diagnostic.at(Position::new(1, 1))])
}

fn too_new(file: &Source, version: u32) -> Error {
    let message = format!(
        "`{}` has format {version}, which is newer than this phasekit's format {FORMAT_VERSION}",
        file.name
    );
    Diagnostic::new("newer-format", message)
        .hint("install a newer phasekit")
        .into()
}

/// A newer file may not parse as ours, and then its version is the cause to name.
fn newer_format(file: &Source) -> Option<Error> {
    let (_, version) = number_fields(file, "format").next()?;
    (version > FORMAT_VERSION).then(|| too_new(file, version))
}

/// The offset and the value of each `name: 7` in the text, which is searched and not parsed.
fn number_fields(file: &Source, name: &str) -> impl Iterator<Item = (usize, u32)> {
    file.text.match_indices(name).filter_map(|(offset, name)| {
        let rest = file.text[offset + name.len()..].trim_start_matches('"');
        let rest = rest.trim_start().strip_prefix(':')?.trim_start();
        let rest = rest.trim_start_matches("Some(");
        let digits = rest.split(|digit: char| !digit.is_ascii_digit()).next()?;
        Some((offset, digits.parse().ok()?))
    })
}
