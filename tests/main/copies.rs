//! A student's copy of a language gains syntax by rewrites, and every command follows it.

use crate::support::{Ran, Scratch};

/// A copy in the folder `mine`, with further token rules, precedence lines and productions.
fn copy(origin: &str, tokens: &str, levels: &str, productions: &str) -> Scratch {
    let scratch = Scratch::with("phasekit.ron", r#"(language: "mine/mine")"#);
    (scratch.run(&format!("phasekit new language mine --from {origin}"))).exits(0);
    add(&scratch, tokens, levels, productions);
    scratch
}

fn add(scratch: &Scratch, tokens: &str, levels: &str, productions: &str) {
    let (lex, yacc) = (scratch.read("mine/mine.l"), scratch.read("mine/mine.y"));
    let lex = lex.replacen("\n%%\n", &format!("\n%%\n{tokens}\n"), 1);
    let yacc = yacc.replacen("\n%%\n", &format!("\n{levels}\n%%\n"), 1);
    scratch.write("mine/mine.l", lex);
    scratch.write("mine/mine.y", yacc + productions);
}

fn run(scratch: &Scratch, program: &str) -> Ran {
    scratch.write("p.mine", program);
    scratch.run("phasekit run p.mine")
}

fn pascal() -> Scratch {
    let words = "Unless Times Swap Show Each Total From Skip Avg Halve".split(' ');
    let tokens = String::from_iter(words.map(|word| format!("{word} \"{word}\"\n")));
    let productions = r#"
statement: unlessStatement
    | "Times" expression "Do" statement { => for $_i := 1 to $2 do $4 }
    | "Swap" designator "Comma" designator { => begin $_t := $2; $2 := $4; $4 := $_t end }
    | "Show" expression { => begin $_v := $2; write($_v, ' ') end }
    | "Each" expression { => for $_x in $2 do show $_x }
    | "Total" expression { => begin $_s := 0; for $_x in $2 do $_s += $_x; show $_s end }
    | "From" expression "To" expression { => for $_i := $2 to $4 do show $_i }
    | "Skip" statement { => begin goto $_end; $2; $_end: end }
    | "Halve" designator { => $2 := $2 * 200 div 400 } ;
unlessStatement: "Unless" expression "Then" statement { => if not ($2) then $4 } ;
term: term "Avg" factor { => ($1 + $3) div 2 } ;
"#;
    copy("pascal", &tokens, "", productions)
}

fn methan0l() -> Scratch {
    let tokens = r#"\|> <INITIAL>"Pipe"
\?\? <INITIAL>"Default"
times <INITIAL>"Times""#;
    let levels = "%left \"Pipe\" %above \"Concatenate\"\n%left \"Default\" %like \"Or\"";
    let productions = r#"
expression: expression "Pipe" expression { => $3($1) }
    | expression "Default" expression { => (var: $_v = $1) == nil ? $3 : $_v } ;
control: "Times" open body { => for: ($_i = 0, $_i < $2, ++$_i) $3 } ;
"#;
    copy("methan0l", tokens, levels, productions)
}

fn z99() -> Scratch {
    let productions = r#"
statement: "Increase" "Ident" { => $2 = $2 + 1 }
    | "Twice" statement { => if true then $2; $2; fi } ;
"#;
    copy(
        "z99",
        "increase \"Increase\"\ntwice \"Twice\"",
        "",
        productions,
    )
}

#[test]
fn the_readme_of_a_copy_shows_a_rewrite_that_works() {
    for (origin, around) in [("pascal", ["begin ", " end."]), ("methan0l", ["", ""])] {
        let scratch = copy(origin, "", "", "");
        let readme = scratch.read("mine/README.md");
        let blocks = |name| {
            let starts = readme.split(name).skip(1);
            Vec::from_iter(starts.map(|rest| rest.split("```").next().unwrap()))
        };
        let mut yacc = blocks("```yacc\n");
        let productions = yacc.pop().unwrap();
        add(&scratch, blocks("```lex\n")[0], &yacc.concat(), productions);
        let claim = Vec::from_iter(readme.split_once("\nThen ").unwrap().1.split('`'));
        let ran = run(&scratch, &around.join(claim[1])).exits(0);
        assert_eq!((ran.output.trim_end(), &*ran.errors), (claim[3], ""));
        (scratch.run("phasekit test mine")).prints("1 passed, 0 failed\n");
    }
}

#[test]
fn each_use_and_each_call_has_its_own_pascal_variable() {
    let program = "var n: integer;
        procedure walk(depth: integer);
          procedure inner; begin times 2 do n += 1 end;
        begin unless depth = 0 then times 2 do begin inner; walk(depth - 1) end end;
        begin times 2 do times 3 do walk(3); skip n := 0; skip n := 1; write(n, ' ', 2 + 4 avg 8) end.";
    run(&pascal(), program).prints("168 8");
}

#[test]
fn a_fresh_pascal_variable_has_the_type_of_its_first_value() {
    let program = "type color = (red, green, blue); pair = record x, y: integer end;
        var p, q: pair; a, b: array of real; s, t: string; u, v: ^pair; c: byte;
        function word: string; begin word := 'ok' end;
        procedure local; var c, d: set of color;
        begin c := [red]; d := [green, blue]; swap c, d; each c end;
        begin
          p.x := 1; q.x := 2; swap p, q; show p.x;
          setlength(a, 3); swap a, b; show length(b);
          s := 'left'; swap s, t; show t;
          u := @p; swap u, v; show v^.x;
          local; show 1 < 2; show 'c'; show word; show 5000000000;
          each word; each color; each ['ab', 'cd']; total [100, 200, 250];
          c := 255; from c to 256; from 'x' to 'z'; from green to blue
        end.";
    run(&pascal(), program).prints(
        "2 3 left 2 green blue TRUE c ok 5000000000 o k red green blue ab cd 550 \
         255 256 x y z green blue ",
    );
}

#[test]
fn a_rewrite_runs_under_the_directives_of_its_use() {
    let scratch = pascal();
    let program = "var n: int64; begin n := high(int64); halve n; write('wrapped') end.";
    run(&scratch, program).exits(1).says("overflow");
    run(&scratch, &format!("{{$Q-}}{program}")).prints("wrapped");
}

#[test]
fn errors_are_shown_in_the_users_text() {
    let scratch = pascal();
    for (statement, code, column) in [
        ("times 2 do write(?)", "unknown-character", 18),
        ("times 2 write(1)", "missing-token", 9),
        ("times 'a' do write(1)", "type-mismatch", 7),
        ("from 1.5 to 2", "type-mismatch", 6),
        ("show missing", "undeclared-name", 6),
        ("  unless 'a' then", "type-mismatch", 3),
        ("times 2 do show 1 div n", "division-by-zero", 19),
        ("n := 1; show high(int64) avg n", "overflow", 26),
    ] {
        let ran = run(
            &scratch,
            &format!("var n: integer; begin\n{statement}\nend."),
        );
        let ran = ran
            .exits(1)
            .says(code)
            .says(&format!("p.mine:2:{column}\n"));
        assert_eq!(ran.errors.matches("error[").count(), 1, "{}", ran.errors);
    }
    let scratch = methan0l();
    (run(&scratch, "x = nil ?? 1 / 0").exits(1)).says("p.mine:1:14\n");
    (run(&scratch, "times 'a' :: [] { }").exits(1)).says("p.mine:1:1\n");
}

#[test]
fn modules_have_the_new_forms_and_fresh_names_of_their_own() {
    let scratch = methan0l();
    scratch.write("m.mine", "dots = f: () { times 3 { %% \".\" } }");
    let program = "times 2 { import: \"m.mine\"; dots() }\n<% nil ?? nil ?? 16 |> sqrt";
    run(&scratch, program).prints("......4.000000\n");
}

#[test]
fn the_files_show_a_form_as_it_was_written() {
    let scratch = methan0l();
    scratch.write("p.mine", "<% nil ?? 5");
    let tree = scratch.run("lex-phase p.mine | parse-phase").exits(0);
    assert!(!tree.shows("\"Default\"").output.contains("Question"));
    let run = scratch.run("lex-phase p.mine | parse-phase | rpn-phase | exec-phase");
    run.prints("5\n");
    (scratch.run("phasekit explore p.mine -o p.html")).exits(0);
    assert!(scratch.read("p.html").contains("Default"));
}

#[test]
fn the_repl_takes_new_forms_and_lists_no_fresh_name() {
    let ran = methan0l().feed("phasekit repl", "x = nil ?? 4\n<% x |> sqrt\n:vars\n");
    assert!(!ran.exits(0).shows("2.000000").output.contains("_v"));
    let entries = "a: int\na = 1\ntwice increase a\na\n";
    z99().feed("phasekit repl", entries).prints("3\n");
}

#[test]
fn the_tools_of_a_course_project_follow_rewrites() {
    for (scratch, form, word) in [
        (z99(), "Increase", "increase"),
        (pascal(), "Swap", "swap"),
        (methan0l(), "Pipe", "|>"),
    ] {
        scratch.run("phasekit grammar").exits(0).shows(word);
        let ran = scratch.run("phasekit test mine --coverage");
        ran.exits(0).shows(form);
        let ran = scratch.run("phasekit report mine -o report.html");
        ran.exits(0);
        assert!(scratch.read("report.html").contains("stands for"));
    }
}

#[test]
fn variants_of_a_language_with_rewrites_are_refused() {
    let ran = z99().run("phasekit new variants course --from mine/mine --count 2");
    ran.exits(2).says("its rewrites");
}
