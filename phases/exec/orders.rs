//! A comparison as data, so that one instruction serves all six without a branch.

use std::cmp::Ordering;

use base::words::Word;

/// One bit each for less, equal and greater.
#[derive(Clone, Copy)]
pub struct Orders(u8);

impl Orders {
    pub fn passing(test: impl Fn(Ordering) -> bool) -> Self {
        let orders = [Ordering::Less, Ordering::Equal, Ordering::Greater].into_iter();
        let passed = orders.filter(|&order| test(order));
        Self(passed.map(|order| 1 << (order as i8 + 1)).sum())
    }

    /// The orders for which the truth of the comparison `word` is `when`.
    pub fn of(word: Word, when: bool) -> Self {
        Self::passing(|order| word.holds_for(order) == when)
    }

    /// Neither operand may be NaN.
    #[inline(always)]
    pub fn hold<T: PartialOrd>(self, left: T, right: T) -> bool {
        self.0 >> (u8::from(left >= right) + u8::from(left > right)) & 1 == 1
    }

    /// Whether it is `==` or `!=`.
    pub fn is_equality(self) -> bool {
        self.hold(0, 1) == self.hold(1, 0)
    }
}
