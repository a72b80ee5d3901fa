//! The reports of a run of the grader: a gradebook, JUnit XML, Gradescope's file and HTML pages.
//!
//! Only a summary of each student stays in memory. The class's reports replace those of an earlier
//! run at the very end, so a run that fails leaves them as they were.

mod comment;
pub mod feedback;
mod gradebook;
mod gradescope;
mod html;
mod junit;
mod overview;
mod targets;
mod upload;

use crate::grader::Variants;
use crate::grader::results::{About, StudentResult, Summary};
use crate::outline::Outline;
use crate::roster::Roster;
use base::source::Error;

pub use feedback::UNMARKED;
pub use gradescope::{
    write_gradescope_failure, write_gradescope_interim, write_gradescope_placeholder,
};
use html::Html;
pub use junit::Junit;
pub use targets::Targets;
use upload::Upload;

/// The reports of one run, while it lasts.
pub struct Reports<'a> {
    targets: &'a Targets,
    outline: &'a Outline,
    has_roster: bool,
    class: Vec<Summary>,
    /// Gradescope's file is about one student.
    last: Option<StudentResult>,
    /// It takes the place of our own gradebook.
    upload: Option<Upload<'a>>,
    junit: Option<Junit<'a>>,
    html: Option<Html<'a>>,
}

impl<'a> Reports<'a> {
    pub fn begin(
        targets: &'a Targets,
        variants: &'a Variants,
        roster: &'a Roster,
    ) -> Result<Self, Error> {
        targets.prepare(roster)?;
        let outline = &variants.outline;
        let upload = (targets.csv.is_some() && roster.site.is_some())
            .then(|| Upload::new(roster, variants, targets.column.as_deref()));
        let html = targets
            .html
            .as_ref()
            .map(|folder| Html::new(folder, outline));
        let junit = (targets.junit.as_ref()).map(|path| Junit::new(path, &outline.title));
        Ok(Self {
            targets,
            outline,
            has_roster: !roster.students.is_empty(),
            upload: upload.transpose()?,
            class: Vec::new(),
            last: None,
            junit: junit.transpose()?,
            html: html.transpose()?,
        })
    }

    /// The heading of the column of a site's sheet that gets the marks.
    pub fn column(&self) -> Option<&str> {
        self.upload.as_ref().map(Upload::heading)
    }

    pub fn add(&mut self, result: StudentResult) -> Result<(), Error> {
        self.class.push(result.summary());
        if let Some(upload) = &mut self.upload {
            upload.add(&result);
        }
        if let Some(junit) = &mut self.junit {
            junit.add_student(&result, self.outline.max_score)?;
        }
        if let Some(html) = &mut self.html {
            html.add(&result)?;
        }
        self.last = Some(result);
        Ok(())
    }

    /// `strays` are the files of the class that belong to nobody.
    pub fn finish(self, absent: &[(String, About)], strays: &[String]) -> Result<(), Error> {
        if let (Some(path), Some(result)) = (&self.targets.gradescope, &self.last) {
            gradescope::write(path, self.outline, result)?;
        }
        if let Some(path) = &self.targets.csv {
            match self.upload {
                Some(upload) => upload.write(path)?,
                None => gradebook::write(path, self.outline, &self.class, absent, self.has_roster)?,
            }
        }
        self.junit.map_or(Ok(()), Junit::finish)?;
        self.html
            .map_or(Ok(()), |html| html.finish(&self.class, absent, strays))
    }
}
