//! Instructions for operations on strings.

use super::{Selector, register};
use crate::fast::instruction::Binary;
use crate::fast::text::{OnText, Text};
use crate::layout::{Bank, Slot};
use crate::operation::{Action, Operation, Outcome};
use crate::orders::Orders;
use base::words::library::{Conversion, Strings};
use base::words::{Builtin, ConstantId, Type, Word};

impl Selector<'_> {
    pub(super) fn on_text(&self, operation: &Operation) -> Option<OnText> {
        let is_string = |id| self.types.kind(id) == Type::Text;
        match (operation.action, &operation.operands[..], operation.outcome) {
            (Action::Store(id, offset), &[to, value], _) if is_string(id) => {
                Some(OnText::Store(register(to)?, offset, id, text(value)?))
            }
            (Action::Append, &[to, added], _) => {
                Some(OnText::Append(register(to)?, to.declared?, text(added)?))
            }
            (Action::Load(id, offset), &[from], Outcome::Kept(to)) if is_string(id) => {
                let place = Text::Place(register(from)?, id);
                Some(OnText::Copy(boxed(to)?, place, offset))
            }
            (action, operands, Outcome::Kept(to) | Outcome::Assigned(_, to, _)) => {
                computing(action, operands, to)
            }
            _ => None,
        }
    }
}

fn computing(action: Action, operands: &[Slot], to: Slot) -> Option<OnText> {
    let of_kind = |slot: Slot, kind| register(slot).filter(|_| slot.kind == kind);
    let int = |slot| of_kind(slot, Type::Int);
    Some(match (action, operands) {
        (Action::Copy | Action::Convert(_), &[from]) => OnText::Copy(boxed(to)?, text(from)?, 0),
        (Action::Word(Word::Length), &[of]) => OnText::Length(int(to)?, text(of)?),
        (Action::Word(Word::Concat | Word::ConcatShort), &[left, right]) => {
            OnText::Concat(boxed(to)?, text(left)?, text(right)?)
        }
        (Action::Word(word), &[left, right]) if word.is_comparison() => {
            let (to, orders) = (of_kind(to, Type::Bool)?, Orders::of(word, true));
            OnText::Compare(to, orders, text(left)?, text(right)?)
        }
        (Action::Builtin(Builtin::Strings(Strings::Pos)), &[part, whole]) => {
            OnText::Position(int(to)?, text(part)?, text(whole)?)
        }
        (Action::Builtin(Builtin::Strings(Strings::Copy)), &[whole, first, count]) => {
            let (to, left, right) = (boxed(to)?, int(first)?, int(count)?);
            OnText::Part(Binary { to, left, right }, text(whole)?)
        }
        (Action::Builtin(Builtin::Conversion(Conversion::Plain)), &[number]) => {
            OnText::Digits(boxed(to)?, int(number)?)
        }
        _ => return None,
    })
}

fn text(slot: Slot) -> Option<Text> {
    Some(match slot.kind {
        Type::Text if slot.bank == Bank::Constant => Text::Constant(ConstantId(slot.index)),
        Type::Char => Text::Char(register(slot)?),
        Type::Structure => Text::Place(register(slot)?, slot.declared?),
        _ => Text::Boxed(boxed(slot)?),
    })
}

fn boxed(slot: Slot) -> Option<u16> {
    slot.index
        .try_into()
        .ok()
        .filter(|_| slot.kind == Type::Text)
}
