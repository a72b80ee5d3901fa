//! Abridges a concrete tree: leaves out its punctuation and its chains of single children.

use std::collections::{HashMap, HashSet};

use cfgrammar::Symbol;
use smol_str::SmolStr;

use base::files::{Branch, Node, Token};
use base::source::limits::descend;
use language::Language;
use parse::notation::{is_fixed, is_punctuation};

/// What marking needs to know of a language.
pub(super) struct Notation {
    names: HashSet<SmolStr>,
    /// The kinds of keywords and signs, each with its `%left` or `%right` level if it has one.
    fixed: HashMap<SmolStr, Option<u64>>,
    rules: HashMap<SmolStr, Rule>,
}

pub(super) struct Rule {
    /// The kinds and texts of the tokens that the rule's name implies, such as `if` and `then`:
    /// those that have one spelling and stand in each of its productions.
    pub implied: Vec<(SmolStr, SmolStr)>,
    /// The number of symbols in each production.
    pub lengths: Vec<usize>,
}

/// Whether the tokens that a rule's name implies are left out too.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Implied {
    Kept,
    Dropped,
}

impl Notation {
    pub fn new(language: &Language) -> Self {
        let (grammar, settings) = (&language.syntax.grammar, &language.settings);
        let (mut names, mut fixed) = (HashSet::new(), HashMap::new());
        let mut only_spelling = HashMap::new();
        for kind in (language.lexicon.rules.iter()).filter_map(|rule| rule.kind.as_deref()) {
            let (token, spellings) = (grammar.token_idx(kind), language.spellings(kind));
            // A language without settings does not say which kinds are names.
            if settings.is_name(kind) || settings.names.is_empty() && spellings.is_empty() {
                names.insert(kind.into());
            } else if is_fixed(kind, language) {
                let precedence = token.and_then(|token| grammar.token_precedence(token));
                fixed.insert(kind.into(), precedence.map(|precedence| precedence.level));
                if let (Some(token), &[text]) = (token, spellings.as_slice())
                    && !is_punctuation(text)
                {
                    only_spelling.insert(Symbol::Token(token), (kind.into(), text.into()));
                }
            }
        }
        let rules = grammar.iter_rules().map(|rule| {
            let productions = grammar.rule_to_prods(rule).iter();
            let productions = Vec::from_iter(productions.map(|&index| grammar.prod(index)));
            let is_everywhere = |symbol: &&Symbol<u32>| {
                (productions.iter()).all(|symbols| symbols.len() > 1 && symbols.contains(symbol))
            };
            let first = productions.first().copied().unwrap_or_default().iter();
            let implied =
                (first.filter(is_everywhere)).filter_map(|symbol| only_spelling.get(symbol));
            let facts = Rule {
                implied: implied.cloned().collect(),
                lengths: productions.iter().map(|symbols| symbols.len()).collect(),
            };
            (grammar.rule_name_str(rule).into(), facts)
        });
        Self {
            names,
            fixed,
            rules: rules.collect(),
        }
    }

    /// The abridged tree, or none if nothing of it is left.
    pub fn abridge(&self, node: &Node, implied: Implied) -> Option<Node> {
        let branch = match node {
            Node::Leaf(token) => {
                let is_dropped = self.is_fixed(&token.kind) && is_punctuation(token.text());
                return (!is_dropped).then(|| Node::Leaf(token.clone()));
            }
            Node::Branch(branch) => branch,
        };
        let words = self
            .rule(&branch.rule)
            .map_or(&[][..], |rule| &rule.implied);
        let is_implied = |token: &Token| {
            let mut words = words.iter();
            words.any(|(kind, text)| {
                *kind == token.kind && text.to_lowercase() == token.text.to_lowercase()
            })
        };
        let mut children: Vec<Node> = (branch.children.iter())
            .filter(|child| implied == Implied::Kept || !child.token().is_some_and(is_implied))
            .filter_map(|child| descend(|| self.abridge(child, implied)))
            .collect();
        // A rule that implies a word stays, or `read(a)` and `write(a)` would both be `a`.
        if children.len() < 2 && words.is_empty() {
            return children.pop();
        }
        let (rule, children) = (branch.rule.clone(), children.into());
        Some(Node::Branch(Branch { rule, children }))
    }

    pub fn rule(&self, name: &str) -> Option<&Rule> {
        self.rules.get(name)
    }

    pub fn is_name(&self, kind: &str) -> bool {
        self.names.contains(kind)
    }

    /// Whether tokens of this kind are keywords or signs.
    pub fn is_fixed(&self, kind: &str) -> bool {
        self.fixed.contains_key(kind)
    }

    pub fn declared_precedence(&self, kind: &str) -> Option<u64> {
        self.fixed.get(kind).copied().flatten()
    }
}
