//! Finds the first program of the search, from which all others grow.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::{SLACK, Search, Sound, lines_of};
use crate::coverage::Specimen;
use crate::hunt::Trial;
use crate::hunt::derive::Deriver;
use crate::hunt::program::Program;
use base::files::RpnFile;
use base::files::rpn::ItemKind;
use base::source::limits;

/// The distinct lines of output, and the variables, of a program that is a good start.
const RICH: usize = 2;

impl Search<'_> {
    /// Climbs from a random sentence to a program of the greatest [`worth`].
    pub(super) fn start(&mut self) -> Option<Trial> {
        let (mut best, mut current): (Option<Rc<Sound>>, Option<Rc<Sound>>) = (None, None);
        // Declarations and lists are worth nothing yet, but the next change may use them.
        let height = |it: &Sound, deriver: &Deriver| {
            let filled = it.program.phrases.iter().filter(|it| !it.range.is_empty());
            let rules = BTreeSet::from_iter(filled.map(|phrase| &phrase.rule));
            let lists = rules
                .into_iter()
                .filter(|rule| deriver.is_list(rule))
                .count();
            let names = it.specimen.compiled.rpn.identifiers.len().min(RICH);
            let code = it.specimen.compiled.rpn.code.iter();
            let uses = code.filter(|item| item.kind == ItemKind::Variable).count();
            (worth(&it.specimen), lists + names + uses.min(RICH))
        };
        let (mut summits, blocks) = (Vec::new(), self.deriver.block_aims());
        for number in 0..limits::SUITE_TRIES / 16 {
            let (lines, variables) = best.as_ref().map_or((0, 0), |it| worth(&it.specimen));
            if lines == RICH && variables + usize::from(number > 400) >= RICH {
                break;
            }
            // A climb can get stuck among parts that never run, so a new one starts now and then.
            if number % 600 == 599 {
                summits.extend(best.take());
                current = None;
            }
            if number % 8 == 0 {
                current.clone_from(&best);
            }
            let (deriver, random) = (&self.deriver, &mut self.random);
            let aim =
                [&self.printing[..], &blocks, &[]].map(|aims| random.choice(aims))[number % 3];
            let slack = random.usize(..=4 * SLACK);
            let tokens = match &current {
                Some(from) => deriver.change(&from.program, None, aim, SLACK, random),
                None => deriver.begin(&Program::default(), random).sentence(slack),
            };
            // A constant would be a poor variable, since later changes cannot store into it.
            let next = self.sound(tokens).filter(|it| {
                let is_constant = |goal| self.survey.declares_constant(goal);
                it.idle_routine.is_none() && !it.sites.keys().any(is_constant)
            });
            let Some(next) = next.map(Rc::new) else {
                continue;
            };
            let of = |it: &Option<Rc<Sound>>| it.as_ref().map(|it| height(it, &self.deriver));
            let own = Some(height(&next, &self.deriver));
            if own > of(&best) {
                best = Some(Rc::clone(&next));
            }
            if own >= of(&current) {
                current = Some(next);
            }
        }
        summits.extend(best);
        let best = &summits
            .iter()
            .max_by_key(|it| worth(&it.specimen))?
            .specimen;
        let (lines, variables) = worth(best);
        Some(self.tidy(&best.trial, |it| {
            lines_of(it) >= lines_of(best).min(1)
                && worth(it).0 >= lines
                && worth(it).1 >= variables
        }))
    }
}

/// How good a start a program is: by the lines of numbers that it prints, and the variables that it uses twice.
fn worth(specimen: &Specimen) -> (usize, usize) {
    let RpnFile {
        identifiers, code, ..
    } = &specimen.compiled.rpn;
    let is_used = |name: &str| code.iter().filter(|item| item.word == name).count() > 1;
    let used = identifiers.iter().filter(|row| is_used(&row.name)).count();
    let lines = specimen.run.output.split(|&byte| byte == b'\n');
    let numbers = BTreeSet::from_iter(lines.filter(|line| line.iter().any(u8::is_ascii_digit)));
    (numbers.len().min(RICH), used.min(RICH))
}
