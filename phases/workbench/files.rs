//! Opens a language's grammar, and its lexer if it has one.
//!
//! Unlike those of a `Language`, they need not be fit to parse with.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::pictures::lexer::Lexer;
use base::source::system::{Kind, Real, System};
use base::source::{Encoding, Error, Source, limits, read_ron};
use language::bison::Dialect;
use language::paths::{Paths, is_grammar};
use language::{Settings, Warnings, builtin, read_lexicon, read_yacc, unknown_language};
use tables::Lexicon;
use tables::grammar::Grammar;

pub struct Files {
    pub yacc_file: Source,
    pub grammar: Grammar,
    /// None if there is no lexer, or none that can be read.
    pub lexicon: Option<Lexicon>,
    /// What is wrong with the lexer, which does not keep the grammar from its report.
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
    ) -> Result<Self, Error> {
        let open = |path: &Path| Source::open_within(path, encoding, limits::LANGUAGE_FILE);
        let (yacc_file, lex_file, settings, paths);
        if let Some(builtin) = builtin::named(name) {
            let [lex, yacc, own] = builtin.files();
            (yacc_file, settings) = (yacc, Some(Ok(own)));
            lex_file = Some(lexer.map_or(Ok(lex), open)?);
            paths = Vec::from_iter(lexer.map(Path::to_owned));
        } else {
            let found = find(name, lexer)?;
            let has_lexer = lexer.is_some() || Real.is_file(&found.lex);
            yacc_file = open(&found.yacc)?;
            settings = (Real.is_file(&found.settings())).then(|| open(&found.settings()));
            lex_file = has_lexer.then(|| open(&found.lex)).transpose()?;
            paths = vec![found.settings(), found.yacc, found.lex];
        }
        let (mut lexicon, mut warnings) = (None, Vec::new());
        if let Some(file) = lex_file.clone() {
            let faults = match read_lexicon(&file, &yacc_file.text) {
                Ok(read) => lexicon.insert(read).doubts.clone(),
                Err(error) => error.diagnostics().cloned().collect(),
            };
            warnings.extend((!faults.is_empty()).then_some((file, faults)));
        }
        let yacc = read_yacc(
            &yacc_file,
            Dialect::new(lexicon.as_ref(), settings.is_some()),
        )?;
        if let Some(lexicon) = &mut lexicon {
            yacc.name_tokens(lexicon);
        }
        let settings = settings.and_then(|file| read_ron::<Settings>(&file.ok()?).ok());
        Ok(Self {
            yacc_file,
            grammar: yacc.grammar,
            lexicon,
            warnings,
            paths,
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

fn find(name: &str, lexer: Option<&Path>) -> Result<Paths, Error> {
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
        (Some(Ok(found)), None) => Ok(found),
        // A grammar needs no lexer, so it is no fault that several could be its own.
        (Some(Err(_)), None) if is_grammar(named) => Ok(pair(named, here)),
        (Some(Err(fault)), None) => Err(fault),
        (None, _) if is_file_or_pipe || is_grammar(named) => Ok(pair(named, lexer.unwrap_or(here))),
        (None, _) => Err(unknown_language(name)),
    }
}
