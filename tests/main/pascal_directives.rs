//! A Pascal directive is followed, known to be harmless, or refused. The outputs are fpc 3.2.2's.

use crate::support::{Ran, Scratch};

fn run(directives: &str, program: &str) -> Ran {
    Scratch::with("p.pas", format!("{directives}\n{program}")).run("phasekit run p.pas")
}

#[track_caller]
fn prints(program: &str, cases: &[(&str, &str)]) {
    for (directives, output) in cases {
        let ran = run(directives, program).exits(0);
        assert_eq!(ran.output, *output, "{directives}");
    }
}

#[test]
fn complete_evaluation_calls_both_operands() {
    prints(
        "var n: integer; function f: boolean; begin inc(n); f := false end;
        begin if f and f then; if true or f then; write(false and f, n) end.",
        &[
            ("", "FALSE1"),
            ("{$B+}", "FALSE4"),
            ("{$BOOLEVAL ON}", "FALSE4"),
            ("{$R-,b+}", "FALSE4"),
            ("{$B+}{$B-}", "FALSE1"),
        ],
    );
}

#[test]
fn switches_are_set_saved_and_reset_as_in_fpc() {
    prints(
        "begin write(sizeof(string)) end.",
        &[
            ("{$push}{$H+}{$pop}", "256"),
            ("{$H+}{$push}{$push}{$H-}{$pop}{$pop}", "8"),
            ("{$H+}{$mode objfpc}", "256"),
            ("{$modeswitch ansistrings}", "8"),
            ("{$LONGSTRINGS ON please}", "8"),
            ("{$ H+}", "256"),
            ("{$R-, H+}", "256"),
            ("{$A8,H+}", "256"),
            ("{$ifopt B-}{$H+}{$endif}", "8"),
            ("{$ifdef unix}{$H+}{$endif}", "8"),
            ("{$ifdef windows}{$H+}{$nonsense}{$endif}", "256"),
        ],
    );
}

#[test]
fn a_condition_is_an_expression() {
    for (condition, output) in [
        ("defined (unix) and not defined(windows)", "1"),
        ("defined(n) and (n > 3)", ""),
        ("defined(fpc) xor true", ""),
        ("(fpc_version > 2) or (fpc_release >= 9)", "1"),
        ("fpc_fullversion<20604", ""),
        ("sizeof(pointer) <> 2 + 3 * 2", ""),
    ] {
        let program = format!("begin {{$if {condition}}} write(1) {{$endif}} end.");
        run("", &program).prints(output);
    }
    for condition in ["declared(x)", "n > 3", "1 div 0", "(1", "1 1", "é", ""] {
        run(&format!("{{$if {condition}}}{{$endif}}"), "begin end.")
            .exits(1)
            .says("this condition is not supported");
    }
}

#[test]
fn packing_changes_sizes() {
    prints(
        "type e = (a, b); wide = (c, d = 300); s = set of 40..50;
        r = record x: byte; case boolean of true: (y: int64); false: (z: word) end;
        p = packed record x: byte; inner: record y: byte; z: int64 end end;
        begin write(sizeof(e), sizeof(wide):2, sizeof(s):3, sizeof(r):3, sizeof(p):3) end.",
        &[
            ("", "4 4 32 16 10"),
            ("{$packenum 1}", "1 2 32 16 10"),
            ("{$Z2}", "2 2 32 16 10"),
            ("{$packset 1}", "4 4  2 16 10"),
            ("{$packrecords 2}", "4 4 32 10 10"),
            ("{$A+}", "4 4 32 12 10"),
            ("{$A-,Z1}", "1 2 32  9 10"),
            ("{$mode delphi}", "1 2  2 16 10"),
            ("{$push}{$Z1}{$A1}{$pop}", "4 4 32 16 10"),
        ],
    );
    prints(
        "type p = packed record i: integer; b: byte end; q = record b: byte; x: p end;
        begin write(sizeof(p), sizeof(q):3) end.",
        &[("", "5 12"), ("{$A2}", "5  8")],
    );
    prints(
        "type e = (a, b); var v: array[1..2] of e; n: word;
        begin fillchar(v, sizeof(v), 1); n := 256; write(v[2], e(n)) end.",
        &[("{$packenum 1}", "ba")],
    );
}

#[test]
fn a_mode_sets_the_size_of_integer_and_the_meaning_of_names() {
    prints(
        "var n, result: integer;
        function f: integer; begin inc(n); result := 7; f := 1; if n < 3 then f := f + 10 end;
        begin write(f, ' ', result, ' ', sizeof(n), ' ', maxint) end.",
        &[
            ("{$mode objfpc}", "11 0 4 2147483647"),
            ("{$mode delphi}", "21 0 4 2147483647"),
            ("{$mode fpc}", "11 7 2 32767"),
            ("{$mode tp}", "21 7 2 32767"),
        ],
    );
    prints(
        "var p: procedure; begin p := nil; write(@p = nil) end.",
        &[("", "FALSE"), ("{$mode delphi}", "TRUE")],
    );
}

#[test]
fn the_usual_headings_of_course_programs_are_harmless() {
    let headings = [
        "{$A+,B-,D+,E+,F-,G-,I+,L+,N-,O-,P-,Q-,R-,S+,T-,V+,X+}{$M 16384,0,655360}",
        "{$A8,B-,C+,D+,E-,F-,G+,H+,I+,J-,K-,L+,M-,N+,O+,P+,Q-,R-,S-,T-,U-,V+,W-,X+,Y+,Z1}",
        "{$APPTYPE CONSOLE}{$R *.res}{$MAXSTACKSIZE $00100000}{$WARN UNSAFE_CODE OFF}",
        "{$mode objfpc}{$H+}{$inline on}{$goto on}{$optimization level2}{$macro on}",
        "{$codepage utf8}{$define n:=5}{$bitpacking off}{$message 'hello, world'}",
        "uses {$IFDEF UNIX} cthreads, {$ENDIF} math;",
    ];
    prints("begin write(1) end.", &headings.map(|text| (text, "1")));
}

#[test]
fn any_other_directive_is_refused_at_its_line() {
    let cases = [
        ("{$macro on}{$define n:=5}", "macros"),
        ("{$mode macpas}", "`{$mode macpas}`"),
        ("{$modeswitch result-}", "`{$modeswitch result-}`"),
        ("{$zerobasedstrings on}", "is not supported"),
        ("{$bitpacking on}", "is not supported"),
        ("{$packenum 3}", "is not supported"),
        ("{$L lib.o}", "is not supported"),
        ("{$nonsense}", "is not supported"),
        ("{$pop}", "has no `{$PUSH}`"),
        ("{$error too old}", "too old"),
        ("{$message fatal 'no'}", "stops its compilation"),
        ("{$codepage utf8} const s = 'é';", "wide strings"),
        (
            "{$P+} var t: string[3]; procedure p(var s: string); begin p(t) end;",
            "open strings",
        ),
    ];
    for (text, cause) in cases {
        let ran = run(text, "begin write(1) end.").exits(1);
        assert_eq!(ran.says("p.pas:1:").says(cause).output, "");
    }
}
