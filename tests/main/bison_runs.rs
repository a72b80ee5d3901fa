//! What bison's parser does beyond its table: the end token, `error` rules, and actions that steer.

use base::files::{Node, TreeFile};
use base::source::Source;
use language::Language;
use parse::Trace;

use crate::support::Scratch;

const LEX: &str = "%%\n[0-9]+ return N;\n[ \\n] ;\n. return yytext[0];\n";

fn language(rules: &str) -> Language {
    let yacc = Source::new("own.y", &format!("%token N END 0\n{rules}\n"));
    Language::compile("own", Source::new("own.l", LEX), &yacc, None).unwrap()
}

fn run(rules: &str, input: &str) -> TreeFile {
    let language = language(rules);
    let file = pipeline::lex(&Source::new("input", input), &language);
    let tree = parse::parse(&file, &language);
    assert_eq!(parse::accepts(&file.tokens, &language), tree.tree.is_some());
    tree
}

/// The tree in brackets, or else the line of each error, with its code unless it is a syntax error.
fn outcome(rules: &str, input: &str) -> String {
    fn written(node: &Node) -> String {
        let children = Vec::from_iter(node.children().iter().map(written));
        let branch = || format!("{}({})", node.symbol(), children.join(" "));
        (node.token()).map_or_else(branch, |token| token.text().to_owned())
    }
    let file = run(rules, input);
    let errors = file.header.errors.iter().map(|error| match &*error.code {
        "unexpected-token" | "missing-token" => error.line.to_string(),
        code => format!("{}:{code}", error.line),
    });
    (file.tree.as_ref()).map_or_else(|| Vec::from_iter(errors).join(" "), written)
}

fn moves(rules: &str, input: &str) -> String {
    let language = language(rules);
    let file = pipeline::lex(&Source::new("input", input), &language);
    let rows = Trace::new(&file.tokens, &language).unwrap().rows();
    Vec::from_iter(rows.map(|[.., action]| action)).join(", ")
}

fn statements(recovery: &str) -> String {
    format!("%%\nall: | all one; one: N '+' N ';' | {recovery}")
}

#[test]
fn the_end_token_matches_only_at_the_end_and_as_often_as_asked() {
    let lines = "%%\nall: | all N end; end: ';' | YYEOF";
    assert_eq!(outcome(lines, "1; 2"), "all(all(all() 1 end(;)) 2 end())");
    assert_eq!(outcome(lines, "1;\n2 3"), "2");
    assert_eq!(outcome("%%\ntop: N END END", "1"), "top(1)");
    assert_eq!(outcome("%%\ntop: a a; a: N END", "1 1"), "1");
    assert_eq!(outcome("%%\ntop: N | top END", "1"), "top(1)");
    assert_eq!(
        moves("%%\ntop: N END", "1"),
        "shift N, shift $, reduce top: N $, accept"
    );
}

#[test]
fn a_rule_for_the_end_is_not_an_empty_rule() {
    let rules = "%%\ntop: a end N | b N; a: N; b: N; end: ';' | END";
    assert_eq!(language(rules).syntax.conflict_counts(), [0, 0]);
    assert_eq!(outcome(rules, "1 2"), "top(b(1) 2)");
}

#[test]
fn every_table_of_the_report_takes_the_end_token() {
    let scratch = Scratch::with("own.y", "%%\nall: one | all one; one: YYEOF | 'a'\n");
    for table in ["lalr1", "pager"] {
        let command = format!("phasekit grammar own.y --table {table} --parse a");
        scratch.run(&command).exits(0);
    }
}

#[test]
fn three_tokens_pass_before_the_next_report_unless_an_action_says_so() {
    let input = "1 + 1;\n1 + + 1;\n1 1;\n1 + 1;\n+;";
    assert_eq!(outcome(&statements("error ';'"), input), "2 5");
    assert_eq!(
        outcome(&statements("error ';' { yyerrok; }"), input),
        "2 3 5"
    );
    let clearing = statements("error { yyclearin; yyerrok; }");
    assert_eq!(outcome(&clearing, "+\n+\n1 + 1;"), "1 2");
}

#[test]
fn a_trace_shows_the_recovery() {
    assert_eq!(
        moves("%%\ntop: N '+' | error ';'", "1 1 ;"),
        "shift N, error, pop N, shift error, error, discard N, pop error, shift error, \
         shift ';', reduce top: error ';', accept"
    );
    assert_eq!(moves("%%\ntop: N '+' | '(' error", "1"), "shift N, error");
}

#[test]
fn default_reductions_decide_where_recovery_starts() {
    let rules = "%%\nall: | all one; one: '(' N ')' | '(' error ';' { yyerrok; }";
    assert_eq!(outcome(rules, "(1)\n;\n(;"), "2");
    let late = format!("%define lr.default-reduction accepting\n{rules}");
    assert_eq!(outcome(&late, "(1)\n;\n(;"), "2 3");
}

#[test]
fn a_report_that_exits_is_the_last() {
    let rules = statements("error ';' { yyerrok; }\n%%\nvoid yyerror(char *s) { exit(1); }");
    assert_eq!(outcome(&rules, "+;\n+;"), "1");
    assert_eq!(
        outcome(&statements("error ';' { YYABORT; }"), "+;\n+;"),
        "1"
    );
}

#[test]
fn yyerror_in_an_action_starts_a_recovery() {
    let with = |action| statements(&format!("'-' {{ {action} }} | error ';' {{ yyerrok; }}"));
    assert_eq!(outcome(&with("YYERROR;"), "- 1;"), "all(all() one(;))");
    assert_eq!(outcome(&with("YYERROR;"), "- 1"), "1:rejected");
    let reported = with("yyerror(\"no\"); YYERROR;");
    assert_eq!(outcome(&reported, "-;\n+;"), "1:rejected 2");
}

#[test]
fn an_error_on_the_stack_that_yyerror_left_is_no_loop() {
    let rules = "%%\nall: one | all ';' one { YYERROR; } ;\none: N | error ;";
    assert_eq!(outcome(rules, "+\n;\n+\n;"), "1");
}

#[test]
fn an_action_may_accept_before_the_input_ends() {
    let quit = statements("'.' { YYACCEPT; } | error ';'");
    assert_eq!(outcome(&quit, ". + +"), "all(all() one(.))");
    assert_eq!(outcome(&quit, "+;\n."), "1");
    let inner = "%%\ntop: N { YYACCEPT; } '+'";
    assert_eq!(outcome(inner, "1"), "top(1 $@1())");
}

#[test]
fn what_cannot_be_followed_ends_the_list_of_errors() {
    let rules = statements("'-' { if ($1) YYACCEPT; } | error ';' { yyerrok; }");
    assert_eq!(outcome(&rules, "-\n+;"), "1:not-followed");
    assert_eq!(outcome(&rules, "+;\n-\n+;"), "1");
}

#[test]
fn a_parse_that_would_never_end_is_an_error() {
    assert_eq!(outcome(&statements("error { yyerrok; }"), "+"), "1 1:limit");
    assert_eq!(outcome(&statements("error { YYERROR; }"), "+"), "1 1:limit");
    assert_eq!(
        outcome("%%\ntop: N ends; ends: END ends | ';'", "1"),
        "1:limit"
    );
}

#[test]
fn a_checked_reduction_is_never_chosen_by_the_undefined_token() {
    let rules = "%%\nall: n YYUNDEF | '+' YYUNDEF; n: N | N N";
    assert_eq!(outcome(rules, "1 ?"), "all(n(1) ?)");
    let checked = format!("%define parse.lac full\n{rules}");
    assert_eq!(outcome(&checked, "1 ?"), "1");
    assert_eq!(outcome(&checked, "+ ?"), "all(+ ?)");
}
