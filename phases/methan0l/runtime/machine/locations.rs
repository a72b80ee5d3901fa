//! Reads and assigns to places, once each is resolved to a [`Location`].

use std::ops::Range;

use super::calls::{Callee, Started};
use super::code::Module;
use super::scope::{Binding, Environment, box_variable};
use crate::runtime::{
    Handle, Heap, Machine, Outcome, Symbol, Value, convert, native, operators, places,
};
use crate::words::{Action, Leaves, Place};

/// A place that has been found, with no alias left to follow.
#[derive(Clone, Copy)]
pub(super) enum Location {
    Variable(Symbol, Environment),
    Library(native::Place),
    /// A value that is kept nowhere, so that storing has no effect.
    Temporary(Value),
}

impl Machine<'_> {
    /// `parts -- value`
    pub(super) fn read(&mut self, module: &Module, place: Place) -> Started {
        let parts = self.parts(place, 0);
        if let Some(callee) = self.callee(module, place, parts.start)? {
            return self.start(callee, parts.start);
        }
        let location = self.locate(module, place, parts.clone())?;
        match self.fetch(location)? {
            Value::Expression(code) if is_variable(place) => {
                return self.begin(code, parts.start).map(Some);
            }
            value => self.replace(parts.len(), value),
        }
        Ok(None)
    }

    /// `value parts -- leaves`
    pub(super) fn assign(&mut self, module: &Module, place: Place, leaves: Leaves) -> Outcome<()> {
        let parts = self.parts(place, 0);
        let location = match place {
            Place::Variable(name) => {
                let name = module.symbol(name);
                let found = self.scope.find_writable(name, &self.heap);
                self.location(name, found.unwrap_or_else(|| self.scope.top_environment()))
            }
            _ => self.locate(module, place, parts.clone())?,
        };
        self.store(location, self.stack[parts.start - 1])?;
        let value = self.stack.remove(parts.start - 1);
        self.leave(leaves, parts.len(), value);
        Ok(())
    }

    /// An action that makes a place's new value of its old one: `:=`, `+=`, `++` and their kin.
    pub(super) fn modify(
        &mut self,
        module: &Module,
        action: &Action,
        place: Place,
        leaves: Leaves,
    ) -> Outcome<()> {
        let operands = usize::from(!matches!(action, Action::Step { .. }));
        let parts = self.parts(place, operands);
        let location = self.locate(module, place, parts.clone())?;
        let held = match self.fetch(location)? {
            Value::Expression(code) if is_variable(place) => self.evaluate(code)?,
            value => value,
        };
        let operand = self.stack.get(parts.end).copied().unwrap_or_default();
        let mut result = match *action {
            Action::Update(_, operator, _) => operators::compound(self, operator, held, operand)?,
            Action::Step { by, .. } => operators::step(self, held, by.into())?,
            _ => convert::convert(self, operand, self.heap.class_of(held))?,
        };
        // An object has changed itself, through its own method.
        if matches!(action, Action::StoreConverted(..)) || !matches!(held, Value::Object(_)) {
            self.store(location, result)?;
            if matches!(*action, Action::Step { is_postfix, .. } if is_postfix) {
                result = held;
            }
        }
        self.stack.truncate(parts.end);
        self.leave(leaves, parts.len(), result);
        Ok(())
    }

    pub(super) fn delete(&mut self, name: Symbol) {
        match self.scope.find_readable(name, &self.heap) {
            Some(Environment::Frame(_)) => self.scope.delete(name),
            Some(Environment::Box(handle)) => {
                self.heap.box_variables_mut(handle).shift_remove(&name);
            }
            None => {}
        }
    }

    /// `global: name`
    pub(super) fn make_global(&mut self, name: Symbol) {
        match self.scope.find_outer(name, &self.heap) {
            Environment::Frame(frame) if frame == self.scope.top() => {}
            Environment::Frame(frame) => {
                // An alias of an alias would make the way longer with each level of a recursion.
                let alias = match self.scope.get(name, frame) {
                    (alias @ Binding::Outer(_), _) => alias,
                    _ => Binding::Outer(frame),
                };
                self.scope.bind(name, alias, Value::Nil)
            }
            Environment::Box(handle) => self.scope.bind(name, Binding::Boxed, Value::Unit(handle)),
        }
    }

    /// What reading the variable `name` gives.
    pub fn variable(&mut self, name: Symbol) -> Outcome {
        match self.fetch(self.readable(name))? {
            Value::Expression(code) => self.evaluate(code),
            value => Ok(value),
        }
    }

    /// Where the parts of `place` lie, under `above` other values.
    fn parts(&self, place: Place, above: usize) -> Range<usize> {
        let end = self.stack.len() - above;
        end - place.parts() as usize..end
    }

    /// The parts are on top of the stack.
    fn leave(&mut self, leaves: Leaves, parts: usize, value: Value) {
        match leaves {
            Leaves::Nothing => self.stack.truncate(self.stack.len() - parts),
            Leaves::Value => self.replace(parts, value),
            Leaves::Parts => {}
        }
    }

    /// What must be called to find `place`, whose parts start at `base`.
    fn callee(&self, module: &Module, place: Place, base: usize) -> Outcome<Option<Callee>> {
        let method = match place {
            Place::Call { name, .. } => {
                return Ok(Some(self.find_function(module.symbol(name))?.into()));
            }
            Place::Method { name, .. } => module.symbol(name),
            Place::Element if self.heap.as_box(self.stack[base]).is_none() => Symbol::INDEX,
            Place::Appended => Symbol::APPEND_INDEX,
            _ => return Ok(None),
        };
        self.find_method(self.stack[base], method).map(Some)
    }

    /// Finds a place as a read would. The stack is left as it is.
    fn locate(&mut self, module: &Module, place: Place, parts: Range<usize>) -> Outcome<Location> {
        if let Some(callee) = self.callee(module, place, parts.start)? {
            return self.locate_result(callee, parts);
        }
        Ok(match place {
            Place::Variable(name) => self.readable(module.symbol(name)),
            Place::Outer(name) => {
                let name = module.symbol(name);
                self.location(name, self.scope.find_outer(name, &self.heap))
            }
            Place::Local(name) => {
                let name = module.symbol(name);
                let found = self.scope.find_local(name, &self.heap);
                let location =
                    self.location(name, found.unwrap_or_else(|| self.scope.top_environment()));
                if found.is_none() {
                    self.store(location, Value::Nil)?;
                }
                location
            }
            Place::Field(name) => self.field(self.stack[parts.start], module.symbol(name))?,
            Place::Element => {
                let name = convert::symbol(self, self.stack[parts.start + 1])?;
                self.field(self.stack[parts.start], name)?
            }
            _ => Location::Temporary(self.stack[parts.start]),
        })
    }

    /// Calls on a copy of the parts. Only a native can give a real place.
    fn locate_result(&mut self, callee: Callee, parts: Range<usize>) -> Outcome<Location> {
        if let (Value::Native(native), None) = (callee.function, callee.owner) {
            let base = self.stack.len();
            self.stack.extend_from_within(parts);
            let location = self.run_native(native, base)?;
            self.stack.truncate(base);
            return Ok(location);
        }
        let result = self.wait_for(&[], |machine, base| {
            machine.stack.extend_from_within(parts);
            machine.start(callee, base)
        });
        result.map(Location::Temporary)
    }

    fn field(&self, owner: Value, name: Symbol) -> Outcome<Location> {
        let location = match (owner, self.heap.as_box(owner)) {
            (Value::Object(handle), _) => (self.classes.slot(&self.heap[handle], name))
                .map(|slot| Location::Library(native::Place::Field(handle, slot))),
            (_, handle) => handle.map(|handle| Location::Variable(name, Environment::Box(handle))),
        };
        location.ok_or_else(|| self.lacks(owner, "field", self.symbols.name(name)))
    }

    fn readable(&self, name: Symbol) -> Location {
        match self.scope.find_readable(name, &self.heap) {
            Some(found) => self.location(name, found),
            None => Location::Temporary(self.constants.get(&name).copied().unwrap_or_default()),
        }
    }

    /// Follows the aliases of a variable.
    pub(super) fn location(&self, name: Symbol, mut found: Environment) -> Location {
        while let Environment::Frame(frame) = found {
            found = match self.scope.get(name, frame) {
                (Binding::Outer(lower), _) => Environment::Frame(lower),
                (Binding::Boxed, Value::Unit(handle)) => Environment::Box(handle),
                (Binding::Element(index), Value::Object(list)) => {
                    return Location::Library(native::Place::Element(list, index as usize));
                }
                _ => break,
            };
        }
        Location::Variable(name, found)
    }

    pub(super) fn fetch(&mut self, location: Location) -> Outcome {
        match location {
            Location::Library(place) => places::read(self, place),
            _ => Ok(self.peek(location)),
        }
    }

    /// The value of a variable, which is nil if it is an alias of an element that has gone.
    pub(super) fn peek(&self, location: Location) -> Value {
        let value = match location {
            Location::Variable(name, Environment::Frame(frame)) => {
                Some(self.scope.get(name, frame).1)
            }
            Location::Variable(name, Environment::Box(handle)) => {
                box_variable(&self.heap, handle, name)
            }
            Location::Library(native::Place::Element(list, index)) => self.heap[list]
                .body
                .element(index)
                .map(|(element, _)| element),
            Location::Library(_) => None,
            Location::Temporary(value) => Some(value),
        };
        value.unwrap_or_default()
    }

    pub(super) fn store(&mut self, location: Location, value: Value) -> Outcome<()> {
        match location {
            Location::Variable(name, Environment::Frame(frame)) => {
                self.scope.set(name, frame, value)
            }
            Location::Variable(name, Environment::Box(handle)) => {
                let insert = |heap: &mut Heap| heap.box_variables_mut(handle).insert(name, value);
                if self.heap.resizing(handle, insert).is_none() {
                    for scope in self.hidden_scopes.iter_mut().chain([&mut self.scope]) {
                        scope.note_new_variable(handle, name);
                    }
                }
            }
            Location::Library(place) => places::write(self, place, value)?,
            Location::Temporary(_) => {}
        }
        Ok(())
    }

    pub(super) fn expect_box(&self, value: Value) -> Outcome<Handle> {
        (self.heap.as_box(value)).ok_or_else(|| convert::expected(self, "a box", value))
    }
}

/// Whether reading it evaluates an Expression.
fn is_variable(place: Place) -> bool {
    matches!(
        place,
        Place::Variable(_) | Place::Outer(_) | Place::Local(_)
    )
}
