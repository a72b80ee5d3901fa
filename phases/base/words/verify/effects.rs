//! The type rules that need the file's table of types: those of places, casts, stores and calls.
//! For every other word, its signatures decide.

use crate::source::names::quoted;
use crate::words::{
    Atom, Builtin, Entry, Field, Gives, Literal, Mismatch, Parameter, Program, Shape, Signature,
    Type, TypeId, Word,
};

impl Program<'_> {
    pub(super) fn value_of(&self, id: TypeId) -> Entry {
        Entry::new(self.types.kind(id), Some(id))
    }

    pub(super) fn place_of(&self, id: TypeId) -> Entry {
        self.value_of(id).placed(true)
    }

    /// What a word pushes for these operands.
    pub(super) fn apply(&self, word: Word, operands: &[Entry]) -> Result<Entry, Mismatch> {
        use Word::*;
        let types = &self.types;
        let found = operands.iter().map(|entry| self.type_name(entry));
        let refuse = |wanted: &str| Mismatch::needs(word.name(), wanted, found.clone());
        match (word, operands) {
            (Store | Keep, [place, value]) | (StoreInto, [value, place])
                if place.declared.is_some_and(|id| !self.fits(id, value)) =>
            {
                let is_variable = matches!(self.atom(place), Atom::Variable(_));
                let noun = if is_variable { "variable" } else { "place" };
                let [value, target] = [value, place].map(|it| self.type_name(it).into());
                let name = quoted(&self.item(place.origin).word);
                Err(Mismatch::Store(value, target, noun, name))
            }
            (Duplicate | Peek | Keep, [like, ..]) => Ok(Entry::new(like.kind, like.declared)),
            (Read, [place]) if !Type::Any.accepts(place.kind) => Err(refuse(Read.row().needs)),
            (
                Element | Field | Target | AddressOf | Cast | Check | Array | Open | New | Fill,
                _,
            ) if operands.iter().any(|entry| entry.kind == Type::Unknown) => Ok(Entry::of_fault()),
            (Element, [tagged, index]) if self.has_parts(tagged, index) => {
                Ok(self.place_of(TypeId::ANY))
            }
            (Element, [array, index]) => {
                let is_text = array.kind == Type::Text;
                let element = match is_text {
                    true => TypeId::of(Type::Char),
                    false => array.declared.and_then(|id| types.element(id)),
                };
                (element.filter(|_| index.kind.may_be_ordinal()))
                    .map(|id| self.value_of(id).placed(array.is_place || !is_text))
                    .ok_or_else(|| refuse("an array or a string, and an ordinal"))
            }
            (Field, [record, name]) => {
                let word = &self.item(name.origin).word;
                let field = record.declared.and_then(|id| types.field(id, word));
                let field = field.filter(|_| self.atom(name) == Atom::Field);
                field.map(|field| self.place_of(field.of)).ok_or_else(|| {
                    let record = self.type_name(record);
                    Mismatch::Other(format!("the type {record} has no field {}", quoted(word)))
                })
            }
            (Target, [pointer]) => match pointer.declared.map(|id| types.shape(id)) {
                Some(&Shape::Pointer(Some(target))) => Ok(self.place_of(target)),
                _ => Err(refuse("a typed pointer")),
            },
            (AddressOf, [entry]) => match self.atom(entry) {
                Atom::Routine(_) => {
                    (self.expect_no_captures(entry)).map(|()| Entry::new(Type::Routine, None))
                }
                _ if entry.is_place => Ok(Entry::new(Type::Pointer, None)),
                _ => Err(refuse("a routine or a place")),
            },
            (Cast | Check | Array | Open | New, [.., name]) => {
                let id = (self.named_type(name)).ok_or_else(|| refuse("a type on top"))?;
                match self.converts(word, &operands[0], id) {
                    (true, _) => Ok(self.value_of(id)),
                    (false, wanted) => Err(refuse(wanted)),
                }
            }
            (Fill, [count, value, name]) => {
                let id = (self.named_type(name)).ok_or_else(|| refuse("a type on top"))?;
                let is_fit =
                    matches!(*types.shape(id), Shape::DynamicArray(of) if self.fits(of, value));
                (is_fit && Type::Int.accepts(count.kind))
                    .then(|| self.value_of(id))
                    .ok_or_else(|| refuse("an int, an element and its dynamic array's type"))
            }
            (Expect, [value, tag]) if Type::Any.accepts(value.kind) && tag.kind == Type::Symbol => {
                Ok(Entry::new(self.type_with_tag(tag), None))
            }
            _ => {
                let kinds = Vec::from_iter(operands.iter().map(|entry| self.kind_or_text(entry)));
                let settings = &self.file.settings;
                match settings.result_of(word, &kinds) {
                    Err(_) if settings.defers(&kinds) => Ok(Entry::new(Type::Any, None)),
                    result => result.map(|kind| Entry::new(kind, None)),
                }
            }
        }
    }

    /// Whether `[]` is to mean a part of a tagged value. Only the run can tell if it is one.
    fn has_parts(&self, tagged: &Entry, index: &Entry) -> bool {
        matches!(tagged.kind, Type::Any | Type::List) && index.kind.may_be_ordinal()
            || tagged.kind != Type::Text && self.file.settings.defers(&[tagged.kind, index.kind])
    }

    /// The type of a value that `expect` has let through.
    fn type_with_tag(&self, tag: &Entry) -> Type {
        match self.literal(tag) {
            Some(Literal::Symbol(name)) => Type::with_tag(name, self.has_bigints),
            _ => Type::Any,
        }
    }

    /// The fields of the record that a pointer type's target is, if this entry names one.
    pub fn fields_of(&self, name: &Entry) -> Option<&[Field<'_>]> {
        let &Shape::Pointer(Some(target)) = self.types.shape(self.named_type(name)?) else {
            return None;
        };
        match self.types.shape(target) {
            Shape::Record(record) => Some(&record.fields),
            _ => None,
        }
    }

    /// What `record` pushes, for the type that `name` is.
    pub(super) fn record(&self, name: &Entry, values: &[Entry]) -> Result<Entry, Mismatch> {
        for (field, value) in self.fields_of(name).unwrap_or_default().iter().zip(values) {
            if !self.fits(field.of, value) {
                let (value, of) = (self.type_name(value), self.types.name(field.of));
                let name = quoted(field.name);
                return Err(Mismatch::Store(value.into(), of.into(), "field", name));
            }
        }
        Ok(Entry::new(Type::Pointer, self.named_type(name)))
    }

    /// What `make` or `apply` pushes. All that they take goes into values of type `any`.
    pub(super) fn gather(&self, word: Word, values: &[Entry]) -> Result<Entry, Mismatch> {
        let refuse = |wanted, found| Err(Mismatch::needs(word.name(), wanted, [found]));
        if let Some(misfit) = values.iter().find(|it| !Type::Any.accepts(it.kind)) {
            return refuse("values that fit `any`", self.type_name(misfit));
        }
        match values.last() {
            Some(tag) if word == Word::Make && !Type::Symbol.accepts(tag.kind) => {
                refuse(word.row().needs, self.type_name(tag))
            }
            _ => Ok(Entry::new(Type::Any, None)),
        }
    }

    /// Whether a word that names the type `id` can make one of `value`, and what it needs to.
    fn converts(&self, word: Word, value: &Entry, id: TypeId) -> (bool, &'static str) {
        let (types, kind) = (&self.types, value.kind);
        match (word, types.shape(id)) {
            (Word::Cast | Word::Check, Shape::Ordinal(_)) => (kind.may_be_ordinal(), "an ordinal"),
            (Word::Cast, Shape::Pointer(_) | Shape::Routine(_) | Shape::DynamicArray(_)) => {
                (types.kind(id).accepts(kind), "a pointer or a routine")
            }
            (Word::Cast, Shape::Real(_)) => (kind == Type::Real, "a real"),
            (Word::Array, Shape::DynamicArray(_)) => (kind == Type::List, "a list"),
            (Word::Open, &Shape::Open(of)) => {
                let is_fit = match (kind, value.declared.and_then(|id| types.element(id))) {
                    (Type::Text, _) => types.kind(of) == Type::Char,
                    (_, Some(element)) => types.are_alike(element, of),
                    (_, None) => matches!(kind, Type::Pointer | Type::Nil),
                };
                (is_fit, "an array of the same elements")
            }
            (Word::New, Shape::Pointer(Some(_))) => (true, ""),
            _ => (false, "another kind of type"),
        }
    }

    /// The signature of what lies on top of the stack at a `call`.
    pub fn signature(&self, callee: &Entry) -> Option<&Signature> {
        let shape = callee.declared.map(|id| self.types.shape(id));
        match (self.atom(callee), shape) {
            (Atom::Routine(routine), _) => Some(&self.routine(routine).signature),
            (_, Some(Shape::Routine(signature))) => Some(signature),
            _ => None,
        }
    }

    /// Gives back the callee, if it takes these arguments.
    pub(super) fn check_arguments(
        &self,
        callee: &Entry,
        arguments: &[Entry],
    ) -> Result<Entry, Mismatch> {
        self.expect_no_captures(callee)?;
        let parameters = self.signature(callee).map_or(&[][..], |it| &it.parameters);
        for (number, (&(of, mode), argument)) in (1..).zip(parameters.iter().zip(arguments)) {
            let is_fit = match argument.declared {
                Some(id) if mode.is_reference() => self.types.are_alike(id, of),
                _ => self.fits(of, argument),
            };
            if !is_fit {
                let (wanted, found) = (self.types.name(of), self.type_name(argument));
                return Err(Mismatch::Argument(number, wanted.into(), found.into()));
            }
        }
        Ok(*callee)
    }

    pub(super) fn apply_builtin(
        &self,
        word: Builtin,
        operands: &[Entry],
    ) -> Result<Entry, Mismatch> {
        let (parameters, gives) = word.effect();
        for (number, (&parameter, entry)) in (1..).zip(parameters.iter().zip(operands)) {
            let is_type = || self.named_type(entry).is_some() || entry.kind == Type::Unknown;
            let accepts = |it: Type| it.accepts(entry.kind) || it.accepts(self.kind_or_text(entry));
            let wanted = match parameter {
                Parameter::Of(kind) if !accepts(kind) => kind.name(),
                Parameter::TypeName if !is_type() => "a type",
                _ => continue,
            };
            let (wanted, found) = (
                format!("{wanted} as operand {number}"),
                self.type_name(entry),
            );
            return Err(Mismatch::needs(word.name(), &wanted, [found]));
        }
        Ok(match gives {
            Gives::A(kind) => Entry::new(kind, None),
            Gives::Like(index) => Entry::new(operands[index].kind, operands[index].declared),
            _ => Entry::new(Type::Unknown, None),
        })
    }

    /// The item that pushed an entry.
    pub fn atom(&self, entry: &Entry) -> Atom {
        self.code[entry.origin.index()]
    }

    /// The value of an entry, if it is surely one constant.
    pub fn literal(&self, entry: &Entry) -> Option<&Literal> {
        match self.atom(entry) {
            Atom::Constant(id) if !entry.is_joined => Some(&self.constants[id.index()].0),
            _ => None,
        }
    }

    pub fn named_type(&self, entry: &Entry) -> Option<TypeId> {
        match self.atom(entry) {
            Atom::Type(id) => Some(id),
            _ => None,
        }
    }

    /// Whether `value` may be stored in a place of the type `target`.
    pub(super) fn fits(&self, target: TypeId, value: &Entry) -> bool {
        let is_alike = || (value.declared).is_some_and(|id| self.types.are_alike(id, target));
        match (self.types.kind(target), value.kind) {
            (Type::Structure, Type::Structure) | (Type::Array, Type::Array) if is_alike() => true,
            (Type::Structure, _) if self.types.is_char_array(target) => {
                Type::Text.accepts(self.kind_or_text(value))
            }
            (Type::Structure, Type::Structure) | (Type::Array, Type::Array) => false,
            (wanted, kind) if self.file.settings.defers(&[wanted, kind]) => true,
            (Type::Text, _) => Type::Text.accepts(self.kind_or_text(value)),
            (wanted, kind) => self.file.settings.allows(wanted, kind),
        }
    }

    /// A static array of chars counts as a string.
    fn kind_or_text(&self, entry: &Entry) -> Type {
        match entry.declared {
            Some(id) if self.types.is_char_array(id) => Type::Text,
            _ => entry.kind,
        }
    }

    pub(super) fn type_name(&self, entry: &Entry) -> &str {
        let declared = entry.declared.or(self.named_type(entry));
        declared.map_or(entry.kind.name(), |id| self.types.name(id))
    }
}
