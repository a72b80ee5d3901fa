//! Lists the model's types, scopes and variables in the RPN file.
//!
//! Rows refer to types and scopes by name, so each of those gets a name of its own.

use std::collections::{BTreeMap, HashMap};

use smol_str::{SmolStr, format_smolstr};

use crate::model::{
    Field, Mode, Parameter, Program, Routine, ScopeId, TypeId, TypeKind, Value, Variable,
};
use base::files::RpnFile;
use base::files::rpn as row;
use base::files::rpn::{Component, Identifier, TypeRow};
use base::source::Encoding;
use base::words::{Address, Set, Type, text};

pub(super) struct Tables<'a> {
    program: &'a Program,
    encoding: Encoding,
    scope_names: Vec<SmolStr>,
    type_names: HashMap<TypeId, SmolStr>,
    taken_type_names: UniqueNames,
    /// Types that have a name, and no row yet.
    unlisted_types: Vec<TypeId>,
    routines: Vec<row::Routine>,
}

impl<'a> Tables<'a> {
    pub fn new(program: &'a Program, encoding: Encoding) -> Self {
        let mut taken = UniqueNames::default();
        let scope_names = program.scopes.iter().map(|scope| taken.claim(&scope.name));
        let mut tables = Self {
            program,
            encoding,
            scope_names: scope_names.collect(),
            type_names: HashMap::new(),
            taken_type_names: UniqueNames::default(),
            unlisted_types: Vec::new(),
            routines: Vec::new(),
        };
        for built_in in (Type::DECLARABLE.into_iter()).filter(|&kind| kind != Type::Symbol) {
            tables.taken_type_names.claim(built_in.name());
        }
        // What the program declares is listed even if nothing uses it.
        for (id, _) in program.types.iter().filter(|(_, ty)| ty.scope.is_some()) {
            tables.type_name(id);
        }
        tables
    }

    pub fn add_routine(&mut self, routine: &Routine, address: Address) {
        self.routines.push(row::Routine {
            name: routine.name.clone(),
            scope: self.scope_name(routine.scope),
            address: address.0,
            origin: row::Origin(routine.span.start),
        });
    }

    /// Adds the tables to a file that has the code.
    pub fn fill(mut self, file: RpnFile) -> RpnFile {
        let program = self.program;
        let identifiers = program.variables.iter().map(|row| self.identifier(row));
        let identifiers = identifiers.collect();
        // The model's order puts what a type contains before it.
        let mut types = BTreeMap::new();
        while let Some(ty) = self.unlisted_types.pop() {
            types.insert(ty, self.type_row(ty));
        }
        let scopes = program.scopes.iter().zip(&self.scope_names);
        let scopes = scopes.map(|(scope, name)| row::Scope {
            name: name.clone(),
            level: scope.level,
            parent: scope.parent.map(|parent| self.scope_name(parent)),
        });
        RpnFile {
            types: types.into_values().collect(),
            scopes: scopes.collect(),
            routines: self.routines,
            identifiers,
            ..file
        }
    }

    /// What the file calls a type. One that the machine does not know will get a row.
    pub fn type_name(&mut self, ty: TypeId) -> SmolStr {
        let types = &self.program.types;
        if let Some(built_in) = built_in(ty, types.kind(ty)) {
            return SmolStr::new_static(built_in.name());
        }
        let name = self.type_names.entry(ty).or_insert_with(|| {
            self.unlisted_types.push(ty);
            self.taken_type_names.claim(&types.describe(ty))
        });
        name.clone()
    }

    /// The spelling of a constant, and the name of its type.
    pub fn constant(&mut self, value: &Value, ty: TypeId) -> (String, SmolStr) {
        let types = &self.program.types;
        let (text, ty) = match *value {
            Value::Ordinal(ordinal) => (self.spell_ordinal(ordinal, ty), types.base(ty)),
            Value::Real(real) => (format!("{real:?}"), TypeId::REAL),
            Value::String(ref bytes) => (text::spell(bytes, self.encoding), TypeId::ANSI_STRING),
            Value::Set(set) => (self.spell_set(set, ty), TypeId::EMPTY_SET),
            Value::Nil => ("nil".to_owned(), TypeId::POINTER),
        };
        (text, self.type_name(ty))
    }

    fn spell_ordinal(&self, ordinal: i128, ty: TypeId) -> String {
        let types = &self.program.types;
        if types.is_char(ty) {
            text::spell(&[ordinal as u8], self.encoding)
        } else {
            types.spell_ordinal(ordinal, ty)
        }
    }

    fn spell_set(&self, set: Set, ty: TypeId) -> String {
        let types = &self.program.types;
        let member_type = match *types.kind(ty) {
            TypeKind::Set(of) if types.is_char(of) => of,
            _ => TypeId::BYTE,
        };
        set.spell(|member| self.spell_ordinal(member.into(), member_type))
    }

    fn scope_name(&self, scope: ScopeId) -> SmolStr {
        self.scope_names[scope.0].clone()
    }

    fn identifier(&mut self, variable: &Variable) -> Identifier {
        let (value, type_name) = match &variable.value {
            Some(value) => {
                let (text, type_name) = self.constant(value, variable.ty);
                (Some(text.into()), type_name)
            }
            // fpc passes such a string by its address, so a longer one is not cut.
            None if variable.mode == Mode::Const
                && matches!(
                    self.program.types.kind(variable.ty),
                    TypeKind::ShortString { .. }
                ) =>
            {
                (None, self.type_name(TypeId::SHORT_STRING))
            }
            None => (None, self.type_name(variable.ty)),
        };
        let is_local = variable.scope != ScopeId::PROGRAM;
        Identifier {
            name: variable.name.clone(),
            type_name,
            scope: is_local.then(|| self.scope_name(variable.scope)),
            mode: variable.mode,
            shared: false,
            value,
            origin: row::Origin(variable.span.start),
        }
    }

    fn type_row(&mut self, ty: TypeId) -> TypeRow {
        use row::TypeKind as Kind;
        let types = &self.program.types;
        let mut row = TypeRow::new(self.type_name(ty), Kind::Record);
        row.scope = types[ty].scope.map(|scope| self.scope_name(scope));
        let bytes = Some(saturated(types[ty].size));
        let mut name = |ty| Some(self.type_name(ty));
        (row.kind, row.of) = match *types.kind(ty) {
            TypeKind::Range { low, high, of } => {
                (row.low, row.high) = (Some(low), Some(high));
                (Kind::Range, name(of).filter(|_| of != TypeId::INT64))
            }
            TypeKind::Enum(ref members) => {
                row.bytes = bytes.filter(|&bytes| bytes < 4);
                row.members = members.clone();
                (Kind::Enum, None)
            }
            TypeKind::Real => {
                row.bytes = bytes;
                (Kind::Real, None)
            }
            TypeKind::ShortString { capacity } => {
                row.capacity = Some(capacity);
                (Kind::String, None)
            }
            TypeKind::Array { index, element } => {
                let bounds = types.bounds(index);
                (row.low, row.high) = bounds.map(|(low, high)| (low as i64, high as i64)).unzip();
                (Kind::Array, name(element))
            }
            TypeKind::DynamicArray(element) => (Kind::Dynamic, name(element)),
            TypeKind::OpenArray(element) => (Kind::Open, name(element)),
            TypeKind::Set(member) => {
                row.bytes = bytes.filter(|&bytes| bytes < Set::BYTES as u32);
                row.low = Some(types[ty].first_bit.into()).filter(|&low| low > 0);
                (Kind::Set, name(member))
            }
            TypeKind::Pointer(target) => (Kind::Pointer, name(target)),
            TypeKind::File(record) => (Kind::File, name(record)),
            TypeKind::Record(ref fields) => {
                let field = |field: &Field| Component {
                    offset: field.offset.map(saturated),
                    ..self.component(&field.name, field.ty, Mode::Variable)
                };
                row.bytes = bytes.filter(|_| fields.iter().any(|field| field.offset.is_some()));
                row.fields = fields.iter().map(field).collect();
                (Kind::Record, None)
            }
            TypeKind::Routine(ref signature) => {
                let result = name(signature.result).filter(|_| signature.result != TypeId::VOID);
                let parameter = |it: &Parameter| self.component(&it.name, it.ty, it.mode);
                row.parameters = signature.parameters.iter().map(parameter).collect();
                (Kind::Routine, result)
            }
            _ => unreachable!("a built-in type has no row"),
        };
        row
    }

    fn component(&mut self, name: &SmolStr, ty: TypeId, mode: Mode) -> Component {
        Component {
            name: name.clone(),
            type_name: self.type_name(ty),
            mode,
            offset: None,
        }
    }
}

/// A size that does not fit is over the machine's limit either way.
fn saturated(bytes: u64) -> u32 {
    bytes.try_into().unwrap_or(u32::MAX)
}

/// The machine's own type for a kind that needs no row.
fn built_in(ty: TypeId, kind: &TypeKind) -> Option<Type> {
    Some(match kind {
        TypeKind::Int64 => Type::Int,
        TypeKind::Qword => Type::Unsigned,
        TypeKind::Real if ty == TypeId::REAL => Type::Real,
        TypeKind::Boolean => Type::Bool,
        TypeKind::Char => Type::Char,
        TypeKind::AnsiString => Type::Text,
        TypeKind::Address | TypeKind::Nil => Type::Pointer,
        TypeKind::EmptySet => Type::Set,
        TypeKind::Text => Type::File,
        TypeKind::Opaque | TypeKind::Void | TypeKind::Faulty => Type::Any,
        _ => return None,
    })
}

/// How many times each name is taken.
#[derive(Default)]
struct UniqueNames(HashMap<SmolStr, usize>);

impl UniqueNames {
    /// `name` the first time, then `name#2` and so on.
    fn claim(&mut self, name: &str) -> SmolStr {
        let count = self.0.entry(name.into()).or_default();
        *count += 1;
        match *count {
            1 => name.into(),
            count => format_smolstr!("{name}#{count}"),
        }
    }
}
