//! The machine for dynamic scope: its limits, its messages and its trace.

use std::fs;

use crate::support::{Ran, Scratch, files_in, project};

fn run(program: &str, flags: &str) -> Ran {
    Scratch::with("a.mt0", program).run(&format!("phasekit run a.mt0 {flags}"))
}

#[test]
fn an_uncaught_exception_shows_its_line_and_calls() {
    let program = "check = fun: n, why {\n die([n]) }\n[7].for_each(f: x { check(x, \"odd\") })";
    run(program, "")
        .exits(1)
        .says("uncaught exception: {7}")
        .says("a.mt0:2:2")
        .says("in check(n = 7, why = \"odd\"), called at line 3");
}

#[test]
fn a_map_is_no_prototype() {
    let ran = run("m = @[\"a\" => 1] <% new: m()", "");
    ran.exits(1).says("holds a Map is not supported");
}

#[test]
fn a_fault_in_a_module_names_that_file() {
    let scratch = Scratch::with("a.mt0", "m = load(\"m\")\nm.half(0)");
    scratch.write("m.mt0", "\n\nhalf = fun: n -> 1 / n");
    let ran = scratch.run("phasekit run a.mt0").exits(1);
    let ran = ran.says("a.mt0:2:").says("thrown at line 3 of ");
    ran.says("m.mt0:3:").says("3 | half = fun: n -> 1 / n");
}

#[test]
fn runaway_recursion_is_a_message() {
    for program in [
        "g = fun: () -> g() g()",
        "x = noeval: x <% x",
        "g = fun: n { [n].for_each(#g) } g(0)",
        "g = fun: n => g() -> n g()",
        "class: A { to_string => method: () -> $$this } <% new: A()",
        // Each of these binds a name in every frame, and looks below all those.
        "g = fun: g { g(2) } g(2)",
        "n = 0 g = fun: n { #n += 1 g(0) } g(0)",
        "n = 0 g = fun: () { global: n\nn += 1 g() } g()",
        "n = 0 g = fun: () { if: true { global: n\nn += 1 g() } } g()",
        "b = box: { go = fun: () { c = #b\nc.go(abs(1)) } } b.go()",
    ] {
        run(program, "").exits(1).says("endless recursion");
    }
}

#[test]
fn a_script_goes_on_after_catching_runaway_recursion() {
    let program = "n = 1 g = fun: n { [n].for_each(#g) } try: g(0) catch: e <% n";
    run(program, "").prints("1\n");
}

#[test]
fn no_handler_swallows_a_limit() {
    for (body, limit, code) in [
        ("while: true {}", "--max-steps 9999", "step-limit"),
        ("(0..1 << 60).sum()", "--max-steps 9999", "step-limit"),
        (
            "a = [] while: true a = [a]",
            "--max-memory 100000",
            "memory-limit",
        ),
        (
            "g = fun: () -> g() g()",
            "--max-memory 100000",
            "memory-limit",
        ),
    ] {
        run(&format!("try: {{ {body} }} catch: e {{}}"), limit)
            .exits(1)
            .says(code);
    }
}

#[test]
fn garbage_does_not_take_the_room_of_a_large_value() {
    let program = "for: (i, 0..9) { s = nil s = \"x\".repeat(3500000) } <% \"done\"";
    run(program, "--max-memory 4M").prints("done\n");
}

#[test]
fn a_deep_box_that_gains_a_variable_is_found() {
    let program = "who = fun: () -> \"main\"
        dive = fun: n, all {
            b = box: { var: go = fun: n, all -> dive(n, all) }
            all.add(b)
            if: n > 0 { return: b.go(n - 1, all) }
            <% who()
            all[7].who = fun: () -> \"box\"
            <% who()
        }
        dive(20, [])
        dive(9, [])";
    run(program, "").prints("main\nbox\nmain\nbox\n");
}

#[test]
fn main_returns_the_status_after_its_handlers() {
    run("on_exit({ <% \"bye\" }) 3! <% 0", "")
        .exits(3)
        .shows("bye");
}

#[test]
fn a_trace_shows_each_change_and_runs_no_script() {
    let program =
        "class: A { n => 1, to_string => method: () -> die(0) } a = new: A() x = 2 x *= 3";
    run(program, "--trace")
        .exits(0)
        .says("a = A(1)")
        .says("x = 6");
}

/// A trace uses no fast form, so it is an oracle for them, down to the step at which a run stops.
#[test]
fn the_fast_forms_do_as_the_general_way() {
    let programs = files_in(&project().join("fixtures/methan0l"), "mt0");
    let is_chosen = |name: &str| {
        ["machine-", "program-", "scope-"]
            .iter()
            .any(|kind| name.starts_with(kind))
    };
    let mut compared = 0;
    for path in programs
        .iter()
        .filter(|path| is_chosen(&path.file_name().unwrap().to_string_lossy()))
    {
        let scratch = Scratch::with("a.mt0", fs::read(path).unwrap());
        let run_file = |flags: &str| {
            scratch.run(&format!(
                "phasekit run a.mt0 --max-steps 3000 --keep out {flags}"
            ));
            let file = scratch.read("out/a.run.ron");
            file[file.find("output:").unwrap()..].to_owned()
        };
        assert_eq!(run_file(""), run_file("--trace"), "{}", path.display());
        compared += 1;
    }
    assert!(compared > 5);
}
