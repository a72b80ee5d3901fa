//! Students' results go in, one at a time; a gradebook, JUnit XML, Gradescope's file and HTML
//! pages come out.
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

use crate::grader::results::{Outline, StudentResult, Summary, hundredths};
use base::source::Error;

pub use gradescope::{write_gradescope_failure, write_gradescope_placeholder};
pub use targets::Targets;

/// What stands in place of an unmarked student's score.
pub const UNMARKED: &str = "unmarked";

/// The reports of one run, while it lasts.
pub struct Reports {
    outline: Outline,
    class: Vec<Summary>,
    reports: Vec<Box<dyn Report>>,
}

/// One kind of report.
trait Report: Send {
    fn add(&mut self, _result: &StudentResult) -> Result<(), Error> {
        Ok(())
    }

    /// `class` has a summary for each call of `add`, in the same order.
    fn finish(&mut self, outline: &Outline, class: &[Summary]) -> Result<(), Error>;
}

impl Reports {
    pub fn begin(targets: &Targets, outline: &Outline) -> Result<Self, Error> {
        targets.prepare()?;
        let mut reports: Vec<Box<dyn Report>> = Vec::new();
        if let Some(path) = &targets.gradescope {
            reports.push(Box::new(gradescope::Gradescope::new(path, outline)));
        }
        if let Some(path) = &targets.csv {
            reports.push(Box::new(gradebook::Gradebook(path.clone())));
        }
        if let Some(path) = &targets.junit {
            reports.push(Box::new(junit::Junit::new(path)));
        }
        if let Some(folder) = &targets.html {
            reports.push(Box::new(html::Html::new(folder, outline)?));
        }
        Ok(Self {
            outline: outline.clone(),
            class: Vec::new(),
            reports,
        })
    }

    pub fn add(&mut self, result: &StudentResult) -> Result<(), Error> {
        self.class.push(result.summary());
        let mut reports = self.reports.iter_mut();
        reports.try_for_each(|report| report.add(result))
    }

    pub fn finish(mut self) -> Result<(), Error> {
        let mut reports = self.reports.iter_mut();
        reports.try_for_each(|report| report.finish(&self.outline, &self.class))
    }
}

/// A score to two decimal places at most: `7`, `7.5`, `7.33`.
pub fn points(score: f64) -> String {
    hundredths(score).to_string()
}

/// `score` as a part of `most`, from 0 to 1.
fn share(score: f64, most: f64) -> f64 {
    if most > 0.0 { score / most } else { 0.0 }
}
