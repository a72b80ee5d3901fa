//! The third phase: a syntax tree goes in, tables and postfix code come out.
//!
//! The language's templates give the code, or else its translator in Rust does. Then the verifier
//! checks the code's types.

mod code;
mod expand;
mod pascal;
mod productions;
mod scopes;

use std::collections::HashSet;

use crate::files::{RpnFile, TreeFile};
use crate::language::{Language, Native};
use crate::source::{Diagnostic, Error, Phase};
use crate::words::{Address, verify};

/// Translates a program. All its static errors, in source order, are the file's `errors`.
///
/// It is an `Error` if the language does not say how it is translated.
pub fn rpn(file: &TreeFile, language: &Language) -> Result<RpnFile, Error> {
    let (translated, mut faults) = match &file.tree {
        Some(root) if file.header.errors.is_empty() => {
            let draft = match (language.settings.translator, &language.templates) {
                (Some(Native::Pascal), _) => pascal::draft(root, language, &file.header),
                (None, Some(templates)) => {
                    let draft = expand::expand(root, language, templates);
                    draft.map_err(|fault| vec![fault]).map(|mut draft| {
                        draft.file.settings = language.settings.machine.clone();
                        draft
                    })
                }
                (None, None) => return Err(no_templates(language)),
            };
            draft.map_or_else(|faults| (RpnFile::default(), faults), Draft::check)
        }
        _ => Default::default(),
    };
    faults.sort_by_key(Diagnostic::position);
    // A template may repeat a child, and with it the child's faults.
    faults.dedup();
    let mut header = file.header.with(Phase::Rpn, faults);
    header.language.clone_from(&language.name);
    let body = if header.errors.is_empty() {
        translated
    } else {
        RpnFile::default()
    };
    Ok(RpnFile { header, ..body })
}

/// Code whose types are not checked yet.
#[derive(Default)]
struct Draft {
    file: RpnFile,
    faults: Vec<Diagnostic>,
    /// Items that `faults` already explain better than the verifier could.
    reported: HashSet<Address>,
}

impl Draft {
    fn check(mut self) -> (RpnFile, Vec<Diagnostic>) {
        let found = verify(&self.file).err().unwrap_or_default().into_iter();
        let new = found.filter(|fault| {
            fault
                .address
                .is_none_or(|address| !self.reported.contains(&address))
        });
        self.faults.extend(new.map(|fault| fault.diagnostic));
        (self.file, self.faults)
    }
}

fn no_templates(language: &Language) -> Error {
    let name = &language.name;
    Diagnostic::new(
        "no-templates",
        format!("the language `{name}` can be lexed and parsed, but not translated"),
    )
    .hint(format!(
        "a grammar's actions are templates only where `{name}.ron` exists"
    ))
    .into()
}
