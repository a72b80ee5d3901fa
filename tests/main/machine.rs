//! Frames, memory and their limits, and the machine on RPN that has been tampered with.

use std::io;

use phasekit::{Format, Language, Options, PhaseFile, Source, exec, lex, parse, rpn};
use serde_json::Value;

use crate::support::{Scratch, files_in, project};

fn pascal(text: &str) -> Scratch {
    Scratch::with("a.pas", text)
}

#[test]
fn a_fault_shows_the_calls_with_their_arguments() {
    let program = "function f(n: integer; s: string): integer;
        begin if n = 0 then f := 1 div n else f := f(n - 1, s + 'x') end;
        begin writeln(f(30, '')) end.";
    let ran = pascal(program).run("phasekit run a.pas").exits(1);
    ran.says("run-time error 200")
        .says("in f(n = 28, s = 'xx'), called at line 2")
        .says("21 calls more")
        .says("in f(n = 30, s = ''), called at line 3");
}

#[test]
fn runaway_recursion_ends_whatever_its_frames_hold() {
    for variables in ["n: integer", "a: array[1..100000] of integer"] {
        let program = format!("procedure p; var {variables}; begin p end; begin p end.");
        pascal(&program)
            .run("phasekit run a.pas")
            .exits(1)
            .says("error 202");
    }
}

#[test]
fn every_way_to_grow_meets_the_memory_limit() {
    for growth in [
        "new(p)",
        "s := s + s + 'x'",
        "setlength(a, 2 * length(a) + 1)",
        "r",
    ] {
        let program = format!(
            "var p: ^int64; s: ansistring; a: array of int64;
            procedure r; begin r end;
            begin while true do {growth} end."
        );
        pascal(&program)
            .run("phasekit run a.pas --max-memory 1M")
            .exits(1)
            .says("limit of 1 MiB");
    }
}

#[test]
fn garbage_is_collected_and_what_is_reachable_stays() {
    let program = "type Row = record name: ansistring; cells: array of integer end;
        function made(n: integer): Row;
        begin str(n, made.name); setlength(made.cells, 1000); made.cells[999] := n end;
        var kept: array of Row; last: Row; i: integer;
        begin
          setlength(kept, 3);
          for i := 0 to 2999 do begin last := made(i); if i < 3 then kept[i] := last end;
          writeln(kept[1].name, ' ', kept[2].cells[999], ' ', last.name)
        end.";
    pascal(program)
        .run("phasekit run a.pas --max-memory 256K")
        .prints("1 2 2999\n");
}

#[test]
fn a_disposed_pointer_is_caught_after_its_block_is_used_again() {
    let program = "var p, q: ^integer; begin new(p); dispose(p); new(q); q^ := 1; writeln(p^) end.";
    pascal(program)
        .run("phasekit run a.pas")
        .exits(1)
        .says("error 216");
}

#[test]
fn a_string_is_read_before_a_later_operand_changes_it() {
    let program = "var s: string;
        function f: string; begin s := 'new'; f := '!' end;
        begin s := 'old'; s := s + f; writeln(s) end.";
    pascal(program).run("phasekit run a.pas").prints("old!\n");
}

#[test]
fn a_trace_names_the_places_that_change() {
    let program = "var a: array[1..2] of record x: integer end;
        procedure p(i: integer); begin a[i].x := 7 end;
        begin p(2) end.";
    pascal(program)
        .run("phasekit run a.pas --trace")
        .exits(0)
        .says("a[i].x = 7");
}

#[test]
fn a_variable_on_the_blackboard_may_have_the_name_of_a_word() {
    Scratch::new()
        .feed("exec-phase", "length 7 = list length 2 mod = list write")
        .prints("1\n");
}

/// Each round makes one change to the code or the tables of a fixture's RPN.
#[test]
fn tampered_rpn_never_causes_a_panic() {
    let language = Language::find("pascal").unwrap();
    let options = Options::default()
        .max_steps(3_000)
        .max_memory(1 << 20)
        .no_files(true);
    let (mut random, mut runs) = (fastrand::Rng::with_seed(1), 0);
    let rounds = std::env::var("ROUNDS").map_or(6, |rounds| rounds.parse().unwrap());
    for path in files_in(&project().join("fixtures/pascal"), "pas") {
        let tokens = lex(&Source::open(&path).unwrap(), &language);
        let code = rpn(&parse(&tokens, &language), &language).unwrap();
        let sound: Value = serde_json::from_str(&code.to_text(Format::Json).unwrap()).unwrap();
        for _ in (0..rounds).filter(|_| code.errors().is_empty()) {
            let mut file = sound.clone();
            tamper(&mut file, &mut random);
            if let Ok(code) = pipeline::read_rpn(&Source::new("a.json", &file.to_string())) {
                let run = exec(&code, &mut &b"1 2"[..], &mut io::sink(), &options).unwrap();
                runs += usize::from(!run.output().is_empty());
            }
        }
    }
    assert!(runs > 20, "only {runs} changed files got past the verifier");
}

/// Gives a row of a table the whole of another, or one of its fields.
fn tamper(file: &mut Value, random: &mut fastrand::Rng) {
    let table = random
        .choice([
            "code",
            "code",
            "code",
            "types",
            "identifiers",
            "labels",
            "routines",
            "scopes",
        ])
        .unwrap();
    let Some(rows) = file
        .get_mut(table)
        .and_then(Value::as_array_mut)
        .filter(|rows| !rows.is_empty())
    else {
        return;
    };
    let (target, donor) = (
        random.usize(..rows.len()),
        rows[random.usize(..rows.len())].clone(),
    );
    match random.choice(donor.as_object().unwrap()).unwrap() {
        _ if table == "code" => rows[target] = donor,
        (field, value) => rows[target][field] = value.clone(),
    }
}

#[test]
fn a_string_that_cannot_be_read_is_blamed_where_it_is_named() {
    for taker in ["t := 'a' +", "t := t +", "t :=", "i := length(", "write("] {
        let closing = if taker.ends_with('(') { ")" } else { "" };
        let program = format!(
            "type r = record n: byte; name: string end; var p: ^r; t: string; i: integer;
            begin {taker}\np^.name{closing} end."
        );
        for flags in ["", "--trace"] {
            let ran = pascal(&program).run(&format!("phasekit run a.pas {flags}"));
            ran.exits(1).says("is `nil`").says("a.pas:3:4");
        }
    }
}
