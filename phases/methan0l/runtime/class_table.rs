//! The types and classes of one machine, with the slots of their fields and their methods.
//!
//! A class never changes once it is defined, and its tables hold all that it inherits, so a
//! call site may remember what it found for a [`ClassId`].

use rustc_hash::FxHashMap;

use super::native::NativeId;
use super::object::Object;
use super::shared_map::SharedMap;
use super::symbols::{Symbols, numbered};
use super::{Body, Native, NativeClass, Outcome, Symbol, SymbolMap, Unwind, Value};

/// A class, an interface, or the type of values that are not objects.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ClassId(u32);

#[derive(Default)]
pub struct Classes {
    classes: Vec<Class>,
    pub by_name: SymbolMap<ClassId>,
    /// Anonymous objects with the same keys share a class.
    shapes: FxHashMap<Vec<Symbol>, ClassId>,
    natives: Vec<Native>,
    /// The objects that are initial values of fields.
    initial_values: Vec<Value>,
}

#[derive(Clone)]
pub struct Class {
    pub name: Symbol,
    pub parent: Option<ClassId>,
    /// All that it extends or implements, at any depth.
    pub ancestors: SharedMap<ClassId, ()>,
    /// Initial values, the parent's first. A field's position here is its slot.
    pub fields: SharedMap<Symbol, Value>,
    /// Its own, its ancestors', their interfaces', then the defaults.
    pub methods: SharedMap<Symbol, Method>,
    pub blank: fn() -> Body,
    /// The nearest library class among itself and its parents, or `OBJECT`.
    pub library: ClassId,
    /// Whether its fields stand in for methods.
    pub is_anonymous: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Method {
    /// A Function that takes the object first.
    pub function: Value,
    /// The class in which it is written.
    pub owner: ClassId,
}

/// A class or an interface as a script or a host writes it.
pub struct Definition {
    pub name: Symbol,
    pub parent: Option<ClassId>,
    pub interfaces: Vec<ClassId>,
    pub is_interface: bool,
    /// Functions become methods, and the rest fields.
    pub members: Vec<(Symbol, Value)>,
}

impl Classes {
    /// `library` lists each class after those it inherits from, so `OBJECT` comes first.
    pub fn new(symbols: &mut Symbols, library: &[NativeClass]) -> Self {
        let mut table = Self::default();
        for name in BUILT_IN {
            let (id, name) = (table.next_id(), symbols.intern(name));
            table.classes.push(Class::empty(name, id));
            if id != ClassId::OBJECT {
                table.by_name.insert(name, id);
            }
        }
        (table.by_name).insert(symbols.intern("MutableInteger"), ClassId::MUTABLE_INT);
        for class in library {
            table.install(symbols, class);
        }
        table
    }

    fn install(&mut self, symbols: &mut Symbols, native: &NativeClass) {
        let mut members = Vec::new();
        for name in native.fields {
            members.push((symbols.intern(name), Value::Nil));
        }
        for &method in native.methods {
            // From here on the object is an argument like any other.
            let required = method.required + 1;
            let function = Value::Native(self.add_native(Native { required, ..method }));
            members.push((symbols.intern(method.name), function));
        }
        let definition = Definition {
            name: self[native.id].name,
            parent: native.parent,
            interfaces: native.interfaces.to_vec(),
            is_interface: false,
            members,
        };
        let mut class = self.build(native.id, definition);
        class.blank = native.blank.unwrap_or(class.blank);
        class.library = native.id;
        self.classes[native.id.0 as usize] = class;
    }

    /// No class may have the name yet.
    pub fn define(&mut self, symbols: &Symbols, definition: Definition) -> Outcome<ClassId> {
        for &base in definition.parent.iter().chain(&definition.interfaces) {
            let name = symbols.name(self[base].name);
            if !base.has_objects() {
                return Err(Unwind::error(format!("`{name}` is not a class")));
            }
            if definition.interfaces.contains(&base) && self[base].fields.len() > 0 {
                let message = format!("`{name}` has fields, so it cannot be implemented");
                return Err(Unwind::error(message));
            }
        }
        let id = self.next_id();
        self.by_name.insert(definition.name, id);
        let values = definition.members.iter().map(|&(_, value)| value);
        self.initial_values
            .extend(values.filter(|value| value.handle().is_some()));
        self.classes.push(self.build(id, definition));
        Ok(id)
    }

    fn build(&self, id: ClassId, definition: Definition) -> Class {
        let parent = &self[definition.parent.unwrap_or(ClassId::OBJECT)];
        let mut class = Class {
            name: definition.name,
            parent: definition.parent,
            ..parent.clone()
        };
        for &base in definition.parent.iter().chain(&definition.interfaces) {
            class.ancestors.insert(base, ());
        }
        for &interface in &definition.interfaces {
            for ancestor in self[interface].ancestors.ordered(|ancestor, ()| ancestor) {
                class.ancestors.insert(ancestor, ());
            }
            for (name, method) in self[interface]
                .methods
                .ordered(|name, method| (name, method))
            {
                // It replaces a default, or a method of an interface that it refines.
                let gives_way = |(_, held): (usize, Method)| {
                    held.owner == ClassId::OBJECT && method.owner != ClassId::OBJECT
                        || self[method.owner].ancestors.contains(held.owner)
                            && !self.extends(definition.parent, held.owner)
                };
                if class.methods.get(name).is_none_or(gives_way) {
                    class.methods.insert(name, method);
                }
            }
        }
        for (name, value) in definition.members {
            if value.is_function() {
                let (function, owner) = (value, id);
                class.methods.insert(name, Method { function, owner });
            } else if !(definition.is_interface && value.is_nil()) {
                class.fields.insert(name, value);
            }
        }
        class
    }

    /// Whether `base` is `class` or one of its parents.
    fn extends(&self, class: Option<ClassId>, base: ClassId) -> bool {
        std::iter::successors(class, |&class| self[class].parent).any(|class| class == base)
    }

    /// The class of anonymous objects with these keys. A repeated key has one slot.
    pub fn anonymous(&mut self, keys: &[Symbol]) -> ClassId {
        if let Some(&id) = self.shapes.get(keys) {
            return id;
        }
        let id = self.next_id();
        let mut class = Class {
            name: self[ClassId::ANONYMOUS].name,
            is_anonymous: true,
            ..self[ClassId::OBJECT].clone()
        };
        class.ancestors.insert(ClassId::ANONYMOUS, ());
        for &key in keys {
            class.fields.insert(key, Value::Nil);
        }
        self.classes.push(class);
        self.shapes.insert(keys.to_vec(), id);
        id
    }

    /// A class with the default methods, whose name stays free for scripts.
    pub fn unlisted(&mut self, name: Symbol) -> ClassId {
        let id = self.next_id();
        let defaults = self[ClassId::OBJECT].clone();
        self.classes.push(Class { name, ..defaults });
        id
    }

    fn next_id(&self) -> ClassId {
        ClassId(self.classes.len() as u32)
    }

    pub fn find(&self, name: Symbol) -> Option<ClassId> {
        self.by_name.get(&name).copied()
    }

    /// The classes that scripts and the host have defined, in order.
    pub fn defined(&self) -> impl Iterator<Item = ClassId> {
        let named = self.by_name.values().copied();
        named.filter(|id| !id.is_built_in())
    }

    /// An instance as it is before `construct` runs.
    pub fn instance(&self, class: ClassId) -> Object {
        Object {
            class,
            fields: self[class].fields.ordered(|_, value| value).into(),
            body: (self[class].blank)(),
        }
    }

    pub fn method(&self, class: ClassId, name: Symbol) -> Option<Method> {
        Some(self[class].methods.get(name)?.1)
    }

    /// Where `object` has a field. The receiver of a static call has none.
    pub fn slot(&self, object: &Object, field: Symbol) -> Option<usize> {
        let (slot, _) = self[object.class].fields.get(field)?;
        (slot < object.fields.len()).then_some(slot)
    }

    /// The class as scripts know it: all anonymous objects have the same.
    pub fn visible(&self, class: ClassId) -> ClassId {
        if self[class].is_anonymous {
            ClassId::ANONYMOUS
        } else {
            class
        }
    }

    pub fn type_id(&self, class: ClassId) -> i64 {
        FIRST_TYPE_ID + i64::from(self.visible(class).0)
    }

    pub fn with_type_id(&self, type_id: i64) -> Option<ClassId> {
        let index = u32::try_from(type_id.checked_sub(FIRST_TYPE_ID)?).ok()?;
        (index < self.next_id().0).then_some(ClassId(index))
    }

    pub fn add_native(&mut self, native: Native) -> NativeId {
        self.natives.push(native);
        NativeId(self.natives.len() as u32 - 1)
    }

    /// Its `required` counts a method's object.
    pub fn native(&self, id: NativeId) -> Native {
        self.natives[id.0 as usize]
    }

    /// The values that the collector must keep for the classes' sake.
    pub fn roots(&self) -> impl Iterator<Item = Value> {
        self.initial_values.iter().copied()
    }
}

impl Class {
    /// About how much memory it adds to that of its parent.
    pub fn bytes(&self) -> usize {
        let members = self.fields.own_bytes() + self.methods.own_bytes();
        size_of::<Self>() + self.ancestors.own_bytes() + members
    }

    fn empty(name: Symbol, id: ClassId) -> Self {
        Self {
            name,
            parent: None,
            ancestors: SharedMap::new(),
            fields: SharedMap::new(),
            methods: SharedMap::new(),
            blank: Body::default,
            library: id,
            is_anonymous: false,
        }
    }
}

impl std::ops::Index<ClassId> for Classes {
    type Output = Class;

    fn index(&self, id: ClassId) -> &Class {
        &self.classes[id.0 as usize]
    }
}

/// Far from the small numbers that a program might mistake for a type.
const FIRST_TYPE_ID: i64 = 1_000_000;

impl From<ClassId> for u32 {
    fn from(id: ClassId) -> Self {
        id.0
    }
}

impl ClassId {
    pub fn is_built_in(self) -> bool {
        (self.0 as usize) < BUILT_IN.len()
    }

    /// Whether it is a class, and not the type of values that are no objects.
    pub fn has_objects(self) -> bool {
        self.0 >= Self::OBJECT.0
    }
}

numbered! {
    ClassId in BUILT_IN:
    NIL "Nil"
    INT "Int"
    FLOAT "Float"
    BOOLEAN "Boolean"
    CHARACTER "Character"
    UNIT "Unit"
    FUNCTION "Function"
    EXPRESSION "Expression"
    // Holds the default methods. Scripts cannot name it.
    OBJECT "Object"
    ANONYMOUS "Anonymous"
    ITERABLE "Iterable"
    ITERATOR "Iterator"
    // No script can spell these two, so their names keep none from a class of its own.
    CURSOR "Collection.Iterator"
    STREAM "Iterable.Iterator"
    COLLECTION "Collection"
    ABSTRACT_MAP "AbstractMap"
    RANGE "Range"
    STRING "String"
    LIST "List"
    SET "Set"
    MAP "Map"
    MAP_ENTRY "MapEntry"
    INT_RANGE "IntRange"
    FLOAT_RANGE "FloatRange"
    MAPPING "Mapping"
    FILTER "Filter"
    PAIR "Pair"
    BUFFER "Buffer"
    RANDOM "Random"
    FILE "File"
    MUTABLE "Mutable"
    MUTABLE_INT "MutableInt"
    MUTABLE_FLOAT "MutableFloat"
    MUTABLE_BOOLEAN "MutableBoolean"
    MUTABLE_CHARACTER "MutableCharacter"
    MUTABLE_UNIT "MutableUnit"
    MUTABLE_FUNCTION "MutableFunction"
    MUTABLE_EXPRESSION "MutableExpression"
}
