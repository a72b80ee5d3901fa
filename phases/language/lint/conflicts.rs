//! An LR table goes in; its conflicts are reported, each with an example and how it was settled.

use std::collections::{BTreeMap, BTreeSet, HashMap, VecDeque};

use cfgrammar::yacc::YaccGrammar;
use cfgrammar::yacc::ast::GrammarAST;
use cfgrammar::{PIdx, Symbol, TIdx};
use lrtable::{Action, StIdx};

use super::Report;
use base::source::Diagnostic;
use base::source::names::{counted, one_of, quoted};
use tables::Syntax;

/// In `state`, with `token` next, the parser could reduce by `loser`, and does not.
#[derive(Clone, Copy)]
struct Conflict {
    state: StIdx<u32>,
    token: TIdx<u32>,
    loser: PIdx<u32>,
    /// The production that it reduces by, or none if it shifts.
    winner: Option<PIdx<u32>>,
}

pub(super) fn check(syntax: &Syntax, ast: &GrammarAST, report: &mut Report) {
    let (mut shifts, mut reductions) = (Vec::new(), Vec::new());
    if let Some(found) = syntax.table.conflicts() {
        shifts.extend(found.sr_conflicts().map(|&(token, loser, state)| Conflict {
            state,
            token,
            loser,
            winner: None,
        }));
        reductions.extend(
            found
                .rr_conflicts()
                .map(|&(token, winner, loser, state)| Conflict {
                    state,
                    token,
                    loser,
                    winner: Some(winner),
                }),
        );
    }
    // One warning tells of all the conflicts of a kind that a production loses.
    let mut groups: BTreeMap<_, Vec<Conflict>> = BTreeMap::new();
    for (conflicts, declared, kind) in [
        (shifts, ast.expect, "shift/reduce conflict"),
        (reductions, ast.expectrr, "reduce/reduce conflict"),
    ] {
        match declared {
            Some((count, _)) if count == conflicts.len() => continue,
            Some((count, span)) => {
                let found = counted(conflicts.len(), kind);
                let message = format!("the grammar has {found}, but declares {count}");
                let warning = Diagnostic::new("conflict-count", message).at(report.place(span));
                report.warnings.push(warning);
            }
            None => {}
        }
        for conflict in conflicts {
            let key = (usize::from(conflict.loser), kind);
            groups.entry(key).or_default().push(conflict);
        }
    }
    if groups.is_empty() {
        return;
    }
    let prefixes = shortest_prefixes(syntax);
    for group in groups.values() {
        let warning = explain(group, &syntax.grammar, &prefixes, report);
        report.warnings.extend(warning);
    }
}

fn explain(
    group: &[Conflict],
    grammar: &YaccGrammar<u32>,
    prefixes: &Prefixes,
    report: &Report,
) -> Option<Diagnostic> {
    let name = |symbol: Symbol<u32>| match symbol {
        Symbol::Rule(rule) => grammar.rule_name_str(rule),
        Symbol::Token(token) => grammar.token_name(token).unwrap_or("<end>"),
    };
    let row = |symbols: &[Symbol<u32>]| {
        symbols
            .iter()
            .map(|&symbol| name(symbol))
            .collect::<Vec<_>>()
            .join(" ")
    };
    let written = |production: PIdx<u32>| {
        let rule = grammar.rule_name_str(grammar.prod_to_rule(production));
        match grammar.prod(production) {
            [] => format!("`{rule}: %empty`"),
            symbols => format!("`{rule}: {}`", row(symbols)),
        }
    };
    let example = group.iter().min_by_key(|conflict| {
        let prefix = prefixes.get(&conflict.state);
        let length = prefix.map_or(usize::MAX, Vec::len);
        (
            length,
            prefix.map(|prefix| row(prefix)),
            conflict.token.0,
            conflict.winner.map(usize::from),
        )
    })?;
    let tokens: BTreeSet<&str> = (group.iter())
        .filter(|conflict| conflict.winner == example.winner)
        .map(|conflict| name(Symbol::Token(conflict.token)))
        .collect();
    let tokens = one_of(tokens.into_iter().map(quoted));
    let loser = written(example.loser);
    let mut warning = match example.winner {
        None => Diagnostic::new(
            "conflict",
            format!("shift/reduce conflict on {tokens}, settled by shifting"),
        )
        .note(format!(
            "the parser reads on, and does not reduce by {loser}"
        ))
        .hint("choose with `%left`, `%right` or `%prec`, or accept the shifts with `%expect N`"),
        Some(winner) => Diagnostic::new(
            "conflict",
            format!("reduce/reduce conflict on {tokens}, settled for the earlier production"),
        )
        .note_at(report.place(grammar.prod_span(winner)), "this one wins")
        .note(format!(
            "the parser reduces by {}, and not by {loser}",
            written(winner)
        ))
        .hint("one token cannot tell the two apart: merge them, or make them differ sooner"),
    };
    if let Some(prefix) = prefixes.get(&example.state) {
        let (read, next) = (row(prefix), name(Symbol::Token(example.token)));
        warning = warning.note(format!(
            "for example at `{}`",
            format!("{read} • {next}").trim_start()
        ));
    }
    Some(warning.at(report.place(grammar.prod_span(example.loser))))
}

type Prefixes = HashMap<StIdx<u32>, Vec<Symbol<u32>>>;

/// For each state, the fewest symbols that take the parser there.
fn shortest_prefixes(Syntax { grammar, table }: &Syntax) -> Prefixes {
    let mut prefixes = HashMap::from([(table.start_state(), Vec::new())]);
    let mut pending = VecDeque::from([table.start_state()]);
    while let Some(state) = pending.pop_front() {
        let gotos = (grammar.iter_rules())
            .filter_map(|rule| Some((Symbol::Rule(rule), table.goto(state, rule)?)));
        let shifts = grammar
            .iter_tidxs()
            .filter_map(|token| match table.action(state, token) {
                Action::Shift(next) => Some((Symbol::Token(token), next)),
                _ => None,
            });
        for (symbol, next) in gotos.chain(shifts) {
            if !prefixes.contains_key(&next) {
                prefixes.insert(next, [&prefixes[&state][..], &[symbol]].concat());
                pending.push_back(next);
            }
        }
    }
    prefixes
}
