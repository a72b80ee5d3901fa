//! Pascal's static errors, and the rarer things that its checker must accept.

use serde_json::Value;

use crate::support::Scratch;

fn errors(text: &str) -> Vec<Value> {
    let pipeline = "lex-phase p.pas | parse-phase | rpn-phase --format json";
    let ran = Scratch::with("p.pas", text).run(pipeline).exits(1);
    let file: Value = serde_json::from_str(&ran.output).unwrap();
    file["errors"].as_array().unwrap().clone()
}

/// Each program has one error, on its second line, which says this.
#[track_caller]
fn refuses(cases: &[(&str, &str)]) {
    for (text, said) in cases {
        let errors = errors(text);
        let [error] = &errors[..] else {
            panic!("{text}\n{errors:#?}");
        };
        assert!(error.to_string().contains(said), "{text}\n{error:#}");
        assert_eq!(
            (&error["phase"], &error["line"]),
            (&"rpn".into(), &2.into()),
            "{text}"
        );
    }
}

#[test]
fn an_unknown_name_gets_the_likeliest_explanation() {
    refuses(&[
        (
            "var Total: byte; begin\n totl := 1 end.",
            "did you mean `Total`?",
        ),
        ("begin\n writenl(1) end.", "did you mean `writeln`?"),
        (
            "var\n i: intger; begin i := 1 end.",
            "did you mean `integer`?",
        ),
        (
            "var r: record size: byte end; begin\n r.sise := 1 end.",
            "did you mean `size`?",
        ),
        ("begin\n clrscr end.", "add `uses crt;`"),
        ("begin\n write(2 ** 3) end.", "add `uses math;`"),
        ("var p: pointer; begin\n getmem(p, 4) end.", "not supported"),
        (
            "uses\n graph; begin circle(1, 2, 3) end.",
            "the unit `graph` is not supported",
        ),
        ("var\n s: TFileStream; begin end.", "the use of streams"),
        ("var\n t: TThread; begin end.", "the use of threads"),
        ("var\n v: variant; begin end.", "the use of variants"),
        ("begin\n raise end.", "the use of exceptions"),
        ("begin\n goto 1 end.", "`label 1;`"),
        (
            "label 1; procedure p; begin\n goto 1 end; begin 1: end.",
            "needs `{$mode iso}`",
        ),
        (
            "label 1; procedure p; begin\n 1: end; begin end.",
            "the block that declares it",
        ),
        (
            "{$modeswitch nonlocalgoto} label 1; procedure p; begin goto 1 end; begin\n end.",
            "marks no statement",
        ),
    ]);
}

#[test]
fn declarations_are_checked() {
    refuses(&[
        (
            "var a: byte;\n A: char; begin a := 'x' end.",
            "first declared here",
        ),
        (
            "function f: byte; var\n result: byte; begin end; begin end.",
            "is its result",
        ),
        (
            "type r = record a,\n a: byte end; begin end.",
            "`a` is declared twice",
        ),
        (
            "var n: byte;\n a: array[1..n] of byte; begin a[1] := 0 end.",
            "expected a constant",
        ),
        ("type\n t = 'z'..'a'; begin end.", "'z'..'a' is reversed"),
        ("type\n t = set of integer; begin end.", "within 0..255"),
        ("var\n a: array[integer] of real; begin end.", "size limit"),
        (
            "type r = record s: ansistring end;\n f = file of r; begin end.",
            "cannot hold `ansistring`",
        ),
        (
            "const a: array[1..3] of byte =\n (1, 2); begin end.",
            "found 2 values",
        ),
        (
            "type\n p = ^node; var x: p; begin x^.next := nil end.",
            "`node` is not declared",
        ),
        ("\nprocedure p; forward;\nbegin p end.", "`p` has no body"),
        (
            "procedure p(a: byte); forward;\nprocedure p(var a: byte); begin end; begin end.",
            "differs from its earlier",
        ),
        ("label 1; begin goto 1\nend.", "marks no statement"),
    ]);
}

#[test]
fn a_mismatch_names_both_types() {
    refuses(&[
        (
            "var i: integer; begin\n i := i / 2 end.",
            "expected `integer`, found `real`",
        ),
        (
            "var s: string; begin\n s := s + 1 end.",
            "`+` cannot take `string` and `integer`",
        ),
        (
            "var x: real; begin\n if x > 0 and x < 1 then end.",
            "bind tighter",
        ),
        (
            "var i: byte; begin\n if 1 < i < 5 then end.",
            "do not chain",
        ),
        (
            "var a: array[char] of byte; begin\n a[1] := 0 end.",
            "an index of type `char`, found `integer`",
        ),
        (
            "var c: char; begin case c of\n 1: end end.",
            "expected `char`, found `integer`",
        ),
        (
            "var p: ^byte; begin\n p := p + 1 end.",
            "pointer arithmetic",
        ),
        (
            "var a: record end; b: record end; begin\n a := b end.",
            "two declarations",
        ),
        (
            "var b: byte; begin\n b := 256 end.",
            "256 is outside the range 0..255 of `byte`",
        ),
        (
            "var b: byte; begin\n b := b mod (2 - 2) end.",
            "division by zero",
        ),
    ]);
}

#[test]
fn calls_and_statements_are_checked() {
    let overloads = "procedure p(a: byte); begin end; procedure p(a: char); begin end;";
    refuses(&[
        (
            &format!("{overloads} begin\n p(1.5) end."),
            "no overload of `p` takes (`real`)",
        ),
        (
            "procedure p(a: byte; b: byte = 0); begin end; begin\n p end.",
            "takes 1 to 2 arguments",
        ),
        (
            "procedure p; begin end; begin\n write(p) end.",
            "returns nothing",
        ),
        (
            "procedure p(var a: word); begin end; var b: byte; begin\n p(b) end.",
            "exactly the type `word`, found `byte`",
        ),
        ("const n = 1; begin\n n := 2 end.", "found a constant"),
        (
            "type r = record x: byte end; procedure p(const a: array of r); begin with a[0] do\n x := 1 end; begin end.",
            "`const` parameter `a`",
        ),
        (
            "var i: byte; begin for i := 1 to 2 do\n read(i) end.",
            "inside its `for` loop",
        ),
        (
            "var x: real; begin\n for x := 1 to 2 do end.",
            "an ordinal variable",
        ),
        (
            "begin case 1 of 1..5: ;\n 0..9: end end.",
            "repeats a value",
        ),
        (
            "procedure p; begin\n break end; begin while true do p end.",
            "outside any loop",
        ),
        ("function f: byte; begin\n f end; begin end.", "write `f()`"),
    ]);
}

#[test]
fn each_fault_is_reported_once_and_in_source_order() {
    let text = "procedure later; forward;
        var a: unknown; i: integer;
        begin
          a := a + 1; a.x[2] := sqrt(a);
          i := missing * 2; writeln(missing);
          with a do field := 1;
          if i then i := 'x'
        end.";
    let errors = errors(text);
    let lines: Vec<_> = errors.iter().map(|error| &error["line"]).collect();
    assert_eq!(lines, [1, 2, 5, 7, 7]);
}

/// The outputs are fpc's.
#[test]
fn rare_forms_mean_what_they_mean_to_fpc() {
    let cases = [
        (
            "var s: string; begin s := 'ab'; inc(byte(s[0])); byte(s[3]) := 65; write(s) end.",
            "abA",
        ),
        (
            "var p: pointer; i: integer; begin p := @i; pinteger(p)^ := 4; write(integer(p^)) end.",
            "4",
        ),
        (
            "type n = record k: array of n; v: byte end; var a: n; begin setlength(a.k, 1); a.k[0].v := 2; write(a.k[0].v) end.",
            "2",
        ),
        (
            "const a: array[-1..0, 'a'..'b'] of byte = ((1, 2), (3, 4)); var i: byte; begin for i in a do if i = 4 then break else write(i) end.",
            "123",
        ),
        (
            "uses math; function max(a, b, c: byte): byte; overload; begin max := max(max(a, b), c) end; begin write(max(1, 5, 3)) end.",
            "5",
        ),
        (
            "var a: array[1..2] of record x: byte end; i: byte; begin i := 1; with a[i] do begin i := 2; x := 5 end; write(a[1].x) end.",
            "5",
        ),
        (
            "{$mode delphi} type r = record v: byte end; var p: ^r; begin new(p); p.v := 2; write(p.v) end.",
            "2",
        ),
        (
            "var b: boolean; begin b := true; write(b > false, b <= false) end.",
            "TRUEFALSE",
        ),
        (
            "var b: byte; begin b := 31; write(1 shl b, ' ', b shl 31, ' ', not (b and 200)) end.",
            "-2147483648 2147483648 247",
        ),
    ];
    for (text, output) in cases {
        Scratch::with("p.pas", text)
            .run("phasekit run p.pas")
            .prints(output);
    }
}

#[test]
fn each_of_many_overloads_is_found() {
    let each = |line: fn(usize) -> String| String::from_iter((0..40).map(line));
    let types = each(|i| format!("t{i} = record x: byte end; s{i} = 0..{i};"));
    let variables = each(|i| format!("v{i}: t{i}; w{i}: s{i};"));
    let routines = each(|i| {
        format!(
            "procedure p(a: t{i}; k: int64); begin n := n + {i} end;
             procedure p(a: s{i}); begin n := n + {i} end;"
        )
    });
    let calls = each(|i| format!("p(v{i}, 1); p(w{i});"));
    let run = |more: &str| {
        let program = format!(
            "type {types} again = 0..30; var {variables} n: longint; {routines} {more}
             begin {calls} writeln(n) end."
        );
        Scratch::with("p.pas", program).run("phasekit run p.pas")
    };
    run("").prints("1560\n");
    run("procedure p(a: again); begin end;")
        .exits(1)
        .says("overloads must differ");
}
