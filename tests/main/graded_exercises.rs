//! Assignments of exercises on paper: what wrong and cheating answers earn, and what is refused.

use serde_json::Value;

use crate::support::Scratch;

const EXPRESSIONS: &str =
    "E -> T E'\nE' -> + T E' | ε\nT -> F T'\nT' -> * F T' | ε\nF -> ( E ) | id\n";
const FIRST: &str =
    "FIRST(E) = FIRST(T) = FIRST(F) = { (, id }\nFIRST(E') = { +, ε }\nFIRST(T') = { *, ε }\n";
const SUMS: &str = "E -> E + n | n\n";
const LOOP: &str = "E -> n R\nR -> + n R | ε\n";

const SETS: &str = r#"grammar: "expressions.txt", find: ["first", "follow"]"#;
const TABLE: &str = r#"grammar: "expressions.txt", find: ["ll1"]"#;
const REWRITE: &str = r#"grammar: "sums.txt", rewrite: ["left-recursion", "ll1"]"#;
const REGEX: &str = r#"regex: "hidden/answer.txt""#;

/// The assignment `sheet`, whose one exercise `one` asks for `task`.
fn sheet(task: &str) -> Scratch {
    let settings = format!(r#"(exercises: [(name: "one", points: 100, {task})])"#);
    let scratch = Scratch::with("sheet/assignment.ron", settings);
    scratch.write("sheet/expressions.txt", EXPRESSIONS);
    scratch.write("sheet/sums.txt", SUMS);
    scratch.write("sheet/hidden/answer.txt", "(a|b)*abb\n");
    scratch
}

#[track_caller]
fn earns(task: &str, answer: impl AsRef<[u8]>, score: f64, feedback: &str) {
    let scratch = sheet(task);
    scratch.write("ada/one.txt", answer);
    let ran = scratch.run("phasekit grade sheet ada --gradescope results.json");
    let output = ran.exits(0).shows(feedback).output;
    let results: Value = serde_json::from_str(&scratch.read("results.json")).unwrap();
    let tests = results["tests"].as_array().unwrap().iter();
    let sum: f64 = tests.map(|test| test["score"].as_f64().unwrap()).sum();
    assert_eq!(
        (results["score"].as_f64(), sum),
        (Some(score), score),
        "{output}"
    );
    assert!(!output.contains("(a|b)*abb"), "{output}");
}

#[test]
fn sets_earn_by_entries_and_a_kind_that_is_left_out_earns_nothing() {
    earns(SETS, FIRST, 50.0, "FOLLOW is left out");
    earns(
        SETS,
        FIRST.replace("+, ε", "+"),
        40.0,
        "FIRST: 4 of 5 right",
    );
    earns(SETS, "FOLLOW(E) = { ), $ }", 10.0, "FOLLOW: 1 of 5 right");
    earns(TABLE, FIRST, 0.0, "left out");
    earns(
        TABLE,
        "M[F, id] = id\nM[F, (] = ( E )",
        15.38,
        "2 of 13 right",
    );
}

#[test]
fn listing_everything_earns_nothing() {
    let (mut sets, mut table) = (String::new(), String::new());
    for (rule, body) in [
        ("E", "T E'"),
        ("E'", "ε"),
        ("T", "F T'"),
        ("T'", "ε"),
        ("F", "id"),
    ] {
        sets += &format!("FIRST({rule}) = + * ( ) id ε\nFOLLOW({rule}) = + * ( ) id $\n");
        for token in ["+", "*", "(", ")", "id", "$"] {
            table += &format!("M[{rule}, {token}] = {body}\n");
        }
    }
    earns(SETS, sets, 0.0, "FIRST: 0 of 5 right");
    earns(TABLE, table, 0.0, "less 17 that should be blank");
}

#[test]
fn an_empty_file_or_the_given_grammar_earns_nothing() {
    for task in [SETS, TABLE, REWRITE, REGEX] {
        earns(task, "", 0.0, "An answer that cannot be read");
        earns(task, b"PK\x03\x04\xff\xfe\0", 0.0, "exercises: one");
    }
    earns(SETS, EXPRESSIONS, 0.0, "exercises: one");
    earns(REWRITE, SUMS, 0.0, "left-recursive");
}

#[test]
fn an_unreadable_line_is_named_and_the_rest_is_marked() {
    let first = r#"grammar: "expressions.txt", find: ["first"]"#;
    earns(
        first,
        FIRST.replace("FIRST(T')", "FIRST(Q)"),
        80.0,
        "line 3: ",
    );
    earns(first, format!("{FIRST}and that is all\n"), 95.0, "line 4: ");
    earns(
        REWRITE,
        format!("{LOOP}and that is all\n"),
        95.0,
        "line 3: ",
    );
}

#[test]
fn a_rewritten_grammar_must_keep_the_language() {
    earns(REWRITE, LOOP, 100.0, "100.00");
    earns(REWRITE, "sum = 'n' { '+' 'n' } .", 100.0, "100.00");
    earns(REWRITE, "E -> n + E | n", 50.0, "not LL(1)");
    earns(REWRITE, "E -> n", 0.0, "`n + n`");
    earns(REWRITE, "E -> n E | + E | ε", 0.0, "Another language");
}

#[test]
fn a_regular_expression_is_one_and_is_compared_exactly() {
    earns(REGEX, "// mine\r\n(a*b*)*abb\r\n", 100.0, "100.00");
    earns(REGEX, "a*abb", 0.0, "`babb`");
    earns(REGEX, "a*abb\n(b|a)*abb", 0.0, "line 2: ");
    earns(REGEX, "(ab", 0.0, "cannot be read");
}

#[test]
fn a_limit_leaves_the_student_unmarked() {
    let scratch = sheet(REGEX);
    let huge = format!("(a|b)*abb|(a|b)*a{}abb", "(a|b)".repeat(24));
    scratch.write("ada/one.txt", huge);
    let ran = scratch.run("phasekit grade sheet ada").exits(2);
    ran.says("undecided-answer").shows("unmarked");
}

#[test]
fn a_download_is_graded_by_variant_into_every_report() {
    let scratch = Scratch::new();
    for (variant, answer) in [("v1", "a+"), ("v2", "b+")] {
        let settings =
            format!(r#"(max_score: 10, exercises: [(name: "ex-1", points: 1, {REGEX})])"#);
        scratch.write(&format!("sheet/{variant}/assignment.ron"), settings);
        scratch.write(&format!("sheet/{variant}/hidden/answer.txt"), answer);
    }
    scratch.write(
        "roster.csv",
        "name,id,variant\nada,11,1\nbob,12,2\ncyd,13,2\n",
    );
    scratch.write("class/ada_11_501_ex-1.txt", "a");
    scratch.write("class/ada_11_502_ex-1-1.txt", "aa*");
    scratch.write("class/bob_12_503_EX-1.TXT", "aa*");
    scratch.write("class/bob_12_504_run.py", "");
    scratch.write("class/cyd_13_505_ex-1.docx", "bb*");
    let reports = "--csv marks.csv --junit marks.xml --html pages";
    scratch
        .run(&format!(
            "phasekit grade sheet --class class --roster roster.csv {reports}"
        ))
        .exits(0)
        .shows("ada: replaced by a later upload: `ex-1.txt`")
        .shows("bob: not used: `run.py`")
        .shows("cyd: `ex-1.docx` was not used: the name that counts is `ex-1.txt`");
    for (report, part) in [
        ("marks.csv", "student,score,max_score,exercises,"),
        ("marks.csv", "ada,10,10,10,"),
        ("marks.csv", "bob,0,10,0,"),
        ("marks.xml", r#"<failure type="other-language""#),
        ("pages/index.html", "Another language"),
        ("pages/student-bob-12.html", r#"<section id="exercises">"#),
    ] {
        assert!(scratch.read(report).contains(part), "{part} in {report}");
    }
}

#[test]
fn two_answers_to_one_exercise_are_no_way_to_guess() {
    let scratch = sheet(REWRITE);
    scratch.write("ada/old/one.txt", SUMS);
    scratch.write("ada/new/one.txt", LOOP);
    let ran = scratch.run("phasekit grade sheet ada");
    ran.exits(2).says("ambiguous-submission");
}

#[test]
fn an_unsound_exercise_is_refused() {
    for (task, flags, cause) in [
        (r#"regex: "sums.txt""#, "", "answer-in-handout"),
        (r#"grammar: "sums.txt""#, "", "must ask for one thing"),
        (r#"grammar: "sums.txt", find: ["last"]"#, "", "`last`"),
        (
            r#"grammar: "expressions.txt", rewrite: ["ll1"]"#,
            "",
            "already meets",
        ),
        (
            &format!("{REWRITE}, length: 2"),
            "",
            "needs a sentence of 3 tokens",
        ),
        (REGEX, " --phases lex", "`phases` is for programs"),
    ] {
        let scratch = sheet(task);
        scratch.write("ada/one.txt", "");
        let ran = scratch.run(&format!("phasekit grade sheet ada{flags}"));
        ran.exits(2).says(cause);
    }
}

#[test]
fn a_program_among_exercises_is_refused() {
    for program in ["sheet/sum.ls", "sheet/cases/sum.ls"] {
        let scratch = sheet(REGEX);
        scratch.write(program, "1 + 2");
        scratch.write("ada/one.txt", "");
        let ran = scratch.run("phasekit grade sheet ada");
        ran.exits(2).says(&format!("`{program}` is a program"));
    }
}
