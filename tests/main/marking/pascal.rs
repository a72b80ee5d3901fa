//! Marks for Pascal, whose RPN has scopes, types and routines.

use serde_json::{Value, json};

use super::{Exercise, list};
use crate::support::Scratch;

const LEX: &str = "lex-phase p.pas";
const PARSE: &str = "lex-phase p.pas | parse-phase";
const RPN: &str = "lex-phase p.pas | parse-phase | rpn-phase";

const PROGRAM: &str = "program p;
const limit = 3;
type Point = record x, y: integer end;
var x: integer; points: array[1..limit] of Point;
procedure show(x: integer); begin writeln('whole ', x) end;
procedure show(x: real); begin writeln(x:0:1) end;
function sum(var a: integer; b, c: integer): integer;
  procedure add(x: integer); begin a := a + x end;
begin add(b); add(-c); sum := a end;
begin
  {$R-}
  for x := 1 to limit do with points[x] do y := 2;
  x := points[1].y;
  if x in [1, 2] then show(sum(x, 5, 1)) else show(0.5)
end.
";

fn exercise(program: impl AsRef<[u8]>) -> Exercise {
    Exercise(Scratch::with("p.pas", program), "p.pas")
}

fn row<'a>(file: &'a mut Value, table: &str, name: &str) -> &'a mut Value {
    let mut rows = list(file, table).iter_mut();
    rows.find(|row| row["name"] == name).expect(name)
}

/// Sorts a table, and keeps the `id`s of the items of `kind` right.
fn reorder(file: &mut Value, table: &str, kind: &str, key: impl Fn(usize, &Value) -> isize) {
    let mut rows: Vec<(usize, Value)> = list(file, table).drain(..).enumerate().collect();
    rows.sort_by_key(|(old, row)| key(*old, row));
    for item in list(file, "code") {
        if item["kind"] == kind && item["id"].is_number() {
            item["id"] = json!(rows.iter().position(|(old, _)| item["id"] == *old));
        }
    }
    file[table] = rows.into_iter().map(|(_, row)| row).collect();
}

/// Gives the value `old` of any of `fields`, wherever it stands, another name.
fn rename(value: &mut Value, fields: &[&str], old: &Value, new: &str) {
    match value {
        Value::Array(rows) => rows
            .iter_mut()
            .for_each(|row| rename(row, fields, old, new)),
        Value::Object(row) => {
            for (field, inner) in row {
                if fields.contains(&field.as_str()) && inner == old {
                    *inner = json!(new);
                }
                rename(inner, fields, old, new);
            }
        }
        _ => {}
    }
}

#[test]
fn our_own_files_get_full_marks() {
    let cp1251 = b"begin writeln('\xcf\xf0\xe8\xe2\xb3\xf2, \xf1\xe2\xb3\xf2\xe5', '\xff') end.";
    let in_code_page = exercise(cp1251);
    (in_code_page.0).write("phasekit.ron", "(encoding: \"cp1251\")");
    for exercise in [exercise(PROGRAM), in_code_page] {
        for pipeline in [LEX, PARSE, RPN] {
            let mut file = exercise.json(pipeline);
            file.as_object_mut().unwrap().remove("source");
            let without_flags = file.to_string().replace(r#""flags":"R-","#, "");
            exercise.check(without_flags).is_full();
        }
        let postfix = exercise.0.run(&format!("{RPN} --format postfix")).output;
        exercise.check(postfix).is_full();
    }
}

#[test]
fn order_and_invented_names_are_free() {
    let exercise = exercise(PROGRAM);
    let mut file = exercise.json(RPN);
    let backwards = |old: usize, _: &Value| -(old as isize);
    reorder(&mut file, "routines", "routine", backwards);
    reorder(&mut file, "constants", "constant", backwards);
    reorder(&mut file, "identifiers", "variable", |old, row| {
        let is_parameter = row["mode"] == "value" || row["mode"] == "var";
        if is_parameter { 1 } else { backwards(old, row) }
    });
    for index in 0..list(&mut file, "scopes").len() {
        let (old, new) = (file["scopes"][index]["name"].take(), format!("s{index}"));
        rename(&mut file, &["scope", "parent"], &old, &new);
        file["scopes"][index]["name"] = json!(new);
    }
    let array = row(&mut file, "identifiers", "points")["type"].clone();
    rename(&mut file, &["name", "type"], &array, "t1");
    rename(&mut file, &["name", "word"], &json!("#1"), "hidden");
    assert!(file.to_string().contains("hidden"));
    exercise.check(&file).is_full();
    exercise.0.run("exec-phase answer").prints("whole 6\n");
}

#[test]
fn a_wrong_row_costs_one_and_is_named() {
    let exercise = exercise(PROGRAM);
    let right = exercise.json(RPN);
    let one_less = 1.0 - 1.0 / right["code"].as_array().unwrap().len() as f64;
    let mistakes = [
        ("identifiers", "a", "/mode", json!("value")),
        ("identifiers", "limit", "/value", json!("4")),
        ("types", "Point", "/fields/0/type", json!("real")),
        ("routines", "sum", "/address", json!(100_000)),
    ];
    for (table, name, field, wrong) in mistakes {
        let mut file = right.clone();
        *row(&mut file, table, name).pointer_mut(field).unwrap() = wrong;
        let message = format!("the {table} table is wrong about `{name}`");
        let mark = exercise.check(file).names("wrong-table");
        mark.has("message", message).scores(one_less);
    }
    let mut file = right.clone();
    file["settings"] = json!({});
    exercise.check(file).names("wrong-table").scores(one_less);

    let mut file = right;
    let b = (list(&mut file, "identifiers").iter()).position(|row| row["name"] == "b");
    list(&mut file, "identifiers").swap(b.unwrap(), b.unwrap() + 1);
    exercise.check(file).names("wrong-table");
}

#[test]
fn a_namesake_from_another_scope_is_wrong() {
    let exercise = exercise(PROGRAM);
    for (kind, word) in [("variable", "x"), ("routine", "show")] {
        let mut file = exercise.json(RPN);
        let mut uses: Vec<&mut Value> = (list(&mut file, "code").iter_mut())
            .filter(|item| item["kind"] == kind && item["word"] == word)
            .collect();
        let first = uses[0]["id"].clone();
        uses.last_mut().unwrap()["id"] = first;
        exercise.check(file).names("wrong-code");
    }
}

#[test]
fn tables_that_refer_to_themselves_are_only_wrong() {
    let exercise = exercise(PROGRAM);
    let mut file = exercise.json(RPN);
    for (table, field) in [("scopes", "parent"), ("types", "of")] {
        for row in list(&mut file, table) {
            row[field] = row["name"].clone();
        }
    }
    assert!(exercise.check_with("--rpn-by-behaviour", file).score < 1.0);
}

#[test]
fn code_that_is_run_gets_no_files_and_little_memory() {
    let exercise = exercise("begin writeln(1) end.");
    let check = |program: &str| {
        exercise.0.write("other.pas", program);
        let code = exercise.json("lex-phase other.pas | parse-phase | rpn-phase");
        exercise.check_with("--rpn-by-behaviour", code)
    };
    check("var a: integer; begin a := 1; writeln(a) end.").is_full();
    let writes = "var f: text; begin assign(f, 'made'); rewrite(f); writeln(1) end.";
    check(writes).has("code", "wrong-behaviour");
    assert!(!exercise.0.path("made").exists());
    let hoards = "var a: array of int64; begin setlength(a, 50000000); writeln(1) end.";
    check(hoards).has("code", "wrong-behaviour");
}
