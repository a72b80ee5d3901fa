//! The hash table behind Set and Map.
//!
//! Comparing two keys may run a script, which may change the table. So a search never holds a
//! borrow: it asks for the entries of one hash by number, until there is none.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::heap::{Handle, Heap};
use super::native::Outcome;
use super::object::Body;
use super::value::Value;
use super::{Interpreter, equality};

/// Entries by their hash and their number among those of that hash, in the order of insertion
/// until one is removed.
#[derive(Clone, Default)]
pub struct Table(IndexMap<(i64, usize), Entry, FxBuildHasher>);

#[derive(Clone, Copy)]
pub struct Entry {
    pub key: Value,
    pub value: Value,
}

/// The position of `key` in the Set or Map `table`.
pub fn find(interpreter: &mut Interpreter, table: Value, key: Value) -> Outcome<Option<usize>> {
    let hash = equality::hash(interpreter, key)?;
    search(interpreter, table, key, hash)
}

/// The position of `key`, and whether it has just been added, with the value nil.
pub fn insert(interpreter: &mut Interpreter, table: Value, key: Value) -> Outcome<(usize, bool)> {
    let hash = equality::hash(interpreter, key)?;
    if let Some(position) = search(interpreter, table, key, hash)? {
        return Ok((position, false));
    }
    interpreter.heap.reserve(Table::ENTRY_BYTES)?;
    let table = interpreter.heap.table_mut(table)?;
    let entry = Entry {
        key,
        value: Value::Nil,
    };
    Ok((
        table.0.insert_full((hash, table.count(hash)), entry).0,
        true,
    ))
}

/// Gives `key` this value, and yields the one it had, or nil.
pub fn put(interpreter: &mut Interpreter, table: Value, key: Value, value: Value) -> Outcome {
    let (position, _) = insert(interpreter, table, key)?;
    let held = interpreter.heap.table_mut(table)?.value_mut(position);
    Ok(held.map_or(Value::Nil, |held| std::mem::replace(held, value)))
}

pub fn remove(interpreter: &mut Interpreter, table: Value, key: Value) -> Outcome<Option<Entry>> {
    Ok(match find(interpreter, table, key)? {
        Some(position) => interpreter.heap.table_mut(table)?.remove_at(position),
        None => None,
    })
}

/// For the fast loop. It finds only a key that no script is asked about, and may miss even that.
#[inline(never)]
pub fn value_by_plain_key(heap: &mut Heap, map: Handle, key: Value) -> Option<&mut Value> {
    let text = |value| heap.plain_string(value);
    let hash = match key {
        Value::Object(_) => equality::hash_of_bytes(text(key)?),
        _ => equality::identity(key),
    };
    let (position, _, entry) = heap
        .table(Value::Object(map))
        .ok()?
        .0
        .get_full(&(hash, 0))?;
    (key == entry.key || text(key)? == text(entry.key)?).then_some(())?;
    match &mut heap.unnoted_mut(map).body {
        Body::Table(table) => table.value_mut(position),
        _ => None,
    }
}

fn search(
    interpreter: &mut Interpreter,
    table: Value,
    key: Value,
    hash: i64,
) -> Outcome<Option<usize>> {
    let mut number = 0;
    while let Some((position, _, &entry)) =
        interpreter.heap.table(table)?.0.get_full(&(hash, number))
    {
        if !matches!(key, Value::Object(_)) && key == entry.key {
            return Ok(Some(position));
        }
        if equality::equals(interpreter, key, entry.key)? {
            return Ok(interpreter
                .heap
                .table(table)?
                .0
                .get_index_of(&(hash, number)));
        }
        number += 1;
    }
    Ok(None)
}

impl Table {
    pub const ENTRY_BYTES: usize = 64;

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn get(&self, position: usize) -> Option<Entry> {
        self.0.get_index(position).map(|(_, &entry)| entry)
    }

    pub fn value_mut(&mut self, position: usize) -> Option<&mut Value> {
        self.0
            .get_index_mut(position)
            .map(|(_, entry)| &mut entry.value)
    }

    pub fn entries(&self) -> impl Iterator<Item = Entry> {
        self.0.values().copied()
    }

    /// The last entry takes its position.
    pub fn remove_at(&mut self, position: usize) -> Option<Entry> {
        let (&(hash, number), _) = self.0.get_index(position)?;
        let last = self.count(hash) - 1;
        let (_, entry) = self.0.swap_remove_index(position)?;
        // The numbers of one hash must have no gap.
        if let Some(moved) = self.0.get_index_of(&(hash, last)) {
            self.0.replace_index(moved, (hash, number)).ok()?;
        }
        Some(entry)
    }

    fn count(&self, hash: i64) -> usize {
        (0..)
            .take_while(|&number| self.0.contains_key(&(hash, number)))
            .count()
    }
}
