//! `phasekit run` on a program of 20 lines in each language, against CPython doing nothing.

use std::fs;
use std::path::Path;

use crate::measure::{Job, race};
use crate::row::Row;

const EXTENSIONS: [&str; 5] = ["z99", "calc", "ls", "pas", "mt0"];

pub fn rows() -> Vec<Row> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/benchmarks/startup");
    let python = Job::python("-c pass", &folder);
    let row = |extension| {
        let line = format!("phasekit run sums.{extension}");
        let expected = fs::read_to_string(folder.join(format!("sums.{extension}.out"))).unwrap();
        let results = race(&[&Job::ours(&line, &folder), &python]);
        assert_eq!(
            String::from_utf8_lossy(&results[0].output),
            expected,
            "{line}"
        );
        let what = format!("{line} / python3 -c pass");
        Row::time(what, &results[0], &results[1], 0.5)
    };
    EXTENSIONS.map(row).into()
}
