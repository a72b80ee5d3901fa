//! The encoding of a text file: UTF-8, unless a byte-order mark or the user names another.
//!
//! Nothing is guessed, since a wrong guess garbles a program's text and nobody is told.

use std::borrow::Cow;
use std::fmt;
use std::path::Path;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Error;
use super::folder::{FolderSettings, upwards_from};
use super::names::quoted;

/// How a text was saved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(&'static encoding_rs::Encoding);

impl Encoding {
    pub const UTF_8: Self = Self(encoding_rs::UTF_8);

    /// Takes any label of the WHATWG Encoding Standard: `UTF8`, `windows-1251`, `koi8-u`.
    pub fn from_label(label: &str) -> Result<Self, String> {
        let found = encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
        found.map(Self).ok_or_else(|| {
            let examples = "`utf-8`, `cp1251`, `cp866`, `koi8-u` or `windows-1252`";
            format!("unknown encoding {}; try {examples}", quoted(label))
        })
    }

    /// What a `phasekit.ron` in the file's folder or above it names, else UTF-8.
    pub fn named_for(file: &Path) -> Result<Self, Error> {
        for folder in upwards_from(&file.with_file_name("")) {
            if let Some(encoding) = FolderSettings::of(&folder)?.encoding {
                return Ok(encoding);
            }
        }
        Ok(Self::UTF_8)
    }

    /// What the strings of a program that was saved so are in: its code page, or else UTF-8.
    pub fn of_strings(self) -> Self {
        if self.0.is_ascii_compatible() {
            self
        } else {
            Self::UTF_8
        }
    }

    /// The bytes of a program's string, unless its code page lacks a character.
    pub fn encode(self, text: &str) -> Option<Cow<'_, [u8]>> {
        let (bytes, _, lacks_some) = self.of_strings().0.encode(text);
        (!lacks_some).then_some(bytes)
    }

    /// The text, the encoding that was used, and whether invalid bytes became U+FFFD.
    /// A byte-order mark overrules `self`.
    pub fn decode(self, bytes: &[u8]) -> (Cow<'_, str>, Self, bool) {
        let (text, used, is_damaged) = self.0.decode(bytes);
        (text, Self(used), is_damaged)
    }

    pub fn codec(self) -> &'static encoding_rs::Encoding {
        self.0
    }
}

impl Default for Encoding {
    fn default() -> Self {
        Self::UTF_8
    }
}

/// As phase files spell it.
impl fmt::Display for Encoding {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(&match self.0.name() {
            "UTF-16LE" | "UTF-16BE" => "utf-16".to_owned(),
            "windows-1251" => "cp1251".to_owned(),
            "IBM866" => "cp866".to_owned(),
            name => name.to_lowercase(),
        })
    }
}

impl Serialize for Encoding {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Encoding {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        Self::from_label(&String::deserialize(from)?).map_err(serde::de::Error::custom)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_end_becomes_a_line_feed() {
        let text = "\ra\r\nб\r\r\n\nc\r".to_owned();
        assert_eq!(unify_line_ends(text), "\na\nб\n\n\nc\n");
    }
}
