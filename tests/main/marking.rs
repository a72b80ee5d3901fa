//! `phasekit check`: what an answer scores, and what its author is told.

mod form;
mod freedoms;
mod mistakes;
mod pascal;

use serde_json::{Value, json};

use crate::support::{SUM, Scratch, program};

const LEX: &str = "lex-phase p.z99";
const PARSE: &str = "lex-phase p.z99 | parse-phase";
const RPN: &str = "lex-phase p.z99 | parse-phase | rpn-phase";
const EXEC: &str = "lex-phase p.z99 | parse-phase | rpn-phase | exec-phase";

const LOOP: &str = "a = 0;\nrepeat a = a + 1; write(a); until a < 3;\nif a > 2 then x = .5; fi;";

/// A folder, and the name of the program in it that answers are checked against.
struct Exercise(Scratch, &'static str);

#[derive(Debug)]
struct Mark {
    score: f64,
    findings: Vec<Value>,
}

impl Exercise {
    fn new(statements: &str) -> Self {
        Self(Scratch::with("p.z99", program(statements)), "p.z99")
    }

    fn json(&self, pipeline: &str) -> Value {
        serde_json::from_str(&self.0.run(&format!("{pipeline} --format json")).output).unwrap()
    }

    fn ron(&self, pipeline: &str) -> String {
        self.0.run(&format!("{pipeline} --format ron")).output
    }

    fn check(&self, answer: impl ToString) -> Mark {
        self.check_with("", answer)
    }

    fn check_with(&self, flags: &str, answer: impl ToString) -> Mark {
        self.check_file("answer", flags, answer.to_string())
    }

    fn check_file(&self, name: &str, flags: &str, answer: impl AsRef<[u8]>) -> Mark {
        self.0.write(name, answer);
        let ran = self.0.run(&format!(
            "phasekit check {} {name} --format json {flags}",
            self.1
        ));
        assert_eq!(ran.errors, "");
        assert!(ran.output.len() < 4_000, "the report is not small");
        let mark: Value = serde_json::from_str(&ran.output).unwrap();
        let (score, findings) = (
            mark["score"].as_f64().unwrap(),
            mark["findings"].as_array().unwrap().clone(),
        );
        assert!((0.0..=1.0).contains(&score));
        assert_eq!(score == 1.0, findings.is_empty(), "{mark}");
        ran.exits(i32::from(score < 1.0));
        Mark { score, findings }
    }
}

impl Mark {
    #[track_caller]
    fn is_full(&self) {
        assert_eq!(self.score, 1.0, "{self:#?}");
    }

    #[track_caller]
    fn names(self, code: &str) -> Self {
        let codes: Vec<&Value> = self
            .findings
            .iter()
            .map(|finding| &finding["code"])
            .collect();
        assert_eq!(codes, [code], "{self:#?}");
        self
    }

    #[track_caller]
    fn has(self, field: &str, value: impl Into<Value>) -> Self {
        assert_eq!(
            self.findings.last().unwrap()[field],
            value.into(),
            "{self:#?}"
        );
        self
    }

    #[track_caller]
    fn scores(self, score: f64) -> Self {
        assert!((self.score - score).abs() < 1e-9, "not {score}: {self:#?}");
        self
    }
}

fn list<'a>(file: &'a mut Value, field: &str) -> &'a mut Vec<Value> {
    file[field].as_array_mut().unwrap()
}

/// Changes every record within `value`, the inner ones first.
fn each_record(value: &mut Value, change: &mut dyn FnMut(&mut Value)) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| each_record(item, change)),
        Value::Object(fields) => {
            fields
                .values_mut()
                .for_each(|field| each_record(field, change));
            change(value);
        }
        _ => {}
    }
}

/// Leaves out the tokens of the given kinds, and then each node with one child but those `kept`.
fn abridge(node: &mut Value, kinds: &[&str], kept: &[&str]) {
    let is_kept = kept.iter().any(|rule| node["rule"] == *rule);
    if let Some(children) = node.get_mut("children").and_then(Value::as_array_mut) {
        children.retain(|child| kinds.iter().all(|kind| child["kind"] != *kind));
        children
            .iter_mut()
            .for_each(|child| abridge(child, kinds, kept));
        if let ([only], false) = (children.as_slice(), is_kept) {
            *node = only.clone();
        }
    }
}

#[test]
fn our_own_files_get_full_marks_in_every_format_and_encoding() {
    let exercise = Exercise::new(LOOP);
    for pipeline in [LEX, PARSE, RPN, EXEC] {
        let ron = exercise.ron(pipeline);
        exercise.check_with("--positions", &ron).is_full();
        let windows = format!("\u{FEFF}{}", ron.replace('\n', "\r\n"));
        let utf16: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
        exercise.check_file("answer", "", utf16).is_full();
        // On one line, with the fields in the order of the alphabet.
        exercise.check(exercise.json(pipeline)).is_full();
    }
    let piped = format!("{RPN} --format postfix | phasekit check p.z99 -");
    exercise.0.run(&piped).prints("score: 100.0%\n");
}

#[test]
fn label_names_table_order_and_spellings_of_constants_do_not_matter() {
    let exercise = Exercise::new(LOOP);
    let mut file = exercise.json(RPN);
    for table in ["identifiers", "constants", "labels"] {
        list(&mut file, table).reverse();
    }
    let renamed = file
        .to_string()
        .replace("\"l0\"", "\"out\"")
        .replace("\"l1\"", "\"l0\"");
    exercise
        .check(renamed.replace("\".5\"", "\"0.50\""))
        .is_full();
}

#[test]
fn the_types_in_the_tables_count() {
    let exercise = Exercise::new(LOOP);
    for (table, code) in [("identifiers", "wrong-table"), ("constants", "wrong-code")] {
        let mut file = exercise.json(RPN);
        file[table][0]["type"] = json!("real");
        assert!(exercise.check(file).names(code).score > 0.9);
    }
}

#[test]
fn positions_count_apart_and_only_on_request() {
    let exercise = Exercise::new(LOOP);
    for pipeline in [LEX, PARSE] {
        let mut file = exercise.json(pipeline);
        let shifted = file.to_string().replace("\"column\":", "\"column\":1");
        exercise.check(&shifted).is_full();
        exercise
            .check_with("--positions", &shifted)
            .names("wrong-position")
            .scores(0.8);
        file["source"].take();
        let late = file.to_string().replace("\"line\":7", "\"line\":8");
        assert!(
            exercise
                .check_with("--positions", late)
                .has("line", 7)
                .score
                > 0.99
        );
    }
}

#[test]
fn one_slip_costs_one_item() {
    let exercise = Exercise::new(LOOP);
    let mut file = exercise.json(LEX);
    let one_lost = 1.0 - 1.0 / list(&mut file, "tokens").len() as f64;
    let token = list(&mut file, "tokens").remove(1);
    exercise
        .check(&file)
        .names("missing-token")
        .scores(one_lost)
        .has("excerpt", "program p");
    list(&mut file, "tokens").insert(1, json!({"kind": "Ident", "text": "q"}));
    exercise.check(&file).names("wrong-token").scores(one_lost);
    list(&mut file, "tokens").insert(1, token);
    exercise.check(&file).names("extra-token").scores(one_lost);

    // The labels move with the code, so the jumps are still right.
    let mut file = exercise.json(RPN);
    let total = list(&mut file, "code").len();
    list(&mut file, "code").remove(1);
    for label in list(&mut file, "labels") {
        label["address"] = json!(label["address"].as_u64().unwrap() - 1);
    }
    exercise
        .check(file)
        .names("wrong-code")
        .has("line", 4)
        .scores(1.0 - 1.0 / total as f64);

    exercise
        .check_file("p.run.out", "", "2\n3\n")
        .names("wrong-output")
        .scores(2.0 / 3.0);
}

#[test]
fn padding_earns_nothing() {
    let exercise = Exercise::new(LOOP);
    for (pipeline, field) in [(LEX, "tokens"), (RPN, "code")] {
        let mut file = exercise.json(pipeline);
        let whole = list(&mut file, field).clone();
        list(&mut file, field).truncate(whole.len() / 2);
        let half = exercise.check(&file).score;
        assert!((0.4..0.6).contains(&half), "{half}");
        // Every item that there is, at each place that is left.
        for _ in 0..whole.len() / 2 {
            list(&mut file, field).extend(whole.iter().rev().cloned());
        }
        exercise.check(&file).scores(0.0);
        file[field] = json!([&whole[..], &whole[..]].concat());
        exercise.check(&file).scores(0.0);
        file[field] = json!([]);
        exercise.check(&file).scores(0.0);
    }
    exercise
        .check_file("p.out", "", "1\n2\n3\n".repeat(9))
        .scores(0.0);
}

#[test]
fn a_parser_earns_little_for_the_tokens_that_it_was_given() {
    let exercise = Exercise::new(LOOP);
    let flat = json!({"tree": {"rule": "program", "children": exercise.json(LEX)["tokens"]}});
    for flags in ["", "--abridged-tree"] {
        assert!(exercise.check_with(flags, &flat).score < 0.1);
    }
}

#[test]
fn an_abridged_tree_is_accepted_on_request() {
    let exercise = Exercise::new("read(a);\nif a > 2 then x = -(a + 1) * 2 ^ a; fi;\nwrite(x);");
    let punctuation = ["Semi", "Comma", "Colon", "LBracket", "RBracket"];
    let words = [
        "Begin", "End", "If", "Then", "Fi", "Read", "Write", "AssignOp", "Caret",
    ];
    for kinds in [&[][..], &punctuation, &[&punctuation[..], &words].concat()] {
        let mut file = exercise.json(PARSE);
        abridge(&mut file["tree"], kinds, &["input", "output"]);
        exercise.check(&file).names("abridged-tree");
        exercise.check_with("--abridged-tree", &file).is_full();
    }
    exercise
        .check_with("--abridged-tree", exercise.json(PARSE))
        .is_full();
    for lost in [
        &["Minus"][..],
        &["RelOp"],
        &["Type"],
        &["Read", "LBracket", "RBracket"],
    ] {
        let mut file = exercise.json(PARSE);
        abridge(&mut file["tree"], lost, &[]);
        exercise
            .check_with("--abridged-tree", file)
            .names("wrong-tree");
    }
}

#[test]
fn rpn_of_another_shape_is_accepted_by_behaviour_on_request() {
    let exercise = Exercise::new("read(a);\nx = a * 2;\nwrite(x);");
    exercise.0.write("p.in", "21");
    let by_behaviour = |code| exercise.check_with("--rpn-by-behaviour", code);
    let other = "a read t a a + = x t = x write";
    assert!(exercise.check(other).score < 1.0);
    by_behaviour(other).is_full();
    for wrong in [
        "a read x a 2 + = x write",
        "42.0 write",
        "a read x a 2 * = x write x",
        "a read x a 2 * = x write top Jump top=9",
        "1 write top Jump top=0",
    ] {
        by_behaviour(wrong).has("code", "wrong-behaviour");
    }
}

#[test]
fn the_tables_settle_a_clash_of_names_on_the_blackboard() {
    let text = "program p var JF, Jump, l0: int; begin JF = 1; l0 = JF; Jump = l0;\nif JF then l0 = Jump; fi; end.";
    let exercise = Exercise(Scratch::with("p.z99", text), "p.z99");
    let ours = exercise.0.run(&format!("{RPN} --format postfix")).output;
    exercise.check(&ours).is_full();
    exercise
        .check(ours.replace("l0 JF l0", "out JF l0").replace("l0=", "out="))
        .is_full();
    exercise
        .check(ours.replace("JF 1", "JF 2"))
        .names("wrong-code");
}

#[test]
fn trailing_blanks_and_line_ends_in_output_do_not_matter() {
    let exercise = Exercise::new(LOOP);
    for output in ["1\n2\n3", "1 \r\n2\t\r\n3\r\n\r\n"] {
        exercise.check(json!({"output": output})).is_full();
        exercise.check_file("p.out", "", output).is_full();
    }
    for output in [" 1\n2\n3\n", "1\n\n2\n3\n", "1 2 3\n", ""] {
        exercise
            .check_file("p.out", "", output)
            .names("wrong-output");
    }
    exercise
        .check_file("p.out", "", b"1\n\xFF\n3\n")
        .names("invalid-utf8");
    let mut file = exercise.json(EXEC);
    file["steps"] = json!(1);
    list(&mut file, "variables").reverse();
    exercise.check(&file).is_full();
    file["variables"][0]["value"] = json!("9");
    exercise.check(&file).names("wrong-variable");
}

#[test]
fn a_faulty_program_needs_an_error_from_the_right_phase_on_the_right_line() {
    let faults = [
        ("a = $;", "lex", LEX),
        ("a = ;", "parse", PARSE),
        ("c = 1;", "rpn", RPN),
        ("x = 1 / 0;", "exec", EXEC),
    ];
    for (statement, phase, pipeline) in faults {
        let exercise = Exercise::new(statement);
        let mut file = exercise.json(pipeline);
        exercise.check(&file).is_full();
        exercise.check(exercise.json(EXEC)).is_full();
        exercise
            .check(json!({"errors": [{"phase": phase, "line": 4}]}))
            .is_full();
        let on_every_line: Vec<Value> = (1..6)
            .map(|line| json!({"phase": phase, "line": line}))
            .collect();
        exercise
            .check(json!({"errors": on_every_line}))
            .names("wrong-error-line")
            .scores(0.0);
        file["errors"][0]["phase"] = json!(if phase == "lex" { "parse" } else { "lex" });
        exercise.check(&file).names("wrong-error-phase").scores(0.0);
        exercise
            .check(Exercise::new("a = 1;").json(pipeline))
            .names("missed-error")
            .has("line", 4)
            .scores(0.0);
        for crash in ["", "Traceback (most recent call last):\n  error on line 4"] {
            exercise.check(crash).names("unreadable-answer").scores(0.0);
        }
    }
}

#[test]
fn an_error_is_wrong_before_the_phase_that_finds_it() {
    let exercise = Exercise::new("a = ;");
    exercise.check(exercise.json(LEX)).is_full();
    exercise
        .check(json!({"errors": [{"phase": "lex", "line": 4}]}))
        .names("false-rejection")
        .scores(0.0);
}

#[test]
fn what_is_printed_before_a_run_time_error_counts() {
    let exercise = Exercise::new("a = 0; write(a);\nx = 1 / a;");
    let file = |output| json!({"output": output, "errors": [{"phase": "exec", "line": 5}]});
    exercise.check(file("0\n")).is_full();
    exercise
        .check(file("1\n"))
        .names("wrong-output")
        .scores(0.5);
    exercise
        .check(json!({"errors": [{"phase": "exec", "line": 5}]}))
        .names("wrong-output")
        .scores(0.5);
}

#[test]
fn a_malformed_answer_scores_nothing_and_a_missing_one_is_a_fault_of_the_call() {
    let exercise = Exercise(Scratch::with("p.z99", SUM), "p.z99");
    let tokens = exercise.json(LEX).to_string();
    let deep = format!(
        "{{\"tree\":{}",
        "{\"rule\":\"a\",\"children\":[".repeat(30_000)
    );
    for answer in [
        &tokens[..tokens.len() / 2],
        "{}",
        "{\"tokens\": 5}",
        "(tokns: [])",
        "\0\0",
        &deep,
    ] {
        exercise
            .check(answer)
            .names("unreadable-answer")
            .scores(0.0);
    }
    exercise
        .check_file("p.tree.json", "", &tokens)
        .names("unreadable-answer");
    exercise
        .check_file("p.tokens.json", "", b"{\"tokens\": \xFF\xFE")
        .names("invalid-utf8");
    exercise
        .0
        .run("phasekit check p.z99 absent.json")
        .exits(2)
        .says("cannot read `absent.json`");
    exercise
        .0
        .run("phasekit check p.tree.json p.z99")
        .exits(2)
        .says("is a token file");
}

#[test]
fn huge_answers_get_a_small_report() {
    let exercise = Exercise::new(&"a = a + 1; x = a * b;\n".repeat(1_000));
    let mut file = exercise.json(LEX);
    let total = list(&mut file, "tokens").len();
    for index in (20..total).step_by(500).rev() {
        list(&mut file, "tokens")[index]["text"] = json!("\u{1B}[2J".repeat(5_000));
    }
    assert!(exercise.check(&file).score > 0.99);
    exercise.check("1 + ".repeat(100_000)).scores(0.0);
    exercise
        .check(json!({"output": "spam\n".repeat(100_000)}))
        .scores(0.0);
    let (open, close) = (
        "{\"rule\":\"output\",\"children\":[".repeat(15_000),
        "]}".repeat(15_000),
    );
    exercise
        .check(format!("{{\"tree\":{open}{close}}}"))
        .scores(0.0);
}

#[test]
fn the_earlier_phases_of_an_endless_program_can_be_checked() {
    let exercise = Exercise::new("repeat a = 1; until 1 < 2;");
    for pipeline in [LEX, PARSE, RPN] {
        exercise.check(exercise.json(pipeline)).is_full();
    }
}
