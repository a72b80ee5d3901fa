//! Puts what is known of a grammar, by number, into a [`Report`] of names and lines.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use cfgrammar::yacc::AssocKind;

use super::report::{Choice, ConflictReport, ItemReport, Line, Report, StateReport};
use super::{Detail, Table, Workbench};
use base::source::limits;
use base::source::names::quoted;
use tables::conflicts::Explainer;
use tables::grammar::{Grammar, ProductionId, RuleId, Symbol};
use tables::lr::{Action, Automaton, Conflict, Item, Method};
use tables::sets::TokenSet;

/// The version of the report's JSON.
const FORMAT: u32 = 1;

impl Workbench {
    pub fn report(&self, table: &Table, detail: Detail) -> Report {
        let (grammar, automaton) = (&self.grammar, table.automaton.as_ref());
        let name = |rule: RuleId| grammar.rules[rule].name.clone();
        let rules = |test: &dyn Fn(RuleId) -> bool| {
            Vec::from_iter(grammar.rule_ids().filter(|&rule| test(rule)).map(name))
        };
        let line = |number: usize| Line {
            rule: name(grammar.productions[number].rule),
            symbols: (grammar.productions[number].symbols.iter())
                .map(|&symbol| grammar.name(symbol).to_owned())
                .collect(),
            text: grammar.written(ProductionId(number), None),
            line: grammar.productions[number].line,
        };
        let is_productive = |rule: RuleId| grammar.rules[rule].shortest.is_some();
        let mut report = Report {
            format: FORMAT,
            grammar: self.file.name.clone(),
            reading: self.reading.clone(),
            empty_language: self.is_language_empty(),
            start: grammar.start_name().to_owned(),
            tokens: grammar.tokens.iter().map(|one| one.name.clone()).collect(),
            rules: rules(&|_| true),
            productions: (0..grammar.productions.len()).map(line).collect(),
            nullable: rules(&|rule| grammar.is_nullable(&[Symbol::Rule(rule)])),
            first: self.by_rule(&self.sets.first),
            follow: self.by_rule(&self.sets.follow),
            unreachable: rules(&|rule| is_productive(rule) && !grammar.is_used(rule)),
            unproductive: rules(&|rule| !is_productive(rule)),
            left_recursive: grammar.left_recursive().into_iter().map(name).collect(),
            cyclic: grammar.cyclic().into_iter().map(name).collect(),
            verdicts: self.verdicts(automaton),
            table: table.method,
            notes: table.notes.clone(),
            state_count: automaton.map(|automaton| automaton.states.len()),
            shift_reduce: automaton.map(Automaton::shift_reduce),
            reduce_reduce: automaton.map(Automaton::reduce_reduce),
            conflicts: Vec::new(),
            settled: None,
            states: Vec::new(),
            summarised: table.is_summarised,
            predictions: BTreeMap::new(),
            operator: None,
            parse: None,
            check: None,
            rewriting: None,
            ll1_cure: None,
            comparison: None,
        };
        if let Some(automaton) = automaton {
            self.describe_automaton(automaton, detail, &mut report);
        } else if table.method == Method::Ll1 {
            self.describe_predictions(&mut report);
        } else if table.method == Method::Operator {
            let (operator, verdict) = self.operator_table();
            report.operator = Some(operator);
            report.verdicts.push(self.unless_empty(verdict));
        }
        report
    }

    pub(super) fn by_rule(&self, sets: &[TokenSet]) -> BTreeMap<String, Vec<String>> {
        let grammar = &self.grammar;
        let name = |rule: RuleId| grammar.rules[rule].name.clone();
        let named = |rule: RuleId| (name(rule), grammar.token_names(&sets[rule.0]));
        grammar.rule_ids().map(named).collect()
    }

    fn describe_predictions(&self, report: &mut Report) {
        let grammar = &self.grammar;
        for ((rule, token), productions) in self.predictions() {
            let name = &grammar.tokens[token].name;
            if productions.len() > 1 {
                let expand = |&production| self.choice("expand", production, None);
                report.conflicts.push(ConflictReport {
                    kind: self.conflict_kind(token, &productions),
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
        let unsettled = |conflict| self.conflict(conflict, self.by_default(conflict));
        report.conflicts = automaton.conflicts.iter().map(unsettled).collect();
        if !automaton.conflicts.is_empty() {
            let mut explainer = Explainer::new(&self.grammar, &self.sets, automaton);
            explainer.as_typed = &self.as_typed;
            let (most, steps) = match report.summarised {
                true => (limits::SUMMARY_EXAMPLES, limits::WARNING_STEPS),
                false => (limits::EXAMPLES, limits::EXAMPLE_STEPS),
            };
            let explained = &automaton.conflicts[..report.conflicts.len().min(most)];
            let steps = steps.min(limits::ALL_EXAMPLE_STEPS / explained.len());
            for (shown, conflict) in report.conflicts.iter_mut().zip(explained) {
                shown.example = Some(explainer.example(conflict, steps));
            }
        }
        let settled = |conflict| self.conflict(conflict, self.by_precedence(conflict));
        report.settled = (detail.settled).then(|| automaton.settled.iter().map(settled).collect());
        if detail.states && !report.summarised {
            report.states = states(&self.grammar, automaton, 0..automaton.states.len()).collect();
        }
    }

    fn conflict(&self, conflict: &Conflict, settlement: String) -> ConflictReport {
        let grammar = &self.grammar;
        let choice =
            |item: Item| self.choice(item.action(grammar), item.production, Some(item.dot));
        ConflictReport {
            kind: match conflict.shifts[..] {
                [] => "reduce/reduce",
                _ => "shift/reduce",
            },
            state: Some(conflict.state.0),
            token: self.grammar.tokens[conflict.token].name.clone(),
            items: conflict.items(grammar).into_iter().map(choice).collect(),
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
            (Some(AssocKind::Left), _) => format!("settled by reducing: {name} is `%left`"),
            (Some(AssocKind::Right), _) => format!("settled by shifting: {name} is `%right`"),
            (Some(AssocKind::Nonassoc), _) => {
                format!("settled as a syntax error: {name} is `%nonassoc`")
            }
            (None, Action::Reduce(_)) => {
                format!("settled by reducing: the production binds tighter than {name}")
            }
            (None, _) => format!("settled by shifting: {name} binds tighter than the production"),
        }
    }
}

/// The items and the row of each of these states.
pub(super) fn states(
    grammar: &Grammar,
    automaton: &Automaton,
    numbers: impl Iterator<Item = usize>,
) -> impl Iterator<Item = StateReport> {
    // A large table has few distinct sets of lookaheads, so their names are shared.
    let mut named: HashMap<&TokenSet, Arc<Vec<String>>> = HashMap::new();
    numbers.map(move |number| {
        let state = &automaton.states[number];
        let item = |(index, item): (usize, &Item)| ItemReport {
            text: grammar.written(item.production, Some(item.dot)),
            kernel: index < state.kernel,
            lookaheads: match (automaton.method, item.next(grammar)) {
                (Method::Lr0, _) | (Method::Slr1, Some(_)) => Arc::default(),
                _ => (named.entry(&*state.lookaheads[index]))
                    .or_insert_with_key(|tokens| grammar.token_names(tokens).into())
                    .clone(),
            },
        };
        let mut row = StateReport {
            items: state.items.iter().enumerate().map(item).collect(),
            actions: (state.actions.iter())
                .map(|&(token, action)| (grammar.tokens[token].name.clone(), abbreviated(action)))
                .collect(),
            gotos: (state.transitions.iter())
                .filter(|(symbol, _)| matches!(symbol, Symbol::Rule(_)))
                .map(|&(symbol, next)| (grammar.name(symbol).to_owned(), next.0))
                .collect(),
            reachable: state.is_reachable,
        };
        let first = automaton
            .conflicts
            .partition_point(|it| it.state.0 < number);
        for conflict in automaton.conflicts[first..]
            .iter()
            .take_while(|it| it.state.0 == number)
        {
            let reductions = conflict.reductions.iter().copied().map(Action::Reduce);
            let losers = reductions.filter(|&action| action != conflict.chosen);
            let cell = row
                .actions
                .entry(grammar.tokens[conflict.token].name.clone());
            (cell.or_default()).extend(losers.map(|loser| format!("/{}", abbreviated(loser))));
        }
        row
    })
}

fn abbreviated(action: Action) -> String {
    match action {
        Action::Shift(state) => format!("s{}", state.0),
        Action::Reduce(production) => format!("r{}", production.0),
        Action::Accept => "acc".to_owned(),
        Action::Error => "err".to_owned(),
    }
}
