//! The analyses go in, by number; the [`Report`] comes out, in names and lines.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use super::automaton::{Action, Automaton, Conflict, Item, Method, State};
use super::grammar::{Associativity, ProductionId, RuleId, START, Symbol};
use super::predictive::{conflict_kind, predictions};
use super::report::{Choice, ConflictReport, ItemReport, Line, Report, StateReport};
use super::token_set::TokenSet;
use super::{Detail, Table, Workbench, examples};
use base::source::names::quoted;

/// The version of the report's JSON.
const FORMAT: u32 = 1;

impl Workbench {
    pub fn report(&self, table: &Table, detail: Detail) -> Report {
        let Self {
            grammar,
            sets,
            faults,
            ..
        } = self;
        let name = |&rule: &RuleId| grammar.rules[rule].name.clone();
        let names = |rules: &[RuleId]| rules.iter().map(name).collect();
        let rules: Vec<RuleId> = grammar.rule_ids().collect();
        let by_rule = |sets: &[TokenSet]| {
            let named = |rule: &RuleId| (name(rule), self.token_names(&sets[rule.0]));
            rules.iter().map(named).collect()
        };
        let line = |production| Line {
            text: grammar.written(production, None),
            line: grammar.productions[production].line,
        };
        let mut report = Report {
            format: FORMAT,
            grammar: self.file.name.clone(),
            start: grammar
                .name(grammar.productions[START].symbols[0])
                .to_owned(),
            tokens: grammar
                .tokens
                .iter()
                .map(|token| token.name.clone())
                .collect(),
            rules: names(&rules),
            productions: (0..grammar.productions.len())
                .map(ProductionId)
                .map(line)
                .collect(),
            nullable: rules
                .iter()
                .filter(|&&rule| sets.nullable[rule])
                .map(name)
                .collect(),
            first: by_rule(&sets.first),
            follow: by_rule(&sets.follow),
            unreachable: names(&faults.unreachable),
            unproductive: names(&faults.unproductive),
            left_recursive: names(&faults.left_recursive),
            cyclic: names(&faults.cyclic),
            verdicts: self.verdicts(),
            table: table.method,
            notes: table.notes.clone(),
            state_count: None,
            shift_reduce: None,
            reduce_reduce: None,
            conflicts: Vec::new(),
            settled: None,
            states: Vec::new(),
            predictions: BTreeMap::new(),
        };
        if let Some(automaton) = &table.automaton {
            self.describe_automaton(automaton, detail, &mut report);
        } else if table.method == Method::Ll1 {
            self.describe_predictions(&mut report);
        }
        report
    }

    fn describe_predictions(&self, report: &mut Report) {
        let grammar = &self.grammar;
        for ((rule, token), productions) in predictions(grammar, &self.sets) {
            let name = &grammar.tokens[token].name;
            if productions.len() > 1 {
                let expand = |&production| self.choice("expand", production, None);
                report.conflicts.push(ConflictReport {
                    kind: conflict_kind(grammar, &self.sets, token, &productions),
                    state: None,
                    token: name.clone(),
                    items: productions.iter().map(expand).collect(),
                    settlement: "not settled: one token does not tell which to expand".to_owned(),
                    example: None,
                });
            }
            let row = report.predictions.entry(grammar.rules[rule].name.clone());
            let numbers = productions.iter().map(|production| production.0).collect();
            row.or_default().insert(name.clone(), numbers);
        }
    }

    fn describe_automaton(&self, automaton: &Automaton, detail: Detail, report: &mut Report) {
        report.state_count = Some(automaton.states.len());
        report.shift_reduce = Some(automaton.shift_reduce());
        report.reduce_reduce = Some(automaton.reduce_reduce());
        let unsettled = |conflict| self.conflict(conflict, self.by_default(conflict));
        report.conflicts = automaton.conflicts.iter().map(unsettled).collect();
        let examples = examples::explain(&self.grammar, &self.sets, automaton);
        for (conflict, example) in report.conflicts.iter_mut().zip(examples) {
            conflict.example = Some(example);
        }
        let settled = |conflict| self.conflict(conflict, self.by_precedence(conflict));
        report.settled = (detail.settled).then(|| automaton.settled.iter().map(settled).collect());
        if !detail.states {
            return;
        }
        let (states, mut named) = (automaton.states.iter(), HashMap::new());
        report.states = states
            .map(|state| self.state(state, automaton.method, &mut named))
            .collect();
        for conflict in &automaton.conflicts {
            let reductions = conflict.reductions.iter().copied().map(Action::Reduce);
            let losers = reductions.filter(|&action| action != conflict.chosen);
            let row = &mut report.states[conflict.state].actions;
            let cell = row.entry(self.grammar.tokens[conflict.token].name.clone());
            (cell.or_default()).extend(losers.map(|loser| format!("/{}", abbreviated(loser))));
        }
    }

    /// `named` shares the lookaheads' names, since a large table has few distinct sets.
    fn state<'a>(
        &self,
        state: &'a State,
        method: Method,
        named: &mut HashMap<&'a TokenSet, Arc<Vec<String>>>,
    ) -> StateReport {
        let grammar = &self.grammar;
        let item = |(index, item): (usize, &Item)| ItemReport {
            text: grammar.written(item.production, Some(item.dot)),
            kernel: index < state.kernel,
            lookaheads: match (method, item.next(grammar)) {
                (Method::Lr0, _) | (Method::Slr1, Some(_)) => Arc::default(),
                _ => (named.entry(&state.lookaheads[index]))
                    .or_insert_with_key(|tokens| self.token_names(tokens).into())
                    .clone(),
            },
        };
        StateReport {
            items: state.items.iter().enumerate().map(item).collect(),
            actions: (state.actions.iter())
                .map(|&(token, action)| (grammar.tokens[token].name.clone(), abbreviated(action)))
                .collect(),
            gotos: (state.transitions.iter())
                .filter(|(symbol, _)| matches!(symbol, Symbol::Rule(_)))
                .map(|&(symbol, next)| (grammar.name(symbol).to_owned(), next.0))
                .collect(),
            reachable: state.is_reachable,
        }
    }

    fn conflict(&self, conflict: &Conflict, settlement: String) -> ConflictReport {
        let shift = |item: &Item| self.choice("shift", item.production, Some(item.dot));
        let reduce = |&production: &ProductionId| {
            let end = self.grammar.productions[production].symbols.len();
            self.choice("reduce", production, Some(end))
        };
        let shifts = conflict.shifts.iter().map(shift);
        ConflictReport {
            kind: match conflict.shifts[..] {
                [] => "reduce/reduce",
                _ => "shift/reduce",
            },
            state: Some(conflict.state.0),
            token: self.grammar.tokens[conflict.token].name.clone(),
            items: shifts
                .chain(conflict.reductions.iter().map(reduce))
                .collect(),
            settlement,
            example: None,
        }
    }

    fn choice(&self, action: &'static str, production: ProductionId, dot: Option<usize>) -> Choice {
        Choice {
            action,
            text: self.grammar.written(production, dot),
            line: self.grammar.productions[production].line,
        }
    }

    fn by_default(&self, conflict: &Conflict) -> String {
        match conflict.chosen {
            Action::Shift(_) => "settled by shifting, which is the default".to_owned(),
            Action::Accept => "settled by accepting, which counts as a shift".to_owned(),
            Action::Error => "settled as a syntax error, by `%nonassoc`".to_owned(),
            Action::Reduce(production) => format!(
                "settled by reducing `{}`, which stands earliest in the file",
                self.grammar.written(production, None)
            ),
        }
    }

    fn by_precedence(&self, conflict: &Conflict) -> String {
        let token = &self.grammar.tokens[conflict.token];
        let name = quoted(&token.name);
        let production = &self.grammar.productions[conflict.reductions[0]];
        let is_tie =
            token.precedence.map(|own| own.level) == production.precedence.map(|own| own.level);
        let associativity = token.precedence.and_then(|own| own.associativity);
        match (associativity.filter(|_| is_tie), conflict.chosen) {
            (Some(Associativity::Left), _) => format!("settled by reducing: {name} is `%left`"),
            (Some(Associativity::Right), _) => format!("settled by shifting: {name} is `%right`"),
            (Some(Associativity::Nonassoc), _) => {
                format!("settled as a syntax error: {name} is `%nonassoc`")
            }
            (None, Action::Reduce(_)) => {
                format!("settled by reducing: the production binds tighter than {name}")
            }
            (None, _) => format!("settled by shifting: {name} binds tighter than the production"),
        }
    }

    fn token_names(&self, tokens: &TokenSet) -> Vec<String> {
        let name = |token| self.grammar.name(Symbol::Token(token)).to_owned();
        tokens.iter().map(name).collect()
    }
}

fn abbreviated(action: Action) -> String {
    match action {
        Action::Shift(state) => format!("s{}", state.0),
        Action::Reduce(production) => format!("r{}", production.0),
        Action::Accept => "acc".to_owned(),
        Action::Error => "err".to_owned(),
    }
}
