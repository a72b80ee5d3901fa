//! What `-o` may replace, and what a file's name promises.

use std::fs;

use crate::support::{SUM, Scratch, files_in};

const LEX: &str = "lex-phase p.z99";
const PARSE: &str = "lex-phase p.z99 | parse-phase";
const RPN: &str = "lex-phase p.z99 | parse-phase | rpn-phase";
const EXEC: &str = "lex-phase p.z99 | parse-phase | rpn-phase | exec-phase";
const EXPLORE: &str = "phasekit explore p.z99";
const GRAMMAR: &str = "phasekit grammar calc";
const DRAW: &str = "phasekit grammar calc --draw lexer";

#[test]
fn no_output_replaces_a_users_own_file() {
    let own = [
        ("other.z99", SUM),
        ("other.mine", "a program"),
        ("program.txt", "1 + 2"),
        ("p.in", "1 2"),
        ("p.out", "Output\n--  ----\n"),
        ("mine.y", "%%\nstart: ;"),
        ("mine.ron", "// Settings\n(extension: \"mine\")"),
        ("assignment.ron", "()"),
        ("data.json", "[1]"),
        ("notes.html", "<!DOCTYPE html>"),
        ("README.md", "src\n├ main.z99\n"),
        ("report.tex", "\\section{Mine}"),
        ("roster.csv", "name,id\nann,1\n"),
    ];
    let scratch = Scratch::with("p.z99", SUM);
    for (name, text) in own {
        scratch.write(name, text);
        for command in [LEX, EXEC, EXPLORE, GRAMMAR] {
            let ran = scratch.run(&format!("{command} -o {name}"));
            ran.exits(2).says("output-exists");
        }
        assert_eq!(scratch.read(name), text);
    }
}

#[test]
fn an_earlier_result_is_replaced_in_every_format() {
    let scratch = Scratch::with("p.z99", SUM);
    for (command, formats) in [
        (LEX, "ron json text"),
        (PARSE, "text dot svg"),
        (RPN, "text"),
        (EXEC, "text"),
        (GRAMMAR, "text json html"),
        (DRAW, "svg dot"),
    ] {
        for format in formats.split(' ') {
            scratch
                .run(&format!("{command} --format {format} -o result"))
                .exits(0);
        }
    }
    for line in [
        format!("{RPN} -o p.postfix"),
        format!("{EXPLORE} -o result"),
    ] {
        scratch.run(&line).exits(0);
        scratch.run(&line).exits(0);
    }
}

#[test]
fn a_read_only_result_stays() {
    let scratch = Scratch::with("p.z99", SUM);
    scratch.write("p.tokens.ron", "kept");
    let mut permissions = fs::metadata(scratch.path("p.tokens.ron"))
        .unwrap()
        .permissions();
    permissions.set_readonly(true);
    fs::set_permissions(scratch.path("p.tokens.ron"), permissions).unwrap();
    scratch
        .run("lex-phase p.z99 -o p.tokens.ron")
        .exits(2)
        .says("read-only");
    assert_eq!(scratch.read("p.tokens.ron"), "kept");
}

#[test]
fn a_file_never_holds_another_format_than_its_name_promises() {
    let scratch = Scratch::with("p.z99", SUM);
    for (command, arguments) in [
        (PARSE, "-o t.pdf"),
        (PARSE, "-o t.PNG --format svg"),
        (LEX, "-o t.png"),
        (LEX, "-o new.z99"),
        (DRAW, "-o l.jpg"),
        (GRAMMAR, "-o g.ron"),
        (EXPLORE, "-o p.svg"),
    ] {
        scratch
            .run(&format!("{command} {arguments}"))
            .exits(2)
            .says("bad-format");
    }
    assert_eq!(files_in(&scratch.path(""), "").len(), 1);
    scratch.run(&format!("{DRAW} -o l.gv")).exits(0);
    assert!(scratch.read("l.gv").starts_with("digraph"));
}

#[test]
#[cfg(target_os = "linux")]
fn a_write_that_is_killed_leaves_no_draft() {
    let scratch = Scratch::with("p.z99", crate::support::program(&"a = 1;\n".repeat(200)));
    let ran = scratch.capped(
        4096,
        "ulimit -c 0; ulimit -f 1; lex-phase p.z99 -o p.tokens.ron",
    );
    assert_ne!(ran.code, Some(0));
    assert_eq!(files_in(&scratch.path(""), "").len(), 1);
}

#[test]
fn a_phase_file_gives_way_with_or_without_the_header_of_ron() {
    let scratch = Scratch::with("p.z99", SUM);
    scratch.write("kept", include_str!("../formats/1/sample.tokens.ron"));
    for _ in 0..2 {
        scratch.run("lex-phase p.z99 -o kept").exits(0);
        assert!(scratch.read("kept").starts_with("#![enable("));
    }
}
