//! Grows the trials for a parser, a translator or a machine from a grammar and some models.
//!
//! A random sentence seldom passes a checker, but a small change to a sound program often does.
//! So each trial grows from a sound one, a phrase at a time. A change is kept if the program is
//! still sound and has more features that no earlier trial had. Of the changes that the phase
//! under test rejects, a few become trials too.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::derive::Deriver;
use super::features::{Features, features};
use super::judge::Judge;
use super::program::{Program, Trial};
use base::files::Token;
use base::source::{Phase, limits};

/// The changes that are tried on one trial.
const CHANGES: usize = 120;
/// The tokens that a trial may gain. Longer ones cost more to judge and to shrink.
const GROWTH: usize = 100;
/// The most tokens of a new phrase beyond those that its rule needs.
const SLACK: usize = 10;
/// The random sentences that are tried as a start, and how many that run are enough.
const SENTENCES: usize = 300;
const SOUND_SENTENCES: usize = 4;
/// What a program reads unless its model has an input.
pub(super) const INPUT: &[u8] = b"3\n7\n2\n-5\n1\n0\n4\n9\n";

pub(super) fn trials(
    judge: &Judge,
    deriver: &Deriver,
    models: &[Trial],
    random: &mut Rng,
) -> Vec<Trial> {
    let mut grower = Grower {
        judge,
        deriver,
        random,
        covered: Features::new(),
        faulty: BTreeMap::new(),
    };
    let starts = grower.starts(models);
    let mut trials = Vec::new();
    for (number, start) in starts.iter().cycle().take(limits::HUNT_TRIALS).enumerate() {
        let goal = match (judge.phase, number < limits::HUNT_TRIALS / 2) {
            // RPN may be marked by what it prints.
            (Phase::Exec, _) | (Phase::Rpn, false) => Goal::Prints,
            (_, true) => Goal::Compiles,
            (_, false) => Goal::Parses,
        };
        let grown = grower.grow(start.clone(), goal);
        if judge.phase == Phase::Parse {
            grower.damage(&grown);
        }
        if !trials.contains(&grown.trial) {
            trials.push(grown.trial);
        }
    }
    trials.extend(grower.take_faulty());
    trials
}

struct Grower<'a> {
    judge: &'a Judge,
    deriver: &'a Deriver,
    random: &'a mut Rng,
    /// The features of the finished trials.
    covered: Features,
    /// Rejected programs, by the code of their error.
    faulty: BTreeMap<String, Vec<Trial>>,
}

/// What a trial must do as it grows.
#[derive(Clone, Copy, PartialEq)]
enum Goal {
    /// This reaches the constructs that a checker seldom lets through.
    Parses,
    /// Such a program makes sense to the student who reads it.
    Compiles,
    /// A machine is seen only through its output, so each change must show there.
    Prints,
}

/// A program that the phase under test accepts.
#[derive(Clone)]
struct Sound {
    program: Program,
    features: Features,
}

impl Grower<'_> {
    /// Of the models and a few random sentences, those that get furthest, in random order.
    fn starts(&mut self, models: &[Trial]) -> Vec<Sound> {
        let mut starts: Vec<Sound> = Vec::new();
        for _ in 0..SENTENCES {
            let (slack, nothing) = (self.random.usize(..=2 * SLACK), Program::default());
            let sentence = self.deriver.begin(&nothing, self.random).sentence(slack);
            starts.extend(sentence.and_then(|tokens| self.try_tokens(&tokens, INPUT)));
            let running = (starts.iter()).filter(|start| start.program.passes == Phase::ALL.len());
            if running.count() == SOUND_SENTENCES {
                break;
            }
        }
        for model in models.iter().filter_map(|model| self.judge.examine(model)) {
            let input = Some(model.trial.input.as_slice()).filter(|input| !input.is_empty());
            starts.extend(self.try_tokens(&model.tokens, input.unwrap_or(INPUT)));
        }
        self.random.shuffle(&mut starts);
        let furthest = starts.iter().map(|start| start.program.passes).max();
        starts.retain(|start| Some(start.program.passes) == furthest);
        starts
    }

    fn grow(&mut self, mut best: Sound, goal: Goal) -> Program {
        let longest = best.program.tokens.len() + GROWTH;
        // Few changes show in the output.
        let rounds = if goal == Goal::Prints { 3 } else { 1 };
        for _ in 0..rounds * CHANGES {
            let changed = (self.deriver).change(&best.program, None, None, SLACK, self.random);
            let changed = changed.filter(|tokens| tokens.len() <= longest);
            let next =
                changed.and_then(|tokens| self.try_tokens(&tokens, &best.program.trial.input));
            if let Some(next) = next.filter(|next| self.is_better(next, &best, goal)) {
                best = next;
            }
        }
        if self.novelty(&best) == 0 {
            // All within reach is covered. Another round meets it with other values.
            self.covered.clear();
        }
        self.covered.extend(&best.features);
        best.program
    }

    fn is_better(&self, next: &Sound, best: &Sound, goal: Goal) -> bool {
        let (gained, had) = (self.novelty(next), self.novelty(best));
        let (next, best) = (&next.program, &best.program);
        match goal {
            Goal::Parses => gained > had,
            Goal::Compiles => gained > had && next.passes >= best.passes.min(Phase::Exec as usize),
            Goal::Prints => {
                let (shown, showed) = (richness(&next.output), richness(&best.output));
                next.output != best.output && shown >= showed && gained + shown > had + showed
            }
        }
    }

    fn novelty(&self, sound: &Sound) -> usize {
        sound.features.difference(&self.covered).count()
    }

    /// Makes syntax errors, which no derivation does: a token is dropped, and one is doubled.
    fn damage(&mut self, program: &Program) {
        for copies in [0, 2] {
            if let Some(at) = self.random.choice(0..program.tokens.len()) {
                let new = vec![program.tokens[at].clone(); copies];
                self.try_tokens(&program.spliced(at..at + 1, &new), &program.trial.input);
            }
        }
    }

    /// The program if it is sound. One that the phase under test rejects is put by.
    fn try_tokens(&mut self, tokens: &[Token], input: &[u8]) -> Option<Sound> {
        if tokens.len() > limits::HUNT_TOKENS {
            return None;
        }
        let vocabulary = &self.deriver.vocabulary;
        let (text, input) = (vocabulary.write(tokens), input.to_vec());
        let program = self.judge.examine(&Trial { text, input })?;
        if let Some(code) = program.fault {
            self.faulty.entry(code).or_default().push(program.trial);
            return None;
        }
        let features = features(program.tree.as_ref()?, &self.judge.language, vocabulary);
        Some(Sound { program, features })
    }

    /// One program for each kind of error, then a second for each, as far as the limit allows.
    fn take_faulty(&mut self) -> Vec<Trial> {
        let mut ranked = Vec::new();
        for mut trials in std::mem::take(&mut self.faulty).into_values() {
            self.random.shuffle(&mut trials);
            ranked.extend(trials.into_iter().enumerate());
        }
        ranked.sort_by_key(|&(rank, _)| rank);
        ranked.truncate(limits::HUNT_FAULTY_TRIALS);
        ranked.into_iter().map(|(_, trial)| trial).collect()
    }
}

/// How much an output tells. A repeated line or two count, since a change may soon part them.
fn richness(output: &[u8]) -> usize {
    let lines: Vec<&[u8]> = output.split_inclusive(|&byte| byte == b'\n').collect();
    let distinct = lines.iter().collect::<BTreeSet<_>>().len();
    distinct + lines.len().min(distinct + 2)
}
