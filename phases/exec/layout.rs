//! Decides where each variable lives, and what the frame of each routine looks like.
//!
//! A frame's slots are its parameters, its variables, its constants, and then one for each level
//! of the operand stack. A callee's frame starts at the level of its first argument.

use std::collections::HashMap;

use super::any::Any;
use super::memory::Pointer;
use super::value::Value;
use base::files::rpn::{Mode, Unassigned};
use base::words::{
    Address, Atom, ConstantId, Program, Role, Routine, RoutineId, Type, TypeId, Variable,
    VariableId, Verified,
};

/// A numbered place in a frame. A scalar or an address is held as bare bits in the register of
/// that number, and a value that carries its type as an [`Any`]. A string, a set or a list on its
/// way between two words is *boxed*: it lies in the box of that number.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Slot {
    pub index: u32,
    pub kind: Type,
    pub declared: Option<TypeId>,
    pub bank: Bank,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Bank {
    /// A variable, or a constant in a register.
    Variable,
    /// A level of the operand stack, which is read only once.
    Level,
    /// A constant that no register can start with. Its index is into the program's constants, not into a frame.
    Constant,
}

impl Slot {
    pub fn new(bank: Bank, index: u32, kind: Type, declared: Option<TypeId>) -> Self {
        Self {
            index,
            kind: if kind == Type::Nil {
                Type::Pointer
            } else {
                kind
            },
            declared,
            bank,
        }
    }

    pub fn in_bank(self, bank: Bank) -> Self {
        Self { bank, ..self }
    }

    pub fn is_boxed(self) -> bool {
        matches!(self.kind, Type::Text | Type::Set | Type::List)
    }

    /// The same register, taken as the address of a value of this type.
    pub fn as_address(self, declared: Option<TypeId>) -> Self {
        Self::new(self.bank, self.index, Type::Structure, declared)
    }
}

#[derive(Clone, Copy)]
pub(super) enum Home {
    Slot(Slot),
    /// At this offset in its frame's block: it is structured, or its address is taken.
    Memory(u32),
    /// At the address in this slot: it is a parameter passed by reference, or lives in a cell.
    Referenced(Slot),
    /// It is a constant.
    Nowhere,
}

pub(super) struct Layout {
    pub frames: Vec<FrameLayout>,
    pub homes: Vec<Home>,
    /// For each variable that may not be read before it is assigned, a bool that tells if it is.
    pub marks: Vec<Option<Slot>>,
}

#[derive(Default)]
pub(super) struct FrameLayout {
    /// The routine's first operation, and its first item.
    pub entry: u32,
    pub start: Address,
    pub parent: RoutineId,
    /// The operations that come before those of that item.
    pub prologue: u32,
    pub parameters: usize,
    /// What a call puts in the registers after the parameters: zeros, then the constants.
    pub image: Vec<u64>,
    /// The image padded to a fixed length, if it fits: that is copied without a call of `memcpy`.
    pub short_image: Option<[u64; 8]>,
    pub size: usize,
    /// The slot with the address of the frame's block, if any variable lives in memory.
    pub block: Option<Slot>,
    pub block_bytes: usize,
    pub holds_references: bool,
    /// The register of each constant, by its bits.
    constants: HashMap<u64, u32>,
}

impl Layout {
    pub fn new(verified: &Verified) -> Self {
        let program = &verified.program;
        let count = program.variables.len();
        let mut is_referred_to = vec![false; count];
        for (address, &atom) in program.code.iter().enumerate() {
            if let Atom::Variable(variable) = atom {
                is_referred_to[variable.index()] |=
                    verified.use_of(address.into()).role == Role::Reference;
            }
        }
        let mut layout = Self {
            frames: Vec::new(),
            homes: vec![Home::Nowhere; count],
            marks: vec![None; count],
        };
        // The main code is first, so every frame can know the addresses of its variables.
        for routine in &program.routines {
            let mut frame = FrameLayout {
                start: routine.code.start.into(),
                parent: routine.parent,
                parameters: routine.parameters.len(),
                ..FrameLayout::default()
            };
            for (rank, &id) in routine.parameters.iter().chain(&routine.locals).enumerate() {
                let home = frame.add_variable(id, rank, is_referred_to[id.index()], program);
                let starts_unassigned = program.file.settings.unassigned != Unassigned::Zero
                    && rank >= frame.parameters;
                if starts_unassigned && let Home::Slot(_) = home {
                    layout.marks[id.index()] = Some(frame.add_slot(Type::Bool, None));
                }
                layout.homes[id.index()] = home;
            }
            layout.add_constants(routine, &mut frame, program);
            let height = |address: usize| verified.stacks.height(verified.after(address.into()));
            let heights = routine.code.clone().map(height);
            // `read` and `return` need levels of their own.
            frame.size = frame.first_level() + heights.max().unwrap_or(0) + 2;
            let padded = std::array::from_fn(|index| frame.image.get(index).copied().unwrap_or(0));
            frame.short_image = Some(padded).filter(|padded| padded.len() >= frame.image.len());
            layout.frames.push(frame);
        }
        layout
    }

    pub fn frame(&self, routine: RoutineId) -> &FrameLayout {
        &self.frames[routine.index()]
    }

    pub fn home(&self, variable: VariableId) -> Home {
        self.homes[variable.index()]
    }

    /// The address of a variable that lives in the main code's block.
    pub fn global_address(&self, variable: VariableId, program: &Program) -> Option<Pointer> {
        match self.home(variable) {
            Home::Memory(offset) if program.variable(variable).owner == RoutineId::MAIN => {
                Some(Pointer::GLOBALS.plus(offset as usize))
            }
            _ => None,
        }
    }

    fn add_constants(&self, routine: &Routine, frame: &mut FrameLayout, program: &Program) {
        for &atom in &program.code[routine.code.clone()] {
            let bits = match atom {
                Atom::Constant(constant) => bits_of(constant, program),
                Atom::Variable(id) => self.global_address(id, program).map(|address| address.0),
                _ => None,
            };
            if let Some(bits) = bits.filter(|bits| !frame.constants.contains_key(bits)) {
                frame.constants.insert(bits, frame.first_level() as u32);
                frame.image.push(bits);
            }
        }
    }
}

impl FrameLayout {
    pub fn first_level(&self) -> usize {
        self.parameters + self.image.len()
    }

    pub fn level(&self, depth: u32, kind: Type, declared: Option<TypeId>) -> Slot {
        let index = self.first_level() as u32 + depth;
        Slot::new(Bank::Level, index, kind, declared)
    }

    pub fn constant(&self, constant: ConstantId, program: &Program) -> Slot {
        let (literal, declared) = &program.constants[constant.index()];
        let (bank, index) = match bits_of(constant, program) {
            Some(bits) => (Bank::Variable, self.constants[&bits]),
            None => (Bank::Constant, constant.0),
        };
        Slot::new(bank, index, literal.kind(), *declared)
    }

    pub fn address(&self, global: Pointer) -> Slot {
        let index = self.constants[&global.0];
        Slot::new(Bank::Variable, index, Type::Pointer, None)
    }

    /// `rank` is the variable's number in its routine, where parameters come first.
    fn add_variable(
        &mut self,
        id: VariableId,
        rank: usize,
        is_referred_to: bool,
        program: &Program,
    ) -> Home {
        let (Variable { of, mode, .. }, types) = (program.variable(id), &program.types);
        let (kind, declared) = (types.kind(of), Some(of));
        let mut slot = || match rank < self.parameters {
            true => Slot::new(Bank::Variable, rank as u32, kind, declared),
            false => self.add_slot(kind, declared),
        };
        let is_large_constant = mode == Mode::Const && kind == Type::Structure;
        let is_in_cell = program.variable(id).is_in_cell();
        if mode.is_reference() && !types.is_open(of) || is_large_constant || is_in_cell {
            Home::Referenced(slot().as_address(declared))
        } else if is_referred_to || matches!(kind, Type::Structure | Type::Text | Type::Set) {
            Home::Memory(self.add_to_block(types.size(of), types.holds_references(of)))
        } else {
            Home::Slot(slot())
        }
    }

    fn add_slot(&mut self, kind: Type, declared: Option<TypeId>) -> Slot {
        let index = self.first_level() as u32;
        self.image.push(0);
        Slot::new(Bank::Variable, index, kind, declared)
    }

    /// A block over the limit is refused on entry, so its offsets are never used.
    fn add_to_block(&mut self, size: u32, holds_references: bool) -> u32 {
        if self.block.is_none() {
            self.block = Some(self.add_slot(Type::Pointer, None));
        }
        let offset = self.block_bytes;
        self.block_bytes = offset.saturating_add((size as usize).next_multiple_of(8));
        self.holds_references |= holds_references;
        offset as u32
    }
}

fn bits_of(constant: ConstantId, program: &Program) -> Option<u64> {
    let literal = &program.constants[constant.index()].0;
    match literal.kind() {
        Type::BigInt => Some(Any::int(Value::from(literal).to_bits(Type::Int)? as i64)?.0),
        Type::Text | Type::Set | Type::Symbol => None,
        kind => Value::from(literal).to_bits(kind),
    }
}
