//! Lets one instruction do the work of two that often stand together.
//!
//! The second stays where it is. So a jump can still lead to it, and when the pair cannot
//! succeed the machine performs the first operation alone and goes on with the second.

use super::instruction::{Binary, Counter, Instruction, Test, Unary, Width};
use super::outlined::Outlined;
use super::select::{is_membership, register};
use crate::layout::Bank;
use crate::operation::{Action, Edge, Operation, Outcome};
use base::words::{Type, Types, Word};

pub(super) fn fuse(code: &mut [Instruction], operations: &[Operation], types: &Types) {
    // A pair skips the register between its parts, which nothing else may read.
    let pair_at = |index: usize| {
        let is_passed_on =
            matches!(operations[index].outcome, Outcome::Kept(slot) if slot.bank == Bank::Level);
        Some((code[index], *code.get(index + 1).filter(|_| is_passed_on)?))
    };
    let fused = |index: usize| match code[index] {
        Instruction::JumpIfLess(test) => counting(test, pair_at(test.edge.target as usize)?),
        Instruction::General => membership(&operations[index], operations.get(index + 1)?, types),
        _ => paired(pair_at(index)?),
    };
    let changes = (0..code.len()).filter_map(|index| Some((index, fused(index)?)));
    for (index, instruction) in Vec::from_iter(changes) {
        code[index] = instruction;
    }
}

/// The load of a set, and an `in` that takes it.
fn membership(load: &Operation, test: &Operation, types: &Types) -> Option<Instruction> {
    let (Action::Load(id, offset), Outcome::Kept(loaded)) = (load.action, load.outcome) else {
        return None;
    };
    let (&[member, set], Outcome::Kept(result) | Outcome::Assigned(_, result, _)) =
        (&test.operands[..], test.outcome)
    else {
        return None;
    };
    let (to, left, right) = (
        register(result)?,
        register(member)?,
        register(load.operands[0])?,
    );
    let is_pair =
        test.action == Action::Word(Word::In) && set == loaded && types.kind(id) == Type::Set;
    let pair = Outlined::InVariable(Binary { to, left, right }, offset);
    (is_pair && is_membership(member, result)).then_some(Instruction::Outlined(pair))
}

fn paired(pair: (Instruction, Instruction)) -> Option<Instruction> {
    use Instruction::*;
    Some(match pair {
        (first, Narrow(Unary { to, from }, low, high))
            if (low, high) == (i32::MIN.into(), i32::MAX.into()) =>
        {
            match first {
                AddInt(sum) if sum.to == from => AddInt32(Binary { to, ..sum }),
                SubtractInt(difference) if difference.to == from => {
                    SubtractInt32(Binary { to, ..difference })
                }
                RemainderInt(remainder) if remainder.to == from => {
                    Remainder32(Binary { to, ..remainder })
                }
                _ => return None,
            }
        }
        (Element(element, bounds), Load(Unary { to, from }, offset, Width::U8))
            if element.to == from =>
        {
            LoadElementU8(Binary { to, ..element }, bounds, offset)
        }
        (Element(element, bounds), LoadI32(Unary { to, from }, offset)) if element.to == from => {
            LoadElementI32(Binary { to, ..element }, bounds, offset)
        }
        (Element(element, bounds), LoadWord(Unary { to, from }, offset)) if element.to == from => {
            LoadElementWord(Binary { to, ..element }, bounds, offset)
        }
        (Element(element, bounds), Store(Unary { to, from }, offset, width))
            if element.to == to =>
        {
            let to = from;
            StoreElement(width, Binary { to, ..element }, bounds, offset)
        }
        _ => return None,
    })
}

/// The test at the end of a `for`, with the step that it jumps to.
fn counting(test: Test, step: (Instruction, Instruction)) -> Option<Instruction> {
    let (Instruction::Step(stepped, by, ..), Instruction::Narrow(stored, low, high)) = step else {
        return None;
    };
    let (counter, bound) = if by > 0 {
        (test.left, test.right)
    } else {
        (test.right, test.left)
    };
    if (stepped.from, stepped.to, stored.to) != (counter, stored.from, counter) {
        return None;
    }
    let edge = Edge {
        target: test.edge.target + 2,
        ..test.edge
    };
    let counter = Counter {
        counter,
        bound,
        low: low.try_into().ok()?,
        high: high.try_into().ok()?,
    };
    Some(if by > 0 {
        Instruction::CountUp(counter, edge)
    } else {
        Instruction::CountDown(counter, edge)
    })
}
