//! What the embedding API and the REPL ask of an interpreter, in the host's [`Value`]s.

mod value;

use std::any::TypeId;
use std::io::{Read, Write};
use std::rc::Rc;

use super::class_table::Definition;
use super::machine::{Ending, HostFn, Interpreter, Session};
use super::native::{Outcome, Unwind};
use super::object::Body;
use super::value::Value as Inner;
use super::{convert, text};
use base::files::{RpnFile, VariableValue};
use base::source::names::quoted;
use exec::Options;
use exec::console::Console;

pub use value::Border;
pub use value::{Handle, Value};
use value::{export, import, import_all};

/// An interpreter that outlives its runs.
pub struct Host(Session);

/// The console of one run.
pub struct Streams<'io> {
    pub input: &'io mut dyn Read,
    pub output: &'io mut dyn Write,
}

/// A function of the host's. The message of a failure is thrown as a String.
pub struct Callback {
    /// How many arguments it needs, a method's object among them.
    pub required: usize,
    pub run: Box<Run>,
}

type Run = dyn Fn(Vec<Value>) -> Result<Value, String>;

/// A class whose objects hold Rust data of one type.
pub struct HostClass {
    pub name: String,
    pub data_type: TypeId,
    pub interfaces: Vec<String>,
    /// Gives a handle to new data.
    pub constructor: Callback,
    pub methods: Vec<(String, Callback)>,
}

/// What a host may call.
pub enum Callee<'a> {
    Named(&'a str),
    Value(&'a Value),
    Method(&'a Value, &'a str),
}

impl Host {
    pub fn new(options: &Options) -> Self {
        Self(Session::new(options))
    }

    /// Runs a file in main's frame, and gives what it returns.
    pub fn run(&mut self, file: &RpnFile, streams: Streams) -> Result<Value, Ending> {
        self.attend(streams, |interpreter| {
            let result = interpreter.run_file(file)?;
            interpreter.guarded(|interpreter| export(interpreter, result))
        })
    }

    pub fn run_exit_handlers(&mut self, streams: Streams) -> Result<(), Ending> {
        self.attend(streams, |interpreter| interpreter.run_exit_handlers())
    }

    pub fn call(
        &mut self,
        callee: Callee,
        arguments: &[Value],
        streams: Streams,
    ) -> Result<Value, Ending> {
        self.attend(streams, |interpreter| {
            interpreter.guarded(|interpreter| {
                let arguments = import_all(interpreter, arguments)?;
                let result = call(interpreter, callee, &arguments)?;
                export(interpreter, result)
            })
        })
    }

    fn attend<T>(
        &mut self,
        Streams { input, output }: Streams,
        work: impl FnOnce(&mut Interpreter) -> Result<T, Ending>,
    ) -> Result<T, Ending> {
        let attended = self
            .0
            .attend(Console::new(input, output, false), None, |interpreter| {
                work(interpreter)
            });
        attended.map_err(Ending::Output)?.0
    }

    /// A variable of main.
    pub fn get(&mut self, name: &str) -> Result<Value, Ending> {
        self.0.interpreter().guarded(|interpreter| {
            let name = interpreter.symbols.intern(name);
            let value = interpreter.main_variable(name)?;
            export(interpreter, value)
        })
    }

    pub fn set(&mut self, name: &str, value: &Value) -> Result<(), Ending> {
        self.0.interpreter().guarded(|interpreter| {
            let (name, value) = (
                interpreter.symbols.intern(name),
                import(interpreter, value)?,
            );
            interpreter.set_main_variable(name, value)
        })
    }

    /// Gives a meaning to `name` in every frame that has no such variable.
    pub fn define_constant(&mut self, name: &str, value: &Value) -> Result<(), Ending> {
        self.0.interpreter().guarded(|interpreter| {
            let value = import(interpreter, value)?;
            set_constant(interpreter, name, value);
            Ok(())
        })
    }

    pub fn define_function(&mut self, name: &str, callback: Callback) {
        self.define_native(name, callback.required, native(callback));
    }

    fn define_native(&mut self, name: &str, required: usize, run: HostFn) {
        let interpreter = self.0.interpreter();
        let function = interpreter.host_function(required, run);
        interpreter.define_function(name, function);
    }

    /// An operator is a constant, under a name that no script can write.
    pub fn define_operator(&mut self, operator: &str, callback: Callback) {
        let interpreter = self.0.interpreter();
        let function = interpreter.host_function(callback.required, native(callback));
        set_constant(interpreter, operator, Inner::Native(function));
    }

    pub fn define_class(&mut self, class: HostClass) -> Result<(), Ending> {
        self.0
            .interpreter()
            .guarded(|interpreter| define_class(interpreter, class))
    }

    /// Defines the global function `show`, which prints a result with its number and keeps it
    /// as the constants `@NUMBER` and `@_`; and `reset_cas`, which forgets them.
    pub fn number_results(&mut self, show: &str) {
        let count = Rc::new(std::cell::Cell::new(0_u64));
        let shown = Rc::clone(&count);
        let show_result = move |interpreter: &mut Interpreter, arguments: &[Inner]| {
            if !arguments[0].is_nil() {
                let text = text::text(interpreter, arguments[0])?;
                shown.set(shown.get() + 1);
                let name = format!("@{}", shown.get());
                set_constant(interpreter, &name, arguments[0]);
                set_constant(interpreter, "@_", arguments[0]);
                interpreter
                    .console
                    .write(&[name.as_bytes(), b" = ", &text, b"\n"].concat())?;
            }
            Ok(Inner::Nil)
        };
        let reset = move |interpreter: &mut Interpreter, _: &[Inner]| {
            count.set(0);
            let symbols = &interpreter.symbols;
            interpreter
                .constants
                .retain(|&name, _| !symbols.name(name).starts_with('@'));
            Ok(Inner::Nil)
        };
        self.define_native(show, 1, Rc::new(show_result));
        self.define_native("reset_cas", 0, Rc::new(reset));
    }

    /// Main's variables.
    pub fn variables(&self) -> Vec<VariableValue> {
        self.0.idle().variable_rows(0)
    }

    /// The name, base, fields and methods of each class that scripts or the host have defined.
    pub fn classes(&self) -> Vec<[String; 4]> {
        let Interpreter {
            classes, symbols, ..
        } = self.0.idle();
        let names = |names: Vec<_>| {
            Vec::from_iter(names.into_iter().map(|name| symbols.name(name))).join(", ")
        };
        let row = |id| {
            let class = &classes[id];
            let own = class
                .methods
                .iter()
                .filter(|(_, method)| method.owner == id);
            [
                vec![class.name],
                Vec::from_iter(class.parent.map(|parent| classes[parent].name)),
                class.fields.keys().copied().collect(),
                own.map(|(&name, _)| name).collect(),
            ]
            .map(names)
        };
        classes.defined().map(row).collect()
    }
}

fn call(interpreter: &mut Interpreter, callee: Callee, arguments: &[Inner]) -> Outcome {
    match callee {
        Callee::Named(name) => {
            let name = interpreter.symbols.intern(name);
            interpreter.call_named(name, arguments)
        }
        Callee::Value(function) => {
            let function = import(interpreter, function)?;
            interpreter.call(function, arguments)
        }
        Callee::Method(object, name) => {
            let (object, name) = (
                import(interpreter, object)?,
                interpreter.symbols.intern(name),
            );
            interpreter.invoke(object, name, arguments)
        }
    }
}

fn set_constant(interpreter: &mut Interpreter, name: &str, value: Inner) {
    let name = interpreter.symbols.intern(name);
    interpreter.constants.insert(name, value);
}

fn native(callback: Callback) -> HostFn {
    Rc::new(move |interpreter, arguments| {
        let arguments = arguments.iter().map(|&value| export(interpreter, value));
        let result = (callback.run)(arguments.collect::<Outcome<_>>()?);
        import(interpreter, &result.map_err(Unwind::error)?)
    })
}

fn define_class(interpreter: &mut Interpreter, class: HostClass) -> Outcome<()> {
    let name = interpreter.symbols.intern(&class.name);
    if interpreter.classes.find(name).is_some() {
        return Err(Unwind::error(format!(
            "there already is a class {}",
            quoted(&class.name)
        )));
    }
    let interface = |name: &String| {
        let found = interpreter
            .symbols
            .find(name)
            .and_then(|name| interpreter.classes.find(name));
        found.ok_or_else(|| Unwind::error(format!("there is no interface {}", quoted(name))))
    };
    let interfaces = class
        .interfaces
        .iter()
        .map(interface)
        .collect::<Outcome<_>>()?;
    let construct = (
        "construct".to_owned(),
        class.constructor.required + 1,
        constructor(class.constructor),
    );
    let methods = class
        .methods
        .into_iter()
        .map(|(name, method)| (name, method.required, native(method)));
    let members = methods.chain([construct]).map(|(name, required, run)| {
        let function = interpreter.host_function(required, run);
        (interpreter.symbols.intern(&name), Inner::Native(function))
    });
    let definition = Definition {
        name,
        parent: None,
        interfaces,
        is_interface: false,
        members: members.collect(),
    };
    let id = interpreter
        .classes
        .define(&interpreter.symbols, definition)?;
    interpreter.border.classes.insert(class.data_type, id);
    Ok(())
}

/// Puts the new data into the object that `new:` has made, which may be of a script's subclass.
fn constructor(callback: Callback) -> HostFn {
    let make = native(callback);
    Rc::new(move |interpreter, arguments| {
        let made = make(interpreter, &arguments[1..])?;
        let (Inner::Object(this), Inner::Object(made)) = (arguments[0], made) else {
            return Err(convert::expected(interpreter, "an object", arguments[0]));
        };
        let body: Body = std::mem::take(&mut interpreter.heap[made].body);
        interpreter.heap[this].body = body;
        Ok(Inner::Nil)
    })
}
