//! Methan0l's translator: a syntax tree goes in, and dynamically scoped RPN, or the static errors,
//! come out.
//!
//! ```text
//! tree > syntax > what was written > translate > RPN
//! ```

mod syntax;
mod translate;

use super::Draft;
use crate::files::Node;
use crate::language::Language;
use crate::source::Diagnostic;

/// Translates the program under `root`.
pub(super) fn draft(root: &Node, language: &Language) -> Result<Draft, Vec<Diagnostic>> {
    let mut faults = Vec::new();
    let program = syntax::read(root, language, &mut faults).map_err(|fault| vec![fault])?;
    Ok(Draft {
        file: translate::translate(&program, faults)?,
        ..Draft::default()
    })
}
