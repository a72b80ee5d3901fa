//! Makes blackboard postfix of an answer in PSM, so that both are marked alike.
//!
//! One item of ours may take several rows, or none. So the answer is aligned with the file that we
//! would write: rows that match all those of an item become that item, and any other row its word.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use smol_str::{SmolStr, format_smolstr};

use super::{Beside, File, Operation, Type, map_for, name_beside, sections};
use crate::alignment::Alignment;
use crate::blackboard::with_tables;
use base::files::RpnFile;
use base::files::rpn::{Identifier, Item, ItemKind, Label};
use base::source::{Diagnostic, Position, Source};
use base::words::routines::extents;
use base::words::{self, Word};

/// The code of `main` and of its functions, with the tables of `expected`.
pub fn as_blackboard(
    main: &Source,
    beside: Beside,
    expected: &RpnFile,
) -> Result<RpnFile, Vec<Diagnostic>> {
    let map = map_for(main, beside)?;
    let written = super::write(expected).unwrap_or_default();
    let mut routines = Vec::from_iter(
        extents(expected)
            .unwrap_or_default()
            .into_iter()
            .enumerate(),
    );
    routines.sort_by_key(|(_, routine)| routine.code.start);
    let mut reader = Reader {
        expected,
        targets: expected
            .labels
            .iter()
            .map(|it| it.address as usize)
            .collect(),
        found: RpnFile::default(),
    };
    let mut starts = vec![0; routines.len()];
    for (index, routine) in routines {
        starts[index] = reader.found.code.len() as u32;
        let ours = written.get(index);
        let model = ours.and_then(|ours| {
            let file = super::parse(&Source::new("", &ours.text), &|_| None).ok()?;
            let with_origin = |(row, step): Step| (ours.origins[file.code[row].address], step);
            Some((
                routine.code,
                steps(&file).into_iter().map(with_origin).collect(),
            ))
        });
        if index == 0 {
            reader.file(
                &sections::parse(main, &map, 0)?,
                "",
                model.unwrap_or_default(),
            );
            continue;
        }
        let function = ours.map_or(routine.name, |it| &it.function);
        let name = name_beside(main, &format!("${function}.postfix"));
        if let Some(Ok(file)) = beside(&name) {
            // The place would be taken for one in the main file.
            let named = |fault: Diagnostic| {
                let message = format!("in line {} of `{name}`: {}", fault.line, fault.message);
                Diagnostic { message, ..fault }.at(Position::default())
            };
            let file = sections::parse(&file, &map, 0);
            let file = file.map_err(|faults| Vec::from_iter(faults.into_iter().map(named)))?;
            reader.file(&file, &format!("#{index}"), model.unwrap_or_default());
        }
    }
    let variables = (reader.found.code.iter()).filter(|item| item.kind == ItemKind::Variable);
    let names = indexmap::IndexSet::<_>::from_iter(variables.map(|item| item.word.clone()));
    let declare = |name| Identifier::new(name, words::Type::Any.name());
    reader.found.identifiers = names.into_iter().map(declare).collect();
    let mut found = with_tables(reader.found, expected);
    for (routine, &start) in found.routines.iter_mut().zip(starts.iter().skip(1)) {
        routine.address = start;
    }
    Ok(found)
}

/// A row that counts, with its index in the file's code.
type Step = (usize, Operation);
/// The addresses of a routine of ours, and its steps, each with the item that it stands for.
type Model = (Range<usize>, Vec<(Option<usize>, Operation)>);

/// The rows without marks and conversions, and with one spelling for each meaning.
fn steps(file: &File) -> Vec<Step> {
    use Operation::*;
    let mut steps: Vec<Step> = Vec::new();
    for (index, row) in file.code.iter().enumerate() {
        let next = file.code.get(index + 1).map(|next| &next.operation);
        // How many earlier steps go, and those that come.
        let (spent, new) = match (&steps[..], &row.operation) {
            (_, Convert(..) | Nothing | Colon) => (0, vec![]),
            (_, Label(_)) if !matches!(next, Some(Jump | JumpIf(_))) => (0, vec![]),
            ([.., (_, Swap)], Swap) => (1, vec![]),
            ([.., (_, LValue(_)), (_, Input)], Assign) => (1, vec![InputTo]),
            ([.., (_, Input), (_, name @ LValue(_)), (_, Swap)], Assign) => {
                (3, vec![name.clone(), InputTo])
            }
            ([.., (_, RValue(name))], InputTo) => (1, vec![LValue(name.clone()), InputTo]),
            (_, Constant(text, kind @ (Type::Int | Type::Float))) => {
                let digits = text.trim_start_matches(['-', '+']);
                let real = digits.parse::<f64>().ok().filter(|_| *kind == Type::Float);
                let size = Constant(
                    real.map_or(digits.into(), |it| format_smolstr!("{it:?}")),
                    *kind,
                );
                (
                    0,
                    if text.starts_with('-') {
                        vec![size, Negate]
                    } else {
                        vec![size]
                    },
                )
            }
            (_, Binary(Word::Quotient)) => (0, vec![Binary(Word::Divide)]),
            (_, Minus) => (0, vec![Negate]),
            (_, other) => (0, vec![other.clone()]),
        };
        steps.truncate(steps.len() - spent);
        steps.extend(new.into_iter().map(|step| (index, step)));
    }
    steps
}

/// The item that a step is by itself.
fn item_of(step: &Operation) -> (ItemKind, SmolStr) {
    use Operation::*;
    let word = match step {
        Constant(text, _) => return (ItemKind::Constant, text.clone()),
        LValue(name) | RValue(name) => return (ItemKind::Variable, name.clone()),
        // Its name is free to choose.
        Label(_) => return (ItemKind::Label, SmolStr::default()),
        Call(name) => {
            return (
                ItemKind::Routine,
                name.rsplit('$').next().unwrap_or(name).into(),
            );
        }
        Binary(word) => word.name(),
        Assign => Word::Store.name(),
        Negate | Minus => Word::Negate.name(),
        Not => Word::Not.name(),
        Duplicate => Word::Duplicate.name(),
        Pop => Word::Drop.name(),
        Jump => Word::Jump.name(),
        JumpIf(false) => Word::JumpIfFalse.name(),
        Output => Word::Write.name(),
        InputTo => Word::Read.name(),
        Return => Word::Return.name(),
        JumpIf(true) => "JT",
        Input => "INP",
        Swap => "SWAP",
        Convert(..) | Nothing | Colon => "NOP",
    };
    (ItemKind::Operator, word.into())
}

struct Reader<'a> {
    expected: &'a RpnFile,
    /// The addresses of our labels.
    targets: HashSet<usize>,
    found: RpnFile,
}

impl Reader<'_> {
    /// Each file has its own labels, which `suffix` tells apart.
    fn file(&mut self, file: &File, suffix: &str, (addresses, model): Model) {
        let (expected, steps) = (&self.expected.code, steps(file));
        let ours = Vec::from_iter(model.iter().map(|(_, step)| item_of(step)));
        let theirs = Vec::from_iter(steps.iter().map(|(_, step)| item_of(step)));
        let alignment = Alignment::new(&ours, &theirs);
        let partners: HashMap<usize, usize> = alignment.pairs().collect();

        // By the answer's steps: the runs that match an item's, and the items that take no row.
        let mut matches = HashMap::new();
        let mut rowless = vec![Vec::new(); steps.len() + 1];
        let (mut start, mut unplaced) = (0usize, addresses.start);
        let groups = model.chunk_by(|one, other| one.0 == other.0);
        let groups = groups.map(|group| (group[0].0, group.len()));
        for (origin, length) in groups.chain([(Some(addresses.end), 0)]) {
            if let Some(origin) = origin {
                let after = start.checked_sub(1).and_then(|last| partners.get(&last));
                let place = after.map_or(alignment.places_of(start).end - 1, |last| last + 1);
                let is_rowless = |&address: &usize| expected[address].kind != ItemKind::Routine;
                rowless[place.min(steps.len())].extend((unplaced..origin).filter(is_rowless));
                unplaced = origin + 1;
            }
            if let Some(&first) = partners.get(&start)
                && (0..length).all(|step| partners.get(&(start + step)) == Some(&(first + step)))
            {
                matches.insert(first, (origin, length, &model[start].1));
            }
            start += length;
        }

        let (mut places, mut labels) = (Vec::new(), indexmap::IndexSet::new());
        let mut next = 0;
        for (index, rowless) in rowless.into_iter().enumerate() {
            let code = &mut self.found.code;
            let landing = rowless.iter().position(|it| self.targets.contains(it));
            places.push(code.len() + landing.unwrap_or(rowless.len()));
            code.extend(rowless.into_iter().map(|address| expected[address].clone()));
            let Some((_, step)) = steps.get(index).filter(|_| index == next) else {
                continue;
            };
            let own = |(kind, word)| Item::new(kind, word, Position::default());
            let operator = |word: SmolStr| own((ItemKind::Operator, word));
            let (items, length) = match (matches.get(&index), step) {
                // The machine refuses to store into it.
                (Some((_, 1, Operation::LValue(_))), Operation::RValue(name)) => {
                    (vec![operator(format_smolstr!("{name} r-val"))], 1)
                }
                (Some(&(None, length, _)), _) => (vec![], length),
                (Some(&(Some(origin), length, _)), _) => {
                    let is_call = expected[origin].word == Word::Call.name()
                        && expected[origin].kind == ItemKind::Operator;
                    (
                        expected[origin - usize::from(is_call)..=origin].to_vec(),
                        length,
                    )
                }
                (None, Operation::Call(_)) => (
                    vec![own(item_of(step)), operator(Word::Call.name().into())],
                    1,
                ),
                (None, _) => (vec![own(item_of(step))], 1),
            };
            next += length;
            for mut item in items {
                if let (ItemKind::Label, Operation::Label(name)) = (item.kind, &steps[next - 1].1) {
                    (item.word, item.id) = (format_smolstr!("{name}{suffix}"), None);
                    labels.insert(name);
                }
                code.push(item);
            }
        }
        self.found
            .labels
            .extend(labels.into_iter().filter_map(|name| {
                let target = file.target(name)?;
                Some(Label {
                    name: format_smolstr!("{name}{suffix}"),
                    address: places[steps.partition_point(|&(row, _)| row < target)] as u32,
                })
            }));
    }
}
