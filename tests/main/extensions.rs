//! Syntax that a host adds to Methan0l, and the same lines in a student's copy.

use std::cmp::Ordering;

use phasekit::embed::{
    Context, Exception, Extension, GRAMMAR_FILE, Interpreter, LEX_FILE, Lazy, Operator,
    SETTINGS_FILE, Value,
};
use phasekit::{Diagnostic, Error, Options, Source};

use crate::support::{Scratch, files_in, project};

#[allow(dead_code, reason = "the example has a `main` of its own")]
#[path = "../../course-notes/examples/greenhouse.rs"]
mod example;

/// Token rules, declarations and productions.
type Lines = [&'static str; 3];

const PIPE: Lines = [
    r#"\|> "Pipe""#,
    r#"%left "Pipe" %above "Concatenate""#,
    r#"expression: expression "Pipe" expression { => $3($1) } ;"#,
];
const POWER: Lines = [
    r#"\*\* "Power""#,
    r#"%right "Power" %above "Star""#,
    r#"expression: expression "Power" expression { => pow($1, $3) } ;"#,
];
const UNTIL: Lines = [
    r#"until "Until""#,
    "",
    r#"statement: "Until" open body { => while: (!($2)) $3 } ;"#,
];
const BARS: Lines = [
    "[<]\\| \"LBar\"\n\\|> \"RBar\"",
    "",
    r#"primary: "LBar" expression "RBar" { => abs($2) } ;"#,
];

fn extension([tokens, declarations, productions]: Lines) -> Extension {
    Extension::new(tokens, &format!("{declarations}\n%%\n{productions}"))
}

fn extended(extension: Extension) -> Interpreter {
    let mut script = Interpreter::new().unwrap();
    script
        .extend(extension)
        .unwrap_or_else(|error| panic!("{error}"));
    script
}

fn copy_with([tokens, declarations, productions]: Lines) -> Scratch {
    let scratch = Scratch::with("mine.ron", SETTINGS_FILE);
    scratch.write(
        "mine.l",
        LEX_FILE.replacen("\n%%\n", &format!("\n%%\n{tokens}\n"), 1),
    );
    let grammar = GRAMMAR_FILE.replacen("\n%%\n", &format!("\n{declarations}\n%%\n"), 1);
    scratch.write("mine.y", grammar + productions);
    scratch
}

#[track_caller]
fn prints(script: &mut Interpreter, text: &str, output: &str) {
    script.run(text).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(script.take_output().trim_end(), output, "{text}");
}

#[track_caller]
fn fault<T: std::fmt::Debug>(result: Result<T, Error>) -> Diagnostic {
    result.unwrap_err().diagnostics().next().unwrap().clone()
}

#[track_caller]
fn prints_for_host_and_student(lines: Lines, text: &str, output: &str) {
    prints(&mut extended(extension(lines)), text, output);
    let scratch = copy_with(lines);
    scratch.write("p.mt0", text);
    (scratch.run("phasekit run p.mt0 --language ./mine")).prints(&format!("{output}\n"));
}

#[test]
fn an_infix_operator() {
    prints_for_host_and_student(PIPE, "<% 7 + 9 |> sqrt", "4.000000");
}

#[test]
fn right_grouping() {
    prints_for_host_and_student(POWER, "<% 2 * 2 ** 3 ** 2", "1024");
}

#[test]
fn a_postfix_operator() {
    let lines = [
        r#"° "Degrees""#,
        r#"%left "Degrees" %like "Increment""#,
        r#"expression: expression "Degrees" { => rad($1) } ;"#,
    ];
    prints_for_host_and_student(lines, "<% cos(180°)", "-1.000000");
}

#[test]
fn a_soft_keyword() {
    let production = r#"expression: "Twice" open { => $2 * 2 } ;"#;
    let lines = [r#"twice: "Twice""#, "", production];
    prints_for_host_and_student(lines, "twice = 4; <% twice: twice + 1", "10");
}

#[test]
fn a_word_with_several_operands() {
    let production = r#"expression: "Sum" openList %prec LOW { => [$2].sum() } ;"#;
    let lines = [r#"sum: "Sum""#, "", production];
    prints_for_host_and_student(lines, "<% sum: 1, 2, 3", "6.000000");
}

#[test]
fn a_hard_keyword_and_a_statement() {
    prints_for_host_and_student(UNTIL, "n = 0; until n == 3 { ++n } <% n", "3");
    let refusal = fault(extended(extension(UNTIL)).run("until = 1"));
    assert_eq!(refusal.phase(), Some(phasekit::Phase::Parse));
}

#[test]
fn another_spelling() {
    prints_for_host_and_student([r#"and "And""#, "", ""], "<% true and false", "false");
}

#[test]
fn a_new_token_at_the_start_of_a_line_does_not_end_the_expression_after_it() {
    let lines = ["ten \"Ten\"", "", r#"primary: "Ten" { => 10 } ;"#];
    prints_for_host_and_student(lines, "x =\nten - 1\n<% x", "9");
}

#[test]
fn a_literal() {
    let sizes = Extension::new(r#"[0-9]+kb "Size""#, r#"primary: "Size" { size($1) } ;"#);
    let size = |text: String| text.trim_end_matches("kb").parse().map(|n: i64| n * 1024);
    let mut script = extended(sizes.bind("size", size));
    prints(&mut script, "<% 2kb + 1", "2049");
    prints(&mut script, "size = fun: x -> 0; <% 1kb", "1024");
    let overflow = fault(script.run("x = 1\nx = 99999999999999999999kb"));
    assert_eq!((overflow.line(), overflow.column()), (Some(2), Some(5)));
}

#[test]
fn brackets_keep_an_entry_open() -> Result<(), Error> {
    prints_for_host_and_student(BARS, "<% <| 2 - 5 |>", "3");
    let repl = "phasekit repl --language ./mine";
    copy_with(BARS)
        .feed(repl, "<% <| 2 -\n5\n|>\n")
        .prints("3\n");
    let script = extended(extension(BARS));
    assert!(script.is_unfinished("<% <| 2 - 5")? && script.is_unfinished("/* a")?);
    assert!(!script.is_unfinished("<% <| 2 - 5 |>")? && !script.is_unfinished("<% |>")?);
    Ok(())
}

#[test]
fn an_eager_operator() -> Result<(), Error> {
    let order = |a: i64, b: i64| a.cmp(&b) as i64;
    let lines = [
        r#"[<]=> "Order""#,
        r#"%left "Order" %like "Less""#,
        r#"expression: expression "Order" expression { order($1, $3) } ;"#,
    ];
    let mut plain = Interpreter::new()?;
    plain.add_operator(Operator::infix("<=>").like("<"), order)?;
    for mut script in [plain, extended(extension(lines).bind("order", order))] {
        prints(&mut script, "<% 1 + 1 <=> 3", "-1");
        prints(&mut script, "n = 0; <% ++n <=> ++n", "-1");
        let mismatch = fault(script.run("\n1 <=> true"));
        assert_eq!((mismatch.line(), mismatch.column()), (Some(2), Some(3)));
    }
    Ok(())
}

#[test]
fn a_lazy_operator() -> Result<(), Error> {
    let mut script = Interpreter::with_options(Options::default().max_steps(10_000))?;
    let orelse = |context: &mut Context, left: Lazy, right: Lazy| {
        left.evaluate(context).or_else(|_| right.evaluate(context))
    };
    script.add_operator(Operator::infix("orelse:").like("||"), orelse)?;
    prints(
        &mut script,
        "<% (1 / 0 orelse: 7) :: (2 orelse: die(0))",
        "72",
    );
    prints(
        &mut script,
        "g = fun: a { (b = 1 / a) orelse: (b = 9); b! }; <% g(0)",
        "9",
    );
    prints(
        &mut script,
        "try: { die(1) orelse: die([2]) } catch: e { <% e }",
        "{2}",
    );
    assert!(script.run("(while: true {}) orelse: 1").is_err());
    Ok(())
}

#[test]
fn a_lazy_operand_is_read_as_a_name() -> Result<(), Error> {
    let mut script = Interpreter::new()?;
    let kind = |value: Value, name: Lazy| name.name() == Some(value.type_name());
    script.add_operator(Operator::infix("kind:").like("<"), kind)?;
    prints(&mut script, "Int = 5; <% 1 kind: Int", "true");
    prints(
        &mut script,
        "<% [1 kind: Float, 1 kind: Int + 0]",
        "{false, false}",
    );
    Ok(())
}

#[test]
fn the_recall_operator() -> Result<(), Error> {
    let results = [10_i64, 20];
    let recall = move |context: &mut Context, which: Lazy| {
        let number = match which.name() {
            Some("_") => Value::Int(0),
            _ => which.evaluate(context)?,
        };
        let found = match number {
            Value::Int(0) => results.last(),
            Value::Int(number) => results.get((number - 1) as usize),
            _ => None,
        };
        found.copied().ok_or(Exception::from("no such result"))
    };
    let mut script = Interpreter::new()?;
    script.add_operator(Operator::prefix("@"), recall)?;
    prints(&mut script, "<% 2 * @1 + @_", "40");
    prints(
        &mut script,
        "class: C { m => fun: () -> 1 } <% C@m() + @0",
        "21",
    );
    assert_eq!(fault(script.run("@3")).message(), "no such result");
    Ok(())
}

#[test]
fn a_bound_form_gets_lists_bodies_and_names() {
    let grammar = r#"
        expression: "Times" "Name" "Comma" open body { times($2, $4, $5) }
                  | "Count" openList %prec LOW { count($2) } ;"#;
    let times = |context: &mut Context, name: String, count: i64, body: Lazy| {
        (0..count).try_fold(Value::Nil, |_, round| {
            context.set(&name, round)?;
            body.evaluate(context)
        })
    };
    let forms = Extension::new("times: \"Times\"\ncount: \"Count\"", grammar);
    let count = |all: Vec<Value>| all.len() as i64;
    let mut script = extended(forms.bind("times", times).bind("count", count));
    prints(
        &mut script,
        "s = 0; <% times: i, 4 { s += i; s * 10 }",
        "60",
    );
    prints(&mut script, "times: i, 2 %% i, %% count: 7, 8, 9", "0313");
}

#[test]
fn plain_operators_take_their_levels() -> Result<(), Error> {
    let mut script = Interpreter::new()?;
    let power = |a: i64, b: i64| a.pow(b as u32);
    script.add_operator(Operator::infix("**").above("*").right(), power)?;
    script.add_operator(Operator::infix("\\").like("**"), |a: i64, b: i64| a - b)?;
    script.add_operator(Operator::prefix("√"), f64::sqrt)?;
    script.add_operator(Operator::postfix("²"), |a: i64| a * a)?;
    script.add_operator(Operator::infix("√").above("²"), |a: f64, b: f64| {
        b.powf(1.0 / a)
    })?;
    let before = |a: i64, b: i64| a.cmp(&b) == Ordering::Less;
    script.add_operator(Operator::infix("before").above("==").nonassoc(), before)?;
    let text = "<% [2 * 2 ** 3 ** 2, 9 \\ 5 \\ 1, √9 + 7, -3², 3 √ 8, 1 before 2]";
    prints(
        &mut script,
        text,
        "{1024, 5, 10.000000, -9, 2.000000, true}",
    );
    assert!(script.run("1 before 2 before 3").is_err());

    let refused = [
        Operator::infix(""),
        Operator::infix("a b"),
        Operator::infix("2"),
        Operator::infix("+"),
        Operator::infix("**"),
        Operator::prefix("-"),
        Operator::postfix("??"),
        Operator::infix("??").like("nothing"),
        Operator::infix("??").like("+").right(),
    ];
    for operator in refused {
        assert!(
            script.add_operator(operator.clone(), power).is_err(),
            "{operator:?}"
        );
    }
    assert!(
        script
            .add_operator(Operator::prefix("-"), |a: i64| a)
            .is_err()
    );
    prints(&mut script, "<% -(2 ** 3) + 1", "-7");
    Ok(())
}

#[test]
fn a_conflict_is_refused_with_an_example() {
    let mut script = extended(extension(POWER));
    let error = script
        .extend(extension([PIPE[0], "", PIPE[2]]))
        .unwrap_err();
    let shown = error.to_string();
    assert!(
        shown.contains("expression Pipe expression • Pipe"),
        "{shown}"
    );
    assert_eq!(
        shown
            .matches("`expression: expression Pipe expression`")
            .count(),
        2,
        "{shown}"
    );
    let conflict = fault(Err::<(), _>(error));
    assert_eq!((conflict.code(), conflict.line()), ("conflict", Some(3)));
    assert!(script.run("1 |> abs").is_err());
    script.extend(extension(PIPE)).unwrap();
    prints(&mut script, "<% 3 - 2 ** 3 |> abs", "5");
}

#[test]
fn a_fault_is_shown_at_the_line_of_the_extension() {
    let twice = "twice: \"Twice\"";
    let cases = [
        ("a \"And\"\n[b \"And\"", "", "extension.l", 2),
        ("\nif: \"And\"", "", "extension.l", 2),
        (
            "",
            "\n\nexpression: \"Twice\" open { => $2 } ;",
            "extension.y",
            3,
        ),
        (
            twice,
            "\nexpression: \"Twice\" opne { => $2 } ;",
            "extension.y",
            2,
        ),
        (
            twice,
            "\nexpression: \"Twice\" open { => $2 * } ;",
            "extension.y",
            2,
        ),
        (
            twice,
            "\nexpression: \"Twice\" open { => $3 } ;",
            "extension.y",
            2,
        ),
        (
            twice,
            "\nexpression: \"Twice\" open { double($2) } ;",
            "extension.y",
            2,
        ),
        (
            twice,
            "\nexpression: \"Twice\" open { $2 2 * } ;",
            "extension.y",
            2,
        ),
        (twice, "\nexpression: \"Twice\" open ;", "extension.y", 2),
        (
            twice,
            "\n%left \"Twice\" %above \"Nothing\"",
            "extension.y",
            2,
        ),
    ];
    let mut script = Interpreter::new().unwrap();
    for (tokens, grammar, file, line) in cases {
        let error = script.extend(Extension::new(tokens, grammar)).unwrap_err();
        assert!(
            error.to_string().contains(&format!("{file}:{line}")),
            "{error}"
        );
    }
    let unused = Extension::new("", "").bind("double", |a: i64| a * 2);
    assert_eq!(fault(script.extend(unused)).code(), "bad-binding");
    prints(&mut script, "a = 1; if: a == 1 <% a", "1");
}

#[test]
fn extensions_add_up_in_one_interpreter_and_its_modules() -> Result<(), Error> {
    let mut script = Interpreter::new()?;
    script.run("cube = fun: x -> x * x * x")?;
    script.add_operator(Operator::infix("<+>"), |a: i64, b: i64| a + b + 1)?;
    script.extend(extension(POWER))?;
    let production = r#"expression: "Next" open { => $2 ** 2 <+> 0 } ;"#;
    script.extend(extension(["next: \"Next\"", "", production]))?;
    script.add_operator(Operator::infix("<->").like("**"), |a: i64, b: i64| a - b)?;
    let scratch = Scratch::with("m.mt0", "x = next: 5 <-> 2");
    script.set("path", scratch.path("m.mt0").to_str())?;
    prints(&mut script, "<% cube(load(path).x)", "1000");

    let tree = script.parse(&Source::new("p", "next: 1"))?;
    assert!(
        tree.root()
            .unwrap()
            .walk()
            .any(|(_, node)| node.symbol() == "Next")
    );
    assert!(Interpreter::new()?.run("2 ** 2").is_err());
    Ok(())
}

#[test]
fn a_library_adds_syntax_and_a_module_cannot() -> Result<(), Error> {
    let mut script = Interpreter::new()?;
    let pipe = |it: &mut Interpreter| it.extend(extension(PIPE));
    let double = |it: &mut Interpreter| it.add_operator(Operator::prefix("¬"), |a: i64| a * 2);
    assert_eq!(fault(script.module("a", pipe)).code(), "syntax-in-module");
    assert_eq!(fault(script.module("b", double)).code(), "syntax-in-module");
    script.library(pipe)?;
    script.library(double)?;
    prints(&mut script, "<% ¬8 |> sqrt", "4.000000");
    Ok(())
}

#[test]
fn an_extension_may_have_start_states() {
    let tokens = "%x NOTE\n%%\n// <+NOTE>;\n<NOTE>[^\\n]+ ;\n<NOTE>\\n <LINE>;";
    let mut script = extended(Extension::new(tokens, ""));
    prints(&mut script, "x = 4 // it's four\n-1\n<% x", "4");
}

#[test]
fn a_host_starts_from_a_language_of_its_own() -> Result<(), Error> {
    let scratch = copy_with(UNTIL);
    let lexer = scratch.read("mine.l").replace("\nnoeval: ", "\nlater: ");
    let [lexer, grammar] = [lexer, scratch.read("mine.y")].map(|it| Source::new("mine", &it));
    let start = |settings| {
        let settings = Source::new("mine.ron", settings);
        Interpreter::with_language(&lexer, &grammar, &settings, Options::default())
    };
    let mut script = start(SETTINGS_FILE)?;
    script.add_operator(Operator::prefix("name:"), |it: Lazy| {
        it.name().map(str::to_owned)
    })?;
    prints(
        &mut script,
        "n = 0; until n == 2 { ++n } <% n :: name: n",
        "2n",
    );
    assert!(start("()").is_err());
    Ok(())
}

#[test]
fn an_extended_parser_reads_every_fixture_as_the_built_in_one_does() -> Result<(), Error> {
    let (plain, other) = (
        Interpreter::new()?,
        extended(Extension::new("¤ \"And\"", "")),
    );
    for path in files_in(&project().join("fixtures/methan0l"), "mt0") {
        let source = Source::open(&path)?;
        let trees = [plain.parse(&source)?, other.parse(&source)?];
        let [built_in, extended] = trees.map(|tree| format!("{:?}", tree.root()));
        assert!(built_in == extended, "{path:?}");
    }
    Ok(())
}

#[test]
fn the_greenhouse_example_runs() {
    let output = example::run().unwrap_or_else(|error| panic!("{error}"));
    let expected = "hour 1\n  watered basil (48%)\nhour 2\nhour 3\n  check mint (49%)\n\
        hour 4\n  watered basil (47%)\n  check mint (42%)\n";
    assert_eq!(output, expected);
}
