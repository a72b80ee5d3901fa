//! Files as students bring them: any encoding and line end, and characters that look Latin.

use encoding_rs::{Encoding, IBM866, UTF_8, WINDOWS_1251};

use crate::support::{SUM, Scratch, program};

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{FEFF}{text}")
        .encode_utf16()
        .flat_map(unit)
        .collect()
}

fn savings(text: &str) -> [Vec<u8>; 6] {
    let windows = text.replace('\n', "\r\n");
    [
        format!("\u{FEFF}{text}").into(),
        utf16(&windows, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        text.replace('\n', "\r").into(),
        text.trim_end().into(),
        windows.into(),
    ]
}

#[test]
fn each_phase_reads_its_input_however_it_was_saved() {
    let scratch = Scratch::new();
    for format in ["ron", "json"] {
        let mut input = SUM.to_owned();
        for phase in ["lex-phase --language z99", "parse-phase", "rpn-phase"] {
            let as_text = format!("{phase} --format text");
            let expected = scratch.feed(&as_text, &input).exits(0).output;
            for saved in savings(&input) {
                scratch.feed(&as_text, saved).prints(&expected);
            }
            input = scratch
                .feed(&format!("{phase} --format {format}"), &input)
                .output;
        }
        for saved in savings(&input) {
            scratch.feed("exec-phase", saved).prints("7\n");
        }
    }
}

#[test]
fn program_input_may_have_a_mark_and_any_line_ends() {
    let scratch = Scratch::with("p.z99", program("read(a, x); write(a, x);"));
    for input in ["\u{FEFF}1\r\n2.5\r\n", "1\r2.5"] {
        scratch.feed("phasekit run p.z99", input).prints("1\n2.5\n");
    }
}

#[test]
fn a_cyrillic_letter_is_named_in_each_code_page() {
    let source = program("\u{430} = 1;");
    for (label, page) in [("UTF8", UTF_8), ("cp1251", WINDOWS_1251), ("866", IBM866)] {
        let scratch = Scratch::with("p.z99", page.encode(&source).0);
        let ran = scratch.run(&format!("lex-phase p.z99 --encoding {label}"));
        (ran.exits(1).says("p.z99:4:1"))
            .says("Cyrillic letter `\u{430}`")
            .says("Latin letter `a`");
    }
}

fn saved_in(label: &str, text: &str) -> Vec<u8> {
    let page = Encoding::for_label(label.as_bytes()).unwrap();
    page.encode(text).0.into()
}

#[test]
fn a_code_page_is_never_guessed() {
    for (label, text) in [
        ("cp1252", "A média é: "),
        ("cp1251", "Привіт"),
        ("cp866", "шт"),
        ("cp1250", "Podaj liczbę"),
        ("KOI8-R", "Привет"),
        ("shift_jis", "表示"),
    ] {
        let source = format!(
            "var s: string; i: integer;\nbegin s := '{text}'; for i := 1 to length(s) do write(s[i]) end."
        );
        let scratch = Scratch::with("lab/1/p.pas", saved_in(label, &source));
        let ran = scratch.run("phasekit run lab/1/p.pas").exits(2);
        assert_eq!(ran.output, "");
        (ran.says("bad-encoding").says("p.pas:2:"))
            .says("--encoding cp1251")
            .says("save the file as UTF-8");
        let named = format!("phasekit run lab/1/p.pas --encoding {label}");
        scratch.run(&named).prints(text);

        scratch.write("phasekit.ron", "(encoding: \"utf-16\")");
        scratch.run(&named).prints(text);
        scratch.write("lab/phasekit.ron", format!("(encoding: {label:?})"));
        for line in [
            "lex-phase lab/1/p.pas -o lab/p.tokens.ron",
            "parse-phase lab/p.tokens.ron -o lab/p.tree.json",
            "rpn-phase lab/p.tree.json -o lab/p.rpn.ron",
        ] {
            scratch.run(line).prints("");
        }
        scratch.run("exec-phase lab/p.rpn.ron").prints(text);
    }
}

#[test]
fn a_mark_overrules_the_named_page() {
    let scratch = Scratch::with("p.pas", "\u{FEFF}begin write('é') end.");
    scratch
        .run("phasekit run p.pas --encoding cp1251")
        .prints("é");
}

#[test]
fn a_mistake_in_the_folders_settings_is_shown() {
    let scratch = Scratch::with("p.z99", SUM);
    for (settings, message) in [
        ("(encoding: \"cp12\")", "unknown encoding `cp12`"),
        ("(encodng: \"cp866\")", "did you mean `encoding`?"),
    ] {
        scratch.write("phasekit.ron", settings);
        let ran = scratch.run("phasekit run p.z99").exits(2);
        ran.says("phasekit.ron:1:").says(message);
    }
}

#[test]
fn invalid_bytes_do_no_harm_in_a_comment() {
    let source = ["{ caf", " } begin write('Привіт') // ", "\n end. ", ""]
        .map(str::as_bytes)
        .join(&0xE9);
    Scratch::with("p.pas", source)
        .run("phasekit run p.pas")
        .prints("Привіт");
    let scratch = Scratch::new();
    scratch
        .feed("phasekit repl --language methan0l", b"%% 1 /* \xE9 */")
        .prints("1");
    let tokens = b"// \xE9\n(tokens: [(kind: \"a\", text: \"a\")])";
    scratch.feed("parse-phase", tokens).exits(1).says("`a`");
}

#[test]
fn invalid_bytes_are_refused_wherever_they_matter() {
    let sound: [(&str, &[u8]); 4] = [
        ("p", b"x"),
        ("a.l", b"%%\nx 'X'\n"),
        ("a.y", b"// \xE9\n%%\nstart: 'X' { 'a' write } ;"),
        ("a.ron", b"// \xE9\n(extension: \"a\")"),
    ];
    let damaged: [(&str, &[u8], &str); 5] = [
        ("p", b"x\xE9", "p:1:2"),
        ("a.l", b"%%\nx 'X'\n[\xE9] 'X'", "a.l:3:2"),
        ("a.y", b"%%\nstart: 'X' { '\xE9' write } ;", "a.y:2:15"),
        ("a.y", b"%%\nstart: 'X' {} | '\xE9' {} ;", "a.y:2:18"),
        ("a.ron", b"// \xE9\n(extension: \"\xE9\")", "a.ron:2:14"),
    ];
    for (name, bytes, place) in damaged {
        let scratch = Scratch::new();
        (sound.iter()).for_each(|(name, text)| scratch.write(name, text));
        scratch.run("phasekit run p --language a").exits(0);
        scratch.write(name, bytes);
        let ran = scratch.run("phasekit run p --language a").exits(2);
        ran.says("bad-encoding").says(place);
    }
    for (line, input) in [
        (
            "parse-phase",
            &b"{\"tokens\": [{\"kind\": \"a\", \"text\": \"\xE9\"}]}"[..],
        ),
        ("exec-phase", b"'\xE9' write"),
    ] {
        Scratch::new()
            .feed(line, input)
            .exits(2)
            .says("bad-encoding");
    }
}

#[test]
fn a_pasted_character_is_named_with_the_one_meant() {
    let cases = [
        ("a = 2 – 1;", "en dash", "`-`"),
        ("a =\u{A0}1;", "no-break space", "ordinary space"),
        ("a = “1”;", "typographic quote", "`\"`"),
    ];
    for (statement, name, meant) in cases {
        Scratch::with("p.z99", program(statement))
            .run("lex-phase p.z99")
            .exits(1)
            .says(name)
            .says(meant);
    }
}

#[test]
fn a_decimal_comma_is_explained_in_a_source_and_in_input() {
    Scratch::with("p.z99", program("x = 2,5;"))
        .run("phasekit run p.z99")
        .exits(1)
        .says("`2.5`");
    Scratch::with("p.z99", program("read(x);"))
        .feed("phasekit run p.z99", "2,5")
        .exits(1)
        .says("`2.5`");
}

#[test]
fn a_pasted_blank_or_quote_in_a_language_file_is_named() {
    let sound = [
        ("a.l", "%%\nx { return X; }"),
        ("a.y", "%token X\n%%\nstart: X ;"),
        ("a.ron", "(extension: \"a\")"),
    ];
    for (name, pasted, note) in [
        ("a.l", "%%\nx\u{a0}{ return X; }", "the no-break space"),
        ("a.y", "%%\nstart: ‘x’ ;", "the typographic quote"),
        ("a.ron", "(extension:\u{a0}\"a\")", "the no-break space"),
    ] {
        let scratch = Scratch::with("p", "x");
        (sound.iter()).for_each(|(name, text)| scratch.write(name, text));
        scratch.write(name, pasted);
        scratch.run("lex-phase p --language a").exits(2).says(note);
    }
}

#[test]
fn a_class_is_graded_on_cases_in_a_code_page() {
    let scratch = Scratch::with(
        "lab/сума.pas",
        saved_in("cp1251", "begin write('так') end."),
    );
    scratch.write("lab/сума.out", "так");
    scratch
        .run("phasekit test lab")
        .exits(1)
        .shows("bad-encoding");
    scratch.run("phasekit test lab --encoding cp1251").exits(0);
    scratch.write("answer.out", saved_in("cp1251", "так"));
    scratch
        .run("phasekit check lab/сума.pas answer.out")
        .exits(2);
    (scratch.run("phasekit check lab/сума.pas answer.out --encoding cp1251")).exits(0);

    // As Windows zips it: the name is in the console's page, which nothing in the zip says.
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    zip.start_file("XXXX.out", zip::write::SimpleFileOptions::default())
        .unwrap();
    std::io::Write::write_all(&mut zip, "так".as_bytes()).unwrap();
    let mut bytes = zip.finish().unwrap().into_inner();
    while let Some(at) = bytes.windows(4).position(|name| name == b"XXXX") {
        bytes[at..at + 4].copy_from_slice(&saved_in("cp866", "сума"));
    }
    scratch.write("class/ann.zip", bytes);
    let grade = "phasekit grade lab --class class --phases exec --encoding cp1251 --csv marks.csv";
    scratch.run(grade).exits(2).says("(encoding: \"cp866\")");
    scratch.write("class/phasekit.ron", "(encoding: \"cp866\")");
    scratch.run(grade).exits(0);
    assert!(scratch.read("marks.csv").contains("ann,100,100"));
}
