//! Reads a tree into the typed view. A function is named for the rule of `pascal.y` that it reads.
//!
//! A student may have written the tree, so each node is first held against the grammar. The
//! grammar may be a user's variant, so a shape that is unknown here is still a plain error.

mod declarations;
mod expressions;
mod literals;
mod statements;
mod types;

use super::{Dialect, Name, Program, Switches};
use base::files::{Node, Token};
use language::Language;
use rpn::reading::{
    Read, expect_productions, filled, misspelt, spelled_name, start, token, unknown,
};

use base::source::{Encoding, Span};

/// The program under `root`. `encoding` is the source's, in which strings are bytes.
pub fn read(root: &Node, language: &Language, encoding: Encoding) -> Read<Program> {
    expect_productions(root, language)?;
    Reader { encoding }.program(root)
}

struct Reader {
    encoding: Encoding,
}

/// A node's children, with the symbol of the first, which tells most productions apart.
fn production(node: &Node) -> (&str, &[Node]) {
    let children = node.children();
    (children.first().map_or("", Node::symbol), children)
}

/// Reads each item of a flat list, passing over the separators.
fn list<T>(node: &Node, item: impl FnMut(&Node) -> Read<T>) -> Read<Vec<T>> {
    let items = node.children().iter();
    items
        .filter(|child| child.token().is_none())
        .map(item)
        .collect()
}

/// As [`list`], where the grammar asks for an item at least.
fn items<T>(node: &Node, item: impl FnMut(&Node) -> Read<T>) -> Read<Vec<T>> {
    filled(node, list(node, item)?)
}

fn name(node: &Node) -> Read<Name> {
    let is_letter = |character: char| character.is_ascii_alphabetic() || character == '_';
    let is_inner = |character: char| is_letter(character) || character.is_ascii_digit();
    spelled_name(node, |text| {
        text.starts_with(is_letter) && text.chars().all(is_inner)
    })
}

fn label(node: &Node) -> Read<Name> {
    let token = token(node)?;
    if token.kind != "IntNum" {
        return name(node);
    }
    let number = literals::integer(token)?.filter(|&number| number >= 0);
    let number = number.ok_or_else(|| misspelt(token, "a label"))?;
    Ok(Name {
        text: number.to_string().into(),
        span: token.span(),
    })
}

fn switches(token: &Token) -> Switches {
    let flags = token.flags.as_deref().unwrap_or_default();
    Switches {
        range_checks: !flags.contains("R-"),
        overflow_checks: !flags.contains("Q-"),
        io_checks: !flags.contains("I-"),
        long_strings: flags.contains("H+"),
        complete_booleans: flags.contains("B+"),
        open_strings: flags.contains("P+"),
    }
}

/// The `1` of the flag `packenum=1`.
fn flag<'a>(token: &'a Token, name: &str) -> Option<&'a str> {
    let mut flags = token.flags.as_deref()?.split(' ');
    flags.find_map(|flag| flag.strip_prefix(name)?.strip_prefix('='))
}

/// The bytes that a directive such as `{$packenum}` has set at `node`.
fn packing(node: &Node, name: &str) -> Read<Option<u64>> {
    let bytes = flag(token(node)?, name).and_then(|bytes| bytes.parse().ok());
    Ok(bytes.filter(|bytes| matches!(bytes, 1 | 2 | 4 | 8)))
}

fn dialect(token: &Token) -> Dialect {
    match flag(token, "mode") {
        Some("fpc") => Dialect::Fpc,
        Some("delphi") => Dialect::Delphi,
        Some("tp") => Dialect::Turbo,
        _ => Dialect::ObjFpc,
    }
}

/// From `first` to the end of `last`, if they stand on one line.
fn through(first: Span, last: Span) -> Span {
    let (from, to) = (first.start, last.start);
    if from.line != to.line || from.column == 0 || to.column < from.column {
        return first;
    }
    let length = (to.column - from.column).saturating_add(last.length);
    Span { length, ..first }
}
