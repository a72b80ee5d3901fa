//! The encodings that students' files come in, and the guess between them.

use std::borrow::Cow;

use super::names::named_enum;
use super::{limits, lookalike};

named_enum! {
    /// How a text was saved.
    #[derive(Default)]
    pub(crate) enum Encoding as "encoding" {
        #[default]
        Utf8 = "utf-8",
        Utf16 = "utf-16",
        Cp1251 = "cp1251",
        Cp866 = "cp866",
        Windows1252 = "windows-1252",
    }
}

impl Encoding {
    /// Takes any usual spelling: `UTF8`, `windows-1251`, `ibm866`.
    pub fn from_label(label: &str) -> Result<Self, String> {
        match label.to_lowercase().replace(['-', '_'], "").as_str() {
            "utf8" => Ok(Self::Utf8),
            "utf16" | "utf16le" | "utf16be" => Ok(Self::Utf16),
            "cp1251" | "windows1251" | "1251" => Ok(Self::Cp1251),
            "cp866" | "ibm866" | "866" => Ok(Self::Cp866),
            "cp1252" | "windows1252" | "1252" | "latin1" => Ok(Self::Windows1252),
            _ => label.parse(),
        }
    }

    /// A byte-order mark decides, then valid UTF-8, then the code page that reads best.
    pub fn guess(bytes: &[u8]) -> Self {
        Self::evident(bytes).unwrap_or_else(|| {
            if str::from_utf8(bytes).is_ok() {
                return Self::Utf8;
            }
            let start = encoding_rs::Encoding::ascii_valid_up_to(bytes).saturating_sub(1);
            let sample = &bytes[start..bytes.len().min(start + limits::ENCODING_SAMPLE)];
            // The last of equals wins, so the commonest page stands last.
            [Self::Windows1252, Self::Cp866, Self::Cp1251]
                .into_iter()
                .max_by_key(|page| readability(&page.decode(sample).0))
                .unwrap_or_default()
        })
    }

    /// The encoding that the first bytes show, if they do.
    pub(super) fn evident(bytes: &[u8]) -> Option<Self> {
        match encoding_rs::Encoding::for_bom(bytes) {
            Some((marked, _)) if marked == encoding_rs::UTF_8 => Some(Self::Utf8),
            Some(_) => Some(Self::Utf16),
            None => looks_like_utf16(bytes).then_some(Self::Utf16),
        }
    }

    pub fn is_code_page(self) -> bool {
        !matches!(self, Self::Utf8 | Self::Utf16)
    }

    /// The bytes of `text` in a code page that has all its characters, or in UTF-8 for Unicode.
    pub fn encode(self, text: &str) -> Option<Cow<'_, [u8]>> {
        let (bytes, _, lacks_some) = self.codec().encode(text);
        (!lacks_some).then_some(bytes)
    }

    /// The text without its byte-order mark, and whether any bytes were invalid.
    pub fn decode(self, bytes: &[u8]) -> (Cow<'_, str>, bool) {
        let is_big_endian = self == Self::Utf16 && matches!(bytes, [0xFE, 0xFF, ..] | [0, ..]);
        let codec = if is_big_endian {
            encoding_rs::UTF_16BE
        } else {
            self.codec()
        };
        codec.decode_with_bom_removal(bytes)
    }

    pub fn codec(self) -> &'static encoding_rs::Encoding {
        match self {
            Self::Utf8 => encoding_rs::UTF_8,
            Self::Utf16 => encoding_rs::UTF_16LE,
            Self::Cp1251 => encoding_rs::WINDOWS_1251,
            Self::Cp866 => encoding_rs::IBM866,
            Self::Windows1252 => encoding_rs::WINDOWS_1252,
        }
    }
}

/// Turns CRLF and a lone CR into LF, in place, as the text may be a huge file's.
pub(super) fn unify_line_ends(text: String) -> String {
    let Some(mut kept) = memchr::memchr(b'\r', text.as_bytes()) else {
        return text;
    };
    let (mut bytes, mut read) = (text.into_bytes(), kept);
    while read < bytes.len() {
        if bytes.get(read + 1) == Some(&b'\n') {
            read += 1;
        }
        bytes[read] = b'\n';
        let end = memchr::memchr(b'\r', &bytes[read..]).map_or(bytes.len(), |found| read + found);
        bytes.copy_within(read..end, kept);
        (kept, read) = (kept + end - read, end);
    }
    bytes.truncate(kept);
    String::from_utf8(bytes).expect("only whole characters were moved")
}

/// Programs are mostly ASCII, which leaves a zero in one half of most UTF-16 units.
fn looks_like_utf16(bytes: &[u8]) -> bool {
    let units = bytes.chunks_exact(2).take(256);
    let half_empty = units
        .clone()
        .filter(|unit| (unit[0] == 0) != (unit[1] == 0));
    bytes.len().is_multiple_of(2) && half_empty.count() * 2 > units.len()
}

/// How much the non-ASCII characters of `text` look like something that a person wrote.
fn readability(text: &str) -> i64 {
    let padded: Vec<char> = format!(" {text} ").chars().collect();
    padded
        .windows(3)
        .filter(|window| !window[1].is_ascii())
        .map(|window| plausibility(window[0], window[1], window[2]))
        .sum()
}

fn plausibility(before: char, character: char, after: char) -> i64 {
    const COMMONEST: &str = "оаеинтісрвл";
    const COMMON: &str = "кмдпуязыьбгчй";
    const OTHER: &str = "хжшюцщэфъёїєґ";
    let is_box = |character| ('\u{2500}'..='\u{259F}').contains(&character);
    let beside = |test: fn(&char) -> bool| test(&before) || test(&after);
    let lower = character.to_lowercase().next().unwrap_or(character);
    let odd_capital = i64::from(character.is_uppercase() && before.is_lowercase()) * 6;
    let frequency = [(COMMONEST, 6), (COMMON, 4), (OTHER, 2)]
        .into_iter()
        .find_map(|(letters, score)| letters.contains(lower).then_some(score));
    let in_latin_word = beside(char::is_ascii_alphabetic);
    match (character, frequency) {
        // Inside a Latin word, a Cyrillic letter is a slip only where it looks Latin.
        (_, Some(_)) if in_latin_word && lookalike::find(character).is_none() => 0,
        (_, Some(score)) => score - odd_capital,
        ('\u{A0}', _) if before == '\u{A0}' || after == '\u{A0}' => 7,
        ('\u{A0}', _) if before.is_ascii_alphabetic() && after.is_ascii_alphabetic() => 0,
        ('\u{A0}', _) if before.is_ascii_graphic() && after.is_ascii_graphic() => 7,
        ('‘' | '’' | '“' | '”' | '–' | '—' | '«' | '»' | '№' | '…' | '°', _) => {
            if before.is_ascii() || after.is_ascii() {
                5
            } else {
                0
            }
        }
        _ if is_box(character) && (before == character || after == character) => 7,
        _ if is_box(character) && beside(|other| other.is_alphabetic()) => -2,
        _ if is_box(character) => 3,
        ('À'..='ÿ', _) if character.is_alphabetic() && in_latin_word => 4 - odd_capital,
        _ => -2,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use encoding_rs::{IBM866, WINDOWS_1251, WINDOWS_1252};

    #[test]
    fn every_line_end_becomes_a_line_feed() {
        let text = "\ra\r\nб\r\r\n\nc\r".to_owned();
        assert_eq!(unify_line_ends(text), "\na\nб\n\n\nc\n");
    }

    #[test]
    fn short_texts_in_code_pages_are_read_back() {
        let samples = [
            (WINDOWS_1251, "writeln('Привіт, світе');"),
            (WINDOWS_1251, "writeln('да');"),
            (WINDOWS_1251, "write('ВВЕДИТЕ N');"),
            (WINDOWS_1251, "сount = а;"),
            (WINDOWS_1251, "іf x"),
            (WINDOWS_1251, "x = 5 – 1;"),
            (WINDOWS_1251, "x\u{A0}= 1;"),
            (IBM866, "writeln('Сумма');"),
            (IBM866, "writeln('нет');"),
            (IBM866, "write('ВВЕДИТЕ N');"),
            (IBM866, "writeln('╔════╗');"),
            (IBM866, "vаr x"),
            (IBM866, "а = 1;"),
            (IBM866, "сount = 1;"),
            (WINDOWS_1252, "writeln('Größe für café');"),
        ];
        for (codec, text) in samples {
            let bytes = codec.encode(text).0;
            assert_eq!(Encoding::guess(&bytes).decode(&bytes).0, text);
        }
    }
}
