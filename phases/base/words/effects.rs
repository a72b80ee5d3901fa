//! What a word makes of the entries that it takes: their declared types go in, its result's
//! comes out. [`Type::of`] has the rules that need no declared type.

use super::library::{Gives, Parameter};
use super::{Atom, Builtin, Entry, Program, Shape, Signature, Type, TypeId, Word};
use crate::source::names::quoted;

/// What a word pushes.
#[derive(Clone, Copy)]
pub(super) struct Pushed {
    pub kind: Type,
    pub declared: Option<TypeId>,
    pub is_place: bool,
}

impl From<Type> for Pushed {
    fn from(kind: Type) -> Self {
        Self {
            kind,
            declared: None,
            is_place: false,
        }
    }
}

/// The errors are messages.
impl Program<'_> {
    pub(super) fn value_of(&self, id: TypeId) -> Pushed {
        Pushed {
            kind: self.types.kind(id),
            declared: Some(id),
            is_place: false,
        }
    }

    pub(super) fn place_of(&self, id: TypeId) -> Pushed {
        Pushed {
            is_place: true,
            ..self.value_of(id)
        }
    }

    pub(super) fn apply(&self, word: Word, operands: &[Entry]) -> Result<Pushed, String> {
        use Word::*;
        let types = &self.types;
        let shape = |entry: &Entry| entry.declared.map(|id| types.shape(id));
        let refuse = |wanted: &str| {
            let found: Vec<&str> = operands.iter().map(|entry| self.type_name(entry)).collect();
            format!("`{word}` needs {wanted}, found {}", found.join(" and "))
        };
        match (word, operands) {
            (Store, [place, value]) if place.declared.is_some_and(|id| !self.fits(id, value)) => {
                let name = quoted(&self.item(place.origin).word);
                let what = if let Atom::Variable(_) = self.atom(place) {
                    "variable"
                } else {
                    "place"
                };
                Err(format!(
                    "cannot store a value of type {} in the {} {what} {name}",
                    self.type_name(value),
                    self.type_name(place)
                ))
            }
            (Duplicate, [value]) => Ok(Pushed {
                declared: value.declared,
                ..value.kind.into()
            }),
            (Read, [place]) if !Type::Any.accepts(place.kind) => {
                Err(refuse("a number, a bool or a string"))
            }
            (Element | Field | Target | AddressOf | Cast | Check | Array | Open | New, _)
                if operands.iter().any(|entry| entry.kind == Type::Unknown) =>
            {
                Ok(Pushed {
                    is_place: true,
                    ..Type::Unknown.into()
                })
            }
            (Element, [array, index])
                if index.kind.may_be_ordinal() && array.kind == Type::Text =>
            {
                Ok(Pushed {
                    kind: Type::Char,
                    declared: TypeId::of(Type::Char),
                    is_place: array.is_place,
                })
            }
            (Element, [array, index]) => {
                let element = array
                    .declared
                    .and_then(|id| types.element(id))
                    .filter(|_| index.kind.may_be_ordinal());
                element
                    .map(|id| self.place_of(id))
                    .ok_or_else(|| refuse("an array or a string, and an ordinal"))
            }
            (Field, [record, name]) => {
                let word = &self.item(name.origin).word;
                let field = record
                    .declared
                    .and_then(|id| types.field(id, word))
                    .filter(|_| self.atom(name) == Atom::Field);
                field.map(|field| self.place_of(field.of)).ok_or_else(|| {
                    format!(
                        "the type {} has no field {}",
                        self.type_name(record),
                        quoted(word)
                    )
                })
            }
            (Target, [pointer]) => match shape(pointer) {
                Some(&Shape::Pointer(Some(target))) => Ok(self.place_of(target)),
                _ => Err(refuse("a typed pointer")),
            },
            (AddressOf, [entry]) => match self.atom(entry) {
                Atom::Routine(_) => Ok(Type::Routine.into()),
                _ if entry.is_place && !entry.kind.is_unsized() => Ok(Type::Pointer.into()),
                _ => Err(refuse(
                    "a routine, or a place whose type is not `any` or `bigint`",
                )),
            },
            (Cast | Check | Array | Open | New, [.., name]) => {
                let id = self
                    .named_type(name)
                    .ok_or_else(|| refuse("a type on top"))?;
                let (value, kind) = (&operands[0], types.kind(id));
                let (is_fit, wanted) = match (word, types.shape(id)) {
                    (Cast | Check, Shape::Ordinal(_)) => {
                        (value.kind.may_be_ordinal(), "an ordinal")
                    }
                    (Cast, Shape::Pointer(_) | Shape::Routine(_) | Shape::Dynamic(_)) => {
                        (kind.accepts(value.kind), "a pointer or a routine")
                    }
                    (Array, Shape::Dynamic(_)) => (value.kind == Type::List, "a list"),
                    (Open, &Shape::Open(of)) => {
                        let element = value
                            .declared
                            .filter(|_| value.kind != Type::Text)
                            .and_then(|id| types.element(id));
                        let is_text = value.kind == Type::Text && types.kind(of) == Type::Char;
                        (
                            is_text
                                || value.kind == Type::Pointer
                                || element.is_some_and(|element| types.are_alike(element, of)),
                            "an array of the same elements",
                        )
                    }
                    (New, Shape::Pointer(Some(_))) => (true, ""),
                    _ => (false, "another kind of type"),
                };
                if is_fit {
                    Ok(self.value_of(id))
                } else {
                    Err(refuse(wanted))
                }
            }
            _ => {
                let kinds: Vec<Type> = operands
                    .iter()
                    .map(|entry| self.kind_or_text(entry))
                    .collect();
                let settings = &self.file.settings;
                match settings.result_of(word, &kinds) {
                    Err(_) if settings.defers(&kinds) => Ok(Type::Any.into()),
                    result => result.map(Pushed::from),
                }
            }
        }
    }

    /// The signature of what lies on top of the stack at a `call`.
    pub fn signature(&self, callee: &Entry) -> Option<&Signature> {
        match (
            self.atom(callee),
            callee.declared.map(|id| self.types.shape(id)),
        ) {
            (Atom::Routine(routine), _) => Some(&self.routine(routine).signature),
            (_, Some(Shape::Routine(signature))) => Some(signature),
            _ => None,
        }
    }

    pub(super) fn check_arguments(
        &self,
        signature: &Signature,
        arguments: &[Entry],
    ) -> Result<(), String> {
        for (number, (&(of, mode), argument)) in
            (1..).zip(signature.parameters.iter().zip(arguments))
        {
            let is_fit = match argument.declared {
                Some(id) if mode.is_reference() => {
                    self.types.are_alike(id, of) && !argument.kind.is_unsized()
                }
                _ => self.fits(of, argument),
            };
            if !is_fit {
                return Err(format!(
                    "argument {number} must be of type {}, found {}",
                    self.types.name(of),
                    self.type_name(argument)
                ));
            }
        }
        Ok(())
    }

    pub(super) fn apply_builtin(
        &self,
        word: Builtin,
        operands: &[Entry],
    ) -> Result<Pushed, String> {
        let (parameters, gives) = word.effect();
        for (number, (&parameter, entry)) in (1..).zip(parameters.iter().zip(operands)) {
            let (is_fit, wanted) = match parameter {
                Parameter::Of(kind) => (
                    kind.accepts(entry.kind) || kind.accepts(self.kind_or_text(entry)),
                    kind.name(),
                ),
                Parameter::Value => (true, ""),
                Parameter::Place => (
                    !entry.kind.is_unsized(),
                    "a place whose type is not `any` or `bigint`",
                ),
                Parameter::TypeName => (
                    self.named_type(entry).is_some() || entry.kind == Type::Unknown,
                    "a type",
                ),
            };
            if !is_fit {
                return Err(format!(
                    "`{}` needs {wanted} as operand {number}, found {}",
                    word.name(),
                    self.type_name(entry)
                ));
            }
        }
        Ok(match gives {
            Gives::Nothing => Type::Unknown.into(),
            Gives::A(kind) => kind.into(),
            Gives::Like(index) => match (self.named_type(&operands[index]), operands[index]) {
                (Some(id), _) => self.value_of(id),
                // What is computed from a `byte` need not be one.
                (None, Entry { kind, declared, .. }) => Pushed {
                    kind,
                    declared: declared.filter(|_| !kind.may_be_ordinal()),
                    is_place: false,
                },
            },
        })
    }

    /// The item that pushed an entry.
    pub fn atom(&self, entry: &Entry) -> Atom {
        self.code[entry.origin.index()]
    }

    pub fn named_type(&self, entry: &Entry) -> Option<TypeId> {
        match self.atom(entry) {
            Atom::Type(id) => Some(id),
            _ => None,
        }
    }

    /// Whether `value` may be stored in a place of the type `target`.
    fn fits(&self, target: TypeId, value: &Entry) -> bool {
        match (self.types.kind(target), value.kind) {
            (Type::Structure, Type::Structure) | (Type::Array, Type::Array)
                if value
                    .declared
                    .is_some_and(|id| self.types.are_alike(id, target)) =>
            {
                true
            }
            (Type::Structure, _) if self.types.is_char_array(target) => {
                Type::Text.accepts(self.kind_or_text(value))
            }
            (Type::Structure, Type::Structure) | (Type::Array, Type::Array) => false,
            (wanted, kind) if self.file.settings.defers(&[wanted, kind]) => true,
            (Type::Text, _) => Type::Text.accepts(self.kind_or_text(value)),
            (wanted, kind) => self.file.settings.allows(wanted, kind),
        }
    }

    fn kind_or_text(&self, entry: &Entry) -> Type {
        let is_text = entry.kind == Type::Structure
            && entry
                .declared
                .is_some_and(|id| self.types.is_char_array(id));
        if is_text { Type::Text } else { entry.kind }
    }

    fn type_name(&self, entry: &Entry) -> &str {
        entry
            .declared
            .or(self.named_type(entry))
            .map_or(entry.kind.name(), |id| self.types.name(id))
    }
}
