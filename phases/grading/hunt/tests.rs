//! Hunts for imagined mistakes, each given as a test on the program, so no process is started.

use super::*;
use base::source::{Source, limits};
use pipeline::Compiled;

fn z99() -> Arc<Language> {
    Arc::new(Language::find("z99").unwrap())
}

fn own_language(lex: &str, yacc: &str) -> Arc<Language> {
    let [lex, yacc, settings] = [lex, yacc, "()"].map(|text| Source::new("own", text));
    Arc::new(Language::compile("own", lex, &yacc, Some(&settings)).unwrap())
}

/// The program that is found for a phase which goes wrong where `is_wrong`.
fn find(hunt: &Hunt, is_wrong: impl Fn(&Trial, &Compiled) -> bool) -> Option<String> {
    let mut questions = 0;
    let found = hunt.run(|trial| {
        questions += 1;
        let compiled = pipeline::compile(&Source::new("", &trial.text), &hunt.judge.language);
        match is_wrong(trial, &compiled.unwrap()) {
            true => Reply::Differs(()),
            false => Reply::Agrees,
        }
    });
    assert!(questions <= hunt.trials.len() + limits::HUNT_SHRINKS);
    found.map(|(trial, ())| trial.text)
}

/// Whether the tree has `(_ inner _) outer _`, written without brackets.
fn has_chain(compiled: &Compiled, inner: &str, outer: &str) -> bool {
    let is = |node: &base::files::Node, sign: &str| match node.children() {
        [_, middle, _] => middle.leaves().map(|token| token.text.as_str()).eq([sign]),
        _ => false,
    };
    let mut nodes = compiled.tree.tree.iter().flat_map(|root| root.walk());
    nodes.any(|(_, node)| is(node, outer) && is(&node.children()[0], inner))
}

#[test]
fn every_chain_of_two_operators_is_found_and_shrunk() {
    for (phase, seed) in [(Phase::Parse, 1), (Phase::Parse, 2), (Phase::Rpn, 3)] {
        let hunt = Hunt::new(&z99(), phase, &[], seed);
        for signs in [["+", "-"], ["*", "/"]] {
            for (inner, outer) in signs
                .into_iter()
                .flat_map(|one| signs.map(|two| (one, two)))
            {
                let found = find(&hunt, |_, compiled| has_chain(compiled, inner, outer));
                let text = found.unwrap_or_else(|| panic!("{seed}: no `{inner}` under `{outer}`"));
                assert!(text.split_whitespace().count() <= 26, "{text}");
            }
        }
    }
}

#[test]
fn a_lexer_is_tried_on_the_borders_of_tokens() {
    let hunt = Hunt::new(&z99(), Phase::Lex, &[], 1);
    let keyword_prefix = find(&hunt, |_, compiled| {
        let mut tokens = compiled.tokens.tokens.iter();
        tokens.any(|token| token.kind == "Ident" && token.text.starts_with("until"))
    });
    assert_eq!(keyword_prefix.unwrap().len(), "until".len() + 1);
    assert_eq!(
        find(&hunt, |trial, _| trial.text.contains("<==")).unwrap(),
        "<=="
    );
    let unknown = find(&hunt, |_, compiled| {
        !compiled.tokens.header.errors.is_empty()
    });
    assert_eq!(unknown.unwrap().len(), 1);
}

#[test]
fn a_machine_gets_programs_that_run_and_print() {
    let hunt = Hunt::new(&z99(), Phase::Exec, &[], 1);
    let examine = |trial| hunt.judge.examine(trial).unwrap();
    let (sound, faulty): (Vec<_>, Vec<_>) = hunt
        .trials
        .iter()
        .map(examine)
        .partition(|run| run.fault.is_none());
    let printing = sound.iter().filter(|run| !run.output.is_empty());
    assert!(printing.count() >= limits::HUNT_TRIALS * 3 / 4);
    let faults: Vec<String> = faulty.into_iter().filter_map(|run| run.fault).collect();
    assert!(
        faults.contains(&"division-by-zero".to_owned()),
        "{faults:?}"
    );
}

#[test]
fn the_seed_alone_decides_the_trials() {
    let language = own_language(
        "%%\n[0-9]+ \"N\"\n- \"M\"\n\\n \"L\"\n",
        "%%\nlines: | lines sum \"L\" { } ;\nsum: \"N\" { } | sum \"M\" \"N\" { } ;",
    );
    let hunts = [1, 1, 2].map(|seed| Hunt::new(&language, Phase::Parse, &[], seed));
    assert_eq!(hunts[0].trials, hunts[1].trials);
    assert_ne!(hunts[0].trials, hunts[2].trials);
    // This language has no blanks, and its line ends are tokens.
    let found = find(&hunts[0], |_, compiled| has_chain(compiled, "-", "-")).unwrap();
    assert_eq!(found.replace(char::is_numeric, ""), "--\n");
}

#[test]
fn a_grammar_with_no_sentence_has_no_trials() {
    let language = own_language("%%\nx \"X\"\n", "%%\nendless: \"X\" endless { } ;");
    assert_eq!(Hunt::new(&language, Phase::Parse, &[], 1).trials, []);
}
