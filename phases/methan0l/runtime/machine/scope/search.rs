//! Finds the frame or the box that holds the variable of a name.
//!
//! In a recursion every frame may bind the same name, and each would then pass over all the cells
//! below it. So a search leaves shortcuts to where it ended, for the next of its kind.

use super::{Binding, Cell, Environment, FrameKind, OpenBox, Scope, box_variable};
use crate::runtime::{Heap, Symbol};

/// What is sought among the shadowed cells of a name. Main's cell is never passed over.
#[derive(Clone, Copy)]
pub(super) enum Search {
    Any,
    /// One in this frame or a lower one.
    Frame(u32),
    /// One that is not a function's or a lambda's.
    Outer,
    /// An alias, or a value that can be called.
    Callee,
}

/// For each search that passes over a cell, the position in the trail at which it last ended.
#[derive(Clone, Copy, Default)]
pub(super) struct Shortcuts {
    frame: Option<u32>,
    outer: Option<u32>,
    callee: Option<u32>,
}

impl Scope {
    /// Where reading `name` finds it.
    pub fn find_readable(&self, name: Symbol, heap: &Heap) -> Option<Environment> {
        let floor = if self.sees_all() { 0 } else { self.floor };
        self.find_above(floor, name, heap)
            .or_else(|| self.find_in_use(name, heap))
    }

    /// Where `name = e` finds it.
    pub fn find_writable(&self, name: Symbol, heap: &Heap) -> Option<Environment> {
        self.find_above(self.floor, name, heap)
            .or_else(|| self.find_in_use(name, heap))
    }

    /// Where `var: name` finds it.
    pub fn find_local(&self, name: Symbol, heap: &Heap) -> Option<Environment> {
        self.find_above(self.top(), name, heap)
    }

    /// What `#name` means.
    pub fn find_outer(&self, name: Symbol, heap: &Heap) -> Environment {
        let is_strong = self.floor == self.top();
        let is_skipped = |frame: u32| frame == self.top() || is_strong && self.is_call(frame);
        let search = if is_strong {
            Search::Outer
        } else {
            Search::Any
        };
        let mut environments = self.environments(name, 0, search, heap);
        let found = environments.find(|&(frame, _)| !is_skipped(frame));
        found.map_or(Environment::Frame(0), |(_, found)| found)
    }

    /// The variables `name` that may hold something to call, nearest first.
    pub fn find_callees(&self, name: Symbol, heap: &Heap) -> impl Iterator<Item = Environment> {
        self.environments(name, 0, Search::Callee, heap)
            .map(|(_, found)| found)
    }

    fn find_above(&self, floor: u32, name: Symbol, heap: &Heap) -> Option<Environment> {
        Some(self.environments(name, floor, Search::Any, heap).next()?.1)
    }

    fn find_in_use(&self, name: Symbol, heap: &Heap) -> Option<Environment> {
        let handle = self.boxes.last()?.in_use?;
        box_variable(heap, handle, name).map(|_| Environment::Box(handle))
    }

    /// The frames from the top down to `floor` that have `name`, with their numbers.
    fn environments(
        &self,
        name: Symbol,
        floor: u32,
        search: Search,
        heap: &Heap,
    ) -> impl Iterator<Item = (u32, Environment)> {
        let mut frames = self
            .chain(name, search)
            .filter(|cell| cell.binding != Binding::Unbound)
            .map(|cell| cell.frame)
            .take_while(move |&frame| frame >= floor)
            .peekable();
        let mut unseen = self.boxes.len();
        std::iter::from_fn(move || {
            let lowest = frames.peek().map_or(floor, |frame| frame + 1);
            while let Some(open) = self.boxes[..unseen].last()
                && open.frame >= lowest
            {
                if !open.has(name, heap) {
                    unseen = self.skip_lacking(name, unseen - 1, heap);
                    continue;
                }
                // Below the highest, which `#name` may skip, repeats are left out.
                unseen = match unseen == self.boxes.len() {
                    true => unseen - 1,
                    false => open.other.map_or(0, |other| other + 1),
                };
                return Some((open.frame, Environment::Box(open.handle)));
            }
            frames
                .next()
                .map(|frame| (frame, Environment::Frame(frame)))
        })
    }

    /// The highest cell of `name`, then those that are sought. The last is main's, bound or not.
    pub(super) fn chain(&self, name: Symbol, search: Search) -> impl Iterator<Item = &Cell> {
        let (mut first, mut last) = (self.cells.get(name.index()), None::<&Cell>);
        // Unlike `successors`, this does not search before it is asked to.
        std::iter::from_fn(move || {
            last = first.take().or_else(|| {
                let above = last.filter(|cell| cell.frame > 0)?;
                Some(&self.trail[self.position_below(above, search)].cell)
            });
            last
        })
    }

    /// Where the trail has the nearest cell that is sought under `cell`, which is not main's.
    pub(super) fn position_below(&self, cell: &Cell, search: Search) -> usize {
        let mut shortcuts = self.shortcuts.borrow_mut();
        let cell_at = |position: u32| &self.trail[position as usize].cell;
        let is_on_the_way = |&position: &u32| match search {
            Search::Frame(frame) => cell_at(position).frame >= frame,
            _ => true,
        };
        let after = |position: u32, shortcuts: &mut [Shortcuts]| {
            let known = shortcuts.get_mut(position as usize);
            let shortcut = known.and_then(|known| *known.of(search));
            shortcut
                .filter(is_on_the_way)
                .unwrap_or(cell_at(position).below)
        };
        let mut end = cell.below;
        while self.passes_over(cell_at(end), search) {
            end = after(end, &mut shortcuts);
        }
        let mut passed = cell.below;
        if passed != end && passed as usize >= shortcuts.len() {
            shortcuts.resize(passed as usize + 1, Shortcuts::default());
        }
        while passed != end {
            let next = after(passed, &mut shortcuts);
            *shortcuts[passed as usize].of(search) = Some(end);
            passed = next;
        }
        end as usize
    }

    fn passes_over(&self, cell: &Cell, search: Search) -> bool {
        cell.frame > 0
            && match search {
                Search::Any => false,
                Search::Frame(frame) => cell.frame > frame,
                Search::Outer => self.is_call(cell.frame),
                Search::Callee => cell.binding == Binding::Plain && !cell.value.is_callable(),
            }
    }

    fn is_call(&self, frame: u32) -> bool {
        let kind = self.frames[frame as usize].kind;
        matches!(kind, FrameKind::Function | FrameKind::Lambda)
    }
}

impl Shortcuts {
    fn of(&mut self, search: Search) -> &mut Option<u32> {
        match search {
            Search::Any | Search::Frame(_) => &mut self.frame,
            Search::Outer => &mut self.outer,
            Search::Callee => &mut self.callee,
        }
    }
}

impl OpenBox {
    pub(super) fn has(&self, name: Symbol, heap: &Heap) -> bool {
        box_variable(heap, self.handle, name).is_some()
    }
}
