//! Runs the machine an item at a time, and writes what each changes into a [`Journal`].
//!
//! The journal has a frame for each call, which shows the variables of the call's blocks too. The
//! scope and the heap note what is written, and only variables that have read it are shown again.
//!
//! An imported module's items are no steps: what they do belongs to the step before them. An item
//! that calls back into the program is a step again at each callback, and when it finishes.

mod changes;

use std::collections::BTreeMap;

use super::calls::Call;
use crate::runtime::native::Cause;
use crate::runtime::{Handle, Machine, Outcome, Symbol, Value};
use crate::words::Action;
use exec::journal::{Journal, Watches};
use exec::{STEP_LIMIT, Stop};

/// What one item of a module costs, as the journal counts effort.
const HIDDEN_ITEM_EFFORT: usize = 8;

/// The journal, and the machine as the journal last saw it.
pub(super) struct Recorder {
    journal: Journal,
    /// Whether the run has failed. What runs after that only words the message.
    has_failed: bool,
    /// The operands of each of the journal's frames.
    operands: Vec<Vec<Value>>,
    /// The fewest of those frames that there have been since then.
    lasting: usize,
    scope: ShownScope,
    /// What is shown of the machine's hidden scopes.
    hidden: Vec<ShownScope>,
}

#[derive(Default)]
struct ShownScope {
    /// How many of the shown calls were made before this scope began.
    earlier_calls: usize,
    /// How many of its frames are shown, and the fewest that it has had since.
    frames: u32,
    lasting: u32,
    /// For each variable of each of them, the journal's frame and its name there.
    variables: BTreeMap<(u32, Symbol), (usize, String)>,
    /// A key without a name stands for the list of a box's variables.
    watches: Watches<Source, (u32, Option<Symbol>)>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Source {
    Variable(u32, Symbol),
    Object(Handle),
}

impl Machine<'_> {
    pub(super) fn start_recording(&mut self) {
        let mut journal = Journal::default();
        journal.call("program", None);
        self.heap.writes = Some(Default::default());
        self.scope.writes = Some(Default::default());
        self.recorder = Some(Box::new(Recorder {
            journal,
            has_failed: false,
            operands: vec![Vec::new()],
            lasting: 1,
            scope: ShownScope::default(),
            hidden: Vec::new(),
        }));
    }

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
                if let Some(call) = this.shown_calls().get(recorder.lasting - 1)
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
                && let top = this.scope.top()
                && let Some(writes) = &mut this.scope.writes
            {
                // These bind in the top frame, which the scope does not note.
                writes.push((top, module.symbol(name)));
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
            recorder.lasting = recorder.lasting.min(this.shown_calls().len() + 1);
            recorder.scope.lasting = recorder.scope.lasting.min(this.scope.top() + 1);
        });
    }

    /// Follows the machine into a new scope, which hides the one before it.
    pub(super) fn record_new_scope(&mut self) {
        self.with_recorder(|this, recorder| {
            this.scope.writes = Some(Vec::new());
            let shown = ShownScope {
                earlier_calls: this.shown_calls().len(),
                ..ShownScope::default()
            };
            (recorder.hidden).push(std::mem::replace(&mut recorder.scope, shown));
        });
    }

    /// Follows it back. The variables of the scope that has ended go with the journal's frames.
    pub(super) fn record_old_scope(&mut self) {
        self.with_recorder(|this, recorder| {
            recorder.scope = recorder.hidden.pop().unwrap_or_default();
            // Objects that it holds may have changed meanwhile.
            let names = recorder.scope.variables.keys().copied();
            this.scope.writes.get_or_insert_default().extend(names);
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
                for scope in self.hidden_scopes.iter_mut().chain([&mut self.scope]) {
                    scope.writes = None;
                }
            }
        }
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
