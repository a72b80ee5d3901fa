//! Whole runs of the programs in `programs/`, against their twins in Lua and Python, and the
//! Pascal ones against native code. Each run must print the program's `.out` file.

use std::fs;
use std::path::{Path, PathBuf};

use crate::measure::{Job, race};
use crate::row::{NO_TARGET, Row};

/// From the folder of the programs.
const EXAMPLES: &str = "../../../grammar/examples";

pub fn against_lua() -> Vec<Row> {
    let compare = |name: String| compare(&name, "Lua", &lua(&name), 1.5);
    let names = programs(&["pas", "z99", "ls"]).into_iter();
    let has_twin = |name: &String| folder().join(name).with_extension("lua").exists();
    let mut rows: Vec<Row> = names.filter(has_twin).map(compare).collect();
    rows.push(Row::geometric_mean("all / Lua", &rows, 0.8));
    rows
}

pub fn against_python() -> Vec<Row> {
    let python = |twin: &str| Job::python(twin, &folder());
    let script = |name: String| {
        let twin = python(&twin_in_python(&name));
        compare(&name, "CPython", &twin, 1.3)
    };
    let mut rows: Vec<Row> = programs(&["mt0"]).into_iter().map(script).collect();
    rows.push(Row::geometric_mean("Methan0l / CPython", &rows, 0.8));
    let factorial = python("factorial.py");
    rows.push(compare("factorial.ls", "CPython", &factorial, 1.0));
    rows
}

/// The examples, which are text files alone, on calls, loops and allocation.
pub fn of_examples() -> Vec<Row> {
    let mut rows = Vec::new();
    for (example, extension) in [
        ("c", "c"),
        ("tiger", "tig"),
        ("lox", "lox"),
        ("scheme", "scm"),
    ] {
        for name in programs(&[extension]) {
            let (peer_name, peer) = match example {
                "c" | "tiger" => ("Lua", lua(&name)),
                _ => ("CPython", Job::python(&twin_in_python(&name), &folder())),
            };
            let line = format!("phasekit run {name} --language {EXAMPLES}/{example}");
            let ours = Job::ours(&line, &folder());
            rows.push(compare_jobs(&name, &ours, peer_name, &peer, NO_TARGET));
        }
    }
    rows
}

/// Native code has the checks that we have, and its time is without compiling.
pub fn against_fpc() -> Vec<Row> {
    let scratch = tempfile::tempdir().unwrap();
    let compare = |name: String| {
        fs::copy(folder().join(&name), scratch.path().join(&name)).unwrap();
        Job::peer(&format!("fpc -O2 -Mobjfpc -Cr -Co {name}"), scratch.path()).run();
        let native = Job::peer(&format!("./{}", stem(&name)), scratch.path());
        compare(&name, "fpc -O2", &native, NO_TARGET)
    };
    let mut rows: Vec<Row> = programs(&["pas"]).into_iter().map(compare).collect();
    rows.push(Row::geometric_mean("Pascal / fpc -O2", &rows, NO_TARGET));
    rows
}

fn compare(name: &str, peer_name: &str, peer: &Job, target: f64) -> Row {
    let ours = Job::ours(&format!("phasekit run {name}"), &folder());
    compare_jobs(name, &ours, peer_name, peer, target)
}

fn compare_jobs(name: &str, ours: &Job, peer_name: &str, peer: &Job, target: f64) -> Row {
    let results = race(&[ours, peer]);
    let expected = fs::read_to_string(folder().join(format!("{name}.out"))).unwrap();
    let what = format!("{name} / {peer_name}");
    for result in &results {
        assert_eq!(String::from_utf8_lossy(&result.output), expected, "{what}");
    }
    Row::time(what, &results[0], &results[1], target)
}

fn lua(name: &str) -> Job {
    Job::peer(&format!("lua5.4 {}.lua", stem(name)), &folder())
}

fn twin_in_python(name: &str) -> String {
    format!("{}_dyn.py", stem(name))
}

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/benchmarks/programs")
}

fn programs(extensions: &[&str]) -> Vec<String> {
    let mut names: Vec<String> = (fs::read_dir(folder()).unwrap())
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .filter(|name| extensions.contains(&name.rsplit('.').next().unwrap()))
        .collect();
    names.sort();
    names
}

fn stem(name: &str) -> &str {
    name.split('.').next().unwrap()
}
