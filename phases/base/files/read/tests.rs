//! Spellings that must be read, and faults that must be placed.

use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};
use serde::{Deserialize, Serialize};

use super::Content;
use crate::files::{Format, PhaseFile, Token, TokenFile};
use crate::source::{Error, Position, Source};

#[derive(Serialize, Deserialize)]
struct Listing {
    tokens: Vec<Token>,
}

fn read(text: &str) -> Result<Vec<Token>, Error> {
    match Content::read(&Source::new("f", text))? {
        Content::Tokens(file) => Ok(file.tokens),
        _ => panic!("no token file: {text}"),
    }
}

#[test]
fn the_crates_and_we_read_what_the_other_writes() {
    let text = "[a '\"#\\\\/\t\n\0\u{8}\u{7f}é😀]{0,6}";
    let number = || prop_oneof![0..3_u32, any::<u32>()];
    let token = (text, text, prop::option::of(text), number(), number()).prop_map(
        |(kind, text, flags, line, column)| Token {
            flags: flags.map(Into::into),
            ..Token::new(&kind, &text, Position::new(line, column))
        },
    );
    let check = |tokens: Vec<Token>| {
        let listing = Listing { tokens };
        let pretty = ron::ser::PrettyConfig::new()
            .struct_names(true)
            .escape_strings(false)
            .number_suffixes(true)
            .enumerate_arrays(true);
        let extended = (pretty.clone()).extensions(ron::extensions::Extensions::IMPLICIT_SOME);
        for theirs in [
            serde_json::to_string(&listing)?,
            serde_json::to_string_pretty(&listing)?,
            ron::to_string(&listing)?,
            ron::ser::to_string_pretty(&listing, pretty)?,
            ron::ser::to_string_pretty(&listing, extended)?,
        ] {
            prop_assert_eq!(&read(&theirs)?, &listing.tokens, "{}", theirs);
        }
        let file = TokenFile {
            tokens: listing.tokens,
            ..TokenFile::default()
        };
        let from_ron = ron::from_str(&file.to_text(Format::Ron)?)?;
        let from_json = serde_json::from_str(&file.to_text(Format::Json)?)?;
        for Listing { tokens } in [from_ron, from_json] {
            prop_assert_eq!(&tokens, &file.tokens);
        }
        Ok(())
    };
    let config = ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    };
    TestRunner::new(config)
        .run(&prop::collection::vec(token, 0..4), check)
        .unwrap();
}

#[test]
fn every_spelling_of_a_token_is_read() {
    let token = Token::new("K", "é", Position::new(16, 0));
    for text in [
        r#"Tokens ( tokens: [Token(text: "é", kind: "K", line: 0x10, column: None,),], )"#,
        r##"/* a /* b */ */ (tokens /**/ : Some([(r#kind: r#"K"#, text: "\u{e9}", line: +1_6u32)]))"##,
        "#![enable(implicit_some)]\n(tokens: [(kind: \"K\", text: \"é\", line: Some( 16 ))]) // end",
        r#"{"tokens" :[{"\u006bind":"K","text":"\u00e9","line":16 ,"column":null}]}"#,
        r#"{"tokens": [["K", "é", 16, null]]}"#,
        r#"{"tokens": [{"kind": "K", "text": "é", "line": 16.0, "flags": null}], "tree": null}"#,
        r#"(tokens: [(kind: K, text: "é", line: 1.6e1, flags: /**/ None)], errors: None)"#,
        r#"(tokens: [(kind: Some(r#K), text: "é", line: 16)], source: ())"#,
    ] {
        assert_eq!(read(text).unwrap(), std::slice::from_ref(&token), "{text}");
    }
}

/// `^` stands before the place that the message must name.
#[test]
fn a_fault_is_named_at_its_place() {
    for (marked, cause) in [
        (r#"{"tokens": [{"kind": "K", "text": "é",^}]}"#, "comma"),
        (r#"{"tokens": [{^'kind': "K"}]}"#, "must be a string"),
        (r#"{"tokens": [{^"knd": null}]}"#, "unknown field `knd`"),
        (r#"{"tokens": [{"line": ^1.5}]}"#, "`1.5`, expected a whole"),
        (r#"{"tokens": [{"line": ^-1}]}"#, "`-1`"),
        (r#"{"tokens": [{"line": ^4294967296}]}"#, "`4294967296`"),
        (r#"{"tokens": [{"text": ^7}]}"#, "`7`, expected a string"),
        (r#"{"tokens": [{"text": ^"\q"}]}"#, "invalid escape"),
        (r#"{"labels": [{"name": "", "address": null^}]}"#, "missing"),
        (r#"{"tokens": [null^]}"#, "a value is needed"),
        (
            r#"{"tokens": [["K", "", 1, 1, "", 0, ^"line": 1]]}"#,
            "trailing",
        ),
        (r#"{"tokens": [] ^// note"#, "expected `,` or `}`"),
        (r#"{"tokens": []} ^{}"#, "trailing characters"),
        (r#"(tokens: [(text: ^"a\")])"#, "end of string"),
        (r#"(tokens: [/* ])^"#, "Unclosed block comment"),
        (r#"(tokens: [(line: 1, line: ^1)])"#, "duplicate field"),
        (r#"(tokens: [(line: ^One)])"#, "a whole number"),
        (r#"(errors: [Fault^])"#, "a record"),
        (r#"(errors: [(phase: ^"lexer")])"#, "unknown phase"),
        (r#"(tokens: [^"#, "end of RON"),
    ] {
        let error = read(&marked.replace('^', "")).unwrap_err();
        let fault = error.diagnostics().next().unwrap();
        assert!(fault.message.contains(cause), "{marked}: {error}");
        let column = marked.chars().position(|sign| sign == '^').unwrap() + 1;
        assert_eq!(fault.column as usize, column, "{marked}");
    }
}
