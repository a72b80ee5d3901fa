//! A set of the numbers 0 to 255.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Set(pub [u8; Set::BYTES]);

impl Set {
    pub const BYTES: usize = 32;

    pub fn contains(&self, member: u8) -> bool {
        self.0[usize::from(member / 8)] >> (member % 8) & 1 == 1
    }

    pub fn insert(&mut self, member: u8) {
        self.0[usize::from(member / 8)] |= 1 << (member % 8);
    }

    /// Applies a bitwise operation.
    pub fn combine(&self, other: &Self, operation: impl Fn(u8, u8) -> u8) -> Self {
        Self(std::array::from_fn(|index| {
            operation(self.0[index], other.0[index])
        }))
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        self.combine(other, |own, other| own & !other) == Self::default()
    }

    /// `[1,3..5]`, with each member as `spell` gives it.
    pub fn spell(&self, spell: impl Fn(u8) -> String) -> String {
        let members: Vec<u8> = (0..=u8::MAX)
            .filter(|&member| self.contains(member))
            .collect();
        let runs = members
            .chunk_by(|low, high| low + 1 == *high)
            .map(|run| match *run {
                [first, _, .., last] => format!("{}..{}", spell(first), spell(last)),
                _ => Vec::from_iter(run.iter().map(|&member| spell(member))).join(","),
            });
        format!("[{}]", Vec::from_iter(runs).join(","))
    }
}
