//! The inner loop: typed instructions on bare registers.
//!
//! An instruction only ever succeeds. At anything else, such as an overflow, the loop stops
//! with nothing changed, and the machine performs the same operation in full.

use super::arithmetic::whole_power;
use super::frames::{Frame, Frames, WINDOW, enclosing};
use super::instruction::{Binary, Bounds, Counter, Instruction, Test, Unary, Width};
use super::layout::FrameLayout;
use super::memory::{Memory, Pointer};
use super::operation::Edge;
use super::value::Value;

/// Runs from instruction `next` to the first one that cannot succeed, and returns its number.
/// Jumps and calls burn `fuel`, and one that would burn more than is left cannot succeed.
#[inline(never)]
pub(super) fn run(
    code: &[Instruction],
    mut next: usize,
    layouts: &[FrameLayout],
    frames: &mut Frames,
    memory: &mut Memory,
    fuel: &mut i64,
) -> usize {
    let mut base = frames.top().base;
    'frame: loop {
        let (outer, own) = frames.registers.split_at_mut(base as usize);
        let Some(registers) = own.first_chunk_mut::<WINDOW>() else {
            return next;
        };

        macro_rules! bits {
            ($register:expr) => {
                registers[usize::from($register)]
            };
        }
        macro_rules! int {
            ($register:expr) => {
                bits!($register) as i64
            };
        }
        macro_rules! real {
            ($register:expr) => {
                f64::from_bits(bits!($register))
            };
        }
        macro_rules! pointer {
            ($register:expr) => {
                Pointer(bits!($register))
            };
        }
        macro_rules! or_stop {
            ($option:expr) => {
                match $option {
                    Some(value) => value,
                    None => return next,
                }
            };
        }
        macro_rules! set_int {
            ($register:expr, $result:expr) => {
                bits!($register) = or_stop!($result) as u64
            };
        }
        macro_rules! set_real {
            ($register:expr, $result:expr) => {
                bits!($register) =
                    or_stop!(Some($result).filter(|real: &f64| real.is_finite())).to_bits()
            };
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

        macro_rules! set_pair {
            ($register:expr, $result:expr) => {{
                bits!($register) = or_stop!($result) as u64;
                next += 1;
            }};
        }
        macro_rules! load_element {
            ($registers:expr, $bounds:expr, $offset:expr, $width:expr) => {{
                let at = or_stop!(element(
                    pointer!($registers.left),
                    int!($registers.right),
                    $bounds
                ));
                set_pair!(
                    $registers.to,
                    load(memory, at.plus($offset as usize), $width)
                )
            }};
        }
        macro_rules! count {
            ($counter:expr, $continues:tt, $by:expr, $edge:expr) => {{
                let Counter { counter, bound, low, high } = $counter;
                if int!(counter) $continues int!(bound) {
                    let stepped = or_stop!(within(int!(counter) + $by, low.into(), high.into()).filter(|_| *fuel >= $edge.steps.into()));
                    bits!(counter) = stepped as u64;
                    jump_if!(true, $edge);
                }
            }};
        }

        use Instruction::*;
        loop {
            match code[next] {
                General => return next,
                Copy(Unary { to, from }) => bits!(to) = bits!(from),
                CheckAssigned(slot) => {
                    if let None | Some(Value::Unassigned) = frames.boxes.get((base + slot) as usize)
                    {
                        return next;
                    }
                }
                MarkAssigned(slot) => {
                    *or_stop!(frames.boxes.get_mut((base + slot) as usize)) = Value::Bool(true)
                }
                Narrow(Unary { to, from }, low, high) => {
                    set_int!(to, within(int!(from), low, high))
                }
                WrapSigned(Unary { to, from }, unused) => {
                    bits!(to) = (int!(from) << unused >> unused) as u64
                }
                WrapUnsigned(Unary { to, from }, unused) => {
                    bits!(to) = bits!(from) << unused >> unused
                }

                AddInt(Binary { to, left, right }) => {
                    set_int!(to, int!(left).checked_add(int!(right)))
                }
                SubtractInt(Binary { to, left, right }) => {
                    set_int!(to, int!(left).checked_sub(int!(right)))
                }
                MultiplyInt(Binary { to, left, right }) => {
                    set_int!(to, int!(left).checked_mul(int!(right)))
                }
                DivideExactly(Binary { to, left, right }) => {
                    set_int!(to, exact_quotient(int!(left), int!(right)))
                }
                Quotient(Binary { to, left, right }) => {
                    set_int!(to, int!(left).checked_div(int!(right)))
                }
                Remainder(Binary { to, left, right }) => {
                    set_int!(to, int!(left).checked_rem(int!(right)))
                }
                PowerInt(Binary { to, left, right }) => {
                    set_int!(to, whole_power(int!(left), int!(right)))
                }
                NegateInt(Unary { to, from }) => set_int!(to, int!(from).checked_neg()),
                Step(Unary { to, from }, by, low, high) => set_int!(
                    to,
                    within(or_stop!(int!(from).checked_add(by.into())), low, high)
                ),
                WrappingAdd(Binary { to, left, right }) => {
                    bits!(to) = bits!(left).wrapping_add(bits!(right))
                }
                WrappingSubtract(Binary { to, left, right }) => {
                    bits!(to) = bits!(left).wrapping_sub(bits!(right))
                }
                WrappingMultiply(Binary { to, left, right }) => {
                    bits!(to) = bits!(left).wrapping_mul(bits!(right))
                }
                And(Binary { to, left, right }) => bits!(to) = bits!(left) & bits!(right),
                Or(Binary { to, left, right }) => bits!(to) = bits!(left) | bits!(right),
                Xor(Binary { to, left, right }) => bits!(to) = bits!(left) ^ bits!(right),
                ShiftLeft(Binary { to, left, right }) => {
                    bits!(to) = bits!(left).wrapping_shl(bits!(right) as u32)
                }
                ShiftRight(Binary { to, left, right }) => {
                    bits!(to) = bits!(left).wrapping_shr(bits!(right) as u32)
                }

                IntToReal(Unary { to, from }) => bits!(to) = (int!(from) as f64).to_bits(),
                AddReal(Binary { to, left, right }) => set_real!(to, real!(left) + real!(right)),
                SubtractReal(Binary { to, left, right }) => {
                    set_real!(to, real!(left) - real!(right))
                }
                MultiplyReal(Binary { to, left, right }) => {
                    set_real!(to, real!(left) * real!(right))
                }
                DivideReal(Binary { to, left, right }) => set_real!(to, real!(left) / real!(right)),
                NegateReal(Unary { to, from }) => set_real!(to, -real!(from)),
                SquareRoot(Unary { to, from }) => set_real!(to, real!(from).sqrt()),

                Offset(Unary { to, from }, offset) => {
                    bits!(to) = pointer!(from).plus(offset as usize).0
                }
                Element(Binary { to, left, right }, bounds) => {
                    bits!(to) = or_stop!(element(pointer!(left), int!(right), bounds)).0
                }
                DynamicElement(Binary { to, left, right }, stride) => {
                    bits!(to) = or_stop!(in_block(memory, pointer!(left), int!(right), stride)).0
                }
                OpenElement(Binary { to, left, right }, stride) => {
                    let (first, count) = or_stop!(memory.open_extent(pointer!(left)));
                    bits!(to) = or_stop!(element(
                        first,
                        int!(right),
                        Bounds {
                            low: 0,
                            count: count as u32,
                            stride
                        }
                    ))
                    .0;
                }
                LongStringElement(Binary { to, left, right }) => {
                    let block = or_stop!(memory.read_pointer(pointer!(left)));
                    bits!(to) = or_stop!(in_block(memory, block, int!(right).wrapping_sub(1), 1)).0;
                }
                Load(Unary { to, from }, offset, width) => {
                    bits!(to) = or_stop!(load(memory, pointer!(from).plus(offset as usize), width))
                }
                LoadWord(Unary { to, from }, offset) => set_int!(
                    to,
                    load(memory, pointer!(from).plus(offset as usize), Width::Word)
                ),
                Store(Unary { to, from }, offset, width) => or_stop!(store(
                    memory,
                    pointer!(to).plus(offset as usize),
                    width,
                    bits!(from)
                )),
                FetchGlobal(to, slot) => bits!(to) = *or_stop!(outer.get(slot as usize)),
                DepositGlobal(from, slot) => *or_stop!(outer.get_mut(slot as usize)) = bits!(from),
                Fetch(to, hops, slot) => {
                    bits!(to) = *or_stop!(outer.get(outer_slot(&frames.records, hops, slot)))
                }
                Deposit(from, hops, slot) => {
                    *or_stop!(outer.get_mut(outer_slot(&frames.records, hops, slot))) = bits!(from)
                }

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
                JumpIfEqual(Test { left, right, edge }) => {
                    jump_if!(int!(left) == int!(right), edge)
                }
                JumpIfNotEqual(Test { left, right, edge }) => {
                    jump_if!(int!(left) != int!(right), edge)
                }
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

                AddInt32(Binary { to, left, right }) => {
                    set_pair!(to, int!(left).checked_add(int!(right)).and_then(int32))
                }
                SubtractInt32(Binary { to, left, right }) => {
                    set_pair!(to, int!(left).checked_sub(int!(right)).and_then(int32))
                }
                Remainder32(Binary { to, left, right }) => {
                    set_pair!(to, int!(left).checked_rem(int!(right)).and_then(int32))
                }
                LoadElementU8(registers, bounds, offset) => {
                    load_element!(registers, bounds, offset, Width::U8)
                }
                LoadElementI32(registers, bounds, offset) => {
                    load_element!(registers, bounds, offset, Width::I32)
                }
                LoadElementWord(registers, bounds, offset) => {
                    load_element!(registers, bounds, offset, Width::Word)
                }
                StoreElement(Binary { to, left, right }, bounds, offset, width) => {
                    let at = or_stop!(element(pointer!(left), int!(right), bounds));
                    or_stop!(store(memory, at.plus(offset as usize), width, bits!(to)));
                    next += 1;
                }
                CountUp(counter, edge) => count!(counter, <, 1, edge),
                CountDown(counter, edge) => count!(counter, >, -1, edge),

                Call {
                    routine,
                    hops,
                    first,
                    address,
                } => {
                    let layout = &layouts[routine.index()];
                    let steps = i64::from(Edge::new(address, layout.start).steps);
                    let link = enclosing(&frames.records, hops) as u32;
                    let frame = Frame {
                        routine,
                        base: base + first,
                        link,
                        call: address,
                        resume: next as u32 + 1,
                    };
                    if *fuel < steps || frames.push(frame, layout).is_none() {
                        return next;
                    }
                    *fuel -= steps;
                    (base, next) = (frame.base, layout.entry as usize);
                    continue 'frame;
                }
                Return { result, address } => {
                    registers[0] = bits!(result);
                    let frame = or_stop!(frames.records.pop());
                    *fuel -= i64::from(address.0) - i64::from(frame.call.0);
                    (base, next) = (frames.top().base, frame.resume as usize);
                    continue 'frame;
                }
            }
            next += 1;
        }
    }
}

fn within(number: i64, low: i64, high: i64) -> Option<i64> {
    (low <= number && number <= high).then_some(number)
}

fn int32(number: i64) -> Option<i32> {
    number.try_into().ok()
}

fn exact_quotient(dividend: i64, divisor: i64) -> Option<i64> {
    dividend
        .checked_div(divisor)
        .filter(|quotient| quotient * divisor == dividend)
}

fn element(first: Pointer, index: i64, Bounds { low, count, stride }: Bounds) -> Option<Pointer> {
    let position = index.wrapping_sub(low.into()) as u64;
    (position < count.into()).then(|| first.plus(position as usize * stride as usize))
}

/// An element of an array that fills its block.
fn in_block(memory: &Memory, first: Pointer, index: i64, stride: u32) -> Option<Pointer> {
    let offset = usize::try_from(index).ok()?.checked_mul(stride as usize)?;
    (offset < memory.tail(first)?.len()).then(|| first.plus(offset))
}

fn outer_slot(records: &[Frame], hops: u32, slot: u32) -> usize {
    (records[enclosing(records, hops)].base + slot) as usize
}

#[inline(always)]
fn load(memory: &Memory, at: Pointer, width: Width) -> Option<u64> {
    Some(match width {
        Width::U8 => u8::from_le_bytes(memory.read(at)?).into(),
        Width::I8 => i8::from_le_bytes(memory.read(at)?) as u64,
        Width::U16 => u16::from_le_bytes(memory.read(at)?).into(),
        Width::I16 => i16::from_le_bytes(memory.read(at)?) as u64,
        Width::U32 => u32::from_le_bytes(memory.read(at)?).into(),
        Width::I32 => i32::from_le_bytes(memory.read(at)?) as u64,
        Width::Word => u64::from_le_bytes(memory.read(at)?),
    })
}

#[inline(always)]
fn store(memory: &mut Memory, at: Pointer, width: Width, bits: u64) -> Option<()> {
    match width {
        Width::U8 | Width::I8 => memory.write(at, [bits as u8]),
        Width::U16 | Width::I16 => memory.write(at, (bits as u16).to_le_bytes()),
        Width::U32 | Width::I32 => memory.write(at, (bits as u32).to_le_bytes()),
        Width::Word => memory.write(at, bits.to_le_bytes()),
    }
}
