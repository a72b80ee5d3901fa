//! Finds the data of an answer among whatever else the student's program has printed.
//!
//! One pass pairs the brackets and notes the fields of each record. Trying to parse from every
//! bracket would take quadratic time.

use std::ops::Range;

use super::lenient::is_in_name;
use crate::files::Format;
use crate::source::{Phase, limits};

/// A record or a list that holds the data of a phase, or its errors.
#[derive(Clone)]
pub(super) struct Data {
    pub bytes: Range<usize>,
    pub format: Format,
    /// None if it holds only errors.
    pub phase: Option<Phase>,
    /// It is a list or a tree's root, with no file around it.
    pub is_bare: bool,
    has_errors: bool,
    /// It is closed, and its fields are named as its format asks, which those of a debug print are often not.
    is_well_formed: bool,
    /// Its bytes, less white space.
    size: usize,
}

/// A bracket that is not closed yet.
struct Bracket {
    start: usize,
    closer: u8,
    size_before: usize,
    /// What its fields so far show it to be.
    data: Option<Data>,
    is_within_data: bool,
}

struct Search<'a> {
    text: &'a str,
    wanted: Option<Phase>,
    open: Vec<Bracket>,
    /// The bytes so far, less white space.
    size: usize,
    best_file: Option<Data>,
    best_bare: Option<Data>,
}

/// The largest data of the `wanted` phase, or of any. A file with errors wins over bare data.
pub(super) fn find(text: &str, wanted: Option<Phase>) -> Option<Data> {
    let mut search = Search {
        text,
        wanted,
        open: Vec::new(),
        size: 0,
        best_file: None,
        best_bare: None,
    };
    search.scan();
    match (search.best_file, search.best_bare) {
        (Some(file), Some(bare)) if file.rank() < bare.rank() => {
            let is_verdict = file.has_errors && file.is_well_formed;
            Some(if is_verdict { file } else { bare })
        }
        (file, bare) => file.or(bare),
    }
}

impl Data {
    fn rank(&self) -> (bool, usize) {
        (self.is_well_formed, self.size)
    }
}

impl Search<'_> {
    fn scan(&mut self) {
        let (text, mut offset) = (self.text, 0);
        // The last word, and the last piece that is not white space.
        let (mut name, mut previous) = ("", " ");
        while let Some(first) = text[offset..].chars().next() {
            let rest = &text[offset..];
            let closer = self.open.last().map(|bracket| char::from(bracket.closer));
            let may_be_value = previous.ends_with(['{', '(', '[', ',', ':', '#']);
            let length = match first {
                '"' if closer.is_some() && may_be_value => string_length(rest),
                '/' if closer.is_some_and(|it| it != '}') && rest.starts_with("//") => {
                    offset += rest.find('\n').unwrap_or(rest.len());
                    continue;
                }
                _ if first.is_whitespace() => {
                    offset += first.len_utf8();
                    continue;
                }
                _ if is_in_name(first) => rest.len() - rest.trim_start_matches(is_in_name).len(),
                _ => first.len_utf8(),
            };
            (offset, self.size) = (offset + length, self.size + length);
            match first {
                '{' => self.open(offset - 1, b'}'),
                '(' => self.open(offset - 1, b')'),
                '[' => self.open(offset - 1, b']'),
                ':' => self.note_field(name, previous, &text[offset..]),
                _ if Some(first) == closer => self.close(offset, true),
                _ => {}
            }
            previous = &rest[..length];
            if first != '\'' {
                name = previous.trim_matches('"');
            }
        }
        while !self.open.is_empty() {
            self.close(text.len(), false);
        }
    }

    fn open(&mut self, start: usize, closer: u8) {
        // No data is so deep, so the outer brackets are stray ones.
        const DEEPEST: usize = 3 * limits::NESTING;
        if self.open.len() > 2 * DEEPEST {
            self.open.drain(..DEEPEST);
        }
        let parent = self.open.last();
        self.open.push(Bracket {
            start,
            closer,
            size_before: self.size,
            data: None,
            is_within_data: parent.is_some_and(|it| it.is_within_data || it.data.is_some()),
        });
    }

    /// `previous` is the piece before the colon: the name as it is written, or its closing quote.
    fn note_field(&mut self, name: &str, previous: &str, value: &str) {
        let (format, is_well_formed) = match self.open.last().map(|record| record.closer) {
            Some(b'}') => (Format::Json, previous.starts_with('"')),
            Some(b')') => (Format::Ron, previous == name),
            _ => return,
        };
        let value = value.trim_start();
        let value = value.strip_prefix("Some(").unwrap_or(value);
        let items = value.strip_prefix('[').map(str::trim_start);
        let opens_record = |text: &str| text.trim_start_matches(is_in_name).starts_with(['{', '(']);
        // A token, an item or an error tells what the list around it is.
        let (phase, is_bare, is_of_list) = match name {
            "tokens" if items.is_some() => (Some(Phase::Lex), false, false),
            "tree" if opens_record(value) || value.starts_with(['n', 'N']) => {
                (Some(Phase::Parse), false, false)
            }
            "code" if items.is_some() => (Some(Phase::Rpn), false, false),
            "output" if value.starts_with(['"', '\'', 'r']) => (Some(Phase::Exec), false, false),
            "errors" if items.is_some_and(opens_record) => (None, false, false),
            "rule" | "children" => (Some(Phase::Parse), true, false),
            "text" => (Some(Phase::Lex), true, true),
            "word" => (Some(Phase::Rpn), true, true),
            "phase" | "message" => (None, true, true),
            _ => return,
        };
        let bracket = self.open.iter_mut().rev().nth(is_of_list.into());
        let Some(bracket) = bracket.filter(|it| is_of_list == (it.closer == b']')) else {
            return;
        };
        let data = bracket.data.get_or_insert(Data {
            bytes: 0..0,
            format,
            phase,
            is_bare,
            has_errors: false,
            is_well_formed,
            size: 0,
        });
        // A file may repeat the data of an earlier phase, or give it as null.
        let is_null = value.starts_with(['n', 'N']) && !opens_record(value);
        let rank = |phase: Option<Phase>| phase.map(|it| (phase == self.wanted, it));
        if !(is_null && data.phase.is_some()) && rank(phase) > rank(data.phase) {
            data.phase = phase;
        }
        data.is_bare &= is_bare;
        data.has_errors |= name == "errors";
    }

    fn close(&mut self, end: usize, is_closed: bool) {
        let Some((Some(mut data), bracket)) = self.open.pop().map(|mut it| (it.data.take(), it))
        else {
            return;
        };
        // A part of damaged data is no answer, but a whole one may follow an unfinished line.
        let stands_alone = || {
            self.text[..bracket.start].ends_with('\n')
                && !(self.text[end..].trim_start()).starts_with([',', ']', ')', '}'])
        };
        let is_other_phase = (self.wanted.zip(data.phase)).is_some_and(|(one, other)| one != other);
        if data.is_bare && bracket.is_within_data && !(is_closed && stands_alone())
            || is_other_phase && !data.has_errors
        {
            return;
        }
        data.bytes = bracket.start..end;
        data.size = self.size - bracket.size_before;
        data.is_well_formed &= is_closed;
        let best = match data.is_bare {
            true => &mut self.best_bare,
            false => &mut self.best_file,
        };
        if best.as_ref().is_none_or(|best| best.rank() <= data.rank()) {
            *best = Some(data);
        }
    }
}

/// A string ends with its line at the latest, so a stray quote spoils no more than that.
fn string_length(text: &str) -> usize {
    let mut is_escaped = true;
    let end = text.find(|character| {
        let ends = character == '\n' || character == '"' && !is_escaped;
        is_escaped = character == '\\' && !is_escaped;
        ends
    });
    end.map_or(text.len(), |end| end + 1)
}
