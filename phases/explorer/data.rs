//! What the page is told about a program. `page/data.js` has the same types for the script.
//!
//! Indices count from 0, and `start` and `end` are UTF-16 offsets into the source.

use std::ops::Range;

use serde::Serialize;
use smol_str::SmolStr;

use super::recording::Recording;

/// A stage that is absent has a note that says why.
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Program {
    pub name: String,
    pub language: String,
    pub source: Option<String>,
    pub files: Vec<File>,
    pub notes: Notes,
    pub tokens: Option<Vec<Token>>,
    pub tree: Option<Vec<Node>>,
    pub tables: Option<Vec<Table>>,
    pub code: Option<Vec<Item>>,
    pub end_labels: Vec<SmolStr>,
    pub parse: Option<Parse>,
    pub productions: Vec<String>,
    pub run: Option<Recording>,
    pub errors: Vec<Fault>,
    pub watch: Option<Watch>,
}

/// A further file of the program. Its text follows in `source`, whose lines are counted through.
#[derive(Clone, Serialize)]
pub struct File {
    pub name: String,
    /// The line that holds its name, above its first.
    pub line: u32,
}

/// What each pane says about where its content came from.
#[derive(Default, Serialize)]
pub struct Notes {
    pub source: String,
    pub tokens: String,
    pub tree: String,
    pub tables: String,
    pub code: String,
    pub parse: String,
    pub run: String,
}

/// Adds a sentence to a note.
pub(super) fn remark(note: &mut String, sentence: &str) {
    if !note.is_empty() {
        note.push_str(". ");
    }
    note.push_str(sentence);
}

#[derive(Serialize)]
pub struct Token {
    pub kind: SmolStr,
    pub text: SmolStr,
    pub line: Option<u32>,
    pub column: Option<u32>,
    pub start: Option<usize>,
    pub end: Option<usize>,
    pub style: Style,
}

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Style {
    Keyword,
    Name,
    Number,
    String,
    Symbol,
}

/// Nodes are listed parents first.
#[derive(Serialize)]
pub struct Node {
    pub label: SmolStr,
    pub parent: Option<usize>,
    pub token: Option<usize>,
    /// Of a leaf.
    pub text: Option<SmolStr>,
    pub first: usize,
    pub last: usize,
}

impl Node {
    pub fn tokens(&self) -> Range<usize> {
        self.first..self.last
    }
}

#[derive(Serialize)]
pub struct Table {
    pub title: &'static str,
    pub headings: Vec<&'static str>,
    pub rows: Vec<Row>,
}

#[derive(Default, Serialize)]
pub struct Row {
    pub cells: Vec<String>,
    pub tokens: Vec<usize>,
    pub items: Vec<usize>,
}

#[derive(Serialize)]
pub struct Item {
    pub kind: &'static str,
    pub word: SmolStr,
    pub token: Option<usize>,
    pub line: Option<u32>,
    /// The construct that it came from.
    pub node: Option<usize>,
    /// The address that a jump or a call leads to.
    pub target: Option<usize>,
    /// The labels and routines that are placed here.
    pub labels: Vec<SmolStr>,
    pub meaning: Option<String>,
}

#[derive(Serialize)]
pub struct Parse {
    pub steps: Vec<ParseStep>,
    /// More than there are `steps`, if the bound cut them.
    pub total: usize,
}

#[derive(Serialize)]
pub struct ParseStep {
    pub action: &'static str,
    pub symbol: Option<SmolStr>,
    pub pops: usize,
    /// The state on top of the stack after the step.
    pub state: Option<usize>,
    /// An index into [`Program::productions`].
    pub rule: Option<usize>,
}

#[derive(Default, Serialize)]
pub struct Fault {
    pub phase: &'static str,
    pub code: String,
    pub message: String,
    pub hint: Option<String>,
    pub line: Option<u32>,
    pub column: Option<u32>,
    pub start: Option<usize>,
    pub end: Option<usize>,
    pub token: Option<usize>,
    pub item: Option<usize>,
    /// As the terminal shows it.
    pub rendered: String,
}

/// The script that an open page polls, and the stamp that it holds while the page is current.
#[derive(Serialize)]
pub struct Watch {
    pub script: String,
    pub stamp: String,
}
