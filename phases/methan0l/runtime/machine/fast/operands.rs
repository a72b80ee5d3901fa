//! Finds a value where it lies: in a variable, on the stack, in a List, a Map or an object.

use std::cell::Cell;

use crate::runtime::machine::lower::Operand;
use crate::runtime::{Body, ClassId, Machine, Symbol, Value, table};

/// An [`Operand`], or one kind of them.
pub(super) trait Read: 'static {
    fn read<'a>(&'a self, machine: &'a Machine) -> Option<&'a Value>;
}

pub(super) struct Variable(pub Symbol);
pub(super) struct Stacked(pub u8);

impl Read for Variable {
    #[inline(always)]
    fn read<'a>(&'a self, machine: &'a Machine) -> Option<&'a Value> {
        machine.scope.readable(self.0, &machine.heap)
    }
}

impl Read for Stacked {
    #[inline(always)]
    fn read<'a>(&'a self, machine: &'a Machine) -> Option<&'a Value> {
        machine.stacked(self.0)
    }
}

impl Read for Value {
    #[inline(always)]
    fn read<'a>(&'a self, _: &'a Machine) -> Option<&'a Value> {
        Some(self)
    }
}

impl Read for Operand {
    #[inline(always)]
    fn read<'a>(&'a self, machine: &'a Machine) -> Option<&'a Value> {
        match *self {
            Self::Variable(name) => machine.scope.readable(name, &machine.heap),
            Self::Stack(depth) => machine.stacked(depth),
            Self::Constant(ref value) => Some(value),
        }
    }
}

impl Machine<'_> {
    #[inline(always)]
    fn stacked(&self, depth: u8) -> Option<&Value> {
        self.stack.get(self.stack.len().wrapping_sub(depth.into()))
    }
}

/// Reading a variable that holds an Expression evaluates it.
#[inline(always)]
pub(super) fn plain(value: &Value) -> Option<Value> {
    (!matches!(value, Value::Expression(_))).then_some(*value)
}

/// A place that holds a value.
pub(super) trait Find: 'static {
    fn find<'a>(&self, machine: &'a mut Machine) -> Option<&'a mut Value>;

    /// The value of a part that is not kept as a value.
    fn compute(&self, _: &Machine) -> Option<Value> {
        None
    }
}

impl Find for Variable {
    #[inline(always)]
    fn find<'a>(&self, machine: &'a mut Machine) -> Option<&'a mut Value> {
        machine.scope.writable(self.0)
    }
}

pub(super) struct Element<List, Index>(pub List, pub Index);

impl<List: Read, Index: Read> Find for Element<List, Index> {
    #[inline(always)]
    fn find<'a>(&self, machine: &'a mut Machine) -> Option<&'a mut Value> {
        let &Value::Object(owner) = self.0.read(machine)? else {
            return None;
        };
        match (machine.heap[owner].class, self.1.read(machine)?) {
            (ClassId::LIST, &Value::Int(index)) => {
                match &mut machine.heap.unnoted_mut(owner).body {
                    Body::List(elements) => elements.get_mut(usize::try_from(index).ok()?),
                    _ => None,
                }
            }
            (ClassId::MAP, key) => {
                let key = plain(key)?;
                table::value_by_plain_key(&mut machine.heap, owner, key)
            }
            _ => None,
        }
    }

    #[inline(never)]
    fn compute(&self, machine: &Machine) -> Option<Value> {
        let (&string, &Value::Int(index)) = (self.0.read(machine)?, self.1.read(machine)?) else {
            return None;
        };
        let bytes = machine.heap.plain_string(string)?;
        (bytes.get(usize::try_from(index).ok()?).copied()).map(Value::Character)
    }
}

pub(super) struct Field<Object> {
    object: Object,
    name: Symbol,
    slot: Cache<u32>,
}

impl<Object> Field<Object> {
    pub fn new(object: Object, name: Symbol) -> Self {
        let slot = Cache::default();
        Self { object, name, slot }
    }
}

impl<Object: Read> Find for Field<Object> {
    #[inline(always)]
    fn find<'a>(&self, machine: &'a mut Machine) -> Option<&'a mut Value> {
        let &Value::Object(object) = self.object.read(machine)? else {
            return None;
        };
        let object = machine.heap.unnoted_mut(object);
        let slot = remembered(&self.slot, object.class, || {
            Some(machine.classes.slot(object, self.name)? as u32)
        })?;
        object.fields.get_mut(slot as usize)
    }
}

/// What a member's name meant for the last class that came by. Classes never change.
pub(super) type Cache<T> = Cell<Option<(ClassId, T)>>;

#[inline(always)]
pub(super) fn remembered<T: Copy>(
    cache: &Cache<T>,
    class: ClassId,
    find: impl FnOnce() -> Option<T>,
) -> Option<T> {
    #[cold]
    #[inline(never)]
    fn search<T>(find: impl FnOnce() -> T) -> T {
        find()
    }
    match cache.get() {
        Some((known, found)) if known == class => Some(found),
        _ => search(find).inspect(|&found| cache.set(Some((class, found)))),
    }
}
