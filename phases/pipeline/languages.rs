//! Finds the language of a program, of a phase file or of a module, and reads its prelude.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use base::files::Header;
use base::source::folder::upwards_from;
use base::source::system::{Real, System};
use base::source::{Error, Source};
use exec::Loader;
use language::{Language, builtin, project};
use parse::parse;

use crate::{compile, lex};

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
