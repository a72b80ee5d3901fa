//! Runs Methan0l inside a Rust program, which may give its scripts functions and classes.

mod class;
mod convert;
mod function;

use std::io::{self, Read, Write};
use std::sync::Arc;

use crate::runtime::host::{export, import, import_all};
use crate::runtime::{self, Ending, Host, Machine, Outcome, Streams};
use base::files::RpnFile;
use base::source::names::{choices, quoted};
use base::source::{Diagnostic, Error, Phase, Source, limits};
use exec::{Loader, Options};
use language::Language;

pub use crate::runtime::host::{Handle, Value};
pub use class::Class;
pub use convert::{FromValue, Object};
pub use function::{Function, Method, Returned};

const LANGUAGE: &str = "methan0l";
/// The operators that have no meaning for some operands, so that a host can give them one.
const OPERATORS: [&str; 10] = ["+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>"];

/// Runs scripts, and keeps their variables, functions and classes from one run to the next.
///
/// After an [`Error`] it can be used as before.
pub struct Interpreter {
    host: Host,
    language: Arc<Language>,
    /// What ran last, in which errors have their lines.
    source: Source,
    input: Box<dyn Read>,
    /// Where output goes, if it is not captured.
    output: Option<Box<dyn Write>>,
    captured: Captured,
}

impl Interpreter {
    /// An interpreter with the default options, no input, and its output captured.
    pub fn new() -> Result<Self, Error> {
        Self::with_options(Options::default())
    }

    /// Each run and each call may take `max_steps` anew.
    pub fn with_options(options: Options) -> Result<Self, Error> {
        Ok(Self::of(Language::find(LANGUAGE)?, options))
    }

    /// Reads scripts with `lex_file`, a copy of [`LEX_FILE`] in which tokens are spelled otherwise.
    pub fn with_lexer(lex_file: &Source, options: Options) -> Result<Self, Error> {
        Ok(Self::of(Language::respelled(LANGUAGE, lex_file)?, options))
    }

    fn of(language: Language, options: Options) -> Self {
        let language = Arc::new(language);
        let of_modules = Arc::clone(&language);
        let loader = Loader::new(move |module| compile(module, &of_modules));
        Self {
            host: Host::new(&options.loader(loader)),
            language,
            source: Source::default(),
            input: Box::new(io::empty()),
            output: None,
            captured: Captured::default(),
        }
    }

    /// Runs `text` in the main unit, and gives what it returns with `return:`, or else nil.
    pub fn run(&mut self, text: &str) -> Result<Value, Error> {
        self.run_source(&Source::new("script", text))
    }

    /// As [`run`](Self::run), for a file or a named text.
    pub fn run_source(&mut self, source: &Source) -> Result<Value, Error> {
        let code = compile(source, &self.language)?;
        if !code.header.errors.is_empty() {
            return Err(Error::within(source, code.header.errors));
        }
        self.source = source.clone();
        self.with_host(|host, streams| host.run(&code, streams))
    }

    /// Calls a function by its name, as a script would.
    pub fn call(&mut self, name: &str, arguments: &[Value]) -> Result<Value, Error> {
        self.calling(arguments, |machine, arguments| {
            let name = machine.symbols.intern(name);
            machine.call(machine.find_function(name)?, arguments)
        })
    }

    /// Calls a Function or a Unit that a script has handed over.
    pub fn call_value(&mut self, function: &Value, arguments: &[Value]) -> Result<Value, Error> {
        self.calling(arguments, |machine, arguments| {
            let function = import(machine, function)?;
            machine.call(function, arguments)
        })
    }

    /// `object.name(arguments)`
    pub fn call_method(
        &mut self,
        object: &Value,
        name: &str,
        arguments: &[Value],
    ) -> Result<Value, Error> {
        self.calling(arguments, |machine, arguments| {
            let (object, name) = (import(machine, object)?, machine.symbols.intern(name));
            machine.invoke(object, name, arguments)
        })
    }

    /// Runs what scripts have registered with `on_exit`.
    pub fn finish(&mut self) -> Result<(), Error> {
        self.with_host(Host::run_exit_handlers)
    }

    /// A variable of the main unit. One that is not set is nil.
    pub fn get(&mut self, name: &str) -> Result<Value, Error> {
        self.calling(&[], |machine, _| {
            let name = machine.symbols.intern(name);
            machine.main_variable(name)
        })
    }

    /// Sets a variable of the main unit.
    pub fn set(&mut self, name: &str, value: impl Into<Value>) -> Result<(), Error> {
        self.with_machine(|machine| {
            let (name, value) = (
                machine.symbols.intern(name),
                import(machine, &value.into())?,
            );
            machine.set_main_variable(name, value)
        })
    }

    /// Defines a name that every function sees, unless it has a variable of that name.
    pub fn constant(&mut self, name: &str, value: impl Into<Value>) -> Result<(), Error> {
        self.with_machine(|machine| {
            import(machine, &value.into()).map(|value| machine.set_constant(name, value))
        })
    }

    /// Adds a global function, or replaces the library's. Trailing `Option`s may be left out.
    pub fn function<A>(&mut self, name: &str, function: impl Function<A, Output: Returned>) {
        self.host
            .define_function(name, function::callback(function));
    }

    /// Gives an arithmetic or bit operator a meaning for the operands that it otherwise refuses.
    pub fn operator<Left, Right>(
        &mut self,
        operator: &str,
        function: impl Function<(Left, Right), Output: Returned>,
    ) -> Result<(), Error> {
        if !OPERATORS.contains(&operator) {
            let message = format!("{} cannot be given a meaning", quoted(operator));
            return Err(Diagnostic::new("unknown-operator", message)
                .hint(choices(operator, &OPERATORS))
                .into());
        }
        let callback = function::callback(function);
        // An operator is a constant, under a name that no script can write.
        self.with_machine(|machine| {
            let function = machine.host_function(callback.required, callback.into_native());
            machine.set_constant(operator, runtime::Value::Native(function));
            Ok(())
        })
    }

    /// Adds a class. It is an error if its name is taken.
    pub fn class<T>(&mut self, class: Class<T>) -> Result<(), Error> {
        self.with_machine(|machine| class.define(machine))
    }

    /// What the next run reads. A run reads ahead, and does not leave that to the one after it.
    pub fn read_from(&mut self, input: impl Read + 'static) {
        self.input = Box::new(input);
    }

    /// Sends the output here from now on, and no longer captures it.
    pub fn write_to(&mut self, output: impl Write + 'static) {
        self.output = Some(Box::new(output));
    }

    /// The output that has been captured since the last call of this.
    pub fn take_output(&mut self) -> String {
        String::from_utf8_lossy(&std::mem::take(&mut self.captured.0)).into_owned()
    }

    /// Hands the machine the arguments of `call`, and the host its result.
    fn calling(
        &mut self,
        arguments: &[Value],
        call: impl FnOnce(&mut Machine, &[runtime::Value]) -> Outcome,
    ) -> Result<Value, Error> {
        self.with_machine(|machine| {
            let arguments = import_all(machine, arguments)?;
            let result = call(machine, &arguments)?;
            export(machine, result)
        })
    }

    fn with_machine<T: Default>(
        &mut self,
        work: impl FnOnce(&mut Machine) -> Outcome<T>,
    ) -> Result<T, Error> {
        self.with_host(|host, streams| {
            host.with_streams(streams, |machine| machine.guarded(|machine| work(machine)))
        })
    }

    /// `exit()` ends the work as if it had given nil.
    fn with_host<T: Default>(
        &mut self,
        work: impl FnOnce(&mut Host, Streams) -> Result<T, Ending>,
    ) -> Result<T, Error> {
        let output: &mut dyn Write = match &mut self.output {
            Some(output) => output,
            None => &mut self.captured,
        };
        let input = &mut self.input;
        work(&mut self.host, Streams { input, output }).or_else(|ending| match ending {
            Ending::Exit(_) => Ok(T::default()),
            Ending::Faults(mut faults) => {
                for fault in &mut faults {
                    fault.phase = Some(Phase::Exec);
                }
                Err(Error::within(&self.source, faults))
            }
            Ending::Output(cause) => {
                let message = format!("cannot write the output: {cause}");
                Err(Error::new("io", message))
            }
        })
    }
}

fn compile(source: &Source, language: &Language) -> Result<RpnFile, Error> {
    let tree = parse::parse(&lex::lex(source, language), language);
    rpn::rpn(&tree, language, Some(crate::translate))
}

/// The text of `methan0l.l`, to be respelled for [`Interpreter::with_lexer`].
pub const LEX_FILE: &str = language::builtin::METHAN0L.lex;

/// Output that is bounded as a run file's is.
#[derive(Default)]
struct Captured(Vec<u8>);

impl Write for Captured {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.0.len() + bytes.len() > limits::KEPT_OUTPUT {
            let limit = limits::KEPT_OUTPUT >> 20;
            let message = format!("more than {limit} MiB wait for `take_output`");
            return Err(io::Error::other(message));
        }
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
