//! Joins two small programs into one, so that an assignment does not have a case for each sign.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::derive::Deriver;
use super::program::{Phrase, Program};
use base::files::Token;

impl Deriver {
    /// Programs that have the items of `second`'s lists behind those of `first`'s: of its outermost
    /// lists, or of those inside them, as where each has a `main`.
    pub fn merged(&self, first: &Program, second: &Program) -> Vec<Vec<Token>> {
        let added = self.renamed_apart(second, first);
        let mut merged = Vec::new();
        for level in 0..2 {
            let (theirs, mut tokens) = (self.lists_of(second, level), first.tokens.clone());
            for own in self.lists_of(first, level) {
                let Some(other) = theirs.iter().find(|it| it.rule == own.rule) else {
                    continue;
                };
                let (end, items) = (own.range.end, &added[other.range.clone()]);
                let separators = [";", ","].map(|text| self.vocabulary.spelled(text).cloned());
                let mut joined = [None].into_iter().chain(separators).map(|separator| {
                    [&tokens[..end], separator.as_slice(), items, &tokens[end..]].concat()
                });
                if let Some(longer) = joined.find(|it| parse::accepts(it, &self.language)) {
                    tokens = longer;
                }
            }
            merged.extend((tokens.len() > first.tokens.len()).then_some(tokens));
        }
        merged
    }

    /// The longest list of each rule that lies in lists of `level` other rules, from last to first.
    fn lists_of<'a>(&self, program: &'a Program, level: usize) -> Vec<&'a Phrase> {
        let mut longest: BTreeMap<&str, &Phrase> = BTreeMap::new();
        for list in program.phrases.iter().filter(|it| self.is_list(&it.rule)) {
            let known = longest.entry(&list.rule).or_insert(list);
            *known = std::cmp::max_by_key(*known, list, |it| it.range.len());
        }
        let depth = |inner: &Phrase| {
            let holds = |outer: &&&Phrase| {
                let (outer, inner) = (&outer.range, &inner.range);
                outer != inner && outer.start <= inner.start && inner.end < outer.end
            };
            longest.values().filter(holds).count()
        };
        let mut lists = Vec::from_iter(longest.values().copied().filter(|it| depth(it) == level));
        lists.sort_by_key(|list| Reverse(list.range.end));
        lists
    }

    /// The tokens, with another letter for each one-letter name that `other` has too.
    fn renamed_apart(&self, program: &Program, other: &Program) -> Vec<Token> {
        let letter = |token: &Token| {
            let mut letters = token.text.chars().filter(|it| it.is_alphanumeric());
            let is_name = self.language.settings.is_name(&token.kind);
            letters
                .next()
                .filter(|_| is_name && letters.next().is_none())
        };
        let letters = |it: &Program| BTreeSet::from_iter(it.tokens.iter().filter_map(letter));
        let (own, taken) = (letters(program), letters(other));
        let mut free = "abcdfghkmnpqrstuvwxyz".chars();
        let mut renaming = BTreeMap::new();
        for &old in own.intersection(&taken) {
            let cased = |it: char| {
                if old.is_uppercase() {
                    it.to_ascii_uppercase()
                } else {
                    it
                }
            };
            let new =
                (free.by_ref().map(cased)).find(|it| !own.contains(it) && !taken.contains(it));
            renaming.extend(new.map(|new| (old, new.to_string())));
        }
        let rename = |token: &Token| match letter(token).and_then(|it| renaming.get_key_value(&it))
        {
            Some((&old, new)) => {
                Token::new(&token.kind, &token.text.replace(old, new), token.position())
            }
            None => token.clone(),
        };
        program.tokens.iter().map(rename).collect()
    }
}
