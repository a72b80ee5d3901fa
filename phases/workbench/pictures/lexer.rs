//! The lexer's state diagram. The lexer itself steps over bytes, so its automata are first
//! read over characters, and then made minimal.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::hash::Hash;

use indexmap::IndexSet;

use super::characters::{Decoder, Step, class_label, push_step};
use super::graph::{Arrow, Graph, Look, State};
use super::{name, unknown};
use base::source::{Error, limits};
use tables::{Automaton, LexRule, Lexicon, StateChange, reachable};

/// The long s and the Kelvin sign, which Unicode counts as cases of `s` and `k`.
const RARE_CASES: [u32; 2] = [0x17F, 0x212A];

/// Which of a lexer's rules are drawn.
#[derive(Clone, Copy)]
pub enum Selection<'a> {
    Everything,
    /// A keyword is drawn as the name that it also is, which spares a state for each letter.
    KeywordsFolded,
    /// The rules of these tokens, as if there were no others.
    Tokens(&'a [String]),
}

/// A state of an automaton over characters. State 0 is the start.
struct Row {
    /// What a match that ends here makes.
    outcome: Option<String>,
    steps: Vec<Step>,
}

pub fn diagram(lexicon: &Lexicon, selection: Selection) -> Result<Graph, Error> {
    if lexicon.rules.iter().any(|rule| rule.is_alone) {
        let message = "this lexer has no state diagram: a rule is lazy or looks around";
        return Err(Error::new("no-picture", message));
    }
    if let Selection::Tokens(chosen) = selection {
        let kinds = lexicon.rules.iter().filter_map(|rule| rule.kind.as_deref());
        let kinds: Vec<&str> = BTreeSet::from_iter(kinds).into_iter().collect();
        if let Some(stranger) = chosen.iter().find(|kind| !kinds.contains(&kind.as_str())) {
            return Err(unknown("token", stranger, &kinds));
        }
    }
    let mut graph = Graph {
        title: "The lexer's state diagram".to_owned(),
        ..Graph::default()
    };
    let mut folded = BTreeSet::new();
    for (start, automaton) in lexicon.states.iter().zip(&lexicon.automata) {
        let keywords = match selection {
            Selection::KeywordsFolded => keywords(lexicon, automaton, &mut folded),
            _ => HashMap::new(),
        };
        let outcome_of = |matches: &[u32]| {
            let winner = matches.iter().find(|&&rule| match selection {
                Selection::Tokens(chosen) => (lexicon.rules[rule as usize].kind.as_ref())
                    .is_some_and(|kind| chosen.contains(kind)),
                _ => true,
            })?;
            let general = keywords.get(winner).filter(|rule| matches.contains(rule));
            let rule = &lexicon.rules[*general.unwrap_or(winner) as usize];
            Some(outcome(lexicon, rule))
        };
        // A keyword of either case may be spelt with these, which a name seldom may.
        let is_drawn = |step: &Step| {
            let is_rare = step.first == step.last && RARE_CASES.contains(&step.first);
            let matches = automaton.matches(step.target as u32);
            !is_rare || keywords.is_empty() || keywords.values().any(|rule| matches.contains(rule))
        };
        let rows = minimised(&trimmed(over_characters(automaton, outcome_of, is_drawn)?));
        let is_only = lexicon.states.len() == 1;
        add(&mut graph, if is_only { "" } else { &start.name }, &rows);
    }
    if !folded.is_empty() {
        let folded = Vec::from_iter(folded).join(" ");
        graph.caption = format!("These keywords are drawn as names: {folded}");
    }
    Ok(graph)
}

/// For each rule of keywords, the rule of names that matches them too. Adds them to `words`.
fn keywords(
    lexicon: &Lexicon,
    automaton: &Automaton,
    words: &mut BTreeSet<String>,
) -> HashMap<u32, u32> {
    let is_general = |rule: &&u32| {
        let rule = &lexicon.rules[**rule as usize];
        rule.spellings.is_empty() && rule.kind.is_some()
    };
    let is_word =
        |text: &&String| text.starts_with(char::is_alphabetic) && text.chars().count() > 1;
    let mut general_rules = HashMap::new();
    for (number, rule) in (0..).zip(&lexicon.rules) {
        for word in rule.spellings.iter().filter(is_word) {
            let end = (word.bytes()).fold(Automaton::START, |at, byte| automaton.next(at, byte));
            if let [winner, others @ ..] = automaton.matches(end)
                && *winner == number
                && let Some(&general) = others.iter().find(is_general)
            {
                general_rules.insert(number, general);
                words.insert(name(word));
            }
        }
    }
    general_rules
}

fn outcome(lexicon: &Lexicon, rule: &LexRule) -> String {
    let made = rule.kind.as_deref().map_or("(skip)".to_owned(), name);
    let state = |index: usize| name(&lexicon.states[index].name);
    (rule.changes.iter()).fold(made, |made, change| match *change {
        StateChange::Replace(next) => format!("{made}, begin {}", state(next)),
        StateChange::Push(next) => format!("{made}, push {}", state(next)),
        StateChange::Pop => format!("{made}, pop"),
    })
}

fn over_characters(
    automaton: &Automaton,
    outcome_of: impl Fn(&[u32]) -> Option<String>,
    is_drawn: impl Fn(&Step) -> bool,
) -> Result<Vec<Row>, Error> {
    let mut decoder = Decoder::new(automaton);
    let limit = limits::DRAWN_LEXER_STATES;
    let rows = breadth_first(Automaton::START as usize, |state| {
        let mut steps = decoder.steps(state as u32);
        steps.retain(&is_drawn);
        let outcome = outcome_of(automaton.matches(state as u32));
        Row { outcome, steps }
    });
    let rows: Vec<Row> = rows.take(limit + 1).collect();
    if rows.len() > limit {
        return Err(limits::exceeded("this lexer", limit, "states in a picture").into());
    }
    Ok(rows)
}

/// The rows of the states that `start` leads to, numbered anew in the order of their finding.
fn breadth_first(start: usize, mut row_of: impl FnMut(usize) -> Row) -> impl Iterator<Item = Row> {
    let mut states = IndexSet::from([start]);
    (0..).map_while(move |number| {
        let mut row = row_of(*states.get_index(number)?);
        for step in &mut row.steps {
            step.target = states.insert_full(step.target).0;
        }
        Some(row)
    })
}

/// Drops the steps after which nothing is accepted.
fn trimmed(mut rows: Vec<Row>) -> Vec<Row> {
    let mut sources = vec![Vec::new(); rows.len()];
    for (source, row) in rows.iter().enumerate() {
        for step in &row.steps {
            sources[step.target].push(source);
        }
    }
    let accepting = (0..rows.len()).filter(|&state| rows[state].outcome.is_some());
    let is_live = reachable(rows.len(), accepting, |state| sources[state].clone());
    for row in &mut rows {
        row.steps.retain(|step| is_live[step.target]);
    }
    rows
}

/// Moore's algorithm: states are split until those of one block step to the same blocks.
/// The blocks that the start reaches are the new states, numbered breadth first.
fn minimised(rows: &[Row]) -> Vec<Row> {
    let steps_between = |blocks: &[usize], row: &Row| {
        let mut steps = Vec::new();
        for &step in &row.steps {
            let target = blocks[step.target];
            push_step(&mut steps, Step { target, ..step });
        }
        steps
    };
    let mut blocks = first_equals(rows.iter().map(|row| &row.outcome));
    loop {
        let signatures = rows.iter().zip(&blocks);
        let finer = first_equals(signatures.map(|(row, own)| (own, steps_between(&blocks, row))));
        if finer == blocks {
            break;
        }
        blocks = finer;
    }
    Vec::from_iter(breadth_first(0, |block| Row {
        outcome: rows[block].outcome.clone(),
        steps: steps_between(&blocks, &rows[block]),
    }))
}

/// For each key, the index of the first one that equals it.
fn first_equals<Key: Eq + Hash>(keys: impl Iterator<Item = Key>) -> Vec<usize> {
    let mut firsts = HashMap::new();
    let first = |(index, key)| *firsts.entry(key).or_insert(index);
    keys.enumerate().map(first).collect()
}

/// Adds the automaton of one start state, unless it has nothing to show.
fn add(graph: &mut Graph, start: &str, rows: &[Row]) {
    if rows[0].steps.is_empty() {
        return;
    }
    let base = graph.states.len();
    graph.entries.push(Arrow {
        label: name(start),
        target: base,
    });
    for (number, row) in (base..).zip(rows) {
        let mut classes: BTreeMap<usize, Vec<Step>> = BTreeMap::new();
        for &step in &row.steps {
            classes.entry(base + step.target).or_default().push(step);
        }
        let arrow = |(target, steps): (usize, Vec<Step>)| Arrow {
            label: class_label(&steps),
            target,
        };
        graph.states.push(State {
            name: number.to_string(),
            note: row.outcome.clone().unwrap_or_default(),
            look: (row.outcome.as_ref()).map_or(Look::Plain, |_| Look::Accepting),
            arrows: classes.into_iter().map(arrow).collect(),
            ..State::default()
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each state as `NAME NOTE: LABEL>TARGET ...`.
    fn drawn(rules: &str, selection: Selection) -> Vec<String> {
        let lexicon = Lexicon::read(&format!("%%\n{rules}\n")).ok().unwrap();
        let state = |state: &State| {
            let arrow = |arrow: &Arrow| format!(" {}>{}", arrow.label, arrow.target);
            let arrows: String = state.arrows.iter().map(arrow).collect();
            format!("{}:{arrows}", state.heading())
        };
        let graph = diagram(&lexicon, selection).ok().unwrap();
        graph.states.iter().map(state).collect()
    }

    #[test]
    fn the_textbook_expression_has_four_states() {
        assert_eq!(
            drawn("(a|b)*abb 'T'", Selection::Everything),
            ["0: b>0 a>1", "1: a>1 b>2", "2: a>1 b>3", "3 T: b>0 a>1"]
        );
    }

    #[test]
    fn arrows_carry_characters_and_not_bytes() {
        assert_eq!(
            drawn("[а-яa]+ 'Word'\n#[^\\n]* ;", Selection::Everything),
            ["0: #>1 [aа-я]>2", "1 (skip): [^\\n]>1", "2 Word: [aа-я]>2"]
        );
    }

    #[test]
    fn keywords_fold_into_names_and_operators_stay() {
        let rules = "or|! 'Or'\n[a-z]+ 'Name'\n[!-/] 'Other'";
        assert_eq!(
            drawn(rules, Selection::KeywordsFolded),
            [
                "0: !>1 [\"-/]>2 [a-z]>3",
                "1 Or:",
                "2 Other:",
                "3 Name: [a-z]>3"
            ]
        );
        assert_eq!(drawn(rules, Selection::Everything).len(), 6);
        assert_eq!(
            drawn(rules, Selection::Tokens(&["Name".to_owned()])),
            ["0: [a-z]>1", "1 Name: [a-z]>1"]
        );
    }
}
