//! The parts of Methan0l's library that depend on how a script is launched.

use crate::support::Scratch;

#[test]
fn modules_are_found_from_the_programs_folder() {
    let scratch = Scratch::with(
        "app/a.mt0",
        "<% load('x').n :: load(\"y\").n :: load(\"#:x.mt0\").n",
    );
    scratch.write("app/x.mt0", "n = 1");
    scratch.write("app/y/y.mt0", "n = 2");
    scratch.run("phasekit run app/a.mt0").prints("121\n");
    scratch
        .run("lex-phase app/a.mt0 | parse-phase | rpn-phase | exec-phase")
        .prints("121\n");
}

#[test]
fn modules_that_load_each_other_are_a_message() {
    let scratch = Scratch::with("a.mt0", "import: \"b\"");
    scratch.write("b.mt0", "import: \"a\"");
    scratch
        .run("phasekit run a.mt0")
        .exits(1)
        .says("load each other in a circle");
}

#[test]
fn launch_arguments_follow_the_programs_absolute_path() {
    let program =
        "all = get_launch_args() <% all[1..3] :: (File@absolute_path(\"a.mt0\") == all[0])";
    Scratch::with("app/a.mt0", program)
        .run("phasekit run app/a.mt0 -- one 2")
        .prints("{one, 2}true\n");
}

#[test]
fn err_writes_to_standard_error() {
    let ran = Scratch::with("a.mt0", "err([\"trouble\"]) <% 1").run("phasekit run a.mt0");
    ran.says("{trouble}\n").shows("1\n");
}

#[test]
fn a_loop_inside_the_library_counts_its_steps() {
    let program = "try: (0..1_000_000_000_000).sum() catch: e {}";
    Scratch::with("a.mt0", program)
        .run("phasekit run a.mt0 --max-steps 1000")
        .exits(1)
        .says("step-limit");
}
