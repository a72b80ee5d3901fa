//! One program with `NAME.2.in` and the like, as fixtures and as cases.

use crate::support::{Scratch, program};

/// Prints 12 / a on line 4, and has each of these files beside it.
fn divider(folder: &str, files: &[(&str, &str)]) -> Scratch {
    let scratch = Scratch::with(
        &format!("{folder}/p.z99"),
        program("read(a); x = 12 / a; write(x);"),
    );
    for (ending, content) in files {
        scratch.write(&format!("{folder}/p.{ending}"), content);
    }
    scratch
}

#[test]
fn each_input_is_blessed_tested_and_chosen_alone() {
    let scratch = divider("f", &[("in", "5"), ("2.in", "0"), ("10.in", "8")]);
    (scratch.run("phasekit test f --bless"))
        .prints("wrote f/p.out\nwrote f/p.2.err\nwrote f/p.10.out\n3 passed, 0 failed\n");
    assert_eq!(scratch.read("f/p.10.out"), "1.5\n");
    scratch.write("f/p.10.out", "2.4\n");
    for command in [
        "phasekit test f",
        "phasekit test f/p.z99",
        "phasekit test f --filter p.z99",
    ] {
        let ran = scratch.run(command).exits(1).shows("2 passed, 1 failed");
        ran.shows("FAIL f/p.z99 < f/p.10.in\n  f/p.10.out differs");
    }
    scratch
        .run("phasekit test f --filter p.2")
        .prints("1 passed, 0 failed\n");
}

#[test]
fn numbered_inputs_need_no_plain_one_and_the_code_is_still_compared() {
    let scratch = divider("f", &[("1.in", "5"), ("3.in", "8"), ("postfix", "a")]);
    (scratch.run("phasekit test f --bless"))
        .prints("wrote f/p.1.out\nwrote f/p.postfix\nwrote f/p.3.out\n2 passed, 0 failed\n");
}

#[test]
fn a_numbered_file_that_belongs_to_no_run_fails() {
    let scratch = divider("f", &[("in", "5"), ("out", "2.4\n"), ("2.out", "7\n")]);
    for command in ["phasekit test f", "phasekit test f --bless"] {
        scratch.run(command).exits(1).shows("no input `f/p.2.in`");
    }
    assert_eq!(scratch.read("f/p.2.out"), "7\n");
    scratch.write("ann/p.out", "2.4\n");
    scratch
        .run("phasekit grade f ann --trust")
        .exits(2)
        .says("no input `f/p.2.in`");
    scratch.write("f/q.2.in", "");
    scratch.write("f/p.2.kinds", "");
    let ran = scratch
        .run("phasekit test f")
        .shows("q.2.in has no program");
    ran.shows("p.2.kinds has no program");
}

#[test]
fn a_program_with_a_number_in_its_name_keeps_its_files() {
    let files = [
        ("in", "5"),
        ("out", "2.4\n"),
        ("2.in", "4"),
        ("2.out", "4\n"),
        ("2.1.in", "6"),
        ("2.1.out", "6\n"),
    ];
    let scratch = divider("f", &files);
    scratch.write("f/p.2.z99", program("read(a); write(a);"));
    scratch
        .run("phasekit test f")
        .prints("3 passed, 0 failed\n");
    scratch
        .run("phasekit test f/p.z99")
        .prints("1 passed, 0 failed\n");
    for stem in ["p.2", "p.2.1"] {
        scratch
            .run(&format!("phasekit check f/p.2.z99 f/{stem}.out"))
            .exits(0);
    }
}

#[test]
fn a_program_that_opens_its_input_by_name_has_no_other() {
    let text = "var a: integer; begin assign(input, 'p.in'); reset(input); read(a); write(a) end.";
    let scratch = Scratch::with("p.pas", text);
    scratch.write("p.in", "1");
    scratch.write("p.2.in", "2");
    scratch
        .run("phasekit test . --bless")
        .exits(1)
        .shows("fixed-input");
    assert!(!scratch.path("p.2.out").exists());
}

#[test]
fn check_takes_the_input_that_the_answer_is_named_for() {
    let scratch = divider("f", &[("1.in", "5"), ("2.in", "8")]);
    for name in ["p.1.out", "p.2.out", "p.3.out", "p.out"] {
        scratch.write(name, "1.5\n");
    }
    let check = |answer: &str| scratch.run(&format!("phasekit check f/p.z99 {answer}"));
    check("p.2.out").exits(0);
    check("p.1.out").exits(1).shows("2.4");
    check("p.3.out").exits(2).says("no input");
    check("p.out").exits(2).says("several inputs");
    scratch
        .run("lex-phase f/p.z99 | phasekit check f/p.z99 -")
        .exits(0);
    scratch.write("own/run.sh", "echo 2.4\n");
    check("own --trust").exits(1).shows("f/p.z99 < f/p.2.in");
}

/// The class and the name of each test in the JUnit report of Ann's work.
fn graded(scratch: &Scratch) -> Vec<String> {
    scratch
        .run("phasekit grade lab ann --trust --junit r.xml")
        .exits(0);
    let report = scratch.read("r.xml");
    let tests = report.lines().filter(|line| line.contains("<testcase"));
    let describe = |line: &str| {
        let parts = Vec::from_iter(line.split('"'));
        let verdict = if line.ends_with("/>") {
            "passes"
        } else {
            "fails"
        };
        format!("{} {} {verdict}", parts[3], parts[1])
    };
    tests.map(describe).collect()
}

#[test]
fn only_the_run_is_marked_for_each_input() {
    let scratch = divider("lab", &[("1.in", "5"), ("2.in", "8"), ("10.in", "5")]);
    scratch.write("lab/assignment.ron", r#"(phases: ["lex", "exec"])"#);
    scratch.write(
        "ann/p.tokens.ron",
        scratch.run("lex-phase lab/p.z99").output,
    );
    for number in [1, 2, 10] {
        scratch.write(&format!("ann/p.{number}.out"), "2.4\n");
    }
    let expected = [
        "ann.lex p passes",
        "ann.exec p.1 passes",
        "ann.exec p.2 fails",
        "ann.exec p.10 passes",
    ];
    assert_eq!(graded(&scratch), expected);
}

#[test]
fn a_hidden_program_hides_its_inputs_and_one_input_may_be_hidden() {
    let scratch = divider("lab", &[("in", "5"), ("2.in", "8")]);
    scratch.write("ann/p.out", "2.4\n");
    scratch.write("ann/p.2.out", "9\n");
    for (pattern, first, second) in [
        ("p", "hidden case 1", "hidden case 2"),
        ("p.2", "p", "hidden case 1"),
    ] {
        scratch.write(
            "lab/assignment.ron",
            format!(r#"(phases: ["exec"], hidden: ["{pattern}"])"#),
        );
        let expected = [
            format!("ann.exec {first} passes"),
            format!("ann.exec {second} fails"),
        ];
        assert_eq!(graded(&scratch), expected);
        assert!(!scratch.read("r.xml").contains("1.5"));
    }
    scratch.write("lab/hidden/p.3.in", "1");
    scratch
        .run("phasekit grade lab ann --trust")
        .exits(2)
        .says("p.3.in` has no program");
}

#[test]
fn results_that_were_handed_out_are_no_answers() {
    let files = [("2.in", "8"), ("2.out", "1.5\n")];
    let scratch = divider("lab/cases", &files);
    scratch.write("lab/run_autograder", "");
    scratch.write("lab/assignment.ron", r#"(phases: ["exec"])"#);
    scratch.write("ann/cases/p.2.out", "1.5\n");
    assert_eq!(graded(&scratch), ["ann.exec cases/p.2 passes"]);
    scratch.write("ann/cases/p.z99", scratch.read("lab/cases/p.z99"));
    assert_eq!(graded(&scratch), ["ann.exec cases/p.2 fails"]);
}

#[test]
fn every_input_counts_for_an_assignments_coverage() {
    let (scratch, line) = (divider("lab", &[("in", "5")]), "`exec` has no faulty case");
    scratch.run("phasekit coverage lab").shows(line);
    scratch.write("lab/p.2.in", "0");
    assert!(
        !scratch
            .run("phasekit coverage lab")
            .exits(0)
            .output
            .contains(line)
    );
}
