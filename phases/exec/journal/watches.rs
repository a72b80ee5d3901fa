//! Remembers what was read to show each variable, and so finds those that a write makes stale.

use std::collections::BTreeMap;
use std::hash::Hash;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Journal;

/// All of a source.
pub const WHOLE: Range<u64> = 0..u64::MAX;

/// A `Source` is something that can be written to, and a `Key` names what is shown.
pub struct Watches<Source, Key> {
    /// For each source, the part of it that each key has read.
    readers: FxHashMap<Source, BTreeMap<Key, Range<u64>>>,
    sources: BTreeMap<Key, Vec<Source>>,
}

impl<Source, Key> Default for Watches<Source, Key> {
    fn default() -> Self {
        Self {
            readers: FxHashMap::default(),
            sources: BTreeMap::new(),
        }
    }
}

impl<Source: Copy + Eq + Hash, Key: Copy + Ord> Watches<Source, Key> {
    /// Replaces what `key` has read.
    pub fn watch(&mut self, key: Key, reads: impl IntoIterator<Item = (Source, Range<u64>)>) {
        if let Some(sources) = self.sources.remove(&key) {
            self.release(key, sources);
        }
        for (source, part) in reads {
            let readers = self.readers.entry(source).or_default();
            let read = readers.entry(key).or_insert_with(|| {
                self.sources.entry(key).or_default().push(source);
                part.clone()
            });
            *read = read.start.min(part.start)..read.end.max(part.end);
        }
    }

    /// Forgets `first` and every greater key.
    pub fn forget_from(&mut self, first: Key) {
        for (key, sources) in self.sources.split_off(&first) {
            self.release(key, sources);
        }
    }

    /// The keys that have read some of what is written. The search counts as the journal's effort.
    pub fn stale(
        &self,
        writes: impl IntoIterator<Item = (Source, Range<u64>)>,
        journal: &mut Journal,
    ) -> Vec<Key> {
        let mut stale = Vec::new();
        for (source, written) in writes {
            let Some(readers) = self.readers.get(&source).filter(|_| !journal.is_cut) else {
                continue;
            };
            journal.spend(readers.len());
            let overlaps = |read: &Range<u64>| read.start < written.end && written.start < read.end;
            stale.extend((readers.iter()).filter_map(|(&key, read)| overlaps(read).then_some(key)));
        }
        stale.sort_unstable();
        stale.dedup();
        stale
    }

    fn release(&mut self, key: Key, sources: Vec<Source>) {
        for source in sources {
            if let Some(readers) = self.readers.get_mut(&source) {
                readers.remove(&key);
            }
        }
    }
}
