//! Methan0l's calculator mode, which shows each result and recalls it as `@1`. It works by
//! rewriting an entry's tokens and tree.

use base::files::{Node, Token};
use base::source::limits::descend;
use language::Language;
use parse::fitting_tokens;

/// The global function that shows and keeps a result. No script can write its name.
pub(super) const SHOW: &str = "@show";
/// The global function that yields a result by its number.
pub(super) const RECALL: &str = "@recall";

/// Makes one name of each `@1` and `@_`, and of each `@i` whose `@` cannot be infix.
pub(super) fn join_recalls(tokens: &mut Vec<Token>, language: &Language) {
    let joined =
        |at: &Token, next: &Token| Token::new("Name", &format!("@{}", next.text), at.position());
    tokens.dedup_by(|next, at| {
        let touches = at.position().after(&at.text) == next.position();
        let is_recall = at.kind == "At" && touches && (next.kind == "Int" || next.text == "_");
        if is_recall {
            *at = joined(at, next);
        }
        is_recall
    });
    loop {
        let misfit = fitting_tokens(tokens, language);
        let recall = match tokens.get(misfit..) {
            Some([at, name, ..]) if at.kind == "At" && name.kind == "Name" => joined(at, name),
            _ => return,
        };
        tokens.splice(misfit..misfit + 2, [recall]);
    }
}

/// Makes a call of [`RECALL`] of each such name.
pub(super) fn call_recalls(program: &mut Node) {
    let mut waiting = vec![program];
    while let Some(node) = waiting.pop() {
        if let [primary] = node.children()
            && let ("primary", [Node::Leaf(name)]) = (primary.symbol(), primary.children())
            && let Some(operand) = name.text.strip_prefix('@')
        {
            let operand = if operand == "_" { "0" } else { operand };
            let is_number = operand.starts_with(|first: char| first.is_ascii_digit());
            let kind = if is_number { "Int" } else { "Name" };
            let operand = lone(Token::new(kind, operand, name.position()));
            *node = call(RECALL, Node::branch("open", vec![operand]));
        } else {
            waiting.extend(children(node));
        }
    }
}

/// Passes the value of each statement of the main unit to [`SHOW`].
pub(super) fn show_results(program: &mut Node) {
    for statement in children(program).iter_mut().flat_map(children) {
        if let [open] = children(statement)
            && is_shown(open)
        {
            let argument = std::mem::replace(open, Node::branch("open", Vec::new()));
            *open = Node::branch("open", vec![call(SHOW, argument)]);
        }
    }
}

/// Whether the expression means as a value what it means as a statement.
fn is_shown(open: &Node) -> bool {
    let Some(expression) = open.children().first() else {
        return false;
    };
    match expression.children() {
        // As a statement, a unit runs and a Map declares its keys.
        [only] if only.symbol() == "primary" => !only
            .children()
            .iter()
            .any(|part| matches!(part.symbol(), "unit" | "entries" | "entryList")),
        // Control flow, a function or a class.
        [_] => false,
        parts => {
            let mut branches = parts
                .iter()
                .filter(|part| part.symbol() == "branch")
                .flat_map(Node::children);
            branches.all(|branch| branch.symbol() == "open" && descend(|| is_shown(branch)))
        }
    }
}

/// The expression `function(argument)`.
fn call(function: &str, argument: Node) -> Node {
    let first = argument.leaves().next().cloned().unwrap_or_default();
    let token = |kind, text| Token::new(kind, text, first.position());
    let parts = vec![
        lone(token("Name", function)),
        Node::Leaf(token("LParen", "(")),
        Node::branch("items", vec![Node::branch("openList", vec![argument])]),
        Node::Leaf(token("RParen", ")")),
    ];
    Node::branch("expression", parts)
}

/// The expression that is one token.
fn lone(token: Token) -> Node {
    let primary = Node::branch("primary", vec![Node::Leaf(token)]);
    Node::branch("expression", vec![primary])
}

fn children(node: &mut Node) -> &mut [Node] {
    match node {
        Node::Branch(branch) => &mut branch.children,
        Node::Leaf(_) => &mut [],
    }
}
