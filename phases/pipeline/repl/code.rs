//! Cuts the RPN of a whole session down to that of its last entry.

use std::collections::HashSet;
use std::ops::Range;

use smol_str::SmolStr;

use super::grammar::BOUNDARY;
use base::files::RpnFile;
use base::files::rpn::{Item, ItemKind};
use base::source::Diagnostic;
use base::source::names::quoted;

/// Removes the main code of the earlier entries, which has run. Their names and routines stay.
pub(super) fn remove_earlier(file: &mut RpnFile) -> Result<(), Diagnostic> {
    let boundary = (file.code.iter()).rposition(|item| item.position() == BOUNDARY);
    let end = boundary.map_or(0, |last| last + 1);
    file.labels.retain(|label| label.address as usize >= end);
    remove(file, 0..end);
    let placed: HashSet<&SmolStr> = file.labels.iter().map(|label| &label.name).collect();
    let is_lost = |item: &&Item| item.kind == ItemKind::Label && !placed.contains(&item.word);
    file.code.iter().find(is_lost).map_or(Ok(()), |item| {
        let message = format!("the label {} is in an earlier entry", quoted(&item.word));
        Err(Diagnostic::new("undefined-label", message)
            .at(item.position())
            .hint("a jump and its label must stand in one entry"))
    })
}

/// Removes the routines that earlier entries wrote, for a listing of the new code alone.
pub(super) fn remove_routines(file: &mut RpnFile, is_earlier: impl Fn(&SmolStr) -> bool) {
    let has_routines = !file.routines.is_empty();
    file.routines.sort_by_key(|routine| routine.address);
    for index in (0..file.routines.len()).rev() {
        if is_earlier(&file.routines[index].name) {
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
