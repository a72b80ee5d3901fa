//! The grammar workbench: a grammar goes in, a report on it comes out.
#![allow(dead_code)]

pub(crate) mod automaton;
pub(crate) mod examples;
pub(crate) mod grammar;
pub(crate) mod pictures;
pub(crate) mod report;
pub(crate) mod token_set;
