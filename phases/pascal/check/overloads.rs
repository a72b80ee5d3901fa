//! An index of each name's overloads, so that a declaration or a call need not try them all.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use super::Checker;
use super::calls::Argument;
use super::compatibility::Fit;
use super::scopes::Symbol;
use crate::model::{RoutineId, Signature, TypeId, TypeKind};
use rpn::reading::Name;

/// So many overloads are all tried, which lets a faulty type match any other.
const FEW: usize = 16;
/// A type may contain itself, so a hash stops at this depth.
const HASHED_LEVELS: usize = 4;

/// By the first routine of a name in its scope, and what the others must have.
pub(super) type Index = HashMap<(RoutineId, Key), Vec<RoutineId>>;

#[derive(PartialEq, Eq, Hash)]
pub(super) enum Key {
    /// A hash of the types of a list of arguments that fits exactly.
    Exact(u64),
    /// The parameter at this position takes this record or enumeration.
    Declared(usize, TypeId),
}

impl Checker {
    pub(super) fn index_overload(&mut self, first: RoutineId, id: RoutineId) {
        let parameters = &self.headings[id.0].signature.parameters;
        let (counts, mut hasher, mut keys) = (self.counts(id), DefaultHasher::new(), Vec::new());
        for position in 0..=parameters.len() {
            keys.extend(
                counts
                    .contains(&position)
                    .then(|| Key::Exact(hasher.finish())),
            );
            if let Some(parameter) = parameters.get(position) {
                self.hash_type(parameter.ty, HASHED_LEVELS, &mut hasher);
                keys.extend(match *self.kind(parameter.ty) {
                    TypeKind::OpenArray(element) => self.declared_key(position, element),
                    _ => self.declared_key(position, parameter.ty),
                });
            }
        }
        for key in keys {
            self.overload_index
                .entry((first, key))
                .or_default()
                .push(id);
        }
    }

    /// Those of one scope's `overloads` that may take the same types as `signature`.
    pub(super) fn like_overloads<'a>(
        &'a self,
        overloads: &'a [RoutineId],
        signature: &Signature,
    ) -> &'a [RoutineId] {
        if overloads.len() <= FEW {
            return overloads;
        }
        let types = signature.parameters.iter().map(|parameter| parameter.ty);
        self.indexed(overloads, self.exact_key(types))
    }

    /// Of many overloads, a few that are sure to include the best for a call.
    pub(super) fn shortlist(&self, name: &Name, arguments: &[Argument]) -> Option<Vec<RoutineId>> {
        let key = name.key();
        let symbols = self.names.meanings(&key).map(|binding| &binding.symbol);
        let mut symbols = symbols.filter(|symbol| !matches!(symbol, Symbol::OwnName(_)));
        let overloads = match symbols.next()? {
            Symbol::Routines(all) if all.len() > FEW && self.opened_record(name).is_none() => all,
            _ => return None,
        };
        let values = || arguments.iter().map(|argument| &argument.value);
        let fits = |&id: &RoutineId| {
            let takes_so_many = self.counts(id).contains(&arguments.len());
            self.fits(id, values()).filter(|_| takes_so_many)
        };
        let exact = self.indexed(overloads, self.exact_key(values().map(|value| value.ty)));
        let is_exact = |fits: Vec<Fit>| fits.iter().all(|&fit| fit == Fit::Exact);
        if exact.iter().filter_map(fits).any(is_exact) {
            return Some(exact.to_vec());
        }
        let keys = values().enumerate();
        let keys = keys.filter_map(|(position, value)| self.declared_key(position, value.ty));
        let fewest = (keys.map(|key| self.indexed(overloads, key))).min_by_key(|ids| ids.len())?;
        let has_rivals = self.shows_outer(overloads) && symbols.next().is_some();
        (!has_rivals && fewest.iter().any(|id| fits(id).is_some())).then(|| fewest.to_vec())
    }

    fn indexed(&self, overloads: &[RoutineId], key: Key) -> &[RoutineId] {
        let found = self.overload_index.get(&(overloads[0], key));
        found.map_or(&[], Vec::as_slice)
    }

    fn declared_key(&self, position: usize, ty: TypeId) -> Option<Key> {
        let base = self.types().base(ty);
        let is_declared = matches!(self.kind(base), TypeKind::Record(_) | TypeKind::Enum(_));
        is_declared.then_some(Key::Declared(position, base))
    }

    fn exact_key(&self, types: impl Iterator<Item = TypeId>) -> Key {
        let mut hasher = DefaultHasher::new();
        types.for_each(|ty| self.hash_type(ty, HASHED_LEVELS, &mut hasher));
        Key::Exact(hasher.finish())
    }

    /// Types that are [the same](Self::is_same_type) have one hash.
    fn hash_type(&self, ty: TypeId, levels: usize, hasher: &mut DefaultHasher) {
        use TypeKind::*;
        let Some(levels) = levels.checked_sub(1) else {
            return;
        };
        match *self.kind(ty) {
            Range { low, high, of } => (low, high, of).hash(hasher),
            ShortString { capacity } => capacity.hash(hasher),
            Array { index, element } => {
                self.types().bounds(index).hash(hasher);
                self.hash_type(element, levels, hasher);
            }
            DynamicArray(part) | OpenArray(part) | Pointer(part) | Set(part) | File(part) => {
                self.hash_type(part, levels, hasher)
            }
            Routine(ref signature) => (signature.parameters.iter())
                .for_each(|parameter| self.hash_type(parameter.ty, levels.min(1), hasher)),
            _ => ty.hash(hasher),
        }
    }
}
