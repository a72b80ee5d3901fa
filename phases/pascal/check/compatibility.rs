//! Which types are the same, and how well a value of one fits another.

use std::collections::HashSet;

use super::Checker;
use crate::model::{Expression, ExpressionKind, Pending, RoutineId, TypeId, TypeKind};
use base::source::limits;

/// How far a value is from the type that is wanted. The nearest overload wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    Exact,
    /// Nothing can be lost. It holds the size of the wider type.
    Widened(u64),
    /// It holds the bytes by which the type falls short of the widest.
    Narrowed(u64),
    /// A char as a string, an array as an open one, and the like.
    Adapted(u64),
    /// An integer as a real.
    MadeReal(u64),
}

impl Checker {
    /// Records and enumerations are known by their declarations, the rest by their structure.
    pub(super) fn is_same_type(&self, one: TypeId, other: TypeId) -> bool {
        if one == other {
            return true;
        }
        // Pointers can make a type contain itself.
        let mut assumed = HashSet::new();
        let mut pairs = vec![(one, other)];
        while let Some(pair @ (one, other)) = pairs.pop() {
            if one != other && assumed.insert(pair) && !self.has_same_shape(one, other, &mut pairs)
            {
                return false;
            }
        }
        true
    }

    /// Compares the outermost level, and leaves the `parts` to be compared.
    fn has_same_shape(
        &self,
        one: TypeId,
        other: TypeId,
        parts: &mut Vec<(TypeId, TypeId)>,
    ) -> bool {
        use TypeKind::*;
        match (self.kind(one), self.kind(other)) {
            (Faulty, _) | (_, Faulty) => true,
            (a @ (Range { .. } | ShortString { .. }), b) => a == b,
            (Set(_), Set(_)) if self.types()[one].size != self.types()[other].size => false,
            (&Array { index: i, .. }, &Array { index: j, .. }) => {
                parts.extend(self.types().element(one).zip(self.types().element(other)));
                self.is_same_family(i, j) && self.types().bounds(i) == self.types().bounds(j)
            }
            (&DynamicArray(a), &DynamicArray(b))
            | (&OpenArray(a), &OpenArray(b))
            | (&Pointer(a), &Pointer(b))
            | (&Set(a), &Set(b))
            | (&File(a), &File(b)) => {
                parts.push((a, b));
                true
            }
            (Routine(a), Routine(b)) => {
                let pairs = a.parameters.iter().zip(&b.parameters);
                parts.extend(pairs.clone().map(|(a, b)| (a.ty, b.ty)));
                parts.push((a.result, b.result));
                a.parameters.len() == b.parameters.len()
                    && pairs.into_iter().all(|(a, b)| a.mode == b.mode)
            }
            _ => false,
        }
    }

    /// Whether a variable of type `given` may stand for a `var` parameter of type `wanted`.
    pub(super) fn passes_by_reference(&self, given: TypeId, wanted: TypeId) -> bool {
        match (self.kind(given), self.kind(wanted)) {
            (TypeKind::ShortString { .. }, TypeKind::ShortString { .. }) => true,
            (TypeKind::Pointer(_), TypeKind::Address) => true,
            (_, &TypeKind::OpenArray(element)) => self.has_elements(given, element),
            _ => self.is_same_type(given, wanted),
        }
    }

    pub(super) fn has_elements(&self, array: TypeId, element: TypeId) -> bool {
        self.types()
            .element(array)
            .is_some_and(|own| self.is_same_type(own, element))
    }

    /// Whether two types are ordinal, and cut from the same one. All integers are.
    pub(super) fn is_same_family(&self, one: TypeId, other: TypeId) -> bool {
        let types = self.types();
        types.is_integer(one) && types.is_integer(other)
            || types.is_ordinal(one) && types.base(one) == types.base(other)
    }

    /// Whether every value of the ordinal type `inner` is one of `outer`.
    pub(super) fn includes(&self, outer: TypeId, inner: TypeId) -> bool {
        let bounds = self.types().bounds(outer).zip(self.types().bounds(inner));
        bounds.is_some_and(|(outer, inner)| outer.0 <= inner.0 && inner.1 <= outer.1)
    }

    pub(super) fn are_like_sets(&self, one: TypeId, other: TypeId) -> bool {
        match (self.kind(one), self.kind(other)) {
            (&TypeKind::Set(one), &TypeKind::Set(other)) => self.is_same_family(one, other),
            _ => self.types().is_set(one) && self.types().is_set(other),
        }
    }

    /// How an expression fits where a `wanted` is stored or passed, if it does.
    pub(super) fn fit(&self, expression: &Expression, wanted: TypeId) -> Option<Fit> {
        match &expression.kind {
            _ if wanted == TypeId::FAULTY => Some(Fit::Exact),
            ExpressionKind::Type => None,
            ExpressionKind::Pending(Pending::Brackets(items)) => {
                let (element, least) = match *self.kind(wanted) {
                    TypeKind::Set(element) | TypeKind::OpenArray(element) => (element, Fit::Exact),
                    TypeKind::DynamicArray(element) => (element, Fit::Widened(0)),
                    _ => return None,
                };
                let mut fits = items
                    .iter()
                    .map(|item| limits::descend(|| self.fit(&item.low, element)));
                fits.try_fold(least, |worst, fit| Some(worst.max(fit?)))
            }
            ExpressionKind::Pending(Pending::Routines { candidates, has_at }) => {
                if self.routine_of_type(candidates, wanted).is_some() {
                    return Some(Fit::Exact);
                }
                let mut headings = candidates.iter().map(|id| &self.headings[id.0]);
                let called =
                    headings.find(|it| !has_at && it.defaults.iter().all(Option::is_some))?;
                self.type_fit(called.signature.result, wanted)
            }
            _ => self.type_fit(expression.ty, wanted),
        }
    }

    pub(super) fn routine_of_type(
        &self,
        candidates: &[RoutineId],
        ty: TypeId,
    ) -> Option<RoutineId> {
        candidates
            .iter()
            .copied()
            .find(|&id| self.is_same_type(self.program[id].ty, ty))
    }

    pub(super) fn type_fit(&self, given: TypeId, wanted: TypeId) -> Option<Fit> {
        if self.is_same_type(given, wanted) {
            return Some(Fit::Exact);
        }
        let types = self.types();
        let size = types[wanted].size;
        let adapted = |fits: bool| fits.then_some(Fit::Adapted(0));
        match *self.kind(wanted) {
            _ if self.is_same_family(given, wanted) => Some(match self.includes(wanted, given) {
                true => Fit::Widened(2 * size + self.changes_sign(given, wanted)),
                false => Fit::Narrowed(2 * (8 - size) + self.changes_sign(given, wanted)),
            }),
            TypeKind::Real if types.is_real(given) => Some(Fit::Widened(size)),
            TypeKind::Real => types.is_integer(given).then_some(Fit::MadeReal(size)),
            TypeKind::ShortString { .. } if types.is_string(given) => Some(Fit::Widened(0)),
            TypeKind::AnsiString if types.is_string(given) => Some(Fit::Widened(1)),
            TypeKind::ShortString { .. } => adapted(types.is_textual(given)),
            TypeKind::AnsiString => types.is_textual(given).then_some(Fit::Adapted(1)),
            TypeKind::Array { .. } => {
                let is_text = types.is_string(given) || types.is_char(given);
                (is_text && types.is_char_array(wanted)).then_some(Fit::Adapted(2))
            }
            TypeKind::OpenArray(element) if self.has_elements(given, element) => {
                Some(Fit::Adapted(0))
            }
            TypeKind::OpenArray(TypeId::CHAR) if types.is_string(given) => Some(Fit::Adapted(2)),
            TypeKind::OpenArray(element) => {
                self.is_same_type(given, element).then_some(Fit::Adapted(2))
            }
            TypeKind::Set(_) => adapted(self.are_like_sets(given, wanted)),
            TypeKind::Pointer(_) => adapted(matches!(given, TypeId::NIL | TypeId::POINTER)),
            TypeKind::Address => adapted(types.is_pointer(given)),
            TypeKind::DynamicArray(element) if let TypeKind::Array { .. } = self.kind(given) => {
                self.has_elements(given, element).then_some(Fit::Adapted(1))
            }
            TypeKind::DynamicArray(_) | TypeKind::Routine(_) => adapted(given == TypeId::NIL),
            _ => None,
        }
    }

    pub(super) fn is_signed(&self, ty: TypeId) -> bool {
        self.types().bounds(ty).is_some_and(|(low, _)| low < 0)
    }

    /// What decides between two integer types of one size.
    fn changes_sign(&self, given: TypeId, wanted: TypeId) -> u64 {
        u64::from(self.is_signed(given) != self.is_signed(wanted))
    }
}
