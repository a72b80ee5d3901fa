//! Compares the machine with what the journal last saw of it, and adds the differences.

use super::{Recorder, Source};
use crate::runtime::machine::inspect::BRIEF;
use crate::runtime::machine::locations::Location;
use crate::runtime::machine::scope::{Binding, Environment, box_variable};
use crate::runtime::native::Place;
use crate::runtime::{Handle, Machine, Symbol, Value};
use base::source::limits;
use exec::journal::WHOLE;

impl Machine<'_> {
    /// Adds to the latest step all that has changed since the journal last looked.
    pub(super) fn catch_up(&mut self, recorder: &mut Recorder) {
        let written = self.heap.writes.replace(Default::default());
        let written = written.unwrap_or_default();
        self.show_calls(recorder, |handle| written.contains(&handle));
        let assigned = self.scope.writes.replace(Vec::new());
        self.show_scope(recorder, assigned.unwrap_or_default(), written);
        recorder.journal.printed(self.console.written());
    }

    /// Shows frames and their operands. A call's arguments are shown as its parameters.
    fn show_calls(&self, recorder: &mut Recorder, is_written: impl Fn(Handle) -> bool) {
        let (calls, journal) = (self.shown_calls(), &mut recorder.journal);
        let lasting = std::mem::replace(&mut recorder.lasting, calls.len() + 1);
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
            let operands = self.stack.get(start..end).unwrap_or_default();
            let shown = &mut recorder.operands[frame];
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
        let lasting = std::mem::replace(&mut recorder.scope.lasting, open);
        if lasting < std::mem::replace(&mut recorder.scope.frames, open) {
            recorder.scope.watches.forget_from((lasting, None));
            while let Some(last) =
                (recorder.scope.variables.last_entry()).filter(|last| last.key().0 >= lasting)
            {
                let (frame, name) = last.remove();
                recorder.journal.unset(frame, &name);
            }
        }
        let sources = (assigned.iter())
            .map(|&(scope, name)| Source::Variable(scope, name))
            .chain(written.into_iter().map(Source::Object));
        let mut stale = (recorder.scope.watches)
            .stale(sources.map(|source| (source, WHOLE)), &mut recorder.journal);
        stale.extend(assigned.iter().map(|&(scope, name)| (scope, Some(name))));
        stale.retain(|&(scope, _)| scope < lasting);
        stale.sort_unstable();
        stale.dedup();
        stale.extend((lasting..open).map(|scope| (scope, None)));
        for (scope, name) in stale {
            match name {
                _ if recorder.journal.is_cut => break,
                Some(name) => self.show_variable(scope, name, recorder),
                None => self.show_variables(scope, recorder),
            }
        }
    }

    /// Shows what a frame of the scope holds, and takes away what it has lost.
    fn show_variables(&self, scope: u32, recorder: &mut Recorder) {
        let variables = &recorder.scope.variables;
        let shown = variables.range((scope, Symbol::FIRST)..(scope + 1, Symbol::FIRST));
        let mut names = Vec::from_iter(shown.map(|(&(_, name), _)| name));
        names.extend(self.scope.names_in(scope));
        if let Some(handle) = self.scope.box_in(scope) {
            (recorder.scope.watches).watch((scope, None), [(Source::Object(handle), WHOLE)]);
            let held = self.heap.box_variables(handle).into_iter().flatten();
            let is_new = |&name: &Symbol| !variables.contains_key(&(scope, name));
            names.extend(held.map(|(&name, _)| name).filter(is_new));
        }
        for name in names {
            self.show_variable(scope, name, recorder);
        }
    }

    fn show_variable(&self, scope: u32, name: Symbol, recorder: &mut Recorder) {
        let journal = &mut recorder.journal;
        // Finding a binding passes those that shadow it.
        journal.spend((self.scope.top() - scope) as usize);
        let found = match self.scope.get(name, scope).0 {
            Binding::Unbound => (self.scope.box_in(scope))
                .filter(|&handle| box_variable(&self.heap, handle, name).is_some())
                .map(Environment::Box),
            _ => Some(Environment::Frame(scope)),
        };
        let Some(found) = found else {
            if let Some((frame, name)) = recorder.scope.variables.remove(&(scope, name)) {
                journal.unset(frame, &name);
            }
            return recorder.scope.watches.watch((scope, Some(name)), []);
        };
        let entry = recorder.scope.variables.entry((scope, name));
        let (frame, shown_name) = entry.or_insert_with(|| {
            // A new scope's first frames are those of the call that it was made for.
            let earlier = recorder.scope.earlier_calls + usize::from(!recorder.hidden.is_empty());
            let calls = self.shown_calls().get(earlier..).unwrap_or_default();
            let frame = earlier + calls.partition_point(|call| call.frame < scope);
            let mut shown_name = self.symbols.name(name).to_owned();
            while journal.has(frame, &shown_name) {
                shown_name.push_str(" (inner)");
            }
            (frame, shown_name)
        });
        let location = self.location(name, found);
        let (value, mut seen) = (self.peek(location), Vec::new());
        let described = self.describe_noting(value, limits::SHOWN_VALUE, &mut seen);
        journal.set(*frame, shown_name, &described, self.type_name(value));
        // An alias changes with what it stands for.
        let holder = match location {
            Location::Variable(name, Environment::Frame(lower)) if lower != scope => {
                Some(Source::Variable(lower, name))
            }
            Location::Variable(_, Environment::Box(holder))
            | Location::Library(Place::Element(holder, _)) => Some(Source::Object(holder)),
            _ => None,
        };
        let sources = seen.into_iter().map(Source::Object).chain(holder);
        (recorder.scope.watches).watch((scope, Some(name)), sources.map(|source| (source, WHOLE)));
    }
}
