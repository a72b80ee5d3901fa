//! The JSON token and tree files of the original Z99 compiler.

use serde_json::{Value, json};

use crate::support::Scratch;

#[test]
fn its_tokens_are_read_despite_glued_characters() {
    let tokens = "Program program Ident p Var var Ident a Colon : Type int Semi ; Begin begin \
        Ident a AssignOp = IntNum 2 Slash / IntNum 2 Semi ; If if Ident a RelOp <2 IntNum 2 \
        Then then Write write LBracket ( Ident a RBracket ) Semi ; Fi fi Semi ; End end.";
    let words: Vec<&str> = tokens.split(' ').collect();
    let tokens: Value = words
        .chunks(2)
        .map(|pair| json!({"line": 1, "type": pair[0], "string": pair[1]}))
        .collect();
    let file = tokens.to_string().replace('/', "\\/");
    Scratch::new()
        .feed("parse-phase | rpn-phase | exec-phase", file)
        .prints("1\n");
}

/// The original nests `9 - 3 - 2` to the right, which would give 8.
#[test]
fn its_tree_is_parsed_again() {
    let rule =
        |name: &str, children: &[Value]| json!({"name": name, "line": null, "children": children});
    let token = |kind, text: &str| rule(kind, &[json!({"name": text, "line": 1, "children": []})]);
    let term = |digits| {
        let rules = ["constant", "factor", "signedFactor", "term"].into_iter();
        rules.fold(token("IntNum", digits), |below, name| rule(name, &[below]))
    };
    let minus = |left, right| {
        rule(
            "arithmExpression",
            &[left, rule("addOp", &[token("Minus", "-")]), right],
        )
    };
    let difference = minus(
        term("9"),
        minus(term("3"), rule("arithmExpression", &[term("2")])),
    );
    let (names, semi) = (
        rule("identList", &[token("Ident", "a")]),
        token("Semi", ";"),
    );
    let declaration = rule(
        "declaration",
        &[names.clone(), token("Colon", ":"), token("Type", "int")],
    );
    let assign = rule(
        "assign",
        &[
            token("Ident", "a"),
            token("AssignOp", "="),
            rule("expression", &[difference]),
        ],
    );
    let output = rule(
        "output",
        &[
            token("Write", "write"),
            token("LBracket", "("),
            names,
            token("RBracket", ")"),
        ],
    );
    let statements = [
        rule("statement", &[assign]),
        semi.clone(),
        rule("statement", &[output]),
    ];
    let children = [
        token("Program", "program"),
        token("Ident", "p"),
        token("Var", "var"),
        rule("declareList", &[declaration]),
        semi.clone(),
        token("Begin", "begin"),
        rule("statementList", &statements),
        semi,
        token("End", "end."),
        rule("EOF", &[json!({"name": "\0", "line": 0, "children": []})]),
    ];
    Scratch::new()
        .feed(
            "rpn-phase | exec-phase",
            rule("program", &children).to_string(),
        )
        .prints("4\n");
}
