//! Decides whether a member of an anonymous object gets the hidden parameter `this`.

use base::files::Node;

use super::form::{Form, each_parameter, form, items, key_and_value, text, ungrouped};

pub(super) const THIS: &str = "this";

/// Whether `member` is a `fun:` that reads `this`, and gives it no value of its own.
pub(super) fn needs_this(member: &Node) -> bool {
    let Form::Prefix("Fun", [parameters, .., body]) = form(member) else {
        return false;
    };
    let (mut waiting, mut is_read) = (vec![body], false);
    while let Some(node) = waiting.pop() {
        if matches!(node.symbol(), "expression" | "statement") {
            match form(node) {
                Form::Prefix("Fun", _) => continue,
                Form::Prefix("Lambda", [own, ..]) if has_this(own) => continue,
                _ if sets_this(node) => return false,
                Form::Name(name) => is_read |= name == THIS,
                Form::Prefix("New", [prototype, ..]) => is_read |= text(prototype) == THIS,
                _ => {}
            }
        }
        waiting.extend(node.children());
    }
    is_read && !has_this(parameters)
}

fn has_this(parameters: &Node) -> bool {
    let mut parts = each_parameter(parameters).flat_map(Node::children);
    parts.any(|part| part.symbol() == "Name" && text(part) == THIS)
}

/// `this += e` and its kin need a value there already, so they count as reads.
fn sets_this(node: &Node) -> bool {
    match form(node) {
        Form::Infix(place, "Assign" | "Move", _) | Form::Prefix("Input", [place]) => is_this(place),
        Form::Prefix("Var", [name]) | Form::Prefix("Try", [_, _, name, _] | [.., name, _, _]) => {
            is_this(name)
        }
        Form::Prefix("Global", [names]) => items(names).into_iter().any(is_this),
        Form::Prefix("For", [header, _]) => matches!(items(header)[..], [name, _] if is_this(name)),
        Form::Map(entries) if node.symbol() == "statement" => {
            (items(entries).into_iter()).any(|entry| is_this(key_and_value(entry).0))
        }
        _ => false,
    }
}

fn is_this(node: &Node) -> bool {
    matches!(
        form(ungrouped(node)),
        Form::Name(THIS) | Form::NameOrType(THIS)
    )
}
