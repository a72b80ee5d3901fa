//! Joins the phases: a program or a module goes in, and the files of the first three come out.
//!
//! The phases do not know of each other, so whatever needs two of them is here.

mod input;

use std::io::Read;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use crate::exec::Loader;
use crate::files::{Header, RpnFile, TokenFile, TreeFile};
use crate::language::{Language, builtin};
use crate::lex::lex;
use crate::parse::parse;
use crate::rpn::rpn;
use crate::source::{Diagnostic, Encoding, Error, Source, limits, path_as_typed};

pub(crate) use input::{expect_program, read_tokens, read_tree};
pub use input::{read_any, read_rpn};

/// The files of the first three phases. Each holds the errors of those before it.
pub(crate) struct Compiled {
    pub tokens: TokenFile,
    pub tree: TreeFile,
    pub rpn: RpnFile,
}

/// `lex-phase | parse-phase | rpn-phase`
pub(crate) fn compile(source: &Source, language: &Language) -> Result<Compiled, Error> {
    let tokens = lex(source, language);
    let tree = parse(&tokens, language);
    expect_verdict(&tree.header.errors, source)?;
    let rpn = rpn(&tree, language)?;
    Ok(Compiled { tokens, tree, rpn })
}

/// Refuses a result that is none, because a phase could not tell what the program means.
pub(crate) fn expect_verdict<'a>(
    faults: impl IntoIterator<Item = &'a Diagnostic>,
    source: &Source,
) -> Result<(), Error> {
    match faults.into_iter().find(|fault| fault.is_refusal()) {
        Some(refusal) => Err(Error::within(source, vec![refusal.clone()])),
        None => Ok(()),
    }
}

/// Compiles a running program's modules in `language`.
pub(crate) fn loader(language: Arc<Language>) -> Loader {
    Loader(Arc::new(move |path, text| {
        compile_module(path, text, &language)
    }))
}

/// As [`loader`], in the language that `header` names. Most programs load nothing, so it is
/// sought only for the first module.
pub(crate) fn loader_for(header: &Header, file: Option<&Path>) -> Loader {
    let (header, found) = (header.clone(), OnceLock::new());
    let file = file.map(Path::to_owned);
    Loader(Arc::new(move |path, text| {
        let language = match found.get() {
            Some(language) => language,
            None => {
                let language = language_of(file.as_deref(), &header, None)?;
                found.get_or_init(|| language)
            }
        };
        compile_module(path, text, language)
    }))
}

fn compile_module(path: &Path, text: &mut dyn Read, language: &Language) -> Result<RpnFile, Error> {
    let encoding = Encoding::named_for(path)?;
    let source = Source::read(&path_as_typed(path), text, encoding, limits::SOURCE)?;
    Ok(compile(&source, language)?.rpn)
}

/// The language of the phase file `file`: the chosen one, else the one that its header names,
/// else that of its source's extension, else the default.
pub(crate) fn language_of(
    file: Option<&Path>,
    header: &Header,
    chosen: Option<&str>,
) -> Result<Language, Error> {
    let stated = Some(header.language.as_str()).filter(|name| !name.is_empty());
    let implied = builtin::for_program(Path::new(&header.source.name)).map(|found| found.name);
    let name = chosen.or(stated).or(implied).unwrap_or(builtin::DEFAULT);
    Language::find_from(name, file.and_then(Path::parent).as_slice())
}
