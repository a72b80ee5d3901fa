//! Fuses the usual sequences of actions, giving one [`Instruction`] for each item.
//!
//! The instruction at an address does the work of as many items from there on as fit one of its
//! forms: `i n < end JF` is one instruction. The items inside keep instructions of their own, so
//! a jump may land anywhere, and a form whose guess fails can leave its first item to
//! [`perform`](super::perform) and go on from the next.

use std::cmp::Ordering;

use super::code::{Module, scalar};
use super::fast::{self, CallSite, Fast};
use crate::runtime::{Symbol, Value};
use crate::words::{Action, Binary, Leaves, Place, Unary};
use base::words::NameId;
use exec::orders::Orders;

/// The actions of the longest form: two operands, an operator, and the three of `a[i] =`.
const LONGEST_FORM: usize = 6;

pub(super) struct Instruction {
    pub fast: Fast,
    /// The first item from here on that does something.
    pub first: u32,
    /// What that item pushes, if it is a variable or a constant.
    pub leading: Option<Operand>,
    /// That item, if it is a call.
    pub call: Option<Box<CallSite>>,

    /// The items from here to the last of the form.
    pub steps: u32,
}

/// Makes a value, drops the operands that were on the stack, and passes the value on.
#[derive(Clone, Copy)]
pub(super) struct Transfer {
    pub source: Source,
    pub dropped: u8,
    pub sink: Sink,
    /// How many actions it stands for.
    length: usize,
}

/// How to make a value without an effect.
#[derive(Clone, Copy)]
pub(super) enum Source {
    Operand(Operand),
    Unary(Unary, Operand),
    Binary(Binary, Operand, Operand),
    Comparison(Orders, Operand, Operand),
    Part(Part),
}

/// An element of a List, or a field.
#[derive(Clone, Copy)]
pub(super) enum Part {
    Element(Operand, Operand),
    Field(Operand, Symbol),
}

#[derive(Clone, Copy)]
#[repr(u8)]
pub(super) enum Operand {
    /// So far down the stack: the top is 1.
    Stack(u8),
    Variable(Symbol),
    Constant(Value),
}

#[derive(Clone, Copy)]
pub(super) enum Sink {
    Push,
    Drop,
    Store(Symbol),
    Update(Symbol, Binary),
    StorePart(Part),
    UpdatePart(Part, Binary),
    JumpIfFalse(u32),
    ShortCircuit(bool, u32),
    Return,
}

pub(super) fn lower(module: &Module) -> Vec<Instruction> {
    let code = &module.program.code;
    let (addresses, actions): (Vec<usize>, Vec<&Action>) = (module.start..)
        .zip(code)
        .filter(|(_, action)| !matches!(action, Action::Nothing))
        .unzip();
    let mut instructions = Vec::with_capacity(code.len());
    for (number, &first) in addresses.iter().enumerate() {
        let transfer = module.transfer(&actions[number..actions.len().min(number + LONGEST_FORM)]);
        let end = number + transfer.map_or(1, |transfer| transfer.length);
        let falls_through = match transfer {
            Some(Transfer { sink, .. }) => !matches!(
                sink,
                Sink::JumpIfFalse(_) | Sink::ShortCircuit(..) | Sink::Return
            ),
            None => matches!(actions[number], Action::Enter | Action::Leave),
        };
        let (last, next) = match actions.get(end) {
            // The jump back at the end of a loop costs no instruction of its own.
            Some(Action::Jump(to)) if falls_through => (addresses[end], module.address(*to)),
            _ => (addresses[end - 1], addresses[end - 1] + 1),
        };
        for address in module.start + instructions.len()..=first {
            instructions.push(Instruction {
                fast: match transfer {
                    Some(transfer) => fast::transfer(transfer, next),
                    None => fast::control(module, actions[number], next),
                },
                first: first as u32,
                leading: module.operand(actions.get(number)),
                call: CallSite::of(module, actions[number]),
                steps: (last + 1 - address) as u32,
            });
        }
    }
    // What follows the last action is never reached.
    instructions.resize_with(code.len(), || Instruction {
        fast: Box::new(|_, _| None),
        first: 0,
        leading: None,
        call: None,
        steps: 0,
    });
    instructions
}

fn orders_of(operator: Binary) -> Option<Orders> {
    let test = match operator {
        Binary::Less => Ordering::is_lt,
        Binary::LessOrEqual => Ordering::is_le,
        Binary::Greater => Ordering::is_gt,
        Binary::GreaterOrEqual => Ordering::is_ge,
        Binary::Equal => Ordering::is_eq,
        Binary::NotEqual => Ordering::is_ne,
        _ => return None,
    };
    Some(Orders::passing(test))
}

/// Those of these that take `actions` read their start, and say how many they have covered.
impl Module {
    fn transfer(&self, actions: &[&Action]) -> Option<Transfer> {
        let (mut source, mut dropped, made) = self.source(actions);
        let (sink, taken) = match actions.get(made).copied() {
            Some(&Action::Update(place, operator, Leaves::Nothing))
                if let Some(sink) = self.updating(place, operator, dropped) =>
            {
                dropped += place.parts() as u8;
                (sink, 1)
            }
            Some(&Action::Step {
                place,
                by,
                leaves: Leaves::Nothing,
                ..
            }) if made == 0
                && let Some(sink) = self.updating(place, Binary::Add, 0) =>
            {
                source = Source::Operand(Operand::Constant(Value::Int(by.into())));
                dropped = place.parts() as u8;
                (sink, 1)
            }
            Some(&Action::Store(place, Leaves::Nothing))
                if made == 0
                    && let Some(part) = self.stacked_part(place, 0) =>
            {
                dropped = place.parts() as u8 + 1;
                source = Source::Operand(Operand::Stack(dropped));
                (Sink::StorePart(part), 1)
            }
            _ => self.sink(&actions[made..]),
        };
        let length = made + taken;
        (length > 0).then_some(Transfer {
            source,
            dropped,
            sink,
            length,
        })
    }

    /// Also gives the number of operands that it takes from the stack.
    fn source(&self, actions: &[&Action]) -> (Source, u8, usize) {
        let of_two = |position: usize, left, right| match actions.get(position)? {
            Action::Binary(operator) => Some(match orders_of(*operator) {
                Some(orders) => Source::Comparison(orders, left, right),
                None => Source::Binary(*operator, left, right),
            }),
            Action::Read(Place::Element) => Some(Source::Part(Part::Element(left, right))),
            _ => None,
        };
        let of_one = |position: usize, operand| match actions.get(position)? {
            Action::Unary(operator) => Some(Source::Unary(*operator, operand)),
            Action::Read(Place::Field(name)) => Some(Source::Part(self.field(operand, *name))),
            _ => None,
        };
        let top = Operand::Stack(1);
        if let Action::Duplicate = actions[0] {
            return (Source::Operand(top), 0, 1);
        }
        let Some(first) = self.operand(actions.first()) else {
            return (of_two(0, Operand::Stack(2), top).map(|source| (source, 2, 1)))
                .or_else(|| Some((of_one(0, top)?, 1, 1)))
                .unwrap_or((Source::Operand(top), 1, 0));
        };
        let second = self.operand(actions.get(1));
        (second.and_then(|second| Some((of_two(2, first, second)?, 0, 3))))
            .or_else(|| Some((of_two(1, top, first)?, 1, 2)))
            .or_else(|| Some((of_one(1, first)?, 0, 2)))
            .unwrap_or((Source::Operand(first), 0, 1))
    }

    fn sink(&self, actions: &[&Action]) -> (Sink, usize) {
        let operands = (self.operand(actions.first()), self.operand(actions.get(1)));
        match (actions, operands) {
            ([Action::Drop, ..], _) => (Sink::Drop, 1),
            ([Action::Return, ..], _) => (Sink::Return, 1),
            ([Action::JumpIfFalse(target), ..], _) => {
                (Sink::JumpIfFalse(self.address(*target) as u32), 1)
            }
            ([Action::ShortCircuit(decisive, target), ..], _) => (
                Sink::ShortCircuit(*decisive, self.address(*target) as u32),
                1,
            ),
            ([Action::Store(Place::Variable(name), Leaves::Nothing), ..], _) => {
                (Sink::Store(self.symbol(*name)), 1)
            }
            ([_, Action::Store(Place::Field(name), Leaves::Nothing), ..], (Some(object), _)) => {
                (Sink::StorePart(self.field(object, *name)), 2)
            }
            (
                [_, _, Action::Store(Place::Element, Leaves::Nothing), ..],
                (Some(list), Some(index)),
            ) => (Sink::StorePart(Part::Element(list, index)), 3),
            _ => (Sink::Push, 0),
        }
    }

    /// Changes a place whose parts lie on the stack under `above` other values.
    fn updating(&self, place: Place, operator: Binary, above: u8) -> Option<Sink> {
        match place {
            Place::Variable(name) => Some(Sink::Update(self.symbol(name), operator)),
            _ => Some(Sink::UpdatePart(self.stacked_part(place, above)?, operator)),
        }
    }

    fn stacked_part(&self, place: Place, above: u8) -> Option<Part> {
        let last = Operand::Stack(above + 1);
        match place {
            Place::Element => Some(Part::Element(Operand::Stack(above + 2), last)),
            Place::Field(name) => Some(self.field(last, name)),
            _ => None,
        }
    }

    fn field(&self, object: Operand, name: NameId) -> Part {
        Part::Field(object, self.symbol(name))
    }

    fn operand(&self, action: Option<&&Action>) -> Option<Operand> {
        match **action? {
            Action::Read(Place::Variable(name)) => Some(Operand::Variable(self.symbol(name))),
            Action::Push(constant) => scalar(&self.program.constants[constant.index()])
                .ok()
                .map(Operand::Constant),
            _ => None,
        }
    }
}
