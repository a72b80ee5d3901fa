//! What is built on the phases for a course: folders of cases go in, verdicts come out.

pub(crate) mod case;
pub(crate) mod compare;
mod data_files;
pub(crate) mod explorer;
pub(crate) mod fixtures;
pub(crate) mod grading;
mod handout;
pub(crate) mod hunt;
pub(crate) mod marking;
pub(crate) mod page;
pub(crate) mod reports;
pub(crate) mod sandbox;
pub(crate) mod scaffold;
pub(crate) mod submission;
pub(crate) mod workbench;
