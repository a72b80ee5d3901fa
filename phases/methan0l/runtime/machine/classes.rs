//! Defining classes, making objects, and testing types.

use super::calls::{Started, Yield};
use super::code::Module;
use crate::runtime::class_table::Method;
use crate::runtime::{Body, ClassId, Definition, Machine, Outcome, Symbol, Unwind, Value};
use crate::words::Class;
use base::source::names::quoted;
use base::words::NameId;

impl Machine<'_> {
    /// `members --`
    pub(super) fn define_class(&mut self, module: &Module, class: &Class) -> Outcome<()> {
        let values = self.stack.split_off(self.stack.len() - class.members.len());
        let name = module.symbol(class.name);
        if self.classes.find(name).is_some() {
            return Ok(());
        }
        let find = |&base: &NameId| self.class_named(module.symbol(base));
        let parent = class.base.as_ref().map(find).transpose()?;
        let interfaces = class.interfaces.iter().map(find).collect::<Outcome<_>>()?;
        let keys = class.members.iter().map(|&key| module.symbol(key));
        let mut members = Vec::from_iter(keys.zip(values));
        for (key, value) in &mut members {
            if let Value::Function(code) = value {
                let title = format!("{}.{}", self.symbols.name(name), self.symbols.name(*key));
                *code = self.code.method(*code, name, title.into());
            }
        }
        let definition = Definition {
            name,
            parent,
            interfaces,
            is_interface: class.is_interface,
            members,
        };

        let id = self.classes.define(&self.symbols, definition)?;
        self.heap.reserve_lasting(self.classes[id].bytes())
    }

    /// `members -- object`
    pub(super) fn make_anonymous(&mut self, module: &Module, keys: &[NameId]) {
        let keys = Vec::from_iter(keys.iter().map(|&key| module.symbol(key)));
        let class = self.classes.anonymous(&keys);
        let mut object = self.classes.instance(class);
        let values = self.stack.drain(self.stack.len() - keys.len()..);
        for (&key, value) in keys.iter().zip(values) {
            if let Some(slot) = self.classes.slot(&object, key) {
                object.fields[slot] = value;
            }
        }
        self.stack.push(Value::Object(self.heap.allocate(object)));
    }

    /// `new: name(...)`, where `name` is a prototype or a class.
    pub(super) fn start_new(&mut self, name: Symbol, base: usize) -> Started {
        let object = match self.variable(name)? {
            // The original interpreter makes an object of the keys, which no copy would be.
            Value::Object(handle) if self.heap[handle].class == ClassId::MAP => {
                let message = "`new:` on a variable that holds a Map is not supported";
                return Err(Unwind::error(message));
            }
            prototype @ Value::Object(_) => self.copy(prototype)?,
            _ => self.new_instance(self.class_named(name)?),
        };
        self.stack.insert(base, object);
        let started = self.start_method(Symbol::CONSTRUCT, base)?;
        match started {
            Some(_) => self.yielding(Yield::First),
            None => self.replace(1, object),
        }
        Ok(started)
    }

    /// `class@name(...)`. Failing a class of that name, a variable's object stands for its class.
    pub(super) fn start_static(&mut self, class: Symbol, name: Symbol, base: usize) -> Started {
        let id = match self.class_named(class) {
            Ok(id) => id,
            Err(unknown) => match self.variable(class)? {
                Value::Object(handle) => self.heap[handle].class,
                _ => return Err(unknown),
            },
        };
        let Some(method) = self.classes.method(id, name) else {
            let (class, name) = (self.symbols.name(class), self.symbols.quoted(name));
            return Err(Unwind::error(format!("{class} has no method {name}")));
        };
        let with_this = match method.function {
            Value::Function(code) => self.code[code].parameters.len(),
            Value::Native(native) => self.classes.native(native).required,
            _ => 1,
        };
        let arguments = &self.stack[base..];
        let is_of_class = |&first: &Value| self.is_instance(first, id);
        if arguments.len() < with_this || !arguments.first().is_some_and(is_of_class) {
            let placeholder = self.heap.new_object(id, Body::Placeholder);
            self.stack.insert(base, placeholder);
        }
        self.start(method.function, base)
    }

    /// What `this.super(...)` calls.
    pub(super) fn parent_constructor(&self) -> Outcome {
        let mut calls = self.calls.iter().rev();
        let owner = (calls.find_map(|call| self.classes.find(self.code[call.code].owner?)))
            .ok_or_else(|| Unwind::error("`super` can be called only in a method of a class"))?;
        let parent = self.classes[owner].parent.unwrap_or(ClassId::OBJECT);
        let constructor = self.classes.method(parent, Symbol::CONSTRUCT);
        Ok(constructor.map_or(Value::Nil, |method| method.function))
    }

    /// `(name)`
    pub(super) fn variable_or_type(&mut self, name: Symbol) -> Outcome {
        Ok(match (self.variable(name)?, self.classes.find(name)) {
            (Value::Nil, Some(class)) => self.classes.type_id(class).into(),
            (value, _) => value,
        })
    }

    pub fn class_named(&self, name: Symbol) -> Outcome<ClassId> {
        let missing = || format!("there is no class {}", self.symbols.quoted(name));
        let class = self.classes.find(name).filter(|class| class.has_objects());
        class.ok_or_else(|| Unwind::error(missing()))
    }

    /// An object as it is before `construct` runs.
    pub fn new_instance(&mut self, class: ClassId) -> Value {
        Value::Object(self.heap.allocate(self.classes.instance(class)))
    }

    /// What `object.name(...)` calls, which for an anonymous object may be a field.
    pub fn method_of(&self, object: Value, name: Symbol) -> Option<Method> {
        let Value::Object(handle) = object else {
            return None;
        };
        let (object, owner) = (&self.heap[handle], self.heap[handle].class);
        if self.classes[owner].is_anonymous
            && let Some(slot) = self.classes.slot(object, name)
        {
            let function = object.fields[slot];
            return Some(Method { function, owner });
        }
        self.classes.method(owner, name)
    }

    /// The Function with which `object` replaces the default method `name`.
    pub fn replacement(&self, object: Value, name: Symbol) -> Option<Value> {
        let method = self.method_of(object, name)?;
        (method.owner != ClassId::OBJECT).then_some(method.function)
    }

    /// Whether the class of `value` is `class`, or extends or implements it.
    pub fn is_instance(&self, value: Value, class: ClassId) -> bool {
        let own = self.heap.class_of(value);
        own == class || self.classes[own].ancestors.contains(class)
    }

    /// The nearest library class among that of `value` and its parents.
    pub fn library_class(&self, value: Value) -> ClassId {
        self.classes[self.heap.class_of(value)].library
    }

    pub fn type_id(&self, value: Value) -> Value {
        self.classes.type_id(self.heap.class_of(value)).into()
    }

    pub fn class_name(&self, class: ClassId) -> &str {
        self.symbols.name(self.classes[class].name)
    }

    pub fn type_name(&self, value: Value) -> &str {
        self.class_name(self.heap.class_of(value))
    }

    /// The error for a `member`, which is a field or a method, that `receiver` does not have.
    #[cold]
    pub fn lacks(&self, receiver: Value, member: &str, name: &str) -> Unwind {
        let class = self.type_name(receiver);
        Unwind::error(format!("{class} has no {member} {}", quoted(name)))
    }
}
