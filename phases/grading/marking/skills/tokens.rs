//! The skills of a lexer: where tokens end, which class each is of, and where it stands.

use std::collections::{BTreeSet, HashMap, HashSet};

use itertools::Itertools;

use super::Facts;
use crate::marking::{Identity, Reference, Strictness};
use base::files::Token;
use base::source::Position;

impl Facts {
    pub(super) fn add_tokens(
        &mut self,
        tokens: &[Token],
        reference: &Reference,
        strictness: &Strictness,
    ) {
        let rules = &reference.case.language.lexicon.rules;
        let spellings = rules.iter().flat_map(|rule| &rule.spellings).collect_vec();
        let known = rules.iter().filter_map(|rule| rule.kind.as_deref());
        let known: HashSet<_> = (known.chain(reference.tokens().iter().map(Token::kind))).collect();
        let ours = reference.tokens().iter();
        let ours: HashMap<_, _> = ours.map(|token| (token.text(), token)).collect();
        // A kind with a name of the student's own is right if it keeps to one class.
        let mut classes = HashMap::<_, HashSet<_>>::new();
        for token in tokens {
            let class = ours.get(token.text()).map(|own| class_of(own, reference));
            classes.entry(token.kind()).or_default().extend(class);
        }
        let commented = after_comments(reference);

        let mut previous = ("", "");
        for token in tokens {
            let (text, is_known) = (token.text(), known.contains(token.kind()));
            let kind = match ours.get(text) {
                Some(own) if !is_known && classes[token.kind()].len() == 1 => own.kind(),
                _ => token.kind(),
            };
            self.add(class_of(token, reference), Identity::of((text, kind)));
            self.add("names of kinds", Identity::of((text, is_known)));
            let skill = match commented.contains(&token.position()) {
                true => "comments",
                false => "splitting",
            };
            self.add(skill, Identity::of(("after", previous.0, text)));
            let is_prefix = |start: &&String| start.len() < text.len() && text.starts_with(*start);
            if spellings.iter().any(is_prefix) {
                self.add("longest match", Identity::of(text));
            }
            if strictness.positions {
                self.add("positions", Identity::of(("line", text, token.line)));
                self.add("positions", Identity::of(("column", text, token.column)));
            }
            self.shape.push(Identity::of((previous.1, kind)));
            previous = (text, kind);
        }
    }
}

fn class_of(token: &Token, reference: &Reference) -> &'static str {
    let notation = &reference.notation;
    match notation.is_fixed(&token.kind) {
        true if token.text.starts_with(char::is_alphabetic) => "keywords",
        true => "signs",
        false if notation.is_name(&token.kind) => "names",
        false if token.text.starts_with(char::is_alphabetic) => "keywords",
        false => "literals",
    }
}

/// The places of the program's tokens before which more than white space is skipped.
fn after_comments(reference: &Reference) -> BTreeSet<Position> {
    let mut rest = reference.source().text();
    let follows_comment = |token: &&Token| {
        let (skipped, after) = rest.split_once(token.text()).unwrap_or(("", ""));
        rest = after;
        !skipped.trim().is_empty()
    };
    let tokens = reference.tokens().iter().filter(follows_comment);
    tokens.map(Token::position).collect()
}
