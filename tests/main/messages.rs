//! Messages name the slip that was made, in the words of the program's own language.

use crate::support::{Ran, Scratch, project};

/// Gives a command a program, of a built-in language or of an example, by its extension.
fn scratch_and_line(command: &str, extension: &str, text: &str) -> (Scratch, String) {
    let scratch = Scratch::with(&format!("p.{extension}"), text);
    let example = match extension {
        "c" | "lox" => extension,
        "scm" => "scheme",
        "sml" => "ml",
        "tig" => "tiger",
        _ => return (scratch, format!("phasekit {command} p.{extension}")),
    };
    for file in ["l", "y", "ron"].map(|it| format!("{example}.{it}")) {
        let path = project().join("grammar/examples").join(&file);
        scratch.write(&file, std::fs::read(path).unwrap());
    }
    let line = format!("phasekit {command} p.{extension} --language {example}.y");
    (scratch, line)
}

fn run(extension: &str, text: &str) -> Ran {
    let (scratch, line) = scratch_and_line("run", extension, text);
    scratch.run(&line)
}

#[track_caller]
fn never_says(ran: Ran, text: &str) {
    assert!(!ran.errors.contains(text), "{}", ran.errors);
}

#[test]
fn a_missing_begin_is_named_whatever_statement_comes_first() {
    for (extension, text) in [
        ("z99", "program p var a: int;\na = 1; write(a); end."),
        ("z99", "program p var a: int;\na = 1;"),
        ("z99", "program p var a: int;\nread(a); end."),
        ("pas", "var a: integer;\na := 1; end."),
        ("pas", "var a: array[1..2] of byte;\na[1] := 1; end."),
        ("pas", "var a: integer;\nwriteln(a); end."),
        ("pas", "const n = 1;\na := n; end."),
        ("pas", "procedure p; var a: byte;\na := 1 end; begin end."),
    ] {
        run(extension, text).exits(1).says("add `begin`");
    }
    let declaration = run("z99", "program p var a: int; b = int; begin a = 1; end.");
    never_says(declaration.exits(1), "add `begin`");
}

#[test]
fn an_operator_is_said_not_to_chain_only_where_it_is_chained() {
    for (extension, text) in [
        ("calc", "a = b = c = 1"),
        ("calc", "x = 1 = 2 + 3 = 4\ny = 2"),
        ("z99", "program p var a: int; begin a = a = 1; end."),
        ("z99", "program p var a: bool; begin a = 1 < 2 <= 3; end."),
        ("tig", "1 = 2 < 3"),
        ("pas", "begin if 'a' < 'b' < 'c' then end."),
    ] {
        never_says(run(extension, text).exits(1).says("not chain"), "add a");
    }
    for (extension, text) in [
        ("pas", "var done: boolean; begin if done < 3 then end."),
        ("pas", "begin if (1 < 2) = 3 then end."),
        ("mt0", "done = \"no\"; n = 3; done < n"),
        ("calc", "a = = 1"),
        ("lox", "var a b;"),
    ] {
        never_says(run(extension, text).exits(1), "chain");
    }
}

#[test]
fn advice_replaces_a_guessed_repair() {
    let misplaced = run("scm", "(display (define x 1))");
    never_says(misplaced.says("unexpected `define`"), "`'`");
    never_says(run("scm", "(display if)").exits(1), "did you mean");
    run("sml", "val x = if true then 1\nval y = 2").says("expected `else`, found `val`");
}

#[test]
fn types_have_the_names_of_their_language() {
    let text = "struct point { int x; };
        int main() { struct point p, row[2]; double d, ds[2]; d = p; d = row; return ds + 1; }";
    run("c", text)
        .says("of type struct point in the double variable `d`")
        .says("of struct point in the double")
        .says("of double and int");

    let text = "type r = record f: boolean end;
        var b: boolean; i: int64; q: qword; s: ansistring; t: text; v: r;
        function f(c: boolean): boolean; begin halt end;
        begin f(b) end.";
    let (scratch, line) = scratch_and_line("run --debug", "pas", text);
    let ran = scratch.run(&line).exits(0);
    let (scopes, calls) = ran.errors.split_once("Call stack").unwrap();
    assert!(scopes.contains("record f: boolean end"), "{scopes}");
    assert!(scopes.contains("function(c: boolean): boolean"), "{scopes}");
    let types = calls.lines().filter_map(|it| it.split_whitespace().nth(1));
    let types = Vec::from_iter(types);
    for name in ["boolean", "int64", "qword", "ansistring", "text"] {
        assert!(types.contains(&name), "{calls}");
    }
    scratch.run("phasekit explore p.pas -o p.html").exits(0);
    assert!(scratch.read("p.html").contains("\"qword\""));
}

#[test]
fn faults_of_a_run_are_in_the_words_of_the_language() {
    for (extension, text, message) in [
        ("scm", "(foo 1)", "`foo` is not defined"),
        ("scm", "(set! foo 1)", "`foo` is not defined"),
        ("scm", "(letrec ((a b) (b 1)) a)", "`b` is used before"),
        ("lox", "print x;", "`x` is not defined"),
        ("lox", "x = 1;", "`x` is not defined"),
        ("scm", "(1 2)", "only a procedure can be called"),
        ("lox", "1();", "only a function or a class can be called"),
        (
            "sml",
            "val x = ~9223372036854775807 - 2",
            "`~9223372036854775807 - 2`",
        ),
        (
            "sml",
            "val x = ~(~9223372036854775807 - 1)",
            "`~(~9223372036854775808)`",
        ),
    ] {
        run(extension, text).exits(1).says(message);
    }
}

#[test]
fn the_calls_of_a_fault_leave_out_the_library() {
    let ran = run("lox", "class A {} fun f(n) { A().x; } f(1);");
    never_says(ran.says("in f(n = 1), called at line 1"), "in method(");
}

#[cfg(target_os = "linux")]
#[test]
fn a_run_that_the_system_refuses_memory_still_has_its_page() {
    let pascal = |body| format!("var s: ansistring; {body}");
    for (extension, text) in [
        (
            "pas",
            &*pascal("begin s := 'ab'; while true do begin s := s + s; writeln(s) end end."),
        ),
        (
            "pas",
            &pascal(
                "procedure p(a, b, c, d, e, f, g, h: ansistring); begin end;
            begin s := 'ab'; while true do begin s := s + s; p(s, s, s, s, s, s, s, s) end end.",
            ),
        ),
        (
            "lox",
            "var s = \"ab\"; while (true) { s = s + s; print s; }",
        ),
        ("mt0", "s = \"ab\" while: true { s = s :: s; <% s }"),
    ] {
        let (scratch, line) = scratch_and_line("explore", extension, text);
        let ran = scratch.capped(400, &format!("{line} -o p.html"));
        assert!(matches!(ran.code, Some(0 | 1)), "{text}: {}", ran.errors);
        assert!(scratch.read("p.html").contains("memory-limit"), "{text}");
    }
}
