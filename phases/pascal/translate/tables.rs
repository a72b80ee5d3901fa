//! The model's types, scopes and variables go in; the rows of the RPN file come out.
//!
//! Rows refer to types and scopes by name, so each of those gets a name of its own.

use std::collections::{BTreeMap, HashMap};

use smol_str::{SmolStr, format_smolstr};

use crate::model::{
    Mode, Program, Routine, ScopeId, Set, Storage, TypeId, TypeKind, Value, Variable,
};
use base::files::RpnFile;
use base::files::rpn as row;
use base::files::rpn::{Component, Identifier, TypeRow};
use base::source::Encoding;
use base::words::{self, Address, Type, text};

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
        for built_in in Type::DECLARABLE {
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
        if let Some(built_in) = built_in(types.kind(ty)) {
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
        let mut members = words::Set::default();
        set.members().for_each(|member| members.insert(member));
        members.spell(|member| self.spell_ordinal(member.into(), member_type))
    }

    fn scope_name(&self, scope: ScopeId) -> SmolStr {
        self.scope_names[scope.0].clone()
    }

    fn identifier(&mut self, variable: &Variable) -> Identifier {
        let (value, type_name) = match &variable.storage {
            Storage::Constant(value) => {
                let (text, type_name) = self.constant(value, variable.ty);
                (Some(text.into()), type_name)
            }
            _ => (None, self.type_name(variable.ty)),
        };
        let is_local = variable.scope != ScopeId::PROGRAM;
        Identifier {
            name: variable.name.clone(),
            type_name,
            scope: is_local.then(|| self.scope_name(variable.scope)),
            mode: match variable.storage {
                Storage::Plain => row::Mode::Variable,
                Storage::Parameter(mode) => parameter_mode(mode),
                Storage::Result => row::Mode::Result,
                Storage::Static => row::Mode::Static,
                Storage::Temporary => row::Mode::Temporary,
                Storage::Constant(_) => row::Mode::Constant,
            },
            value,
            origin: row::Origin(variable.span.start),
        }
    }

    fn type_row(&mut self, ty: TypeId) -> TypeRow {
        use row::TypeKind as Kind;
        let types = &self.program.types;
        let (kind, of) = match *types.kind(ty) {
            TypeKind::Range { of, .. } => (Kind::Range, (of != TypeId::INT64).then_some(of)),
            TypeKind::Enum(_) => (Kind::Enum, None),
            TypeKind::ShortString { .. } => (Kind::String, None),
            TypeKind::Array { element, .. } => (Kind::Array, Some(element)),
            TypeKind::Dynamic(element) => (Kind::Dynamic, Some(element)),
            TypeKind::Open(element) => (Kind::Open, Some(element)),
            TypeKind::Record(_) => (Kind::Record, None),
            TypeKind::Set(member) => (Kind::Set, Some(member)),
            TypeKind::Pointer(target) => (Kind::Pointer, Some(target)),
            TypeKind::File(record) => (Kind::File, Some(record)),
            TypeKind::Routine(ref signature) => {
                let is_function = signature.result != TypeId::VOID;
                (Kind::Routine, is_function.then_some(signature.result))
            }
            _ => unreachable!("a built-in type has no row"),
        };
        let mut row = TypeRow::new(self.type_name(ty), kind);
        row.scope = types[ty].scope.map(|scope| self.scope_name(scope));
        row.of = of.map(|of| self.type_name(of));
        self.add_details(&mut row, types.kind(ty), types[ty].size);
        row
    }

    /// Fills in the fields that only some kinds of type have.
    fn add_details(&mut self, row: &mut TypeRow, kind: &TypeKind, size: u64) {
        let types = &self.program.types;
        let mut component = |name: &SmolStr, ty, mode| Component {
            name: name.clone(),
            type_name: self.type_name(ty),
            mode,
        };
        match kind {
            &TypeKind::Range { low, high, .. } => (row.low, row.high) = (Some(low), Some(high)),
            TypeKind::Array { index, .. } => {
                let bounds = types.bounds(*index);
                (row.low, row.high) = bounds.map(|(low, high)| (low as i64, high as i64)).unzip();
            }
            TypeKind::ShortString { capacity } => row.capacity = Some(*capacity),
            TypeKind::Enum(members) => {
                row.bytes = u8::try_from(size).ok().filter(|&bytes| bytes < 4);
                row.members.extend(members.iter().map(|member| row::Member {
                    name: member.name.clone(),
                    value: member.value,
                }))
            }
            TypeKind::Record(fields) => {
                for field in fields {
                    row.fields
                        .push(component(&field.name, field.ty, row::Mode::Variable));
                }
            }
            TypeKind::Routine(signature) => {
                for parameter in &signature.parameters {
                    let mode = parameter_mode(parameter.mode);
                    row.parameters
                        .push(component(&parameter.name, parameter.ty, mode));
                }
            }
            _ => {}
        }
    }
}

/// The machine's own type for a kind that needs no row.
fn built_in(kind: &TypeKind) -> Option<Type> {
    Some(match kind {
        TypeKind::Int64 => Type::Int,
        TypeKind::Qword => Type::Unsigned,
        TypeKind::Real => Type::Real,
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

fn parameter_mode(mode: Mode) -> row::Mode {
    match mode {
        Mode::Value => row::Mode::Value,
        Mode::Var => row::Mode::Var,
        Mode::Out => row::Mode::Out,
        Mode::Const => row::Mode::Const,
    }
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
