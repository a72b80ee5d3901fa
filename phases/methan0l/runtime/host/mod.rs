//! A machine that outlives its runs, for the REPL, and the values and data of a host.

mod data;
mod value;

use std::io::{self, Read, Write};
use std::rc::Rc;

use super::machine::{Ending, HostFn};
use super::value::Value as Inner;
use super::{Machine, Unwind, convert, text};
use base::files::{RpnFile, VariableValue};
use exec::{Console, Options};

pub use data::{HOST_OBJECT, HostClass, IN_USE, borrow_data};
pub use value::{Handle, HostData, Value, export, hold, import};

/// Keeps variables, classes and functions from one run to the next.
pub struct Host {
    /// Absent only while it is lent a console.
    idle: Option<Machine<'static>>,
}

const PANICKED: &str = "an earlier run has panicked";

/// The console of one run.
pub struct Streams<'io> {
    pub input: &'io mut dyn Read,
    pub output: &'io mut dyn Write,
}

/// A function of the host's.
pub struct Callback {
    /// How many arguments it needs, a method's object among them.
    pub required: usize,
    pub run: HostFn,
}

impl Host {
    pub fn new(options: &Options) -> Self {
        let idle = Some(Machine::new(no_console(), options));
        Self { idle }
    }

    /// Runs a file in main's frame, and gives what it returns.
    pub fn run(&mut self, file: &RpnFile, streams: Streams) -> Result<Value, Ending> {
        self.with_streams(streams, |machine| {
            let result = machine.run_file(file)?;
            machine.guarded(|machine| export(machine, result))
        })
    }

    pub fn run_exit_handlers(&mut self, streams: Streams) -> Result<(), Ending> {
        self.with_streams(streams, |machine| machine.run_exit_handlers())
    }

    /// Lends the machine a console and a fresh allowance of steps.
    fn with_streams<T>(
        &mut self,
        Streams { input, output }: Streams,
        work: impl FnOnce(&mut Machine) -> Result<T, Ending>,
    ) -> Result<T, Ending> {
        let idle = self.idle.take().expect(PANICKED);
        let (mut machine, _) = idle.with_console(Console::new(input, output, false));
        let result = work(&mut machine);
        let (idle, console) = machine.with_console(no_console());
        self.idle = Some(idle);
        console.finish().map_err(Ending::Output).and(result)
    }

    /// Adds a global function, or replaces the library's.
    pub fn define_function(&mut self, name: &str, callback: Callback) {
        (self.idle.as_mut().expect(PANICKED)).define_function(name, callback);
    }

    fn define_native(&mut self, name: &str, required: usize, run: HostFn) {
        self.define_function(name, Callback { required, run });
    }

    /// Defines the global function `show`, which prints a result with its number and keeps it
    /// as the constants `@NUMBER` and `@_`; `recall`, which yields the one of a number; and
    /// `reset_cas`, which forgets them.
    pub fn number_results(&mut self, show: &str, recall: &str) {
        let count = Rc::new(std::cell::Cell::new(0_u64));
        let shown = Rc::clone(&count);
        let show_result = move |machine: &mut Machine, arguments: &[Inner]| {
            if !arguments[0].is_nil() {
                machine.heap.walk.shows_tiny_floats = true;
                let text = text::text(machine, arguments[0]);
                machine.heap.walk.shows_tiny_floats = false;
                let text = text?;
                shown.set(shown.get() + 1);
                let name = format!("@{}", shown.get());
                machine.set_constant(&name, arguments[0]);
                machine.set_constant("@_", arguments[0]);
                let line = [name.as_bytes(), b" = ", &text, b"\n"].concat();
                machine.console.write(&line)?;
            }
            Ok(Inner::Nil)
        };
        let recall_result = |machine: &mut Machine, arguments: &[Inner]| {
            let Inner::Int(number) = arguments[0] else {
                return Err(convert::expected(machine, "an Int after `@`", arguments[0]));
            };
            let name = match number {
                0 => "@_".to_owned(),
                _ => format!("@{number}"),
            };
            let result = (machine.symbols.find(&name)).and_then(|it| machine.constants.get(&it));
            (result.copied()).ok_or_else(|| Unwind::error(format!("there is no result `{name}`")))
        };
        let reset = move |machine: &mut Machine, _: &[Inner]| {
            count.set(0);
            let is_result = |name| machine.symbols.name(name).starts_with('@');
            machine.constants.retain(|&name, _| !is_result(name));
            Ok(Inner::Nil)
        };
        self.define_native(show, 1, Rc::new(show_result));
        self.define_native(recall, 1, Rc::new(recall_result));
        self.define_native("reset_cas", 0, Rc::new(reset));
    }

    /// Main's variables.
    pub fn variables(&self) -> Vec<VariableValue> {
        self.idle.as_ref().expect(PANICKED).variable_rows(0)
    }

    /// The name, base, fields and methods of each class that scripts or the host have defined.
    pub fn classes(&self) -> Vec<[String; 4]> {
        let machine = self.idle.as_ref().expect(PANICKED);
        let (classes, name) = (&machine.classes, |name| machine.symbols.name(name));
        let row = |id| {
            let class = &classes[id];
            let own =
                (class.methods).ordered(|key, method| (method.owner == id).then(|| name(key)));
            [
                vec![machine.class_name(id)],
                Vec::from_iter(class.parent.map(|parent| machine.class_name(parent))),
                class.fields.ordered(|key, _| name(key)),
                own.into_iter().flatten().collect(),
            ]
            .map(|names| names.join(", "))
        };
        classes.defined().map(row).collect()
    }
}

fn no_console() -> Console<'static> {
    Console::owning(Box::new(io::empty()), Box::new(io::sink()), false)
}
