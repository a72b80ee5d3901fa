//! Makes the abstract syntax tree of a parse tree, by the same rules for every language.
//!
//! Keywords and operators leave the leaves and name their node, so `a + (b)` is a `+` over `a` and
//! `b`. A node that has none keeps the name of its rule, and one that adds nothing is left out.

use std::mem::take;

use smol_str::SmolStr;

use super::notation::{Notation, Rule, is_punctuation};
use base::files::{Node, Token, TreeFile};
use base::source::limits::descend;
use language::Language;

/// The abstract form of a tree that [`parse`](super::parse) has made in this language.
pub fn abstract_tree(mut file: TreeFile, language: &Language) -> TreeFile {
    let notation = Notation::new(language);
    file.tree = (file.tree.take()).map(|root| notation.part(root).into_node());
    file.is_abstract = true;
    file
}

/// What a node of the parse tree is to its parent.
enum Part {
    Operand(Node),
    /// The items of a list, which its parent may take for its own.
    List(SmolStr, Vec<Node>),
    /// A rule that has matched nothing, or only a separator.
    Empty(SmolStr),
    /// A keyword or an operator.
    Word(Token),
    /// One of several words, which only its place shows to be an operator (`div`) or not (`real`).
    Choice(Token),
    /// A bracket, a colon or a dot.
    Sign(Token),
}

impl Part {
    fn into_node(self) -> Node {
        match self {
            Self::Operand(node) => node,
            Self::List(_, mut items) if items.len() == 1 => items.remove(0),
            Self::List(rule, items) => Node::branch(&rule, items),
            Self::Empty(rule) => Node::branch(&rule, Vec::new()),
            Self::Word(token) | Self::Choice(token) | Self::Sign(token) => Node::Leaf(token),
        }
    }

    /// Its text, if it goes into the name of its node.
    fn text(&self) -> Option<&str> {
        match self {
            Self::Word(token) | Self::Sign(token) => Some(token.text()),
            _ => None,
        }
    }
}

impl Notation<'_> {
    fn part(&self, node: Node) -> Part {
        let (name, children) = match node {
            Node::Leaf(token) => return self.leaf(token),
            Node::Branch(mut branch) => (take(&mut branch.rule), take(&mut branch.children)),
        };
        let rule = &self.rules[&*name];
        if rule.is_list {
            return descend(|| self.list(name, rule, children.into()));
        }
        let (mut parts, is_whole) = descend(|| self.parts(rule, children.into()));
        let texts = Vec::from_iter(parts.iter().map(Part::text));
        match (&parts[..], &texts[..]) {
            ([], _) => Part::Empty(name),
            ([Part::Word(token)], _) if rule.is_choice => Part::Choice(token.clone()),
            ([_], _) if rule.is_choice => parts.remove(0),
            ([Part::Word(_) | Part::Choice(_)], _) => Part::Operand(parts.remove(0).into_node()),
            (_, [None]) => parts.remove(0),
            ([Part::Operand(_), Part::Sign(stop)], [_, Some(".")])
                if rule.implied.contains(&stop.kind()) =>
            {
                parts.remove(0)
            }
            ([_, Part::Operand(_) | Part::Choice(_), _], [Some("("), _, Some(")")]) => {
                Part::Operand(parts.remove(1).into_node())
            }
            _ => Part::Operand(self.node(&name, rule, parts, is_whole)),
        }
    }

    fn leaf(&self, token: Token) -> Part {
        let is_sign = |it: char| it.is_ascii_punctuation() && !"\"'`_".contains(it);
        let is_separator = matches!(token.text(), "," | ";");
        match self.fixed.get(token.kind()) {
            // A kind of operator may have too many spellings to be known as fixed.
            None if !token.text.chars().all(is_sign) => Part::Operand(Node::Leaf(token)),
            _ if is_punctuation(token.text()) && !is_separator => Part::Sign(token),
            _ if matches!(token.text(), "[" | "]") => Part::Sign(token),
            Some(fixed) if fixed.spellings.len() == 1 => Part::Word(token),
            _ => Part::Choice(token),
        }
    }

    /// Whether a child of `rule` only keeps its siblings apart.
    fn is_needless(&self, child: &Node, rule: &Rule) -> bool {
        let Some(token) = child.token() else {
            return self.rules[child.symbol()].is_always_empty;
        };
        let spellings = self.fixed.get(token.kind()).map(|it| &it.spellings);
        let is_either = spellings.is_some_and(|it| it.contains(&",") && it.contains(&";"));
        match token.text() {
            "," | ";" => !rule.needs_separators && !is_either,
            text => text.trim().is_empty(),
        }
    }

    /// Flat, whichever way the rule recurs.
    fn list(&self, name: SmolStr, rule: &Rule, mut pending: Vec<Node>) -> Part {
        let mut items = Vec::new();
        pending.reverse();
        while let Some(mut child) = pending.pop() {
            match child {
                Node::Branch(ref mut more) if more.rule == name => {
                    pending.extend(take(&mut more.children).into_iter().rev());
                }
                _ if self.is_needless(&child, rule) => {}
                _ => match self.part(child) {
                    Part::Empty(_) => {}
                    part => items.push(part.into_node()),
                },
            }
        }
        match items.len() {
            0 => Part::Empty(name),
            1 if rule.is_comma_operator => Part::Operand(items.remove(0)),
            _ => Part::List(name, items),
        }
    }

    /// An empty part stays only where a later one could be taken for it, as in `for (; a;)`. The
    /// flag tells that none has gone.
    fn parts(&self, rule: &Rule, children: Vec<Node>) -> (Vec<Part>, bool) {
        let (mut parts, mut later, mut is_whole) = (Vec::new(), Vec::<SmolStr>::new(), true);
        for child in children.into_iter().rev() {
            if self.is_needless(&child, rule) {
                continue;
            }
            let symbol = SmolStr::new(child.symbol());
            let is_like = |other: &SmolStr| {
                *other == symbol || self.rules.get(&**other).is_some_and(|it| it.is_optional)
            };
            match self.part(child) {
                Part::Empty(_) if !later.iter().any(is_like) => is_whole = false,
                part => {
                    parts.push(part);
                    later.push(symbol);
                }
            }
        }
        parts.reverse();
        (parts, is_whole)
    }

    fn node(&self, name: &str, rule: &Rule, mut parts: Vec<Part>, is_whole: bool) -> Node {
        let is_operand = |part: &Part| part.text().is_none();
        let shape = Vec::from_iter(parts.iter().map(is_operand));
        for (index, part) in parts.iter_mut().enumerate() {
            let is_placed = matches!((index, &shape[..]), (0, [_, true]) | (1, [true, _, true]));
            if let Part::Choice(token) = part
                && (is_placed || !token.text.contains(char::is_alphanumeric))
            {
                *part = Part::Word(token.clone());
            }
        }
        let (label, takes_items) = self.label(name, rule, &parts);
        let takes_items = takes_items && is_whole;
        parts.retain(is_operand);
        let items = match parts.pop_if(|last| takes_items && matches!(last, Part::List(..))) {
            Some(Part::List(_, items)) => items,
            _ => Vec::new(),
        };
        let operands = parts.into_iter().map(Part::into_node).chain(items);
        Node::branch(&label, operands.collect())
    }

    /// The name of a node, and whether the items of a list at its end become its own children.
    fn label(&self, name: &str, rule: &Rule, parts: &[Part]) -> (String, bool) {
        let texts = Vec::from_iter(parts.iter().map(Part::text));
        let is_unary = texts.iter().filter(|text| text.is_none()).count() == 1;
        let has_words = parts.iter().any(|part| matches!(part, Part::Word(_)));
        let is_only_use = |token: &Token| {
            let fixed = self.fixed.get(token.kind());
            fixed.is_some_and(|it| it.uses == 1 && it.spellings.len() == 1)
        };
        let is_implied = |part: &Part| match part {
            Part::Word(token) | Part::Sign(token) => rule.implied.contains(&token.kind()),
            _ => true,
        };
        let shown = |part: &&Part| match (&parts[0], part) {
            // A keyword that opens only one construct says it all.
            (Part::Word(first), Part::Word(token)) if is_only_use(first) => {
                std::ptr::eq(first, token) || !is_implied(part)
            }
            (Part::Word(_), Part::Sign(_)) => false,
            (_, Part::Sign(token)) if has_words => token.text != ":",
            (_, Part::Sign(_)) => !parts.iter().all(is_implied),
            _ => true,
        };
        let mut words = Vec::from_iter(parts.iter().filter(shown).filter_map(Part::text));
        match texts[..] {
            [None, Some("("), Some(")")] | [None, Some("("), None, Some(")")] => {
                return ("call".into(), true);
            }
            [None, Some("["), None, Some("]")] => return ("index".into(), true),
            _ if !has_words => words.insert(0, name),
            [None, .., Some(_)] => words.insert(0, "postfix"),
            _ => {}
        }
        (words.join(" "), is_unary)
    }
}
