//! Defining classes, making objects, and testing types.

use super::Interpreter;
use super::calls::{Started, Yield};
use super::code::Module;
use crate::runtime::class_table::{ClassId, Definition};
use crate::runtime::native::{Outcome, Unwind};
use crate::runtime::object::{Body, Object};
use crate::runtime::symbols::Symbol;
use crate::runtime::value::Value;
use crate::runtime::{convert, text};
use crate::words::Class;
use base::source::names::quoted;
use base::words::NameId;

impl Interpreter<'_> {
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
        let members = keys.zip(values).map(|(key, value)| match value {
            Value::Function(code) => {
                let title = format!("{}.{}", self.symbols.name(name), self.symbols.name(key));
                (
                    key,
                    Value::Function(self.code.method(code, name, title.into())),
                )
            }
            _ => (key, value),
        });
        let definition = Definition {
            name,
            parent,
            interfaces,
            is_interface: class.is_interface,
            members: members.collect(),
        };
        let is_new = self.classes.find(name).is_none();
        let id = self.classes.define(&self.symbols, definition)?;
        // A class holds all that it inherits, so a long chain of them takes quadratic space.
        self.heap
            .reserve_lasting(if is_new { self.classes[id].bytes() } else { 0 })
    }

    /// `members -- object`
    pub(super) fn make_anonymous(&mut self, module: &Module, keys: &[NameId]) {
        let keys = Vec::from_iter(keys.iter().map(|&key| module.symbol(key)));
        let class = self.classes.anonymous(&keys);
        let mut object = self.classes.instance(class);
        for (&key, value) in keys
            .iter()
            .zip(self.stack.drain(self.stack.len() - keys.len()..))
        {
            if let Some(slot) = self.classes.slot(class, key) {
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
                return Err(Unwind::error(
                    "`new:` on a variable that holds a Map is not supported",
                ));
            }
            prototype @ Value::Object(_) => self.heap.copy(prototype),
            _ => Value::Object(
                self.heap
                    .allocate(self.classes.instance(self.class_named(name)?)),
            ),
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
            let (class, name) = (self.symbols.name(class), quoted(self.symbols.name(name)));
            return Err(Unwind::error(format!("{class} has no method {name}")));
        };
        let with_this = match method.function {
            Value::Function(code) => self.code[code].parameters.len(),
            Value::Native(native) => self.classes.native(native).required,
            _ => 1,
        };
        let arguments = &self.stack[base..];
        let is_of_class = |&first: &Value| self.classes.is(self.heap.class_of(first), id);
        if arguments.len() < with_this || !arguments.first().is_some_and(is_of_class) {
            let placeholder = Object {
                class: id,
                fields: Box::default(),
                body: Body::Placeholder,
            };
            self.stack
                .insert(base, Value::Object(self.heap.allocate(placeholder)));
        }
        self.start(method.function, base)
    }

    /// What `this.super(...)` calls.
    pub(super) fn parent_constructor(&self) -> Outcome {
        let owner = self
            .calls
            .iter()
            .rev()
            .find_map(|call| self.classes.find(self.code[call.code].owner?));
        let owner = owner
            .ok_or_else(|| Unwind::error("`super` can be called only in a method of a class"))?;
        let parent = self.classes[owner].parent.unwrap_or(ClassId::OBJECT);
        let constructor = self.classes.method(parent, Symbol::CONSTRUCT);
        Ok(constructor
            .map(|method| method.function)
            .unwrap_or_default())
    }

    /// `(name)`
    pub(super) fn variable_or_type(&mut self, name: Symbol) -> Outcome {
        Ok(match (self.variable(name)?, self.classes.find(name)) {
            (Value::Nil, Some(class)) => self.classes.type_id(class).into(),
            (value, _) => value,
        })
    }

    pub(super) fn is_of_type(&self, value: Value, class: Value) -> Outcome<bool> {
        Ok(self.classes.is(
            self.heap.class_of(value),
            convert::type_operand(self, class)?,
        ))
    }

    pub(super) fn require(&self, value: Value, class: Value) -> Outcome {
        if self.is_of_type(value, class)? {
            return Ok(value);
        }
        let wanted = self.classes[convert::type_operand(self, class)?].name;
        Err(convert::expected(self, self.symbols.name(wanted), value))
    }

    fn class_named(&self, name: Symbol) -> Outcome<ClassId> {
        let class = self.classes.find(name).filter(|class| class.has_objects());
        class.ok_or_else(|| {
            Unwind::error(format!(
                "there is no class {}",
                quoted(self.symbols.name(name))
            ))
        })
    }

    /// The error for a `member`, which is a field or a method, that `receiver` does not have.
    #[cold]
    pub(super) fn lacks(&self, receiver: Value, member: &str, name: Symbol) -> Unwind {
        let (class, name) = (
            text::type_name(self, receiver),
            quoted(self.symbols.name(name)),
        );
        Unwind::error(format!("{class} has no {member} {name}"))
    }
}
