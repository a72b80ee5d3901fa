//! Lets one instruction do the work of two that often stand together.
//!
//! The second stays where it is. So a jump can still lead to it, and when the pair cannot
//! succeed the machine performs the first operation alone and goes on with the second.

use super::instruction::{Binary, Counter, Instruction, Test, Unary, Width};
use super::layout::Bank;
use super::operation::{Edge, Operation, Outcome};

pub(super) fn fuse(code: &mut [Instruction], operations: &[Operation]) {
    let original = code.to_vec();
    // A pair skips the register between its parts, which nothing else may read.
    let pair_at = |index: usize| {
        let is_passed_on =
            matches!(operations[index].outcome, Outcome::Kept(slot) if slot.bank == Bank::Level);
        Some((
            original[index],
            *original.get(index + 1).filter(|_| is_passed_on)?,
        ))
    };
    for (index, instruction) in code.iter_mut().enumerate() {
        let fused = match *instruction {
            Instruction::JumpIfLess(test) => {
                pair_at(test.edge.target as usize).and_then(|step| counting(test, step))
            }
            _ => pair_at(index).and_then(paired),
        };
        *instruction = fused.unwrap_or(*instruction);
    }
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
                Remainder(remainder) if remainder.to == from => {
                    Remainder32(Binary { to, ..remainder })
                }
                _ => return None,
            }
        }
        (Element(element, bounds), Load(Unary { to, from }, offset, width))
            if element.to == from =>
        {
            let load = match width {
                Width::U8 => LoadElementU8,
                Width::I32 => LoadElementI32,
                _ => return None,
            };
            load(Binary { to, ..element }, bounds, offset)
        }
        (Element(element, bounds), LoadWord(Unary { to, from }, offset)) if element.to == from => {
            LoadElementWord(Binary { to, ..element }, bounds, offset)
        }
        (Element(element, bounds), Store(Unary { to, from }, offset, width))
            if element.to == to =>
        {
            StoreElement(
                Binary {
                    to: from,
                    ..element
                },
                bounds,
                offset,
                width,
            )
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
