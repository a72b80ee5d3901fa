//! Reads a phase file of any kind, finding its kind and its syntax from its content.

use std::cell::Cell;

use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::rpn::{Constant, Identifier, Item, Label, MachineSettings, Routine, Scope, TypeRow};
use super::{FORMAT_VERSION, Header, Node, RpnFile, RunFile, Token, TokenFile, TreeFile};
use super::{VariableValue, null_as_default, original};
use crate::source::names::{choices, quoted};
use crate::source::{Diagnostic, Error, Phase, Position, Source, limits};

/// What a text turned out to hold.
pub(crate) enum Content {
    Tokens(TokenFile),
    Tree(TreeFile),
    Rpn(RpnFile),
    Run(RunFile),
    /// The leaves of a tree in the original Z99's shape, to be parsed again.
    Leaves(TokenFile),
    /// Neither RON nor JSON: blackboard postfix, or no phase file at all.
    Plain,
}

impl Content {
    pub fn read(file: &Source) -> Result<Self, Error> {
        let text = file.text.trim_start();
        let envelope: Envelope = match text.as_bytes() {
            [] => return Err(malformed(file, "is empty")),
            [b'[', ..] => return Ok(Self::Tokens(original::tokens(read_json(file)?))),
            [b'{', ..] if original::is_tree(text) => {
                return Ok(Self::Leaves(original::leaves(read_json(file)?)));
            }
            [b'{', ..] => read_json(file).map_err(|error| newer_format(file).unwrap_or(error))?,
            [b'(', ..] | [b'/', b'/' | b'*', ..] | [b'#', b'!', ..] => {
                read_ron(file).map_err(|error| newer_format(file).unwrap_or(error))?
            }
            _ => return Ok(Self::Plain),
        };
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
#[serde(default, deny_unknown_fields)]
struct Envelope {
    format: Option<u32>,
    #[serde(deserialize_with = "null_as_default")]
    language: String,
    #[serde(deserialize_with = "null_as_default")]
    errors: Vec<Diagnostic>,
    #[serde(deserialize_with = "null_as_default")]
    source: Source,

    tokens: Option<Vec<Token>>,

    #[serde(deserialize_with = "present")]
    tree: Option<Option<Node>>,

    #[serde(deserialize_with = "null_as_default")]
    settings: MachineSettings,
    #[serde(deserialize_with = "null_as_default")]
    types: Vec<TypeRow>,
    #[serde(deserialize_with = "null_as_default")]
    scopes: Vec<Scope>,
    #[serde(deserialize_with = "null_as_default")]
    routines: Vec<Routine>,
    #[serde(deserialize_with = "null_as_default")]
    identifiers: Vec<Identifier>,
    #[serde(deserialize_with = "null_as_default")]
    constants: Vec<Constant>,
    #[serde(deserialize_with = "null_as_default")]
    labels: Vec<Label>,
    code: Option<Vec<Item>>,

    output: Option<String>,
    output_hex: Option<String>,
    #[serde(deserialize_with = "null_as_default")]
    variables: Vec<VariableValue>,
    steps: u64,
    status: i32,
}

/// Tells `tree: None` from no `tree` at all.
fn present<'de, D: serde::Deserializer<'de>>(from: D) -> Result<Option<Option<Node>>, D::Error> {
    Option::deserialize(from).map(Some)
}

impl Envelope {
    fn open(self, file: &Source) -> Result<Content, Error> {
        if let Some(version) = self.format.filter(|&version| version > FORMAT_VERSION) {
            return Err(too_new(file, version));
        }
        let header = Header {
            language: self.language,
            errors: self.errors,
            source: self.source,
        };
        let is_faulty = !header.errors.is_empty();
        Ok(match (self.tokens, self.tree, self.code, self.output) {
            (Some(tokens), None, None, None) => Content::Tokens(TokenFile { header, tokens }),
            (None, Some(tree), None, None) if tree.is_some() || is_faulty => {
                Content::Tree(TreeFile { header, tree })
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
            (None, None, None, None) if is_faulty => Content::Tokens(TokenFile {
                header,
                tokens: Vec::new(),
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
    Error::within(file, vec![diagnostic.at(Position { line: 1, column: 1 })])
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
    let (_, rest) = file.text.split_once("format")?;
    let rest = rest
        .trim_start_matches('"')
        .trim_start()
        .strip_prefix(':')?
        .trim_start();
    let version = rest
        .split(|digit: char| !digit.is_ascii_digit())
        .next()?
        .parse()
        .ok()?;
    (version > FORMAT_VERSION).then(|| too_new(file, version))
}

/// Reads any of our RON files. Options need no `Some(…)`.
pub(crate) fn read_ron<T: DeserializeOwned>(file: &Source) -> Result<T, Error> {
    // Only a tree nests, and it counts its own levels.
    let options = ron::Options::default()
        .with_default_extension(ron::extensions::Extensions::IMPLICIT_SOME)
        .without_recursion_limit();
    options.from_str(&file.text).map_err(|error| {
        let (place, diagnostic) = match &error.code {
            ron::Error::NoSuchStructField {
                expected, found, ..
            } => (error.span.start, unknown_field(found, expected)),
            ron::Error::MissingStructField { field, .. } => {
                let message = format!("missing field `{field}`");
                (error.span.end, Diagnostic::new("malformed-file", message))
            }
            other => {
                let message = format!("cannot read this RON: {other}");
                (error.span.end, Diagnostic::new("malformed-file", message))
            }
        };
        let (line, column) = (place.line as u32, place.col as u32);
        Error::within(file, vec![diagnostic.at(Position { line, column })])
    })
}

fn read_json<T: DeserializeOwned>(file: &Source) -> Result<T, Error> {
    let value = serde_json::from_str(&file.text).or_else(|error| {
        if !error.to_string().starts_with("recursion limit") {
            return Err(error);
        }
        // The faster reader of strings recounts the lines at each level that an error leaves,
        // which takes minutes on a deep tree. The reader of streams counts as it goes.
        let mut reader = serde_json::Deserializer::from_reader(file.text.as_bytes());
        reader.disable_recursion_limit();
        T::deserialize(&mut reader).and_then(|value| reader.end().map(|()| value))
    });
    value.map_err(|error| {
        let text = error.to_string();
        let message = text
            .rsplit_once(" at line ")
            .map_or(&*text, |(message, _)| message);
        // serde_json gives the names only inside its message, each in backquotes.
        let names: Vec<&str> = message.split('`').skip(1).step_by(2).collect();
        let diagnostic = match names.split_first() {
            Some((found, known)) if message.starts_with("unknown field") => {
                unknown_field(found, known)
            }
            _ => Diagnostic::new(
                "malformed-file",
                format!("cannot read this JSON: {message}"),
            ),
        };
        // Its columns count bytes.
        let earlier_lines = file
            .text
            .split_inclusive('\n')
            .take(error.line().saturating_sub(1));
        let offset = earlier_lines.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
        Error::within(file, vec![diagnostic.at(file.position_of(offset))])
    })
}

fn unknown_field(found: &str, known: &[&str]) -> Diagnostic {
    Diagnostic::new("unknown-field", format!("unknown field {}", quoted(found)))
        .hint(choices(found, known))
}

/// Reads one level of a tree, within the nesting limit.
pub(super) fn nested<T, E: serde::de::Error>(level: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
    // `Deserialize` has no way to hand a depth down.
    thread_local!(static DEPTH: Cell<usize> = const { Cell::new(0) });
    let depth = DEPTH.get();
    if depth >= limits::NESTING {
        let limit = limits::NESTING;
        return Err(E::custom(format!(
            "the tree is over the nesting limit of {limit} levels"
        )));
    }
    DEPTH.set(depth + 1);
    let result = limits::descend(level);
    DEPTH.set(depth);
    result
}
