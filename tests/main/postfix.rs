//! The postfix that we write means what its program means, in every language.

use std::fs;

use crate::support::{Ran, Scratch, files_in, project};

const WRITE: &str = "parse-phase | rpn-phase --format postfix";

fn postfix_of(name: &str, program: &str) -> String {
    let written = Scratch::with(name, program).run(&format!("lex-phase {name} | {WRITE}"));
    written.exits(0).output
}

fn run(postfix: &str) -> Ran {
    Scratch::new().feed("exec-phase", postfix)
}

/// Each fixture whose name starts with one of `names` must print its `.out` through postfix.
fn fixtures_keep_their_meaning(folder: &str, extension: &str, options: &str, names: &[&str]) {
    let scratch = Scratch::new();
    scratch.copy("grammar/examples");
    let mut count = 0;
    for path in files_in(&project().join(folder), extension) {
        let stem = path.file_stem().unwrap().to_str().unwrap();
        let companion = |extension| fs::read(path.with_extension(extension));
        if companion("err").is_ok() || !names.iter().any(|name| stem.starts_with(name)) {
            continue;
        }
        let program = format!("p.{extension}");
        scratch.write(&program, fs::read(&path).unwrap());
        let written = scratch.run(&format!("lex-phase {program} {options} | {WRITE}"));
        scratch.write("p.postfix", written.exits(0).output);
        let ran = scratch.feed("exec-phase p.postfix", companion("in").unwrap_or_default());
        let expected = companion("out").unwrap_or_default();
        assert_eq!(ran.exits(0).output.as_bytes(), expected, "{stem}");
        count += 1;
    }
    assert!(count > 0, "{folder} has no such fixture");
}

#[test]
fn calc_and_ls_keep_their_rules() {
    fixtures_keep_their_meaning("fixtures/calc", "calc", "", &[""]);
    fixtures_keep_their_meaning("fixtures/ls", "ls", "", &[""]);
}

#[test]
fn a_users_language_keeps_its_hidden_variables_and_routines() {
    let folder = "grammar/examples/fixtures";
    fixtures_keep_their_meaning(folder, "bas", "--language grammar/examples/basic", &[""]);
    fixtures_keep_their_meaning(folder, "c", "--language grammar/examples/c", &[""]);
    fixtures_keep_their_meaning(
        folder,
        "lox",
        "--language grammar/examples/lox",
        &["bound", "captured"],
    );
}

#[test]
fn pascal_and_methan0l_keep_their_tables() {
    fixtures_keep_their_meaning(
        "fixtures/pascal",
        "pas",
        "",
        &["procedural", "record", "set"],
    );
    fixtures_keep_their_meaning("fixtures/methan0l", "mt0", "", &["rpn", "class"]);
}

#[test]
fn words_that_look_like_something_else_are_read_back() {
    let clashes = "{ int JF, l0, mod; JF := 7; l0 := 4; if (l0) mod := JF % l0; write mod }";
    run(&postfix_of("p.ls", clashes)).prints("3\n");
    let spaced = "procedure p(a: array of real); begin write(length(a), '--  --') end;
        var s: set of byte; a: array[1..2] of real; begin if [1] <> s then p(a) end.";
    run(&postfix_of("p.pas", spaced)).prints("2--  --");
    run(&postfix_of("p.calc", "where = 7 / 2")).prints("where=3\n");
}

#[test]
fn a_legend_that_does_not_fit_its_words_is_refused() {
    let postfix = postfix_of("p.ls", "{ int x; x := 1; { int x; write x }; write x }");
    run(&postfix).prints("0\n1\n");
    run(&postfix.replace('\n', "\r\n")).prints("0\n1\n");
    run(&format!("1 write {postfix}"))
        .exits(2)
        .says("the legend expects `x` at address 0");
    run(&postfix.replace("settings", "setings"))
        .exits(2)
        .says("<stdin>:4:3")
        .says("`settings`");
}

#[test]
fn a_fixture_is_held_to_its_legend_only_if_it_has_one() {
    let postfix = postfix_of("p.ls", "7 / 2");
    let scratch = Scratch::with("p.ls", "7 / 2");
    scratch.write("p.out", "3\n");
    let stale = postfix.replace("floor", "real");
    for (expected, code) in [("7 2 / write", 0), (&postfix, 0), (&stale, 1)] {
        scratch.write("p.postfix", expected);
        scratch.run("phasekit test p.ls").exits(code);
    }
}

#[test]
fn an_answer_is_marked_by_the_programs_settings_whatever_its_legend_says() {
    let scratch = Scratch::with("p.ls", "7 / 2");
    scratch.write(
        "p.postfix",
        postfix_of("p.ls", "7 / 2").replace("floor", "real"),
    );
    scratch.run("phasekit check p.ls p.postfix").exits(0);
}
