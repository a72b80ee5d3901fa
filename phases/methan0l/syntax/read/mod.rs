//! Reads a tree into the typed view. A function is named for the rule of `methan0l.y` that it reads.
//!
//! A student may have written the tree, so each node is first held against the grammar. A host
//! may have respelled the operators, so they are known by their kinds and never by their texts.

mod definitions;
mod expressions;
mod literals;
mod statements;

use super::{Expression, Form, Literal, Name};
use base::files::Node;
use base::source::Diagnostic;
use language::Language;
use rpn::reading::{
    Read, expect_productions, filled, misspelt, spelled_name, start, token, unknown,
};

/// The statements of the program under `root`.
///
/// A faulty loop header or number is added to `faults` and read as `nil`, so that the translator
/// can go on to find the other faults. A damaged tree is the `Err`.
pub fn read(
    root: &Node,
    language: &Language,
    faults: &mut Vec<Diagnostic>,
) -> Read<Vec<Expression>> {
    expect_productions(root, language)?;
    match (root.symbol(), root.children()) {
        ("program", [sequence]) => Reader { faults }.list(sequence, Reader::statement),
        _ => Err(unknown(root)),
    }
}

struct Reader<'a> {
    faults: &'a mut Vec<Diagnostic>,
}

impl Reader<'_> {
    /// Reads each item of a flat list, passing over the commas.
    fn list<T>(&mut self, node: &Node, item: fn(&mut Self, &Node) -> Read<T>) -> Read<Vec<T>> {
        let items = node.children().iter();
        items
            .filter(|child| child.symbol() != "Comma")
            .map(|child| item(self, child))
            .collect()
    }

    /// As [`list`](Self::list), where the grammar asks for an item at least.
    fn filled_list<T>(
        &mut self,
        node: &Node,
        item: fn(&mut Self, &Node) -> Read<T>,
    ) -> Read<Vec<T>> {
        filled(node, self.list(node, item)?)
    }

    fn name_list(&mut self, node: &Node) -> Read<Vec<Name>> {
        self.filled_list(node, |_, node| name(node))
    }

    /// Notes a fault of the program, and gives what stands in for the faulty form.
    fn fault(&mut self, fault: Diagnostic) -> Form {
        self.faults.push(fault);
        Form::Literal(Literal::Nil)
    }
}

impl Expression {
    /// `Drop` forbids moving the field out.
    fn into_form(mut self) -> Form {
        std::mem::replace(&mut self.form, Form::Literal(Literal::Nil))
    }
}

fn name(node: &Node) -> Read<Name> {
    spelled_name(node, |text| {
        !text.is_empty() && !text.contains(char::is_whitespace)
    })
}
