//! The third phase: a syntax tree goes in, tables and postfix code come out.
//!
//! The language's templates give the code, or else its translator in Rust does. Then the verifier
//! checks the code's types.

mod code;
mod expand;
mod methan0l;
mod pascal;
mod productions;
mod reading;

use std::collections::HashSet;

use crate::files::rpn::Scoping;
use crate::files::{RpnFile, TreeFile, is_default};
use crate::language::{Language, Native};
use crate::source::{Diagnostic, Error, Phase};
use crate::words::{dynamic, verify};

/// Translates a program. All its static errors, in source order, are the file's `errors`.
///
/// It is an `Error` if the language does not say how it is translated.
pub fn rpn(file: &TreeFile, language: &Language) -> Result<RpnFile, Error> {
    if language.settings.translator.is_some() && !is_default(&language.settings.machine) {
        let message = "a language with a `translator` takes no `machine` settings";
        let hint = "the translator chooses them; remove `machine`, or write templates instead";
        return Err(Diagnostic::new("bad-setting", message).hint(hint).into());
    }
    let (translated, mut faults) = match &file.tree {
        Some(root) if file.header.errors.is_empty() => {
            let draft = match (language.settings.translator, &language.templates) {
                (Some(Native::Pascal), _) => {
                    pascal::draft(root, language, &file.header).map(Draft::verified)
                }
                (None, Some(templates)) => {
                    expand::expand(root, language, templates).map_err(|fault| vec![fault])
                }
                (Some(Native::Methan0l), _) => methan0l::draft(root, language).map(Draft::verified),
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
struct Draft {
    file: RpnFile,
    faults: Vec<Diagnostic>,
}

impl Draft {
    fn verified(mut self) -> Self {
        let found = match self.file.settings.scope {
            Scoping::Static => verify(&self.file).err(),
            Scoping::Dynamic => dynamic::verify(&self.file).err(),
        };
        let found = found.unwrap_or_default();
        self.faults
            .extend(found.into_iter().map(|fault| fault.diagnostic));
        self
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
