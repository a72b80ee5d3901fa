//! Two measurements go in; their ratio comes out, as a row of the table.

use std::fmt;

use crate::measure::Measured;

/// The target of a row that is only reported.
pub const NO_TARGET: f64 = f64::INFINITY;

pub struct Row {
    what: String,
    ratio: f64,
    /// The largest ratio that is acceptable.
    target: f64,
    figures: String,
}

impl Row {
    pub fn time(what: impl Into<String>, ours: &Measured, peer: &Measured, target: f64) -> Self {
        let [our_time, peer_time] = [ours, peer].map(|measured| measured.seconds * 1000.0);
        Self {
            ratio: our_time / peer_time,
            figures: format!("{our_time:.1} / {peer_time:.1} ms, {}", peaks(ours, peer)),
            what: what.into(),
            target,
        }
    }

    pub fn memory(what: impl Into<String>, ours: &Measured, peer: &Measured, target: f64) -> Self {
        Self {
            ratio: ours.mebibytes / peer.mebibytes,
            figures: peaks(ours, peer),
            what: what.into(),
            target,
        }
    }

    pub fn geometric_mean(what: &str, rows: &[Self], target: f64) -> Self {
        let logarithms: f64 = rows.iter().map(|row| row.ratio.ln()).sum();
        Self {
            ratio: (logarithms / rows.len() as f64).exp(),
            figures: format!("geometric mean of {}", rows.len()),
            what: what.into(),
            target,
        }
    }

    pub fn is_met(&self) -> bool {
        self.ratio <= self.target
    }
}

fn peaks(ours: &Measured, peer: &Measured) -> String {
    format!("{:.1} / {:.1} MiB", ours.mebibytes, peer.mebibytes)
}

impl fmt::Display for Row {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let verdict = match self.target {
            NO_TARGET => String::new(),
            target if self.is_met() => format!("<= {target}"),
            target => format!("MISSES {target}"),
        };
        let (what, ratio, figures) = (&self.what, self.ratio, &self.figures);
        write!(formatter, "  {what:<56}{ratio:>6.2} {verdict:<11}{figures}")
    }
}
