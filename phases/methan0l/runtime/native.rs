//! How functions, methods and classes that are written in Rust are declared, and how they fail.
//!
//! ```text
//! pub(super) const PAIR: NativeClass = NativeClass {
//!     blank: Some(|| Body::Slots(vec![Value::Nil; 2])),
//!     methods: &[Native::new("swap", 1, swap), Native::place("x", 0, x)],
//!     ..NativeClass::new(ClassId::PAIR)
//! };
//! ```

use std::io;

use super::{Body, ClassId, Handle, Machine, Symbol, Value};
use base::source::Diagnostic;
use exec::Stop;

pub type Outcome<T = Value> = Result<T, Unwind>;

/// A method's first argument is its object. The caller has checked that the required arguments
/// are there, keeps them all alive, and afterwards releases what the native has pinned.
pub type NativeFn<T = Value> = fn(&mut Machine, &[Value]) -> Outcome<T>;

#[derive(Clone, Copy)]
pub struct Native {
    pub name: &'static str,
    /// How many arguments it needs. A method's object is not counted here.
    pub required: usize,
    pub action: Action,
}

#[derive(Clone, Copy)]
pub enum Action {
    Value(NativeFn),
    /// A call may be assigned to. Where a value is wanted, the caller reads the place.
    Place(NativeFn<Place>),
    /// The host's closure of this number, which the machine holds.
    Host(usize),
}

impl Native {
    pub const fn new(name: &'static str, required: usize, run: NativeFn) -> Self {
        Self {
            name,
            required,
            action: Action::Value(run),
        }
    }

    pub const fn place(name: &'static str, required: usize, find: NativeFn<Place>) -> Self {
        Self {
            name,
            required,
            action: Action::Place(find),
        }
    }
}

/// An index into the natives of the [class table](super::class_table::Classes).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NativeId(pub u32);

/// A library class or interface.
#[derive(Clone, Copy)]
pub struct NativeClass {
    pub id: ClassId,
    pub parent: Option<ClassId>,
    pub interfaces: &'static [ClassId],
    pub fields: &'static [&'static str],
    /// The body of an instance before `construct` runs, if it is not the parent's.
    pub blank: Option<fn() -> Body>,
    pub methods: &'static [Native],
}

impl NativeClass {
    pub const fn new(id: ClassId) -> Self {
        Self {
            id,
            parent: None,
            interfaces: &[],
            fields: &[],
            blank: None,
            methods: &[],
        }
    }
}

/// Something that can be assigned to. [`super::places`] reads and writes it.
#[derive(Clone, Copy, Debug)]
pub enum Place {
    /// An element of a List, one of an object's slots, or the value at a position of a Map.
    Element(Handle, usize),
    /// A byte of a String.
    Character(Handle, usize),
    /// A byte of a Buffer.
    Byte(Handle, usize),
    /// The end of a String, to which an assignment appends its text.
    End(Handle),
    Field(Handle, usize),

    /// A variable of the main unit.
    Main(Symbol),
}

/// Why evaluation is being abandoned. It is boxed to keep an [`Outcome`] as small as a value.
pub struct Unwind(pub Box<Cause>);

pub enum Cause {
    /// `die(value)`.
    Thrown(Value),
    /// A run-time error, which `catch:` receives as a String.
    Error(String),
    /// The end of the run, which no `try:` catches.
    Stop(Stop),
}

impl Unwind {
    #[cold]
    pub fn error(message: impl Into<String>) -> Self {
        Self(Box::new(Cause::Error(message.into())))
    }

    pub fn thrown(value: Value) -> Self {
        Self(Box::new(Cause::Thrown(value)))
    }
}

impl From<Stop> for Unwind {
    fn from(stop: Stop) -> Self {
        Self(Box::new(Cause::Stop(stop)))
    }
}

impl From<Diagnostic> for Unwind {
    fn from(fault: Diagnostic) -> Self {
        Stop::from(fault).into()
    }
}

/// A failure to write the program's output. That of a File is an [`Unwind::error`].
impl From<io::Error> for Unwind {
    fn from(error: io::Error) -> Self {
        Stop::from(error).into()
    }
}
