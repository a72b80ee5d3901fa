//! Finds what a textbook grammar may have meant otherwise than it was read.

use std::collections::{HashMap, HashSet};

use super::layout::{EQUALS, Layout, Rule};
use super::parser::Production;
use super::scanner::{Kind, Lexeme};
use super::{Options, Symbols, letters};
use crate::shell;
use base::source::Diagnostic;
use base::source::lookalike::{difference, skeleton};
use base::source::names::{did_you_mean, is_among, quoted};

/// `brackets` are those that were read as terminals for want of any sign of EBNF.
pub(super) fn find(
    layout: &Layout,
    productions: &[Production],
    brackets: &[Lexeme],
    symbols: Symbols,
    options: &Options,
) -> Vec<Diagnostic> {
    let mut doubts = Doubts::default();
    for bracket in brackets {
        doubts.add(bracket, || {
            "and its partner are read as terminals: `--notation ebnf` makes them an operator, and \
             `--notation bnf` says that they are meant so"
        });
    }
    if options.symbols.is_none() && symbols == Symbols::Words {
        for word in letters::words_with_heads(layout) {
            doubts.add(word, || {
                "is read as one terminal, though it holds a rule's name: `--symbols letters` \
                 splits it, and `--symbols words` says that it is meant so"
            });
        }
    }
    if options.empty.is_none() {
        doubts.empty_words(layout, productions);
    }
    if options.notation.is_none() {
        doubts.missing_end(layout);
    }
    doubts.lookalikes(layout);
    doubts.missing_rules(layout, symbols);
    doubts.found.sort_by_key(Diagnostic::position);
    doubts.found
}

/// Whether some book or keyboard has this for ε.
pub(super) fn may_mean_empty(word: &str) -> bool {
    is_among("e # ^ є ∈ null empty", word)
}

/// A file with more than these is misread as a whole, and the first tell how.
const MOST_DOUBTS: usize = 50;

#[derive(Default)]
struct Doubts {
    found: Vec<Diagnostic>,
    /// Each symbol is doubted once.
    doubted: HashSet<String>,
}

impl Doubts {
    fn add<Text: AsRef<str>>(&mut self, symbol: &Lexeme, message: impl FnOnce() -> Text) {
        if self.found.len() < MOST_DOUBTS && self.doubted.insert(symbol.text.clone()) {
            let message = format!("{} {}", quoted(&symbol.text), message().as_ref());
            (self.found).push(Diagnostic::new("doubt", message).at(symbol.span));
        }
    }

    fn empty_words(&mut self, layout: &Layout, productions: &[Production]) {
        let (alone, others): (Vec<_>, Vec<_>) = (productions.iter())
            .map(|production| &production.symbols)
            .partition(|symbols| symbols.len() == 1);
        let terminals =
            HashSet::<&str>::from_iter(others.into_iter().flatten().map(|it| &*it.text));
        for word in alone.into_iter().flatten() {
            let is_bare = matches!(word.kind, Kind::Name | Kind::Sign) && !layout.is_head(word);
            if is_bare && may_mean_empty(&word.text) && !terminals.contains(&*word.text) {
                self.add(word, || {
                    format!(
                        "is read as a terminal: `--empty {}` makes it the empty alternative, and \
                         `--empty ε` says that it is meant so",
                        shell::word(&word.text)
                    )
                });
            }
        }
    }

    /// In Wirth's notation, one forgotten end makes a terminal of every other.
    fn missing_end(&mut self, layout: &Layout) {
        let has_quotes = (layout.lexemes()).any(|it| matches!(it.kind, Kind::Quoted(_)));
        let has_end = |rule: &&Rule| rule.body.last().is_some_and(|it| it.is_one_of(".;"));
        let (ended, open): (Vec<_>, Vec<_>) = layout.rules.iter().partition(has_end);
        let is_wirths = layout.arrow == EQUALS && has_quotes && !layout.has_ends;
        if let Some(rule) = open
            .first()
            .filter(|_| is_wirths && ended.len() > open.len())
        {
            self.add(&rule.head, || {
                "has no end, so the `.` or `;` after each other rule is read as a terminal: end \
                 this one too, or say with `--notation ebnf` that they are meant so"
            });
        }
    }

    fn lookalikes(&mut self, layout: &Layout) {
        let heads = layout.rules.iter().map(|rule| &rule.head);
        let is_name = |it: &&Lexeme| matches!(it.kind, Kind::Name | Kind::Angled);
        let mut first_of_look = HashMap::new();
        for name in heads.chain(layout.lexemes()).filter(is_name) {
            let first: &Lexeme = first_of_look.entry(skeleton(&name.text)).or_insert(name);
            if first.text != name.text {
                self.add(name, || {
                    format!(
                        "is another symbol than the {} of line {}: if they are one, type them \
                         alike.{}",
                        quoted(&first.text),
                        first.span.start.line,
                        difference(&name.text, &first.text),
                    )
                });
            }
        }
    }

    fn missing_rules(&mut self, layout: &Layout, symbols: Symbols) {
        for name in layout.lexemes().filter(|name| !layout.is_head(name)) {
            if symbols == Symbols::Letters && letters::is_capital(name) {
                self.add(name, || {
                    "heads no rule, so it derives nothing: give it a rule, or put it in quotes \
                     if it is a terminal"
                });
            } else if name.kind == Kind::Angled {
                self.add(name, || {
                    let cure = did_you_mean(&name.text, layout.heads.keys().map(String::as_str));
                    let cure = cure.unwrap_or("give it a rule, or drop its angles".to_owned());
                    format!("heads no rule, so it is read as a terminal: {cure}")
                });
            } else if name.kind == Kind::Name && layout.heads.contains_key(&name.text) {
                self.add(name, || {
                    "is read as a terminal: put it in angles if it is the rule, or else in quotes"
                });
            }
        }
    }
}
