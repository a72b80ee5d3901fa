//! What the tokens and productions of a base language become under a variant's changes.

use cfgrammar::{PIdx, Symbol};
use itertools::Itertools;

use super::changes::{Change, cased_like, fixed_kinds, is_word, stem};
use language::Language;

/// A base language with its changes.
pub struct Design<'a> {
    pub base: &'a Language,
    pub changes: &'a [Change],
}

/// What stands at one place of a variant's production.
#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    /// The base's symbol of this index.
    Kept(usize),
    Dropped(usize),
    Added(&'static str),
}

impl<'a> Design<'a> {
    pub fn new(base: &'a Language, changes: &'a [Change]) -> Self {
        Self { base, changes }
    }

    pub fn parts(&self, production: PIdx<u32>) -> Vec<Part> {
        let edits = self.changes.iter().flat_map(|change| match change {
            Change::Form(edits) => &edits[..],
            _ => &[],
        });
        let edits = edits.filter(|it| it.production == production).collect_vec();
        let length = self.base.syntax.grammar.prod(production).len();
        let mut parts = Vec::new();
        for at in 0..=length {
            let mut here = edits.iter().filter(|it| it.at == at).map(|it| it.added);
            parts.extend(here.clone().flatten().map(Part::Added));
            match here.contains(&None) {
                true => parts.push(Part::Dropped(at)),
                false => parts.extend((at < length).then_some(Part::Kept(at))),
            }
        }
        parts
    }

    /// The new text of a token of the base, in whatever letter case it is written there.
    pub fn spelling(&self, kind: &str, text: &str) -> String {
        let is_other_case = |old: &str| {
            !self.base.spellings(kind).contains(&text) && old.to_lowercase() == text.to_lowercase()
        };
        let mut own = self.respellings().filter(|it| it.0 == kind);
        match own.find(|&(_, old, _)| old == text || is_other_case(old)) {
            Some((_, old, new)) if old == text => new.to_owned(),
            Some((.., new)) => cased_like(text, new),
            None => text.to_owned(),
        }
    }

    /// A name that begins with a keyword, to test the longest match, follows that keyword.
    pub fn name(&self, text: &str) -> String {
        let follow = |(_, old, new): (&str, &str, &str)| {
            let rest = text.strip_prefix(old).filter(|rest| !rest.is_empty())?;
            (new.chars().all(char::is_alphabetic)).then(|| format!("{new}{rest}"))
        };
        self.respellings().find_map(follow).unwrap_or(text.into())
    }

    /// Each with its kind in the base, its old text and its new one.
    pub fn respellings(&self) -> impl Iterator<Item = (&'a str, &'a str, &'a str)> + use<'a> {
        self.changes.iter().filter_map(|change| match change {
            Change::Spelling { kind, old, new } => Some((&**kind, &**old, &**new)),
            _ => None,
        })
    }

    pub fn comments(&self) -> impl Iterator<Item = (&'static str, &'static str)> + use<'a> {
        self.changes.iter().filter_map(|change| match *change {
            Change::Comment(opening, closing) => Some((opening, closing)),
            _ => None,
        })
    }

    /// The kind and the text of a token that a form adds. It is the base's own, if that has it.
    pub fn added(&self, text: &str) -> (String, String) {
        let is_own = |kind: &&str| matches!(self.base.spellings(kind)[..], [own] if own.eq_ignore_ascii_case(text));
        if let Some(kind) = fixed_kinds(self.base).find(is_own) {
            return (
                self.kind(kind),
                self.spelling(kind, self.base.spellings(kind)[0]),
            );
        }
        let mut kind = match text {
            "(" => "LParen".to_owned(),
            ")" => "RParen".to_owned(),
            "[" => "LSquare".to_owned(),
            "]" => "RSquare".to_owned(),
            ":" => "Colon".to_owned(),
            ";" => "Semi".to_owned(),
            word => cased_like("Kind", word),
        };
        while self.base.syntax.grammar.token_idx(&kind).is_some() {
            kind.push('_');
        }
        let keyword = self
            .base
            .lexicon
            .rules
            .iter()
            .flat_map(|it| &it.spellings)
            .find(|it| is_word(it));
        (kind, cased_like(keyword.map_or("", |it| it), text))
    }

    /// A kind that is named for its text follows that text.
    pub fn kind(&self, kind: &str) -> String {
        let renamed = match self.base.spellings(kind)[..] {
            [old] if old == kind => Some(self.spelling(kind, old)),
            [old] if stem(old).eq_ignore_ascii_case(kind) => Some(self.spelling(kind, old))
                .filter(|new| is_word(new))
                .map(|new| cased_like(kind, stem(&new))),
            _ => None,
        };
        let is_free = |new: &String| self.base.syntax.grammar.token_idx(new).is_none();
        renamed.filter(is_free).unwrap_or_else(|| kind.to_owned())
    }

    /// Whether each symbol is a token, and its name.
    pub fn body(&self, production: PIdx<u32>) -> Vec<(bool, String)> {
        let syntax = &self.base.syntax;
        let symbol = |part| match part {
            Part::Kept(at) => Some(match syntax.grammar.prod(production)[at] {
                token @ Symbol::Token(_) => (true, self.kind(syntax.name(token))),
                rule => (false, syntax.name(rule).to_owned()),
            }),
            Part::Dropped(_) => None,
            Part::Added(text) => Some((true, self.added(text).0)),
        };
        self.parts(production)
            .into_iter()
            .filter_map(symbol)
            .collect()
    }
}
