//! Grading 200 students × 50 programs × 3 answer files in JSON, against only parsing those files
//! on as many threads; and its peak memory, against that for a quarter of the class.

use std::path::{Path, PathBuf};
use std::{env, fs};

use phasekit::{Format, Language, PhaseFile, Source, lex, parse, rpn};
use rayon::prelude::*;

use crate::measure::{Job, race};
use crate::row::Row;

/// Makes this binary the peer, which only parses the answer files.
pub const PEER_FLAG: &str = "--parse-answers";

const STUDENTS: usize = 200;
const PROGRAMS: usize = 50;
const STATEMENTS: usize = 8;

pub fn rows() -> Vec<Row> {
    let scratch = tempfile::tempdir().unwrap();
    let folder = scratch.path();
    // One answer in five has a wrong operator, so that aligning and explaining are measured too.
    write_class(folder, |student, program| (student + program) % 5 == 0);
    let grade = |who: &str, marks: &str| {
        let line = format!("phasekit grade lab {who} --phases lex,parse,rpn --csv {marks}");
        Job::ours(&line, folder)
    };
    let quarter: Vec<_> = (0..STUDENTS / 4).map(folder_of).collect();
    fs::copy(env::current_exe().unwrap(), folder.join("peer")).unwrap();
    let results = race(&[
        &grade("--class class", "marks.csv"),
        &Job::peer(&format!("./peer {PEER_FLAG}"), folder),
        &grade(&quarter.join(" "), "quarter.csv"),
    ]);
    check_marks(&fs::read_to_string(folder.join("marks.csv")).unwrap());
    let time = format!("grading {} files / parsing them", STUDENTS * PROGRAMS * 3);
    let memory = format!("memory for {STUDENTS} students / for {}", quarter.len());
    vec![
        Row::time(time, &results[0], &results[1], 3.0),
        Row::memory(memory, &results[0], &results[2], 1.2),
    ]
}

pub fn act_as_peer() {
    let files: Vec<PathBuf> = (0..STUDENTS)
        .flat_map(|student| fs::read_dir(folder_of(student)).unwrap())
        .map(|entry| entry.unwrap().path())
        .collect();
    let read = |path| drop(base::files::Content::read(&Source::open(path).unwrap()).unwrap());
    files.par_iter().for_each(read);
}

/// Writes the assignment and the class.
fn write_class(folder: &Path, is_wrong: impl Fn(usize, usize) -> bool) {
    let write = |name: String, text: &str| {
        let path = folder.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, text).unwrap();
    };
    let z99 = Language::find("z99").unwrap();
    for number in 0..PROGRAMS {
        let text = program(number);
        write(format!("lab/p{number}.z99"), &text);
        let versions = [&text, &text.replacen('*', "+", 1)].map(|text| answers(text, &z99));
        for student in 0..STUDENTS {
            for (product, answer) in &versions[usize::from(is_wrong(student, number))] {
                let name = format!("{}/p{number}.{product}.json", folder_of(student));
                write(name, answer);
            }
        }
    }
}

fn folder_of(student: usize) -> String {
    format!("class/student-{student:03}")
}

fn program(seed: usize) -> String {
    let statement = |number: usize| match (seed + number) % 3 {
        0 => format!("  a = (b + {number}) * 2 - {seed};\n"),
        1 => format!("  if a < {number} then b = b * 2 + 1; fi;\n"),
        _ => "  write(a, b);\n".to_owned(),
    };
    let statements: String = (0..STATEMENTS).map(statement).collect();
    format!("program p\nvar a, b: int;\nbegin\n  a = 1;\n  b = 2;\n{statements}end.\n")
}

fn answers(text: &str, language: &Language) -> [(&'static str, String); 3] {
    let tokens = lex(&Source::new("p.z99", text), language);
    let tree = parse(&tokens, language);
    let code = rpn(&tree, language).unwrap();
    assert_eq!(code.errors(), []);
    let json = |file: &dyn PhaseFile| file.to_text(Format::Json).unwrap();
    [
        ("tokens", json(&tokens)),
        ("tree", json(&tree)),
        ("rpn", json(&code)),
    ]
}

/// A grader that did not read the answers would be fast too.
fn check_marks(gradebook: &str) {
    let score = |row: &str| row.split(',').nth(1).unwrap().parse().unwrap();
    let scores: Vec<f64> = gradebook.lines().skip(1).map(score).collect();
    assert_eq!(scores.len(), STUDENTS);
    assert!(scores.iter().all(|score| (30.0..=85.0).contains(score)));
}
