//! Shrinks a trial that shows a difference, for as long as it still shows one.
//!
//! Our own phases see each candidate first. It must stay sound, or faulty in the same way, so a
//! wrong tree never shrinks into a quarrel about a syntax error.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::ops::Range;

use fastrand::Rng;

use super::derive::Deriver;
use super::judge::Judge;
use super::program::{Phrase, Program, Trial};
use base::files::Token;
use base::source::{Phase, limits};

/// The shortest derivations that are drawn for a phrase. One may have the wrong type.
const DRAWS: usize = 3;
/// The most tokens of a derivation that takes a graft.
const LONGEST_STAND_IN: usize = 4;

/// How a student's phase did on a trial.
pub enum Reply<Difference> {
    Agrees,
    Differs(Difference),
    /// The phase is not to be asked again. The hunt ends with what it has.
    Stop,
}

pub(super) fn shrink<Difference>(
    found: (Trial, Difference),
    judge: &Judge,
    deriver: &Deriver,
    ask: &mut dyn FnMut(&Trial) -> Reply<Difference>,
) -> (Trial, Difference) {
    let Some(program) = judge.examine(&found.0) else {
        return found;
    };
    let mut shrinker = Shrinker {
        judge,
        deriver,
        ask,
        must_pass: match judge.phase {
            Phase::Lex => 0,
            _ => program.passes.min(Phase::Exec as usize),
        },
        program,
        difference: found.1,
        tried: HashSet::from([found.0.text]),
        questions_left: limits::HUNT_SHRINKS,
    };
    if judge.phase == Phase::Lex {
        shrinker.cut_text(|character| character == '\n');
        shrinker.cut_text(|_| true);
    } else {
        while shrinker.cut_phrases() {}
        shrinker.simplify_tokens();
    }
    (
        without_unread_input(shrinker.program, judge),
        shrinker.difference,
    )
}

struct Shrinker<'a, Difference> {
    judge: &'a Judge,
    deriver: &'a Deriver,
    ask: &'a mut dyn FnMut(&Trial) -> Reply<Difference>,
    /// The smallest so far, and the difference that it shows.
    program: Program,
    difference: Difference,
    /// The phases that must take a candidate, so that what compiled does not turn to nonsense.
    must_pass: usize,
    tried: HashSet<String>,
    questions_left: usize,
}

#[derive(PartialEq)]
enum Attempt {
    Kept,
    /// The student's phase got it right, so something that was cut is needed.
    Agreed,
    NotAsked,
}

/// A shorter row of tokens for a range of the program.
struct Cut {
    range: Range<usize>,
    new: Vec<Token>,
    /// The part of `range` that `new` repeats, if it does.
    kept: Range<usize>,
    /// Where that part starts in `new`.
    kept_at: usize,
}

impl<Difference> Shrinker<'_, Difference> {
    /// Drops ever shorter runs of pieces, each of which ends at a character that `ends_piece`.
    fn cut_text(&mut self, ends_piece: fn(char) -> bool) {
        let text = self.program.trial.text.clone();
        let mut pieces: Vec<&str> = text.split_inclusive(ends_piece).collect();
        let mut length = pieces.len();
        while length > 1 {
            length = length.div_ceil(2);
            let mut start = 0;
            while start < pieces.len() {
                let end = pieces.len().min(start + length);
                let rest = [&pieces[..start], &pieces[end..]].concat();
                match self.attempt(rest.concat()) {
                    Attempt::Kept => pieces = rest,
                    _ => start = end,
                }
            }
        }
    }

    /// One round of cuts, the largest first. Tells whether any was kept.
    fn cut_phrases(&mut self) -> bool {
        // The positions that each failed cut removed. A cut that removes all of them again would
        // most likely fail too, and is left for the next round.
        let mut needed: Vec<Vec<usize>> = Vec::new();
        let mut has_shrunk = false;
        'program: while self.questions_left > 0 {
            for cut in self.cuts() {
                let is_removed = |at: &usize| cut.range.contains(at) && !cut.kept.contains(at);
                if needed.iter().any(|some| some.iter().all(is_removed)) {
                    continue;
                }
                match self.attempt_tokens(&self.program.spliced(cut.range.clone(), &cut.new)) {
                    Attempt::NotAsked => {}
                    Attempt::Agreed => needed.push(cut.range.clone().filter(is_removed).collect()),
                    Attempt::Kept => {
                        for some in &mut needed {
                            *some = some.iter().filter_map(|&at| cut.moved(at)).collect();
                        }
                        needed.retain(|some| !some.is_empty());
                        has_shrunk = true;
                        continue 'program;
                    }
                }
            }
            break;
        }
        has_shrunk
    }

    fn cuts(&self) -> Vec<Cut> {
        let program = &self.program;
        let keeping = |range: Range<usize>, kept: Range<usize>| Cut {
            new: program.tokens[kept.clone()].to_vec(),
            range,
            kept,
            kept_at: 0,
        };
        let mut cuts = Vec::new();
        if program.phrases.is_empty() {
            let tokens: Vec<_> = (0..program.tokens.len()).map(|at| at..at + 1).collect();
            cuts.extend(runs(&tokens).map(|run| keeping(run, 0..0)));
        }
        let mut random = Rng::with_seed(0);
        for phrase in &program.phrases {
            let range = &phrase.range;
            if phrase.children.len() > 1 {
                cuts.extend(runs(&phrase.children).map(|run| keeping(run, 0..0)));
                let children = phrase.children.iter().cloned();
                cuts.extend(children.map(|child| keeping(range.clone(), child)));
            }
            let is_inside = |inner: &&Phrase| {
                let is_within = range.start <= inner.range.start && inner.range.end <= range.end;
                is_within && inner.rule == phrase.rule
            };
            let inner = program.phrases.iter().filter(is_inside);
            cuts.extend(inner.map(|inner| keeping(range.clone(), inner.range.clone())));
            for _ in 0..if range.len() > 1 { DRAWS } else { 0 } {
                let shortest = self
                    .deriver
                    .begin(program, &mut random)
                    .replacement(phrase, 0);
                if let Some(new) = shortest {
                    cuts.extend(grafts(program, range, &new));
                    cuts.push(Cut {
                        new,
                        ..keeping(range.clone(), 0..0)
                    });
                }
            }
        }
        cuts.retain(|cut| cut.new.len() < cut.range.len());
        cuts.sort_by_key(|cut| Reverse(cut.range.len() - cut.new.len()));
        cuts
    }

    /// Respells each name and constant, everywhere at once, with a plain text not yet in use.
    fn simplify_tokens(&mut self) {
        let vocabulary = &self.deriver.vocabulary;
        for old in self.program.tokens.clone() {
            let mut tokens = self.program.tokens.clone();
            let is_free = |plain: &&Token| tokens.iter().all(|token| token.text != plain.text);
            let plain = vocabulary.tokens(&old.kind).iter().find(is_free);
            let plain = plain.filter(|plain| plain.text.len() < old.text.len());
            if let Some(plain) = plain.filter(|_| !vocabulary.is_closed(&old.kind)) {
                for token in tokens.iter_mut().filter(|token| token.text == old.text) {
                    *token = plain.clone();
                }
                self.attempt_tokens(&tokens);
            }
        }
    }

    fn attempt_tokens(&mut self, tokens: &[Token]) -> Attempt {
        let must_parse = !self.program.phrases.is_empty();
        if must_parse && !parse::accepts(tokens, &self.judge.language) {
            return Attempt::NotAsked;
        }
        self.attempt(self.deriver.vocabulary.write(tokens))
    }

    fn attempt(&mut self, text: String) -> Attempt {
        if self.questions_left == 0 || !self.tried.insert(text.clone()) {
            return Attempt::NotAsked;
        }
        let input = self.program.trial.input.clone();
        let is_alike =
            |other: &Program| other.fault == self.program.fault && other.passes >= self.must_pass;
        let Some(program) = self.judge.examine(&Trial { text, input }).filter(is_alike) else {
            return Attempt::NotAsked;
        };
        self.questions_left -= 1;
        match (self.ask)(&program.trial) {
            Reply::Differs(difference) => {
                (self.program, self.difference) = (program, difference);
                Attempt::Kept
            }
            Reply::Agrees => Attempt::Agreed,
            Reply::Stop => {
                self.questions_left = 0;
                Attempt::NotAsked
            }
        }
    }
}

impl Cut {
    /// Where the token at a position stands after the cut, if it is left.
    fn moved(&self, at: usize) -> Option<usize> {
        if at < self.range.start {
            Some(at)
        } else if at >= self.range.end {
            Some(at - self.range.len() + self.new.len())
        } else {
            (self.kept.contains(&at))
                .then(|| at - self.kept.start + self.kept_at + self.range.start)
        }
    }
}

/// Only a run reads input, and only some programs do.
fn without_unread_input(program: Program, judge: &Judge) -> Trial {
    let (text, input) = (program.trial.text.clone(), Vec::new());
    let is_same = |other: &Program| {
        (&other.output, other.passes, &other.fault)
            == (&program.output, program.passes, &program.fault)
    };
    let without = judge.examine(&Trial { text, input }).filter(is_same);
    without.unwrap_or(program).trial
}

/// Puts a part of a phrase in the place of a token of its `shortest` stand-in, so that the
/// condition of `if a - b then …` can live on in `x = a - b`. The parser rejects the misfits.
fn grafts(program: &Program, range: &Range<usize>, shortest: &[Token]) -> Vec<Cut> {
    let is_whole = |phrase: &&Phrase| phrase.range == *range;
    let parts = (program.phrases.iter().filter(is_whole)).flat_map(|phrase| &phrase.children);
    let mut cuts = Vec::new();
    if (2..=LONGEST_STAND_IN).contains(&shortest.len()) {
        for kept in parts.filter(|part| part.len() > 1) {
            let part = &program.tokens[kept.clone()];
            cuts.extend((0..shortest.len()).map(|at| Cut {
                range: range.clone(),
                new: [&shortest[..at], part, &shortest[at + 1..]].concat(),
                kept: kept.clone(),
                kept_at: at,
            }));
        }
    }
    cuts
}

/// Runs of 1, 2, 4, … neighbours, overlapping by half, so that an item of a list can go together
/// with the separator on either side of it.
fn runs(parts: &[Range<usize>]) -> impl Iterator<Item = Range<usize>> {
    let lengths = (0..usize::BITS).map(|power| 1_usize << power);
    let lengths = lengths.take_while(|&length| length < parts.len());
    lengths.flat_map(move |length| {
        let windows = parts.windows(length);
        let last = windows.clone().next_back();
        let spaced = windows.step_by(length.div_ceil(2)).chain(last);
        spaced.map(move |run| run[0].start..run[length - 1].end)
    })
}
