//! `parse-phase` lists the syntax errors after the first, and makes up none.

use fastrand::Rng;
use language::{Language, builtin};
use phasekit::{PhaseFile, Source, Token, TokenFile, lex, parse};

use crate::support::{Scratch, files_in, program, project};

const TRIALS: usize = 25;

/// The tokens of each right fixture of a language that is long enough for several slips.
fn right_programs(language: &Language) -> Vec<Vec<Token>> {
    let folder = project().join("fixtures").join(language.name());
    let files = files_in(&folder, &language.settings.extension);
    let lexed = (files.iter()).map(|path| lex(&Source::open(path).unwrap(), language));
    lexed
        .filter(|file| (20..300).contains(&file.tokens.len()))
        .filter(|file| parse(file, language).errors().is_empty())
        .map(|file| file.tokens)
        .collect()
}

/// Deletes, inserts or changes one token.
#[derive(Clone)]
struct Slip {
    index: usize,
    removed: usize,
    added: Option<Token>,
}

impl Slip {
    fn random(tokens: &[Token], random: &mut Rng) -> Self {
        let (index, kind) = (random.usize(..tokens.len()), random.usize(..3));
        let other = random.choice(tokens).unwrap();
        let added = Token::new(other.kind(), other.text(), tokens[index].position());
        Self {
            index,
            removed: usize::from(kind != 0),
            added: (kind != 1).then_some(added),
        }
    }
}

/// The line of each error. The slips are in source order.
fn error_lines(tokens: &[Token], slips: &[Slip], language: &Language) -> Vec<u32> {
    let mut file = TokenFile {
        tokens: tokens.to_vec(),
        ..TokenFile::default()
    };
    for slip in slips.iter().rev() {
        (file.tokens).splice(slip.index..slip.index + slip.removed, slip.added.clone());
    }
    let tree = parse(&file, language);
    tree.errors().iter().map(|error| error.line).collect()
}

#[test]
fn one_slip_gives_one_error_and_slips_on_several_lines_give_one_each() {
    for builtin in builtin::ALL {
        let language = Language::built_in(builtin).unwrap();
        let (programs, mut random) = (right_programs(&language), Rng::with_seed(1));
        let (mut made, mut listed, mut misplaced) = (0, 0, 0);
        for _ in 0..TRIALS {
            let tokens = random.choice(&programs).unwrap();
            let mut slips = Vec::new();
            for _ in 0..4 {
                let slip = Slip::random(tokens, &mut random);
                let lines = error_lines(tokens, std::slice::from_ref(&slip), &language);
                assert!(lines.len() <= 1, "{}: {lines:?}", builtin.name);
                if lines == [tokens[slip.index].line] {
                    slips.push(slip);
                }
            }
            slips.sort_by_key(|slip| slip.index);
            slips.dedup_by_key(|slip| tokens[slip.index].line);
            let wanted = Vec::from_iter(slips.iter().map(|slip| tokens[slip.index].line));
            let lines = error_lines(tokens, &slips, &language);
            let later = lines.iter().skip(1);
            made += slips.len().saturating_sub(1);
            listed += later.clone().filter(|line| wanted.contains(line)).count();
            misplaced += later.filter(|line| !wanted.contains(line)).count();
        }
        let counts = format!("{}: {made}, {listed}, {misplaced}", builtin.name);
        assert!(
            made > 10 && listed * 3 >= made * 2 && misplaced * 20 <= made,
            "{counts}"
        );
    }
}

/// The places that the terminal shows.
fn places(name: &str, text: &str) -> Vec<String> {
    let line = format!("lex-phase {name} | parse-phase");
    let ran = Scratch::with(name, text).run(&line).exits(1);
    let places = ran.errors.lines().filter_map(|line| line.split_once(name));
    places.map(|(_, place)| place.to_owned()).collect()
}

#[test]
fn slips_on_adjacent_lines_are_each_listed() {
    let z99 = program("a = 1\nb = * 2;\na = (1;\nwrite(a b);");
    assert_eq!(places("p.z99", &z99), [":5:1", ":5:5", ":6:7", ":7:9"]);
    // Without what comes before it, the third line could declare a constant.
    let pascal = "begin\na := * 1;\nb = 2;\nc := 3;\nif a > b writeln(a)\nend.";
    assert_eq!(places("p.pas", pascal), [":2:6", ":3:3", ":5:10"]);
}

#[test]
fn a_construct_of_another_language_is_one_error() {
    let class = "type t = class\nprivate\nx: integer;\npublic\nprocedure p;\nend;\nbegin end.";
    assert_eq!(places("p.pas", class).len(), 1);
    let c_loop = "begin\nfor (i = 0; i < 9; i = i + 1) do\nwriteln(i)\nend.";
    assert_eq!(places("p.pas", c_loop).len(), 1);
}

#[test]
fn garbage_ends_at_the_limit_on_errors() {
    assert_eq!(places("p.pas", &") then ,\n".repeat(20_000)).len(), 20);
}

#[test]
fn a_grammar_that_would_reduce_for_ever_is_stopped() {
    let lexer = "%%\nx \"X\"\n";
    let doubling = (0..40).map(|n| format!("e{n}: e{0} e{0} ;\n", n + 1));
    for rules in [
        "s: a ;\ne: ;\na: e a \"X\" | f ;\nf: ;".to_owned(),
        format!("s: e0 \"X\" ;\n{}e40: ;", String::from_iter(doubling)),
    ] {
        let scratch = Scratch::with("g.y", format!("%%\n{rules}\n"));
        scratch.write("g.l", lexer);
        (scratch.feed("lex-phase --language g | parse-phase", "x"))
            .exits(1)
            .says("reduces empty rules here without end");
    }
}
