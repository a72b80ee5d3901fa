//! A slip of form is read, named, and costs little.

use serde_json::{Value, json};

use super::{EXEC, Exercise, LEX, LOOP, Mark, PARSE, RPN, each_record};

const DEBUG_LINES: [&str; 8] = [
    "starting on the next program",
    "[DEBUG] it's at ( \"unclosed\n[[{ (",
    "}]) done: {\"kind\": \"Ident\", \"text\": \"a\"}",
    "{\"tokens\": [], \"tree\": null, \"code\": [], \"output\": \"\"}",
    "{\"tokens\": 12, \"errors\": 0}\n[1, 2]",
    "so far {\"tokens\": [{\"kind\": \"Id",
    "{\"rule\": \"term\", \"children\": []}\n(kind: \"Ident\", text: \"a\")",
    "// see http://example.org/{a} /* ",
];

impl Mark {
    #[track_caller]
    fn slips(self, code: &str) -> Self {
        assert!((0.85..1.0).contains(&self.score), "{self:#?}");
        self.names(code)
    }
}

#[test]
fn extra_fields_and_nulls_cost_nothing() {
    for exercise in [LOOP, "a = (1;"].map(Exercise::new) {
        for pipeline in [LEX, PARSE, RPN, EXEC] {
            let mut file = exercise.json(pipeline);
            each_record(&mut file, &mut |record| {
                record["serial"] = json!({"of": [1.5, "]"]});
                record["hint"] = Value::Null;
                if record.get("rule").is_some() {
                    record["kind"] = json!("node");
                    super::list(record, "children").push(Value::Null);
                }
            });
            (file["source"], file["steps"]) = (json!("p.z99"), json!("many"));
            exercise.check(file).is_full();
            let ron = exercise.ron(pipeline);
            let ron = ron.replace("line: ", "by: Some(Me({1: ['x']}, a)), line: ");
            exercise.check(ron).is_full();
        }
    }
}

#[test]
fn a_parser_may_pass_on_its_tokens() {
    for exercise in [LOOP, "a = ;"].map(Exercise::new) {
        let mut file = exercise.json(PARSE);
        file["tokens"] = exercise.json(LEX)["tokens"].take();
        (exercise.check_file("p.tree.json", "", file.to_string())).is_full();
    }
}

#[test]
fn data_is_found_among_debug_text() {
    let exercise = Exercise::new(LOOP);
    for pipeline in [LEX, PARSE, RPN, EXEC] {
        let json = exercise.json(pipeline).to_string();
        let as_python = json.replace('"', "'").replace(',', ",   1 ");
        for data in [json, exercise.ron(pipeline)] {
            let all = DEBUG_LINES.join("\n");
            for answer in [
                format!("{all}\n{data}\n{all}"),
                format!("result: {data} {as_python}"),
            ] {
                exercise.check(answer).slips("text-around-data");
            }
        }
    }
    let tokens = exercise.json(LEX);
    for line in DEBUG_LINES {
        let mark = exercise.check(format!("{tokens}\n{line}"));
        (mark.slips("text-around-data")).has("found", line.lines().next().unwrap().trim());
    }
}

#[test]
fn a_bare_list_or_root_is_read() {
    let exercise = Exercise::new("a = 1; write(a);");
    for (pipeline, field) in [(LEX, "tokens"), (PARSE, "tree"), (RPN, "code")] {
        let data = &exercise.json(pipeline)[field];
        exercise.check(data).slips("bare-data");
        let mark = exercise.check(format!("{}\n{data:#}\nbye", DEBUG_LINES.join("\n")));
        assert!(mark.has("code", "bare-data").score > 0.85);
        let ron = exercise.ron(pipeline);
        let (_, rest) = ron.split_once(&format!("  {field}: ")).unwrap();
        let (data, _) = rest.split_once(",\n  source: ").unwrap();
        exercise.check(data).slips("bare-data");
    }
    let faulty = Exercise::new("a = ;");
    let errors = &faulty.json(PARSE)["errors"];
    faulty.check(errors).slips("bare-data");
    let partial = &faulty.json(LEX)["tokens"];
    let answer = format!("{partial}\n{}", json!({"errors": errors}));
    faulty
        .check_file("p.tree.json", "", answer)
        .slips("text-around-data");
}

#[test]
fn a_number_may_stand_for_a_text_and_a_text_for_a_number() {
    let exercise = Exercise::new("x = 1.50;");
    for pipeline in [LEX, PARSE, RPN] {
        for file in [exercise.json(pipeline).to_string(), exercise.ron(pipeline)] {
            let unquoted = file.replace("\"1.50\"", "1.50");
            exercise.check(unquoted).slips("number-for-text");
            let quoted =
                (file.replace("\"line\":4", "\"line\":\"4\"")).replace("line: 4", "line: \"4\"");
            exercise
                .check_with("--positions", quoted)
                .slips("quoted-number");
        }
    }
}

#[test]
fn what_cannot_be_read_is_quoted_with_its_line_and_cause() {
    let exercise = Exercise::new(LOOP);
    let tree = exercise.json(PARSE).to_string();
    for (answer, cause, quoted) in [
        (
            "go\n{\"tokens\": [\n{\"knd\": \"A\", \"text\": \"a\"}]}",
            "missing field `kind`",
            "knd",
        ),
        (
            "go\n\n{'tokens': [{'kind': 'A'}]}",
            "must be a string",
            "{'tokens'",
        ),
        (
            "\n\nTraceback (most recent call last):",
            "neither",
            "Traceback",
        ),
        (&format!("go\n\n{}", &tree[..tree.len() - 1]), "EOF", "end."),
    ] {
        let mark = exercise
            .check(answer)
            .names("unreadable-answer")
            .scores(0.0);
        let shown = mark.findings[0].to_string();
        for part in ["its line 3", cause, quoted] {
            assert!(shown.contains(part), "{shown}");
        }
    }
    let misspelt = exercise
        .0
        .feed("parse-phase", "{\"tokens\": [], \"erors\": []}");
    misspelt.exits(2).says("did you mean `errors`?");
}

#[test]
fn floods_of_brackets_neither_hang_nor_overflow() {
    let exercise = Exercise::new("a = 1;");
    let tokens = exercise.json(LEX);
    for flood in [
        "{\"tokens\": [\n",
        "(tokens: r#\"\n",
        "[]",
        &"{[(".repeat(5),
    ] {
        let answer = format!("{}\n{tokens}", flood.repeat(10_000));
        exercise.check(answer).slips("text-around-data");
    }
    let deep = format!("(tokens: [], extra: {})", "[".repeat(100_000));
    exercise.check(deep).names("unreadable-answer");
}
