//! What bison's parser does beyond its table: default reductions, recovery by `error` rules, and
//! the steps that actions take.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use cfgrammar::{PIdx, Span, TIdx};
use lrtable::StIdx;

use super::action::{effect, evaluate, read_definitions};
use super::{ERROR_TOKEN, Yacc};
use crate::c::{Reader, unknown_action};
use base::source::Diagnostic;
use tables::Syntax;
use tables::grammar::{END, Symbol};
use tables::lr::{Action, State};
use tables::sets::Sets;

#[derive(Default)]
pub struct Departures {
    /// What a reduction by each of these productions does to the parse.
    pub effects: HashMap<PIdx<u32>, Effect>,
    /// The cells of the table in which a GLR parser would split.
    pub cells: HashMap<(StIdx<u32>, TIdx<u32>), Diagnostic>,
    /// By state. Empty if the table alone gives bison's result.
    pub defaults: Vec<Option<DefaultReduction>>,
    /// The token `error`, if a production has it.
    pub error_token: Option<TIdx<u32>>,
    /// `yyerror` ends the program.
    pub stops_at_report: bool,
    /// `%define parse.lac full`: no reduction is chosen by a token that will not be shifted.
    pub checks_lookahead: bool,
}

#[derive(Default)]
pub struct Effect {
    /// `yyerrok`
    pub ends_recovery: bool,
    /// `yyclearin`
    pub clears_lookahead: bool,
    /// `yyerror`
    pub reports: bool,
    pub verdict: Option<Verdict>,
}

pub enum Verdict {
    Accept,
    Reject(Diagnostic),
    /// `YYERROR`, which rejects only if the parser cannot recover.
    Raise(Diagnostic),
    Unknown {
        doubt: Diagnostic,
        may_accept: bool,
    },
}

/// What a state does with a token that it has no move for.
pub struct DefaultReduction {
    pub production: PIdx<u32>,
    /// If so, the parser makes it without reading a token.
    pub is_only_move: bool,
    /// The tokens that `%nonassoc` makes errors.
    pub exceptions: Vec<TIdx<u32>>,
}

impl Departures {
    pub fn is_empty(&self) -> bool {
        self.defaults.is_empty()
    }
}

impl Yacc {
    /// The actions of `text`, which is this file's, may call the functions of `lex_text`.
    pub fn departures(mut self, syntax: &Syntax, text: &str, lex_text: &str) -> Departures {
        let mut departures = std::mem::take(&mut self.departures);
        if !self.dialect.has_templates {
            let is_used = self.uses.contains_key(ERROR_TOKEN);
            departures.error_token = syntax.grammar.token_idx(ERROR_TOKEN).filter(|_| is_used);
            self.read_actions(&mut departures, text, lex_text);
        }
        departures.checks_lookahead = self.defined("parse.lac") == Some("full");
        let is_plain = departures.effects.is_empty()
            && !departures.checks_lookahead
            && departures.error_token.is_none()
            && self.glr_line.is_none()
            && !self.grammar.names_end();
        let automaton = || syntax.automaton(&self.grammar, &Sets::of(&self.grammar));
        let Some(automaton) = (!is_plain).then(automaton).flatten() else {
            return departures;
        };
        let states = automaton.states.iter();
        departures.defaults = states.map(|state| self.default_reduction(state)).collect();
        if let Some(line) = self.glr_line {
            for conflict in &automaton.conflicts {
                let token = self.grammar.token_idx(conflict.token);
                let doubt = unknown_action("a GLR parser into both ways of a conflict", line);
                (departures.cells).insert((StIdx(conflict.state.0 as u32), token), doubt);
            }
        }
        departures
    }

    fn read_actions(&self, departures: &mut Departures, text: &str, lex_text: &str) {
        let breaks = Vec::from_iter(text.match_indices('\n').map(|(offset, _)| offset));
        let line = |span: Span| breaks.partition_point(|&at| at < span.start()) as u32 + 1;
        let mut reader = Reader::default();
        crate::flex::read_definitions(lex_text, &mut reader);
        read_definitions(text, &mut reader);
        let can_recover = departures.error_token.is_some();
        let mut effect_of = |code: &str, line: u32| {
            let code = reader.action(&[(line, code)]);
            effect(
                &evaluate(&code, &reader.program, Default::default()).0,
                can_recover,
                line,
            )
        };
        for (number, production) in (0..).zip(&self.grammar.productions[1..]) {
            // Every statement of C has a `;`. Without one, this is a template that lacks settings.
            if let Some((code, span)) = &production.action
                && (self.dialect.is_bisons() || code.contains(';'))
                && let effect = effect_of(code, line(*span))
                && (effect.verdict.is_some() || effect.ends_recovery || effect.clears_lookahead)
            {
                departures.effects.entry(PIdx(number)).or_insert(effect);
            }
        }
        let report = effect_of("yyerror(\"\");", 0);
        departures.stops_at_report = matches!(report.verdict, Some(Verdict::Reject(_)));
    }

    /// The reduction that fills the most cells of the state, and of those the earliest.
    fn default_reduction(&self, state: &State) -> Option<DefaultReduction> {
        let grammar = &self.grammar;
        let (mut cells, mut exceptions, mut shifts_error) = (BTreeMap::new(), Vec::new(), false);
        for &(token, action) in &state.actions {
            match action {
                Action::Reduce(production) => *cells.entry(production).or_insert(0) += 1,
                Action::Error => exceptions.push(grammar.token_idx(token)),
                _ => shifts_error |= token != END && grammar.tokens[token].name == ERROR_TOKEN,
            }
        }
        let (production, count) = cells.into_iter().min_by_key(|&(_, it)| Reverse(it))?;
        let is_move = |next: &Option<Symbol>| !matches!(next, Some(Symbol::Rule(_)));
        let moves = (state.items.iter().map(|item| item.next(grammar))).filter(is_move);
        let is_allowed = match (
            self.defined("lr.default-reduction"),
            self.defined("lr.type"),
        ) {
            (Some("accepting"), _) | (None, Some("canonical-lr")) => false,
            (Some("consistent"), _) => moves.count() == 1,
            _ => !shifts_error,
        };
        is_allowed.then(|| DefaultReduction {
            production: grammar.production_idx(production),
            is_only_move: count == state.actions.len(),
            exceptions,
        })
    }
}
