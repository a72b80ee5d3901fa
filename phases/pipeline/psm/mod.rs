//! The `.postfix` files of the Postfix Stack Machine, which a course at Kyiv Polytechnic uses.

mod row;

pub use row::{File, Function, Operation, Row, Type};

/// Whether the first line that is not blank starts with `.target:`.
pub fn is_psm(text: &str) -> bool {
    text.trim_start().starts_with(".target:")
}
