//! The values that are known before the program runs.

use std::rc::Rc;

/// A constant. Its expression's type says what an ordinal stands for.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// An integer, a boolean, a char or an enumeration's member. It holds both `int64` and `qword`.
    Ordinal(i128),
    /// Always finite.
    Real(f64),
    /// Bytes in the source's own encoding.
    String(Rc<[u8]>),
    Set(Set),
    Nil,
}

/// A set of ordinals within 0..255.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Set([u128; 2]);

impl Set {
    pub fn insert(&mut self, member: u8) {
        self.0[usize::from(member / 128)] |= 1 << (member % 128);
    }

    pub fn contains(self, member: u8) -> bool {
        self.0[usize::from(member / 128)] >> (member % 128) & 1 == 1
    }

    /// In rising order.
    pub fn members(self) -> impl Iterator<Item = u8> {
        (0..=u8::MAX).filter(move |&member| self.contains(member))
    }

    /// Joins the bits of two sets: `|a, b| a | b` gives their union.
    pub fn combine(self, other: Self, join: impl Fn(u128, u128) -> u128) -> Self {
        Self([0, 1].map(|half| join(self.0[half], other.0[half])))
    }

    pub fn is_subset_of(self, other: Self) -> bool {
        self.combine(other, |a, b| a & b) == self
    }
}
