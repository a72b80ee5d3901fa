//! The table that `parse-phase` uses, which lrtable builds or we do, and the way from our [`Grammar`] to
//! lrtable and back.
//!
//! cfgrammar numbers rules as we do, but has the end token and the added production last.

use std::borrow::Cow;
use std::sync::Arc;

use cfgrammar::yacc::{self, AssocKind, YaccGrammar};
use cfgrammar::{PIdx, RIdx, TIdx};
use lrtable::{Minimiser, StIdx, StateGraph, StateTable};
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::grammar::{
    END, Grammar, Precedence, ProductionId, RuleId, START, StateId, Symbol, TokenId,
};
use crate::lr::{Action, Automaton, Item, Method, State, TooLarge, item_sets};
use crate::sets::Sets;
use crate::state_table;

/// A grammar and its table: Pager's merged LR(1), or the one that bison builds.
#[derive(Serialize, Deserialize)]
pub struct Syntax {
    pub grammar: YaccGrammar<u32>,
    pub table: StateTable<u32>,
    /// The item sets, which the tables of a built-in language do without.
    #[serde(skip)]
    origin: Option<Origin>,
}

enum Origin {
    Pager(StateGraph<u32>),
    Own(Automaton),
}

impl Syntax {
    /// None if the parser could reduce where it accepts, which takes a cyclic rule, or if a
    /// production holds the end of the input, which lrtable cannot shift.
    pub fn new(grammar: YaccGrammar<u32>) -> Option<Self> {
        let end = cfgrammar::Symbol::Token(grammar.eof_token_idx());
        if (grammar.iter_pidxs()).any(|it| grammar.prod(it).contains(&end)) {
            return None;
        }
        let (graph, table) = lrtable::from_yacc(&grammar, Minimiser::Pager).ok()?;
        Some(Self {
            grammar,
            table,
            origin: Some(Origin::Pager(graph)),
        })
    }

    /// With bison's table: that of LALR(1) or of LR(1). Any grammar within the limits has one.
    pub fn as_bison(grammar: &Grammar, method: Method) -> Result<Self, TooLarge> {
        let sets = Sets::of(grammar);
        let automaton = Automaton::new(grammar, &sets, method, item_sets(grammar, &sets, method)?);
        Ok(Self {
            grammar: grammar.to_cfgrammar(),
            table: state_table::of(grammar, &automaton),
            origin: Some(Origin::Own(automaton)),
        })
    }

    /// A symbol as a tree spells it. The end of the input is `$`.
    #[inline]
    pub fn name(&self, symbol: cfgrammar::Symbol<u32>) -> &str {
        match symbol {
            cfgrammar::Symbol::Rule(rule) => self.grammar.rule_name_str(rule),
            cfgrammar::Symbol::Token(token) => self.grammar.token_name(token).unwrap_or("$"),
        }
    }

    /// `term: term multOp factor`
    pub fn written(&self, production: cfgrammar::PIdx<u32>) -> String {
        let rule = (self.grammar).rule_name_str(self.grammar.prod_to_rule(production));
        let symbols = self.grammar.prod(production).iter();
        let names: Vec<&str> = symbols.map(|&symbol| self.name(symbol)).collect();
        match names[..] {
            [] => format!("{rule}: %empty"),
            _ => format!("{rule}: {}", names.join(" ")),
        }
    }

    /// The symbols of a production that have a node in a tree: all but the end of the input.
    pub fn in_tree(&self, production: PIdx<u32>) -> impl Iterator<Item = cfgrammar::Symbol<u32>> {
        let end = cfgrammar::Symbol::Token(self.grammar.eof_token_idx());
        (self.grammar.prod(production).iter().copied()).filter(move |&symbol| symbol != end)
    }

    /// The right-hand sides of a rule.
    pub fn bodies(&self, rule: RIdx<u32>) -> impl Iterator<Item = &[cfgrammar::Symbol<u32>]> {
        (self.grammar.rule_to_prods(rule).iter()).map(|&it| self.grammar.prod(it))
    }

    /// The shift/reduce and the reduce/reduce conflicts, as `%expect` and `%expect-rr` count them.
    pub fn conflict_counts(&self) -> [usize; 2] {
        (self.table.conflicts()).map_or([0, 0], |found| [found.sr_len(), found.rr_len()])
    }

    /// The table with its item sets and its own state numbers, if it was made from `grammar`.
    pub fn automaton(&self, grammar: &Grammar, sets: &Sets) -> Option<Cow<'_, Automaton>> {
        let graph = match self.origin.as_ref()? {
            Origin::Pager(graph) => graph,
            Origin::Own(automaton) => return Some(Cow::Borrowed(automaton)),
        };
        let states = graph.iter_stidxs().map(|at| state(graph, at, grammar));
        let mut automaton = Automaton::new(grammar, sets, Method::Pager, states.collect());
        // Where precedence meets several reductions, lrtable can choose otherwise than bison.
        let cell =
            |state, token| (self.table).action(StIdx(state as u32), grammar.token_idx(token));
        let taken = |state: usize, token| match cell(state, token) {
            lrtable::Action::Shift(next) => Action::Shift(StateId(next.into())),
            lrtable::Action::Reduce(production) => Action::Reduce(grammar.production(production)),
            lrtable::Action::Accept => Action::Accept,
            lrtable::Action::Error => Action::Error,
        };
        for (index, state) in automaton.states.iter_mut().enumerate() {
            for (token, action) in &mut state.actions {
                *action = taken(index, *token);
            }
        }
        for conflict in &mut automaton.conflicts {
            conflict.chosen = taken(conflict.state.0, conflict.token);
        }
        Some(Cow::Owned(automaton))
    }
}

fn state(graph: &StateGraph<u32>, index: StIdx<u32>, grammar: &Grammar) -> State {
    let mut items = Vec::new();
    for (&(production, dot), context) in &graph.closed_state(index).items {
        let (production, dot) = (grammar.production(production), dot.into());
        let mut lookaheads = grammar.no_tokens();
        for token in context.iter_set_bits(..).filter(|_| production != START) {
            lookaheads.set(grammar.token(token).0, true);
        }
        items.push((Item { production, dot }, Arc::new(lookaheads)));
    }
    items.sort_by_key(|(item, _)| (!item.is_kernel(), *item));
    let (items, lookaheads) = items.into_iter().unzip();
    let mut state = State::new(items, lookaheads);
    for (&symbol, &next) in graph.edges(index) {
        let symbol = match symbol {
            cfgrammar::Symbol::Token(token) => Symbol::Token(grammar.token(token.into())),
            cfgrammar::Symbol::Rule(rule) => Symbol::Rule(RuleId(rule.into())),
        };
        state.transitions.push((symbol, StateId(next.into())));
    }
    state.transitions.sort_unstable();
    state
}

impl Grammar {
    /// cfgrammar builds a grammar only from text in its own notation, which cannot say all that
    /// bison's can, and whose places would not be the user's. So we fill in its serialised form.
    /// A test holds the result equal to cfgrammar's own on the built-in grammars.
    pub fn to_cfgrammar(&self) -> YaccGrammar<u32> {
        let symbol = |&symbol: &Symbol| match symbol {
            Symbol::Token(token) => cfgrammar::Symbol::Token(self.token_idx(token)),
            Symbol::Rule(rule) => cfgrammar::Symbol::Rule(RIdx(rule.0 as u32)),
        };
        let precedence = |own: Precedence| yacc::Precedence {
            level: own.level,
            // A tie that `%precedence` leaves open is settled by shifting, as under `%right`.
            kind: own.associativity.unwrap_or(AssocKind::Right),
        };
        let mut names = Vec::from_iter(self.rules.iter().map(|rule| (&*rule.name, rule.span)));
        names[0].0 = "^";
        let rules = self.rules.iter();
        let rules = rules.map(|rule| rule.productions.iter().map(|&one| self.production_idx(one)));
        let tokens = || self.tokens[1..].iter().map(Some).chain([None]);
        let descriptions = tokens().map(|one| match &one?.description {
            Some((text, _)) => Some(text),
            None => Some(&one?.name),
        });
        let written = || self.productions[1..].iter();
        let productions = || written().chain([&self.productions[START]]);
        let start = &self.productions[START].symbols[..1];
        let bodies = written().map(|one| &one.symbols[..]).chain([start]);
        let bodies = bodies.map(|body| body.iter().map(symbol));
        let fields = json!({
            "rules_len": self.rules.len(),
            "rule_names": names,
            "rules_prods": Vec::from_iter(rules.map(Vec::from_iter)),
            "actiontypes": vec![(); self.rules.len()],
            "tokens_len": self.tokens.len(),
            "eof_token_idx": self.token_idx(END),
            "token_names": Vec::from_iter(tokens().map(|one| Some((one?.span, &one?.name)))),
            "token_precs": Vec::from_iter(tokens().map(|one| one?.precedence.map(precedence))),
            "token_epp": Vec::from_iter(descriptions),
            "prods_len": self.productions.len(),
            "start_prod": self.production_idx(START),
            "prods": Vec::from_iter(bodies.map(Vec::from_iter)),
            "prods_rules": Vec::from_iter(productions().map(|one| one.rule)),
            "prod_precs": Vec::from_iter(productions().map(|one| one.precedence.map(precedence))),
            "prod_spans": Vec::from_iter(written().map(|one| one.span)),
            "actions": Vec::from_iter(productions().map(|one| Some(&one.action.as_ref()?.0))),
            "action_spans": Vec::from_iter(written().map(|one| Some(one.action.as_ref()?.1))),
            "expect": self.expected_conflicts[0].map(|(count, _)| count),
            "expectrr": self.expected_conflicts[1].map(|(count, _)| count),
        });
        serde_json::from_value(fields).expect("these are the fields of a grammar")
    }

    fn token(&self, theirs: usize) -> TokenId {
        TokenId((theirs + 1) % self.tokens.len())
    }

    fn production(&self, theirs: PIdx<u32>) -> ProductionId {
        ProductionId((usize::from(theirs) + 1) % self.productions.len())
    }

    pub fn token_idx(&self, ours: TokenId) -> TIdx<u32> {
        TIdx(ours.0.checked_sub(1).unwrap_or(self.tokens.len() - 1) as u32)
    }

    pub fn production_idx(&self, ours: ProductionId) -> PIdx<u32> {
        PIdx(ours.0.checked_sub(1).unwrap_or(self.productions.len() - 1) as u32)
    }
}
