//! Makes the trials for a lexer out of sample texts of its tokens.
//!
//! A lexer needs no sentences, so a trial is a column of fragments, each aimed at a border between
//! tokens: a keyword inside a name, or two tokens with nothing between them.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::judge::Judge;
use super::program::Trial;
use super::vocabulary::Vocabulary;
use base::source::limits;

const FRAGMENTS_OF_A_TRIAL: usize = 120;
/// Fragments of three random tokens, which can also open, fill and close a comment.
const TRIPLES: usize = 200;

pub(super) fn trials(
    judge: &Judge,
    vocabulary: &Vocabulary,
    models: &[Trial],
    random: &mut Rng,
) -> Vec<Trial> {
    let trial_of = |text: String| Trial {
        text,
        input: Vec::new(),
    };
    let is_sound = |trial: &Trial| judge.examine(trial).map(|found| found.fault.is_none());
    let (mut sound, mut faulty) = (Vec::new(), Vec::new());
    for fragment in fragments(vocabulary, models, random) {
        let trial = trial_of(fragment + vocabulary.line_end);
        match is_sound(&trial) {
            Some(true) => sound.push(trial.text),
            Some(false) => faulty.push(trial.text),
            None => {}
        }
    }

    // Fragments that are sound alone can clash, as when one opens a comment.
    let mut pending: Vec<&[String]> = sound.chunks(FRAGMENTS_OF_A_TRIAL).rev().collect();
    let mut trials = Vec::new();
    while let Some(column) = pending.pop().filter(|_| trials.len() < limits::HUNT_TRIALS) {
        let trial = trial_of(column.concat());
        if column.len() == 1 || is_sound(&trial) == Some(true) {
            trials.push(trial);
        } else {
            let (first, second) = column.split_at(column.len() / 2);
            pending.extend([second, first]);
        }
    }

    // Only the first error counts, so each needs a trial. A sound line before it tests its line.
    random.shuffle(&mut faulty);
    for fragment in faulty.iter().take(limits::HUNT_FAULTY_TRIALS) {
        let before = random.choice(&sound).cloned().unwrap_or_default();
        let trial = trial_of(before + fragment);
        trials.extend(is_sound(&trial).map(|_| trial));
    }
    trials
}

/// The likeliest to show a mistake come first, since a large language has too many pairs.
fn fragments(vocabulary: &Vocabulary, models: &[Trial], random: &mut Rng) -> Vec<String> {
    let most = limits::HUNT_TRIALS * FRAGMENTS_OF_A_TRIAL;
    let samples: Vec<&String> = vocabulary.samples.iter().flatten().collect();
    let mut fragments: Vec<String> = samples.iter().copied().cloned().collect();
    fragments.extend(samples.iter().flat_map(|sample| near_misses(sample)));
    fragments.extend(('!'..='~').map(String::from));

    let is_sign = |text: &&String| !text.contains(char::is_alphabetic);
    let signs: Vec<&String> = samples.iter().copied().filter(is_sign).collect();
    fragments.extend(pairs(&signs, most / 2, random));
    for _ in 0..TRIPLES {
        let three = (0..3).filter_map(|_| random.choice(&samples));
        fragments.push(three.map(|text| text.as_str()).collect());
    }
    let lines = models.iter().flat_map(|model| model.text.lines());
    fragments.extend(lines.take(FRAGMENTS_OF_A_TRIAL).map(str::to_owned));
    fragments.extend(pairs(&samples, most / 2, random));

    let mut seen = BTreeSet::new();
    fragments.retain(|fragment| seen.insert(fragment.clone()));
    fragments.truncate(most);
    fragments
}

/// A token's text a little longer, a little shorter, and in another letter case.
fn near_misses(text: &str) -> [String; 6] {
    let mut shorter = text.to_owned();
    shorter.pop();
    [
        format!("{text}x"),
        format!("{text}1"),
        format!("{text}_"),
        format!("x{text}"),
        shorter,
        text.to_uppercase(),
    ]
}

/// Each text joined to each, or `most` random pairs where that is too many.
fn pairs(texts: &[&String], most: usize, random: &mut Rng) -> Vec<String> {
    let count = texts.len().pow(2);
    let chosen: Vec<usize> = if count <= most {
        (0..count).collect()
    } else {
        (0..most).map(|_| random.usize(..count)).collect()
    };
    let join = |pair: usize| format!("{}{}", texts[pair / texts.len()], texts[pair % texts.len()]);
    chosen.into_iter().map(join).collect()
}
