//! The other texts that a program's positions may lie in: an included file, a module, a rewrite.
//!
//! A [`Position`] holds only a number, so that it stays small. The table is a part of the program's
//! [`Source`], so it goes wherever that does.

use std::collections::HashMap;
use std::iter::successors;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Diagnostic, Lines, Position, Source, is_default, limits};

/// 0 is the program's own file, and 1 the first of its [`Source::origins`].
pub type OriginId = u32;

/// One use of another text. A file that is included twice has two.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Origin {
    pub name: String,
    /// Of the uses of one name, only the first needs it.
    #[serde(skip_serializing_if = "is_default")]
    pub text: Arc<String>,
    /// The place that brought the text in. It lies in an earlier origin, so no chain is a circle.
    #[serde(skip_serializing_if = "is_default")]
    pub from: Position,
    /// The text stands for what is written at `from`, as a macro's does, and is not included there.
    #[serde(skip_serializing_if = "is_default")]
    pub expanded: bool,
}

#[doc(hidden)]
impl Source {
    /// `None` for the program's own file.
    fn origin(&self, id: OriginId) -> Option<&Origin> {
        self.origins.get((id as usize).checked_sub(1)?)
    }

    pub fn name_of(&self, place: Position) -> &str {
        self.origin(place.origin).map_or(&self.name, |it| &it.name)
    }

    /// By [`OriginId`]. An origin without a text has the first text of its name.
    pub(super) fn lines_by_origin(&self) -> Vec<Lines<'_>> {
        let mut all = vec![Lines::new(&self.text)];
        let mut first_named = HashMap::from([(&self.name, 0)]);
        for Origin { name, text, .. } in &self.origins {
            let first = *first_named.entry(name).or_insert(all.len());
            let shared = all.get(first).filter(|_| text.is_empty()).cloned();
            all.push(shared.unwrap_or_else(|| Lines::new(text)));
        }
        all
    }

    /// The text of the line of `place`.
    pub fn line_at(&self, place: Position) -> Option<&str> {
        (self.lines_by_origin().get(place.origin as usize))?.get(place.line)
    }

    /// For a table: `9`, `defs.inc:9`, or nothing if the line is unknown.
    pub fn line_cell(&self, Position { line, origin, .. }: Position) -> String {
        match self.origin(origin) {
            _ if line == 0 => String::new(),
            Some(file) => format!("{}:{line}", file.name),
            None => line.to_string(),
        }
    }

    /// `line 9`, or `line 9 of defs.inc`
    pub fn describe_line(&self, Position { line, origin, .. }: Position) -> String {
        let file = self.origin(origin).map(|it| format!(" of {}", it.name));
        format!("line {line}{}", file.unwrap_or_default())
    }

    /// The origins that have led to `place`, the innermost first.
    pub(super) fn origins_of(&self, place: Position) -> impl Iterator<Item = &Origin> {
        let innermost = self.origin(place.origin);
        successors(innermost, |it| self.origin(it.from.origin)).take(limits::MODULE_DEPTH)
    }

    /// Puts faults in the order of the program, with each text in the place that brought it in.
    pub fn sort_faults(&self, faults: &mut [Diagnostic]) {
        faults.sort_by_cached_key(|fault| {
            let uses = self.origins_of(fault.position()).map(|origin| origin.from);
            let path = Vec::from_iter([fault.position()].into_iter().chain(uses));
            Vec::from_iter(path.into_iter().rev())
        });
    }

    /// Makes an origin of each file that a [note](Diagnostic::note_in) of the fault lies in.
    pub fn adopt(&mut self, fault: &mut Diagnostic) {
        for note in &mut fault.notes {
            if let Some((origin, place)) = note.elsewhere.take() {
                self.origins.push(origin);
                let id = self.origins.len() as OriginId;
                (note.origin, note.line, note.column) = (id, place.line, place.column);
            }
        }
    }
}
