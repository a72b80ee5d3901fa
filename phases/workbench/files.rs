//! What a user typed for a language goes in; its grammar and its lexer, if it has one, come out.
//!
//! Unlike a `Language`, these need not be fit to parse with.

use std::path::{Path, PathBuf};

use base::source::system::{Kind, Real, System};
use base::source::{Diagnostic, Encoding, Error, Source, limits};
use language::bison::{Dialect, Yacc};
use language::flex::read_lexicon;
use language::paths::{Paths, is_grammar};
use language::{builtin, read_yacc, unknown_language};
use tables::Lexicon;

pub struct Files {
    pub yacc_file: Source,
    pub yacc: Yacc,
    /// None if there is no lexer, or none that can be read.
    pub lexicon: Option<Lexicon>,
    /// What is wrong with the lexer, which does not keep the grammar from its report.
    pub warnings: Vec<(Source, Vec<Diagnostic>)>,
    pub paths: Vec<PathBuf>,
}

impl Files {
    pub fn open(
        name: &str,
        lexer: Option<&Path>,
        encoding: Option<Encoding>,
    ) -> Result<Self, Error> {
        let open = |path: &Path| Source::open_within(path, encoding, limits::LANGUAGE_FILE);
        if let Some(language) = builtin::named(name) {
            let file =
                |extension, text| Source::new(&format!("{}.{extension}", language.name), text);
            let lex_file = lexer.map_or_else(|| Ok(file("l", language.lex)), open)?;
            let paths = lexer.into_iter().map(Path::to_owned).collect();
            return Self::read(file("y", language.yacc), Some(lex_file), true, paths);
        }
        let paths = find(name, lexer)?;
        let yacc_file = open(&paths.yacc)?;
        let has_lexer = lexer.is_some() || Real.is_file(&paths.lex);
        let lex_file = has_lexer.then(|| open(&paths.lex)).transpose()?;
        let settings = paths.settings();
        let has_templates = Real.is_file(&settings);
        Self::read(
            yacc_file,
            lex_file,
            has_templates,
            vec![paths.yacc, paths.lex, settings],
        )
    }

    fn read(
        yacc_file: Source,
        lex_file: Option<Source>,
        has_templates: bool,
        paths: Vec<PathBuf>,
    ) -> Result<Self, Error> {
        let (mut lexicon, mut warnings) = (None, Vec::new());
        if let Some(file) = lex_file {
            match read_lexicon(&file.text, &yacc_file.text) {
                Ok(mut read) => {
                    let doubts = std::mem::take(&mut read.doubts);
                    warnings.extend((!doubts.is_empty()).then_some((file, doubts)));
                    lexicon = Some(read);
                }
                Err(faults) => warnings.push((file, faults)),
            }
        }
        let dialect = Dialect {
            has_templates,
            has_bare_characters: lexicon.as_ref().is_some_and(|lexicon| !lexicon.is_flex()),
        };
        let yacc = read_yacc(&yacc_file, dialect)?;
        if let Some(lexicon) = &mut lexicon {
            yacc.name_tokens(lexicon);
        }
        Ok(Self {
            yacc,
            yacc_file,
            lexicon,
            warnings,
            paths,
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
    match (Paths::find(here, name), lexer) {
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
