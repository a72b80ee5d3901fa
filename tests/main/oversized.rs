//! Files that are too deep, too large or too wide, under a cap on memory and time. Each gets a
//! short message that names the limit.

use std::fs::File;

use crate::support::{Ran, Scratch, program};

const DEPTH: usize = 100_000;

#[track_caller]
fn capped(scratch: &Scratch, line: &str) -> Ran {
    let ran = scratch.capped(1_000, line);
    assert!(ran.errors.len() < 2_000, "{line}: the message is too long");
    ran
}

#[test]
fn deep_brackets_meet_the_nesting_limit_in_every_language() {
    let deep = format!("{}1{}", "(".repeat(DEPTH), ")".repeat(DEPTH));
    for (name, text) in [
        ("p.z99", program(&format!("a = {deep};"))),
        ("p.calc", format!("a = {deep}")),
        ("p.ls", deep.clone()),
        ("p.pas", format!("begin writeln({deep}) end.")),
        ("p.mt0", format!("a = {deep}")),
    ] {
        capped(&Scratch::with(name, text), &format!("phasekit run {name}"))
            .exits(1)
            .says("error[limit]: the program is over the nesting limit");
    }
}

#[test]
fn a_deep_file_is_refused_by_every_phase() {
    let limit = "error[limit]: the tree is over the nesting limit";
    for (opening, level, message) in [
        ("(tree: ", "(rule: \"term\", children: [", limit),
        (
            "{\"tree\": ",
            "{\"rule\": \"term\", \"children\": [\n",
            limit,
        ),
        ("", "{\"name\": \"term\", \"children\": [", limit),
        ("", "[", "malformed-file"),
        ("", "(", "malformed-file"),
        ("(tokens: ", "Some(", "malformed-file"),
        ("(code: ", "/* ", "malformed-file"),
        ("{\"errors\": ", "[{\"notes\": ", "unknown-field"),
    ] {
        let scratch = Scratch::with("deep.txt", opening.to_owned() + &level.repeat(DEPTH));
        for phase in ["parse", "rpn", "exec"] {
            capped(&scratch, &format!("{phase}-phase deep.txt"))
                .exits(2)
                .says(message);
        }
    }
}

#[test]
fn a_huge_file_meets_its_size_limit() {
    let scratch = Scratch::new();
    let sparse = File::create(scratch.path("huge.z99")).unwrap();
    sparse.set_len(3 << 30).unwrap();
    for (line, limit) in [
        ("lex-phase huge.z99", "a source, 16 MiB"),
        ("yes | lex-phase", "a source, 16 MiB"),
        ("parse-phase huge.z99", "a phase file, 1024 MiB"),
        ("exec-phase < huge.z99", "a phase file is 1024 MiB"),
    ] {
        capped(&scratch, line).exits(2).says("[limit]").says(limit);
    }
}

#[test]
fn a_small_file_of_many_rows_meets_the_memory_limit() {
    let scratch = Scratch::with("f", format!("(errors: [{}])", "(),".repeat(5_000_000)));
    capped(&scratch, "parse-phase f")
        .exits(2)
        .says("over the memory limit");
}

#[test]
fn a_regex_that_explodes_is_refused_at_its_line() {
    for regex in ["[ab]*a[ab]{40}", "((a{100}){100}){100}", r"(\w{50}){50}?"] {
        let scratch = Scratch::with("big.l", format!("%%\nx \"X\"\n{regex} \"Big\"\n"));
        capped(&scratch, "echo x | lex-phase --language big")
            .exits(2)
            .says("error[limit]")
            .says("big.l:3");
    }
}

#[test]
fn the_rules_and_states_of_a_lexer_are_bounded_together() {
    let states: String = (0..1_000).map(|index| format!(" S{index}")).collect();
    for text in [
        format!("%%\n{}", "\\w{100} \"Long\"\n".repeat(1_000)),
        format!("%%\n{} \"Wide\"\n", "\\w".repeat(100_000)),
        format!("%s{states}\n%%\nx \"X\"\n"),
    ] {
        capped(
            &Scratch::with("big.l", text),
            "echo x | lex-phase --language big",
        )
        .exits(2)
        .says("error[limit]");
    }
}

#[test]
fn a_message_shows_a_long_line_only_near_the_fault() {
    let padding = "a = 1; ".repeat(2_000);
    for fault in ["b = ?;", "b = = 2;", "b = c;", "b = a / 0;"] {
        let scratch = Scratch::with("p.z99", program(&format!("{padding}{fault} {padding}")));
        let pipeline = "lex-phase p.z99 | parse-phase | rpn-phase | exec-phase";
        capped(&scratch, pipeline)
            .exits(1)
            .says("p.z99:4:1400")
            .says("4 | ...")
            .says(&format!("a = 1; {fault} a = 1;"));
    }
}

#[test]
fn the_lexer_gives_up_on_a_line_of_nothing_but_faults() {
    let scratch = Scratch::with("p.z99", "?".repeat(200_000) + "\n?");
    let ran = capped(&scratch, "lex-phase p.z99").exits(1);
    assert_eq!(ran.errors.matches("error[").count(), 1);
}

#[test]
fn places_far_apart_on_a_line_are_each_shown() {
    let others: String = (0..2_000).map(|index| format!("v{index}, ")).collect();
    let text = format!("program p var twin, {others}twin: int; begin v0 = 1; end.");
    let column = text.rfind("twin").unwrap() + 1;
    capped(&Scratch::with("p.z99", text), "phasekit run p.z99")
        .exits(1)
        .says(&format!("--> p.z99:1:{column}\n"))
        .says("twin, v0, v1")
        .says("v1999, twin:");
}

/// The caps rise until the program runs, so each phase has its turn to be refused.
#[test]
fn no_phase_aborts_when_the_system_refuses_it_memory() {
    let many = |statement: &str| statement.repeat(25_000);
    let folded = format!("{{$H+}} const c = '{}'; var s: string;", "x".repeat(200));
    let folded = (0..7).fold(folded.replace("const c", "const c0"), |text, n| {
        text.replace("; var", &format!("; c{} = c{n} + c{n}; var", n + 1))
    });
    for (name, text) in [
        ("p.z99", program(&many("a = 1; b = a + 1;"))),
        (
            "p.pas",
            format!("var a: word; begin {} end.", many("a := 1; a := a + 1;")),
        ),
        ("p.mt0", many("a = 1 b = a + 1 + 2\n")),
        (
            "p.pas",
            format!("{folded} begin {} end.", "s := c7 + c7;".repeat(500)),
        ),
    ] {
        let scratch = Scratch::with(name, text);
        let mut refusals = 0;
        for mebibytes in (1..).map(|step| 40 + 50 * step) {
            let ran = scratch.capped(mebibytes, &format!("phasekit run {name}"));
            if ran.code == Some(0) {
                break;
            }
            (ran.exits(1)).says("error[limit]: the program is over the system's limit on memory");
            refusals += 1;
        }
        assert!(refusals > 0, "{name}");
    }
}
