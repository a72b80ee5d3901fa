//! Pascal programs of several files. What the sound ones print is what fpc 3.2.2 prints.

use crate::support::{Ran, Scratch};

fn folder(files: &[(&str, &str)]) -> Scratch {
    let scratch = Scratch::new();
    files
        .iter()
        .for_each(|(name, text)| scratch.write(name, text));
    scratch
}

fn run(files: &[(&str, &str)]) -> Ran {
    folder(files).run("phasekit run p.pas")
}

const HALVES: [(&str, &str); 3] = [
    ("p.pas", "uses Halves;\nbegin writeln(part(2)) end."),
    (
        "halves.pas",
        "unit halves; interface\nfunction part(n: integer): integer;\nimplementation\n{$I lib/part}\nend.",
    ),
    (
        "lib/part.inc",
        "function part(n: integer): integer;\nbegin\n  part := 8 div n\nend;",
    ),
];

#[test]
fn units_may_use_each_other_from_an_implementation() {
    let a =
        "unit a; interface uses b; const k = 7; function even(n: small): boolean; implementation
        function even(n: small): boolean; begin even := (n = 0) or b.odd(n - 1) end;
        begin write('a ') end.";
    let b = "unit b; interface type small = 0..9; function odd(n: small): boolean; implementation uses a;
        function odd(n: small): boolean; begin odd := (n > 0) and even(n - 1) end;
        initialization write('b', k, ' '); exit; write('never') end.";
    let program = "uses a; begin writeln(even(4), even(7)) end.";
    run(&[("p.pas", program), ("a.pas", a), ("b.pas", b)]).prints("b7 a TRUEFALSE\n");
}

#[test]
fn the_last_unit_hides_the_others_and_a_qualified_name_reaches_each() {
    let unit = |name: &str, value: u8| {
        format!(
            "unit {name}; interface type t = array[1..{value}] of byte; var x: integer = {value};
            function max(m, n: integer): integer; implementation
            function max(m, n: integer): integer; begin max := -{name}.x end; end."
        )
    };
    let program = "program p; uses a, math, b; var v: a.t; w: t;
        begin a.x := 5; writeln(x, p.w[1], high(v), high(w), max(1, 2), a.max(1, 2), math.max(1, 2)) end.";
    let (a, b) = (unit("a", 1), unit("b", 2));
    let scratch = folder(&[("p.pas", program), ("A.PAS", &a), ("b.pp", &b)]);
    scratch.run("phasekit run p.pas").prints("2012-2-52\n");
    (scratch.run("lex-phase p.pas | parse-phase | rpn-phase --format postfix | exec-phase"))
        .prints("2012-2-52\n");
    scratch.write("p.pas", "uses a, math; begin writeln(max(1, 2)) end.");
    scratch.run("phasekit run p.pas").prints("2\n");
}

#[test]
fn a_unit_that_has_started_ends_once() {
    let a = "unit a; interface implementation finalization write('a'); flush(output) end.";
    for (start, end, main, status, output) in [
        ("", "", "exit; write('never')", 0, "ba"),
        ("", "", "halt(3)", 3, "ba"),
        ("halt(4)", "", "", 4, "a"),
        ("", "; halt(5)", "", 5, "ba"),
    ] {
        let b = format!(
            "unit b; interface uses a; implementation initialization {start} finalization write('b'){end} end."
        );
        let program = format!("uses b; begin {main} end.");
        let ran = run(&[("p.pas", &program), ("a.pas", a), ("b.pas", &b)]);
        assert_eq!(ran.exits(status).output, output);
    }
}

#[test]
fn a_fault_names_its_file() {
    for (unit, place, message) in [
        (
            "unit u; interface\nvar x: integer implementation end.",
            "u.pas:2:",
            "expected `;`",
        ),
        (
            "unit u; interface implementation\nbegin ? end.",
            "u.pas:2:7",
            "`?`",
        ),
        (
            "unit u; interface implementation\nbegin y := 1 end.",
            "u.pas:2:7",
            "`y` is not declared",
        ),
        (
            "unit u; interface\nprocedure q; implementation end.",
            "u.pas:2:11",
            "`q` has no body",
        ),
        ("unit u; interface implementation\nend", "u.pas:2:", "`.`"),
        (
            "unit u; interface\nuses v; implementation end.",
            "v.pas:1:24",
            "needs itself",
        ),
        (
            "unit u; interface implementation var x: byte; end.",
            "p.pas:1:15",
            "not in its `interface`",
        ),
        (
            "unit w; interface implementation end.",
            "p.pas:1:6",
            "holds the unit `w`",
        ),
        (
            "unit u; interface\n{$I none.inc} implementation end.",
            "u.pas:2:1",
            "cannot find the file",
        ),
        (
            "unit u; interface\n{$I self.inc} implementation end.",
            "self.inc:1:1",
            "include itself",
        ),
    ] {
        let program = match message.contains("interface") {
            true => "uses u; begin x := 1 end.",
            false => "uses u; begin end.",
        };
        let files = [
            ("p.pas", program),
            ("u.pas", unit),
            ("v.pas", "unit v; interface uses u; implementation end."),
            ("self.inc", "{$I self.inc}{$I self.inc}"),
        ];
        run(&files).exits(1).says(place).says(message);
    }
    let ran = folder(&HALVES).run("phasekit run halves.pas");
    ran.exits(1).says("`halves` is a unit");
}

#[test]
fn the_keywords_of_a_unit_are_names_in_a_program() {
    let program = "var unit, interface: byte; begin unit := 1; writeln(unit + interface) end.";
    run(&[("p.pas", program)]).prints("1\n");
}

#[test]
fn a_phase_file_holds_all_the_files() {
    let scratch = folder(&HALVES);
    scratch.write("p.pas", "uses halves; begin writeln(part(0)) end.");
    scratch.run("lex-phase p.pas -o p.tokens.ron").exits(0);
    let elsewhere = Scratch::with("p.tokens.ron", scratch.read("p.tokens.ron"));
    let ran = elsewhere.run("parse-phase p.tokens.ron | rpn-phase | exec-phase");
    ran.exits(1).says("lib/part.inc:3:").says("part := 8 div n");
    let ran = scratch.run("phasekit run p.pas --debug").exits(1);
    ran.says("part, at line 3 of lib/part.inc");
    let ran = elsewhere.run("parse-phase p.tokens.ron | rpn-phase --format text");
    ran.exits(0).shows("lib/part.inc:3");
}

#[test]
fn only_run_reads_outside_the_folder() {
    let scratch = folder(&[
        ("cases/p.pas", "begin writeln({$I ../secret.inc}) end."),
        ("cases/p.out", "41\n"),
        ("secret.inc", "41"),
    ]);
    scratch.run("phasekit run cases/p.pas").prints("41\n");
    let refusal = "leads outside the program's folder";
    scratch.run("phasekit test cases").exits(1).shows(refusal);
    scratch
        .run("phasekit explore cases/p.pas")
        .exits(1)
        .says(refusal);
    let ran = scratch.run("phasekit run --no-files cases/p.pas");
    ran.exits(1).says("no files are read here");
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("../secret.inc", scratch.path("cases/link.inc")).unwrap();
        scratch.write("cases/p.pas", "begin writeln({$I link.inc}) end.");
        scratch.run("phasekit test cases").exits(1).shows(refusal);
    }
}

#[test]
fn a_unit_is_no_case_and_a_students_lexer_finds_it() {
    let scratch = Scratch::with("lab/p.out", "4\n");
    for (name, text) in HALVES {
        scratch.write(&format!("lab/{name}"), text);
    }
    scratch.run("phasekit test lab").exits(0).shows("1 passed");
    let tokens = scratch.run("lex-phase lab/p.pas").exits(0).output;
    scratch.write("answer.ron", tokens.replace(r#"text: "8""#, r#"text: "9""#));
    let ran = scratch.run("phasekit check lab/p.pas answer.ron").exits(1);
    ran.shows("lib/part.inc:3:11").shows("part := 8 div n");
    scratch.write("student/submission.ron", r#"(lex: "lex-phase")"#);
    let ran = scratch.run("phasekit grade lab student --trust --phases lex");
    ran.exits(0).shows("100");
}

#[test]
fn the_explorer_places_the_tokens_of_every_file() {
    let page = folder(&HALVES)
        .run("phasekit explore p.pas")
        .exits(0)
        .output;
    let data = page.split_once(r#"id="program""#).unwrap().1;
    let data = data
        .split_once('>')
        .unwrap()
        .1
        .split_once("</script>")
        .unwrap()
        .0;
    let data: serde_json::Value = serde_json::from_str(data).unwrap();
    let lines = Vec::from_iter(data["source"].as_str().unwrap().lines());
    for token in data["tokens"].as_array().unwrap() {
        let [line, column] = ["line", "column"].map(|key| token[key].as_u64().unwrap() as usize);
        assert!(lines[line - 1][column - 1..].starts_with(token["text"].as_str().unwrap()));
    }
    assert_eq!(data["files"][1]["name"], "lib/part.inc");
    assert_eq!(data["notes"]["tokens"], "");
}

#[test]
fn a_local_variable_of_the_library_hides_no_name() {
    let unit = "unit u; interface const fault = 7; implementation end.";
    let program = "uses u, sysutils; begin writeln(fault) end.";
    run(&[("p.pas", program), ("u.pas", unit)]).prints("7\n");
}
