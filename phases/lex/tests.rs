//! Holds our scanner against lrlex's own scanner.

use lrpar::{LexError, Lexeme, Lexer};
use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};

use base::source::Source;
use language::{Language, builtin};
use tables::Lexicon;
use tables::scanner::{Match, Outcome};

const LAZY_RULES: &str = r#"%x QUOTED
%%
/\*.*?\*/ ;
#.*?$ ;
if\b "If"
é\b "Accent"
0+? "Zero"
ab|a "First"
[a-e1-9if] "Other"
[/*] "Sign"
[ \n] ;
\{ <+QUOTED>;
<QUOTED>\{ <+QUOTED>;
<QUOTED>\} <-QUOTED>;
<QUOTED>[^{}]+? "Text"
"#;

#[test]
fn the_automata_scan_as_lrlex_does() {
    for language in builtin::ALL {
        let language = Language::built_in(language).unwrap();
        let rules = language.lexicon.rules.iter();
        let spellings = Vec::from_iter(rules.flat_map(|rule| rule.spellings.clone()));
        let spelling = prop::sample::select(spellings);
        let piece = prop_oneof![spelling, "[ \n]", "[a-eE0-9.]{1,3}", "[!-~é]"];
        compare(&language, piece, 100);
    }
}

#[test]
fn lazy_and_anchored_rules_match_as_in_lrlex() {
    let language = lazy_language();
    compare(&language, r"/\*|\*/|if|ab|é |[#0a1{é \n]|\{a\}", 500);
}

#[test]
fn a_lazy_rule_that_keeps_failing_far_ahead_meets_the_limit() {
    let (text, language) = ("/* ".repeat(100_000), lazy_language());
    let last = language.scanner(&text).last().unwrap();
    assert_eq!(last.outcome, Outcome::TooMuchBacktracking);
}

fn lazy_language() -> Language {
    let grammar = r#"%%
s: "If" | "Accent" | "Zero" | "First" | "Other" | "Sign" | "Text";"#;
    let (lexer, grammar) = (Source::new("a.l", LAZY_RULES), Source::new("a.y", grammar));
    Language::compile("a", lexer, &grammar, None).unwrap()
}

fn compare(language: &Language, piece: impl Strategy<Value = String>, cases: u32) {
    let lrlex = Lexicon::lrlex(language.lex_file.text()).unwrap();
    let is_skipped = |found: &Match| match found.outcome {
        Outcome::Rule(rule) => language.lexicon.rules[rule].kind.is_none(),
        _ => false,
    };
    let check = |pieces: Vec<String>| {
        let text = pieces.concat();
        let lexer = lrlex.lexer(&text);
        let theirs = Vec::from_iter(lexer.iter().map(|lexeme| match lexeme {
            Ok(lexeme) => Match {
                range: lexeme.span().start()..lexeme.span().end(),
                outcome: Outcome::Rule(lexeme.tok_id() as usize),
            },
            Err(error) => Match {
                range: error.span().start()..text.ceil_char_boundary(error.span().start() + 1),
                outcome: Outcome::NoRule,
            },
        }));
        // lrlex leaves out the text that it skips, and stops at its first error.
        let mut ours = Vec::from_iter(language.scanner(&text).filter(|it| !is_skipped(it)));
        let stop = ours.iter().position(|it| it.outcome == Outcome::NoRule);
        ours.truncate(stop.map_or(usize::MAX, |index| index + 1));
        prop_assert_eq!(ours, theirs);
        Ok(())
    };
    let config = ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    };
    TestRunner::new(config)
        .run(&prop::collection::vec(piece, 0..30), check)
        .unwrap();
}
