//! Writes an expression's automata, a match or a comparison as a document.

use std::io;

use super::dfa::{Dfa, groups};
use super::{Automata, Difference, Path, Regex, alphabet};
use crate::partition::Partition;
use base::files::document::Document;
use base::files::table::{Table, cells};
use base::source::lookalike;
use base::source::names::{counted, quoted};

pub fn automata(regex: &Regex, automata: &Automata, document: &mut Document) -> io::Result<()> {
    let Automata {
        subsets,
        minimal,
        rounds,
    } = automata;
    let nfa = &regex.nfa;
    let (reading, count, last) = (&regex.reading, nfa.moves.len(), nfa.last());
    let title =
        format!("Thompson's NFA of {reading}: {count} states; starts at 0, accepts at {last}");
    document.heading(2, &title)?;
    let rows = nfa.moves.iter().enumerate().filter_map(|(from, moves)| {
        // The moves of one state are all on ε, or it has only one.
        let targets = braced(moves.iter().map(|it| it.to));
        Some(cells([&from, &moves.first()?.label(), &targets]))
    });
    document.table(&Table::new(&["state", "on", "to"], rows))?;

    let names = |group: &[usize]| braced(group.iter().map(|&it| &subsets.states[it].name));
    document.heading(2, &title_of("The subset construction", subsets))?;
    document.table(&transitions(subsets, "NFA states", |it| braced(it.iter())))?;

    document.heading(2, "Rounds of splitting")?;
    let rows = rounds.iter().enumerate().map(|(number, round)| {
        let blocks = Vec::from_iter(groups(round).iter().map(|group| names(group)));
        let split = |group: &Vec<usize>| {
            let on = splitting_columns(subsets, round, group);
            (!on.is_empty()).then(|| format!("{} on {}", names(group), on.join(" ")))
        };
        let splits = match Vec::from_iter(groups(round).iter().filter_map(split)) {
            splits if splits.is_empty() => "nothing".to_owned(),
            splits => splits.join("; "),
        };
        [number.to_string(), blocks.join(" "), splits]
    });
    document.table(&Table::new(&["round", "groups", "what splits"], rows))?;

    document.heading(2, &title_of("The minimal DFA", minimal))?;
    document.table(&transitions(minimal, "group", names))
}

fn title_of(name: &str, dfa: &Dfa) -> String {
    format!(
        "{name}: {}; starts at A",
        counted(dfa.states.len(), "state")
    )
}

fn transitions(dfa: &Dfa, heading: &str, members: impl Fn(&[usize]) -> String) -> Table {
    let mut headings = vec!["state".to_owned(), heading.to_owned()];
    headings.extend(dfa.columns.iter().map(alphabet::label));
    headings.push("accepts".to_owned());
    let rows = dfa.states.iter().map(|state| {
        let mut row = vec![state.name.clone(), members(&state.members)];
        row.extend(state.moves.iter().map(|&to| name(dfa, to)));
        row.extend(state.accepts.then(|| "yes".to_owned()));
        row
    });
    Table::new(&headings, rows)
}

/// The columns in which the states of `group` do not all go to one block.
fn splitting_columns(dfa: &Dfa, round: &Partition, group: &[usize]) -> Vec<String> {
    let rows = Vec::from_iter(group.iter().map(|&state| dfa.moves_between(state, round)));
    let differs = |&column: &usize| rows.iter().any(|row| row[column] != rows[0][column]);
    let columns = (0..dfa.columns.len()).filter(differs);
    columns
        .map(|it| alphabet::label(&dfa.columns[it]))
        .collect()
}

/// Without `automata`, the path has only the states of the NFA.
pub fn path(
    regex: &Regex,
    automata: Option<&Automata>,
    path: &Path,
    document: &mut Document,
) -> io::Result<()> {
    let dfas = Vec::from_iter(automata.iter().flat_map(|it| [&it.subsets, &it.minimal]));
    let headings = ["read", "NFA states", "DFA", "minimal DFA"];
    let mut table = Table::new(&headings[..2 + dfas.len()], [[]; 0]);
    let mut states = vec![Some(0); dfas.len()];
    let characters = [None]
        .into_iter()
        .chain(path.text.iter().copied().map(Some));
    for (character, subset) in characters.zip(&path.subsets) {
        let read = character.map(alphabet::shown).unwrap_or_default();
        let mut row = vec![read, braced(subset.iter())];
        for (dfa, state) in dfas.iter().zip(&mut states) {
            if let Some(character) = character {
                *state = state.and_then(|from| dfa.next(from, character));
            }
            row.push(name(dfa, *state));
        }
        table.push(&row);
    }
    document.heading(2, &format!("The path through {}", regex.reading))?;
    document.table(&table)?;
    let (text, place) = (
        described(&String::from_iter(&path.text)),
        path.subsets.len(),
    );
    document.paragraph(&match path.text.get(place - 1) {
        None if path.matches => format!("It matches {text}."),
        None => format!("It does not match {text}: the last state does not accept."),
        Some(&stuck) => {
            let twin = lookalike::find(stuck).filter(|_| !regex.uses(stuck));
            let twin = twin.map(|it| it.name + " ").unwrap_or_default();
            let stuck = alphabet::shown(stuck);
            format!(
                "It does not match {text}: there is no move on character {place}, {twin}`{stuck}`."
            )
        }
    })
}

pub fn comparison(
    [first, second]: [&Regex; 2],
    difference: Option<&Difference>,
    document: &mut Document,
) -> io::Result<()> {
    let rows = [("first", first), ("second", second)].map(|(side, it)| cells([&side, &it.reading]));
    document.table(&Table::new(&["side", "expression"], rows))?;
    document.paragraph(&match difference {
        None => "They are equal: they match the same texts.".to_owned(),
        Some(difference) => {
            let text = match &*difference.text {
                "" => described(""),
                whole => format!("`{whole}`"),
            };
            let side = difference.side();
            format!(
                "They differ: only the {side} matches {text}, and no shorter text tells them apart."
            )
        }
    })
}

fn described(text: &str) -> String {
    match text {
        "" => "the empty text ε".to_owned(),
        _ => quoted(text),
    }
}

/// A move to the dead state is a blank.
fn name(dfa: &Dfa, state: Option<usize>) -> String {
    state.map_or(String::new(), |it| dfa.states[it].name.clone())
}

fn braced(members: impl Iterator<Item: ToString>) -> String {
    let members = Vec::from_iter(members.map(|it| it.to_string()));
    format!("{{{}}}", members.join(", "))
}
