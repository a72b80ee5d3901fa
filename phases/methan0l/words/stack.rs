//! The operand stack as the verifier pictures it. Stacks share their lower entries.
//!
//! What an entry stands for at run time depends on the word that takes it: `x` is read for `+`,
//! is a place for `->`, and is only a name for `call`.

use super::{Action, Leaves, Place};
use base::words::{Address, ConstantId, NameId, RoutineId};

/// One state of the stack: its top entry, or nothing.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Stack(usize);

/// What an item pushed.
#[derive(Clone, Copy)]
pub(super) enum Operand {
    Computed,
    Constant(ConstantId),
    Place(Place),
    /// The result of an assignment to this place.
    Assigned(Place),
    Field(NameId),
    Label(Address),
    Routine(RoutineId),
}

impl Operand {
    pub fn is_value(self) -> bool {
        !matches!(self, Self::Field(_) | Self::Label(_) | Self::Routine(_))
    }

    /// What an assignment to it changes.
    pub fn place(self) -> Option<Place> {
        use Place::{Appended, Call, Method};
        match self {
            // To find these again would call a method twice.
            Self::Computed | Self::Assigned(Appended | Call { .. } | Method { .. }) => {
                Some(Place::Temporary)
            }
            Self::Place(place) | Self::Assigned(place) => Some(place),
            _ => None,
        }
    }
}

/// What a word takes an entry as.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Value,
    Place,
    /// A name, a count, a label or a routine, which becomes part of the word's action.
    Folded,
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub operand: Operand,
    /// The item that pushed it.
    pub origin: Address,
    pub below: Stack,
    height: usize,
    role: Option<Role>,
}

#[derive(Default)]
pub(super) struct Stacks(Vec<Entry>);

impl Stacks {
    pub fn push(&mut self, below: Stack, operand: Operand, origin: Address) -> Stack {
        let height = self.height(below) + 1;
        self.0.push(Entry {
            operand,
            origin,
            below,
            height,
            role: None,
        });
        Stack(self.0.len())
    }

    pub fn top(&self, stack: Stack) -> Option<Entry> {
        Some(self.0[stack.0.checked_sub(1)?])
    }

    pub fn height(&self, stack: Stack) -> usize {
        self.top(stack).map_or(0, |top| top.height)
    }

    /// Gives the top entry its role. It is false if another way has given it another.
    pub fn take(&mut self, stack: Stack, role: Role) -> bool {
        *self.0[stack.0 - 1].role.get_or_insert(role) == role
    }

    /// Gives each item that pushed an operand the action that its role calls for.
    pub fn settle(&self, code: &mut [Action]) -> Heights {
        let mut heights = vec![0];
        for entry in &self.0 {
            let action = &mut code[entry.origin.index()];
            let width = match (entry.operand, entry.role.unwrap_or(Role::Value)) {
                (operand, role) if role == Role::Folded || !operand.is_value() => 0,
                (Operand::Constant(constant), _) => {
                    *action = Action::Push(constant);
                    1
                }
                (Operand::Place(place), Role::Value) => {
                    *action = Action::Read(place);
                    1
                }
                (Operand::Place(place), _) => place.parts(),
                (operand @ Operand::Assigned(place), Role::Place)
                    if operand.place() != Some(Place::Temporary) =>
                {
                    action.leave(Leaves::Parts);
                    place.parts()
                }
                _ => 1,
            };
            heights.push(heights[entry.below.0] + width);
        }
        Heights(heights)
    }
}

/// How many values each stack holds at run time.
pub(super) struct Heights(Vec<u32>);

impl Heights {
    pub fn of(&self, stack: Stack) -> u32 {
        self.0[stack.0]
    }
}

impl Action {
    /// Sets what an assignment leaves. It is false of any other action.
    pub(super) fn leave(&mut self, wanted: Leaves) -> bool {
        let (Self::Store(_, leaves)
        | Self::StoreConverted(_, leaves)
        | Self::Update(_, _, leaves)
        | Self::Step { leaves, .. }) = self
        else {
            return false;
        };
        *leaves = wanted;
        true
    }
}
