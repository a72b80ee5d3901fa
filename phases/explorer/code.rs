//! An RPN file goes in; its items come out, each with its line, its row and where it leads.

use std::collections::{HashMap, HashSet};

use smol_str::SmolStr;

use super::data::Item;
use super::meanings::meaning;
use super::tokens::Tokens;
use base::files::RpnFile;
use base::files::rpn::{self, ItemKind, Scoping};
use methan0l::words::Word;

pub(super) struct Code {
    pub items: Vec<Item>,
    /// Each item's row in the table of its kind. A call by name has its routine's.
    pub rows: Vec<Option<usize>>,
    pub end_labels: Vec<SmolStr>,
}

impl Code {
    /// `origins` has the token of each item. The code need not have passed the verifier.
    pub fn new(
        file: &RpnFile,
        origins: Vec<Option<usize>>,
        has_positions: bool,
        tokens: &Tokens,
    ) -> Self {
        let item = |(item, token): (&rpn::Item, Option<usize>)| {
            let stated = Some(item.line).filter(|&line| line > 0 && has_positions);
            Item {
                kind: item.kind.name(),
                word: item.word.clone(),
                token,
                line: token.and_then(|token| tokens.lines[token]).or(stated),
                node: None,
                target: None,
                labels: Vec::new(),
                meaning: meaning(item, file.settings.scope),
            }
        };
        let mut code = Self {
            items: file.code.iter().zip(origins).map(item).collect(),
            rows: rows_of(file),
            end_labels: Vec::new(),
        };
        code.place_labels(file);
        code.aim_jumps(file);
        if file.settings.scope == Scoping::Dynamic {
            code.aim_calls_by_name(file);
        }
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
    fn aim_jumps(&mut self, file: &RpnFile) {
        for (address, (item, &row)) in file.code.iter().zip(&self.rows).enumerate() {
            let (target, takers): (_, &[Word]) = match (item.kind, row) {
                (ItemKind::Label, Some(row)) => (file.labels[row].address as usize, &JUMPS),
                (ItemKind::Routine, Some(row)) => (file.routines[row].address as usize, &CALLS),
                _ => continue,
            };
            if target > file.code.len() {
                continue;
            }
            let is_taken = is_among(file.code.get(address + 1), takers);
            for item in &mut self.items[address..=address + usize::from(is_taken)] {
                item.target = Some(target);
            }
        }
    }

    /// Dynamic code calls whatever a name holds. That is told only where one routine has the name
    /// and no parameter does.
    fn aim_calls_by_name(&mut self, file: &RpnFile) {
        let routines = by_name(file.routines.iter().map(|row| &*row.name));
        let parameters: HashSet<&str> = file.identifiers.iter().map(|row| &*row.name).collect();
        for (address, pair) in file.code.windows(2).enumerate() {
            let name = pair[0].word.as_str();
            if pair[0].kind != ItemKind::Variable || parameters.contains(name) {
                continue;
            }
            if is_among(pair.last(), &[Word::Call, Word::Run])
                && let Some(&Some(row)) = routines.get(name)
            {
                let target = file.routines[row].address as usize;
                self.rows[address + 1] = Some(row);
                self.items[address + 1].target = Some(target).filter(|&it| it <= file.code.len());
            }
        }
    }
}

/// Typed code spells its jumps and its call as dynamic code does.
const JUMPS: [Word; 5] = [
    Word::Jump,
    Word::JumpIfFalse,
    Word::Break,
    Word::Next,
    Word::Try,
];
const CALLS: [Word; 4] = [Word::Call, Word::Box, Word::Evaluate, Word::Prepare];

fn is_among(item: Option<&rpn::Item>, words: &[Word]) -> bool {
    let operator = item.filter(|item| item.kind == ItemKind::Operator);
    let word = operator.and_then(|item| Word::named(&item.word));
    word.is_some_and(|word| words.contains(&word))
}

/// The row of each name. None stands for several.
fn by_name<'a>(names: impl Iterator<Item = &'a str>) -> HashMap<&'a str, Option<usize>> {
    let mut rows = HashMap::new();
    for (row, name) in names.enumerate() {
        let entry = rows.entry(name);
        entry.and_modify(|only| *only = None).or_insert(Some(row));
    }
    rows
}

fn rows_of(file: &RpnFile) -> Vec<Option<usize>> {
    fn names<T>(rows: &[T], name: impl Fn(&T) -> &SmolStr) -> Vec<&str> {
        rows.iter().map(|row| name(row).as_str()).collect()
    }
    let tables = [
        (ItemKind::Variable, names(&file.identifiers, |it| &it.name)),
        (ItemKind::Constant, names(&file.constants, |it| &it.text)),
        (ItemKind::Label, names(&file.labels, |it| &it.name)),
        (ItemKind::Routine, names(&file.routines, |it| &it.name)),
        (ItemKind::Type, names(&file.types, |it| &it.name)),
    ];
    let tables = tables.map(|(kind, names)| (kind, by_name(names.iter().copied()), names));
    let is_dynamic = file.settings.scope == Scoping::Dynamic;
    let parameters = parameters_by_address(file);
    let row = |(address, item): (usize, &rpn::Item)| {
        if is_dynamic && item.kind == ItemKind::Variable {
            return parameters(address, &item.word);
        }
        let (_, rows, names) = tables.iter().find(|(kind, ..)| *kind == item.kind)?;
        match item.id.map(|id| id as usize) {
            Some(id) => (*names.get(id)? == item.word).then_some(id),
            None => *rows.get(&*item.word)?,
        }
    };
    file.code.iter().enumerate().map(row).collect()
}

/// In dynamic code, a name has a row only within the routine whose parameter it is.
fn parameters_by_address(file: &RpnFile) -> impl Fn(usize, &str) -> Option<usize> {
    let scope_at = scopes_by_address(file);
    let rows = file.identifiers.iter().enumerate();
    let rows: HashMap<_, _> = rows
        .map(|(row, it)| ((it.scope.clone(), it.name.clone()), row))
        .collect();
    move |address, name| {
        rows.get(&(scope_at(address).cloned(), name.into()))
            .copied()
    }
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
