//! Lays out RON and JSON with one record on a line, so that `diff` and `grep` work.
//!
//! `ron` and `serde_json` write each record. Neither can keep a deep tree's indents short, and
//! `ron` writes no comments, so the brackets and line ends between the records are ours.

use std::io::{self, BufWriter, Write};

use ron::extensions::Extensions;
use ron::ser::PrettyConfig;
use serde::Serialize;

use super::{FORMAT_VERSION, Format, Header};
use crate::source::Lines;
use crate::source::names::shortened;

/// Lets a student's `Option` field take a value that stands without `Some(…)`.
const RON_OPENING: &str = "#![enable(implicit_some)]\n(";
/// Deeper levels are not indented further, so a file's size stays linear in its tree's.
const DEEPEST_INDENT: usize = 40;
/// Characters of a source line that a comment quotes.
const QUOTED_LINE: usize = 160;
const BUFFER_BYTES: usize = 64 << 10;

/// A phase file being written: `begin`, then its own fields, then `finish`.
pub(super) struct Records<'a> {
    out: BufWriter<&'a mut dyn Write>,
    pub is_ron: bool,
    header: &'a Header,
    /// The source, for the comments of a RON file.
    lines: Lines<'a>,
    last_quoted_line: u32,
    depth: usize,
    /// No element has been written yet between the innermost brackets.
    is_first: bool,
    /// The last record in RON.
    record: String,
}

impl<'a> Records<'a> {
    pub fn begin(header: &'a Header, format: Format, out: &'a mut dyn Write) -> io::Result<Self> {
        let mut records = Self {
            out: BufWriter::with_capacity(BUFFER_BYTES, out),
            is_ron: format == Format::Ron,
            header,
            lines: Lines::new(&header.source.text),
            last_quoted_line: 0,
            depth: 0,
            is_first: true,
            record: String::new(),
        };
        records.open(RON_OPENING, "{")?;
        records.field("format", &FORMAT_VERSION)?;
        records.field("language", &header.language)?;
        records.table("errors", &header.errors)?;
        Ok(records)
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.field("source", &self.header.source)?;
        self.close(")\n", "}\n")?;
        self.out.flush()
    }

    pub fn field(&mut self, name: &str, value: &impl Serialize) -> io::Result<()> {
        self.start_field(name)?;
        self.value(value)
    }

    /// A field that is a list of records.
    pub fn table(&mut self, name: &str, rows: &[impl Serialize]) -> io::Result<()> {
        self.table_by_line(name, rows, |_| 0)
    }

    /// A table that only richer languages have.
    pub fn table_if_any(&mut self, name: &str, rows: &[impl Serialize]) -> io::Result<()> {
        if rows.is_empty() {
            return Ok(());
        }
        self.table(name, rows)
    }

    /// A table whose rows come from lines of the source.
    pub fn table_by_line<T: Serialize>(
        &mut self,
        name: &str,
        rows: &[T],
        line_of: impl Fn(&T) -> u32,
    ) -> io::Result<()> {
        self.start_field(name)?;
        self.open("[", "[")?;
        for row in rows {
            self.start_element(line_of(row))?;
            self.value(row)?;
        }
        self.close("]", "]")
    }

    pub fn start_field(&mut self, name: &str) -> io::Result<()> {
        self.start_element(0)?;
        let quote = if self.is_ron { "" } else { "\"" };
        write!(self.out, "{quote}{name}{quote}: ")
    }

    /// Starts the line of the next element, below its source line if that is a new one.
    pub fn start_element(&mut self, line: u32) -> io::Result<()> {
        if !std::mem::take(&mut self.is_first) {
            self.out.write_all(b",")?;
        }
        if self.is_ron
            && line > self.last_quoted_line
            && let Some(text) = self.lines.get(line)
        {
            self.last_quoted_line = line;
            self.new_line()?;
            let text = shortened(&text.trim().replace('\t', " "), QUOTED_LINE);
            write!(self.out, "// {line}: {text}")?;
        }
        self.new_line()
    }

    pub fn open_branch(&mut self, rule: &str) -> io::Result<()> {
        self.either("(rule: ", "{\"rule\": ")?;
        self.value(&rule)?;
        self.open(", children: [", ", \"children\": [")
    }

    pub fn close_branch(&mut self) -> io::Result<()> {
        self.close("])", "]}")
    }

    pub fn value(&mut self, value: &impl Serialize) -> io::Result<()> {
        if !self.is_ron {
            let mut json = serde_json::Serializer::with_formatter(&mut self.out, SpacedJson);
            return Ok(value.serialize(&mut json)?);
        }
        self.record.clear();
        write_ron(&mut self.record, value, 0)?;
        self.out.write_all(self.record.as_bytes())
    }

    fn open(&mut self, ron: &str, json: &str) -> io::Result<()> {
        self.depth += 1;
        self.is_first = true;
        self.either(ron, json)
    }

    fn close(&mut self, ron: &str, json: &str) -> io::Result<()> {
        self.depth -= 1;
        if !std::mem::take(&mut self.is_first) {
            self.either(",", "")?;
            self.new_line()?;
        }
        self.either(ron, json)
    }

    fn new_line(&mut self) -> io::Result<()> {
        self.out.write_all(b"\n")?;
        let indent = 2 * self.depth.min(DEEPEST_INDENT);
        self.out.write_all(&[b' '; 2 * DEEPEST_INDENT][..indent])
    }

    fn either(&mut self, ron: &str, json: &str) -> io::Result<()> {
        let text = if self.is_ron { ron } else { json };
        self.out.write_all(text.as_bytes())
    }
}

/// Spells `value` into the empty `text`. Only its first `levels` are spread over lines.
pub(super) fn write_ron(
    text: &mut String,
    value: &impl Serialize,
    levels: usize,
) -> io::Result<()> {
    let layout = PrettyConfig::new().depth_limit(levels).new_line("\n");
    ron::Options::default()
        .with_default_extension(Extensions::IMPLICIT_SOME)
        .to_writer_pretty(&mut *text, value, layout.indentor("  "))
        .map_err(io::Error::other)?;
    // `ron` escapes every apostrophe, which would make Pascal's strings hard to read.
    if text.contains('\'') {
        *text = text.replace("\\'", "'");
    }
    Ok(())
}

/// JSON on one line, with a space after each comma and colon.
struct SpacedJson;

impl serde_json::ser::Formatter for SpacedJson {
    fn begin_array_value<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        if first { Ok(()) } else { out.write_all(b", ") }
    }

    fn begin_object_key<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.begin_array_value(out, first)
    }

    fn begin_object_value<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(b": ")
    }
}
