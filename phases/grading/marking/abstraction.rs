//! Marks an abstract tree by its shape, whatever the student calls its nodes.
//!
//! A node is known by its place among the leaves, which no grouping changes: that of `a + b` is
//! between `a` and `b`. It gets the name of our node there, and an operator becomes a leaf again,
//! so that the tree can be compared as a parse tree is.

use std::collections::{BTreeMap, HashMap, VecDeque};
use std::mem::take;

use smol_str::SmolStr;

use super::pieces::Pieces;
use super::reference::Reference;
use super::terms::{Form, Term, Terms};
use base::files::{Branch, Node, Token};
use base::source::limits::descend;
use parse::notation::is_punctuation;
use pipeline::alignment::Alignment;

/// Our abstract tree, with its operators as leaves.
#[derive(Default)]
pub(super) struct AbstractTree {
    pub root: Option<Node>,
    pub pieces: Pieces,
    pub terms: Terms,
    /// The texts of the leaves, less the operators.
    leaves: Vec<SmolStr>,
    /// The nodes at each place, the innermost first.
    names: HashMap<Place, Vec<Name>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    /// If so, the place is before its second child, and otherwise before the node.
    has_several_children: bool,
    leaves_before: usize,
}

struct Name {
    rule: SmolStr,
    operator: Option<Token>,
}

impl AbstractTree {
    pub fn new(reference: &Reference) -> Self {
        let (language, tokens) = (&reference.case.language, &reference.outcome.compiled.tokens);
        let file = parse::abstract_tree(parse::parse(tokens, language), language);
        let Some(mut root) = file.tree else {
            return Self::default();
        };
        let leaves = root.leaves().map(|leaf| leaf.text.clone()).collect();
        let tokens = BTreeMap::from_iter(tokens.tokens().iter().map(|it| (it.position(), it)));
        // The parse tree's terms come in the order of the visit.
        let mut operators: HashMap<_, VecDeque<&Term>> = HashMap::new();
        for term in &reference.terms.0 {
            if let Form::Prefix | Form::Infix = term.form {
                let operands = if term.form == Form::Infix { 2 } else { 1 };
                (operators.entry((term.text.clone(), operands)).or_default()).push_back(term);
            }
        }
        let mut names: HashMap<_, Vec<_>> = HashMap::new();
        visit(&mut root, &mut 0, &mut |branch, place| {
            let terms = operators.get_mut(&(branch.rule.clone(), branch.children.len()));
            let term = terms.and_then(VecDeque::pop_front);
            let name = Name {
                rule: term.map_or(&branch.rule, |term| &term.rank.0).clone(),
                operator: term.and_then(|term| tokens.get(&term.position).copied().cloned()),
            };
            rename(branch, &name.rule, name.operator.clone());
            names.entry(place).or_default().push(name);
        });
        Self {
            pieces: Pieces::exact(Some(&root), usize::MAX),
            terms: Terms::of_tree(Some(&root), &reference.notation),
            root: Some(root),
            leaves,
            names,
        }
    }

    pub fn lend_names(&self, found: &mut Node, reference: &Reference) {
        let language = &reference.case.language;
        let leaves = Vec::from_iter(found.leaves().map(|leaf| leaf.text.clone()));
        let shift =
            (leaves.len() != self.leaves.len()).then(|| Alignment::new(&leaves, &self.leaves));
        // A node that is called `-` is taken at its word.
        let is_other_sign = |name: &str, operator: &Token| {
            let mut spellings = language
                .lexicon
                .rules
                .iter()
                .flat_map(|rule| &rule.spellings);
            !name.contains(char::is_alphanumeric)
                && !is_punctuation(name)
                && language.settings.respell(name) != language.settings.respell(&operator.text)
                && spellings.any(|spelling| spelling == name)
        };
        let mut unused: HashMap<_, _> =
            (self.names.iter().map(|(place, all)| (*place, all.iter()))).collect();
        visit(found, &mut 0, &mut |branch, mut place| {
            if let Some(shift) = &shift {
                place.leaves_before = shift.places_of(place.leaves_before).end - 1;
            }
            if let Some(name) = unused.get_mut(&place).and_then(Iterator::next) {
                let mut operator = name.operator.clone();
                if let Some(token) = operator
                    .as_mut()
                    .filter(|it| is_other_sign(&branch.rule, it))
                {
                    token.text = branch.rule.clone();
                }
                rename(branch, &name.rule, operator);
            }
        });
    }
}

/// Shows `meet` each branch after those below it.
fn visit(node: &mut Node, leaves_before: &mut usize, meet: &mut dyn FnMut(&mut Branch, Place)) {
    let Node::Branch(branch) = node else {
        *leaves_before += 1;
        return;
    };
    let mut place = Place {
        has_several_children: branch.children.len() > 1,
        leaves_before: *leaves_before,
    };
    for (index, child) in branch.children.iter_mut().enumerate() {
        if index == 1 {
            place.leaves_before = *leaves_before;
        }
        descend(|| visit(child, leaves_before, meet));
    }
    meet(branch, place);
}

fn rename(branch: &mut Branch, rule: &SmolStr, operator: Option<Token>) {
    branch.rule = rule.clone();
    if let (Some(operator), count @ (1 | 2)) = (operator, branch.children.len()) {
        let mut children = take(&mut branch.children).into_vec();
        children.insert(count - 1, Node::Leaf(operator));
        branch.children = children.into();
    }
}
