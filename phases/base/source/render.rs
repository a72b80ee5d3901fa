//! The one renderer of diagnostics, which quotes their source lines with carets below.

use std::borrow::Cow;
use std::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::names::shortened;
use super::{Diagnostic, Lines, Position, Source, limits};

#[derive(Clone, Copy)]
pub enum Severity {
    Error,
    Warning,
}

/// A note this close to its fault shares its excerpt.
const NEARBY_LINES: u32 = 3;

pub fn render(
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
    let texts = source.lines_by_origin();
    let mut text = String::new();
    for diagnostic in diagnostics.iter().take(limits::SHOWN_DIAGNOSTICS) {
        let (group, corrections) = report(diagnostic, source, &texts, severity);
        let correct = |text: String, (stated, real): &Correction| text.replacen(stated, real, 1);
        text += &corrections.iter().fold(renderer.render(&[group]), correct);
        text += "\n\n";
    }
    if let Some(hidden @ 1..) = diagnostics.len().checked_sub(limits::SHOWN_DIAGNOSTICS) {
        text += &format!("... and {hidden} more\n");
    }
    text
}

/// A snippet counts its column in what is left of a long line: the place it states, and the real one.
type Correction = (String, String);

/// One underline.
struct Mark<'a> {
    place: Position,
    length: u32,
    /// A note's text. The fault's own mark has none.
    label: Option<&'a str>,
}

fn report<'a>(
    diagnostic: &'a Diagnostic,
    source: &'a Source,
    texts: &[Lines],
    severity: Severity,
) -> (Group<'a>, Vec<Correction>) {
    let level = match severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
    };
    let mut title = level.primary_title(brief(&diagnostic.message));
    if !diagnostic.code.is_empty() {
        title = title.id(shortened(&diagnostic.code, 40));
    }
    let mut group = Group::with_title(title);

    let place = diagnostic.position();
    let mark = |place, length, label| Mark {
        place,
        length,
        label,
    };
    let notes = diagnostic.notes.iter();
    let notes = notes.map(|note| mark(note.position(), note.length, Some(&*note.message)));
    let uses = source.origins_of(place).filter(|it| it.from.is_known());
    let uses = uses
        .take(limits::SHOWN_CALLS)
        .map(|origin| match origin.expanded {
            true => mark(origin.from, 0, Some("expanded from here")),
            false => mark(origin.from, 0, Some("included from here")),
        });

    let lines = |place: Position| texts.get(place.origin as usize).unwrap_or(&texts[0]);
    let is_quotable = |place: Position| lines(place).get(place.line).is_some();
    let mut near = vec![mark(place, diagnostic.length, None)];
    let (mut far, mut plain) = (Vec::new(), Vec::new());
    for mark in uses.chain(notes) {
        let (other, label) = (mark.place, mark.label.unwrap_or_default());
        let is_same_text = other.origin == place.origin;
        match is_quotable(other) && (is_quotable(place) || !is_same_text) {
            true if is_same_text && other.line.abs_diff(place.line) <= NEARBY_LINES => {
                near.push(mark)
            }
            true => far.push(mark),
            false if other.is_known() => {
                plain.push(format!("{}: {label}", source.describe_line(other)))
            }
            false => plain.push(label.to_owned()),
        }
    }

    let name = |place: Position| match source.name_of(place) {
        "" => "<source>",
        name => name,
    };
    let mut corrections = Vec::new();
    let mut excerpt = |marks: &[Mark<'a>]| {
        let place = marks[0].place;
        let (snippet, shown_column) = excerpt(marks, lines(place));
        if let Some(shown) = shown_column {
            let stated = |column| format!("{}:{}:{column}", name(place), place.line);
            corrections.push((stated(shown), stated(place.column.max(1) as usize)));
        }
        snippet.path(name(place))
    };
    if is_quotable(place) {
        group = group.element(excerpt(&near));
    } else if place.is_known() {
        let origin = Origin::path(name(place)).line(place.line as usize);
        group = group.element(origin.char_column(place.column.max(1) as usize));
    }
    group = group.elements(far.into_iter().map(|mark| excerpt(&[mark])));
    let notes = plain.iter().map(|note| (Level::NOTE, note));
    let hint = diagnostic.hint.iter().map(|hint| (Level::HELP, hint));
    let messages = notes
        .chain(hint)
        .map(|(level, text)| level.message(printable(text)));
    (group.elements(messages), corrections)
}

/// The lines from the first mark to the last, underlined. With them comes the column at which
/// `marks[0]` is shown, if its line was cut.
fn excerpt<'a>(marks: &[Mark<'a>], lines: &Lines) -> (Snippet<'a, Annotation<'a>>, Option<usize>) {
    let first = marks.iter().map(|mark| mark.place.line).min().unwrap_or(1);
    let last = marks.iter().map(|mark| mark.place.line).max().unwrap_or(1);
    let (mut text, mut annotations, mut shown_column) = (String::new(), Vec::new(), None);
    for number in first..=last {
        let (line, start) = (lines.get(number).unwrap_or_default(), text.len());
        let own = marks.iter().filter(|mark| mark.place.line == number);
        let mut ranges: Vec<_> = own.clone().map(|mark| underlined(line, mark)).collect();
        let is_cut = quote(line, &mut ranges, &mut text);
        if is_cut && number == marks[0].place.line {
            shown_column = Some(text[start..ranges[0].start].chars().count() + 1);
        }
        annotations.extend(own.zip(ranges).map(|(mark, range)| match mark.label {
            None => AnnotationKind::Primary.span(range),
            Some(label) => AnnotationKind::Context.span(range).label(brief(label)),
        }));
    }
    let snippet = Snippet::source(text).line_start(first as usize).fold(false);
    (snippet.annotations(annotations), shown_column)
}

/// Appends `line` to `text`, and moves its `ranges` there. Of a long line it takes only what is
/// near them, and tells so.
fn quote(line: &str, ranges: &mut [Range<usize>], text: &mut String) -> bool {
    const GAP: &str = "...";
    let is_long = forward(line, 0, 2 * limits::SHOWN_LINE) < line.len();
    let mut ranges: Vec<_> = ranges.iter_mut().collect();
    ranges.sort_by_key(|range| range.start);
    // All of the line before this offset has been taken or left out.
    let mut done = 0;
    if !is_long || ranges.is_empty() {
        done = if is_long {
            forward(line, 0, limits::SHOWN_LINE)
        } else {
            line.len()
        };
        text.push_str(&line[..done]);
    }
    for range in ranges {
        let before = line[..range.start].char_indices().rev();
        let start = (before.take(limits::SHOWN_LINE / 2).last()).map_or(0, |(start, _)| start);
        if start > done {
            text.push_str(GAP);
            done = start;
        }
        let end = forward(line, range.start, limits::SHOWN_LINE / 2).max(done);
        text.push_str(&line[done..end]);
        done = end;
        *range = text.len() - (end - range.start)..text.len() - end.saturating_sub(range.end);
    }
    text.push_str(if done < line.len() { GAP } else { "" });
    text.push('\n');
    is_long
}

/// The offset that lies `characters` after `start`, or the end of the line.
fn forward(line: &str, start: usize, characters: usize) -> usize {
    let mut rest = line[start..].chars();
    if let Some(last) = characters.checked_sub(1) {
        rest.nth(last);
    }
    line.len() - rest.as_str().len()
}

/// The bytes of `line` under `mark`: all of its text when the column is unknown.
fn underlined(line: &str, mark: &Mark) -> Range<usize> {
    let Some(skipped) = mark.place.column.checked_sub(1) else {
        return line.len() - line.trim_start().len()..line.len();
    };
    let start = forward(line, 0, skipped as usize);
    start..forward(line, start, mark.length.clamp(1, 80) as usize)
}

/// A message may quote a name, or a text of the program's, of any length.
fn brief(message: &str) -> Cow<'_, str> {
    match message.split_at(forward(message, 0, limits::SHOWN_MESSAGE)) {
        (whole, "") => whole.into(),
        (start, _) => format!("{start}…").into(),
    }
}

/// A phase file's own text must not steer the terminal.
fn printable(text: &str) -> String {
    let lines: Vec<String> = text.lines().map(|line| shortened(line, 400)).collect();
    lines.join("\n")
}
