//! A grammar's tables go in; a verdict for each class of grammars comes out, with its reason.
//!
//! A class is a property of the rules alone, so a clash that precedence settles counts against it.

use super::Workbench;
use super::automaton::{Automaton, Conflict, Method};
use super::items::TooLarge;
use super::predictive::{conflict_kind, predictions};
use super::report::Verdict;
use base::source::names::{counted, quoted};

/// Why the grammar is outside a class, if it is.
type Objection = Result<Option<String>, TooLarge>;

impl Workbench {
    pub(super) fn verdicts(&self) -> Vec<Verdict> {
        let objection = |method| Ok(self.objection_to(&self.automaton(method)?));
        let lalr = self.automaton(Method::Lalr1);
        let to_lalr = |lalr: &Automaton| self.objection_to(lalr);
        let lalr = lalr.as_ref().map_err(TooLarge::clone);
        vec![
            verdict(Method::Ll1, Ok(self.objection_to_ll1())),
            verdict(Method::Lr0, objection(Method::Lr0)),
            verdict(Method::Slr1, objection(Method::Slr1)),
            verdict(Method::Lalr1, lalr.clone().map(to_lalr)),
            verdict(
                Method::Lr1,
                lalr.and_then(|lalr| self.objection_to_lr1(lalr)),
            ),
        ]
    }

    fn objection_to_ll1(&self) -> Option<String> {
        let grammar = &self.grammar;
        let table = predictions(grammar, &self.sets);
        let mut clashes = table.iter().filter(|(_, cell)| cell.len() > 1);
        let count = counted(clashes.clone().count(), "conflict");
        let (&(rule, token), productions) = clashes.next()?;
        let mut recursive = self.faults.left_recursive.iter();
        Some(
            match recursive.find(|&&rule| grammar.useful(rule).next().is_some()) {
                Some(&rule) => format!("{count}; `{}` is left-recursive", grammar.rules[rule].name),
                None => format!(
                    "{count}; {} in `{}` on {}",
                    conflict_kind(grammar, &self.sets, token, productions),
                    grammar.rules[rule].name,
                    quoted(&grammar.tokens[token].name),
                ),
            },
        )
    }

    fn objection_to(&self, automaton: &Automaton) -> Option<String> {
        let first = automaton.conflicts.first().or(automaton.settled.first())?;
        let left = automaton.shift_reduce() + automaton.reduce_reduce();
        let count = match (left, automaton.settled.len()) {
            (left, 0) => counted(left, "conflict"),
            (0, settled) => format!("{}, settled by precedence", counted(settled, "conflict")),
            (left, settled) => format!(
                "{}, and {settled} settled by precedence",
                counted(left, "conflict")
            ),
        };
        Some(format!(
            "{count}; in state {}, {}",
            first.state.0,
            self.clash(first)
        ))
    }

    /// The LR(1) table can be huge, and LALR(1) mostly tells its verdict: merging states loses no
    /// conflict, and adds only reduce/reduce ones.
    fn objection_to_lr1(&self, lalr: &Automaton) -> Objection {
        let mut clashes = lalr.conflicts.iter().chain(&lalr.settled);
        match clashes.find(|conflict| !conflict.shifts.is_empty()) {
            Some(conflict) => Ok(Some(format!("as in LALR(1), {}", self.clash(conflict)))),
            None if lalr.conflicts.is_empty() => Ok(None),
            None => Ok(self.objection_to(&self.automaton(Method::Lr1)?)),
        }
    }

    fn clash(&self, conflict: &Conflict) -> String {
        let token = quoted(&self.grammar.tokens[conflict.token].name);
        let reduce =
            |&production| format!("reduce by `{}`", self.grammar.written(production, None));
        let shift = conflict.shifts.first().map(|_| "shift".to_owned());
        let choices = shift
            .into_iter()
            .chain(conflict.reductions.iter().map(reduce));
        format!(
            "on {token}: {}",
            choices.take(2).collect::<Vec<_>>().join(" or ")
        )
    }
}

fn verdict(table: Method, objection: Objection) -> Verdict {
    let (holds, reason) = match objection {
        Ok(reason) => (Some(reason.is_none()), reason),
        Err(TooLarge(limit)) => (None, Some(format!("the table is {limit}"))),
    };
    Verdict {
        table,
        class: table.title(),
        holds,
        reason,
    }
}
