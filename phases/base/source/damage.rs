//! Bytes that are not valid in a file's encoding. They are harmless in a comment and an error
//! elsewhere, so each reader says which of its texts matter.

use super::{Diagnostic, Error, Position, Source};

/// The code of the error. It is a fault of the file, and not of the program in it.
pub(super) const BAD_ENCODING: &str = "bad-encoding";

/// What the decoder leaves in place of invalid bytes.
const MARK: char = char::REPLACEMENT_CHARACTER;

#[doc(hidden)]
impl Source {
    /// Lines of a decoded stream, in which any U+FFFD stands for invalid bytes.
    pub fn excerpt(name: &str, text: &str) -> Self {
        Self {
            is_damaged: text.contains(MARK),
            ..Self::new(name, text)
        }
    }

    /// The error for invalid bytes in `text`, a part of this file that starts at `start`.
    pub fn damage_in(&self, text: &str, start: Position) -> Option<Diagnostic> {
        let offset = self.is_damaged.then(|| text.find(MARK))??;
        let message = format!("these bytes are not valid {}", self.encoding);
        let hint = "save the file as UTF-8, or name its encoding:\n\
            `--encoding cp1251` for the file that a command is given,\n\
            or `(encoding: \"cp1251\")` in a `phasekit.ron` beside a program or a language";
        let fault = Diagnostic::new(BAD_ENCODING, message).hint(hint);
        Some(fault.at(start.after(&text[..offset])))
    }

    /// The error for the first invalid bytes on the line of `start` or below, else anywhere.
    pub fn damage_from(&self, start: Position) -> Option<Diagnostic> {
        let lines = self.text.split_inclusive('\n').zip(1..);
        let below = lines.clone().skip_while(|&(_, line)| line < start.line);
        (below.chain(lines)).find_map(|(text, line)| self.damage_in(text, Position::new(line, 1)))
    }

    /// Refuses the file if `text`, which was read from it near `place`, has invalid bytes.
    pub fn expect_valid(&self, text: &str, place: impl Fn() -> Position) -> Result<(), Error> {
        let damage = (self.is_damaged && text.contains(MARK)).then(|| self.damage_from(place()));
        (damage.flatten()).map_or(Ok(()), |fault| Err(Error::within(self, vec![fault])))
    }

    /// `fault`, unless invalid bytes on its line are the likelier cause.
    pub fn blame_damage(&self, fault: Diagnostic) -> Diagnostic {
        let is_on_line = |damage: &Diagnostic| damage.line == fault.line;
        let damage = self.is_damaged.then(|| self.damage_from(fault.position()));
        damage.flatten().filter(is_on_line).unwrap_or(fault)
    }

    /// Has `read` take this file as RON or JSON, in which invalid bytes pass only in a comment.
    pub fn read_valid<T>(&self, read: impl Fn(&Self) -> Result<T, Error>) -> Result<T, Error> {
        if !self.is_damaged {
            return read(self);
        }
        // A string would swallow the mark, but not a bad escape.
        let probe = Self::new(&self.name, &self.text.replace(MARK, &format!("\\{MARK}")));
        read(&probe).map_err(|error| {
            let faults = error
                .diagnostics()
                .map(|fault| self.blame_damage(fault.clone()));
            Error::within(self, faults.collect())
        })
    }
}
