//! Pascal's values have the bytes that fpc gives them. The outputs and the bytes are fpc 3.2.2's.

use std::fs;

use crate::support::{Ran, Scratch};

#[test]
fn a_typed_file_of_fpcs_is_read_and_written_alike() {
    let packed = [&[20][..], &1.5f64.to_le_bytes(), &2001i32.to_le_bytes()].concat();
    for (ty, bytes, shown, output) in [
        (
            "packed record a: byte; w: real; y: integer end",
            &packed[..],
            "x.a, x.w:4:1, x.y:5",
            "20 1.5 2001",
        ),
        ("single", &1.5f32.to_le_bytes(), "x:0:1", "1.5"),
        ("extended", b"\0\0\0\0\0\0\0\xC0\xFF\xBF", "x:0:1", "-1.5"),
        (
            "record s: set of 0..9; case byte of 0: (c: char); 1: (n: word) end",
            b"\x02\x01\0\0A\x01\0\0",
            "x.s = [1, 8], x.c, x.n",
            "TRUEA321",
        ),
        (
            "{$packset 1} set of 40..50",
            b"\x01\x04",
            "x = [40, 50]",
            "TRUE",
        ),
    ] {
        let program = format!(
            "type t = {ty}; var f: file of t; x, y: t; begin assign(f, 'd'); reset(f);
            read(f, y); x := y; write(filesize(f), ' ', {shown}); seek(f, 2); write(f, x) end."
        );
        let scratch = Scratch::with("p.pas", program);
        scratch.write("d", bytes.repeat(2));
        scratch
            .run("phasekit run p.pas")
            .prints(&format!("2 {output}"));
        assert_eq!(
            fs::read(scratch.path("d")).unwrap(),
            bytes.repeat(3),
            "{ty}"
        );
    }
}

#[test]
fn what_cannot_be_laid_out_safely_is_refused() {
    for (fields, cause) in [
        (
            "case b: boolean of true: (s: ansistring)",
            "a variant cannot hold",
        ),
        (
            "case byte of 0: (a: array[1..2] of array of byte)",
            "a variant cannot hold",
        ),
        ("case byte of 0: (p: ^integer); 1: (n: int64)", "add a tag"),
        ("e: record end; n: integer", "empty records"),
    ] {
        Scratch::with("p.pas", format!("type t = record {fields} end; begin end."))
            .run("phasekit run p.pas")
            .exits(1)
            .says(cause);
    }
}

#[test]
fn a_number_in_a_pointers_variant_reaches_nothing() {
    let program = "var v: record case k: byte of 0: (p: ^integer); 1: (n: int64) end;
        begin v.n := 4096; v.p^ := 1 end.";
    Scratch::with("p.pas", program)
        .run("phasekit run p.pas")
        .exits(1)
        .says("error 216");
}

#[test]
fn a_single_overflows() {
    Scratch::with("p.pas", "var s: single; begin s := 1e38; s := s * 10 end.")
        .run("phasekit run p.pas")
        .exits(1)
        .says("error 205");
}

/// Runs the RPN of a program with some of its text replaced.
fn run_edited(program: &str, from: &str, to: &str) -> Ran {
    let scratch = Scratch::with("p.pas", program);
    let rpn = scratch.run("lex-phase p.pas | parse-phase | rpn-phase");
    scratch.feed("exec-phase", rpn.shows(from).output.replace(from, to))
}

#[test]
fn a_layout_that_is_written_by_hand_is_checked() {
    let program = "type t = packed record n: int64; s: ansistring end; u = set of 0..9; begin end.";
    for (from, to, cause) in [
        ("offset: 8", "offset: 4", "shares its bytes"),
        ("bytes: 16", "bytes: 15", "do not fit"),
        ("bytes: 4", "bytes: 33", "not 1 to 32"),
    ] {
        run_edited(program, from, to).exits(1).says(cause);
    }
}

#[test]
fn the_generator_of_stored_files_keeps_its_sequence() {
    let program = "begin write(random(1000), ' ', random(1000)) end.";
    run_edited(program, "twister.int", "system.random.int").prints("602 260");
}
