//! The commands that only a scripting language has.

use super::super::terminal;
use super::{Command, INTERRUPTED, Repl, Row};
use base::files::table::Table;
use base::source::{Diagnostic, Error, Source, Span, limits};

#[rustfmt::skip]
const COMMANDS: [Row; 3] = [
    (":classes", Command::Classes,    "the classes so far"),
    (":load",    Command::Load,       "run the file named after it, and keep what it defines"),
    (":calc",    Command::Calculator, "number each result, or stop: @1 is the first, @_ the latest"),
];

impl Repl {
    pub(super) fn begin_script(&mut self, is_calculator: bool) -> Result<(), Error> {
        if self.evaluator.as_script().is_some() {
            let before_help = self.commands.len() - 2;
            self.commands.splice(before_help..before_help, COMMANDS);
        } else if is_calculator {
            return Err(Error::new("usage", "only Methan0l has a calculator mode"));
        }
        if is_calculator {
            self.toggle_calculator();
        }
        Ok(())
    }

    pub(super) fn toggle_calculator(&mut self) {
        if let Some(script) = self.evaluator.as_script() {
            script.toggle_calculator();
        }
    }

    pub(super) fn list_classes(&mut self) -> Result<(), Error> {
        let rows = self.evaluator.as_script().map(|script| script.classes());
        let headings = ["class", "base", "fields", "methods"];
        terminal::print(|out| Table::new(&headings, rows.unwrap_or_default()).write_text(out))
    }

    /// Tells whether the session goes on. `command` is where the line stands in the session.
    pub(super) fn load(&mut self, path: &str, command: Span) -> Result<bool, Error> {
        let opened = match path.trim_matches('"') {
            "" => Err(Error::new("usage", "`:load` takes the path of a program")),
            path => Source::open_within(path.as_ref(), self.encoding, limits::SOURCE),
        };
        let (source, script) = match (opened, self.evaluator.as_script()) {
            (Ok(source), Some(script)) => (source, script),
            (Ok(_), None) => return Ok(true),
            (Err(error), _) => {
                let at_command = |fault: &Diagnostic| fault.clone().at(command);
                self.report(&Vec::from_iter(error.diagnostics().map(at_command)));
                return Ok(true);
            }
        };
        INTERRUPTED.store(false, std::sync::atomic::Ordering::Relaxed);
        let (mut input, mut output) = self.lines.streams();
        let result = script.load(&source, &mut input, &mut output);
        let result = result.and_then(|faults| output.end_line().map(|()| faults));
        let Some(faults) = terminal::unless_closed(result)? else {
            return Ok(false);
        };
        if !faults.is_empty() {
            self.has_failed = true;
            terminal::show_faults(&faults, &source);
        }
        Ok(true)
    }

    pub(super) fn has_exited(&mut self) -> bool {
        (self.evaluator.as_script()).is_some_and(|script| script.has_exited())
    }

    /// The end of the session is the script's normal end.
    pub(super) fn finish_script(&mut self) -> Result<(), Error> {
        if let Some(script) = self.evaluator.as_script() {
            let (mut input, mut output) = self.lines.streams();
            let faults = terminal::unless_closed(script.finish(&mut input, &mut output))?;
            self.report(&faults.unwrap_or_default());
        }
        Ok(())
    }
}
