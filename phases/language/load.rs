//! Makes a [`Language`] of a user's files, or of a built-in one with one of its files replaced.

use std::ops::Range;
use std::path::Path;

use cfgrammar::PIdx;
use cfgrammar::yacc::YaccGrammar;

use base::source::names::did_you_mean;
use base::source::system::{Real, System};
use base::source::{
    Diagnostic, Error, Lines, Position, Source, Span, limits, lookalike, path_as_typed,
};
use tables::lr::{Method, TooLarge};
use tables::{Lexicon, Syntax};

use crate::bison::{Dialect, Yacc};
use crate::paths::Paths;
use crate::template::Templates;
use crate::{Language, builtin, flex, lint, ml};

#[doc(hidden)]
impl Language {
    /// As [`find`](Self::find), seeking a path from the working folder and then from `folders`.
    pub fn find_from(name: &str, folders: &[&Path]) -> Result<Self, Error> {
        Self::load(name, folders, Self::with_sound_templates)
    }

    /// As [`find`](Self::find), but a faulty template is refused only when a program needs it.
    #[doc(hidden)]
    pub fn find_despite_templates(name: &str) -> Result<Self, Error> {
        Self::load(name, &[], |mut language| {
            if let Some(templates) = language.templates.as_mut().filter(|it| it.has_faults()) {
                let grammar = &language.syntax.grammar;
                templates.find_all_faults(grammar, &language.settings, &language.yacc_file);
            }
            Ok(language)
        })
    }

    fn load(
        name: &str,
        folders: &[&Path],
        check_templates: fn(Self) -> Result<Self, Error>,
    ) -> Result<Self, Error> {
        if let Some(builtin) = builtin::named(name) {
            return Self::built_in(builtin);
        }
        let paths = Paths::seek(folders, name).ok_or_else(|| unknown_language(name))??;
        let settings_file = open_settings(&paths)?;
        let (name, yacc_file) = (path_as_typed(Path::new(name)), open(&paths.yacc)?);
        let language = Self::read(&name, open(&paths.lex)?, &yacc_file, settings_file.as_ref())?;
        let mut language = check_templates(language)?;
        language.paths = vec![paths.lex.clone(), paths.yacc.clone(), paths.settings()];
        language.linted(settings_file.as_ref())
    }

    /// A user's language that has a lex file but no grammar yet, if `name` is one. It only lexes.
    pub fn of_lone_lexer(name: &str, folders: &[&Path]) -> Option<Result<Self, Error>> {
        if builtin::named(name).is_some() {
            return None;
        }
        let paths = Paths::seek(folders, name)?.ok()?;
        Real.kind(&paths.yacc).is_err().then(|| {
            let (name, settings) = (path_as_typed(Path::new(name)), open_settings(&paths)?);
            let (lex_file, nothing) = (open(&paths.lex)?, Source::new("", "%%\nnothing: ;"));
            let mut language = Self::compile(&name, lex_file, &nothing, settings.as_ref())?;
            language.paths = vec![paths.lex.clone(), paths.settings()];
            language.warnings = lint::check_lexer(&language)?;
            Ok(language)
        })
    }

    pub fn compile(
        name: &str,
        lex_file: Source,
        yacc_file: &Source,
        settings_file: Option<&Source>,
    ) -> Result<Self, Error> {
        Self::read(name, lex_file, yacc_file, settings_file)?.with_sound_templates()
    }

    fn read(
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
        let departures = yacc.departures(&syntax, &yacc_file.text, &lex_file.text);
        let files = [lex_file, yacc_file.clone()];
        let mut language = Self::new(name, (lexicon, syntax), files, settings_file)?;
        (language.dialect, language.departures) = (dialect, departures);
        Ok(language)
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
        (language.lexicon).leave_after_each_token(&language.settings.left_by_tokens);
        language.lex_file = lex_file.clone();
        language.with_own_bools().linted(None)
    }

    /// The same tokens and settings under another grammar with templates. The library stays.
    pub fn with_grammar(mut self, text: &str) -> Result<Self, Error> {
        let file = Source::new(&self.yacc_file.name, text);
        self.syntax = syntax_of(&read_yacc(&file, self.dialect)?, &file)?;
        let mut templates = Templates::read(&self.syntax.grammar, &self.settings, &file);
        templates.library = self.templates.map_or(templates.library, |old| old.library);
        self.templates = Some(templates);
        self.departures = Default::default();
        self.yacc_file = file;
        self.with_rewrites().with_sound_templates()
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
    ml::refuse_lexer(&file.text).map_err(|fault| located(file, fault))?;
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
    let yacc = Yacc::read(&file.text, dialect);
    let yacc = yacc.map_err(|fault| located(file, ml::noting_grammar(fault, file)))?;
    for token in &yacc.grammar.tokens {
        file.expect_valid(&token.name, || file.position_of(token.span.start()))?;
        if let Some((description, span)) = &token.description {
            file.expect_valid(description, || file.position_of(span.start()))?;
        }
    }
    Ok(yacc)
}

pub(crate) fn syntax_of(yacc: &Yacc, file: &Source) -> Result<Syntax, Error> {
    // bison builds a parser in spite of a cycle.
    if let Some(cycle) = lint::cycle(&yacc.grammar).filter(|_| !yacc.dialect.is_bisons()) {
        return Err(located(file, cycle));
    }
    let syntax = match yacc.method() {
        Method::Pager => Syntax::new(yacc.grammar.to_cfgrammar())
            .ok_or_else(|| Diagnostic::new("bad-grammar", "this grammar has no LR table")),
        method => Syntax::as_bison(&yacc.grammar, method).map_err(|TooLarge(limit)| {
            Diagnostic::new("limit", format!("the {} table is {limit}", method.title()))
        }),
    };
    syntax.map_err(|fault| located(file, fault))
}

fn open(path: &Path) -> Result<Source, Error> {
    Source::open_within(path, None, limits::LANGUAGE_FILE)
}

fn open_settings(paths: &Paths) -> Result<Option<Source>, Error> {
    let path = paths.settings();
    Real.is_file(&path).then(|| open(&path)).transpose()
}

fn located(file: &Source, fault: Diagnostic) -> Error {
    let fault = lookalike::noted(file.blame_damage(fault), &Lines::new(&file.text));
    Error::within(file, vec![fault])
}

/// The bytes of a production's action, without its braces and the blanks inside them.
pub(crate) fn action_range(
    grammar: &YaccGrammar<u32>,
    production: PIdx<u32>,
    file: &Source,
) -> Option<Range<usize>> {
    grammar.action(production).as_ref()?;
    // The span starts at the brace, but has the length of the trimmed text.
    let span = grammar.action_span(production)?;
    let start = file.text.len() - file.text.get(span.start()..)?.trim_start().len();
    Some(start..start + span.len())
}

/// The place of some bytes of a file, as far as they are on one line.
pub(crate) fn span_in(file: &Source, bytes: Range<usize>) -> Span {
    let start = file.text.floor_char_boundary(bytes.start);
    let text = file.text.get(start..bytes.end).unwrap_or_default();
    let marked = text.lines().next().unwrap_or_default().trim_end();
    Span::of(file.position_of(start), marked)
}
