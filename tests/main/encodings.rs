//! Files as students bring them: any encoding and line end, and characters that look Latin.

use encoding_rs::{IBM866, WINDOWS_1251};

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
    for bytes in [
        source.as_bytes(),
        &WINDOWS_1251.encode(&source).0,
        &IBM866.encode(&source).0,
    ] {
        let ran = Scratch::with("p.z99", bytes)
            .run("lex-phase p.z99")
            .exits(1);
        ran.says("p.z99:4:1")
            .says("Cyrillic letter `\u{430}`")
            .says("Latin letter `a`");
    }
}

#[test]
fn the_encoding_flag_overrides_the_guess() {
    let scratch = Scratch::with("p.z99", WINDOWS_1251.encode(&program("\u{430} = 1;")).0);
    scratch
        .run("lex-phase p.z99 --encoding cp866")
        .exits(1)
        .says("U+0440");
    scratch
        .run("lex-phase p.z99 --encoding utf-8")
        .exits(2)
        .says("p.z99:4:1");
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
