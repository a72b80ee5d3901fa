//! The report on Pascal's grammar, against bison's report and parser for the same grammar.

use std::fs;
use std::process::Command;

use crate::measure::{Row, phasekit, race};

const PASCAL: &str = include_str!("../../grammar/pascal.y");

pub fn rows() -> Vec<Row> {
    let scratch = tempfile::tempdir().unwrap();
    let folder = scratch.path();
    // bison lacks `%epp`, which only names tokens for messages.
    let is_shared = |line: &&str| !line.starts_with("%epp");
    let lines: Vec<&str> = PASCAL.lines().filter(is_shared).collect();
    fs::write(folder.join("pascal.y"), lines.join("\n")).unwrap();
    let bison = |report: &str| {
        let mut command = Command::new("bison");
        let ran = command
            .args([report, "pascal.y"])
            .current_dir(folder)
            .output();
        let ran = ran.expect("this benchmark needs bison");
        assert!(
            ran.status.success(),
            "{}",
            String::from_utf8_lossy(&ran.stderr)
        );
    };
    // Our JSON has every item of every state with its lookaheads, so bison is asked for them too.
    let reports = [
        ("txt", "--report=none"),
        ("json", "--report=itemset,lookahead"),
    ];
    let row = |(extension, report)| {
        let arguments = format!("grammar pascal -o report.{extension}");
        let (ours, peer) = race(|| _ = phasekit(folder, &arguments), || bison(report));
        Row {
            what: format!("{arguments} / bison {report}"),
            unit: "s",
            ours,
            peer,
            target: 3.0,
        }
    };
    reports.map(row).into()
}
