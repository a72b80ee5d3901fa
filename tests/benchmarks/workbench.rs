//! Reports on Pascal's grammar and on one of PostgreSQL's size, against bison on the same grammars.

use std::fs;

use crate::measure::{Job, race};
use crate::row::Row;
use crate::sql;

const PASCAL: &str = include_str!("../../grammar/pascal.y");

pub fn rows() -> Vec<Row> {
    pascal().into_iter().chain(large()).collect()
}

fn pascal() -> [Row; 2] {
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
    reports.map(row)
}

fn large() -> [Row; 2] {
    let scratch = tempfile::tempdir().unwrap();
    let folder = scratch.path();
    fs::write(folder.join("sql.y"), sql::grammar(330)).unwrap();
    fs::write(folder.join("sql.l"), sql::lexer()).unwrap();
    fs::write(folder.join("script"), sql::SCRIPT).unwrap();
    Job::ours("lex-phase script --language sql.y -o tokens.ron", folder).run();
    let bison = Job::peer("bison sql.y", folder);
    [
        "phasekit grammar sql.y --table lalr1",
        "parse-phase tokens.ron",
    ]
    .map(|line| {
        let results = race(&[&Job::ours(line, folder), &bison]);
        Row::time(format!("{line} / bison"), &results[0], &results[1], 1.0)
    })
}
