//! `lex-phase` and `parse-phase` on 100,000 lines of Z99, against the flex scanner and the bison
//! parser in `peers/`, which must print the same bytes.

use std::path::Path;
use std::{env, fs};

use crate::measure::{Job, race};
use crate::row::Row;

const LINES: usize = 100_000;
const VARIABLES: [&str; 8] = ["i", "n", "x1", "sum", "count", "total", "limit", "average"];

pub fn rows() -> Vec<Row> {
    let scratch = tempfile::tempdir().unwrap();
    let folder = scratch.path();
    build_peers(folder);
    fs::write(folder.join("long.z99"), program()).unwrap();
    let compare = |ours: &str, peer: &str, peer_name: &str, format: &str, target: f64| {
        let results = race(&[
            &Job::ours(&format!("{ours} --format {format}"), folder),
            &Job::peer(&format!("./{peer} long.z99 {format}"), folder),
        ]);
        let what = format!("{ours} / {peer_name}, writing {format}");
        // `assert_eq!` would print both files.
        assert!(
            results[0].output == results[1].output,
            "{what}: they differ"
        );
        Row::time(what, &results[0], &results[1], target)
    };
    let rows_in = |(format, lexing, parsing): (&str, f64, f64)| {
        Job::ours(&format!("lex-phase long.z99 -o long.{format}"), folder).run();
        let parse = format!("parse-phase long.{format}");
        [
            compare("lex-phase long.z99", "lexer", "flex", format, lexing),
            compare(&parse, "parser", "bison", format, parsing),
        ]
    };
    let targets = [("json", 2.0, 5.0), ("ron", 4.0, 20.0)];
    targets.into_iter().flat_map(rows_in).collect()
}

/// The four phases in a pipe on 200 lines, against those in the folder that `LAST_RELEASE` names.
pub fn against_last_release() -> Vec<Row> {
    let Ok(last_release) = env::var("LAST_RELEASE") else {
        println!("  skipped: set LAST_RELEASE to the folder of its binaries");
        return Vec::new();
    };
    let scratch = tempfile::tempdir().unwrap();
    let folder = scratch.path();
    let body = "  a = (a + 7) * 2 - a * 2;\n  if a > 3 then write(a); fi;\n".repeat(98);
    let text = format!("program p var a: int;\nbegin\n  a = 1;\n{body}end.\n");
    fs::write(folder.join("p.z99"), text).unwrap();
    let pipe = |name: &str, binaries: &Path| {
        let search = fs::canonicalize(binaries).unwrap();
        let phases = "lex-phase p.z99 | parse-phase | rpn-phase | exec-phase";
        let script = format!("PATH='{}'; {phases}", search.display());
        fs::write(folder.join(name), script).unwrap();
        Job::peer(&format!("sh {name}"), folder)
    };
    let ours = Path::new(env!("CARGO_BIN_EXE_phasekit")).parent().unwrap();
    let results = race(&[&pipe("ours", ours), &pipe("last", last_release.as_ref())]);
    assert_eq!(results[0].output, results[1].output);
    let what = "the pipeline on 200 lines / the last release's".to_owned();
    vec![Row::time(what, &results[0], &results[1], 1.2)]
}

fn build_peers(folder: &Path) {
    let peers = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/benchmarks/peers");
    Job::peer(&format!("./build.sh {}", folder.display()), &peers).run();
}

/// Seeded statements: a text that repeats itself would flatter the branch predictor.
fn program() -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let declarations = format!("var {}: real;", VARIABLES.join(", "));
    let mut lines = vec!["program long".to_owned(), declarations, "begin".to_owned()];
    while lines.len() < LINES - 1 {
        let (left, right) = (variable(&mut random), variable(&mut random));
        let assignment = format!("{left} = {};", expression(&mut random, 2));
        let condition = format!("{right} <= {}", expression(&mut random, 1));
        let block = |opening, closing| [opening, format!("    {assignment}"), closing];
        let has_room = lines.len() + 3 < LINES;
        match random.usize(..8) {
            0 if has_room => lines.extend(block(format!("  if {condition} then"), "  fi;".into())),
            1 if has_room => {
                lines.extend(block("  repeat".into(), format!("  until {condition};")))
            }
            2 => lines.push(format!("  write({left}, {right});")),
            _ => lines.push(format!("  {assignment}")),
        }
    }
    lines.join("\n") + "\nend.\n"
}

fn expression(random: &mut fastrand::Rng, depth: usize) -> String {
    if depth == 0 {
        return match random.usize(..6) {
            0 => random.u32(1..1000).to_string(),
            1 => format!("{}.5", random.u32(..100)),
            _ => variable(random).to_owned(),
        };
    }
    let [left, right] = [depth - 1, random.usize(..depth)].map(|depth| expression(random, depth));
    match random.usize(..4) {
        0 => format!("{left} + {right}"),
        1 => format!("{left} * {right}"),
        2 => format!("{left} / {right}"),
        _ => format!("({left} - {right})"),
    }
}

fn variable(random: &mut fastrand::Rng) -> &'static str {
    VARIABLES[random.usize(..VARIABLES.len())]
}
