//! Records a run for the page to replay: a list of changes for each step.
//!
//! The program runs once. Past the journal's bounds it goes on unrecorded, so its output and its
//! error are known all the same.

use std::collections::HashMap;
use std::io::{self, Read, Write};

use serde::Serialize;

use base::files::{RpnFile, RunFile};
use base::source::limits;
use exec::journal::{Change, Entry, Journal};
use exec::{Options, Purpose, STEP_LIMIT};
use language::Language;

/// The page's `Run`.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Recording {
    texts: Vec<String>,
    /// The state before the first step. It is empty if the program did not start.
    start: Vec<Change>,
    /// Their `Print`s count UTF-16 units of `output`, not bytes.
    steps: Vec<Entry>,
    bound: usize,
    ending: Ending,
    /// More than there are `steps` exactly when the recording is cut.
    total: u64,
    output: String,
    output_cut: bool,
    status: i32,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
enum Ending {
    Finished,
    Failed,
    /// By the limit on steps.
    Stopped,
}

/// Runs a program and records it. Unless `options` limit its steps, [`limits::EXPLORED_STEPS`] does.
///
/// The run file holds the same start of the output as the recording.
pub fn record(file: &RpnFile, input: &mut dyn Read, options: &Options) -> (Recording, RunFile) {
    let mut options = options.clone().keep_output(false);
    options.max_steps.get_or_insert(limits::EXPLORED_STEPS);
    let mut output = Head::default();
    let mut journal = Journal::default();
    let purpose = Purpose::Record(&mut journal);
    let mut run = pipeline::run(file, input, &mut output, &options, purpose)
        .expect("a `Head` takes every write");
    let mut lengths = Lengths {
        rest: &output.bytes,
        owed: 0,
    };
    for step in &mut journal.steps {
        step.changes.retain_mut(|change| match change {
            Change::Print(length) => {
                *length = lengths.take(*length);
                *length > 0
            }
            _ => true,
        });
    }
    let recorded = journal.steps.len() as u64;
    let recording = Recording {
        texts: journal.texts.into_iter().collect(),
        start: journal.start,
        steps: journal.steps,
        bound: limits::RECORDED_STEPS,
        ending: match run.header.errors.first() {
            None => Ending::Finished,
            Some(fault) if fault.code() == STEP_LIMIT => Ending::Stopped,
            Some(_) => Ending::Failed,
        },
        // The run file also counts a module's items and a library method's rounds.
        total: if journal.is_cut {
            run.steps.max(recorded + 1)
        } else {
            recorded
        },
        output: String::from_utf8_lossy(&output.bytes).into_owned(),
        output_cut: output.is_cut,
        status: run.status,
    };
    run.output = output.bytes;
    (recording, run)
}

impl Recording {
    /// Gives the types of variables the names that the program knows them by.
    pub fn respell_types(&mut self, language: &Language) {
        let mut respelled = HashMap::new();
        let later = self.steps.iter_mut().flat_map(|step| &mut step.changes);
        for change in self.start.iter_mut().chain(later) {
            if let Change::Set { type_name, .. } = change {
                // A value or a name may share the text, so it is not changed in place.
                *type_name = *respelled.entry(*type_name).or_insert_with_key(|&old| {
                    self.texts
                        .push(language.type_spelling(&self.texts[old]).to_owned());
                    self.texts.len() - 1
                });
            }
        }
    }

    /// The item at which the run failed, if the recording got that far.
    pub fn failed_item(&self) -> Option<usize> {
        let is_whole = self.total == self.steps.len() as u64;
        let last = self.steps.last();
        last.filter(|_| is_whole && self.ending == Ending::Failed)
            .map(|step| step.address as usize)
    }
}

/// Keeps the start of what is written to it.
#[derive(Default)]
struct Head {
    bytes: Vec<u8>,
    is_cut: bool,
}

impl Write for Head {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let kept = bytes.len().min(limits::RECORDED_OUTPUT - self.bytes.len());
        self.bytes.extend_from_slice(&bytes[..kept]);
        self.is_cut |= kept < bytes.len();
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Measures the output piece by piece, as the page counts it.
struct Lengths<'a> {
    rest: &'a [u8],
    /// Bytes that are printed, of a character that is not yet whole.
    owed: usize,
}

impl Lengths<'_> {
    /// The UTF-16 units of the characters that `printed` more bytes make whole.
    fn take(&mut self, printed: usize) -> usize {
        self.owed += printed;
        let mut units = 0;
        while let Some(chunk) = self.rest[..self.rest.len().min(4)].utf8_chunks().next() {
            let (bytes, width) = match chunk.valid().chars().next() {
                Some(character) => (character.len_utf8(), character.len_utf16()),
                None => (chunk.invalid().len(), 1),
            };
            if bytes > self.owed {
                break;
            }
            (self.rest, self.owed) = (&self.rest[bytes..], self.owed - bytes);
            units += width;
        }
        units
    }
}

#[cfg(test)]
mod tests;
