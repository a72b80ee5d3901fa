//! Makes a [`Language`] of a user's files, or of a built-in one with one of its files replaced.

use std::ops::Range;
use std::path::Path;

use base::source::names::did_you_mean;
use base::source::system::{Real, System};
use base::source::{
    Diagnostic, Error, Lines, Position, Source, Span, limits, lookalike, path_as_typed,
};
use tables::{Lexicon, Syntax};

use crate::bison::{Dialect, Yacc};
use crate::paths::Paths;
use crate::template::Templates;
use crate::{Language, builtin, flex, lint};

impl Language {
    /// As [`find`](Self::find), seeking a path from the working folder and then from `folders`.
    pub fn find_from(name: &str, folders: &[&Path]) -> Result<Self, Error> {
        if let Some(builtin) = builtin::named(name) {
            return Self::built_in(builtin);
        }
        let paths = Paths::seek(folders, name).ok_or_else(|| unknown_language(name))??;
        let (language, settings_file) = Self::open(name, &paths, &open(&paths.yacc)?)?;
        language.linted(settings_file.as_ref())
    }

    /// A user's language that has a lex file but no grammar yet, if `name` is one. It only lexes.
    pub fn of_lone_lexer(name: &str, folders: &[&Path]) -> Option<Result<Self, Error>> {
        let paths = Paths::seek(folders, name)?.ok()?;
        (builtin::named(name).is_none() && Real.kind(&paths.yacc).is_err()).then(|| {
            let (mut language, _) = Self::open(name, &paths, &Source::new("", "%%\nnothing: ;"))?;
            language.paths.retain(|path| *path != paths.yacc);
            language.warnings = lint::check_lexer(&language)?;
            Ok(language)
        })
    }

    /// The language of the files around `yacc_file`, and its file of settings.
    fn open(
        name: &str,
        paths: &Paths,
        yacc_file: &Source,
    ) -> Result<(Self, Option<Source>), Error> {
        let (name, settings) = (path_as_typed(Path::new(name)), paths.settings());
        let file = Real
            .is_file(&settings)
            .then(|| open(&settings))
            .transpose()?;
        let mut language = Self::compile(&name, open(&paths.lex)?, yacc_file, file.as_ref())?;
        language.paths = vec![paths.lex.clone(), paths.yacc.clone(), settings];
        Ok((language, file))
    }

    pub fn compile(
        name: &str,
        lex_file: Source,
        yacc_file: &Source,
        settings_file: Option<&Source>,
    ) -> Result<Self, Error> {
        let mut lexicon = read_lexicon(&lex_file, &yacc_file.text)?;
        let dialect = Dialect::new(Some(&lexicon), settings_file.is_some());
        let yacc = read_yacc(yacc_file, dialect)?;
        yacc.name_tokens(&mut lexicon);
        let syntax = syntax_of(&yacc, yacc_file)?;
        Ok(Self {
            dialect,
            departures: yacc.departures(&syntax, &yacc_file.text, &lex_file.text),
            ..Self::new(
                name,
                (lexicon, syntax),
                lex_file,
                yacc_file.clone(),
                settings_file,
            )?
        })
    }

    /// With its warnings, unless its files have a mistake.
    pub fn linted(self, settings_file: Option<&Source>) -> Result<Self, Error> {
        let warnings = lint::check(&self, settings_file)?;
        Ok(Self { warnings, ..self })
    }

    /// A built-in language whose tokens are those of another lex file.
    pub fn respelled(name: &str, lex_file: &Source) -> Result<Self, Error> {
        let builtin = builtin::named(name).ok_or_else(|| unknown_language(name))?;
        let mut language = Self::built_in(builtin)?;
        language.lexicon = read_lexicon(lex_file, "")?;
        language.lex_file = lex_file.clone();
        language.linted(None)
    }

    /// The same tokens and settings under another grammar with templates.
    pub fn with_grammar(mut self, text: &str) -> Result<Self, Error> {
        let file = Source::new(&self.yacc_file.name, text);
        self.syntax = syntax_of(&read_yacc(&file, self.dialect)?, &file)?;
        self.templates = Some(Templates::read(
            &self.syntax.grammar,
            &self.settings,
            &file,
        )?);
        self.departures = Default::default();
        self.yacc_file = file;
        Ok(self)
    }
}

pub fn unknown_language(name: &str) -> Error {
    let message =
        format!("unknown language `{name}`: it is not built in, and there is no `{name}.y`");
    let names = Vec::from_iter(builtin::ALL.iter().map(|language| language.name));
    let all = format!("the built-in ones are {}", names.join(", "));
    let hint = did_you_mean(name, names).unwrap_or(all);
    Error::from(Diagnostic::new("unknown-language", message).hint(hint))
}

/// Reads a lex file of either notation. Its actions may call the functions of `yacc_text`.
pub fn read_lexicon(file: &Source, yacc_text: &str) -> Result<Lexicon, Error> {
    let lexicon = match flex::is_flex(&file.text) {
        true => flex::read(&file.text, yacc_text),
        false => Lexicon::read(&file.text),
    };
    let lexicon = lexicon.map_err(|fault| located(file, fault))?;
    for rule in &lexicon.rules {
        let (line, column) = (rule.line, 1);
        for text in [rule.regex(), rule.kind.as_deref().unwrap_or_default()] {
            file.expect_valid(text, || Position::new(line, column))?;
        }
    }
    Ok(lexicon)
}

pub fn read_yacc(file: &Source, dialect: Dialect) -> Result<Yacc, Error> {
    let yacc = Yacc::read(&file.text, dialect).map_err(|fault| located(file, fault))?;
    for token in &yacc.grammar.tokens {
        file.expect_valid(&token.name, || file.position_of(token.span.start()))?;
        if let Some((description, span)) = &token.description {
            file.expect_valid(description, || file.position_of(span.start()))?;
        }
    }
    Ok(yacc)
}

fn syntax_of(yacc: &Yacc, file: &Source) -> Result<Syntax, Error> {
    match lint::cycle(&yacc.grammar) {
        Some(cycle) if !yacc.dialect.is_bisons() => Err(located(file, cycle)),
        _ => Syntax::of(&yacc.grammar).map_err(|fault| located(file, fault)),
    }
}

fn open(path: &Path) -> Result<Source, Error> {
    Source::open_within(path, None, limits::LANGUAGE_FILE)
}

fn located(file: &Source, fault: Diagnostic) -> Error {
    let fault = lookalike::noted(file.blame_damage(fault), &Lines::new(&file.text));
    Error::within(file, vec![fault])
}

/// The place of some bytes of a file, as far as they are on one line.
pub(crate) fn span_in(file: &Source, bytes: Range<usize>) -> Span {
    let start = file.text.floor_char_boundary(bytes.start);
    let marked = file
        .text
        .get(start..bytes.end)
        .and_then(|text| text.lines().next());
    Span::of(
        file.position_of(start),
        marked.unwrap_or_default().trim_end(),
    )
}
