//! Grammars as books print them, read by the rules of `course-notes/notation.md`.

use std::collections::BTreeSet;
use std::fs;

use serde_json::{Value, json};

use crate::support::{Ran, Scratch, project};
use base::source::limits;

fn run(text: impl AsRef<[u8]>, flags: &str) -> Ran {
    Scratch::new().feed(&format!("phasekit grammar - {flags}"), text)
}

fn report(text: impl AsRef<[u8]>, flags: &str) -> Value {
    let ran = run(text, &format!("--format json {flags}")).exits(0);
    serde_json::from_str(&ran.output).unwrap()
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn set(names: &Value) -> BTreeSet<&str> {
    list(names).iter().map(|it| it.as_str().unwrap()).collect()
}

#[test]
fn each_sample_is_read_and_answered_as_expected() {
    let folder = project().join("tests/grammars/textbook");
    let all: Value =
        serde_json::from_slice(&fs::read(folder.join("expected.json")).unwrap()).unwrap();
    assert_eq!(all.as_object().unwrap().len(), 16);
    for (name, expected) in all.as_object().unwrap() {
        let flags = format!("--table ll1 {}", expected["flags"].as_str().unwrap());
        let found = report(fs::read(folder.join(name)).unwrap(), &flags);
        let reading = &found["reading"];
        assert_eq!(reading["notation"], expected["notation"], "{name}");
        assert_eq!(reading["symbols"], expected["symbols"], "{name}");
        assert_eq!(reading["doubts"] != json!([]), expected["doubt"], "{name}");
        assert_eq!(found["start"], expected["start"], "{name}");
        assert_eq!(
            list(&found["tokens"])[1..],
            *list(&expected["terminals"]),
            "{name}"
        );
        let rules = set(&expected["rules"]);
        assert_eq!(
            &set(&found["nullable"]) & &rules,
            set(&expected["nullable"]),
            "{name}"
        );
        for (rule, kind) in rules.iter().flat_map(|it| [(it, "first"), (it, "follow")]) {
            assert_eq!(
                set(&found[kind][rule]),
                set(&expected[kind][rule]),
                "{name} {rule}"
            );
        }
        for verdict in list(&found["verdicts"]) {
            let table = verdict["table"].as_str().unwrap();
            assert_eq!(
                verdict["holds"], expected["verdicts"][table],
                "{name} {table}"
            );
        }

        // The rules that are made for operators may have any names, and any order.
        let terminals = set(&expected["terminals"]);
        let plain = |rule: &Value, symbols: &Value| {
            let names = [rule]
                .into_iter()
                .chain(list(symbols))
                .map(|it| it.as_str().unwrap());
            let is_typed = |it| rules.contains(it) || terminals.contains(it);
            Vec::from_iter(names.map(|it| if is_typed(it) { it } else { "@" })).join(" ")
        };
        let productions = list(&found["productions"]);
        let mut ours = Vec::from_iter(
            productions[1..]
                .iter()
                .map(|it| plain(&it["rule"], &it["symbols"])),
        );
        let mut theirs = Vec::from_iter(
            list(&expected["productions"])
                .iter()
                .map(|it| plain(&it[0], &it[1])),
        );
        ours.sort();
        theirs.sort();
        assert_eq!(ours, theirs, "{name}");

        if expected["ll1_table"].is_object() {
            let mut table = found["predictions"].clone();
            let rows = table.as_object_mut().unwrap().values_mut();
            for cell in rows.flat_map(|row| row.as_object_mut().unwrap().values_mut()) {
                cell[0] = productions[cell[0].as_u64().unwrap() as usize]["symbols"].clone();
            }
            assert_eq!(table, expected["ll1_table"], "{name}");
        }
        for (sentences, holds) in [("accepts", true), ("rejects", false)] {
            for sentence in set(&expected[sentences]) {
                assert_eq!(derives(&found, sentence), holds, "{name}: {sentence}");
            }
        }
    }
}

/// Grows the set of the stretches that each symbol derives, which suits any grammar.
fn derives(report: &Value, sentence: &str) -> bool {
    let words = Vec::from_iter(sentence.split_whitespace());
    let mut known = BTreeSet::from_iter((0..).zip(&words).map(|(at, &it)| (it, at, at + 1)));
    loop {
        let count = known.len();
        for (production, start) in list(&report["productions"])
            .iter()
            .flat_map(|it| (0..=words.len()).map(move |at| (it, at)))
        {
            let mut ends = BTreeSet::from([start]);
            for symbol in list(&production["symbols"]) {
                let fitting = known
                    .iter()
                    .filter(|it| symbol == it.0 && ends.contains(&it.1));
                ends = fitting.map(|it| it.2).collect();
            }
            let rule = production["rule"].as_str().unwrap();
            known.extend(ends.into_iter().map(|end| (rule, start, end)));
        }
        if known.len() == count {
            return known.contains(&(report["start"].as_str().unwrap(), 0, words.len()));
        }
    }
}

/// `readings.txt` says at its top how its lines are written.
#[test]
fn each_rule_of_the_notation_holds() {
    let table = fs::read_to_string(project().join("tests/grammars/readings.txt")).unwrap();
    let cases = Vec::from_iter(
        table
            .lines()
            .filter(|it| !it.is_empty() && !it.starts_with("##")),
    );
    assert!(cases.len() > 100);
    let misread = cases.iter().filter_map(|case| {
        let (typed, expected) = case.split_once("  ⟹  ").unwrap();
        let (text, flags) = typed.split_once("  ⚑ ").unwrap_or((typed, ""));
        let found = outcome(&text.replace('⏎', "\n").replace('⇥', "\t"), flags);
        (found != expected).then(|| format!("{case}\n    but: {found}\n"))
    });
    let misread = String::from_iter(misread);
    assert!(misread.is_empty(), "{misread}");
}

fn outcome(text: &str, flags: &str) -> String {
    let ran = run(text, &format!("--format json {flags}"));
    if ran.code == Some(2) {
        let (_, place) = ran
            .errors
            .split_once("<stdin>:")
            .unwrap_or(("", "the call"));
        return format!("error at {}", place.lines().next().unwrap());
    }
    let report: Value = serde_json::from_str(&ran.exits(0).output).unwrap();
    let texts = list(&report["productions"])[1..]
        .iter()
        .map(|it| it["text"].as_str().unwrap().to_owned());
    let doubts = list(&report["reading"]["doubts"])
        .iter()
        .map(|it| format!("doubt at {}", it["line"]));
    let notation = report["reading"]["notation"].as_str().unwrap();
    format!(
        "{notation}: {}",
        Vec::from_iter(texts.chain(doubts)).join(" ¦ ")
    )
}

#[test]
fn the_report_opens_with_the_reading_whatever_the_file_is_called() {
    for name in ["hw3.txt", "hw3.y", "hw3.l", "hw3.lex", "hw3", "beside"] {
        let scratch = Scratch::with(name, "Homework\nE->TE'\nE'->+TE'|ε\nT->id\n");
        scratch.write("beside.y", "%%\ns: 'a';");
        let ran = scratch.run(&format!("phasekit grammar {name}")).exits(0);
        let opening = format!(
            "{name}: read as BNF, one letter a symbol (--notation, --symbols change this); \
             skipped line 1\nterminals: + id    rules: E E' T    starts at E\n"
        );
        assert!(ran.output.starts_with(&opening), "{}", ran.output);
        ran.shows("E' -> ε").shows("E -> T • E'");
    }
    let scratch = Scratch::with("yacc.txt", "%%\ns: 'a';");
    scratch
        .run("phasekit grammar yacc.txt")
        .shows("read as yacc");
    scratch
        .feed("phasekit grammar", "S -> a")
        .shows("<stdin>: read as BNF");
}

#[test]
fn an_empty_language_is_in_no_class() {
    for text in ["S -> aS", "%%\ns: 'a' s;"] {
        let found = report(text, "--table operator");
        assert_eq!(found["empty_language"], true);
        assert!(
            list(&found["verdicts"])
                .iter()
                .all(|it| it["holds"] == false)
        );
        run(text, "").exits(0).shows("the language is empty");
    }
    assert_eq!(report("S -> ε", "")["empty_language"], false);
}

#[test]
fn the_report_says_what_follow_leaves_out() {
    let ran = run("S -> a\nU -> S b", "").shows("FOLLOW and the tables leave out");
    ran.shows("`U -> S b`");
    assert_eq!(report("S -> a", "")["notes"], json!([]));
}

#[test]
fn a_legacy_encoding_is_named_or_refused() {
    let text = b"S -> \xe0 S | b";
    run(text, "").exits(2).says("--encoding");
    assert_eq!(report(text, "--encoding cp1251")["tokens"][1], "а");
}

#[test]
fn what_would_blow_up_stops_at_a_limit() {
    for text in [
        format!("s = {}a{}.", "(".repeat(50_000), ")".repeat(50_000)),
        format!("s = a{}.", " +".repeat(1_000)),
        format!("s -> {}", "a".repeat(100_000)),
        format!("s -> {}", "a | ".repeat(limits::PRODUCTIONS)),
        "s -> 一 | ... | 龥".to_owned(),
    ] {
        run(text, "").exits(2).says("error[limit]");
    }
}

#[test]
fn the_ebnf_of_a_course_report_loads() {
    for language in ["z99", "calc", "ls"] {
        let scratch = Scratch::new();
        scratch
            .run(&format!("phasekit report --language {language} -o r.md"))
            .exits(0);
        let page = scratch.read("r.md");
        let (_, section) = page.split_once("In EBNF,").unwrap();
        let (_, ebnf) = section
            .split("```")
            .nth(1)
            .unwrap()
            .split_once('\n')
            .unwrap();
        let found = report(ebnf, "--table ll1");
        assert_eq!(found["reading"]["notation"], "ebnf", "{language}");
        assert_eq!(found["reading"]["doubts"], json!([]), "{language}");
        assert_eq!(found["unproductive"], json!([]), "{language}");
    }
}
