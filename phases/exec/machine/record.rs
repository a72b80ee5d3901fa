//! Runs the machine an item at a time, and writes what each changes into a [`Journal`].
//!
//! A variable in a slot changes only by a word that names it. One in memory can change through
//! any alias, so it is shown again when a write falls on the bytes that showing it has read.

use std::collections::{HashMap, HashSet};
use std::io;

use super::Machine;
use crate::Stop;
use crate::describe::Describer;
use crate::journal::{Journal, UNASSIGNED, Watches};
use crate::lower::lower;
use crate::memory::Pointer;
use crate::operation::{Action, Lowered, Operation, Outcome};
use crate::value::Value;
use base::files::RunFile;
use base::files::rpn::Mode;
use base::words::{Address, Atom, Program, Shape, TypeId, VariableId, Word};

struct Recorder<'a> {
    journal: &'a mut Journal,
    /// From blocks of memory to the subjects of each frame.
    watches: Watches<usize, (usize, Subject)>,
    /// What each variable is shown as.
    names: Vec<String>,
    operands: Vec<Value>,
}

impl Recorder<'_> {
    /// The frames from `depth` up have ended, or a tail call has replaced the top one.
    fn end_frame(&mut self, depth: usize) {
        self.journal.keep_frames(depth);
        (self.watches).forget_from((depth, Subject::Variable(VariableId(0))));
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Subject {
    Variable(VariableId),
    /// A result of `new` or `record`. It is shown in the outermost frame, under the name that its pointers have.
    Cell(Pointer, TypeId),
}

impl<'a> Machine<'a, '_> {
    /// Runs traced code while the journal has room, and then goes on at full speed.
    pub(super) fn record(mut self, journal: &mut Journal) -> io::Result<RunFile> {
        let mut recorder = Recorder {
            journal,
            watches: Watches::default(),
            names: distinct_names(self.program),
            operands: Vec::new(),
        };
        self.memory.writes = Some(Vec::new());
        let ending = self.record_items(&mut recorder);
        self.memory.writes = None;
        if ending.is_err() || !recorder.journal.is_cut {
            return self.finish(ending);
        }
        let untraced = lower(self.verified, false);
        let mut machine = self;
        let ending = machine.go_on_in(&untraced);
        machine.finish(ending)
    }

    fn record_items(&mut self, recorder: &mut Recorder) -> Result<(), Stop> {
        self.run_prologue(recorder)?;
        self.show_frame(recorder);
        loop {
            let ends_item =
                |operation: &&Operation| matches!(operation.action, Action::Observe | Action::End);
            let last = self.lowered.operations[self.next..].iter().find(ends_item);
            let Some(item) = last.filter(|last| last.action == Action::Observe) else {
                return self.run_until(recorder, |_| false);
            };
            // The limit is tested between items, so that none is left half done.
            self.address = item.address;
            if self.steps() >= self.max_steps {
                return Err(self.options.out_of_steps());
            }
            recorder.journal.begin(item.address.0);
            if recorder.journal.is_cut {
                return Ok(());
            }
            let outcome = self.record_item(item.address, recorder);
            recorder.journal.printed(self.console.written());
            outcome?;
        }
    }

    fn record_item(&mut self, item: Address, recorder: &mut Recorder) -> Result<(), Stop> {
        self.run_until(recorder, |operation| operation.action == Action::Observe)?;
        let frames = self.frames.records.len();
        // What passes control on is observed before it does so.
        match self.program.code[item.index()] {
            Atom::Word(word) if word.is_call() => {
                self.run_until(recorder, is_call)?;
                self.run_prologue(recorder)?;
                if self.frames.records.len() == frames {
                    recorder.end_frame(frames - 1);
                } else {
                    let entries = self.verified.stacks.entries(self.verified.after(item));
                    let kept = entries.skip_while(|entry| entry.origin == item).count();
                    recorder.journal.keep_operands(kept);
                }
                self.show_frame(recorder);
            }
            Atom::Word(Word::Return | Word::Give) if frames > 1 => {
                let site = self.frames.top().call;
                self.run_until(recorder, |operation| operation.action == Action::Return)?;
                recorder.end_frame(frames - 1);
                self.show_operands(site, recorder.journal);
            }
            Atom::Word(Word::Unwind) => {
                self.run_until(recorder, |_| true)?;
                recorder.end_frame(self.frames.records.len());
                recorder.journal.keep_operands(0);
            }
            Atom::Word(word) if word.is_jump() => {
                self.show_operands(item, recorder.journal);
                self.run_until(recorder, |_| true)?;
            }
            _ => {
                self.show_operands(item, recorder.journal);
                let place = self.place_stored_by(item);
                if let Some(Atom::Variable(id)) = place.map(|place| self.program.atom(&place)) {
                    self.show(self.depth_of(id), Subject::Variable(id), recorder);
                } else if let Some(cell) = self.cell_made_by(item) {
                    self.show(0, cell, recorder);
                }
            }
        }
        let writes = self.memory.writes.replace(Vec::new()).unwrap_or_default();
        for (frame, subject) in recorder.watches.stale(writes, recorder.journal) {
            self.show(frame, subject, recorder);
        }
        Ok(())
    }

    /// Performs operations up to and including the first that `is_last`, or to the program's end.
    fn run_until(
        &mut self,
        recorder: &mut Recorder,
        is_last: impl Fn(&Operation) -> bool,
    ) -> Result<(), Stop> {
        while let Some(operation) = self.perform_next(&mut recorder.operands)?
            && !is_last(operation)
        {}
        Ok(())
    }

    /// Lets the routine just entered give its variables their homes.
    fn run_prologue(&mut self, recorder: &mut Recorder) -> Result<(), Stop> {
        let routine = self.frames.top().routine;
        let count = self.lowered.layout.frame(routine).prologue;
        (0..count).try_for_each(|_| self.perform_next(&mut recorder.operands).map(drop))
    }

    /// Shows the frame just entered.
    fn show_frame(&self, recorder: &mut Recorder) {
        let (frame, depth) = (self.frames.top(), self.frames.records.len() - 1);
        let routine = self.program.routine(frame.routine);
        let site = (depth > 0).then_some(frame.site.0);
        let name = Some(routine.name).filter(|name| !name.is_empty());
        recorder.journal.call(name.unwrap_or("program"), site);
        for &id in routine.parameters.iter().chain(&routine.locals) {
            self.show(depth, Subject::Variable(id), recorder);
        }
    }

    /// Brings the top frame's operands to what `item` has left.
    fn show_operands(&self, item: Address, journal: &mut Journal) {
        let (stacks, after) = (&self.verified.stacks, self.verified.after(item));
        let shown = journal.operands();
        let fresh: Vec<_> = (stacks.entries(after))
            .take_while(|entry| entry.origin == item || entry.depth as usize >= shown)
            .collect();
        journal.keep_operands(stacks.height(after) - fresh.len());
        for &entry in fresh.iter().rev() {
            journal.push(&self.show_entry(entry));
        }
    }

    fn show(&self, depth: usize, subject: Subject, recorder: &mut Recorder) {
        if recorder.journal.is_cut {
            return;
        }
        let (program, journal) = (self.program, &mut *recorder.journal);
        let describer = Describer::new(program, &self.memory);
        match subject {
            Subject::Variable(id) if !is_shown(program.variable(id).mode) => {}
            Subject::Variable(id) => {
                let row = &program.file.identifiers[id.index()];
                let value = (self.value_of(self.frames.records[depth], id))
                    .map(|value| describer.describe(&value, Some(program.variable(id).of)));
                let value = value.as_deref().unwrap_or(UNASSIGNED);
                journal.set(depth, &recorder.names[id.index()], value, &row.type_name);
            }
            Subject::Cell(at, of) => {
                let name = describer.describe(&Value::Pointer(at), None);
                if self.memory.tail(at).is_some() {
                    describer.note_read(at, 1);
                    let value = describer.describe(&Value::Place(at, of), Some(of));
                    journal.set(depth, &name, &value, program.types.name(of));
                } else {
                    journal.unset(depth, &name);
                }
            }
        }
        recorder.watches.watch((depth, subject), describer.reads());
    }

    /// What the item has just made, if it is `new` or `record`.
    fn cell_made_by(&self, item: Address) -> Option<Subject> {
        let atom = self.program.code[item.index()];
        matches!(atom, Atom::Word(Word::New | Word::Record)).then_some(())?;
        let name = self.verified.operands(item, 1)[0];
        let pointer_type = self.program.named_type(&name)?;
        let &Shape::Pointer(Some(target)) = self.program.types.shape(pointer_type) else {
            return None;
        };
        let result = self.verified.stacks.top(self.verified.after(item))?;
        Some(Subject::Cell(self.value_at(result).as_pointer()?, target))
    }

    /// Moves the run into other code of the same program, and runs that to its end.
    ///
    /// The two have the same layout, and have every operand in its own slot at a routine's entry,
    /// at a jump's target and after a call. So the move waits for the next call or jump.
    fn go_on_in(&mut self, other: &'a Lowered) -> Result<(), Stop> {
        let mut operands = Vec::new();
        self.next = loop {
            let steps_by_jumps = self.steps_by_jumps;
            let Some(operation) = self.advance(&mut operands)? else {
                return Ok(());
            };
            match operation.outcome {
                _ if is_call(operation) => {
                    break other.layout.frame(self.frames.top().routine).entry;
                }
                Outcome::Tested { edge, .. } if self.steps_by_jumps != steps_by_jumps => {
                    let target = i64::from(self.address.0) + 1 - i64::from(edge.steps);
                    break other.starts[target as usize];
                }
                _ => {}
            }
        } as usize;
        let resumptions: HashMap<Address, u32> = (other.operations.iter().zip(1..))
            .filter(|(operation, _)| is_call(operation))
            .map(|(operation, next)| (operation.address, next))
            .collect();
        for frame in &mut self.frames.records[1..] {
            frame.resume = resumptions[&frame.call];
        }
        self.lowered = other;
        self.run_to_end()
    }
}

fn is_call(operation: &Operation) -> bool {
    matches!(
        operation.action,
        Action::Call(..) | Action::CallValue(_) | Action::Apply(_)
    )
}

fn is_shown(mode: Mode) -> bool {
    !matches!(mode, Mode::Temporary | Mode::Constant)
}

/// Blocks and static variables can put one name in a frame twice. The later is `x (its scope)`.
fn distinct_names(program: &Program) -> Vec<String> {
    let mut taken = HashSet::new();
    let rows = program.file.identifiers.iter().zip(&program.variables);
    rows.map(|(row, variable)| {
        let mut name = row.name.to_string();
        while is_shown(row.mode) && !taken.insert((variable.owner, name.clone())) {
            name = format!("{name} ({})", row.scope.as_deref().unwrap_or("global"));
        }
        name
    })
    .collect()
}
