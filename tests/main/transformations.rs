//! `phasekit grammar --transform` and `--equal`.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use serde_json::{Value, json};

use crate::support::{Scratch, files_in, project};

const EXPRESSIONS: &str = "E -> E + T | T\nT -> T * F | F\nF -> ( E ) | id\n";
const TRANSFORMS: [&str; 7] = [
    "left-recursion",
    "left-factor",
    "useless",
    "epsilon",
    "unit",
    "ebnf",
    "chomsky",
];

type Row = Vec<String>;

/// A grammar as the JSON report gives it.
#[derive(Debug, PartialEq)]
struct Rules {
    start: String,
    rules: BTreeMap<String, Vec<Row>>,
}

impl Rules {
    fn of(report: &Value) -> Self {
        let text = |value: &Value| value.as_str().unwrap().to_owned();
        let row = |value: &Value| Row::from_iter(value.as_array().unwrap().iter().map(text));
        let names = row(&report["rules"]).into_iter();
        let mut rules = BTreeMap::from_iter(names.map(|name| (name, Vec::new())));
        for production in &report["productions"].as_array().unwrap()[1..] {
            let rows = rules.get_mut(&text(&production["rule"])).unwrap();
            rows.push(row(&production["symbols"]));
        }
        let start = text(&report["start"]);
        Self { start, rules }
    }

    /// By brute force: each rule's rows are grown until none is new.
    fn sentences(&self, length: usize) -> BTreeSet<Row> {
        let mut derived = BTreeMap::from_iter(self.rules.keys().map(|it| (it, BTreeSet::new())));
        loop {
            let before = derived.clone();
            for (rule, row) in self.productions() {
                let mut rows = BTreeSet::from([Row::new()]);
                for symbol in row {
                    let terminal = BTreeSet::from([vec![symbol.clone()]]);
                    let ends = before.get(symbol).unwrap_or(&terminal);
                    let pairs = rows.iter().flat_map(|a| ends.iter().map(move |b| (a, b)));
                    let short = pairs.filter(|(a, b)| a.len() + b.len() <= length);
                    rows = short.map(|(a, b)| [&a[..], b].concat()).collect();
                }
                derived.get_mut(rule).unwrap().extend(rows);
            }
            if derived == before {
                return derived.remove(&self.start).unwrap();
            }
        }
    }

    fn productions(&self) -> impl Iterator<Item = (&String, &Row)> {
        (self.rules.iter()).flat_map(|(rule, rows)| rows.iter().map(move |row| (rule, row)))
    }
}

fn meets_aim(transform: &str, report: &Value) -> bool {
    let grammar = Rules::of(report);
    let is_rule = |name: &String| grammar.rules.contains_key(name);
    let is_start_named = (grammar.productions()).any(|(_, row)| row.contains(&grammar.start));
    let may_be_empty = |rule: &String| *rule == grammar.start && !is_start_named;
    let mut productions = grammar.productions();
    match transform {
        "left-recursion" => report["left_recursive"] == json!([]),
        "left-factor" => grammar.rules.values().all(|rows| {
            BTreeSet::from_iter(rows.iter().map(|row| row.first())).len() == rows.len()
        }),
        "useless" => report["unreachable"] == json!([]) && report["unproductive"] == json!([]),
        "epsilon" => productions.all(|(rule, row)| !row.is_empty() || may_be_empty(rule)),
        "unit" => productions.all(|(_, row)| row.len() != 1 || !is_rule(&row[0])),
        "chomsky" => productions.all(|(rule, row)| match &row[..] {
            [] => may_be_empty(rule),
            [only] => !is_rule(only),
            [one, other] => is_rule(one) && is_rule(other),
            _ => false,
        }),
        _ => true,
    }
}

/// With `--table ll1`, which spares the search for examples of conflicts.
fn report(scratch: &Scratch, arguments: &str) -> Value {
    let command = format!("phasekit grammar {arguments} --table ll1 --format json");
    serde_json::from_str(&scratch.run(&command).exits(0).output).unwrap()
}

/// A grammar in which any of the `heads` may be nullable, cyclic or useless.
fn random_grammar(random: &mut fastrand::Rng, heads: &[&str], terminals: &[&str]) -> String {
    let mut text = String::new();
    for head in heads {
        for _ in 0..random.usize(1..=3) {
            text += &format!("{head} ->");
            for _ in 0..random.usize(0..=3) {
                let pool = if random.bool() { heads } else { terminals };
                text += &format!(" {}", pool[random.usize(..pool.len())]);
            }
            text += "\n";
        }
    }
    text
}

/// The grammar that `-o` writes, without its seal.
fn rewritten(grammar: &str, transforms: &str) -> String {
    let scratch = Scratch::with("g.txt", grammar);
    let flags = transforms.replace(' ', " --transform ");
    let command = format!("phasekit grammar g.txt --transform {flags} -o new.txt");
    scratch.run(&command).exits(0);
    let text = scratch.read("new.txt");
    text[..text.find("\n// phasekit").unwrap()].to_owned()
}

#[test]
fn the_books_grammars_give_the_books_results() {
    let cases = [
        (
            EXPRESSIONS,
            "left-recursion",
            "E -> T E'\nE' -> + T E' | ε\nT -> F T'\nT' -> * F T' | ε\nF -> ( E ) | id\n",
        ),
        (
            "S -> A a | b\nA -> A c | S d | ε",
            "left-recursion",
            "S -> A a | b\nA -> b d A' | A'\nA' -> c A' | a d A' | ε\n",
        ),
        (
            "S->iEtS|iEtSeS|a\nE->b",
            "left-factor",
            "S -> i E t S S' | a\nS' -> e S | ε\nE -> b\n",
        ),
        (
            "S -> aB | AC | D\nA -> aA | a\nB -> b | S\nD -> dD\nF -> f",
            "useless",
            "S -> a B\nB -> b | S\n",
        ),
        ("S -> aSb | ε", "epsilon", "S' -> S | ε\nS -> a S b | a b\n"),
        (
            EXPRESSIONS,
            "unit",
            "E -> E + T | T * F | ( E ) | id\nT -> T * F | ( E ) | id\nF -> ( E ) | id\n",
        ),
        (
            "S -> SS+ | SS* | a",
            "left-factor left-recursion",
            "S -> a S''\nS' -> + | *\nS'' -> S S' S'' | ε\n",
        ),
    ];
    for (grammar, transforms, result) in cases {
        assert_eq!(rewritten(grammar, transforms), result);
    }
}

#[test]
fn only_the_empty_rules_that_hide_left_recursion_go() {
    assert_eq!(
        rewritten("S -> B S x | y C\nB -> b | ε\nC -> c | ε", "left-recursion"),
        "S -> B S x S' | y C S'\nS' -> x S' | ε\nB -> b\nC -> c | ε\n"
    );
}

#[test]
fn a_new_name_is_neither_a_rule_nor_a_terminal() {
    let result = rewritten("A -> A A' | \"A''\"\nA' -> x", "left-recursion");
    assert!(result.contains("A''' -> A' A''' | ε"), "{result}");
}

#[test]
fn each_transformation_keeps_the_language_and_meets_its_aim() {
    let mut random = fastrand::Rng::with_seed(18);
    for _ in 0..60 {
        let text = random_grammar(&mut random, &["S", "A", "B", "S'"], &["a", "b"]);
        let scratch = Scratch::with("g.txt", &text);
        let before = report(&scratch, "g.txt");
        let sentences = Rules::of(&before).sentences(5);
        if sentences.is_empty() {
            continue;
        }
        for transform in TRANSFORMS {
            let after = report(&scratch, &format!("g.txt --transform {transform}"));
            let case = format!("{transform} on\n{text}");
            assert_eq!(Rules::of(&after).sentences(5), sentences, "{case}");
            assert!(meets_aim(transform, &after), "{case}");
            if meets_aim(transform, &before) {
                assert_eq!(after["productions"], before["productions"], "{case}");
            }
        }
    }
}

#[test]
fn a_written_grammar_reads_back_the_same_without_a_doubt() {
    let heads = [
        ["S", "A", "B'"],
        ["<a list>", "<eps>", "<имя>"],
        ["error", "if-stmt", "S"],
    ];
    let terminals = r#"'|' '->' '{' '}' '[' ']' '(' ')' '*' '+' 'ε' '$' 'e' 'S' 'aSb' 'Bc' ';' '.'
        '...' '#' '//' '::=' "'" '"' 'eps' 'λ' 'id' 'слово' '<' '>' '<x>' '%empty' '1' '\' '%%'"#;
    let terminals = Vec::from_iter(terminals.split_whitespace());
    let mut random = fastrand::Rng::with_seed(7);
    for round in 0..90 {
        let few = random.choose_multiple(terminals.iter().copied(), 3);
        let text = random_grammar(&mut random, &heads[round % 3], &few);
        let scratch = Scratch::with("g.txt", &text);
        if report(&scratch, "g.txt")["empty_language"] == true {
            continue;
        }
        let written = report(&scratch, "g.txt --transform useless -o new.txt");
        let read = report(&scratch, "new.txt");
        let case = format!("{text}\n{}", scratch.read("new.txt"));
        assert_eq!(read["reading"]["doubts"], json!([]), "{case}");
        let command = "phasekit grammar g.txt --transform useless -o new.y --table ll1";
        scratch.run(command).exits(0);
        for file in ["new.txt", "new.y"] {
            let ran = scratch.run(&format!("phasekit grammar g.txt --equal {file} --length 5"));
            assert_eq!(ran.code, Some(0), "{case}{ran:?}");
        }
        assert_eq!(Rules::of(&read), Rules::of(&written), "{case}");
    }
}

#[test]
fn each_textbook_grammar_equals_what_is_written_of_it() {
    let mut files = files_in(&project().join("tests/grammars/textbook"), "");
    files.retain(|it| (it.file_name().unwrap().to_str().unwrap()).starts_with(char::is_numeric));
    assert!(files.len() >= 16);
    for file in files {
        let scratch = Scratch::with("g.txt", fs::read(file).unwrap());
        for (transform, output) in [("left-recursion", "new.txt"), ("chomsky", "new.y")] {
            let command = format!("phasekit grammar g.txt --transform {transform} -o {output}");
            scratch.run(&command).exits(0);
            let ran = scratch.run(&format!("phasekit grammar {output} --equal g.txt"));
            ran.exits(0).shows("Longer ones were not tried");
        }
    }
}

#[test]
fn names_are_made_fit_for_bison() {
    let grammar = "<сума> -> <сума> := <error> | я\n<error> -> id +";
    let scratch = Scratch::with("g.txt", grammar);
    let command = "phasekit grammar g.txt --transform left-recursion -o new.y";
    scratch.run(command).exits(0);
    let text = scratch.read("new.y");
    for part in [
        "%token id\n",
        "// сума'\nrule2\n",
        "\":=\" error_ rule2",
        "id '+'",
        "\"я\"",
    ] {
        assert!(text.contains(part), "{text}");
    }
    scratch.write("g.txt", "S -> a YYEOF");
    scratch.run(command).exits(2).says("`YYEOF` is the end");
    assert_eq!(scratch.read("new.y"), text);
}

#[test]
fn only_an_unedited_result_is_replaced() {
    let scratch = Scratch::with("g.txt", EXPRESSIONS);
    scratch.write("mine.y", "%%\ns : 'a' ;\n");
    let run = |path: &str| {
        scratch.run(&format!(
            "phasekit grammar g.txt --transform unit -o {path}"
        ))
    };
    run("g.txt").exits(2).says("would overwrite an input");
    run("mine.y").exits(2).says("is not replaced");
    for path in ["new.txt", "new.y"] {
        run(path).exits(0);
        run(path).exits(0);
        scratch.write(path, scratch.read(path).replace("id", "num"));
        run(path).exits(2).says("is not replaced");
    }
}

#[test]
fn an_empty_language_is_not_written() {
    let scratch = Scratch::with("g.txt", "S -> S a");
    for transform in TRANSFORMS {
        let command = format!("phasekit grammar g.txt --transform {transform} -o new.txt");
        scratch.run(&command).exits(1).says("language is empty");
        assert!(!scratch.path("new.txt").exists());
        let report = report(&scratch, &format!("g.txt --transform {transform}"));
        assert_eq!(report["empty_language"], true);
    }
}

#[test]
fn actions_and_precedence_are_dropped_with_a_warning() {
    let grammar = "%left '+'\n%%\ne : e '+' { f(); } e { g(); } | 'n' ;\n";
    let scratch = Scratch::with("g.y", grammar);
    let ran = scratch.run("phasekit grammar g.y --transform useless -o new.txt");
    ran.exits(0).says("actions and precedence");
    assert!(scratch.read("new.txt").starts_with("e -> e + e | n\n"));
}

#[test]
fn the_report_offers_a_cure_only_if_it_works() {
    let scratch = Scratch::with("g.txt", EXPRESSIONS);
    let cure = "phasekit grammar g.txt --transform left-recursion\n";
    scratch.run("phasekit grammar g.txt").shows(cure);
    scratch.run(cure).shows("LL(1)    yes");
    scratch.write("g.txt", "S -> SS+ | SS* | a");
    let cure = " --transform left-recursion --transform left-factor\n";
    (scratch.run("phasekit grammar g.txt --symbols letters"))
        .shows(cure)
        .shows("--symbols");
    scratch.write("g.txt", "S->iEtS|iEtSeS|a\nE->b");
    let ran = scratch.run("phasekit grammar g.txt").exits(0);
    assert!(!ran.output.contains("--transform"), "{}", ran.output);
}

#[test]
fn the_cure_is_quoted_for_windows_too_where_it_can_be() {
    for (name, typed) in [
        ("сума.txt", "сума.txt"),
        ("Ada's (1).txt", "\"Ada's (1).txt\""),
        ("$1.txt", "'$1.txt'"),
    ] {
        let scratch = Scratch::with(name, EXPRESSIONS);
        let ran = scratch.command("phasekit grammar").arg(name).output();
        let report = String::from_utf8(ran.unwrap().stdout).unwrap();
        let cure = format!("phasekit grammar {typed} --transform left-recursion\n");
        assert!(report.contains(&cure), "{report}");
    }
}

#[test]
fn a_counterexample_is_a_shortest_sentence_of_just_one_grammar() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..40 {
        let scratch = Scratch::new();
        let text = random_grammar(&mut random, &["S", "A"], &["a", "b"]);
        scratch.write("1.txt", &text);
        let more = random_grammar(&mut random, &["A"], &["a", "b", "S"]);
        scratch.write("2.txt", text + &more);
        let [few, many] =
            ["1.txt", "2.txt"].map(|it| Rules::of(&report(&scratch, it)).sentences(5));
        let shortest = many.difference(&few).map(Vec::len).min();
        let ran = scratch.run("phasekit grammar 1.txt --equal 2.txt --length 5 --format json");
        let ran = ran.exits(shortest.is_some().into());
        let answer: Value = serde_json::from_str(&ran.output).unwrap();
        assert_eq!(answer["equal"], shortest.is_none());
        let found: Option<Row> = serde_json::from_value(answer["counterexample"].clone()).unwrap();
        assert_eq!(found.as_ref().map(Vec::len), shortest);
        if let Some(found) = found {
            assert!(many.contains(&found) && !few.contains(&found));
            assert_eq!(answer["only_in"], "2.txt");
        }
    }
}

#[test]
fn the_flags_of_the_reading_apply_to_both_grammars() {
    let scratch = Scratch::with("g.txt", "list -> x { , x }");
    let ran = scratch.run("phasekit grammar g.txt --notation ebnf --equal g.txt");
    ran.exits(0).shows("the same sentences");
    // Without the flag, this one cannot be read at all.
    scratch.write("open.txt", "S -> ( 'a'");
    scratch.write("open.y", "%%\ns: '(' 'a';");
    for other in ["open.txt", "open.y"] {
        let flags = "--notation bnf --symbols letters";
        let ran = scratch.run(&format!(
            "phasekit grammar open.txt {flags} --equal {other}"
        ));
        ran.exits(0);
    }
}

#[test]
fn what_blows_up_stops_at_a_limit() {
    let names = Vec::from_iter((0..30).map(|number| format!("n{number}")));
    let optional = String::from_iter(names.iter().map(|it| format!("{it} -> x{it} | ε\n")));
    let scratch = Scratch::with("wide.txt", format!("s -> {}\n{optional}", names.join(" ")));
    let doubling = (0..30).map(|it| format!("n{} -> n{it} a | n{it} b\n", it + 1));
    scratch.write(
        "deep.txt",
        format!("n0 -> n30 c | d\n{}", String::from_iter(doubling)),
    );
    scratch.write("mirror.txt", "S -> aSa | bSb | cSc | ε");
    for arguments in [
        "wide.txt --transform epsilon",
        "deep.txt --transform left-recursion",
        "mirror.txt --equal mirror.txt --length 100",
    ] {
        let ran = scratch.run(&format!("phasekit grammar {arguments}"));
        ran.exits(2).says("over the limit of");
    }
    assert!(meets_aim(
        "chomsky",
        &report(&scratch, "wide.txt --transform chomsky")
    ));
}
