//! Finds the mistakes in a user's language, each at its line.
//!
//! A mistake is an error if part of the grammar can never be used because of it. Whatever leaves
//! the language usable is a warning.

mod conflicts;
mod grammar;
mod lexer;
mod settings;
mod tokens;

use crate::Language;
use crate::load::{read_yacc, span_in};
use crate::rewrite::lacks_rewrite;
use base::source::{Diagnostic, Error, Source, Span};

pub(crate) use grammar::cycle;

/// The warnings about each file of a language.
pub type Warnings = Vec<(Source, Vec<Diagnostic>)>;

pub(super) fn check(
    language: &Language,
    settings_file: Option<&Source>,
) -> Result<Warnings, Error> {
    let yacc_file = &language.yacc_file;
    let parsed = read_yacc(yacc_file, language.dialect)?;
    let (mut lex, mut yacc) = (Report::on(&language.lex_file), Report::on(yacc_file));
    lexer::check(language, &mut lex);
    tokens::check(language, &parsed, &mut lex, &mut yacc);
    grammar::check(&parsed, &mut yacc);
    if language.dialect.is_bisons() {
        // bison builds a parser in spite of these.
        yacc.warnings.extend(cycle(&parsed.grammar));
        yacc.warnings.append(&mut yacc.errors);
    }
    for &production in &language.rewrites.meaningless {
        let place = yacc.place(language.syntax.grammar.prod_span(production));
        (yacc.warnings).push(lacks_rewrite(language, production).at(place));
    }
    conflicts::check(&language.syntax, &parsed, &mut yacc);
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
    (errors.into_iter().reduce(Error::and)).map_or(Ok(warnings), Err)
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

    fn add(&mut self, fault: Diagnostic, is_error: bool) {
        match is_error {
            true => self.errors.push(fault),
            false => self.warnings.push(fault),
        }
    }

    fn place(&self, bytes: cfgrammar::Span) -> Span {
        span_in(self.file, bytes.start()..bytes.end())
    }
}
