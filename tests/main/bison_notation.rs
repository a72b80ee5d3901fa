//! The rarer forms of a `.y`, in bison's notation and in grmtools'.

use crate::support::{Ran, Scratch};

const FLEX: &str = "[0-9]+ return NUMBER;\n[ \\n] ;\n. return yytext[0];\n";
const LRLEX: &str = "%%\n[0-9]+ \"INT\"\n\\+ \"+\"\n\\\\ \"\\\"\n# \"NOTE\"\n[ \\n] ;\n";

fn parse(lex: &str, yacc: &str, input: &str) -> Ran {
    let scratch = Scratch::with("own.l", lex);
    scratch.write("own.y", yacc);
    scratch.feed("lex-phase --language own.y | parse-phase", input)
}

/// `rules` come before those of [`FLEX`].
fn with_flex(rules: &str, yacc: &str, input: &str) -> Ran {
    let yacc = format!("%token NUMBER\n{yacc}\n");
    parse(&format!("%%\n{rules}\n{FLEX}"), &yacc, input)
}

/// The verdicts are those of the programs that bison 3.8, flex and gcc build.
#[test]
fn each_form_has_bisons_verdicts() {
    for (rules, yacc, good, bad) in [
        ("", "%left PLUS 0x2B\n%%\ns: NUMBER PLUS", "1+", "1-"),
        ("a return 43;", "%right P 43\n%%\ns: P", "a", "-"),
        (
            "a return 259;\nb return 260;",
            "%left B\n%left A\n%token B\n%%\ns: A B",
            "ab",
            "ba",
        ),
        ("a return 303;", "%token A 300 B\n%%\ns: B", "a", "1"),
        (
            "a return 4;",
            "%define api.token.raw\n%token A\n%%\ns: A",
            "a",
            "1",
        ),
        (
            "a return ZZEOF;",
            "%define api.prefix {zz}\n%%\ns: NUMBER",
            "1a1",
            "a1",
        ),
        ("a return A;", "%left A\n%%\ns: NUMBER", "1", "a"),
        ("", "%left '-'\n%%\ns: NUMBER YYUNDEF | '+'", "1@", "1+"),
        (
            "a return 999;",
            "%left '-'\n%%\ns: NUMBER YYUNDEF",
            "1a",
            "1-",
        ),
        ("", "%%\ns: NUMBER | '(' YYerror ')'", "1", "+"),
        (
            "",
            "#line 9 \"a.y\"\n%%\n#line 1\ns: '+'\n#line 5\n'-'",
            "+-",
            "+",
        ),
        ("", "%%\ns: '+' \"NUMBER\" | '-' NUMBER", "-1", "+1"),
        (
            "a return A;\nb return B;",
            "%token A \"x\" B \"x\"\n%%\ns: \"x\"",
            "a",
            "b",
        ),
        (
            "a return A;",
            "%token A \"x\" A \"y\"\n%%\ns: \"x\" | '+' \"y\"",
            "a",
            "+a",
        ),
        ("", "%nterm t\n%%\ns: '+' | '-' t", "+", "-"),
        ("", "%start b a\n%%\na: '-'; b: '+'", "+", "-"),
        ("", "%%\ns: '+' { <% } { %> } '-'", "+-", "+"),
        ("", "%%\ns: '+' { // \\\n } '*' {\n } '-'", "+-", "+*-"),
        (
            "",
            "%union { int i; }\n%%\ns: s[l] <i>{ }[m] a.b-c | %empty; %term T;\na.b-c: '+',;;",
            "++",
            "-",
        ),
    ] {
        with_flex(rules, yacc, good).exits(0);
        with_flex(rules, yacc, bad).exits(1);
    }
}

#[test]
fn the_last_word_on_default_precedence_holds() {
    let with = |words| {
        let yacc = format!("{words}\n%nonassoc '<'\n%%\ne: NUMBER | e '<' e");
        with_flex("", &yacc, "1 < 2 < 3")
    };
    with("%no-default-prec %default-prec").exits(1);
    with("%default-prec %no-default-prec").exits(0);
}

#[test]
fn what_has_two_meanings_is_refused_at_its_place() {
    for (yacc, place, message) in [
        ("%token A 43\n%%\ns: A '+'", "2:8", "43 is the number of"),
        ("%token A 300 B 300\n%%\ns: A", "2:14", "`A` already"),
        ("%%\ns: %prec A %prec B", "3:12", "has a `%prec` already"),
        ("%%\ns -> NUMBER ;\nt: s", "3:3", "expected `:`"),
    ] {
        let ran = with_flex("", yacc, "").exits(2);
        ran.says(&format!("own.y:{place}")).says(message);
    }
}

#[test]
fn the_rust_of_a_grammar_for_grmtools_is_skipped() {
    let typed = r###"%grmtools{yacckind: Grmtools, test_files: ["in/*.txt"]}
%parse-generics 'a, T: Into<u64>
%parse-param state: &'a mut Vec<(T, [u8; 2])>
%token INT "NOTE"
%avoid_insert "INT"
%epp INT "a \"numeral\""
%expect-unused Spare "NOTE"
%%
Sum->Result<&'input str, Box<dyn std::error::Error + 'static>>:
      Sum '+' Term { f::<'a>(); return Err(()); } | Term { g::<'b>('}', '\'', '"', b'{') }
    ;
Term -> [fn(u8) -> (); 2]
    : "INT" { /* /* } */ } */ r#"" }"#; r"\"; "}
        \" }"; 'outer: loop { exit(1); } }
    | "\" "INT" { "INT" }
    ;
Spare -> (): "NOTE" { } ;
"###;
    let plain = r#"%actiontype Result<&'input str, ()>
%token "NOTE"
%epp INT 'a "numeral"'
%%
Sum: Sum "+" Term { f::<'a>(); return x; } | Term { g::<'a>() };
Term: "INT" { $1 } | '\' "INT" { $2 };
"#;
    for yacc in [typed, plain] {
        assert_eq!(parse(LRLEX, yacc, "1 + \\2").exits(0).errors, "");
        parse(LRLEX, yacc, "1 +").exits(1).says("a \"numeral\"");
        let alone = Scratch::with("own.y", yacc).run("phasekit grammar own.y");
        assert_eq!(alone.exits(0).errors, "");
    }
}

#[test]
fn implicit_tokens_may_stand_anywhere() {
    let yacc = "%grmtools{yacckind: Eco}\n%implicit_tokens NOTE\n%%\ns: 'INT' | s '+' 'INT';";
    parse(LRLEX, yacc, "# 1 # # + 2 #").exits(0);
    parse(LRLEX, yacc, "1 # 2").exits(1);
}
