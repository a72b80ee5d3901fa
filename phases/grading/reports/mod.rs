//! The reports of a run of the grader: a gradebook, JUnit XML, Gradescope's file and HTML pages.
//!
//! Only a summary of each student stays in memory. The class's reports replace those of an earlier
//! run at the very end, so a run that fails leaves them as they were.

pub mod feedback;
mod gradebook;
mod gradescope;
mod html;
mod junit;
mod overview;
mod targets;

use crate::grader::results::{StudentResult, Summary};
use crate::outline::Outline;
use base::source::Error;

pub use feedback::UNMARKED;
pub use gradescope::{write_gradescope_failure, write_gradescope_placeholder};
use html::Html;
use junit::Junit;
pub use targets::Targets;

/// The reports of one run, while it lasts.
pub struct Reports<'a> {
    targets: &'a Targets,
    outline: &'a Outline,
    class: Vec<Summary>,
    /// Gradescope's file is about one student.
    last: Option<StudentResult>,
    junit: Option<Junit<'a>>,
    html: Option<Html<'a>>,
}

impl<'a> Reports<'a> {
    pub fn begin(targets: &'a Targets, outline: &'a Outline) -> Result<Self, Error> {
        targets.prepare()?;
        let html = targets
            .html
            .as_ref()
            .map(|folder| Html::new(folder, outline));
        Ok(Self {
            targets,
            outline,
            class: Vec::new(),
            last: None,
            junit: targets.junit.as_ref().map(|path| Junit::new(path, outline)),
            html: html.transpose()?,
        })
    }

    pub fn add(&mut self, result: StudentResult) -> Result<(), Error> {
        self.class.push(result.summary());
        if let Some(junit) = &mut self.junit {
            junit.add(&result)?;
        }
        if let Some(html) = &mut self.html {
            html.add(&result)?;
        }
        self.last = Some(result);
        Ok(())
    }

    pub fn finish(self) -> Result<(), Error> {
        if let (Some(path), Some(result)) = (&self.targets.gradescope, &self.last) {
            gradescope::write(path, self.outline, result)?;
        }
        if let Some(path) = &self.targets.csv {
            gradebook::write(path, self.outline, &self.class)?;
        }
        self.junit.map_or(Ok(()), Junit::finish)?;
        self.html.map_or(Ok(()), |html| html.finish(&self.class))
    }
}
