//! The targets that take a file of a user's language, and a text to try it on.

use std::cell::RefCell;
use std::collections::HashMap;
use std::io;

use cfgrammar::yacc::YaccGrammar;

use super::{DIVIDER, Verdict, programs, project, refusal, seeds, verdict_of};
use base::files::document::Document;
use base::files::{Format, Token, TokenFile};
use base::source::{Position, Source};
use language::bison::Dialect;
use language::template::Templates;
use language::{Language, read_yacc};
use parse::parse;
use pipeline::lex;
use tables::grammar::Grammar;
use tables::lr::Method;
use workbench::textbook::{Notation, Options, Reading, Symbols};
use workbench::{Detail, Workbench, text};

/// A `.l`, then a text to split into tokens.
pub(super) fn lexer(input: &Source) -> Verdict {
    let [lex_file, text] = files(input);
    let yacc_file = Source::new("any.y", "%%\nstart: ;");
    let language = Language::compile("own", lex_file, &yacc_file, None).map_err(refusal)?;
    let language = linted(language)?;
    verdict_of(&lex(&text, &language).header.errors, &text)
}

/// A `.y` for bison, then the kinds of some tokens to parse.
pub(super) fn grammar(input: &Source) -> Verdict {
    let [yacc_file, kinds] = files(input);
    let yacc = read_yacc(&yacc_file, Dialect::default()).map_err(refusal)?;
    let reading = Reading::of_yacc(&yacc_file, &yacc.grammar);
    study(&yacc_file, yacc.grammar, reading)?;

    // With this lexer most tokens are never made, which bison's dialect takes with a warning.
    let lex_file = Source::new("any.l", "%%\nx return X;");
    let language = Language::compile("own", lex_file, &yacc_file, None).map_err(refusal)?;
    let language = linted(language)?;
    let token = |kind| Token::new(kind, "", Position::default());
    let tokens = TokenFile {
        tokens: kinds.text.split_whitespace().map(token).collect(),
        ..TokenFile::default()
    };
    verdict_of(&parse(&tokens, &language).header.errors, &kinds)
}

/// A grammar as a book prints it. Its length picks the flags.
pub(super) fn textbook(input: &Source) -> Verdict {
    let choice = input.text.len();
    let options = Options {
        notation: [Notation::Bnf, Notation::Ebnf].get(choice % 5).copied(),
        symbols: [Symbols::Words, Symbols::Letters].get(choice % 7).copied(),
        ..Options::default()
    };
    let (grammar, reading) = workbench::textbook::read(input, &options).map_err(refusal)?;
    let _ = verdict_of(&reading.doubts, input);
    study(input, grammar, reading)
}

fn study(file: &Source, grammar: Grammar, reading: Reading) -> Verdict {
    let workbench = Workbench::new(file.clone(), grammar, reading).map_err(refusal)?;
    let method = Method::NAMES[file.text.len() % Method::NAMES.len()];
    let table = workbench.table(method.parse().unwrap());
    let detail = Detail {
        states: false,
        settled: true,
    };
    let report = workbench.report(&table, detail);
    for &format in Format::TABLES {
        Document::write(format, &mut io::sink(), |it| text::write(&report, it)).unwrap();
    }
    Ok(())
}

/// The name of a sample language, its `.y` with other templates, then a program.
pub(super) fn templates(input: &Source) -> Verdict {
    // Tables take a hundred times as long to build as templates to read, so they are kept.
    thread_local!(static SAMPLES: RefCell<HashMap<&'static str, Language>> = RefCell::default());
    let [name, yacc_file, program] = files(input);
    let sample =
        (seeds::LANGUAGES.iter()).find(|(path, _)| path.ends_with(&format!("/{}", name.text)));
    let (path, _) = sample.ok_or("unknown-language")?;
    SAMPLES.with_borrow_mut(|samples| {
        let load = || Language::find_from(path, &[project()]).unwrap();
        let language = samples.entry(path).or_insert_with(load);
        let yacc = read_yacc(&yacc_file, language.dialect).map_err(refusal)?;
        let grammar = yacc.grammar.to_cfgrammar();
        if !have_same_productions(&grammar, &language.syntax.grammar) {
            return Err("another-grammar".into());
        }
        let templates = Templates::read(&grammar, &language.settings, &yacc_file);
        (templates.expect_sound(&yacc_file, |_| true)).map_err(refusal)?;
        language.templates = Some(templates);
        programs::from_tokens(&lex(&program, language), language)
    })
}

fn have_same_productions(one: &YaccGrammar<u32>, other: &YaccGrammar<u32>) -> bool {
    (one.prods_len(), one.start_prod()) == (other.prods_len(), other.start_prod())
        && (one.iter_pidxs()).all(|production| one.pp_prod(production) == other.pp_prod(production))
}

fn linted(language: Language) -> Result<Language, String> {
    let language = language.linted(None).map_err(refusal)?;
    for (file, warnings) in &language.warnings {
        assert!(verdict_of(warnings, file).is_err());
    }
    Ok(language)
}

/// Those that are missing are empty.
fn files<const COUNT: usize>(input: &Source) -> [Source; COUNT] {
    let mut texts = input.text.splitn(COUNT, DIVIDER);
    std::array::from_fn(|_| Source::new("input", texts.next().unwrap_or_default()))
}
