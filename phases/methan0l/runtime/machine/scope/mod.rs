//! Dynamic scope, by shallow binding.
//!
//! Each name has one cell, which holds its binding in the highest frame that has it. So the usual
//! access is an index and a comparison, however deep the stack is. A new binding moves the one
//! that it shadows to the *trail*, from which closing the frame brings it back.
//!
//! A box outlives its frame, so its variables stay in its own table, and are searched apart.

mod holders;
mod search;

use std::cell::RefCell;

use crate::runtime::{Handle, Heap, Symbol, Value};

use holders::Holders;
use search::{Search, Shortcuts};

pub(super) struct Scope {
    /// By symbol.
    cells: Vec<Cell>,
    trail: Vec<Shadowed>,
    /// By position in the trail, as far up as a search has made any.
    shortcuts: RefCell<Vec<Shortcuts>>,
    frames: Vec<Frame>,
    /// The `floor` of the top frame.
    floor: u32,
    /// The frames that are boxes, lowest first.
    boxes: Vec<OpenBox>,
    holders: RefCell<Holders>,
    /// How many times a box has been opened.
    openings: u64,
    /// Every name that main has had. Its frame is never closed, so it has no trail.
    main_names: std::collections::BTreeSet<Symbol>,
    /// While a run is recorded, the frames and names that have been set or deleted.
    pub writes: Option<Vec<(u32, Symbol)>>,
}

#[derive(Clone, Copy, Default)]
struct Cell {
    value: Value,
    binding: Binding,
    frame: u32,
    /// Where the trail keeps the cell that this one shadows, unless this one is main's.
    below: u32,
}

/// What a name stands for in a frame.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Binding {
    #[default]
    Unbound,
    /// The value itself.
    Plain,
    /// The value is a List, and the name an alias of this element.
    Element(u32),
    /// The value is a box, and the name an alias of its variable of that name.
    Boxed,
    /// An alias of that name in this lower frame.
    Outer(u32),
}

struct Shadowed {
    /// `None` once the variable that shadowed it has been deleted.
    name: Option<Symbol>,
    cell: Cell,
}

struct Frame {
    kind: FrameKind,
    /// The length of the trail when it was opened.
    trail: u32,
    /// The nearest strong frame, from this one down.
    floor: u32,
    /// Whether a lambda's frame lies above that, so that a read sees every frame.
    sees_all: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum FrameKind {
    /// A block or a weak unit.
    Block,
    Lambda,
    /// A strong unit or a box.
    Unit,
    Function,
}

struct OpenBox {
    frame: u32,
    handle: Handle,
    /// The count of openings before this one.
    serial: u64,
    /// The innermost box in use, from this one down.
    in_use: Option<Handle>,
    /// The nearest open box below it that is not the same box again.
    other: Option<usize>,
}

/// The table that holds a variable.
#[derive(Clone, Copy)]
pub(super) enum Environment {
    Frame(u32),
    Box(Handle),
}

impl Scope {
    pub fn new() -> Self {
        Self {
            cells: Vec::new(),
            trail: Vec::new(),
            shortcuts: RefCell::default(),
            frames: vec![Frame {
                kind: FrameKind::Unit,
                trail: 0,
                floor: 0,
                sees_all: false,
            }],
            floor: 0,
            boxes: Vec::new(),
            holders: RefCell::default(),
            openings: 0,
            main_names: Default::default(),
            writes: None,
        }
    }

    /// What reading `name` gives, in the usual cases.
    #[inline(always)]
    pub fn readable<'a>(&'a self, name: Symbol, heap: &'a Heap) -> Option<&'a Value> {
        let cell = self.cells.get(name.index())?;
        if cell.is_plain_above(self.floor) {
            return Some(&cell.value);
        }
        self.further(name, heap)
    }

    /// The usual variable: no alias, and not below the first strong frame.
    #[inline(always)]
    pub fn writable(&mut self, name: Symbol) -> Option<&mut Value> {
        let cell = self.cells.get_mut(name.index())?;
        cell.is_plain_above(self.floor).then_some(&mut cell.value)
    }

    /// The next most usual: a loop's alias of an element, and what a lambda sees below it.
    #[cold]
    fn further<'a>(&'a self, name: Symbol, heap: &'a Heap) -> Option<&'a Value> {
        let cell = self.cells.get(name.index())?;
        match cell.binding {
            Binding::Element(index) if cell.frame >= self.floor => {
                heap.list(cell.value).ok()?.get(index as usize)
            }
            _ => self.highest(name).filter(|_| self.sees_all()),
        }
    }

    /// The value of `name` in the highest frame that has it, unless a box or an alias may hide it.
    #[inline(always)]
    pub fn highest(&self, name: Symbol) -> Option<&Value> {
        let cell = self.cells.get(name.index())?;
        let is_clear = (self.boxes.last()).is_none_or(|open| open.frame <= cell.frame);
        (matches!(cell.binding, Binding::Plain) && is_clear).then_some(&cell.value)
    }

    /// Whether it is sure that no frame or box has a variable `name`.
    pub fn is_unknown(&self, name: Symbol) -> bool {
        let is_unused = |cell: &Cell| cell.frame == 0 && matches!(cell.binding, Binding::Unbound);
        self.boxes.is_empty() && self.cells.get(name.index()).is_none_or(is_unused)
    }

    /// Whether an assignment to `name` is sure to make a variable in a frame that is no box.
    pub fn is_free(&self, name: Symbol) -> bool {
        let is_hidden =
            |cell: &Cell| matches!(cell.binding, Binding::Unbound) || cell.frame < self.floor;
        self.boxes.is_empty() && self.cells.get(name.index()).is_none_or(is_hidden)
    }

    /// The number of the top frame. Main's is 0.
    pub fn top(&self) -> u32 {
        self.frames.len() as u32 - 1
    }

    pub fn top_environment(&self) -> Environment {
        match self.boxes.last() {
            Some(open) if open.frame == self.top() => Environment::Box(open.handle),
            _ => Environment::Frame(self.top()),
        }
    }

    /// The box that a frame is, if it is one.
    pub fn box_in(&self, frame: u32) -> Option<Handle> {
        let found = self.boxes.binary_search_by_key(&frame, |open| open.frame);
        Some(self.boxes[found.ok()?].handle)
    }

    #[inline(always)]
    pub fn open(&mut self, kind: FrameKind) {
        let sees_all = match kind {
            FrameKind::Block => self.sees_all(),
            FrameKind::Lambda => true,
            FrameKind::Unit | FrameKind::Function => {
                self.floor = self.frames.len() as u32;
                false
            }
        };
        self.frames.push(Frame {
            kind,
            trail: self.trail.len() as u32,
            floor: self.floor,
            sees_all,
        });
    }

    pub fn open_box(&mut self, handle: Handle, is_in_use: bool) {
        self.open(FrameKind::Unit);
        let other = match self.boxes.last() {
            Some(below) if below.handle == handle => below.other,
            _ => self.boxes.len().checked_sub(1),
        };
        let below = self.boxes.last().and_then(|below| below.in_use);
        self.boxes.push(OpenBox {
            frame: self.top(),
            handle,
            serial: self.openings,
            in_use: is_in_use.then_some(handle).or(below),
            other,
        });
        self.openings += 1;
    }

    /// Closes the frames above `top`.
    #[inline(always)]
    pub fn close_to(&mut self, top: u32) {
        let Some([kept, first, ..]) = self.frames.get(top as usize..) else {
            return;
        };
        self.floor = kept.floor;
        let start = first.trail as usize;
        for shadowed in self.trail[start..].iter().rev() {
            if let Some(name) = shadowed.name {
                self.cells[name.index()] = shadowed.cell;
            }
        }
        self.trail.truncate(start);
        self.shortcuts.get_mut().truncate(start);
        self.frames.truncate(top as usize + 1);
        while self.boxes.pop_if(|open| open.frame > top).is_some() {}
    }

    /// Binds `name` in the top frame.
    #[inline(always)]
    pub fn bind(&mut self, name: Symbol, binding: Binding, value: Value) {
        let frame = self.top();
        if frame == 0 || name.index() >= self.cells.len() {
            self.admit(name, frame);
        }
        let cell = &mut self.cells[name.index()];
        if cell.frame != frame {
            let below = self.trail.len() as u32;
            self.trail.push(Shadowed {
                name: Some(name),
                cell: *cell,
            });
            (cell.frame, cell.below) = (frame, below);
        }
        (cell.binding, cell.value) = (binding, value);
    }

    #[cold]
    fn admit(&mut self, name: Symbol, frame: u32) {
        self.cells
            .resize(self.cells.len().max(name.index() + 1), Cell::default());
        if frame == 0 {
            self.main_names.insert(name);
        }
    }

    /// What `name` is in exactly this frame.
    pub fn get(&self, name: Symbol, frame: u32) -> (Binding, Value) {
        let mut cells = self.chain(name, Search::Frame(frame));
        match cells.find(|cell| cell.frame <= frame) {
            Some(cell) if cell.frame == frame => (cell.binding, cell.value),
            _ => Default::default(),
        }
    }

    /// Sets `name` in a frame that has it, or else is the top frame or main.
    pub fn set(&mut self, name: Symbol, frame: u32, value: Value) {
        if let Some(writes) = &mut self.writes {
            writes.push((frame, name));
        }
        if frame == self.top() {
            return self.bind(name, Binding::Plain, value);
        }
        self.admit(name, frame);
        let highest = &self.cells[name.index()];
        let cell = if highest.frame > frame {
            let position = self.position_below(highest, Search::Frame(frame));
            let cell = &mut self.trail[position].cell;
            // A search for a callee may have left shortcuts over this cell.
            if frame > 0 && value.is_callable() && !cell.value.is_callable() {
                self.shortcuts.get_mut().clear();
            }
            cell
        } else {
            &mut self.cells[name.index()]
        };
        // An alias may outlive its variable, and a frame in between cannot gain one.
        if cell.frame == frame {
            (cell.binding, cell.value) = (Binding::Plain, value);
        }
    }

    /// Removes the highest binding of `name`.
    pub fn delete(&mut self, name: Symbol) {
        let Some(cell) = self.cells.get_mut(name.index()) else {
            return;
        };
        if let Some(writes) = &mut self.writes {
            writes.push((cell.frame, name));
        }
        if cell.frame == 0 {
            *cell = Cell::default();
            return;
        }
        let shadowed = &mut self.trail[cell.below as usize];
        (shadowed.name, *cell) = (None, shadowed.cell);
        let start = self.frames.last().map_or(0, |frame| frame.trail as usize);
        while self.trail.len() > start && self.trail.pop_if(|last| last.name.is_none()).is_some() {}
        self.shortcuts.get_mut().truncate(self.trail.len());
    }

    fn sees_all(&self) -> bool {
        self.frames.last().is_some_and(|frame| frame.sees_all)
    }

    /// The variables of one frame.
    pub fn names_in(&self, frame: u32) -> Vec<Symbol> {
        let start = self.frames[frame as usize].trail as usize;
        let next = self.frames.get(frame as usize + 1);
        let bound = &self.trail[start..next.map_or(self.trail.len(), |next| next.trail as usize)];
        let mut names: Vec<Symbol> = match frame {
            0 => self.main_names.iter().copied().collect(),
            _ => bound.iter().filter_map(|entry| entry.name).collect(),
        };
        names.retain(|&name| self.get(name, frame).0 != Binding::Unbound);
        names
    }

    pub fn roots(&self) -> impl Iterator<Item = Value> {
        let shadowed = self.trail.iter().map(|entry| &entry.cell);
        let values = self.cells.iter().chain(shadowed).map(|cell| cell.value);
        values.chain(self.boxes.iter().map(|open| Value::Unit(open.handle)))
    }

    /// How much memory the open frames take.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.trail[..])
            + size_of_val(&self.frames[..])
            + size_of_val(&self.boxes[..])
            + size_of_val(&self.shortcuts.borrow()[..])
    }

    pub fn trim(&mut self) {
        trim(&mut self.trail);
        trim(&mut self.frames);
        trim(&mut self.boxes);
    }
}

/// Gives back the memory of a stack that was once much higher.
pub(super) fn trim<T>(stack: &mut Vec<T>) {
    const SPARE: usize = 4096;
    stack.shrink_to(2 * stack.len() + SPARE);
}

impl Cell {
    fn is_plain_above(&self, floor: u32) -> bool {
        matches!(self.binding, Binding::Plain) && self.frame >= floor
    }
}

pub(super) fn box_variable(heap: &Heap, handle: Handle, name: Symbol) -> Option<Value> {
    heap.box_variables(handle)?.get(&name).copied()
}
