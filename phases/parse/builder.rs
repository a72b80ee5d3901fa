//! Has lrpar parse the tokens, and makes a node of each of its reductions.
//!
//! lrpar calls [`Builder::reduce`] as a yacc parser runs an action. A rule that the language names
//! as a list is written flat, so a long program does not make a deep tree.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::panic::{self, AssertUnwindSafe};
use std::vec::Drain;

use cfgrammar::{RIdx, Span};
use lrlex::{DefaultLexeme, DefaultLexerTypes, LRLexError};
use lrpar::parser::AStackType;
use lrpar::{Lexeme, Lexer, NonStreamingLexer, RTParserBuilder, RecoveryKind};
use smol_str::SmolStr;

use super::{Step, Terminal, Trace, fitting_tokens};
use base::files::{Branch, Node, Token};
use base::source::allowance::Allowance;
use base::source::{Diagnostic, limits};
use language::Language;

/// A token or a subtree, on lrpar's stack.
type Symbol = AStackType<DefaultLexeme, Subtree>;

struct Subtree {
    rule: RIdx<u32>,
    /// A list may still grow, at either end.
    children: VecDeque<Node>,
    depth: usize,
}

/// What lrpar may take for a token, in its copy of the input and on its stacks.
const LRPAR_BYTES: usize = 160;

/// The tree, or the limit that it is over. `None` if the tokens are no sentence, or their parse
/// is too long.
pub(super) fn build(
    tokens: &[Token],
    terminals: &[Terminal],
    language: &Language,
) -> Option<Result<Node, Diagnostic>> {
    let grammar = &language.syntax.grammar;
    let mut builder = Builder::new(tokens, language);
    if let Err(error) = builder.expect_memory() {
        return Some(Err(error));
    }
    // Where nothing can unwind, as in WebAssembly, a parse must be known to end before it starts.
    let may_not_end = cfg!(panic = "abort") && fitting_tokens(tokens, language) < terminals.len();
    if may_not_end || terminals.contains(&None) {
        return None;
    }

    let shared = RefCell::new(&mut builder);
    let reduce = |rule, _: &dyn NonStreamingLexer<_>, span, symbols: Drain<Symbol>, ()| {
        let mut builder = shared.borrow_mut();
        builder.expect_progress(span);
        builder.reduce(rule, symbols)
    };
    let actions = vec![&reduce as _; usize::from(grammar.prods_len())];
    // lrpar's own recovery runs to a clock and picks among repairs at random.
    let parser =
        RTParserBuilder::new(grammar, &language.syntax.table).recoverer(RecoveryKind::None);
    let input = Input(&terminals[..tokens.len()]);
    let parse = AssertUnwindSafe(|| parser.parse_actions(&input, &actions, ()).0);
    let root = panic::catch_unwind(parse).ok()??;
    let root = builder.node(root);
    Some(builder.over_limit.map_or(Ok(root), Err))
}

/// The tree of a trace that accepts, or the limit that it is over.
///
/// Where an action accepts, the input ends. If no sentence can end there, the root holds the stack.
pub(super) fn replay(mut trace: Trace) -> Result<Node, Diagnostic> {
    let (tokens, grammar) = (trace.remaining(), &trace.language.syntax.grammar);
    let (mut builder, mut stack) = (Builder::new(tokens, trace.language), Vec::new());
    // `error` and the end of the input stand for no token, so they are placed past the last.
    let mut apply = |step, taken: Option<usize>| match step {
        Step::Shift(token) => {
            let index = taken.unwrap_or(tokens.len());
            stack.push(Symbol::Lexeme(DefaultLexeme::new(token.0, index, 1)));
        }
        Step::Reduce(production) => {
            let symbols = stack.drain(stack.len() - grammar.prod(production).len()..);
            let subtree = builder.reduce(grammar.prod_to_rule(production), symbols);
            stack.push(Symbol::ActionType(subtree));
        }
        Step::Pop(_) => drop(stack.pop()),
        Step::Accept | Step::Error | Step::Discard => {}
    };
    while let (index, Some(step)) = (trace.shifted, trace.next()) {
        apply(step, (trace.shifted > index).then_some(index));
    }
    let end = Some(grammar.eof_token_idx());
    let step = || trace.driver.step(end).ok().filter(|&it| it != Step::Accept);
    let ending = Vec::from_iter(std::iter::from_fn(step));
    let is_sentence = trace.driver.step(end) == Ok(Step::Accept);
    if is_sentence {
        ending.into_iter().for_each(|step| apply(step, None));
    }
    let root = match (stack.pop(), grammar.prod(grammar.start_prod())) {
        (Some(Symbol::ActionType(root)), _) if is_sentence => root,
        (top, &[cfgrammar::Symbol::Rule(start)]) => {
            stack.extend(top);
            builder.reduce(start, stack.drain(..))
        }
        _ => unreachable!("the added production holds the start rule"),
    };
    let root = builder.node(root);
    builder.over_limit.map_or(Ok(root), Err)
}

#[derive(Default)]
struct Builder<'a> {
    tokens: &'a [Token],
    /// Of each rule.
    names: Vec<SmolStr>,
    is_list: Vec<bool>,
    /// The token of the latest leaf.
    last_leaf: usize,
    reductions: usize,
    /// The tokens that the latest reduction covered, and how many in a row have covered the same.
    idle: Option<(Span, usize)>,
    allowance: Allowance,
    /// Once there is one, the parse goes on only to find a syntax error, which comes first.
    over_limit: Option<Diagnostic>,
}

impl<'a> Builder<'a> {
    fn new(tokens: &'a [Token], language: &Language) -> Self {
        let grammar = &language.syntax.grammar;
        let names = || grammar.iter_rules().map(|rule| grammar.rule_name_str(rule));
        Self {
            tokens,
            names: names().map(SmolStr::new).collect(),
            is_list: names()
                .map(|name| language.settings.is_list(name))
                .collect(),
            ..Self::default()
        }
    }

    fn reduce(&mut self, rule: RIdx<u32>, symbols: Drain<Symbol>) -> Subtree {
        self.reductions += 1;
        let (mut children, mut depth) = (VecDeque::with_capacity(symbols.len()), 1);
        for symbol in symbols {
            match symbol {
                Symbol::Lexeme(lexeme) => {
                    self.last_leaf = lexeme.span().start();
                    depth = depth.max(2);
                    children.extend(self.tokens.get(self.last_leaf).cloned().map(Node::Leaf));
                }
                Symbol::ActionType(list)
                    if list.rule == rule && self.is_list[usize::from(rule)] =>
                {
                    depth = depth.max(list.depth);
                    children = joined(children, list.children);
                }
                Symbol::ActionType(subtree) => {
                    depth = depth.max(subtree.depth + 1);
                    children.push_back(self.node(subtree));
                }
            }
        }
        if self.over_limit.is_none() {
            self.over_limit = self.expect_depth(depth).and(self.expect_memory()).err();
        } else {
            children = VecDeque::new();
        }
        Subtree {
            rule,
            children,
            depth,
        }
    }

    fn node(&self, subtree: Subtree) -> Node {
        Node::Branch(Branch {
            rule: self.names[usize::from(subtree.rule)].clone(),
            children: Vec::from(subtree.children).into(),
        })
    }

    /// lrpar can reduce a cyclic grammar for ever, and an action can stop it only by unwinding.
    fn expect_progress(&mut self, span: Span) {
        let idle = match self.idle {
            Some((covered, idle)) if covered == span => idle + 1,
            _ => 0,
        };
        self.idle = Some((span, idle));
        if idle > limits::NESTING || span.end() + self.reductions >= limits::PARSE_STEPS {
            panic::resume_unwind(Box::new("the parse is too long"));
        }
    }

    fn expect_depth(&self, depth: usize) -> Result<(), Diagnostic> {
        if depth <= limits::NESTING {
            return Ok(());
        }
        let limit = limits::NESTING;
        let message = format!("the program is over the nesting limit of {limit} tree levels");
        let token = self.tokens.get(self.last_leaf);
        Err(Diagnostic::new("limit", message)
            .at(token.map(Token::span).unwrap_or_default())
            .hint("split the expression or the statement into smaller ones"))
    }

    /// lrpar shifts without a word, so all that it may need is kept free.
    fn expect_memory(&self) -> Result<(), Diagnostic> {
        let shifted = self.idle.map_or(0, |(span, _)| span.end());
        let tree = (shifted + self.reductions) * size_of::<Node>();
        (self.allowance).expect_room(tree, self.tokens.len() * LRPAR_BYTES)
    }
}

/// Moves the shorter side, so left and right recursion are both linear.
fn joined(mut front: VecDeque<Node>, mut back: VecDeque<Node>) -> VecDeque<Node> {
    if front.len() >= back.len() {
        front.append(&mut back);
        return front;
    }
    while let Some(item) = front.pop_back() {
        back.push_front(item);
    }
    back
}

/// Our tokens, as lrpar asks them of a lexer. There may be no source text, so a span counts tokens.
struct Input<'a>(&'a [Terminal]);

impl Lexer<DefaultLexerTypes> for Input<'_> {
    fn iter(&self) -> Box<dyn Iterator<Item = Result<DefaultLexeme, LRLexError>> + '_> {
        let terminals = self.0.iter().flatten().enumerate();
        Box::new(terminals.map(|(index, terminal)| Ok(DefaultLexeme::new(terminal.0, index, 1))))
    }
}

/// These serve only lrpar's own messages, which are not used.
impl<'a> NonStreamingLexer<'a, DefaultLexerTypes> for Input<'a> {
    fn span_str(&self, _: Span) -> &'a str {
        ""
    }

    fn span_lines_str(&self, _: Span) -> &'a str {
        ""
    }

    fn line_col(&self, _: Span) -> ((usize, usize), (usize, usize)) {
        Default::default()
    }
}
