//! The commands: pipes and files, exit codes, and what they do with a wrong call.

use std::io::{BufRead, BufReader, Write};
use std::sync::mpsc;
use std::time::Duration;

use crate::support::{SUM, Scratch, files_in, program};

const PIPELINE: &str = "lex-phase p.z99 | parse-phase | rpn-phase | exec-phase";

#[test]
fn pipes_files_and_one_process_give_the_same_files() {
    let scratch = Scratch::with("p.z99", SUM);
    scratch.run(PIPELINE).prints("7\n");
    scratch.run("lex-phase p.z99 -o p.tokens.ron").prints("");
    scratch
        .run("parse-phase p.tokens.ron -o p.tree.ron")
        .prints("");
    scratch.run("rpn-phase p.tree.ron -o p.rpn.ron").prints("");
    scratch
        .run("exec-phase p.rpn.ron -o p.run.ron")
        .prints("7\n");
    scratch.run("phasekit run p.z99 --keep kept").prints("7\n");
    for name in ["p.tokens.ron", "p.tree.ron", "p.rpn.ron", "p.run.ron"] {
        assert_eq!(scratch.read(name), scratch.read(&format!("kept/{name}")));
    }
}

#[test]
fn a_source_can_come_from_standard_input() {
    let pipeline = "lex-phase - --language z99 | parse-phase - | rpn-phase | exec-phase";
    Scratch::new().feed(pipeline, SUM).prints("7\n");
}

#[test]
fn each_help_shows_an_example() {
    for command in [
        "lex-phase",
        "parse-phase",
        "rpn-phase",
        "exec-phase",
        "phasekit",
        "phasekit run",
        "phasekit test",
    ] {
        Scratch::new()
            .run(&format!("{command} --help"))
            .exits(0)
            .shows("Example");
    }
}

#[test]
fn a_fault_of_any_phase_exits_1_and_is_printed_once() {
    for statement in ["a = 1 ? 2;", "a = = 1;", "a = c;", "a = 1 / 0;"] {
        let scratch = Scratch::with("p.z99", program(statement));
        let piped = scratch
            .run(PIPELINE)
            .exits(1)
            .says("p.z99:4:")
            .says(statement);
        assert_eq!(
            piped.errors.matches("error[").count(),
            1,
            "{}",
            piped.errors
        );
        assert_eq!(
            scratch.run("phasekit run p.z99").exits(1).errors,
            piped.errors
        );
    }
}

#[test]
fn errors_in_a_named_file_are_printed_again() {
    let scratch = Scratch::with("p.z99", program("a = ?;"));
    scratch.run("lex-phase p.z99 -o p.ron").exits(1);
    scratch
        .run("parse-phase p.ron")
        .exits(1)
        .says("p.z99:4:5")
        .shows("unknown-character");
}

#[test]
fn static_errors_come_all_at_once_in_source_order() {
    let source =
        "program p\nvar total: int;\nbegin\ntotl = 1;\ntotal = true;\ntotal = -false;\nend.";
    let ran = Scratch::with("p.z99", source)
        .run("phasekit run p.z99")
        .exits(1)
        .says("`total`?");
    let places = ["p.z99:4:1", "p.z99:5:7", "p.z99:6:9"].map(|place| ran.errors.find(place));
    assert!(places[0].is_some() && places.is_sorted(), "{}", ran.errors);
}

#[test]
fn a_syntax_error_names_tokens_as_they_are_typed() {
    Scratch::with("p.z99", program("a = 5"))
        .run(PIPELINE)
        .exits(1)
        .says("expected `;`, found `end.`");
}

#[test]
fn a_wrong_call_exits_2() {
    let scratch = Scratch::with("p.z99", SUM);
    scratch.write("p.txt", SUM);
    scratch
        .run("lex-phase absent.z99")
        .exits(2)
        .says("absent.z99");
    scratch.run("lex-phase p.txt").exits(2).says("--language");
    scratch
        .run("lex-phase p.z99 --language z98")
        .exits(2)
        .says("`z99`");
    scratch
        .run("lex-phase p.z99 --format svg")
        .exits(2)
        .says("svg");
    scratch
        .run("lex-phase p.z99 --colour")
        .exits(2)
        .says("--colour");
}

#[test]
fn a_file_given_to_the_wrong_phase_is_sent_to_the_right_one() {
    let scratch = Scratch::with("p.z99", SUM);
    scratch.run("phasekit run p.z99 --keep .").exits(0);
    let takers = [
        ("p.z99", "lex-phase"),
        ("p.tokens.ron", "parse-phase"),
        ("p.tree.ron", "rpn-phase"),
        ("p.rpn.ron", "exec-phase"),
    ];
    for (file, right) in takers {
        for (_, wrong) in takers.into_iter().filter(|&(_, phase)| phase != right) {
            scratch.run(&format!("{wrong} {file}")).exits(2).says(right);
        }
    }
}

#[test]
fn output_never_replaces_the_input() {
    let scratch = Scratch::with("p.z99", SUM);
    scratch
        .run("lex-phase p.z99 -o ./p.z99")
        .exits(2)
        .says("p.z99");
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("p.z99", scratch.path("link.ron")).unwrap();
        scratch.run("lex-phase p.z99 -o link.ron").exits(2);
    }
    assert_eq!(scratch.read("p.z99"), SUM);

    scratch.write("p.in", "5");
    scratch
        .run("lex-phase p.z99 | parse-phase | rpn-phase | exec-phase --input p.in -o p.in")
        .exits(2);
    assert_eq!(scratch.read("p.in"), "5");
}

#[test]
fn a_failed_call_leaves_the_output_file_as_it_was() {
    let scratch = Scratch::with("old.ron", "precious");
    scratch
        .feed("parse-phase -o old.ron", "(tokens: [")
        .exits(2);
    assert_eq!(scratch.read("old.ron"), "precious");
    assert_eq!(files_in(&scratch.path(""), "").len(), 1);
}

#[test]
fn an_endless_loop_is_stopped_on_its_line() {
    let scratch = Scratch::with("p.z99", program("repeat a = 1; until a > 0;"));
    scratch
        .run(&format!("{PIPELINE} --max-steps 1000"))
        .exits(1)
        .says("error[step-limit]")
        .says("p.z99:4:");
}

#[test]
fn a_trace_shows_each_word_and_leaves_the_output_alone() {
    let ran = Scratch::with("p.z99", SUM)
        .run(&format!("{PIPELINE} --trace"))
        .exits(0);
    assert_eq!(ran.output, "7\n");
    let second_cells = ran
        .errors
        .lines()
        .filter_map(|line| line.split_whitespace().nth(1));
    let words: Vec<&str> = second_cells.collect();
    assert!(
        words.ends_with(&["a", "1", "2", "3", "*", "+", "=", "a", "write"]),
        "{}",
        ran.errors
    );
}

#[test]
fn output_appears_before_a_read_waits() {
    let scratch = Scratch::with("p.z99", program("a = 1; write(a); read(b); write(b);"));
    scratch
        .run("lex-phase p.z99 | parse-phase | rpn-phase -o p.ron")
        .exits(0);
    for command in ["exec-phase p.ron", "phasekit run p.z99"] {
        let mut child = scratch.command(command).spawn().unwrap();
        let (mut input, output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
        let (sender, lines) = mpsc::channel();
        std::thread::spawn(move || {
            BufReader::new(output)
                .lines()
                .try_for_each(|line| sender.send(line.unwrap()))
        });
        let next_line = || {
            lines
                .recv_timeout(Duration::from_secs(60))
                .expect("the output was held back")
        };
        assert_eq!(next_line(), "1");
        input.write_all(b"2\n").unwrap();
        assert_eq!(next_line(), "2");
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    let scratch = Scratch::with("long.z99", program(&"a = 1;\n".repeat(2000)));
    scratch.write(
        "endless.z99",
        program("a = 1; repeat write(a); until a > 0;"),
    );
    for command in ["lex-phase long.z99", "phasekit run endless.z99"] {
        let mut child = scratch.command(command).spawn().unwrap();
        drop(child.stdout.take());
        let result = child.wait_with_output().unwrap();
        assert_eq!(String::from_utf8_lossy(&result.stderr), "", "{command}");
    }
}
