//! Tables as Markdown, LaTeX and CSV, pictures as PNG, and one statement's subtree.

use std::fs;

use base::files::Format;
use base::files::document::Document;
use base::files::table::Table;

use crate::support::{SUM, Scratch, program};

const PARSE: &str = "lex-phase p.z99 | parse-phase";

#[test]
fn a_cell_stays_text_in_every_format() {
    for (format, cell, expected) in [
        (
            Format::Markdown,
            " a|*b*--$\n",
            r"| &nbsp;a\|\*b\*-\-\$\\n |",
        ),
        (
            Format::Latex,
            "[a_1]--<ε",
            r"{[}a\_1]-{}-\textless{}\ensuremath{\varepsilon} \\",
        ),
        (Format::Latex, "│├└", r"\textbar{}+\textbackslash{} \\"),
        (Format::Csv, "=1,\n+", "\n\"'=1,\n'+\"\n"),
        (Format::Csv, "-5", "\n-5\n"),
        (Format::Html, "<b>", "<td>&lt;b&gt;</td>"),
    ] {
        let (table, mut bytes) = (Table::new(&["text"], [[cell.to_owned()]]), Vec::new());
        Document::write(format, &mut bytes, |document| document.table(&table)).unwrap();
        let written = String::from_utf8(bytes).unwrap();
        assert!(written.contains(expected), "{written}");
    }
}

#[test]
fn a_document_is_replaced_until_it_is_edited() {
    let scratch = Scratch::with("p.z99", SUM);
    for name in ["t.md", "t.tex"] {
        let line = format!("{PARSE} | rpn-phase -o {name}");
        scratch.run(&line).exits(0);
        scratch.write(name, scratch.read(name).replace('\n', "\r\n"));
        scratch.run(&line).exits(0);
        let edited = scratch.read(name).replace("Labels", "My labels");
        scratch.write(name, &edited);
        scratch.run(&line).exits(2).says("output-exists");
        assert_eq!(scratch.read(name), edited);
    }
}

#[test]
fn a_long_trace_is_one_sheet() {
    let scratch = Scratch::with("p.z99", program(&"a = 1;\n".repeat(400)));
    let ran = scratch.run("phasekit run p.z99 --trace --trace-format csv");
    let trace = ran.exits(0).errors;
    assert_eq!(trace.matches("address,word").count(), 1);
    assert_eq!(trace.matches(",'=,").count(), 400);
}

#[test]
fn a_png_replaces_only_our_own_and_has_a_limit() {
    let scratch = Scratch::with("p.z99", SUM);
    for _ in 0..2 {
        scratch.run(&format!("{PARSE} --line 5 -o t.png")).exits(0);
    }
    assert!(
        fs::read(scratch.path("t.png"))
            .unwrap()
            .starts_with(b"\x89PNG")
    );
    scratch.write("photo.png", b"\x89PNG mine");
    scratch
        .run(&format!("{PARSE} -o photo.png"))
        .exits(2)
        .says("output-exists");
    scratch.write("p.z99", program(&"a = 1;\n".repeat(400)));
    scratch
        .run(&format!("{PARSE} -o t.png"))
        .exits(2)
        .says("--line N");
}

#[test]
fn an_abstract_statement_that_starts_with_a_keyword_is_whole() {
    let scratch = Scratch::with("p.pas", "begin\nif 1 < 2 then\nwriteln(33);\nwriteln\nend.");
    let ran = scratch.run("lex-phase p.pas | parse-phase --abstract --line 2 --format text");
    ran.exits(0).shows("if").shows("33");
}

#[test]
fn a_line_gives_the_subtree_of_its_statement() {
    let scratch = Scratch::with("p.z99", program("a = 11;\nb = 22 +\n33;\n\na = 44;"));
    for flags in ["", "--abstract"] {
        for (line, numbers) in [(4, "11"), (5, "22 33"), (8, "44")] {
            let ran = scratch.run(&format!("{PARSE} {flags} --line {line} --format text"));
            let tree = ran.exits(0).output;
            let shown = ["11", "22", "33", "44"]
                .into_iter()
                .filter(|it| tree.contains(it));
            assert_eq!(Vec::from_iter(shown).join(" "), numbers, "{tree}");
        }
    }
    scratch
        .run(&format!("{PARSE} --line 7"))
        .exits(2)
        .says("no-subtree");
}

#[test]
fn a_line_with_several_statements_gives_just_those() {
    for (name, text) in [
        ("p.calc", "a = 11 b = 22\nc = 33 d = 44\ne = 55"),
        (
            "p.ls",
            "{ write 11; write 22;\nwrite 33; write 44;\nwrite 55 }",
        ),
        ("p.mt0", "a = 11; b = 22\nc = 33; d = 44\ne = 55"),
    ] {
        let scratch = Scratch::with(name, text);
        for flags in ["", "--abstract"] {
            let shown = |line| {
                let command = format!("lex-phase {name} | parse-phase {flags} --line {line}");
                let tree = scratch.run(&(command + " --format text")).exits(0).output;
                ["11", "22", "33", "44", "55"].map(|number| tree.contains(number))
            };
            assert_eq!(shown(2), [false, false, true, true, false], "{name}");
            // The block of LS starts on line 1, and is one statement.
            let rest = name == "p.ls";
            assert_eq!(shown(1), [true, true, rest, rest, rest], "{name}");
        }
    }
}
