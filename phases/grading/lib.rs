//! What is built on the phases for a course: folders of cases go in, verdicts come out.

pub mod case;
pub mod compare;
mod data_files;
pub mod fixtures;
pub mod grader;
mod handout;
pub mod hunt;
pub mod marking;
pub mod reports;
pub mod sandbox;
pub mod scaffold;
pub mod submission;
