//! The arrays, records and references that a program declares.
//!
//! A record, a reference or an array of any length is a type unlike any other, whatever its shape.
//! Arrays with bounds, and open ones, are one type where their shapes agree. An alias has no row.

use std::collections::HashMap;

use smol_str::{SmolStr, format_smolstr};

use super::foresight::Site;
use super::types::SourceType;
use base::files::rpn::{Component, Mode, TypeKind, TypeRow};
use base::words::Type;

const WORD_BYTES: u64 = 8;

/// Each pass starts with the last one's table, so that a type keeps its number.
#[derive(Clone, Default, PartialEq)]
pub(super) struct TypeTable<'a> {
    types: Vec<DeclaredType<'a>>,
    numbers: HashMap<Identity<'a>, usize>,
    /// The first type of each name. In the file, the others have their numbers added.
    namesakes: HashMap<SmolStr, usize>,
    /// Those that this pass has met, each after those that lie inside it.
    met: Vec<usize>,
}

#[derive(Clone, PartialEq)]
struct DeclaredType<'a> {
    name: SmolStr,
    shape: Shape<'a>,
    /// The least that a value takes in memory.
    bytes: u64,
    /// Its name only describes it, and a `type` may give it a better one.
    awaits_name: bool,
    is_met: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Shape<'a> {
    /// The elements, and the lowest and highest index.
    Array(SourceType, i64, i64),
    DynamicArray(SourceType),
    OpenArray(SourceType),
    Record(Vec<(&'a str, SourceType)>),
    Reference(SourceType),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Identity<'a> {
    /// The node that it stands in, and its number among the types of that node's template.
    Written(Site<'a>, usize),
    Shaped(Shape<'a>),
}

impl<'a> TypeTable<'a> {
    pub fn for_next_pass(&self) -> Self {
        let mut table = self.clone();
        for number in table.met.drain(..) {
            table.types[number].is_met = false;
        }
        table
    }

    /// The number of the type with this identity, which is added if this pass has not met it.
    pub fn add(&mut self, identity: Identity<'a>, shape: Shape<'a>, description: &str) -> usize {
        let bytes = match shape {
            Shape::Array(of, low, high) => {
                (high.abs_diff(low).saturating_add(1)).saturating_mul(self.bytes(of))
            }
            Shape::Record(ref fields) => {
                (fields.iter().map(|&(_, of)| self.bytes(of))).fold(0, u64::saturating_add)
            }
            _ => WORD_BYTES,
        };
        let added = DeclaredType {
            name: description.into(),
            shape,
            bytes,
            awaits_name: matches!(identity, Identity::Written(..)),
            is_met: true,
        };
        let number = *self.numbers.entry(identity).or_insert(self.types.len());
        match self.types.get_mut(number) {
            Some(known) if known.is_met => return number,
            Some(known) => *known = added,
            None => self.types.push(added),
        }
        self.met.push(number);
        self.namesakes.entry(description.into()).or_insert(number);
        number
    }

    /// Completes a type that was added before its parts were known.
    pub fn complete(&mut self, number: usize, shape: Shape<'a>, description: &str) {
        self.types[number].shape = shape;
        self.describe(number, description);
    }

    /// Names a type, unless it has a name already.
    pub fn call(&mut self, of: SourceType, name: &str) {
        if let SourceType::Declared(number) = of {
            self.describe(number, name);
            self.types[number].awaits_name = false;
        }
    }

    fn describe(&mut self, number: usize, name: &str) {
        if self.types[number].awaits_name {
            self.types[number].name = name.into();
            self.namesakes.entry(name.into()).or_insert(number);
        }
    }

    pub fn shape(&self, of: SourceType) -> Option<&Shape<'a>> {
        match of {
            SourceType::Declared(number) => Some(&self.types[number].shape),
            _ => None,
        }
    }

    /// What a value of this type is on the machine's stack.
    pub fn kind(&self, number: usize) -> Type {
        match self.types[number].shape {
            Shape::Array(..) | Shape::Record(_) => Type::Structure,
            Shape::DynamicArray(_) | Shape::OpenArray(_) => Type::Array,
            Shape::Reference(_) => Type::Pointer,
        }
    }

    pub fn bytes(&self, of: SourceType) -> u64 {
        match of {
            SourceType::Declared(number) => self.types[number].bytes,
            SourceType::Plain(Type::Bool | Type::Char) => 1,
            _ => WORD_BYTES,
        }
    }

    pub fn element(&self, array: SourceType) -> Option<SourceType> {
        match *self.shape(array)? {
            Shape::Array(of, ..) | Shape::DynamicArray(of) | Shape::OpenArray(of) => Some(of),
            _ => None,
        }
    }

    pub fn target(&self, reference: SourceType) -> Option<SourceType> {
        match *self.shape(reference)? {
            Shape::Reference(target) => Some(target),
            _ => None,
        }
    }

    pub fn fields(&self, record: SourceType) -> Option<&[(&'a str, SourceType)]> {
        match self.shape(record)? {
            Shape::Record(fields) => Some(fields),
            _ => None,
        }
    }

    pub fn names_a_record(&self, name: &str) -> bool {
        let shape = self.namesakes.get(name).map(|&it| &self.types[it].shape);
        matches!(shape, Some(Shape::Record(_)))
    }

    pub fn is_open(&self, of: SourceType) -> bool {
        matches!(self.shape(of), Some(Shape::OpenArray(_)))
    }

    pub fn name(&self, number: usize) -> &str {
        &self.types[number].name
    }

    /// Its name in the RPN file, which no other type has.
    pub fn row_name(&self, number: usize) -> SmolStr {
        let name = &self.types[number].name;
        let is_built_in = Type::DECLARABLE.iter().any(|kind| name == kind.name());
        match self.namesakes[name] == number && !is_built_in {
            true => name.clone(),
            false => format_smolstr!("{name}#{number}"),
        }
    }

    /// The file's table of types.
    pub fn rows(&self, row_type: impl Fn(SourceType) -> SmolStr) -> Vec<TypeRow> {
        let field = |&(name, of): &(&str, SourceType)| Component {
            name: name.into(),
            type_name: row_type(of),
            mode: Mode::Variable,
            offset: None,
        };
        let row = |&number: &usize| {
            let mut row = TypeRow::new(self.row_name(number), TypeKind::Record);
            (row.kind, row.of) = match self.types[number].shape {
                Shape::Array(of, low, high) => {
                    (row.low, row.high) = (Some(low), Some(high));
                    (TypeKind::Array, Some(row_type(of)))
                }
                Shape::DynamicArray(of) => (TypeKind::Dynamic, Some(row_type(of))),
                Shape::OpenArray(of) => (TypeKind::Open, Some(row_type(of))),
                Shape::Reference(of) => (TypeKind::Pointer, Some(row_type(of))),
                Shape::Record(ref fields) => {
                    row.fields = fields.iter().map(field).collect();
                    (TypeKind::Record, None)
                }
            };
            row
        };
        self.met.iter().map(row).collect()
    }
}
