//! The instructions of the [inner loop](super::typed), one for each operation.
//!
//! One that is named `Small` also serves slots whose type is known only as the program runs, for
//! it stops unless its operands and its result are [small](crate::any::small) ints.

use super::outlined::Outlined;
use super::text::OnText;
use crate::operation::Edge;
use crate::orders::Orders;
use base::words::{Address, RoutineId};

/// Every `u16` is inside a frame's window, so no access needs a bounds check.
pub(super) type Register = u16;

#[derive(Clone, Copy)]
#[repr(u8)]
pub(super) enum Instruction {
    /// The operation has no form here.
    General,
    Outlined(Outlined),
    OnText(OnText),
    Copy(Unary),
    CopySmall(Unary),
    /// Each names the register that tells whether a variable has been assigned.
    CheckAssigned(Register),
    MarkAssigned(Register),
    CheckGlobalAssigned(u32),
    MarkGlobalAssigned(u32),
    /// A copy of an ordinal that lies within bounds.
    Narrow(Unary, i64, i64),
    /// Keeps the low bits of an ordinal: all but this many.
    WrapSigned(Unary, u8),
    WrapUnsigned(Unary, u8),

    AddInt(Binary),
    SubtractInt(Binary),
    MultiplyInt(Binary),
    QuotientInt(Binary),
    RemainderInt(Binary),
    AddSmall(Binary),
    SubtractSmall(Binary),
    MultiplySmall(Binary),
    ExactQuotientSmall(Binary),
    ExactQuotientAsReal(Binary),
    QuotientSmall(Binary),
    RemainderSmall(Binary),
    PowerSmall(Binary),
    NegateSmall(Unary),
    /// Where neither operand is negative, all the ways to round agree.
    NaturalQuotient(Binary),
    NaturalRemainder(Binary),
    CompareInt(Binary, Orders),
    CompareSmall(Binary, Orders),
    /// Compares with zero.
    SignSmall(Unary, Orders),
    /// Adds a number, within bounds: `succ` and `pred`.
    Step(Unary, i8, i64, i64),
    WrappingAdd(Binary),
    WrappingSubtract(Binary),
    WrappingMultiply(Binary),
    And(Binary),
    Or(Binary),
    Xor(Binary),
    /// Flips these bits.
    Not(Unary, u64),
    ShiftLeft(Binary),
    ShiftRight(Binary),

    IntToReal(Unary),
    AddReal(Binary),
    SubtractReal(Binary),
    MultiplyReal(Binary),
    DivideReal(Binary),
    NegateReal(Unary),
    SquareRoot(Unary),
    CompareReal(Binary, Orders),

    Offset(Unary, u32),
    Element(Binary, Bounds),
    /// The number is the size of an element.
    DynamicArrayElement(Binary, u32),
    OpenElement(Binary, u32),
    LongStringElement(Binary),
    /// The number is an offset from the address.
    Load(Unary, u32, Width),
    /// The commonest loads, which are spared the choice of a width.
    LoadI32(Unary, u32),
    LoadWord(Unary, u32),
    /// `to` holds the address.
    Store(Unary, u32, Width),
    FetchGlobal(Register, u32),
    DepositGlobal(Register, u32),
    DepositGlobalSmall(Register, u32),
    /// Static links to follow, and a slot.
    Fetch(Register, u32, u32),
    Deposit(Register, u32, u32),

    Jump(Edge),
    /// Jumps if the register's truth is the bool.
    JumpIf(Register, bool, Edge),
    JumpOnSignSmall(Register, Orders, Edge),
    JumpIfLess(Test),
    JumpIfLessOrEqual(Test),
    JumpIfEqual(Test),
    JumpIfNotEqual(Test),
    JumpIfLessReal(Test),
    JumpIfLessOrEqualReal(Test),
    JumpOnOrderReal(Orders, Test),
    JumpOnOrderSmall(Orders, Test),
    /// The number is that of the static links to the callee's parent.
    Call(CallSite, RoutineId, u32),
    CallValue(CallSite, Register),
    ReturnValue(Register, Address),
    Return(Address),

    // Each of these does the work of two, as `fuse` arranges.
    AddInt32(Binary),
    SubtractInt32(Binary),
    Remainder32(Binary),
    LoadElementU8(Binary, Bounds, u32),
    LoadElementI32(Binary, Bounds, u32),
    LoadElementWord(Binary, Bounds, u32),
    /// `to` holds the value.
    StoreElement(Width, Binary, Bounds, u32),
    /// Steps the counter and jumps, unless it has reached its bound.
    CountUp(Counter, Edge),
    CountDown(Counter, Edge),
}

// A wider variant would slow all the others.
const _: () = assert!(size_of::<Instruction>() <= 24);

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

#[derive(Clone, Copy)]
pub(super) struct CallSite {
    /// The slot where the callee's frame starts.
    pub first: u32,
    pub address: Address,
}

/// The variable of a `for`, and the range of its type.
#[derive(Clone, Copy)]
pub(super) struct Counter {
    pub counter: Register,
    pub bound: Register,
    pub low: i32,
    pub high: i32,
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
