//! A position may lie in another text than the program's, and every phase passes that on.

use crate::support::{Ran, Scratch};

/// The tokens of `begin {$I part.inc} end.`, where the included file is `writeln(1 div zero)`.
const TOKENS: &str = r#"(
  language: "pascal",
  tokens: [
    (kind: "Var", text: "var", line: 1, column: 1),
    (kind: "Ident", text: "zero", line: 1, column: 5),
    (kind: "Colon", text: ":", line: 1, column: 9),
    (kind: "Ident", text: "byte", line: 1, column: 11),
    (kind: "Semi", text: ";", line: 1, column: 15),
    (kind: "Begin", text: "begin", line: 2, column: 1),
    (kind: "Ident", text: "writeln", line: 3, column: 1, origin: 1),
    (kind: "LParen", text: "(", line: 3, column: 8, origin: 1),
    (kind: "IntNum", text: "1", line: 3, column: 9, origin: 1),
    (kind: "Div", text: "div", line: 3, column: 11, origin: 1),
    (kind: "Ident", text: "zero", line: 3, column: 15, origin: 1),
    (kind: "RParen", text: ")", line: 3, column: 19, origin: 1),
    (kind: "End", text: "end", line: 2, column: 21),
    (kind: "Dot", text: ".", line: 2, column: 24),
  ],
  source: (
    name: "main.pas",
    text: "var zero: byte;\nbegin {$I part.inc} end.\n{ the end }\n",
    origins: [
      (name: "part.inc", text: "\n\nwriteln(1 div zero)\n", from: (line: 2, column: 7)),
    ],
  ),
)"#;

/// Takes `tokens` through `phases`, with files in `format` between them.
fn last_phase(tokens: &str, format: &str, phases: &[&str]) -> Ran {
    let scratch = Scratch::with("file", tokens);
    let (last, earlier) = phases.split_last().unwrap();
    for phase in earlier {
        let line = format!("{phase} file --format {format} -o next");
        scratch.run(&line).exits(0);
        scratch.write("file", scratch.read("next"));
    }
    scratch.run(&format!("{last} file"))
}

const PHASES: [&str; 3] = ["parse-phase", "rpn-phase", "exec-phase"];

#[test]
fn an_error_of_any_phase_quotes_the_included_file() {
    let bad_syntax = TOKENS.replace(r#""Div", text: "div""#, r#""Var", text: "var""#);
    let undeclared = TOKENS.replace(r#""zero", line: 3"#, r#""nought", line: 3"#);
    let faulty = [
        (&*bad_syntax, "3:11"),
        (&undeclared, "3:15"),
        (TOKENS, "3:11"),
    ];
    for format in ["ron", "json"] {
        for (last, (tokens, place)) in faulty.into_iter().enumerate() {
            last_phase(tokens, format, &PHASES[..=last])
                .exits(1)
                .says(&format!("--> part.inc:{place}"))
                .says("3 | writeln(1 div zero)")
                .says("2 | begin {$I part.inc} end.")
                .says("included from here");
        }
    }
}

#[test]
fn an_expansion_shows_each_place_that_led_to_it() {
    let second = r#"(name: "part.inc", from: (line: 3, column: 1, origin: 1), expanded: true)"#;
    let tokens = TOKENS.replace("11, origin: 1", "11, origin: 2");
    let tokens = tokens.replace("column: 7)),", &format!("column: 7)), {second},"));
    last_phase(&tokens, "json", &PHASES)
        .exits(1)
        .says("--> part.inc:3:11")
        .says("3 | writeln(1 div zero)\n  |           ^")
        .says("expanded from here")
        .says("included from here");
}

#[test]
fn errors_are_in_the_order_of_the_whole_program() {
    let later =
        r#"(kind: "Semi", text: ";"), (kind: "Ident", text: "later", line: 2, column: 20),"#;
    let tokens = TOKENS.replace(r#"(kind: "End""#, &format!(r#"{later} (kind: "End""#));
    let scratch = Scratch::with("file", tokens.replace("\"writeln\"", "\"sooner\""));
    scratch.run("parse-phase file -o tree").exits(0);
    scratch.run("rpn-phase tree -o code").exits(1);
    let code = scratch.read("code");
    assert!(code.find("`sooner`").unwrap() < code.find("`later`").unwrap());
}

#[test]
fn a_comment_quotes_only_the_programs_own_lines() {
    let scratch = Scratch::with("file", TOKENS);
    scratch.run("parse-phase file -o tree").exits(0);
    let tree = scratch.read("tree");
    assert!(tree.contains("// 2: begin") && !tree.contains("// 3:"));
}

#[test]
fn an_origin_that_is_not_listed_or_is_its_own_cause_is_refused() {
    let unlisted = TOKENS.replace("15, origin: 1", "15, origin: 2");
    last_phase(&unlisted, "ron", &PHASES[..1])
        .exits(2)
        .says("there is no origin 2: `source` has 1 origin")
        .says("file:14:56");
    let circle = TOKENS.replace("column: 7)", "column: 7, origin: 1)");
    last_phase(&circle, "ron", &PHASES[..1])
        .exits(2)
        .says("origin 1 is `from` origin 1, which is not an earlier one")
        .says("file:23:");
}
