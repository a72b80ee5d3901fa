//! What `phasekit new` writes: an assignment that works as it stands, a copy of a language, or an
//! assignment for each of its variants.

mod assignment;
mod language;
mod samples;
mod variants;
mod writing;

pub use self::assignment::assignment;
pub(crate) use self::assignment::is_as_written;
pub use self::language::language;
pub use self::variants::variants;
