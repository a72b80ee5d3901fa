//! What `phasekit grade` takes for a case, which cases it hides, and what a handout may hold.

use std::fs;

use crate::support::{Ran, SUM, Scratch, files_in};

const SECRET: &str = "program p var zebra: int; begin zebra = 42; write(zebra); end.";

/// Whether anything that a student with a wrong answer is shown tells of the case `giraffe`.
#[track_caller]
fn leaks(scratch: &Scratch, assignment: &str) -> bool {
    scratch.write("student/giraffe.postfix", "1 write");
    let reports = "--html pages --junit junit.xml --gradescope results.json";
    let command = format!("phasekit grade {assignment} student --phases rpn {reports}");
    let table = scratch.run(&command).exits(0).output;
    let files = ["pages/student-student.html", "junit.xml", "results.json"];
    let shown = files.map(|name| scratch.read(name)).concat() + &table;
    shown.contains("zebra") || shown.contains("giraffe")
}

#[track_caller]
fn grade(scratch: &Scratch, arguments: &str) -> Ran {
    scratch.run(&format!("phasekit grade {arguments}"))
}

#[test]
fn a_folder_named_hidden_hides_its_cases_from_wherever_they_are_graded() {
    assert!(leaks(&Scratch::with("lab/open/giraffe.z99", SECRET), "lab"));
    for folder in ["hidden", "cases/Hidden", "cases/loops/HIDDEN/giraffe"] {
        let (folder, program) = (format!("lab/{folder}"), format!("lab/{folder}/giraffe.z99"));
        let scratch = Scratch::with(&program, SECRET);
        for has_settings in [false, true] {
            if has_settings {
                scratch.write("lab/assignment.ron", "(hidden: [])");
            }
            for given in ["lab", &folder, &program] {
                assert!(!leaks(&scratch, given), "{program} from {given}");
            }
        }
    }
}

#[test]
fn a_hidden_folder_above_the_settings_hides_nothing() {
    let scratch = Scratch::with("hidden/lab/giraffe.z99", SECRET);
    scratch.write("hidden/lab/assignment.ron", "()");
    assert!(leaks(&scratch, "hidden/lab"));
}

#[cfg(unix)]
#[test]
fn hidden_cases_behind_a_link_are_not_left_out_in_silence() {
    let scratch = Scratch::with("vault/giraffe.z99", SECRET);
    scratch.write("lab/cases/sum.z99", SUM);
    std::os::unix::fs::symlink(scratch.path("vault"), scratch.path("lab/hidden")).unwrap();
    assert!(!leaks(&scratch, "lab/hidden"));
    let ran = grade(&scratch, "lab student");
    ran.exits(2).says("`lab/hidden` is a link");
}

#[test]
fn the_settings_hold_for_every_part_and_under_notepads_name() {
    for name in ["assignment.ron", "assignment.ron.txt", "Assignment.RON"] {
        let scratch = Scratch::with("lab/cases/extra/giraffe.z99", SECRET);
        scratch.write("lab/cases/open/sum.z99", SUM);
        let settings = format!("lab/{name}");
        scratch.write(&settings, r#"(hidden: ["cases/Extra"], max_score: 7)"#);
        let parts = [
            "lab/cases",
            "lab/cases/extra/giraffe.z99",
            "lab/cases/open/..",
        ];
        for given in parts.into_iter().chain(["lab", &settings]) {
            assert!(!leaks(&scratch, given), "{name} from {given}");
        }
        let ran = grade(&scratch, "lab/cases/open student");
        ran.exits(0).shows("of 7");

        scratch.write(&settings, r#"(hidden: ["exrta"])"#);
        let ran = grade(&scratch, "lab/cases student");
        ran.exits(2).says("which is no case");
    }
}

#[test]
fn settings_that_would_be_passed_over_are_refused() {
    let scratch = Scratch::with("course/lab/giraffe.z99", SECRET);
    scratch.write("student/giraffe.out", "42");
    scratch.write("course/lab/assignment.ron", r#"(hidden: ["giraffe"])"#);
    let ran = grade(&scratch, "course student");
    ran.exits(2).says("`course/lab` has settings of its own");
    scratch.write("course/lab/assignment.ron.txt", "()");
    let ran = grade(&scratch, "course/lab student");
    ran.exits(2).says("error[two-settings]");
}

#[test]
fn a_classmates_program_is_never_a_case() {
    // The assignment's case, the classmate's folder, who is graded, and whether that is clear.
    for (case, classmate, graded, is_clear) in [
        ("cases/sum", "class/other", "lab/class/correct", true),
        ("cases/sum", "class/b/other", "lab/class/a/correct", true),
        ("cases/sum", "starter", "correct", true),
        ("cases/sum", "class/other", "correct", false),
        ("cases/sum", "other", "lab/correct", false),
        ("cases/sum", "cases/other", "lab/cases/correct", false),
        ("sum", "class/other", "lab/class/correct", false),
    ] {
        let scratch = Scratch::with(&format!("lab/{case}.z99"), SUM);
        scratch.write(&format!("lab/{classmate}/sum.out"), "7");
        scratch.write(&format!("lab/{classmate}/tests/giraffe.z99"), SECRET);
        scratch.write(&format!("{graded}/sum.out"), "7");
        let arguments = format!("lab {graded} --phases exec --gradescope results.json");
        let ran = grade(&scratch, &arguments);
        match is_clear {
            true => ran.exits(0).shows("1 case: 100.00"),
            false => ran.exits(2).says("may be a student's"),
        };
        assert!(!scratch.read("results.json").contains("giraffe"));
    }
}

#[test]
fn a_handout_that_holds_the_language_asked_for_is_refused() {
    let scratch = Scratch::new();
    scratch.run("phasekit new language mine --from ls").exits(0);
    let ran = scratch.run("phasekit new assignment lab --language ls");
    ran.exits(0);
    let ask_for = |language: &str| {
        let settings = format!(r#"(language: "{language}", hand_in: "language")"#);
        scratch.write("lab/assignment.ron", settings);
        grade(&scratch, "lab mine")
    };
    for language in ["ls", "grammar/ls"] {
        ask_for(language).exits(2).says("error[answer-in-handout]");
    }
    let (handed_out, kept) = (
        scratch.path("lab/grammar"),
        scratch.path("lab/cases/hidden"),
    );
    fs::rename(handed_out, kept).unwrap();
    ask_for("cases/hidden/ls").exits(0).shows("100.00 of 100");
}

#[test]
fn the_handouts_own_results_earn_nothing() {
    let scratch = Scratch::new();
    scratch.run("phasekit new assignment lab").exits(0);
    for file in files_in(&scratch.path("lab/cases"), "") {
        let name = file.file_name().unwrap().display();
        let text = fs::read_to_string(&file).unwrap().replace('\n', "\r\n");
        scratch.write(&format!("copy/cases/{name}"), text);
    }
    grade(&scratch, "lab copy").exits(0).shows(" 0.00 of 100");

    // Without a handout, the same bytes are a right answer.
    scratch.write("private/sum.z99", SUM);
    scratch.write("private/sum.out", "7\n");
    scratch.write("correct/sum.z99", SUM);
    scratch.write("correct/sum.out", "7\n");
    let ran = grade(&scratch, "private correct --phases exec");
    ran.exits(0).shows("100.00 of 100");
}

#[test]
fn a_case_without_one_right_result_is_refused() {
    for (name, text, is_repeatable) in [
        ("p.pas", "begin randomize; write(random(2)) end.", false),
        ("p.pas", "begin write(random(1) + 1) end.", true),
        ("p.mt0", "<% (new: Random()).next_int(1)", false),
        ("p.mt0", "<% (new: Random(5)).next_int(1, 1)", true),
        ("p.mt0", "<% now() / 86400000", false),
        ("p.mt0", "now = 1\n<% now", true),
    ] {
        let scratch = Scratch::with(&format!("lab/{name}"), text);
        scratch.write("student/p.out", "1");
        let checked = scratch.run(&format!("phasekit check lab/{name} student/p.out"));
        for ran in [grade(&scratch, "lab student"), checked] {
            match is_repeatable {
                true => ran.exits(0),
                false => ran.exits(2).says("error[unrepeatable-case]"),
            };
        }
        grade(&scratch, "lab student --phases lex,rpn").exits(0);
    }
}

#[test]
fn values_left_by_chance_are_not_marked() {
    let text = "var n: longint; begin randomize; n := random(1000000); write(n >= 0) end.";
    let scratch = Scratch::with("lab/p.pas", text);
    scratch
        .run("phasekit run lab/p.pas --keep student")
        .exits(0);
    grade(&scratch, "lab student")
        .exits(0)
        .shows("100.00 of 100");
}

#[test]
fn a_case_that_contradicts_its_own_results_is_refused() {
    let faulty = SUM.replace("2 * 3", "2 *");
    for (text, name, stated, agrees) in [
        (SUM, "sum.out", "\u{FEFF}7\r\n", true),
        (SUM, "sum.out", "8\n", false),
        (SUM, "sum.err", "exec 4\n", false),
        (&faulty, "sum.err", "parse 4\r\n", true),
        (&faulty, "sum.out", "7\n", false),
    ] {
        let scratch = Scratch::with("lab/sum.z99", text);
        scratch.write(&format!("lab/{name}"), stated);
        scratch.write("student/sum.out", "7\n");
        let ran = grade(&scratch, "lab student");
        match agrees {
            true => ran.exits(0),
            false => ran.exits(2).says(&format!("contradicts `lab/{name}`")),
        };
    }
}

#[test]
fn a_case_that_prints_its_result_to_a_file_is_refused() {
    let text = "begin assign(output, 'sum.out'); rewrite(output); write(7); close(output) end.";
    let scratch = Scratch::with("lab/sum.pas", text);
    scratch.write("student/sum.out", "7");
    let ran = grade(&scratch, "lab student");
    ran.exits(2).says("only what is printed is marked");
}

#[test]
fn a_case_that_opens_a_file_cannot_mark_a_language() {
    let text = "var f: text; begin assign(f, 'notes'); rewrite(f); close(f) end.";
    let scratch = Scratch::with("lab/notes.pas", text);
    scratch.write("lab/assignment.ron", r#"(hand_in: "language")"#);
    scratch.write("student/notes.txt", "");
    let ran = grade(&scratch, "lab student");
    ran.exits(2).says("it opens a file");
}

#[cfg(unix)]
#[test]
fn a_pipe_is_refused_as_the_assignment() {
    let scratch = Scratch::with("student/a.out", "7\n");
    scratch
        .feed("phasekit grade /dev/stdin student", "program p begin end.")
        .exits(2)
        .says("is a pipe")
        .says("phasekit check");
}
