//! Finds the production that a node of the tree stands for.
//!
//! A tree file names only rules, and a student may have written it, so nothing is assumed.

use cfgrammar::yacc::YaccGrammar;
use cfgrammar::{PIdx, Symbol};
use rustc_hash::FxHashMap;

use base::files::{Branch, Node};
use base::source::names::{did_you_mean, one_of, quoted, shortened};
use base::source::{Diagnostic, Span};
use language::Language;

pub(super) struct Productions<'a>(FxHashMap<&'a str, Rule<'a>>);

struct Rule<'a> {
    is_list: bool,
    /// One of its productions holds the rule itself.
    is_recursive: bool,
    productions: Vec<(PIdx<u32>, Vec<Name<'a>>)>,
}

/// A grammar symbol, as a tree spells it.
struct Name<'a> {
    text: &'a str,
    is_token: bool,
}

impl Name<'_> {
    fn fits(&self, node: &Node) -> bool {
        self.is_token == node.token().is_some() && self.text == node.symbol()
    }
}

impl<'a> Productions<'a> {
    pub fn new(language: &'a Language) -> Self {
        let grammar: &YaccGrammar<u32> = &language.syntax.grammar;
        let name = |symbol: &Symbol<u32>| match *symbol {
            Symbol::Rule(rule) => Name {
                text: grammar.rule_name_str(rule),
                is_token: false,
            },
            Symbol::Token(token) => Name {
                text: grammar.token_name(token).unwrap_or_default(),
                is_token: true,
            },
        };
        let rules = grammar
            .iter_rules()
            .filter(|&rule| rule != grammar.start_rule_idx())
            .map(|rule| {
                let productions = grammar.rule_to_prods(rule).iter();
                let productions = productions.map(|&production| {
                    (
                        production,
                        grammar.prod(production).iter().map(name).collect(),
                    )
                });
                let name = grammar.rule_name_str(rule);
                (
                    name,
                    Rule {
                        is_list: language.settings.is_list(name),
                        is_recursive: grammar.rule_to_prods(rule).iter().any(|&production| {
                            grammar.prod(production).contains(&Symbol::Rule(rule))
                        }),
                        productions: productions.collect(),
                    },
                )
            });
        Self(rules.collect())
    }

    pub fn is_recursive(&self, rule: &str) -> bool {
        self.0.get(rule).is_some_and(|rule| rule.is_recursive)
    }

    /// The node's production, or `None` for a list that is written flat.
    pub fn of(&self, branch: &Branch) -> Result<Option<PIdx<u32>>, Diagnostic> {
        let Some(rule) = self.0.get(branch.rule.as_str()) else {
            let message = format!("the grammar has no rule named {}", quoted(&branch.rule));
            return Err(bad_tree(branch, message)
                .maybe_hint(did_you_mean(&branch.rule, self.0.keys().copied())));
        };
        let children = &branch.children;
        if rule.is_list {
            let names = || rule.productions.iter().flat_map(|(_, names)| names);
            return match children
                .iter()
                .find(|child| !names().any(|name| name.fits(child)))
            {
                None => Ok(None),
                Some(stray) => Err(bad_tree(
                    branch,
                    format!(
                        "the list `{}` cannot hold {}",
                        branch.rule,
                        quoted(stray.symbol())
                    ),
                )),
            };
        }
        let fits = |names: &[Name]| {
            names.len() == children.len()
                && names
                    .iter()
                    .zip(children)
                    .all(|(name, child)| name.fits(child))
        };
        if let Some(&(production, _)) = rule.productions.iter().find(|(_, names)| fits(names)) {
            return Ok(Some(production));
        }
        let spell = |names: Vec<&str>| format!("`{}`", shortened(&names.join(" "), 120));
        let found = spell(children.iter().map(Node::symbol).collect());
        let known = rule
            .productions
            .iter()
            .map(|(_, names)| spell(names.iter().map(|name| name.text).collect()));
        Err(bad_tree(
            branch,
            format!(
                "no production of `{}` has the children {found}",
                branch.rule
            ),
        )
        .hint(format!("expected {}", one_of(known))))
    }
}

fn bad_tree(branch: &Branch, message: String) -> Diagnostic {
    Diagnostic::new("bad-tree", message).at(start_of(branch))
}

/// The first token under a node.
pub(super) fn start_of(branch: &Branch) -> Span {
    let first = branch.children.iter().flat_map(Node::leaves).next();
    first.map(|token| token.span()).unwrap_or_default()
}
