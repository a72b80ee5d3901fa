//! Methan0l's calculator mode, which shows each result and recalls it as `@1`. It works by
//! rewriting an entry's tokens and tree.

use base::files::{Node, Token};
use base::source::limits::descend;

/// The global function that shows and keeps a result. No script can write its name.
pub(super) const SHOW: &str = "@show";

/// Makes one name of each `@1` and `@_`.
pub(super) fn join_recalls(tokens: &mut Vec<Token>) {
    tokens.dedup_by(|next, at| {
        let touches = at.position().after(&at.text) == next.position();
        let is_recall = at.kind == "At" && touches && (next.kind == "Int" || next.text == "_");
        if is_recall {
            *at = Token::new("Name", &format!("@{}", next.text), at.position());
        }
        is_recall
    });
}

/// Passes the value of each statement of the main unit to [`SHOW`].
pub(super) fn show_results(program: &mut Node) {
    for statement in children(program).iter_mut().flat_map(children) {
        if let [open] = children(statement)
            && is_shown(open)
        {
            let argument = std::mem::replace(open, Node::branch("open", Vec::new()));
            *open = call_of_show(argument);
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

fn call_of_show(argument: Node) -> Node {
    let first = argument.leaves().next().cloned().unwrap_or_default();
    let leaf = |kind, text| Node::Leaf(Token::new(kind, text, first.position()));
    let callee = Node::branch(
        "expression",
        vec![Node::branch("primary", vec![leaf("Name", SHOW)])],
    );
    let items = Node::branch("items", vec![Node::branch("openList", vec![argument])]);
    let call = vec![callee, leaf("LParen", "("), items, leaf("RParen", ")")];
    Node::branch("open", vec![Node::branch("expression", call)])
}

fn children(node: &mut Node) -> &mut [Node] {
    match node {
        Node::Branch(branch) => &mut branch.children,
        Node::Leaf(_) => &mut [],
    }
}
