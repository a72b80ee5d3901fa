//! What a course needs beside the phases: fixtures, assignments, marks and reports.
//!
//! [`marking`] scores one answer. [`grader`] does so for a class: it gets the answers from each
//! [`submission`], runs students' programs in the [`sandbox`], and hands the results to [`reports`].

pub mod case;
pub mod compare;
pub mod coverage;
mod data_files;
pub mod fixtures;
pub mod grader;
mod handout;
mod hunt;
pub mod inputs;
pub mod marking;
pub mod outline;
mod paths;
mod psm_cases;
pub mod reports;
pub mod roster;
pub mod sandbox;
pub mod scaffold;
pub mod submission;

pub use hunt::sample_tokens;
pub use paths::is_stream;
