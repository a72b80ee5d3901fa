//! The languages that come with phasekit, embedded as the text files beside this one.
//!
//! `build.rs` generates the tables of the built-in ones, so that no command pays for that.

use std::path::Path;

use base::source::Source;

pub struct Builtin {
    pub name: &'static str,
    pub extension: &'static str,
    pub lex: &'static str,
    pub yacc: &'static str,
    pub settings: &'static str,
    /// The lexer's and the parser's, as `postcard` wrote them.
    pub tables: &'static [u8],
}

impl Builtin {
    /// Its `.l`, `.y` and `.ron`.
    pub fn files(&self) -> [Source; 3] {
        [("l", self.lex), ("y", self.yacc), ("ron", self.settings)]
            .map(|(extension, text)| Source::new(&format!("{}.{extension}", self.name), text))
    }
}

macro_rules! builtin {
    ($name:literal, $extension:literal) => {
        Builtin {
            name: $name,
            extension: $extension,
            lex: include_str!(concat!($name, ".l")),
            yacc: include_str!(concat!($name, ".y")),
            settings: include_str!(concat!($name, ".ron")),
            tables: include_bytes!(concat!(env!("OUT_DIR"), "/", $name, ".tables")),
        }
    };
}

/// A language that is not built in, but can be copied by name.
pub struct Example {
    pub name: &'static str,
    /// Its `.l`, `.y` and `.ron`.
    pub texts: [&'static str; 3],
    /// The program that a copy starts with.
    pub first: &'static str,
}

macro_rules! example {
    ($name:literal, $extension:literal) => {
        Example {
            name: $name,
            texts: [
                include_str!(concat!("examples/", $name, ".l")),
                include_str!(concat!("examples/", $name, ".y")),
                include_str!(concat!("examples/", $name, ".ron")),
            ],
            first: include_str!(concat!("examples/fixtures/", $name, "/first.", $extension)),
        }
    };
}

pub const METHAN0L: Builtin = builtin!("methan0l", "mt0");

pub static ALL: &[&Builtin] = &[
    &builtin!("z99", "z99"),
    &builtin!("calc", "calc"),
    &builtin!("ls", "ls"),
    &builtin!("pascal", "pas"),
    &METHAN0L,
];

/// A language's code in Rust, which the settings `filter` and `translator` ask for by name.
#[derive(Clone, Copy, PartialEq)]
pub struct Plugin {
    pub name: &'static str,
    /// The kinds of token that its filter takes out, so that no grammar sees them.
    pub consumed_tokens: &'static [&'static str],
    /// Whether its translator matches names in any letter case.
    pub ignores_case: bool,
    /// Whether a program sees the variables of its modules and of earlier programs.
    pub shares_variables: bool,
}

pub const PASCAL_PLUGIN: Plugin = Plugin {
    name: "pascal",
    consumed_tokens: &["CommentStart", "CommentEnd", "Directive"],
    ignores_case: true,
    shares_variables: false,
};

pub const METHAN0L_PLUGIN: Plugin = Plugin {
    name: "methan0l",
    consumed_tokens: &[],
    ignores_case: false,
    shares_variables: true,
};

pub const PLUGINS: [Plugin; 2] = [PASCAL_PLUGIN, METHAN0L_PLUGIN];

pub static EXAMPLES: &[Example] = &[
    example!("pl0", "pl0"),
    example!("basic", "bas"),
    example!("c", "c"),
    example!("tiger", "tig"),
    example!("lox", "lox"),
    example!("scheme", "scm"),
    example!("ml", "sml"),
];

/// The language of a file that names none.
pub const DEFAULT: &str = "z99";

pub fn named(name: &str) -> Option<&'static Builtin> {
    (ALL.iter().copied()).find(|language| language.name.eq_ignore_ascii_case(name))
}

pub fn example(name: &str) -> Option<&'static Example> {
    (EXAMPLES.iter()).find(|example| example.name.eq_ignore_ascii_case(name))
}

pub fn for_program(path: &Path) -> Option<&'static Builtin> {
    let extension = path.extension()?;
    (ALL.iter().copied()).find(|language| extension.eq_ignore_ascii_case(language.extension))
}
