//! Productions whose action is a rewrite, in copies of the built-in languages.

use crate::support::{Ran, Scratch, program, project};

/// A copy of `origin` named `own`, with more tokens, declarations and productions.
fn copy(origin: &str, tokens: &str, declarations: &str, productions: &str) -> Scratch {
    let read = |extension| {
        std::fs::read_to_string(project().join(format!("grammar/{origin}.{extension}"))).unwrap()
    };
    let scratch = Scratch::with("own.ron", read("ron"));
    let lex = read("l").replacen("\n%%\n", &format!("\n%%\n{tokens}\n"), 1);
    let yacc = read("y").replacen("\n%%\n", &format!("\n{declarations}\n%%\n"), 1);
    scratch.write("own.l", lex);
    scratch.write("own.y", format!("{yacc}{productions}\n"));
    scratch
}

fn run(copy: &Scratch, text: &str) -> Ran {
    copy.write("p.txt", text);
    copy.run("phasekit run p.txt --language own")
}

/// `own.y:N:`, for the last line of that file.
fn last_line(copy: &Scratch) -> String {
    format!("own.y:{}:", copy.read("own.y").lines().count())
}

fn pascal(productions: &str) -> Scratch {
    let tokens = "unless \"Unless\"\nsay \"Say\"";
    copy(
        "pascal",
        tokens,
        "%token \"Unless\" \"Say\"\n%expect-unused \"Unless\" \"Say\"",
        productions,
    )
}

const UNLESS: &str = r#""Unless" expression "Then" statement { => if not ($2) then $4 }"#;

#[test]
fn a_statement_is_rewritten_by_itself_or_through_a_rule_that_is_only_named() {
    let text = "begin unless 1 > 2 then unless false then write(1); unless true then write(2) end.";
    run(&pascal(&format!("statement: {UNLESS} ;")), text).prints("1");
    let named = format!(
        r#"statement: added ; added: unless ;
        unless: {UNLESS} | "Say" expression {{ => unless false then write($2) }} ;"#
    );
    run(&pascal(&named), text).prints("1");
    run(&pascal(&named), "begin say 7 end.").prints("7");
}

#[test]
fn the_tree_shows_the_form_as_written() {
    let own = pascal(&format!("statement: {UNLESS} ;"));
    own.write("p.txt", "begin unless false then write(1) end.");
    let front = "lex-phase p.txt --language own | parse-phase";
    assert!(
        !own.run(front)
            .shows("Unless")
            .output
            .contains("ifStatement")
    );
    own.run(&format!("{front} | rpn-phase | exec-phase"))
        .shows("1");
}

#[test]
fn strings_and_comments_keep_their_braces_and_dollars() {
    let own =
        pascal(r#"statement: "Say" expression { => write('\', '}', '$2', { $9 } $2, '{') } ;"#);
    run(&own, "begin say 5 end.").prints("\\}$25{");
    let own = methan0l(r#"expression: "Twice" open { => "\"}" :: $2 } ;"#);
    run(&own, "<% twice: 1").prints("\"}1\n");
}

fn methan0l(productions: &str) -> Scratch {
    let tokens = "twice: <INITIAL>\"Twice\"\n\\|> <INITIAL>\"Pipe\"\n\\?\\? <INITIAL>\"Default\"";
    let levels = r#"%token "Twice" "Pipe" "Default"
        %left "Default" %like "Pipe"
        %left "Pipe" %above "Concatenate""#;
    copy("methan0l", tokens, levels, productions)
}

#[test]
fn a_child_is_never_regrouped() {
    let own = methan0l(
        r#"expression: "Twice" open { => $2 * 2 } | expression "Pipe" expression { => $3($1) } ;"#,
    );
    run(&own, "twice = 4; <% twice: twice + 1").prints("10\n");
    run(&own, "<% 7 + 9 |> sqrt :: 1").prints("4.0000001\n");
    let own = copy(
        "calc",
        "sq \"SQ\"",
        "",
        r#"Exp: "SQ" "LPAR" Exp "RPAR" { => $3 * $3 } ;"#,
    );
    run(&own, "a = sq(1 + sq(2))").prints("a=25\n");
}

#[test]
fn a_fresh_name_belongs_to_one_use() {
    let own = methan0l(
        r#"expression: expression "Default" expression { => (var: $_v = $1) == nil ? $3 : $_v } ;"#,
    );
    run(&own, "_v = 1; <% (nil ?? 2) + (3 ?? die(0)) + _v").prints("6\n");
    let times = r#"stmt: "TIMES" factor stmt
        { => { $_i := $2; while ($_i) { $3; $_i := $_i - 1 } } } ;"#;
    run(&copy("ls", "", "", times), "* 2 * 2 write 7").prints("7\n7\n7\n7\n");
}

#[test]
fn a_token_and_a_flat_list_can_be_children() {
    let forms = r#"statement
        : "Bump" "Ident" { => $2 = $2 + 1 }
        | "Show" identList "Fi" { => write(a, $2, b, $2) }
        | "Twice" statementList "Semi" "Fi" { => if true == true then $2; bump b; $2; fi } ;"#;
    let own = copy(
        "z99",
        "bump \"Bump\"\nshow \"Show\"\ntwice \"Twice\"",
        "",
        forms,
    );
    let text = program("a = 0; b = 5; twice bump a; bump a; fi; show b, a fi;");
    run(&own, &text).prints("4\n6\n4\n6\n6\n4\n");
    let own = methan0l(r#"expression: "Twice" openList %prec LOW { => [1, $2, $2].size() } ;"#);
    run(&own, "<% twice: 1, 2, 3").prints("7\n");
}

#[test]
fn an_empty_production_and_an_empty_text_can_be_rewritten() {
    run(
        &pascal(r#"statement: "Say" { => } ;"#),
        "begin say; write(1) end.",
    )
    .prints("1");
    let forms = r#"stmt: "SHOW" shown { $2 write } ;
        shown: %empty { => (4) } | "LPAREN" expr "RPAREN" ;"#;
    run(
        &copy("ls", "show \"SHOW\"", "", forms),
        "{ show; show (5) }",
    )
    .prints("4\n5\n");
}

#[test]
fn a_faulty_rewrite_is_an_error_at_its_line() {
    for (text, message) in [
        (
            "write($3)",
            "there is no `$3`: this production has 2 symbols",
        ),
        ("write($0)", "there is no `$0`"),
        (
            "write($2",
            "cannot be read as `statement`: it ends too early",
        ),
        ("write($2) write(1)", "`write` does not fit"),
        (
            "write(not $2)",
            "only where the grammar allows `expression`",
        ),
        ("write(?)", "`?` is no token"),
        ("write(\"a\")", "a string stands in single quotes"),
        ("begin say $2 end", "leads back to itself"),
    ] {
        let own = pascal(&format!(
            "statement: \"Say\" expression {{ =>\n {text} }} ;"
        ));
        run(&own, "begin end.")
            .exits(2)
            .says(message)
            .says(&last_line(&own));
    }
    let own = pascal(r#"statement: "Say" { => unless } | "Unless" { => say } ;"#);
    run(&own, "begin end.").exits(2).says("cyclic-rewrite");
}

#[test]
fn an_error_is_shown_at_the_child_or_at_the_keyword() {
    let own = pascal(r#"statement: designator "Unless" expression { => $1 := 1 div ($3) + k } ;"#);
    let with = |declarations: &str, child: &str| {
        run(
            &own,
            &format!("var {declarations}: integer; begin a := 0;\n  a unless\n  {child} end."),
        )
    };
    with("a, k", "b").exits(1).says("p.txt:3:3");
    with("a", "a").exits(1).says("p.txt:2:5").says(" ^^^^^^\n");
    with("a, k", "a").exits(1).says("p.txt:2:5");
    with("a, k", "2 div a").exits(1).says("p.txt:3:5");
}

#[test]
fn a_new_production_with_no_rewrite_is_told_so() {
    let own = pascal(r#"whileStatement: "Unless" expression "Do" statement ;"#);
    run(&own, "begin end.")
        .exits(0)
        .says("no-rewrite")
        .says(&last_line(&own));
    run(&own, "begin unless false do end.")
        .exits(1)
        .says("error[no-rewrite]")
        .says("p.txt:1:7");
    run(
        &pascal(r#"name: "Say" ;"#),
        "const say = 1; begin write(say) end.",
    )
    .prints("1");
    for form in [r#"primary: "Twice" ;"#, r#"prefixWord: "Twice" ;"#] {
        run(&methan0l(form), "twice: 1").exits(1).says("rewrite");
    }
}

#[test]
fn a_line_of_precedence_may_name_its_place() {
    let form = r#"Exp: Exp "AVG" Exp { => ($1 + $3) / 2 } ;"#;
    let with = |line| {
        run(
            &copy("calc", "avg \"AVG\"", line, form),
            "a = 2 + 4 avg 2 * 6",
        )
    };
    with(r#"%left "AVG" %like "PLUS""#).prints("a=9\n");
    with(r#"%left "AVG" %above "PLUS""#).prints("a=10\n");
    with(r#"%left "AVG""#).prints("a=20\n");
    with(r#"%right "AVG" %like "PLUS""#)
        .exits(2)
        .says("groups otherwise");
    with(r#"%left "AVG" %above "PLUSS""#)
        .exits(2)
        .says("did you mean `PLUS`?");
    with(r#"%left "AVG" %above "AVG""#)
        .exits(2)
        .says("has no precedence");
}

#[test]
fn doubling_and_deepening_meet_their_limits() {
    let with = |text: &str, count| {
        let form = format!(r#"Exp: "SQ" Exp %prec "UMINUS" {{ => {text} }} ;"#);
        run(
            &copy("calc", "sq \"SQ\"", "", &form),
            &format!("a = {}1", "sq ".repeat(count)),
        )
    };
    with("$2 * $2", 60).exits(1).says("tree nodes");
    with("((($2)))", 6_000).prints("a=1\n");
    with("((($2)))", 9_000).exits(1).says("tree levels");
}
