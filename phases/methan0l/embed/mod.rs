//! Runs Methan0l inside a Rust program, which may give its scripts functions and classes.

mod class;
mod context;
mod convert;
mod exception;
mod extension;
mod function;
mod lazy;
mod module;
mod operator;
mod syntax;

use std::cell::RefCell;
use std::io::{self, Read, Write};
use std::rc::Rc;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::runtime::host::{export, import};
use crate::runtime::{self, Callback, Ending, Machine, Outcome};
use base::files::TreeFile;
use base::source::names::{choices, quoted};
use base::source::{Diagnostic, Error, Phase, Source, limits};
use exec::{Console, Loader, Options, STEP_LIMIT};
use extension::Binding;
use language::Language;
use language::builtin::{METHAN0L, METHAN0L_PLUGIN};
use syntax::Syntax;

pub use crate::runtime::host::{Handle, Value};
pub use class::Class;
pub use context::Context;
pub use convert::{FromValue, Object};
pub use exception::Exception;
pub use extension::Extension;
pub use function::{Function, Method, Parameter, Rest, Returned, WithContext};
pub use lazy::Lazy;
pub use operator::Operator;

const LANGUAGE: &str = "methan0l";
/// The operators that have no meaning for some operands, so that a host can give them one.
const OPERATORS: [&str; 10] = ["+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>"];

/// Runs scripts, and keeps their variables, functions and classes from one run to the next.
///
/// After an [`Error`] it can be used as before.
pub struct Interpreter {
    machine: Machine<'static>,
    /// The loader of modules shares it.
    syntax: Arc<Mutex<Syntax>>,
    /// What ran last, in which errors have their lines.
    source: Source,
    captured: Captured,
}

impl Interpreter {
    /// An interpreter with the default options, no input, and its output captured.
    pub fn new() -> Result<Self, Error> {
        Self::with_options(Options::default())
    }

    /// Each run and each call may take `max_steps` anew.
    pub fn with_options(options: Options) -> Result<Self, Error> {
        Ok(Self::of(Language::find(LANGUAGE)?, None, options))
    }

    /// Reads scripts with `lex_file`, a copy of [`LEX_FILE`] in which tokens are spelled otherwise.
    pub fn with_lexer(lex_file: &Source, options: Options) -> Result<Self, Error> {
        Ok(Self::of(
            Language::respelled(LANGUAGE, lex_file)?,
            None,
            options,
        ))
    }

    /// Reads scripts in a language of the host's own, whose settings name Methan0l's translator.
    pub fn with_language(
        lex_file: &Source,
        grammar_file: &Source,
        settings_file: &Source,
        options: Options,
    ) -> Result<Self, Error> {
        let (name, settings) = (&grammar_file.name, Some(settings_file));
        let language = Language::compile(name, lex_file.clone(), grammar_file, settings)?;
        if language.settings.translator != Some(METHAN0L_PLUGIN) {
            let message = "an interpreter needs the setting `translator: \"methan0l\"`";
            let fault = Diagnostic::new("bad-setting", message);
            return Err(Error::within(settings_file, vec![fault]));
        }
        Ok(Self::of(language.linted(settings)?, settings, options))
    }

    fn of(language: Language, own_settings: Option<&Source>, options: Options) -> Self {
        let settings = own_settings.cloned();
        let settings = settings.unwrap_or_else(|| Source::new("methan0l.ron", SETTINGS_FILE));
        let syntax = Arc::new(Mutex::new(Syntax::new(language, settings)));
        let of_modules = Arc::clone(&syntax);
        let loader = Loader::new(move |module| locked(&of_modules).compile(module));
        let captured = Captured::default();
        let console = Console::owning(Box::new(io::empty()), Box::new(captured.clone()), false);
        let mut machine = Machine::new(console, &options.loader(loader));
        machine.modules.has_host = true;
        Self {
            machine,
            syntax,
            source: Source::default(),
            captured,
        }
    }

    /// Runs `text` in the main unit, and gives what it returns with `return:`, or else nil.
    pub fn run(&mut self, text: &str) -> Result<Value, Error> {
        self.run_source(&Source::new("script", text))
    }

    /// As [`run`](Self::run), for a file or a named text.
    pub fn run_source(&mut self, source: &Source) -> Result<Value, Error> {
        let code = locked(&self.syntax).compile(source)?;
        if !code.header.errors.is_empty() {
            return Err(Error::within(source, code.header.errors));
        }
        self.source = source.clone();
        self.run_anew(|machine| {
            let result = machine.run_file(&code)?;
            machine.guarded(|machine| export(machine, result))
        })
    }

    /// Calls a function by its name, as a script would.
    pub fn call(&mut self, name: &str, arguments: &[Value]) -> Result<Value, Error> {
        self.with_context(|context| context.call(name, arguments))
    }

    /// Calls a Function or a Unit that a script has handed over.
    pub fn call_value(&mut self, function: &Value, arguments: &[Value]) -> Result<Value, Error> {
        self.with_context(|context| context.call_value(function, arguments))
    }

    /// `object.name(arguments)`
    pub fn call_method(
        &mut self,
        object: &Value,
        name: &str,
        arguments: &[Value],
    ) -> Result<Value, Error> {
        self.with_context(|context| context.call_method(object, name, arguments))
    }

    /// Runs what scripts have registered with `on_exit`.
    pub fn finish(&mut self) -> Result<(), Error> {
        self.run_anew(|machine| machine.run_exit_handlers())
    }

    /// A variable of the main unit. One that is not set is nil.
    pub fn get(&mut self, name: &str) -> Result<Value, Error> {
        self.with_context(|context| context.get(name))
    }

    /// Sets a variable of the main unit.
    pub fn set(&mut self, name: &str, value: impl Into<Value>) -> Result<(), Error> {
        self.with_context(|context| context.set(name, value))
    }

    /// Defines a name that every function sees, unless it has a variable of that name.
    pub fn constant(&mut self, name: &str, value: impl Into<Value>) -> Result<(), Error> {
        if self.machine.is_filling_module() {
            return self.set(name, value);
        }
        self.with_machine(|machine| {
            import(machine, &value.into()).map(|value| machine.set_constant(name, value))
        })
    }

    /// Adds a global function, or replaces the library's. Trailing `Option`s may be left out.
    pub fn function<A>(&mut self, name: &str, function: impl Function<A, Output: Returned>) {
        self.machine.define_function(name, Callback::new(function));
    }

    /// Gives an arithmetic or bit operator a meaning for the operands that it otherwise refuses.
    pub fn operator<Left, Right>(
        &mut self,
        operator: &str,
        function: impl Function<(Left, Right), Output: Returned>,
    ) -> Result<(), Error> {
        self.expect_no_module()?;
        if !OPERATORS.contains(&operator) {
            let message = format!("{} cannot be given a meaning", quoted(operator));
            return Err(Diagnostic::new("unknown-operator", message)
                .hint(choices(operator, &OPERATORS))
                .into());
        }
        let callback = Callback::new(function);
        // An operator is a constant, under a name that no script can write.
        self.with_machine(|machine| {
            let function = machine.host_function(callback.required, callback.run);
            machine.set_constant(operator, runtime::Value::Native(function));
            Ok(())
        })
    }

    /// Adds syntax, from the next run on. A faulty extension is refused, and changes nothing.
    pub fn extend(&mut self, extension: Extension) -> Result<(), Error> {
        self.expect_no_module()?;
        for (name, function) in locked(&self.syntax).extend(extension)? {
            self.machine.define_function(&name, function);
        }
        Ok(())
    }

    /// Adds an operator that calls `function`. It delays each operand that is taken as a [`Lazy`].
    pub fn add_operator<A>(
        &mut self,
        operator: Operator,
        function: impl Function<A, Output: Returned>,
    ) -> Result<(), Error> {
        self.expect_no_module()?;
        let binding = Binding::new(function);
        let name = locked(&self.syntax).add_operator(&operator, &binding)?;
        self.machine.define_function(&name, binding.callback);
        Ok(())
    }

    /// Whether `text` is only the start of a script, so that a REPL should read on.
    pub fn is_unfinished(&self, text: &str) -> Result<bool, Error> {
        locked(&self.syntax).is_unfinished(&Source::new("script", &format!("{text}\n")))
    }

    /// The tree of `source` as it is written, or its errors.
    pub fn parse(&self, source: &Source) -> Result<TreeFile, Error> {
        locked(&self.syntax).parse(source)
    }

    /// Adds a class. It is an error if its name is taken.
    pub fn class<T: 'static>(&mut self, class: Class<T>) -> Result<(), Error> {
        self.with_machine(|machine| class.define(machine))
    }

    /// What scripts read from now on.
    pub fn read_from(&mut self, input: impl Read + 'static) {
        self.machine.console.read_from(Box::new(input));
    }

    /// Sends the output here from now on, and no longer captures it.
    pub fn write_to(&mut self, output: impl Write + 'static) {
        self.machine.console.write_to(Box::new(output));
    }

    /// The output that has been captured since the last call of this.
    pub fn take_output(&mut self) -> String {
        String::from_utf8_lossy(&self.captured.0.take()).into_owned()
    }

    fn with_context<T: Default>(
        &mut self,
        work: impl FnOnce(&mut Context) -> Result<T, Exception>,
    ) -> Result<T, Error> {
        self.with_machine(|machine| Context::lend(machine, &[], |context| work(context)))
    }

    fn with_machine<T: Default>(
        &mut self,
        work: impl FnOnce(&mut Machine) -> Outcome<T>,
    ) -> Result<T, Error> {
        self.run_anew(|machine| machine.guarded(|machine| work(machine)))
    }

    /// Gives the work a fresh allowance of steps. `exit()` ends it as if it had given nil.
    fn run_anew<T: Default>(
        &mut self,
        work: impl FnOnce(&mut Machine) -> Result<T, Ending>,
    ) -> Result<T, Error> {
        self.machine.renew_steps();
        let result = work(&mut self.machine);
        let flushed = self.machine.console.end_run().map_err(Ending::Output);
        flushed.and(result).or_else(|ending| match ending {
            Ending::Exit(_) => Ok(T::default()),
            Ending::Faults(faults) => Err(error_of_run(&self.source, faults)),
            Ending::Output(cause) => {
                let message = format!("cannot write the output: {cause}");
                Err(Error::new("io", message))
            }
        })
    }
}

/// Puts the faults of a run in a host's terms. `latest` is the script that ran last.
fn error_of_run(latest: &Source, mut faults: Vec<Diagnostic>) -> Error {
    let mut source = latest.clone();
    for fault in &mut faults {
        fault.phase = Some(Phase::Exec);
        if fault.code == STEP_LIMIT {
            let hint = "this may be an endless loop; if it is not, raise `Options::max_steps`";
            fault.hint = Some(hint.to_owned());
        }
        // If no call came through the latest script, only the first note has the place.
        if fault.line().is_none()
            && let Some(note) = fault.notes.first_mut()
            && let Some((origin, place)) = note.elsewhere.take()
        {
            source = Source::new(&origin.name, &origin.text);
            (fault.line, fault.column) = (place.line, place.column);
            fault.notes.remove(0);
        }
    }
    Error::within(&source, faults)
}

fn locked(syntax: &Mutex<Syntax>) -> MutexGuard<'_, Syntax> {
    syntax.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The text of `methan0l.l`, to be respelled for [`Interpreter::with_lexer`].
pub const LEX_FILE: &str = METHAN0L.lex;
/// The text of `methan0l.y`, to be edited for [`Interpreter::with_language`].
pub const GRAMMAR_FILE: &str = METHAN0L.yacc;
/// The text of `methan0l.ron`, to be edited for [`Interpreter::with_language`].
pub const SETTINGS_FILE: &str = METHAN0L.settings;

/// Output that is bounded as a run file's is.
#[derive(Clone, Default)]
struct Captured(Rc<RefCell<Vec<u8>>>);

impl Write for Captured {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut kept = self.0.borrow_mut();
        if kept.len() + bytes.len() > limits::KEPT_OUTPUT {
            let limit = limits::KEPT_OUTPUT >> 20;
            let message = format!("more than {limit} MiB wait for `take_output`");
            return Err(io::Error::other(message));
        }
        kept.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
