//! `hand_in: "program"`: a whole interpreter is marked by what it prints and how it exits.

use crate::support::{Ran, Scratch, program, require_python};

const FULL: &str = "100.00 of 100";

/// Runs `script` as the interpreter of a program that prints 7, and divides by zero on line 5.
fn check(name: &str, script: &str) -> Ran {
    let scratch = Scratch::with("p.z99", program("a = 7; write(a);\nx = a / (a - 7);"));
    scratch.write(&format!("own/{name}"), script);
    scratch.run(&format!("phasekit check p.z99 own/{name}"))
}

/// An assignment with a sound case, and one whose fault is on line 4.
fn lab() -> Scratch {
    let scratch = Scratch::with("lab/assignment.ron", r#"(hand_in: "program")"#);
    scratch.write("lab/sound.z99", program("read(a);\nwrite(a);"));
    scratch.write("lab/sound.in", "12\n");
    scratch.write("lab/faulty.z99", program("a = ;"));
    scratch
}

const ECHO: &str = "grep -q '= ;' \"$1\" && { echo 'line 4' >&2; exit 3; }\ncat\n";

fn grade(scratch: &Scratch) -> Ran {
    scratch.run("phasekit grade lab student").exits(0)
}

#[test]
fn the_program_is_a_file_named_run_or_a_command() {
    let scratch = lab();
    scratch.write("student/work/Run.sh", ECHO);
    grade(&scratch).shows(FULL);

    let scratch = lab();
    scratch.write("student/source", ECHO);
    let manifest = r#"(build: "cp source built", run: "sh built")"#;
    scratch.write("student/submission.ron", manifest);
    grade(&scratch).shows(FULL);
}

#[test]
fn a_new_assignment_has_a_starter_that_earns_nothing() {
    require_python();
    let scratch = Scratch::new();
    let new = "phasekit new assignment lab --hand-in program --language ls";
    scratch.run(new).exits(0);
    assert!(scratch.read("lab/README.md").contains("`starter/run.py`"));
    assert!(scratch.path("lab/run_autograder").is_file());
    assert!(!scratch.path("lab/starter/lex-phase.py").exists());
    let ran = scratch.run("phasekit grade lab lab/starter").exits(0);
    ran.shows("NotImplementedError").shows(" 0.00 of 100");
}

#[test]
fn what_cannot_be_run_is_refused_with_the_cause() {
    let failing = r#"(build: "echo on output; echo on error >&2; exit 1", run: "true")"#;
    for (name, text, cause) in [
        ("sound.out", "12\n", "found no program such as `run.py`"),
        ("exec-phase.sh", ECHO, "found no program such as `run.py`"),
        ("run.c", "", "give `build` and `run` commands"),
        ("submission.ron", failing, "on output\non error"),
    ] {
        let scratch = lab();
        scratch.write(&format!("student/{name}"), text);
        grade(&scratch).shows(cause).shows(" 0.00 of 100");
    }
}

#[test]
fn a_script_named_run_marks_a_submission_only_where_one_is_asked_for() {
    let scratch = lab();
    scratch.write("lab/more/p.z99", program("a = 1;"));
    scratch.write("lab/more/run.sh", "");
    scratch.write("student/sound.out", "12\n");
    let ran = scratch.run("phasekit grade lab student").exits(2);
    ran.says("may be a student's");
    scratch.write("lab/assignment.ron", "()");
    grade(&scratch);
}

#[test]
fn the_program_cannot_read_the_assignment() {
    let scratch = lab();
    let input = scratch.path("lab/sound.in");
    scratch.write("student/run.sh", format!("cat {}", input.display()));
    grade(&scratch).shows("Permission denied");
}

#[test]
fn a_message_may_stand_on_either_stream() {
    for ending in [
        "echo \"$1:5:3: no\" >&2; exit 1",
        "echo 'помилка: рядок 5'; exit 255",
        "printf 'line \\033[1m5\\033[0m'; echo failed >&2; exit 1",
        "echo line 5 >&2; yes | head -3000 >&2; exit 1",
    ] {
        check("run.sh", &format!("echo 7; {ending}")).exits(0);
    }
}

#[test]
fn a_list_of_lines_earns_what_no_line_does() {
    let score = |message: &str| {
        let ran = check("run.sh", &format!("echo 7; echo {message} >&2; exit 1")).exits(1);
        ran.output.lines().last().unwrap().to_owned()
    };
    assert_eq!(score("error"), "score: 50.0%");
    for message in ["line 4", "line 5 4 3 2 1 6", "$(seq -f 'line %g' 99)"] {
        assert_eq!(score(message), score("error"), "{message}");
    }
}

#[test]
fn a_crash_is_no_rejection() {
    require_python();
    for (name, script, trace) in [
        ("run.py", "print(7)\n\n\n\n1 / 0", "ZeroDivisionError"),
        ("run.js", "console.log(7); throw 'line 5';", "line 5"),
        ("run.sh", "echo 7; echo line 5; kill -SEGV $$", "signal 11"),
        (
            "run.sh",
            "echo line 5; sh -c 'kill -ABRT $$'; exit $?",
            "134",
        ),
    ] {
        let ran = check(name, script).shows("error[crash]");
        ran.shows(trace).shows("score: 0.0%");
    }
    check("run.sh", "echo 7; echo line 5").shows("but yours exits with 0");
}

#[test]
fn a_machine_that_crashes_after_some_output_is_shown_its_traceback() {
    require_python();
    let scratch = Scratch::with("lab/p.z99", program("a = 1; write(a); write(a);"));
    scratch.write("student/exec-phase.py", "print(1)\nraise KeyError('JF')");
    let ran = grade(&scratch).shows("the program crashed");
    ran.shows("KeyError: 'JF'");
}

#[test]
fn wrong_output_points_at_the_statement_that_printed_the_expected_line() {
    let source = program("a = 1; write(a);\nb = 2; write(b);\nwrite(a);");
    let scratch = Scratch::with("p.z99", source);
    for output in ["1\n3\n1\n", "1\n"] {
        scratch.write("p.out", output);
        let ran = scratch.run("phasekit check p.z99 p.out");
        ran.shows("line 2 of the output").shows("--> p.z99:5:");
    }
}

#[test]
fn an_early_rejection_names_the_phase_that_should_reject() {
    let scratch = Scratch::with("p.z99", program("unknown = 1;"));
    let answer = r#"{"errors": [{"phase": "parse", "line": 4, "code": "c", "message": "m"}]}"#;
    scratch.write("p.tree.json", answer);
    let ran = scratch.run("phasekit check p.z99 p.tree.json");
    ran.shows("the rpn phase must reject this program");
}
