//! The plain grammar that the workbench studies: tokens, rules and productions, by number.
//!
//! Production 0 is the added `$accept: start $end`. The parser accepts where it would shift `$end`.

use std::ops::{Index, IndexMut};

use serde::Serialize;

/// An index into a `Vec`.
macro_rules! index {
    ($($name:ident),*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
        pub struct $name(pub usize);

        impl<T> Index<$name> for Vec<T> {
            type Output = T;
            fn index(&self, index: $name) -> &T {
                &self[index.0]
            }
        }

        impl<T> IndexMut<$name> for Vec<T> {
            fn index_mut(&mut self, index: $name) -> &mut T {
                &mut self[index.0]
            }
        }
    )*};
}

index!(TokenId, RuleId, ProductionId, StateId);

/// `$end`
pub const END: TokenId = TokenId(0);
/// `$accept`
pub const ACCEPT: RuleId = RuleId(0);
/// `$accept: start $end`
pub const START: ProductionId = ProductionId(0);

pub struct Grammar {
    pub tokens: Vec<Token>,
    pub rules: Vec<Rule>,
    /// In the order of the file, which settles reduce/reduce conflicts.
    pub productions: Vec<Production>,
}

pub struct Token {
    pub name: String,
    pub precedence: Option<Precedence>,
}

pub struct Rule {
    pub name: String,
    pub line: u32,
    /// All of them, the useless ones too.
    pub productions: Vec<ProductionId>,
    /// Whether it derives some row of tokens.
    pub is_productive: bool,
    /// Whether it derives the empty row.
    pub is_nullable: bool,
}

pub struct Production {
    pub rule: RuleId,
    pub symbols: Vec<Symbol>,
    pub line: u32,
    pub precedence: Option<Precedence>,
    /// Whether some sentence is derived with it. Tables leave the others out, as bison's do.
    pub is_useful: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    Token(TokenId),
    Rule(RuleId),
}

#[derive(Clone, Copy)]
pub struct Precedence {
    /// A higher level binds tighter.
    pub level: u64,
    /// None for `%precedence`.
    pub associativity: Option<Associativity>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Associativity {
    Left,
    Right,
    Nonassoc,
}

impl Grammar {
    pub fn token_ids(&self) -> impl Iterator<Item = TokenId> + use<> {
        (0..self.tokens.len()).map(TokenId)
    }

    /// The rules of the file: all but `$accept`.
    pub fn rule_ids(&self) -> impl Iterator<Item = RuleId> + use<> {
        (1..self.rules.len()).map(RuleId)
    }

    /// The productions of `rule` that some sentence is derived with.
    pub fn useful(&self, rule: RuleId) -> impl Iterator<Item = ProductionId> {
        let all = self.rules[rule].productions.iter().copied();
        all.filter(|&production| self.productions[production].is_useful)
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        match symbol {
            Symbol::Token(token) => &self.tokens[token].name,
            Symbol::Rule(rule) => &self.rules[rule].name,
        }
    }

    /// `sum: sum '+' term`, with a `•` before the symbol at `dot`.
    pub fn written(&self, production: ProductionId, dot: Option<usize>) -> String {
        let Production { rule, symbols, .. } = &self.productions[production];
        let mut words: Vec<&str> = symbols.iter().map(|&symbol| self.name(symbol)).collect();
        match dot {
            Some(dot) => words.insert(dot, "•"),
            None if words.is_empty() => words.push("%empty"),
            None => {}
        }
        format!("{}: {}", self.rules[*rule].name, words.join(" "))
    }
}

impl Production {
    pub fn is_productive(&self, rules: &[Rule]) -> bool {
        self.used_rules().all(|rule| rules[rule.0].is_productive)
    }

    /// The rules on its right side.
    pub fn used_rules(&self) -> impl Iterator<Item = RuleId> {
        self.symbols.iter().filter_map(|symbol| match symbol {
            Symbol::Rule(rule) => Some(*rule),
            Symbol::Token(_) => None,
        })
    }
}
