//! A language of one's own: starting one, and the mistakes in its files.

use crate::support::{Ran, Scratch, files_in, project};

const LEX: &str = "%%\nlet \"Let\"\n[a-z]+ \"Name\"\n\\+ \"Plus\"\n[ \\n]+ ;\n";
const YACC: &str = "%%\ntop: \"Let\" sum ;\nsum: \"Name\" | sum \"Plus\" \"Name\" ;\n";

fn language(lex: &str, yacc: &str) -> Scratch {
    let scratch = Scratch::with("p.txt", "let a + b\n");
    scratch.write("own.l", lex);
    scratch.write("own.y", yacc);
    scratch
}

fn parse(lex: &str, yacc: &str) -> Ran {
    language(lex, yacc).run("lex-phase p.txt --language own | parse-phase")
}

/// Each message as `warning[code] file:line`.
fn messages(ran: &Ran) -> Vec<String> {
    let lines: Vec<&str> = ran.errors.lines().collect();
    let message = |pair: &[&str]| {
        let (title, _) = pair[0].split_once("]: ")?;
        let (place, _) = pair[1].trim().strip_prefix("--> ")?.rsplit_once(':')?;
        Some(format!("{title}] {place}"))
    };
    lines.windows(2).filter_map(message).collect()
}

/// The files give just this message, once in a pipeline, and only an error stops them.
#[track_caller]
fn reports(lex: &str, yacc: &str, expected: &str) -> Ran {
    let ran = match expected.starts_with("warning") {
        true => parse(lex, yacc).exits(0),
        false => language(lex, yacc)
            .run("lex-phase p.txt --language own")
            .exits(2),
    };
    assert_eq!(messages(&ran), [expected], "{}", ran.errors);
    ran
}

#[track_caller]
fn is_quiet(lex: &str, yacc: &str) {
    assert_eq!(parse(lex, yacc).exits(0).errors, "");
}

#[test]
fn two_files_are_enough_to_lex_and_parse() {
    is_quiet(LEX, YACC);
    is_quiet(
        LEX,
        &YACC.replace("sum ;", "sum { if ($2) { puts($9); } } ;"),
    );
    let scratch = language(LEX, YACC);
    scratch
        .run("phasekit run p.txt --language own")
        .exits(2)
        .says("no-templates");
    scratch.write("own.ron", "()");
    scratch
        .run("lex-phase p.txt --language . | parse-phase")
        .exits(0)
        .shows("rule: \"sum\"");
}

#[test]
fn the_c_of_a_bison_grammar_is_skipped() {
    let declarations = "%{\n#include <é.h>\n%}\n%union\n{ struct { int n; } s; }\n\
        %token <s> Name\n%type<s> sum\n%define parse.error verbose\n";
    let yacc = format!("{declarations}{YACC}spare: Name ;\n%%\nint main() {{}}\n");
    reports(LEX, &yacc, "warning[unreachable-rule] own.y:12");
}

#[test]
fn a_pattern_may_start_with_a_less_than_sign() {
    let scratch = language(&format!("{LEX}/* Signs. */\n<=|<>|< \"Plus\"\n"), YACC);
    let ran = scratch.feed(
        "lex-phase --language own | parse-phase",
        "let a <= b <> c < d",
    );
    assert_eq!(ran.exits(0).shows("text: \"<>\"").errors, "");
}

#[test]
fn mistakes_in_patterns() {
    let with = |rule: &str| format!("{LEX}// A comment.\n\n{rule}\n");
    reports(&with("[0-9 ;"), YACC, "error[bad-regex] own.l:8");
    reports(&with("a\\B ;"), YACC, "error[bad-regex] own.l:8");
    reports(&with("[0-9]* ;"), YACC, "warning[empty-match] own.l:8");
    reports(&with("|| ;"), YACC, "error[empty-match] own.l:8");
    reports(&with("\"+\" ;"), YACC, "error[quoted-pattern] own.l:8").says("write `\\+`");
    reports(&with("- return 1;"), YACC, "error[bad-lex-file] own.l:8").says("no C code");
    reports(&with("<A>- ;"), YACC, "error[bad-lex-file] own.l:8").says("undeclared");
    reports(&with("- <+A>;"), YACC, "error[bad-lex-file] own.l:8").says("undeclared");
    reports(&with("-"), YACC, "error[bad-lex-file] own.l:8").says("missing a space");
    reports(&with("size limit( ;"), YACC, "error[bad-regex] own.l:8").says("unclosed group");
    reports(&with("[+] ;"), YACC, "warning[hidden-rule] own.l:8");
    for rule in [
        "#[^\\n]* ;",
        "/\\*.*?\\*/ ;",
        "#(?s:.*) ;",
        "#.* ;",
        ". \"Name\"",
        "[-+] \"Plus\"",
    ] {
        is_quiet(&with(rule), YACC);
    }
    is_quiet(
        &format!("%grmtools{{!dot_matches_new_line}}\n{}", with("#.* ;")),
        YACC,
    );
}

/// Scans `text` by `rules`, and then by rules for letters and blanks.
fn scan(rules: &str, text: &str) -> Ran {
    let scratch = Scratch::with("own.l", format!("{rules}\n[a-z] \"Letter\"\n\\s ;\n"));
    scratch.feed("lex-phase --language own --format json", text)
}

#[track_caller]
fn finds(rules: &str, text: &str, expected: &str) {
    let file: serde_json::Value = serde_json::from_str(&scan(rules, text).exits(0).output).unwrap();
    let tokens = file["tokens"].as_array().unwrap().iter();
    let texts = Vec::from_iter(tokens.map(|token| token["text"].as_str().unwrap()));
    assert_eq!(texts.join(" "), expected, "{rules}");
}

#[test]
fn the_longest_match_wins_beside_lazy_and_anchored_rules() {
    for other in ["/\\*.*?\\*/ ;", "if\\b ;", "^! ;"] {
        finds(
            &format!("%%\n[<]|<= \"Op\"\n= \"Eq\"\n{other}"),
            "<= <",
            "<= <",
        );
    }
    finds("%%\n^(a|ab) \"Start\"", "abc", "ab c");
    finds("%%\n(é|é-)\\b \"Start\"", "é-c", "é- c");
    finds("%%\nif\\b ;\n[a-z]+ \"Name\"", "if iffy", "iffy");
    finds("%%\n^a ;", "ab a\nac", "b a c");
}

#[test]
fn a_dot_that_ends_a_rule_stops_at_the_end_of_the_line() {
    for rule in [
        "#.*",
        "#(.+)",
        "#.*$",
        "#.*\\n",
        "#.*\\r?\\n?",
        "\\{.*?\\}|#.*",
    ] {
        finds(&format!("%%\n{rule} ;"), "a # b\nc # d\ne\n", "a c e");
    }
    finds("%%\n\\{.*?\\}|#.* ;", "a {\nb } c", "a c");
    finds("%%\n#(?s:.*) ;", "a # b\nc", "a");
    finds(
        "%grmtools{dot_matches_new_line}\n%%\n#.* ;",
        "a # b\nc",
        "a",
    );
}

#[test]
fn a_dot_within_a_rule_may_not_pass_a_line_on_which_the_rule_could_end() {
    finds("%%\n\\{.*\\} ;", "a { b\nc } d\ne", "a d e");
    for rule in ["\\{.*\\}", "^\\{.*\\}"] {
        let ran = scan(&format!("%%\n{rule} ;"), "{ a }\nb\n{ c }");
        ran.exits(2)
            .says("own.l:2: cannot follow")
            .says("`[^\\n]*`");
    }
}

#[test]
fn a_misspelt_setting_is_refused() {
    let scratch = language(LEX, YACC);
    scratch.write("own.ron", "(names: [\"Nmae\"])");
    let ran = scratch.run("lex-phase p.txt --language own").exits(2);
    assert_eq!(messages(&ran), ["error[unknown-symbol] own.ron:1"]);
}

#[test]
fn a_keyword_below_the_rule_for_names() {
    let late = LEX.replace("let \"Let\"\n", "") + "let \"Let\"\n";
    reports(&late, YACC, "error[hidden-rule] own.l:5").says("above line 2");
    reports(
        &(late + "/\\*.*?\\*/ ;\n"),
        YACC,
        "error[hidden-rule] own.l:5",
    );
    let one_of_two = LEX.replace("\\+ ", "\\+|plus ");
    reports(&one_of_two, YACC, "warning[hidden-rule] own.l:4").says("`plus`");
}

#[test]
fn a_start_state_that_only_enters_itself() {
    let lex = format!("%x NOTE\n{LEX}<NOTE>\\( <+NOTE>;\n<NOTE>\\) <-NOTE>;\n");
    reports(&lex, YACC, "warning[unentered-state] own.l:1");
    is_quiet(&(lex + "\\( <+NOTE>;\n"), YACC);
}

#[test]
fn a_token_that_one_file_knows() {
    let more = format!("{LEX}- \"Minus\"\n");
    reports(&more, YACC, "warning[unused-token] own.l:6");
    is_quiet(&more, &format!("%token \"Minus\"\n{YACC}"));
    let scratch = language(&more, YACC);
    scratch.write("own.ron", "(errors: {\"Minus\": \"no minus\"})");
    assert_eq!(
        scratch
            .run("lex-phase p.txt --language own")
            .exits(0)
            .errors,
        ""
    );

    let undefined = "error[undefined-token] own.y:3";
    reports(LEX, &YACC.replace("Plus", "Pluss"), undefined).says("did you mean `Plus`?");
    reports(LEX, &YACC.replace("\"Plus\"", "'+'"), undefined).says("write `\"Plus\"`");
    reports(
        LEX,
        &format!("%left \"Star\"\n{YACC}"),
        "warning[undefined-token] own.y:1",
    );
    is_quiet(
        LEX,
        &format!("%left HIGH\n{YACC}sum: \"Plus\" \"Name\" %prec HIGH ;\n"),
    );
}

#[test]
fn mistakes_in_rules() {
    let with = |rules: &str| format!("{YACC}{rules}\n");
    reports(
        LEX,
        &with("spare: \"Name\" ;"),
        "warning[unreachable-rule] own.y:4",
    );
    is_quiet(
        LEX,
        &format!("%expect-unused spare\n{}", with("spare: \"Name\" ;")),
    );
    let endless = "top: \"Plus\" outer ;\nouter: \"Let\" inner ;\ninner: \"Name\" inner ;";
    reports(LEX, &with(endless), "error[unproductive-rule] own.y:6");
    reports(LEX, &with("sum: sum ;"), "error[cyclic-rule] own.y:3");
    reports(LEX, &with("sum: other ;"), "error[undefined-rule] own.y:4");
    is_quiet(LEX, &YACC.replace(" ;", ""));
    reports(LEX, &with("sum \"Name\" ;"), "error[bad-grammar] own.y:4").says("expected `:`");
}

#[test]
fn conflicts_say_how_they_were_settled() {
    let ambiguous = YACC.replace("\"Plus\" \"Name\"", "\"Plus\" sum");
    reports(LEX, &ambiguous, "warning[conflict] own.y:3")
        .says("on `Plus`, settled by shifting")
        .says("`Let sum Plus sum • Plus`")
        .says("Declare `%left \"Plus\"`")
        .says("`%expect 1`");
    is_quiet(LEX, &format!("%expect 1\n{ambiguous}"));
    is_quiet(LEX, &format!("%left \"Plus\"\n{ambiguous}"));
    reports(
        LEX,
        &format!("%expect 1\n{YACC}"),
        "warning[conflict-count] own.y:1",
    );
    let twice = format!("{YACC}sum: word ;\nword: \"Name\" ;\n");
    let ran = parse(LEX, &twice).exits(0);
    ran.says("own.y:5")
        .says("reduces by `sum: Name`, and not by `word: Name`")
        .says("fit the same text in the same place");
}

#[test]
fn a_shift_that_bison_would_lose_to_precedence_is_explained() {
    let yacc = "%left Plus\n%%\ntop: \"Let\" sum ;\nword: sum \"Plus\" sum %prec Name ;\n\
        sum: \"Name\" | word | sum \"Plus\" sum ;";
    let ran = parse(LEX, yacc).exits(0);
    ran.says("on `Plus`, settled by shifting")
        .says("reduce/reduce conflict");
}

#[test]
fn a_mistake_in_a_flex_definition_names_the_innermost() {
    let lex = "INNER [b-a]\nOUTER x{INNER}\n%%\n{OUTER} return Name;\n";
    reports(lex, YACC, "error[bad-regex] own.l:4").says("]: in `{INNER}`: the range");
}

#[test]
fn a_cyclic_start_rule_is_a_warning_where_bison_builds_it() {
    let (lex, yacc) = (
        "%%\n[a-z] return Name;\n",
        "%token Name\n%%\ntop: Name | top ;",
    );
    let scratch = language(lex, yacc);
    scratch.write("p.txt", "a");
    let ran = scratch.feed("lex-phase p.txt --language own | parse-phase", "");
    assert_eq!(messages(&ran.exits(0))[0], "warning[cyclic-rule] own.y:3");
}

#[test]
fn a_misspelt_translator_is_refused() {
    let scratch = language(LEX, YACC);
    scratch.write("own.ron", r#"(translator: "pascl")"#);
    let ran = scratch.run("lex-phase p.txt --language own").exits(2);
    ran.says("unknown filter or translator `pascl`; did you mean `pascal`?");
}

#[test]
fn settings_that_name_nothing() {
    let scratch = language(LEX, YACC);
    let settings = "(\n// names: \"Nmae\"\nlists: [\"Name\"],\nnames: [\"Name\",\n\"Nmae\"],\nextension: \".txt\")";
    scratch.write("own.ron", settings);
    let ran = scratch.run("lex-phase p.txt --language own").exits(0);
    let expected = [
        "warning[unknown-symbol] own.ron:3",
        "warning[unknown-symbol] own.ron:5",
        "warning[bad-extension] own.ron:6",
    ];
    assert_eq!(messages(&ran), expected);
}

#[test]
fn every_command_warns_once() {
    let scratch = Scratch::new();
    scratch.run("phasekit new language own").exits(0);
    scratch.write(
        "own/own.y",
        scratch.read("own/own.y") + "spare: \"Dot\" ;\n",
    );
    for command in [
        "lex-phase own/fixtures/first.own --language own | parse-phase | rpn-phase | exec-phase",
        "lex-phase own/fixtures/first.own --language own -o first.tokens.ron",
        "parse-phase first.tokens.ron | rpn-phase",
        "phasekit run own/fixtures/first.own --language own",
        "phasekit test own --language own",
        "phasekit check own/fixtures/first.own first.tokens.ron --language own",
        "phasekit grade own/fixtures own/fixtures --language own",
        "phasekit new assignment lab --language own",
    ] {
        let ran = scratch.run(command).exits(0);
        assert_eq!(messages(&ran).len(), 1, "{command}\n{}", ran.errors);
        assert!(!ran.output.contains("unreachable"), "{command}");
    }
}

#[test]
fn a_copy_of_each_language_passes_its_fixture_without_a_warning() {
    for grammar in files_in(&project().join("grammar"), "y") {
        let origin = grammar.file_stem().unwrap().to_str().unwrap();
        let scratch = Scratch::new();
        scratch
            .run(&format!("phasekit new language mine --from {origin}"))
            .exits(0);
        assert_ne!(scratch.read("mine/fixtures/first.out"), "", "{origin}");
        scratch
            .run("phasekit test mine --language mine")
            .prints("1 passed, 0 failed\n");
    }
}

#[test]
fn a_copy_is_never_taken_for_another_language_or_file() {
    let scratch = Scratch::new();
    scratch
        .run("phasekit new language z99")
        .shows("`phasekit run z99/fixtures/first.myz99`");
    scratch
        .run("phasekit new language z99")
        .exits(2)
        .says("not empty");
    scratch
        .run("phasekit new language out --from ./z99")
        .shows("first.myout");
    scratch
        .run("phasekit test out --language out")
        .prints("1 passed, 0 failed\n");
    scratch
        .run("phasekit new language other --from z98")
        .exits(2)
        .says("`z99`");
    assert!(!scratch.path("other").exists());
}

#[test]
fn a_lex_file_is_enough_for_lexing() {
    let scratch = Scratch::with("words.l", "%%\n[a-z]+ \"Word\"\n[ \\n]+ ;\n");
    scratch
        .feed("lex-phase --language words -o tokens.ron", "one two")
        .prints("");
    assert!(
        scratch
            .read("tokens.ron")
            .contains(r#"(kind: "Word", text: "two""#)
    );
    scratch
        .run("parse-phase tokens.ron")
        .exits(2)
        .says("words.y");
}
