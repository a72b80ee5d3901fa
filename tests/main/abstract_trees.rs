//! `parse-phase --abstract` leaves out all that a tree shows by its shape, and nothing else.

use language::{Language, builtin};
use parse::abstract_tree;
use phasekit::{Node, Source, lex, parse};

use crate::support::{SUM, Scratch, files_in, program, project};

/// `(+ a b)`, with `_` for a blank in a name.
fn written(node: &Node) -> String {
    if let Some(token) = node.token() {
        return token.text().to_owned();
    }
    let children = node.children().iter().map(written);
    let parts = [node.symbol().replace(' ', "_")]
        .into_iter()
        .chain(children);
    format!("({})", Vec::from_iter(parts).join(" "))
}

fn tree(text: &str, language: &Language) -> Option<Node> {
    let tokens = lex(&Source::new("", text), language);
    abstract_tree(parse(&tokens, language), language).tree
}

#[track_caller]
fn expect(language: &Language, cases: &[(&str, &str)]) {
    for (text, part) in cases {
        let whole = written(&tree(text, language).expect(text));
        assert!(whole.contains(part), "{text}: no {part} in {whole}");
    }
}

#[test]
fn an_operator_stands_over_its_operands() {
    let z99 = program("a = -(1 + 2) * 3 ^ b; if a <> b then read(a, b); write(x); fi;");
    let statements =
        "(= a (* (- (+ 1 2)) (^ 3 b))) (if (<> a b) (statementList (read a b) (write x)))";
    let named = |name| Language::find(name).unwrap();
    expect(
        &named("z99"),
        &[(&z99, statements), (&z99, "(declaration x real)")],
    );
    expect(&named("calc"), &[("a = -b - (2)", "(= a (- (- b) 2))")]);
    expect(
        &named("ls"),
        &[
            ("((7))", "7"),
            ("while (a) a := a % 2", "(while a (:= a (% a 2)))"),
        ],
    );
    let methan0l = [
        (
            "y = -x[0]++ + f(1, 2)",
            "(= y (+ (- (postfix_++ (index x 0))) (call f 1 2)))",
        ),
        ("a = [1]", "(= a (primary_[_] 1))"),
        ("a = { b }", "(= a (unit_{_} b))"),
    ];
    expect(&named("methan0l"), &methan0l);
}

#[test]
fn programs_that_mean_different_things_have_different_trees() {
    let pascal = Language::find("pascal").unwrap();
    let statements = "for i := 1 to 2 do|for i := 1 downto 2 do|f|f()|f(a)|f[a]|f.a|f^|f: |f: a|f(a, b)|\
        f(a: b)|f([a, b])|f([a..b])|f(a - b)|f(a, -b)|f(@a)|f(not a)|if a then b|if a then else b|\
        if a then b else|while a do b|with a do b|repeat a until b|case x of a, b: end|case x of a: b end";
    let declarations = "procedure p(a: t); forward|procedure p(var a: t); forward|\
        procedure p(const a: t); forward|type t = a|type t = (a)|type t = ^a|type t = set of a|\
        type t = array of a|type t = packed array of a|const t = a|var t: a";
    let programs = (statements.split('|').map(|it| format!("begin {it} end."))).chain(
        declarations
            .split('|')
            .map(|it| format!("{it}; begin end.")),
    );
    let mut seen = std::collections::HashMap::new();
    for text in programs {
        let tree = written(&tree(&text, &pascal).expect(&text));
        assert_eq!(seen.insert(tree, text.clone()), None, "{text}");
    }

    let basic = Language::find(project().join("grammar/examples/basic").to_str().unwrap()).unwrap();
    let print = |items| written(&tree(&format!("10 PRINT {items}\n"), &basic).unwrap());
    let trees = ["A", "A;", "A,", "A; B", "A, B"].map(print);
    assert_eq!(std::collections::HashSet::from(trees).len(), 5);
}

#[test]
fn each_fixture_keeps_its_names_and_constants_and_loses_its_punctuation() {
    for builtin in builtin::ALL {
        let language = Language::built_in(builtin).unwrap();
        let settings = &language.settings;
        let folder = project().join("fixtures").join(builtin.name);
        for path in files_in(&folder, &settings.extension) {
            let tokens = lex(&Source::open(&path).unwrap(), &language);
            let Some(root) = abstract_tree(parse(&tokens, &language), &language).tree else {
                continue;
            };
            let has_value =
                |kind: &str| settings.is_name(kind) || settings.constants.contains_key(kind);
            let values = tokens.tokens().iter().filter(|it| has_value(it.kind()));
            let kept = root.leaves().filter(|it| has_value(it.kind()));
            assert!(values.eq(kept), "{}", path.display());
            let is_sign = |text| ["(", ")", "[", "]", "{", "}", ",", ";", ":", "."].contains(&text);
            assert!(
                !root.leaves().any(|it| is_sign(it.text())),
                "{}",
                path.display()
            );
        }
    }
}

#[test]
fn a_grammar_for_bison_needs_no_settings() {
    let lexer = "%%\n[a-z]+ return ID;\n[ ] ;\n.|\\n return yytext[0];\n";
    let grammar = "%token ID\n%left '-'\n%%\nlines: | lines line ;\nline: '\\n' | e '\\n' ;\n\
        e: ID | e '-' e | '-' e | '(' e ')' | '[' o ';' o ']' | '{' items '}' ;\n\
        o: | e ;\nitems: ID | ID ',' items ;\n";
    let (lexer, grammar) = (Source::new("g.l", lexer), Source::new("g.y", grammar));
    let language = Language::compile("g", lexer, &grammar, None).unwrap();
    let cases = [
        ("a - (b - -c)\n\nd\n", "(lines (- a (- b (- c))) d)"),
        ("[;a]\n", "(e_[_] (o) a)"),
        ("[a;]\n", "(e_[_] a)"),
        ("{a, b, c}\n", "(e_{_} a b c)"),
    ];
    expect(&language, &cases);
}

#[test]
fn it_is_written_in_every_format_and_not_translated() {
    let scratch = Scratch::with("p.z99", SUM);
    for format in ["ron", "json", "text", "dot", "svg"] {
        let line = format!("lex-phase p.z99 | parse-phase --abstract --format {format}");
        let tree = scratch.run(&line).exits(0).shows("*");
        assert!(!tree.output.contains("Semi") && !tree.output.contains("factor"));
        if ["ron", "json"].contains(&format) {
            (scratch.run(&format!("{line} | rpn-phase")))
                .exits(2)
                .says("without `--abstract`");
        }
    }
}
