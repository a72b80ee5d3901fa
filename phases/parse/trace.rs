//! Tokens go in; the parser's moves come out one at a time, as data or as a textbook's rows.

use cfgrammar::{PIdx, Symbol};
use lrtable::{Action, StIdx};

use super::{Terminal, terminals};
use base::files::Token;
use base::source::limits;
use base::source::names::shortened;
use language::Language;
use tables::Syntax;

/// The parse of some tokens, as a stream of steps that ends with `Accept` or `Error`.
pub struct Trace<'a> {
    syntax: &'a Syntax,
    tokens: &'a [Token],
    terminals: Vec<Terminal>,
    /// Each symbol over the start state, with the state that it led to.
    stack: Vec<(Symbol<u32>, StIdx<u32>)>,
    shifted: usize,
    /// The least height of the stack since the last shift.
    lowest: usize,
    /// The reductions since `lowest` last changed. A faulty table can make them without end.
    idle: usize,
    has_ended: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step {
    /// Pushes the token with this index.
    Shift(usize),
    /// Replaces the production's symbols, on top of the stack, by its rule.
    Reduce(PIdx<u32>),
    Accept,
    Error,
}

impl Iterator for Trace<'_> {
    type Item = Step;

    fn next(&mut self) -> Option<Step> {
        if self.has_ended {
            return None;
        }
        let step = self.advance().unwrap_or(Step::Error);
        self.has_ended = matches!(step, Step::Accept | Step::Error);
        Some(step)
    }
}

impl<'a> Trace<'a> {
    pub const HEADINGS: [&'static str; 3] = ["stack", "input", "action"];

    /// None if a token is of a kind that the language does not have.
    pub fn new(tokens: &'a [Token], language: &'a Language) -> Option<Self> {
        Some(Self {
            syntax: &language.syntax,
            tokens,
            terminals: terminals(tokens, language).ok()?,
            stack: Vec::new(),
            shifted: 0,
            lowest: 0,
            idle: 0,
            has_ended: false,
        })
    }

    /// The names of the symbols on the stack, from the bottom.
    pub fn stack(&self) -> impl DoubleEndedIterator<Item = &'a str> {
        self.stack.iter().map(|&(symbol, _)| self.name(symbol))
    }

    pub fn remaining(&self) -> &'a [Token] {
        &self.tokens[self.shifted..]
    }

    /// For each step: the top of the stack and the front of the input before it, and the step.
    pub fn rows(mut self) -> impl Iterator<Item = [String; 3]> {
        std::iter::from_fn(move || {
            let mut stack = fitting(self.stack().rev());
            stack.reverse();
            let input = fitting(self.remaining().iter().map(|token| match token.text() {
                "" => token.kind(),
                text => text,
            }));
            let step = self.next()?;
            Some([stack.join(" "), input.join(" "), self.describe(step)])
        })
    }

    pub fn describe(&self, step: Step) -> String {
        match step {
            Step::Shift(index) => format!("shift {}", self.tokens[index].kind()),
            Step::Reduce(production) => format!("reduce {}", self.production(production)),
            Step::Accept => "accept".into(),
            Step::Error => "error".into(),
        }
    }

    /// `term: term multOp factor`
    pub fn production(&self, production: PIdx<u32>) -> String {
        let grammar = &self.syntax.grammar;
        let rule = grammar.rule_name_str(grammar.prod_to_rule(production));
        let symbols = grammar.prod(production).iter();
        let names: Vec<&str> = symbols.map(|&symbol| self.name(symbol)).collect();
        match names[..] {
            [] => format!("{rule}: %empty"),
            _ => format!("{rule}: {}", names.join(" ")),
        }
    }

    fn advance(&mut self) -> Option<Step> {
        let token = self.lookahead()?;
        match self.syntax.table.action(self.state(), token) {
            Action::Shift(state) => {
                self.stack.push((Symbol::Token(token), state));
                (self.lowest, self.idle) = (self.stack.len(), 0);
                self.shifted += 1;
                Some(Step::Shift(self.shifted - 1))
            }
            Action::Reduce(production) => self.reduce(production),
            Action::Accept => Some(Step::Accept),
            Action::Error => None,
        }
    }

    /// `None` if the reductions have no end.
    pub(super) fn reduce(&mut self, production: PIdx<u32>) -> Option<Step> {
        let Syntax { grammar, table, .. } = self.syntax;
        if self.idle >= limits::NESTING {
            return None;
        }
        let rule = grammar.prod_to_rule(production);
        let kept = self.stack.len() - grammar.prod(production).len();
        self.stack.truncate(kept);
        self.idle = if kept < self.lowest { 0 } else { self.idle + 1 };
        self.lowest = self.lowest.min(kept);
        let state = table.goto(self.state(), rule)?;
        self.stack.push((Symbol::Rule(rule), state));
        Some(Step::Reduce(production))
    }

    pub(super) fn lookahead(&self) -> Terminal {
        let end = Some(self.syntax.grammar.eof_token_idx());
        self.terminals.get(self.shifted).copied().unwrap_or(end)
    }

    pub fn state(&self) -> StIdx<u32> {
        let start = self.syntax.table.start_state();
        self.stack.last().map_or(start, |&(_, state)| state)
    }

    fn name(&self, symbol: Symbol<u32>) -> &'a str {
        let grammar = &self.syntax.grammar;
        match symbol {
            Symbol::Rule(rule) => grammar.rule_name_str(rule),
            Symbol::Token(token) => grammar.token_name(token).unwrap_or("$"),
        }
    }
}

/// As many of `words` as a cell holds; then `$` if that is all of them, else `…`.
fn fitting<'a>(words: impl Iterator<Item = &'a str>) -> Vec<String> {
    let (mut kept, mut width) = (Vec::new(), 0);
    for word in words {
        let word = shortened(word, limits::TRACE_CELL - 2);
        width += word.chars().count() + 1;
        if width > limits::TRACE_CELL && !kept.is_empty() {
            kept.push("…".into());
            return kept;
        }
        kept.push(word);
    }
    kept.push("$".into());
    kept
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::path::Path;

    use super::*;
    use crate::parse;
    use base::files::Node;
    use base::source::Source;
    use language::builtin;
    use lex::lex;

    /// The tree that the steps build, if they accept.
    fn replay(tokens: &[Token], language: &Language) -> Option<Node> {
        let grammar = &language.syntax.grammar;
        let mut stack = Vec::new();
        for step in Trace::new(tokens, language)? {
            match step {
                Step::Shift(index) => stack.push(Node::Leaf(tokens[index].clone())),
                Step::Reduce(production) => {
                    let rule = grammar.rule_name_str(grammar.prod_to_rule(production));
                    let mut children = Vec::new();
                    for mut child in stack.split_off(stack.len() - grammar.prod(production).len()) {
                        match &mut child {
                            Node::Branch(list)
                                if list.rule == rule && language.settings.is_list(rule) =>
                            {
                                children.extend(std::mem::take(&mut list.children));
                            }
                            _ => children.push(child),
                        }
                    }
                    stack.push(Node::branch(rule, children));
                }
                Step::Accept => return stack.pop(),
                Step::Error => break,
            }
        }
        None
    }

    fn are_equal(one: &Node, other: &Node) -> bool {
        let outline = |node: &Node| (node.token().cloned(), node.children().len());
        let mut children = one.children().iter().zip(other.children());
        (one.symbol(), outline(one)) == (other.symbol(), outline(other))
            && limits::descend(|| children.all(|(one, other)| are_equal(one, other)))
    }

    #[test]
    fn the_steps_reach_the_tree_that_lrpar_builds() {
        let (mut accepted, mut refused) = (0, 0);
        for language in builtin::ALL {
            let language = Language::built_in(language).unwrap();
            let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures");
            let mut pending = vec![fixtures.join(language.name())];
            while let Some(path) = pending.pop() {
                if let Ok(entries) = fs::read_dir(&path) {
                    pending.extend(entries.map(|entry| entry.unwrap().path()));
                } else if path.extension() == Some(language.settings.extension.as_ref()) {
                    let file = lex(&Source::open(&path).unwrap(), &language);
                    let theirs = parse(&file, &language);
                    let mut errors = theirs.header.errors.iter();
                    if errors.any(|error| error.code == "limit") || !file.header.errors.is_empty() {
                        continue;
                    }
                    match (replay(&file.tokens, &language), theirs.tree) {
                        (Some(ours), Some(theirs)) if are_equal(&ours, &theirs) => accepted += 1,
                        (None, None) => refused += 1,
                        _ => panic!("the trace of {} differs", path.display()),
                    }
                }
            }
        }
        assert!(accepted > 50 && refused > 5, "{accepted}, {refused}");
    }
}
