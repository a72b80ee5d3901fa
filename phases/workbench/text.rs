//! A [`Report`] goes in; it comes out as text for a terminal.

use std::io::{self, Write};

use super::examples::Example;
use super::report::{ConflictReport, Report, StateReport};
use base::files::table::write_table;
use base::source::names::{counted, shortened};

/// A table with more columns is written a cell to a line.
const WIDEST_GRID: usize = 24;

pub fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "{}: {}, {}, {}; starts at {}\n",
        report.grammar,
        counted(report.tokens.len() - 1, "token"),
        counted(report.rules.len(), "rule"),
        counted(report.productions.len() - 1, "production"),
        report.start,
    )?;
    sets(report, out)?;
    faults(report, out)?;
    verdicts(report, out)?;
    summary(report, out)?;
    for one in report
        .conflicts
        .iter()
        .chain(report.settled.iter().flatten())
    {
        conflict(report, one, out)?;
    }
    if !report.states.is_empty() {
        productions(report, out)?;
        item_sets(&report.states, out)?;
        lr_table(report, out)?;
    } else if !report.predictions.is_empty() {
        productions(report, out)?;
        ll_table(report, out)?;
    } else if report.state_count.is_some() {
        writeln!(
            out,
            "\n`--table {}` shows the table and its item sets.",
            report.table
        )?;
    }
    Ok(())
}

fn sets(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let rows = report.rules.iter().map(|rule| {
        let nullable = if report.nullable.contains(rule) {
            "yes"
        } else {
            "no"
        };
        let [first, follow] = [&report.first, &report.follow].map(|sets| braced(&sets[rule]));
        [rule.clone(), nullable.to_owned(), first, follow]
    });
    write_table(out, &["rule", "nullable", "FIRST", "FOLLOW"], rows)?;
    writeln!(out)
}

fn faults(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let mut kinds = vec![
        ("Unreachable", &report.unreachable),
        ("Unproductive", &report.unproductive),
        ("Left-recursive", &report.left_recursive),
        ("Cyclic", &report.cyclic),
    ];
    kinds.retain(|(_, rules)| !rules.is_empty());
    for (kind, rules) in &kinds {
        writeln!(out, "{kind}: {}", rules.join(", "))?;
    }
    if kinds.is_empty() {
        Ok(())
    } else {
        writeln!(out)
    }
}

fn verdicts(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    for verdict in &report.verdicts {
        let holds = match verdict.holds {
            Some(true) => "yes",
            Some(false) => "no",
            None => "unknown",
        };
        write!(out, "{:8} {holds}", verdict.class)?;
        match &verdict.reason {
            Some(reason) => writeln!(out, ": {}", printable(reason))?,
            None => writeln!(out)?,
        }
    }
    writeln!(out)
}

fn summary(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    for note in &report.notes {
        writeln!(out, "Note: {note}.")?;
    }
    let title = report.table.title();
    match (
        report.state_count,
        report.shift_reduce,
        report.reduce_reduce,
    ) {
        (Some(states), Some(shifts), Some(reductions)) => writeln!(
            out,
            "The {title} table has {}, with {shifts} shift/reduce and {reductions} reduce/reduce \
             conflicts.",
            counted(states, "state"),
        ),
        _ if report.predictions.is_empty() => Ok(()),
        _ => {
            let conflicts = counted(report.conflicts.len(), "conflict");
            writeln!(out, "The {title} table has {conflicts}.")
        }
    }
}

fn conflict(report: &Report, conflict: &ConflictReport, out: &mut dyn Write) -> io::Result<()> {
    let state = conflict.state.map(|state| format!(" in state {state}"));
    let (state, token) = (state.unwrap_or_default(), printable(&conflict.token));
    writeln!(out, "\n{} conflict{state} on {token}", conflict.kind)?;
    for item in &conflict.items {
        write!(out, "  {:6}  {}", item.action, printable(&item.text))?;
        match item.line {
            0 => writeln!(out)?,
            line => writeln!(out, "  ({}:{line})", report.grammar)?,
        }
    }
    writeln!(out, "  {}", printable(&conflict.settlement))?;
    let mut example = conflict.example.iter().flat_map(Example::lines);
    example.try_for_each(|line| writeln!(out, "  {line}"))
}

fn productions(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let rows = (report.productions.iter().enumerate())
        .map(|(number, production)| [number.to_string(), production.text.clone()]);
    writeln!(out)?;
    write_table(out, &["#", "production"], rows)
}

fn item_sets(states: &[StateReport], out: &mut dyn Write) -> io::Result<()> {
    for (number, state) in states.iter().enumerate() {
        let remark = if state.reachable {
            ""
        } else {
            ", which precedence has cut off"
        };
        writeln!(out, "\nState {number}{remark}")?;
        for item in &state.items {
            let mark = if item.kernel { ' ' } else { '+' };
            write!(out, "  {mark} {}", printable(&item.text))?;
            match &item.lookaheads[..] {
                [] => writeln!(out)?,
                tokens => writeln!(out, "  {}", printable(&braced(tokens)))?,
            }
        }
    }
    Ok(())
}

fn lr_table(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let rows = report.states.iter().enumerate().map(|(number, state)| {
        let actions = tokens(report).map(|token| state.actions.get(token).cloned());
        let gotos = (report.rules.iter()).map(|rule| state.gotos.get(rule).map(usize::to_string));
        (number.to_string(), actions.chain(gotos).collect())
    });
    grid("state", tokens(report).chain(&report.rules), rows, out)
}

fn ll_table(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let rows = report.rules.iter().filter_map(|rule| {
        let row = report.predictions.get(rule)?;
        let cells = tokens(report).map(|token| {
            let numbers: Vec<String> = row.get(token)?.iter().map(usize::to_string).collect();
            Some(numbers.join("/"))
        });
        Some((rule.clone(), cells.collect()))
    });
    grid("rule", tokens(report), rows, out)
}

/// The tokens as the columns of a table: the end comes last.
fn tokens(report: &Report) -> impl Iterator<Item = &String> {
    report.tokens[1..].iter().chain(&report.tokens[..1])
}

fn grid<'a>(
    corner: &str,
    columns: impl Iterator<Item = &'a String>,
    rows: impl Iterator<Item = (String, Vec<Option<String>>)>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let columns: Vec<String> = columns.map(|column| printable(column)).collect();
    writeln!(out)?;
    if columns.len() > WIDEST_GRID {
        let lines = rows.flat_map(|(label, cells)| {
            let cells = columns.iter().zip(cells);
            cells.filter_map(move |(column, cell)| {
                cell.map(|cell| [label.clone(), column.clone(), cell])
            })
        });
        return write_table(out, &[corner, "on", "entry"], lines);
    }
    let headings: Vec<&str> = [corner]
        .into_iter()
        .chain(columns.iter().map(String::as_str))
        .collect();
    let rows = rows.map(|(label, cells)| {
        let cells = cells.into_iter().map(Option::unwrap_or_default);
        [label].into_iter().chain(cells).collect::<Vec<_>>()
    });
    write_table(out, &headings, rows)
}

fn braced(tokens: &[String]) -> String {
    format!("{{{}}}", tokens.join(" "))
}

/// A token's name can hold a control character.
fn printable(text: &str) -> String {
    shortened(text, usize::MAX)
}
