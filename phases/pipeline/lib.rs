//! Joins the phases, which do not know of each other, and plugs in the two languages that have
//! parts written in Rust. Whatever needs two phases is here.

pub mod alignment;
pub mod blackboard;
mod input;
mod languages;
pub mod modes;
pub mod psm;
pub mod repl;
mod run;

use std::path::Path;

use base::files::{RpnFile, TokenFile, TreeFile};
use base::source::{Error, Source, expect_verdict};
use language::{Language, builtin};
use parse::parse;

pub use input::{expect_program, read_rpn, read_run, read_tokens, read_tree};
pub use languages::{find_language, language_of, load_prelude, loader, loader_for, program_of};
pub use run::{exec, may_write_files, run, vocabulary};

/// The files of the first three phases. Each holds the errors of those before it.
#[derive(Default)]
pub struct Compiled {
    pub tokens: TokenFile,
    pub tree: TreeFile,
    pub rpn: RpnFile,
}

/// `lex-phase | parse-phase | rpn-phase`
pub fn compile(source: &Source, language: &Language) -> Result<Compiled, Error> {
    let tokens = lex(source, language);
    let tree = parse(&tokens, language);
    expect_verdict(&tree.header.errors, &tree.header.source)?;
    let rpn = rpn(&tree, language)?;
    Ok(Compiled { tokens, tree, rpn })
}

/// A PSM file has no tokens and no tree.
pub fn compile_psm(file: &Source) -> Result<Compiled, Error> {
    Ok(Compiled {
        rpn: read_rpn(file)?,
        ..Compiled::default()
    })
}

/// Splits a program into tokens. Its faults are the file's `errors`.
///
/// An error with the code `not-followed` or `bad-encoding` is no verdict on the program: the lexer
/// could not tell what it means.
pub fn lex(source: &Source, language: &Language) -> TokenFile {
    match language.settings.filter {
        Some(builtin::PASCAL_PLUGIN) => pascal::lex(source, language, modes::chosen(language)),
        _ => lex::lex(source, language),
    }
}

/// Whether the file at `path` is no program, but a part of those that use it: a Pascal unit.
pub fn is_part(path: &Path, language: &Language) -> bool {
    language.settings.filter == Some(builtin::PASCAL_PLUGIN)
        && Source::open(path).is_ok_and(|source| pascal::is_unit(&source, language))
}

/// Translates a program. All its static errors, in source order, are the file's `errors`.
///
/// It is an `Error` if the language does not say how it is translated.
pub fn rpn(file: &TreeFile, language: &Language) -> Result<RpnFile, Error> {
    let translator = match language.settings.translator {
        Some(builtin::PASCAL_PLUGIN) => Some(pascal::translate as rpn::Translator),
        Some(builtin::METHAN0L_PLUGIN) => Some(methan0l::translate as rpn::Translator),
        _ => None,
    };
    load_prelude(language)?;
    let mut translated = rpn::rpn(file, language, translator)?;
    modes::suggest(&mut translated.header, language);
    Ok(translated)
}
