//! Finds what an entry may be, as rows of its grammar's symbols.
//!
//! A start rule is mostly a whole program, which nobody wants to type for one statement. The
//! rules worth typing are known by their shape, so a language's author has nothing to declare.

use std::cmp::Reverse;

use cfgrammar::yacc::YaccGrammar;
use cfgrammar::{RIdx, Symbol};
use indexmap::IndexSet;

use language::Language;

type Rule = RIdx<u32>;
type Row = Vec<Symbol<u32>>;

/// The forms of an entry. Where several fit, the first that translates is taken.
///
/// Each has its action, in which `$2` is the first symbol. An empty one is the symbols' code.
pub(super) fn find(language: &Language) -> IndexSet<(Row, &'static str)> {
    let shapes = Shapes {
        language,
        grammar: &language.syntax.grammar,
        effects: (language.templates.as_ref())
            .map_or_else(Vec::new, |it| it.rule_effects(language)),
    };
    let rules = shapes.reachable_from(shapes.grammar.start_rule_idx());
    let expression = shapes.expression(&rules);
    let sequences = shapes.sequences(&rules, expression);

    let mut forms = IndexSet::new();
    let mut add = |symbols: Row, template| forms.insert((symbols, template));
    // A list of values, such as the items of a `print`, must not hide the expression.
    let (of_values, of_statements): (Vec<Rule>, Vec<Rule>) =
        (sequences.iter()).partition(|&&rule| shapes.can_be_constant(rule));
    for &rule in &of_statements {
        let sequence = Symbol::Rule(rule);
        add(vec![sequence], "");
        if let Some(separator) = shapes.separator(rule) {
            add(vec![sequence, separator], "");
        }
    }
    for (heading, sequence) in shapes.headings(&rules, &sequences) {
        add(vec![heading], "");
        add(vec![heading, sequence], "");
    }
    if let Some(rule) = expression {
        add(vec![Symbol::Rule(rule)], "{ $2 write }");
        // A call of a function that has no result.
        add(vec![Symbol::Rule(rule)], "{ $2 drop }");
    }
    for rule in of_values {
        add(vec![Symbol::Rule(rule)], "");
    }
    // Last, since a whole program may keep its names in a scope of its own.
    add(shapes.grammar.prod(shapes.grammar.start_prod()).into(), "");
    forms
}

struct Shapes<'a> {
    language: &'a Language,
    grammar: &'a YaccGrammar<u32>,
    effects: Vec<Option<i64>>,
}

impl Shapes<'_> {
    /// Of the rules that can be a lone constant, the one that most statements use.
    fn expression(&self, rules: &[Rule]) -> Option<Rule> {
        let firsts = self.grammar.firsts();
        let uses = |rule: Rule| {
            let parts = self.reachable_from(rule);
            let users = rules.iter().filter(|user| !parts.contains(user));
            let rows = users.flat_map(|&user| self.rows(user));
            rows.filter(|row| row.contains(&Symbol::Rule(rule))).count()
        };
        (rules.iter().copied())
            .filter(|&rule| self.can_be_constant(rule) && !firsts.is_epsilon_set(rule))
            .filter(|&rule| !self.consumes_value(rule) && self.may_leave(rule, 1))
            .min_by_key(|&rule| Reverse(uses(rule)))
    }

    /// The lists of statements and of declarations, outermost first.
    fn sequences(&self, rules: &[Rule], expression: Option<Rule>) -> Vec<Rule> {
        let parts = expression.map_or_else(Vec::new, |rule| self.reachable_from(rule));
        let is_list = |rule: Rule| {
            let is_rule = |end: Option<&Symbol<u32>>| end == Some(&Symbol::Rule(rule));
            let is_item = |symbol: &Symbol<u32>| matches!(symbol, Symbol::Rule(_));
            // `statement: "If" condition statement` is recursive too, but opens with a keyword.
            self.rows(rule).any(|row| {
                is_rule(row.first()) || is_rule(row.last()) && row.first().is_some_and(is_item)
            })
        };
        (rules.iter().copied())
            .filter(|&rule| is_list(rule) && !self.has_commas(rule) && self.may_leave(rule, 0))
            .filter(|rule| !parts.contains(rule) || self.is_listed(*rule))
            .collect()
    }

    /// The declarations that open a block, as in `"{" declaration statements "}"`.
    fn headings(&self, rules: &[Rule], sequences: &[Rule]) -> Vec<(Symbol<u32>, Symbol<u32>)> {
        let rows = rules.iter().flat_map(|&rule| self.rows(rule));
        let heading = |pair: &[Symbol<u32>]| match *pair {
            [Symbol::Rule(first), Symbol::Rule(second)] => {
                (sequences.contains(&second) && self.declares(first)).then(|| (pair[0], pair[1]))
            }
            _ => None,
        };
        rows.flat_map(|row| row.windows(2))
            .filter_map(heading)
            .collect()
    }

    /// The token between the items of a list.
    fn separator(&self, list: Rule) -> Option<Symbol<u32>> {
        self.rows(list).find_map(|row| match *row {
            [first, separator @ Symbol::Token(_), last]
                if [first, last].contains(&Symbol::Rule(list)) =>
            {
                Some(separator)
            }
            _ => None,
        })
    }

    /// Commas part names, parameters and arguments, which mean nothing by themselves.
    fn has_commas(&self, list: Rule) -> bool {
        let mut recursive = self
            .rows(list)
            .filter(|row| row.contains(&Symbol::Rule(list)));
        recursive.any(|row| self.has_token(row, |kind| self.language.spellings(kind) == [","]))
    }

    fn has_token(&self, row: &[Symbol<u32>], is_wanted: impl Fn(&str) -> bool) -> bool {
        row.iter().any(|symbol| match *symbol {
            Symbol::Token(token) => self.grammar.token_name(token).is_some_and(&is_wanted),
            Symbol::Rule(_) => false,
        })
    }

    fn may_leave(&self, rule: Rule, values: i64) -> bool {
        let effect = self.effects.get(usize::from(rule)).copied().flatten();
        effect.is_none_or(|effect| effect == values)
    }

    fn is_listed(&self, rule: Rule) -> bool {
        (self.language.settings).is_list(self.grammar.rule_name_str(rule))
    }

    fn declares(&self, rule: Rule) -> bool {
        (self.templates(rule)).any(|(_, it)| it.contains("declare(") || it.contains("typed("))
    }

    /// Whether the rule is an expression made a statement, as in `program: sum { $1 write }`.
    fn consumes_value(&self, rule: Rule) -> bool {
        let chain = self.reachable_through(rule, |row| row.len() == 1);
        let mut templates = chain.into_iter().flat_map(|rule| self.templates(rule));
        templates.any(|(row, template)| {
            let last = template.split_whitespace().last();
            matches!(
                (row, last),
                ([Symbol::Rule(_)], Some("write" | "print" | "drop"))
            )
        })
    }

    fn templates(&self, rule: Rule) -> impl Iterator<Item = (&[Symbol<u32>], &str)> {
        let productions = self.grammar.rule_to_prods(rule).iter();
        let actions = productions.map(|&it| self.grammar.action(it).as_deref().unwrap_or_default());
        self.rows(rule).zip(actions)
    }

    fn can_be_constant(&self, rule: Rule) -> bool {
        let is_constant = |kind: &str| self.language.settings.constants.contains_key(kind);
        let chain = self.reachable_through(rule, |row| row.len() == 1);
        let mut rows = chain.into_iter().flat_map(|rule| self.rows(rule));
        rows.any(|row| row.len() == 1 && self.has_token(row, is_constant))
    }

    fn reachable_from(&self, start: Rule) -> Vec<Rule> {
        self.reachable_through(start, |_| true)
    }

    /// `start` and the rules below it, nearest first, by the productions that are `followed`.
    fn reachable_through(&self, start: Rule, followed: fn(&[Symbol<u32>]) -> bool) -> Vec<Rule> {
        let (mut found, mut visited) = (IndexSet::from([start]), 0);
        while let Some(&rule) = found.get_index(visited) {
            for symbol in self.rows(rule).filter(|row| followed(row)).flatten() {
                if let Symbol::Rule(next) = *symbol {
                    found.insert(next);
                }
            }
            visited += 1;
        }
        Vec::from_iter(found)
    }

    /// The right-hand sides of a rule.
    fn rows(&self, rule: Rule) -> impl Iterator<Item = &[Symbol<u32>]> {
        self.language.syntax.bodies(rule)
    }
}
