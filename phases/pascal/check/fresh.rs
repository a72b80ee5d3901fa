//! A rewrite's `$_name` needs no declaration: its first store makes it a variable of the routine.

use super::scopes::Symbol;
use super::tree::as_name;
use super::{Checked, Checker, library};
use crate::model::{Expression, ExpressionKind, Pending, TypeId, TypeKind};
use base::files::Node;
use base::source::names::is_fresh;
use rpn::reading::Name;

impl Checker {
    /// The fresh name that is all of `target`, if nothing is stored in it yet.
    pub(super) fn unstored(&self, target: &Node) -> Option<Name> {
        as_name(target).filter(|name| is_fresh(&name.text) && !self.is_declared(name))
    }

    /// Declares a fresh name with the type that `type_of` gives its first `value`. Hands that back.
    pub(super) fn declare_fresh(
        &mut self,
        name: &Name,
        value: Checked<Expression>,
        type_of: fn(&mut Self, &Expression) -> TypeId,
    ) -> Checked<Expression> {
        let ty = (value.as_ref()).map_or(TypeId::FAULTY, |value| type_of(self, value));
        let id = self.hidden_variable(ty);
        self.declare(name, Symbol::Variable(id));
        value
    }

    /// A constant has the narrowest type that holds it, which would not hold what is stored next.
    pub(super) fn stored_type(&mut self, value: &Expression) -> TypeId {
        match value.ty {
            TypeId::NIL => TypeId::POINTER,
            TypeId::EMPTY_SET => self.wrapper(TypeKind::Set(TypeId::BYTE)),
            ty if value.value().is_none() => ty,
            TypeId::SHORT_STRING => library::string_type(self.switches),
            _ => self.counter_type(value),
        }
    }

    /// A loop may run past the range of its first value.
    pub(super) fn counter_type(&mut self, first: &Expression) -> TypeId {
        match self.types().is_integer(first.ty) && self.includes(TypeId::INTEGER, first.ty) {
            true => TypeId::INTEGER,
            false => self.types().base(first.ty),
        }
    }

    /// What `for … in` finds in a collection.
    pub(super) fn item_type(&mut self, collection: &Expression) -> TypeId {
        let ty = collection.ty;
        match (&collection.kind, self.kind(ty)) {
            (ExpressionKind::Pending(Pending::Brackets(items)), _) => match items.first() {
                Some(first) if first.low.ty != TypeId::OPAQUE => self.stored_type(&first.low),
                _ => TypeId::INTEGER,
            },
            (_, &TypeKind::Set(member)) => member,
            _ if self.types().is_string(ty) => TypeId::CHAR,
            _ => self.types().element(ty).unwrap_or(ty),
        }
    }
}
