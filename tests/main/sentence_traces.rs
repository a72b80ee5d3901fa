//! `phasekit grammar --parse` and `--table operator`.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::support::{Ran, Scratch};
use base::source::Source;
use language::bison::Dialect;
use language::read_yacc;
use workbench::spellings::Aliases;
use workbench::{Detail, Workbench};

const TABLES: [&str; 6] = ["ll1", "lr0", "slr1", "lalr1", "lr1", "pager"];
const SUMS: &str = "%token id\n%%\nE: E '+' T | T; T: T '*' F | F; F: '(' E ')' | id;";
const LIST: &str = "%token id\n%%\nL: id R | %empty; R: ',' id R | %empty;";

fn parse_in(scratch: &Scratch, flags: &str, sentence: &str) -> Ran {
    let command = format!("phasekit grammar {flags} --parse");
    let result = scratch.command(&command).arg(sentence).output().unwrap();
    Ran {
        command: format!("{command} {sentence:.80}"),
        code: result.status.code(),
        output: String::from_utf8(result.stdout).unwrap(),
        errors: String::from_utf8(result.stderr).unwrap(),
    }
}

fn parse(grammar: &str, table: &str, sentence: &str) -> Ran {
    let scratch = Scratch::with("g.y", grammar);
    parse_in(&scratch, &format!("g.y --table {table}"), sentence)
}

fn traced(grammar: &str, table: &str, sentence: &str) -> Value {
    let ran = parse(grammar, &format!("{table} --format json"), sentence);
    let trace = serde_json::from_str::<Value>(&ran.output).unwrap()["parse"].take();
    ran.exits(i32::from(trace["accepted"] == false));
    trace
}

#[test]
fn a_predictive_parse_has_the_rows_of_the_book() {
    let trace = traced(LIST, "ll1", "id,id");
    let step = |stack, input, action| json!({"stack": stack, "input": input, "action": action});
    let steps = [
        step("L $", "id ',' id $", "output L: id R"),
        step("id R $", "id ',' id $", "match id"),
        step("R $", "',' id $", "output R: ',' id R"),
        step("',' id R $", "',' id $", "match ','"),
        step("id R $", "id $", "match id"),
        step("R $", "$", "output R: %empty"),
        step("$", "$", "accept"),
    ];
    assert_eq!(trace["steps"], json!(steps));
    assert_eq!(trace["error_at"], Value::Null);
    assert_eq!(trace["tree"]["children"][1]["symbol"], "R");
}

#[test]
fn a_shift_reduce_parse_gives_the_rightmost_derivation_and_its_tree() {
    parse(SUMS, "slr1", "id*id")
        .exits(0)
        .shows("reduce by T: T '*' F\n")
        .shows("  E\n⇒ T\n⇒ T '*' F\n⇒ T '*' id\n⇒ F '*' id\n⇒ id '*' id\n")
        .shows("E\n└ T\n  ├ T\n  │ └ F\n  │   └ id\n  ├ '*'\n  └ F\n    └ id\n");
}

#[test]
fn a_sentence_is_read_as_it_is_typed() {
    for empty in ["", " ", "ε", "$", "epsilon"] {
        assert_eq!(traced(LIST, "ll1", empty)["derivation"], json!([["L"], []]));
    }
    for sum in ["id+id", " id '+'\tid $", "id+id$"] {
        parse(SUMS, "lalr1", sum).exits(0);
    }
    let signs = "%token LE \"<=\" IF \"if\"\n%%\ns: '-' '<' LE '=' IF '$';";
    parse(signs, "lr1", "-<<==if$").exits(0).shows("'$' $");
    parse(signs, "lr1", "- < LE = IF").exits(1);
    let program = "program Ident var Ident: int; begin write(Ident); end.";
    for format in ["text", "json"] {
        parse_in(&Scratch::new(), &format!("z99 --format {format}"), program).exits(0);
    }
}

#[test]
fn the_textbook_grammars_take_their_sentences_with_each_table_that_has_no_conflict() {
    let scratch = Scratch::new();
    scratch.copy("tests/grammars/textbook");
    let cases = scratch.read("tests/grammars/textbook/expected.json");
    let cases: serde_json::Map<String, Value> = serde_json::from_str(&cases).unwrap();
    assert!(!cases.is_empty());
    for (file, case) in &cases {
        let flags = case["flags"].as_str().unwrap();
        for table in TABLES
            .iter()
            .filter(|&table| case["verdicts"][table] == true)
        {
            let flags = format!("tests/grammars/textbook/{file} {flags} --table {table}");
            for (field, code) in [("accepts", 0), ("rejects", 1)] {
                for sentence in case[field].as_array().unwrap() {
                    parse_in(&scratch, &flags, sentence.as_str().unwrap()).exits(code);
                }
            }
        }
    }
}

#[test]
fn a_sentence_may_be_pasted_from_where_its_grammar_was() {
    parse("E → E − T′ | T′\nT′ → a′ ∗ b", "slr1", "a′ ∗ b − a’*b").exits(0);
    // These are two terminals in yacc.
    parse("%%\ns: \"−\" '-';", "ll1", "−-").exits(0);
    for empty in ["e", "ϵ", "\"\""] {
        parse("S -> aSb | e", "ll1 --empty e", empty).exits(0);
    }
    parse("S -> ep | s | ε", "ll1 --symbols letters", "eps").exits(1);
}

#[test]
fn a_rejection_has_its_place_and_just_the_tokens_that_could_follow() {
    for table in ["slr1", "lalr1", "lr1", "pager"] {
        let trace = traced(SUMS, table, "id id");
        assert_eq!(trace["error_at"], 1);
        assert_eq!(trace["expected"], json!(["'+'", "'*'", "$end"]));
        assert_eq!(trace["tree"], Value::Null);
    }
    let ran = parse(SUMS, "slr1", "( id").exits(1);
    ran.shows("the end of the input, after 2 tokens: expected `'+'`, `'*'` or `')'`");
    let ran = parse(LIST, "ll1", "id , слово").exits(1);
    ran.shows("token 3, `слово`")
        .shows("`слово` is not a terminal");
    for table in TABLES {
        parse("%%\ns: 'a' s;", table, "a")
            .exits(1)
            .shows("expected nothing");
    }
}

#[test]
fn a_conflict_takes_the_first_action_and_precedence_decides() {
    let rules = "%%\ne: e '-' e | 'n';";
    let ran = parse(rules, "lalr1", "n-n-n").exits(0);
    ran.shows("⇒ e '-' e '-' e\n⇒ e '-' e '-' 'n'\n")
        .shows("1 move met a conflict");
    let ran = parse(&format!("%left '-'\n{rules}"), "lalr1", "n-n-n").exits(0);
    let ran = ran
        .shows("⇒ e '-' e\n⇒ e '-' 'n'\n")
        .shows("(by precedence)");
    assert!(!ran.output.contains("conflict"));
    let trace = traced(&format!("%nonassoc '-'\n{rules}"), "lalr1", "n-n-n");
    assert_eq!(trace["error_at"], 3);
    let ran = parse("%%\ns: 'a' 'b' | 'a' 'c';", "ll1", "ac").exits(1);
    ran.shows("With another, the sentence may be accepted");
}

#[test]
fn a_run_that_cannot_end_names_its_cause() {
    parse(SUMS, "ll1", "id")
        .exits(2)
        .says("expands `E`")
        .says("left-recursive");
    let cyclic = "%start s\n%%\na: a | 'x'; s: a;";
    parse(cyclic, "lalr1", "x").exits(2).says("cyclic");
    let hidden = "%start s\n%%\na: %empty; s: a s 'x' | %empty;";
    parse(hidden, "slr1", "x").exits(2).says("it can be empty");
    parse(SUMS, "operator", "id").exits(2).says("`--table ll1`");
}

#[test]
fn a_long_sentence_is_abridged_and_a_longer_one_refused() {
    let ran = parse(SUMS, "slr1", &("id+".repeat(999) + "id")).exits(0);
    assert!(
        ran.shows(" … ")
            .output
            .lines()
            .all(|line| line.len() < 1_000)
    );
    let nested = |depth| "(".repeat(depth) + "id" + &")".repeat(depth);
    parse(SUMS, "slr1", &nested(1_000))
        .exits(2)
        .says("2000 levels");
    parse(SUMS, "slr1", &nested(10_000))
        .exits(2)
        .says("20000 moves");
    let wide = format!("%%\ns: s{} | %empty;", " 'a'".repeat(8));
    parse(&wide, "slr1", &"a".repeat(15_000))
        .exits(2)
        .says("24 MiB");
}

#[test]
fn the_tree_is_drawn_only_for_an_accepted_sentence() {
    let scratch = Scratch::with("g.y", SUMS);
    for name in ["t.svg", "t.png", "t.dot"] {
        parse_in(&scratch, &format!("g.y -o {name}"), "id id")
            .exits(1)
            .says("token 2");
        assert!(!scratch.path(name).exists());
        parse_in(&scratch, &format!("g.y -o {name}"), "id").exits(0);
        assert!(scratch.path(name).exists());
    }
    assert_eq!(scratch.read("t.svg").matches("<g class=").count(), 4);
}

fn operator_report(grammar: &str) -> Value {
    let ran =
        Scratch::with("g.y", grammar).run("phasekit grammar g.y --table operator --format json");
    serde_json::from_str(&ran.exits(0).output).unwrap()
}

#[test]
fn the_operator_relations_are_those_of_the_book() {
    let report = operator_report(SUMS);
    assert_eq!(report["leading"]["T"], json!(["id", "'*'", "'('"]));
    assert_eq!(report["trailing"]["E"], json!(["id", "'+'", "'*'", "')'"]));
    let tokens = ["'+'", "'*'", "'('", "')'", "id", "$end"];
    let rows = ["><<><>", ">><><>", "<<<=< ", ">> > >", ">> > >", "<<< < "];
    for (left, row) in tokens.into_iter().zip(rows) {
        for (right, sign) in tokens.into_iter().zip(row.chars()) {
            let cell = json!((sign != ' ').then_some([sign]));
            assert_eq!(report["relations"][left][right], cell, "{left} {right}");
        }
    }
    assert_eq!(report["verdicts"][5]["table"], "operator");
    assert_eq!(report["verdicts"][5]["holds"], true);
}

#[test]
fn the_operator_verdict_says_why_not() {
    for (rules, reason) in [
        ("s: 'a' s | %empty;", "empty alternative"),
        ("s: t t; t: 'a';", "side by side"),
        ("s: s '+' s | 'a';", "`'+'` < `'+'` and `'+'` > `'+'`"),
        ("s: 'a' s;", "language is empty"),
    ] {
        let verdict = &operator_report(&format!("%%\n{rules}"))["verdicts"][5];
        assert_eq!(verdict["holds"], false);
        assert!(
            verdict["reason"].as_str().unwrap().contains(reason),
            "{verdict}"
        );
    }
}

/// The sentences of up to `LONGEST` letters are tried. A capital is a rule.
const LONGEST: usize = 5;
type Productions = Vec<(char, String)>;

fn brute_force(productions: &Productions, start: char) -> BTreeSet<String> {
    let mut known: BTreeSet<(char, String)> = "ab".chars().map(|it| (it, it.into())).collect();
    loop {
        let count = known.len();
        for (rule, symbols) in productions {
            let mut rows = BTreeSet::from([String::new()]);
            for symbol in symbols.chars() {
                let ends = known.iter().filter(|(own, _)| *own == symbol);
                let joined =
                    ends.flat_map(|(_, end)| rows.iter().map(move |row| row.clone() + end));
                rows = joined.filter(|row| row.len() <= LONGEST).collect();
            }
            known.extend(rows.into_iter().map(|row| (*rule, row)));
        }
        if known.len() == count {
            let own = known.into_iter().filter(|(rule, _)| *rule == start);
            return own.map(|(_, row)| row).collect();
        }
    }
}

fn rewrites(productions: &Productions, from: &str, to: &str, is_leftmost: bool) -> bool {
    let place = match is_leftmost {
        true => from.find(char::is_uppercase),
        false => from.rfind(char::is_uppercase),
    };
    let (before, rest) = from.split_at(place.unwrap());
    productions.iter().any(|(rule, symbols)| {
        (rest.strip_prefix(*rule)).is_some_and(|after| to == format!("{before}{symbols}{after}"))
    })
}

#[test]
fn each_table_accepts_exactly_the_sentences_that_brute_force_finds() {
    let mut random = fastrand::Rng::with_seed(7);
    let mut sentences = vec![String::new()];
    for index in 0..(1 << LONGEST) - 1 {
        sentences.extend(["a", "b"].map(|last| sentences[index].clone() + last));
    }
    let mut accepted = [0; TABLES.len()];
    for _ in 0..120 {
        let (mut productions, mut text) = (Productions::new(), "%token a b\n%%\n".to_owned());
        for rule in "SAB".chars() {
            for _ in 0..random.usize(1..4) {
                let symbols = (0..random.usize(0..4)).map(|_| *random.choice(b"aabbSAB").unwrap());
                let symbols = Vec::from_iter(symbols.map(|it| char::from(it).to_string()));
                text += &format!("{rule}: {};\n", symbols.join(" "));
                productions.push((rule, symbols.concat()));
            }
        }
        let language = brute_force(&productions, 'S');
        let file = Source::new("g.y", &text);
        let grammar = read_yacc(&file, Dialect::new(None, false)).unwrap().grammar;
        let reading = workbench::textbook::Reading::of_yacc(&file, &grammar);
        let workbench = Workbench::new(file, grammar, reading).unwrap();
        for (name, accepted) in TABLES.into_iter().zip(&mut accepted) {
            let table = workbench.table(name.parse().unwrap());
            let has_conflicts = match &table.automaton {
                Some(automaton) => !automaton.conflicts.is_empty(),
                None => {
                    let detail = Detail {
                        states: false,
                        settled: false,
                    };
                    !workbench.report(&table, detail).conflicts.is_empty()
                }
            };
            for sentence in &sentences {
                let case = format!("{name} on {sentence:?} of\n{text}");
                let trace = match workbench.trace(sentence, &table, Aliases::default()) {
                    Ok(trace) => trace,
                    Err(error) => {
                        let code = error.diagnostics().next().unwrap().code();
                        assert_eq!(code, "endless-parse", "{case}");
                        assert!(has_conflicts, "{case}");
                        continue;
                    }
                };
                if !trace.accepted {
                    assert!(has_conflicts || !language.contains(sentence), "{case}");
                    continue;
                }
                assert!(language.contains(sentence), "{case}");
                let rows = Vec::from_iter(trace.derivation.iter().map(|row| row.concat()));
                assert_eq!([&rows[0], &rows[rows.len() - 1]], ["S", sentence], "{case}");
                for pair in rows.windows(2) {
                    assert!(
                        rewrites(&productions, &pair[0], &pair[1], name == "ll1"),
                        "{case}"
                    );
                }
                assert_eq!(trace.tree.unwrap().tokens().concat(), *sentence, "{case}");
                *accepted += usize::from(!has_conflicts);
            }
        }
    }
    assert!(accepted.iter().all(|&count| count > 10), "{accepted:?}");
}
