//! Reads an answer in blackboard postfix. It has no tables, so it is lent those of the reference.

use std::collections::{HashMap, HashSet};

use super::alignment::Alignment;
use base::files::RpnFile;
use base::files::rpn::{Identifier, Item, ItemKind, Mode};
use base::source::{Diagnostic, Error, Source};
use base::words::{Literal, Row, Type, Vocabulary, Word, postfix};

pub fn read(file: &Source, expected: &RpnFile) -> Result<RpnFile, Error> {
    let declared: HashSet<&str> = expected.identifiers.iter().map(|row| &*row.name).collect();
    let mut found = postfix::read_declaring(file, &declared)?;
    let vocabulary = crate::vocabulary(expected);
    find_labels(&mut found, vocabulary);
    if vocabulary.looks_up_names {
        found.identifiers.clear();
    }
    // Prose may hold a `call` or an `in`, but code has a plainer word too, or ends with one.
    let word_of = |item: &Item| Word::named(&item.word);
    let has_plain_word = (found.code.iter().filter_map(word_of)).any(|word| !word.needs_tables());
    if !has_plain_word && found.code.last().and_then(word_of).is_none() {
        let fault = Diagnostic::new("malformed-file", "it is neither RON, JSON nor postfix code");
        let start = found.code.first().map(Item::position);
        return Err(fault.at(start.unwrap_or_default()).into());
    }
    if (expected.identifiers.iter()).any(|row| row.mode == Mode::Temporary) {
        find_temporaries(&mut found);
    }
    Ok(with_tables(found, expected))
}

/// Code that has no tables, with those of `expected`.
pub fn with_tables(mut found: RpnFile, expected: &RpnFile) -> RpnFile {
    let declared: HashSet<&str> = expected.identifiers.iter().map(|row| &*row.name).collect();
    for item in found
        .code
        .iter_mut()
        .filter(|it| it.kind != ItemKind::Label)
    {
        if expected.settings.own_bool(&item.word).is_some() && !declared.contains(&*item.word) {
            item.kind = ItemKind::Constant;
        }
    }
    let mut routines = expected.routines.clone();
    let has_clash = (found.labels.iter()).any(|label| declared.contains(&*label.name))
        || declared.iter().any(|name| Word::named(name).is_some());
    let has_scopes =
        !expected.scopes.is_empty() || expected.code.iter().any(|item| item.id.is_some());
    if has_clash || has_scopes {
        let alignment = Alignment::new(&words(&expected.code), &words(&found.code));
        settle_kinds(&mut found.code, &expected.code, &alignment, &declared);
        for routine in &mut routines {
            routine.address = alignment.places_of(routine.address as usize).start as u32;
        }
    }

    let variables = (found.code.iter()).filter(|item| item.kind == ItemKind::Variable);
    let variables: HashSet<&str> = variables.map(|item| &*item.word).collect();
    let own = (found.identifiers.iter())
        .filter(|row| !declared.contains(&*row.name) && variables.contains(&*row.name));
    RpnFile {
        settings: expected.settings.clone(),
        types: expected.types.clone(),
        scopes: expected.scopes.clone(),
        routines,
        identifiers: expected.identifiers.iter().chain(own).cloned().collect(),
        constants: expected.constants.clone(),
        ..found
    }
}

/// A temporary often has a name that no program could have, such as `$t1` or `end#2`.
fn find_temporaries(file: &mut RpnFile) {
    let mut names = HashSet::new();
    for item in &mut file.code {
        let is_unknown = match item.kind {
            ItemKind::Operator => true,
            ItemKind::Constant => {
                Literal::type_of(&item.word).is_none() && item.word.starts_with('#')
            }
            _ => false,
        };
        if is_unknown
            && item.word.contains(['#', '$', '%', '@'])
            && item.word.contains(char::is_alphanumeric)
        {
            item.kind = ItemKind::Variable;
            if names.insert(item.word.clone()) {
                (file.identifiers).push(Identifier::new(item.word.clone(), Type::Any.name()));
            }
        }
    }
}

/// `l0 JF` may be a jump or two variables, and `f` a variable, a field or a routine. The reference
/// decides: by its item in the same place, else by its last earlier one with that word.
fn settle_kinds(
    code: &mut [Item],
    models: &[Item],
    alignment: &Alignment,
    declared: &HashSet<&str>,
) {
    let mut pairs = alignment.pairs().peekable();
    let is_named = |model: &&Item| model.kind != ItemKind::Label;
    let mut latest: HashMap<&str, &Item> = (models.iter().rev().filter(is_named))
        .map(|model| (&*model.word, model))
        .collect();
    for (index, item) in code.iter_mut().enumerate() {
        let model = match pairs.next_if(|&(_, found)| found == index) {
            Some((model, _)) => Some(&models[model]),
            None if item.kind == ItemKind::Label => None,
            None => latest.get(&*item.word).copied(),
        };
        match model {
            Some(model) if is_named(&model) => {
                (item.kind, item.id) = (model.kind, model.id);
                latest.insert(&model.word, model);
            }
            Some(_) if declared.contains(&*item.word) => item.kind = ItemKind::Label,
            _ => {}
        }
    }
}

fn words(code: &[Item]) -> Vec<&str> {
    code.iter().map(|item| &*item.word).collect()
}

/// The code was read without its vocabulary, which may have further jumps.
fn find_labels(file: &mut RpnFile, vocabulary: &Vocabulary) {
    let listed: HashSet<&str> = file.labels.iter().map(|label| &*label.name).collect();
    for address in 1..file.code.len() {
        if listed.contains(&*file.code[address - 1].word)
            && (vocabulary.row(&file.code[address].word)).is_some_and(Row::is_jump)
        {
            file.code[address - 1].kind = ItemKind::Label;
        }
    }
}
