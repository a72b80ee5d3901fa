//! Converts between the three ways to count a place: bytes, lines and columns, and the UTF-16 units
//! of JavaScript.

use base::source::Position;

/// Every character's place, so that no lookup scans a line.
pub(super) struct Text<'a> {
    pub text: &'a str,
    /// The offset of each character, and of the end, in bytes and in UTF-16 units.
    offsets: Vec<(u32, u32)>,
    /// The first character of each line.
    lines: Vec<usize>,
}

impl<'a> Text<'a> {
    pub fn new(text: &'a str) -> Self {
        let (mut offsets, mut lines, mut units) = (Vec::new(), vec![0], 0);
        for (byte, character) in text.char_indices() {
            offsets.push((byte as u32, units));
            units += character.len_utf16() as u32;
            if character == '\n' {
                lines.push(offsets.len());
            }
        }
        offsets.push((text.len() as u32, units));
        Self {
            text,
            offsets,
            lines,
        }
    }

    /// The number of the character at `position`, if its line is that long.
    pub fn character_at(&self, position: Position) -> Option<usize> {
        let line = (position.own_line() as usize).checked_sub(1)?;
        let character = self.lines.get(line)? + (position.column as usize).checked_sub(1)?;
        let end = self.lines.get(line + 1).copied();
        (character < end.unwrap_or(self.offsets.len())).then_some(character)
    }

    pub fn character_of_byte(&self, byte: usize) -> usize {
        (self.offsets).partition_point(|&(start, _)| (start as usize) < byte)
    }

    pub fn position(&self, character: usize) -> Position {
        let line = self.lines.partition_point(|&start| start <= character);
        Position::new(line as u32, (character - self.lines[line - 1]) as u32 + 1)
    }

    pub fn byte(&self, character: usize) -> usize {
        self.offsets[character.min(self.offsets.len() - 1)].0 as usize
    }

    pub fn unit(&self, character: usize) -> usize {
        self.offsets[character.min(self.offsets.len() - 1)].1 as usize
    }
}
