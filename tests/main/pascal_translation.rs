//! The RPN that Pascal is translated to, and the debug view.

use crate::support::{Ran, SUM, Scratch};

const DECLARATIONS: &str = "var i, n: integer; x: real; a, b: boolean;";

/// The blackboard form of a main block, without its legend.
fn postfix(statements: &str) -> Ran {
    let mut ran = Scratch::with("p.pas", format!("{DECLARATIONS} begin {statements} end."))
        .run("lex-phase p.pas | parse-phase | rpn-phase --format postfix");
    ran.output.truncate(ran.output.find("where (").unwrap());
    ran
}

fn debug(program: &str) -> Ran {
    Scratch::with("p.pas", program).run("phasekit run p.pas --debug")
}

#[test]
fn a_conversion_is_a_word() {
    postfix("x := i").prints("x i real = return\n");
}

#[test]
fn conditions_are_jumps() {
    postfix("if a and b then i := 1").prints("a l0 JF b l0 JF i 1 = return\nl0=9\n");
    postfix("if not (a or b) then i := 1").prints("a not l0 JF b not l0 JF i 1 = return\nl0=11\n");
    postfix("a := a and b").prints("a a l0 JF b l0 JF true l1 Jump false = return\nl0=10 l1=11\n");
    postfix("while true do break").prints("l0 Jump l1 Jump return\nl0=4 l1=0\n");
}

#[test]
fn constant_bounds_need_no_temporary_and_no_first_test() {
    postfix("for i := 1 to 9 do n := i")
        .prints("i 1 = l0 Jump i i succ = n i = i 9 >= l1 JF return\nl0=9 l1=5\n");
}

#[test]
fn a_condition_with_a_constant_operand_has_a_value() {
    let mut statements = String::new();
    let mut expected = String::new();
    for (variable, constant) in [(false, false), (false, true), (true, false), (true, true)] {
        statements += &format!(
            "a := {variable}; writeln(ord(a or {constant}), ord({constant} or a), \
             ord(a and {constant}), ord({constant} and a));"
        );
        let [either, both] = [variable || constant, variable && constant].map(u8::from);
        expected += &format!("{either}{either}{both}{both}\n");
    }
    Scratch::with("p.pas", format!("{DECLARATIONS} begin {statements} end."))
        .run("phasekit run p.pas")
        .prints(&expected);
}

#[test]
fn types_and_scopes_of_one_name_stay_apart() {
    let program = "type int = 1..5; var k: int;
        procedure p(c: char); type t = (red); var v: t; begin write(v) end;
        procedure p(n: int64); type t = (blue); var v: t; begin write(v) end;
        begin p('c'); k := 5; p(k) end.";
    let scratch = Scratch::with("p.pas", program);
    scratch
        .run("lex-phase p.pas | parse-phase | rpn-phase | exec-phase")
        .prints("redblue");
    scratch
        .run("lex-phase p.pas | parse-phase | rpn-phase --format text")
        .shows("int#2")
        .shows("t#2")
        .shows("p#2:");
}

#[test]
fn the_debug_view_shows_nested_scopes_and_the_frames_at_an_error() {
    debug(
        "program nest; const limit = 3; type pair = record x, y: byte end; var total: integer;
        procedure outer(var sum: integer; const step: byte);
          function inner(n: integer): real; begin inner := sum div n end;
        begin sum := 41; inner(0) end;
        begin outer(total, 7) end.",
    )
    .exits(1)
    .says("Syntax tree\nprogram\n")
    .says("Scope inner, level 2, in outer")
    .says("record x: byte; y: byte end")
    .says("int64 = 3")
    .says("procedure(var sum: integer; const step: byte)")
    .says("function(n: integer): real")
    .says("Frame 2: inner, at line 3")
    .says("sum   integer     41")
    .says("Frame 0: nest, at line 5");
}

#[test]
fn the_debug_view_shortens_a_deep_stack_and_leaves_the_output_alone() {
    let ran = debug(
        "procedure down(n: integer); begin if n = 0 then halt; down(n - 1) end;
        begin write('out'); down(1000) end.",
    );
    assert_eq!(ran.output, "out");
    assert!(ran.errors.matches("Frame ").count() < 100);
    ran.exits(0).says("Frame 1001: down").says("calls more ...");
}

#[test]
fn the_debug_view_stops_at_the_phase_that_fails() {
    let ran = debug("begin x := 1 end.").exits(1).says("Syntax tree");
    assert!(!ran.errors.contains("Scope") && !ran.errors.contains("Call stack"));
}

#[test]
fn the_debug_view_serves_a_language_without_scopes() {
    Scratch::with("sum.z99", SUM)
        .run("phasekit run sum.z99 --debug")
        .exits(0)
        .says("a     variable  int")
        .says("Frame 0\n");
}
