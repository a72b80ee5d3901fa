//! Finds the cases on which a right answer would lose marks, so that they can be refused.

use super::reference::Reference;
use super::run;
use crate::case::Companion;
use base::files::{PhaseFile, RunFile};
use base::source::{Diagnostic, Error, Source, limits, path_as_typed};

impl Reference {
    /// Refuses a case whose run does not always give the same result. If only the final values
    /// of its variables differ, those are not marked.
    pub fn require_repeatable(&mut self) -> Result<(), Error> {
        let (code, first) = (&self.outcome.compiled.rpn, &self.outcome.run);
        let is_variable = |name: &str| first.variables.iter().any(|row| row.name == name);
        let uses = |words: &[&str]| {
            let mut used = code.code.iter().map(|item| &*item.word);
            used.any(|word| words.contains(&word) && !is_variable(word))
        };
        let unrepeatable = |cause: &str, hint: &str| {
            let program = path_as_typed(&self.case.program);
            let message = format!("`{program}` has no one right result: {cause}");
            Error::from(Diagnostic::new("unrepeatable-case", message).hint(hint))
        };
        let words = pipeline::vocabulary(code);
        // Runs in quick succession see the same date. Only a result from another day vouches for it.
        if uses(words.clock) && self.agrees_with_output()? != Some(true) {
            let hint = "if its output does not depend on the time, put that beside it as NAME.out";
            return Err(unrepeatable("it reads the clock", hint));
        }
        let repeats = match uses(words.chance) {
            true => limits::CASE_REPEATS.min(limits::FIXTURE_STEPS / first.steps.max(1)),
            false => u64::from(words.sees_surroundings),
        };
        for _ in 0..repeats {
            let again = self
                .case
                .run(self.source().clone(), limits::FIXTURE_STEPS)?;
            if !is_same_result(first, &again.run) {
                let hint = "give random numbers a fixed seed, and leave out `randomize`";
                return Err(unrepeatable("two runs of it differ", hint));
            }
            self.marks_variables &= first.variables == again.run.variables;
        }
        Ok(())
    }

    /// Refuses a case that does not do what the `.out` or the `.err` beside it says.
    pub(crate) fn require_stated_result(&self) -> Result<(), Error> {
        let run = &self.outcome.run;
        if run.output().is_empty() && self.outcome.output_file.is_some() {
            let message = "it writes its result to a file, and only what is printed is marked";
            let fault = Diagnostic::new("contradicted-case", message);
            return Err(fault.hint("let it write to standard output").into());
        }
        let contradicted = if self.agrees_with_output()? == Some(false) {
            Companion::Output
        } else if self.contradicts_error()? {
            Companion::Error
        } else {
            return Ok(());
        };
        let path = path_as_typed(&self.case.path_of(contradicted));
        let fault = Diagnostic::new("contradicted-case", format!("its run contradicts `{path}`"))
            .hint("`phasekit test` shows the difference; mend the program, or correct that file");
        let errors = Error::within(&run.header.source, run.errors().to_vec());
        Err(Error::from(fault).and(errors))
    }

    /// Refuses a case that cannot be run in a student's language.
    pub(crate) fn require_no_files(&self) -> Result<(), Error> {
        if self.data_files().usage.uses_files {
            let message = "it opens a file, which a language that is handed in may not";
            let hint = "let it read its standard input, from NAME.in";
            return Err(Diagnostic::new("no-files", message).hint(hint).into());
        }
        Ok(())
    }

    fn agrees_with_output(&self) -> Result<Option<bool>, Error> {
        let stated = self.case.read(Companion::Output)?;
        Ok(stated.map(|stated| run::is_same_output(self, &stated)))
    }

    fn contradicts_error(&self) -> Result<bool, Error> {
        let path = self.case.path_of(Companion::Error);
        Ok(path.exists() && !self.outcome.ends_as(Source::open(&path)?.text()))
    }
}

fn is_same_result(one: &RunFile, other: &RunFile) -> bool {
    let ending = |run: &RunFile| (run.status, run.errors().first().map(|error| error.line));
    one.output == other.output && ending(one) == ending(other)
}
