//! Methan0l's machine, which runs verified programs.
//!
//! [`code`] keeps what has been loaded, and [`lower`] fuses its usual sequences. [`run`] is the
//! loop: it tries the [`fast`] form of an instruction, and else has the item [`perform`]ed.
//! Natives call back through [`calls`], and reach into frames through [`frames`].

mod calls;
mod classes;
mod code;
mod fast;
mod frames;
mod inspect;
mod locations;
mod loops;
mod lower;
mod memory;
mod modules;
mod perform;
mod program;
mod record;
mod run;
mod scope;

use std::rc::Rc;
use std::time::Duration;

use super::class_table::Classes;
use super::host::{Callback, HostData};
use super::native::{Action, NativeId};
use super::paths::Folders;
use super::symbols::Symbols;
use super::{Heap, Native, Outcome, SymbolMap, Value, library};
use exec::console::Console;
use exec::{Observer, Options};

use calls::Call;
use code::Code;
pub use inspect::Backtrace;
use modules::Modules;
pub use modules::{NativeModule, ON_LOAD};
pub use program::Ending;
use record::Recorder;
use run::{Handler, Meter};
use scope::Scope;

/// A function of the host's. A method's first argument is its object.
pub type HostFn = Rc<dyn Fn(&mut Machine, &[Value]) -> Outcome>;

/// All the state of running programs. A [`Host`](super::Host) keeps one between runs.
pub struct Machine<'io> {
    pub heap: Heap,
    pub symbols: Symbols,
    pub classes: Classes,
    pub options: Options,
    pub folders: Folders,
    pub console: Console<'io>,
    /// What `on_exit` has registered.
    pub exit_handlers: Vec<Value>,
    /// The host's constants: what a name means when no variable has it.
    pub constants: SymbolMap<Value>,
    /// The global functions.
    pub functions: SymbolMap<NativeId>,
    /// How long the pauses would have taken that a limit on steps has skipped.
    pub skipped_time: Duration,
    hosts: Vec<HostFn>,
    pub host_data: HostData,
    pub modules: Modules,

    code: Code,
    scope: Scope,
    /// The scopes that wait while a file's `const:` values are made.
    hidden_scopes: Vec<Scope>,
    stack: Vec<Value>,
    calls: Vec<Call>,
    handlers: Vec<Handler>,
    /// The item being performed.
    address: usize,
    /// How many calls are waited for on Rust's stack.
    callbacks: usize,
    meter: Meter,
    /// Where the exception that no handler awaits was thrown.
    backtrace: Option<Backtrace>,
    /// The call stack at that moment, if the run file is to hold it.
    failed_calls: Vec<base::files::Call>,
    observer: Option<Observer<'io>>,
    recorder: Option<Box<Recorder>>,
}

impl<'io> Machine<'io> {
    pub fn new(console: Console<'io>, options: &Options) -> Self {
        let mut symbols = Symbols::new();
        let mut classes = Classes::new(&mut symbols, library::CLASSES);
        let functions = library::functions()
            .map(|native| (symbols.intern(native.name), classes.add_native(native)))
            .collect();
        Self {
            heap: Heap::new(options.max_memory),
            symbols,
            classes,
            options: options.clone(),
            folders: Folders::new(options),
            console,
            exit_handlers: Vec::new(),
            constants: SymbolMap::default(),
            functions,
            skipped_time: Duration::ZERO,
            hosts: Vec::new(),
            host_data: HostData::default(),
            modules: Modules::default(),
            code: Code::default(),
            scope: Scope::new(),
            hidden_scopes: Vec::new(),
            stack: Vec::new(),
            calls: Vec::new(),
            handlers: Vec::new(),
            address: 0,
            callbacks: 0,
            meter: Meter::new(options.max_steps),
            backtrace: None,
            failed_calls: Vec::new(),
            observer: None,
            recorder: None,
        }
    }

    /// The same machine on another console, with a fresh allowance of steps, and its old console.
    pub fn with_console(self, console: Console<'_>) -> (Machine<'_>, Console<'io>) {
        let machine = Machine {
            console,
            observer: None,
            meter: Meter::new(self.options.max_steps),
            ..self
        };
        (machine, self.console)
    }

    pub fn renew_steps(&mut self) {
        self.meter = Meter::new(self.options.max_steps);
    }

    /// Adds a global function, or replaces the library's.
    pub fn define_function(&mut self, name: &str, Callback { required, run }: Callback) {
        let function = self.host_function(required, run);
        self.functions.insert(self.symbols.intern(name), function);
    }

    /// Makes a Function of a closure. `required` counts a method's object.
    pub fn host_function(&mut self, required: usize, run: HostFn) -> NativeId {
        let action = Action::Host(self.hosts.len());
        self.hosts.push(run);
        self.classes.add_native(Native {
            name: "host function",
            required,
            action,
        })
    }

    /// Gives a meaning to `name` in every frame that has no such variable.
    pub fn set_constant(&mut self, name: &str, value: Value) {
        self.constants.insert(self.symbols.intern(name), value);
    }
}
