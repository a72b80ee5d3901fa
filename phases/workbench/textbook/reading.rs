//! How a grammar's file was read, which every report opens with.

use serde::{Serialize, Serializer};

use base::source::names::{counted, named_enum};
use base::source::{Diagnostic, Source};
use tables::grammar::Grammar;

#[derive(Clone, Serialize)]
pub struct Reading {
    pub notation: Notation,
    pub symbols: Symbols,
    /// Warnings of what may have been meant otherwise.
    #[serde(serialize_with = "lines_and_messages")]
    pub doubts: Vec<Diagnostic>,
    /// Each rule that was made for an operator of EBNF, and the text that it stands for.
    #[serde(skip)]
    pub made: Vec<(String, String)>,
    /// The reading in words.
    #[serde(skip)]
    pub lines: Vec<String>,
}

named_enum! {
    pub enum Notation as "notation" {
        Yacc = "yacc",
        Bnf = "bnf",
        Ebnf = "ebnf",
    }
}

named_enum! {
    /// Whether `aSb` is one symbol or three.
    pub enum Symbols as "kind of symbols" {
        Words = "words",
        Letters = "letters",
    }
}

impl Reading {
    pub fn of_yacc(file: &Source, grammar: &Grammar) -> Self {
        let line = format!(
            "{}: {}, {}, {}; starts at {}; read as yacc",
            file.name,
            counted(grammar.tokens.len() - 1, "token"),
            counted(grammar.rules.len() - 1, "rule"),
            counted(grammar.productions.len() - 1, "production"),
            grammar.start_name(),
        );
        Self {
            notation: Notation::Yacc,
            symbols: Symbols::Words,
            doubts: Vec::new(),
            made: Vec::new(),
            lines: vec![line],
        }
    }

    /// `skipped` are the lines above the first rule.
    pub(super) fn describe(&mut self, file: &Source, grammar: &Grammar, skipped: &[u32]) {
        let notation = self.notation.name().to_uppercase();
        let unit = match self.symbols {
            Symbols::Words => "word",
            Symbols::Letters => "letter",
        };
        let skipped = match skipped {
            [] => String::new(),
            [only] => format!("; skipped line {only}"),
            [first, .., last] => format!("; skipped lines {first} to {last}"),
        };
        let terminals = listed(grammar.tokens[1..].iter().map(|token| &*token.name));
        let rules = listed(grammar.rules[1..].iter().map(|rule| &*rule.name));
        let (file, start) = (&file.name, grammar.start_name());
        self.lines = vec![
            format!(
                "{file}: read as {notation}, one {unit} a symbol \
                 (--notation, --symbols change this){skipped}"
            ),
            format!("terminals: {terminals}    rules: {rules}    starts at {start}"),
        ];
        let made = self.made.iter();
        (self.lines).extend(made.map(|(name, text)| format!("{name} stands for {text}")));
    }
}

/// Blanks part the names, unless one of them holds a blank.
fn listed<'a>(names: impl Iterator<Item = &'a str>) -> String {
    match &Vec::from_iter(names)[..] {
        [] => "(none)".to_owned(),
        names if names.iter().any(|name| name.contains(' ')) => names.join(", "),
        names => names.join(" "),
    }
}

fn lines_and_messages<S: Serializer>(doubts: &[Diagnostic], to: S) -> Result<S::Ok, S::Error> {
    #[derive(Serialize)]
    struct Doubt<'a> {
        line: u32,
        message: &'a str,
    }
    to.collect_seq(doubts.iter().map(|doubt| Doubt {
        line: doubt.line,
        message: &doubt.message,
    }))
}
