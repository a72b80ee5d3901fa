//! Writes RON and JSON with one record on a line, so that `diff` and `grep` work.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use serde::Serialize;
use serde_json::ser::{CharEscape, CompactFormatter, Formatter};

use super::{FORMAT_VERSION, Format, Header};
use crate::source::names::shortened;
use crate::source::{Error, Lines};

/// Deeper levels are not indented further, so a file's size stays linear in its tree's.
const DEEPEST_INDENT: usize = 40;
const CHUNK_BYTES: usize = 64 << 10;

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
        self.listing(name, rows, |_| 0)
    }

    /// A table that only richer languages have.
    pub fn table_if_any(&mut self, name: &str, rows: &[impl Serialize]) -> io::Result<()> {
        if rows.is_empty() {
            Ok(())
        } else {
            self.table(name, rows)
        }
    }

    /// A table whose rows come from source lines, which RON quotes above them.
    pub fn listing<T: Serialize>(
        &mut self,
        name: &str,
        rows: &[T],
        line_of: impl Fn(&T) -> u32,
    ) -> io::Result<()> {
        self.start_field(name)?;
        self.open("[");
        for row in rows {
            self.start_element(line_of(row))?;
            self.value(row)?;
        }
        self.close("]");
        Ok(())
    }

    pub fn start_field(&mut self, name: &str) -> io::Result<()> {
        self.start_element(0)?;
        self.key(name);
        Ok(())
    }

    /// Starts the line of the next element, below its source line if that is a new one.
    pub fn start_element(&mut self, line: u32) -> io::Result<()> {
        if self.buffer.len() >= CHUNK_BYTES {
            self.out.write_all(&self.buffer)?;
            self.buffer.clear();
        }
        if !std::mem::take(&mut self.is_first) {
            self.buffer.push(b',');
        }
        if line > self.last_quoted_line
            && let Some(text) = self.lines.get(line)
        {
            self.last_quoted_line = line;
            self.new_line();
            let text = shortened(&text.trim().replace('\t', " "), 160);
            write!(self.buffer, "// {line}: {text}")?;
        }
        self.new_line();
        Ok(())
    }

    /// Opens `(rule: RULE, children: [`.
    pub fn open_branch(&mut self, rule: &str) -> io::Result<()> {
        self.buffer.push(if self.is_ron { b'(' } else { b'{' });
        self.key("rule");
        self.value(&rule)?;
        self.buffer.extend(b", ");
        self.key("children");
        self.open("[");
        Ok(())
    }

    pub fn close_branch(&mut self) {
        self.close(if self.is_ron { "])" } else { "]}" });
    }

    pub fn value(&mut self, value: &impl Serialize) -> io::Result<()> {
        let spelling = Spelling {
            is_ron: self.is_ron,
            is_in_key: false,
        };
        let mut serializer = serde_json::Serializer::with_formatter(&mut self.buffer, spelling);
        Ok(value.serialize(&mut serializer)?)
    }

    fn key(&mut self, name: &str) {
        let quote = if self.is_ron { "" } else { "\"" };
        for part in [quote, name, quote, ": "] {
            self.buffer.extend_from_slice(part.as_bytes());
        }
    }

    fn open(&mut self, bracket: &str) {
        self.buffer.extend_from_slice(bracket.as_bytes());
        self.depth += 1;
        self.is_first = true;
    }

    fn close(&mut self, bracket: &str) {
        self.depth -= 1;
        if !std::mem::take(&mut self.is_first) {
            if self.is_ron {
                self.buffer.push(b',');
            }
            self.new_line();
        }
        self.buffer.extend_from_slice(bracket.as_bytes());
    }

    fn new_line(&mut self) {
        self.buffer.push(b'\n');
        let indent = 2 * self.depth.min(DEEPEST_INDENT);
        self.buffer.resize(self.buffer.len() + indent, b' ');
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

/// Writes a file whole or leaves it as it was.
pub(crate) fn write_whole(
    path: &Path,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    let write = || {
        // A link is written through, and a device such as `/dev/null` is not replaced.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|file| !file.is_file()) {
            return write_buffered(&fs::File::create(path)?, content);
        }
        let folder = target.parent().unwrap_or(Path::new("."));
        let draft = tempfile::Builder::new()
            .prefix(".phasekit-")
            .make_in(folder, |draft| fs::File::create_new(draft))?;
        write_buffered(draft.as_file(), content)?;
        if let Some(existing) = existing {
            draft.as_file().set_permissions(existing.permissions())?;
        }
        draft.persist(&target)?;
        Ok(())
    };
    write().map_err(|cause| Error::io("write", path, &cause))
}

fn write_buffered(
    file: &fs::File,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::new(file);
    content(&mut out)?;
    out.flush()
}
