//! A type whose values can be counted: its range, and the bytes that hold it.

use crate::files::rpn::Member;
use crate::words::{Type, TypeId};

#[derive(Clone, Copy)]
pub struct Ordinal<'a> {
    /// `Int`, `Unsigned`, `Bool` or `Char`.
    pub kind: Type,
    pub low: i128,
    pub high: i128,
    pub bytes: u8,
    /// Empty, unless this is an enumeration or a range of one.
    pub members: &'a [Member],
    /// The enumeration that declares them.
    pub(super) enumeration: TypeId,
}

impl<'a> Ordinal<'a> {
    /// A range with no members, in the fewest bytes that hold it.
    pub(super) fn new(kind: Type, low: i128, high: i128) -> Self {
        Self {
            kind,
            low,
            high,
            bytes: Self::bytes_for(low, high),
            members: &[],
            enumeration: TypeId::default(),
        }
    }

    /// The fewest bytes that hold these integers.
    pub fn bytes_for(low: i128, high: i128) -> u8 {
        let fits = |bytes: &u8| {
            let values = 1i128 << (8 * bytes);
            let least = if low < 0 { -values / 2 } else { 0 };
            least <= low && high < least + values
        };
        [1, 2, 4].into_iter().find(fits).unwrap_or(8)
    }

    pub fn contains(&self, number: i128) -> bool {
        (self.low..=self.high).contains(&number)
    }

    pub fn is_signed(&self) -> bool {
        self.low < 0
    }

    /// The low bytes of `bits`, widened again as a value of this type is.
    pub fn wrap(&self, bits: u64) -> u64 {
        let unused = 64 - 8 * u32::from(self.bytes);
        if self.is_signed() {
            ((bits << unused) as i64 >> unused) as u64
        } else {
            bits << unused >> unused
        }
    }

    /// The name of a value. Members mostly rise, but need not in a file that a student wrote.
    pub fn member(&self, value: i128) -> Option<&'a str> {
        let has_value = |member: &&Member| i128::from(member.value) == value;
        let rank = (self.members).partition_point(|member| i128::from(member.value) < value);
        let found = self.members.get(rank).filter(has_value);
        Some(&found.or_else(|| self.members.iter().find(has_value))?.name)
    }

    /// A range of this type. That of an enumeration keeps its members and its size.
    pub(super) fn narrowed(self, (low, high): (i128, i128)) -> Option<Self> {
        (self.contains(low) && self.contains(high)).then(|| match self.members {
            [] => Self::new(self.kind, low, high),
            _ => Self { low, high, ..self },
        })
    }
}
