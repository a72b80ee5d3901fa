//! Writes a grammar as a file: in the textbook's notation, or in bison's.

use std::collections::{HashMap, HashSet};

use indexmap::IndexSet;

use super::draft::{Draft, Row};
use crate::textbook::{self, Options};
use base::source::{Diagnostic, Error, Source};
use language::bison::{ERROR_TOKEN, character_of, character_token};
use tables::grammar::{Grammar, Symbol};

const END_TOKEN: &str = "YYEOF";

/// Which terminals get quotes.
#[derive(Clone, Copy, PartialEq)]
enum Quotes {
    None,
    Signs,
    All,
}

/// The plainest text that is read as `grammar` with no flag and no doubt.
///
/// What a bare sign means depends on the whole file, so the reader itself judges each attempt.
pub fn as_textbook(grammar: &Grammar) -> Result<String, Error> {
    let (draft, mut doubtful) = (without_empty_rules(grammar), None);
    for has_angles in [false, true] {
        for quotes in [Quotes::None, Quotes::Signs, Quotes::All] {
            let text = textbook_text(&draft, has_angles, quotes);
            match textbook::read(&Source::new("", &text), &Options::default()) {
                Ok((read, _)) if meaning(&Draft::of(&read)) != meaning(&draft) => {}
                Ok((_, reading)) if reading.doubts.is_empty() => return Ok(text),
                // No spelling cures names that look alike.
                Ok(_) => doubtful = doubtful.or(Some(text)),
                Err(_) => {}
            }
        }
    }
    doubtful.ok_or_else(|| {
        let message = "the names of this grammar cannot be written with `->`";
        (Diagnostic::new("bad-format", message).hint("end the name after `-o` with `.y`")).into()
    })
}

fn textbook_text(draft: &Draft, has_angles: bool, quotes: Quotes) -> String {
    let heads =
        HashSet::<&str>::from_iter(draft.rules.keys().map(|&it| draft.name(Symbol::Rule(it))));
    let word = |symbol: Symbol| {
        let name = draft.name(symbol);
        if let Symbol::Rule(_) = symbol {
            return if has_angles {
                format!("<{name}>")
            } else {
                name.to_owned()
            };
        }
        let text = draft.text(symbol);
        let is_bare = match quotes {
            Quotes::None => !["|", "->"].contains(&&*text),
            Quotes::Signs => text.chars().all(|it| it.is_alphanumeric() || it == '_'),
            Quotes::All => false,
        };
        match (text.contains('"'), text.contains('\'')) {
            _ if heads.contains(&*text) && name != text => name.to_owned(),
            _ if is_bare && !heads.contains(&*text) => text,
            (false, _) => format!("\"{text}\""),
            (true, false) => format!("'{text}'"),
            (true, true) => format!("“{text}”"),
        }
    };
    let lines = draft.rules.iter().map(|(&rule, rows)| {
        let rows = alternatives(rows, "ε", word).join(" | ");
        format!("{} -> {rows}\n", word(Symbol::Rule(rule)))
    });
    lines.collect()
}

/// Each production as a row that begins with its rule. A symbol is a text, and whether it is a rule.
fn meaning(draft: &Draft) -> Vec<Vec<(String, bool)>> {
    let named = |&symbol: &Symbol| (draft.text(symbol), matches!(symbol, Symbol::Rule(_)));
    let mut productions = Vec::new();
    for (&rule, rows) in &draft.rules {
        for row in rows {
            productions.push([Symbol::Rule(rule)].iter().chain(row).map(named).collect());
        }
    }
    productions
}

/// bison's names are ASCII without primes, so a rule may get another, below a comment with its own.
pub fn as_bison(grammar: &Grammar) -> Result<String, Error> {
    let draft = without_empty_rules(grammar);
    let mut words = HashMap::new();
    let mut declared = IndexSet::new();
    for &symbol in draft.rules.values().flatten().flatten() {
        let name = draft.name(symbol);
        if let Symbol::Token(_) = symbol {
            if draft.text(symbol) == END_TOKEN {
                let message = format!("in a `.y` file, `{END_TOKEN}` is the end of the input");
                let hint = "rename this terminal, or end the name after `-o` with `.txt`";
                return Err(Diagnostic::new("bad-format", message).hint(hint).into());
            }
            words.insert(symbol, bison_token(name, &draft.text(symbol)));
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
    Ok(text)
}

fn bison_token(name: &str, text: &str) -> String {
    if is_identifier(name) || name == ERROR_TOKEN {
        return name.to_owned();
    }
    match character_of(name).or(text.parse().ok()) {
        _ if name == "$end" => "YYEOF".to_owned(),
        Some(character) if character.is_ascii() => character_token(character),
        _ => format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"")),
    }
}

/// Whether bison takes `name` for a symbol of the user's.
fn is_identifier(name: &str) -> bool {
    name.starts_with(|it: char| it.is_ascii_alphabetic() || it == '_')
        && (name.chars()).all(|it| it.is_ascii_alphanumeric() || "_-.".contains(it))
        && ![ERROR_TOKEN, END_TOKEN, "YYerror", "YYUNDEF"].contains(&name)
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
