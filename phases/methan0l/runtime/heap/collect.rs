//! Frees all that the roots do not reach, with the [collector](base::source::collector).

use super::{Handle, Heap, exhausted};
use crate::runtime::object::Object;
use crate::runtime::{Body, ClassId, Outcome, Value};
use base::source::collector::{Marks, allowed_growth};

impl Heap {
    pub fn wants_collection(&self) -> bool {
        self.used > self.next_collection
    }

    /// Frees all that neither `roots` nor a pin reaches, and fails if too much is left.
    pub fn collect(&mut self, roots: impl IntoIterator<Item = Value>) -> Outcome<()> {
        let is_live = self.mark(roots);
        self.sweep(&is_live);
        // Each collection visits every cell, so the free ones put off the next as well.
        let free = self.free.len() * size_of::<Object>();
        let most = self.max_memory();
        let growth = allowed_growth(&self.allowance, self.used, free / 2, most / 16);
        self.next_collection = self.used + growth;
        if self.used > most {
            return Err(exhausted(self.allowance.exceeded()));
        }
        self.expect_granted(growth)
    }

    fn mark(&self, roots: impl IntoIterator<Item = Value>) -> Vec<bool> {
        let reach = |value: Value, marks: &mut Marks| {
            if let Some(handle) = value.handle() {
                marks.reach(handle.index());
            }
        };
        let mut marks = Marks::new(self.objects.len());
        for root in roots.into_iter().chain(self.pinned.iter().copied()) {
            reach(root, &mut marks);
        }
        marks.trace(|cell, marks| self.objects[cell].each_value(|value| reach(value, marks)))
    }

    fn sweep(&mut self, is_live: &[bool]) {
        let end = is_live.iter().rposition(|&is_live| is_live);
        let end = end.map_or(0, |last| last + 1);
        // Free cells at the end are given back, but for those that will soon be needed again.
        let spare = self.max_memory() / 16 / size_of::<Object>();
        if self.objects.len() > end + spare {
            self.objects.truncate(end);
            self.objects.shrink_to_fit();
            self.free = Vec::new();
        }
        self.used = self.lasting + self.outside;
        self.free.clear();
        for (index, object) in self.objects.iter_mut().enumerate().rev() {
            if is_live[index] {
                self.used += object.bytes();
            } else {
                *object = Object::new(ClassId::NIL, Body::Plain);
                self.free.push(Handle(index));
            }
        }
        // The others are still the process's memory, so too many of them count as used.
        self.used += self.free.len().saturating_sub(2 * spare) * size_of::<(Object, Handle)>();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cycle(heap: &mut Heap) -> Value {
        let list = heap.new_list(Vec::new());
        assert!(
            heap.list_mut(list)
                .map(|elements| elements.push(list))
                .is_ok()
        );
        list
    }

    #[test]
    fn cycles_are_freed_unless_rooted_or_pinned() {
        let mut heap = Heap::new(usize::MAX);
        let [rooted, pinned, lost] = [(); 3].map(|()| cycle(&mut heap));
        heap.pin(pinned);
        assert!(heap.collect([rooted]).is_ok());
        assert_eq!(
            [rooted, pinned, lost].map(|list| heap.list(list).is_ok()),
            [true, true, false]
        );
        assert_eq!(cycle(&mut heap), lost, "its cell is used again");
        heap.unpin(0);
        assert!(heap.collect([]).is_ok());
        assert_eq!(heap.used(), 0);
    }

    #[test]
    fn only_what_survives_counts_against_the_limit() {
        let mut heap = Heap::new(10_000);
        let strings = [(); 3].map(|()| heap.new_string(vec![0; 4_000]));
        assert!(heap.wants_collection());
        assert!(heap.collect(strings).is_err());
        assert!(heap.collect([strings[0]]).is_ok());
        assert!(heap.check_room(4_000).is_ok());
        assert!(heap.check_room(10_001).is_err());
    }
}
