//! Pipes and full disks: no command says that all is well over a file that is cut short or stale.

use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;

use crate::support::{SUM, Scratch};

const MEBIBYTES: usize = 4096;
const ENDLESS: &str = "while true do writeln(1)";

#[test]
fn a_file_that_has_no_room_is_a_fault() {
    let writes = "assign(f, 'o'); rewrite(f); for i := 1 to 1000 do writeln(f, i)";
    for (name, text) in [
        (
            "p.pas",
            format!("var f: text; i: integer; begin {writes} end."),
        ),
        (
            "p.pas",
            format!("var f: text; i: integer; begin {writes}; halt end."),
        ),
        (
            "p.pas",
            format!("var f: text; i: integer; begin {{$I-}} {writes}; close(f) end."),
        ),
        (
            "p.mt0",
            format!("File@write_contents(\"o\", \"{}\")", "x".repeat(4000)),
        ),
    ] {
        Scratch::with(name, text)
            .capped(
                MEBIBYTES,
                &format!("trap '' XFSZ; ulimit -f 1; phasekit run {name}"),
            )
            .exits(1)
            .says("cannot write");
    }
}

#[test]
fn a_closed_pipe_is_an_error_if_the_program_writes_files() {
    let pascal = format!("var f: text; begin {ENDLESS}; assign(f, 'o'); rewrite(f) end.");
    let scratch = Scratch::with("p.pas", pascal);
    scratch.write("p.mt0", "import: \"save\"\nwhile (true) { <% 1 }");
    scratch.write("save.mt0", "File@write_contents(\"o\", 1)");
    for name in ["p.pas", "p.mt0"] {
        let line = format!("(phasekit run {name}; echo $? > status) | head -1");
        scratch.capped(MEBIBYTES, &line).says("closed-pipe");
        assert_eq!(scratch.read("status"), "2\n");
    }
}

#[test]
fn an_interrupted_keep_leaves_no_earlier_run_file() {
    let scratch = Scratch::with("p.pas", "begin end.");
    scratch.run("phasekit run p.pas --keep out").exits(0);
    scratch.write("p.pas", format!("begin {ENDLESS} end."));
    scratch
        .capped(MEBIBYTES, "phasekit run p.pas --keep out | head -1")
        .says("closed-pipe");
    assert!(scratch.read("out/p.tokens.ron").contains("while"));
    assert!(!scratch.path("out/p.run.ron").exists());
}

#[test]
fn a_submission_may_come_through_a_pipe() {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    zip.start_file("p.out", SimpleFileOptions::default())
        .unwrap();
    zip.write_all(b"7\n").unwrap();
    let scratch = Scratch::with("lab/p.z99", SUM);
    let command = "phasekit grade lab /dev/stdin --phases exec --csv marks.csv";
    scratch
        .feed(command, zip.finish().unwrap().into_inner())
        .exits(0);
    assert!(scratch.read("marks.csv").contains("stdin,100"));
}

#[test]
fn a_program_may_come_through_a_pipe() {
    let scratch = Scratch::with("p.z99", SUM);
    scratch.run("phasekit run p.z99 --keep .").exits(0);
    for product in ["tokens", "tree", "rpn", "run"] {
        for program in ["/dev/stdin --language z99", "/dev/stdin", "-"] {
            let command = format!("phasekit check {program} p.{product}.ron");
            scratch.feed(&command, SUM).prints("score: 100.0%\n");
        }
    }
    scratch
        .feed("phasekit check p.z99 -", "7\n")
        .prints("score: 100.0%\n");
    scratch.feed("phasekit check p.z99 -", "8\n").exits(1);
    scratch
        .feed("phasekit grammar /dev/stdin", "%%\ns: 'a' s | ;\n")
        .exits(0)
        .shows("FIRST");
    scratch.write("data", "here");
    let script = "<% File@read_contents(\"data\")";
    scratch
        .feed("phasekit run /dev/stdin --language methan0l", script)
        .prints("here\n");
}
