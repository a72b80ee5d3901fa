//! Writes RON and JSON with one record on a line, so that `diff` and `grep` work.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::ser::{CharEscape, CompactFormatter, Formatter};

use super::rpn::Item;
use super::{FORMAT_VERSION, Format, Header, Token};
use crate::source::names::shortened;
use crate::source::{Lines, Position};

/// Deeper levels are not indented further, so a file's size stays linear in its tree's.
const DEEPEST_INDENT: usize = 40;
/// Characters of a source line that a comment quotes.
const QUOTED_LINE: usize = 160;
const CHUNK_BYTES: usize = 64 << 10;

/// Appends `"name": ` or `name: `, after a record's bracket or a comma. The pieces are joined
/// when compiling, as they are most of a large file.
macro_rules! key {
    ($document:ident, $before_ron:literal or $before_json:literal, $name:literal) => {
        $document.either(
            concat!($before_ron, $name, ": "),
            concat!($before_json, "\"", $name, "\": "),
        )
    };
    ($document:ident, first $name:literal) => {
        key!($document, "(" or "{", $name)
    };
    ($document:ident, next $name:literal) => {
        key!($document, ", " or ", ", $name)
    };
}

/// A phase file being written: `begin`, then its own fields, then `finish`.
pub(super) struct Document<'a> {
    out: &'a mut dyn Write,
    buffer: Vec<u8>,
    is_ron: bool,
    header: &'a Header,
    /// The source, for the comments of a RON file.
    lines: Lines<'a>,
    last_quoted_line: u32,
    depth: usize,
    /// No element has been written yet between the innermost brackets.
    is_first: bool,
}

impl<'a> Document<'a> {
    pub fn begin(header: &'a Header, format: Format, out: &'a mut dyn Write) -> io::Result<Self> {
        let is_ron = format == Format::Ron;
        let mut document = Self {
            out,
            buffer: Vec::new(),
            is_ron,
            header,
            lines: Lines::new(if is_ron { &header.source.text } else { "" }),
            last_quoted_line: 0,
            depth: 0,
            is_first: true,
        };
        document.open(if is_ron { "(" } else { "{" });
        document.field("format", &FORMAT_VERSION)?;
        document.field("language", &header.language)?;
        document.table("errors", &header.errors)?;
        Ok(document)
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.field("source", &self.header.source)?;
        self.close(if self.is_ron { ")\n" } else { "}\n" });
        self.out.write_all(&self.buffer)
    }

    pub fn field(&mut self, name: &str, value: &impl Serialize) -> io::Result<()> {
        self.start_field(name)?;
        self.value(value)
    }

    /// A field that is a list of records.
    pub fn table(&mut self, name: &str, rows: &[impl Serialize]) -> io::Result<()> {
        self.list(name, rows, |document, row| {
            document.start_element(0)?;
            document.value(row)
        })
    }

    /// A table that only richer languages have.
    pub fn table_if_any(&mut self, name: &str, rows: &[impl Serialize]) -> io::Result<()> {
        if rows.is_empty() {
            Ok(())
        } else {
            self.table(name, rows)
        }
    }

    /// A field that is a list. `element` starts the line of each row, and writes it.
    pub fn list<T>(
        &mut self,
        name: &str,
        rows: &[T],
        element: impl Fn(&mut Self, &T) -> io::Result<()>,
    ) -> io::Result<()> {
        self.start_field(name)?;
        self.open("[");
        rows.iter().try_for_each(|row| element(self, row))?;
        self.close("]");
        Ok(())
    }

    pub fn start_field(&mut self, name: &str) -> io::Result<()> {
        self.start_element(0)?;
        self.either("", "\"");
        self.put(name);
        self.either(": ", "\": ");
        Ok(())
    }

    pub fn quotes_lines(&self) -> bool {
        self.is_ron
    }

    /// Starts the line of the next element, below its source line if that is a new one.
    #[inline(always)]
    pub fn start_element(&mut self, line: u32) -> io::Result<()> {
        if self.buffer.len() >= CHUNK_BYTES {
            self.out.write_all(&self.buffer)?;
            self.buffer.clear();
        }
        if !std::mem::take(&mut self.is_first) {
            self.buffer.push(b',');
        }
        if self.is_ron && line > self.last_quoted_line {
            self.quote_line(line);
        }
        self.new_line();
        Ok(())
    }

    /// Opens `(rule: RULE, children: [`.
    pub fn open_branch(&mut self, rule: &str) -> io::Result<()> {
        key!(self, first "rule");
        self.string(rule)?;
        key!(self, next "children");

        self.open("[");
        Ok(())
    }

    pub fn close_branch(&mut self) {
        self.close("]");
        self.either(")", "}");
    }

    /// As `value` would write it, but faster.
    pub fn token(&mut self, token: &Token) -> io::Result<()> {
        key!(self, first "kind");
        self.string(&token.kind)?;
        key!(self, next "text");
        self.string(&token.text)?;

        self.position(token.position());
        if let Some(flags) = &token.flags {
            key!(self, next "flags");
            self.string(flags)?;
        }
        self.either(")", "}");
        Ok(())
    }

    /// As `value` would write it, but faster.
    pub fn item(&mut self, item: &Item) -> io::Result<()> {
        key!(self, first "kind");
        self.string(item.kind.name())?;
        key!(self, next "word");
        self.string(&item.word)?;
        if let Some(id) = item.id {
            key!(self, next "id");
            self.number(id);
        }
        self.position(item.position());
        self.either(")", "}");
        Ok(())
    }

    pub fn value(&mut self, value: &impl Serialize) -> io::Result<()> {
        let spelling = Spelling {
            is_ron: self.is_ron,
            is_in_key: false,
        };
        let mut serializer = serde_json::Serializer::with_formatter(&mut self.buffer, spelling);
        Ok(value.serialize(&mut serializer)?)
    }

    fn quote_line(&mut self, line: u32) {
        let Some(text) = self.lines.get(line).map(str::trim) else {
            return;
        };
        self.last_quoted_line = line;
        self.new_line();
        self.put("// ");
        self.number(line);
        self.put(": ");
        let is_printable = |all, byte| all & matches!(byte, b' '..=b'~');
        if text.len() <= QUOTED_LINE && text.bytes().fold(true, is_printable) {
            self.put(text);
        } else {
            self.put(&shortened(&text.replace('\t', " "), QUOTED_LINE));
        }
    }

    #[inline(always)]
    fn position(&mut self, Position { line, column }: Position) {
        if line > 0 {
            key!(self, next "line");
            self.number(line);
        }
        if column > 0 {
            key!(self, next "column");
            self.number(column);
        }
    }

    #[inline(always)]
    fn string(&mut self, text: &str) -> io::Result<()> {
        if text
            .bytes()
            .any(|byte| matches!(byte, b'"' | b'\\' | ..b' '))
        {
            return self.value(&text);
        }
        self.put("\"");
        self.put(text);
        self.put("\"");
        Ok(())
    }

    #[inline(always)]
    fn number(&mut self, number: u32) {
        self.put(itoa::Buffer::new().format(number));
    }

    #[inline(always)]
    fn open(&mut self, bracket: &str) {
        self.put(bracket);
        self.depth += 1;
        self.is_first = true;
    }

    #[inline(always)]
    fn close(&mut self, bracket: &str) {
        self.depth -= 1;
        if !std::mem::take(&mut self.is_first) {
            self.either(",", "");
            self.new_line();
        }
        self.put(bracket);
    }

    #[inline(always)]
    fn new_line(&mut self) {
        self.put("\n");
        let indent = 2 * self.depth.min(DEEPEST_INDENT);
        self.buffer.resize(self.buffer.len() + indent, b' ');
    }

    #[inline(always)]
    fn either(&mut self, ron: &str, json: &str) {
        if self.is_ron {
            self.put(ron)
        } else {
            self.put(json)
        }
    }

    #[inline(always)]
    fn put(&mut self, text: &str) {
        self.buffer.extend_from_slice(text.as_bytes());
    }
}

/// Spells one record on a line. Our RON differs from JSON only in its brackets, its bare
/// keys and its escapes, so one serializer writes both.
struct Spelling {
    is_ron: bool,
    is_in_key: bool,
}

impl Spelling {
    fn quote<W: ?Sized + Write>(&self, out: &mut W) -> io::Result<()> {
        if self.is_ron && self.is_in_key {
            Ok(())
        } else {
            out.write_all(b"\"")
        }
    }
}

impl Formatter for Spelling {
    fn write_null<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(if self.is_ron { b"None" } else { b"null" })
    }

    fn begin_object<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(if self.is_ron { b"(" } else { b"{" })
    }

    fn end_object<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(if self.is_ron { b")" } else { b"}" })
    }

    fn begin_array_value<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        if first { Ok(()) } else { out.write_all(b", ") }
    }

    fn begin_object_key<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.is_in_key = true;
        self.begin_array_value(out, first)
    }

    fn begin_object_value<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.is_in_key = false;
        out.write_all(b": ")
    }

    fn begin_string<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.quote(out)
    }

    fn end_string<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.quote(out)
    }

    fn write_char_escape<W: ?Sized + Write>(
        &mut self,
        out: &mut W,
        escape: CharEscape,
    ) -> io::Result<()> {
        let code = match escape {
            CharEscape::Backspace if self.is_ron => 0x08,
            CharEscape::FormFeed if self.is_ron => 0x0C,
            CharEscape::AsciiControl(code) if self.is_ron => code,
            _ => return CompactFormatter.write_char_escape(out, escape),
        };
        write!(out, "\\u{{{code:x}}}")
    }
}
