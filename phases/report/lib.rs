//! The material for a student's course report, made from a language and its fixtures.
//!
//! It is one document, in Markdown or as a page. The prose is left to the student.

mod ebnf;
mod example;
mod plan;
mod scheme;
mod specification;
mod tokens;

use std::io;
use std::path::Path;

use minijinja::{Value, context};

use base::files::Format;
use base::files::document::{Document, escape_markdown, seal};
use base::files::drawing::{STYLE, Svg};
use base::source::Error;
use base::source::names::{counted, shortened};
use grading::case::Found;
use language::{Language, read_yacc};
use page::Pages;
use tables::grammar::Grammar;

use plan::Plan;

/// Of an input, an output or a difference.
const MOST_LINES: usize = 60;
const LONGEST_LINE: usize = 200;

/// Saves a picture under a name, and gives its path from the report.
type Save<'a> = &'a mut dyn FnMut(&str, &str) -> Result<String, Error>;
/// Puts a picture, which has a name, into a document.
type Draw<'a> = &'a mut dyn FnMut(&mut Document, &str, &Svg) -> io::Result<()>;

pub struct Report {
    language: Language,
    /// With its tokens named by their kinds.
    grammar: Grammar,
    plan: Plan,
    /// The places in the plan of the worked examples.
    examples: Vec<usize>,
}

impl Report {
    /// Runs the fixtures that were `found` in `folder`. Those named in `shown` are the examples.
    pub fn new(
        language: Language,
        folder: &Path,
        found: Found,
        shown: &[String],
    ) -> Result<Self, Error> {
        let grammar = read_yacc(&language.yacc_file, language.dialect)?.grammar;
        let named = shown.iter().map(|name| example::named(&found.cases, name));
        let named = named.collect::<Result<Vec<_>, _>>()?.concat();
        let plan = Plan::run(folder, found)?;
        let examples = match shown {
            [] => example::usual(&plan.fixtures),
            _ => named,
        };
        Ok(Self {
            language,
            grammar,
            plan,
            examples,
        })
    }

    pub fn failures(&self) -> usize {
        self.plan.failures().count()
    }

    pub fn markdown(&self, save: Save) -> io::Result<String> {
        self.text(Format::Markdown, &mut |document, name, svg| {
            let title = escape_markdown(&svg.title);
            match save(name, &svg.file().to_string()) {
                Ok(path) => document.markup(&format!("![{title}]({path})")),
                Err(error) if error.diagnostics().any(|it| it.code() == "limit") => {
                    document.paragraph(&format!("{} is too large for a PNG.", svg.title))
                }
                Err(error) => Err(io::Error::other(error.message())),
            }
        })
    }

    /// A page that needs no other file.
    pub fn page(&self) -> io::Result<String> {
        let body = self.text(Format::Html, &mut |document, _, svg| {
            document.markup(&svg.inline())
        })?;
        // Any page with our signature may be replaced. This one has the seal instead.
        let data = context! {
            title => self.title(),
            body => Value::from_safe_string(body),
            signature => "",
        };
        let templates = [
            ("report.html", include_str!("report.html")),
            ("picture.css", STYLE),
        ];
        let mut page = Vec::new();
        let pages = Pages::new(&templates).map_err(io::Error::other)?;
        pages.render("report.html", data, &mut page)?;
        Ok(seal::sealed_page(&String::from_utf8_lossy(&page)))
    }

    fn title(&self) -> String {
        let name = Path::new(&self.language.yacc_file.name).file_stem();
        format!("The language {}", name.unwrap_or_default().display())
    }

    fn text(&self, format: Format, draw: Draw) -> io::Result<String> {
        let mut bytes = Vec::new();
        Document::write(format, &mut bytes, |document| {
            document.heading(1, &self.title())?;
            self.write_grammar(document)?;
            self.write_tokens(document)?;
            self.write_lexer(document, draw)?;
            self.write_rewrites(document)?;
            self.write_schemes(document, draw)?;
            self.plan.write(document)?;
            let mut examples = self.examples.iter().map(|&at| &self.plan.fixtures[at]);
            examples.try_for_each(|fixture| example::write(fixture, document))
        })?;
        String::from_utf8(bytes).map_err(io::Error::other)
    }
}

/// The start of a text that may be long.
fn excerpt(text: &str) -> String {
    let mut lines = text.lines();
    let shown = lines.by_ref().take(MOST_LINES);
    let start = String::from_iter(shown.map(|line| shortened(line, LONGEST_LINE) + "\n"));
    match lines.count() {
        0 => start,
        rest => format!("{start}… and {}", counted(rest, "more line")),
    }
}
