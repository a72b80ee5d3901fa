//! Reads a grammar as books print it: with arrows, in BNF or in EBNF.
//!
//! No two books agree, so the notation is told from the whole file, in the order of [`read`].
//! What could have been meant otherwise is a doubt. `course-notes/notation.md` has the rules.

mod doubts;
mod layout;
mod letters;
mod notation;
mod parser;
mod reading;
pub(crate) mod scanner;

use std::collections::HashMap;

use cfgrammar::Span;
use indexmap::IndexSet;

use base::source::names::{choices, is_among, quoted};
use base::source::{Diagnostic, Error, Position, Source};
use layout::Layout;
use parser::Production;
use scanner::{Kind, Lexeme};
use tables::grammar::{END, Grammar, RuleId, START, Symbol};

pub use reading::{Notation, Reading, Symbols};

/// An alternative that is just one of these is empty.
pub(crate) const EMPTY_WORDS: [&str; 5] = ["ε", "λ", "eps", "epsilon", "%empty"];

/// What the user says of a file, in place of what its text suggests.
#[derive(Clone, Default)]
pub struct Options {
    pub notation: Option<Notation>,
    pub symbols: Option<Symbols>,
    pub start: Option<String>,
    /// One more word for the empty alternative.
    pub empty: Option<String>,
    /// Whether all this was said of another file. It then yields to one that is yacc, or ours.
    pub is_borrowed: bool,
}

/// A production by the names of its symbols.
struct Named {
    rule: String,
    symbols: Vec<String>,
    line: u32,
}

pub fn read(file: &Source, options: &Options) -> Result<(Grammar, Reading), Error> {
    let located = |fault| Error::within(file, vec![file.blame_damage(fault)]);
    let mut layout = Layout::of(file).map_err(located)?;
    let symbols = options.symbols.unwrap_or_else(|| letters::decide(&layout));
    letters::split(&mut layout, symbols, options);
    let (notation, brackets) = notation::decide(&layout, symbols, options);
    if notation == Notation::Ebnf {
        notation::mark_operators(&mut layout).map_err(located)?;
    }
    let mut parsed = parser::parse(&layout, options).map_err(located)?;
    let start = options.start_among(layout.heads.keys().map(String::as_str))?;
    let start = start.unwrap_or(&layout.rules[0].head.text);
    drop_end_marker(&mut parsed.productions, start);

    let used = || parsed.productions.iter().flat_map(|one| &one.symbols);
    let is_rule = |symbol: &Lexeme| {
        layout.is_head(symbol)
            || symbol.kind == Kind::Made
            || symbols == Symbols::Letters && letters::is_capital(symbol)
    };
    let mut rules = IndexSet::<String>::from_iter(layout.heads.keys().cloned());
    rules.extend(parsed.made.iter().map(|(name, _)| name.clone()));
    rules.extend(used().filter(|it| is_rule(it)).map(|it| it.text.clone()));
    let grammar = grammar_of(start, &rules, named(&parsed.productions, &rules, is_rule));

    let mut reading = Reading {
        notation,
        symbols,
        doubts: doubts::find(&layout, &parsed.productions, &brackets, symbols, options),
        made: parsed.made,
        lines: Vec::new(),
    };
    reading.describe(file, &grammar, &layout.skipped);
    Ok((grammar, reading))
}

/// The grammar in which each name that is not among `rules` is a terminal.
fn grammar_of(
    start: &str,
    rules: &IndexSet<String>,
    productions: impl IntoIterator<Item = Named>,
) -> Grammar {
    let (mut grammar, nowhere) = (Grammar::default(), Span::new(0, 0));
    grammar.is_textbook = true;
    grammar.add_token("$end", nowhere);
    let accept = grammar.add_rule("$accept", nowhere, Position::default());
    grammar.add_production(accept, nowhere, 0);
    let mut add = |name| grammar.add_rule(name, nowhere, Position::default());
    let rules: HashMap<&str, RuleId> = rules.iter().map(|name| (&**name, add(name))).collect();
    grammar.productions[START].symbols = vec![Symbol::Rule(rules[start]), Symbol::Token(END)];
    let mut tokens = HashMap::new();
    for production in productions {
        let symbol = |name: String| match rules.get(&*name) {
            Some(&rule) => Symbol::Rule(rule),
            None => {
                let add = |name: &String| grammar.add_token(name, nowhere);
                Symbol::Token(*tokens.entry(name).or_insert_with_key(add))
            }
        };
        let symbols = production.symbols.into_iter().map(symbol).collect();
        let rule = rules[&*production.rule];
        grammar
            .add_production(rule, nowhere, production.line)
            .symbols = symbols;
    }
    grammar.analyse();
    grammar
}

impl Options {
    /// Whether an alternative that is just this bare word is empty.
    fn means_empty(&self, word: &str) -> bool {
        EMPTY_WORDS.contains(&word)
            || (self.empty.as_deref()).is_some_and(|own| scanner::retyped(own) == word)
    }

    /// The rule that is named as the start, if one is.
    pub(crate) fn start_among<'a>(
        &self,
        rules: impl Iterator<Item = &'a str>,
    ) -> Result<Option<&'a str>, Error> {
        let Some(typed) = self.start.as_deref() else {
            return Ok(None);
        };
        let (rules, retyped) = (Vec::from_iter(rules), scanner::retyped(typed));
        let whole = scanner::head(&retyped).filter(|(.., rest)| rest.is_empty());
        let name = whole.as_ref().map_or(typed, |(_, name, _)| name);
        let unknown = || {
            let message = format!("`--start` names {}, which heads no rule", quoted(typed));
            Diagnostic::new("bad-call", message).hint(choices(name, &rules))
        };
        let found = rules.iter().find(|&&rule| rule == name);
        Ok(Some(found.ok_or_else(unknown)?))
    }
}

/// Every table looks for the end of the input itself.
fn drop_end_marker(productions: &mut [Production], start: &str) {
    let own = Vec::from_iter(productions.iter_mut().filter(|one| one.rule == start));
    if (own.iter()).all(|one| one.symbols.last().is_some_and(|last| last.is_sign("$"))) {
        for production in own {
            production.symbols.pop();
        }
    }
}

/// A terminal whose name is taken stands in quotes: those that it was first typed with.
fn named(
    productions: &[Production],
    rules: &IndexSet<String>,
    is_rule: impl Fn(&Lexeme) -> bool,
) -> Vec<Named> {
    let mut quotes = HashMap::new();
    let mut name = |symbol: &Lexeme| {
        let text = &symbol.text;
        let is_taken = rules.contains(text) || is_among("$end $accept", text);
        if is_rule(symbol) || !is_taken {
            return text.clone();
        }
        let quote = *quotes.entry(text.clone()).or_insert(match symbol.kind {
            Kind::Quoted(quote) => quote,
            _ => '\'',
        });
        format!("{quote}{text}{quote}")
    };
    let named = |production: &Production| Named {
        rule: production.rule.clone(),
        symbols: production.symbols.iter().map(&mut name).collect(),
        line: production.line,
    };
    productions.iter().map(named).collect()
}
