//! The one renderer: diagnostics go in, and text with source lines and carets comes out.

use std::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::names::shortened;
use super::{Diagnostic, Lines, Source, limits};

#[derive(Clone, Copy)]
pub(crate) enum Severity {
    Error,
    Warning,
}

/// A note this close to its fault shares its excerpt.
const NEARBY_LINES: u32 = 3;

pub(crate) fn render(
    diagnostics: &[Diagnostic],
    source: &Source,
    severity: Severity,
    coloured: bool,
) -> String {
    if diagnostics.is_empty() {
        return String::new();
    }
    let renderer = if coloured {
        Renderer::styled()
    } else {
        Renderer::plain()
    };
    let lines = Lines::new(&source.text);
    let mut text = String::new();
    for diagnostic in diagnostics.iter().take(limits::SHOWN_DIAGNOSTICS) {
        text += &renderer.render(&[report(diagnostic, &source.name, &lines, severity)]);
        text += "\n\n";
    }
    if let Some(hidden @ 1..) = diagnostics.len().checked_sub(limits::SHOWN_DIAGNOSTICS) {
        text += &format!("... and {hidden} more\n");
    }
    text
}

/// One underline.
struct Mark<'a> {
    line: u32,
    column: u32,
    length: u32,
    /// A note's text. The fault's own mark has none.
    label: Option<&'a str>,
}

fn report<'a>(
    diagnostic: &'a Diagnostic,
    name: &'a str,
    lines: &Lines,
    severity: Severity,
) -> Group<'a> {
    let level = match severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
    };
    let mut title = level.primary_title(&diagnostic.message);
    if !diagnostic.code.is_empty() {
        title = title.id(shortened(&diagnostic.code, 40));
    }
    let mut group = Group::with_title(title);

    let Diagnostic {
        line,
        column,
        length,
        ..
    } = *diagnostic;
    let mut near = vec![Mark {
        line,
        column,
        length,
        label: None,
    }];
    let (mut far, mut plain) = (Vec::new(), Vec::new());
    for note in &diagnostic.notes {
        let mark = Mark {
            line: note.line,
            column: note.column,
            length: note.length,
            label: Some(&note.message),
        };
        match (lines.get(line), lines.get(note.line)) {
            (Some(_), Some(_)) if note.line.abs_diff(line) <= NEARBY_LINES => near.push(mark),
            (Some(_), Some(_)) => far.push(mark),
            _ if note.line > 0 => plain.push(format!("line {}: {}", note.line, note.message)),
            _ => plain.push(note.message.clone()),
        }
    }

    let name = if name.is_empty() { "<source>" } else { name };
    if lines.get(line).is_some() {
        group = group.element(excerpt(&near, lines).path(name));
    } else if line > 0 {
        let origin = Origin::path(name).line(line as usize);
        group = group.element(origin.char_column(column.max(1) as usize));
    }
    group = group.elements(
        far.into_iter()
            .map(|mark| excerpt(&[mark], lines).path(name)),
    );
    let notes = plain.iter().map(|note| (Level::NOTE, note));
    let hint = diagnostic.hint.iter().map(|hint| (Level::HELP, hint));
    group.elements(
        notes
            .chain(hint)
            .map(|(level, text)| level.message(printable(text))),
    )
}

/// The lines from the first mark to the last, underlined.
fn excerpt<'a>(marks: &[Mark<'a>], lines: &Lines) -> Snippet<'a, Annotation<'a>> {
    let first = marks.iter().map(|mark| mark.line).min().unwrap_or(1);
    let last = marks.iter().map(|mark| mark.line).max().unwrap_or(1);
    let mut text = String::new();
    let mut annotations = Vec::new();
    for number in first..=last {
        let line = lines.get(number).unwrap_or_default();
        for mark in marks.iter().filter(|mark| mark.line == number) {
            let Range { start, end } = underlined(line, mark);
            let kind = match mark.label {
                None => AnnotationKind::Primary,
                Some(_) => AnnotationKind::Context,
            };
            annotations.push(
                kind.span(text.len() + start..text.len() + end)
                    .label(mark.label),
            );
        }
        text += line;
        text.push('\n');
    }
    Snippet::source(text)
        .line_start(first as usize)
        .fold(false)
        .annotations(annotations)
}

/// The bytes of `line` under `mark`: all of its text when the column is unknown.
fn underlined(line: &str, mark: &Mark) -> Range<usize> {
    let Some(skipped) = mark.column.checked_sub(1) else {
        return line.len() - line.trim_start().len()..line.len();
    };
    let offset = |characters: u32| {
        let found = line.char_indices().nth(characters as usize);
        found.map_or(line.len(), |(offset, _)| offset)
    };
    offset(skipped)..offset(skipped.saturating_add(mark.length.clamp(1, 80)))
}

/// A phase file's own text must not steer the terminal.
fn printable(text: &str) -> String {
    let lines: Vec<String> = text.lines().map(|line| shortened(line, 400)).collect();
    lines.join("\n")
}
