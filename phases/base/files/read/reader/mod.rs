//! RON or JSON goes in; its records, lists and literals come out, one at a time.
//!
//! The two notations differ so little that one reader takes both. It is several times as fast as
//! the `ron` crate, takes any name before a record's bracket, and bounds depth and memory.

mod literals;

use serde::de::Error as _;

use super::Malformed;
use crate::source::names::quoted;
use crate::source::{Diagnostic, Error, Source, limits};

pub(super) type Read<T> = Result<T, Malformed>;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Notation {
    Ron,
    Json,
}

pub(super) struct Reader<'a> {
    text: &'a str,
    is_ron: bool,
    offset: usize,
    /// Where the piece starts that was last looked at, which is the one that a fault is about.
    mark: usize,
    depth: usize,
    /// Bytes that further rows may take in memory.
    room: usize,
}

/// A record that has been opened.
pub(super) struct Record {
    names: &'static [&'static str],
    /// A bit for each of the names that has been read.
    seen: u32,
    /// The index after that of the last name.
    next: usize,
    closer: u8,
}

/// A list that has been opened.
pub(super) struct List {
    is_first: bool,
}

impl<'a> Reader<'a> {
    /// Reads all of `file` as one value.
    pub fn read<T>(
        file: &'a Source,
        notation: Notation,
        value: impl FnOnce(&mut Self) -> Read<T>,
    ) -> Result<T, Error> {
        Self::read_from(file, 0, notation, value)
    }

    /// As [`read`](Self::read), for what follows the byte `start`.
    pub fn read_from<T>(
        file: &'a Source,
        start: usize,
        notation: Notation,
        value: impl FnOnce(&mut Self) -> Read<T>,
    ) -> Result<T, Error> {
        let mut reader = Self::new(&file.text()[start..], notation);
        let whole = || {
            reader.skip_attributes()?;
            let value = value(&mut reader)?;
            match reader.peek() {
                None => Ok(value),
                Some(_) => Err(reader.expected("the end of the file")),
            }
        };
        whole().map_err(|fault: Malformed| {
            let place = file.position_of(start + reader.mark);
            Error::within(file, vec![fault.into_diagnostic(notation).at(place)])
        })
    }

    pub fn new(text: &'a str, notation: Notation) -> Self {
        Self {
            text,
            is_ron: notation == Notation::Ron,
            offset: 0,
            mark: 0,
            depth: 0,
            room: limits::PHASE_DATA,
        }
    }

    /// Opens a record whose fields are among `names`. In JSON it may be a list of their values,
    /// as Python writes a named tuple.
    #[inline]
    pub fn record(&mut self, names: &'static [&'static str]) -> Read<Record> {
        debug_assert!(names.len() <= u32::BITS as usize);
        let closer = match self.peek() {
            Some(b'(') if self.is_ron => b')',
            Some(b'{') if !self.is_ron => b'}',
            Some(b'[') if !self.is_ron => b']',
            _ if self.is_ron && self.skip_struct_name() => b')',
            _ => return Err(self.expected(if self.is_ron { "`(`" } else { "`{`" })),
        };
        self.offset += 1;
        Ok(Record {
            names,
            seen: 0,
            next: 0,
            closer,
        })
    }

    /// The name of the record's next field, whose value is to be read next.
    #[inline(always)]
    pub fn field(&mut self, record: &mut Record) -> Read<Option<&'static str>> {
        if !self.has_more(record.seen == 0, record.closer)? {
            return Ok(None);
        }
        let index = match record.names.get(record.next) {
            Some(_) if record.closer == b']' => record.next,
            None if record.closer == b']' => return Err(Malformed::custom("too many values")),
            Some(usual) if self.take_key(usual) => record.next,
            _ => self.key(record.names)?,
        };
        let name = record.names[index];
        if record.seen & 1 << index != 0 {
            return Err(Malformed::duplicate_field(name));
        }
        (record.seen, record.next) = (record.seen | 1 << index, index + 1);
        Ok(Some(name))
    }

    pub fn list(&mut self) -> Read<List> {
        self.expect(b'[')?;
        Ok(List { is_first: true })
    }

    /// Whether the list has another element, which is to be read next and kept as a `T`.
    #[inline]
    pub fn element<T>(&mut self, list: &mut List) -> Read<bool> {
        if !self.has_more(std::mem::take(&mut list.is_first), b']')? {
            return Ok(false);
        }
        self.room = (self.room.checked_sub(size_of::<T>())).ok_or_else(|| {
            let limit = limits::PHASE_DATA >> 20;
            let message = format!("this file's rows are over the memory limit of {limit} MiB");
            Diagnostic::new("limit", message)
        })?;
        Ok(true)
    }

    /// A value or `null`. RON has `None` for that, and may put the value in `Some(…)`.
    #[inline(always)]
    pub fn optional<T>(&mut self, value: impl FnOnce(&mut Self) -> Read<T>) -> Read<Option<T>> {
        if self.take_null() {
            return Ok(None);
        }
        self.maybe_in_some(value).map(Some)
    }

    #[inline(always)]
    pub fn take_null(&mut self) -> bool {
        match self.peek() {
            Some(b'n') => !self.is_ron && self.take_word("null"),
            Some(b'N') => self.is_ron && self.take_word("None"),
            _ => false,
        }
    }

    #[inline(always)]
    pub fn maybe_in_some<T>(&mut self, value: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        let is_wrapped =
            self.rest().first() == Some(&b'S') && self.is_ron && self.take_word("Some");
        if is_wrapped {
            self.expect(b'(')?;
        }
        let value = value(self)?;
        if is_wrapped && self.has_more(false, b')')? {
            return Err(self.expected("`)`"));
        }
        Ok(value)
    }

    /// Reads one level of a tree, within the nesting limit.
    #[inline]
    pub fn nested<T>(&mut self, level: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        if self.depth >= limits::NESTING {
            let limit = limits::NESTING;
            let message = format!("the tree is over the nesting limit of {limit} levels");
            return Err(Diagnostic::new("limit", message).into());
        }
        self.depth += 1;
        let result = limits::descend(|| level(self));
        self.depth -= 1;
        result
    }

    #[cold]
    pub fn expected(&mut self, what: &str) -> Malformed {
        self.peek();
        let rest = &self.text[self.offset..];
        let found = match (self.word(), rest.chars().next()) {
            (_, None) => "the end of the file".to_owned(),
            (_, Some('"')) => "a string".to_owned(),
            (_, Some('/')) if self.is_ron && rest.starts_with("/*") => {
                "a comment that is never closed".to_owned()
            }
            ("", Some(sign)) => quoted(&sign.to_string()),
            (word, _) => quoted(word),
        };
        Malformed::custom(format_args!("expected {what}, found {found}"))
    }

    /// Steps over the comma before the next element, or over the bracket after the last.
    #[inline(always)]
    fn has_more(&mut self, is_first: bool, closer: u8) -> Read<bool> {
        let mut next = self.peek();
        if !is_first && next != Some(closer) {
            if next != Some(b',') {
                return Err(self.expected(&format!("`,` or `{}`", char::from(closer))));
            }
            self.offset += 1;
            next = self.peek();
            if next == Some(closer) && !self.is_ron {
                return Err(Malformed::custom("a comma stands after the last item"));
            }
        }
        self.offset += usize::from(next == Some(closer));
        Ok(next != Some(closer))
    }

    /// Takes `name` and its colon, if they stand here as we would write them.
    #[inline(always)]
    fn take_key(&mut self, name: &str) -> bool {
        let name = name.as_bytes();
        let after = if self.is_ron {
            (self.rest().strip_prefix(name)).and_then(|rest| rest.strip_prefix(b":"))
        } else {
            (self.rest().strip_prefix(b"\""))
                .and_then(|rest| rest.strip_prefix(name)?.strip_prefix(b"\":"))
        };
        after
            .inspect(|rest| self.offset = self.text.len() - rest.len())
            .is_some()
    }

    /// The index of the name that stands here, with its colon.
    fn key(&mut self, names: &'static [&'static str]) -> Read<usize> {
        if let Some(index) = names.iter().position(|name| self.take_key(name)) {
            return Ok(index);
        }
        let start = self.offset;
        let name = match self.peek() {
            Some(b'"') if !self.is_ron => self.string()?,
            _ if !self.is_ron => return Err(self.expected("a field's name in double quotes")),
            _ => match self.word() {
                "" => return Err(self.expected("a field's name")),
                word => {
                    self.offset += word.len();
                    word.strip_prefix("r#").unwrap_or(word).into()
                }
            },
        };
        let index = (names.iter().position(|known| *known == name))
            .ok_or_else(|| Malformed::unknown_field(&name, names))?;
        self.expect(b':')?;
        self.mark = start;
        Ok(index)
    }

    /// Goes to the bracket of `Name(`, if that stands here.
    fn skip_struct_name(&mut self) -> bool {
        let (start, name) = (self.offset, self.word());
        self.offset += name.len();
        let is_named = name.starts_with(char::is_alphabetic) && self.peek() == Some(b'(');
        if !is_named {
            self.offset = start;
        }
        is_named
    }

    /// `#![enable(implicit_some)]`: whatever they enable is allowed here in any case.
    fn skip_attributes(&mut self) -> Read<()> {
        while self.is_ron && self.peek() == Some(b'#') {
            for sign in *b"#![" {
                self.expect(sign)?;
            }
            while let Some(byte) = self.peek().filter(|&byte| byte != b']') {
                match byte {
                    b'"' => drop(self.string()?),
                    _ => self.offset = self.text.ceil_char_boundary(self.offset + 1),
                }
            }
            self.expect(b']')?;
        }
        Ok(())
    }

    #[inline]
    fn expect(&mut self, sign: u8) -> Read<()> {
        if self.peek() != Some(sign) {
            return Err(self.expected(&format!("`{}`", char::from(sign))));
        }
        self.offset += 1;
        Ok(())
    }

    fn take_word(&mut self, word: &str) -> bool {
        let is_here = self.word() == word;
        self.offset += if is_here { word.len() } else { 0 };
        is_here
    }

    /// The name or the number that starts here.
    fn word(&self) -> &'a str {
        let rest = &self.text[self.offset..];
        let ends = |character: char| !character.is_alphanumeric() && !"_#.+-".contains(character);
        &rest[..rest.find(ends).unwrap_or(rest.len())]
    }

    /// The first byte after white space and comments.
    #[inline(always)]
    fn peek(&mut self) -> Option<u8> {
        let bytes = self.text.as_bytes();
        self.offset += usize::from(bytes.get(self.offset) == Some(&b' '));
        let next = match bytes.get(self.offset) {
            Some(&byte @ b'!'..=b'~') if byte != b'/' => Some(byte),
            _ => self.skip_blanks(),
        };
        self.mark = self.offset;
        next
    }

    fn skip_blanks(&mut self) -> Option<u8> {
        loop {
            let rest = self.rest();
            self.offset += match *rest {
                [b' ' | b'\n' | b'\t' | b'\r', ..] => 1 + indentation(&rest[1..]),
                [b'/', b'/', ..] if self.is_ron => {
                    memchr::memchr(b'\n', rest).unwrap_or(rest.len())
                }
                [b'/', b'*', ..]
                    if self.is_ron
                        && let Some(length) = comment_length(rest) =>
                {
                    length
                }
                [0x0B | 0x0C | 0x80.., ..]
                    if self.is_ron
                        && let Some(blank) = self.text[self.offset..].chars().next()
                        && (blank.is_whitespace() || matches!(blank, '\u{200E}' | '\u{200F}')) =>
                {
                    blank.len_utf8()
                }
                _ => return rest.first().copied(),
            };
        }
    }

    #[inline(always)]
    fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.offset..]
    }
}

/// The leading spaces, or most of them. They are the bulk of a tree file, so it counts by words.
fn indentation(bytes: &[u8]) -> usize {
    const SPACES: u64 = u64::from_le_bytes([b' '; 8]);
    let mut count = 0;
    for word in bytes.as_chunks().0 {
        match u64::from_le_bytes(*word) ^ SPACES {
            0 => count += 8,
            others => return count + others.trailing_zeros() as usize / 8,
        }
    }
    count
}

/// The length of the `/* … */` at the start of `bytes`. Such comments nest.
fn comment_length(bytes: &[u8]) -> Option<usize> {
    let (mut length, mut depth) = (0, 0_usize);
    loop {
        (length, depth) = match bytes.get(length..length + 2)? {
            b"/*" => (length + 2, depth + 1),
            b"*/" if depth == 1 => return Some(length + 2),
            b"*/" => (length + 2, depth - 1),
            _ => (length + 1, depth),
        };
    }
}
