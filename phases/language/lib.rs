//! A language is three files of data: `NAME.l` has its tokens, `NAME.y` its grammar with a
//! template of RPN for each production, and `NAME.ron` its settings.
//!
//! A built-in language has its tables made when phasekit is built. `load` makes them for a user's
//! files, which may have been written for flex and bison.

pub mod bison;
mod bools;
mod c;
mod extension;
mod flex;
mod lint;
mod load;
mod ml;
pub mod paths;
pub mod project;
pub mod rewrite;
mod settings;
pub mod template;

use std::path::{Path, PathBuf};

use base::source::names::quoted;
use base::source::{Error, Source, read_ron};
use tables::scanner::Scanner;
use tables::{Lexicon, Syntax};

use bison::{Departures, Dialect};
use rewrite::Rewrites;
use template::Templates;

pub use c::{control_character, not_followed, unknown_action};
pub use extension::Extended;
pub use grammar as builtin;
pub use lint::Warnings;
pub use load::{read_lexicon, read_yacc, unknown_language};
pub use settings::{Advice, Escape, Globals, Settings};

/// Everything that the first three phases need to know about a language.
pub struct Language {
    /// A built-in name, or the path of a user's files as it was typed.
    #[doc(hidden)]
    pub name: String,
    /// The rules and automata that `lex-phase` runs.
    #[doc(hidden)]
    pub lexicon: Lexicon,
    /// The grammar and the LR table that `parse-phase` runs.
    #[doc(hidden)]
    pub syntax: Syntax,
    /// What `rpn-phase` expands. Absent when there is no settings file, which makes the actions
    /// somebody's C, or when the grammar needs templates and has none.
    #[doc(hidden)]
    pub templates: Option<Templates>,
    /// What `rpn-phase` replaces first. Their faults stand with those of the templates.
    #[doc(hidden)]
    pub rewrites: Rewrites,
    #[doc(hidden)]
    pub settings: Settings,

    #[doc(hidden)]
    pub lex_file: Source,
    #[doc(hidden)]
    pub yacc_file: Source,
    /// The files of a user's language, where they were found.
    #[doc(hidden)]
    pub paths: Vec<PathBuf>,
    /// What is doubtful in those files, though they can be used.
    #[doc(hidden)]
    pub warnings: Warnings,
    #[doc(hidden)]
    pub dialect: Dialect,
    /// Where bison's parser would leave our table.
    #[doc(hidden)]
    pub departures: Departures,
    /// What `--mode` has chosen: the dialect that Pascal's filter starts in.
    #[doc(hidden)]
    pub mode: Option<String>,
}

impl Language {
    /// A built-in language by its name, or a user's by the path of its files without extension
    /// or by its name in the working folder's project.
    pub fn find(name: &str) -> Result<Self, Error> {
        Self::find_from(name, &[])
    }

    /// The language that a program's extension stands for: one that a `phasekit.ron` or an
    /// `assignment.ron` in its folder or above names, or else a built-in one.
    pub fn of_program(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::find_from(&project::name_for(path)?, path.parent().as_slice())
    }

    #[doc(hidden)]
    pub fn built_in(builtin: &builtin::Builtin) -> Result<Self, Error> {
        let tables = postcard::from_bytes(builtin.tables).expect("the build wrote these tables");
        let [lex, yacc, settings] = builtin.files();
        Self::new(builtin.name, tables, [lex, yacc], Some(&settings))?.with_sound_templates()
    }

    fn with_sound_templates(self) -> Result<Self, Error> {
        if let Some(templates) = &self.templates {
            templates.expect_sound(&self.yacc_file, |_| true)?;
        }
        Ok(self)
    }

    fn new(
        name: &str,
        (mut lexicon, syntax): (Lexicon, Syntax),
        [lex_file, yacc_file]: [Source; 2],
        settings_file: Option<&Source>,
    ) -> Result<Self, Error> {
        let settings: Option<Settings> = settings_file.map(read_ron).transpose()?;
        if let Some(settings) = &settings {
            lexicon.leave_after_each_token(&settings.left_by_tokens);
        }
        let grammar = &syntax.grammar;
        let has_actions = (grammar.iter_pidxs()).any(|one| grammar.action(one).is_some());
        // A grammar whose templates are yet to be written must still lex and parse.
        let templates = (settings.as_ref())
            .map(|settings| Templates::read(grammar, settings, &yacc_file))
            .filter(|templates| !templates.has_faults() || has_actions);
        let language = Self {
            name: name.to_owned(),
            lexicon,
            syntax,
            templates,
            rewrites: Rewrites::default(),
            settings: settings.unwrap_or_default(),
            lex_file,
            yacc_file,
            paths: Vec::new(),
            warnings: Vec::new(),
            dialect: Dialect::OWN,
            departures: Departures::default(),
            mode: None,
        };
        Ok(language.with_own_bools().with_rewrites())
    }

    fn with_rewrites(mut self) -> Self {
        if let Some(mut templates) = self.templates.take() {
            let (rewrites, faults) = Rewrites::read(&self);
            templates.faults.extend(faults);
            if self.settings.translator.is_none() {
                templates.check_children(&self);
            }
            (self.templates, self.rewrites) = (Some(templates), rewrites);
        }
        self
    }

    #[doc(hidden)]
    pub fn scanner<'a>(&'a self, text: &'a str) -> Scanner<'a> {
        Scanner::new(text, &self.lexicon, self.lex_file.text())
    }

    /// The name that phase files store.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The texts of a kind of token, if it has only a few.
    #[doc(hidden)]
    pub fn spellings(&self, kind: &str) -> Vec<&str> {
        self.lexicon.spellings(kind)
    }

    /// What the source calls a type of the machine: the word that `spellings` gives for it, unless
    /// the lexer has both words.
    #[doc(hidden)]
    pub fn type_spelling<'a>(&'a self, name: &'a str) -> &'a str {
        let is_keyword = |word: &str| {
            let mut all = self.lexicon.rules.iter().flat_map(|rule| &rule.spellings);
            all.any(|it| it.eq_ignore_ascii_case(word))
        };
        (self.settings.spellings.iter())
            .find(|&(own, word)| word == name && own.starts_with(char::is_alphabetic))
            .filter(|(own, _)| !(is_keyword(own) && is_keyword(name)))
            .map_or(name, |(own, _)| own)
    }

    /// What a message calls a kind of token: its `%epp` name, else its spellings, else itself.
    #[doc(hidden)]
    pub fn describe(&self, kind: &str) -> Vec<String> {
        let grammar = &self.syntax.grammar;
        let named = (grammar.token_idx(kind)).and_then(|token| grammar.token_epp(token));
        match (named.filter(|&name| name != kind), self.spellings(kind)) {
            (Some(name), _) => vec![name.to_owned()],
            (None, spellings) if spellings.is_empty() => vec![kind.to_owned()],
            (None, spellings) => spellings.into_iter().map(quoted).collect(),
        }
    }
}
