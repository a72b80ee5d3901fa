//! A value that carries its type, in one word. It is the same in a register and in memory.
//!
//! | Word | Value |
//! |---|---|
//! | -2⁵⁰ to 2⁵⁰ - 1, as a signed number | That int, so zeroed memory is 0 |
//! | 2⁵⁰ to `FFF4 0000 0000 0000` | A real: its bits plus 2⁵⁰ |
//! | The rest, whose top 16 bits are `FFF4` to `FFFB` | A kind, and 48 bits that say which one |
//!
//! The last row is free because only one of the many NaNs is used.

use super::memory::Pointer;

pub(super) const LEAST_SMALL: i64 = -(1 << 50);
pub(super) const MOST_SMALL: i64 = (1 << 50) - 1;

const REAL_OFFSET: u64 = 1 << 50;
const NAN: u64 = 0x7FF8 << PAYLOAD_BITS;
const PAYLOAD_BITS: u32 = 48;
/// The kind of `false`, `true`, `nil` and the chars. Its payload 0 is the last real, -∞.
const SIMPLE: u64 = 0xFFF4;
const SYMBOL: u64 = 0xFFF5;
const FIRST_BLOCK: u64 = 0xFFF6;
const FIRST_CHAR: u64 = 0x100;

/// The contents of a variable of the type `any`, `bigint` or `symbol`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Any(pub u64);

/// An [`Any`], taken apart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Decoded {
    Int(i64),
    Real(f64),
    Bool(bool),
    Char(u8),
    Nil,
    Unset,
    Symbol(Symbol),
    Block(Kind, Pointer),
}

/// What a collected block stands for. [`Memory`](crate::memory::Memory) lays each out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Text,
    /// One that is not small.
    Int,
    Unsigned,
    Tagged,
    Map,
    Function,
}

/// The number of an interned name.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Symbol(pub u32);

impl Symbol {
    /// The names that every run starts with, in the order of their numbers.
    pub const PREDEFINED: [&str; 10] = [
        "int", "real", "bool", "char", "string", "symbol", "nil", "map", "function", "list",
    ];
    pub const INT: Self = Self(0);
    pub const REAL: Self = Self(1);
    pub const BOOL: Self = Self(2);
    pub const CHAR: Self = Self(3);
    pub const STRING: Self = Self(4);
    pub const SYMBOL: Self = Self(5);
    pub const NIL: Self = Self(6);
    pub const MAP: Self = Self(7);
    pub const FUNCTION: Self = Self(8);
    pub const LIST: Self = Self(9);
}

/// An int that is its own [`Any`].
#[inline(always)]
pub(super) fn small(int: i64) -> Option<i64> {
    (LEAST_SMALL..=MOST_SMALL).contains(&int).then_some(int)
}

impl Any {
    const FALSE: Self = Self::of(SIMPLE, 1);
    const TRUE: Self = Self::of(SIMPLE, 2);
    pub const NIL: Self = Self::of(SIMPLE, 3);
    /// What a cell holds before it is assigned. No program gets hold of it.
    pub const UNSET: Self = Self::of(SIMPLE, 4);

    const fn of(kind: u64, payload: u64) -> Self {
        Self(kind << PAYLOAD_BITS | payload)
    }

    #[inline]
    pub fn int(int: i64) -> Option<Self> {
        small(int).map(|int| Self(int as u64))
    }

    #[inline]
    pub fn real(real: f64) -> Self {
        Self(if real.is_nan() { NAN } else { real.to_bits() } + REAL_OFFSET)
    }

    #[inline]
    pub fn bool(truth: bool) -> Self {
        if truth { Self::TRUE } else { Self::FALSE }
    }

    pub fn char(byte: u8) -> Self {
        Self::of(SIMPLE, FIRST_CHAR + u64::from(byte))
    }

    pub fn symbol(symbol: Symbol) -> Self {
        Self::of(SYMBOL, symbol.0.into())
    }

    pub fn block(kind: Kind, start: Pointer) -> Self {
        Self::of(FIRST_BLOCK + kind as u64, start.without_offset())
    }

    #[inline(always)]
    pub fn decode(self) -> Decoded {
        use Kind::*;
        if let Some(int) = small(self.0 as i64) {
            return Decoded::Int(int);
        }
        if self.0 < Self::FALSE.0 {
            return Decoded::Real(f64::from_bits(self.0 - REAL_OFFSET));
        }
        let payload = self.0 % (1 << PAYLOAD_BITS);
        match (self, self.0 >> PAYLOAD_BITS) {
            (Self::FALSE | Self::TRUE, _) => Decoded::Bool(self == Self::TRUE),
            (Self::NIL, _) => Decoded::Nil,
            (Self::UNSET, _) => Decoded::Unset,
            (_, SIMPLE) => Decoded::Char(payload as u8),
            (_, SYMBOL) => Decoded::Symbol(Symbol(payload as u32)),
            (_, kind) => Decoded::Block(
                [Text, Int, Unsigned, Tagged, Map, Function][(kind - FIRST_BLOCK) as usize],
                Pointer::at_start(payload),
            ),
        }
    }

    /// The start of its block, if it is of this kind.
    #[inline]
    pub fn as_block(self, kind: Kind) -> Option<Pointer> {
        (self.0 >> PAYLOAD_BITS == FIRST_BLOCK + kind as u64)
            .then(|| Pointer::at_start(self.0 % (1 << PAYLOAD_BITS)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ends_of_each_range_come_back_as_they_went_in() {
        for int in [LEAST_SMALL, -1, 0, MOST_SMALL] {
            assert_eq!(Any::int(int).map(Any::decode), Some(Decoded::Int(int)));
        }
        assert_eq!([LEAST_SMALL - 1, MOST_SMALL + 1].map(Any::int), [None; 2]);
        for real in [0.0, -0.0, 5e-324, f64::INFINITY, f64::NEG_INFINITY] {
            let decoded = Any::real(real).decode();
            assert!(matches!(decoded, Decoded::Real(it) if it.to_bits() == real.to_bits()));
        }
        assert_eq!(Any::real(f64::from_bits(u64::MAX)), Any::real(f64::NAN));
        assert_eq!(Any::char(0).decode(), Decoded::Char(0));
        let last = Pointer::at_start(Pointer(u64::MAX).without_offset());
        for kind in [Kind::Text, Kind::Function] {
            assert_eq!(Any::block(kind, last).decode(), Decoded::Block(kind, last));
        }
    }
}
