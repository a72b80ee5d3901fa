//! Has lrpar parse the tokens, and makes a node of each shift and each reduction.

use std::cell::Cell;
use std::collections::VecDeque;
use std::vec::Drain;

use cfgrammar::{RIdx, Span};
use lrlex::{DefaultLexeme, DefaultLexerTypes};
use lrpar::parser::AStackType;
use lrpar::{Lexeme, NonStreamingLexer, RTParserBuilder, RecoveryKind};
use smol_str::SmolStr;

use super::Terminal;
use super::stream::Stream;
use base::files::{Branch, Node, Token};
use base::source::{Diagnostic, limits};
use language::Language;

/// A token or a subtree, on the parser's stack.
type Symbol = AStackType<DefaultLexeme, Built>;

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
    let reduce = |rule,
                  _: &dyn NonStreamingLexer<DefaultLexerTypes>,
                  _: Span,
                  symbols: Drain<Symbol>,
                  ()| builder.reduce(rule, symbols);
    let actions = vec![&reduce as _; usize::from(grammar.prods_len())];
    let (root, _): (Option<Built>, _) = RTParserBuilder::new(grammar, &language.syntax.table)
        .recoverer(RecoveryKind::None)
        .parse_actions(&Stream { tokens, terminals }, &actions, ());
    if let Some(index) = builder.too_deep_at.get() {
        let message = format!(
            "the program is over the nesting limit of {} tree levels",
            limits::NESTING
        );
        return Err(Diagnostic::new("limit", message)
            .at(tokens.get(index).map(Token::span).unwrap_or_default())
            .hint("split the expression or the statement into smaller ones"));
    }
    root.map(|root| builder.finish(root.shape))
        .ok_or_else(|| Diagnostic::new("internal", "lrpar refused what its table accepts"))
}

impl Builder<'_> {
    fn reduce(&self, rule: RIdx<u32>, symbols: Drain<Symbol>) -> Built {
        let depth_over = |symbol: &Symbol| match symbol {
            Symbol::Lexeme(lexeme) => {
                self.last_shifted.set(lexeme.span().start());
                2
            }
            Symbol::ActionType(Built { shape, depth }) => {
                depth + usize::from(!matches!(shape, Shape::List(inner, _) if *inner == rule))
            }
        };
        let depth = symbols.as_slice().iter().map(depth_over).max().unwrap_or(1);
        let children = symbols.map(|symbol| match symbol {
            Symbol::Lexeme(lexeme) => {
                Shape::Done(Node::Leaf(self.tokens[lexeme.span().start()].clone()))
            }
            Symbol::ActionType(built) => built.shape,
        });
        let (_, is_list) = self.rules[usize::from(rule)];
        let shape = if depth > limits::NESTING {
            (self.too_deep_at).update(|first| first.or(Some(self.last_shifted.get())));
            Shape::List(rule, VecDeque::new())
        } else if is_list {
            Shape::List(rule, self.flatten(rule, children))
        } else {
            let mut nodes = Vec::with_capacity(children.len());
            nodes.extend(children.map(|child| self.finish(child)));
            Shape::Done(self.branch(rule, nodes))
        };
        Built { shape, depth }
    }

    /// Moves the shorter side each time, so left and right recursion are both linear.
    fn flatten(&self, rule: RIdx<u32>, children: impl Iterator<Item = Shape>) -> VecDeque<Node> {
        let mut items = VecDeque::new();
        for child in children {
            match child {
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

    #[inline]
    fn finish(&self, shape: Shape) -> Node {
        match shape {
            Shape::Done(node) => node,
            Shape::List(rule, items) => self.branch(rule, items.into()),
        }
    }

    #[inline]
    fn branch(&self, rule: RIdx<u32>, children: Vec<Node>) -> Node {
        Node::Branch(Branch {
            rule: self.rules[usize::from(rule)].0.clone(),
            children: children.into(),
        })
    }
}
