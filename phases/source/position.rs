//! Lines and columns. Both count from 1, columns in characters; 0 means unknown.

/// A place in a source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Position {
    pub line: u32,
    pub column: u32,
}

impl Position {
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
pub(crate) struct Span {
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
pub(crate) struct Cursor<'a> {
    text: &'a [u8],
    offset: usize,
    position: Position,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            text: text.as_bytes(),
            offset: 0,
            position: Position { line: 1, column: 1 },
        }
    }

    pub fn advance_to(&mut self, offset: usize) -> Position {
        let Position { line, column } = &mut self.position;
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

/// The lines of a text, by number.
pub(crate) struct Lines<'a>(Vec<&'a str>);

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        Self(text.lines().collect())
    }

    pub fn get(&self, line: u32) -> Option<&'a str> {
        self.0.get((line as usize).checked_sub(1)?).copied()
    }
}
