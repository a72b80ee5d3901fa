//! Writes a grammar as a file: in the textbook's notation, or in bison's.

use std::collections::{HashMap, HashSet};

use indexmap::IndexSet;

use super::draft::{Draft, Row};
use crate::sentences::terminal_text;
use base::source::Error;
use language::bison::{ERROR_TOKEN, character_of, character_token};
use tables::grammar::{Grammar, Symbol};

/// The grammar with `->`, and with each terminal in quotes.
pub fn as_textbook(grammar: &Grammar) -> Result<String, Error> {
    let draft = without_empty_rules(grammar);
    let word = |symbol| match (symbol, terminal_text(draft.name(symbol))) {
        (Symbol::Rule(_), name) => format!("<{name}>"),
        (_, text) if text.contains('"') => format!("'{text}'"),
        (_, text) => format!("\"{text}\""),
    };
    let lines = draft.rules.iter().map(|(&rule, rows)| {
        let rows = alternatives(rows, "ε", word).join(" | ");
        format!("{} -> {rows}\n", word(Symbol::Rule(rule)))
    });
    Ok(lines.collect())
}

/// bison's names are ASCII without primes, so a rule may get another, below a comment with its own.
pub fn as_bison(grammar: &Grammar) -> String {
    let draft = without_empty_rules(grammar);
    let mut words = HashMap::new();
    let mut declared = IndexSet::new();
    for &symbol in draft.rules.values().flatten().flatten() {
        let name = draft.name(symbol);
        if let Symbol::Token(_) = symbol {
            words.insert(symbol, bison_token(name));
            declared.extend(Some(name).filter(|name| is_identifier(name)));
        }
    }
    let mut taken = HashSet::<String>::from_iter(declared.iter().map(|&it| it.to_owned()));
    for (number, &rule) in (1..).zip(draft.rules.keys()) {
        let name = draft.name(Symbol::Rule(rule));
        let stem = name.trim_end_matches('\'');
        let mut word = match (stem.replace(' ', "_"), name.len() - stem.len()) {
            (stem, _) if !is_identifier(&format!("{stem}_")) => format!("rule{number}"),
            (stem, 0) => stem,
            (stem, primes) => format!("{stem}_{primes}"),
        };
        while !is_identifier(&word) || !taken.insert(word.clone()) {
            word.push('_');
        }
        words.insert(Symbol::Rule(rule), word);
    }

    let mut text = String::from_iter(declared.iter().map(|name| format!("%token {name}\n")));
    text += "%%\n";
    for (&rule, rows) in &draft.rules {
        let (name, head) = (draft.name(Symbol::Rule(rule)), &words[&Symbol::Rule(rule)]);
        if name != head {
            text += &format!("// {name}\n");
        }
        let rows = alternatives(rows, "%empty", |symbol| words[&symbol].clone());
        text += &format!("{head}\n    : {}\n    ;\n", rows.join("\n    | "));
    }
    text
}

fn bison_token(name: &str) -> String {
    if is_identifier(name) || name == ERROR_TOKEN {
        return name.to_owned();
    }
    let text = terminal_text(name);
    match character_of(name).or(text.parse().ok()) {
        Some(character) if character.is_ascii() => character_token(character),
        _ => format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"")),
    }
}

/// Whether bison takes `name` for a symbol of the user's.
fn is_identifier(name: &str) -> bool {
    name.starts_with(|it: char| it.is_ascii_alphabetic() || it == '_')
        && (name.chars()).all(|it| it.is_ascii_alphanumeric() || "_-.".contains(it))
        && ![ERROR_TOKEN, "YYEOF", "YYerror", "YYUNDEF"].contains(&name)
}

fn alternatives(rows: &[Row], empty: &str, word: impl Fn(Symbol) -> String) -> Vec<String> {
    let written = |row: &Row| match row[..] {
        [] => empty.to_owned(),
        _ => Vec::from_iter(row.iter().copied().map(&word)).join(" "),
    };
    rows.iter().map(written).collect()
}

/// No file can hold a rule without productions: its name would be read as a terminal, or refused.
fn without_empty_rules(grammar: &Grammar) -> Draft<'_> {
    let mut draft = Draft::of(grammar);
    draft.remove_emptied(draft.rule_ids());
    draft
}
