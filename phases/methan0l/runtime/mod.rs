//! Runs Methan0l's RPN, and any other whose `scope` is `"dynamic"`.
//!
//! The [`machine`] runs the code. It works on [values](value) that live in the [`heap`], and
//! calls the [natives](native) of the [`library`].

mod class_table;
pub(crate) mod convert;
mod equality;
mod format;
mod heap;
pub(crate) mod host;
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

pub use host::{Callback, Host, Streams};
pub use machine::Ending;

// What nearly every module here needs.
pub(crate) use class_table::{ClassId, Definition};
use heap::{Handle, Heap};
pub(crate) use machine::{HostFn, Machine};
use native::{Native, NativeClass};
pub(crate) use native::{Outcome, Unwind};
pub(crate) use object::Body;
use symbols::{Symbol, SymbolMap};
use value::CodeId;
pub(crate) use value::Value;
