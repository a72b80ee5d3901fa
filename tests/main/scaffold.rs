//! `phasekit new assignment`: what it writes must work as it stands.

use std::process::Command;
use std::{env, fs};

use serde_json::Value;

use crate::support::{Scratch, binaries, files_in, require_python};

fn new_lab() -> Scratch {
    let scratch = Scratch::new();
    scratch.run("phasekit new assignment lab").exits(0);
    scratch
}

fn results(scratch: &Scratch, path: &str) -> Value {
    serde_json::from_str(&scratch.read(path)).unwrap()
}

fn total(results: &Value) -> f64 {
    let tests = results["tests"].as_array().unwrap().iter();
    tests.map(|test| test["score"].as_f64().unwrap()).sum()
}

/// The starters earn nothing, yet each of their answers is a file of its phase.
#[track_caller]
fn assert_starters_answer(scratch: &Scratch) {
    require_python();
    let reports = "--gradescope results.json --junit results.xml";
    let ran = scratch.run(&format!("phasekit grade lab lab/starter --trust {reports}"));
    ran.exits(0);
    let feedback = scratch.read("results.xml");
    for fault in ["<error ", "unreadable-answer", "no answer was handed in"] {
        assert!(!feedback.contains(fault), "{feedback}");
    }
    let total = total(&results(scratch, "results.json"));
    assert_eq!(total, 0.0, "{feedback}");
}

#[test]
fn the_cases_pass_as_fixtures_and_the_starters_answer_them() {
    let scratch = new_lab();
    scratch
        .run("phasekit test lab")
        .exits(0)
        .shows(" passed, 0 failed");
    assert_starters_answer(&scratch);
}

#[test]
fn a_users_language_travels_with_its_assignment() {
    let scratch = Scratch::new();
    let lex = "%%\nsay \"Say\"\n[0-9] \"Digit\"\n- \"Minus\"\n[ \\n]+ ;\n";
    let yacc = r#"%start line
%%
line: "Say" value { $2 write } ;
value: "Digit" | "Digit" "Minus" "Digit" { $1 $3 $2 } ;
"#;
    scratch.write("mine/own.l", lex);
    scratch.write("mine/own.y", yacc);
    scratch.write(
        "mine/own.ron",
        r#"(extension: "own", constants: {"Digit": "int"})"#,
    );
    let ran = scratch.run("phasekit new assignment lab --language mine/own");
    ran.exits(0);
    fs::remove_dir_all(scratch.path("mine")).unwrap();
    assert!(
        scratch
            .read("lab/cases/generated-01.own")
            .starts_with("say")
    );
    assert!(
        scratch
            .read("lab/starter/parse-phase.py")
            .contains(r#"node("line""#)
    );
    assert_starters_answer(&scratch);
}

#[test]
fn nothing_is_written_over_files_or_for_an_unknown_language() {
    let scratch = Scratch::with("lab/README.md", "mine");
    let ran = scratch.run("phasekit new assignment lab");
    ran.exits(2).says("`lab` is not empty");
    let ran = scratch.run("phasekit new assignment other --language z98");
    ran.exits(2).says("z99");
    assert_eq!(files_in(&scratch.path(""), "").len(), 1);
    assert_eq!(scratch.read("lab/README.md"), "mine");
}

#[test]
fn a_folders_name_stays_text_in_the_settings() {
    let (scratch, name) = (Scratch::with("nobody/notes.txt", ""), r#"лаба"1\{{name}}"#);
    scratch
        .run(&format!("phasekit new assignment {name}"))
        .exits(0);
    let ran = scratch.run(&format!(
        "phasekit grade {name} nobody --gradescope results.json"
    ));
    ran.exits(0);
    let output = results(&scratch, "results.json")["output"].to_string();
    assert!(output.contains(r#"лаба\"1\\{{name}}"#), "{output}");
}

/// Lays out a folder as Gradescope does, and runs the autograder there.
#[cfg(target_os = "linux")]
fn autograde(scratch: &Scratch, has_phasekit: bool) -> Value {
    fs::rename(scratch.path("lab"), scratch.path("source")).unwrap();
    fs::rename(
        scratch.path("source/run_autograder"),
        scratch.path("run_autograder"),
    )
    .unwrap();
    let mut path = "/usr/bin:/bin".to_owned();
    if has_phasekit {
        path = env::var("PATH").unwrap();
        std::os::unix::fs::symlink(binaries().join("phasekit"), scratch.path("source/phasekit"))
            .unwrap();
        let setup = Command::new(scratch.path("source/setup.sh")).output();
        assert!(setup.as_ref().unwrap().status.success(), "{setup:?}");
    }
    let ran = Command::new(scratch.path("run_autograder"))
        .env("PATH", path)
        .output();
    assert!(ran.as_ref().unwrap().status.success(), "{ran:?}");
    results(scratch, "results/results.json")
}

#[cfg(target_os = "linux")]
#[test]
fn the_autograder_gives_the_solution_full_marks() {
    require_python();
    let scratch = new_lab();
    scratch.copy("tests/class/correct");
    fs::rename(
        scratch.path("tests/class/correct"),
        scratch.path("submission"),
    )
    .unwrap();
    let results = autograde(&scratch, true);
    assert!((total(&results) - 100.0).abs() < 0.01, "{results}");
    assert_eq!(results["output_format"], "text");
}

#[cfg(target_os = "linux")]
#[test]
fn the_autograder_writes_results_even_without_phasekit() {
    let results = autograde(&new_lab(), false);
    assert_eq!(results.get("score"), None);
    assert!(results["output"].to_string().contains("did not start"));
}
