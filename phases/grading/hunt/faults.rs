//! Generates a faulty case for each kind of error, by spoiling sound cases in one place.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::Trial;
use super::derive::Deriver;
use super::program::Program;
use crate::coverage::{Goal, Specimen, Survey};
use base::source::{Phase, Source, limits};

/// The random slips that are tried, for each production of the grammar.
const SLIPS: usize = 8;
/// What a constant is replaced by, to bring out the errors of arithmetic.
const EXTREMES: [&str; 7] = [
    "0",
    "9223372036854775807",
    "99999999999999999999",
    "(0 - 1)",
    "0.5",
    "1e308",
    "\"\\q\"",
];
const STRAYS: [&str; 6] = ["@", "$", "?", "#", "~", "`"];
/// A phase gets this many faulty cases if it can, so that no one line is a good guess.
const OF_A_PHASE: usize = 3;

/// For each kind of error, the shortest program that has it on each line.
#[derive(Default)]
pub(super) struct Faults(BTreeMap<Goal, BTreeMap<u32, Trial>>);

impl Faults {
    pub fn note(&mut self, specimen: &Specimen, survey: &Survey) {
        let line = specimen
            .fault()
            .map(|fault| fault.line)
            .filter(|&line| line > 0);
        if let (Some(goal), Some(line)) = (survey.error_goal(specimen), line) {
            let known = self.0.entry(goal).or_default().entry(line);
            let known = known.or_insert_with(|| specimen.trial.clone());
            if specimen.trial.text.len() < known.text.len() {
                known.clone_from(&specimen.trial);
            }
        }
    }

    /// The faulty cases, each with its phase and its kind. What they meet is added to `met`.
    pub fn cases(
        &mut self,
        sound: &[Trial],
        survey: &Survey,
        deriver: &Deriver,
        met: &mut BTreeSet<Goal>,
        random: &mut Rng,
    ) -> Vec<(Phase, String, Trial)> {
        let examine = |trial: &Trial| survey.examine(trial, limits::SUITE_STEPS);
        let lay_out = |it: &Specimen| deriver.lay_out(&Program::of_specimen(it)).concat();
        let bases: Vec<Specimen> = sound.iter().filter_map(examine).collect();
        let mut trials = slips(&bases, deriver, random);
        // Those that the search has met are rougher, so they serve only where no slip does.
        let found = std::mem::take(&mut self.0);
        for specimen in trials.drain(..).filter_map(|trial| examine(&trial)) {
            self.note(&specimen, survey);
        }
        let rough = found
            .into_iter()
            .filter(|(goal, _)| !self.0.contains_key(goal));
        for trial in rough.flat_map(|(_, trials)| trials.into_values()) {
            trials.extend(examine(&trial).map(|it| Trial {
                text: lay_out(&it),
                ..trial
            }));
        }
        for specimen in trials.iter().filter_map(examine) {
            self.note(&specimen, survey);
        }

        let mut cases = self.choose(met);
        // A token that no production has can stand only in a faulty program.
        for goal in survey
            .goals()
            .filter(|goal| !met.contains(goal))
            .collect::<Vec<_>>()
        {
            let Goal::Token(kind, _) = &goal else {
                continue;
            };
            let tokens = deriver.vocabulary.tokens(kind).iter();
            let mut spoiled = tokens
                .zip(bases.iter().cycle())
                .filter_map(|(token, base)| {
                    let mut pieces = deriver.lay_out(&Program::of_specimen(base));
                    pieces.insert(pieces.len() / 2, format!(" {}", token.text));
                    examine(&Trial {
                        text: pieces.concat(),
                        input: Vec::new(),
                    })
                });
            if let Some(specimen) = spoiled.find(|it| survey.meets(it, &goal))
                && let Some(Goal::Error(phase, name)) = survey.error_goal(&specimen)
            {
                cases.push((phase, name, specimen.trial));
                met.insert(goal);
            }
        }
        for (phase, _, trial) in &mut cases {
            let unread = examine(&Trial {
                input: Vec::new(),
                ..trial.clone()
            });
            let fault = |it: Option<Specimen>| it.and_then(|it| it.fault().cloned());
            if *phase < Phase::Exec || fault(unread) == fault(examine(trial)) {
                trial.input.clear();
            }
        }
        cases
    }

    /// One program for each kind, and more for a phase with few kinds. Each has its error on a line
    /// that is least used.
    fn choose(&mut self, met: &mut BTreeSet<Goal>) -> Vec<(Phase, String, Trial)> {
        let mut cases: Vec<(Phase, String, Trial)> = Vec::new();
        let mut lines = Vec::new();
        for round in 0..OF_A_PHASE {
            for (goal, trials) in &mut self.0 {
                let Goal::Error(phase, name) = goal else {
                    continue;
                };
                if round > 0 && cases.iter().filter(|it| it.0 == *phase).count() >= OF_A_PHASE {
                    continue;
                }
                let best = trials.iter().min_by_key(|&(&line, trial)| {
                    let same = lines.iter().filter(|&&(_, used)| used == line).count();
                    (lines.contains(&(*phase, line)), same, trial.text.len())
                });
                if let Some((&line, _)) = best {
                    lines.push((*phase, line));
                    cases.extend(trials.remove(&line).map(|it| (*phase, name.clone(), it)));
                    met.insert(goal.clone());
                }
            }
        }
        cases
    }
}

/// The programs with a bad input, or with one token dropped, doubled or replaced.
fn slips(bases: &[Specimen], deriver: &Deriver, random: &mut Rng) -> Vec<Trial> {
    let (language, vocabulary) = (&deriver.language, &deriver.vocabulary);
    let rules = language.lexicon.rules.iter().zip(&vocabulary.samples);
    let mistakes = rules.filter(|(rule, _)| {
        (rule.kind.as_ref()).is_some_and(|kind| language.settings.errors.contains_key(kind))
    });
    let strays: Vec<&str> = (mistakes.filter_map(|(_, samples)| samples.first()))
        .map(String::as_str)
        .chain(STRAYS)
        .collect();
    let lexes = |text: &&str| {
        pipeline::lex(&Source::new("", text), language)
            .header
            .errors
            .is_empty()
    };
    let extremes: Vec<&str> = EXTREMES.into_iter().filter(lexes).collect();
    let count = SLIPS * usize::from(language.syntax.grammar.prods_len());
    let count = count
        .min(limits::SUITE_TRIES / 10)
        .div_ceil(bases.len().max(1));

    let mut trials = Vec::new();
    for base in bases.iter().filter(|base| !base.tokens().is_empty()) {
        let (tokens, Trial { text, input }) = (base.tokens(), &base.trial);
        for input in [Vec::new(), b"x\n".to_vec()] {
            trials.push(Trial {
                text: text.clone(),
                input,
            });
        }
        let pieces = deriver.lay_out(&Program::of_specimen(base));
        let mut put = |at: usize, new: &str| {
            let mut pieces = pieces.clone();
            let gap = pieces[at].len() - tokens[at].text.len();
            pieces[at].replace_range(gap.., new);
            trials.push(Trial {
                text: pieces.concat(),
                input: input.clone(),
            });
        };
        let is_constant = |at: &usize| language.settings.constants.contains_key(tokens[*at].kind());
        let constants: Vec<usize> = (0..tokens.len()).filter(is_constant).collect();
        for number in 0..count {
            let at = random.usize(..tokens.len());
            let old = tokens[at].text();
            match (number % 8, random.choice(&constants)) {
                (0, _) => put(
                    at,
                    &format!("{old} {}", strays[random.usize(..strays.len())]),
                ),
                (1, _) if number % 16 == 1 => {
                    put(at, &[old].repeat(2 * random.usize(..2)).join(" "))
                }
                (2..=5, Some(&at)) => put(at, random.choice(&extremes).unwrap_or(&"")),
                _ => {
                    let is_open = |at: &usize| !vocabulary.is_closed(&tokens[*at].kind);
                    let at = (at..tokens.len()).find(is_open).unwrap_or(at);
                    let context = if random.bool() { tokens } else { &[] };
                    if let Some(new) = vocabulary.pick(&tokens[at].kind, context, random) {
                        put(at, &new.text);
                    }
                }
            }
        }
    }
    trials
}
