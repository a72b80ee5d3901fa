//! A compiler in four phases, each a function from one file's data to the next file's.
//!
//! ```text
//! Source > lex > TokenFile > parse > TreeFile > rpn > RpnFile > exec > RunFile
//! ```
//!
//! A fault of the program is data: it stands in the file's [`errors`](PhaseFile::errors), and
//! later phases pass it on. An [`Error`] is a fault of a file or of a call.
//!
//! ```
//! use phasekit::{Format, Language, Options, PhaseFile, Source, exec, lex, parse, rpn};
//!
//! let z99 = Language::find("z99")?;
//! let text = "program twice var n: int; begin read(n); n = n * 2; write(n); end.";
//! let tokens = lex(&Source::new("twice.z99", text), &z99);
//! let code = rpn(&parse(&tokens, &z99), &z99)?;
//! assert_eq!(code.to_text(Format::Postfix)?, "n read n n 2 * = n write\n");
//!
//! let mut output = Vec::new();
//! let run = exec(&code, &mut "21".as_bytes(), &mut output, &Options::default())?;
//! assert!(run.errors().is_empty());
//! assert_eq!(output, b"42\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub use base::files::{Format, PhaseFile, RpnFile, RunFile, Token, TokenFile, TreeFile};
pub use base::source::{Diagnostic, Error, Phase, Source};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli;
pub use exec::Options;
pub use language::Language;
pub use methan0l::embed;
pub use parse::parse;
pub use pipeline::{exec, lex, rpn};

#[cfg(doctest)]
#[doc = include_str!("../course-notes/embedding.md")]
mod embedding_manual {}
