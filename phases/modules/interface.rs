//! The types of `methan0l.h`, which explains each field. A module in Rust fills them as one in C does.

use std::ffi::{c_char, c_void};
use std::ptr::null;

pub const VERSION: u32 = 1;
/// The name of a module's `extern "C" fn() -> *const Module`.
pub const ENTRY_SYMBOL: &str = "methan0l_module";

pub const NIL: u32 = 0;
pub const INT: u32 = 1;
pub const FLOAT: u32 = 2;
pub const BOOLEAN: u32 = 3;
pub const CHARACTER: u32 = 4;
pub const STRING: u32 = 5;
pub const LIST: u32 = 6;
pub const OBJECT: u32 = 7;
pub const ERROR: u32 = 8;

#[repr(C)]
#[derive(Clone, Copy)]
pub struct Value {
    pub kind: u32,
    pub integer: i64,
    pub real: f64,
    pub data: *const c_void,
    pub length: usize,
}

#[repr(C)]
pub struct Call {
    pub arguments: *const Value,
    pub count: usize,
    pub give: unsafe extern "C" fn(*mut Call, Value),
}

pub type Run = unsafe extern "C" fn(*mut Call);
pub type Release = unsafe extern "C" fn(*mut c_void);

#[repr(C)]
pub struct Function {
    pub name: *const c_char,
    pub parameters: *const c_char,
    pub run: Option<Run>,
}

#[repr(C)]
pub struct Variable {
    pub name: *const c_char,
    pub value: Value,
}

#[repr(C)]
pub struct Class {
    pub constructor: Function,
    pub methods: *const Function,
    pub release: Option<Release>,
}

#[repr(C)]
pub struct Module {
    pub version: u32,
    pub functions: *const Function,
    pub variables: *const Variable,
    pub classes: *const Class,
    pub on_load: Option<Run>,
}

impl Value {
    pub const NIL: Self = Self::of(NIL, 0);

    pub const fn of(kind: u32, integer: i64) -> Self {
        Self {
            kind,
            integer,
            real: 0.0,
            data: null(),
            length: 0,
        }
    }

    /// A String, a List or an error. It does not keep `parts` alive.
    pub const fn of_parts<T>(kind: u32, parts: &[T]) -> Self {
        Self {
            data: parts.as_ptr().cast(),
            length: parts.len(),
            ..Self::of(kind, 0)
        }
    }
}

impl Function {
    /// The last row of a table.
    pub const END: Self = Self {
        name: null(),
        parameters: null(),
        run: None,
    };
}
