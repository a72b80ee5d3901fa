//! The engine for RPN whose `scope` is `"dynamic"`: a file goes in, and a run file comes out.
//!
//! The [`machine`] runs the code. It works on [values](value) that live in the [`heap`], and
//! calls the [natives](native) of the [`library`].

mod class_table;
mod convert;
mod equality;
mod format;
mod heap;
mod host;
mod library;
mod machine;
mod native;
mod object;
mod operators;
mod paths;
mod places;
mod symbols;
mod table;
mod text;
mod value;
mod walk;

pub use host::{Callback, Callee, Host, HostClass, Streams};
pub use host::{Handle, Value};
pub use machine::Ending;
use machine::Interpreter;
pub use machine::Session;
