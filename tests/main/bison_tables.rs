//! A bison file is parsed with bison's table, whatever its size. The verdicts are bison's.

#[path = "../benchmarks/sql.rs"]
mod sql;

use crate::support::{Ran, Scratch};

const LEXER: &str = "%option noyywrap\n%%\n[a-z+<] return yytext[0];\n[ \\n] ;\n";

fn parse(yacc: &str, input: &str) -> Ran {
    let scratch = Scratch::with("g.l", LEXER);
    scratch.write("g.y", yacc);
    scratch.feed("lex-phase --language g.y | parse-phase", input)
}

#[test]
fn precedence_meets_each_reduction_of_a_cell() {
    let yacc = "%left LOW\n%left '+'\n%left HIGH\n%%\ntop: a '+' 'a' | b '+' | 'n' '+' '+' ;\n\
        a: 'n' %prec LOW ;\nb: 'n' %prec HIGH ;";
    for (input, code) in [("n +", 0), ("n + +", 1), ("n + a", 1)] {
        parse(yacc, input).exits(code);
    }
}

#[test]
fn the_table_is_lalr_unless_the_file_asks_for_another() {
    let rules = "%%\ns: 'a' x 'c' | 'a' y 'd' | 'b' y 'c' | 'b' x 'd' ; x: 'e' ; y: 'e' ;";
    parse(rules, "a e c").exits(0);
    parse(rules, "a e d").exits(1).says("reduce/reduce");
    for (kind, code) in [("lalr", 1), ("ielr", 0), ("canonical-lr", 0)] {
        parse(&format!("%define lr.type {kind}\n{rules}"), "a e d").exits(code);
    }
}

#[test]
fn nonassoc_leaves_an_error() {
    let yacc = "%nonassoc '<'\n%%\ne: e '<' e | 'n' ;";
    parse(yacc, "n < n").exits(0);
    parse(yacc, "n < n < n").exits(1);
}

#[test]
fn a_useless_production_wins_no_conflict() {
    let yacc = "%%\ns: a 'x' | 'n' 'x' endless ; a: 'n' ; endless: 'y' endless ;";
    parse(yacc, "n x").exits(0);
}

#[test]
fn a_list_of_statements_that_may_be_empty_is_built() {
    let yacc = "%%\nprogram: | program stmt ; stmt: | 'a' 'b' ;";
    for (input, code) in [("", 0), ("a b a b", 0), ("a b a", 1)] {
        parse(yacc, input).exits(code);
    }
}

#[test]
fn expect_counts_the_conflicts_of_ielr() {
    let yacc = "%define lr.type ielr\n%expect 1\n%%\ntop: e | 'a' e 'b' ; e: e '+' e | 'n' ;";
    assert_eq!(parse(yacc, "n + n").exits(0).errors, "");
}

#[test]
fn the_report_on_a_pair_tells_of_bisons_table() {
    let scratch = Scratch::with("g.l", LEXER);
    scratch.write("g.y", "%%\ns: 'a' ;");
    let ran = scratch.run("phasekit grammar g.y").exits(0);
    ran.shows("The LALR(1) table has 3 states");
}

#[test]
fn a_grammar_of_postgresqls_size_parses_and_is_summarised() {
    let scratch = Scratch::with("sql.y", sql::grammar(330));
    scratch.write("sql.l", sql::lexer());
    (scratch.feed("lex-phase --language sql.y | parse-phase", sql::SCRIPT)).exits(0);
    // bison counts one state more, for it shifts the end of the input.
    let text = scratch.run("phasekit grammar sql.y --table lalr1").exits(0);
    let text = text.shows("6491 states, with 0 shift/reduce and 0 reduce/reduce");
    assert!(text.shows("too large to show").output.len() < 1 << 20);
    let page = scratch.run("phasekit grammar sql.y --format html").exits(0);
    assert!(page.shows("of the 6491 are here").output.len() < 5 << 20);
}

#[test]
fn a_grammar_has_up_to_ten_thousand_productions() {
    // Each production spells its own number, in the letters from `a` to `j`.
    let production = |number: u32| {
        let letter = |place| char::from(b'a' + (number / place % 10) as u8);
        let [a, b, c, d] = [1000, 100, 10, 1].map(letter);
        format!("s: '{a}' '{b}' '{c}' '{d}' ;\n")
    };
    let grammar = |count| format!("%%\n{}", String::from_iter((0..count).map(production)));
    parse(&grammar(9_999), "j j j i").exits(0);
    let scratch = Scratch::with("g.y", grammar(10_001));
    scratch
        .run("phasekit grammar g.y")
        .exits(2)
        .says("10000 productions");
}
