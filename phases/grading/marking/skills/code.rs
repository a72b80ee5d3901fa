//! The skills of a translator: each statement's code, the order of operands, jumps and tables.

use std::collections::{BTreeMap, HashSet};
use std::mem::discriminant;

use smol_str::format_smolstr;

use super::{Facts, Skill};
use crate::marking::listing::{Listing, Meaning};
use crate::marking::terms::{Form, Terms};
use crate::marking::{Identity, Reference};
use base::files::{Node, RpnFile, Token};
use base::source::Position;
use base::source::limits::descend;

/// The skill of code that stands in no statement.
const EXPRESSIONS: Skill = Skill::new_static("expressions");
/// The kinds of so many items in a row make one fact of shape.
const SHAPE_ITEMS: usize = 4;

impl Facts {
    pub(super) fn add_code(&mut self, file: &RpnFile, reference: &Reference) {
        let listing = Listing::new(file);
        let mut statements = BTreeMap::new();
        if let Some(root) = reference.outcome.compiled.tree.root() {
            find_statements(root, &EXPRESSIONS, false, reference, &mut statements);
        }
        let before = |address: usize| listing.meanings.get(address.checked_sub(1)?);
        for (address, (item, meaning)) in file.code.iter().zip(&listing.meanings).enumerate() {
            let skill = statements.get(&item.position()).cloned();
            let pair = Identity::of((before(address), meaning));
            self.add(skill.unwrap_or(EXPRESSIONS), pair);
            let skill = matches!(meaning, Meaning::Constant(_)).then(|| "constants".into());
            self.content.push((Identity::of(meaning), skill));
            if let Some(target) = listing.targets[address] {
                let landing = (before(target), listing.meanings.get(target));
                self.add("jumps", Identity::of(("jump", landing)));
            }
        }
        let kinds = Vec::from_iter(file.code.iter().map(|item| discriminant(&item.kind)));
        self.shape
            .extend(kinds.windows(SHAPE_ITEMS).map(Identity::of));

        let terms = Terms::of_code(&file.code, &listing);
        for (index, term) in terms.0.iter().enumerate() {
            if let (Form::Infix, &[left, right]) = (term.form, &terms.operands(index)[..]) {
                let operands = [left, right].map(|operand| terms.0[operand].unordered);
                self.add("order of operands", Identity::of(operands));
            }
        }
        // Other names, such as those of temporaries, are free to choose.
        let written: HashSet<_> = reference.tokens().iter().map(Token::text).collect();
        for row in (file.identifiers.iter()).filter(|row| written.contains(&*row.name)) {
            self.add("tables", Identity::of((&row.name, &row.type_name)));
        }
    }
}

/// Notes for each token the innermost statement that holds it. A statement is an item of a list,
/// or has a keyword of its own.
fn find_statements(
    node: &Node,
    around: &Skill,
    is_item: bool,
    reference: &Reference,
    statements: &mut BTreeMap<Position, Skill>,
) {
    if let Some(token) = node.token() {
        statements.insert(token.position(), around.clone());
        return;
    }
    let is_keyword = |token: &Token| {
        reference.notation.is_fixed(&token.kind) && token.text.starts_with(char::is_alphabetic)
    };
    let children = node.children();
    let has_keyword = children.iter().filter_map(Node::token).any(is_keyword);
    let skill = match children.len() > 1 && (is_item || has_keyword) {
        true => format_smolstr!("rule {}", node.symbol()),
        false => around.clone(),
    };
    let is_list = reference.case.language.settings.is_list(node.symbol());
    let is_item = is_list || is_item && children.len() == 1;
    for child in children {
        descend(|| find_statements(child, &skill, is_item, reference, statements));
    }
}
