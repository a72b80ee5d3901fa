//! The peak memory of Methan0l programs that fill `--max-memory`, each in another way.

use std::fs;

use crate::measure::{Job, Measured};
use crate::row::Row;

const LIMIT_MEBIBYTES: u32 = 64;

const FILLERS: &[(&str, &str)] = &[
    ("a List of Ints", "l = [] while: true { l.add(1) }"),
    (
        "short Strings",
        "l = [] while: true { l.add(\"s\" :: l.size()) }",
    ),
    (
        "small Lists",
        "l = nil while: true { next = [] next.add(l) l = next }",
    ),
    ("a Map", "m = @[] while: true { m[m.size()] = 1 }"),
    ("small Maps", "m = nil while: true { m = @[1 => m] }"),
    ("a joined String", "s = \"abc\" while: true { s = s :: s }"),
    ("an extended String", "s = \"abc\" while: true { s += s }"),
    (
        "copies",
        "l = [[].fill(1, 3500000)] while: true { l.add(copy: l[0]) }",
    ),
    ("pieces", "\"a,\".repeat(10000000).split(\",\")"),
    (
        "a box",
        "b = box: {} i = 0 while: true { b[\"v\" :: ++i] = i }",
    ),
    (
        "calls",
        "g = fun: a, b, c, d -> g([a], b, c, d) g(1, 2, 3, 4)",
    ),
    (
        "small objects, then large ones",
        "l = nil for: (i, 0..700000) { l = [l] } l = [] while: true { l.add(\"x\".repeat(3000000)) }",
    ),
];

pub fn rows() -> Vec<Row> {
    let scratch = tempfile::tempdir().unwrap();
    let line = format!("phasekit run fill.mt0 --max-memory {LIMIT_MEBIBYTES}M");
    let limit = Measured {
        mebibytes: LIMIT_MEBIBYTES.into(),
        ..Measured::default()
    };
    let row = |&(what, program): &(&str, &str)| {
        fs::write(scratch.path().join("fill.mt0"), program).unwrap();
        let job = Job::ours(&line, scratch.path()).failing_with("memory-limit");
        Row::memory(
            format!("{what} / --max-memory"),
            &job.observe(),
            &limit,
            1.5,
        )
    };
    FILLERS.iter().map(row).collect()
}
