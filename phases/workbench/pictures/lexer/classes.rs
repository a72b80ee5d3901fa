//! Sorts characters into the classes that a lexer tells apart, and names each as a course would.

use std::collections::BTreeSet;

use indexmap::{IndexMap, IndexSet};
use regex_syntax::hir::{self, ClassUnicode, ClassUnicodeRange, HirKind};
use serde::Serialize;

use super::OTHER;
use super::minimal::Row;
use tables::LexRule;

/// A class with no usual name is called by its characters, if they take no more room than this.
const LONGEST_NAME: usize = 8;
/// A class of more ranges is described by Unicode's classes, of which so many are tried.
const MOST_RANGES: usize = 12;
const MOST_PROPERTIES: usize = 8;

#[derive(Serialize)]
pub(super) struct Class {
    pub name: String,
    /// For a reader: `[0-9]`, or `\p{L} except [Ee]`.
    pub characters: String,
    /// The first and last code point of each range.
    ranges: Vec<[u32; 2]>,
}

pub(super) struct Classes {
    pub named: Vec<Class>,
}

impl Classes {
    /// Two characters share a class if every row takes them to the same state.
    pub fn of<'a>(rows: impl Iterator<Item = &'a Row> + Clone, rules: &[LexRule]) -> Self {
        let steps = rows.clone().flat_map(|row| &row.steps);
        let mut borders = BTreeSet::from([0, 0xD800, 0xE000, 0x10_FFFF, 0x11_0000]);
        borders.extend(steps.flat_map(|step| [step.first, step.last + 1]));
        let mut columns: IndexMap<Vec<Option<usize>>, Vec<ClassUnicodeRange>> = IndexMap::new();
        for (&first, &end) in borders.iter().zip(borders.iter().skip(1)) {
            if let (Some(from), Some(to)) = (char::from_u32(first), char::from_u32(end - 1)) {
                let column = rows.clone().map(|row| target(row, first)).collect();
                (columns.entry(column).or_default()).push(ClassUnicodeRange::new(from, to));
            }
        }
        let mut sets = Vec::from_iter(columns.into_values().map(ClassUnicode::new));
        sets.retain(|set| set.iter().all(|range| range.end() != char::MAX));

        let mut names = vec![None; sets.len()];
        type Test = fn(&ClassUnicode) -> bool;
        let usual: [(&str, Test); 3] = [
            ("letter", is_letters),
            ("digit", is_digits),
            ("space", is_spaces),
        ];
        for (rank, (name, fits)) in usual.into_iter().enumerate() {
            let fitting = (0..sets.len()).rev().filter(|&index| fits(&sets[index]));
            let has_latin = |index: usize| members(&sets[index]).next() < Some('\x7F');
            let rank_of = |&index: &usize| (has_latin(index), members(&sets[index]).count());
            if let Some(index) = fitting.max_by_key(rank_of) {
                names[index] = Some((rank, name));
            }
        }
        let mut sets = Vec::from_iter(names.into_iter().zip(sets));
        sets.sort_by_key(|(name, _)| (name.is_none(), *name));

        let (properties, mut unnamed) = (properties(rules), 0);
        let class = |(name, set): (Option<(usize, &str)>, ClassUnicode)| {
            let characters = described(&set, &properties);
            let name = match name {
                Some((_, name)) => name.to_owned(),
                None if characters.chars().count() <= LONGEST_NAME => characters.clone(),
                None => {
                    unnamed += 1;
                    format!("class{unnamed}")
                }
            };
            let ranges = set.iter().map(|it| [it.start().into(), it.end().into()]);
            let ranges = ranges.collect();
            Class {
                name,
                characters,
                ranges,
            }
        };
        Self {
            named: sets.into_iter().map(class).collect(),
        }
    }

    /// Where each class leads from `row`. `other` is the last.
    pub fn moves<'a>(&'a self, row: &'a Row) -> impl Iterator<Item = (&'a str, Option<usize>)> {
        let samples = self
            .named
            .iter()
            .map(|class| (&*class.name, class.ranges[0][0]));
        (samples.chain([(OTHER, char::MAX.into())])).map(|(name, code)| (name, target(row, code)))
    }
}

fn target(row: &Row, code: u32) -> Option<usize> {
    let step = row
        .steps
        .get(row.steps.partition_point(|step| step.last < code))?;
    (step.first <= code).then_some(step.target)
}

fn members(set: &ClassUnicode) -> impl Iterator<Item = char> {
    set.iter().flat_map(|range| range.start()..=range.end())
}

/// Names often take `_` or an apostrophe for a letter.
fn is_letters(set: &ClassUnicode) -> bool {
    let letters = members(set).filter(|it| it.is_alphabetic()).count();
    letters >= 10 && letters * 4 >= members(set).count() * 3
}

fn is_digits(set: &ClassUnicode) -> bool {
    members(set).take(10).eq('0'..='9') && members(set).all(char::is_numeric)
}

fn is_spaces(set: &ClassUnicode) -> bool {
    members(set).all(|it| it.is_whitespace() || it.is_control()) && members(set).any(|it| it == ' ')
}

/// The classes of Unicode that the rules name, such as `\w` and `\p{L}`.
fn properties(rules: &[LexRule]) -> Vec<(String, ClassUnicode)> {
    let escapes = rules
        .iter()
        .flat_map(|rule| rule.regex().split('\\').skip(1));
    let named = |escape: &str| {
        let letter = escape.chars().next()?.to_ascii_lowercase();
        let rest = escape.get(1..)?;
        match letter {
            'w' | 'd' | 's' => Some(format!("\\{letter}")),
            'p' if rest.starts_with('{') => Some(format!("\\p{}", &rest[..=rest.find('}')?])),
            'p' => Some(format!("\\p{{{}}}", rest.get(..1)?)),
            _ => None,
        }
    };
    let parsed = |name: String| match regex_syntax::parse(&name).ok()?.into_kind() {
        HirKind::Class(hir::Class::Unicode(set)) => Some((name, set)),
        _ => None,
    };
    let names: IndexSet<String> = escapes.filter_map(named).collect();
    names
        .into_iter()
        .filter_map(parsed)
        .take(MOST_PROPERTIES)
        .collect()
}

/// The shortest description that was found. Its words apply from left to right.
fn described(set: &ClassUnicode, properties: &[(String, ClassUnicode)]) -> String {
    let is_long = set.ranges().len() > MOST_RANGES;
    let tried = properties
        .iter()
        .filter(|(_, first)| is_long || first == set);
    let others = tried.map(|first| refined(first.clone(), set, properties));
    (others.chain([listed(set)]).min_by_key(String::len)).unwrap_or_default()
}

/// Brings `near` closer to `set` a property at a time, and lists what then still differs.
fn refined(
    (mut text, mut near): (String, ClassUnicode),
    set: &ClassUnicode,
    properties: &[(String, ClassUnicode)],
) -> String {
    type Operation = fn(&mut ClassUnicode, &ClassUnicode);
    let applied = |operation: Operation, left: &ClassUnicode, right: &ClassUnicode| {
        let mut result = left.clone();
        operation(&mut result, right);
        result
    };
    let distance = |near: &ClassUnicode| {
        applied(ClassUnicode::symmetric_difference, near, set)
            .ranges()
            .len()
    };
    let operations: [(&str, Operation); 3] = [
        ("and", ClassUnicode::union),
        ("except", ClassUnicode::difference),
        ("within", ClassUnicode::intersect),
    ];
    loop {
        let steps = properties.iter().flat_map(|(name, property)| {
            operations.map(|(word, operation)| (word, name, applied(operation, &near, property)))
        });
        let best = steps.min_by_key(|(.., next)| distance(next));
        let Some((word, name, next)) = best.filter(|it| distance(&it.2) < distance(&near)) else {
            break;
        };
        (text, near) = (format!("{text} {word} {name}"), next);
    }
    for (word, left, right) in [("and", set, &near), ("except", &near, set)] {
        let rest = applied(ClassUnicode::difference, left, right);
        if !rest.ranges().is_empty() {
            text += &format!(" {word} {}", listed(&rest));
        }
    }
    text
}

/// As a lex file would write it: `a` or `[0-9]`.
fn listed(set: &ClassUnicode) -> String {
    let member = |character| match character {
        '\\' | ']' | '^' | '-' => format!("\\{character}"),
        _ => visible(character),
    };
    let range = |range: &ClassUnicodeRange| match range.len() {
        1 => member(range.start()),
        2 => member(range.start()) + &member(range.end()),
        _ => format!("{}-{}", member(range.start()), member(range.end())),
    };
    match set.ranges() {
        [only] if only.len() == 1 => visible(only.start()),
        ranges => format!("[{}]", String::from_iter(ranges.iter().map(range))),
    }
}

fn visible(character: char) -> String {
    match character {
        ' ' => "␣".to_owned(),
        '␣' => character.escape_unicode().to_string(),
        '!'..='~' => character.to_string(),
        '\t' | '\n' | '\r' | '\u{80}'.. => character.escape_debug().to_string(),
        _ => format!("\\x{:02X}", u32::from(character)),
    }
}
