//! The report on Pascal's grammar, against bison's report and parser for the same grammar.

use std::fs;

use crate::measure::{Job, race};
use crate::row::Row;

const PASCAL: &str = include_str!("../../grammar/pascal.y");

pub fn rows() -> Vec<Row> {
    let scratch = tempfile::tempdir().unwrap();
    let folder = scratch.path();
    // bison lacks `%epp`, which only names tokens for messages.
    let is_shared = |line: &&str| !line.starts_with("%epp");
    let lines: Vec<&str> = PASCAL.lines().filter(is_shared).collect();
    fs::write(folder.join("pascal.y"), lines.join("\n")).unwrap();
    // Our JSON has every item of every state with its lookaheads, so bison is asked for them too.
    let reports = [
        ("txt", "--report=none"),
        ("json", "--report=itemset,lookahead"),
    ];
    let row = |(extension, report)| {
        let line = format!("phasekit grammar pascal -o report.{extension}");
        let bison = Job::peer(&format!("bison {report} pascal.y"), folder);
        let results = race(&[&Job::ours(&line, folder), &bison]);
        let what = format!("report.{extension} / bison {report}");
        Row::time(what, &results[0], &results[1], 3.0)
    };
    reports.map(row).into()
}
