//! What `phasekit new` writes: an assignment that works as it stands, or a copy of a language.

mod assignment;
mod language;
mod samples;
mod writing;

pub use self::assignment::assignment;
pub use self::language::language;
