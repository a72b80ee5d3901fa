//! A student's own phase files.

use serde_json::{Value, json};

use super::Page;
use crate::support::{SUM, Scratch, program};

/// Writes our three files of `text` as JSON, after `change` has seen each object in them.
fn with_files(text: &str, change: fn(&mut serde_json::Map<String, Value>)) -> Scratch {
    fn visit(value: &mut Value, change: fn(&mut serde_json::Map<String, Value>)) {
        match value {
            Value::Array(list) => list.iter_mut().for_each(|it| visit(it, change)),
            Value::Object(fields) => {
                change(fields);
                fields.values_mut().for_each(|it| visit(it, change));
            }
            _ => {}
        }
    }
    let scratch = Scratch::with("p.z99", text);
    scratch.run("phasekit run p.z99 --keep . --format json");
    for name in ["p.tokens.json", "p.tree.json", "p.rpn.json"] {
        let mut file = serde_json::from_str(&scratch.read(name)).unwrap();
        visit(&mut file, change);
        scratch.write(name, file.to_string());
    }
    scratch
}

fn bare(fields: &mut serde_json::Map<String, Value>) {
    fields.retain(|name, _| !["line", "column", "source"].contains(&&**name));
}

fn from_zero(fields: &mut serde_json::Map<String, Value>) {
    if let Some(column) = fields.get_mut("column") {
        *column = json!(column.as_u64().unwrap() - 1);
    }
}

#[test]
fn files_link_as_ours_do_whatever_their_positions() {
    let text = program("a=1+2*3;if a>1 then b=a;fi;");
    for change in [|_: &mut _| {}, bare, from_zero] {
        let scratch = with_files(&text, change);
        let ours = Page::of(&scratch, "p.z99", 0);
        for files in [
            "p.tokens.json",
            "p.tree.json",
            "p.rpn.json",
            "p.rpn.json p.tokens.json p.tree.json",
        ] {
            let page = Page::of(&scratch, &format!("{files} p.z99"), 0);
            for stage in ["tree", "tables", "code"] {
                assert_eq!(page.0[stage], ours.0[stage], "{files}");
            }
            assert_eq!(
                page.column("tokens", "start"),
                ours.column("tokens", "start")
            );
        }
    }
}

#[test]
fn earlier_stages_come_from_what_a_file_holds() {
    let page = Page::of(&with_files(SUM, |_| {}), "p.rpn.json p.run.json", 0);
    assert_eq!(page.stages(), "source tokens parse tree tables code run");
    assert_eq!(page.note("source"), "From p.rpn.json");
    assert!(page.note("run").ends_with("p.run.json has the same output"));

    let scratch = with_files(SUM, bare);
    let page = Page::of(&scratch, "p.tree.json", 0);
    assert_eq!(page.stages(), "tokens parse tree tables code run");
    assert_eq!(page.constructs("*"), ["2 * 3"]);
    let page = Page::of(&scratch, "p.rpn.json", 0);
    assert_eq!(page.stages(), "tables code run");
    assert_eq!(page.note("tree"), "Not in p.rpn.json");
    assert_eq!(page.0["tables"][0]["rows"][0]["items"], json!([0, 7]));
}

#[test]
fn postfix_is_shown_as_it_is_and_borrows_its_links() {
    let scratch = Scratch::with("p.z99", SUM);
    scratch.write("p.postfix", "a 1 2 + 3 * = a write");
    let page = Page::of(&scratch, "p.postfix p.z99", 0);
    assert_eq!(page.0["run"]["output"], "9\n");
    assert_eq!(
        page.column("code", "line"),
        json!([4, 4, 4, 4, 4, 4, 4, 5, 5])
    );
    assert_eq!(page.constructs("+"), ["1 + 2 * 3"]);
    assert_eq!(
        Page::of(&scratch, "p.postfix", 0).stages(),
        "tables code run"
    );
}

#[test]
fn code_that_the_verifier_refuses_is_shown_with_the_fault_at_its_item() {
    let scratch = Scratch::with("p.z99", SUM);
    scratch.write("p.postfix", "a 1 2 3 * plus = a write l7 Jump\nl7=99");
    let page = Page::of(&scratch, "p.z99 p.postfix", 1);
    assert_eq!(page.list("code").len(), 11);
    scratch.write("p.postfix", "a 1 2 3 * ? = a write");
    let page = Page::of(&scratch, "p.z99 p.postfix", 1);
    let fault = &page.0["errors"][0];
    assert_eq!(
        (&fault["item"], page.excerpt(fault)),
        (&json!(5), Some("+".into()))
    );
}

#[test]
fn a_fault_in_files_without_positions_is_still_placed() {
    for (statement, file, excerpt) in [
        ("a = * 1;", "p.tokens.json", "*"),
        ("c = 1;", "p.tree.json", "c"),
        ("a = 1 / 0;", "p.rpn.json", "/"),
    ] {
        let scratch = with_files(&program(statement), bare);
        let page = Page::of(&scratch, &format!("p.z99 {file}"), 1);
        assert_eq!(page.excerpt(&page.0["errors"][0]).unwrap(), excerpt);
    }
}

#[test]
fn files_that_disagree_link_where_they_agree() {
    let scratch = with_files(SUM, |_| {});
    scratch.write("p.z99", SUM.replace("1 + 2 * 3", "\n 2 * 3"));
    let page = Page::of(&scratch, "p.z99 p.tree.json", 0);
    let note = "From p.tree.json, which was made from another source text. The tokens lack 2 of its leaves";
    assert_eq!(page.note("tree"), note);
    assert_eq!(page.constructs("*"), ["2 * 3"]);
    assert_eq!(page.0["code"][4]["line"], 5);
    assert_eq!(page.0["run"]["output"], "7\n");
    let page = Page::of(&scratch, "p.z99 p.tokens.json", 0);
    assert!(page.note("tokens").contains("The source lacks 2 tokens"));
}

#[test]
fn a_bad_call_names_its_cause_and_writes_nothing() {
    let scratch = with_files(SUM, |_| {});
    scratch.write("broken.json", r#"{"tokens": [{"knd": "Ident"}]}"#);
    scratch.write("q.z99", SUM);
    scratch.write("p.xyz", SUM);
    for (files, message) in [
        (
            "p.z99 q.z99",
            "both `p.z99` and `q.z99` stand for the source",
        ),
        ("p.z99 broken.json", "unknown field `knd`"),
        ("p.xyz", "cannot tell the language"),
        ("p.z99 --input absent", "cannot read `absent`"),
        ("absent.z99 --watch", "cannot read `absent.z99`"),
        ("- --watch", "cannot follow a standard stream"),
    ] {
        let command = format!("phasekit explore {files} -o p.html");
        scratch.run(&command).exits(2).says(message);
        assert!(!scratch.path("p.html").exists());
    }
    scratch.write("p.html", "mine");
    scratch
        .run("phasekit explore p.tree.json --watch")
        .exits(2)
        .says("not a result of ours");
}
