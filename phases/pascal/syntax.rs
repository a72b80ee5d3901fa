//! What a node of `pascal.y` says at a glance: its production, its operator and its place.
//!
//! The checker matches on these, with no syntax tree of its own in between.

use base::files::{Node, Token};
use base::source::Span;
use base::source::limits::descend;
use base::source::names::named_enum;
pub use rpn::reading::innermost;
use rpn::reading::start;

/// A node's children, with the symbol of the first, which tells most productions apart.
pub fn production(node: &Node) -> (&str, &[Node]) {
    let children = node.children();
    (children.first().map_or("", Node::symbol), children)
}

/// The children of an expression, with the symbol of the second: its operator or its selector.
pub fn infix(node: &Node) -> (&str, &[Node]) {
    let children = innermost(node).children();
    (children.get(1).map_or("", Node::symbol), children)
}

/// The operands and the operator of `left operator right`.
pub fn operation(node: &Node) -> Option<&[Node; 3]> {
    match infix(node) {
        ("relOp" | "addOp" | "multOp" | "Power", parts) => parts.try_into().ok(),
        _ => None,
    }
}

/// The parts of `base[i]`, `base.field`, `base^` or `base(arguments)`.
pub fn selection(node: &Node) -> Option<(&Node, &[Node])> {
    match infix(node) {
        ("LBracket" | "Dot" | "Caret" | "LParen", parts) => parts.split_first(),
        _ => None,
    }
}

/// The token that stands for a statement or an expression: its operator, or else its first.
pub fn main_token(node: &Node) -> Option<&Token> {
    let node = match (operation(node), infix(node)) {
        (Some([_, sign, _]), _) | (_, ("AssignOp" | "UpdateOp", [_, sign, _])) => sign,
        _ => node,
    };
    let leftmost = std::iter::successors(Some(node), |node| node.children().first());
    leftmost.last()?.token()
}

/// A whole expression, or as much of it as its first line is known to hold.
pub fn extent(node: &Node) -> Span {
    let node = innermost(node);
    match node.children() {
        [first, .., last] => descend(|| through(extent(first), extent(last))),
        _ => start(node),
    }
}

/// From `first` to the end of `last`, if they stand on one line.
pub fn through(first: Span, last: Span) -> Span {
    let (from, to) = (first.start, last.start);
    if (from.origin, from.line) != (to.origin, to.line)
        || from.column == 0
        || to.column < from.column
    {
        return first;
    }
    let length = (to.column - from.column).saturating_add(last.length);
    Span { length, ..first }
}

/// A type, less `packed` and the rules that only choose among types.
pub fn bare_type(mut node: &Node) -> &Node {
    while let ("ordinalType" | "structuredType" | "typeName" | "openArray", [inner])
    | ("Packed", [_, inner]) = production(node)
    {
        node = inner;
    }
    node
}

/// All of a type's name or of a subrange, and the first word of any other type.
pub fn type_extent(node: &Node) -> Span {
    let node = bare_type(node);
    match production(node) {
        ("name" | "bound", _) => extent(node),
        _ => start(node),
    }
}

named_enum! {
    pub enum UnaryOperator as "operator" {
        Plus = "+",
        Minus = "-",
        Not = "not",
    }
}

named_enum! {
    pub enum Operator as "operator" {
        Power = "**",
        Multiply = "*",
        Divide = "/",
        Div = "div",
        Mod = "mod",
        And = "and",
        Shl = "shl",
        Shr = "shr",
        Add = "+",
        Subtract = "-",
        Or = "or",
        Xor = "xor",
        SymmetricDifference = "><",
        Equal = "=",
        NotEqual = "<>",
        Less = "<",
        LessOrEqual = "<=",
        Greater = ">",
        GreaterOrEqual = ">=",
        In = "in",
    }
}

impl Operator {
    pub fn of(token: &Token) -> Option<Self> {
        match token.text() {
            "<<" => Some(Self::Shl),
            ">>" => Some(Self::Shr),
            text => Self::named(&text.to_ascii_lowercase()),
        }
    }
}
