//! The project's own samples go in; the first inputs and the dictionary of each target come out.

use std::fs;
use std::path::{Path, PathBuf};

use super::{DIVIDER, project};
use base::files::{Format, PhaseFile, RpnFile};
use base::source::Source;
use base::words;
use language::{Language, builtin};
use pipeline::Compiled;
use pipeline::lex;

/// Bytes. A longer seed is slow, and its mutants mostly test the same code again.
const LONGEST: usize = 12 << 10;

/// The languages that are made of templates, each with the folder of its programs.
pub(super) const LANGUAGES: [(&str, &str); 11] = [
    ("grammar/z99", "fixtures/z99"),
    ("grammar/calc", "fixtures/calc"),
    ("grammar/ls", "fixtures/ls"),
    ("grammar/examples/basic", "grammar/examples/fixtures/basic"),
    ("grammar/examples/c", "grammar/examples/fixtures/c"),
    ("tests/variants/downto/downto", "tests/variants/downto"),
    ("tests/variants/elif/elif", "tests/variants/elif"),
    ("tests/variants/fortran/fortran", "tests/variants/fortran"),
    ("tests/variants/lisp/lisp", "tests/variants/lisp"),
    ("tests/variants/match/match", "tests/variants/match"),
    (
        "tests/variants/ukrainian/ukrainian",
        "tests/variants/ukrainian",
    ),
];

pub(super) fn programs(language: &str) -> Vec<String> {
    let extension = builtin::named(language).unwrap().extension;
    short(texts_in("fixtures", &[extension]))
}

/// The frozen samples, and the tokens and trees of small programs.
pub(super) fn phase_files() -> Vec<String> {
    let mut seeds = texts_in("tests/formats", &["ron", "json"]);
    seeds.push(r#"[{"line": 1, "type": "RelOp", "string": "<2"}]"#.into());
    seeds.push(
        r#"{"name": "Ident", "children": [{"name": "a", "line": 1, "children": []}]}"#.into(),
    );
    for (Compiled { tokens, tree, .. }, number) in compiled(200).into_iter().zip(0..) {
        let file: &dyn PhaseFile = if number % 3 == 0 { &tokens } else { &tree };
        let text = file
            .to_text([Format::Ron, Format::Json][number % 2])
            .unwrap();
        seeds.push(text.lines().flat_map(|line| [line.trim(), "\n"]).collect());
    }
    short(seeds)
}

pub(super) fn postfix() -> Vec<String> {
    let written = sound_code().map(|code| code.to_text(Format::Postfix).unwrap());
    short(written.filter(|text| {
        words::postfix::read(&Source::new("", text)).is_ok_and(|code| words::verify(&code).is_ok())
    }))
}

pub(super) fn psm() -> Vec<String> {
    let text = |name| text_of(&project().join("fixtures/psm").join(name));
    let pairs = [
        ["05-recursion.postfix", "05-recursion$fact.postfix"],
        ["08-mapped.postfix", "08-mapped.map"],
    ];
    let pairs = pairs.map(|pair| pair.map(text).join(DIVIDER));
    short(
        texts_in("fixtures/psm", &["postfix"])
            .into_iter()
            .chain(pairs),
    )
}

pub(super) fn rpn_files() -> Vec<String> {
    short(sound_code().map(|mut code| {
        code.header.source = Source::default();
        (code.code.iter_mut()).for_each(|item| (item.line, item.column) = (0, 0));
        let text = code.to_text(Format::Ron).unwrap();
        text.lines().flat_map(|line| [line.trim(), "\n"]).collect()
    }))
}

pub(super) fn templates() -> Vec<String> {
    let mut seeds = Vec::new();
    for (path, folder) in LANGUAGES {
        let language = Language::find_from(path, &[project()]).unwrap();
        let name = path.rsplit('/').next().unwrap();
        let grammar = without_comments(&language.yacc_file.text);
        let mut programs = texts_in(folder, &[&language.settings.extension]);
        programs.retain(|program| program.len() < 1 << 10);
        programs.sort_by_key(String::len);
        let longest = programs.iter().rev().take(5);
        seeds.extend(longest.map(|program| [name, &grammar, program].join(DIVIDER)));
    }
    short(seeds)
}

pub(super) fn lexers() -> Vec<String> {
    let lexers = ["tests/pairs", "tests/grammars", "tests/variants/lisp"].map(files_in);
    let lexers = lexers.iter().flatten();
    let seeds = (lexers.filter(|path| has(path, &["l", "ll", "lex", "flex"])))
        .map(|path| [text_of(path), sample_beside(path)].join(DIVIDER));
    short(seeds.chain(texts_in("tests/fuzz/seeds", &["l"])))
}

pub(super) fn grammars() -> Vec<String> {
    let grammars = ["tests/pairs", "tests/grammars"].map(files_in);
    let seed = |path: &PathBuf| {
        let sample = Source::new("", &sample_beside(path));
        let language = Language::find(path.to_str().unwrap());
        let tokens = language.map(|language| lex(&sample, &language).tokens);
        let kinds = tokens.iter().flatten().flat_map(|it| [it.kind(), " "]);
        [text_of(path), kinds.collect()].join(DIVIDER)
    };
    let grammars = grammars.iter().flatten();
    let seeds = grammars.filter(|path| has(path, &["y", "yy"])).map(seed);
    short(seeds.chain(texts_in("tests/fuzz/seeds", &["y"])))
}

pub(super) fn textbook_grammars() -> Vec<String> {
    let files = files_in("tests/grammars/textbook").into_iter();
    let grammars = files.filter(|path| has(path, &["txt", "bnf", "ebnf"]));
    Vec::from_iter(grammars.map(|path| Source::open(path).unwrap().text().to_owned()))
}

/// The code spans of pages of the manual, which name every word and form.
pub(super) fn dictionary(pages: &[&str]) -> Vec<String> {
    let mut entries = Vec::new();
    for page in pages {
        for line in text_of(&project().join(format!("course-notes/{page}.md"))).lines() {
            let spans = line.split('`').skip(1).step_by(2);
            entries.extend(
                spans
                    .filter(|it| !it.is_empty())
                    .map(|it| it.replace("\\|", "|")),
            );
        }
    }
    entries
}

/// The fixtures of at most `bytes` in every built-in language.
fn compiled(bytes: usize) -> Vec<Compiled> {
    let mut all = Vec::new();
    for builtin in builtin::ALL {
        let language = Language::built_in(builtin).unwrap();
        for text in programs(builtin.name).iter().filter(|it| it.len() <= bytes) {
            all.push(pipeline::compile(&Source::new("", text), &language).unwrap());
        }
    }
    all
}

fn sound_code() -> impl Iterator<Item = RpnFile> {
    let code = compiled(1 << 10).into_iter().map(|files| files.rpn);
    code.filter(|code| code.errors().is_empty())
}

fn sample_beside(path: &Path) -> String {
    fs::read_to_string(path.with_file_name("good.txt")).unwrap_or_default()
}

fn without_comments(text: &str) -> String {
    let lines = text.split_inclusive('\n');
    lines.filter(|line| !line.starts_with("//")).collect()
}

fn short(seeds: impl IntoIterator<Item = String>) -> Vec<String> {
    Vec::from_iter(seeds.into_iter().filter(|seed| seed.len() <= LONGEST))
}

fn texts_in(folder: &str, extensions: &[&str]) -> Vec<String> {
    let paths = files_in(folder).into_iter();
    Vec::from_iter(
        paths
            .filter(|path| has(path, extensions))
            .map(|path| text_of(&path)),
    )
}

fn text_of(path: &Path) -> String {
    Source::open(path).map_or(String::new(), |source| source.text().to_owned())
}

fn has(path: &Path, extensions: &[&str]) -> bool {
    (path.extension()).is_some_and(|own| extensions.iter().any(|one| own == *one))
}

/// The files in and below a folder of the project, in order.
pub(super) fn files_in(folder: &str) -> Vec<PathBuf> {
    grading::case::list_files(&project().join(folder)).unwrap()
}
