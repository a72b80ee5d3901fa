//! The journal of a run, in which a machine notes what each item has changed. The explorer replays it.
//!
//! Only differences are kept, and each text once. [`Watches`] tells a machine which variables
//! to show again after a write, so that a step costs what it changes and not what exists.

mod json;
mod watches;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use base::source::limits;

pub use watches::{WHOLE, Watches};

/// About what a step or a change takes when it is written out, its texts aside.
const ENTRY_BYTES: usize = 16;
/// What stands for the value of a variable that has none.
pub const UNASSIGNED: &str = "(unassigned)";

/// The steps of a run, up to the bounds in [`limits`].
#[derive(Default)]
pub struct Journal {
    pub texts: IndexSet<String, FxBuildHasher>,
    /// The state before the first step.
    pub start: Vec<Change>,
    pub steps: Vec<Entry>,
    /// Whether the run went on after the last of the steps.
    pub is_cut: bool,
    /// What the changes so far add up to.
    frames: Vec<Frame>,
    height: usize,
    printed: usize,
    bytes: usize,
    effort: usize,
}

/// An item that ran, and what it did.
pub struct Entry {
    pub address: u32,
    pub changes: Vec<Change>,
}

/// An index into the journal's `texts`.
pub type Text = usize;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Change {
    Pop(usize),
    Push(Text),
    Call {
        routine: Text,
        /// The calling item, if it is one of the program's own file.
        site: Option<u32>,
    },
    /// The top frame goes, with its variables. Its operands have been popped.
    Return,
    Set {
        frame: usize,
        name: Text,
        value: Text,
        type_name: Text,
    },
    Unset {
        frame: usize,
        name: Text,
    },
    /// The output has grown by this many bytes.
    Print(usize),
}

struct Frame {
    /// The height of the operand stack below it.
    base: usize,
    /// The value and the type of each name.
    variables: FxHashMap<Text, (Text, Text)>,
}

impl Journal {
    /// Starts the step to which the next changes belong, unless the journal is full.
    pub fn begin(&mut self, address: u32) {
        self.is_cut |= self.steps.len() == limits::RECORDED_STEPS;
        if !self.is_cut {
            self.steps.push(Entry {
                address,
                changes: Vec::new(),
            });
            self.grow(ENTRY_BYTES);
        }
    }

    /// Makes the last step that of a failing item: one with no changes.
    pub fn fail(&mut self, address: u32) {
        let is_failing = |last: &Entry| last.address == address && last.changes.is_empty();
        if !self.steps.last().is_some_and(is_failing) {
            self.begin(address);
        }
    }

    /// Takes back a step whose item the limit on steps did not let run.
    pub fn withdraw(&mut self) {
        if !self.is_cut {
            self.steps.pop_if(|last| last.changes.is_empty());
        }
    }

    /// How many operands the top frame has.
    pub fn operands(&self) -> usize {
        self.height - self.frames.last().map_or(0, |frame| frame.base)
    }

    /// Pops the top frame's operands until at most `count` are left.
    pub fn keep_operands(&mut self, count: usize) {
        if let popped @ 1.. = self.operands().saturating_sub(count) {
            self.height -= popped;
            self.add(Change::Pop(popped));
        }
    }

    pub fn push(&mut self, operand: &str) {
        self.height += 1;
        let operand = self.intern(operand);
        self.add(Change::Push(operand));
    }

    pub fn call(&mut self, routine: &str, site: Option<u32>) {
        self.frames.push(Frame {
            base: self.height,
            variables: FxHashMap::default(),
        });
        let routine = self.intern(routine);
        self.add(Change::Call { routine, site });
    }

    /// Ends calls until at most `count` frames are left.
    pub fn keep_frames(&mut self, count: usize) {
        while self.frames.len() > count {
            self.keep_operands(0);
            self.frames.pop();
            self.add(Change::Return);
        }
    }

    /// Whether a frame shows a variable of this name.
    pub fn has(&self, frame: usize, name: &str) -> bool {
        let found = self.frames.get(frame).zip(self.texts.get_index_of(name));
        found.is_some_and(|(frame, name)| frame.variables.contains_key(&name))
    }

    /// Shows a variable, unless it has gone with its frame.
    pub fn set(&mut self, frame: usize, name: &str, value: &str, type_name: &str) {
        let [name, value, type_name] = [name, value, type_name].map(|text| self.intern(text));
        let shown = (value, type_name);
        if let Some(Frame { variables, .. }) = self.frames.get_mut(frame)
            && variables.insert(name, shown) != Some(shown)
        {
            self.add(Change::Set {
                frame,
                name,
                value,
                type_name,
            });
        }
    }

    /// Removes a variable, unless it has gone with its frame.
    pub fn unset(&mut self, frame: usize, name: &str) {
        if let (Some(name), Some(shown)) =
            (self.texts.get_index_of(name), self.frames.get_mut(frame))
            && shown.variables.remove(&name).is_some()
        {
            self.add(Change::Unset { frame, name });
        }
    }

    /// `bytes` is the length of all the output so far.
    pub fn printed(&mut self, bytes: usize) {
        if let added @ 1.. = bytes - std::mem::replace(&mut self.printed, bytes) {
            self.add(Change::Print(added));
        }
    }

    /// Counts work that may add nothing, in units of about one byte rendered.
    pub fn spend(&mut self, effort: usize) {
        self.effort = self.effort.saturating_add(effort);
        if self.effort > limits::RECORDING_EFFORT {
            self.cut();
        }
    }

    fn intern(&mut self, text: &str) -> Text {
        self.spend(text.len());
        self.texts.get_index_of(text).unwrap_or_else(|| {
            self.grow(text.len());
            self.texts.insert_full(text.to_owned()).0
        })
    }

    fn add(&mut self, change: Change) {
        if self.is_cut {
            return;
        }
        let last = self.steps.last_mut();
        last.map_or(&mut self.start, |last| &mut last.changes)
            .push(change);
        self.grow(ENTRY_BYTES);
    }

    fn grow(&mut self, bytes: usize) {
        self.bytes += bytes;
        if self.bytes > limits::RECORDED_BYTES {
            self.cut();
        }
    }

    /// Ends the journal in the middle of a step, which is dropped: half of it would mislead.
    fn cut(&mut self) {
        if !std::mem::replace(&mut self.is_cut, true) {
            self.steps.pop();
        }
    }
}
