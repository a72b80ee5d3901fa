//! What our copy keeps of a file besides its bytes: whether it may be run, and when it was changed.

use std::fs::{File, Metadata};
use std::io;
use std::time::{Duration, SystemTime};

#[derive(Clone, Copy, Default)]
pub(super) struct Stamp {
    pub is_runnable: bool,
    pub modified: Option<SystemTime>,
}

impl Stamp {
    pub fn of(about: &Metadata) -> Self {
        #[cfg(unix)]
        let mode = Some(std::os::unix::fs::MetadataExt::mode(about));
        #[cfg(not(unix))]
        let mode = None;
        let modified = about.modified().ok();
        Self {
            modified,
            ..Self::in_archive(mode, None)
        }
    }

    /// `seconds` count from 1970.
    pub fn in_archive(mode: Option<u32>, seconds: Option<u64>) -> Self {
        let time = |seconds| SystemTime::UNIX_EPOCH.checked_add(Duration::from_secs(seconds));
        Self {
            is_runnable: mode.is_some_and(|mode| mode & 0o111 != 0),
            modified: seconds.and_then(time),
        }
    }

    /// A zip has the date on the student's clock, and no zone. It is read as in the zone that is
    /// furthest ahead, so that no file seems newer than what a build makes of it.
    pub fn in_zip(mode: Option<u32>, time: Option<zip::DateTime>) -> Self {
        const DAYS_BEFORE_MONTH: [u64; 12] =
            [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334];
        const HOURS_AHEAD: u64 = 14;
        let seconds = time.filter(zip::DateTime::is_valid).map(|time| {
            let (year, month) = (u64::from(time.year()), usize::from(time.month()));
            let leap_days = (year - 1968 - u64::from(month <= 2)) / 4;
            let days = (year - 1970) * 365 + leap_days + DAYS_BEFORE_MONTH[month - 1];
            let hours = (days + u64::from(time.day()) - 1) * 24 + u64::from(time.hour());
            ((hours - HOURS_AHEAD) * 60 + u64::from(time.minute())) * 60 + u64::from(time.second())
        });
        Self::in_archive(mode, seconds)
    }

    /// A file that may be run already stays so.
    pub fn put_on(self, file: &File) -> io::Result<()> {
        #[cfg(unix)]
        if self.is_runnable {
            file.set_permissions(std::os::unix::fs::PermissionsExt::from_mode(0o755))?;
        }
        self.modified.map_or(Ok(()), |time| file.set_modified(time))
    }
}
