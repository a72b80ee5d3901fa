//! The machine's settings, `bigint` and the converting words, on RPN that no language wrote.

use serde_json::json;

use crate::support::{Ran, Scratch};

const VARIABLES: [(&str, &str); 6] = [
    ("i", "int"),
    ("x", "real"),
    ("b", "bool"),
    ("s", "string"),
    ("a", "any"),
    ("n", "bigint"),
];

/// Runs words, among which `top:` places a label. Only the variables that they name are declared.
fn run(settings: &str, words: &str) -> Ran {
    let (mut code, mut labels) = (Vec::new(), Vec::new());
    for word in words.split_whitespace() {
        let kind = if let Some(name) = word.strip_suffix(':') {
            labels.push(json!({"name": name, "address": code.len()}));
            continue;
        } else if VARIABLES.iter().any(|&(name, _)| name == word) {
            "variable"
        } else if matches!(word, "top" | "end") {
            "label"
        } else if word.contains(|sign: char| sign.is_ascii_digit() || sign == '\'')
            || word == "true"
        {
            "constant"
        } else {
            "operator"
        };
        code.push(json!({"kind": kind, "word": word}));
    }
    let used = VARIABLES
        .iter()
        .filter(|(name, _)| words.split_whitespace().any(|word| word == *name));
    let identifiers = Vec::from_iter(used.map(|(name, of)| json!({"name": name, "type": of})));
    let settings: serde_json::Value = serde_json::from_str(&format!("{{{settings}}}")).unwrap();
    let file =
        json!({"settings": settings, "identifiers": identifiers, "labels": labels, "code": code});
    Scratch::with("p.json", file.to_string()).run("exec-phase p.json --max-memory 1M")
}

fn prints(settings: &str, words: &str, lines: &str) {
    run(settings, words).prints(&(lines.replace(' ', "\n") + "\n"));
}

#[test]
fn division_means_the_same_for_every_type_of_int() {
    for (division, lines) in [
        ("exact", "-3.5 -3 -1 7"),
        ("floor", "-4 -4 1 7"),
        ("truncate", "-3 -3 -1 7"),
        ("real", "-3.5 -3 -1 7.0"),
    ] {
        let settings = format!(r#""division": "{division}", "numbers": {{"point": true}}"#);
        for v in ["i", "a", "n"] {
            let words =
                format!("{v} -7 = {v} 2 / write {v} 2 div write {v} 2 mod write {v} -1 / write");
            prints(&settings, &words, lines);
        }
    }
}

#[test]
fn truth_is_the_same_for_every_type_of_number() {
    for v in ["i", "x", "a", "n"] {
        let words = format!("{v} -1 = {v} end JF 1 write end: {v} bool write");
        prints("", &words, "1 true");
        prints(r#""truth": "positive""#, &words, "false");
        run(r#""truth": "bool""#, &words)
            .exits(1)
            .says("a condition must be a bool");
    }
}

#[test]
fn a_setting_allows_or_forbids_each_conversion() {
    for (setting, words, printed) in [
        ("truncate_reals", "i -2.7 = i write", "-2"),
        ("truncate_reals", "a 2.7 = i a = i write", "2"),
        (
            "truncate_reals",
            "n 1e20 = n write",
            "100000000000000000000",
        ),
        ("bools_are_ints", "true true + write", "2"),
        ("bools_are_ints", "x 1 2 < = x write", "1"),
        ("bools_are_ints", "b 5 = b b * write b not write", "1 0"),
    ] {
        prints(&format!(r#""{setting}": true"#), words, printed);
        run("", words).exits(1).says("type-mismatch");
    }
    for words in [
        "1 0.5 + write",
        "a 1 = a 0.5 + write",
        "a 1 = x a = x 0.5 + write",
    ] {
        prints("", words, "1.5");
        run(r#""strict_numbers": true"#, words)
            .exits(1)
            .says("type-mismatch");
    }
    run(r#""truncate_reals": true"#, "i 1e19 =")
        .exits(1)
        .says("overflow");
}

#[test]
fn dynamic_checks_spare_code_that_does_not_run() {
    for mistake in [
        "true true < end JF",
        "i true =",
        "s 1 =",
        "x 'no' =",
        "'a' 1 + write",
        "'a' end JF",
    ] {
        let (dynamic, skipped) = (
            r#""checks": "dynamic""#,
            format!("0 end JF {mistake} end: 1 write"),
        );
        prints(dynamic, &skipped, "1");
        run("", &skipped).exits(1).says("type-mismatch");
        run(dynamic, &format!("7 write {mistake} end:"))
            .exits(1)
            .shows("7")
            .says("type-mismatch");
    }
}

#[test]
fn variables_of_every_type_can_start_as_zero() {
    prints(r#""unassigned": "zero""#, "a write n 1 + write", "0 1");
    run("", "n write").exits(1).says("before it has a value");
}

#[test]
fn numbers_are_printed_as_the_settings_say() {
    for (format, lines) in [
        ("", "-1.23456789E-5 2 0 -3"),
        (r#""digits": 3, "exponent": "e+01""#, "-1.23e-05 2 0 -3"),
        (
            r#""decimals": 6, "signed_zero": true"#,
            "-0.000012 2.000000 -0.000000 -3",
        ),
        (
            r#""minus": "~", "point": true"#,
            "~1.23456789E~5 2.0 0.0 ~3",
        ),
    ] {
        let words = "-1.23456789e-5 write 2.0 write -0.0 write -3 string write";
        prints(&format!(r#""numbers": {{{format}}}"#), words, lines);
    }
}

#[test]
fn values_are_copied_joined_and_converted() {
    prints(
        "",
        "3 dup * write s 'ab' = s dup + dup print write",
        "9 abababab",
    );
    prints("", "a 'x' = a 1 string + write a 'y' < write", "x1 true");
    prints(
        "",
        "-2.5 int write true int write 0.0 bool write",
        "-2 1 false",
    );
    prints("", "0 dup end JF drop 2.5 end: write", "0");
}

#[test]
fn a_bigint_grows_where_an_int_overflows() {
    let large = "1267650600228229401496703205376";
    prints(
        "",
        "n 2 = n 100 ^ write n 99 shl write",
        &format!("{large} {large}"),
    );
    prints("", "n 2 = a n = a 100 ^ write", large);
    run("", "a 2 = a 100 ^ write").exits(1).says("overflow");
    run("", "n 2 = i n 100 ^ =").exits(1).says("overflow");
    run("", "n 2 = n 99999999999 ^ write")
        .exits(1)
        .says("digits");
}

#[test]
fn only_values_that_are_kept_count_against_the_memory_limit() {
    let churn = "n 1 = n n 800000 shl = i 0 = top: n n 1 + = i i 1 + = i 99 > top JF n 8 mod write";
    prints("", churn, "4");
    let hoard = format!(
        "n 1 = n n 800000 shl = {} {} write",
        "n 1 + ".repeat(12),
        "+ ".repeat(11)
    );
    for words in [
        &hoard,
        "n 2 = top: n n n * = top Jump",
        "a 'ab' = top: a a a + = top Jump",
    ] {
        run("", words).exits(1).says("limit of 1 MiB");
    }
}

#[test]
fn ls_agrees_with_wider_arithmetic_around_the_word_size() {
    let sizes = [
        1,
        2,
        7,
        (1 << 32) + 1,
        (1 << 63) - 1,
        1 << 63,
        (1 << 63) + 1,
    ];
    let numbers = sizes.into_iter().flat_map(|size: i128| [size, -size]);
    let (mut input, mut expected) = (String::new(), String::new());
    for a in numbers.clone() {
        for b in numbers.clone() {
            let quotient = (a * b.signum()).div_euclid(b.abs());
            input += &format!("{a} {b} ");
            expected += &format!(
                "{}\n{}\n{}\n{quotient}\n{}\n",
                a + b,
                a - b,
                a * b,
                a - quotient * b
            );
        }
    }
    let program = "{ int a, b; read a; while (a * a) {
        read b; write a + b; write a - b; write a * b; write a / b; write a % b; read a } }";
    Scratch::with("p.ls", program)
        .feed("phasekit run p.ls", input + "0")
        .prints(&expected);
}

#[test]
fn settings_that_a_translator_would_ignore_are_refused() {
    let scratch = Scratch::with("p.q", "begin write(-7 div 2) end.");
    scratch
        .run("phasekit new language q --from pascal")
        .exits(0);
    let settings = scratch.read("q/q.ron");
    let floor = r#"machine: (division: "floor"), translator:"#;
    scratch.write("q/q.ron", settings.replace("translator:", floor));
    let ran = scratch.run("phasekit run p.q --language q");
    ran.exits(2).says("takes no `machine` settings");
}
