//! A language in its author's own words: comments, alphabets, bools and labels.

use std::fs;

use crate::support::{Ran, Scratch, project};

const TO_RPN: &str = "lex-phase p.mova --language mova | parse-phase | rpn-phase";
const RUN: &str = "phasekit run p.mova --language mova";

/// The Ukrainian variant of Z99, with a program of these statements.
fn mova(statements: &str) -> Scratch {
    let head = "програма п змінні а, і, об'єм, їжак: ціле; б: логічне;";
    let scratch = Scratch::with(
        "p.mova",
        format!("{head}\nпочаток\n{statements}\nкінець.\n"),
    );
    for name in ["mova.l", "mova.y", "mova.ron"] {
        let path = project().join("tests/variants/mova").join(name);
        scratch.write(name, fs::read(path).unwrap());
    }
    scratch
}

fn change(scratch: &Scratch, file: &str, old: &str, new: &str) {
    let text = scratch.read(file);
    assert!(text.contains(old), "{file} lacks {old}");
    scratch.write(file, text.replace(old, new));
}

/// The blackboard form, which must also print `output` when it is run.
fn postfix(scratch: &Scratch, to_rpn: &str, output: &str) -> Ran {
    let ran = scratch.run(&format!("{to_rpn} --format postfix")).exits(0);
    scratch.feed("exec-phase", &ran.output).prints(output);
    ran
}

#[test]
fn names_of_any_alphabet_reach_the_files_and_messages() {
    let scratch = mova("а = 1;");
    let tree = scratch.run("lex-phase p.mova --language mova | parse-phase");
    tree.exits(0)
        .shows("rule: \"присвоєння\"")
        .shows("kind: \"Ім'я\"");
    change(&scratch, "mova.y", "стала", "об'єкт");
    change(&scratch, "mova.y", "#межа", "#сім'я");
    scratch.run(RUN).prints("");
    change(&scratch, "mova.l", "<+КОМЕНТАР>", "");
    scratch
        .run(RUN)
        .exits(0)
        .says("`КОМЕНТАР` is never entered");
    change(&scratch, "mova.y", "об'єкт:", "об’єкт:");
    scratch.run(RUN).exits(2).says("Its apostrophe is `’`");
}

#[test]
fn a_lexer_with_a_comment_on_every_rule_is_not_taken_for_flex() {
    let lexer = "%%\n[a-z]+ \"Name\" // return a name\n\\s+ ; /* not \\B */\n";
    let scratch = Scratch::with("own.l", lexer);
    scratch.write("own.y", "%%\ntop: \"Name\" ;\n");
    let ran = scratch.feed("lex-phase --language own", "abc\n");
    assert_eq!(ran.exits(0).shows("kind: \"Name\"").errors, "");
}

#[test]
fn the_files_of_ml_are_told_what_they_are() {
    let grammar =
        "%{ open Ast %}\n%token <int> INT\n%start main\n%type <int> main\n%%\nmain: INT { $1 } ;\n";
    let ocaml =
        "{ open Parser }\nrule token = parse\n  | ['0'-'9']+ as n { INT (int_of_string n) }\n";
    let moscow = "{ open Parser; }\nrule Token =\n parse [`0`-`9`]+ { INT 1 }\n;\n";
    for (lexer, text, parser) in [
        ("a.mll", ocaml, "b.mly"),
        ("a.lex", moscow, "b.grm"),
        ("a.l", ocaml, "a.y"),
    ] {
        let scratch = Scratch::with(lexer, text);
        scratch.write(parser, grammar);
        let ran = scratch.feed(&format!("lex-phase --language {lexer}"), "1");
        ran.exits(2)
            .says("ocamllex or mosmllex")
            .says(&format!("{lexer}:2"));
        scratch.run(&format!("phasekit grammar {parser}")).exits(0);
    }
    let scratch = Scratch::with("b.mly", format!("(* Sums. *)\n{grammar}"));
    scratch
        .run("phasekit grammar b.mly")
        .exits(2)
        .says("ocamlyacc");
}

#[test]
fn a_suggestion_prefers_the_look_alike() {
    let hint =
        "did you mean `і`? The alphabets differ: its `і` is Cyrillic, and the `i` here is Latin";
    mova("i = 1;").run(RUN).exits(1).says(hint);
    let unrelated = mova("ю = 1;").run(RUN).exits(1);
    assert!(!unrelated.errors.contains("did you mean"));
    let keyword = mova("якщо а > 0 тo а = 1; все;").run(RUN);
    keyword
        .exits(1)
        .says("did you mean `то`? The alphabets differ");
}

#[test]
fn letters_that_are_typed_in_several_ways() {
    mova("ОБ’ЄМ = 2; писати(обʼєм);").run(RUN).prints("2\n");
    let scratch = mova("і\u{308}жак = 2; писати(їжак);");
    scratch.run(RUN).exits(1).says("type that letter again");
    change(&scratch, "mova.l", "|[0-9])*", r"|[0-9\p{M}])*");
    scratch.run(RUN).prints("2\n");
    change(&scratch, "mova.l", "йти", "и\u{306}ти");
    scratch.run(RUN).says("decomposed-letter");

    let scratch = mova("а = 1;");
    change(&scratch, "mova.l", r"\p{L}", "[а-я]");
    scratch
        .run(RUN)
        .exits(1)
        .says("range `а-я` lacks this letter");
}

#[test]
fn bools_are_read_and_printed_in_the_language_s_words() {
    let scratch = mova("б = ТАК; писати(б); читати(б); писати(б);");
    scratch.feed(RUN, "Ні").prints("так\nні\n");
    scratch
        .feed(RUN, "може")
        .exits(1)
        .says("is not `так` or `ні`");
    change(&scratch, "mova.l", "так|ні", "ні|так");
    scratch.feed(RUN, "так").prints("так\nтак\n");

    let scratch = mova("б = так; писати(б); б = 2 < 1;");
    postfix(&scratch, TO_RPN, "так\n").shows("б так =");
    scratch.run(&format!("{TO_RPN} -o p.rpn.json")).exits(0);
    fs::remove_file(scratch.path("mova.l")).unwrap();
    scratch.run("exec-phase p.rpn.json -o p.run.ron").exits(0);
    assert!(scratch.read("p.run.ron").contains("value: \"ні\""));
}

#[test]
fn unknown_words_for_bools_need_their_spellings() {
    let scratch = mova("б = авжеж; писати(б);");
    change(&scratch, "mova.l", "так|ні", "авжеж|ні");
    scratch.run(RUN).exits(1).says("add `\"авжеж\": \"true\"`");
    change(
        &scratch,
        "mova.ron",
        "\"<>\"",
        "\"авжеж\": \"true\", \"<>\"",
    );
    scratch.run(RUN).prints("авжеж\n");
    change(
        &scratch,
        "mova.ron",
        "ignore_case",
        "machine: (true_word: \"true\"), ignore_case",
    );
    scratch.run(RUN).prints("true\n");
}

#[test]
fn a_keyword_whose_template_is_a_bool_spells_it() {
    let scratch = mova("б = так; писати(б);");
    change(
        &scratch,
        "mova.l",
        "так|ні \"Логічне\"",
        "так \"Так\"\nні \"Ні\"",
    );
    change(
        &scratch,
        "mova.y",
        "\"Логічне\"",
        "\"Так\" { true } | \"Ні\" { false }",
    );
    change(&scratch, "mova.ron", ", \"Логічне\": \"bool\"", "");
    scratch.run(RUN).prints("так\n");
}

#[test]
fn a_label_keeps_its_name() {
    let scratch = mova(
        "а = 1; якщо а > 0 то йти до L0; все; а = 2; l0: йти до об'єм; \
        write: а = 3; Об'єм: писати(а);",
    );
    postfix(&scratch, TO_RPN, "1\n")
        .shows("l1 JF l0 Jump а 2 = Об'єм Jump")
        .shows("\nl0=13 l1=10 write=15 Об'єм=18\n");
}

#[test]
fn routines_may_share_the_name_of_a_label() {
    let routine = "label 10, again; begin goto 10; again: write(1); exit; 10: goto again end";
    let text = format!("procedure p; {routine};\nlabel again; begin goto again; p; again: p end.");
    let scratch = Scratch::with("p.pas", text);
    postfix(&scratch, "lex-phase p.pas | parse-phase | rpn-phase", "1")
        .shows("again Jump")
        .shows("again#2 Jump")
        .shows(" 10=");
}
