//! An interpreter between runs: files and their input go in, and run files come out.

use std::io;

use super::Interpreter;
use super::run::Meter;
use crate::runtime::native::{Cause, Outcome, Unwind};
use crate::runtime::value::Value;
use base::files::{RpnFile, RunFile};
use base::source::{Diagnostic, Phase};
use exec::console::Console;
use exec::journal::Journal;
use exec::{Observer, Options, Stop};

/// Keeps variables, classes and functions from one run to the next.
pub struct Session {
    /// Absent only while it is lent a console.
    idle: Option<Interpreter<'static>>,
}

impl Session {
    pub fn new(options: &Options) -> Self {
        Self {
            idle: Some(Interpreter::new(no_console(), options)),
        }
    }

    /// The interpreter, with no input and its output dropped: for defining and looking.
    pub fn interpreter(&mut self) -> &mut Interpreter<'static> {
        self.idle.as_mut().expect("an earlier run has panicked")
    }

    pub fn idle(&self) -> &Interpreter<'static> {
        self.idle.as_ref().expect("an earlier run has panicked")
    }

    /// Lends the interpreter a console and a fresh allowance of steps. Gives what `work` gives,
    /// and the output that the console has kept.
    pub fn attend<'io, T>(
        &mut self,
        console: Console<'io>,
        observer: Option<Observer<'io>>,
        work: impl FnOnce(&mut Interpreter<'io>) -> T,
    ) -> io::Result<(T, Vec<u8>)> {
        let idle = self.idle.take().expect("an earlier run has panicked");
        let (mut interpreter, _) = idle.with_console(console, observer);
        let result = work(&mut interpreter);
        let (idle, console) = interpreter.with_console(no_console(), None);
        self.idle = Some(idle);
        Ok((result, console.finish()?))
    }

    /// Runs a whole program, with its `on_exit` handlers.
    pub fn run<'io>(
        &mut self,
        file: &RpnFile,
        console: Console<'io>,
        observer: Option<Observer<'io>>,
    ) -> io::Result<RunFile> {
        let (run, output) = self.attend(console, observer, |interpreter| {
            interpreter.run_program(file)
        })?;
        Ok(RunFile { output, ..run? })
    }

    /// As [`run`](Self::run), filling `journal`.
    pub fn record(
        &mut self,
        file: &RpnFile,
        console: Console,
        journal: &mut Journal,
    ) -> io::Result<RunFile> {
        let (run, output) = self.attend(console, None, |interpreter| {
            interpreter.start_recording();
            let run = interpreter.run_program(file);
            *journal = interpreter.finish_recording().unwrap_or_default();
            run
        })?;
        Ok(RunFile { output, ..run? })
    }
}

/// How a run has ended, if not with a value.
pub enum Ending {
    /// The verifier's faults, or the one of the run.
    Faults(Vec<Diagnostic>),
    /// By `exit()`.
    Exit(i32),
    Output(io::Error),
}

impl<'io> Interpreter<'io> {
    /// Runs a file in main's frame, and gives what it returns.
    pub fn run_file(&mut self, file: &RpnFile) -> Result<Value, Ending> {
        let code = self.load(file).map_err(Ending::Faults)?;
        self.code.set_main(code);
        self.guarded(|interpreter| interpreter.evaluate(code))
    }

    /// Runs what `on_exit` has registered, also while they run.
    pub fn run_exit_handlers(&mut self) -> Result<(), Ending> {
        self.guarded(|interpreter| {
            while !interpreter.exit_handlers.is_empty() {
                let handler = interpreter.exit_handlers.remove(0);
                interpreter.call(handler, &[])?;
            }
            Ok(())
        })
    }

    /// Does work that may run scripts, and explains what they leave uncaught.
    pub fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> Outcome<T>) -> Result<T, Ending> {
        self.backtrace = None;
        let pins = self.heap.pins();
        let result = work(self).map_err(|unwind| self.ending(unwind));
        self.heap.unpin(pins);
        result
    }

    fn ending(&mut self, Unwind(cause): Unwind) -> Ending {
        let backtrace = self.backtrace.take();
        self.record_ending(&cause, backtrace.as_ref().and_then(|trace| trace.in_main));
        let fault = match *cause {
            Cause::Error(message) => Diagnostic::new("run-time-error", message),
            Cause::Thrown(value) => self.uncaught(value),
            Cause::Stop(Stop::Fault(fault, _)) => *fault,
            Cause::Stop(Stop::Halt(status)) => return Ending::Exit(status),
            Cause::Stop(Stop::Output(error)) => return Ending::Output(error),
        };
        Ending::Faults(vec![match backtrace {
            Some(backtrace) => self.explain(fault, backtrace),
            None => fault,
        }])
    }

    fn run_program(&mut self, file: &RpnFile) -> io::Result<RunFile> {
        let ended = match self.run_file(file) {
            Ok(Value::Int(status)) => Ok(status as i32),
            Ok(_) => Ok(0),
            Err(Ending::Exit(status)) => Ok(status),
            Err(ending) => Err(ending),
        };
        let (status, faults) =
            match ended.and_then(|status| self.run_exit_handlers().map(|()| status)) {
                Ok(status) | Err(Ending::Exit(status)) => (status, Vec::new()),
                Err(Ending::Faults(faults)) => (0, faults),
                Err(Ending::Output(error)) => return Err(error),
            };
        Ok(RunFile {
            header: file.header.with(Phase::Exec, faults),
            output: Vec::new(),
            variables: self.variable_rows(0),
            calls: std::mem::take(&mut self.failed_calls),
            steps: self.meter.steps(),
            status,
        })
    }

    /// The same interpreter on another console, and the console that it had.
    fn with_console<'next>(
        self,
        console: Console<'next>,
        observer: Option<Observer<'next>>,
    ) -> (Interpreter<'next>, Console<'io>) {
        let interpreter = Interpreter {
            console,
            observer,
            recorder: None,
            meter: Meter::new(self.options.max_steps),
            heap: self.heap,
            symbols: self.symbols,
            classes: self.classes,
            options: self.options,
            folders: self.folders,
            exit_handlers: self.exit_handlers,
            constants: self.constants,
            functions: self.functions,
            hosts: self.hosts,
            border: self.border,
            code: self.code,
            scope: self.scope,
            hidden_scopes: self.hidden_scopes,
            stack: self.stack,
            calls: self.calls,
            handlers: self.handlers,
            address: self.address,
            callbacks: self.callbacks,
            backtrace: None,
            failed_calls: Vec::new(),
        };
        (interpreter, self.console)
    }
}

/// Both streams have no size, so nothing is leaked.
fn no_console() -> Console<'static> {
    Console::new(
        Box::leak(Box::new(io::empty())),
        Box::leak(Box::new(io::sink())),
        false,
    )
}
