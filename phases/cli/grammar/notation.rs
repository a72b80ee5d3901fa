//! The flags that say how a grammar's file is to be read.

use std::io::{self, IsTerminal};
use std::path::Path;

use crate::{among, input, terminal};
use base::source::{Encoding, Error, limits};
use workbench::files::Files;
use workbench::textbook::{Notation, Options, Symbols};

#[derive(clap::Args)]
#[group(skip)]
pub(super) struct Arguments {
    /// Whether brackets, `*`, `+` and `?` are terminals (bnf) or operators; by default as the file suggests
    #[arg(long, value_parser = among::<Notation>(&["bnf", "ebnf"]))]
    notation: Option<Notation>,

    /// Whether `aSb` is one symbol (words) or three; by default as the file suggests
    #[arg(long, value_parser = among::<Symbols>(Symbols::NAMES))]
    symbols: Option<Symbols>,

    /// The start rule, if it is not the first
    #[arg(long, value_name = "NAME")]
    start: Option<String>,

    /// A word for the empty alternative, besides ε, λ, eps and epsilon
    #[arg(long, value_name = "WORD")]
    pub empty: Option<String>,
}

impl Arguments {
    /// The flags that give the same grammar again.
    pub fn repeated(&self) -> impl Iterator<Item = String> {
        let flags = [
            ("notation", self.notation.map(Notation::name)),
            ("symbols", self.symbols.map(Symbols::name)),
            ("start", self.start.as_deref()),
            ("empty", self.empty.as_deref()),
        ];
        (flags.into_iter()).filter_map(|(flag, value)| Some(format!("--{flag}={}", value?)))
    }

    pub fn options(&self) -> Options {
        Options {
            notation: self.notation,
            symbols: self.symbols,
            start: self.start.clone(),
            empty: self.empty.clone(),
            is_borrowed: false,
        }
    }

    /// Opens the named grammar, else one that is piped in, and shows its doubts.
    pub fn open(
        &self,
        name: Option<&str>,
        lexer: Option<&Path>,
        encoding: Option<Encoding>,
    ) -> Result<Files, Error> {
        let unnamed = || {
            let message = "name a language or a grammar's file: no `phasekit.ron` here names one";
            Error::new("bad-call", message)
        };
        let files = match name {
            Some(name) if name != "-" => Files::open(name, lexer, encoding, &self.options())?,
            None if io::stdin().is_terminal() => return Err(unnamed()),
            _ => {
                let file = input::read(None, encoding, limits::LANGUAGE_FILE)?;
                if name.is_none() && file.text.is_empty() {
                    return Err(unnamed());
                }
                Files::of_source(file, lexer, encoding, &self.options())?
            }
        };
        terminal::show_file_warnings(&files.warnings);
        Ok(files)
    }
}
