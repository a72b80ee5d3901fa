//! The inner loop: typed instructions on bare registers.

use super::Code;
use super::access::{element, in_block, in_open, load, store};
use super::instruction::{Binary, CallSite, Counter, Instruction, Test, Unary, Width};
use super::text::Strings;
use crate::any::small;
use crate::arithmetic::whole_power;
use crate::frames::{Frame, Frames, WINDOW, enclosing};
use crate::memory::{Memory, Pointer};
use crate::operation::Edge;
use crate::orders::Orders;
use base::words::RoutineId;

/// As [`Code::run`], for the typed instructions alone.
#[inline(never)]
pub(super) fn run(
    code: &Code,
    mut next: usize,
    frames: &mut Frames,
    memory: &mut Memory,
    callers_fuel: &mut i64,
) -> usize {
    // As locals, these can stay in the processor's registers.
    let (instructions, mut fuel, mut base) = (&code.typed[..], *callers_fuel, frames.top().base);
    'frame: loop {
        let (outer, own) = frames.registers.split_at_mut(base as usize);
        let Some(registers) = own.first_chunk_mut::<WINDOW>() else {
            break;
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
                    None => {
                        std::hint::cold_path();
                        break 'frame;
                    }
                }
            };
        }
        macro_rules! small {
            ($register:expr) => {
                or_stop!(small(int!($register)))
            };
        }
        macro_rules! set {
            ($register:expr, $result:expr) => {
                bits!($register) = or_stop!($result) as u64
            };
        }
        macro_rules! on_ints {
            ($on:expr, $function:expr) => {
                set!($on.to, $function(int!($on.left), int!($on.right)))
            };
        }
        macro_rules! on_small {
            ($on:expr, $function:expr) => {
                set!(
                    $on.to,
                    $function(small!($on.left), small!($on.right)).and_then(small)
                )
            };
        }
        macro_rules! on_bits {
            ($on:expr, $function:expr) => {
                bits!($on.to) = $function(bits!($on.left), bits!($on.right))
            };
        }
        macro_rules! on_reals {
            ($on:expr, $operator:tt) => {
                set!($on.to, finite(real!($on.left) $operator real!($on.right)))
            };
        }
        macro_rules! burn {
            ($steps:expr) => {
                fuel = or_stop!(Some(fuel - i64::from($steps)).filter(|&left| left >= 0))
            };
        }
        macro_rules! jump_if {
            ($condition:expr, $edge:expr) => {
                if $condition {
                    burn!($edge.steps);
                    next = $edge.target as usize;
                    continue;
                }
            };
        }
        macro_rules! call {
            ($site:expr, $routine:expr, $link:expr) => {{
                let (CallSite { first, address }, fuel_before) = ($site, fuel);
                let layout = &code.layouts[$routine.index()];
                let frame = Frame {
                    routine: $routine,
                    base: base + first,
                    link: $link as u32,
                    call: address,
                    resume: next as u32 + 1,
                    site: address,
                };
                burn!(Edge::new(address, layout.start).steps);
                if frames.push(frame, layout).is_none() {
                    fuel = fuel_before;
                    break 'frame;
                }
                (base, next) = (frame.base, layout.entry as usize);
                continue 'frame;
            }};
        }
        macro_rules! return_from {
            ($address:expr) => {{
                let frame = or_stop!(frames.records.pop());
                fuel -= i64::from($address.0) - i64::from(frame.call.0);
                (base, next) = (frames.top().base, frame.resume as usize);
                continue 'frame;
            }};
        }

        macro_rules! set_int32 {
            ($on:expr, $function:expr) => {{
                let result = or_stop!($function(int!($on.left), int!($on.right)));
                set!($on.to, i32::try_from(result).ok());
                next += 1;
            }};
        }
        macro_rules! load_element {
            ($on:expr, $bounds:expr, $offset:expr, $width:expr) => {{
                let at = or_stop!(element(pointer!($on.left), int!($on.right), $bounds));
                set!($on.to, load(memory, at.plus($offset as usize), $width));
                next += 1;
            }};
        }
        macro_rules! count {
            ($counter:expr, $continues:tt, $by:expr, $edge:expr) => {{
                let Counter { counter, bound, low, high } = $counter;
                if int!(counter) $continues int!(bound) {
                    let stepped = or_stop!(within(int!(counter) + $by, low.into(), high.into()));
                    burn!($edge.steps);
                    (bits!(counter), next) = (stepped as u64, $edge.target as usize);
                    continue;
                }
            }};
        }

        use Instruction::*;
        loop {
            match instructions[next] {
                General => break 'frame,
                Outlined(ref outlined) => {
                    let stack = (base, &mut frames.block_bytes);
                    next += or_stop!(outlined.perform(registers, stack, memory, code));
                    continue;
                }
                OnText(ref instruction) => {
                    let boxes = frames.boxes.get_mut(base as usize..).unwrap_or_default();
                    let mut strings = Strings {
                        registers,
                        boxes,
                        memory,
                        code,
                    };
                    or_stop!(strings.perform(instruction, &mut frames.spare_text))
                }
                Copy(Unary { to, from }) => bits!(to) = bits!(from),
                CopySmall(Unary { to, from }) => bits!(to) = small!(from) as u64,
                CheckAssigned(mark) => or_stop!((bits!(mark) != 0).then_some(())),
                MarkAssigned(mark) => bits!(mark) = 1,
                CheckGlobalAssigned(mark) => {
                    or_stop!(outer.get(mark as usize).filter(|&&mark| mark != 0));
                }
                MarkGlobalAssigned(mark) => *or_stop!(outer.get_mut(mark as usize)) = 1,
                Narrow(Unary { to, from }, low, high) => set!(to, within(int!(from), low, high)),
                WrapSigned(Unary { to, from }, unused) => {
                    bits!(to) = (int!(from) << unused >> unused) as u64
                }
                WrapUnsigned(Unary { to, from }, unused) => {
                    bits!(to) = bits!(from) << unused >> unused
                }

                AddInt(on) => on_ints!(on, i64::checked_add),
                SubtractInt(on) => on_ints!(on, i64::checked_sub),
                MultiplyInt(on) => on_ints!(on, i64::checked_mul),
                QuotientInt(on) => on_ints!(on, i64::checked_div),
                RemainderInt(on) => on_ints!(on, i64::checked_rem),
                AddSmall(on) => on_small!(on, i64::checked_add),
                SubtractSmall(on) => on_small!(on, i64::checked_sub),
                MultiplySmall(on) => on_small!(on, i64::checked_mul),
                ExactQuotientSmall(on) => on_small!(on, exact_quotient),
                ExactQuotientAsReal(on) => on_ints!(on, real_quotient),
                QuotientSmall(on) => on_small!(on, i64::checked_div),
                RemainderSmall(on) => on_small!(on, i64::checked_rem),
                PowerSmall(on) => on_small!(on, whole_power),
                NegateSmall(Unary { to, from }) => set!(to, small(-small!(from))),
                NaturalQuotient(on) => on_small!(on, natural(i64::checked_div)),
                NaturalRemainder(on) => on_small!(on, natural(i64::checked_rem)),
                CompareInt(Binary { to, left, right }, orders) => {
                    bits!(to) = orders.hold(int!(left), int!(right)).into()
                }
                CompareSmall(Binary { to, left, right }, orders) => {
                    bits!(to) = orders.hold(small!(left), small!(right)).into()
                }
                SignSmall(Unary { to, from }, orders) => {
                    bits!(to) = orders.hold(small!(from), 0).into()
                }
                Step(Unary { to, from }, by, low, high) => {
                    let stepped = or_stop!(int!(from).checked_add(by.into()));
                    set!(to, within(stepped, low, high))
                }
                WrappingAdd(on) => on_bits!(on, u64::wrapping_add),
                WrappingSubtract(on) => on_bits!(on, u64::wrapping_sub),
                WrappingMultiply(on) => on_bits!(on, u64::wrapping_mul),
                And(Binary { to, left, right }) => bits!(to) = bits!(left) & bits!(right),
                Or(Binary { to, left, right }) => bits!(to) = bits!(left) | bits!(right),
                Xor(Binary { to, left, right }) => bits!(to) = bits!(left) ^ bits!(right),
                Not(Unary { to, from }, flipped) => bits!(to) = bits!(from) ^ flipped,
                ShiftLeft(Binary { to, left, right }) => {
                    bits!(to) = bits!(left).wrapping_shl(bits!(right) as u32)
                }
                ShiftRight(Binary { to, left, right }) => {
                    bits!(to) = bits!(left).wrapping_shr(bits!(right) as u32)
                }

                IntToReal(Unary { to, from }) => bits!(to) = (small!(from) as f64).to_bits(),
                AddReal(on) => on_reals!(on, +),
                SubtractReal(on) => on_reals!(on, -),
                MultiplyReal(on) => on_reals!(on, *),
                DivideReal(on) => on_reals!(on, /),
                NegateReal(Unary { to, from }) => set!(to, finite(-real!(from))),
                SquareRoot(Unary { to, from }) => set!(to, finite(real!(from).sqrt())),
                CompareReal(Binary { to, left, right }, orders) => {
                    bits!(to) = or_stop!(ordered(orders, real!(left), real!(right))).into()
                }

                Offset(Unary { to, from }, offset) => {
                    bits!(to) = pointer!(from).plus(offset as usize).0
                }
                Element(Binary { to, left, right }, bounds) => {
                    bits!(to) = or_stop!(element(pointer!(left), int!(right), bounds)).0
                }
                DynamicArrayElement(Binary { to, left, right }, stride) => {
                    bits!(to) = or_stop!(in_block(memory, pointer!(left), int!(right), stride)).0
                }
                OpenElement(Binary { to, left, right }, stride) => {
                    bits!(to) = or_stop!(in_open(memory, pointer!(left), int!(right), stride)).0
                }
                LongStringElement(Binary { to, left, right }) => {
                    let block = or_stop!(memory.read_pointer(pointer!(left)));
                    bits!(to) = or_stop!(in_block(memory, block, int!(right).wrapping_sub(1), 1)).0;
                }
                Load(Unary { to, from }, offset, width) => {
                    set!(
                        to,
                        load(memory, pointer!(from).plus(offset as usize), width)
                    )
                }
                LoadI32(Unary { to, from }, offset) => {
                    let at = pointer!(from).plus(offset as usize);
                    set!(to, load(memory, at, Width::I32))
                }
                LoadWord(Unary { to, from }, offset) => {
                    let at = pointer!(from).plus(offset as usize);
                    set!(to, load(memory, at, Width::Word))
                }
                Store(Unary { to, from }, offset, width) => {
                    let at = pointer!(to).plus(offset as usize);
                    or_stop!(store(memory, at, width, bits!(from)))
                }
                FetchGlobal(to, slot) => bits!(to) = *or_stop!(outer.get(slot as usize)),
                DepositGlobal(from, slot) => *or_stop!(outer.get_mut(slot as usize)) = bits!(from),
                DepositGlobalSmall(from, slot) => {
                    *or_stop!(outer.get_mut(slot as usize)) = small!(from) as u64
                }
                Fetch(to, hops, slot) => {
                    let index = outer_slot(&frames.records, hops, slot);
                    bits!(to) = *or_stop!(outer.get(index))
                }
                Deposit(from, hops, slot) => {
                    let index = outer_slot(&frames.records, hops, slot);
                    *or_stop!(outer.get_mut(index)) = bits!(from)
                }

                Jump(edge) => jump_if!(true, edge),
                JumpIf(condition, when, edge) => jump_if!((int!(condition) != 0) == when, edge),
                JumpOnSignSmall(number, orders, edge) => {
                    jump_if!(orders.hold(small!(number), 0), edge)
                }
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
                JumpOnOrderReal(orders, Test { left, right, edge }) => {
                    jump_if!(or_stop!(ordered(orders, real!(left), real!(right))), edge)
                }
                JumpOnOrderSmall(orders, Test { left, right, edge }) => {
                    jump_if!(orders.hold(small!(left), small!(right)), edge)
                }
                Call(site, routine, hops) => {
                    let link = match code.layouts[routine.index()].parent {
                        RoutineId::MAIN => 0,
                        _ => enclosing(&frames.records, hops),
                    };
                    call!(site, routine, link)
                }
                CallValue(site, callee) => {
                    let closure = bits!(callee);
                    let (routine, link) = or_stop!(frames.open_closure(closure, code.layouts));
                    call!(site, routine, link)
                }
                ReturnValue(result, address) => {
                    registers[0] = bits!(result);
                    return_from!(address)
                }
                Return(address) => return_from!(address),

                AddInt32(on) => set_int32!(on, i64::checked_add),
                SubtractInt32(on) => set_int32!(on, i64::checked_sub),
                Remainder32(on) => set_int32!(on, i64::checked_rem),
                LoadElementU8(on, bounds, offset) => load_element!(on, bounds, offset, Width::U8),
                LoadElementI32(on, bounds, offset) => load_element!(on, bounds, offset, Width::I32),
                LoadElementWord(on, bounds, offset) => {
                    load_element!(on, bounds, offset, Width::Word)
                }
                StoreElement(width, Binary { to, left, right }, bounds, offset) => {
                    let at = or_stop!(element(pointer!(left), int!(right), bounds));
                    or_stop!(store(memory, at.plus(offset as usize), width, bits!(to)));
                    next += 1;
                }
                CountUp(counter, edge) => count!(counter, <, 1, edge),
                CountDown(counter, edge) => count!(counter, >, -1, edge),
            }
            next += 1;
        }
    }
    *callers_fuel = fuel;
    next
}

fn within(number: i64, low: i64, high: i64) -> Option<i64> {
    (low <= number && number <= high).then_some(number)
}

fn finite(real: f64) -> Option<u64> {
    real.is_finite().then_some(real.to_bits())
}

fn exact_quotient(dividend: i64, divisor: i64) -> Option<i64> {
    (dividend.checked_div(divisor)).filter(|quotient| quotient * divisor == dividend)
}

/// A real holds a small int exactly. Adding zero drops the sign of `0 / -1`, which is an int.
fn real_quotient(dividend: i64, divisor: i64) -> Option<u64> {
    finite(small(dividend)? as f64 / small(divisor)? as f64 + 0.0)
}

/// Confines an operation to operands that are not negative.
fn natural(operation: impl Fn(i64, i64) -> Option<i64>) -> impl Fn(i64, i64) -> Option<i64> {
    move |left, right| ((left | right) >= 0).then(|| operation(left, right))?
}

#[inline(always)]
fn ordered(orders: Orders, left: f64, right: f64) -> Option<bool> {
    left.partial_cmp(&right).map(|_| orders.hold(left, right))
}

fn outer_slot(records: &[Frame], hops: u32, slot: u32) -> usize {
    (records[enclosing(records, hops)].base + slot) as usize
}
