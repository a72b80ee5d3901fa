//! What is the student's to choose: our additions, the kinds of token, the names of abstract nodes.

use serde_json::{Value, json};

use super::{Exercise, LEX, LOOP, PARSE, each_record, list};
use crate::support::Scratch;

const CALC: &str = "lex-phase p.calc | parse-phase | rpn-phase";
const ABSTRACT: &str = "lex-phase p.z99 | parse-phase --abstract";

#[test]
fn predefined_variables_are_not_to_be_guessed() {
    for text in [
        "while x = pi do x = 1 end",
        "one = 1 e = 2 if e = one then x = 1 else x = 2",
    ] {
        let exercise = Exercise(Scratch::with("p.calc", text), "p.calc");
        let mut file = exercise.json(CALC);
        exercise.check(&file).is_full();
        list(&mut file, "code")[..9].rotate_left(3);
        exercise.check(&file).is_full();

        list(&mut file, "code").drain(..9);
        list(&mut file, "identifiers")
            .retain(|row| text.split(' ').any(|word| row["name"] == word));
        let mut labels = String::new();
        for label in list(&mut file, "labels") {
            label["address"] = json!(label["address"].as_u64().unwrap() - 9);
            labels += &format!(" {}={}", label["name"].as_str().unwrap(), label["address"]);
        }
        exercise.check(&file).is_full();
        let words = list(&mut file, "code")
            .iter()
            .map(|item| item["word"].as_str().unwrap());
        let postfix = format!("{}\n{labels}", Vec::from_iter(words).join(" "));
        exercise.check(&postfix).is_full();
        exercise
            .check(postfix.replace("x 1", "x 5"))
            .names("wrong-code");
    }
    let exercise = Exercise(Scratch::with("p.calc", "x = pi e = 2"), "p.calc");
    let mut run = exercise.json(&format!("{CALC} | exec-phase"));
    list(&mut run, "variables").retain(|row| row["name"] == "x" || row["name"] == "e");
    exercise.check(&run).is_full();
    run["variables"][0]["value"] = json!("2.71828182846");
    exercise.check(&run).names("wrong-variable");
}

#[test]
fn temporaries_have_any_names_and_may_be_used_again() {
    let sequence = "for i = 1 to 2 do print i end for j = 1 to 3 do print j end";
    let nest = "for i = 1 to 2 do for j = 1 to 3 do print j end end";
    let desk = "--language course-notes/labs/5-calculator/reference/desk";
    for text in [sequence, nest] {
        let exercise = Exercise(Scratch::with("p.desk", text), "p.desk");
        exercise.0.copy("course-notes/labs/5-calculator/reference");
        let rpn = format!("lex-phase p.desk {desk} | parse-phase | rpn-phase");
        let postfix = exercise.0.run(&format!("{rpn} --format postfix")).output;
        let postfix = postfix.split("where").next().unwrap();
        let tables = exercise.json(&rpn).to_string();
        let renamed = |file: &str, [one, other]: [&str; 2]| {
            exercise.check_with(desk, file.replace("limit#1", one).replace("limit#3", other))
        };
        for names in [["t1", "t2"], ["$a", "#b"], ["end#0", "_to"]] {
            renamed(postfix, names).is_full();
            renamed(&tables.replace("\"temporary\"", "null"), names).is_full();
        }
        assert_eq!(renamed(postfix, ["t", "t"]).score == 1.0, text == sequence);
        assert!(renamed(postfix, ["t", "i"]).score < 1.0);

        let mut run = exercise.json(&format!("{rpn} | exec-phase"));
        list(&mut run, "variables").push(json!({"name": "t1", "type": "int", "value": "2"}));
        exercise.check_with(desk, run).is_full();
    }
}

fn with_kinds(mut file: Value, kind_of: impl Fn(&str, &str) -> String) -> Value {
    each_record(&mut file, &mut |record| {
        let field = |name| record.get(name).and_then(Value::as_str);
        if let (Some(kind), Some(text)) = (field("kind"), field("text")) {
            record["kind"] = json!(kind_of(kind, text));
        }
    });
    file
}

fn coarse(kind: &str, text: &str) -> String {
    let class = match kind {
        "Ident" => "name",
        "IntNum" | "RealNum" => "number",
        _ if text.starts_with(char::is_alphabetic) => "keyword",
        _ => "sign",
    };
    class.to_owned()
}

#[test]
fn own_kinds_may_be_finer_or_as_coarse_as_four_classes() {
    let exercise = Exercise::new(LOOP);
    for pipeline in [LEX, PARSE] {
        let file = exercise.json(pipeline);
        let check = |kind_of: &dyn Fn(&str, &str) -> String| {
            exercise.check_with("--own-names", with_kinds(file.clone(), kind_of))
        };
        check(&|kind, _| kind.to_uppercase()).is_full();
        check(&coarse).is_full();
        check(&|kind, text| if kind == "RelOp" { text } else { kind }.into()).is_full();
        assert!(exercise.check(with_kinds(file.clone(), coarse)).score < 1.0);

        let merged = check(&|kind, text| coarse(kind, text).replace("keyword", "name"));
        if pipeline == LEX {
            assert_eq!(merged.findings[0]["code"], "keyword-as-name");
        }
        for wrong in [
            merged,
            check(&|_, _| "token".into()),
            check(&|_, text| text.into()),
            check(&|kind, text| coarse(kind, text).replace("number", "sign")),
            check(&|kind, text| if text == "a" { "other" } else { kind }.into()),
        ] {
            assert!(wrong.score < 1.0);
        }
    }
}

#[test]
fn an_abstract_tree_has_any_names_for_its_nodes() {
    let text = |sum| format!("read(a, b);\nif a > 2 then x = -(a + 1) * 2 ^ a; fi;\nx = {sum};");
    let renamed = |sum| {
        let mut file = Exercise::new(&text(sum)).json(ABSTRACT);
        each_record(&mut file, &mut |record| {
            if record.get("rule").is_some() {
                record["rule"] = json!("Node");
            }
        });
        file
    };
    let right = "a - b - 1 + b * 2";
    let exercise = Exercise::new(&text(right));
    let check = |file: Value| exercise.check_with("--abstract-tree", file);
    check(exercise.json(ABSTRACT)).is_full();
    check(renamed(right)).is_full();
    let both = "--abstract-tree --own-names --positions";
    exercise
        .check_with(both, with_kinds(renamed(right), coarse))
        .is_full();
    (check(renamed("(a - b - 1 + b) * 2")).names("wrong-precedence")).has("line", 6);
    check(renamed("a - (b - 1) + b * 2")).names("wrong-associativity");
    check(renamed("b - a - 1 + b * 2")).names("swapped-operands");
    check(Exercise::new(&text("a - b - 1 + b / 2")).json(ABSTRACT)).names("wrong-tree");
    assert!(check(exercise.json(PARSE)).score < 0.5);
    assert!(exercise.check(renamed(right)).score < 0.5);
}
