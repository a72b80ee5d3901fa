//! The typed view of a Pascal tree: a tree file's nodes go in, a [`Program`] comes out.
//!
//! It says what was written, and nothing of what names mean. A program may be nested deeply,
//! so whatever recurs over these types goes through `limits::descend`, as their dropping does.

mod declarations;
mod expressions;
mod read;
mod statements;
mod types;

pub use declarations::*;
pub use expressions::*;
pub use read::read;
pub use statements::*;
pub use types::*;

pub use rpn::reading::Name;

/// The directives in force at a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Switches {
    /// `{$R+}`
    pub range_checks: bool,
    /// `{$Q+}`
    pub overflow_checks: bool,
    /// `{$I+}`
    pub io_checks: bool,
    /// `{$H+}`
    pub long_strings: bool,
    /// `{$B+}`
    pub complete_booleans: bool,
    /// `{$P+}`
    pub open_strings: bool,
}

/// The dialect that `{$mode}` chooses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialect {
    #[default]
    ObjFpc,
    Fpc,
    Delphi,
    Turbo,
}

impl Dialect {
    /// Whether `integer` has 32 bits, not 16, and a function has a `Result`.
    pub fn is_object_pascal(self) -> bool {
        matches!(self, Self::ObjFpc | Self::Delphi)
    }

    /// Whether a function's bare name calls it even inside it, and `@p` is the routine that the
    /// variable `p` holds.
    pub fn is_borland(self) -> bool {
        matches!(self, Self::Delphi | Self::Turbo)
    }
}

impl Default for Switches {
    fn default() -> Self {
        Self {
            range_checks: true,
            overflow_checks: true,
            io_checks: true,
            long_strings: false,
            complete_booleans: false,
            open_strings: false,
        }
    }
}
