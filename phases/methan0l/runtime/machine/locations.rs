//! Reading and assigning. A place and its parts go in, and a [`Location`] comes out.

use std::ops::Range;

use super::Interpreter;
use super::calls::{Callee, Started};
use super::code::Module;
use super::scope::{Binding, Home, box_variable};
use crate::runtime::heap::Handle;
use crate::runtime::native::{self, Outcome};
use crate::runtime::symbols::{Symbol, SymbolMap};
use crate::runtime::value::Value;
use crate::runtime::{convert, operators, places};
use crate::words::{Binary, Leaves, Place};

/// A place that has been found, with no alias left to follow.
#[derive(Clone, Copy)]
pub(super) enum Location {
    Variable(Symbol, Home),
    Library(native::Place),
    /// A value that is kept nowhere, so that storing has no effect.
    Temporary(Value),
}

impl Interpreter<'_> {
    /// `parts -- value`
    pub(super) fn read(&mut self, module: &Module, place: Place) -> Started {
        let parts = self.parts(place, 0);
        if let Some(callee) = self.callee(module, place, parts.start)? {
            return self.start_callee(callee, parts.start);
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
                let home = self.scope.find_writable(name, &self.heap);
                self.location(name, home.unwrap_or_else(|| self.scope.top_home()))
            }
            _ => self.locate(module, place, parts.clone())?,
        };
        self.store(location, self.stack[parts.start - 1])?;
        let value = self.stack.remove(parts.start - 1);
        self.leave(leaves, parts.len(), value);
        Ok(())
    }

    /// `parts value -- leaves`
    pub(super) fn assign_converted(
        &mut self,
        module: &Module,
        place: Place,
        leaves: Leaves,
    ) -> Outcome<()> {
        let (location, held) = self.locate_and_read(module, place, 1)?;
        let [value] = self.operands();
        let converted = convert::convert(self, value, self.heap.class_of(held))?;
        self.store(location, converted)?;
        self.pop();
        self.leave(leaves, place.parts() as usize, converted);
        Ok(())
    }

    /// `parts value -- leaves`
    pub(super) fn update(
        &mut self,
        module: &Module,
        place: Place,
        operator: Binary,
        leaves: Leaves,
    ) -> Outcome<()> {
        let (location, held) = self.locate_and_read(module, place, 1)?;
        let [value] = self.operands();
        let result = operators::compound(self, operator, held, value)?;
        if !matches!(held, Value::Object(_)) {
            self.store(location, result)?;
        }
        self.pop();
        self.leave(leaves, place.parts() as usize, result);
        Ok(())
    }

    /// `parts -- leaves`
    pub(super) fn increment(
        &mut self,
        module: &Module,
        place: Place,
        by: i8,
        is_postfix: bool,
        leaves: Leaves,
    ) -> Outcome<()> {
        let (location, held) = self.locate_and_read(module, place, 0)?;
        let mut result = operators::step(self, held, by.into())?;
        if !matches!(held, Value::Object(_)) {
            self.store(location, result)?;
            result = if is_postfix { held } else { result };
        }
        self.leave(leaves, place.parts() as usize, result);
        Ok(())
    }

    pub(super) fn delete(&mut self, name: Symbol) {
        match self.scope.find_readable(name, &self.heap) {
            Some(Home::Frame(_)) => self.scope.delete(name),
            Some(Home::Box(handle)) => drop(
                self.box_variables_mut(handle)
                    .map(|table| table.shift_remove(&name)),
            ),
            None => {}
        }
    }

    /// `global: name`
    pub(super) fn make_global(&mut self, name: Symbol) {
        match self.scope.find_outer(name, &self.heap) {
            Home::Frame(frame) if frame == self.scope.top() => {}
            Home::Frame(frame) => {
                // An alias of an alias would make the way longer with each level of a recursion.
                let alias = match self.scope.get(name, frame) {
                    (alias @ Binding::Outer(_), _) => alias,
                    _ => Binding::Outer(frame),
                };
                self.scope.bind(name, alias, Value::Nil)
            }
            Home::Box(handle) => self.scope.bind(name, Binding::Boxed, Value::Unit(handle)),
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

    fn locate_and_read(
        &mut self,
        module: &Module,
        place: Place,
        above: usize,
    ) -> Outcome<(Location, Value)> {
        let location = self.locate(module, place, self.parts(place, above))?;
        let held = match self.fetch(location)? {
            Value::Expression(code) if is_variable(place) => self.evaluate(code)?,
            value => value,
        };
        Ok((location, held))
    }

    /// What must be called to find `place`, whose parts start at `base`.
    fn callee(&self, module: &Module, place: Place, base: usize) -> Outcome<Option<Callee>> {
        let method = match place {
            Place::Call { name, .. } => {
                return Ok(Some(Callee {
                    function: self.find_function(module.symbol(name))?,
                    owner: None,
                }));
            }
            Place::Method { name, .. } => module.symbol(name),
            Place::Element if self.as_box(self.stack[base]).is_none() => Symbol::INDEX,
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
                let home = self.scope.find_local(name, &self.heap);
                let location = self.location(name, home.unwrap_or_else(|| self.scope.top_home()));
                if home.is_none() {
                    self.store(location, Value::Nil)?;
                }
                location
            }
            Place::Field(name) => self.field(self.stack[parts.start], module.symbol(name))?,
            Place::Element => {
                let key =
                    String::from_utf8_lossy(convert::string(self, self.stack[parts.start + 1])?)
                        .into_owned();
                let name = self.symbols.intern(&key);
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
        let result = self.wait_for(&[], |interpreter, base| {
            interpreter.stack.extend_from_within(parts);
            interpreter.start_callee(callee, base)
        });
        result.map(Location::Temporary)
    }

    fn field(&self, owner: Value, name: Symbol) -> Outcome<Location> {
        let location = match owner {
            Value::Object(handle) => {
                let object = &self.heap[handle];
                let slot = self
                    .classes
                    .slot(object.class, name)
                    .filter(|&slot| slot < object.fields.len());
                slot.map(|slot| Location::Library(native::Place::Field(handle, slot)))
            }
            _ => self
                .as_box(owner)
                .map(|handle| Location::Variable(name, Home::Box(handle))),
        };
        location.ok_or_else(|| self.lacks(owner, "field", name))
    }

    fn readable(&self, name: Symbol) -> Location {
        match self.scope.find_readable(name, &self.heap) {
            Some(home) => self.location(name, home),
            None => Location::Temporary(self.constants.get(&name).copied().unwrap_or_default()),
        }
    }

    /// Follows the aliases of a variable.
    pub(super) fn location(&self, name: Symbol, mut home: Home) -> Location {
        while let Home::Frame(frame) = home {
            home = match self.scope.get(name, frame) {
                (Binding::Outer(lower), _) => Home::Frame(lower),
                (Binding::Boxed, Value::Unit(handle)) => Home::Box(handle),
                (Binding::Element(index), Value::Object(list)) => {
                    return Location::Library(native::Place::Element(list, index as usize));
                }
                _ => break,
            };
        }
        Location::Variable(name, home)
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
            Location::Variable(name, Home::Frame(frame)) => Some(self.scope.get(name, frame).1),
            Location::Variable(name, Home::Box(handle)) => box_variable(&self.heap, handle, name),
            Location::Library(native::Place::Element(list, index)) => self
                .heap
                .list(Value::Object(list))
                .ok()
                .and_then(|elements| elements.get(index).copied()),
            Location::Library(_) => None,
            Location::Temporary(value) => Some(value),
        };
        value.unwrap_or_default()
    }

    pub(super) fn store(&mut self, location: Location, value: Value) -> Outcome<()> {
        match location {
            Location::Variable(name, Home::Frame(frame)) => self.scope.set(name, frame, value),
            Location::Variable(name, Home::Box(handle)) => {
                if self
                    .box_variables_mut(handle)
                    .is_some_and(|table| table.insert(name, value).is_none())
                {
                    self.heap.reserve(size_of::<(Symbol, Value)>())?;
                }
            }
            Location::Library(place) => places::write(self, place, value)?,
            Location::Temporary(_) => {}
        }
        Ok(())
    }

    fn as_box(&self, value: Value) -> Option<Handle> {
        let Value::Unit(handle) = value else {
            return None;
        };
        self.heap
            .unit(value)
            .ok()?
            .variables
            .is_some()
            .then_some(handle)
    }

    pub(super) fn expect_box(&self, value: Value) -> Outcome<Handle> {
        self.as_box(value)
            .ok_or_else(|| convert::expected(self, "a box", value))
    }

    pub(super) fn box_variables_mut(&mut self, handle: Handle) -> Option<&mut SymbolMap<Value>> {
        self.heap
            .unit_mut(Value::Unit(handle))
            .ok()?
            .variables
            .as_mut()
    }
}

/// Whether reading it evaluates an Expression.
fn is_variable(place: Place) -> bool {
    matches!(
        place,
        Place::Variable(_) | Place::Outer(_) | Place::Local(_)
    )
}
