//! Decides whether a result may be written to the path that a user typed.
//!
//! One slip, as in `-o a.z99 b.z99`, must not cost a program. So a file gives way only if we wrote
//! it, or if its name says that it is a result of this kind.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use super::document::seal;
use crate::source::{Diagnostic, Encoding, Error, Phase, Source, limits, path_as_typed};

/// Stands near the top of every page, and tells our pages from a user's own.
pub const PAGE_SIGNATURE: &str = r#"<meta name="generator" content="phasekit">"#;
/// The program that a PNG of ours names as its maker.
pub const PNG_SOFTWARE: &str = "phasekit";

/// Extensions that promise something other than text.
const BINARY: &str =
    "bmp doc docx eps gif gz jpeg jpg ods odt pdf png pptx ps rtf tif tiff webp xls xlsx zip";
/// Extensions that promise a certain kind of text.
const DATA: &str = "csv dot gv htm html js json md postfix ron svg tex toml tsv txt xml yaml yml";
/// Those of documents that a user writes in.
const PROSE: &str = "markdown md tex";
/// Those of programs, of their input and of language files.
const SOURCES: &str = "bas c calc cpp in java l ll ls mt0 pas py rs y yy z99";

/// How a result is written.
#[derive(Clone, Copy)]
pub struct Written<'a> {
    /// The extensions of its format, the usual one first.
    pub extensions: &'a [&'a str],
    /// Whether the user asked for the format by a flag, whatever the file is called.
    pub is_chosen: bool,
}

impl Written<'_> {
    pub const PAGE: Self = Self {
        extensions: &["html", "htm"],
        is_chosen: false,
    };
}

/// Refuses a path that names another format, or a file that must not be lost.
pub fn check(path: &Path, written: Written) -> Result<(), Error> {
    let name = path_as_typed(path);
    let extension = path.extension().unwrap_or_default().to_string_lossy();
    let extension = extension.to_lowercase();
    let is_own = written.extensions.contains(&&*extension);
    let opening = opening_of(path);
    let is_among = |list: &str| list.split_whitespace().any(|other| other == extension);
    // A program may quote a table in a comment, and its expected output may be one.
    let may_be_text = !is_among(SOURCES) && !is_among(PROSE) && extension != "out";
    let is_earlier_result =
        || is_ours(&opening) || may_be_text && is_our_text(&opening) || is_sealed(path);
    if !(opening.is_empty()
        || is_own && is_named_as_result(path, &opening, written)
        || is_earlier_result())
    {
        let edited = if is_among(PROSE) || is_among("html htm") {
            ", or has been edited"
        } else {
            ""
        };
        let message =
            format!("`{name}` exists and is not a result of ours{edited}, so it is not replaced");
        let hint = "choose another name for the output, or delete that file first";
        return Err(Diagnostic::new("output-exists", message).hint(hint).into());
    }
    let is_other_text = (is_among(DATA) || is_among(SOURCES)) && !is_own;
    if is_among(BINARY) && !is_own || is_other_text && !written.is_chosen {
        let message = format!("this cannot be written as `.{extension}`, which `{name}` promises");
        let hint = format!("end the name with `.{}`", written.extensions[0]);
        return Err(Diagnostic::new("bad-format", message).hint(hint).into());
    }
    if path
        .metadata()
        .is_ok_and(|about| about.is_file() && about.permissions().readonly())
    {
        return Err(Error::new(
            "file",
            format!("cannot write `{name}`: it is read-only"),
        ));
    }
    Ok(())
}

/// The start of a regular file, which tells its kind. Anything else has none.
pub fn opening_of(path: &Path) -> String {
    let mut bytes = Vec::new();
    // A named pipe is not opened: it would wait for its other end.
    if path.is_file()
        && File::open(path)
            .and_then(|file| file.take(4096).read_to_end(&mut bytes))
            .is_err()
    {
        return "unreadable".to_owned();
    }
    Source::decode("", &bytes, Encoding::UTF_8)
        .text()
        .to_owned()
}

/// Whether a phase file, a report or a page that we write opens so.
fn is_ours(opening: &str) -> bool {
    const STARTS: &[&str] = &[
        "#![enable(implicit_some)]\n(\n  format: ",
        "(\n  format: ",
        "{\n  \"format\": ",
        "{\n  \"score\": ",
        "student,score,",
        "no.,line,column,kind,text\n",
        "depth,symbol,text,line\n",
        "Classes of characters\nclass,characters\n",
        "Types\nname,kind,definition\n",
        "Scopes\nname,level,parent\n",
        "Identifiers\nid,name,type",
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites ",
        "<svg xmlns=\"http://www.w3.org/2000/svg\" ",
        "digraph ",
    ];
    STARTS.iter().any(|start| opening.starts_with(start))
        || opening.starts_with("<!DOCTYPE html>") && opening.contains(PAGE_SIGNATURE)
}

/// Whether this is a PNG of ours, or a text with a seal that is still as we wrote it.
fn is_sealed(path: &Path) -> bool {
    let is_small = path
        .metadata()
        .is_ok_and(|it| it.len() <= limits::PHASE_FILE.mebibytes << 20);
    let bytes = is_small
        .then(|| fs::read(path).ok())
        .flatten()
        .unwrap_or_default();
    let maker = format!("tEXtSoftware\0{PNG_SOFTWARE}");
    match bytes.starts_with(b"\x89PNG") {
        true => memchr::memmem::find(&bytes, maker.as_bytes()).is_some(),
        false => seal::is_intact(Source::decode("", &bytes, Encoding::UTF_8).text()),
    }
}

/// Whether a table, a tree, a run or a grammar's report in the format `text` opens so.
fn is_our_text(opening: &str) -> bool {
    const MARKS: [&str; 4] = ["--  ----", "├ ", "└ ", "; starts at "];
    let is_marked = |line: &str| MARKS.iter().any(|mark| line.contains(mark));
    opening.starts_with("Output\n") || opening.lines().take(3).any(is_marked)
}

/// Whether a file with the right extension is a result, though someone else made or changed it.
fn is_named_as_result(path: &Path, opening: &str, written: Written) -> bool {
    let name = path.to_string_lossy().to_lowercase();
    let mut parts = name.rsplit('.');
    match (parts.next(), parts.next()) {
        // Pages, notes, screenshots, programs and data are called so too.
        (Some("html" | "htm" | "txt" | "md" | "markdown" | "tex" | "png"), _) => false,
        // So are a user's own grammars.
        (Some("y" | "yy" | "bnf" | "ebnf" | "text"), _) => false,
        // So are rosters, which `-o` alone must not cost.
        (Some("csv"), _) => written.is_chosen,
        // So are settings, unless the name is as in `sum.tokens.ron`, or Gradescope's.
        (Some("ron" | "json"), inner) => {
            let is_product = |phase: &Phase| inner == Some(phase.product());
            Phase::ALL.iter().any(is_product)
                || path.ends_with("results.json")
                || !opening.contains(['(', '{', '[', '/'])
        }
        _ => true,
    }
}
