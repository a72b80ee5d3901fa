//! A grammar in Wirth's EBNF, with the precedence of its operators.
//!
//! A rule is written from the same [`Track`] as its syntax diagram, so the two show the same loops.

use std::collections::BTreeMap;

use cfgrammar::yacc::AssocKind;
use unicode_width::UnicodeWidthStr;

use base::source::names::shortened;
use language::Language;
use tables::grammar::{Grammar, Production, RuleId, Symbol, TokenId};
use workbench::pictures::syntax::{Track, track};

/// The columns of a listing that fit on a page.
const WIDTH: usize = 68;

pub(crate) struct Ebnf<'a> {
    pub language: &'a Language,
    pub grammar: &'a Grammar,
}

impl Ebnf<'_> {
    /// `rule = "if" test [ "else" rule ] .`, with an alternative on each line if it is long.
    pub fn rule(&self, rule: RuleId) -> String {
        let name = &self.grammar.rules[rule].name;
        let alternatives = self.alternatives(&track(self.grammar, rule));
        let line = format!("{name} = {} .", alternatives.join(" | "));
        if line.width() <= WIDTH {
            return line + "\n";
        }
        let lines = Vec::from_iter(alternatives.iter().map(|text| wrapped(text)));
        format!("{name}\n    = {} .\n", lines.join("\n    | "))
    }

    /// Rows of level, associativity and operators, the loosest first.
    pub fn precedence(&self) -> Vec<[String; 3]> {
        let Grammar { tokens, .. } = self.grammar;
        let productions = &self.grammar.productions;
        let mut levels = BTreeMap::new();
        let mut add = |level, associativity, text| {
            let (_, members) = levels.entry(level).or_insert((associativity, Vec::new()));
            members.push(text);
        };
        for (index, token) in tokens.iter().enumerate() {
            let symbol = Symbol::Token(TokenId(index));
            let is_used = productions.iter().any(|one| one.symbols.contains(&symbol));
            if let Some(own) = token.precedence.filter(|_| is_used) {
                add(own.level, own.associativity, self.symbol(symbol).join(" "));
            }
        }
        for production in productions.iter().filter(|one| self.has_prec(one)) {
            if let Some(own) = production.precedence {
                let symbols = production.symbols.iter().copied().map(Track::Symbol);
                let body = self.factor(&Track::Sequence(symbols.collect()));
                let rule = &self.grammar.rules[production.rule].name;
                add(own.level, own.associativity, format!("({rule} = {body})"));
            }
        }
        let row = |(level, (associativity, members)): (usize, (_, Vec<String>))| {
            let associativity = match associativity {
                Some(AssocKind::Left) => "left",
                Some(AssocKind::Right) => "right",
                Some(AssocKind::Nonassoc) => "none",
                None => "not declared",
            };
            [level.to_string(), associativity.into(), members.join(" ")]
        };
        (1..).zip(levels.into_values()).map(row).collect()
    }

    /// Whether `%prec` gives a production another level than that of its last token.
    fn has_prec(&self, production: &Production) -> bool {
        let last = production.symbols.iter().rev().find_map(|one| match one {
            Symbol::Token(token) => Some(self.grammar.tokens[*token].precedence),
            Symbol::Rule(_) => None,
        });
        last.flatten().map(|it| it.level) != production.precedence.map(|it| it.level)
    }

    /// The texts that `|` would part. A track that holds nothing has none.
    fn alternatives(&self, track: &Track) -> Vec<String> {
        let text = match track {
            &Track::Symbol(symbol) => return self.symbol(symbol),
            Track::Sequence(parts) => match &parts[..] {
                [only] => return self.alternatives(only),
                _ => joined(parts.iter().map(|part| self.factor(part))),
            },
            Track::Choice(options) => {
                let present = Vec::from_iter(options.iter().filter(|one| !is_nothing(one)));
                let each = || present.iter().flat_map(|one| self.alternatives(one));
                match present[..] {
                    _ if present.len() == options.len() => return each().collect(),
                    [] => String::new(),
                    [Track::Loop(forward, back)] if is_nothing(back) => self.any_number(forward),
                    _ => format!("[ {} ]", Vec::from_iter(each()).join(" | ")),
                }
            }
            Track::Loop(forward, back) => {
                let (item, separator) = (self.factor(forward), self.factor(back));
                format!("{item} {{ {} }}", joined([separator, item.clone()]))
            }
        };
        Vec::from_iter((!text.is_empty()).then_some(text))
    }

    fn any_number(&self, track: &Track) -> String {
        format!("{{ {} }}", self.alternatives(track).join(" | "))
    }

    /// A track as it stands in a sequence.
    fn factor(&self, track: &Track) -> String {
        match &self.alternatives(track)[..] {
            several @ [_, _, ..] => format!("( {} )", several.join(" | ")),
            one => one.concat(),
        }
    }

    /// A rule's name, a token's spellings, or else its kind.
    fn symbol(&self, symbol: Symbol) -> Vec<String> {
        let name = self.grammar.name(symbol);
        if matches!(symbol, Symbol::Rule(_)) {
            return vec![name.to_owned()];
        }
        let is_word = name
            .chars()
            .all(|one| one.is_alphanumeric() || "_'’".contains(one));
        let is_rule_too = self.grammar.rules.iter().any(|rule| rule.name == name);
        match &self.language.spellings(name)[..] {
            [] if is_word && !is_rule_too => vec![name.to_owned()],
            [] => vec![format!("<{}>", shortened(name, usize::MAX))],
            spellings => spellings.iter().copied().map(literal).collect(),
        }
    }
}

/// A quote within it is written twice.
fn literal(text: &str) -> String {
    format!("\"{}\"", shortened(text, usize::MAX).replace('"', "\"\""))
}

fn is_nothing(track: &Track) -> bool {
    matches!(track, Track::Sequence(parts) if parts.is_empty())
}

fn joined(parts: impl IntoIterator<Item = String>) -> String {
    Vec::from_iter(parts.into_iter().filter(|part| !part.is_empty())).join(" ")
}

/// Breaks an alternative at blanks that are outside its quotes.
fn wrapped(alternative: &str) -> String {
    const INDENT: &str = "      ";
    let mut is_quoted = false;
    let words = alternative.split(|character| {
        is_quoted ^= character == '"';
        character == ' ' && !is_quoted
    });
    let mut lines: Vec<String> = Vec::new();
    for word in words {
        match lines.last_mut() {
            Some(line) if INDENT.len() + line.width() + word.width() < WIDTH => {
                line.extend([" ", word]);
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines.join(&format!("\n{INDENT}"))
}
