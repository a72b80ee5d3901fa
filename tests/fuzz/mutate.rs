//! An input goes in; one that differs in a few words, phrases or lines comes out.
//!
//! It knows no grammar. What keeps many mutants readable is that a word or a phrase is mostly put
//! where its neighbours are those that it had in a seed.

use std::collections::HashMap;
use std::ops::Range;

use fastrand::Rng;

const EDGE_NUMBERS: &str = "0 1 2 -1 7 31 32 63 64 127 128 255 256 32767 65535 65536 1000000 \
    2147483647 2147483648 -2147483648 4294967295 4294967296 9223372036854775807 \
    9223372036854775808 -9223372036854775808 100000000000000000000 0.0 0.5 1e308 1e-320";
const ODD_CHARACTERS: [&str; 8] = ["é", "ї", "😀", "\u{feff}", "\u{a0}", "\t", "\r", "\0"];
/// Words in the longest phrase that is moved.
const PHRASE: usize = 40;

/// A name, a number or a sign, with the blanks after it.
type Word<'a> = &'a [u8];

pub(super) struct Mutator {
    /// The words of all seeds, in a row.
    words: Vec<Vec<u8>>,
    /// For each pair of words, the indexes of those that follow it.
    followers: HashMap<[Vec<u8>; 2], Vec<usize>>,
    dictionary: Vec<String>,
}

impl Mutator {
    pub fn new(seeds: &[String], dictionary: &[String]) -> Self {
        let words: Vec<Word> = seeds.iter().flat_map(|it| split(it.as_bytes())).collect();
        let mut followers = HashMap::<_, Vec<_>>::new();
        for index in 0..words.len() {
            followers
                .entry(context(&words, index))
                .or_default()
                .push(index);
        }
        Self {
            words: words.into_iter().map(Vec::from).collect(),
            followers,
            dictionary: dictionary.to_vec(),
        }
    }

    pub fn mutate(&self, input: &[u8], seed: u64) -> Vec<u8> {
        let mut random = Rng::with_seed(seed);
        let mut mutant = input.to_vec();
        let mut changes = [1, 1, 1, 2, 3][random.usize(..5)];
        for _ in 0..100 {
            let words = split(&mutant);
            if let Some((range, text)) = self.change(&words, &mut random) {
                let (before, after) = (&words[..range.start], &words[range.end..]);
                let changed = [before.concat(), text, after.concat()].concat();
                changes -= usize::from(changed != mutant);
                mutant = changed;
            }
            if changes == 0 {
                break;
            }
        }
        mutant
    }

    /// Some of the words, and what is to stand in their place.
    fn change(&self, words: &[Word], random: &mut Rng) -> Option<(Range<usize>, Vec<u8>)> {
        let at = random.choice(0..words.len())?;
        let instead = |text: &[u8]| {
            let blanks = &words[at][words[at].trim_ascii_end().len()..];
            Some((at..at + 1, [text.trim_ascii(), blanks].concat()))
        };
        let first = words[at][0];
        match random.u8(..24) {
            0..=5 if first.is_ascii_digit() => instead(
                random
                    .choice(Vec::from_iter(EDGE_NUMBERS.split(' ')))?
                    .as_bytes(),
            ),
            0..=2 => {
                let is_alike = |word: &&Word| is_letter(word[0]) == is_letter(first);
                instead(random.choice(Vec::from_iter(words.iter().filter(is_alike)))?)
            }
            3..=5 => instead(&self.words[self.follower(words, at, random)?]),
            6..=10 => {
                let start = self.follower(words, at, random)?;
                let donor = self.words[start..].iter().take(PHRASE).map(Vec::as_slice);
                graft(words, at, &Vec::from_iter(donor), random)
            }
            11..=13 => {
                let before = words[at.checked_sub(1)?].trim_ascii();
                let starts = (1..words.len()).filter(|&it| words[it - 1].trim_ascii() == before);
                let start = random.choice(Vec::from_iter(starts))?;
                graft(words, at, &words[start..], random)
            }
            14 if is_letter(first) => {
                let entry = split(random.choice(&self.dictionary)?.as_bytes());
                instead(entry.into_iter().find(|word| is_letter(word[0]))?)
            }
            15 => instead(random.choice(&self.dictionary)?.as_bytes()),
            16 => Some((
                at..at,
                format!("{} ", random.choice(&self.dictionary)?).into(),
            )),
            17 => Some((
                at..at + random.choice(phrase_lengths(&words[at..]))?,
                Vec::new(),
            )),
            18 => {
                let phrase = &words[at..at + random.choice(phrase_lengths(&words[at..]))?];
                Some((
                    at..at,
                    phrase
                        .concat()
                        .repeat([1, 1, 2, 30, 300][random.usize(..5)]),
                ))
            }
            19 => Some((line_around(words, at), Vec::new())),
            20..=21 => {
                let other = line_around(words, random.usize(..words.len()));
                let start = line_around(words, at).start;
                Some((start..start, words[other].concat()))
            }
            22 => {
                let other = line_around(&self.words, random.usize(..self.words.len()));
                Some((line_around(words, at), self.words[other].concat()))
            }
            23 if random.bool() => Some((at..at, random.choice(ODD_CHARACTERS)?.into())),
            _ => None,
        }
    }

    /// A word of the seeds that comes after the same two as `words[at]` does.
    fn follower(&self, words: &[Word], at: usize, random: &mut Rng) -> Option<usize> {
        random
            .choice(self.followers.get(&context(words, at))?)
            .copied()
    }
}

/// Replaces the phrase at `at` by one at the start of `donor` that is followed by the same word.
fn graft(
    words: &[Word],
    at: usize,
    donor: &[Word],
    random: &mut Rng,
) -> Option<(Range<usize>, Vec<u8>)> {
    let lengths = phrase_lengths(&words[at..]);
    let end = at + lengths[random.usize(..lengths.len()).min(random.usize(..8))];
    let next = words.get(end)?.trim_ascii();
    let fits = |&length: &usize| donor.get(length).is_some_and(|it| it.trim_ascii() == next);
    let length = phrase_lengths(donor).into_iter().find(fits)?;
    Some((at..end, donor[..length].concat()))
}

/// The lengths, from 0 up, at which `words` can be cut with their brackets matched.
fn phrase_lengths(words: &[Word]) -> Vec<usize> {
    let (mut lengths, mut depth) = (vec![0], 0);
    for (word, length) in words.iter().zip(1..=PHRASE) {
        depth += i32::from(b"([{".contains(&word[0])) - i32::from(b")]}".contains(&word[0]));
        match depth {
            ..0 => break,
            0 => lengths.push(length),
            _ => {}
        }
    }
    lengths
}

fn line_around(words: &[impl AsRef<[u8]>], at: usize) -> Range<usize> {
    let ends_line = |&index: &usize| words[index].as_ref().contains(&b'\n');
    let start = (0..at).rfind(ends_line).map_or(0, |index| index + 1);
    start
        ..(at..words.len())
            .find(ends_line)
            .map_or(words.len(), |index| index + 1)
}

/// The two words before `words[at]`.
fn context(words: &[Word], at: usize) -> [Vec<u8>; 2] {
    [2, 1].map(|back| {
        at.checked_sub(back)
            .map_or(Vec::new(), |it| words[it].trim_ascii().into())
    })
}

/// A short quoted text with no blanks is one word, as is a run of an operator's signs.
fn split(mut text: &[u8]) -> Vec<Word<'_>> {
    let is_sign = |byte: &u8| b"+-*/<>=!&|:%^.".contains(byte);
    let mut words = Vec::new();
    while let Some((first, rest)) = text.split_first() {
        let run = |belongs: &dyn Fn(&u8) -> bool| rest.iter().take_while(|it| belongs(it)).count();
        let length = match first {
            b'"' => {
                let inner = run(&|byte| byte != first && !byte.is_ascii_whitespace());
                if rest.get(inner) == Some(first) {
                    inner + 1
                } else {
                    0
                }
            }
            _ if is_letter(*first) || first.is_ascii_digit() => {
                run(&|&byte| is_letter(byte) || byte.is_ascii_digit())
            }
            _ if is_sign(first) => run(&is_sign),
            _ => 0,
        };
        let after = rest[length..].trim_ascii_start();
        words.push(&text[..text.len() - after.len()]);
        text = after;
    }
    words
}

fn is_letter(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || byte == b'_' || !byte.is_ascii()
}
