//! Runs a whole program or one file of it, and tells how that has ended.

use std::io;

use crate::runtime::native::Cause;
use crate::runtime::{Machine, Outcome, Unwind, Value};
use base::files::{RpnFile, RunFile};
use base::source::{Diagnostic, Phase};
use exec::{Purpose, Stop};

/// How a run has ended, if not with a value.
pub enum Ending {
    /// The verifier's faults, or the one of the run.
    Faults(Vec<Diagnostic>),
    /// By `exit()`.
    Exit(i32),
    Output(io::Error),
}

impl<'io> Machine<'io> {
    /// Runs a file in main's frame, and gives what it returns.
    pub fn run_file(&mut self, file: &RpnFile) -> Result<Value, Ending> {
        let code = self.load(file).map_err(Ending::Faults)?;
        self.code.set_main(code);
        self.import_libraries()?;
        self.guarded(|machine| machine.evaluate(code))
    }

    /// Runs what `on_exit` has registered, also while they run.
    pub fn run_exit_handlers(&mut self) -> Result<(), Ending> {
        self.guarded(|machine| {
            while !machine.exit_handlers.is_empty() {
                let handler = machine.exit_handlers.remove(0);
                machine.call(handler, &[])?;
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

    /// Runs a whole program, with its `on_exit` handlers.
    pub fn run_program<'a: 'io>(
        mut self,
        file: &RpnFile,
        purpose: Purpose<'a>,
    ) -> io::Result<RunFile> {
        let mut journal = None;
        match purpose {
            Purpose::Trace(observer) => self.observer = Some(observer),
            Purpose::Record(wanted) => {
                self.start_recording();
                journal = Some(wanted);
            }
            Purpose::Plain | Purpose::Resume(_) => {}
        }
        let ended = match self.run_file(file) {
            Ok(Value::Int(status)) => Ok(status as i32),
            Ok(_) => Ok(0),
            Err(Ending::Exit(status)) => Ok(status),
            Err(ending) => Err(ending),
        };
        let ended = ended.and_then(|status| self.run_exit_handlers().map(|()| status));
        if let Some(journal) = journal {
            *journal = self.finish_recording().unwrap_or_default();
        }
        let (status, faults) = match ended {
            Ok(status) | Err(Ending::Exit(status)) => (status, Vec::new()),
            Err(Ending::Faults(faults)) => (0, faults),
            Err(Ending::Output(error)) => return Err(error),
        };
        Ok(RunFile {
            header: file.header.with(Phase::Exec, faults),

            variables: self.variable_rows(0),
            calls: self.failed_calls,
            steps: self.meter.steps(),
            status,
            output: self.console.finish()?,
        })
    }
}
