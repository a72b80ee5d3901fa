//! Joins the phases, which do not know of each other, and plugs in the two languages that have
//! parts written in Rust. Whatever needs two phases is here.

pub mod alignment;
pub mod blackboard;
mod input;
pub mod modes;
pub mod psm;
pub mod repl;
mod run;

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use base::files::{Header, RpnFile, TokenFile, TreeFile};
use base::source::folder::upwards_from;
use base::source::system::{Real, System};
use base::source::{Error, Source, expect_verdict};
use exec::Loader;
use language::{Language, builtin, project};
use parse::parse;

pub use input::{expect_program, read_rpn, read_run, read_tokens, read_tree};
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

/// Finds the mistakes in a language's prelude, at their lines of its grammar.
pub fn load_prelude(language: &Language) -> Result<(), Error> {
    rpn::load_prelude(language, |offset| {
        let file = &language.yacc_file;
        let mut tokens = lex(&Source::new(&file.name, &file.text[offset..]), language);
        let above = file.text[..offset].matches('\n').count() as u32;
        for token in &mut tokens.tokens {
            token.line += above;
        }
        for error in &mut tokens.header.errors {
            error.line += above;
        }
        tokens.header.source = file.clone();
        parse(&tokens, language)
    })
}

/// As [`Language::find_from`], and its prelude must be sound too.
pub fn find_language(name: &str, folders: &[&Path]) -> Result<Language, Error> {
    let language = Language::find_from(name, folders)?;
    load_prelude(&language).map(|()| language)
}

/// Compiles a running program's modules in `language`.
pub fn loader(language: Arc<Language>) -> Loader {
    Loader::new(move |module| Ok(compile(module, &language)?.rpn))
}

/// As [`loader`], in the language that `header` names. Most programs load nothing, so it is
/// sought only for the first module.
pub fn loader_for(header: &Header, file: Option<&Path>) -> Loader {
    let (header, found) = (header.clone(), OnceLock::new());
    let file = file.map(Path::to_owned);
    Loader::new(move |module| {
        let language = found.get_or_init(|| language_of(file.as_deref(), &header, None));
        Ok(compile(module, language.as_ref().map_err(Error::clone)?)?.rpn)
    })
}

/// The language of the phase file `file`: the chosen one, else the one that its header names,
/// else that of its source's extension, else the default.
pub fn language_of(
    file: Option<&Path>,
    header: &Header,
    chosen: Option<&str>,
) -> Result<Language, Error> {
    let program = program_of(file, header);
    let stated = Some(header.language.as_str()).filter(|name| !name.is_empty());
    let name = match chosen.or(stated) {
        None if project::is_program(&program) => project::name_for(&program)?,
        named => project::name_or(named, builtin::DEFAULT)?,
    };
    let folders = [program.parent(), file.and_then(Path::parent)];
    Language::find_from(&name, &Vec::from_iter(folders.into_iter().flatten()))
}

/// Where the program of the phase file `file` lies, or else its name beside that file. The header
/// has its path from a working folder of that time, which was most likely at or above the file.
pub fn program_of(file: Option<&Path>, header: &Header) -> PathBuf {
    let typed = Path::new(&header.source.name);
    let folder = file.and_then(Path::parent).unwrap_or(Path::new(""));
    let starts = [PathBuf::new()].into_iter().chain(upwards_from(folder));
    let found = (starts.map(|start| start.join(typed))).find(|path| Real.is_file(path));
    found.unwrap_or_else(|| folder.join(typed.file_name().unwrap_or("program".as_ref())))
}
