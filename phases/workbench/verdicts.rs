//! Tells whether a grammar is LL(1), LR(0), SLR(1), LALR(1) and LR(1), and why not.
//!
//! A class is a property of the rules alone, so a clash that precedence settles counts against it.

use std::borrow::Cow;

use super::Workbench;
use super::report::Verdict;
use base::source::names::{counted, quoted};
use tables::lr::{Automaton, Conflict, Method, TooLarge};

/// Why the grammar is outside a class, if it is.
type Objection = Result<Option<String>, TooLarge>;

impl Workbench {
    /// `built` is a table that is at hand.
    pub(super) fn verdicts(&self, built: Option<&Automaton>) -> Vec<Verdict> {
        let clashes = |method| match built.filter(|built| built.method == method) {
            Some(built) => Ok(Cow::Borrowed(built)),
            None => (self.merged.clone())
                .map(|states| Automaton::of_clashes(&self.grammar, &self.sets, method, states))
                .map(Cow::Owned),
        };
        let objection = |method| clashes(method).map(|it| self.objection_to(&it));
        let lalr = clashes(Method::Lalr1);
        let lalr = lalr.as_deref().map_err(TooLarge::clone);
        let verdicts = [
            verdict(Method::Ll1, Ok(self.objection_to_ll1())),
            verdict(Method::Lr0, objection(Method::Lr0)),
            verdict(Method::Slr1, objection(Method::Slr1)),
            verdict(Method::Lalr1, lalr.clone().map(|it| self.objection_to(it))),
            verdict(Method::Lr1, lalr.and_then(|it| self.objection_to_lr1(it))),
        ];
        verdicts.map(|verdict| self.unless_empty(verdict)).into()
    }

    /// The tables of an empty language are empty, so their lack of conflicts shows nothing.
    pub(super) fn unless_empty(&self, verdict: Verdict) -> Verdict {
        if !self.is_language_empty() {
            return verdict;
        }
        Verdict {
            holds: Some(false),
            reason: Some("the language is empty".to_owned()),
            ..verdict
        }
    }

    pub fn objection_to_ll1(&self) -> Option<String> {
        let grammar = &self.grammar;
        let table = self.predictions();
        let mut clashes = table.iter().filter(|(_, cell)| cell.len() > 1);
        let count = counted(clashes.clone().count(), "conflict");
        let (&(rule, token), productions) = clashes.next()?;
        let mut recursive = grammar.left_recursive().into_iter();
        if let Some(rule) = recursive.find(|&rule| grammar.is_used(rule)) {
            let name = &grammar.rules[rule].name;
            return Some(format!("{count}; `{name}` is left-recursive"));
        }
        let kind = self.conflict_kind(token, productions);
        let (rule, token) = (&grammar.rules[rule].name, &grammar.tokens[token].name);
        Some(format!("{count}; {kind} in `{rule}` on {}", quoted(token)))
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
        // It names no state, since the report may show another table, with other numbers.
        Some(format!("{count}; {}", self.clash(first)))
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
        let reduce = |at: usize| {
            format!(
                "reduce by `{}`",
                self.grammar.written(conflict.reductions[at], None)
            )
        };
        match conflict.shifts[..] {
            [] => format!("on {token}: {} or {}", reduce(0), reduce(1)),
            _ => format!("on {token}: shift or {}", reduce(0)),
        }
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
