//! The third phase: a syntax tree goes in, tables and postfix code come out.
//!
//! The language's templates give the code, or else its translator in Rust does. Then the verifier
//! checks the code's types.

pub mod code;
mod expand;
mod productions;
pub mod reading;

use std::collections::HashSet;

use base::files::{Header, Node, RpnFile, TreeFile, is_default};
use base::source::{Diagnostic, Error, Phase};
use base::words::Fault;
use language::Language;

/// Rust that translates the tree of a language which templates cannot describe.
pub type Translator = fn(&Node, &Language, &Header) -> Result<Draft, Vec<Diagnostic>>;

/// Translates a program. All its static errors, in source order, are the file's `errors`.
///
/// It is an `Error` if the language does not say how it is translated.
pub fn rpn(
    file: &TreeFile,
    language: &Language,
    translator: Option<Translator>,
) -> Result<RpnFile, Error> {
    if translator.is_some() && !is_default(&language.settings.machine) {
        let message = "a language with a `translator` takes no `machine` settings";
        let hint = "the translator chooses them; remove `machine`, or write templates instead";
        return Err(Diagnostic::new("bad-setting", message).hint(hint).into());
    }
    let (translated, mut faults) = match &file.tree {
        Some(root) if file.header.errors.is_empty() => {
            let draft = match (translator, &language.templates) {
                (Some(translate), _) => translate(root, language, &file.header),
                (None, Some(templates)) => {
                    expand::expand(root, language, templates).map_err(|fault| vec![fault])
                }
                (None, None) => return Err(no_templates(language)),
            };
            draft.map_or_else(
                |faults| (RpnFile::default(), faults),
                |draft| (draft.file, draft.faults),
            )
        }
        _ => Default::default(),
    };
    faults.sort_by_key(Diagnostic::position);
    // A template may repeat a child, and with it the child's faults.
    let mut seen = HashSet::new();
    faults.retain(|fault| seen.insert((fault.position(), fault.message.clone())));
    let mut header = file.header.with(Phase::Rpn, faults);
    header.language.clone_from(&language.name);
    let body = if header.errors.is_empty() {
        translated
    } else {
        RpnFile::default()
    };
    Ok(RpnFile { header, ..body })
}

/// Code, with the faults found in it so far.
#[derive(Default)]
pub struct Draft {
    file: RpnFile,
    faults: Vec<Diagnostic>,
}

impl Draft {
    /// `found` is what a verifier found wrong with `file`, if anything.
    pub fn new(file: RpnFile, found: Option<Vec<Fault>>) -> Self {
        let faults = found
            .into_iter()
            .flatten()
            .map(|fault| fault.diagnostic)
            .collect();
        Self { file, faults }
    }
}

fn no_templates(language: &Language) -> Error {
    let name = &language.name;
    Diagnostic::new(
        "no-templates",
        format!("the language `{name}` can be lexed and parsed, but not translated"),
    )
    .hint(format!(
        "its grammar needs actions, which are templates only where `{name}.ron` exists"
    ))
    .into()
}
