//! `phasekit report`

use crate::support::{SUM, Scratch, files_in, program};

/// The text of a report in Markdown, as a reader sees it.
fn plain(scratch: &Scratch) -> String {
    let text = scratch.read("report.md").replace('\\', "");
    let words = |line: &str| Vec::from_iter(line.split_whitespace()).join(" ");
    Vec::from_iter(text.lines().map(words)).join("\n")
}

#[track_caller]
fn expect_all(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no {part:?} in\n{text}");
    }
}

fn sums() -> Scratch {
    let scratch = Scratch::with("z/sum.z99", SUM);
    scratch.write("z/sum.out", "7\n");
    scratch
}

#[test]
fn a_report_has_every_section_and_its_pictures() {
    let scratch = sums();
    scratch.write("z/echo.z99", program("read(a); write(a);"));
    for (name, text) in [("in", "1"), ("out", "1\n"), ("2.in", "2"), ("2.out", "3\n")] {
        scratch.write(&format!("z/echo.{name}"), text);
    }
    scratch.write("z/slip.z99", program("a = ;"));
    scratch.write("z/slip.err", "parse 4\n");
    scratch.run("phasekit report z").exits(0).shows("1 failure");
    let text = plain(&scratch);
    expect_all(
        &text,
        &[
            r#"identList = Ident { "," Ident } ."#,
            r#"branchStatement = "if" expression "then" statementList ";" "fi" ."#,
            r#"declaration = identList ":" ( "int" | "real" | "bool" ) ."#,
            "| Semi | ; | ; |",
            "| Ident | [A-Za-z][A-Za-z0-9]* | p |",
            "| if <expression> then <statementList> ; fi | <expression> end JF <statementList> end: |",
            "(for each <item> of <identList>: <item> read)",
            "| 1 | 1 | 1 | passed |",
            "| 2 | 3 | 2 | FAILED |",
            "| slip.z99 | a syntax error | | parse error on line 4 | parse error on line 4: ",
            "\nrepeatStatement: 'repeat' statementList ';' 'until' ",
            "## Example: sum.z99",
            "\na 1 2 3 * + = a write",
            "## Example: slip.z99",
        ],
    );
    let links = text.lines().filter_map(|line| line.strip_prefix("!["));
    let links = Vec::from_iter(links.map(|it| it.rsplit_once('(').unwrap().1.replace(')', "")));
    assert!(links[0].starts_with("report-pictures/lexer-"), "{links:?}");
    for link in links {
        let picture = std::fs::read(scratch.path(&link)).unwrap();
        assert!(picture.starts_with(b"\x89PNG"), "{link}");
    }
}

/// A language whose one program is `a.t`.
fn language(rules: &str) -> Scratch {
    let lexer = "%%\nx \"X\"\ny \"Y\"\n, \"Comma\"\n\\+ \"Plus\"\n\\x22 \"Quote\"\n\
        [<]b>|\\| \"Tag\"\n[0-9]+ \"Num\"\n[ \\n]+ ;\n";
    let scratch = Scratch::with("t/t.l", lexer);
    scratch.write("t/t.y", rules);
    scratch.write("t/t.ron", r#"(extension: "t", constants: {"Num": "int"})"#);
    scratch.write("t/a.t", "<b>");
    scratch
}

#[test]
fn ebnf_has_loops_options_and_precedence() {
    let scratch = language(
        r#"%left "Plus"
%right SIGN
%%
all: any "Tag" some "Tag" right "Tag" maybe "Tag" mixed "Tag" sum "Tag" none ;
any: | any "X" | any "Y" ;
some: "X" | some "X" ;
right: "Y" | "X" "Comma" right ;
maybe: | "Quote" | "X" "Y" ;
mixed: "X" | mixed "X" | mixed "Comma" "X" ;
sum: "Num" { } | sum "Plus" sum | "Plus" sum %prec SIGN ;
none: ;
"#,
    );
    scratch.run("phasekit report t").exits(0);
    expect_all(
        &plain(&scratch),
        &[
            r#"any = { "x" | "y" } ."#,
            r#"some = "x" { "x" } ."#,
            r#"right = { "x" "," } "y" ."#,
            r#"maybe = [ """" | "x" "y" ] ."#,
            r#"mixed = "x" { [ "," ] "x" } ."#,
            r#"sum = Num | sum "+" sum | "+" sum ."#,
            "none = .",
            r#"| 1 | left | "+" |"#,
            r#"| 2 | right | (sum = "+" sum) |"#,
        ],
    );
}

#[test]
fn a_page_needs_no_other_file_and_keeps_text_as_text() {
    let scratch = language("%%\nall: \"Tag\" { 1 write } ;\n");
    scratch.write("t/a.out", "<script>\n");
    scratch.run("phasekit report t -o report.html").exits(0);
    let page = scratch.read("report.html");
    expect_all(&page, &["&lt;b&gt;", "&lt;script&gt;", "class=\"picture\""]);
    for markup in ["<b>", "<script", " src="] {
        assert!(!page.contains(markup), "{markup}");
    }
    assert!(files_in(&scratch.path(""), "png").is_empty());
}

#[test]
fn only_an_unedited_report_is_replaced() {
    let scratch = language("%%\nall: \"Tag\" { 1 write } ;\n");
    for name in ["report.md", "report.html"] {
        let command = format!("phasekit report t -o {name}");
        scratch.run(&command).exits(0);
        let first = scratch.read(name);
        scratch.write(name, first.replace('\n', "\r\n"));
        scratch.run(&command).exits(0);
        assert_eq!(scratch.read(name), first);
        for edited in [
            first.replace("Grammar", "Граматика"),
            first + "Conclusions\n",
        ] {
            scratch.write(name, &edited);
            scratch.run(&command).exits(2).says("has been edited");
            assert_eq!(scratch.read(name), edited);
        }
    }
}

#[test]
fn examples_are_chosen_by_name_and_may_be_endless() {
    let scratch = sums();
    let flood = "x = 0.123456789; repeat write(x, x, x, x, x, x, x, x); until 1 < 2;";
    scratch.write("z/endless.z99", program(flood));
    let ran = scratch.run("phasekit report z --show endles");
    ran.exits(2).says("did you mean `endless`?");
    let ran = scratch.run("phasekit report z --show endless.z99 -o report.html");
    ran.exits(0).shows("1 failure");
    let page = scratch.read("report.html");
    expect_all(
        &page,
        &["Example: endless.z99", "counts as an endless loop"],
    );
    assert!(!page.contains("Example: sum") && page.len() < 500_000);
}

#[test]
fn a_report_is_on_one_language() {
    let scratch = sums();
    scratch.write("z/hello.pas", "begin end.\n");
    let ran = scratch.run("phasekit report z -o report.html");
    ran.exits(2).says("`pascal` or `z99`");
    let ran = scratch.run("phasekit report z -o report.html --language pascal");
    ran.exits(0);
    let page = scratch.read("report.html");
    expect_all(&page, &["has no templates", "Passed: 1 of 1 test."]);
    let ran = scratch.run("phasekit report z -o report.docx");
    ran.exits(2).says("pandoc");
}

#[test]
fn a_replaced_report_leaves_only_the_pictures_that_are_still_named() {
    let scratch = language("");
    let pictures_after = |body: &str| {
        scratch.write("t/t.y", format!("%%\nall: {body} {{ 1 write }} ;\n"));
        scratch.run("phasekit report t").exits(0);
        files_in(&scratch.path("report-pictures"), "png")
    };
    scratch.write("report-pictures/own.png", "mine");
    let first = pictures_after("'Tag'");
    let second = pictures_after("'Tag' 'X'");
    assert!(first.len() == 3 && second.len() == 3 && first != second);
    let copy = [&b"\xc2\xe8\xf1\n"[..], scratch.read("report.md").as_bytes()].concat();
    scratch.write("final.md", copy);
    let third = pictures_after("'Tag' 'Y'");
    assert!(third.len() == 4 && second.iter().all(|it| third.contains(it)));
}
