//! Replaces each new form in a program's tree by its rewrite, so that only known syntax is translated.
//!
//! The outermost form goes first. Its children keep their places in the source, and the rewrite's
//! own tokens all take the place of the form's keyword.

use std::hash::BuildHasher;
use std::mem::{replace, take};

use cfgrammar::Symbol;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smol_str::{SmolStr, format_smolstr};

use crate::productions::Productions;
use crate::reading::{Read, start};
use base::files::{Node, Token};
use base::source::allowance::Allowance;
use base::source::names::fresh;
use base::source::{Diagnostic, Position, limits};
use language::rewrite::{Part, Rewrite, lacks_rewrite};
use language::{Language, builtin};

pub struct Rewritten {
    pub root: Node,
    /// The length of each keyword whose place a rewrite's tokens have taken.
    keywords: FxHashMap<Position, u32>,
}

impl Rewritten {
    /// Makes a fault in a rewrite's own text underline the keyword.
    pub(crate) fn fitted(&self, mut fault: Diagnostic) -> Diagnostic {
        fault.length = (self.keywords.get(&fault.position())).map_or(fault.length, |&it| it);
        fault
    }
}

/// `None` if the language has no rewrites.
pub fn rewritten(root: &Node, language: &Language) -> Read<Option<Rewritten>> {
    if language.rewrites.all.is_empty() {
        return Ok(None);
    }
    let mut rewriter = Rewriter::new(root, language);
    let mut root = rewriter.copy(root)?;
    rewriter.rewrite(&mut root, 1)?;
    let keywords = rewriter.keywords;
    Ok(Some(Rewritten { root, keywords }))
}

/// A fault for the first use of each new production that has no rewrite.
pub(crate) fn meaningless(root: &Node, language: &Language) -> Vec<Diagnostic> {
    let mut unmet = language.rewrites.meaningless.clone();
    if unmet.is_empty() {
        return Vec::new();
    }
    let productions = Productions::new(language);
    let faults = root.walk().filter_map(|(_, node)| {
        let index = unmet.iter().position(|&it| productions.is(it, node))?;
        let keyword = node.children().iter().find(|it| it.token().is_some());
        Some(lacks_rewrite(language, unmet.remove(index)).at(start(keyword.unwrap_or(node))))
    });
    faults.collect()
}

/// A translator is left to try a production that is like one of its own, and may fail at it.
pub(crate) fn advised(mut faults: Vec<Diagnostic>, language: &Language) -> Vec<Diagnostic> {
    let is_changed = (builtin::ALL.iter()).all(|it| it.yacc != language.yacc_file.text());
    for fault in faults
        .iter_mut()
        .filter(|it| is_changed && it.code == "bad-tree")
    {
        let hint = "if the production is new, end it with a rewrite: `{ => ... }`";
        fault.hint.get_or_insert_with(|| hint.to_owned());
    }
    faults
}

struct Rewriter<'a> {
    language: &'a Language,
    productions: Productions<'a>,
    /// By the rule that they were read as.
    rewrites: FxHashMap<&'a str, Vec<&'a Rewrite>>,
    named_rules: FxHashSet<&'a str>,
    /// Keeps this program's fresh names apart from those of the others that it runs with.
    mark: SmolStr,
    /// Forms replaced so far.
    forms: usize,
    /// The keyword of the latest form, or a later token. An empty form takes its place.
    latest: Token,
    keywords: FxHashMap<Position, u32>,
    /// Nodes made so far, and the most that may be.
    nodes: usize,
    node_limit: usize,
    allowance: Allowance,
}

impl<'a> Rewriter<'a> {
    fn new(root: &Node, language: &'a Language) -> Self {
        let name = |rule| language.syntax.name(Symbol::Rule(rule));
        let mut rewrites: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for rewrite in &language.rewrites.all {
            let known = rewrites.entry(name(rewrite.rule));
            known.or_default().push(rewrite);
        }
        let shares = (language.settings.translator).is_some_and(|it| it.shares_variables);
        let hash = |hash, token: &Token| FxBuildHasher.hash_one((hash, token.text()));
        let mark = shares.then(|| format_smolstr!(".{:x}", root.leaves().fold(0, hash) as u32));
        Self {
            language,
            productions: Productions::new(language),
            rewrites,
            named_rules: (language.rewrites.named_rules.iter().copied().map(name)).collect(),
            mark: mark.unwrap_or_default(),
            forms: 0,
            latest: root.leaves().next().cloned().unwrap_or_default(),
            keywords: FxHashMap::default(),
            nodes: 0,
            node_limit: limits::EXPANSION + root.walk().count() * limits::EXPANSION_PER_NODE,
            allowance: Allowance::default(),
        }
    }

    fn rewrite(&mut self, node: &mut Node, depth: usize) -> Read<()> {
        while let Some((rewrite, wrappers)) = self.form_at(node) {
            let form = unwrapped(replace(node, nothing()), wrappers);
            *node = self.instance(rewrite, children_of(form))?;
        }
        if depth > limits::NESTING {
            let fault = limits::exceeded("the rewritten program", limits::NESTING, "tree levels");
            return Err(fault.at(start(node)));
        }
        match node {
            Node::Leaf(token) => self.latest.clone_from(token),
            Node::Branch(branch) => limits::descend(|| {
                (branch.children.iter_mut()).try_for_each(|child| self.rewrite(child, depth + 1))
            })?,
        }
        Ok(())
    }

    /// The rewrite that replaces `node`, and how many rules above its form only name that.
    fn form_at(&self, node: &Node) -> Option<(&'a Rewrite, usize)> {
        let rewrites = self.rewrites.get(node.symbol())?;
        let chain = std::iter::successors(Some(node), |node| match node.children() {
            [only] if self.named_rules.contains(only.symbol()) => Some(only),
            _ => None,
        });
        chain.zip(0..).find_map(|(form, wrappers)| {
            let mut rewrites = rewrites.iter().copied();
            let rewrite = rewrites.find(|it| self.productions.is(it.production, form))?;
            Some((rewrite, wrappers))
        })
    }

    /// The rewrite's tree, with `children` in its holes.
    fn instance(&mut self, rewrite: &Rewrite, mut children: Vec<Node>) -> Read<Node> {
        self.forms += 1;
        self.choose_place(rewrite, &children);
        let (mut stack, mut uses) = (Vec::new(), rewrite.uses.clone());
        for part in &rewrite.parts {
            self.count_node()?;
            let node = match *part {
                Part::Token { ref kind, ref text } => self.token(kind, text.clone()),
                Part::Fresh { ref kind, ref name } => {
                    self.token(kind, fresh(name, self.forms, &self.mark))
                }
                Part::Quoted { ref kind, index } => {
                    let text = String::from_iter(children[index].leaves().map(Token::text));
                    let escaped = text.replace('\\', r"\\").replace('"', "\\\"");
                    self.token(kind, format_smolstr!("\"{escaped}\""))
                }
                Part::Child { index, wrappers } => {
                    uses[index] -= 1;
                    let child = match uses[index] {
                        0 => replace(&mut children[index], nothing()),
                        _ => self.copy(&children[index])?,
                    };
                    unwrapped(child, wrappers)
                }
                Part::Node(production) => {
                    let grammar = &self.language.syntax.grammar;
                    let rule = grammar.rule_name_str(grammar.prod_to_rule(production));
                    let parts = stack.split_off(stack.len() - grammar.prod(production).len());
                    self.branch(rule, parts)
                }
            };
            stack.push(node);
        }
        Ok(stack.pop().expect("a rewrite is read as one rule"))
    }

    /// That of the first token which the rewrite does not mention, or else the form's start.
    fn choose_place(&mut self, rewrite: &Rewrite, children: &[Node]) {
        let unmentioned = children.iter().zip(&rewrite.uses).filter(|it| *it.1 == 0);
        let keyword = unmentioned.flat_map(|(child, _)| child.leaves()).next();
        if let Some(keyword) = keyword.filter(|it| it.position().is_known()) {
            let span = keyword.span();
            self.keywords.entry(span.start).or_insert(span.length);
        }
        if let Some(token) = keyword.or_else(|| children.iter().flat_map(Node::leaves).next()) {
            self.latest.clone_from(token);
        }
    }

    fn token(&self, kind: &SmolStr, text: SmolStr) -> Node {
        Node::Leaf(Token {
            kind: kind.clone(),
            text,
            ..self.latest.clone()
        })
    }

    /// A flat list takes in the items of the lists among its parts.
    fn branch(&self, rule: &str, parts: Vec<Node>) -> Node {
        if !self.language.settings.is_list(rule) {
            return Node::branch(rule, parts);
        }
        let items = parts.into_iter().flat_map(|part| match part {
            Node::Branch(ref list) if list.rule == rule => children_of(part),
            item => vec![item],
        });
        Node::branch(rule, items.collect())
    }

    fn copy(&mut self, node: &Node) -> Read<Node> {
        self.count_node()?;
        match node {
            Node::Leaf(token) => Ok(Node::Leaf(token.clone())),
            Node::Branch(branch) => limits::descend(|| {
                let mut children = Vec::with_capacity(branch.children.len());
                for child in &branch.children {
                    children.push(self.copy(child)?);
                }
                Ok(Node::branch(&branch.rule, children))
            }),
        }
    }

    fn count_node(&mut self) -> Read<()> {
        self.nodes += 1;
        if self.nodes > self.node_limit {
            let fault = limits::exceeded("the rewritten program", self.node_limit, "tree nodes");
            let hint = "a rewrite that repeats a child doubles it at each level of nesting";
            return Err(fault.at(self.latest.position()).hint(hint));
        }
        let bytes = self.nodes * size_of::<Node>();
        self.allowance.expect_room(bytes, bytes)
    }
}

fn children_of(node: Node) -> Vec<Node> {
    match node {
        Node::Branch(mut branch) => take(&mut branch.children).into(),
        Node::Leaf(_) => Vec::new(),
    }
}

/// A tree that a student wrote may lack the wrappers. The translation then refuses it.
fn unwrapped(node: Node, wrappers: usize) -> Node {
    (0..wrappers).fold(node, |node, _| match node.children() {
        [_] => children_of(node).remove(0),
        _ => node,
    })
}

fn nothing() -> Node {
    Node::Leaf(Token::default())
}
