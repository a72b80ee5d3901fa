//! The words of a file whose `scope` is `"dynamic"`, and their verifier.
//!
//! An RPN file goes in; a [`Program`] or its faults come out. Values have no static types here,
//! so the verifier holds only the shape of the code: the stack, the frames and the handlers.

mod operators;
mod program;

pub(crate) use operators::{Binary, Unary};
pub(crate) use program::{
    Action, Class, Constant, Leaves, Parameter, Place, Program, Routine, Strength,
};
