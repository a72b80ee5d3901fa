//! Pascal's token filter and translator. Its grammar has no templates, since Pascal's types need
//! a checker of their own.
//!
//! ```text
//! parse tree > check > model: what the program means > translate > RPN
//! ```

mod check;
mod filter;
mod model;
mod switches;
mod syntax;
mod translate;

use base::files::{Header, Node, RpnFile};
use base::words::Fault;
use language::Language;
use rpn::Translation;

pub use filter::{Filter, is_unit, lex};
pub use switches::Dialect;

/// Translates the program under `root`, which came from the file with this `header`.
pub fn translate(root: &Node, language: &Language, header: &Header) -> Translation {
    let encoding = header.source.encoding;
    rpn::reading::expect_productions(root, language).map_err(|fault| vec![fault])?;
    let program = check::check(root, encoding)?;
    let file = RpnFile {
        // The verifier needs the source's encoding to read the strings back.
        header: header.clone(),
        ..translate::translate(&program, encoding)
    };
    base::words::verify(&file).map_err(Fault::diagnostics)?;
    Ok(file)
}
