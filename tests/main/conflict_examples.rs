//! The example and the cure that `phasekit grammar` gives for each conflict.

use std::collections::HashMap;

use serde_json::Value;

use crate::support::Scratch;

const OPERATORS: &str = "e: e Plus e | e Times e | N ;";
const MERGED: &str = "s: A x A | A y B | B y A | B x B ; x: N ; y: N ;";

fn file(rules: &str) -> Scratch {
    let tokens = "%token A B N Plus Times If Else";
    Scratch::with("g.y", format!("{tokens}\n%%\n{rules}\n"))
}

/// The report, with each of its examples checked against the grammar.
fn report(rules: &str, table: &str) -> Value {
    let command = format!("phasekit grammar g.y --format json --table {table}");
    let report: Value = serde_json::from_str(&file(rules).run(&command).exits(0).output).unwrap();
    for conflict in list(&report["conflicts"]) {
        let readings = list(&conflict["example"]["readings"]);
        for reading in readings {
            let (prefix, rest) = (words(&reading["prefix"]), words(&reading["rest"]));
            assert_eq!(
                *rest.first().unwrap_or(&"$end"),
                conflict["token"],
                "{rules}"
            );
            assert_eq!(reading["tree"]["symbol"], report["start"], "{rules}");
            assert_eq!(
                derived(&reading["tree"], &report),
                [prefix, rest].concat(),
                "{rules}"
            );
        }
        if conflict["example"]["ambiguous"] == true {
            let [one, other] = readings else {
                panic!("{rules}: {conflict}")
            };
            assert_eq!(
                (&one["prefix"], &one["rest"]),
                (&other["prefix"], &other["rest"]),
                "{rules}"
            );
            assert_ne!(one["tree"], other["tree"], "{rules}");
        }
    }
    report
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn words(value: &Value) -> Vec<&str> {
    list(value)
        .iter()
        .map(|word| word.as_str().unwrap())
        .collect()
}

/// The leaves of a tree, each of whose other nodes must be a production.
fn derived<'a>(tree: &'a Value, report: &Value) -> Vec<&'a str> {
    let symbol = tree["symbol"].as_str().unwrap();
    let Some(production) = tree["production"].as_u64() else {
        assert!(words(&report["tokens"]).contains(&symbol), "{tree}");
        return vec![symbol];
    };
    let children = list(&tree["children"]).iter();
    let symbols: Vec<&str> = children
        .clone()
        .map(|child| child["symbol"].as_str().unwrap())
        .collect();
    let right = if symbols.is_empty() {
        "%empty".into()
    } else {
        symbols.join(" ")
    };
    assert_eq!(
        report["productions"][production as usize]["text"],
        format!("{symbol}: {right}")
    );
    children.flat_map(|child| derived(child, report)).collect()
}

fn sentence(reading: &Value) -> String {
    [
        words(&reading["prefix"]),
        vec!["•"],
        words(&reading["rest"]),
    ]
    .concat()
    .join(" ")
}

#[test]
fn each_classic_conflict_gets_its_sentences_and_its_cause() {
    let optional_else = "s: If N s else | A ; else: | Else s ;";
    let cases: [(&str, &str, &[&str]); 11] = [
        (OPERATORS, "missing-precedence", &["N Plus N • Plus N"]),
        (
            "e: e op e | N ; op: Plus ;",
            "missing-precedence",
            &["N Plus N • Plus N"],
        ),
        (
            "s: If s | If s Else s | A ;",
            "dangling-else",
            &["If If A • Else A"],
        ),
        (optional_else, "dangling-else", &["If N If N A • Else A"]),
        ("s: x x B ; x: | A ;", "doubled-empty", &["• A B"]),
        ("s: s s | A ;", "doubled-list", &["A A • A"]),
        (
            "s: x B | y B ; x: N ; y: N ;",
            "overlapping-rules",
            &["N • B"],
        ),
        // The two trees divide the text after the conflict differently.
        (
            "s: x t A B | y t B ; x: N ; y: N ; t: If | If A ;",
            "overlapping-rules",
            &["N • If A B"],
        ),
        (MERGED, "merged-states", &["A N • A", "B N • A"]),
        (
            "s: x Plus A | y Plus B ; x: N ; y: N ;",
            "more-lookahead",
            &["N • Plus A", "N • Plus B"],
        ),
        (
            "s: A { f(); } N A | A N B ;",
            "mid-rule-action",
            &["A • N B", "A • N A"],
        ),
    ];
    for (rules, cause, expected) in cases {
        let example = &report(rules, "lalr1")["conflicts"][0]["example"];
        let mut sentences: Vec<String> = list(&example["readings"]).iter().map(sentence).collect();
        sentences.dedup();
        assert_eq!(sentences, expected, "{rules}");
        assert_eq!(example["cause"], cause, "{rules}");
        assert_eq!(example["ambiguous"], expected.len() == 1, "{rules}");
    }
}

#[test]
fn a_weak_table_is_blamed_for_its_own_conflicts() {
    let report = report("s: l Plus r | r ; l: Times r | N ; r: l ;", "slr1");
    let example = &report["conflicts"][0]["example"];
    assert_eq!(example["cause"], "weak-table");
    assert_eq!(
        Vec::from_iter(list(&example["readings"]).iter().map(sentence)),
        ["N • Plus N"]
    );
}

#[test]
fn the_text_shows_both_trees_and_the_cure() {
    let ran = file(OPERATORS).run("phasekit grammar g.y").exits(0);
    ran.shows("ambiguous: N Plus N • Times N")
        .shows("by shift")
        .shows("by reduce")
        .shows("whether Plus or Times binds tighter");
}

#[test]
fn searches_that_cannot_end_are_cut_short() {
    let palindromes = "s: A s A | B s B | ;";
    let doubling = |last: &str| {
        let levels: String = (0..70)
            .map(|n| format!("r{n}: r{0} r{0} ;", n + 1))
            .collect();
        format!("s: r0 A | r0 x ; x: A ; {levels} r70: {last} ;")
    };
    for rules in [palindromes, &doubling("N"), &doubling("")] {
        let report = report(rules, "lalr1");
        assert_eq!(report["conflicts"][0]["example"]["ambiguous"], false);
    }
}

/// The brute-force comparison tries every sentence of up to this many tokens.
const LONGEST: usize = 5;
const SYMBOLS: [&str; 6] = ["r0", "r1", "r2", "A", "B", "N"];
const RULES: usize = 3;

/// The length of the shortest sentence with two trees, found by counting the trees of each.
fn shortest_ambiguity(productions: &[(usize, Vec<usize>)]) -> Option<usize> {
    let token = |symbol| (symbol >= RULES).then(|| (vec![symbol], 1));
    let tokens = (0..SYMBOLS.len()).map(|symbol| HashMap::from_iter(token(symbol)));
    let tokens: Vec<HashMap<Vec<usize>, u64>> = tokens.collect();
    let mut trees = tokens.clone();
    loop {
        let mut next = tokens.clone();
        for (rule, symbols) in productions {
            let mut heads = HashMap::from([(Vec::new(), 1)]);
            for &symbol in symbols {
                for (head, ways) in std::mem::take(&mut heads) {
                    let tails = trees[symbol].iter();
                    for (tail, more) in tails.filter(|(tail, _)| head.len() + tail.len() <= LONGEST)
                    {
                        *heads.entry([&head[..], tail].concat()).or_default() += ways * more;
                    }
                }
            }
            for (sentence, ways) in heads {
                let count = next[*rule].entry(sentence).or_default();
                *count = 2.min(*count + ways);
            }
        }
        if next == trees {
            let ambiguous = trees[0].iter().filter(|&(_, &count)| count > 1);
            return ambiguous.map(|(sentence, _)| sentence.len()).min();
        }
        trees = next;
    }
}

#[test]
fn random_grammars_get_their_shortest_ambiguous_sentence() {
    let count = std::env::var("GRAMMARS").map_or(40, |count| count.parse().unwrap());
    let mut ambiguous = 0;
    for seed in 0..count {
        let mut random = fastrand::Rng::with_seed(seed);
        let production = |index: usize| {
            // Each rule's first production has only tokens, so that the rule is productive.
            let lowest = if index < RULES { RULES } else { 0 };
            let symbols = (0..random.usize(0..4)).map(|_| random.usize(lowest..SYMBOLS.len()));
            (index % RULES, symbols.collect::<Vec<_>>())
        };
        let productions: Vec<_> = (0..7).map(production).collect();
        let written = productions.iter().map(|(rule, symbols)| {
            let symbols: Vec<&str> = symbols.iter().map(|&symbol| SYMBOLS[symbol]).collect();
            format!("r{rule}: {} ;\n", symbols.join(" "))
        });
        let rules: String = written.collect();
        let report = report(&rules, ["lalr1", "pager", "slr1", "lr1"][seed as usize % 4]);
        let examples = list(&report["conflicts"])
            .iter()
            .map(|conflict| &conflict["example"]);
        let found = examples.filter(|example| example["ambiguous"] == true);
        let lengths = found.map(|example| sentence(&example["readings"][0]).split(' ').count() - 1);
        let shortest = lengths.filter(|&length| length <= LONGEST).min();
        assert_eq!(shortest, shortest_ambiguity(&productions), "{rules}");
        ambiguous += u64::from(shortest.is_some());
    }
    assert!(ambiguous > count / 5, "only {ambiguous} were ambiguous");
}
