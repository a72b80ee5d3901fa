//! A context-free grammar: tokens, rules and productions, by number.
//!
//! Production 0 is the added `$accept: start $end`. The parser accepts where it would shift `$end`.

use std::collections::HashMap;
use std::ops::{Index, IndexMut};

use cfgrammar::Span;
use cfgrammar::yacc::AssocKind;
use serde::Serialize;

use crate::Lexicon;
use base::source::Position;
use base::source::names::shortened;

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

/// Its spans are in bytes of the `.y`.
#[derive(Clone, Default)]
pub struct Grammar {
    pub tokens: Vec<Token>,
    pub rules: Vec<Rule>,
    /// In the order of the file, which settles reduce/reduce conflicts.
    pub productions: Vec<Production>,
    /// The counts of shift/reduce and of reduce/reduce conflicts that the file declares.
    pub expected_conflicts: [Option<(usize, Span)>; 2],
    /// Whether it is shown as books print it, with `->` and `ε`, and not as yacc does.
    pub is_textbook: bool,
}

#[derive(Clone)]
pub struct Token {
    pub name: String,
    /// Its one text, in a grammar that is [`spelled`](Grammar::spelled).
    pub spelling: Option<String>,
    /// As a yacc file writes it, with any quotes. None in a notation that has no declarations.
    pub in_yacc: Option<String>,
    pub span: Span,
    pub precedence: Option<Precedence>,
    /// What messages call it.
    pub description: Option<(String, Span)>,
}

#[derive(Clone)]
pub struct Rule {
    pub name: String,
    pub span: Span,
    pub position: Position,
    /// All of them, the useless ones too.
    pub productions: Vec<ProductionId>,
    /// None if the rule is unproductive: it derives no row of tokens.
    pub shortest: Option<Derivation>,
}

/// The size of a tree, and the production at its root.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub struct Derivation {
    pub tokens: usize,
    /// Whether it has no token, but `$end`: its row is then not the empty one.
    pub has_end: bool,
    pub nodes: usize,
    pub production: ProductionId,
}

#[derive(Clone)]
pub struct Production {
    pub rule: RuleId,
    pub symbols: Vec<Symbol>,
    pub span: Span,
    pub line: u32,
    /// The token whose precedence it takes: that of its `%prec`, else its last.
    pub ranked_by: Option<TokenId>,
    pub precedence: Option<Precedence>,
    pub action: Option<(String, Span)>,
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
    pub associativity: Option<AssocKind>,
}

impl Grammar {
    pub fn add_token(&mut self, name: &str, span: Span) -> TokenId {
        self.tokens.push(Token {
            name: name.to_owned(),
            spelling: None,
            in_yacc: None,
            span,
            precedence: None,
            description: None,
        });
        TokenId(self.tokens.len() - 1)
    }

    pub fn add_rule(&mut self, name: &str, span: Span, position: Position) -> RuleId {
        self.rules.push(Rule {
            name: name.to_owned(),
            span,
            position,
            productions: Vec::new(),
            shortest: None,
        });
        RuleId(self.rules.len() - 1)
    }

    /// Adds an empty production, for the caller to fill.
    pub fn add_production(&mut self, rule: RuleId, span: Span, line: u32) -> &mut Production {
        (self.rules[rule].productions).push(ProductionId(self.productions.len()));
        self.productions.push_mut(Production {
            rule,
            symbols: Vec::new(),
            span,
            line,
            ranked_by: None,
            precedence: None,
            action: None,
            is_useful: false,
        })
    }

    /// The grammar for a reader: a token of one text is named by it, as in `';'` or `'while'`.
    /// The quotes tell a keyword from a rule. Tokens that would look alike keep their kinds.
    pub fn spelled(&self, lexicon: &Lexicon) -> Self {
        let spell = |token: &Token| {
            let text = shortened(lexicon.spelling(&token.name)?, usize::MAX);
            let quote = if text.contains('\'') { '"' } else { '\'' };
            let name = format!("{quote}{text}{quote}");
            Some((text, name))
        };
        let spellings = Vec::from_iter(self.tokens.iter().map(spell));
        let mut bearers: HashMap<String, usize> = HashMap::new();
        for (token, spelling) in self.tokens.iter().zip(&spellings) {
            let name = spelling.as_ref().map_or(&token.name, |(_, name)| name);
            *bearers.entry(name.clone()).or_default() += 1;
        }
        let mut spelled = self.clone();
        for (token, spelling) in spelled.tokens.iter_mut().zip(spellings) {
            if let Some((text, name)) = spelling.filter(|(_, name)| bearers[name] == 1) {
                (token.spelling, token.name) = (Some(text), name);
            }
        }
        spelled
    }

    /// Whether a production of the file holds the end of the input.
    pub fn names_end(&self) -> bool {
        (self.productions[1..].iter()).any(|it| it.symbols.contains(&Symbol::Token(END)))
    }

    pub fn start_name(&self) -> &str {
        self.name(self.productions[START].symbols[0])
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

    /// `sum: sum '+' term` or `E -> E + T`, with a `•` before the symbol at `dot`.
    pub fn written(&self, production: ProductionId, dot: Option<usize>) -> String {
        let Production { rule, symbols, .. } = &self.productions[production];
        let mut words: Vec<&str> = symbols.iter().map(|&symbol| self.name(symbol)).collect();
        match dot {
            Some(dot) => words.insert(dot, "•"),
            None if words.is_empty() => words.push(self.empty_word()),
            None => {}
        }
        let arrow = if self.is_textbook { " ->" } else { ":" };
        format!("{}{arrow} {}", self.rules[*rule].name, words.join(" "))
    }

    /// How an empty production is shown.
    pub fn empty_word(&self) -> &'static str {
        if self.is_textbook { "ε" } else { "%empty" }
    }
}

impl Production {
    /// The rules on its right side.
    pub fn used_rules(&self) -> impl Iterator<Item = RuleId> {
        rules_in(&self.symbols)
    }
}

pub(crate) fn rules_in(row: &[Symbol]) -> impl Iterator<Item = RuleId> {
    row.iter().filter_map(|symbol| match symbol {
        Symbol::Rule(rule) => Some(*rule),
        Symbol::Token(_) => None,
    })
}
