//! `phasekit regex`

use std::collections::BTreeSet;
use std::fs;

use serde_json::{Value, json};

use crate::support::{Ran, Scratch, project};

fn regex(arguments: &[&str]) -> Ran {
    let scratch = Scratch::new();
    let result = scratch.command("phasekit regex").args(arguments).output();
    let result = result.unwrap();
    Ran {
        command: arguments.join(" "),
        code: result.status.code(),
        output: String::from_utf8(result.stdout).unwrap(),
        errors: String::from_utf8(result.stderr).unwrap(),
    }
}

fn report(arguments: &[&str], code: i32) -> Value {
    let ran = regex(&[arguments, &["--format", "json"]].concat());
    serde_json::from_str(&ran.exits(code).output).unwrap()
}

#[test]
fn the_textbook_cases_have_their_sizes_matches_and_counterexamples() {
    let cases = fs::read_to_string(project().join("tests/grammars/textbook/regexes.json"));
    let cases: Value = serde_json::from_str(&cases.unwrap()).unwrap();
    for case in cases["regexes"].as_array().unwrap() {
        let field = |name: &str| case[name].as_str().unwrap();
        for (text, code) in [("matches", 0), ("misses", 1)] {
            let mut arguments = vec![field("regex"), "--match", field(text)];
            arguments.extend(field("flags").split_whitespace());
            let report = report(&arguments, code);
            assert_eq!(report["matches"], code == 0, "{case}");
            assert_eq!(report["minimal"]["state_count"], case["minimal_states"]);
        }
    }
    for pair in cases["pairs"].as_array().unwrap() {
        let [one, other] = ["one", "other"].map(|name| pair[name].as_str().unwrap());
        let is_equal = pair["shortest"].is_null();
        let report = report(&[one, "--equal", other], i32::from(!is_equal));
        assert_eq!(report["equal"], is_equal, "{pair}");
        assert_eq!(report["counterexample"], pair["shortest"], "{pair}");
    }
}

#[test]
fn states_are_numbered_and_split_as_in_the_dragon_book() {
    let report = report(&["(a|b)*abb"], 0);
    assert_eq!(report["nfa"]["accepting"], json!([10]));
    assert_eq!(report["dfa"]["members"][0], json!([0, 1, 2, 4, 7]));
    assert_eq!(report["dfa"]["members"][3], json!([1, 2, 4, 5, 6, 7, 9]));
    assert_eq!(report["rounds"][1], json!([[0, 1, 2], [3], [4]]));
    assert_eq!(report["minimal"]["names"], json!(["A", "B", "D", "E"]));
}

#[test]
fn only_the_start_may_be_a_dead_state() {
    for (expression, count) in [("∅", 1), ("a*∅", 1), ("ab∅|c", 2)] {
        let dfa = &report(&[expression], 0)["dfa"];
        assert_eq!(dfa["state_count"], count);
        assert_eq!(dfa["moves"].as_array().unwrap().len(), count - 1);
    }
}

#[test]
fn each_way_to_type_an_expression_means_the_same() {
    for (typed, plain) in [
        ("(a ∪ b)∗ · a⁺", "(a|b)*aa*"),
        ("(a∣ϵ)\u{A0}(λ|b)\u{200B}", "a?b?"),
        ("(a|)()", "a?"),
        ("-?[+-]", "(\\-|ε)(\\+|-)"),
        ("[a-c .\\]]", "a|b|c|\\.|\\]"),
        ("[δ-ζ]", "δ|\\ε|ζ"),
        ("и\u{306}|😀", "[й😀]"),
    ] {
        let ran = regex(&[typed, "--equal", plain]).exits(0);
        assert_eq!(ran.errors, "");
    }
    regex(&["-?[0-9]\\ ", "--match", "-5 "]).exits(0);
    regex(&["a*", "--match", "ε"]).exits(0);
    regex(&["\\ε", "--match", "ε"]).exits(0);
    let ran = regex(&["a*", "--match", "aа"]).exits(1);
    ran.shows("character 2, the Cyrillic letter");
}

#[test]
fn other_notations_are_refused_at_their_place() {
    let cases = "a.b 2, a{2} 2, a\\d 2, [^a] 2, ^a 1, a$ 2, a² 2, aⁿ 2, a（b） 2, [a–z] 3, ‘a’ 1, \
        a∩b 2, я(b 2, a) 2, *a 1, a|+ 3, (?:a) 2, a[b 2, a] 2, [] 1, [z-a] 2, a\\ 2, a· 2, \
        [[:alpha:]] 2, [aε] 3, [0..9] 3, [a-я] 2, 𝑎 1";
    for (expression, column) in cases.split(", ").flat_map(|it| it.split_once(' ')) {
        let ran = regex(&[expression]).exits(2).says("error[bad-regex]");
        ran.says(&format!("<regex>:1:{column}\n"));
    }
    regex(&["a+", "--plus", "union"])
        .exits(2)
        .says("two operands");
    regex(&["a", "--equal", "b("]).exits(2).says("<equal>:1:2");
}

#[test]
fn a_doubt_is_raised_only_where_another_reading_is_likely() {
    for doubtful in ["(0+1)*", "a* + (b)", "a+\\|", "a|eps", "Σ*a", "aа"] {
        regex(&[doubtful]).exits(0).says("warning[doubt]");
    }
    for plain in ["a+b|c", "(a+)b+", "a\\+b", "a⁺b", "steps", "a[а]"] {
        assert_eq!(regex(&[plain]).exits(0).errors, "");
    }
    for meaning in ["union", "repeat"] {
        assert_eq!(regex(&["0+1", "--plus", meaning]).exits(0).errors, "");
    }
}

#[test]
fn a_blow_up_stops_at_a_limit_and_questions_are_still_answered() {
    let exponential = format!("(a|b)*a{}", "[ab]".repeat(30));
    regex(&[&exponential]).exits(2).says("10000 states");
    let matched = report(&[&exponential, "--match", &"a".repeat(31)], 0);
    assert!(matched["dfa"].is_null());
    regex(&[&exponential, "--equal", "b"])
        .exits(1)
        .shows("second matches `b`");
    regex(&[&exponential, "--equal", &exponential])
        .exits(2)
        .says("steps");

    let everything = "[!-\u{10FFFF}]*";
    regex(&[everything, "--match", "я😀"]).exits(0);
    regex(&[everything, "--format", "json"])
        .exits(2)
        .says("moves");
    let nested = format!("{}a{}", "(".repeat(2_400), ")".repeat(2_400));
    regex(&[&nested]).exits(0);
    regex(&[&format!("a{}", "*".repeat(4_999)), "--draw", "nfa"]).exits(0);
    regex(&[&"(".repeat(5_001)])
        .exits(2)
        .says("5000 characters");
}

#[test]
fn a_picture_has_each_state_once_and_keeps_text_as_text() {
    for (subject, circles) in [("nfa", 11), ("dfa", 5), ("minimal", 4)] {
        let svg = regex(&["(<|&)*<&&", "--draw", subject]).exits(0);
        let svg = svg.shows(">&lt;</text>").output;
        assert_eq!(svg.matches("name centred").count(), circles);
    }
    let dot = regex(&["\"", "--draw", "dfa", "--format", "dot"]);
    dot.shows("s0 -> s1 [label=\"\\\"\"]");
    let scratch = Scratch::new();
    scratch
        .run("phasekit regex ab* --draw nfa -o n.png")
        .exits(0);
    assert!(
        fs::read(scratch.path("n.png"))
            .unwrap()
            .starts_with(b"\x89PNG")
    );
    scratch
        .run("phasekit regex ab* -o m.png")
        .exits(2)
        .says("--draw");
}

/// The texts of a language that have at most `LONGEST` letters.
type Texts = BTreeSet<String>;
const LONGEST: usize = 5;

fn joined(left: &Texts, right: &Texts) -> Texts {
    let pairs = left
        .iter()
        .flat_map(|one| right.iter().map(move |it| format!("{one}{it}")));
    pairs.filter(|text| text.len() <= LONGEST).collect()
}

/// An expression with its texts, which come from the operators' definitions and no automaton.
fn random_expression(random: &mut fastrand::Rng, depth: usize) -> (String, Texts) {
    let empty = Texts::from([String::new()]);
    if depth == 0 {
        let leaves: [(&str, &[&str]); 5] = [
            ("a", &["a"]),
            ("b", &["b"]),
            ("[ab]", &["a", "b"]),
            ("ε", &[""]),
            ("∅", &[]),
        ];
        let (leaf, texts) = leaves[random.usize(..12) % 5];
        return (leaf.into(), texts.iter().map(|&it| it.into()).collect());
    }
    let (left, texts) = random_expression(random, depth - 1);
    let (right, others) = random_expression(random, depth - 1);
    let star = || (0..LONGEST).fold(empty.clone(), |all, _| &all | &joined(&all, &texts));
    match random.usize(..8) {
        0 => (format!("({left})*"), star()),
        1 => (format!("({left})+"), joined(&texts, &star())),
        2 => (format!("({left})?"), &texts | &empty),
        3 | 4 => (format!("({left}|{right})"), &texts | &others),
        _ => (left + &right, joined(&texts, &others)),
    }
}

/// The short texts that lead from `start` to an accepting state.
fn texts_of(automaton: &Value, start: &Value, longest: usize) -> Texts {
    let (mut seen, mut texts) = (BTreeSet::new(), Texts::new());
    let mut pending = vec![(start, String::new())];
    while let Some((state, text)) = pending.pop() {
        if text.len() > longest || !seen.insert((state.as_u64(), text.clone())) {
            continue;
        }
        let moves = automaton["moves"].as_array().unwrap().iter();
        for one in moves.filter(|one| one["from"] == *state) {
            pending.push((&one["to"], text.clone() + one["on"].as_str().unwrap_or("")));
        }
        if automaton["accepting"].as_array().unwrap().contains(state) {
            texts.insert(text);
        }
    }
    texts
}

#[test]
fn random_expressions_agree_with_the_definitions_of_their_operators() {
    let mut random = fastrand::Rng::with_seed(7);
    for _ in 0..80 {
        let (one, texts) = random_expression(&mut random, 4);
        let (other, others) = random_expression(&mut random, 3);
        let ran = regex(&[&one, "--equal", &other, "--format", "json"]);
        let report: Value = serde_json::from_str(&ran.output).unwrap();
        for name in ["nfa", "dfa", "minimal"] {
            assert_eq!(texts_of(&report[name], &json!(0), LONGEST), texts, "{one}");
        }

        // Any two of n states that differ, and a dead one, do so on a text shorter than n.
        let minimal = &report["minimal"];
        let count = minimal["state_count"].as_u64().unwrap() as usize;
        if count <= 8 {
            let futures = (0..count).map(|state| texts_of(minimal, &json!(state), count));
            assert_eq!(BTreeSet::from_iter(futures).len(), count, "{one}");
        }

        let found = report["counterexample"].as_str();
        let shortest = (&texts ^ &others).into_iter().min_by_key(String::len);
        assert_eq!(found.filter(|it| it.len() <= LONGEST), shortest.as_deref());
        if let Some(text) = shortest {
            let is_in_first = texts.contains(&text);
            assert_eq!(report["only_in"] == "first", is_in_first);
            regex(&[&one, "--match", &text]).exits(i32::from(!is_in_first));
        }
    }
}
