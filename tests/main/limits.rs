//! What users bring is within the limits, and past one comes a message that names it.

#[path = "../benchmarks/sized.rs"]
mod sized;

use serde_json::{Value, json};

use crate::support::Scratch;
use sized::{EXTENSIONS, Shape, program, repeated};

/// Runs the program of each language that has the shape, by each of the `ways`.
#[track_caller]
fn works(shape: Shape, size: usize, ways: &[&str]) {
    for extension in EXTENSIONS {
        let Some(program) = program(shape, extension, size) else {
            continue;
        };
        let file = format!("p.{extension}");
        let scratch = Scratch::with(&file, &program.text);
        for way in ways {
            let ran = scratch.run(&way.replace("FILE", &file)).exits(0);
            assert_eq!(ran.errors, "", "{}", ran.command);
            assert_eq!(
                ran.output.lines().last(),
                Some(&*program.answer),
                "{}",
                ran.command
            );
        }
    }
}

const RUN: &str = "phasekit run FILE";
const ALL_WAYS: &[&str] = &[
    RUN,
    "lex-phase FILE | parse-phase | rpn-phase | exec-phase",
    "lex-phase FILE --format json | parse-phase --format json | rpn-phase --format json | exec-phase",
];

/// Files of this size are slow without optimisation, so `cargo bench scaling` checks those ways.
#[test]
fn a_hundred_thousand_lines_work() {
    works(Shape::Lines, 100_000, &[RUN]);
}

#[test]
fn a_thousand_terms_work() {
    works(Shape::Terms, 1_000, ALL_WAYS);
}

#[test]
fn five_hundred_arms_work() {
    works(Shape::Arms, 500, ALL_WAYS);
}

#[test]
fn a_long_line_and_many_names_and_routines_work() {
    for shape in [Shape::LongLine, Shape::Names, Shape::Routines] {
        works(shape, 1_000, &[RUN]);
    }
}

#[test]
fn a_table_of_data_may_be_longer_than_the_operand_stack() {
    let numbers = repeated(", #", 40_000);
    let constant =
        format!("const t: array[0..40000] of integer = (0{numbers}); begin writeln(t[40000]) end.");
    for (file, text) in [
        ("p.mt0", format!("t = [0{numbers}]\n<% t[40000]")),
        ("p.pas", constant),
    ] {
        Scratch::with(file, text)
            .run(&format!("phasekit run {file}"))
            .prints("40000\n");
    }
}

#[test]
fn a_name_is_a_field_of_the_innermost_of_many_open_records() {
    let text = format!(
        "var a, b: record x: integer end; c: record x, y: integer end; {}
        begin with a, c, b{} do begin x := 1; y := 2; f7 := 3 end; writeln(a.x, b.x, c.x, c.y, r7.f7) end.",
        repeated("r#: record f#: integer end;", 50),
        repeated(", r#", 50),
    );
    Scratch::with("p.pas", text)
        .run("phasekit run p.pas")
        .prints("01023\n");
}

#[test]
fn stacks_that_differ_at_every_jump_are_refused() {
    const HEIGHT: usize = 4_000;
    // Two stacks with nothing in common, of which the second jumps to `l0` again and again.
    let [pushes, drops, jumps] = ["1 ", "drop ", "true l0 JF "].map(|words| words.repeat(HEIGHT));
    let words = format!("{pushes}true l0 JF {drops}{pushes}{jumps}{drops}");
    let item = |word| {
        let kind = match word {
            "1" | "true" => "constant",
            "l0" => "label",
            _ => "operator",
        };
        json!({"kind": kind, "word": word})
    };
    let code: Vec<Value> = words.split_whitespace().map(item).collect();
    let labels = json!([{"name": "l0", "address": code.len() - HEIGHT}]);
    for scope in ["static", "dynamic"] {
        let file = json!({"settings": {"scope": scope}, "labels": labels, "code": code});
        let ran = Scratch::new().feed("exec-phase", file.to_string());
        ran.exits(1).says("limit of 10000000 values");
    }
}

#[cfg(target_os = "linux")]
mod under_a_cap {
    use super::repeated;
    use crate::support::{Ran, Scratch};

    fn run(extension: &str, text: &str, flags: &str) -> Ran {
        let file = format!("p.{extension}");
        // The cap is on address space, of which a debug build's own code takes about 75 MiB.
        Scratch::with(&file, text).capped(280, &format!("phasekit run {file} {flags}"))
    }

    fn pascal(statement: &str) -> String {
        format!(
            "type Page = array[1..1000] of int64;
            var a: array of integer; b: array of array of integer; s: ansistring; p: ^Page;
            procedure r(s: ansistring); begin r(s + stringofchar('x', 1000)) end;
            begin {statement} end."
        )
    }

    #[test]
    fn a_huge_length_is_refused_before_it_is_allocated() {
        for (extension, text) in [
            ("pas", &*pascal("setlength(a, 100000000000)")),
            ("pas", &pascal("setlength(s, 100000000000)")),
            ("mt0", "[].fill(1, 100000000000)"),
            ("mt0", "\"abc\".repeat(100000000000)"),
        ] {
            run(extension, text, "")
                .exits(1)
                .says("memory-limit")
                .says("over its limit of");
        }
    }

    #[test]
    fn an_integer_squared_in_a_loop_meets_a_limit() {
        let flags = "--max-memory 64K";
        run("ls", "{ int a; a := 3; while (1) a := a * a }", flags)
            .exits(1)
            .says("limit of 65536 bytes");
        run("calc", "a = 3 while 1 = 1 do a = a * a end", flags)
            .exits(1)
            .says("does not fit in a 64-bit int");
    }

    #[test]
    fn endless_growth_meets_the_limit_of_the_run_or_else_of_the_system() {
        let statements = [
            "s := 'x'; while true do s := s + s",
            "while true do setlength(a, 3 * length(a) + 1)",
            "setlength(b, 100000, 100000)",
            "while true do new(p)",
            "r('')",
        ];
        let scripts = [
            "s = \"x\" while: true { s = s :: s }",
            "l = [1] while: true { l.resize(2 * l.size()) }",
            "m = @[] i = 0 while: true { m[++i] = \"x\".repeat(1000) }",
            "s = [].fill(1, 10000) l = [] while: true { l.add(copy: s) }",
        ];
        let programs = statements.map(|statement| ("pas", pascal(statement)));
        for (extension, text) in programs
            .into_iter()
            .chain(scripts.map(|text| ("mt0", text.into())))
        {
            run(extension, &text, "--max-memory 4M")
                .exits(1)
                .says("limit of 4 MiB of memory");
            run(extension, &text, "")
                .exits(1)
                .says("the system's limit on memory");
        }
    }

    #[test]
    fn data_that_fit_under_the_cap_are_not_refused() {
        let large = pascal("setlength(a, 25000000); a[9] := 7; writeln(a[9])");
        run("pas", &large, "").prints("7\n");
        let littering = "kept = \"x\".repeat(30000000)
            for: (i = 0, i < 300, ++i) { lost = \"y\".repeat(1000000) }
            <% kept.size()";
        run("mt0", littering, "").prints("30000000\n");
    }

    #[test]
    fn a_chain_of_classes_takes_memory_in_proportion() {
        let classes = (1..1_000).map(|number| {
            format!(
                "class: C{number} base: C{} {{ v{number} => 0 }}\n",
                number - 1
            )
        });
        let last = "o = new: C999() <% [o.v1, o.get_fields().size(), o is: C0]";
        let text = format!("class: C0 {{}}\n{}{last}", String::from_iter(classes));
        run("mt0", &text, "--max-memory 4M").prints("{0, 999, true}\n");
        run("mt0", &text, "--max-memory 1M")
            .exits(1)
            .says("limit of 1 MiB");
    }

    #[test]
    fn runaway_recursion_meets_the_limit_on_calls() {
        run("pas", "procedure r; begin r end; begin r end.", "")
            .exits(1)
            .says("limit of 500000 calls");
        run("mt0", "g = fun: x -> g(x + 1)\ng(1)", "")
            .exits(1)
            .says("more than 500000 deep");
    }

    #[test]
    fn a_template_that_explodes_meets_its_limit() {
        let scratch = Scratch::new();
        scratch.write(
            "twice.l",
            "%%\n[0-9]+ \"NUMBER\"\n[a-z]+ \"NAME\"\n! \"BANG\"\n[ \\n]+ ;\n",
        );
        scratch.write(
            "twice.y",
            r#"%start all
            %%
            all: sum { $1 write } ;
            sum: "NUMBER" | "NAME" | sum "BANG" { $1 $1 + } ;"#,
        );
        scratch.write(
            "twice.ron",
            r#"(extension: "tw", names: ["NAME"], constants: {"NUMBER": "int"})"#,
        );
        let run = |operand: &str, doublings| {
            scratch.write("p.tw", operand.to_owned() + &repeated("!", doublings));
            scratch.capped(512, "phasekit run p.tw --language twice.y")
        };
        run("1", 10).prints("1024\n");
        // An undeclared name is a fault at each of its copies.
        for operand in ["1", "x"] {
            run(operand, 60).exits(1).says("template pieces");
        }
    }
}
