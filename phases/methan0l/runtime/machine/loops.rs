//! For-each loops, whose state is two values on the stack.
//!
//! | Over | Source | Cursor |
//! |---|---|---|
//! | a List | the List | the next index |
//! | a String | the String | the next index |
//! | an IntRange | the range | the next Int, or `false` when that would overflow |
//! | anything else | its iterator | nil |

use super::scope::Binding;
use crate::runtime::library::{iterator, range};
use crate::runtime::{Body, ClassId, Machine, Outcome, Symbol, Value};

impl Machine<'_> {
    /// `iterable -- source cursor`
    pub(super) fn iterate(&mut self) -> Outcome<()> {
        let [iterable] = self.operands();
        let cursor = self.first_cursor(iterable);
        if cursor.is_none() {
            let iterator = self.invoke(iterable, Symbol::ITERATOR, &[])?;
            self.replace(1, iterator);
        }
        self.stack.push(cursor.unwrap_or_default());
        Ok(())
    }

    fn first_cursor(&self, iterable: Value) -> Option<Value> {
        let object = &self.heap[iterable.handle()?];
        let has_library_iterator = || {
            let method = self.classes.method(object.class, Symbol::ITERATOR);
            method.is_some_and(|method| matches!(method.function, Value::Native(_)))
        };
        match &object.body {
            Body::List(_) if has_library_iterator() => Some(Value::Int(0)),
            Body::Bytes(_) if object.class == ClassId::STRING => Some(Value::Int(0)),
            Body::Slots(slots) if object.class == ClassId::INT_RANGE => match slots[..] {
                [start @ Value::Int(_), Value::Int(_), Value::Int(step)] if step != 0 => {
                    Some(start)
                }
                _ => None,
            },
            _ => None,
        }
    }

    /// Binds `name` to the next element, and tells whether there was one.
    pub(super) fn next(&mut self, name: Symbol) -> Outcome<bool> {
        if let Some(has_next) = self.next_directly(name) {
            return Ok(has_next);
        }
        let [iterator, _] = self.operands();
        let Some(element) = iterator::advance(self, iterator)? else {
            return Ok(false);
        };
        self.scope.bind(name, Binding::Plain, element);
        Ok(true)
    }

    /// As [`next`](Self::next), for the sources that need no iterator.
    pub(super) fn next_directly(&mut self, name: Symbol) -> Option<bool> {
        let [source, cursor] = self.stack.last_chunk_mut()?;
        let position = match *cursor {
            Value::Int(position) => position,
            Value::Nil => return None,
            _ => return Some(false),
        };
        let (end, step, binding, value) = match &self.heap[source.handle()?].body {
            Body::List(elements) => {
                let alias = Binding::Element(position as u32);
                (elements.len() as i64, 1, alias, *source)
            }
            Body::Bytes(bytes) => {
                let character = bytes.get(position as usize).copied().map(Value::Character);
                (
                    bytes.len() as i64,
                    1,
                    Binding::Plain,
                    character.unwrap_or_default(),
                )
            }
            Body::Slots(slots) if let [_, Value::Int(end), Value::Int(step)] = slots[..] => {
                (end, step, Binding::Plain, *cursor)
            }
            _ => return None,
        };
        let has_next = range::is_before(position, end, step > 0);
        if has_next {
            *cursor = position.checked_add(step).map_or(false.into(), Value::Int);
            self.scope.bind(name, binding, value);
        }
        Some(has_next)
    }
}
