//! Compares the sentences of two grammars, up to a length.
//!
//! There are too many to list: a small programming language has millions of eight tokens. So the
//! sentences of each length are kept as a trie in which equal branches are one and the same. Two
//! sets are then equal if their numbers are.

use std::collections::BTreeMap;
use std::io;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use serde::Serialize;

use super::budget::Budget;
use super::spellings::terminal_text;
use base::files::document::Document;
use base::source::names::counted;
use base::source::{Diagnostic, Error, limits};
use tables::grammar::{ACCEPT, END, Grammar, Symbol};

#[derive(Serialize)]
pub struct Comparison {
    pub equal: bool,
    /// A shortest sentence that only one of the grammars has, in that one's names.
    pub counterexample: Option<Vec<String>>,
    /// The file that has it.
    pub only_in: Option<String>,
    #[serde(skip)]
    files: [String; 2],
    #[serde(skip)]
    length: usize,
}

/// Each grammar comes with the name of its file.
pub fn compare(grammars: [(&str, &Grammar); 2], length: usize) -> Result<Comparison, Error> {
    let mut tries = Tries::new();
    let mut terminals = IndexSet::new();
    let mut languages = grammars.map(|(_, it)| Language::new(it, &mut terminals));
    let mut comparison = Comparison {
        equal: true,
        counterexample: None,
        only_in: None,
        files: grammars.map(|(file, _)| file.to_owned()),
        length,
    };
    for reached in 0..=length {
        let grown = languages.each_mut().map(|it| it.grow(&mut tries));
        let [Ok(one), Ok(other)] = grown else {
            return Err(too_long(reached).into());
        };
        if one != other {
            let (side, sentence) = tries.difference([one, other]);
            let names = sentence.into_iter().map(|it| languages[side].name(it));
            comparison.equal = false;
            comparison.counterexample = Some(names.collect());
            comparison.only_in = Some(comparison.files[side].clone());
            break;
        }
    }
    Ok(comparison)
}

fn too_long(reached: usize) -> Diagnostic {
    let subject = format!("comparing the sentences of {}", counted(reached, "token"));
    let hint = |shorter| format!("the shorter ones are the same, as `--length {shorter}` shows");
    limits::exceeded(&subject, limits::COMPARISON_STEPS, "steps")
        .maybe_hint(reached.checked_sub(1).map(hint))
}

impl Comparison {
    pub fn write(&self, document: &mut Document) -> io::Result<()> {
        let ([one, other], length) = (&self.files, counted(self.length, "token"));
        let (Some(sentence), Some(owner)) = (&self.counterexample, &self.only_in) else {
            return document.paragraph(&format!(
                "{one} and {other} have the same sentences of up to {length}. Longer ones were \
                 not tried."
            ));
        };
        document.paragraph(&format!(
            "{one} and {other} differ. A shortest sentence that only {owner} has:"
        ))?;
        document.preformatted(&match sentence[..] {
            [] => "  ε".to_owned(),
            _ => format!("  {}", sentence.join(" ")),
        })
    }
}

/// What a grammar derives, for each length so far.
struct Language<'a> {
    grammar: &'a Grammar,
    /// By token, the number that both grammars know its text by.
    terminals: Vec<Terminal>,
    /// By rule and length.
    rules: Vec<Vec<Set>>,
    /// By production, place and length: what its symbols from that place on derive.
    rests: Vec<Vec<Vec<Set>>>,
}

impl<'a> Language<'a> {
    fn new(grammar: &'a Grammar, texts: &mut IndexSet<String>) -> Self {
        let (tokens, productions) = (grammar.tokens.iter(), grammar.productions.iter());
        Self {
            grammar,
            terminals: (tokens
                .map(|token| texts.insert_full(terminal_text(grammar, &token.name)).0))
            .collect(),
            rules: vec![Vec::new(); grammar.rules.len()],
            rests: (productions.map(|it| vec![Vec::new(); it.symbols.len() + 1])).collect(),
        }
    }

    /// The sentences of the next length.
    fn grow(&mut self, tries: &mut Tries) -> Result<Set, OutOfSteps> {
        let length = self.rules[ACCEPT].len();
        for by_length in self.rules.iter_mut().chain(self.rests.iter_mut().flatten()) {
            by_length.push(NONE);
        }
        // Through ε and unit productions, a length depends on itself.
        while self.derive(length, tries)? {}
        Ok(self.rules[ACCEPT][length])
    }

    /// Goes through the productions once. Tells whether some rule has gained a row of `length`.
    fn derive(&mut self, length: usize, tries: &mut Tries) -> Result<bool, OutOfSteps> {
        let mut has_grown = false;
        let productions = self.grammar.productions.iter().zip(&mut self.rests);
        for (production, rests) in productions.rev().filter(|(it, _)| it.is_useful) {
            rests[production.symbols.len()][0] = EMPTY_ROW;
            for (at, &symbol) in production.symbols.iter().enumerate().rev() {
                let mut rows = NONE;
                for own in 0..=length {
                    let first = match (symbol, own) {
                        (Symbol::Rule(rule), _) => self.rules[rule][own],
                        (Symbol::Token(END), 0) => EMPTY_ROW,
                        (Symbol::Token(token), 1) if token != END => {
                            tries.node(vec![(self.terminals[token], EMPTY_ROW)])?
                        }
                        _ => NONE,
                    };
                    let joined = tries.concatenation(first, rests[at + 1][length - own])?;
                    rows = tries.union(rows, joined)?;
                }
                rests[at][length] = rows;
            }
            let known = &mut self.rules[production.rule][length];
            let grown = tries.union(*known, rests[0][length])?;
            has_grown |= std::mem::replace(known, grown) != grown;
        }
        Ok(has_grown)
    }

    fn name(&self, terminal: Terminal) -> String {
        let mut tokens = self.grammar.tokens.iter().zip(&self.terminals);
        let found = tokens.find(|&(_, &own)| own == terminal);
        found.expect("its own sentence holds it").0.name.clone()
    }
}

type Terminal = usize;

/// A set of rows of terminals that are all of one length: the number of a node of [`Tries`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Set(usize);

const NONE: Set = Set(usize::MAX);
/// The set of just the empty row, whose node has no branches.
const EMPTY_ROW: Set = Set(0);

/// Each terminal that some row begins with, in order, and what follows it in those rows.
type Branches = Vec<(Terminal, Set)>;

#[derive(Clone)]
struct OutOfSteps;

struct Tries {
    nodes: IndexSet<Branches, FxBuildHasher>,
    /// Earlier answers. Without them a shared branch would be walked once for each way to it.
    unions: FxHashMap<(Set, Set), Set>,
    concatenations: FxHashMap<(Set, Set), Set>,
    steps: Budget<OutOfSteps>,
}

impl Tries {
    fn new() -> Self {
        Self {
            nodes: IndexSet::from_iter([Branches::new()]),
            unions: FxHashMap::default(),
            concatenations: FxHashMap::default(),
            steps: Budget::new(limits::COMPARISON_STEPS, OutOfSteps),
        }
    }

    fn node(&mut self, branches: Branches) -> Result<Set, OutOfSteps> {
        self.steps.spend(branches.len())?;
        Ok(Set(self.nodes.insert_full(branches).0))
    }

    fn union(&mut self, one: Set, other: Set) -> Result<Set, OutOfSteps> {
        let (one, other) = (one.min(other), one.max(other));
        if other == NONE || one == other {
            return Ok(one);
        }
        self.steps.spend(1)?;
        if let Some(&known) = self.unions.get(&(one, other)) {
            return Ok(known);
        }
        let mut branches = BTreeMap::from_iter(self.nodes[one.0].iter().copied());
        for (terminal, rest) in self.nodes[other.0].clone() {
            let own = branches.entry(terminal).or_insert(NONE);
            *own = limits::descend(|| self.union(*own, rest))?;
        }
        let set = self.node(branches.into_iter().collect())?;
        self.unions.insert((one, other), set);
        Ok(set)
    }

    /// Each row of `first` followed by each row of `second`.
    fn concatenation(&mut self, first: Set, second: Set) -> Result<Set, OutOfSteps> {
        self.steps.spend(1)?;
        match (first, second) {
            (NONE, _) | (_, NONE) => return Ok(NONE),
            (EMPTY_ROW, only) | (only, EMPTY_ROW) => return Ok(only),
            _ => {}
        }
        if let Some(&known) = self.concatenations.get(&(first, second)) {
            return Ok(known);
        }
        let mut branches = self.nodes[first.0].clone();
        for (_, rest) in &mut branches {
            *rest = limits::descend(|| self.concatenation(*rest, second))?;
        }
        let set = self.node(branches)?;
        self.concatenations.insert((first, second), set);
        Ok(set)
    }

    /// Which of two unequal sets has a row that the other lacks, and that row.
    fn difference(&self, mut sets: [Set; 2]) -> (usize, Vec<Terminal>) {
        let branches = |set: Set| self.nodes.get_index(set.0).into_iter().flatten();
        let after = |set, terminal| {
            let found = branches(set).find(|&&(own, _)| own == terminal);
            found.map_or(NONE, |&(_, rest)| rest)
        };
        let mut row = Vec::new();
        while let Some(&(terminal, _)) = (sets.into_iter().flat_map(branches))
            .find(|&&(terminal, _)| after(sets[0], terminal) != after(sets[1], terminal))
        {
            row.push(terminal);
            sets = sets.map(|set| after(set, terminal));
        }
        (usize::from(sets[0] == NONE), row)
    }
}
