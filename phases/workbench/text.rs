//! Writes a [`Report`] for a terminal.

use std::io::{self, Write};

use super::example;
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
    let settled = report.settled.iter().flatten();
    for one in report.conflicts.iter().chain(settled) {
        conflict(report, one, out)?;
    }
    if !report.states.is_empty() {
        productions(report, out)?;
        item_sets(&report.states, out)?;
        table(report, "state", out)?;
    } else if !report.predictions.is_empty() {
        productions(report, out)?;
        table(report, "rule", out)?;
    } else if report.state_count.is_some() {
        let method = report.table;
        writeln!(
            out,
            "\n`--table {method}` shows the table and its item sets."
        )?;
    }
    Ok(())
}

fn sets(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let rows = report.rules.iter().map(|rule| {
        let is_nullable = report.nullable.contains(rule);
        let nullable = if is_nullable { "yes" } else { "no" };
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
    if !kinds.is_empty() {
        writeln!(out)?;
    }
    Ok(())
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
    let conflicts = report.shift_reduce.zip(report.reduce_reduce);
    match report.state_count.zip(conflicts) {
        Some((states, (shifts, reductions))) => writeln!(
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
    let mut lines = conflict.example.iter().flat_map(example::lines);
    lines.try_for_each(|line| writeln!(out, "  {}", printable(&line)))
}

fn productions(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let rows = (report.productions.iter().enumerate())
        .map(|(number, production)| [number.to_string(), production.text.clone()]);
    writeln!(out)?;
    write_table(out, &["#", "production"], rows)
}

fn item_sets(states: &[StateReport], out: &mut dyn Write) -> io::Result<()> {
    for (number, state) in states.iter().enumerate() {
        match state.reachable {
            true => writeln!(out, "\nState {number}")?,
            false => writeln!(out, "\nState {number}, which precedence has cut off")?,
        }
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

fn table(report: &Report, corner: &str, out: &mut dyn Write) -> io::Result<()> {
    let columns = Vec::from_iter(report.columns().into_iter().map(|column| printable(column)));
    writeln!(out)?;
    if columns.len() > WIDEST_GRID {
        let lines = report.rows().flat_map(|(label, cells)| {
            let filled = (columns.iter().zip(cells)).filter(|(_, cell)| !cell.is_empty());
            filled.map(move |(column, cell)| [label.clone(), column.clone(), cell])
        });
        return write_table(out, &[corner, "on", "entry"], lines);
    }
    let mut headings = vec![corner];
    headings.extend(columns.iter().map(String::as_str));
    let rows = (report.rows()).map(|(label, cells)| [vec![label], cells].concat());
    write_table(out, &headings, rows)
}

fn braced(tokens: &[String]) -> String {
    format!("{{{}}}", tokens.join(" "))
}

/// A token's name can hold a control character.
fn printable(text: &str) -> String {
    shortened(text, usize::MAX)
}
