//! The forms in which ids, e-mails and names are compared, and an index of students by them.

use std::collections::HashMap;

use itertools::Itertools;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::paths::folded;

/// A longer name is compared only in its first orders.
const NAME_WORDS: usize = 8;
const PATRONYMIC_ENDINGS: [&str; 4] = ["вич", "вна", "ліч", "чна"];

/// One way to tell who a student is, the surest first.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Key {
    /// The id by which the course site of the roster knows the student.
    Site(String),
    /// Any id, or a whole e-mail address.
    Id(String),
    /// The part of an address before its `@`.
    Mailbox(String),
    Name(String),
    /// A name that has lost its accents or its patronymic.
    PlainName(String),
}

/// The places in the roster of those who bear each key.
#[derive(Default)]
pub(super) struct Index(HashMap<Key, Vec<usize>>);

impl Index {
    pub fn add(&mut self, place: usize, keys: Vec<Key>) {
        for key in keys {
            let bearers = self.0.entry(key).or_default();
            // A student's keys may come from two files, so the places must be kept in order.
            if let Err(at) = bearers.binary_search(&place) {
                bearers.insert(at, place);
            }
        }
    }

    /// Those who bear the first of `keys` that anybody bears, in order.
    pub fn bearers(&self, keys: &[Key]) -> &[usize] {
        let bearers = keys.iter().find_map(|key| self.0.get(key));
        bearers.map_or(&[], Vec::as_slice)
    }
}

impl Key {
    /// A spreadsheet takes an id for a number: it drops leading zeros, and may add `.0` or gaps.
    pub fn id(text: &str) -> Self {
        let text = folded(text).replace(char::is_whitespace, "");
        let text = text.trim_matches(['\'', '"', '=']);
        Self::Id(whole_number(text).unwrap_or(text).to_owned())
    }

    pub fn site(id: &str) -> Self {
        Self::Site(whole_number(id).unwrap_or(id).to_owned())
    }

    /// All that the name of a student's folder or file may be.
    pub fn sought(text: &str) -> Vec<Self> {
        vec![
            Self::id(text),
            Self::Mailbox(folded(text)),
            Self::Name(letters_of(text)),
            Self::PlainName(without_accents(&letters_of(text))),
        ]
    }

    /// A name may start with any of its words, and Canvas runs them together: `doejane`.
    pub fn of_name(name: &str) -> Vec<Self> {
        let words = name.split([' ', ',']).map(letters_of);
        let mut words = words.filter(|word| !word.is_empty()).collect_vec();
        let mut keys = Vec::from_iter(orders(&words).map(Self::Name));
        let plain = |order: String| Self::PlainName(without_accents(&order));
        keys.extend(orders(&words).map(plain));
        if words.len() == 3 {
            let is_patronymic = |word: &str| PATRONYMIC_ENDINGS.iter().any(|it| word.ends_with(it));
            words.pop_if(|last| is_patronymic(last));
            keys.extend(orders(&words).map(plain));
        }
        keys
    }
}

/// The letters and digits of a text, in lower case. An apostrophe may be the letter `ʼ`.
pub(crate) fn letters_of(text: &str) -> String {
    folded(text).replace(|it: char| !it.is_alphanumeric() || it == 'ʼ', "")
}

/// The digits of `7`, `007` or `7.00`.
pub(crate) fn whole_number(text: &str) -> Option<&str> {
    let (digits, decimals) = text.split_once(['.', ',']).unwrap_or((text, ""));
    let is_number = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    let significant = digits.trim_start_matches('0').len().max(1);
    (is_number && ["", "0", "00"].contains(&decimals))
        .then(|| &digits[digits.len() - significant..])
}

fn orders(words: &[String]) -> impl Iterator<Item = String> {
    let starts = 0..words.len().min(NAME_WORDS);
    starts.map(|start| words[start..].concat() + &words[..start].concat())
}

fn without_accents(text: &str) -> String {
    text.nfkd().filter(|&it| !is_combining_mark(it)).collect()
}
