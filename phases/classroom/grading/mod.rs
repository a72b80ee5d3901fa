//! An assignment and its submissions go in; each student's marks and feedback come out.
#![allow(dead_code)]

pub(crate) mod results;
pub(crate) mod settings;
