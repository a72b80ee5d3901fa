//! A `phasekit.ron` or an `assignment.ron` names the languages, so no command needs `--language`.

use std::fs;

use crate::support::{Ran, SUM, Scratch};

const LEX: &str = "%%\n[0-9]+ \"Number\"\n, \"Comma\"\n\\s+ ;\n";

/// A language whose program `5, 3` prints the result of `word`.
fn add_language(scratch: &Scratch, stem: &str, extension: &str, word: &str) {
    let rule = format!("%%\nline: \"Number\" \"Comma\" \"Number\" {{ $1 $3 {word} write }} ;\n");
    let settings = format!(r#"(extension: "{extension}", constants: {{"Number": "int"}})"#);
    for (extension, text) in [("l", LEX), ("y", &rule), ("ron", &settings)] {
        scratch.write(&format!("{stem}.{extension}"), text);
    }
}

fn add_case(scratch: &Scratch, program: &str, output: &str) {
    scratch.write(program, "5, 3\n");
    let (stem, _) = program.rsplit_once('.').unwrap();
    scratch.write(&format!("{stem}.out"), output);
}

/// `work/cases/a.sum` prints 8.
fn project() -> Scratch {
    let scratch = Scratch::with("work/phasekit.ron", r#"(languages: ["lang/mine"])"#);
    add_language(&scratch, "work/lang/mine", "sum", "+");
    add_case(&scratch, "work/cases/a.sum", "8\n");
    scratch
}

fn run_in(scratch: &Scratch, folder: &str, line: &str, input: &str) -> Ran {
    scratch.write("input", input);
    let mut command = scratch.command(line);
    command.current_dir(scratch.path(folder));
    let input = fs::File::open(scratch.path("input")).unwrap();
    let result = command.stdin(input).output().unwrap();
    Ran {
        command: line.to_owned(),
        code: result.status.code(),
        output: String::from_utf8(result.stdout).unwrap(),
        errors: String::from_utf8(result.stderr).unwrap(),
    }
}

#[test]
fn every_command_finds_a_programs_language_from_outside_its_project() {
    let scratch = project();
    scratch.write("work/cases/phasekit.ron", r#"(encoding: "cp1251")"#);
    for line in [
        "phasekit run work/cases/a.sum",
        "phasekit run work/cases/a.sum --language mine",
        "lex-phase work/cases/a.sum | parse-phase | rpn-phase | exec-phase",
    ] {
        scratch.run(line).prints("8\n");
    }
    for line in [
        "phasekit test work",
        "phasekit check work/cases/a.sum work/cases/a.out",
        "phasekit explore work/cases/a.sum -o a.html",
        "phasekit coverage work",
    ] {
        scratch.run(line).exits(0);
    }
}

#[test]
fn within_a_project_its_language_is_the_default() {
    let scratch = project();
    let run = |line, input| run_in(&scratch, "work/cases", line, input);
    run("phasekit run", "1, 2").prints("3\n");
    run("phasekit repl", "1, 2\n").exits(0).shows("3");
    run("phasekit run --language z99", SUM).prints("7\n");
    run("phasekit grammar", "").exits(0).shows("line");
    run("phasekit grammar mine", "").exits(0).shows("line");
    run("phasekit new assignment ../../lab", "").exits(0);
    assert!(scratch.read("lab/assignment.ron").contains("grammar/mine"));
    (scratch.run("phasekit test lab").exits(0)).shows(" 0 failed");
    (scratch.run("phasekit grammar").exits(2)).says("name a language");
}

#[test]
fn a_phase_file_finds_its_language_from_another_folder() {
    let scratch = project();
    (scratch.run("phasekit run work/cases/a.sum --keep out")).exits(0);
    assert!(scratch.read("out/a.tokens.ron").contains("\"mine\""));
    run_in(&scratch, "out", "parse-phase a.tokens.ron", "").exits(0);
    run_in(&scratch, "out", "phasekit explore a.tree.ron", "").exits(0);

    fs::remove_file(scratch.path("work/cases/a.sum")).unwrap();
    scratch.write("work/a.tree.ron", scratch.read("out/a.tree.ron"));
    (scratch.run("rpn-phase work/a.tree.ron | exec-phase")).prints("8\n");
    (scratch.run("rpn-phase out/a.tree.ron").exits(2)).says("unknown language `mine`");
}

#[test]
fn a_namesake_in_the_working_folder_is_not_taken_for_the_projects_language() {
    let scratch = project();
    add_language(&scratch, "mine/mine", "sum", "*");
    let rest = "| parse-phase | rpn-phase | exec-phase";
    (scratch.run(&format!("lex-phase work/cases/a.sum {rest}"))).prints("8\n");
    let named = format!("lex-phase work/cases/a.sum --language mine {rest}");
    scratch.run(&named).prints("15\n");
}

#[test]
fn a_folder_that_mixes_languages_is_tested_in_one_run() {
    let scratch = project();
    scratch.write("work/cases/b.z99", SUM);
    scratch.write("work/cases/b.out", "7\n");
    scratch.write("work/inner/phasekit.ron", r#"(language: "z99")"#);
    add_language(&scratch, "work/inner/z99", "z99", "-");
    add_case(&scratch, "work/inner/c.z99", "2\n");
    add_case(&scratch, "work/inner/d.sum", "8\n");
    (scratch.run("phasekit test .").exits(0)).shows("4 passed, 0 failed");
    let pipeline = "lex-phase work/inner/c.z99 | parse-phase | rpn-phase | exec-phase";
    scratch.run(pipeline).prints("2\n");
    (scratch.run("phasekit test work --language mine").exits(0)).shows("2 passed, 0 failed");
}

#[test]
fn a_broken_language_stops_only_its_own_programs() {
    let scratch = project();
    let list = r#"(languages: ["gone", "slip", "lang/mine"])"#;
    scratch.write("work/phasekit.ron", list);
    add_language(&scratch, "work/slip", "z99", "+");
    scratch.write("work/slip.ron", r#"(extension: "z99" names: [])"#);
    (scratch.run("phasekit test work").exits(0)).shows("1 passed");

    scratch.write("work/b.z99", SUM);
    (scratch.run("phasekit run work/b.z99").exits(2)).says("work/slip.ron:1:");
    let ran = scratch.run("phasekit test work --junit j.xml").exits(2);
    let ran = ran.says("work/slip.ron:1:").shows("1 passed, 1 failed");
    ran.shows("FAIL work/b.z99 was not run");
    assert!(scratch.read("j.xml").contains("work/b.z99 was not run"));
    scratch.run("phasekit test work --filter a.sum").exits(0);
    scratch.write("work/c.gone", "");
    (scratch.run("phasekit run work/c.gone").exits(2)).says("there is no `work/gone.y`");
}

#[test]
fn a_choice_between_two_languages_is_left_to_the_user() {
    let scratch = project();
    scratch.write(
        "work/phasekit.ron",
        r#"(languages: ["lang/mine", "other"])"#,
    );
    add_language(&scratch, "work/other", "sum", "-");
    (scratch.run("phasekit run work/cases/a.sum").exits(2)).says("`lang/mine` or `other`");
    (scratch.run("phasekit run work/cases/a.sum --language other")).prints("2\n");
    (run_in(&scratch, "work", "phasekit run", "1, 2").exits(2)).says("several languages");
}

#[test]
fn a_language_that_is_not_listed_gets_the_line_to_add() {
    let scratch = Scratch::with("work/b.z99", SUM);
    add_language(&scratch, "work/mine", "sum", "+");
    add_case(&scratch, "work/cases/a.sum", "8\n");
    for line in ["phasekit run work/cases/a.sum", "phasekit test work"] {
        (scratch.run(line).exits(2)).says(r#"`(languages: ["mine"])` in `work/phasekit.ron`"#);
    }
    let output = scratch.run("phasekit test work").output;
    assert!(
        output.contains("a.sum was not run") && !output.contains("a.out"),
        "{output}"
    );
}

#[test]
fn a_students_settings_do_not_change_the_mark() {
    let scratch = project();
    add_language(&scratch, "student/own", "sum", "+");
    scratch.write("student/phasekit.ron", "not RON");
    let settings = r#"(language: "mine", hand_in: "language")"#;
    scratch.write("work/cases/assignment.ron", settings);
    for spare in ["._own.y", "old.y", "own (1).y", "own - Copy.y", "own.y~"] {
        scratch.write(&format!("student/{spare}"), "not a grammar");
    }
    (scratch.run("phasekit grade work/cases student").exits(0)).shows("100.00 of 100");

    // The assignment lies within the student's repository.
    let scratch = Scratch::with("repo/lab/b.z99", SUM);
    scratch.write("repo/phasekit.ron", r#"(languages: ["own"])"#);
    add_language(&scratch, "repo/own", "z99", "+");
    scratch.write("repo/b.out", "7\n");
    let graded = scratch.run("phasekit grade repo/lab repo --phases exec");
    graded.exits(0).shows("100.00 of 100");
}

#[test]
fn spare_copies_do_not_hide_a_language() {
    let scratch = Scratch::with("a.sum", "5, 3");
    add_language(&scratch, "dir/mine", "sum", "+");
    add_language(&scratch, "dir/old", "sum", "-");
    for spare in [
        "._mine.y",
        "._mine.l",
        "mine (1).y",
        "mine - Copy.y",
        "mine.y~",
        "try.y",
    ] {
        scratch.write(&format!("dir/{spare}"), "not a grammar");
    }
    scratch
        .run("phasekit run a.sum --language dir")
        .prints("8\n");
    add_language(&scratch, "dir/other", "sum", "-");
    let ran = scratch.run("phasekit run a.sum --language dir").exits(2);
    ran.says("name `dir/mine.y` or `dir/other.y`");
}

#[test]
fn a_new_language_needs_no_flag_whatever_its_name() {
    let scratch = Scratch::new();
    for name in ["mine", "calc", "phasekit", "моя"] {
        (scratch.run(&format!("phasekit new language {name} --from calc"))).exits(0);
    }
    (scratch.run("phasekit test .").exits(0)).shows("4 passed, 0 failed");
}
