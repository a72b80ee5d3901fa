//! Generates cases for a language made of templates, which together meet each [`Goal`].
//!
//! The search takes one goal at a time, and changes sound programs at random near a place where
//! it might be met. A program that meets a new goal joins the pool, and later ones grow from it.
//! So the last few meet most goals: those are chosen, and shrunk to what they are needed for.

mod choice;
mod start;

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;
use std::sync::Arc;

use fastrand::Rng;

use super::Trial;
use super::derive::{Aim, Deriver};
use super::faults::Faults;
use super::grow::INPUT;
use super::program::Program;
use super::vocabulary::Vocabulary;
use crate::coverage::{Goal, Site, Specimen, Survey};
use base::files::rpn::ItemKind;
use base::files::{RpnFile, Token};
use base::source::{Phase, limits};
use base::words::Word;
use language::Language;
use language::template::{Naming, Piece};

/// The most tokens of a new phrase beyond those that its rule needs.
const SLACK: usize = 4;
/// The changes that are tried for one goal, in each round. Later rounds have a richer pool.
const ROUNDS: [usize; 5] = [30, 60, 700, 3000, 6000];
/// Fresh searches that are made while a few parts of the language are still untested.
const RESTARTS: u64 = 3;
/// With more untested parts the language is too large for one search, and another would not help.
const FEW_MISSED: usize = 2;
/// The most that are tried for a goal which may be out of any program's reach.
const DOUBTFUL: usize = 60;
/// Those that are tried on each template, to bring up the goals of its operators.
const WANDERING: usize = 30;
const LONGEST_OUTPUT: usize = 160;

#[derive(Default)]
pub struct Suite {
    pub sound: Vec<Trial>,
    /// Each with the phase that rejects it, and the kind of its error.
    pub faulty: Vec<(Phase, String, Trial)>,
    /// What the search has shown that a program can meet.
    pub(crate) goals: BTreeSet<Goal>,
}

impl Suite {
    /// It is empty for a language that has no templates.
    pub fn new(language: &Arc<Language>, seed: u64) -> Self {
        let Some(mut search) = Search::run(language, seed) else {
            return Self::default();
        };
        // A search that began with an unlucky program seldom recovers, while a new one soon succeeds.
        for restart in 1..=RESTARTS {
            if (1..=FEW_MISSED).contains(&search.missed())
                && let Some(again) = Search::run(language, seed ^ (restart << 32))
            {
                search = std::cmp::min_by_key(search, again, Search::missed);
            }
        }
        let mut sound = search.choose();
        search.decorate(&mut sound);
        let Search {
            survey,
            deriver,
            random,
            faults,
            met,
            ..
        } = &mut search;
        let faulty = faults.cases(&sound, survey, deriver, met, random);
        Self {
            sound,
            faulty,
            goals: search.met,
        }
    }

    /// One short program that prints, and reads nothing.
    pub fn example(language: &Arc<Language>) -> Option<Trial> {
        let Search { deriver, pool, .. } = Search::begin(language, 1)?;
        let (text, input) = (deriver.lay_out(&pool[0].program).concat(), Vec::new());
        Some(Trial { text, input })
    }
}

struct Search<'a> {
    survey: Survey<'a>,
    deriver: Deriver,
    random: Rng,
    pool: Vec<Rc<Sound>>,
    /// The goals that are known, and not yet met.
    open: BTreeSet<Goal>,
    met: BTreeSet<Goal>,
    faults: Faults,
    printing: Vec<Aim>,
    calling: Vec<Aim>,
    reading: Vec<Aim>,
    input: &'static [u8],
    tries_left: usize,
}

/// A short program that ends well.
struct Sound {
    specimen: Specimen,
    program: Program,
    sites: BTreeMap<Goal, Site>,
    /// The name of a function that the main code never gets to, in which no change can show.
    idle_routine: Option<Token>,
}

impl<'a> Search<'a> {
    fn run(language: &'a Arc<Language>, seed: u64) -> Option<Self> {
        let mut search = Self::begin(language, seed)?;
        search.keep(Rc::clone(&search.pool[0]));
        search.round(ROUNDS[0]);
        search.wander();
        ROUNDS[1..].iter().for_each(|&tries| search.round(tries));
        Some(search)
    }

    /// How many productions and whole templates no program of the pool tests.
    fn missed(&self) -> usize {
        let is_part = |goal: &&Goal| matches!(goal, Goal::Production(_) | Goal::Template(..));
        let parts = self.open.iter().filter(is_part);
        parts.filter(|goal| self.survey.is_essential(goal)).count()
    }

    /// With a pool whose last program has a few variables and prints a few lines, if it can.
    fn begin(language: &'a Arc<Language>, seed: u64) -> Option<Self> {
        (language.templates.as_ref()).filter(|_| language.settings.translator.is_none())?;
        pipeline::load_prelude(language).ok()?;
        let mut random = Rng::with_seed(seed);
        let survey = Survey::new(language);
        let deriver = Deriver::new(language, Vocabulary::plain(language, &mut random));
        let calling = deriver
            .aims_with(|it| matches!(it, Piece::Call(Naming::SpelledBy(_), _) | Piece::Apply(..)));
        let mut search = Self {
            printing: deriver.printing_aims(&calling),
            reading: deriver.aims_with(|it| matches!(it, Piece::Word(Word::Read))),
            calling,
            deriver,
            open: survey.goals().collect(),
            survey,
            random,
            pool: Vec::new(),
            met: BTreeSet::new(),
            faults: Faults::default(),
            input: b"",
            tries_left: limits::SUITE_TRIES,
        };
        let start = search.start()?;
        search.input = INPUT;
        let tokens = search.survey.examine(&start, 0)?.compiled.tokens.tokens;
        search.pool = vec![Rc::new(search.sound(Some(tokens))?)];
        Some(search)
    }

    fn round(&mut self, tries: usize) {
        let mut tried = BTreeSet::new();
        while let Some(goal) = self.open.iter().find(|it| !tried.contains(*it)).cloned() {
            // A loop that turns twice is hard to hit upon, and worth the search.
            let is_sure = self.survey.is_essential(&goal) || self.survey.is_turn_of_loop(&goal);
            let is_sure = is_sure && !matches!(goal, Goal::Precedence(..) | Goal::Operator { .. });
            if is_sure
                || tries <= DOUBTFUL
                || (tries < ROUNDS[3] && matches!(goal, Goal::Operator { .. }))
            {
                self.pursue(&goal, if is_sure { tries } else { tries.min(DOUBTFUL) });
            }
            tried.insert(goal);
        }
    }

    /// Tries each operator in a few places, to bring up the goals that only programs show.
    fn wander(&mut self) {
        let aims = self.deriver.operator_aims();
        let signs: Vec<&Token> = aims.iter().filter_map(|aim| aim.token.as_ref()).collect();
        let mut kinds: Vec<&Token> = signs.clone();
        kinds.sort_by_key(|sign| &sign.kind);
        kinds.dedup_by_key(|sign| &sign.kind);
        for (aim, sign) in aims.iter().zip(signs) {
            let mut untried: Vec<&Token> = vec![sign];
            untried.extend(
                kinds
                    .iter()
                    .filter(|it| it.kind != sign.kind && kinds.contains(&sign)),
            );
            for _ in 0..WANDERING {
                let from = self.parent(None, None);
                let tokens =
                    self.deriver
                        .change(&from.program, None, Some(aim), 0, &mut self.random);
                let is_seen = |it: &Sound| it.specimen.run.output != from.specimen.run.output;
                let Some(next) = self.sound(tokens).filter(is_seen).map(Rc::new) else {
                    continue;
                };
                if let Some(site) = next.sites.get(&Goal::Production(aim.production)) {
                    // One more operator behind the first makes a chain.
                    let (program, end) = (&next.program, site.tokens.end);
                    for second in untried {
                        let tail = [second.clone(), program.tokens[end - 1].clone()];
                        let chain = self.sound(Some(program.spliced(end..end, &tail)));
                        self.keep_if_new(chain.map(Rc::new));
                    }
                }
                self.keep_if_new(Some(next));
                break;
            }
        }
    }

    fn keep_if_new(&mut self, sound: Option<Rc<Sound>>) {
        let is_new = |goal: &Goal| !self.open.contains(goal) && !self.met.contains(goal);
        if let Some(sound) =
            sound.filter(|it| self.prints(&it.specimen) && it.sites.keys().any(is_new))
        {
            self.keep(sound);
        }
    }

    /// Takes short random walks from programs of the pool, until one meets the goal.
    fn pursue(&mut self, goal: &Goal, tries: usize) {
        let site = self.pool.iter().find_map(|it| it.sites.get(goal));
        let aims = self.deriver.aims(goal, site);
        if aims.is_empty() && site.is_none() {
            return;
        }
        let mut current = self.parent(Some(goal), aims.first());
        for _ in 0..tries.min(self.tries_left) {
            self.tries_left -= 1;
            if self.random.usize(..6 + tries.min(1000) / 100) == 0 {
                current = self.parent(Some(goal), aims.first());
            }
            let (deriver, random, program) = (&self.deriver, &mut self.random, &current.program);
            let aim = random.choice(&aims);
            let call = (current.idle_routine.as_ref()).and_then(|name| {
                let own = aim.filter(|aim| {
                    self.calling
                        .iter()
                        .any(|it| it.production == aim.production)
                });
                let mut call = own.or(random.choice(&self.calling))?.clone();
                call.token = Some(name.clone());
                Some(call)
            });
            let site = current.sites.get(goal).map(|site| site.tokens.clone());
            let margin = random.usize(..12) * random.usize(..2);
            let near = (site.as_ref()).map(|it| it.start.saturating_sub(margin)..it.end + margin);
            let (near, printing) = (near.as_ref(), random.choice(&self.printing));
            let tokens = match (site, random.u8(..10)) {
                _ if call.is_some() && random.bool() => {
                    deriver.change(program, None, call.as_ref(), SLACK, random)
                }
                // A loop that reads what it tests ends after a few turns.
                (Some(_), 4 | 5) if tries > ROUNDS[2] && self.survey.is_turn_of_loop(goal) => {
                    deriver.change(program, near, random.choice(&self.reading), 0, random)
                }
                (Some(site), 0 | 1) => deriver.respell(program, site, random),
                (Some(_), 2..=4) => deriver.change(program, near, None, SLACK, random),
                (Some(_), 5 | 6) => deriver.change(program, near, printing, 2, random),
                (Some(_), 7) => deriver.change(program, None, printing, 2, random),
                (Some(_), 8) | (None, 0) => deriver.change(program, None, None, SLACK, random),
                _ => deriver.change(program, None, aim, SLACK, random),
            };
            // A loop that never ends is often one change away from one that ends late.
            let is_endless = |it: &Specimen| it.fault().is_some_and(|it| it.code == "step-limit");
            let next = self.examine(tokens).filter(|it| match ends_well(it) {
                true => self.prints(it),
                false => is_endless(it) && tries > DOUBTFUL && self.random.bool(),
            });
            let Some(next) = next.map(|specimen| self.with_sites(specimen)) else {
                continue;
            };
            let has_site = next.sites.contains_key(goal);
            if !ends_well(&next.specimen) && !has_site {
                continue;
            }
            if has_site && ends_well(&next.specimen) && self.survey.meets(&next.specimen, goal) {
                let next = self.pruned(next, goal);
                return self.keep(Rc::new(next));
            }
            // A step that changes nothing in the run is mostly waste, unless it declares something.
            let size = |it: &Sound| {
                (
                    it.program.tokens.len(),
                    it.specimen.compiled.rpn.identifiers.len(),
                )
            };
            let ((length, names), (old_length, old_names)) = (size(&next), size(&current));
            let is_idle = length > old_length
                && names == old_names
                && next.specimen.run.steps == current.specimen.run.steps;
            let is_waste = is_idle
                || (next.idle_routine.is_some()
                    && current.idle_routine.is_none()
                    && self.random.bool());
            if (has_site || !current.sites.contains_key(goal))
                && (!is_waste || self.random.u8(..4) == 0)
            {
                current = Rc::new(next);
            }
        }
    }

    /// A long walk leaves litter, which would slow down and hide all that grows from the program.
    fn pruned(&mut self, sound: Sound, goal: &Goal) -> Sound {
        if sound.program.tokens.len() < limits::SUITE_TOKENS / 2 {
            return sound;
        }
        let serves = |it: &Specimen| self.prints(it) && self.survey.meets(it, goal);
        let trial = self.tidy(&sound.specimen.trial, serves);
        let tokens = self
            .survey
            .examine(&trial, 0)
            .map(|it| it.compiled.tokens.tokens);
        self.sound(tokens).unwrap_or(sound)
    }

    /// A short program to change, which has a site of `goal` if any has, or else is near the `aim`.
    fn parent(&mut self, goal: Option<&Goal>, aim: Option<&Aim>) -> Rc<Sound> {
        if goal.is_some() && self.random.u8(..4) == 0 {
            return Rc::clone(&self.pool[self.random.usize(..self.pool.len())]);
        }
        // The start has variables and prints them, so a new construct soon shows there.
        if self.random.u8(..3) == 0 {
            return Rc::clone(&self.pool[0]);
        }
        let idle = Vec::from_iter(self.pool.iter().filter(|it| it.idle_routine.is_some()));
        if let Some(idle) = self
            .random
            .choice(idle)
            .filter(|_| self.random.u8(..5) == 0)
        {
            return Rc::clone(idle);
        }
        let remoteness = |it: &Rc<Sound>| {
            let phrases = it.program.phrases.iter();
            let distance = |aim| {
                phrases
                    .filter_map(|it| self.deriver.distance(&it.rule, aim))
                    .min()
            };
            let lacks_site = goal.is_some_and(|goal| !it.sites.contains_key(goal));
            let distance = aim.filter(|_| lacks_site).and_then(distance);
            let lacking = aim.map(|aim| self.deriver.lacking(&it.program, aim));
            (it.idle_routine.is_some(), lacks_site, lacking, distance)
        };
        let all: Vec<_> = self.pool.iter().map(|it| (remoteness(it), it)).collect();
        let nearest = all.iter().map(|(remoteness, _)| remoteness).min();
        let fitting: Vec<_> = all.iter().filter(|it| Some(&it.0) == nearest).collect();
        let draws = [(); 3].map(|()| fitting[self.random.usize(..fitting.len())].1);
        let shortest = draws.into_iter().min_by_key(|it| it.program.tokens.len());
        Rc::clone(shortest.unwrap_or(&self.pool[0]))
    }

    fn keep(&mut self, sound: Rc<Sound>) {
        for goal in sound.sites.keys() {
            if self.met.contains(goal) {
                continue;
            }
            if self.survey.meets(&sound.specimen, goal) {
                self.open.remove(goal);
                self.met.insert(goal.clone());
            } else {
                self.open.insert(goal.clone());
            }
        }
        self.pool.push(sound);
    }

    /// Output is asked for unless the language seems to have none.
    fn prints(&self, specimen: &Specimen) -> bool {
        lines_of(specimen) >= lines_of(&self.pool[0].specimen).min(1)
    }

    fn sound(&mut self, tokens: Option<Vec<Token>>) -> Option<Sound> {
        let specimen = self.examine(tokens).filter(ends_well)?;
        Some(self.with_sites(specimen))
    }

    /// A static or a run-time error that comes up on the way is noted.
    fn examine(&mut self, tokens: Option<Vec<Token>>) -> Option<Specimen> {
        let tokens = tokens.filter(|tokens| tokens.len() <= limits::SUITE_TOKENS)?;
        parse::accepts(&tokens, self.survey.language).then_some(())?;
        let trial = Trial {
            text: self.deriver.vocabulary.write(&tokens),
            input: self.input.to_vec(),
        };
        let specimen = self.survey.examine(&trial, limits::SUITE_STEPS)?;
        if specimen
            .fault()
            .is_some_and(|fault| fault.phase > Some(Phase::Parse))
        {
            self.faults.note(&specimen, &self.survey);
        }
        Some(specimen)
    }

    fn with_sites(&self, specimen: Specimen) -> Sound {
        Sound {
            idle_routine: idle_routine(&specimen),
            program: Program::of_specimen(&specimen),
            sites: self.survey.sites(&specimen).into_iter().collect(),
            specimen,
        }
    }
}

impl Deriver {
    /// The productions, with a token for each, by which a program may get a site of `goal`.
    fn aims(&self, goal: &Goal, site: Option<&Site>) -> Vec<Aim> {
        let grammar = &self.language.syntax.grammar;
        let spelled = |text: &str| self.vocabulary.spelled(text).cloned();
        match goal {
            Goal::Production(production) | Goal::Template(production, _) => {
                vec![self.aim(*production, None)]
            }
            Goal::Token(kind, text) => {
                let symbol = grammar.token_idx(kind).map(cfgrammar::Symbol::Token);
                let has_kind = |it: &_| symbol.is_some_and(|own| grammar.prod(*it).contains(&own));
                let aim = |production| self.aim(production, text.as_deref().and_then(spelled));
                grammar.iter_pidxs().filter(has_kind).map(aim).collect()
            }
            _ => {
                let sign = match goal {
                    Goal::Operator { sign, .. } => spelled(sign),
                    Goal::Division => spelled("/"),
                    _ => None,
                };
                let production = site.and_then(|site| site.production);
                Vec::from_iter(production.map(|production| self.aim(production, sign)))
            }
        }
    }
}

fn idle_routine(specimen: &Specimen) -> Option<Token> {
    let RpnFile { routines, code, .. } = &specimen.compiled.rpn;
    let starts = || routines.iter().map(|routine| routine.address as usize);
    let (mut idle, mut reached) = (Vec::from_iter(routines), vec![0]);
    while let Some(start) = reached.pop() {
        let end = starts()
            .filter(|&it| it > start)
            .min()
            .unwrap_or(code.len());
        let is_called = |name: &str| {
            (code[start..end].iter()).any(|it| it.kind == ItemKind::Routine && it.word == name)
        };
        reached.extend(
            idle.extract_if(.., |it| is_called(&it.name))
                .map(|it| it.address as usize),
        );
    }
    let name = &idle.first()?.name;
    specimen
        .tokens()
        .iter()
        .find(|token| token.text == *name)
        .cloned()
}

fn ends_well(specimen: &Specimen) -> bool {
    let run = &specimen.run;
    specimen.fault().is_none() && run.status == 0 && run.output.len() <= LONGEST_OUTPUT
}

/// The distinct lines that it prints, blank ones aside.
fn lines_of(specimen: &Specimen) -> usize {
    let lines = specimen.run.output.split(|&byte| byte == b'\n');
    let lines = lines.filter(|line| !line.trim_ascii().is_empty());
    lines.collect::<BTreeSet<_>>().len()
}
