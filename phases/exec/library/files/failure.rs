//! Why an operation on a file failed, with the number that Free Pascal gives the cause.

use std::io::{self, ErrorKind};

use crate::Stop;
use crate::stop::Trap;
use base::source::names::quoted;
use base::source::system::Refusal;

pub(super) const NO_ROOM: u16 = 101;

pub type Outcome<T> = Result<T, Failure>;

pub enum Failure {
    /// What `{$I-}` keeps for `ioresult`, and its message.
    Numbered(u16, String),
    /// What ends the run in any case.
    Fatal(Stop),
}

impl Failure {
    pub(super) fn new(number: u16, message: impl Into<String>) -> Self {
        Self::Numbered(number, message.into())
    }

    /// The file `name` is not in a state for the operation.
    pub(super) fn of_state(number: u16, name: &str, complaint: &str) -> Self {
        let file = match name {
            "" => "the standard input or output".to_owned(),
            _ => format!("the file {}", quoted(name)),
        };
        Self::Numbered(number, format!("{file} {complaint}"))
    }

    pub(super) fn of_disk(action: &str, name: &str, cause: &io::Error) -> Self {
        Self::of_io(&format!("{action} the file {}", quoted(name)), cause)
    }

    fn of_io(action: &str, cause: &io::Error) -> Self {
        if let Some(refusal) = Refusal::behind(cause) {
            return Self::Fatal(refusal.into());
        }
        let (number, cause) = explain(cause);
        Self::Numbered(number, format!("cannot {action}: {cause}"))
    }
}

/// The usual causes have words of our own, which are the same on every system.
fn explain(cause: &io::Error) -> (u16, String) {
    match cause.kind() {
        ErrorKind::NotFound => (2, "it was not found".to_owned()),
        ErrorKind::InvalidFilename | ErrorKind::InvalidInput => (3, cause.kind().to_string()),
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => {
            (NO_ROOM, "there is no room".to_owned())
        }
        other => (5, other.to_string()),
    }
}

impl From<io::Error> for Failure {
    fn from(cause: io::Error) -> Self {
        Self::of_io("read or write the file", &cause)
    }
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Self {
        Self::Fatal(stop)
    }
}

impl From<Failure> for Stop {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Numbered(106, message) => Trap("bad-input", 106).stop(message),
            Failure::Numbered(number, message) => Trap("file-error", number).stop(message),
            Failure::Fatal(stop) => stop,
        }
    }
}
