//! A grammar that is being rewritten: each rule with its alternatives, and the steps so far.

use std::collections::{HashMap, HashSet};

use cfgrammar::Span;
use indexmap::{IndexMap, IndexSet};

use super::{Step, Transform};
use crate::spellings::terminal_text;
use base::source::lookalike::skeleton;
use base::source::{Diagnostic, limits};
use tables::grammar::{ACCEPT, END, Grammar, RuleId, START, Symbol, TokenId};

/// Later rules are numbered, as in `A101'`, since a longer name could not be read back.
const MOST_PRIMES: usize = limits::TEXTBOOK_NAME / 2;

/// The symbols of one alternative.
pub type Row = Vec<Symbol>;

pub struct Draft<'a> {
    pub start: RuleId,
    /// In the order in which they are shown.
    pub rules: IndexMap<RuleId, Vec<Row>>,
    /// The one at work.
    pub transform: Transform,
    pub steps: Vec<Step>,
    pub has_changed: bool,
    original: &'a Grammar,
    /// By rule, its name and the original rule that it stems from. A number is never used again.
    heads: Vec<(String, RuleId)>,
    /// The looks of all names, which no new one may have.
    taken: HashSet<String>,
    /// For a name without its primes, the most primes that a new rule has got.
    primes: HashMap<String, usize>,
}

impl<'a> Draft<'a> {
    pub fn of(original: &'a Grammar) -> Self {
        // An action between symbols is read as an empty rule, and goes with the other actions.
        let is_action = |rule: RuleId| original.rules[rule].name.starts_with("$@");
        let is_kept = |symbol: &Symbol| !matches!(*symbol, Symbol::Rule(rule) if is_action(rule));
        let rows = |rule: RuleId| {
            let productions = original.rules[rule].productions.iter();
            let rows = productions.map(|&one| original.productions[one].symbols.iter().copied());
            Vec::from_iter(rows.map(|row| Row::from_iter(row.filter(is_kept))))
        };
        let Symbol::Rule(start) = original.productions[START].symbols[0] else {
            unreachable!("a grammar starts at a rule")
        };
        let kept = original.rule_ids().filter(|&rule| !is_action(rule));
        let names = original.rules.iter().map(|rule| rule.name.clone());
        let tokens = original.tokens.iter().map(|token| token.name.clone());
        Self {
            start,
            rules: ([start].into_iter().chain(kept))
                .map(|rule| (rule, rows(rule)))
                .collect(),
            transform: Transform::Ebnf,
            steps: Vec::new(),
            has_changed: original.rule_ids().any(is_action),
            original,
            heads: names.clone().zip((0..).map(RuleId)).collect(),
            taken: names.chain(tokens).map(|name| skeleton(&name)).collect(),
            primes: HashMap::new(),
        }
    }

    pub fn rule_ids(&self) -> Vec<RuleId> {
        self.rules.keys().copied().collect()
    }

    /// Whether some alternative holds `symbol`.
    pub fn holds(&self, symbol: Symbol) -> bool {
        (self.rules.values().flatten()).any(|row| row.contains(&symbol))
    }

    /// A new rule without alternatives, named after `parent` and placed below it.
    pub fn fresh(&mut self, parent: RuleId) -> RuleId {
        let (name, origin) = self.heads[parent].clone();
        let stem = name.trim_end_matches('\'');
        let primes = self.primes.entry(stem.to_owned()).or_default();
        let name = loop {
            *primes += 1;
            let name = match *primes {
                ..=MOST_PRIMES => stem.to_owned() + &"'".repeat(*primes),
                number => format!("{stem}{number}'"),
            };
            if self.taken.insert(skeleton(&name)) {
                break name;
            }
        };
        let rule = RuleId(self.heads.len());
        self.heads.push((name, origin));
        let last_of_kin = (self.rules.keys()).rposition(|&other| self.heads[other].1 == origin);
        let place = last_of_kin.map_or(0, |last| last + 1);
        self.rules.shift_insert(place, rule, Vec::new());
        rule
    }

    /// Gives `rule` these alternatives, each once.
    pub fn set(
        &mut self,
        rule: RuleId,
        rows: impl IntoIterator<Item = Row>,
    ) -> Result<(), Diagnostic> {
        self.rules[&rule] = distinct(rows)?;
        self.has_changed = true;
        let rows = self.rules.values().flatten();
        // The added production `$accept: start $end` counts too.
        check_size(rows.clone().count() + 1, rows.map(Vec::len).sum())
    }

    /// Removes `doomed`, and each alternative that names one. The start rule stays, emptied.
    pub fn remove(&mut self, doomed: &[RuleId]) {
        let doomed: HashSet<Symbol> = doomed.iter().copied().map(Symbol::Rule).collect();
        self.rules.retain(|&rule, rows| {
            let is_doomed = doomed.contains(&Symbol::Rule(rule));
            rows.retain(|row| !is_doomed && !row.iter().any(|symbol| doomed.contains(symbol)));
            !is_doomed || rule == self.start
        });
        self.has_changed = true;
    }

    /// Removes those of `suspects` that have no alternative, and the rules that this empties.
    pub fn remove_emptied(&mut self, mut suspects: Vec<RuleId>) {
        let mut removed = Vec::new();
        loop {
            suspects.retain(|rule| self.rules[rule].is_empty());
            if suspects.is_empty() {
                break;
            }
            let mut filled = self.rule_ids();
            filled.retain(|rule| !self.rules[rule].is_empty());
            self.remove(&suspects);
            removed.append(&mut suspects);
            suspects = filled;
        }
        if !removed.is_empty() {
            let names = self.listed(&removed);
            let text = format!("nothing is left of {names}, so what names it goes too");
            self.explain(text, &[]);
        }
    }

    /// Records a step, with the rules that it has `changed`.
    pub fn explain(&mut self, text: String, changed: &[RuleId]) {
        self.steps.push(Step {
            transform: self.transform,
            text,
            rules: self.shown(changed),
        });
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        match symbol {
            Symbol::Token(_) => self.original.name(symbol),
            Symbol::Rule(rule) => &self.heads[rule].0,
        }
    }

    /// Its name without the quotes of a terminal.
    pub fn text(&self, symbol: Symbol) -> String {
        terminal_text(self.original, self.name(symbol))
    }

    /// `E -> E + T | T` for each of `rules` that has an alternative.
    pub fn shown(&self, rules: &[RuleId]) -> Vec<String> {
        let line = |&rule: &RuleId| {
            let rows = self.rules.get(&rule).filter(|rows| !rows.is_empty())?;
            let rows = Vec::from_iter(rows.iter().map(|row| self.row(row)));
            let head = self.row(&[Symbol::Rule(rule)]);
            Some(format!("{head} -> {}", rows.join(" | ")))
        };
        rules.iter().filter_map(line).collect()
    }

    /// Symbols as the book prints them.
    pub fn row(&self, symbols: &[Symbol]) -> String {
        let word = |&symbol: &Symbol| match (symbol, self.name(symbol)) {
            (Symbol::Rule(_), name) if name.contains(' ') => format!("<{name}>"),
            (Symbol::Token(_), name @ ("|" | "->" | "ε")) => format!("'{name}'"),
            (_, name) => name.to_owned(),
        };
        match symbols {
            [] => "ε".to_owned(),
            _ => Vec::from_iter(symbols.iter().map(word)).join(" "),
        }
    }

    /// The names of `rules` for a sentence, each in backquotes.
    pub fn listed(&self, rules: &[RuleId]) -> String {
        let names = rules.iter().map(|&rule| self.name(Symbol::Rule(rule)));
        Vec::from_iter(names.map(|name| format!("`{name}`"))).join(", ")
    }

    /// The draft as a grammar with the same numbers, to ask what is nullable, useful or recursive.
    pub fn analysed(&self) -> Grammar {
        let rules = (0..self.heads.len()).map(RuleId);
        let tokens = (0..self.original.tokens.len()).map(TokenId);
        self.grammar(rules.collect(), tokens.collect())
    }

    /// The draft as a grammar of only those rules and tokens that are left.
    pub fn finished(&self) -> Grammar {
        let used: HashSet<&Symbol> = self.rules.values().flatten().flatten().collect();
        let tokens = (0..self.original.tokens.len()).map(TokenId);
        let tokens = tokens.filter(|&token| token == END || used.contains(&Symbol::Token(token)));
        let rules = [ACCEPT].into_iter().chain(self.rule_ids());
        let mut grammar = self.grammar(rules.collect(), tokens.collect());
        // A textbook's terminal keeps its quotes only while a rule has its name.
        let gone = (self.original.rule_ids()).filter(|rule| !self.rules.contains_key(rule));
        let gone: HashSet<&str> = gone.map(|rule| self.name(Symbol::Rule(rule))).collect();
        for token in &mut grammar.tokens {
            let text = terminal_text(self.original, &token.name);
            if self.original.is_textbook && gone.contains(&*text) {
                token.name = text;
            }
        }
        grammar
    }

    /// A new rule or production has the place of the rule that it stems from.
    fn grammar(&self, rules: IndexSet<RuleId>, tokens: IndexSet<TokenId>) -> Grammar {
        let (mut grammar, mut numbers) = (Grammar::default(), HashMap::new());
        grammar.is_textbook = self.original.is_textbook;
        for token in tokens {
            let old = &self.original.tokens[token];
            let new = grammar.add_token(&old.name, old.span);
            numbers.insert(Symbol::Token(token), Symbol::Token(new));
        }
        for &rule in &rules {
            let (name, origin) = &self.heads[rule];
            let old = &self.original.rules[*origin];
            let new = grammar.add_rule(name, old.span, old.position);
            numbers.insert(Symbol::Rule(rule), Symbol::Rule(new));
        }
        let whole = vec![numbers[&Symbol::Rule(self.start)], Symbol::Token(END)];
        grammar.add_production(ACCEPT, Span::new(0, 0), 0).symbols = whole;
        for (new, rule) in (0..).map(RuleId).zip(&rules) {
            let origin = &self.original.rules[self.heads[*rule].1];
            let first = origin.productions.first();
            let line = first.map_or(0, |&first| self.original.productions[first].line);
            for row in self.rules.get(rule).into_iter().flatten() {
                let symbols = row.iter().map(|symbol| numbers[symbol]).collect();
                grammar.add_production(new, origin.span, line).symbols = symbols;
            }
        }
        grammar.analyse();
        grammar
    }
}

/// Each of `rows` once. It stops at the limits of a grammar, however many rows would come.
pub fn distinct(rows: impl IntoIterator<Item = Row>) -> Result<Vec<Row>, Diagnostic> {
    let (mut kept, mut symbols) = (IndexSet::new(), 0);
    for row in rows {
        let length = row.len();
        if kept.insert(row) {
            symbols += length;
            check_size(kept.len(), symbols)?;
        }
    }
    Ok(kept.into_iter().collect())
}

fn check_size(productions: usize, symbols: usize) -> Result<(), Diagnostic> {
    let over = |limit, unit| Err(limits::exceeded("the new grammar", limit, unit));
    if productions > limits::TRANSFORMED_PRODUCTIONS {
        return over(limits::TRANSFORMED_PRODUCTIONS, "productions");
    }
    if symbols > limits::TRANSFORMED_SYMBOLS {
        return over(limits::TRANSFORMED_SYMBOLS, "symbols");
    }
    Ok(())
}
