//! The table of types, and the questions that are asked of one type.

use std::ops::{Index, IndexMut};

use smol_str::SmolStr;

use super::{Member, Mode, ScopeId};
use base::source::Span;
use base::source::names::shortened;
use base::words::Ordinal;

/// Characters in the spelling of a type that has no name.
const LONGEST_SPELLING: usize = 80;

/// Types by their [`TypeId`]. What an array, a range or a record contains is an earlier row.
#[derive(Debug)]
pub struct Types(Vec<Type>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TypeId(pub usize);

#[derive(Debug)]
pub struct Type {
    /// The first name that it was given. `type a = b` makes no new type.
    pub name: Option<SmolStr>,
    /// Where the program gave it that name.
    pub scope: Option<ScopeId>,
    pub kind: TypeKind,
    /// What `sizeof` gives.
    pub size: u64,
    /// As a field, it starts at a multiple of this.
    pub alignment: u64,
    /// The least member for which a packed set has a bit.
    pub first_bit: u8,
}

#[derive(Clone, Debug, PartialEq)]
pub enum TypeKind {
    Int64,
    Qword,
    Real,
    Boolean,
    Char,
    /// `of` is `int64`, `boolean`, `char` or an enumeration. `integer` and `byte` are ranges.
    Range {
        low: i64,
        high: i64,
        of: TypeId,
    },
    /// Its members' values rise.
    Enum(Vec<Member>),
    ShortString {
        capacity: u8,
    },
    AnsiString,
    /// Its bounds are those of the ordinal type `index`.
    Array {
        index: TypeId,
        element: TypeId,
    },
    DynamicArray(TypeId),
    OpenArray(TypeId),
    /// Variant parts are flattened, and their fields overlap.
    Record(Vec<Field>),
    Set(TypeId),
    Pointer(TypeId),
    /// `pointer`, which is also the type of `@x`.
    Address,
    Text,
    File(TypeId),
    Routine(Signature),
    /// Of `nil`.
    Nil,
    /// Of `[]`.
    EmptySet,
    /// Of what the word `list` makes, and of a pending expression.
    Opaque,
    /// Of an expression without a value.
    Void,
    /// Of a name whose declaration is at fault. No expression has it.
    Faulty,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    pub name: SmolStr,
    pub ty: TypeId,
    /// Where it starts. No field of a record has one if the machine would lay it out alike.
    pub offset: Option<u64>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Signature {
    pub parameters: Vec<Parameter>,
    /// [`TypeId::VOID`] for a procedure.
    pub result: TypeId,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    pub name: SmolStr,
    pub span: Span,
    pub ty: TypeId,
    pub mode: Mode,
}

/// Declares the first rows of the table, with a constant for each.
macro_rules! predefined {
    ($($id:ident $name:literal $size:literal $kind:expr,)+) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Row { $($id),+ }

        impl TypeId {
            $(pub const $id: Self = Self(Row::$id as usize);)+
        }

        impl Default for Types {
            fn default() -> Self {
                let row = |name, size, kind| Type {
                    name: Some(SmolStr::new_static(name)),
                    scope: None,
                    alignment: natural_alignment(&kind, size),
                    kind,
                    size,
                    first_bit: 0,
                };
                Self(vec![$(row($name, $size, $kind)),+])
            }
        }
    };
}

predefined! {
    INT64 "int64" 8 TypeKind::Int64,
    QWORD "qword" 8 TypeKind::Qword,
    SHORTINT "shortint" 1 integers(i8::MIN, i8::MAX),
    BYTE "byte" 1 integers(u8::MIN, u8::MAX),
    SMALLINT "smallint" 2 integers(i16::MIN, i16::MAX),
    WORD "word" 2 integers(u16::MIN, u16::MAX),
    INTEGER "integer" 4 integers(i32::MIN, i32::MAX),
    CARDINAL "cardinal" 4 integers(u32::MIN, u32::MAX),
    REAL "real" 8 TypeKind::Real,
    SINGLE "single" 4 TypeKind::Real,
    EXTENDED "extended" 10 TypeKind::Real,
    BOOLEAN "boolean" 1 TypeKind::Boolean,
    CHAR "char" 1 TypeKind::Char,
    SHORT_STRING "shortstring" 256 TypeKind::ShortString { capacity: u8::MAX },
    ANSI_STRING "ansistring" 8 TypeKind::AnsiString,
    POINTER "pointer" 8 TypeKind::Address,
    TEXT "text" 896 TypeKind::Text,
    NIL "nil" 8 TypeKind::Nil,
    EMPTY_SET "[]" 32 TypeKind::EmptySet,
    OPAQUE "list" 0 TypeKind::Opaque,
    VOID "no value" 0 TypeKind::Void,
    FAULTY "?" 0 TypeKind::Faulty,
}

fn natural_alignment(kind: &TypeKind, size: u64) -> u64 {
    match kind {
        TypeKind::ShortString { .. } => 1,
        TypeKind::Real => size.next_power_of_two(),
        _ => size.min(8).next_power_of_two(),
    }
}

/// The fewest bytes that hold these integers.
pub fn bytes_for(low: i64, high: i64) -> u64 {
    Ordinal::bytes_for(low.into(), high.into()).into()
}

fn integers<T: Into<i64>>(low: T, high: T) -> TypeKind {
    TypeKind::Range {
        low: low.into(),
        high: high.into(),
        of: TypeId::INT64,
    }
}

impl TypeId {
    /// The type of an integer constant: the narrowest that holds it.
    pub fn of_integer(value: i128) -> Self {
        match value {
            -0x80..=0x7F => Self::SHORTINT,
            0x80..=0xFF => Self::BYTE,
            _ if i16::try_from(value).is_ok() => Self::SMALLINT,
            _ if u16::try_from(value).is_ok() => Self::WORD,
            _ if i32::try_from(value).is_ok() => Self::INTEGER,
            _ if u32::try_from(value).is_ok() => Self::CARDINAL,
            _ if i64::try_from(value).is_ok() => Self::INT64,
            _ => Self::QWORD,
        }
    }
}

impl Types {
    /// A new type without a name.
    pub fn add(&mut self, kind: TypeKind) -> TypeId {
        let size = self.size_of(&kind);
        self.add_sized(kind, size)
    }

    /// As [`add`](Self::add), for a type whose size depends on more than its kind.
    pub fn add_sized(&mut self, kind: TypeKind, size: u64) -> TypeId {
        let alignment = match kind {
            TypeKind::Array { element, .. } => self[element].alignment,
            _ => natural_alignment(&kind, size),
        };
        self.0.push(Type {
            name: None,
            scope: None,
            kind,
            size,
            alignment,
            first_bit: 0,
        });
        TypeId(self.0.len() - 1)
    }

    pub fn iter(&self) -> impl Iterator<Item = (TypeId, &Type)> {
        self.0.iter().enumerate().map(|(row, ty)| (TypeId(row), ty))
    }

    pub fn kind(&self, ty: TypeId) -> &TypeKind {
        &self[ty].kind
    }

    /// The type that a range is cut from, and any other type itself.
    pub fn base(&self, ty: TypeId) -> TypeId {
        match self.kind(ty) {
            TypeKind::Range { of, .. } => *of,
            _ => ty,
        }
    }

    pub fn is_integer(&self, ty: TypeId) -> bool {
        matches!(self.base(ty), TypeId::INT64 | TypeId::QWORD)
    }

    pub fn is_real(&self, ty: TypeId) -> bool {
        matches!(self.kind(ty), TypeKind::Real)
    }

    pub fn is_number(&self, ty: TypeId) -> bool {
        self.is_integer(ty) || self.is_real(ty)
    }

    pub fn is_boolean(&self, ty: TypeId) -> bool {
        self.base(ty) == TypeId::BOOLEAN
    }

    pub fn is_char(&self, ty: TypeId) -> bool {
        self.base(ty) == TypeId::CHAR
    }

    /// The members of an enumeration, or of the one that a range is cut from.
    pub fn members(&self, ty: TypeId) -> Option<&[Member]> {
        match self.kind(self.base(ty)) {
            TypeKind::Enum(members) => Some(members),
            _ => None,
        }
    }

    pub fn is_ordinal(&self, ty: TypeId) -> bool {
        self.bounds(ty).is_some()
    }

    /// A short string or an ansistring.
    pub fn is_string(&self, ty: TypeId) -> bool {
        matches!(
            self.kind(ty),
            TypeKind::ShortString { .. } | TypeKind::AnsiString
        )
    }

    pub fn is_char_array(&self, ty: TypeId) -> bool {
        matches!(self.kind(ty), TypeKind::Array { element, .. } if self.is_char(*element))
    }

    /// Whatever may stand for a string: a string, a char or a static array of chars.
    pub fn is_textual(&self, ty: TypeId) -> bool {
        self.is_string(ty) || self.is_char(ty) || self.is_char_array(ty)
    }

    pub fn is_pointer(&self, ty: TypeId) -> bool {
        matches!(
            self.kind(ty),
            TypeKind::Pointer(_) | TypeKind::Address | TypeKind::Nil
        )
    }

    pub fn is_dynamic_array(&self, ty: TypeId) -> bool {
        matches!(self.kind(ty), TypeKind::DynamicArray(_))
    }

    pub fn is_set(&self, ty: TypeId) -> bool {
        matches!(self.kind(ty), TypeKind::Set(_) | TypeKind::EmptySet)
    }

    pub fn is_file(&self, ty: TypeId) -> bool {
        matches!(self.kind(ty), TypeKind::Text | TypeKind::File(_))
    }

    /// The element of a static, dynamic or open array.
    pub fn element(&self, ty: TypeId) -> Option<TypeId> {
        match *self.kind(ty) {
            TypeKind::Array { element, .. }
            | TypeKind::DynamicArray(element)
            | TypeKind::OpenArray(element) => Some(element),
            _ => None,
        }
    }

    pub fn signature(&self, ty: TypeId) -> Option<&Signature> {
        match self.kind(ty) {
            TypeKind::Routine(signature) => Some(signature),
            _ => None,
        }
    }

    /// The least and the greatest value of an ordinal type.
    pub fn bounds(&self, ty: TypeId) -> Option<(i128, i128)> {
        Some(match self.kind(ty) {
            TypeKind::Int64 => (i64::MIN.into(), i64::MAX.into()),
            TypeKind::Qword => (0, u64::MAX.into()),
            TypeKind::Boolean => (0, 1),
            TypeKind::Char => (0, 255),
            &TypeKind::Range { low, high, .. } => (low.into(), high.into()),
            TypeKind::Enum(members) => {
                (members.first()?.value.into(), members.last()?.value.into())
            }
            _ => return None,
        })
    }

    /// How many values an ordinal type has.
    pub fn count(&self, ty: TypeId) -> i128 {
        self.bounds(ty).map_or(0, |(low, high)| high - low + 1)
    }

    /// As fpc lays values out where no directive packs them. A record's declaration gives its size.
    fn size_of(&self, kind: &TypeKind) -> u64 {
        match *kind {
            TypeKind::Range { of, .. } if of != TypeId::INT64 => self[of].size,
            TypeKind::Range { low, high, .. } => bytes_for(low, high),
            TypeKind::Enum(_) => 4,
            TypeKind::ShortString { capacity } => u64::from(capacity) + 1,
            TypeKind::Array { index, element } => u64::try_from(self.count(index))
                .map_or(u64::MAX, |count| count.saturating_mul(self[element].size)),
            TypeKind::Set(of) if self.bounds(of).is_some_and(|(_, high)| high < 32) => 4,
            TypeKind::Set(_) => 32,
            TypeKind::File(_) => 376,
            _ => 8,
        }
    }

    /// The type in backquotes, for a message.
    pub fn quoted(&self, ty: TypeId) -> String {
        match ty {
            TypeId::SHORT_STRING => "`string`".to_owned(),
            _ => format!("`{}`", self.describe(ty)),
        }
    }

    /// The type's name, or else how it would be written: `array[1..9] of integer`.
    pub fn describe(&self, ty: TypeId) -> String {
        self.describe_within(ty, LONGEST_SPELLING)
    }

    /// Each level and each item of a list adds a character, so those past `levels` would be cut.
    fn describe_within(&self, ty: TypeId, levels: usize) -> String {
        match &self[ty].name {
            Some(name) => name.to_string(),
            None if levels == 0 => "…".to_owned(),
            None => shortened(&self.spell(ty, levels - 1), LONGEST_SPELLING),
        }
    }

    fn spell(&self, ty: TypeId, levels: usize) -> String {
        let name = |ty: &TypeId| self.describe_within(*ty, levels);
        match self.kind(ty) {
            &TypeKind::Range { low, high, of } => {
                let [low, high] = [low, high].map(|bound| self.spell_ordinal(bound.into(), of));
                format!("{low}..{high}")
            }
            TypeKind::Enum(members) => {
                let shown = members.iter().take(LONGEST_SPELLING);
                let names: Vec<&str> = shown.map(|member| member.name.as_str()).collect();
                format!("({})", names.join(", "))
            }
            TypeKind::ShortString { capacity } => format!("string[{capacity}]"),
            TypeKind::Array { index, element } => {
                format!("array[{}] of {}", name(index), name(element))
            }
            TypeKind::DynamicArray(of) | TypeKind::OpenArray(of) => {
                format!("array of {}", name(of))
            }
            TypeKind::Set(of) => format!("set of {}", name(of)),
            TypeKind::Pointer(to) => format!("^{}", name(to)),
            TypeKind::File(of) => format!("file of {}", name(of)),
            TypeKind::Routine(signature) => self.spell_signature(signature, levels),
            // Every other kind of type is predefined, and so has a name.
            _ => "record".to_owned(),
        }
    }

    fn spell_signature(&self, signature: &Signature, levels: usize) -> String {
        let name = |ty| self.describe_within(ty, levels);
        let spell = |parameter: &Parameter| match parameter.mode {
            Mode::Value => name(parameter.ty),
            mode => format!("{mode} {}", name(parameter.ty)),
        };
        let shown = signature.parameters.iter().take(LONGEST_SPELLING);
        let list = shown.map(spell).collect::<Vec<_>>().join("; ");
        match signature.result {
            TypeId::VOID => format!("procedure({list})"),
            result => format!("function({list}): {}", name(result)),
        }
    }

    /// A value of an ordinal type as a program would write it.
    pub fn spell_ordinal(&self, value: i128, ty: TypeId) -> String {
        let member = self.members(ty).and_then(|members| {
            let row = members.binary_search_by_key(&value, |member| member.value.into());
            Some(&members[row.ok()?])
        });
        match (member, self.base(ty), u8::try_from(value)) {
            (Some(member), ..) => member.name.to_string(),
            (_, TypeId::BOOLEAN, _) => (value != 0).to_string(),
            (_, TypeId::CHAR, Ok(byte @ (b' '..=b'&' | b'('..=b'~'))) => {
                format!("'{}'", char::from(byte))
            }
            (_, TypeId::CHAR, _) => format!("#{value}"),
            _ => value.to_string(),
        }
    }
}

impl Index<TypeId> for Types {
    type Output = Type;

    fn index(&self, id: TypeId) -> &Type {
        &self.0[id.0]
    }
}

impl IndexMut<TypeId> for Types {
    fn index_mut(&mut self, id: TypeId) -> &mut Type {
        &mut self.0[id.0]
    }
}
