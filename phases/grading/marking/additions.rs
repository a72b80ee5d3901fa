//! What our translation adds to a program is not the student's to guess: the language's
//! `predefined` variables, and temporaries. An answer is given ours in place of its own.

use std::collections::{HashMap, HashSet};

use super::reference::Reference;
use base::files::rpn::{Item, ItemKind, Mode};
use base::files::{RpnFile, RunFile, VariableValue};
use base::words::Word;
use base::words::index::Index;

/// `pi 3.14 =`
const SETTING_LENGTH: usize = 3;

pub(super) fn lend_to_code(found: &mut RpnFile, reference: &Reference) {
    let expected = &reference.outcome.compiled.rpn;
    if has_temporaries(expected) {
        mark_temporaries(found, reference);
        share_out_temporaries(found, expected);
    }
    let settings = &reference.case.language.settings;
    if settings.translator.is_none() && !expected.code.is_empty() && !found.code.is_empty() {
        let is_predefined = |name: &str| settings.predefined.contains_key(name);
        let opening = |file: &RpnFile| {
            let sets = |items: &&[Item]| {
                is_predefined(&items[0].word)
                    && items[1].kind == ItemKind::Constant
                    && items[2].word == Word::Store.name()
            };
            file.code
                .chunks_exact(SETTING_LENGTH)
                .take_while(sets)
                .count()
        };
        // The program itself may begin by setting some of them again.
        let count = settings.predefined.len();
        let own = (opening(found) + count)
            .saturating_sub(opening(expected))
            .min(count);
        replace_opening(
            found,
            own * SETTING_LENGTH,
            expected,
            count * SETTING_LENGTH,
        );
    }
}

/// A run need not list a predefined variable, and may list temporaries.
pub(super) fn lend_to_run(found: &mut RunFile, reference: &Reference) {
    let (ours, written) = (&reference.outcome.run.variables, names_written(reference));
    let is_written = |name: &str| written.contains(&name.to_lowercase());
    let is_predefined =
        |name: &str| (reference.case.language.settings.predefined).contains_key(name);
    let has_temporaries = has_temporaries(&reference.outcome.compiled.rpn);
    let declared: HashSet<&str> = ours.iter().map(|row| &*row.name).collect();
    found.variables.retain(|row| {
        let is_temporary = has_temporaries && !declared.contains(&*row.name);
        is_written(&row.name) || !is_temporary && !is_predefined(&row.name)
    });
    if found.variables.is_empty() {
        return;
    }
    for name in reference.case.language.settings.predefined.keys() {
        let count = |run: &[VariableValue]| run.iter().filter(|row| row.name == name).count();
        if count(&found.variables) < count(ours) {
            (found.variables).extend(ours.iter().find(|row| row.name == name).cloned());
        }
    }
}

/// The first `own` items of `found` become the first `lent` of `expected`, with their rows.
fn replace_opening(found: &mut RpnFile, own: usize, expected: &RpnFile, lent: usize) {
    if lent == 0 {
        return;
    }
    let mut opening = expected.code[..lent].to_vec();
    // The predefined variables are our first rows, in the order of the code.
    for (items, row) in opening
        .chunks_exact_mut(SETTING_LENGTH)
        .zip(&expected.identifiers)
    {
        let rows_of = |file: &RpnFile| {
            let rows = file.identifiers.iter().enumerate();
            Vec::from_iter(
                rows.filter_map(|(index, it)| (it.name == row.name).then_some(index as u32)),
            )
        };
        let listed = rows_of(found);
        // The program may declare the name again, and then that row is not the predefined one.
        if listed.len() < rows_of(expected).len() {
            let uses = found
                .code
                .iter_mut()
                .filter(|it| it.kind == ItemKind::Variable && it.word == row.name);
            uses.for_each(|item| item.id = item.id.or(listed.first().copied()));
            items[0].id = Some(found.identifiers.len() as u32);
            found.identifiers.push(row.clone());
        } else if let Some(&first) = listed.first() {
            items[0].id = Some(first);
            found.identifiers[first as usize].type_name = row.type_name.clone();
        }
        let constant = &mut items[1];
        let listed = found
            .constants
            .iter()
            .position(|it| it.text == constant.word);
        constant.id = Some(listed.unwrap_or(found.constants.len()) as u32);
        if listed.is_none() {
            (found.constants).extend(
                expected
                    .constants
                    .iter()
                    .find(|it| it.text == constant.word)
                    .cloned(),
            );
        }
    }
    found.code.splice(..own, opening);
    let labels = found.labels.iter_mut().map(|row| &mut row.address);
    for address in labels.chain(found.routines.iter_mut().map(|row| &mut row.address)) {
        *address = address
            .saturating_sub(own as u32)
            .saturating_add(lent as u32);
    }
}

/// A variable that the program does not have is a temporary, whatever its row says.
fn mark_temporaries(found: &mut RpnFile, reference: &Reference) {
    let ours = reference.outcome.compiled.rpn.identifiers.iter();
    let ours = ours.filter(|row| row.mode != Mode::Temporary);
    let mut known = names_written(reference);
    known.extend(ours.map(|row| row.name.to_lowercase()));
    for row in &mut found.identifiers {
        if row.mode == Mode::Variable && !known.contains(&row.name.to_lowercase()) {
            row.mode = Mode::Temporary;
        }
    }
}

/// An answer may use one temporary where we have several that are never needed at once. It then
/// gets a row for each.
fn share_out_temporaries(found: &mut RpnFile, expected: &RpnFile) {
    let [ours, theirs] = [expected, found].map(uses_of_temporaries);
    if ours.len() != theirs.len() {
        return;
    }
    let ends = ends_of_use(expected, &ours);
    // For each of their rows, the one of ours that it last stood for, and the other way round.
    let (mut stands_for, mut given) = (HashMap::new(), HashMap::new());
    for (&(address, our_row), &(_, their_row)) in ours.iter().zip(&theirs) {
        let before = stands_for
            .insert(their_row, our_row)
            .filter(|&it| it != our_row);
        if *given.entry(our_row).or_insert(their_row) != their_row
            || before.is_some_and(|before| ends[&before] > address)
        {
            return;
        }
    }
    let mut rows = HashMap::new();
    for (&(_, our_row), &(address, their_row)) in ours.iter().zip(&theirs) {
        let row = *rows.entry(our_row).or_insert_with(|| {
            found.identifiers.push(found.identifiers[their_row].clone());
            found.identifiers.len() - 1
        });
        found.code[address].id = Some(row as u32);
    }
}

/// The address and the row of each.
fn uses_of_temporaries(file: &RpnFile) -> Vec<(usize, usize)> {
    let rows = Index::new("identifiers", file.identifiers.iter().map(|row| &*row.name));
    let items = file.code.iter().enumerate();
    let variables = items.filter(|(_, item)| item.kind == ItemKind::Variable);
    let uses = variables.filter_map(|(address, item)| Some((address, rows.row(item).ok()??)));
    Vec::from_iter(uses.filter(|&(_, row)| file.identifiers[row].mode == Mode::Temporary))
}

/// For each row, the address of its last use, or of the last jump back among its uses.
fn ends_of_use(file: &RpnFile, uses: &[(usize, usize)]) -> HashMap<usize, usize> {
    let targets: HashMap<_, _> = (file.labels.iter().map(|row| (&row.name, row.address))).collect();
    let mut last_jump_to = vec![0; file.code.len() + 1];
    for (address, item) in file.code.iter().enumerate() {
        if let (ItemKind::Label, Some(&target)) = (item.kind, targets.get(&item.word)) {
            last_jump_to[target as usize] = address;
        }
    }
    let firsts: HashMap<usize, usize> = uses
        .iter()
        .rev()
        .map(|&(address, row)| (row, address))
        .collect();
    let mut ends: HashMap<usize, usize> =
        uses.iter().map(|&(address, row)| (row, address)).collect();
    for (row, end) in &mut ends {
        *end = (firsts[row] + 1..=*end)
            .map(|target| last_jump_to[target])
            .fold(*end, usize::max);
    }
    ends
}

fn has_temporaries(file: &RpnFile) -> bool {
    (file.identifiers.iter()).any(|row| row.mode == Mode::Temporary)
}

/// The texts of the program's tokens, in lower case.
fn names_written(reference: &Reference) -> HashSet<String> {
    HashSet::from_iter(
        reference
            .tokens()
            .iter()
            .map(|token| token.text.to_lowercase()),
    )
}
