//! Pascal's tokens, directives and syntax errors.

use serde_json::Value;

use crate::support::{Ran, Scratch, project};

fn tokens(text: &str) -> Vec<Value> {
    let ran = Scratch::with("p.pas", text).run("lex-phase p.pas --format json");
    let file: Value = serde_json::from_str(&ran.exits(0).output).unwrap();
    file["tokens"].as_array().unwrap().clone()
}

/// One field of each token, with a dash where it has none.
fn each(field: &str, text: &str) -> String {
    let tokens = tokens(text);
    let values = tokens
        .iter()
        .map(|token| token[field].as_str().unwrap_or("-"));
    values.collect::<Vec<_>>().join(" ")
}

fn parse(text: &str) -> Ran {
    Scratch::with("p.pas", text).run("lex-phase p.pas | parse-phase")
}

#[test]
fn numbers_and_strings_end_where_they_should() {
    let cases = [
        ("1..5", "IntNum DotDot IntNum"),
        ("1to 3do", "IntNum To IntNum Do"),
        ("5.; 1.e2 25E-2", "RealNum Semi RealNum RealNum"),
        ("$Ff %101 &17", "IntNum IntNum IntNum"),
        ("'it''s'#10#$41'{' BeGiN", "StringConst Begin"),
        ("a(.1.)**2", "Ident LBracket IntNum RBracket Power IntNum"),
    ];
    for (text, kinds) in cases {
        assert_eq!(each("kind", text), kinds, "{text}");
    }
}

#[test]
fn comments_and_excluded_text_make_no_tokens() {
    let cases = [
        "a { x { (* } ' } b",
        "a (* x (* { *) ' **) b",
        "a // { '\nb",
        "a { {$IFDEF X} } b",
        "a {$IFDEF X} ? 'open\n {$IFDEF FPC} c {$ELSE} d {$ENDIF} {$ELSE} b {$ENDIF}",
        "{$define x}{$ifdef X} a {$endif}{$undef x}{$ifndef X} b {$endif}",
        "{$IFDEF X}{$DEFINE Y}{$ENDIF} a {$IFDEF Y} c {$ENDIF} b",
        "{$IF defined(X)} c {$ELSEIF not defined(X)} a {$ELSE} d {$IFEND} b",
        "{$R-}{$IFOPT R-} a {$ENDIF} {$APPTYPE CONSOLE} {$R *.res} b",
    ];
    for text in cases {
        assert_eq!(each("text", text), "a b", "{text}");
    }
    assert_eq!(each("text", "END {} .. ? ' {"), "END .");
}

#[test]
fn switches_stand_on_the_tokens_after_them() {
    let text = "a {$R-,q-} b (*$IOCHECKS OFF*) c {$R+}{$Q+}{$I+} d {$mode Delphi} e";
    assert_eq!(
        each("flags", text),
        "- R-Q- R-Q-I- - H+P+ packenum=1 packset=1 mode=delphi"
    );
    parse("{$I-} begin end.").exits(0).shows("flags: \"I-\"");
}

#[test]
fn lexical_faults_are_located() {
    let cases = [
        ("a\n{ { }\nb", "p.pas:2:1", "comments nest"),
        ("a\n(* b", "p.pas:2:1", "add `*)`"),
        ("a\n{$IFDEF X}\nb", "p.pas:2:1", "has no `{$ENDIF}`"),
        ("a {$ELSE}", "p.pas:1:3", "has no `{$IFDEF}`"),
        ("{$I %DATE%}", "p.pas:1:1", "facts about the compilation"),
        ("{$IF X > 1}{$ENDIF}", "p.pas:1:1", "this condition is not"),
    ];
    for (text, place, message) in cases {
        parse(text).exits(1).says(place).says(message);
    }
}

#[test]
fn classic_slips_are_named() {
    let cases = [
        ("begin if a then b; else c end.", "a `;` ends the `if`"),
        ("begin a[1] = 2 end.", "to assign, write `:=`"),
        ("begin for i = 1 to 2 do end.", "to assign, write `:=`"),
        ("begin if a := 2 then end.", "to compare or to define"),
        ("begin if a == 2 then end.", "a single `=`"),
        ("begin a := 1\nwriteln(a) end.", "add `;` here"),
        ("begin if a > 1 writeln(a); end.", "add `then` here"),
        ("begin if a != 1 then end.", "is written `<>`"),
        ("begin a := 2(b + 1) end.", "needs its `*`"),
        ("begin repeat a; end.", "`until` is missing"),
        (
            "procedure p; begin begin end; procedure q;",
            "an `end;` is missing",
        ),
        ("begin if a thne b end.", "did you mean `then`?"),
        ("begin a := 2,5 end.", "decimal point"),
        ("begin begin end.", "an `end;` is missing"),
        ("begin end; end.", "closes the program"),
        ("begin for var i := 1 to 2 do end.", "before `begin`"),
        ("procedure p(a: array[1..2] of real);", "`type` section"),
    ];
    for (text, hint) in cases {
        parse(text).exits(1).says(hint);
    }
}

#[test]
fn features_out_of_scope_are_named() {
    let cases = [
        ("type T = class x: real; end;", "classes"),
        ("type T = class(TObject) public end;", "classes"),
        ("type T = class(TBase, IOne) x: real; end;", "classes"),
        ("begin if o is T then end.", "the `is` and `as` of classes"),
        ("type T = interface(IBase) procedure p; end;", "interfaces"),
        ("type T = type helper for byte end;", "type helpers"),
        (
            "type T = record private x: real end;",
            "methods and advanced records",
        ),
        ("procedure T.p; begin end;", "methods and advanced records"),
        ("var x: byte; property y: byte read x;", "properties"),
        ("type T = reference to procedure;", "anonymous routines"),
        ("var a: TArray<byte>;", "generics"),
        ("generic function f<T>(a: T): T;", "generics"),
        (
            "type T = byte; operator = (a, b: T) c: boolean;",
            "operator overloading",
        ),
        ("type T = object x: real; end;", "objects"),
        ("begin try a := 1 finally end end.", "exceptions"),
        ("begin raise E.Create('') end.", "exceptions"),
        ("type generic T<X> = record end;", "generics"),
        ("operator + (a, b: T) c: T;", "operator overloading"),
        ("library u; begin end.", "libraries"),
        ("begin asm mov ax, 1 end end.", "assembly code"),
        ("var a: byte absolute b;", "`absolute` variables"),
        ("var f: file;", "untyped files"),
        ("procedure p(var x);", "untyped parameters"),
    ];
    for (text, feature) in cases {
        let message = format!("the use of {feature} is not supported");
        parse(text).exits(1).says(&message);
    }
}

#[test]
fn only_reserved_words_cannot_be_names() {
    let text = "var class, try: byte; procedure forward(out out: byte; far: byte); far; forward;
        procedure forward(out out: byte; far: byte); begin out := far end;
        begin forward(try, class) end.";
    parse(text).exits(0);
}

#[test]
fn long_chains_and_deep_nests_are_translated() {
    let programs = [
        format!("begin writeln(0{}) end.", " + 1".repeat(5_000)),
        format!(
            "begin {} writeln(5000) end.",
            "if false then else ".repeat(5_000)
        ),
        format!(
            "begin writeln({}5000{}) end.",
            "(".repeat(2_000),
            ")".repeat(2_000)
        ),
        format!(
            "begin {} writeln(5000) {} end.",
            "begin ".repeat(3_000),
            "end ".repeat(3_000)
        ),
    ];
    for program in programs {
        let scratch = Scratch::with("p.pas", program);
        scratch.run("phasekit run p.pas").prints("5000\n");
    }
}

#[test]
fn a_damaged_tree_is_translated_or_refused_with_a_message() {
    let tour = project().join("fixtures/pascal/core-language-tour.pas");
    let scratch = Scratch::with("p.pas", std::fs::read(tour).unwrap());
    let tree = scratch.run("lex-phase p.pas | parse-phase --format json");
    // Each line is a token, or opens a node.
    let lines: Vec<&str> = tree.output.lines().collect();
    let is_item = |line: &&str| line.contains("\"kind\"") && line.ends_with("},");
    let tokens: Vec<usize> = (0..lines.len()).filter(|&at| is_item(&lines[at])).collect();
    let mut random = fastrand::Rng::with_seed(1);
    let mut refusals = 0;
    for _ in 0..40 {
        let [at, other] = [(); 2].map(|()| *random.choice(&tokens).unwrap());
        let misspelt = lines[at].replace("\"text\": \"", "\"text\": \"'");
        let mut damaged = lines.clone();
        damaged[at] = ["", lines[other], &misspelt][random.usize(..3)];
        let ran = scratch.feed("rpn-phase", damaged.join("\n"));
        if ran.code != Some(0) {
            ran.exits(1).says("--> p.pas:");
            refusals += 1;
        }
    }
    assert!(refusals > 10, "{refusals}");
}
