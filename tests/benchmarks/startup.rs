//! `phasekit run` on a program of 20 lines in each language, against CPython doing nothing.

use std::fs;
use std::path::Path;

use crate::measure::{Job, race};
use crate::row::Row;

const EXTENSIONS: [&str; 5] = ["z99", "calc", "ls", "pas", "mt0"];

const EXAMPLES: [(&str, &str); 7] = [
    ("pl0", "pl0"),
    ("basic", "bas"),
    ("c", "c"),
    ("tiger", "tig"),
    ("lox", "lox"),
    ("scheme", "scm"),
    ("ml", "sml"),
];

pub fn rows() -> Vec<Row> {
    let project = Path::new(env!("CARGO_MANIFEST_DIR"));
    let built_in = EXTENSIONS.map(|extension| {
        let (folder, program) = ("tests/benchmarks/startup", format!("sums.{extension}"));
        let output = format!("{program}.out");
        row(&project.join(folder), &program, &output, 0.5)
    });
    // An example's tables are built on each run, and its prelude is read.
    let examples = EXAMPLES.map(|(name, extension)| {
        let folder = project.join("grammar/examples/fixtures").join(name);
        let arguments = format!("first.{extension} --language ../../{name}");
        row(&folder, &arguments, "first.out", 1.5)
    });
    built_in.into_iter().chain(examples).collect()
}

fn row(folder: &Path, arguments: &str, output: &str, target: f64) -> Row {
    let line = format!("phasekit run {arguments}");
    let results = race(&[&Job::ours(&line, folder), &Job::python("-c pass", folder)]);
    let printed = String::from_utf8_lossy(&results[0].output);
    let expected = fs::read_to_string(folder.join(output)).unwrap();
    assert_eq!(printed, expected, "{line}");
    let program = arguments.split(' ').next().unwrap();
    let what = format!("phasekit run {program} / python3 -c pass");
    Row::time(what, &results[0], &results[1], target)
}
