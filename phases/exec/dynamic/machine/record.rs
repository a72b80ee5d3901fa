//! Runs the interpreter an item at a time, and writes what each changes into a [`Journal`].
//!
//! The journal has a frame for each call, which shows the variables of the call's blocks too. The
//! scope and the heap note what is written, and only the variables that have read it are shown again.
//!
//! An imported module's items are no steps: what they do belongs to the step before them. An item
//! that calls back into the program is a step again at each callback, and when it finishes.

use std::collections::BTreeMap;

use super::Interpreter;
use super::calls::Call;
use super::inspect::BRIEF;
use super::locations::Location;
use super::scope::{Binding, Home, box_variable};
use crate::exec::dynamic::heap::Handle;
use crate::exec::dynamic::native::{Cause, Outcome, Place};
use crate::exec::dynamic::object::Body;
use crate::exec::dynamic::symbols::Symbol;
use crate::exec::dynamic::text;
use crate::exec::dynamic::value::Value;
use crate::exec::journal::{Journal, WHOLE, Watches};
use crate::exec::{STEP_LIMIT, Stop};
use crate::source::limits;
use crate::words::dynamic::Action;

/// What one item of a module costs, as the journal counts effort.
const HIDDEN_ITEM_EFFORT: usize = 8;

/// The journal, and the interpreter as the journal last saw it.
pub(super) struct Recorder {
    pub journal: Journal,
    /// Whether the run has failed. What runs after that only words the message.
    has_failed: bool,
    /// The operands of each of the journal's frames.
    operands: Vec<Vec<Value>>,
    /// How many frames of the scope are shown.
    scopes: u32,
    /// For each variable of a frame of the scope, the journal's frame and its name there.
    variables: BTreeMap<(u32, Symbol), (usize, String)>,
    /// A key without a name stands for the list of a box's variables.
    watches: Watches<Source, (u32, Option<Symbol>)>,
    /// The fewest frames of the journal, and of the scope, that there have been since then.
    lasting: (usize, u32),
    /// Loops and `global:` bind in the top frame, which the scope does not note.
    bound: Vec<(u32, Symbol)>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Source {
    Variable(u32, Symbol),
    Object(Handle),
}

impl Interpreter<'_> {
    pub(super) fn start_recording(&mut self) {
        let mut journal = Journal::default();
        journal.call("main", None);
        self.heap.writes = Some(Default::default());
        self.scope.writes = Some(Default::default());
        self.recorder = Some(Box::new(Recorder {
            journal,
            has_failed: false,
            operands: vec![Vec::new()],
            scopes: 0,
            variables: BTreeMap::new(),
            watches: Watches::new(),
            lasting: (1, 0),
            bound: Vec::new(),
        }));
    }

    #[inline]
    pub(super) fn is_recording(&self) -> bool {
        let is_open = |recorder: &Recorder| !recorder.journal.is_cut && !recorder.has_failed;
        self.recorder.as_deref().is_some_and(is_open)
    }

    /// Performs the item at `address`, and gives the next.
    #[cold]
    pub(super) fn record_item(&mut self, address: usize, outer_handlers: usize) -> Outcome<usize> {
        let item = self.own_item(address);
        self.with_recorder(|this, recorder| match item {
            Some(item) => {
                let latest = recorder.journal.steps.last().map(|step| step.address);
                if let Some(call) = this.shown_calls().get(recorder.lasting.0 - 1)
                    && let Some(site) = this.site_of(call).filter(|&site| latest != Some(site))
                {
                    recorder.journal.begin(site);
                }
                this.catch_up(recorder);
                recorder.journal.begin(item);
            }
            None => recorder.journal.spend(HIDDEN_ITEM_EFFORT),
        });
        let steps = |this: &Self| Some(this.recorder.as_ref()?.journal.steps.len());
        let steps_before = steps(self);
        self.address = address;
        let (next, is_caught) = match self.step(1) {
            Ok(next) => (next, false),
            Err(unwind) => (self.catch(unwind, outer_handlers)?, true),
        };
        let has_called_back = steps(self) != steps_before;
        self.note_depth();
        self.with_recorder(|this, recorder| {
            let module = this.code.module_at(address);
            if let Action::Global(name) | Action::Next { name, .. } =
                module.program.code[address - module.start]
                && this.hidden_scopes.is_empty()
            {
                recorder.bound.push((this.scope.top(), module.symbol(name)));
            }
            if let Some(item) = item {
                if has_called_back && !is_caught {
                    recorder.journal.begin(item);
                }
                this.catch_up(recorder);
            }
        });
        Ok(next)
    }

    /// Notes that frames have closed, so that new ones in their place are not taken for them.
    pub(super) fn note_depth(&mut self) {
        self.with_recorder(|this, recorder| {
            let (frames, scopes) = &mut recorder.lasting;
            *frames = (*frames).min(this.shown_calls().len() + 1);
            if this.hidden_scopes.is_empty() {
                *scopes = (*scopes).min(this.scope.top() + 1);
            }
        });
    }

    /// Ends the journal with the item at `address`, which has failed or has led to a failure.
    pub(super) fn record_ending(&mut self, cause: &Cause, address: Option<usize>) {
        let item = address.and_then(|address| self.own_item(address));
        self.with_recorder(|this, recorder| {
            let journal = &mut recorder.journal;
            journal.printed(this.console.written());
            match (cause, item) {
                // Exit handlers are still to run.
                (Cause::Stop(Stop::Halt(_)), _) => return,
                (Cause::Stop(Stop::Fault(fault, _)), _) if fault.code() == STEP_LIMIT => {
                    journal.withdraw()
                }
                (_, Some(item)) => journal.fail(item),
                (_, None) => {}
            }
            recorder.has_failed = true;
        });
    }

    /// Gives the journal, with whatever a module has done after the last step.
    pub(super) fn finish_recording(&mut self) -> Option<Journal> {
        self.with_recorder(Self::catch_up);
        self.recorder.take().map(|recorder| recorder.journal)
    }

    fn with_recorder(&mut self, work: impl FnOnce(&mut Self, &mut Recorder)) {
        if self.is_recording()
            && let Some(mut recorder) = self.recorder.take()
        {
            work(self, &mut recorder);
            self.recorder = Some(recorder);
            if !self.is_recording() {
                self.heap.writes = None;
                let outermost = self.hidden_scopes.first_mut();
                outermost.unwrap_or(&mut self.scope).writes = None;
            }
        }
    }

    /// Adds to the latest step all that has changed since the journal last looked.
    fn catch_up(&mut self, recorder: &mut Recorder) {
        let written = self.heap.writes.replace(Default::default());
        let written = written.unwrap_or_default();
        self.show_calls(recorder, |handle| written.contains(&handle));
        // While a file's `const:` values are made, the program's own scope waits.
        if self.hidden_scopes.is_empty() {
            let assigned = self.scope.writes.replace(Default::default());
            let mut assigned = Vec::from_iter(assigned.into_iter().flatten());
            assigned.append(&mut recorder.bound);
            self.show_scope(recorder, assigned, written);
        } else {
            self.heap.writes = Some(written);
        }
        recorder.journal.printed(self.console.written());
    }

    /// Shows frames and their operands. A call's arguments are shown as its parameters.
    fn show_calls(&self, recorder: &mut Recorder, is_written: impl Fn(Handle) -> bool) {
        let (calls, journal) = (self.shown_calls(), &mut recorder.journal);
        let lasting = std::mem::replace(&mut recorder.lasting.0, calls.len() + 1);
        journal.keep_frames(lasting);
        recorder.operands.truncate(lasting);
        for frame in lasting - 1..=calls.len() {
            let call = frame.checked_sub(1).map(|index| &calls[index]);
            if let Some(call) = call.filter(|_| frame >= lasting) {
                journal.call(&self.code[call.code].name, self.site_of(call));
                recorder.operands.push(Vec::new());
            }
            let start = call.map_or(0, |call| call.arguments().end);
            let end = match calls.get(frame) {
                Some(callee) => callee.base as usize,
                // What the main code returns is no operand.
                None if self.calls.is_empty() => 0,
                None => self.stack.len(),
            };
            let (operands, shown) = (
                self.stack.get(start..end).unwrap_or_default(),
                &mut recorder.operands[frame],
            );
            let is_same = |(new, old): &(&Value, &Value)| {
                new == old && !new.handle().is_some_and(&is_written)
            };
            let kept = operands.iter().zip(&*shown).take_while(is_same).count();
            journal.spend(kept / 4);
            journal.keep_operands(kept);
            shown.truncate(kept);
            shown.extend_from_slice(&operands[kept..]);
            for &operand in &operands[kept..] {
                journal.push(&self.describe(operand, BRIEF));
            }
        }
    }

    fn show_scope(
        &self,
        recorder: &mut Recorder,
        assigned: Vec<(u32, Symbol)>,
        written: impl IntoIterator<Item = Handle>,
    ) {
        let open = self.scope.top() + 1;
        let lasting = std::mem::replace(&mut recorder.lasting.1, open);
        if lasting < std::mem::replace(&mut recorder.scopes, open) {
            recorder.watches.forget_from((lasting, None));
            while let Some(last) =
                (recorder.variables.last_entry()).filter(|last| last.key().0 >= lasting)
            {
                let (frame, name) = last.remove();
                recorder.journal.unset(frame, &name);
            }
        }
        let sources = (assigned.iter())
            .map(|&(scope, name)| Source::Variable(scope, name))
            .chain(written.into_iter().map(Source::Object));
        let mut stale =
            (recorder.watches).stale(sources.map(|source| (source, WHOLE)), &mut recorder.journal);
        stale.extend(assigned.iter().map(|&(scope, name)| (scope, Some(name))));
        stale.retain(|&(scope, _)| scope < lasting);
        stale.sort_unstable();
        stale.dedup();
        for (scope, name) in stale
            .into_iter()
            .chain((lasting..open).map(|scope| (scope, None)))
        {
            match name {
                _ if recorder.journal.is_cut => break,
                Some(name) => self.show_variable(scope, name, recorder),
                None => self.show_variables(scope, recorder),
            }
        }
    }

    /// Shows what a frame of the scope holds, and takes away what it has lost.
    fn show_variables(&self, scope: u32, recorder: &mut Recorder) {
        let shown = recorder
            .variables
            .range((scope, Symbol::FIRST)..(scope + 1, Symbol::FIRST));
        let mut names = Vec::from_iter(shown.map(|(&(_, name), _)| name));
        names.extend(self.scope.names_in(scope));
        if let Some(handle) = self.scope.box_in(scope) {
            (recorder.watches).watch((scope, None), [(Source::Object(handle), WHOLE)]);
            if let Body::Unit(unit) = &self.heap[handle].body {
                let held = unit.variables.iter().flatten().map(|(&name, _)| name);
                names.extend(held.filter(|&name| !recorder.variables.contains_key(&(scope, name))));
            }
        }
        for name in names {
            self.show_variable(scope, name, recorder);
        }
    }

    fn show_variable(&self, scope: u32, name: Symbol, recorder: &mut Recorder) {
        let journal = &mut recorder.journal;
        // Finding a binding passes those that shadow it.
        journal.spend((self.scope.top() - scope) as usize);
        let home = match self.scope.get(name, scope).0 {
            Binding::Unbound => (self.scope.box_in(scope))
                .filter(|&handle| box_variable(&self.heap, handle, name).is_some())
                .map(Home::Box),
            _ => Some(Home::Frame(scope)),
        };
        let Some(home) = home else {
            if let Some((frame, name)) = recorder.variables.remove(&(scope, name)) {
                journal.unset(frame, &name);
            }
            return recorder.watches.watch((scope, Some(name)), []);
        };
        let (frame, shown_name) = recorder.variables.entry((scope, name)).or_insert_with(|| {
            let frame = (self.shown_calls()).partition_point(|call| call.frame < scope);
            let mut shown_name = self.symbols.name(name).to_owned();
            while journal.has(frame, &shown_name) {
                shown_name.push_str(" (inner)");
            }
            (frame, shown_name)
        });
        let location = self.location(name, home);
        let (value, mut seen) = (self.peek(location), Vec::new());
        let described = self.describe_noting(value, limits::SHOWN_VALUE, &mut seen);
        journal.set(*frame, shown_name, &described, text::type_name(self, value));
        // An alias changes with what it stands for.
        let holder = match location {
            Location::Variable(name, Home::Frame(lower)) if lower != scope => {
                Some(Source::Variable(lower, name))
            }
            Location::Variable(_, Home::Box(holder))
            | Location::Library(Place::Element(holder, _)) => Some(Source::Object(holder)),
            _ => None,
        };
        let sources = seen.into_iter().map(Source::Object).chain(holder);
        (recorder.watches).watch((scope, Some(name)), sources.map(|source| (source, WHOLE)));
    }

    /// The calls that have a frame of their own in the journal: all but that of the main code.
    fn shown_calls(&self) -> &[Call] {
        match &self.calls[..] {
            [first, rest @ ..] if self.own_item(self.code[first.code].entry) == Some(0) => rest,
            calls => calls,
        }
    }

    /// The item of the program's own file that has made a call. None makes that of an exit handler.
    fn site_of(&self, call: &Call) -> Option<u32> {
        let is_outermost = std::ptr::eq(call, &self.calls[0]);
        self.own_item(call.site as usize).filter(|_| !is_outermost)
    }

    /// The number of the item at `address`, if it is of the program's own file.
    fn own_item(&self, address: usize) -> Option<u32> {
        let module = self.code.module_at(address);
        (self.code.is_main(module)).then(|| (address - module.start) as u32)
    }
}
