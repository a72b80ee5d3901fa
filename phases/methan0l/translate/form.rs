//! Tells which form of the language a node of the parse tree is, one level at a time.
//!
//! A student may have written the tree, so it is first held against the grammar. A host may have
//! respelled the operators, so they are known by their kinds and never by their texts.

use std::slice;

use base::files::Node;
use base::source::Position;
use language::Language;
use rpn::reading::{Read, expect_productions, filled, spelled_name, start, token, unknown};

use crate::words::Word;

/// An expression or a statement. A form that has several spellings has a variant of its own.
#[derive(Clone, Copy)]
pub(super) enum Form<'a> {
    /// `x`, and `break`
    Name(&'a str),
    /// `(x)`: the variable, or else the id of the type so named.
    NameOrType(&'a str),
    /// `(e)`, `*[e]`
    Group(&'a Node),
    /// `[a, b]`, `$(a, b)`, `list: a, b`
    List(&'a Node),
    /// `@[k => v]`, `@(…)`, `@{…}`, `map: k => v`
    Map(&'a Node),
    /// `{ … }` or `->{ … }`, with the word that makes it.
    Unit(Word, &'a Node),
    /// `if: c BODY else: BODY`, `c ? a : b`
    If(&'a Node, &'a Node, Option<&'a Node>),
    /// `return: e`, `e!`
    Return(&'a Node),
    /// Any other that starts with a token: its kind, and what follows it.
    Prefix(&'a str, &'a [Node]),
    /// Any other that starts with an operand: that, the operator's kind, and what follows it.
    Infix(&'a Node, &'a str, &'a [Node]),
}

/// Refuses a tree that no program can have.
pub(super) fn check(root: &Node, language: &Language) -> Read<()> {
    expect_productions(root, language)?;
    let ("program", [_]) = (root.symbol(), root.children()) else {
        return Err(unknown(root));
    };
    let is_name = |text: &str| !text.is_empty() && !text.contains(char::is_whitespace);
    root.walk().try_for_each(|(_, node)| match node.symbol() {
        "Name" => spelled_name(node, is_name).map(drop),
        "openList" | "statementList" | "nameList" => filled(node, items(node)).map(drop),
        _ => Ok(()),
    })
}

pub(super) fn form(node: &Node) -> Form<'_> {
    match parts(node) {
        [left, operator, rest @ ..] if is_operand(left) => match (operator.symbol(), rest) {
            ("Question", [then, otherwise @ ..]) => Form::If(left, then, otherwise.last()),
            ("Bang", []) => Form::Return(left),
            // The statement `e -> place`
            ("Arrow", [place]) => Form::Infix(place, "Assign", slice::from_ref(left)),
            ("DollarParen", _) => Form::Infix(left, "LParen", rest),
            (kind, _) => Form::Infix(left, kind, rest),
        },
        [first, rest @ ..] => match (leading_kind(first), rest) {
            ("Name", []) => Form::Name(text(first)),
            ("LParen", [inner, _]) => match parts(inner) {
                [name] if name.symbol() == "Name" => Form::NameOrType(text(name)),
                _ => Form::Group(inner),
            },
            ("StarBracket", [inner, _]) => Form::Group(inner),
            ("LBracket" | "DollarParen" | "List", [list, ..]) => Form::List(list),
            ("Map" | "AtParen" | "AtBracket" | "AtBrace", [entries, ..]) => Form::Map(entries),
            ("LBrace", [sequence, _]) => Form::Unit(Word::Unit, sequence),
            ("WeakBrace", [sequence, _]) => Form::Unit(Word::WeakUnit, sequence),
            ("If", [test, then, otherwise @ ..]) => Form::If(test, then, otherwise.last()),
            ("Return", [operand]) => Form::Return(operand),
            ("Dollar", _) => Form::Prefix("Const", rest),
            (kind, _) => Form::Prefix(kind, rest),
        },
        [] => Form::Prefix("", &[]),
    }
}

/// The token that an error points to: the operator, keyword, bracket, member name or literal.
pub(super) fn head(node: &Node) -> &Node {
    match (parts(node), form(node)) {
        (_, Form::Infix(_, "Dot" | "At", [member])) => member,
        ([callee, parenthesis, ..], Form::Infix(_, "LParen", _)) => match form(callee) {
            Form::Name(_) | Form::Infix(_, "Dot" | "At", _) => head(callee),
            _ => parenthesis,
        },
        ([left, operator, ..], _) if is_operand(left) => operator,
        (parts, _) => parts.first().unwrap_or(node),
    }
}

pub(super) fn position(node: &Node) -> Position {
    start(head(node)).start
}

/// The text of a node that is one token.
pub(super) fn text(node: &Node) -> &str {
    token(node).map_or("", |token| &token.text)
}

/// The items of a list or the statements of a body, without their brackets and commas.
pub(super) fn items(mut node: &Node) -> Vec<&Node> {
    while let ("unit" | "header", [_, inner, _])
    | ("program" | "body" | "branch" | "header" | "items", [inner, ..]) =
        (node.symbol(), node.children())
    {
        node = inner;
    }
    if is_operand(node) {
        return vec![node];
    }
    let listed = node
        .children()
        .iter()
        .flat_map(|child| match child.symbol() {
            "Comma" => &[],
            // The start of a `commaSequence`.
            "sequence" => child.children(),
            _ => slice::from_ref(child),
        });
    listed.collect()
}

/// What stands within any number of groups.
pub(super) fn ungrouped(mut node: &Node) -> &Node {
    while let Form::Group(inner) = form(node) {
        node = inner;
    }
    node
}

/// The items of a function's `parameters`.
pub(super) fn each_parameter(parameters: &Node) -> impl Iterator<Item = &Node> {
    let is_list = |child: &&Node| child.symbol() == "parameterList";
    parameters.children().iter().filter(is_list).flat_map(items)
}

/// `key => value`, or `key` alone: an entry, a member or a parameter.
pub(super) fn key_and_value(node: &Node) -> (&Node, Option<&Node>) {
    match node.children() {
        [key, value @ ..] => (key, value.last()),
        [] => (node, None),
    }
}

/// The kind of the brace that opens a body, if it has one.
pub(super) fn brace(body: &Node) -> Option<&str> {
    let unit = body.children().first()?;
    (unit.symbol() == "unit").then_some(unit.children().first()?.symbol())
}

/// The children of the first node down that is more than a wrapper, without their empty `mark`.
fn parts(mut node: &Node) -> &[Node] {
    while let Node::Branch(_) = node {
        let children = match node.children() {
            [mark, rest @ ..] if mark.symbol() == "mark" => rest,
            all => all,
        };
        let [only] = children else {
            return children;
        };
        node = only;
    }
    slice::from_ref(node)
}

fn is_operand(node: &Node) -> bool {
    matches!(node.symbol(), "expression" | "open")
}

/// That a token is the first of its line matters only to the parser.
fn leading_kind(node: &Node) -> &str {
    match token(node).map_or("", |token| token.kind()) {
        "LineParen" => "LParen",
        "LineBracket" => "LBracket",
        kind => kind.strip_prefix("Line").unwrap_or(kind),
    }
}
