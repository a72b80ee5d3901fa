//! The items of an RPN file as the page shows them: each with its line, its row and where it leads.

use std::collections::{HashMap, HashSet};

use smol_str::SmolStr;

use super::data::Item;
use super::tokens::Tokens;
use base::files::RpnFile;
use base::files::rpn::{self, ItemKind};
use base::words::index::{Index, Lookup};
use base::words::{Row, Vocabulary};

pub(super) struct Code {
    pub items: Vec<Item>,
    /// Each item's row in the table of its kind. A call by name has its routine's.
    pub rows: Vec<Option<usize>>,
    pub end_labels: Vec<SmolStr>,
    pub vocabulary: &'static Vocabulary,
}

impl Code {
    /// `origins` has the token of each item. The code need not have passed the verifier.
    pub fn new(
        file: &RpnFile,
        origins: Vec<Option<usize>>,
        has_positions: bool,
        tokens: &Tokens,
    ) -> Self {
        let vocabulary = pipeline::vocabulary(file);
        let item = |(item, token): (&rpn::Item, Option<usize>)| {
            let stated = Some(item.position().own_line()).filter(|&line| line > 0 && has_positions);
            Item {
                kind: item.kind.name(),
                word: item.word.clone(),
                token,
                line: token.and_then(|token| tokens.lines[token]).or(stated),
                node: None,
                target: None,
                labels: Vec::new(),
                meaning: word_of(item, vocabulary).map(Row::summary),
            }
        };
        let lookup = Lookup::new(file);
        let mut code = Self {
            items: file.code.iter().zip(origins).map(item).collect(),
            rows: rows_of(file, &lookup, vocabulary),
            end_labels: Vec::new(),
            vocabulary,
        };
        code.place_labels(file);
        code.aim_jumps(file, &lookup.routines);
        code
    }

    fn place_labels(&mut self, file: &RpnFile) {
        let routines = file.routines.iter().map(|row| (&row.name, row.address));
        let labels = file.labels.iter().map(|row| (&row.name, row.address));
        for (name, address) in routines.chain(labels) {
            match self.items.get_mut(address as usize) {
                Some(item) => item.labels.push(name.clone()),
                None if address as usize == file.code.len() => self.end_labels.push(name.clone()),
                None => {}
            }
        }
    }

    /// A label leads to its address, as does the word that takes it; and so for a routine.
    fn aim_jumps(&mut self, file: &RpnFile, routines: &Index) {
        let vocabulary = self.vocabulary;
        let parameters: HashSet<&str> = file.identifiers.iter().map(|row| &*row.name).collect();
        for (address, item) in file.code.iter().enumerate() {
            let taker = || word_of(file.code.get(address + 1)?, vocabulary);
            let is_called = || taker().is_some_and(|it| vocabulary.calls.contains(&it.spelling));
            let with_taker = |is_taken| address..=address + usize::from(is_taken);
            let (target, aimed) = match (item.kind, self.rows[address]) {
                (ItemKind::Label, Some(row)) => {
                    let is_taken = taker().is_some_and(Row::is_jump);
                    (file.labels[row].address, with_taker(is_taken))
                }
                (ItemKind::Routine, Some(row)) => {
                    (file.routines[row].address, with_taker(is_called()))
                }
                // A call by name runs whatever the name holds. That is told only where one routine
                // has the name and no parameter does.
                (ItemKind::Variable, _) if vocabulary.looks_up_names && is_called() => {
                    let row = routines.named(&item.word).ok().flatten();
                    let Some(row) = row.filter(|_| !parameters.contains(&*item.word)) else {
                        continue;
                    };
                    self.rows[address + 1] = Some(row);
                    (file.routines[row].address, address + 1..=address + 1)
                }
                _ => continue,
            };
            for item in &mut self.items[aimed] {
                item.target = Some(target as usize).filter(|&it| it <= file.code.len());
            }
        }
    }
}

fn word_of(item: &rpn::Item, vocabulary: &Vocabulary) -> Option<&'static Row> {
    (item.kind == ItemKind::Operator).then(|| vocabulary.row(&item.word))?
}

fn rows_of(file: &RpnFile, lookup: &Lookup, vocabulary: &Vocabulary) -> Vec<Option<usize>> {
    let variables = Index::new("identifiers", file.identifiers.iter().map(|row| &*row.name));
    let types = Index::new("types", file.types.iter().map(|row| &*row.name));
    let scope_at = scopes_by_address(file);
    let parameters: HashMap<_, _> = (file.identifiers.iter().enumerate())
        .map(|(row, it)| ((it.scope.as_ref(), &it.name), row))
        .collect();
    let row = |(address, item): (usize, &rpn::Item)| {
        let table = match item.kind {
            // Such a name has a row only within the routine whose parameter it is.
            ItemKind::Variable if vocabulary.looks_up_names => {
                return parameters.get(&(scope_at(address), &item.word)).copied();
            }
            ItemKind::Variable => &variables,
            ItemKind::Constant => &lookup.constants,
            ItemKind::Label => &lookup.labels,
            ItemKind::Routine => &lookup.routines,
            ItemKind::Type => &types,
            ItemKind::Field | ItemKind::Operator => return None,
        };
        table.row(item).ok()?
    };
    file.code.iter().enumerate().map(row).collect()
}

/// The scope of the routine that holds an address. None for the main code.
pub(super) fn scopes_by_address<'a>(file: &'a RpnFile) -> impl Fn(usize) -> Option<&'a SmolStr> {
    let mut routines: Vec<_> = file.routines.iter().collect();
    routines.sort_by_key(|routine| routine.address);
    move |address| {
        let begun = routines.partition_point(|routine| routine.address as usize <= address);
        routines[..begun].last().map(|routine| &routine.scope)
    }
}
