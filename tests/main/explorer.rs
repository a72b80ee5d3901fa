//! `phasekit explore`, judged by the data in its page. `tests/browser/` drives the page itself.

mod own_files;
#[cfg(unix)]
mod watch;

use std::fs;

use serde_json::{Value, json};

use crate::support::{SUM, Scratch, files_in, program, project};

const OPENING: &str = r#"<script type="application/json" id="program">"#;

struct Page(Value);

impl Page {
    fn read(html: &str) -> Self {
        let (_, rest) = html.split_once(OPENING).expect("a page has data");
        let (data, _) = rest.split_once("</script>").unwrap();
        let page = Self(serde_json::from_str(data).unwrap());
        page.check_links();
        page
    }

    #[track_caller]
    fn of(scratch: &Scratch, arguments: &str, code: i32) -> Self {
        let command = format!("phasekit explore {arguments}");
        Self::read(&scratch.run(&command).exits(code).output)
    }

    fn list(&self, stage: &str) -> &[Value] {
        self.0[stage].as_array().map_or(&[], Vec::as_slice)
    }

    /// The stages that are there.
    fn stages(&self) -> String {
        let all = ["source", "tokens", "parse", "tree", "tables", "code", "run"];
        Vec::from_iter(all.into_iter().filter(|stage| !self.0[stage].is_null())).join(" ")
    }

    fn note(&self, stage: &str) -> &str {
        self.0["notes"][stage].as_str().unwrap_or_default()
    }

    /// The source between the `start` and the `end` of a token or a fault.
    fn excerpt(&self, of: &Value) -> Option<String> {
        let units: Vec<u16> = self.0["source"].as_str()?.encode_utf16().collect();
        String::from_utf16(&units[index(&of["start"])?..index(&of["end"])?]).ok()
    }

    /// The tokens of the construct of each item that is `word`.
    fn constructs(&self, word: &str) -> Vec<String> {
        let construct = |item: &Value| {
            let node = &self.list("tree")[index(&item["node"]).unwrap()];
            let covered = index(&node["first"]).unwrap()..index(&node["last"]).unwrap();
            let tokens = self.list("tokens")[covered].iter();
            Vec::from_iter(tokens.map(|token| token["text"].as_str().unwrap())).join(" ")
        };
        let items = self.list("code").iter();
        items
            .filter(|it| it["word"] == word)
            .map(construct)
            .collect()
    }

    /// For each row that is called `name`, the lines of its tokens.
    fn lines_of_rows(&self, title: &str, name: &str) -> Value {
        let table = self.list("tables").iter().find(|it| it["title"] == title);
        let rows = table.unwrap()["rows"].as_array().unwrap().iter();
        let lines = |row: &Value| -> Value {
            let tokens = row["tokens"].as_array().unwrap().iter();
            Value::from_iter(tokens.map(|it| self.0["tokens"][index(it).unwrap()]["line"].clone()))
        };
        rows.filter(|it| it["cells"][0] == name)
            .map(lines)
            .collect()
    }

    fn column(&self, stage: &str, field: &str) -> Value {
        self.list(stage)
            .iter()
            .map(|it| it[field].clone())
            .collect()
    }

    /// No index leads nowhere, and each token is where it is said to be.
    fn check_links(&self) {
        let within = |link: &Value, stage: &str, spare: usize| {
            let is_within = index(link).is_none_or(|it| it < self.list(stage).len() + spare);
            assert!(is_within, "{link} is not in {stage}");
        };
        for token in self.list("tokens").iter().take(200) {
            assert!(self.excerpt(token).is_none_or(|text| token["text"] == text));
        }
        for node in self.list("tree") {
            within(&node["parent"], "tree", 0);
            within(&node["token"], "tokens", 0);
            within(&node["last"], "tokens", 1);
            assert!(index(&node["first"]) <= index(&node["last"]));
        }
        for item in self.list("code") {
            within(&item["token"], "tokens", 0);
            within(&item["node"], "tree", 0);
            within(&item["target"], "code", 1);
        }
        for fault in self.list("errors") {
            within(&fault["token"], "tokens", 0);
            within(&fault["item"], "code", 0);
        }
    }
}

fn index(value: &Value) -> Option<usize> {
    value.as_u64().map(|number| number as usize)
}

#[test]
fn every_item_of_every_language_has_its_token_its_node_and_its_meaning() {
    let scratch = Scratch::new();
    scratch.copy("grammar/examples");
    for (folder, extension, language) in [
        ("fixtures/z99", "z99", "z99"),
        ("fixtures/calc", "calc", "calc"),
        ("fixtures/ls", "ls", "ls"),
        ("fixtures/pascal", "pas", "pascal"),
        ("fixtures/methan0l", "mt0", "methan0l"),
        (
            "grammar/examples/fixtures/basic",
            "bas",
            "grammar/examples/basic",
        ),
    ] {
        let mut files = files_in(&project().join(folder), extension);
        files.retain(|it| it.with_extension("out").exists() && it.metadata().unwrap().len() < 2000);
        assert!(!files.is_empty(), "{folder}");
        for file in files.iter().step_by(files.len().div_ceil(3)) {
            scratch.write("program", fs::read(file).unwrap());
            let command = format!("phasekit explore program --language {language} --max-steps 200");
            let page = Page::read(&scratch.run(&command).output);
            assert_eq!(page.stages(), "source tokens parse tree tables code run");
            assert!(page.list("tokens").iter().all(|it| it["start"].is_u64()));
            for item in page.list("code") {
                let has_links = item["line"].is_null() || item["node"].is_u64();
                let has_meaning = item["kind"] != "operator" || item["meaning"].is_string();
                let has_target = item["kind"] != "label" || item["target"].is_u64();
                assert!(has_links && has_meaning && has_target, "{file:?}: {item}");
            }
        }
    }
}

#[test]
fn a_word_of_a_template_belongs_to_its_construct() {
    let text = program("if 1 < 2 then a = 1 * 2 + 3; fi;");
    let page = Page::of(&Scratch::with("p.z99", text), "p.z99", 0);
    assert_eq!(page.constructs("+"), ["1 * 2 + 3"]);
    assert_eq!(page.constructs("*"), ["1 * 2"]);
    assert_eq!(page.constructs("a"), ["a"]);
    assert_eq!(page.constructs("JF"), ["if 1 < 2 then a = 1 * 2 + 3 ; fi"]);
    assert_eq!(page.0["code"][4]["target"], page.list("code").len());
    assert_eq!(page.0["endLabels"], json!(["l0"]));
}

#[test]
fn pascal_links_jumps_calls_and_names_that_hide_others() {
    let text = "const n = 3;\ntype R = record x: integer end;\nvar x: integer;\n\
        function f(x: integer): integer;\nconst n = 7;\nbegin f := X + n end;\n\
        begin\nfor x := 1 to n do if x > 1 then break;\nrepeat x := f(x) until x > 9\nend.";
    let page = Page::of(&Scratch::with("p.pas", text), "p.pas", 0);
    let counted = "for x := 1 to n do if x > 1 then break";
    let repeated = "repeat x := f ( x ) until x > 9";
    assert_eq!(
        page.constructs("JF"),
        ["if x > 1 then break", counted, repeated]
    );
    assert_eq!(page.constructs("Jump"), [counted, "break"]);
    assert_eq!(page.constructs("call"), ["f ( x )"]);
    let call = page.list("code").iter().find(|it| it["word"] == "call");
    let target = index(&call.unwrap()["target"]).unwrap();
    assert_eq!(page.0["code"][target]["labels"], json!(["f"]));
    let lines = |name| page.lines_of_rows("Identifiers", name);
    assert_eq!(lines("x"), json!([[3, 8, 8, 9, 9, 9], [4, 6]]));
    assert_eq!(lines("n"), json!([[1, 8], [5, 6]]));
    assert_eq!(page.lines_of_rows("Routines", "f"), json!([[4, 9]]));
}

#[test]
fn a_goto_out_of_routines_ends_their_frames_in_one_step() {
    let text = "{$mode iso} label 9;
        function f(n: integer): integer; begin if n = 0 then goto 9; f := 1 + f(n - 1) end;
        begin writeln(2 * f(1)); 9: end.";
    let page = Page::of(&Scratch::with("p.pas", text), "p.pas", 0);
    assert_eq!(page.constructs("Unwind"), ["goto 9"]);
    let steps = page.0["run"]["steps"].as_array().unwrap();
    let unwinding = steps[steps.len() - 2].as_array().unwrap();
    let changes = json!([["pop", 1], ["return"], ["pop", 2], ["return"], ["pop", 1]]);
    assert_eq!(Value::from(&unwinding[1..]), changes);
}

#[test]
fn a_block_of_ls_has_its_own_row() {
    let text = "{ int x;\n{ int x;\nx := 1 };\nwrite x }";
    let page = Page::of(&Scratch::with("p.ls", text), "p.ls", 0);
    assert_eq!(
        page.lines_of_rows("Identifiers", "x"),
        json!([[1, 4], [2, 3]])
    );
}

#[test]
fn dynamic_code_links_parameters_names_and_sure_calls() {
    let text =
        "n = 1\ng = fun: n -> n + 1\nh = fun: k -> k(n)\nif: (n > 0) { <% g(n) } else: { h(g) }";
    let page = Page::of(&Scratch::with("p.mt0", text), "p.mt0", 0);
    assert_eq!(page.lines_of_rows("Identifiers", "n"), json!([[2, 2]]));
    let names = page.lines_of_rows("Dynamic names", "n");
    assert_eq!(names, json!([[1, 3, 4, 4]]));
    assert_eq!(
        page.constructs("fun"),
        ["fun: n -> n + 1", "fun: k -> k ( n )"]
    );
    assert!(page.constructs("JF")[0].starts_with("if:"));
    assert_eq!(page.constructs("Jump"), page.constructs("JF"));
    let calls = page.list("code").iter().filter(|it| it["word"] == "call");
    let callee = |it: &Value| index(&it["target"]).map(|at| page.0["code"][at]["labels"].clone());
    assert_eq!(
        Value::from_iter(calls.map(callee)),
        json!([["g"], ["h"], null])
    );
}

#[test]
fn the_steps_of_the_parse_end_with_one_tree() {
    let page = Page::of(&Scratch::with("sum.z99", SUM), "sum.z99", 0);
    let steps = page.0["parse"]["steps"].as_array().unwrap();
    let (last, moves) = steps.split_last().unwrap();
    let mut stack = Vec::new();
    for step in moves {
        let popped = stack.split_off(stack.len() - index(&step["pops"]).unwrap());
        let symbol = step["symbol"].as_str().unwrap();
        if let Some(rule) = index(&step["rule"]) {
            assert_eq!(
                page.0["productions"][rule],
                format!("{symbol}: {}", popped.join(" "))
            );
        }
        stack.push(symbol);
    }
    assert_eq!(
        (stack, &last["action"]),
        (vec!["program"], &json!("accept"))
    );
}

#[test]
fn a_faulty_program_has_the_stages_that_it_reached() {
    for (statement, phase, excerpt, stages) in [
        ("a = 1 ?;", "lex", "?", "source tokens"),
        ("a = * 1;", "parse", "*", "source tokens parse"),
        ("c = 1;", "rpn", "c", "source tokens parse tree"),
        (
            "a = 1 / 0;",
            "exec",
            "/",
            "source tokens parse tree tables code run",
        ),
    ] {
        let scratch = Scratch::with("p.z99", program(statement));
        let ran = scratch
            .run("phasekit explore p.z99")
            .exits(1)
            .says("p.z99:4:");
        let page = Page::read(&ran.output);
        assert_eq!((&*page.stages(), page.list("errors").len()), (stages, 1));
        let fault = &page.0["errors"][0];
        assert_eq!(
            (&fault["phase"], &fault["line"]),
            (&json!(phase), &json!(4))
        );
        assert_eq!(page.excerpt(fault).unwrap(), excerpt);
        assert_eq!(index(&fault["item"]), (phase == "exec").then_some(3));
        assert_eq!(page.note("run").starts_with("Not reached"), phase != "exec");
    }
}

#[test]
fn a_users_text_cannot_end_the_script() {
    let text = "<% \"😀</script><!--<script>\u{2028}\" :: 1";
    let name = if cfg!(unix) {
        "<!--<script>&.mt0"
    } else {
        "&.mt0"
    };
    let scratch = Scratch::with(name, text);
    let html = scratch
        .run(&format!("phasekit explore {name}"))
        .exits(0)
        .output;
    assert!(!html.contains("<!--<script>") && !html.contains('\u{2028}'));
    let page = Page::read(&html);
    assert_eq!(
        (&page.0["name"], &page.0["source"]),
        (&json!(name), &json!(text))
    );
    assert_eq!(
        page.0["run"]["output"],
        "😀</script><!--<script>\u{2028}1\n"
    );
}

#[test]
fn the_same_input_gives_the_same_bytes_and_no_input_is_overwritten() {
    let scratch = Scratch::with("p.z99", program("read(a, b); write(a, b);"));
    scratch.write("in", "1 2");
    let piped = scratch.feed("phasekit explore p.z99", "1 2").exits(0);
    scratch
        .run("phasekit explore p.z99 --input in -o p.html")
        .prints("");
    assert!(piped.output == scratch.read("p.html"));
    scratch.run("lex-phase p.z99 -o p.ron").exits(0);
    for arguments in ["p.z99 -o p.z99", "p.z99 --input in -o in", "p.ron -o p.z99"] {
        let command = format!("phasekit explore {arguments}");
        scratch
            .run(&command)
            .exits(2)
            .says("would overwrite an input");
    }
    assert_eq!(scratch.read("in"), "1 2");
}

#[test]
fn input_that_the_program_does_not_read_is_not_waited_for() {
    let scratch = Scratch::with("sum.z99", SUM);
    let mut child = scratch
        .command("phasekit explore sum.z99 -o p.html")
        .spawn()
        .unwrap();
    let _open = child.stdin.take();
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_huge_source_is_left_out_and_its_code_still_runs() {
    let scratch = Scratch::with(
        "p.pas",
        format!("begin write(1) end.{}", " ".repeat(2 << 20)),
    );
    let page = Page::of(&scratch, "p.pas", 0);
    assert_eq!(page.stages(), "tokens parse tree tables code run");
    assert!(page.note("source").starts_with("Left out"));
}

#[test]
fn the_tables_tell_which_variables_live_in_cells() {
    let text = "fun f(a, b) { fun g() { return a; } return g; } print f(1, 2)();";
    let scratch = Scratch::with("p.lox", text);
    scratch.copy("grammar");
    let page = Page::of(&scratch, "p.lox --language grammar/examples/lox", 0);
    let tables = page.0["tables"].to_string();
    assert!(
        tables.contains(r#""a","any","f","value, shared""#),
        "{tables}"
    );
    assert!(tables.contains(r#""b","any","f","value""#), "{tables}");
}
