//! A loaded language goes in; the mistakes in its files come out, each at its line.
//!
//! A mistake is an error if part of the grammar can never be used because of it. Whatever leaves
//! the language usable is a warning.

mod conflicts;
mod flex;
mod grammar;
mod lexer;
mod settings;
mod tokens;

use super::Language;
use base::source::{Cursor, Diagnostic, Error, Position, Source, Span};
use tables::Syntax;

/// The warnings about each file of a language.
pub type Warnings = Vec<(Source, Vec<Diagnostic>)>;

pub(super) fn check(
    language: &Language,
    settings_file: Option<&Source>,
) -> Result<Warnings, Error> {
    let (parsed, yacc_file) = (language.yacc()?, &language.yacc_file);
    let (mut lex, mut yacc) = (Report::on(&language.lex_file), Report::on(yacc_file));
    lexer::check(language, &mut lex);
    tokens::check(language, &parsed.ast, &mut lex, &mut yacc);
    grammar::check(&language.syntax.grammar, &parsed.ast, &mut yacc);
    if language.dialect.is_bisons() {
        // bison builds a parser in spite of these.
        let cycle = Syntax::cycle(&language.syntax.grammar, &yacc_file.text);
        yacc.warnings.extend(cycle);
        yacc.warnings.append(&mut yacc.errors);
    }
    conflicts::check(&language.syntax, &parsed.ast, &mut yacc);
    let mut reports = vec![lex, yacc];
    if let Some(file) = settings_file {
        let mut report = Report::on(file);
        settings::check(language, &mut report);
        reports.push(report);
    }
    sort_out(reports)
}

/// What can be checked without a grammar.
pub(super) fn check_lexer(language: &Language) -> Result<Warnings, Error> {
    let mut report = Report::on(&language.lex_file);
    lexer::check(language, &mut report);
    sort_out(vec![report])
}

fn sort_out(reports: Vec<Report>) -> Result<Warnings, Error> {
    let (mut errors, mut warnings) = (Vec::new(), Vec::new());
    for mut report in reports {
        report.errors.sort_by_key(Diagnostic::position);
        report.warnings.sort_by_key(Diagnostic::position);
        if !report.errors.is_empty() {
            errors.push(Error::within(report.file, report.errors));
        }
        if !report.warnings.is_empty() {
            warnings.push((report.file.clone(), report.warnings));
        }
    }
    errors
        .into_iter()
        .reduce(Error::and)
        .map_or(Ok(warnings), Err)
}

/// What is wrong in one file.
struct Report<'a> {
    file: &'a Source,
    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
}

impl<'a> Report<'a> {
    fn on(file: &'a Source) -> Self {
        Self {
            file,
            errors: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// The place of some bytes of the file, as far as they are on one line.
    fn place(&self, bytes: cfgrammar::Span) -> Span {
        let text = &self.file.text;
        let start = text.floor_char_boundary(bytes.start());
        let marked = text.get(start..bytes.end()).unwrap_or_default();
        let marked = marked.lines().next().unwrap_or_default().trim_end();
        Span::of(Cursor::new(text).advance_to(start), marked)
    }
}

fn whole_line(line: u32) -> Position {
    Position { line, column: 0 }
}
