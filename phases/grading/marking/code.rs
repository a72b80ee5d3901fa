//! A student's RPN goes in; its mark comes out.

use std::collections::HashMap;

use smol_str::SmolStr;

use super::finding::around;
use super::identities::{Identities, Identity, given_name};
use super::terms::Terms;
use super::{Finding, Mark, Reference, Strictness, behaviour, jumps, tables};
use base::files::RpnFile;
use base::files::rpn::{Item, ItemKind};
use base::source::names::quoted;
use base::words::{Literal, Type, Vocabulary, Word};
use pipeline::alignment::{self, Alignment, Gap};

/// Code without what is free to choose: label names, table order and the spelling of constants.
pub(super) struct Listing {
    pub words: &'static Vocabulary,
    pub meanings: Vec<Meaning>,
    /// The address that each item stands for, if it is a label that has one.
    pub targets: Vec<Option<usize>>,
}

#[derive(PartialEq, Eq, Hash)]
pub(super) enum Meaning {
    /// With its scope. Namesakes there, as temporaries are, are numbered in the order of first use.
    Variable(SmolStr, Identity, usize),
    Type(Identity),
    Field(SmolStr),
    /// By its scope.
    Routine(Identity),
    Constant(Literal),
    Label,
    Word(Word),
    Unknown(SmolStr),
}

pub(super) fn mark(reference: &Reference, found: &RpnFile, strictness: &Strictness) -> Mark {
    let mut mark = by_shape(reference, found);
    if strictness.rpn_by_behaviour && !mark.findings.is_empty() {
        match behaviour::difference(reference, found) {
            Some(finding) => mark.findings.push(finding),
            None => return Mark::full(),
        }
    }
    mark
}

fn by_shape(reference: &Reference, found: &RpnFile) -> Mark {
    let expected = &reference.outcome.compiled.rpn;
    let (ours, theirs) = (&reference.listing, &Listing::new(found));
    let alignment = Alignment::new(&ours.meanings, &theirs.meanings);
    // A target moves with the code before it, so a missing item does not spoil every later jump.
    let is_astray = |&(own, other): &(usize, usize)| {
        ours.targets[own].is_some_and(|target| {
            !theirs.targets[other].is_some_and(|given| alignment.places_of(target).contains(&given))
        })
    };
    let astray: Vec<(usize, usize)> = alignment.pairs().filter(is_astray).collect();
    let gap = alignment.gaps.first();
    let first_astray = astray
        .first()
        .filter(|(own, _)| gap.is_none_or(|gap| *own < gap.expected.start));

    let mut findings = Vec::new();
    if gap.is_some() || !astray.is_empty() {
        let inverted = jumps::inverted_condition(&expected.code, ours, theirs, gap);
        let stray = first_astray
            .map(|&(own, other)| {
                jumps::wrong_target(&expected.code, own, ours, theirs.targets[other], &alignment)
            })
            // Exchanged ways lead astray too, and are one mistake.
            .filter(|stray| {
                inverted
                    .as_ref()
                    .is_none_or(|inverted| stray.line < inverted.line)
            });
        let named = inverted.or_else(|| {
            let gap = gap?;
            let mistake = Terms::of_code(&expected.code, ours)
                .classic_mistake(&Terms::of_code(&found.code, theirs), reference);
            Some(mistake.unwrap_or_else(|| difference(&expected.code, &found.code, gap)))
        });
        findings.extend(stray.into_iter().chain(named));
    }
    let (table_cost, table_finding) = tables::compare(reference, found, &alignment);
    findings.extend(table_finding);
    // A table can only cost, since the blackboard form is given ours.
    let total = expected.code.len();
    Mark::new(
        alignment::score(total, alignment.cost() + astray.len() + table_cost),
        findings,
    )
}

fn difference(expected: &[Item], found: &[Item], gap: &Gap) -> Finding {
    let describe = |items: &[Item]| {
        items
            .first()
            .map(|item| format!("{} {}", item.kind, quoted(&item.word)))
    };
    let address = gap.found.start;
    let message = match (
        describe(&expected[gap.expected.clone()]),
        describe(&found[gap.found.clone()]),
    ) {
        (Some(ours), Some(theirs)) if ours == theirs => {
            format!("item {address}: the {ours} has a wrong row in its table, or none")
        }
        (Some(ours), Some(theirs)) => {
            format!("item {address}: expected the {ours}, found the {theirs}")
        }
        (Some(ours), None) => format!("item {address}: the {ours} is missing"),
        (None, theirs) => format!(
            "item {address}: the {} is extra",
            theirs.unwrap_or_default()
        ),
    };
    let place = expected
        .get(gap.expected.start)
        .or(expected.last())
        .map(Item::position);
    let word = |item: &Item| item.word.to_string();
    Finding::new("wrong-code", message)
        .at(place.unwrap_or_default())
        .expected(around(expected, gap.expected.start, word))
        .found(around(found, address, word))
}

impl Listing {
    pub fn new(file: &RpnFile) -> Self {
        let constants = Table::new(&file.constants, |row| &row.text);
        let labels = Table::new(&file.labels, |row| &row.name);
        let variables = Table::new(&file.identifiers, |row| &row.name);
        let routines = Table::new(&file.routines, |row| &row.name);
        let mut identities = Identities::new(file);
        let mut namesakes: HashMap<_, HashMap<_, usize>> = HashMap::new();
        let words = pipeline::vocabulary(file);
        let mut listing = Self {
            words,
            meanings: Vec::with_capacity(file.code.len()),
            targets: vec![None; file.code.len()],
        };
        for (item, target) in file.code.iter().zip(&mut listing.targets) {
            let meaning = match item.kind {
                ItemKind::Variable if words.looks_up_names => {
                    Some(Meaning::Variable(item.word.clone(), Identity::default(), 0))
                }
                ItemKind::Variable => match variables.row(item) {
                    Some(row) => {
                        let (name, scope) =
                            (given_name(row), identities.scope(row.scope.as_deref()));
                        let used = namesakes.entry((name, scope)).or_default();
                        let next = used.len();
                        let number = *used.entry(std::ptr::from_ref(row)).or_insert(next);
                        Some(Meaning::Variable(name.into(), scope, number))
                    }
                    // A missing row costs once, in its table.
                    None => (item.id.is_none())
                        .then(|| Meaning::Variable(item.word.clone(), Identity::default(), 0)),
                },
                ItemKind::Constant => {
                    let kind = match constants.row(item) {
                        Some(row) => row.type_name.parse().ok(),
                        None => (!constants.lists(item)).then_some(Type::Any),
                    };
                    kind.and_then(|kind| Literal::of_file(&item.word, kind, file).ok())
                        .map(Meaning::Constant)
                }
                ItemKind::Label => {
                    *target = labels.row(item).map(|row| row.address as usize);
                    Some(Meaning::Label)
                }
                ItemKind::Operator => Word::named(&item.word).map(Meaning::Word),
                ItemKind::Type => Some(Meaning::Type(identities.of_type(&item.word))),
                ItemKind::Field => Some(Meaning::Field(item.word.clone())),
                ItemKind::Routine => routines
                    .row(item)
                    .map(|row| Meaning::Routine(identities.scope(Some(&row.scope)))),
            };
            listing
                .meanings
                .push(meaning.unwrap_or_else(|| Meaning::Unknown(item.word.clone())));
        }
        listing
    }
}

/// Finds an item's row as the verifier does, but in code that may not verify.
struct Table<'a, Row> {
    rows: &'a [Row],
    name_of: fn(&Row) -> &str,
    /// `None` stands for several rows.
    by_name: HashMap<&'a str, Option<&'a Row>>,
}

impl<'a, Row> Table<'a, Row> {
    fn new(rows: &'a [Row], name_of: fn(&Row) -> &str) -> Self {
        let mut by_name = HashMap::with_capacity(rows.len());
        for row in rows {
            by_name
                .entry(name_of(row))
                .and_modify(|only| *only = None)
                .or_insert(Some(row));
        }
        Self {
            rows,
            name_of,
            by_name,
        }
    }

    fn lists(&self, item: &Item) -> bool {
        item.id.is_some() || self.by_name.contains_key(&*item.word)
    }

    fn row(&self, item: &Item) -> Option<&'a Row> {
        match item.id {
            Some(id) => self
                .rows
                .get(id as usize)
                .filter(|row| (self.name_of)(row) == item.word),
            None => self.by_name.get(&*item.word).copied().flatten(),
        }
    }
}
