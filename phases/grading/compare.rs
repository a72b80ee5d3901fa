//! Shows how a fixture's result differs from what was expected, in a diff that a person will read.

use std::fmt::Display;
use std::ops::Range;
use std::str::Utf8Chunk;
use std::time::Duration;

use encoding_rs::Encoding;
use itertools::Itertools;
use similar::TextDiff;

use base::files::{Content, Format, Header, PhaseFile};
use base::source::names::{counted, shortened};
use base::source::{Diagnostic, Error, Source, limits};

/// After this long, a diff settles for a longer answer. The verdict never depends on it.
const DIFF_PATIENCE: Duration = Duration::from_secs(1);
const DIFF_WIDTH: usize = 200;

/// Compares byte for byte, but for the byte-order mark and the CRLF that an editor may have added
/// to `expected`.
pub fn output(expected: &[u8], actual: &[u8]) -> Option<String> {
    let unmarked = match Encoding::for_bom(expected) {
        Some((encoding, _)) => encoding.decode(expected).0.into_owned().into_bytes(),
        None => expected.to_vec(),
    };
    let bytes = unmarked.iter().enumerate();
    let kept = bytes.filter(|&(index, _)| !unmarked[index..].starts_with(b"\r\n"));
    let plain: Vec<u8> = kept.map(|(_, &byte)| byte).collect();
    let is_same = [expected, &unmarked, &plain].contains(&actual);
    let visible = |bytes| spelled(bytes).replace('\r', "\\r");
    (!is_same).then(|| diff(&visible(&plain), &visible(actual)))
}

/// Compares word for word, whatever the white space between them.
pub fn words(expected: &str, actual: &str) -> Option<String> {
    let [expected, actual] = [expected, actual].map(|text| text.split_whitespace().collect_vec());
    if expected == actual {
        return None;
    }
    let pairs = expected.iter().zip(&actual);
    let same = pairs.take_while(|(left, right)| left == right).count();
    let shown = same.saturating_sub(6)..same + 7;
    let [expected, actual] = [expected, actual]
        .map(|words| shortened(&excerpt(&words, shown.clone(), |&word| word), DIFF_WIDTH));
    Some(format!("@@ word {} @@\n-{expected}\n+{actual}\n", same + 1))
}

/// Those of `items` that are within `range`, as words, with `…` where there are more.
pub(crate) fn excerpt<T, Word: Display>(
    items: &[T],
    range: Range<usize>,
    show: impl Fn(&T) -> Word,
) -> String {
    let words = items.iter().take(range.end).skip(range.start);
    let before = if range.start > 0 { "… " } else { "" };
    let after = if range.end < items.len() { " …" } else { "" };
    format!("{before}{}{after}", words.map(show).join(" "))
}

/// Compares two phase files by content, in whichever syntax and layout they are written.
///
/// Positions count only if the expected file gives some.
pub fn phase_files(expected: &Source, actual: &Source) -> Result<Option<String>, Error> {
    let (expected, mut actual) = (essence(expected)?, essence(actual)?);
    if without_positions(&expected) == expected {
        actual = without_positions(&actual);
    }
    Ok((expected != actual).then(|| diff(&expected, &actual)))
}

/// Reads a phase file of any kind and writes it in `format`.
pub fn rewrite(file: &Source, format: Format) -> Result<String, Error> {
    written(&Content::read(file)?, file, format)
}

/// A file as RON, less what may differ between two right answers: paths, the source,
/// `steps` and the wording of errors.
fn essence(file: &Source) -> Result<String, Error> {
    let mut content = Content::read(file)?;
    match &mut content {
        Content::Tokens(file) | Content::Leaves(file) => strip(&mut file.header),
        Content::Tree(file) => strip(&mut file.header),
        Content::Rpn(file) => strip(&mut file.header),
        Content::Run(file) => {
            file.steps = 0;
            strip(&mut file.header);
        }
        Content::Plain => {}
    }
    written(&content, file, Format::Ron)
}

fn strip(header: &mut Header) {
    let bare = |error: &Diagnostic| Diagnostic {
        phase: error.phase,
        line: error.line,
        ..Diagnostic::new(&error.code, "")
    };
    *header = Header {
        errors: header.errors.iter().map(bare).collect(),
        ..Header::default()
    };
}

fn written(content: &Content, file: &Source, format: Format) -> Result<String, Error> {
    let malformed = |cause: &str| Error::new("malformed-file", format!("`{}`: {cause}", file.name));
    let text = match content {
        Content::Tokens(file) | Content::Leaves(file) => file.to_text(format),
        Content::Tree(file) => file.to_text(format),
        Content::Rpn(file) => file.to_text(format),
        Content::Run(file) => file.to_text(format),
        Content::Plain => return Err(malformed("this is neither RON nor JSON")),
    };
    text.map_err(|cause| malformed(&cause.to_string()))
}

/// In our RON a record has a line to itself, and its position comes after its last string.
fn without_positions(ron: &str) -> String {
    let cut = |line: &str| match line.rsplit_once(", line: ") {
        Some((record, rest))
            if record.trim_start().starts_with("(kind:") && !rest.contains('"') =>
        {
            format!("{record}),\n")
        }
        _ => format!("{line}\n"),
    };
    ron.lines().map(cut).collect()
}

/// Bytes that are not UTF-8 are spelled as `\xff`, so that they can be seen and told apart.
pub(crate) fn spelled(bytes: &[u8]) -> String {
    let spell = |chunk: Utf8Chunk| format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii());
    bytes.utf8_chunks().map(spell).collect()
}

/// A unified diff, cut to a length that a person will read.
fn diff(expected: &str, actual: &str) -> String {
    let changes = TextDiff::configure()
        .timeout(DIFF_PATIENCE)
        .diff_lines(expected, actual);
    let whole = changes.unified_diff().context_radius(2).to_string();
    let mut lines = whole.lines();
    let first = lines.by_ref().take(limits::DIFF_LINES);
    let shown = String::from_iter(first.map(|line| shortened(line, DIFF_WIDTH) + "\n"));
    match lines.count() {
        0 => shown,
        rest => format!("{shown}… and {}\n", counted(rest, "more line")),
    }
}
