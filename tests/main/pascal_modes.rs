//! `--mode` chooses Pascal's dialect, and a refusal names the modes that would cure it.

use crate::support::{Ran, Scratch};

const ISO: &str = "program p(output); type t = (a, string); begin write(ord(string), true) end.";

fn run(mode: &str, program: &str) -> Ran {
    Scratch::with("p.pas", program).run(&format!("phasekit run p.pas --mode {mode}"))
}

#[test]
fn the_mode_travels_in_the_phase_files() {
    let scratch = Scratch::with("p.pas", ISO);
    scratch
        .run("lex-phase p.pas --mode iso | parse-phase | rpn-phase | exec-phase")
        .prints("          1 true");
    scratch.write("p.out", "          1 true");
    scratch.run("phasekit test . --mode iso").exits(0);
    scratch.run("phasekit test .").exits(1);
}

#[test]
fn a_directive_overrules_the_option() {
    run("iso", "{$mode tp} begin write(maxint) end.").prints("32767");
}

#[test]
fn only_pascal_has_modes() {
    let ran = Scratch::with("p.calc", "x = 1").run("phasekit run p.calc --mode iso");
    ran.exits(2).says("`--mode` is for Pascal");
}

#[test]
fn a_refusal_names_the_modes_that_cure_it() {
    for (program, modes) in [
        (ISO, "iso`\n"),
        ("begin page end.", "iso`\n"),
        ("var i: byte; begin for i := 1 to 2 do i := 2 end.", "tp`\n"),
        (
            "var a: array[1..1] of byte; begin for a[1] := 1 to 2 do end.",
            "tp`\n",
        ),
        (
            "begin { { } end.",
            "tp` or `--mode iso` or `--mode delphi`\n",
        ),
    ] {
        let hint = format!("the program compiles with `--mode {modes}");
        run("objfpc", program).exits(1).says(&hint);
    }
    let ran = Scratch::with("p.pas", ISO).run("lex-phase p.pas | parse-phase");
    ran.exits(1).says("compiles with `--mode iso`");
    let ran = run("objfpc", "begin page; missing end.").exits(1);
    assert!(!ran.errors.contains("--mode"), "{}", ran.errors);
}

#[test]
fn iso_pascal_s_faults_are_errors() {
    for (statements, message) in [
        ("i := -3; write(7 mod i)", "run-time error 200"),
        ("write(i mod (-3))", "a divisor above zero"),
        ("write(2 * -i mod 3)", "a sign cannot follow an operator"),
        ("read(i)", "run-time error 106"),
        ("reset(f)", "run-time error 102"),
        ("f^ := 1", "run-time error 103"),
        ("rewrite(f); reset(f); get(f)", "run-time error 100"),
        ("rewrite(f); seek(f, maxint); put(f)", "there is no room"),
        ("i := 3; pack(a, i, z)", "run-time error 201"),
        ("unpack(i, a, 1)", "expected an array of `char`"),
    ] {
        let variables = "i: integer; f: file of integer; a: array[1..4] of char";
        let program =
            format!("var {variables}; z: packed array[1..3] of char; begin {statements} end.");
        run("iso", &program).exits(1).says(message);
    }
}

#[test]
fn arguments_name_the_files_of_the_heading() {
    let scratch = Scratch::with(
        "p.pas",
        "program p(input, source, output, copy, numbers);
        var source, copy: text; numbers: file of integer;
        begin
          reset(source); rewrite(copy); write(copy, source^);
          rewrite(numbers); write(numbers, 7); reset(numbers); write(numbers^:1)
        end.",
    );
    scratch.write("a.txt", "a");
    let run = "phasekit run p.pas --mode iso";
    scratch.feed(run, "b").prints("b7");
    scratch.run(&format!("{run} -- a.txt b.txt")).prints("7");
    assert_eq!(scratch.read("b.txt"), "a");
}
