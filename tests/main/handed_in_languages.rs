//! `hand_in: "language"`: a student's `.l`, `.y` and `.ron` are marked by what the cases do.

use crate::support::{Ran, Scratch};

const LEX: &str = "%%\n[0-9]+ \"Number\"\n- \"Minus\"\n\\s+ ;\n";
const GRAMMAR: &str =
    "%%\nline: sum { $1 write } ;\nsum: \"Number\" | sum \"Minus\" \"Number\" { $1 $3 - } ;\n";
const SETTINGS: &str = r#"(extension: "sums", constants: {"Number": "int"})"#;
const FULL: &str = "100.00 of 100";

/// An assignment with a sound case and a faulty one, and a student who has our files in `folder`.
fn lab(settings: &str, folder: &str) -> Scratch {
    let assignment = format!(r#"(language: "sums", hand_in: "language", {settings})"#);
    let scratch = Scratch::with("lab/assignment.ron", assignment);
    scratch.write("lab/sound.sums", "9 - 5 - 1\n");
    scratch.write("lab/faulty.sums", "9\n5\n");
    for (extension, text) in [("l", LEX), ("y", GRAMMAR), ("ron", SETTINGS)] {
        scratch.write(&format!("lab/sums.{extension}"), text);
        scratch.write(&format!("{folder}/my.own.{extension}"), text);
    }
    scratch
}

fn grade(scratch: &Scratch) -> Ran {
    scratch.run("phasekit grade lab student").exits(0)
}

fn with_grammar(right: &str, wrong: &str) -> Scratch {
    let scratch = lab("", "student");
    scratch.write("student/my.own.y", GRAMMAR.replace(right, wrong));
    scratch
}

#[test]
fn the_shallowest_language_is_marked_and_no_program_beside_it_runs() {
    let scratch = lab("", "student/work");
    scratch.write("student/work/starter/old.y", "not a grammar");
    scratch.write("student/submission.ron", r#"(build: "exit 1")"#);
    grade(&scratch).shows(FULL);
}

#[test]
fn another_output_and_another_verdict_are_named() {
    grade(&with_grammar("$1 $3 -", "$3 $1 -")).shows("line 1 of the output differs");
    grade(&with_grammar("line: sum", "line: sum sum"))
        .shows("in your language it fails in the parse phase")
        .shows("but your language accepts it")
        .shows(" 0.00 of 100");
}

#[test]
fn an_endless_translation_costs_only_its_case() {
    let scratch = with_grammar("$1 $3 -", "@top: @top Jump $1");
    scratch.write("lab/single.sums", "7\n");
    grade(&scratch)
        .shows("in your language it fails in the exec phase")
        .shows("43.75 of 100");
}

#[test]
fn the_limits_of_the_assignment_hold() {
    let scratch = lab("limits: (output_mib: 1)", "student");
    let flood = "@top: 'a line that is printed for ever' write @top Jump";
    scratch.write("student/my.own.y", GRAMMAR.replace("$1 write", flood));
    grade(&scratch).shows("output limit of 1 MiB");
}

#[test]
fn files_that_do_not_load_are_refused_with_the_cause() {
    grade(&with_grammar("line: sum", "line: summ"))
        .shows("cannot load the language")
        .shows("my.own.y:2:");

    let scratch = lab("", "student");
    scratch.write("student/second.y", GRAMMAR);
    std::fs::remove_file(scratch.path("student/my.own.y")).unwrap();
    grade(&scratch).shows("no `second.l`");
}

#[test]
fn a_faulty_template_costs_only_the_cases_that_need_it() {
    for (wrong, cause) in [
        ("$1 $3 mnus", "unknown word `mnus`"),
        ("$1 $4 -", "there is no `$4`"),
        ("$1 $3 - @end Jump", "never placed"),
        ("$1 $3", "this leaves 2 values"),
    ] {
        let scratch = with_grammar("$1 $3 -", wrong);
        scratch.write("lab/single.sums", "7\n");
        let ran = grade(&scratch).shows(cause).shows("my.own.y:3:");
        assert_eq!(ran.output.matches("needs a template").count(), 1);
        assert!(!ran.output.contains(" 0.00 of 100"), "{}", ran.output);
        std::fs::remove_file(scratch.path("lab/sound.sums")).unwrap();
        grade(&scratch).shows(FULL).shows(cause);
        let own = "lex-phase lab/single.sums --language student/my.own";
        scratch.run(own).exits(2).says(cause);
    }
}

#[test]
fn two_different_languages_leave_the_student_unmarked() {
    for other in ["second.y", "v2/my.own.y"] {
        let scratch = lab("", "student");
        scratch.write(
            &format!("student/{other}"),
            GRAMMAR.replace("$1 $3", "$3 $1"),
        );
        let ran = scratch.run("phasekit grade lab student").exits(2);
        ran.says(&format!("`my.own.y` and `{other}` are different languages"));
    }
}

#[test]
fn a_language_and_answer_files_do_not_stand_in_for_each_other() {
    let scratch = lab("", "elsewhere");
    scratch.write("student/sound.out", "3\n");
    grade(&scratch).shows("found no language");

    let scratch = lab("", "student");
    scratch.write("lab/assignment.ron", r#"(language: "sums")"#);
    grade(&scratch).shows("found no answer file");
}

#[cfg(unix)]
#[test]
fn a_link_to_the_reference_is_no_language() {
    let scratch = lab("", "student");
    let grammar = scratch.path("student/my.own.y");
    std::fs::remove_file(&grammar).unwrap();
    std::os::unix::fs::symlink(scratch.path("lab/sums.y"), grammar).unwrap();
    grade(&scratch).shows("found no language");
}

#[test]
fn only_runs_can_be_graded() {
    lab(r#"phases: ["lex"]"#, "student")
        .run("phasekit grade lab student")
        .exits(2)
        .says("error[bad-phases]");
}
