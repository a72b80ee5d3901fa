//! The inner loop: typed instructions on bare registers.
//!
//! An instruction only ever succeeds. At anything else, such as an overflow, the loop stops
//! with nothing changed, and the machine performs the same operation in full.

use super::arithmetic::whole_power;
use super::operation::Edge;
use super::value::Value;

/// Every `u16` is a valid index of [`Registers`], so no access needs a bounds check.
pub(super) type Register = u16;
pub(super) type Registers = [u64; REGISTERS];
pub(super) const REGISTERS: usize = 1 << Register::BITS;

#[derive(Clone, Copy)]
pub(super) enum Instruction {
    /// The operation has no fast form.
    General,
    Copy(Unary),
    CheckAssigned(u32),
    MarkAssigned(u32),

    AddInt(Binary),
    SubtractInt(Binary),
    MultiplyInt(Binary),
    DivideExactly(Binary),
    PowerInt(Binary),
    NegateInt(Unary),

    IntToReal(Unary),
    AddReal(Binary),
    SubtractReal(Binary),
    MultiplyReal(Binary),
    DivideReal(Binary),
    NegateReal(Unary),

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

/// Runs from instruction `next` to the first one that cannot succeed, and returns its number.
/// Jumps burn `fuel`, and one that would burn more than is left cannot succeed.
pub(super) fn run(
    code: &[Instruction],
    mut next: usize,
    registers: &mut Registers,
    boxes: &mut [Value],
    fuel: &mut i64,
) -> usize {
    macro_rules! int {
        ($register:expr) => {
            registers[usize::from($register)] as i64
        };
    }
    macro_rules! real {
        ($register:expr) => {
            f64::from_bits(registers[usize::from($register)])
        };
    }
    macro_rules! set_int {
        ($register:expr, $result:expr) => {{
            let Some(result): Option<i64> = $result else {
                return next;
            };
            registers[usize::from($register)] = result as u64;
        }};
    }
    macro_rules! set_real {
        ($register:expr, $result:expr) => {{
            let result: f64 = $result;
            if !result.is_finite() {
                return next;
            }
            registers[usize::from($register)] = result.to_bits();
        }};
    }
    macro_rules! jump_if {
        ($condition:expr, $edge:expr) => {
            if $condition {
                if *fuel < i64::from($edge.steps) {
                    return next;
                }
                *fuel -= i64::from($edge.steps);
                next = $edge.target as usize;
                continue;
            }
        };
    }

    use Instruction::*;
    loop {
        match code[next] {
            General => return next,
            Copy(Unary { to, from }) => registers[usize::from(to)] = registers[usize::from(from)],
            CheckAssigned(slot) => {
                if let Value::Unassigned = boxes[slot as usize] {
                    return next;
                }
            }
            MarkAssigned(slot) => boxes[slot as usize] = Value::Bool(true),

            AddInt(Binary { to, left, right }) => set_int!(to, int!(left).checked_add(int!(right))),
            SubtractInt(Binary { to, left, right }) => {
                set_int!(to, int!(left).checked_sub(int!(right)))
            }
            MultiplyInt(Binary { to, left, right }) => {
                set_int!(to, int!(left).checked_mul(int!(right)))
            }
            DivideExactly(Binary { to, left, right }) => {
                set_int!(to, exact_quotient(int!(left), int!(right)))
            }
            PowerInt(Binary { to, left, right }) => {
                set_int!(to, whole_power(int!(left), int!(right)))
            }
            NegateInt(Unary { to, from }) => set_int!(to, int!(from).checked_neg()),

            IntToReal(Unary { to, from }) => set_real!(to, int!(from) as f64),
            AddReal(Binary { to, left, right }) => set_real!(to, real!(left) + real!(right)),
            SubtractReal(Binary { to, left, right }) => set_real!(to, real!(left) - real!(right)),
            MultiplyReal(Binary { to, left, right }) => set_real!(to, real!(left) * real!(right)),
            DivideReal(Binary { to, left, right }) => set_real!(to, real!(left) / real!(right)),
            NegateReal(Unary { to, from }) => set_real!(to, -real!(from)),

            Jump(edge) => jump_if!(true, edge),
            JumpIf {
                condition,
                when,
                edge,
            } => jump_if!((int!(condition) != 0) == when, edge),
            JumpIfLess(Test { left, right, edge }) => jump_if!(int!(left) < int!(right), edge),
            JumpIfLessOrEqual(Test { left, right, edge }) => {
                jump_if!(int!(left) <= int!(right), edge)
            }
            JumpIfEqual(Test { left, right, edge }) => jump_if!(int!(left) == int!(right), edge),
            JumpIfNotEqual(Test { left, right, edge }) => jump_if!(int!(left) != int!(right), edge),
            JumpIfLessReal(Test { left, right, edge }) => {
                jump_if!(real!(left) < real!(right), edge)
            }
            JumpIfLessOrEqualReal(Test { left, right, edge }) => {
                jump_if!(real!(left) <= real!(right), edge)
            }
            JumpIfEqualReal(Test { left, right, edge }) => {
                jump_if!(real!(left) == real!(right), edge)
            }
            JumpIfNotEqualReal(Test { left, right, edge }) => {
                jump_if!(real!(left) != real!(right), edge)
            }
        }
        next += 1;
    }
}

fn exact_quotient(dividend: i64, divisor: i64) -> Option<i64> {
    dividend
        .checked_div(divisor)
        .filter(|quotient| quotient * divisor == dividend)
}
