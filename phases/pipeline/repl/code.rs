//! Cuts the RPN of a whole session down to that of its last entry.

use std::collections::HashSet;
use std::ops::Range;

use smol_str::SmolStr;

use super::grammar::{BOUNDARY, START};
use base::files::RpnFile;
use base::files::rpn::{Item, ItemKind, Routine};
use base::source::Diagnostic;
use base::source::names::quoted;
use base::words::Word;

/// Removes the main code of the earlier entries, which has run. Their names and routines stay.
///
/// So does the code that sets up the library, which every run needs. Gives its length.
pub(super) fn remove_earlier(file: &mut RpnFile) -> Result<usize, Diagnostic> {
    let boundary = (file.code.iter()).rposition(|item| item.position() == BOUNDARY);
    let end = boundary.map_or(0, |last| last + 1);
    let set_up = set_up_length(file);
    // A label just behind the set-up is the library's.
    let is_kept = |address| address >= end || set_up > 0 && address <= set_up;
    file.labels.retain(|label| is_kept(label.address as usize));
    remove(file, set_up..end);
    let placed: HashSet<&SmolStr> = file.labels.iter().map(|label| &label.name).collect();
    let is_lost = |item: &&Item| item.kind == ItemKind::Label && !placed.contains(&item.word);
    file.code.iter().find(is_lost).map_or(Ok(set_up), |item| {
        let message = format!("the label {} is in an earlier entry", quoted(&item.word));
        Err(Diagnostic::new("undefined-label", message)
            .at(item.position())
            .hint("a jump and its label must stand in one entry"))
    })
}

/// The set-up ends before the first store into a global, whose value carries over.
fn set_up_length(file: &RpnFile) -> usize {
    let is_past = |item: &Item| item.position() == START || is_global(file, item);
    let end = file.code.iter().position(is_past).unwrap_or(0);
    // The value for an `into` stands before the variable.
    end.saturating_sub(is_stored_into(file, end).into())
}

fn is_global(file: &RpnFile, item: &Item) -> bool {
    let row = || match item.id {
        Some(id) => file.identifiers.get(id as usize),
        None => file.identifiers.iter().find(|row| row.name == item.word),
    };
    item.kind == ItemKind::Variable && row().is_some_and(|row| file.is_global(row))
}

fn is_stored_into(file: &RpnFile, address: usize) -> bool {
    let next = file.code.get(address + 1);
    next.is_some_and(|it| it.kind == ItemKind::Operator && it.word == Word::StoreInto.name())
}

/// Refuses an entry that uses one of the `lost` globals before it declares that again.
pub(super) fn expect_none_lost(
    file: &RpnFile,
    lines_before: u32,
    mut lost: HashSet<SmolStr>,
) -> Result<(), Diagnostic> {
    for (address, item) in file.code.iter().enumerate() {
        if item.line > lines_before
            && is_global(file, item)
            && lost.remove(&item.word)
            && !is_stored_into(file, address)
        {
            let message = format!("the value of {} ended with its entry", quoted(&item.word));
            return Err(Diagnostic::new("not-carried", message)
                .at(item.position())
                .hint(
                    "only numbers, bools, strings and nil carry over; \
                 use it in the entry that makes it, or give the program to `phasekit run`",
                ));
        }
    }
    Ok(())
}

/// Whether the program wrote it, and not the library.
pub(super) fn is_own(routine: &Routine) -> bool {
    routine.origin.0.is_known()
}

/// Removes what the library and the earlier entries wrote, for a listing of the new code alone.
pub(super) fn keep_new(file: &mut RpnFile, set_up: usize, is_earlier: impl Fn(&SmolStr) -> bool) {
    remove(file, 0..set_up);
    let has_routines = !file.routines.is_empty();
    file.routines.sort_by_key(|routine| routine.address);
    for index in (0..file.routines.len()).rev() {
        if !is_own(&file.routines[index]) || is_earlier(&file.routines[index].name) {
            let start = file.routines.remove(index).address as usize;
            let next = file.routines.get(index);
            let end = next.map_or(file.code.len(), |next| next.address as usize);
            remove(file, start..end);
        }
    }
    // The main code ends with a `return` only to keep out of the routines behind it.
    if has_routines && file.routines.is_empty() {
        file.code.pop();
    }
}

/// Removes items, and the labels that only they used.
fn remove(file: &mut RpnFile, items: Range<usize>) {
    let (start, end) = (items.start as u32, items.end as u32);
    file.code.drain(items);
    let labels = file.code.iter().filter(|item| item.kind == ItemKind::Label);
    let used: HashSet<&SmolStr> = labels.map(|item| &item.word).collect();
    file.labels.retain(|label| used.contains(&label.name));
    let of_labels = file.labels.iter_mut().map(|label| &mut label.address);
    let of_routines = file.routines.iter_mut().map(|routine| &mut routine.address);
    for address in of_labels.chain(of_routines).filter(|at| **at >= end) {
        *address -= end - start;
    }
}
