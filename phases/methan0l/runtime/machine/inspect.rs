//! Shows the machine to a person: a value, the variables, a step, an uncaught exception.
//!
//! Looking runs no script, so it cannot change what the program does.

use super::calls::Call;
use super::code::Module;
use super::scope::Environment;
use crate::runtime::{Body, ClassId, Handle, Machine, Outcome, Symbol, Value, convert, text};
use crate::words::{Action, Place};
use base::files::{self, VariableValue};
use base::source::names::{counted, is_fresh, shortened};
use base::source::{Diagnostic, limits};
use exec::Step;

/// Characters of an argument in a call stack, or of a value in a trace.
pub(super) const BRIEF: usize = 40;

/// The objects that a description was made from.
type Seen = Vec<Handle>;

/// Where an exception was thrown.
pub struct Backtrace {
    address: usize,
    /// The innermost item of the main file among that one and the calls that led there.
    pub in_main: Option<usize>,
    notes: Vec<String>,
}

impl Machine<'_> {
    /// Keeps the place of the first throw, while the exception unwinds.
    pub(super) fn record_backtrace(&mut self) {
        if self.backtrace.is_some() {
            return;
        }
        // The first call is the host's, and has no site.
        let calls = self.calls.get(1..).unwrap_or_default();
        let sites = calls.iter().rev().map(|call| call.site as usize);
        let is_main = |&address: &usize| self.code.is_main(self.code.module_at(address));
        let in_main = [self.address].into_iter().chain(sites).find(is_main);
        let mut notes = Vec::new();
        let mut previous = calls.len();
        for depth in shown(calls.len()) {
            if let hidden @ 1.. = std::mem::replace(&mut previous, depth) - depth - 1 {
                notes.push(format!("... {} ...", counted(hidden, "more call")));
            }
            notes.push(self.show_call(&calls[depth]));
        }
        self.failed_calls = self.call_rows(calls);
        self.backtrace = Some(Backtrace {
            address: self.address,
            in_main,
            notes,
        });
    }

    /// For a host that catches an exception, so that the next one is not taken for it.
    pub fn take_backtrace(&mut self) -> Option<Backtrace> {
        self.backtrace.take()
    }

    /// For a host that passes the exception on.
    pub fn resume_backtrace(&mut self, backtrace: Backtrace) {
        self.backtrace = self.handlers.is_empty().then_some(backtrace);
    }

    /// Puts a fault where the main file's source can show it, with the calls that led there.
    pub(super) fn explain(&self, mut fault: Diagnostic, backtrace: Backtrace) -> Diagnostic {
        let position = backtrace.in_main.map(|address| self.code.position(address));
        let position = position.filter(|position| position.is_known());
        if position.is_none() || backtrace.in_main != Some(backtrace.address) {
            let module = self.code.module_at(backtrace.address);
            let place = self.code.position(backtrace.address);
            let note = format!("thrown at {}", self.show_site(backtrace.address));
            fault = fault.note_in(&module.source, place, note);
        }
        fault = backtrace.notes.into_iter().fold(fault, Diagnostic::note);
        fault.at(position.unwrap_or_default())
    }

    /// The fault of a thrown value. Its own `to_string` may fail too.
    pub(super) fn uncaught(&mut self, thrown: Value) -> Diagnostic {
        self.heap.pin(thrown);
        let shown = match text::text(self, thrown) {
            Ok(text) => shortened(&String::from_utf8_lossy(&text), limits::SHOWN_VALUE).to_string(),
            Err(_) => self.describe(thrown, limits::SHOWN_VALUE),
        };
        Diagnostic::new("uncaught-exception", format!("uncaught exception: {shown}"))
    }

    /// `in fib(n = 3), called at line 9`
    fn show_call(&self, call: &Call) -> String {
        let routine = &self.code[call.code];
        let given = routine.parameters.iter().zip(&self.stack[call.arguments()]);
        let arguments = given.map(|(parameter, &value)| {
            let name = self.symbols.name(parameter.name);
            format!("{name} = {}", self.describe(value, BRIEF))
        });
        let arguments = Vec::from_iter(arguments).join(", ");
        let site = self.show_site(call.site as usize);
        format!("in {}({arguments}), called at {site}", routine.name)
    }

    fn show_site(&self, address: usize) -> String {
        let module = self.code.module_at(address);
        let position = self.code.position(address);
        let site = match position.line {
            0 => format!("item {}", address - module.start),
            _ => module.source.describe_line(position),
        };
        if self.code.is_main(module) || position.origin > 0 {
            site
        } else {
            format!("{site} of {}", module.source.name)
        }
    }

    /// The call stack for the debug view, the innermost call first.
    fn call_rows(&self, calls: &[Call]) -> Vec<files::Call> {
        if !self.options.keep_calls {
            return Vec::new();
        }
        let row = |depth: usize| {
            let (call, callee) = (&self.calls[depth], calls.get(depth));
            let first = if depth == 0 { 0 } else { call.frame + 1 };
            let (address, last) = match callee {
                Some(callee) => (callee.site as usize, callee.frame.min(self.scope.top())),
                None => (self.address, self.scope.top()),
            };
            let variables = (first..=last).flat_map(|frame| self.variable_rows(frame));
            files::Call {
                routine: self.code[call.code].name.clone(),
                depth,
                line: self.code.position(address).line,
                origin: self.code.position(address).origin,
                variables: variables.collect(),
            }
        };
        shown(self.calls.len()).map(row).collect()
    }

    /// The variables of a frame. Main's is 0.
    pub fn variable_rows(&self, frame: u32) -> Vec<VariableValue> {
        let row = |name: Symbol| {
            let value = self.peek(self.location(name, Environment::Frame(frame)));
            VariableValue {
                name: self.symbols.name(name).into(),
                type_name: self.type_name(value).into(),
                value: Some(self.describe(value, limits::SHOWN_VALUE)),
            }
        };
        let names = self.scope.names_in(frame).into_iter();
        let written = names.filter(|&name| !is_fresh(self.symbols.name(name)));
        written.map(row).collect()
    }

    /// Shows the observer the item of `module` that has just been performed.
    pub(super) fn observe(&mut self, module: &Module, item: usize) -> Outcome<()> {
        let start = (self.calls.last()).map_or(self.stack.len(), |call| call.arguments().end);
        let operands = self.stack[start..].iter();
        let changed = match module.program.code[item] {
            Action::Store(place, _)
            | Action::StoreConverted(place, _)
            | Action::Update(place, ..)
            | Action::Step { place, .. } => self.show_change(module, place),
            Action::Next { name, .. } => self.show_change(module, Place::Local(name)),
            _ => None,
        };
        let step = Step {
            address: item as u32,
            word: module.words[item].clone(),
            stack: operands.map(|&value| self.describe(value, BRIEF)).collect(),
            changed,
        };
        self.console.flush()?;
        Ok((self.observer.as_mut()).map_or(Ok(()), |observer| observer(&step))?)
    }

    fn show_change(&self, module: &Module, place: Place) -> Option<(String, String)> {
        let (Place::Variable(name) | Place::Local(name) | Place::Outer(name)) = place else {
            return None;
        };
        let name = module.symbol(name);
        let found = match place {
            Place::Outer(_) => self.scope.find_outer(name, &self.heap),
            _ => self.scope.find_readable(name, &self.heap)?,
        };
        let shown = self.describe(self.peek(self.location(name, found)), BRIEF);
        Some((self.symbols.name(name).to_owned(), shown))
    }

    /// A value much as a program would write it, cut after `width` characters.
    pub fn describe(&self, value: Value, width: usize) -> String {
        self.describe_noting(value, width, &mut Vec::new())
    }

    /// As [`describe`](Self::describe), adding to `seen`.
    pub(super) fn describe_noting(&self, value: Value, width: usize, seen: &mut Seen) -> String {
        let mut shown = String::new();
        // A character takes up to four bytes.
        self.append_description(value, 4 * width + 1, &mut shown, seen);
        shortened(&shown, width).to_string()
    }

    /// Each level writes something, so `room` bounds the depth too.
    fn append_description(&self, value: Value, room: usize, shown: &mut String, seen: &mut Seen) {
        seen.extend(value.handle());
        let object = match value {
            Value::Object(handle) if convert::as_string(self, value).is_none() => {
                &self.heap[handle]
            }
            _ => return shown.push_str(&self.describe_scalar(value, room)),
        };
        let (open, close) = match self.library_class(value) {
            ClassId::LIST => ("[".to_owned(), ']'),
            ClassId::MAP => ("@[".to_owned(), ']'),
            _ => (format!("{}(", self.type_name(value)), ')'),
        };
        let part = |position: usize| match &object.body {
            Body::List(_) | Body::Table(_) | Body::Bytes(_) => object.body.element(position),
            Body::Slots(slots) => Some((*slots.get(position)?, Value::Nil)),
            _ => Some((*object.fields.get(position)?, Value::Nil)),
        };
        shown.push_str(&open);
        for (number, (element, mapped)) in (0..).map_while(part).enumerate() {
            if shown.len() > room {
                break;
            }
            shown.push_str(if number > 0 { ", " } else { "" });
            limits::descend(|| self.append_description(element, room, shown, seen));
            if self.library_class(value) == ClassId::MAP {
                shown.push_str(" => ");
                limits::descend(|| self.append_description(mapped, room, shown, seen));
            }
        }
        shown.push(close);
    }

    fn describe_scalar(&self, value: Value, room: usize) -> String {
        match value {
            Value::Nil => "nil".to_owned(),
            Value::Int(number) => number.to_string(),
            Value::Float(number) => format!("{number:?}"),
            Value::Boolean(truth) => truth.to_string(),
            Value::Character(byte) => format!("'{}'", byte.escape_ascii()),
            _ if let Some(bytes) = convert::as_string(self, value) => {
                let start = &bytes[..bytes.len().min(room)];
                format!("{:?}", String::from_utf8_lossy(start))
            }
            _ => format!("<{}>", self.type_name(value)),
        }
    }
}

/// Of `count` calls, the depths of those at either end, the innermost first.
fn shown(count: usize) -> impl Iterator<Item = usize> {
    (0..count)
        .rev()
        .filter(move |&depth| depth < limits::SHOWN_CALLS || depth + limits::SHOWN_CALLS >= count)
}
