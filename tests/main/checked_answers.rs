//! `phasekit grammar --check`: how answers are read, and what is said of a wrong one.

use std::collections::BTreeSet;
use std::fs;

use serde_json::{Value, json};

use crate::support::{Ran, Scratch, project};

const EXPRESSIONS: &str =
    "E -> T E'\nE' -> + T E' | ε\nT -> F T'\nT' -> * F T' | ε\nF -> ( E ) | id\n";
const DANGLING_ELSE: &str = "S -> i E t S S' | a\nS' -> e S | ε\nE -> b\n";

fn run(grammar: &str, answers: impl AsRef<[u8]>, flags: &str) -> Ran {
    let scratch = Scratch::with("g.txt", grammar);
    scratch.write("a.txt", answers);
    scratch.run(&format!("phasekit grammar g.txt --check a.txt {flags}"))
}

/// Each finding as `code set rule token`. `--table ll1` spares the search for examples of conflicts.
#[track_caller]
fn findings(grammar: &str, answers: &str) -> Vec<String> {
    let ran = run(grammar, answers, "--table ll1 --format json");
    let report: Value = serde_json::from_str(&ran.output).expect(&ran.errors);
    let all = report["findings"].as_array().unwrap();
    ran.exits(i32::from(!all.is_empty()));
    let fields = |one: &Value| ["code", "set", "rule", "token"].map(|it| text(&one[it]));
    all.iter().map(|one| fields(one).join(" ")).collect()
}

fn text(value: &Value) -> String {
    value.as_str().unwrap().to_owned()
}

#[track_caller]
fn passes(grammar: &str, answers: &str) {
    assert_eq!(findings(grammar, answers), [""; 0], "{answers}");
}

#[test]
fn the_textbook_answers_get_their_findings() {
    let file = |name| fs::read(project().join("tests/grammars/textbook").join(name)).unwrap();
    let grammar = String::from_utf8(file("02-primes.txt")).unwrap();
    (run(&grammar, file("answers/right.txt"), "").exits(0))
        .shows("FIRST: 5 of 5 sets right\nFOLLOW: 5 of 5 sets right\n")
        .shows("13 of 13 cells right\nskipped as a title: line 1 of a.txt\n");
    (run(&grammar, file("answers/grid.txt"), "").exits(0))
        .shows("13 of 13 cells right\nnot checked: a.txt has no entry of FIRST or FOLLOW\n");

    let ran = run(&grammar, file("answers/wrong.txt"), "--format json").exits(1);
    let report: Value = serde_json::from_str(&ran.output).unwrap();
    let found = report["findings"].as_array().unwrap().iter().map(|one| {
        let shown_by = &report["productions"][one["production"].as_u64().unwrap() as usize];
        let fields = ["line", "set", "rule", "token", "code"].map(|it| &one[it]);
        json!([fields, shown_by["rule"], shown_by["symbols"]])
    });
    let expected = [
        json!([[4, "first", "T'", "ε", "missing"], "T'", []]),
        json!([[8, "follow", "T", "*", "extra"], "T", ["F", "T'"]]),
        json!([[10, "follow", "F", "+", "missing"], "T", ["F", "T'"]]),
        json!([[14, "ll1", "E'", ")", "missing"], "E'", []]),
    ];
    assert_eq!(Vec::from_iter(found), expected);
}

#[test]
fn a_set_is_read_in_every_spelling() {
    for answers in [
        "FIRST(S) = { a, b, ε }",
        "first ( S ) : b a eps",
        "First[S]={a,b,λ}.",
        "FIRST(S) = {“a”; 'b'; \"\"}",
        "\u{feff}Sheet 2: FIRST\r\n\r\n# mine\r\n1. FIRST(S) = a,\u{a0}b, %empty,\r\n// done\r\n",
        "FIRST(S) = {a, b, ϵ}, FOLLOW(S) = {$}",
        "FOLLOW(S) = #\nFOLLOW(S) = ⊣\nFOLLOW(S) = EOF\nFOLLOW(S) = {$end}",
    ] {
        passes("S -> a S | b | ε", answers);
    }
    passes(
        "<a list> ::= x | <a list> < y",
        "FOLLOW(<a list>) = { <, $ }",
    );
    passes(
        "Вираз -> ім'я Вираз' \nВираз' -> ε",
        "FOLLOW(Вираз) = FOLLOW(Вираз’) = $",
    );
    for nothing in ["∅", "{}", "{ }", ""] {
        passes(
            "S -> a\nU -> b",
            &format!("FOLLOW(S) = $\nFOLLOW(U) = {nothing}"),
        );
    }
    run("S -> a | e", "FIRST(S) = { a, e }", "--empty e").exits(0);
}

#[test]
fn the_signs_of_a_set_may_be_terminals() {
    for members in ["{ ,, a }", "{ a, , }", "a, ,", ", a", "{ a ',' }", "{,,a}"] {
        passes("S -> a | , S", &format!("FIRST(S) = {members}"));
    }
    assert_eq!(
        findings("S -> a | , S", "FIRST(S) = { a, }"),
        ["missing first S ,"]
    );
    for members in ["{ {, } }", "{{,}}", "} {", "'{' '}'", "{, }"] {
        passes("S -> } a | { b", &format!("FIRST(S) = {members}"));
    }
    let hash = "S -> a | S # a";
    passes(hash, "FOLLOW(S) = { #, $ }");
    assert_eq!(
        findings(hash, "FOLLOW(S) = { # }"),
        ["missing follow S $end"]
    );
    passes("S -> 'S' S | b", "FIRST(S) = { S, b }");
}

#[test]
fn a_grid_is_read_with_tabs_or_bars() {
    for answers in [
        "\ta\tb\t$\nS\ta S\tS -> b\tε",
        "a\tb\t$\nS\taS\tb\tS ->\t\t\n\t\t\t",
        "\t#\ta\tb\nS\teps\tS→aS\tb",
        "   | a   | b | $\n---+-----+---+--\n S | a S | b | ε",
        "My table\n|M|a|b|$|\n|-|:-:|-|-|\n|**S**|`S -> a S`|S: b|S ::= ε|",
        "\ta\tb\nS\ta S\tb\n\n\t$\nS\tε",
        "S -> a S | b\n```\n\tM\ta\tb\t$\n\tS\ta S\tb\tε\n```",
        "rule | a | b\nS | 1 | 2\nrule | $\nS | 3",
    ] {
        passes("S -> a S | b | ε", answers);
    }
    let bars = "S -> '|' S | - S | a";
    passes(bars, "\t|\t-\ta\t$\nS\t| S\t- S\ta\t-");
    passes(bars, "| | '|' | - | a |\n| S | S -> '|' S | -S | a |");
    passes(bars, "| | \\| | - | a |\n| S | \\| S | -S | a |");
    passes(
        bars,
        "M[S, |] = | S\nM[S, -] = - S\nM[S, a] = a\nM[S, $] = -",
    );
}

#[test]
fn a_cell_may_hold_several_productions() {
    let others = "M[S, i] = iEtSS'\nM[S, a] = a\nM[E, b] = b\nM[S', $] = ε\nM[S', e] = ";
    for cell in [
        "S' -> e S, S' -> ε",
        "S' -> e S | ε",
        "eS / ε",
        "S'->ε S'->eS",
        "S' → ε<br>S' → e S",
        "e S\nM[S', e] = ε",
    ] {
        passes(DANGLING_ELSE, &format!("{others}{cell}"));
    }
    assert_eq!(
        findings(DANGLING_ELSE, &format!("{others}e S")),
        ["missing ll1 S' e"]
    );
    passes("S -> a , S | a", "M[S, a] = a , S , a");
    passes("S -> a , S | a", "M[S, a] = S -> a, S -> a, S");
    passes("S -> S = a | a", "M[S, a] = S = a | S -> a");
    passes("S -> ] | , S", "M[S, ]] = ]\nM[S,,] = ,S");
    passes("S -> A $\nA -> a", "M[S, a] = S -> A $\nM[A, a] = a");
    passes("S -> 0 | 1", "\t0\t1\nS\t0\t1");
    passes("S -> 0 | 1", "\t0\t1\nS\t1\t2");
}

#[test]
fn our_own_tables_are_right_answers() {
    let scratch = Scratch::with("else.txt", DANGLING_ELSE);
    scratch.write(
        "signs.y",
        "%%\ns: '|' s | '\\'' | '*' t_1 | %empty;\nt_1: '-' | '+';\n",
    );
    scratch.write("list.txt", "S -> + S | , S | ; S | = S | '\"' | ε");
    for grammar in ["else.txt", "signs.y", "list.txt", "z99"] {
        let ran = scratch.run(&format!(
            "phasekit grammar {grammar} --table ll1 --format json"
        ));
        let report: Value = serde_json::from_str(&ran.output).unwrap();
        let rows = report["predictions"].as_object().unwrap().values();
        let cells: usize = rows.map(|row| row.as_object().unwrap().len()).sum();
        for (format, top) in [("txt", "\nrule "), ("md", "\n| rule "), ("csv", "\nrule,")] {
            let command = format!("phasekit grammar {grammar} --table ll1 --format {format}");
            let report = scratch.run(&command).exits(0).output;
            scratch.write(
                &format!("a.{format}"),
                &report[report.rfind(top).unwrap()..],
            );
            let command = format!("phasekit grammar {grammar} --check a.{format}");
            (scratch.run(&command).exits(0)).shows(&format!("{cells} of {cells} cells right"));
            scratch.run(&format!("{command} --format json")).exits(0);
        }
    }
}

#[test]
fn a_spreadsheet_may_be_saved_with_semicolons() {
    let scratch = Scratch::with("g.txt", "S -> a , S | a | ;");
    scratch.write(
        "a.csv",
        "\u{feff};a;,;\";\"\r\n\r\nS;\"a , S\na\";a;\";\"\r\n",
    );
    (scratch.run("phasekit grammar g.txt --check a.csv").exits(1))
        .shows("a.csv:3: M[S, ,] should not hold `S -> a`")
        .shows("2 of 3 cells right");
}

#[test]
fn what_is_left_out_of_a_checked_kind_is_missing() {
    let grammar = "S -> A b\nA -> a | ε";
    let missing = ["missing first A a", "missing first A ε"];
    assert_eq!(findings(grammar, "FIRST(S) = a b"), missing);
    let missing = ["missing ll1 A b", "missing ll1 A a"];
    assert_eq!(findings(grammar, "M[S, a] = M[S, b] = A b"), missing);
    (run(grammar, "\nFOLLOW(S) = $", "").exits(1))
        .shows("a.txt:2: FOLLOW(A) is left out, and should hold `b`")
        .shows("FOLLOW: 1 of 2 sets right");
    // Nobody is asked for a rule that the file does not name.
    passes("%%\ns: 'a' { f(); } 'b';", "FIRST(s) = a");
    passes("list = \"a\" { \",\" \"a\" } .", "FIRST(list) = a");
}

#[test]
fn a_finding_says_why() {
    let nullable = "S -> A B c d\nA -> a | ε\nB -> b | A\nU -> S u";
    for (grammar, answer, reason) in [
        (
            EXPRESSIONS,
            "FIRST(E) = (",
            "`T` comes first, and FIRST(T) has `id` by `T",
        ),
        (EXPRESSIONS, "FIRST(E) = ε", "`T` cannot be empty"),
        (
            EXPRESSIONS,
            "FIRST(E) = +",
            "FIRST stops there, before `E'`",
        ),
        (EXPRESSIONS, "FIRST(E') = )", "a matter for FOLLOW"),
        (EXPRESSIONS, "FIRST(E') = $", "only ever in FOLLOW sets"),
        (EXPRESSIONS, "FOLLOW(E) = )", "`E` is the start rule"),
        (EXPRESSIONS, "FOLLOW(E) = $", "`)` comes right after `E`"),
        (EXPRESSIONS, "FOLLOW(T) = ε", "a FOLLOW set never holds ε"),
        (
            EXPRESSIONS,
            "FOLLOW(T) = *",
            "FOLLOW(F) takes all of FOLLOW(T), not the other way",
        ),
        (
            EXPRESSIONS,
            "FOLLOW(T) = +",
            "`E'` after `T` can be empty, so FOLLOW(T) takes all",
        ),
        (EXPRESSIONS, "FOLLOW(F) = id", "a matter for FIRST"),
        (EXPRESSIONS, "M[E', ε] = ε", "ε has no column"),
        (EXPRESSIONS, "M[E', id] = ε", "FOLLOW(E') has no `id`"),
        (
            EXPRESSIONS,
            "M[E, )] = T E'",
            "counts only for a right side that can be empty",
        ),
        (
            EXPRESSIONS,
            "M[E, id] = T",
            "the grammar has no such production",
        ),
        (
            EXPRESSIONS,
            "M[E, id] = F -> id",
            "only its own rule's productions",
        ),
        (
            nullable,
            "FIRST(S) = a b",
            "`A B` can be empty, so `c` can come first",
        ),
        (
            nullable,
            "FIRST(B) = a b",
            "every symbol of the right side can be empty",
        ),
        (
            nullable,
            "FOLLOW(A) = a b",
            "`B` can be empty, so `c` can come right after `A`",
        ),
        (
            nullable,
            "FOLLOW(B) = $",
            "FOLLOW(B) takes nothing from FOLLOW(S)",
        ),
        (nullable, "FOLLOW(S) = u", "so it does not count"),
    ] {
        run(grammar, answer, "").exits(1).shows(reason);
    }
}

#[test]
fn what_cannot_be_read_is_a_located_error() {
    for (answers, place, message) in [
        ("", "1", "no entry to check"),
        ("My answers\n# none yet", "1", "no entry to check"),
        ("FIRST(E) = { (, idd }", "1:17", "did you mean `id`?"),
        ("FIRST(Е) = id", "1:7", "The alphabets differ"),
        ("FIRST(E'') = +", "1:7", "`E''` is no rule"),
        ("FRIST(E) = id", "1:1", "did you mean `FIRST`?"),
        ("FOLOW(E): $", "1:1", "did you mean `FOLLOW`?"),
        ("FIRST(E) { id }", "1:1", "this line is no entry"),
        ("FIRST(E) = id\nand so on", "2:1", "this line is no entry"),
        ("FIRST(E) = { (, id", "1:12", "expected `}`"),
        ("FIRST(E) = { T }", "1:14", "found the rule `T`"),
        ("FIRST(E) = FIRST(T)", "1:12", "gives no members"),
        ("FIRST(T E') = id", "1:9", "expected `)`"),
        (
            "FIRST(E) = (\nFIRST(E) = id",
            "2:12",
            "line 1 gives this set other members",
        ),
        ("M[E, id] = T X", "1:14", "`X` is no symbol"),
        ("M[E, id] = 12", "1:12", "no production has the number"),
        ("\tidd\t+\nE\tT E'", "1:2", "`idd` is no terminal"),
        ("\tid\t+\nE\tT E'\nG\tid", "3:1", "`G` is no rule"),
        (
            "\tid\t+\nE\t\t\tT E'",
            "2:5",
            "no terminal heads the column",
        ),
        ("E\tT E'\nT\tF T'", "1:1", "this row is in no grid"),
    ] {
        let ran = run(EXPRESSIONS, answers, "").exits(2);
        assert_eq!(ran.says(&format!("a.txt:{place}")).says(message).output, "");
    }
    run(EXPRESSIONS, b"FIRST(E') = +, \xe5", "")
        .exits(2)
        .says("not valid utf-8");
    run(EXPRESSIONS, "FIRST(E) = id", "-o a.txt").exits(2);
}

#[test]
fn too_many_findings_are_refused() {
    let rules = (0..110).map(|it| format!("r{it} -> r{} | t{it}\n", it + 1));
    (run(&String::from_iter(rules), "FIRST(r0) = t0", "").exits(2)).says("limit of 5000 findings");
}

#[test]
fn answers_are_for_the_grammar_as_it_is_transformed() {
    let (grammar, answers) = ("E -> E + a | a", "FIRST(E) = a\nFIRST(E') = + ε");
    run(grammar, answers, "--transform left-recursion").exits(0);
    run(grammar, answers, "").exits(2).says("`E'` is no rule");
    let ran = run(grammar, "FIRST(E) = a", "--transform left-recursion");
    ran.exits(1).shows("FIRST(E') is left out");
}

#[test]
fn a_token_of_yacc_goes_by_its_name_its_alias_or_its_text() {
    let yacc = "%token LE \"<=\"\n%%\ns: LE | '+' s | ',';";
    passes(yacc, "FIRST(s) = { LE, '+', ',' }");
    passes(
        yacc,
        "FIRST(s) = { <=, +, , }\nM[s, <=] = <=\nM[s, +] = s: '+' s\nM[s, ','] = ,",
    );
}

/// A set, a rule, a token, and for the table the number of a production.
type Fact = (&'static str, String, String, Option<u64>);

#[test]
fn right_answers_pass_and_one_slip_gives_just_its_finding() {
    const RULES: [&str; 4] = ["S", "A", "A'", "B"];
    const TOKENS: [&str; 6] = ["a", "id", ",", "+", "}", "="];
    let mut random = fastrand::Rng::with_seed(7);
    for _ in 0..60 {
        let mut grammar = String::new();
        for rule in RULES.repeat(2) {
            let symbols = [&RULES[..], &TOKENS].concat();
            let row = (0..random.usize(..4)).map(|_| symbols[random.usize(..symbols.len())]);
            grammar += &format!("{rule} -> {}\n", Vec::from_iter(row).join(" "));
        }
        let command = "phasekit grammar g.txt --table ll1 --format json";
        let report = Scratch::with("g.txt", &grammar)
            .run(command)
            .exits(0)
            .output;
        let report: Value = serde_json::from_str(&report).unwrap();
        let mut facts = facts_of(&report);
        passes(&grammar, &typed(&facts, &report, &mut random));

        let tokens = report["tokens"].as_array().unwrap().iter().map(text);
        let token = random
            .choice(Vec::from_iter(tokens.chain(["ε".to_owned()])))
            .unwrap();
        let (set, number) = (
            ["first", "follow", "ll1"][random.usize(..3)],
            random.usize(1..9),
        );
        let production = &report["productions"][number];
        let added = (
            set,
            text(&production["rule"]),
            token,
            (set == "ll1").then_some(number as u64),
        );
        let slip = (random.choice(facts.clone()).filter(|_| random.bool())).unwrap_or(added);
        // Productions that are alike cannot be told apart in an answer.
        let symbols = |fact: &Fact| {
            fact.3
                .map(|it| report["productions"][it as usize]["symbols"].clone())
        };
        let is_slip = |it: &Fact| {
            (it.0, &it.1, &it.2, symbols(it)) == (slip.0, &slip.1, &slip.2, symbols(&slip))
        };
        let code = if facts.iter().any(is_slip) {
            facts.retain(|it| !is_slip(it));
            "missing"
        } else {
            facts.insert(slip.clone());
            "extra"
        };
        let (answers, (set, rule, token, _)) = (typed(&facts, &report, &mut random), slip);
        let expected = [format!("{code} {set} {rule} {token}")];
        assert_eq!(
            findings(&grammar, &answers),
            expected,
            "{grammar}\n{answers}"
        );
    }
}

fn facts_of(report: &Value) -> BTreeSet<Fact> {
    let list = |value: &Value| value.as_array().cloned().unwrap_or_default();
    let mut facts = BTreeSet::new();
    for rule in list(&report["rules"]).iter().map(text) {
        for token in list(&report["tokens"]).iter().map(text) {
            for set in ["first", "follow"] {
                if list(&report[set][&rule]).contains(&json!(token)) {
                    facts.insert((set, rule.clone(), token.clone(), None));
                }
            }
            for number in list(&report["predictions"][&rule][&token]) {
                facts.insert(("ll1", rule.clone(), token.clone(), number.as_u64()));
            }
        }
    }
    let nullable = list(&report["nullable"]);
    facts.extend(
        nullable
            .iter()
            .map(|rule| ("first", text(rule), "ε".to_owned(), None)),
    );
    facts
}

/// The facts as a student might type them, with the table in one of its three forms.
fn typed(facts: &BTreeSet<Fact>, report: &Value, random: &mut fastrand::Rng) -> String {
    let names = |value: &Value| Vec::from_iter(value.as_array().unwrap().iter().map(text));
    let (mut columns, mut sets) = (names(&report["tokens"]), String::new());
    columns.push("ε".to_owned());
    let border = ["", "\t", " | "][random.usize(..3)];
    let mut table = match border {
        "" => String::new(),
        _ => format!("{border}{}\n", columns.join(border)),
    };
    for rule in names(&report["rules"]) {
        let rule = &rule;
        let own = |set| facts.iter().filter(move |it| (it.0, &it.1) == (set, rule));
        for set in ["first", "follow"] {
            let mut members = Vec::from_iter(own(set).map(|it| it.2.replace("$end", "$")));
            random.shuffle(&mut members);
            sets += &format!("{set}({rule}) = {{{}}}\n", members.join(", "));
        }
        let cells = columns.iter().map(|token| {
            let numbers = own("ll1").filter(|it| it.2 == *token).flat_map(|it| it.3);
            let rows = numbers.map(|it| names(&report["productions"][it as usize]["symbols"]));
            Vec::from_iter(rows.map(|row| format!("{rule} -> {}", row.join(" ")))).join(" / ")
        });
        if border.is_empty() {
            let line = |(token, cell)| format!("M[{rule}, {token}] = {cell}\n");
            table.extend(columns.iter().zip(cells).map(line));
        } else {
            table += &format!("{rule}{border}{}\n", Vec::from_iter(cells).join(border));
        }
    }
    sets + &table
}
