//! RPN reduced to what it means, so that two files can be aligned item by item.

use std::collections::HashMap;

use smol_str::SmolStr;

use super::identities::{Identities, Identity};
use base::files::RpnFile;
use base::files::rpn::{Item, ItemKind, Mode};
use base::words::index::Index;
use base::words::{Literal, Type, Vocabulary, Word};

/// Code without what is free to choose: label names, table order and the spelling of constants.
pub(super) struct Listing {
    pub words: &'static Vocabulary,
    pub meanings: Vec<Meaning>,
    /// The address that each item stands for, if it is a label that has one.
    pub targets: Vec<Option<usize>>,
}

#[derive(PartialEq, Eq, Hash)]
pub(super) enum Meaning {
    /// With its scope. Namesakes there are numbered in the order of first use, as are
    /// temporaries, which have neither name nor scope.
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

impl Listing {
    /// An item's row is found as the verifier finds it, but the code need not verify.
    pub fn new(file: &RpnFile) -> Self {
        let constants = Index::new("constants", file.constants.iter().map(|row| &*row.text));
        let labels = Index::new("labels", file.labels.iter().map(|row| &*row.name));
        let variables = Index::new("identifiers", file.identifiers.iter().map(|row| &*row.name));
        let routines = Index::new("routines", file.routines.iter().map(|row| &*row.name));
        let row_of = |table: &Index, item: &Item| table.row(item).ok().flatten();
        let words = pipeline::vocabulary(file);
        let mut identities = Identities::new(file);
        let mut namesakes: HashMap<_, HashMap<_, usize>> = HashMap::new();
        let (mut meanings, mut targets) = (Vec::new(), vec![None; file.code.len()]);
        for (item, target) in file.code.iter().zip(&mut targets) {
            let by_name = || Meaning::Variable(item.word.clone(), Identity::default(), 0);
            let meaning = match item.kind {
                ItemKind::Variable if words.looks_up_names => Some(by_name()),
                ItemKind::Variable => match row_of(&variables, item) {
                    Some(index) => {
                        let row = &file.identifiers[index];
                        let (name, scope) = match row.mode {
                            Mode::Temporary => Default::default(),
                            _ => (&*row.name, identities.scope(row.scope.as_deref())),
                        };
                        let used = namesakes.entry((name, scope)).or_default();
                        let next = used.len();
                        let number = *used.entry(index).or_insert(next);
                        Some(Meaning::Variable(name.into(), scope, number))
                    }
                    // A missing row costs once, in its table.
                    None => item.id.is_none().then(by_name),
                },
                ItemKind::Constant => {
                    let kind = constants.row(item).ok().and_then(|row| match row {
                        Some(index) => file.constants[index].type_name.parse().ok(),
                        None => Some(Type::Any),
                    });
                    let literal =
                        kind.and_then(|kind| Literal::of_file(&item.word, kind, file).ok());
                    literal.map(Meaning::Constant)
                }
                ItemKind::Label => {
                    *target = row_of(&labels, item).map(|row| file.labels[row].address as usize);
                    Some(Meaning::Label)
                }
                ItemKind::Operator => Word::named(&item.word).map(Meaning::Word),
                ItemKind::Type => Some(Meaning::Type(identities.of_type(&item.word))),
                ItemKind::Field => Some(Meaning::Field(item.word.clone())),
                ItemKind::Routine => row_of(&routines, item)
                    .map(|row| Meaning::Routine(identities.scope(Some(&file.routines[row].scope)))),
            };
            meanings.push(meaning.unwrap_or_else(|| Meaning::Unknown(item.word.clone())));
        }
        Self {
            words,
            meanings,
            targets,
        }
    }
}
