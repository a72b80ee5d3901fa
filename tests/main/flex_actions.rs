//! The C of flex actions, as far as the evaluator follows it.

use crate::flex::{check, lex, tokens};
use crate::support::{Scratch, project};

fn file(code: &str, rules: &str) -> String {
    format!("%x S T\n%{{\n{code}\n%}}\n%%\n{rules}\n")
}

#[test]
fn a_guard_on_a_length_is_followed() {
    for length in ["yyleng", "strlen(yytext)", "std::string(yytext).size()"] {
        let rules = format!("[a-z]+ {{ if ({length} > MOST) return B; return A; }}");
        check(&file("#define MOST 3", &rules), "abc abcd", "A=abc B=abcd");
    }
    for (clear, count, add) in [
        ("n = 0", "n", "buf[n++] = *yytext"),
        ("p = buf", "p - buf", "*p++ = yytext[0]"),
        (
            "memset(buf, 0, sizeof buf)",
            "strlen(buf)",
            "strcat(buf, yytext)",
        ),
        ("s.clear()", "s.length()", "s += yytext"),
        ("s = \"\"", "s.size()", "s.push_back(yytext[0])"),
    ] {
        let rules = format!(
            "' {{ {clear}; BEGIN S; }}\n<S>' {{ BEGIN 0; return {count} >= sizeof(buf) - 5 ? B : A; }}\n<S>. {add};"
        );
        let code = "char buf[8], *p; int n; std::string s;";
        check(&file(code, &rules), "'ab' 'abc' ''", "A=' B=' A='");
    }
}

#[test]
fn the_first_character_is_that_of_the_joined_text() {
    let rules = "! yymore();\n[+*] return yytext[0];";
    check(&file("", rules), "+!*", "'+'=+ '!'=!*");
}

#[test]
fn a_count_that_cannot_be_followed_is_no_more_than_its_text() {
    for count in ["strlen(buf)", "end - buf"] {
        let rules = format!(
            "' BEGIN S;\n<S>. add(*yytext);\n<S>\\n {{ BEGIN 0;\n if ({count} < 9) return A;\n return B; }}"
        );
        let file = file("char buf[9];", &rules.replace("add(", "add(buf, "));
        assert_eq!(tokens(lex(&file, "'ab\n'abcdef\n")), "A=\n A=\n");
        lex(&file, "'abcdefghijkl\n").exits(2).says("own.l:9:");
    }
}

#[test]
fn keywords_are_found_in_every_way() {
    let code = r#"struct row { const char *word; int kind; } rows[] = {{"do", A}, {"if", B}};
        std::map<std::string, int> kinds = {{"do", A}, {"if", B}};
        int order(const void *key, const void *row) { return strcasecmp(key, ((struct row *) row)->word); }
        int find(char *word) {
            for (int i = 0; i < sizeof rows / sizeof *rows; i++)
                if (!strcmp(word, rows[i].word)) return rows[i].kind;
            return -1;
        }"#;
    for action in [
        r#"if (!strcasecmp(yytext, "do")) return A; return strncmp(yytext, "if", 3) ? C : B;"#,
        "char *s = strdup(yytext); for (char *p = s; *p; p++) *p = tolower(*p);
         int kind = find(s); free(s); return kind < 0 ? C : kind;",
        "std::string s(yytext); std::transform(s.begin(), s.end(), s.begin(), ::tolower);
         auto it = kinds.find(s); if (it != kinds.end()) return it->second; return C;",
        "std::string s = yytext; for (auto &c : s) c = tolower(c);
         return kinds.count(s) ? kinds[s] : C;",
        "struct row *r = bsearch(yytext, rows, 2, sizeof *rows, order); return r ? r->kind : C;",
        "switch (yytext[0]) { case 'd': case 'D': return A; case 'i': if (yyleng == 2) return B; }
         return C;",
    ] {
        let file = file(code, &format!("[a-zA-Z]+ {{ {action} }}"));
        check(&file, "Do if iffy", "A=Do B=if C=iffy");
    }
}

#[test]
fn a_keyword_of_a_table_is_a_token_with_a_spelling() {
    let code = r#"char *words[] = {"do", "if"}; int kinds[] = {DO, IF};"#;
    let action = "for (int i = 0; i < 2; i++) if (!strcmp(words[i], yytext)) return kinds[i];";
    let scratch = Scratch::with(
        "own.l",
        file(code, &format!("[a-z]+ {{ {action} return ID; }}")),
    );
    scratch.write("own.y", "%token DO IF ID\n%%\nstart: IF ID DO;\n");
    let run = |text| scratch.feed("lex-phase --language own | parse-phase", text);
    assert_eq!(run("if x do").exits(0).errors, "");
    run("if x y").exits(1).says("expected `do`");
}

#[test]
fn comments_are_skipped_by_a_counter_or_by_reading() {
    let nested = "\"(*\" { depth = 1; outer = YY_START; BEGIN(S); }\n<S>\"(*\" depth++;\n\
        <S>\"*)\" if (--depth == 0) BEGIN(outer);\n[a-z] return A;";
    check(
        &file("int depth, outer;", nested),
        "a(*b(*c*)d*)e",
        "A=a A=e",
    );
    let code = "int column;
        void count() { for (int i = 0; yytext[i]; i++) if (yytext[i] == 10) column = 0; else column++; ECHO; }
        void comment() {
            char c, next;
        again:
            while ((c = input()) != '*' && c != 0) putchar(c);
            if ((next = input()) != '/' && c != 0) { unput(next); goto again; }
        }
        int check_type() { return A; }";
    let rules = "\"/*\" comment();\n[a-z] { count(); return check_type(); }";
    check(&file(code, rules), "a/* b **/c/* d", "A=a A=c");
}

#[test]
fn code_around_the_rules_is_run() {
    let rules = "a return A;\n<S>a { BEGIN(T); return B; }\n<T>a return C;";
    check(&file("", &format!(" BEGIN(S);\n{rules}")), "aa", "B=a B=a");
    let bare = format!("%{{\nBEGIN S;\n%}}\n{rules}");
    check(&file("", &bare), "aa", "B=a B=a");
    for start in [
        "#define YY_USER_INIT BEGIN(S)",
        "int main() { BEGIN(S); yyparse(); }",
    ] {
        check(&file(start, rules), "aa", "B=a C=a");
    }
    let counted = "int at;\n#define YY_USER_ACTION at += yyleng;";
    check(&file(counted, "a return at > 2 ? B : A;"), "a-a", "A=a B=a");
    let owed = "%{\nint blanks = 0;\nif (owed) { owed--; return C; }\n%}\n\
        \" \" blanks++;\na { owed = blanks; return A; }";
    check(&file("int owed;", owed), "  aa", "A=a C= C= A=a");
}

#[test]
fn the_scanner_is_steered_by_what_is_computed() {
    for (rules, text, expected) in [
        (
            "a+b { yyless(yyleng / 2); return A; }\nb return B;",
            "aaab",
            "A=aa A=a B=b",
        ),
        ("a { yymore(); return A; }\nb return B;", "ab", "A=a B=ab"),
        ("a+ { if (yyleng > 1) break; return A; }", "aa a", "A=a"),
        ("a return yylex();\nb return B;", "ab", "B=b"),
        (
            "a {\n#ifdef X\nreturn A;\n#else\nreturn B;\n#endif\n}",
            "a",
            "B=a",
        ),
        (
            "a n++;\n<<EOF>> { if (n-- > 0) return C; return 0; }",
            "aa",
            "C= C=",
        ),
        (
            "<*>s yy_push_state(S);\n<S>a return yy_top_state() ? B : A;",
            "sasa",
            "A=a B=a",
        ),
    ] {
        check(&file("int n;", rules), text, expected);
    }
}

#[test]
fn a_comment_names_the_token_that_cannot_be_told() {
    let action = r#"if (!strcmp(yytext, "if")) return A; return is_type(yytext) ? B : C;"#;
    let refused = lex(&file("", &format!("[a-z]+ {{ {action} }}")), "if x").exits(2);
    refused.says("own.l:6:").says("/* phasekit: return NAME */");
    let named = format!("[a-z]+ {{ {action} /* phasekit: return C */ }}");
    check(&file("", &named), "if x", "A=if C=x");
}

#[test]
fn a_variable_that_the_parser_changes_is_unknown() {
    let code = "int is_type[256]; void declare(int name) { is_type[name] = 1; }";
    let rules = "[a-z] return is_type[*yytext] ? A : B;";
    let scratch = Scratch::with("own.l", file(code, rules));
    scratch.write("own.y", "%token A B\n%%\nstart: B { declare($1); } A;\n");
    let ran = scratch.feed("lex-phase --language own", "tt");
    ran.exits(2).says("error[not-followed]: own.l:6:");
}

#[test]
fn code_that_never_ends_is_refused() {
    for rules in [
        "a for (;;);",
        "a { while (input() != EOF); }",
        "a for (;;) unput(input());",
        "a return deeper(0);",
        "<<EOF>> return n++ ? A : B;",
    ] {
        let code = "int n; int deeper(int n) { return deeper(n + 1) + 1; }";
        lex(&file(code, rules), "a b")
            .exits(2)
            .says("error[not-followed]: own.l:6:");
    }
}

#[test]
fn an_unknown_value_is_no_length_whatever_its_name() {
    for count in ["table_size()", "used"] {
        let rules = format!("a return {count} < 9 ? A : B;");
        lex(&file("", &rules), "a").exits(2).says("own.l:6:");
    }
}

#[test]
fn what_an_unreadable_if_guards_is_unknown() {
    let guarded = |code| format!("#if __has_include(<x.h>)\n{code}\n#endif");
    for (code, action) in [
        (String::new(), guarded("return B;")),
        (guarded("#define A B"), String::new()),
        (guarded("#define X"), "#ifdef X\nreturn B;\n#endif".into()),
        (guarded("void f() { BEGIN S; }"), "f();".into()),
    ] {
        let rules = format!("a {{\n{action}\nreturn A; }}");
        lex(&file(&code, &rules), "a")
            .exits(2)
            .says("unreadable `#if`");
    }
    check(&file(&guarded("#include <x.h>"), "a return A;"), "a", "A=a");
}

#[test]
fn a_write_through_an_unknown_pointer_may_reach_a_lost_address() {
    let run = |aim: &str| {
        let rules = format!("a p = {aim};\nb {{ x = 0; *p = 1; return x ? A : B; }}");
        lex(&file("int x, y, *p;", &rules), "ab")
    };
    run("choose() ? &x : &y").exits(2).says("own.l:7:");
    run("same(&x)").exits(2).says("own.l:7:");
    assert_eq!(tokens(run("&x")), "A=b");
    assert_eq!(tokens(run("fresh()")), "B=b");
}

#[test]
fn nodefault_holds_beside_a_user_action_that_is_run() {
    let file = file(
        "#define YY_USER_ACTION if (yyleng > 5) return B;",
        "a+ return A;",
    );
    lex(&format!("%option nodefault\n{file}"), "a?")
        .exits(1)
        .says("no token starts with `?`");
}

/// The kinds are model-labelled, since these lexers need the headers of their courses.
#[test]
fn lexers_in_the_manner_of_well_known_courses_are_followed() {
    for (name, expected) in [
        ("ansi", "INT IDENTIFIER ';' '{' STRING_LITERAL ';'"),
        ("cminus", "IF LPAREN ID NUM ID ENDFILE"),
        (
            "cool",
            "CLASS TYPEID '{' STR_CONST ';' INT_CONST ';' BOOL_CONST STR_CONST '}' ERROR",
        ),
        (
            "decaf",
            "T_Void T_Identifier '(' ')' T_BoolConstant T_IntConstant ';'",
        ),
        ("prefix", "IF NAME LONG '+'"),
        ("reentrant", "IF NAME NUMBER '+'"),
        ("strings", "NAME TYPE NUMBER REAL TEXT EMPTY"),
        ("tiger", "LET ID ASSIGN INT STRING STRING"),
    ] {
        let path = project().join("tests/pairs/courses").join(name);
        let read = |ending| std::fs::read_to_string(path.with_extension(ending)).unwrap();
        let ran = lex(&read("l"), &read("txt"));
        assert!(
            !ran.errors.contains("unknown-action"),
            "{name}: {}",
            ran.errors
        );
        let found = tokens(ran);
        let kinds = found
            .split(' ')
            .filter_map(|it| Some(it.split_once('=')?.0));
        assert_eq!(Vec::from_iter(kinds).join(" "), expected, "{name}");
    }
}
