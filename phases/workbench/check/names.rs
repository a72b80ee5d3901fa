//! Every way to type a grammar's symbols in an answer. Answers are split by the longest known name,
//! so they need no spaces.

use std::collections::BTreeMap;
use std::ops::Bound;

use super::Member;
use crate::Workbench;
use crate::spellings::{self, Aliases, plain, unquoted};
use base::files::document::{escape_markdown, spreadsheet};
use base::source::Diagnostic;
use base::source::names::{choices, did_you_mean, quoted};
use tables::grammar::{END, Grammar, RuleId, Symbol, TokenId};

const ENDS: [&str; 5] = ["$", "$end", "#", "⊣", "EOF"];
/// A hint lists all the names that could stand at a fault, if they are no more than this.
const LISTED: usize = 12;

pub struct Names<'a> {
    pub grammar: &'a Grammar,
    /// None stands for ε.
    meanings: BTreeMap<String, Option<Symbol>>,
}

/// A fault, and the part of the answers' text that it is about.
pub struct Fault<'t>(pub &'t str, pub Diagnostic);

/// A value, and the text after it.
pub type Read<'t, T> = Result<(T, &'t str), Fault<'t>>;

impl<'t> Fault<'t> {
    pub fn new(part: &'t str, message: impl Into<String>, hint: impl Into<String>) -> Self {
        Self(part, Diagnostic::new("bad-answer", message).hint(hint))
    }
}

impl<'a> Names<'a> {
    /// Of two meanings of one spelling the earlier stays, so `#` is the end only if it is no terminal.
    pub fn new(workbench: &'a Workbench, aliases: Aliases) -> Self {
        let grammar = &workbench.grammar;
        let mut meanings = BTreeMap::new();
        let mut add = |text: &str, meaning| {
            let text = plain(text);
            for spelling in [escape_markdown(&text), spreadsheet::as_text(&text), text] {
                meanings.entry(spelling).or_insert(meaning);
            }
        };
        for rule in grammar.rule_ids() {
            add(&grammar.rules[rule].name, Some(Symbol::Rule(rule)));
        }
        for (text, token) in spellings::of_terminals(&workbench.as_typed, aliases.lexicon) {
            let (meaning, in_grid) = (Some(Symbol::Token(token)), text.replace('|', "\\|"));
            add(text, meaning);
            for quote in ['\'', '"'] {
                add(&format!("{quote}{text}{quote}"), meaning);
                add(&format!("{quote}{in_grid}{quote}"), meaning);
            }
        }
        // Where `<` is a terminal, `<E>` is three symbols, unless the heads are written so.
        let has_angle = grammar.tokens.iter().any(|it| unquoted(&it.name) == "<");
        let mut lines = workbench.file.text.lines();
        let is_bracketed = !has_angle || lines.any(|line| line.trim_start().starts_with('<'));
        for symbol in grammar.rule_ids().map(Symbol::Rule) {
            add(&format!("⟨{}⟩", grammar.name(symbol)), Some(symbol));
            if is_bracketed {
                add(&format!("<{}>", grammar.name(symbol)), Some(symbol));
            }
        }
        aliases.empty_words().for_each(|word| add(word, None));
        ENDS.iter().for_each(|sign| add(sign, token(END.0)));
        meanings.retain(|spelling, _| !spelling.trim().is_empty());
        Self { grammar, meanings }
    }

    /// The meaning of the longest name that begins `text`, and the text after that name.
    pub fn longest<'t>(&self, text: &'t str) -> Option<(Option<Symbol>, &'t str)> {
        // The last name up to `bound` either begins the text, or shows how much of it a name can share.
        let mut bound = text;
        loop {
            let range = (Bound::Unbounded, Bound::Included(bound));
            let (name, &meaning) = self.meanings.range::<str, _>(range).next_back()?;
            if let Some(rest) = text.strip_prefix(name) {
                return Some((meaning, rest));
            }
            let shared = name.bytes().zip(text.bytes()).take_while(|(a, b)| a == b);
            bound = &text[..text.floor_char_boundary(shared.count())];
        }
    }

    pub fn is_terminal(&self, text: &str) -> bool {
        matches!(self.meanings.get(text), Some(Some(Symbol::Token(_))))
    }

    pub fn rule<'t>(&self, text: &'t str) -> Read<'t, RuleId> {
        let text = text.trim_start();
        match self.whole(text) {
            Some((Some(Symbol::Rule(rule)), rest)) => Ok((rule, rest.trim_start())),
            _ => Err(self.unknown(word(text), "rule", |it| matches!(it, Symbol::Rule(_)))),
        }
    }

    pub fn member<'t>(&self, text: &'t str) -> Read<'t, Member> {
        let text = text.trim_start();
        let mut found = self.whole(text);
        // No rule can stand here, so a terminal of the same name needs no quotes.
        if let Some((meaning @ Some(Symbol::Rule(_)), rest)) = &mut found {
            let namesake = format!("'{}'", &text[..text.len() - rest.len()]);
            *meaning = *self.meanings.get(&namesake).unwrap_or(meaning);
        }
        match found {
            Some((Some(Symbol::Token(token)), rest)) => {
                Ok((Member::Token(token), rest.trim_start()))
            }
            Some((None, rest)) => Ok((Member::Empty, rest.trim_start())),
            Some((Some(Symbol::Rule(_)), rest)) => {
                let name = &text[..text.len() - rest.len()];
                let message = format!("expected a terminal, found the rule {}", quoted(name));
                Err(Fault::new(
                    name,
                    message,
                    "write the terminals that it stands for",
                ))
            }
            None => Err(self.unknown(word(text), "terminal", |it| matches!(it, Symbol::Token(_)))),
        }
    }

    /// The longest name, unless it stops within a word.
    fn whole<'t>(&self, text: &'t str) -> Option<(Option<Symbol>, &'t str)> {
        self.longest(text).filter(|(_, rest)| {
            let name = &text[..text.len() - rest.len()];
            !name.ends_with(is_in_name) || !rest.starts_with(is_in_name)
        })
    }

    /// The fault of a `word` that is no `what`: no symbol that passes `is_wanted`.
    pub fn unknown<'t>(
        &self,
        word: &'t str,
        what: &str,
        is_wanted: fn(&Symbol) -> bool,
    ) -> Fault<'t> {
        let tokens = (1..self.grammar.tokens.len()).filter_map(token);
        let symbols = self.grammar.rule_ids().map(Symbol::Rule).chain(tokens);
        let known = Vec::from_iter(
            symbols
                .filter(is_wanted)
                .map(|it| unquoted(self.grammar.name(it))),
        );
        let hint = match known.len() <= LISTED {
            true => Some(choices(unquoted(word), &known)),
            false => did_you_mean(unquoted(word), known),
        };
        let message = match word {
            "" => format!("expected a {what}"),
            _ => format!("{} is no {what} of the grammar", quoted(word)),
        };
        Fault(
            word,
            Diagnostic::new("unknown-name", message).maybe_hint(hint),
        )
    }
}

fn token(number: usize) -> Option<Symbol> {
    Some(Symbol::Token(TokenId(number)))
}

pub fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || "_'".contains(character)
}

/// The quoted text, name or sign that begins `text`.
pub fn word(text: &str) -> &str {
    let length = match text.chars().next() {
        Some(quote @ ('\'' | '"')) => text[1..].find(quote).map_or(1, |end| end + 2),
        Some(sign) if !is_in_name(sign) => sign.len_utf8(),
        _ => text.find(|it| !is_in_name(it)).unwrap_or(text.len()),
    };
    &text[..length]
}
