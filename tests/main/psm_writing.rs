//! `rpn-phase --format psm`, and the marks of answers in PSM.

use std::fs;
use std::iter::zip;

use crate::support::{Ran, Scratch, files_in, program, project};

/// Writes `p.postfix` from a program.
fn write(scratch: &Scratch, name: &str) -> Ran {
    scratch.run(&format!(
        "lex-phase {name} | parse-phase | rpn-phase --format psm -o p.postfix"
    ))
}

/// Our reals have 12 digits or more, and ints must be exact.
fn is_same_line(ours: &str, theirs: &str) -> bool {
    let real = |line: &str| {
        line.rsplit('=')
            .next()?
            .replace('~', "-")
            .parse::<f64>()
            .ok()
    };
    let is_near = |(ours, theirs): (f64, f64)| (ours - theirs).abs() <= ours.abs() * 1e-11;
    ours == theirs
        || theirs.contains(['.', 'e']) && real(ours).zip(real(theirs)).is_some_and(is_near)
}

/// Writes, runs and marks each program that ends normally. Gives the names of those refused.
fn refused_in(folder: &str, extension: &str) -> Vec<String> {
    let mut refused = Vec::new();
    for path in files_in(&project().join(folder), extension) {
        let Ok(expected) = fs::read_to_string(path.with_extension("out")) else {
            continue;
        };
        if path.with_extension("err").exists() {
            continue;
        }
        let (name, stem) = (
            format!("p.{extension}"),
            path.file_stem().unwrap().display(),
        );
        let scratch = Scratch::with(&name, fs::read(&path).unwrap());
        let written = write(&scratch, &name);
        if !scratch.path("p.postfix").exists() {
            written
                .exits(1)
                .says("error[not-in-psm]")
                .says(&format!("{name}:"));
            refused.push(stem.to_string());
            continue;
        }
        let input = fs::read_to_string(path.with_extension("in")).unwrap_or_default();
        let input = Vec::from_iter(input.split_whitespace()).join("\n");
        let ran = scratch.feed("exec-phase p.postfix", input);
        assert!(
            ran.errors.is_empty()
                && ran.output.lines().count() == expected.lines().count()
                && zip(expected.lines(), ran.output.lines()).all(|(a, b)| is_same_line(a, b)),
            "{stem}: {}{}",
            ran.output,
            ran.errors
        );
        let checked = scratch.run(&format!("phasekit check {name} p.postfix"));
        assert_eq!(
            checked.output, "score: 100.0%\n",
            "{stem}: {}",
            checked.errors
        );
    }
    refused.sort();
    refused
}

#[test]
fn every_z99_fixture_runs_back_and_gets_full_marks() {
    assert_eq!(refused_in("fixtures/z99", "z99"), ["read-each-type"]);
}

#[test]
fn so_do_those_of_ls_and_calc() {
    assert_eq!(refused_in("fixtures/ls", "ls"), [""; 0]);
    let of_several_types = [
        "a-variable-changes-its-type",
        "conditional-expression-types",
    ];
    assert_eq!(refused_in("fixtures/calc", "calc"), of_several_types);
}

/// A file with these rows, which commas separate, for [`program`].
fn answer(rows: &str) -> String {
    let rows = rows.replace(", ", "\n");
    format!(".target: PSM\n.version: 0.2\n.vars(\na int\nb int\nx float\n)\n.code(\n{rows}\n)\n")
}

#[test]
fn the_file_has_marks_addresses_and_conversions() {
    let scratch = Scratch::with("p.z99", program("read(a); if a then x = a + 0.5; fi;"));
    write(&scratch, "p.z99").prints("");
    assert_eq!(
        Vec::from_iter(scratch.read("p.postfix").split_whitespace()).join(" "),
        ".target: Postfix Machine .version: 0.3 .vars( a int b int x float ) .labels( m1 16 ) \
         .code( a l-val INP inp_op s2i conv = assign_op a r-val i2b conv m1 label JF jf \
         x l-val a r-val 0.5 float SWAP stack_op i2f conv SWAP stack_op + math_op = assign_op \
         m1 label : colon )"
    );
}

#[test]
fn what_psm_lacks_is_an_error_at_its_line() {
    let scratch = Scratch::with("p.calc", "x = 1\nif x = 1 then x = 2.5 else x = 3\ny = x\n");
    let written = write(&scratch, "p.calc").exits(1);
    written
        .says("a value whose type depends on")
        .says("p.calc:3:");
    assert!(!scratch.path("p.postfix").exists());
}

#[test]
fn a_function_gets_a_file_of_its_own() {
    let scratch = Scratch::with(
        "p.pl0",
        "var n, f;
         procedure fact; begin if n > 1 then begin f := f * n; n := n - 1; call fact end end;
         begin n := 5; f := 1; call fact; ! f end.",
    );
    for ending in ["l", "y", "ron"] {
        let file = project().join(format!("grammar/examples/pl0.{ending}"));
        scratch.write(&format!("pl0.{ending}"), fs::read(file).unwrap());
    }
    let piped =
        scratch.run("lex-phase p.pl0 --language ./pl0 | parse-phase | rpn-phase --format psm");
    piped
        .exits(1)
        .says("add `-o NAME.postfix`")
        .says("p.pl0:2:");
    write(&scratch, "p.pl0 --language ./pl0").prints("");
    scratch.run("exec-phase p.postfix").prints("120\n");
    let check = || scratch.run("phasekit check p.pl0 p.postfix --language ./pl0");
    check().prints("score: 100.0%\n");
    let wrong = scratch.read("p$fact.postfix").replace("*  ", "+  ");
    scratch.write("p$fact.postfix", wrong);
    check().exits(1).shows("p.pl0:2:");
}

#[test]
fn spellings_marks_and_conversions_cost_nothing() {
    let scratch = Scratch::with(
        "p.z99",
        program("read(a, b); if a <> -1 then x = a / +b; fi;"),
    );
    let rows = "a r-val, IN inp_op, INP inp_op, s2i conv, b l-val, SWAP stack_op, := assign_op, \
        a r-val, -1 intnum, <> rel_op, out label, JF jf, x l-val, a r-val, b r-val, i2f conv, \
        SWAP stack_op, i2f conv, SWAP stack_op, over mult_op, = assign_op, out label, : colon";
    scratch.write("p.postfix", answer(rows));
    let check = || scratch.run("phasekit check p.z99 p.postfix");
    check().exits(1).shows("unreadable-answer").shows("psm.map");
    scratch.write("psm.map", "over mult_op -> / math_op\n");
    check().prints("score: 100.0%\n");
}

#[test]
fn a_mistake_has_the_finding_that_it_has_on_the_blackboard() {
    let scratch = Scratch::with("p.z99", program("a = 1; b = a - 2;"));
    let rows = "a l-val, 1 int, = assign_op, b l-val, 2 int, a r-val, - add_op, = assign_op";
    scratch.write("psm.postfix", answer(rows));
    scratch.write("board.postfix", "a 1 = b 2 a - =");
    let check = |name: &str| {
        scratch
            .run(&format!("phasekit check p.z99 {name}.postfix"))
            .exits(1)
    };
    assert_eq!(check("psm").output, check("board").output);
    scratch.write("psm.postfix", answer(&rows.replace("a l-val", "a r-val")));
    assert_ne!(check("psm").output, check("board").output);
}

#[test]
fn by_behaviour_numbers_are_compared_as_values() {
    let scratch = Scratch::with(
        "p.z99",
        program("read(a, b); x = a + b; write(x); x = x / 3; write(x);"),
    );
    scratch.write("p.in", "1 1");
    let rows = "a l-val, IN inp_op, b l-val, IN inp_op, x l-val, b r-val, a r-val, + add_op, \
        = assign_op, x r-val, OUT out_op, x l-val, x r-val, 3 int, / math_op, = assign_op, \
        x r-val, OUT out_op";
    let check = || scratch.run("phasekit check p.z99 p.postfix --rpn-by-behaviour");
    scratch.write("p.postfix", answer(rows));
    check().prints("score: 100.0%\n");
    scratch.write("p.postfix", answer(&rows.replace("3 int", "3.0001 float")));
    check().exits(1).shows("wrong-behaviour");
}

#[test]
fn grade_finds_the_map_beside_an_answer() {
    let scratch = Scratch::with("lab/cases/p.z99", program("a = 1;"));
    scratch.write(
        "lab/assignment.ron",
        r#"(language: "z99", phases: ["rpn"])"#,
    );
    scratch.write("work/p.postfix", answer("a l-val, 1 number, = assign_op"));
    scratch.write("work/p.map", "number -> int\n");
    let graded = scratch
        .run("phasekit grade lab work")
        .shows("100.00 of 100");
    assert!(!graded.output.contains("not used"), "{}", graded.output);
}
