//! Marks the answer to an exercise on paper. The workbench finds what is wrong, and this module
//! says what that costs.

mod entries;
mod lines;
mod regex;
mod rewriting;

use super::{Finding, Mark, Verdict};
use base::source::{Diagnostic, Error, Source};
use tables::grammar::ACCEPT;
use workbench::Workbench;
use workbench::files::Files;
use workbench::regex::Regex;
use workbench::textbook::Options;

pub use rewriting::Aim;
use rewriting::Rewriting;
pub use workbench::check::Kind;

pub enum Task {
    /// To find these sets or the table of a grammar.
    Entries(Workbench, Vec<Kind>),
    Rewriting(Rewriting),
    /// To write an equal expression.
    Regex(Regex),
}

impl Task {
    pub fn entries(grammar: Source, kinds: &[Kind]) -> Result<Self, Error> {
        let kinds = Kind::ALL.into_iter().filter(|kind| kinds.contains(kind));
        Ok(Self::Entries(given(grammar)?, kinds.collect()))
    }

    pub fn rewriting(grammar: Source, aims: &[Aim], length: Option<usize>) -> Result<Self, Error> {
        Rewriting::new(given(grammar)?, aims, length).map(Self::Rewriting)
    }

    pub fn regex(answer: &Source) -> Result<Self, Error> {
        let regex = regex::read(answer, None)?;
        refuse_doubts(&regex.source, &regex.doubts)?;
        Ok(Self::Regex(regex))
    }

    /// An `Err` is a limit that was reached before the answer was found right or wrong.
    pub fn mark(&self, answer: &Source) -> Result<Mark, Error> {
        let marked = match self {
            Self::Entries(given, kinds) => {
                lines::mark(answer, |it| entries::mark(given, kinds, it))
            }
            Self::Rewriting(task) => lines::mark(answer, |it| task.mark(it)),
            Self::Regex(expected) => regex::mark(expected, answer),
        };
        let mark = match marked {
            Err(fault) if !is_limit(&fault) => {
                let finding = finding_of("unreadable-answer", &fault);
                Mark::unanswered(Verdict::Unreadable, finding)
            }
            marked => marked?,
        };
        Ok(mark.quoting(answer))
    }
}

fn read_grammar(file: &Source) -> Result<Files, Error> {
    Files::of_source(file.clone(), None, None, &Options::default())
}

fn given(file: Source) -> Result<Workbench, Error> {
    let Files {
        grammar, reading, ..
    } = read_grammar(&file)?;
    refuse_doubts(&file, &reading.doubts)?;
    if grammar.rules[ACCEPT].shortest.is_none() {
        return Err(Error::new(
            "bad-exercise",
            "the grammar's language is empty",
        ));
    }
    Workbench::new(file, grammar, reading)
}

/// If the instructor's file were misread, the whole class would be marked wrongly.
fn refuse_doubts(file: &Source, doubts: &[Diagnostic]) -> Result<(), Error> {
    if doubts.is_empty() {
        return Ok(());
    }
    let message = "its file can be read in two ways; write it so that no flag is needed";
    Err(Error::new("bad-exercise", message).and(Error::within(file, doubts.to_vec())))
}

fn is_limit(fault: &Error) -> bool {
    fault.diagnostics().any(|it| it.code() == "limit")
}

fn finding_of(code: &'static str, fault: &Error) -> Option<Finding> {
    let fault = fault.diagnostics().next()?;
    let finding = Finding::new(code, fault.message()).at(fault.position());
    Some(finding.hint(fault.hint.as_deref().unwrap_or_default().replace('\n', " ")))
}

/// `sentence` is a shortest one that tells the answer's language from the right one.
fn other_language(sentence: &str, is_in_answer: bool) -> Mark {
    let sentence = match sentence {
        "" => "the empty string".to_owned(),
        _ => format!("`{sentence}`"),
    };
    let message = match is_in_answer {
        true => format!("your answer gives {sentence}, which is not in the language"),
        false => format!("your answer does not give {sentence}, which is in the language"),
    };
    Mark::new(0.0, [Finding::new("other-language", message)])
}
