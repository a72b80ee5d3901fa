//! A language is data: a `.l`, a `.y` and a `.ron` of settings go in, a [`Language`] comes out.

pub mod bison;
mod c;
pub mod flex;
mod lint;
pub mod paths;
mod settings;
pub mod template;

use std::path::{Path, PathBuf};

use base::source::names::{did_you_mean, one_of, quoted};
use base::source::system::{Real, System};
use base::source::{
    Diagnostic, Error, Lines, NOT_FOLLOWED, Position, Source, limits, lookalike, path_as_typed,
    read_ron,
};

pub use grammar as builtin;

use bison::{Departures, Dialect, Yacc};
use paths::Paths;
pub use settings::{Advice, Settings};
use tables::{Lexicon, Syntax};
use template::Templates;

/// Everything that the first three phases need to know about a language.
pub struct Language {
    /// A built-in name, or the path of a user's files as it was typed.
    pub name: String,
    /// The files of a user's language, where they were found.
    pub paths: Vec<PathBuf>,
    /// What is doubtful in those files, though they can be used.
    pub warnings: lint::Warnings,
    pub lex_file: Source,
    pub yacc_file: Source,
    pub dialect: Dialect,
    pub lexicon: Lexicon,
    pub syntax: Syntax,
    pub departures: Departures,
    pub settings: Settings,
    /// Absent when there is no settings file, which makes the actions somebody's C, or when the
    /// grammar needs templates and has none.
    pub templates: Option<Templates>,
}

impl Language {
    /// A built-in language by its name, or a user's by the path of its files without extension.
    pub fn find(name: &str) -> Result<Self, Error> {
        Self::find_from(name, &[])
    }

    /// The built-in language that a program's extension stands for.
    pub fn of_program(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let found = builtin::for_program(path).ok_or_else(|| {
            let name = path_as_typed(path);
            let names = one_of(builtin::ALL.iter().map(|language| quoted(language.name)));
            Diagnostic::new(
                "unknown-language",
                format!("cannot tell the language of `{name}`"),
            )
            .hint(format!(
                "add `--language` with {names}, or with the path of your own"
            ))
        });
        Language::built_in(found?)
    }

    pub fn built_in(builtin: &builtin::Builtin) -> Result<Self, Error> {
        let tables = postcard::from_bytes(builtin.tables).map_err(|cause| {
            Error::new(
                "internal",
                format!("the built-in tables are damaged: {cause}"),
            )
        })?;
        let file = |extension, text| Source::new(&format!("{}.{extension}", builtin.name), text);
        let (yacc, settings) = (file("y", builtin.yacc), file("ron", builtin.settings));
        Self::assemble(
            builtin.name,
            tables,
            file("l", builtin.lex),
            &yacc,
            Some(&settings),
        )
    }

    /// The name that phase files store.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// As [`find`](Self::find), seeking a path from the working folder and then from `folders`.
    pub fn find_from(name: &str, folders: &[&Path]) -> Result<Self, Error> {
        if let Some(language) = builtin::named(name) {
            return Language::built_in(language);
        }
        let paths = Paths::seek(folders, name).ok_or_else(|| unknown_language(name))??;
        let paths = vec![paths.lex.clone(), paths.yacc.clone(), paths.settings()];
        let settings = Real
            .is_file(&paths[2])
            .then(|| open(&paths[2]))
            .transpose()?;
        let yacc_file = open(&paths[1])?;
        let language = Self::compile(
            &path_as_typed(Path::new(name)),
            open(&paths[0])?,
            &yacc_file,
            settings.as_ref(),
        )?;
        Self { paths, ..language }.linted(settings.as_ref())
    }

    /// With its warnings, unless its files have a mistake.
    pub fn linted(self, settings_file: Option<&Source>) -> Result<Self, Error> {
        let warnings = lint::check(&self, settings_file)?;
        Ok(Self { warnings, ..self })
    }

    /// A user's language that has a lex file but no grammar yet, if `name` is one. It only lexes.
    pub fn of_lone_lexer(name: &str, folders: &[&Path]) -> Option<Result<Self, Error>> {
        let paths = Paths::seek(folders, name)?.ok()?;
        let load = || {
            let settings = paths.settings();
            let settings_file = Real
                .is_file(&settings)
                .then(|| open(&settings))
                .transpose()?;
            let language = Self::compile(
                &path_as_typed(Path::new(name)),
                open(&paths.lex)?,
                &Source::new("", "%%\nnothing: ;"),
                settings_file.as_ref(),
            )?;
            Ok(Self {
                paths: vec![paths.lex.clone(), settings],
                warnings: lint::check_lexer(&language)?,
                ..language
            })
        };
        (builtin::named(name).is_none() && Real.kind(&paths.yacc).is_err()).then(load)
    }

    /// A built-in language whose tokens are those of another lex file.
    pub fn respelled(name: &str, lex_file: &Source) -> Result<Self, Error> {
        let builtin = builtin::named(name).ok_or_else(|| unknown_language(name))?;
        let lexicon = read_lexicon(lex_file, "")?;
        let language = Self {
            lexicon,
            lex_file: lex_file.clone(),
            ..Language::built_in(builtin)?
        };
        language.linted(None)
    }

    pub fn compile(
        name: &str,
        lex_file: Source,
        yacc_file: &Source,
        settings_file: Option<&Source>,
    ) -> Result<Self, Error> {
        let mut lexicon = read_lexicon(&lex_file, &yacc_file.text)?;
        let dialect = Dialect {
            has_templates: settings_file.is_some(),
            has_bare_characters: !lexicon.is_flex(),
        };
        let yacc = read_yacc(yacc_file, dialect)?;
        yacc.name_tokens(&mut lexicon);
        let syntax = syntax_of(&yacc, yacc_file, dialect)?;
        let departures = Departures::of(&yacc, &syntax, dialect, &yacc_file.text, &lex_file.text);
        let language = Self::assemble(name, (lexicon, syntax), lex_file, yacc_file, settings_file)?;
        Ok(Self {
            dialect,
            departures,
            ..language
        })
    }

    fn assemble(
        name: &str,
        (lexicon, syntax): (Lexicon, Syntax),
        lex_file: Source,
        yacc_file: &Source,
        settings_file: Option<&Source>,
    ) -> Result<Self, Error> {
        let settings: Option<Settings> = settings_file.map(read_ron).transpose()?;
        let grammar = &syntax.grammar;
        let has_actions = (grammar.iter_pidxs()).any(|one| grammar.action(one).is_some());
        // A grammar whose templates are yet to be written must still lex and parse.
        let templates = settings
            .as_ref()
            .map(|settings| Templates::read(grammar, settings, yacc_file))
            .filter(|templates| templates.is_ok() || has_actions);
        Ok(Self {
            name: name.to_owned(),
            paths: Vec::new(),
            warnings: Vec::new(),
            lex_file,
            yacc_file: yacc_file.clone(),
            dialect: Dialect::OWN,
            lexicon,
            templates: templates.transpose()?,
            syntax,
            departures: Departures::default(),
            settings: settings.unwrap_or_default(),
        })
    }

    /// The same tokens and settings under another grammar with templates.
    pub fn with_grammar(self, text: &str) -> Result<Self, Error> {
        let yacc_file = Source::new(&self.yacc_file.name, text);
        let syntax = syntax_of(
            &read_yacc(&yacc_file, self.dialect)?,
            &yacc_file,
            self.dialect,
        )?;
        let templates = Templates::read(&syntax.grammar, &self.settings, &yacc_file)?;
        Ok(Self {
            yacc_file,
            syntax,
            departures: Departures::default(),
            templates: Some(templates),
            ..self
        })
    }

    /// The grammar as it is written, with the declarations and places that a table does not keep.
    pub fn yacc(&self) -> Result<Yacc, Error> {
        read_yacc(&self.yacc_file, self.dialect)
    }

    /// The texts of a kind of token, if it has only a few.
    pub fn spellings(&self, kind: &str) -> Vec<&str> {
        let rules = self
            .lexicon
            .rules
            .iter()
            .filter(|rule| rule.kind.as_deref() == Some(kind));
        if rules.clone().any(|rule| rule.spellings.is_empty()) {
            return Vec::new();
        }
        rules
            .flat_map(|rule| &rule.spellings)
            .map(String::as_str)
            .collect()
    }

    /// What a message calls a kind of token: its `%epp` name, else its spellings, else itself.
    pub fn describe(&self, kind: &str) -> Vec<String> {
        let grammar = &self.syntax.grammar;
        let named = grammar
            .token_idx(kind)
            .and_then(|token| grammar.token_epp(token));
        match (named.filter(|&name| name != kind), self.spellings(kind)) {
            (Some(name), _) => vec![name.to_owned()],
            (None, spellings) if spellings.is_empty() => vec![kind.to_owned()],
            (None, spellings) => spellings.into_iter().map(quoted).collect(),
        }
    }
}

/// The warning for a part of a flex or bison file whose effect cannot be known.
pub fn unknown_action(what: &str, line: u32) -> Diagnostic {
    Diagnostic::new("unknown-action", format!("cannot follow {what}"))
        .on_line(line)
        .hint("a run that reaches it is refused")
}

/// The error for a run that has reached `doubt`, which stands in `file`.
pub fn not_followed(doubt: &Diagnostic, file: &Source) -> Diagnostic {
    let Diagnostic { message, line, .. } = doubt;
    Diagnostic::new(NOT_FOLLOWED, format!("{}:{line}: {message}", file.name))
        .note("the program reaches it here, so any result would be a guess")
}

fn open(path: &Path) -> Result<Source, Error> {
    Source::open_within(path, None, limits::LANGUAGE_FILE)
}

pub fn unknown_language(name: &str) -> Error {
    let message =
        format!("unknown language `{name}`: it is not built in, and there is no `{name}.y`");
    let names = builtin::ALL.iter().map(|language| language.name);
    let all = format!(
        "the built-in ones are {}",
        names.clone().collect::<Vec<_>>().join(", ")
    );
    let hint = did_you_mean(name, names).unwrap_or(all);
    Diagnostic::new("unknown-language", message)
        .hint(hint)
        .into()
}

pub fn read_yacc(file: &Source, dialect: Dialect) -> Result<Yacc, Error> {
    let yacc = Yacc::read(&file.text, dialect).map_err(|fault| located(file, vec![fault]))?;
    for (token, span) in yacc.ast.tokens.iter().zip(&yacc.ast.spans) {
        file.expect_valid(token, || file.position_of(span.start()))?;
    }
    for (span, (name, _)) in yacc.ast.epp.values() {
        file.expect_valid(name, || file.position_of(span.start()))?;
    }
    Ok(yacc)
}

fn read_lexicon(file: &Source, yacc_text: &str) -> Result<Lexicon, Error> {
    let lexicon =
        flex::read_lexicon(&file.text, yacc_text).map_err(|faults| located(file, faults))?;
    for rule in &lexicon.rules {
        for text in [rule.regex(), rule.kind.as_deref().unwrap_or_default()] {
            file.expect_valid(text, || Position {
                line: rule.line,
                column: 1,
            })?;
        }
    }
    Ok(lexicon)
}

fn syntax_of(yacc: &Yacc, file: &Source, dialect: Dialect) -> Result<Syntax, Error> {
    let grammar = yacc.grammar();
    let syntax = match Syntax::cycle(&grammar, &file.text) {
        Some(cycle) if !dialect.is_bisons() => Err(cycle),
        _ => Syntax::compile(grammar, &file.text),
    };
    syntax.map_err(|fault| located(file, vec![fault]))
}

fn located(file: &Source, faults: Vec<Diagnostic>) -> Error {
    let lines = Lines::new(&file.text);
    let noted = |fault: Diagnostic| lookalike::noted(file.blame_damage(fault), &lines);
    Error::within(file, faults.into_iter().map(noted).collect())
}
