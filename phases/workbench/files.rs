//! Opens a grammar, in yacc's notation or a textbook's, and its lexer if it has one.
//!
//! Unlike those of a `Language`, they need not be fit to parse with.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::pictures::lexer::Lexer;
use super::textbook::{self, Notation, Options, Reading, Symbols};
use base::files::document::seal;
use base::source::system::{Kind, Real, System};
use base::source::{Diagnostic, Encoding, Error, Source, limits, read_ron};
use language::bison::{Dialect, Yacc};
use language::paths::{Paths, is_grammar};
use language::{Settings, Warnings, builtin, read_lexicon, read_yacc, unknown_language};
use tables::Lexicon;
use tables::grammar::{ACCEPT, Grammar, RuleId, START, Symbol};
use tables::lr::Method;

pub struct Files {
    pub grammar_file: Source,
    pub grammar: Grammar,
    pub reading: Reading,
    /// The table to show unless another is asked for.
    pub method: Method,
    /// None if there is no lexer, or none that can be read.
    pub lexicon: Option<Lexicon>,
    /// The reading's doubts, and what is wrong with the lexer. Neither holds up the report.
    pub warnings: Warnings,
    pub paths: Vec<PathBuf>,
    lex_file: Option<Source>,
    /// The `errors` of its settings, if those can be read.
    errors: BTreeMap<String, String>,
}

impl Files {
    pub fn open(
        name: &str,
        lexer: Option<&Path>,
        encoding: Option<Encoding>,
        options: &Options,
    ) -> Result<Self, Error> {
        let open = |path: &Path| Source::open_within(path, encoding, limits::LANGUAGE_FILE);
        let (grammar_file, lex_file, settings, paths);
        if let Some(builtin) = builtin::named(name) {
            let [lex, yacc, own] = builtin.files();
            (grammar_file, settings) = (yacc, Some(Ok(own)));
            lex_file = Some(lexer.map_or(Ok(lex), open)?);
            paths = Vec::from_iter(lexer.map(Path::to_owned));
        } else {
            // The content decides, though the name be a lexer's or that of a language beside it.
            let is_textbook = || {
                let file = open(Path::new(name)).ok().filter(|file| !is_yacc(file));
                file.is_some_and(|file| textbook::read(&file, options).is_ok())
            };
            let found = find(name, lexer, is_textbook)?;
            grammar_file = open(&found.yacc)?;
            let has_lexer = lexer.is_some() || is_yacc(&grammar_file) && Real.is_file(&found.lex);
            settings = (Real.is_file(&found.settings())).then(|| open(&found.settings()));
            lex_file = has_lexer.then(|| open(&found.lex)).transpose()?;
            paths = vec![found.settings(), found.yacc, found.lex];
        }
        let files = Self::read(grammar_file, lex_file, settings, options)?;
        Ok(Self { paths, ..files })
    }

    /// For a grammar that has no path.
    pub fn of_source(
        grammar_file: Source,
        lexer: Option<&Path>,
        encoding: Option<Encoding>,
        options: &Options,
    ) -> Result<Self, Error> {
        let open = |path| Source::open_within(path, encoding, limits::LANGUAGE_FILE);
        let files = Self::read(grammar_file, lexer.map(open).transpose()?, None, options)?;
        let paths = Vec::from_iter(lexer.map(Path::to_owned));
        Ok(Self { paths, ..files })
    }

    fn read(
        grammar_file: Source,
        lex_file: Option<Source>,
        settings: Option<Result<Source, Error>>,
        options: &Options,
    ) -> Result<Self, Error> {
        let needs_no_flag = || is_yacc(&grammar_file) || seal::is_intact(grammar_file.text());
        let options = match options.is_borrowed && needs_no_flag() {
            true => &Options::default(),
            false => options,
        };
        let (mut lexicon, mut warnings) = (None, Vec::new());
        if let Some(file) = lex_file.clone() {
            let faults = match read_lexicon(&file, &grammar_file.text) {
                Ok(read) => lexicon.insert(read).doubts.clone(),
                Err(error) => error.diagnostics().cloned().collect(),
            };
            warnings.extend((!faults.is_empty()).then_some((file, faults)));
        }
        let mut method = Method::Pager;
        let (grammar, reading) = if is_yacc(&grammar_file) {
            let dialect = Dialect::new(lexicon.as_ref(), settings.is_some());
            let yacc = read_yacc(&grammar_file, dialect)?;
            if let Some(lexicon) = &mut lexicon {
                yacc.name_tokens(lexicon);
            }
            // Only its lexer tells whether a file is for bison.
            if lexicon.is_some() || yacc.defined("lr.type").is_some() {
                method = yacc.method();
            }
            with_options(yacc, &grammar_file, options)?
        } else {
            textbook::read(&grammar_file, options)?
        };
        if !reading.doubts.is_empty() {
            warnings.push((grammar_file.clone(), reading.doubts.clone()));
        }
        let settings = settings.and_then(|file| read_ron::<Settings>(&file.ok()?).ok());
        Ok(Self {
            grammar_file,
            grammar,
            reading,
            method,
            lexicon,
            warnings,
            paths: Vec::new(),
            lex_file,
            errors: settings.unwrap_or_default().errors,
        })
    }

    pub fn lexer(&self) -> Option<Lexer<'_>> {
        Some(Lexer {
            lexicon: self.lexicon.as_ref()?,
            text: self.lex_file.as_ref()?.text(),
            errors: &self.errors,
        })
    }
}

/// The content decides, and not the file's name. yacc also takes `%%` after a declaration.
fn is_yacc(file: &Source) -> bool {
    let is_divider = |line: &str| line.trim_start().starts_with('%') && line.contains("%%");
    file.text.lines().any(is_divider)
}

fn with_options(yacc: Yacc, file: &Source, options: &Options) -> Result<(Grammar, Reading), Error> {
    let mut grammar = yacc.grammar;
    if options.notation == Some(Notation::Ebnf) || options.symbols == Some(Symbols::Letters) {
        let message = format!("`{}` has a line `%%`, so it is read as yacc", file.name);
        let hint = "yacc has neither operators nor letters: drop that line and the declarations";
        return Err(Diagnostic::new("bad-call", message).hint(hint).into());
    }
    let names = grammar.rules[1..].iter().map(|rule| &*rule.name);
    let start = options.start_among(names)?;
    if let Some(rule) = (grammar.rules.iter()).position(|rule| Some(&*rule.name) == start) {
        grammar.productions[START].symbols[0] = Symbol::Rule(RuleId(rule));
        grammar.rules[ACCEPT].shortest = None;
        grammar.analyse();
    }
    let mut reading = Reading::of_yacc(file, &grammar);
    if options.notation.is_none() {
        reading.doubts = yacc.doubts;
    }
    Ok((grammar, reading))
}

fn find(name: &str, lexer: Option<&Path>, is_textbook: impl Fn() -> bool) -> Result<Paths, Error> {
    let (named, here) = (Path::new(name), Path::new(""));
    let pair = |yacc: &Path, lex: &Path| Paths {
        yacc: yacc.to_owned(),
        lex: lex.to_owned(),
    };
    let is_file_or_pipe = Real.kind(named).is_ok_and(|kind| kind != Kind::Folder);
    match (Paths::seek(&[], name), lexer) {
        (_, Some(second)) if is_grammar(second) && !is_grammar(named) => Ok(pair(second, named)),
        (_, Some(lexer)) if is_file_or_pipe => Ok(pair(named, lexer)),
        (Some(found), Some(lexer)) => Ok(pair(&found?.yacc, lexer)),
        (Some(Ok(found)), None) if found.yacc == named || found.settings() == named => Ok(found),
        (Some(_), None) if Real.is_file(named) && is_textbook() => Ok(pair(named, here)),
        (Some(Ok(found)), None) => Ok(found),
        // A grammar needs no lexer, so it is no fault that several could be its own.
        (Some(Err(_)), None) if is_grammar(named) => Ok(pair(named, here)),
        (Some(Err(fault)), None) => Err(fault),
        (None, _) if is_file_or_pipe || is_grammar(named) => Ok(pair(named, lexer.unwrap_or(here))),
        (None, _) => Err(unknown_language(name)),
    }
}
