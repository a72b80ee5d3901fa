//! A bison file is parsed with bison's table, whatever its size. The verdicts are bison's.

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
