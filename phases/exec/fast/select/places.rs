//! Instructions for operations on memory and on the slots of other frames.

use super::{Kind, Selector, keeps_bits, register};
use crate::fast::instruction::{Binary, Bounds, Instruction, Unary, Width};
use crate::fast::outlined::Outlined;
use crate::layout::Slot;
use crate::operation::Outer;
use base::words::{RoutineId, Shape, Type, TypeId, Types};

impl Selector<'_> {
    pub(super) fn load(&self, id: TypeId, offset: u32, on: Unary) -> Option<Instruction> {
        Some(match width(id, self.types)? {
            Width::I32 => Instruction::LoadI32(on, offset),
            Width::Word => Instruction::LoadWord(on, offset),
            width => Instruction::Load(on, offset, width),
        })
    }

    pub(super) fn store(
        &self,
        id: TypeId,
        offset: u32,
        to: Slot,
        value: Slot,
    ) -> Option<Instruction> {
        let (types, places) = (
            self.types,
            Unary {
                to: register(to)?,
                from: register(value)?,
            },
        );
        if value.kind != types.kind(id) {
            return None;
        }
        if value.kind != Type::Structure {
            return Some(Instruction::Store(places, offset, width(id, types)?));
        }
        let is_plain = types.are_alike(id, value.declared?) && !types.holds_blocks(id);
        let size = types.size(id);
        is_plain.then_some(Instruction::Outlined(Outlined::CopyBytes {
            places,
            offset,
            size,
        }))
    }

    pub(super) fn length(&self, operand: Slot, on: Unary) -> Option<Instruction> {
        let id = operand.declared?;
        match (operand.kind, self.types.shape(id)) {
            // The first byte of a short string is its length.
            (Type::Structure, Shape::ShortString(_)) => Some(Instruction::Load(on, 0, Width::U8)),
            (Type::Array, _) => Some(Instruction::Outlined(Outlined::Length(on, id))),
            _ => None,
        }
    }
}

pub(super) fn fetch(Outer { owner, hops, slot }: Outer, to: Slot) -> Option<Instruction> {
    let register = register(to).filter(|_| keeps_bits(slot, to))?;
    Some(match owner {
        RoutineId::MAIN => Instruction::FetchGlobal(register, slot.index),
        _ => Instruction::Fetch(register, hops, slot.index),
    })
}

pub(super) fn deposit(Outer { owner, hops, slot }: Outer, from: Slot) -> Option<Instruction> {
    let register = register(from)?;
    let is_on_ints = Kind::of(from).is_integer() && Kind::of(slot).is_integer();
    Some(match (owner, keeps_bits(from, slot)) {
        (RoutineId::MAIN, true) => Instruction::DepositGlobal(register, slot.index),
        (RoutineId::MAIN, false) if is_on_ints => {
            Instruction::DepositGlobalSmall(register, slot.index)
        }
        (_, true) => Instruction::Deposit(register, hops, slot.index),
        _ => return None,
    })
}

pub(super) fn element(array: TypeId, registers: Binary, types: &Types) -> Option<Instruction> {
    let stride = types.size(types.element(array)?);
    Some(match *types.shape(array) {
        Shape::Array { low, count, .. } => Instruction::Element(
            registers,
            Bounds {
                low: low.try_into().ok()?,
                count,
                stride,
            },
        ),
        Shape::ShortString(capacity) => Instruction::Element(
            registers,
            Bounds {
                low: 0,
                count: u32::from(capacity) + 1,
                stride,
            },
        ),
        Shape::DynamicArray(_) => Instruction::DynamicArrayElement(registers, stride),
        Shape::Open(_) => Instruction::OpenElement(registers, stride),
        _ => Instruction::LongStringElement(registers),
    })
}

fn width(id: TypeId, types: &Types) -> Option<Width> {
    let is_scalar = types.kind(id).is_tagged()
        || matches!(
            types.kind(id),
            Type::Real | Type::Pointer | Type::File | Type::Routine | Type::Array
        );
    Some(
        match types
            .ordinal(id)
            .map(|ordinal| (ordinal.bytes, ordinal.is_signed()))
        {
            Some((1, false)) => Width::U8,
            Some((1, true)) => Width::I8,
            Some((2, false)) => Width::U16,
            Some((2, true)) => Width::I16,
            Some((4, false)) => Width::U32,
            Some((4, true)) => Width::I32,
            None if !is_scalar || types.size(id) != 8 => return None,
            _ => Width::Word,
        },
    )
}
