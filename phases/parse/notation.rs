//! What a grammar's tokens and rules are for, as far as their form tells.
//!
//! The abstract tree and the marking of a student's tree share it, and a language's author has
//! nothing to declare.

use std::collections::HashMap;

use cfgrammar::{RIdx, Symbol};

use language::Language;

/// Whether a sign only separates or encloses, which a tree does by its shape.
pub fn is_punctuation(text: &str) -> bool {
    ["(", ")", "{", "}", ",", ";", ":", "."].contains(&text)
}

/// Whether tokens of this kind are keywords or signs, and not names or constants.
pub fn is_fixed(kind: &str, language: &Language) -> bool {
    let settings = &language.settings;
    let has_value = settings.is_name(kind) || settings.constants.contains_key(kind);
    !has_value && !language.spellings(kind).is_empty()
}

/// A kind of keyword or sign.
pub(super) struct Fixed<'a> {
    pub spellings: Vec<&'a str>,
    /// How often the grammar names it.
    pub uses: usize,
}

pub(super) struct Rule<'a> {
    /// It is declared as a list, or only repeats an item.
    pub is_list: bool,
    /// One item of the list is just that item, as in C's `a, b`.
    pub is_comma_operator: bool,
    /// Each production is at most one symbol, as in `addOp: "Plus" | "Minus"`.
    pub is_choice: bool,
    pub is_optional: bool,
    /// It only marks a place, as an action within a production does.
    pub is_always_empty: bool,
    /// Two productions differ only in `,` and `;`, and so mean something by them.
    pub needs_separators: bool,
    /// The kinds of token that have one spelling and stand in each production.
    pub implied: Vec<&'a str>,
}

pub(super) struct Notation<'a> {
    pub fixed: HashMap<&'a str, Fixed<'a>>,
    pub rules: HashMap<&'a str, Rule<'a>>,
    language: &'a Language,
}

impl<'a> Notation<'a> {
    pub fn new(language: &'a Language) -> Self {
        let grammar = &language.syntax.grammar;
        let symbols = grammar.iter_pidxs().flat_map(|it| grammar.prod(it));
        let symbols: Vec<_> = symbols.collect();
        let mut notation = Self {
            fixed: HashMap::new(),
            rules: HashMap::new(),
            language,
        };
        for (kind, token) in grammar.tokens_map() {
            if is_fixed(kind, language) {
                let uses = symbols.iter().filter(|&&&it| it == Symbol::Token(token));
                let (spellings, uses) = (language.spellings(kind), uses.count());
                notation.fixed.insert(kind, Fixed { spellings, uses });
            }
        }
        let firsts = grammar.firsts();
        for rule in grammar.iter_rules() {
            let described = notation.describe(rule, firsts.is_epsilon_set(rule));
            (notation.rules).insert(grammar.rule_name_str(rule), described);
        }
        notation
    }

    fn describe(&self, rule: RIdx<u32>, is_optional: bool) -> Rule<'a> {
        let grammar = &self.language.syntax.grammar;
        let productions = grammar.rule_to_prods(rule);
        let rows = Vec::from_iter(self.language.syntax.bodies(rule));
        let is_spelt = |symbol, texts: &[&str]| {
            let fixed = self.kind(symbol).and_then(|kind| self.fixed.get(kind));
            fixed.is_some_and(|it| it.spellings.iter().all(|text| texts.contains(text)))
        };
        let without = |row: &[Symbol<u32>], texts| {
            Vec::from_iter(row.iter().copied().filter(|&it| !is_spelt(it, texts)))
        };

        let own = Symbol::Rule(rule);
        let is_item = |it| it != own && self.kind(it).is_none_or(|it| !self.fixed.contains_key(it));
        let is_list_row = |row: &&[Symbol<u32>]| match without(row, &[",", ";", "\n"])[..] {
            [one, other] => one == own && is_item(other) || is_item(one) && other == own,
            [only] => only == own || is_item(only),
            ref rest => rest.is_empty(),
        };
        let repeats = rows.iter().all(is_list_row) && rows.iter().any(|row| row.contains(&own));
        let is_declared = (self.language.settings).is_list(grammar.rule_name_str(rule));
        let has_commas = rows.concat().iter().any(|&it| is_spelt(it, &[","]));

        let mut first_of_shape = HashMap::new();
        let needs_separators = productions.iter().zip(&rows).any(|(&production, &row)| {
            let action = grammar.action(production);
            let first = first_of_shape.entry(without(row, &[",", ";"]));
            let &mut (twin, its_action) = first.or_insert((row, action));
            twin != row && (twin.len() == row.len() || its_action != action)
        });

        let first_row = rows.first().into_iter().copied().flatten();
        let implied = first_row.filter(|symbol| rows.iter().all(|row| row.contains(symbol)));
        let implied = implied.filter_map(|&symbol| self.kind(symbol));
        let has_one_spelling =
            |kind: &&str| (self.fixed.get(kind)).is_some_and(|it| it.spellings.len() == 1);
        Rule {
            is_list: is_declared || repeats,
            is_comma_operator: !is_declared && has_commas,
            is_choice: rows.iter().all(|row| row.len() <= 1),
            is_optional,
            is_always_empty: rows.iter().all(|row| row.is_empty()),
            needs_separators,
            implied: implied.filter(has_one_spelling).collect(),
        }
    }

    fn kind(&self, symbol: Symbol<u32>) -> Option<&'a str> {
        match symbol {
            Symbol::Token(token) => self.language.syntax.grammar.token_name(token),
            Symbol::Rule(_) => None,
        }
    }
}
