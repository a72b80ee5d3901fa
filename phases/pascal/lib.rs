//! Pascal's translator: a syntax tree goes in, and tables and RPN, or the static errors, come out.
//!
//! ```text
//! tree > syntax > what was written > check > model: what it means > translate > RPN
//! ```

mod builtins;
mod check;
mod filter;
mod model;
mod syntax;
mod translate;

use base::files::{Header, Node, RpnFile};
use base::words::Fault;
use language::Language;
use rpn::Translation;

pub use filter::Filter;

/// Translates the program under `root`, which came from the file with this `header`.
pub fn translate(root: &Node, language: &Language, header: &Header) -> Translation {
    let encoding = header.source.encoding;
    let written = syntax::read(root, language, encoding).map_err(|fault| vec![fault])?;
    let program = check::check(&written)?;
    drop(written);
    let file = RpnFile {
        // The verifier needs the source's encoding to read the strings back.
        header: header.clone(),
        ..translate::translate(&program, encoding)
    };
    base::words::verify(&file).map_err(Fault::diagnostics)?;
    Ok(file)
}
