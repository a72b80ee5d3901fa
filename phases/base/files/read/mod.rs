//! Reads a phase file of any kind, finding its kind and its syntax from its content.

mod derived;
mod nodes;
mod original;
mod reader;
#[cfg(test)]
mod tests;

use serde::de::DeserializeOwned;

use super::rpn::Item;
use super::{FORMAT_VERSION, Header, Node, RpnFile, RunFile, Token, TokenFile, TreeFile, postfix};
use crate::source::{Diagnostic, Error, Phase, Position, Source};

use derived::Malformed;
use reader::{Notation, Read, Reader};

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
        let notation = match text.as_bytes() {
            [] => return Err(malformed(file, "is empty")),
            // Postfix may open with a set or, if it has no words, with its legend.
            [b'[' | b'w', ..] if postfix::has_legend(&file.text) => {
                return Ok(Self::Plain);
            }
            [b'[', ..] => {
                return Reader::read(file, Notation::Json, original::tokens).map(Self::Tokens);
            }
            [b'{', ..] if original::is_tree(text) => {
                return Reader::read(file, Notation::Json, original::leaves).map(Self::Leaves);
            }
            [b'{', ..] => Notation::Json,
            [b'(', ..] | [b'/', b'/' | b'*', ..] | [b'#', b'!', ..] => Notation::Ron,
            _ if Envelope::has_struct_name(text) => Notation::Ron,
            _ => return Ok(Self::Plain),
        };
        Reader::read(file, notation, Envelope::read)
            .map_err(|error| newer_format(file).unwrap_or(error))?
            .open(file)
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

/// Reads the RON record that `file` holds from the byte `start` to its end.
pub(super) fn read_record<T: DeserializeOwned>(file: &Source, start: usize) -> Result<T, Error> {
    Reader::read_from(file, start, Notation::Ron, Reader::value)
}

/// The fields of all four files. Reading them as one lets a message say which file this is.
#[derive(Default)]
struct Envelope {
    format: Option<u32>,
    header: Header,
    tokens: Option<Vec<Token>>,
    /// `tree: None` differs from no `tree` at all.
    tree: Option<Option<Node>>,
    tables: RpnFile,
    code: Option<Vec<Item>>,
    run: RunFile,
    output: Option<String>,
    output_hex: Option<String>,
}

impl Envelope {
    #[rustfmt::skip]
    const FIELDS: &[&str] = &[
        "format", "language", "errors", "source", "tokens", "tree",
        "settings", "types", "scopes", "routines", "identifiers", "constants", "labels", "code",
        "output", "output_hex", "variables", "steps", "status",
    ];

    /// Whether `text` opens as `TokenFile(format:` does, which no program or postfix would.
    fn has_struct_name(text: &str) -> bool {
        let mut reader = Reader::new(text, Notation::Ron);
        let first = (reader.record(Self::FIELDS)).and_then(|mut record| reader.field(&mut record));
        matches!(first, Ok(Some(_)))
    }

    fn read(reader: &mut Reader) -> Read<Self> {
        let (mut record, mut file) = (reader.record(Self::FIELDS)?, Self::default());
        while let Some(name) = reader.field(&mut record)? {
            match name {
                "format" => file.format = reader.value()?,
                "language" => file.header.language = reader.value_or_default()?,
                "errors" => file.header.errors = reader.value_or_default()?,
                "source" => file.header.source = reader.value_or_default()?,
                "tokens" => file.tokens = reader.optional(nodes::tokens)?,
                "tree" => file.tree = Some(reader.optional(nodes::tree)?),
                "settings" => file.tables.settings = reader.value_or_default()?,
                "types" => file.tables.types = reader.value_or_default()?,
                "scopes" => file.tables.scopes = reader.value_or_default()?,
                "routines" => file.tables.routines = reader.value_or_default()?,
                "identifiers" => file.tables.identifiers = reader.value_or_default()?,
                "constants" => file.tables.constants = reader.value_or_default()?,
                "labels" => file.tables.labels = reader.value_or_default()?,
                "code" => file.code = reader.value()?,
                "output" => file.output = reader.value()?,
                "output_hex" => file.output_hex = reader.value()?,
                "variables" => file.run.variables = reader.value_or_default()?,
                "steps" => file.run.steps = reader.value()?,
                _ => file.run.status = reader.value()?,
            }
        }
        Ok(file)
    }

    fn open(self, file: &Source) -> Result<Content, Error> {
        if let Some(version) = self.format.filter(|&version| version > FORMAT_VERSION) {
            return Err(too_new(file, version));
        }
        let header = self.header;
        let is_faulty = !header.errors.is_empty();
        Ok(match (self.tokens, self.tree, self.code, self.output) {
            (Some(tokens), None, None, None) => Content::Tokens(TokenFile { header, tokens }),
            (None, Some(tree), None, None) if tree.is_some() || is_faulty => {
                Content::Tree(TreeFile { header, tree })
            }
            (None, None, Some(code), None) => Content::Rpn(RpnFile {
                header,
                code,
                ..self.tables
            }),
            (None, None, None, Some(text)) => Content::Run(RunFile {
                header,
                output: match self.output_hex {
                    Some(hex) => from_hex(&hex).ok_or_else(|| {
                        malformed(file, "has an `output_hex` that is not pairs of hex digits")
                    })?,
                    None => text.into_bytes(),
                },
                ..self.run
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
