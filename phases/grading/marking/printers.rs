//! Finds the place in a program that printed each part of its output, for feedback to point at.

use std::io;

use super::reference::Reference;
use base::source::{Position, limits};
use exec::Purpose;
use exec::journal::{Change, Journal};

/// For each item that printed, the length of the output after it, and its place.
pub(super) struct Printers(Vec<(usize, Position)>);

impl Printers {
    /// Runs the program again, as far as a journal reaches.
    pub fn of(reference: &Reference) -> Self {
        let code = &reference.outcome.compiled.rpn;
        let (options, _) = reference.options(limits::RECORDED_STEPS as u64);
        let (mut journal, mut input) = (Journal::default(), reference.input.as_slice());
        let purpose = Purpose::Record(&mut journal);
        // Only the output could fail, and a sink does not.
        let _ = pipeline::run(code, &mut input, &mut io::sink(), &options, purpose);
        let (mut printers, mut length) = (Vec::new(), 0);
        for step in &journal.steps {
            for change in &step.changes {
                if let Change::Print(bytes) = change {
                    length += bytes;
                    let item = code.code.get(step.address as usize);
                    printers.extend(item.map(|item| (length, item.position())));
                }
            }
        }
        Self(printers)
    }

    /// The place that printed the byte at `offset`, if it is known.
    pub fn at(&self, offset: usize) -> Position {
        let index = self.0.partition_point(|&(end, _)| end <= offset);
        (self.0.get(index)).map_or_else(Position::default, |&(_, place)| place)
    }
}
