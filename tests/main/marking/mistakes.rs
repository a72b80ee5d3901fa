//! Each classic mistake is named in each of its shapes, and nothing else is taken for one.

use serde_json::{Value, json};

use super::{Exercise, LEX, PARSE, abridge, list};
use crate::support::Scratch;

/// Checks the RPN of `x = EXPRESSION`, given the expression's words.
fn translated(expression: &str, words: &str) -> super::Mark {
    Exercise::new(&format!("x = {expression};")).check(format!("x {words} ="))
}

/// Checks a tree that groups `expression` as the brackets of `grouped` do.
fn parsed(expression: &str, grouped: &str) -> super::Mark {
    let mut file = Exercise::new(&format!("x = {grouped};")).json(PARSE);
    abridge(&mut file["tree"], &["LBracket", "RBracket"], &[]);
    Exercise::new(&format!("x = {expression};")).check_with("--abridged-tree", file)
}

/// Checks tokens in which those that spell `text` are replaced.
fn scanned(statement: &str, text: &[&str], replacement: &[(&str, &str)]) -> super::Mark {
    let exercise = Exercise::new(statement);
    let mut file = exercise.json(LEX);
    let tokens = list(&mut file, "tokens");
    let is_text = |run: &[Value]| {
        run.iter()
            .zip(text)
            .all(|(token, text)| token["text"] == *text)
    };
    let start = tokens.windows(text.len()).position(is_text).unwrap();
    let replacement = replacement
        .iter()
        .map(|(kind, text)| json!({"kind": kind, "text": text}));
    tokens.splice(start..start + text.len(), replacement);
    exercise.check(file)
}

#[test]
fn wrong_grouping_is_named_in_trees_and_in_rpn() {
    let (associativity, precedence) = ("wrong-associativity", "wrong-precedence");
    for (expression, grouped, words, code) in [
        ("a - b - 1", "a - (b - 1)", "a b 1 - -", associativity),
        ("a - a - a", "a - (a - a)", "a a a - -", associativity),
        (
            "a - b + 1 - 2",
            "a - (b + (1 - 2))",
            "a b 1 2 - + -",
            associativity,
        ),
        (
            "1 + a / b * 2",
            "1 + a / (b * 2)",
            "1 a b 2 * / +",
            associativity,
        ),
        ("a ^ b ^ 2", "(a ^ b) ^ 2", "a b ^ 2 ^", associativity),
        ("a + b * 2", "(a + b) * 2", "a b + 2 *", precedence),
        ("a * b + 2", "a * (b + 2)", "a b 2 + *", precedence),
        ("a * b ^ 2", "(a * b) ^ 2", "a b * 2 ^", precedence),
        ("-a ^ 2", "-(a ^ 2)", "a 2 ^ u-", precedence),
        ("-a + b", "-(a + b)", "a b + u-", precedence),
        ("a - (b - 1)", "a - b - 1", "a b - 1 -", "ignored-brackets"),
        ("(a + b) * 2", "a + b * 2", "a b 2 * +", "ignored-brackets"),
        ("a - b", "b - a", "b a -", "swapped-operands"),
        (
            "a / (b + 1)",
            "(b + 1) / a",
            "b 1 + a /",
            "swapped-operands",
        ),
        ("a - b - 1", "1 - (b - a)", "1 b a - -", "swapped-operands"),
        (
            "2 * (a - 1)",
            "2 * (1 - a)",
            "2 1 a - *",
            "swapped-operands",
        ),
        ("b * (-a)", "b * (0 - a)", "b 0 a - *", "unary-as-binary"),
    ] {
        parsed(expression, grouped).names(code).has("line", 4);
        translated(expression, words).names(code).has("line", 4);
    }
    translated("a - b - 1", "a b 1 - -")
        .has("message", "wrong associativity: `-` must group to the left")
        .has("expected", "(a - b) - 1")
        .has("found", "a - (b - 1)");
    translated("a ^ b ^ 2", "a b ^ 2 ^").has(
        "message",
        "wrong associativity: `^` must group to the right",
    );
    translated("a + b * 2", "a b + 2 *")
        .has("message", "wrong precedence: `*` binds tighter than `+`");
}

#[test]
fn a_concrete_tree_from_a_wrong_grammar_is_named() {
    for (right, wrong, expression, code) in [
        (
            "arithmExpression addOp term",
            "term addOp arithmExpression",
            "a - b - 1",
            "wrong-associativity",
        ),
        (
            "\"Minus\" ;\nmultOp: \"Star\" |",
            "\"Minus\" | \"Star\" ;\nmultOp:",
            "a + b * 2",
            "wrong-precedence",
        ),
    ] {
        let exercise = Exercise::new(&format!("a = 1;\nx = {expression};"));
        exercise.0.copy("grammar");
        exercise.0.write(
            "grammar/z99.y",
            exercise.0.read("grammar/z99.y").replace(right, wrong),
        );
        let tree = exercise.json(&format!("{PARSE} --language grammar/z99"));
        assert!(exercise.check(tree).names(code).has("line", 5).score > 0.7);
    }
}

#[test]
fn declared_precedence_tells_the_levels_of_a_users_language() {
    let scratch = Scratch::with("p.z99", "1 - 2 + 3 * 4");
    let grammar = |levels| {
        format!("%start e\n{levels}\n%%\ne: e \"A\" e | e \"S\" e | e \"M\" e | \"N\" ;\n")
    };
    for (name, levels) in [
        ("own", "%left \"A\" \"S\"\n%left \"M\""),
        ("right", "%right \"A\" \"S\"\n%left \"M\""),
        ("flat", "%left \"A\" \"S\" \"M\""),
    ] {
        scratch.write(
            &format!("{name}.l"),
            "%%\n[0-9]+ \"N\"\n\\+ \"A\"\n- \"S\"\n\\* \"M\"\n[ ]+ ;\n",
        );
        scratch.write(&format!("{name}.y"), grammar(levels));
    }
    let exercise = Exercise(scratch, "p.z99");
    let check = |name| {
        let tree = exercise.json(&format!("{LEX} --language {name} | parse-phase"));
        exercise.check_with("--language own", tree)
    };
    check("own").is_full();
    check("right").names("wrong-associativity");
    check("flat").names("wrong-precedence");
}

#[test]
fn a_sign_taken_for_an_operator_is_named() {
    translated("-a", "a -").names("unary-as-binary");
    translated("b - -a", "b a - -").names("unary-as-binary");
    translated("b * +a", "b a + *").names("unary-as-binary");
    translated("b - a", "b a u-").names("binary-as-unary");
    let exercise = Exercise::new("x = -a;");
    let tree = exercise
        .json(PARSE)
        .to_string()
        .replace("signedFactor", "arithmExpression");
    exercise.check(tree).names("unary-as-binary");
}

#[test]
fn a_lexers_mistakes_are_named() {
    let statement = "if a <= 1.5 then iffy = b-1; b = true; fi;";
    for (text, replacement, code) in [
        (
            &["<="][..],
            &[("RelOp", "<"), ("AssignOp", "=")][..],
            "no-longest-match",
        ),
        (
            &["1.5"],
            &[("IntNum", "1"), ("Dot", "."), ("IntNum", "5")],
            "no-longest-match",
        ),
        (
            &["iffy"],
            &[("If", "if"), ("Ident", "fy")],
            "no-longest-match",
        ),
        (
            &["end."],
            &[("Ident", "end"), ("Dot", ".")],
            "no-longest-match",
        ),
        (&["then"], &[("Ident", "then")], "keyword-as-name"),
        (&["int"], &[("Ident", "int")], "keyword-as-name"),
        (&["true"], &[("Ident", "true")], "keyword-as-name"),
        (&["iffy"], &[("If", "iffy")], "name-as-keyword"),
        (&["-", "1"], &[("IntNum", "-1")], "joined-tokens"),
        (&["1.5"], &[("Ident", "1.5")], "wrong-kind"),
        (&["then"], &[("Fi", "then")], "wrong-kind"),
        (&["<="], &[("RelOp", "<")], "wrong-token"),
    ] {
        assert!(scanned(statement, text, replacement).names(code).score > 0.9);
    }
}

#[test]
fn mistakes_in_jumps_are_named() {
    let branch = Exercise::new("if a < 1 then b = 2; fi;\nwrite(b);");
    branch.check("a 1 < e JF b 2 = b write e=8").is_full();
    for (code, name) in [
        ("a 1 < e JF b 2 = b write e=9", "jump-off-by-one"),
        ("a 1 < e JF b 2 = b write e=7", "jump-off-by-one"),
        ("a 1 < e JF b 2 = b write e=10", "wrong-jump"),
        ("a 1 < e JF b 2 = b write e=4000000000", "wrong-jump"),
        ("a 1 < e JF b 2 = b write", "wrong-jump"),
        ("a 1 >= e JF b 2 = b write e=8", "inverted-condition"),
        (
            "a 1 < false == e JF b 2 = b write e=10",
            "inverted-condition",
        ),
        (
            "a 1 < t JF e Jump b 2 = b write t=7 e=10",
            "inverted-condition",
        ),
        ("a 1 <= e JF b 2 = b write e=8", "wrong-code"),
        // Inverted twice, which is right in another shape.
        ("a 1 >= t JF e Jump b 2 = b write t=7 e=10", "wrong-code"),
    ] {
        branch.check(code).names(name).has("line", 4);
    }
    let repeat = Exercise::new("a = 0;\nrepeat a = 1; until a < 1;");
    repeat
        .check("a 0 = a 1 = a 1 < e JF t Jump e=13 t=3")
        .is_full();
    for (code, name) in [
        ("a 0 = a 1 = a 1 < e JF t Jump e=14 t=4", "jump-off-by-one"),
        ("a 0 = a 1 = a 1 < e JF t Jump e=13 t=2", "jump-off-by-one"),
        ("a 0 = a 1 = a 1 < t JF t=3", "inverted-condition"),
        (
            "a 0 = a 1 = a 1 < t JF e Jump e=13 t=3",
            "inverted-condition",
        ),
        ("a 0 = a 1 = a 1 < e JF t Jump e=13 t=11", "wrong-jump"),
    ] {
        repeat.check(code).names(name).has("line", 5);
    }
}

#[test]
fn other_differences_get_no_classic_name() {
    for (expression, other, words) in [
        ("a - b", "a + b", "a b +"),
        ("a - b", "a - a", "a a -"),
        ("a - b - 1", "a - (b + 1)", "a b 1 + -"),
        ("a - b - 1", "a - 1 - b", "a 1 - b -"),
        ("-a", "a", "a"),
        ("-a", "+a", "a u+"),
    ] {
        parsed(expression, other).names("wrong-tree");
        translated(expression, words).names("wrong-code");
    }
}
