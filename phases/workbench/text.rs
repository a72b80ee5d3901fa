//! Writes a [`Report`] as a document: text for a terminal, Markdown, LaTeX or CSV.

use std::io;

use super::example;
use super::report::{ConflictReport, Report, StateReport};
use super::textbook::Reading;
use super::transform::Rewriting;
use base::files::Format;
use base::files::document::Document;
use base::files::table::{Table, cells, printable};
use base::source::limits;
use base::source::names::counted;

/// A table with more columns is written a cell to a line, except for a spreadsheet.
const WIDEST_GRID: usize = 24;

/// What a report opens with, and so does the answer to a single question.
pub fn opening(
    reading: &Reading,
    rewriting: Option<&Rewriting>,
    document: &mut Document,
) -> io::Result<()> {
    document.lines(&reading.lines)?;
    rewriting.map_or(Ok(()), |rewriting| rewriting.write(document))
}

pub fn write(report: &Report, document: &mut Document) -> io::Result<()> {
    opening(&report.reading, report.rewriting.as_ref(), document)?;
    sets(report, document)?;
    faults(report, document)?;
    verdicts(report, document)?;
    if let Some(cure) = &report.ll1_cure {
        cure.write(document)?;
    }
    if let Some(operator) = &report.operator {
        operator.write_sets(&report.rules, document)?;
        return table(report, "token", document);
    }
    document.lines(summary(report))?;
    let settled = report.settled.iter().flatten();
    let mut clashes = report.conflicts.iter().chain(settled);
    let most = if report.summarised {
        limits::PAGE_CONFLICTS
    } else {
        usize::MAX
    };
    for one in clashes.by_ref().take(most) {
        conflict(report, one, document)?;
    }
    if let count @ 1.. = clashes.count() {
        document.paragraph(&format!("`--format json` has the other {count}."))?;
    }
    if report.summarised {
        document.paragraph(
            "The table is too large to show. `--draw automaton --only STATE` draws one state, \
             and `--parse` traces a sentence.",
        )?;
    } else if !report.states.is_empty() {
        productions(report, document)?;
        item_sets(&report.states, document)?;
        table(report, "state", document)?;
    } else if !report.predictions.is_empty() {
        productions(report, document)?;
        table(report, "rule", document)?;
    } else if report.state_count.is_some() {
        let method = report.table;
        document.paragraph(&format!(
            "`--table {method}` shows the table and its item sets."
        ))?;
    }
    Ok(())
}

fn sets(report: &Report, document: &mut Document) -> io::Result<()> {
    let rows = report.rules.iter().map(|rule| {
        let nullable = yes_or_no(report.nullable.contains(rule));
        let [first, follow] = [&report.first, &report.follow].map(|sets| braced(&sets[rule]));
        [rule.clone(), nullable.to_owned(), first, follow]
    });
    document.caption(2, "Sets")?;
    document.table(&Table::new(&["rule", "nullable", "FIRST", "FOLLOW"], rows))
}

fn faults(report: &Report, document: &mut Document) -> io::Result<()> {
    let mut kinds = vec![
        ("Unreachable", &report.unreachable),
        ("Unproductive", &report.unproductive),
        ("Left-recursive", &report.left_recursive),
        ("Cyclic", &report.cyclic),
    ];
    kinds.retain(|(_, rules)| !rules.is_empty());
    if kinds.is_empty() {
        return Ok(());
    }
    document.lines(
        kinds
            .iter()
            .map(|(kind, rules)| format!("{kind}: {}", rules.join(", "))),
    )
}

fn verdicts(report: &Report, document: &mut Document) -> io::Result<()> {
    let rows = report.verdicts.iter().map(|verdict| {
        let holds = verdict.holds.map_or("unknown", yes_or_no);
        cells([
            &verdict.class,
            &holds,
            &verdict.reason.as_deref().unwrap_or_default(),
        ])
    });
    if document.format() != Format::Text {
        document.heading(2, "Classes")?;
        return document.table(&Table::new(&["class", "holds", "reason"], rows));
    }
    document.lines(rows.map(|[class, holds, reason]| match reason.is_empty() {
        true => format!("{class:8} {holds}"),
        false => format!("{class:8} {holds}: {reason}"),
    }))
}

fn summary(report: &Report) -> Vec<String> {
    let mut lines = Vec::from_iter(report.notes.iter().map(|note| format!("Note: {note}.")));
    let title = report.table.title();
    let conflicts = report.shift_reduce.zip(report.reduce_reduce);
    match report.state_count.zip(conflicts) {
        Some((states, (shifts, reductions))) => lines.push(format!(
            "The {title} table has {}, with {shifts} shift/reduce and {reductions} reduce/reduce \
             conflicts.",
            counted(states, "state"),
        )),
        _ if report.predictions.is_empty() => {}
        _ => {
            let conflicts = counted(report.conflicts.len(), "conflict");
            lines.push(format!("The {title} table has {conflicts}."));
        }
    }
    lines
}

fn conflict(report: &Report, conflict: &ConflictReport, document: &mut Document) -> io::Result<()> {
    let state = conflict.state.map(|state| format!(" in state {state}"));
    let (state, token) = (state.unwrap_or_default(), &conflict.token);
    document.heading(3, &format!("{} conflict{state} on {token}", conflict.kind))?;
    let items = conflict.items.iter().map(|item| match item.line {
        0 => format!("{:6}  {}", item.action, item.text),
        line => format!(
            "{:6}  {}  ({}:{line})",
            item.action, item.text, report.grammar
        ),
    });
    let example =
        (conflict.example.iter()).flat_map(|it| example::lines(it, report.reading.notation));
    let lines = items.chain([conflict.settlement.clone()]).chain(example);
    document.preformatted(&String::from_iter(
        lines.map(|line| format!("  {}\n", printable(&line))),
    ))
}

fn productions(report: &Report, document: &mut Document) -> io::Result<()> {
    let rows = (report.productions.iter().enumerate())
        .map(|(number, production)| [number.to_string(), production.text.clone()]);
    document.caption(2, "Productions")?;
    document.table(&Table::new(&["#", "production"], rows))
}

fn item_sets(states: &[StateReport], document: &mut Document) -> io::Result<()> {
    document.caption(2, "Item sets")?;
    for (number, state) in states.iter().enumerate() {
        let remark = if state.reachable {
            ""
        } else {
            ", which precedence has cut off"
        };
        document.heading(3, &format!("State {number}{remark}"))?;
        let items = state.items.iter().map(|item| match &item.lookaheads[..] {
            [] => (item, String::new()),
            tokens => (item, braced(tokens)),
        });
        if document.format() == Format::Text {
            document.lines(items.map(|(item, lookaheads)| {
                let mark = if item.kernel { ' ' } else { '+' };
                let gap = if lookaheads.is_empty() { "" } else { "  " };
                format!("  {mark} {}{gap}{lookaheads}", item.text)
            }))?;
        } else {
            let rows = items.map(|(item, lookaheads)| {
                cells([&item.text, &yes_or_no(item.kernel), &lookaheads])
            });
            document.table(&Table::new(&["item", "kernel", "lookaheads"], rows))?;
        }
    }
    Ok(())
}

fn table(report: &Report, corner: &str, document: &mut Document) -> io::Result<()> {
    let columns = report.columns();
    document.caption(2, &format!("The {} table", report.table.title()))?;
    if columns.len() > WIDEST_GRID && document.format() != Format::Csv {
        let lines = report.rows().flat_map(|(label, cells)| {
            let filled = (columns.iter().zip(cells)).filter(|(_, cell)| !cell.is_empty());
            filled.map(move |(&column, cell)| [label.clone(), column.clone(), cell])
        });
        return document.table(&Table::new(&[corner, "on", "entry"], lines));
    }
    let mut headings = vec![corner];
    headings.extend(columns.into_iter().map(String::as_str));
    let rows = (report.rows()).map(|(label, cells)| [vec![label], cells].concat());
    document.table(&Table::new(&headings, rows))
}

fn yes_or_no(holds: bool) -> &'static str {
    if holds { "yes" } else { "no" }
}

pub(super) fn braced(tokens: &[String]) -> String {
    format!("{{{}}}", tokens.join(" "))
}
