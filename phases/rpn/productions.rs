//! Finds the production that a node of the tree stands for.
//!
//! A tree file names only rules, and a student may have written it, so nothing is assumed.

use base::files::{Branch, Node};
use base::source::names::{did_you_mean, one_of, quoted, shortened};
use base::source::{Diagnostic, Span};
use cfgrammar::{PIdx, RIdx, Symbol};
use language::Language;
use rustc_hash::{FxHashMap, FxHashSet};

pub struct Productions<'a> {
    language: &'a Language,
    /// Each rule by its name, and whether it is a list that is written flat.
    rules: FxHashMap<&'a str, (RIdx<u32>, bool)>,
}

impl<'a> Productions<'a> {
    pub fn new(language: &'a Language) -> Self {
        let grammar = &language.syntax.grammar;
        let mut rules = FxHashMap::default();
        for rule in (grammar.iter_rules()).filter(|&rule| rule != grammar.start_rule_idx()) {
            let name = grammar.rule_name_str(rule);
            rules.insert(name, (rule, language.settings.is_list(name)));
        }
        Self { language, rules }
    }

    /// Whether one of a rule's productions holds the rule itself.
    pub fn is_recursive(&self, rule: &str) -> bool {
        let bodies = |rule| self.language.syntax.bodies(rule);
        (self.rules.get(rule))
            .is_some_and(|&(rule, _)| bodies(rule).any(|it| it.contains(&Symbol::Rule(rule))))
    }

    /// The node's production, or `None` for a list that is written flat.
    pub fn of(&self, branch: &Branch) -> Result<Option<PIdx<u32>>, Diagnostic> {
        let syntax = &self.language.syntax;
        let (name, children) = (branch.rule.as_str(), &branch.children);
        let bad_tree = |message: String| Diagnostic::new("bad-tree", message).at(start_of(branch));
        let Some(&(rule, is_list)) = self.rules.get(name) else {
            let message = format!("the grammar has no rule named {}", quoted(name));
            let hint = did_you_mean(name, self.rules.keys().copied());
            return Err(bad_tree(message).maybe_hint(hint));
        };
        if is_list {
            let is_item = |child| {
                syntax
                    .bodies(rule)
                    .flatten()
                    .any(|&it| self.fits(it, child))
            };
            let Some(stray) = children.iter().find(|&child| !is_item(child)) else {
                return Ok(None);
            };
            let stray = quoted(stray.symbol());
            return Err(bad_tree(format!("the list `{name}` cannot hold {stray}")));
        }
        for &production in syntax.grammar.rule_to_prods(rule) {
            if self.has_body(production, children) {
                return Ok(Some(production));
            }
        }
        let spell = |names: Vec<&str>| format!("`{}`", shortened(&names.join(" "), 120));
        let found = spell(children.iter().map(Node::symbol).collect());
        let known = (syntax.bodies(rule))
            .map(|body| spell(body.iter().map(|&it| syntax.name(it)).collect()));
        let message = format!("no production of `{name}` has the children {found}");
        Err(bad_tree(message).hint(format!("expected {}", one_of(known))))
    }

    pub(crate) fn is(&self, production: PIdx<u32>, node: &Node) -> bool {
        let rule = self.language.syntax.grammar.prod_to_rule(production);
        self.fits(Symbol::Rule(rule), node) && self.has_body(production, node.children())
    }

    fn has_body(&self, production: PIdx<u32>, children: &[Node]) -> bool {
        let body = || self.language.syntax.in_tree(production);
        body().count() == children.len()
            && body().zip(children).all(|(it, child)| self.fits(it, child))
    }

    fn fits(&self, symbol: Symbol<u32>, node: &Node) -> bool {
        matches!(symbol, Symbol::Token(_)) == node.token().is_some()
            && self.language.syntax.name(symbol) == node.symbol()
    }

    pub fn used_in(&self, root: &Node) -> FxHashSet<PIdx<u32>> {
        let used = root.walk().filter_map(|(_, node)| match node {
            Node::Branch(branch) => self.of(branch).ok()?,
            Node::Leaf(_) => None,
        });
        used.collect()
    }
}

/// The first token under a node.
pub(super) fn start_of(branch: &Branch) -> Span {
    let first = branch.children.iter().flat_map(Node::leaves).next();
    first.map(|token| token.span()).unwrap_or_default()
}
