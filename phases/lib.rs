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
//!
//! [`read_tokens`], [`read_tree`], [`read_rpn`] and [`read_run`] read a file in RON or JSON, such as
//! [`Source::open_phase_file`] takes from the disk. A tree is made of [`Node`]s, and code of
//! [`Item`]s. The example `denotational` runs a whole language on its tree.
//!
//! ```
//! use phasekit::{Format, Item, ItemKind, Language, PhaseFile, Source};
//! use phasekit::{lex, parse, read_tree, rpn};
//!
//! let ls = Language::find("ls")?;
//! let tokens = lex(&Source::new("p.ls", "if (2) write 3"), &ls);
//! let json = parse(&tokens, &ls).to_text(Format::Json)?;
//!
//! let tree = read_tree(&Source::new("p.tree.json", &json))?;
//! let root = tree.root().ok_or("the program has errors")?;
//! let statements = root.walk().filter(|(_, node)| node.symbol() == "stmt");
//! assert_eq!(Vec::from_iter(statements.map(|(depth, _)| depth)), [1, 2]);
//!
//! let code = rpn(&tree, &ls)?;
//! let words = Vec::from_iter(code.items().iter().map(Item::word));
//! assert_eq!(words, ["2", "l0", "JF", "3", "write"]);
//! assert_eq!(code.items()[1].kind(), ItemKind::Label);
//! assert_eq!(code.address_of("l0"), Some(5));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub use base::files::rpn::{Item, ItemKind};
pub use base::files::{Format, Node, PhaseFile, RpnFile, RunFile, Token, TokenFile, TreeFile};
pub use base::source::{Diagnostic, Error, Phase, Source};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli;
pub use exec::Options;
pub use language::Language;
pub use methan0l::embed;
pub use parse::parse;
pub use pipeline::{exec, lex, read_rpn, read_run, read_tokens, read_tree, rpn};

#[cfg(doctest)]
#[doc = include_str!("../course-notes/embedding.md")]
mod embedding_manual {}

#[cfg(doctest)]
#[doc = include_str!("../course-notes/native-modules.md")]
mod modules_manual {}
