//! The pairs in `tests/pairs/habits`, each with one habit of students' flex and bison files, run as
//! their README says.

use std::fs;

use serde_json::Value;

use crate::support::{Ran, Scratch, files_in, project};

/// One field of each item of a list in the file that a phase has written.
fn column(ran: &Ran, list: &str, field: &str) -> String {
    let file: Value = serde_json::from_str(&ran.output).unwrap();
    let cells = (file[list].as_array().unwrap().iter()).map(|item| match &item[field] {
        Value::String(text) => text.clone(),
        number => number.to_string(),
    });
    Vec::from_iter(cells).join(" ")
}

#[test]
fn each_pair_gives_the_tokens_of_flex_and_the_verdicts_of_bison() {
    let folder = project().join("tests/pairs/habits");
    let table = fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let rows = Vec::from_iter(table.lines().skip(1));
    assert_eq!(rows.len(), files_in(&folder, "y").len());
    for row in rows {
        let [pair, bad_lines, _source] = Vec::from_iter(row.split('\t'))[..] else {
            panic!("expected three cells in {row:?}");
        };
        let scratch = Scratch::new();
        for file in files_in(&folder.join(pair), "") {
            let name = file.file_name().unwrap().to_str().unwrap();
            scratch.write(name, fs::read(&file).unwrap());
        }
        let run = |input: &str, rest: &str| {
            let line =
                format!("lex-phase {input} --language parser.y,lexer.l {rest} --format json");
            let command = format!("{pair}: {line}");
            Ran {
                command,
                ..scratch.run(&line)
            }
        };
        let kinds = column(&run("good.txt", "").exits(0), "tokens", "kind");
        assert_eq!(kinds, scratch.read("good.kinds").trim_end(), "{pair}");
        run("good.txt", "| parse-phase").exits(0);
        let bad = run("bad.txt", "| parse-phase").exits(1);
        assert_eq!(column(&bad, "errors", "line"), bad_lines, "{pair}");
        assert!(!column(&bad, "errors", "phase").contains("lex"), "{pair}");
    }
}
