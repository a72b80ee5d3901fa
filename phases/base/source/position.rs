//! Lines and columns. Both count from 1, columns in characters; 0 means unknown.

use std::cell::Cell;

use serde::{Deserialize, Serialize};

use super::{OriginId, is_default};

/// A place in a source.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
#[serde(default)]
pub struct Position {
    #[serde(skip_serializing_if = "is_default")]
    pub origin: OriginId,
    pub line: u32,
    pub column: u32,
}

impl Position {
    /// A place in the program's own file.
    pub const fn new(line: u32, column: u32) -> Self {
        Self {
            origin: 0,
            line,
            column,
        }
    }

    /// The same line and column of another text.
    #[inline]
    pub fn within(self, origin: OriginId) -> Self {
        Self { origin, ..self }
    }

    /// The line, or 0 if it is not one of the program's own file.
    pub fn own_line(self) -> u32 {
        if self.origin == 0 { self.line } else { 0 }
    }

    pub fn is_known(self) -> bool {
        self.line > 0
    }

    /// The place just after `text`, when `text` starts here.
    pub fn after(self, text: &str) -> Self {
        if self.column == 0 {
            return self;
        }
        let mut cursor = Cursor::new(text);
        cursor.position = self;
        cursor.advance_to(text.len())
    }
}

/// A position and the number of characters to underline there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub start: Position,
    pub length: u32,
}

impl Span {
    pub fn of(start: Position, text: &str) -> Self {
        let length = text.chars().count() as u32;
        Self { start, length }
    }
}

impl From<Position> for Span {
    fn from(start: Position) -> Self {
        Self { start, length: 0 }
    }
}

/// Turns rising byte offsets into positions in one pass over the text.
pub struct Cursor<'a> {
    text: &'a [u8],
    offset: usize,
    position: Position,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            text: text.as_bytes(),
            offset: 0,
            position: Position::new(1, 1),
        }
    }

    #[inline]
    pub fn advance_to(&mut self, offset: usize) -> Position {
        let Position { line, column, .. } = &mut self.position;
        for &byte in &self.text[self.offset..offset] {
            let starts_character = byte & 0xC0 != 0x80;
            if byte == b'\n' {
                (*line, *column) = (line.saturating_add(1), 1);
            } else if starts_character {
                *column = column.saturating_add(1);
            }
        }
        self.offset = offset;
        self.position
    }
}

/// The lines of a text, by number. It walks from the line that was last asked for, so it needs no
/// memory however many there are.
#[derive(Clone)]
pub struct Lines<'a> {
    text: &'a str,
    count: usize,
    /// That line's number, start and end.
    last: Cell<(usize, usize, usize)>,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        let ends = memchr::memchr_iter(b'\n', text.as_bytes()).count();
        Self {
            text,
            count: ends + usize::from(!text.is_empty() && !text.ends_with('\n')),
            last: Cell::new((1, 0, text.find('\n').unwrap_or(text.len()))),
        }
    }

    pub fn get(&self, line: u32) -> Option<&'a str> {
        let (wanted, bytes) = (line as usize, self.text.as_bytes());
        if !(1..=self.count).contains(&wanted) {
            return None;
        }
        let (number, mut start, mut end) = self.last.get();
        for _ in number..wanted {
            start = end + 1;
            end = memchr::memchr(b'\n', &bytes[start..]).map_or(bytes.len(), |found| start + found);
        }
        for _ in wanted..number {
            end = start - 1;
            start = memchr::memrchr(b'\n', &bytes[..end]).map_or(0, |found| found + 1);
        }
        self.last.set((wanted, start, end));
        let text = &self.text[start..end];
        Some(text.strip_suffix('\r').unwrap_or(text))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_are_found_in_any_order() {
        for text in ["", "\n", "a", "a\n", "a\n\nбв\r\nlast"] {
            let lines = Lines::new(text);
            for number in [3, 1, 4, 0, 2, 2, 5, u32::MAX, 1] {
                let expected = (number.checked_sub(1)).and_then(|n| text.lines().nth(n as usize));
                assert_eq!(lines.get(number), expected, "line {number} of {text:?}");
            }
        }
    }
}
