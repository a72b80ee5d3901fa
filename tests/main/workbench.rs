//! `phasekit grammar`: sets, faults, verdicts, tables and counts.
//!
//! The counts in `tests/grammars/expected.tsv` are bison's.

use std::collections::HashMap;
use std::fs;

use serde_json::{Value, json};

use crate::support::{Scratch, project};

type Row = HashMap<String, String>;

/// Each row of `expected.tsv`, with its grammar as `g.y`.
fn known_grammars() -> Vec<(Row, Scratch)> {
    let folder = project().join("tests/grammars");
    let mut reader = csv::ReaderBuilder::new();
    let reader = reader.delimiter(b'\t').quoting(false);
    let rows = reader.from_path(folder.join("expected.tsv")).unwrap();
    let with_grammar = |row: Row| {
        let text = fs::read(folder.join(&row["file"])).unwrap();
        (row, Scratch::with("g.y", text))
    };
    let rows: Vec<_> = rows
        .into_deserialize()
        .map(Result::unwrap)
        .map(with_grammar)
        .collect();
    assert_eq!(rows.len(), 12);
    rows
}

fn report(scratch: &Scratch, flags: &str) -> Value {
    let command = format!("phasekit grammar g.y --format json {flags}");
    serde_json::from_str(&scratch.run(command.trim_end()).exits(0).output).unwrap()
}

fn report_on(grammar: &str, flags: &str) -> Value {
    report(&Scratch::with("g.y", grammar), flags)
}

fn counts(report: &Value) -> [u64; 2] {
    ["shift_reduce", "reduce_reduce"].map(|field| report[field].as_u64().unwrap())
}

/// Those of LL(1), LR(0), SLR(1), LALR(1) and LR(1).
fn verdicts(report: &Value) -> Vec<bool> {
    let verdicts = report["verdicts"].as_array().unwrap().iter();
    verdicts
        .map(|one| one["holds"].as_bool().unwrap())
        .collect()
}

/// Parses with the report's table, as a student would by hand.
fn accepts(report: &Value, sentence: &str) -> bool {
    let mut input = sentence.split(' ').chain(["$end"]).peekable();
    let mut stack = vec![0];
    loop {
        let state = &report["states"][stack[stack.len() - 1]];
        let cell = state["actions"][input.peek().unwrap()]
            .as_str()
            .unwrap_or("err");
        let chosen = cell.split('/').next().unwrap();
        let Ok(number) = chosen[1..].parse::<usize>() else {
            return chosen == "acc";
        };
        if chosen.starts_with('s') {
            input.next();
            stack.push(number);
            continue;
        }
        let production = report["productions"][number]["text"].as_str().unwrap();
        let (rule, symbols) = production.split_once(": ").unwrap();
        let length = symbols.split(' ').filter(|&word| word != "%empty").count();
        stack.truncate(stack.len() - length);
        let next = &report["states"][stack[stack.len() - 1]]["gotos"][rule];
        stack.push(next.as_u64().unwrap() as usize);
    }
}

#[test]
fn counts_and_verdicts_are_the_expected_ones() {
    for (row, scratch) in known_grammars() {
        for (table, column) in [("lalr1", "lalr"), ("lr1", "canonical"), ("pager", "ielr")] {
            let report = report(&scratch, &format!("--table {table}"));
            let number = |name| row[&format!("{column}_{name}")].parse::<u64>().unwrap();
            let case = format!("{} {table}", row["file"]);
            assert_eq!(counts(&report), ["sr", "rr"].map(number), "{case}");
            // bison has one more state, after the end of the input.
            assert_eq!(report["state_count"], number("states") - 1, "{case}");
            let verdicts = verdicts(&report);
            let expected = ["ll1", "slr1"].map(|class| row[class] == "yes");
            assert_eq!([verdicts[0], verdicts[2]], expected, "{case}");
        }
    }
}

#[test]
fn the_default_table_takes_the_sample_sentences_as_expected() {
    for (row, scratch) in known_grammars() {
        let report = report(&scratch, "");
        assert!(accepts(&report, &row["ielr_accepts"]), "{}", row["file"]);
        assert!(!accepts(&report, &row["ielr_rejects"]), "{}", row["file"]);
    }
}

#[test]
fn parse_phase_takes_the_sample_sentences_as_expected() {
    for (row, scratch) in known_grammars() {
        let mut lexer = "%%\n\" \" ;\n".to_owned();
        for token in &report(&scratch, "")["tokens"].as_array().unwrap()[1..] {
            let name = token.as_str().filter(|&name| name != "error");
            lexer.extend(name.map(|name| format!("{token} return {name};\n")));
        }
        scratch.write("g.l", lexer);
        scratch.write(
            "g.y",
            format!("%define lr.type ielr\n{}", scratch.read("g.y")),
        );
        for (column, code) in [("ielr_accepts", 0), ("ielr_rejects", 1)] {
            let pipeline = "lex-phase --language g.y | parse-phase";
            scratch.feed(pipeline, &row[column]).exits(code);
        }
    }
}

#[test]
fn just_the_ambiguous_grammars_get_two_trees() {
    for (row, scratch) in known_grammars() {
        let report = report(&scratch, "--table lalr1");
        let expected = &row["unifying_counterexample"];
        let conflicts = report["conflicts"].as_array().unwrap();
        assert_eq!(conflicts.is_empty(), expected == "no-conflict");
        for conflict in conflicts {
            let example = &conflict["example"];
            assert_eq!(example["ambiguous"], expected == "yes", "{}", row["file"]);
            assert_eq!(example["readings"].as_array().unwrap().len(), 2);
        }
    }
}

#[test]
fn each_class_is_wider_than_the_one_before() {
    let ladder = [
        "s: s A | B ;",
        "s: A | A B ;",
        "s: x A | B x B | B C ; x: C ; x: A A ; s: C B ;",
        "s: A x A | A y B | B x B | B y A ; x: C ; y: C ;",
        "s: s s | A ;",
    ];
    for (failed, rules) in ladder.into_iter().enumerate() {
        let report = report_on(&format!("%token A B C\n%%\n{rules}"), "");
        let expected: Vec<bool> = (0..5).map(|class| class > failed).collect();
        assert_eq!(verdicts(&report), expected, "{rules}");
    }
}

#[test]
fn follow_looks_past_nullable_rules() {
    let report = report_on(
        "%token A B C\n%%\ns: a b C | C a b ; a: A | ; b: B | ;",
        "--table ll1",
    );
    assert_eq!(report["nullable"], json!(["a", "b"]));
    assert_eq!(report["first"]["s"], json!(["A", "B", "C"]));
    assert_eq!(report["follow"]["a"], json!(["$end", "B", "C"]));
    assert_eq!(
        report["predictions"]["b"],
        json!({"B": [5], "C": [6], "$end": [6]})
    );
    assert_eq!(report["conflicts"][0]["kind"], "FIRST/FIRST");
}

#[test]
fn a_faulty_grammar_gets_a_report() {
    let rules = "s: c | h | u A ; c: n c n | A ; h: n h A | A A ; n: ; u: A u ; lost: A ;";
    let report = report_on(&format!("%token A\n%%\n{rules}"), "");
    assert_eq!(report["cyclic"], json!(["c"]));
    assert_eq!(report["left_recursive"], json!(["c", "h"]));
    assert_eq!(report["unproductive"], json!(["u"]));
    assert_eq!(report["unreachable"], json!(["lost"]));
    assert_eq!(report["table"], "lalr1");
    let empty = Scratch::with("g.y", "%%\ns: s ;");
    empty
        .run("phasekit grammar g.y")
        .exits(0)
        .shows("derives no sentence");
}

#[test]
fn precedence_settles_and_counts_as_in_bison() {
    let cases = [
        ("%precedence '+'", "e: e '+' e | 'n' ;", [1, 0]),
        ("%nonassoc '+'", "e: e '+' e | 'n' ;", [0, 0]),
        // Only a production's last token gives it a precedence.
        ("%left '+'", "e: e '+' 'x' e | 'n' ;", [1, 0]),
        (
            "",
            "s: a 'x' | b 'x' | c 'x' | 'x' ; a: ; b: ; c: ;",
            [1, 2],
        ),
        // The shift loses, so the conflict behind it is never met.
        (
            "%left 'x'",
            "s: a 'x' | 'x' b ; a: %prec 'x' ; b: 'y' | 'y' ;",
            [0, 0],
        ),
    ];
    for (declarations, rules, expected) in cases {
        let report = report_on(&format!("{declarations}\n%%\n{rules}"), "--table lalr1");
        assert_eq!(counts(&report), expected, "{declarations} {rules}");
    }
}

#[test]
fn what_precedence_settled_is_listed_on_request() {
    let scratch = Scratch::with("g.y", "%left '+'\n%%\ne: 'n'\n | e '+' e ;");
    assert!(report(&scratch, "").get("settled").is_none());
    let ran = scratch.run("phasekit grammar g.y --settled").exits(0);
    ran.shows("e: e '+' e •  (g.y:4)")
        .shows("settled by reducing: `'+'` is `%left`");
}

#[test]
fn a_table_that_is_too_large_gets_its_limit() {
    // A state must remember which of the letters have been read.
    let letters = 0..16;
    let mut grammar = "%%\n".to_owned();
    for own in letters.clone() {
        grammar += &format!("s: r{own} ; r{own}: \"end{own}\" ");
        let others = letters.clone().filter(|&other| other != own);
        grammar.extend(others.map(|other| format!("| \"a{other}\" r{own} ")));
        grammar += ";\n";
    }
    let report = report_on(&grammar, "");
    assert!(
        report["notes"][0]
            .as_str()
            .unwrap()
            .contains("over the limit of")
    );
    assert_eq!(report["shift_reduce"], Value::Null);
    assert_eq!(report["follow"]["r0"], json!(["$end"]));
}

#[test]
fn a_wrong_call_is_refused() {
    let scratch = Scratch::with("g.y", "%%\ns: 'x' ;");
    scratch
        .run("phasekit grammar pascl")
        .exits(2)
        .says("`pascal`");
    scratch
        .run("phasekit grammar none.y")
        .exits(2)
        .says("none.y");
    scratch
        .run("phasekit grammar g.y none.l")
        .exits(2)
        .says("none.l");
    scratch
        .run("phasekit grammar g.y -o g.y")
        .exits(2)
        .says("overwrite an input");
}
