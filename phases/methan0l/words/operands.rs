//! What the verifier knows of an entry of the stack.
//!
//! What an entry stands for at run time depends on the word that takes it: `x` is read for `+`,
//! is a place for `->`, and is only a name for `call`.

use super::{Action, Leaves, Place};
use base::words::{Address, ConstantId, NameId, Role, RoutineId};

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

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub operand: Operand,
    /// The item that pushed it.
    pub origin: Address,
    pub role: Option<Role>,
}

impl Entry {
    /// Gives the entry its role. It is false if another way has given it another.
    pub fn take_as(&mut self, role: Role) -> bool {
        *self.role.get_or_insert(role) == role
    }

    /// Gives its item the action that its role calls for, and tells how many values it then is.
    pub fn settle(self, code: &mut [Action]) -> u32 {
        let action = &mut code[self.origin.index()];
        match (self.operand, self.role.unwrap_or(Role::Value)) {
            (operand, role) if role == Role::Name || !operand.is_value() => 0,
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
        }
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
