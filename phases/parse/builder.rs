//! Has lrpar parse the tokens, and makes a node of each shift and each reduction.

use std::cell::Cell;
use std::collections::VecDeque;

use cfgrammar::{NewlineCache, RIdx};
use lrlex::{DefaultLexeme, DefaultLexerTypes, LRNonStreamingLexer};
use lrpar::{Lexeme, RTParserBuilder, RecoveryKind};
use smol_str::SmolStr;

use super::Terminal;
use crate::files::{Branch, Node, Token};
use crate::language::Language;
use crate::source::{Diagnostic, limits};

/// A subtree on the parser's stack.
struct Built {
    shape: Shape,
    depth: usize,
}

enum Shape {
    Done(Node),
    /// A list that may still grow, at either end.
    List(RIdx<u32>, VecDeque<Node>),
}

struct Builder<'a> {
    tokens: &'a [Token],
    /// Each rule's name, and whether it is a list.
    rules: Vec<(SmolStr, bool)>,
    last_shifted: Cell<usize>,
    /// The token at which the tree first grew too deep.
    too_deep_at: Cell<Option<usize>>,
}

/// The tree of tokens that are known to form a sentence.
pub(super) fn build(
    tokens: &[Token],
    terminals: &[Terminal],
    language: &Language,
) -> Result<Node, Diagnostic> {
    let grammar = &language.syntax.grammar;
    let names = grammar.iter_rules().map(|rule| grammar.rule_name_str(rule));
    let builder = Builder {
        tokens,
        rules: names
            .map(|name| (name.into(), language.settings.is_list(name)))
            .collect(),
        last_shifted: Cell::new(0),
        too_deep_at: Cell::new(None),
    };
    // There may be no source text, so a lexeme's span is the index of its token.
    let lexemes = terminals.iter().flatten().enumerate();
    let lexemes = lexemes.map(|(index, token)| Ok(DefaultLexeme::new(token.0, index, 1)));
    let lexer = LRNonStreamingLexer::<DefaultLexerTypes<u32>>::new(
        "",
        lexemes.collect(),
        NewlineCache::new(),
    );
    let (root, _) = RTParserBuilder::new(grammar, &language.syntax.table)
        .recoverer(RecoveryKind::None)
        .parse_map(
            &lexer,
            &|lexeme| builder.shift(lexeme.span().start()),
            &|rule, children| builder.reduce(rule, children),
        );
    if let Some(index) = builder.too_deep_at.get() {
        let message = format!(
            "the program is over the nesting limit of {} tree levels",
            limits::NESTING
        );
        return Err(Diagnostic::new("limit", message)
            .at(tokens.get(index).map(Token::span).unwrap_or_default())
            .hint("split the expression or the statement into smaller ones"));
    }
    root.map(|root| builder.finish(root))
        .ok_or_else(|| Diagnostic::new("internal", "lrpar refused what its table accepts"))
}

impl Builder<'_> {
    fn shift(&self, index: usize) -> Built {
        self.last_shifted.set(index);
        let shape = Shape::Done(Node::Leaf(self.tokens[index].clone()));
        Built { shape, depth: 1 }
    }

    fn reduce(&self, rule: RIdx<u32>, mut children: Vec<Built>) -> Built {
        let is_same_list =
            |child: &Built| matches!(child.shape, Shape::List(inner, _) if inner == rule);
        let depth_over = |child: &Built| child.depth + usize::from(!is_same_list(child));
        let depth = children.iter().map(depth_over).max().unwrap_or(1);
        if depth > limits::NESTING {
            self.too_deep_at
                .update(|first| first.or(Some(self.last_shifted.get())));
            children.clear();
        }
        let (name, is_list) = &self.rules[usize::from(rule)];
        let shape = if *is_list {
            Shape::List(rule, self.flatten(rule, children))
        } else {
            let mut nodes = Vec::with_capacity(children.len());
            nodes.extend(children.into_iter().map(|child| self.finish(child)));
            Shape::Done(Node::Branch(Branch {
                rule: name.clone(),
                children: nodes,
            }))
        };
        Built { shape, depth }
    }

    /// Moves the shorter side each time, so left and right recursion are both linear.
    fn flatten(&self, rule: RIdx<u32>, children: Vec<Built>) -> VecDeque<Node> {
        let mut items = VecDeque::new();
        for child in children {
            match child.shape {
                Shape::List(inner, mut more) if inner == rule && more.len() > items.len() => {
                    items
                        .into_iter()
                        .rev()
                        .for_each(|item| more.push_front(item));
                    items = more;
                }
                Shape::List(inner, more) if inner == rule => items.extend(more),
                _ => items.push_back(self.finish(child)),
            }
        }
        items
    }

    fn finish(&self, built: Built) -> Node {
        match built.shape {
            Shape::Done(node) => node,
            Shape::List(rule, items) => Node::Branch(Branch {
                rule: self.rules[usize::from(rule)].0.clone(),
                children: items.into(),
            }),
        }
    }
}
