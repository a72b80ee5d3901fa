//! The hash table behind Set and Map.
//!
//! Comparing two keys may run a script, which may change the table. So a search never holds a
//! borrow: it asks for the entries of one hash by number, until there is none.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{Body, Handle, Heap, Machine, Outcome, Value, equality};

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
pub fn find(machine: &mut Machine, table: Value, key: Value) -> Outcome<Option<usize>> {
    let hash = equality::hash(machine, key)?;
    search(machine, table, key, hash)
}

/// The position of `key`, and whether it has just been added, with the value nil.
pub fn insert(machine: &mut Machine, table: Value, key: Value) -> Outcome<(usize, bool)> {
    let hash = equality::hash(machine, key)?;
    if let Some(position) = search(machine, table, key, hash)? {
        return Ok((position, false));
    }
    let mark = machine.heap.pins();
    machine.heap.pin(key);
    machine.grow(table, 1)?;
    machine.heap.unpin(mark);
    let table = machine.heap.table_mut(table)?;
    let (slot, value) = ((hash, table.count(hash)), Value::Nil);
    Ok((table.0.insert_full(slot, Entry { key, value }).0, true))
}

/// Gives `key` this value, and yields the one it had, or nil.
pub fn put(machine: &mut Machine, table: Value, key: Value, value: Value) -> Outcome {
    let (position, _) = insert(machine, table, key)?;
    let held = machine.heap.table_mut(table)?.value_mut(position);
    Ok(held.map_or(Value::Nil, |held| std::mem::replace(held, value)))
}

pub fn remove(machine: &mut Machine, table: Value, key: Value) -> Outcome<Option<Entry>> {
    let position = find(machine, table, key)?;
    let table = machine.heap.table_mut(table)?;
    Ok(position.and_then(|position| table.remove_at(position)))
}

/// For the fast loop. It finds only a key that no script is asked about, and may miss even that.
#[inline(never)]
pub fn value_by_plain_key(heap: &mut Heap, map: Handle, key: Value) -> Option<&mut Value> {
    let hash = match key {
        Value::Object(_) => equality::hash_of_bytes(heap.plain_string(key)?),
        _ => equality::identity(key),
    };
    let (position, _, entry) = heap
        .table(Value::Object(map))
        .ok()?
        .0
        .get_full(&(hash, 0))?;
    are_plainly_equal(heap, key, entry.key).then_some(())?;
    match &mut heap.unnoted_mut(map).body {
        Body::Table(table) => table.value_mut(position),
        _ => None,
    }
}

/// Whether two keys are equal, and no script has a say in it.
fn are_plainly_equal(heap: &Heap, key: Value, other: Value) -> bool {
    match heap.plain_string(key) {
        Some(bytes) => key == other || heap.plain_string(other) == Some(bytes),
        None => key == other && !matches!(key, Value::Object(_)),
    }
}

fn search(machine: &mut Machine, table: Value, key: Value, hash: i64) -> Outcome<Option<usize>> {
    let mut slot = (hash, 0);
    while let Some((position, _, &entry)) = machine.heap.table(table)?.0.get_full(&slot) {
        if are_plainly_equal(&machine.heap, key, entry.key) {
            return Ok(Some(position));
        }
        if equality::equals(machine, key, entry.key)? {
            return Ok(machine.heap.table(table)?.0.get_index_of(&slot));
        }
        slot.1 += 1;
    }
    Ok(None)
}

impl Table {
    pub const ENTRY_BYTES: usize = size_of::<(u64, (i64, usize), Entry)>();

    pub fn capacity(&self) -> usize {
        self.0.capacity()
    }

    pub fn reserve(&mut self, count: usize) {
        self.0.reserve(count);
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn get(&self, position: usize) -> Option<Entry> {
        self.0.get_index(position).map(|(_, &entry)| entry)
    }

    pub fn value_mut(&mut self, position: usize) -> Option<&mut Value> {
        Some(&mut self.0.get_index_mut(position)?.1.value)
    }

    pub fn entries(&self) -> impl Iterator<Item = Entry> {
        self.0.values().copied()
    }

    /// The last entry takes its position.
    fn remove_at(&mut self, position: usize) -> Option<Entry> {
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
