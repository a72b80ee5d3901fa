//! The typed instructions of the [inner loop](super::fast), one for each operation.

use super::operation::Edge;
use crate::words::{Address, RoutineId};

/// Every `u16` is inside a frame's window, so no access needs a bounds check.
pub(super) type Register = u16;

#[derive(Clone, Copy)]
pub(super) enum Instruction {
    /// The operation has no fast form.
    General,
    Copy(Unary),
    CheckAssigned(u32),
    MarkAssigned(u32),
    /// A copy of an ordinal that lies within bounds.
    Narrow(Unary, i64, i64),
    /// Keeps the low bits of an ordinal: all but this many.
    WrapSigned(Unary, u8),
    WrapUnsigned(Unary, u8),

    AddInt(Binary),
    SubtractInt(Binary),
    MultiplyInt(Binary),
    DivideExactly(Binary),
    Quotient(Binary),
    Remainder(Binary),
    PowerInt(Binary),
    NegateInt(Unary),
    /// Adds a number, within bounds: `succ` and `pred`.
    Step(Unary, i8, i64, i64),
    WrappingAdd(Binary),
    WrappingSubtract(Binary),
    WrappingMultiply(Binary),
    And(Binary),
    Or(Binary),
    Xor(Binary),
    ShiftLeft(Binary),
    ShiftRight(Binary),

    IntToReal(Unary),
    AddReal(Binary),
    SubtractReal(Binary),
    MultiplyReal(Binary),
    DivideReal(Binary),
    NegateReal(Unary),
    SquareRoot(Unary),

    Offset(Unary, u32),
    Element(Binary, Bounds),
    /// The number is the size of an element.
    DynamicElement(Binary, u32),
    OpenElement(Binary, u32),
    LongStringElement(Binary),
    Load(Unary, u32, Width),
    /// The commonest load, which is spared the choice of a width.
    LoadWord(Unary, u32),
    /// `to` holds the address.
    Store(Unary, u32, Width),
    FetchGlobal(Register, u32),
    DepositGlobal(Register, u32),
    /// Static links to follow, and a slot.
    Fetch(Register, u32, u32),
    Deposit(Register, u32, u32),

    Jump(Edge),
    JumpIf {
        condition: Register,
        when: bool,
        edge: Edge,
    },
    JumpIfLess(Test),
    JumpIfLessOrEqual(Test),
    JumpIfEqual(Test),
    JumpIfNotEqual(Test),
    JumpIfLessReal(Test),
    JumpIfLessOrEqualReal(Test),
    JumpIfEqualReal(Test),
    JumpIfNotEqualReal(Test),
    Call {
        routine: RoutineId,
        hops: u32,
        first: u32,
        address: Address,
    },
    Return {
        result: Register,
        address: Address,
    },

    // Each of these does the work of two, as `fuse` arranges.
    AddInt32(Binary),
    SubtractInt32(Binary),
    Remainder32(Binary),
    LoadElementU8(Binary, Bounds, u32),
    LoadElementI32(Binary, Bounds, u32),
    LoadElementWord(Binary, Bounds, u32),
    /// `to` holds the value.
    StoreElement(Binary, Bounds, u32, Width),
    /// Steps the counter and jumps, unless it has reached its bound.
    CountUp(Counter, Edge),
    CountDown(Counter, Edge),
}

/// The variable of a `for`, and the range of its type.
#[derive(Clone, Copy)]
pub(super) struct Counter {
    pub counter: Register,
    pub bound: Register,
    pub low: i32,
    pub high: i32,
}

#[derive(Clone, Copy)]
pub(super) struct Unary {
    pub to: Register,
    pub from: Register,
}

#[derive(Clone, Copy)]
pub(super) struct Binary {
    pub to: Register,
    pub left: Register,
    pub right: Register,
}

#[derive(Clone, Copy)]
pub(super) struct Test {
    pub left: Register,
    pub right: Register,
    pub edge: Edge,
}

/// The indices of a static array, and the size of an element.
#[derive(Clone, Copy)]
pub(super) struct Bounds {
    pub low: i32,
    pub count: u32,
    pub stride: u32,
}

/// How a scalar lies in memory.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Width {
    U8,
    I8,
    U16,
    I16,
    U32,
    I32,
    Word,
}
