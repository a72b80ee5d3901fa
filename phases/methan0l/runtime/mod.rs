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
mod shared_map;
mod symbols;
mod table;
pub(crate) mod text;
mod value;
mod walk;

pub use host::{Callback, Host, Streams};
pub use machine::Ending;

// What nearly every module here needs.
pub(crate) use class_table::{ClassId, Definition};
use heap::{Handle, Heap};
pub(crate) use machine::{Backtrace, HostFn, Machine, ON_LOAD};
pub(crate) use native::{Cause, Outcome, Unwind};
use native::{Native, NativeClass};
use object::Body;
pub(crate) use symbols::Symbol;
use symbols::SymbolMap;
use value::CodeId;
pub(crate) use value::Value;
