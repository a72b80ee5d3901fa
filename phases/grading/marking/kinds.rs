//! Gives a student's own kinds of token our names, where the assignment leaves the names free.
//!
//! Their kinds may be finer than ours or coarser. A token is right if it has the kind that its
//! likes mostly have, and that kind holds only keywords, only names, only numbers or only signs.

use std::collections::BTreeMap;

use itertools::Itertools;
use smol_str::{SmolStr, format_smolstr};

use super::reference::Reference;
use base::files::{Node, Token};
use base::words::{Type, Word};
use pipeline::alignment::Alignment;

/// The coarsest kinds that are right.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Class {
    Name,
    Keyword,
    Number,
    Sign,
    /// A string, or whatever else the language has.
    Other,
}

/// One token of the answer, as our lexer sees it.
struct Model<'a> {
    kind: &'a SmolStr,
    /// That of a keyword or a sign, each of which may have a kind of its own.
    spelling: Option<String>,
    /// `true` may pass for a keyword or a constant, and `div` for a keyword or a sign.
    classes: [Class; 2],
}

pub(super) fn rename<'a>(found: Vec<&mut Token>, reference: &'a Reference) {
    let models = models_of(&found, reference);
    let given = Vec::from_iter(found.iter().map(|token| token.kind.clone()));
    let pairs =
        || (models.iter().zip(&given)).filter_map(|(model, kind)| Some((model.as_ref()?, kind)));
    let usual_kinds = commonest(pairs().map(|(model, kind)| (model.likeness(), kind)));
    let is_usual = |model: &Model<'a>, kind: &SmolStr| usual_kinds[&model.likeness()] == kind;
    let votes = pairs().flat_map(|(model, kind)| model.classes.map(|class| (kind, class)));
    let mut classes = commonest(votes);
    // The kind of the names is theirs, however many keywords it holds too.
    for (model, kind) in pairs() {
        if model.classes[0] == Class::Name && is_usual(model, kind) {
            classes.insert(kind, Class::Name);
        }
    }
    let is_right = |model: &Model<'a>, kind: &SmolStr| {
        is_usual(model, kind) && model.classes.contains(&classes[kind])
    };
    let right = pairs().filter(|(model, kind)| is_right(model, kind));
    let meanings = commonest(right.map(|(model, kind)| (kind, model.kind)));

    for ((token, model), kind) in found.into_iter().zip(&models).zip(&given) {
        let meant = meanings.get(kind).copied().unwrap_or(kind);
        token.kind = match model {
            Some(model) if is_right(model, kind) => model.kind.clone(),
            Some(model) if model.kind == meant => {
                format_smolstr!("{kind} (elsewhere {})", usual_kinds[&model.likeness()])
            }
            _ => meant.clone(),
        };
    }
}

pub(super) fn leaves_of(root: &mut Node) -> Vec<&mut Token> {
    let (mut leaves, mut pending) = (Vec::new(), vec![root]);
    while let Some(node) = pending.pop() {
        match node {
            Node::Leaf(token) => leaves.push(token),
            Node::Branch(branch) => pending.extend(branch.children.iter_mut().rev()),
        }
    }
    leaves
}

/// Each by our token in its place, or else by any that has its text.
fn models_of<'a>(found: &[&mut Token], reference: &'a Reference) -> Vec<Option<Model<'a>>> {
    let expected = reference.tokens();
    let by_text = BTreeMap::from_iter(expected.iter().map(|token| (token.text(), token)));
    let texts = Vec::from_iter(found.iter().map(|token| token.text()));
    let mut tokens = Vec::from_iter(texts.iter().map(|text| by_text.get(text).copied()));
    let alignment = Alignment::new(&expected.iter().map(Token::text).collect_vec(), &texts);
    for (ours, theirs) in alignment.pairs() {
        tokens[theirs] = Some(&expected[ours]);
    }
    Vec::from_iter(
        tokens
            .into_iter()
            .map(|token| Some(Model::new(token?, reference))),
    )
}

impl<'a> Model<'a> {
    fn new(token: &'a Token, reference: &Reference) -> Self {
        let (kind, settings) = (&token.kind, &reference.case.language.settings);
        let text = token.text.to_lowercase();
        let is_operator = || Word::named(settings.respell(&text)).is_some_and(Word::has_result);
        let is_word = text.starts_with(|first: char| first.is_alphabetic() || first == '_');
        let is_sign = !text.contains(|it: char| it.is_alphanumeric() || "'\"".contains(it));
        let is_number = text
            .trim_start_matches(['.', '-', '+', '~', '$'])
            .starts_with(|it: char| it.is_ascii_digit());
        let (classes, is_spelled) = match settings.constants.get(&**kind) {
            Some(Type::Text) => ([Class::Other, Class::Number], false),
            Some(_) if is_word => ([Class::Keyword, Class::Number], true),
            Some(_) => ([Class::Number; 2], false),
            None if settings.is_name(kind) => ([Class::Name; 2], false),
            None if is_sign => ([Class::Sign; 2], true),
            None if is_number => ([Class::Number; 2], false),
            None if !is_word => ([Class::Other, Class::Number], false),
            None if reference.notation.is_name(kind) => ([Class::Name; 2], false),
            None if is_operator() => ([Class::Keyword, Class::Sign], true),
            None => ([Class::Keyword; 2], true),
        };
        Self {
            kind,
            spelling: is_spelled.then_some(text),
            classes,
        }
    }

    /// Equal for the tokens that must have one kind.
    fn likeness(&self) -> (&'a SmolStr, Option<String>) {
        (self.kind, self.spelling.clone())
    }
}

/// The value that each key has most often.
fn commonest<K: Ord, V: Ord>(pairs: impl Iterator<Item = (K, V)>) -> BTreeMap<K, V> {
    let counted = pairs.sorted().dedup_with_count();
    let rarest_first = counted.sorted_by_key(|&(count, _)| count);
    let mut commonest = BTreeMap::new();
    commonest.extend(rarest_first.map(|(_, pair)| pair));
    commonest
}
