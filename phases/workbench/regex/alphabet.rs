//! Sets of characters. A table has one column for all the characters that an expression treats alike.

use std::collections::BTreeSet;

use indexmap::IndexMap;
pub use regex_syntax::hir::{ClassUnicode as Characters, ClassUnicodeRange as Range};

use base::source::names::shortened;

/// Parts the characters of `sets` into columns, in order, so that each set is made of whole columns.
pub fn columns<'a>(sets: impl Iterator<Item = &'a Characters> + Clone) -> Vec<Characters> {
    let ranges = sets.clone().flat_map(Characters::iter);
    let borders = ranges.flat_map(|range| [range.start() as u32, range.end() as u32 + 1]);
    let borders = Vec::from_iter(BTreeSet::from_iter(borders));
    let pieces = Vec::from_iter(borders.windows(2).filter_map(|pair| {
        let mut characters = (pair[0]..pair[1]).filter_map(char::from_u32);
        let first = characters.next()?;
        Some(Range::new(first, characters.next_back().unwrap_or(first)))
    }));
    let mut holders = vec![Vec::new(); pieces.len()];
    for (index, set) in sets.enumerate() {
        for range in set.iter() {
            let first = pieces.partition_point(|piece| piece.start() < range.start());
            let end = pieces.partition_point(|piece| piece.start() <= range.end());
            holders[first..end].iter_mut().for_each(|it| it.push(index));
        }
    }
    let mut columns: IndexMap<Vec<usize>, Vec<Range>> = IndexMap::new();
    for (holders, piece) in holders.into_iter().zip(pieces) {
        if !holders.is_empty() {
            columns.entry(holders).or_default().push(piece);
        }
    }
    columns.into_values().map(Characters::new).collect()
}

pub fn contains(set: &Characters, character: char) -> bool {
    let index = (set.ranges()).partition_point(|range| range.end() < character);
    (set.ranges().get(index)).is_some_and(|range| range.start() <= character)
}

/// The character that stands for its whole column.
pub fn first(column: &Characters) -> char {
    column.ranges()[0].start()
}

pub fn members(set: &Characters) -> impl Iterator<Item = char> {
    set.iter().flat_map(|range| range.start()..=range.end())
}

/// `a` or `[0-9a-f]`
pub fn label(set: &Characters) -> String {
    if members(set).nth(1).is_none() {
        return shown(first(set));
    }
    let member = |character| match character {
        '-' | ']' | '\\' | '^' => format!("\\{character}"),
        _ => shown(character),
    };
    let ranges = set.iter().map(|range| match range.len() {
        1 => member(range.start()),
        2 => member(range.start()) + &member(range.end()),
        _ => member(range.start()) + "-" + &member(range.end()),
    });
    format!("[{}]", String::from_iter(ranges))
}

/// A character so that it is seen, and not taken for the empty text.
pub fn shown(character: char) -> String {
    match character {
        ' ' => "␣".to_owned(),
        'ε' | 'λ' | '∅' | '␣' => format!("\\{character}"),
        _ => shortened(&character.to_string(), 1),
    }
}
