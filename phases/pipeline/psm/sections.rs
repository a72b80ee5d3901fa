//! Takes a PSM file apart into its sections and their rows.

use std::collections::HashMap;

use indexmap::IndexMap;
use smol_str::SmolStr;

use super::spellings::{Map, lexeme_and_class, mapping, without_comment};
use super::{File, Function, Operation, Row, Type};
use base::source::names::quoted;
use base::source::{Diagnostic, OriginId, Position, Source, Span, limits};

#[derive(Clone, Copy)]
enum Section {
    Variables,
    NamedConstants,
    Labels,
    Functions,
    Globals,
    Code,
    Skipped,
}

struct Reader<'a> {
    source: &'a Source,
    map: &'a Map,
    /// The section that the next row belongs to, and its heading.
    open: Option<(Section, Span)>,
    file: File,
    /// A name that has several rows keeps the place of its first, and the type of its last.
    variables: IndexMap<SmolStr, (Type, Span)>,
    named_constants: IndexMap<SmolStr, (Type, Span)>,
    has_code: bool,
}

pub(super) fn parse(source: &Source, map: &Map, origin: OriginId) -> Result<File, Vec<Diagnostic>> {
    let mut reader = Reader {
        source,
        map,
        open: None,
        file: File::default(),
        variables: IndexMap::new(),
        named_constants: IndexMap::new(),
        has_code: false,
    };
    let mut faults = Vec::new();
    for (line, number) in source.text.lines().zip(1..) {
        let indent = line.chars().take_while(|it| it.is_whitespace()).count();
        let start = Position::new(number, indent as u32 + 1).within(origin);
        let row = without_comment(line);
        if let Err(fault) = reader.line(row, Span::of(start, row)) {
            faults.push(match fault.line() {
                Some(_) => fault,
                None => fault.at(Span::of(start, row)),
            });
        }
        if faults.len() == limits::SYNTAX_ERRORS {
            return Err(faults);
        }
    }
    faults.extend(reader.open.map(|(_, heading)| unclosed(heading)));
    if faults.is_empty() && !reader.has_code {
        let fault = Diagnostic::new("malformed-file", "this PSM file has no section `.code(`");
        faults.push(fault.at(Position::new(1, 1).within(origin)));
    }
    match faults.is_empty() {
        true => Ok(reader.finish()),
        false => Err(faults),
    }
}

impl Reader<'_> {
    fn line(&mut self, row: &str, span: Span) -> Result<(), Diagnostic> {
        let is_preamble = row.starts_with(".target:") || row.starts_with(".version:");
        let heading = (row.strip_prefix('.').and_then(|rest| rest.split_once('(')))
            .filter(|(_, rest)| matches!(rest.trim(), "" | ")"));
        match (self.open, heading) {
            _ if row.is_empty() => Ok(()),
            (_, Some((name, rest))) => {
                let before = self.open.take();
                let section = self.section(&format!(".{}", name.trim()));
                let opened = *section.as_ref().unwrap_or(&Section::Skipped);
                self.has_code |= matches!(opened, Section::Code);
                self.open = rest.is_empty().then_some((opened, span));
                before.map_or(section.map(drop), |(_, heading)| Err(unclosed(heading)))
            }
            (Some(_), _) if row == ")" => {
                self.open = None;
                Ok(())
            }
            (Some((Section::Skipped, _)), _) => Ok(()),
            (Some((section, _)), _) => match self.source.damage_in(row, span.start) {
                Some(damage) => Err(damage),
                None => self.row(section, row, span),
            },
            (None, _) if is_preamble => Ok(()),
            (None, _) => {
                let message = format!("expected a section such as `.code(`, found {}", quoted(row));
                Err(Diagnostic::new("malformed-file", message))
            }
        }
    }

    fn section(&self, name: &str) -> Result<Section, Diagnostic> {
        Ok(match &*self.map.word(name) {
            ".vars" => Section::Variables,
            ".namedconstants" => Section::NamedConstants,
            ".labels" => Section::Labels,
            ".funcs" => Section::Functions,
            ".globvarlist" => Section::Globals,
            ".code" => Section::Code,
            ".constants" => Section::Skipped,
            _ => {
                let message = format!("unknown section {}", quoted(name));
                let hint = mapping(name, ".SECTION") + "; `.constants` is skipped";
                return Err(Diagnostic::new("unknown-section", message).hint(hint));
            }
        })
    }

    fn row(&mut self, section: Section, row: &str, span: Span) -> Result<(), Diagnostic> {
        let (file, map) = (&mut self.file, self.map);
        let expected = |wanted| {
            let message = format!("expected {wanted}, found {}", quoted(row));
            Diagnostic::new("malformed-file", message)
        };
        match (section, &Vec::from_iter(row.split_whitespace())[..]) {
            (Section::Variables, &[name, of]) => {
                (self.variables).insert(name.into(), (map.type_named(of)?, span));
            }
            (Section::NamedConstants, &[name, of]) => {
                (self.named_constants).insert(name.into(), (map.type_named(of)?, span));
            }
            (Section::Variables | Section::NamedConstants, _) => {
                return Err(expected("a name and a type"));
            }
            (Section::Labels, &[name, address]) => {
                let address = address.parse().ok().filter(|&address| address > 0);
                file.labels.extend(address.map(|it| (name.into(), it)));
            }
            (Section::Labels, [_]) | (Section::Skipped, _) => {}
            (Section::Labels, _) => return Err(expected("a label and an address")),
            (Section::Functions, &[name, result, count]) if let Ok(parameters) = count.parse() => {
                let result = (map.word(result) != "void").then(|| map.type_named(result));
                file.functions.push(Function {
                    name: name.into(),
                    result: result.transpose()?,
                    parameters,
                });
            }
            (Section::Functions, _) => {
                return Err(expected("a name, a type and the number of parameters"));
            }
            (Section::Globals, &[name]) => file.globals.push(name.into()),
            (Section::Globals, _) => return Err(expected("a name")),
            (Section::Code, _) => {
                let (lexeme, class) = lexeme_and_class(row);
                let span = Span::of(span.start, lexeme);
                let address = file.code.last().map_or(0, |last| last.address + 1);
                let rows = map.operations(lexeme, class)?.into_iter();
                file.code.extend(rows.map(|operation| Row {
                    address,
                    span,
                    operation,
                }));
                if file.code.len() > limits::PSM_ROWS {
                    file.code.clear();
                    self.open = Some((Section::Skipped, span));
                    return Err(limits::exceeded("this file", limits::PSM_ROWS, "rows"));
                }
            }
        }
        Ok(())
    }

    fn finish(mut self) -> File {
        self.variables.extend(self.named_constants);
        let variables = self.variables.into_iter();
        File {
            variables: Vec::from_iter(variables.map(|(name, (of, span))| (name, of, span))),
            targets: targets(&self.file),
            ..self.file
        }
    }
}

/// An address wins over a mark with a colon, and that over one without.
fn targets(file: &File) -> HashMap<SmolStr, usize> {
    let (mut bare, mut marks) = (HashMap::new(), HashMap::new());
    for (index, row) in file.code.iter().enumerate().rev() {
        if let Operation::Label(name) = &row.operation {
            match file.code.get(index + 1).map(|next| &next.operation) {
                Some(Operation::Jump | Operation::JumpIf(_)) => None,
                Some(Operation::Colon) => marks.insert(name.clone(), index),
                _ => bare.insert(name.clone(), index),
            };
        }
    }
    let index_of = |address| file.code.partition_point(|row| row.address < address);
    let listed = (file.labels.iter()).map(|(name, address)| (name.clone(), index_of(*address)));
    bare.into_iter().chain(marks).chain(listed).collect()
}

fn unclosed(heading: Span) -> Diagnostic {
    let fault = Diagnostic::new("malformed-file", "this section is never closed");
    fault.at(heading).hint("end it with a line `)`")
}
