//! The parser's moves one at a time, as data for the explorer or as a textbook's rows.

use cfgrammar::{PIdx, Symbol};
use lrtable::StIdx;

use super::driver::{Driver, Refusal, Step};
use super::steering::Steering;
use super::{Terminal, terminals};
use base::files::Token;
use base::source::limits;
use base::source::names::shortened;
use language::Language;

/// The parse of some tokens, as a stream of steps that ends with `Accept` or `Error`.
pub struct Trace<'a> {
    pub(super) language: &'a Language,
    tokens: &'a [Token],
    terminals: Vec<Terminal>,
    pub(super) driver: Driver<'a>,
    pub(super) steering: Steering,
    /// The tokens that have been shifted or discarded.
    pub(super) shifted: usize,
    has_ended: bool,
    /// Whether it has ended because it never would.
    pub(super) is_endless: bool,
}

impl Iterator for Trace<'_> {
    type Item = Step;

    fn next(&mut self) -> Option<Step> {
        if self.has_ended {
            return None;
        }
        let step = match self.language.departures.is_empty() {
            true => self.plain_step(),
            false => self.steered_step(),
        };
        self.has_ended = matches!(step, Ok(Step::Accept) | Err(_));
        self.is_endless = step == Err(Refusal::Endless);
        Some(step.unwrap_or(Step::Error))
    }
}

impl<'a> Trace<'a> {
    pub const HEADINGS: [&'static str; 3] = ["stack", "input", "action"];

    /// None if a token is of a kind that the language does not have.
    pub fn new(tokens: &'a [Token], language: &'a Language) -> Option<Self> {
        Some(Self::of(
            tokens,
            terminals(tokens, language).ok()?,
            language,
        ))
    }

    pub(super) fn of(
        tokens: &'a [Token],
        terminals: Vec<Terminal>,
        language: &'a Language,
    ) -> Self {
        Self {
            language,
            tokens,
            terminals,
            driver: Driver::new(&language.syntax),
            steering: Steering::default(),
            shifted: 0,
            has_ended: false,
            is_endless: false,
        }
    }

    fn plain_step(&mut self) -> Result<Step, Refusal> {
        let step = self.driver.step(self.lookahead())?;
        self.shifted += usize::from(matches!(step, Step::Shift(_)));
        Ok(step)
    }

    /// The names of the symbols on the stack, from the top.
    pub fn stack(&self) -> impl Iterator<Item = &'a str> {
        self.driver
            .symbols()
            .map(|symbol| self.language.syntax.name(symbol))
    }

    pub fn remaining(&self) -> &'a [Token] {
        &self.tokens[self.shifted..]
    }

    /// For each step: the top of the stack and the front of the input before it, and the step.
    pub fn rows(mut self) -> impl Iterator<Item = [String; 3]> {
        std::iter::from_fn(move || {
            let mut stack = fitting(self.stack());
            stack.reverse();
            let input = fitting(self.remaining().iter().map(|token| match token.text() {
                "" => token.kind(),
                text => text,
            }));
            let step = self.next()?;
            Some([stack.join(" "), input.join(" "), self.describe(step)])
        })
    }

    fn describe(&self, step: Step) -> String {
        match step {
            Step::Shift(token) => {
                format!("shift {}", self.language.syntax.name(Symbol::Token(token)))
            }
            Step::Reduce(production) => format!("reduce {}", self.production(production)),
            Step::Accept => "accept".into(),
            Step::Error => "error".into(),
            Step::Pop(symbol) => format!("pop {}", self.language.syntax.name(symbol)),
            Step::Discard => format!("discard {}", self.tokens[self.shifted - 1].kind()),
        }
    }

    /// `term: term multOp factor`
    pub fn production(&self, production: PIdx<u32>) -> String {
        self.language.syntax.written(production)
    }

    pub(super) fn lookahead(&self) -> Terminal {
        self.terminals[self.shifted]
    }

    pub fn state(&self) -> StIdx<u32> {
        self.driver.state()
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
        let (mut stack, mut unread) = (Vec::new(), tokens.iter());
        for step in Trace::new(tokens, language)? {
            match step {
                Step::Shift(_) => stack.push(Node::Leaf(unread.next()?.clone())),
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
                _ => break,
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
