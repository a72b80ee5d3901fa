//! `phasekit grammar --transform` and `--equal`

use std::path::{Path, PathBuf};

use crate::{among, input, output, terminal};
use base::files::Format;
use base::files::destination::Written;
use base::files::document::seal;
use base::source::{Diagnostic, Encoding, Error};
use tables::grammar::{ACCEPT, Grammar};
use workbench::files::Files;
use workbench::sentences::{self, Comparison};
use workbench::textbook::Options;
use workbench::transform::{self, Rewriting, Transform, save};

#[derive(clap::Args)]
#[group(skip)]
pub(super) struct Arguments {
    /// Rewrite the grammar, step by step; repeat it for several. -o new.txt or new.y saves the result
    #[arg(long = "transform", value_name = "T", value_parser = among::<Transform>(Transform::NAMES))]
    transforms: Vec<Transform>,

    /// Compare the grammar's sentences with those of this one
    #[arg(long, value_name = "OTHER", conflicts_with_all = ["draw", "parse", "check"])]
    equal: Option<String>,

    /// The most tokens of a sentence that --equal tries
    #[arg(long, value_name = "N", default_value_t = 8, requires = "equal")]
    length: usize,
}

const BISON_EXTENSIONS: &[&str] = &["y", "yy"];
const TEXTBOOK_EXTENSIONS: &[&str] = &["txt", "text", "bnf", "ebnf"];

impl Arguments {
    /// The flags that give the same grammar again.
    pub fn repeated(&self) -> impl Iterator<Item = String> {
        (self.transforms.iter()).flat_map(|it| ["--transform".to_owned(), it.to_string()])
    }

    /// Whether `-o path` is for the new grammar, and not for the report in the `chosen` format.
    pub fn saves_to(&self, path: &Path, chosen: Option<Format>) -> bool {
        let is_grammar = ends_in(path, BISON_EXTENSIONS) || ends_in(path, TEXTBOOK_EXTENSIONS);
        let is_report = input::is_dash(path) || chosen.or(Format::of_path(path)).is_some();
        !self.transforms.is_empty() && (is_grammar || !is_report)
    }

    /// Puts the new grammar in the place of the one that was read.
    pub fn rewrite(&self, files: &mut Files, is_saved: bool) -> Result<Option<Rewriting>, Error> {
        if self.transforms.is_empty() {
            return Ok(None);
        }
        let (grammar, rewriting) =
            transform::apply(&files.grammar, &files.reading.made, &self.transforms)?;
        if (rewriting.has_changed || is_saved) && has_actions_or_precedence(&files.grammar) {
            let message = "actions and precedence are dropped from the new grammar";
            let warning = Diagnostic::new("dropped", message);
            terminal::show_file_warnings(&[(files.grammar_file.clone(), vec![warning])]);
        }
        files.grammar = grammar;
        Ok(Some(rewriting))
    }

    /// The grammar that `--equal` names.
    pub fn other(
        &self,
        encoding: Option<Encoding>,
        mut options: Options,
    ) -> Result<Option<Files>, Error> {
        let Some(name) = &self.equal else {
            return Ok(None);
        };
        // One who typed both files has typed them alike.
        (options.start, options.is_borrowed) = (None, true);
        let other = Files::open(name, None, encoding, &options)?;
        terminal::show_file_warnings(&other.warnings);
        Ok(Some(other))
    }

    pub fn compare(&self, files: &Files, other: &Files) -> Result<Comparison, Error> {
        let grammars = [files, other].map(|it| (&*it.grammar_file.name, &it.grammar));
        sentences::compare(grammars, self.length)
    }
}

/// Writes the grammar in the notation that `path` promises. False if its language is empty.
pub(super) fn save(grammar: &Grammar, path: &Path, inputs: Vec<PathBuf>) -> Result<bool, Error> {
    let is_bison = ends_in(path, BISON_EXTENSIONS);
    let written = Written {
        extensions: if is_bison {
            BISON_EXTENSIONS
        } else {
            TEXTBOOK_EXTENSIONS
        },
        is_chosen: false,
    };
    output::spare(Some(path), written, inputs)?;
    if grammar.rules[ACCEPT].shortest.is_none() {
        let message = "the language is empty, so no grammar is written";
        terminal::show_error(&Error::new("empty-language", message));
        return Ok(false);
    }
    let text = seal::sealed_grammar(&match is_bison {
        true => save::as_bison(grammar)?,
        false => save::as_textbook(grammar)?,
    });
    output::deliver(Some(path), |out| out.write_all(text.as_bytes()))?;
    Ok(true)
}

fn ends_in(path: &Path, extensions: &[&str]) -> bool {
    let own = path.extension().unwrap_or_default();
    extensions.iter().any(|it| own.eq_ignore_ascii_case(it))
}

fn has_actions_or_precedence(grammar: &Grammar) -> bool {
    grammar.productions.iter().any(|it| it.action.is_some())
        || grammar.tokens.iter().any(|it| it.precedence.is_some())
}
