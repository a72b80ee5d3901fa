//! What a Pascal program's input, output and files do beyond the standard output of a fixture.

use std::fs;

use crate::support::Scratch;

/// Prints the length of a line, and `так` before the line.
const ECHO_IN_CP1251: &[u8] =
    b"var s: string;\nbegin readln(s); writeln(length(s), ' \xF2\xE0\xEA ', s) end.";

#[test]
fn a_code_page_is_utf8_at_the_console() {
    let scratch = Scratch::with("echo.pas", ECHO_IN_CP1251);
    for input in ["ні\r\n".as_bytes(), "\u{FEFF}ні".as_bytes(), b"\xED\xB3\n"] {
        scratch
            .feed("phasekit run echo.pas --encoding cp1251", input)
            .prints("2 так ні\n");
    }
}

#[test]
fn raw_bytes_are_not_converted() {
    let scratch = Scratch::with("echo.pas", ECHO_IN_CP1251);
    scratch.write("input", "н");
    let mut command =
        scratch.command("phasekit run echo.pas --encoding cp1251 --raw-bytes --input input");
    assert_eq!(
        command.output().unwrap().stdout,
        b"2 \xF2\xE0\xEA \xD0\xBD\n"
    );
}

#[test]
fn a_file_gets_the_programs_own_bytes_even_if_it_is_left_open() {
    let program = b"var f: text;\nbegin assign(f, '\xF2\xE0\xEA'); rewrite(f); write(f, '\xF2\xE0\xEA'); halt end.";
    let scratch = Scratch::with("save.pas", program);
    scratch
        .run("phasekit run save.pas --encoding cp1251")
        .prints("");
    assert_eq!(fs::read(scratch.path("так")).unwrap(), b"\xF2\xE0\xEA");
}

#[test]
fn no_files_holds_for_every_routine_even_without_checks() {
    for call in [
        "reset(f)",
        "rewrite(f)",
        "append(f)",
        "erase(f)",
        "rename(f, 'moved')",
        "fileexists('data')",
    ] {
        let program =
            format!("uses sysutils; var f: text;\nbegin {{$I-}} assign(f, 'data'); {call} end.");
        let scratch = Scratch::with("touch.pas", program);
        scratch.write("data", "kept");
        scratch
            .run("phasekit run touch.pas --no-files")
            .exits(1)
            .says("may use no files");
        assert_eq!(scratch.read("data"), "kept");
    }
}

#[test]
fn the_console_is_no_file() {
    let program = "var f: text;\nbegin assign(f, ''); rewrite(f); write(f, 1); close(f); write(stderr, 2); write(3) end.";
    let scratch = Scratch::with("streams.pas", program);
    let ran = scratch.run("phasekit run streams.pas --no-files").exits(0);
    assert_eq!((&*ran.output, &*ran.errors), ("13", "2"));
}

#[test]
fn a_failure_names_its_cause() {
    for (statements, message) in [
        (
            "read(n)",
            "106: expected an integer in the input, found `3.5`",
        ),
        (
            "assign(f[1], 'absent'); reset(f[1])",
            "2: cannot open the file `absent`",
        ),
        (
            "write(input, 1)",
            "105: the standard input or output is not open for writing",
        ),
        ("val('1e400', x)", "205: the number is too large"),
        ("write(1:maxint)", "the width 2147483647 is over the limit"),
        (
            "for n := 1 to 300 do begin assign(f[n], 'p.pas'); reset(f[n]) end",
            "200 files are open",
        ),
    ] {
        let program =
            format!("var f: array[1..300] of text; n: integer; x: real;\nbegin {statements} end.");
        Scratch::with("p.pas", program)
            .feed("phasekit run p.pas", "3.5")
            .exits(1)
            .says(message);
    }
}
