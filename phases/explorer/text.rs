//! Converts between the three ways to count a place: bytes, lines and columns, and the UTF-16 units
//! of JavaScript. A program of several files is one text here, with each file under its name.

use super::data::File;
use base::source::{Position, Source};

/// Every character's place, so that no lookup scans a line.
pub(super) struct Text {
    pub text: String,
    pub files: Vec<File>,
    /// The lines above the text of each origin.
    lines_above: Vec<u32>,
    /// The offset of each character, and of the end, in bytes and in UTF-16 units.
    offsets: Vec<(u32, u32)>,
    /// The first character of each line.
    lines: Vec<usize>,
}

impl Text {
    pub fn new(source: &Source) -> Self {
        let (mut text, mut files) = (source.text().to_owned(), Vec::<File>::new());
        let mut lines_above = vec![0];
        for origin in &source.origins {
            let shown = files
                .iter()
                .find(|it| it.name == origin.name)
                .map(|it| it.line);
            lines_above.push(shown.unwrap_or_else(|| {
                text += &format!("\n── {} ──\n", origin.name);
                let (name, line) = (origin.name.clone(), text.matches('\n').count() as u32);
                text += &origin.text;
                files.push(File { name, line });
                line
            }));
        }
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
            files,
            lines_above,
            offsets,
            lines,
        }
    }

    /// The line of this text that `position` is on, or 0.
    pub fn line_of(&self, position: Position) -> u32 {
        let above = self.lines_above.get(position.origin as usize);
        let above = above.filter(|_| position.is_known());
        above.map_or(0, |above| above.saturating_add(position.line))
    }

    /// The number of the character at `position`, if its line is that long.
    pub fn character_at(&self, position: Position) -> Option<usize> {
        let line = (self.line_of(position) as usize).checked_sub(1)?;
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
