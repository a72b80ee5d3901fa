//! Which of a student's files is marked. Where that is in doubt, none is.

use crate::support::{Ran, Scratch};

const PROGRAM: &str = "program p var n: int; begin n = 9 - 5 - 1; write(n); end.";
const RIGHT: &str = "n 9 5 - 1 - = n write";
const WRONG: &str = "n 9 5 1 - - = n write";
const FULL: &str = "100.00 of 100";
const HALF: &str = "50.00 of 100";

fn graded(phase: &str, cases: &[&str], files: &[(&str, &str)]) -> Ran {
    // The mark then counts the cases that are answered.
    let scratch = Scratch::with("lab/assignment.ron", "(all_or_nothing: true)");
    for case in cases {
        scratch.write(&format!("lab/{case}.z99"), PROGRAM);
    }
    for (name, content) in files {
        scratch.write(&format!("student/{name}"), content);
    }
    scratch.run(&format!(
        "phasekit grade lab student --trust --phases {phase}"
    ))
}

#[track_caller]
fn names_both(phase: &str, case: &str, files: [(&str, &str); 2]) {
    let ran = graded(phase, &[case], &files).exits(2).shows("1 unmarked");
    ran.says(&format!("`{}`", files[0].0))
        .says(&format!("`{}`", files[1].0));
}

#[test]
fn two_different_answers_leave_the_student_unmarked() {
    for (case, one, other) in [
        ("m", "old/m.postfix", "v2/m.postfix"),
        ("m", "m.postfix", "v2/m.postfix"),
        ("m", "m.rpn.postfix", "m.postfix"),
        ("cases/m", "cases/m.postfix", "v2/M.postfix"),
    ] {
        names_both("rpn", case, [(one, WRONG), (other, RIGHT)]);
        names_both("rpn", case, [(one, RIGHT), (other, WRONG)]);
    }
    names_both("exec", "m", [("old/m.out", "4\n"), ("v2/m.out", "5\n")]);
    names_both(
        "exec",
        "m",
        [("m.run.json", r#"{"output": "4\n"}"#), ("m.out", "3\n")],
    );
    names_both("exec", "m", [("old.zip", "PK"), ("v2.zip", "PK")]);
}

#[test]
fn one_answer_may_be_handed_in_twice() {
    let respelled = format!("{RIGHT}\r\n");
    let files = [("m.postfix", RIGHT), ("copy/m.postfix", &respelled)];
    graded("rpn", &["m"], &files).exits(0).shows(FULL);
    let files = [("m.postfix", WRONG), ("copy/m.postfix", WRONG)];
    graded("rpn", &["m"], &files)
        .exits(0)
        .shows("Wrong associativity");
}

#[test]
fn the_handouts_output_is_no_rival_of_a_run_file() {
    let run = ("m.run.json", r#"{"output": "4\n"}"#);
    let files = [("cases/m.z99", PROGRAM), ("cases/m.out", "3\n"), run];
    graded("exec", &["m"], &files)
        .exits(0)
        .shows("Wrong output");
}

#[test]
fn a_file_answers_one_case() {
    let (twins, nested) = (["a/m", "b/m"], ["m", "a/m"]);
    for (cases, file) in [
        (twins, "work/a/m.out"),
        (nested, "a/m.out"),
        (nested, "work/m.out"),
    ] {
        graded("exec", &cases, &[(file, "3\n")])
            .exits(0)
            .shows(HALF);
    }
    let files = [("a/m.out", "3\n"), ("b/m.out", "4\n")];
    graded("exec", &twins, &files).exits(0).shows(HALF);
    let ran = graded("exec", &twins, &[("m.out", "3\n")]);
    ran.exits(2).says("`m.out` could answer several cases");
}

#[test]
fn a_name_is_found_composed_or_decomposed() {
    let (composed, decomposed) = ("її/мій", "і\u{308}і\u{308}/МІИ\u{306}");
    for (case, file) in [(composed, decomposed), (decomposed, composed)] {
        let files = [(&*format!("{file}.out"), "3\n")];
        graded("exec", &[case, "other/мій"], &files)
            .exits(0)
            .shows(HALF);
    }
}

#[cfg(unix)]
#[test]
fn a_program_finds_its_own_file_that_macos_decomposed() {
    let files = [
        ("міи\u{306}/exec-phase.sh", "cat ї"),
        ("міи\u{306}/і\u{308}", "3\n"),
    ];
    graded("exec", &["m"], &files).exits(0).shows(FULL);
}

#[cfg(unix)]
#[test]
fn two_versions_of_a_program_leave_the_student_unmarked() {
    for (one, other) in [
        ("old/exec-phase.sh", "v2/exec-phase.sh"),
        ("exec-phase.sh", "v2/exec-phase.sh"),
        ("lex-phase.sh", "machine/exec-phase.sh"),
        ("old/submission.ron", "v2/submission.ron"),
        ("exec-phase.py", "exec-phase.js"),
    ] {
        names_both("exec", "m", [(one, "echo 4"), (other, "echo 3")]);
    }
    let mut files = vec![
        ("a/exec-phase.sh", "cat n"),
        ("a/n", "3\n"),
        ("b/exec-phase.sh", "cat n"),
    ];
    graded("exec", &["m"], &files).exits(0).shows(FULL);
    files.push(("b/n", "4\n"));
    graded("exec", &["m"], &files).exits(2);

    for below in ["starter/exec-phase.sh", "src/exec_phase.py"] {
        let files = [("exec-phase.sh", "echo 3"), (below, "")];
        graded("exec", &["m"], &files).exits(0).shows(FULL);
    }
}
