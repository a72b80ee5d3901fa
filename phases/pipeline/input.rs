//! Reads a phase's input. A file that is meant for another phase is refused, with that phase's name.

use std::path::Path;

use crate::{language_of, lex, psm};
use base::files::postfix::has_legend;
use base::files::{Content, Header, RpnFile, RunFile, TokenFile, TreeFile};
use base::source::{Diagnostic, Error, Phase, Source, expect_verdict};
use base::words::postfix;
use language::{Language, builtin, project};
use parse::parse;

/// Refuses a phase file that was given in place of a program.
pub fn expect_program(file: &Source) -> Result<(), Error> {
    match Content::read(file) {
        Err(_) | Ok(Content::Plain) => Ok(()),
        // `[]` is as likely a program in a user's language.
        Ok(Content::Tokens(empty) | Content::Leaves(empty))
            if empty.tokens.is_empty() && empty.header.errors.is_empty() =>
        {
            Ok(())
        }
        Ok(content) => Err(wrong_phase(file, Some(content.maker()), Phase::Lex)),
    }
}

/// The input of `parse-phase`.
pub fn read_tokens(file: &Source) -> Result<TokenFile, Error> {
    match content_for(Phase::Parse, file)? {
        Content::Tokens(tokens) => Ok(tokens),
        other => Err(refusal(file, &other, Phase::Parse)),
    }
}

/// The input of `rpn-phase`.
pub fn read_tree(file: &Source) -> Result<TreeFile, Error> {
    match content_for(Phase::Rpn, file)? {
        Content::Tree(tree) => Ok(tree),
        Content::Leaves(leaves) => {
            let language = language_of(Some(Path::new(&file.name)), &leaves.header, None)?;
            Ok(parse(&leaves, &language))
        }
        other => Ok(TreeFile::new(errors_only(file, other, Phase::Rpn)?, None)),
    }
}

/// The input of `exec-phase`.
pub fn read_rpn(file: &Source) -> Result<RpnFile, Error> {
    if psm::is_psm(&file.text) {
        let code = psm::read(file);
        return expect_verdict(&code.header.errors, &code.header.source).map(|()| code);
    }
    match content_for(Phase::Exec, file)? {
        Content::Rpn(rpn) => Ok(rpn),
        Content::Plain => postfix::read(file),
        other => Ok(RpnFile {
            header: errors_only(file, other, Phase::Exec)?,
            ..RpnFile::default()
        }),
    }
}

/// The file that `exec-phase` writes.
pub fn read_run(file: &Source) -> Result<RunFile, Error> {
    match Content::read(file)? {
        Content::Run(run) => Ok(run),
        _ => Err(Error::new(
            "wrong-phase",
            format!("`{}` is not a run file", file.name),
        )),
    }
}

/// What `file` holds, unless it is a program.
fn content_for(phase: Phase, file: &Source) -> Result<Content, Error> {
    let content = Content::read(file);
    if matches!(content, Err(_) | Ok(Content::Plain)) && is_program(file) {
        return Err(wrong_phase(file, None, phase));
    }
    if matches!(content, Ok(Content::Plain)) && is_for_people(&file.text) {
        let message = format!("`{}` is a table or a drawing, for reading only", file.name);
        let hint = format!("{phase}-phase takes {} in RON or JSON", input_of(phase));
        return Err(Diagnostic::new("wrong-format", message).hint(hint).into());
    }
    content
}

/// Whether `text` opens as the formats `text`, `dot` and `svg` do.
fn is_for_people(text: &str) -> bool {
    const MARKS: [&str; 5] = ["--  --", "├ ", "└ ", "digraph tree {", "<svg "];
    let is_marked = |line: &str| MARKS.iter().any(|mark| line.contains(mark));
    text.lines().take(3).any(is_marked) && !has_legend(text)
}

/// A program has a language's extension, or else, as from a pipe, parses as one.
fn is_program(file: &Source) -> bool {
    let path = Path::new(&file.name);
    if path.extension().is_some() {
        return project::is_program(path);
    }
    let parses = |language: Language| parse(&lex(file, &language), &language).tree.is_some();
    !file.text.trim().is_empty() && Language::find(builtin::DEFAULT).is_ok_and(parses)
}

fn errors_only(file: &Source, content: Content, phase: Phase) -> Result<Header, Error> {
    let refusal = refusal(file, &content, phase);
    content.into_faulty().ok_or(refusal)
}

fn refusal(file: &Source, content: &Content, phase: Phase) -> Error {
    if !matches!(content, Content::Plain) {
        return wrong_phase(file, Some(content.maker()), phase);
    }
    let (name, wanted) = (&file.name, input_of(phase));
    let message = format!("`{name}` is neither RON nor JSON, and {phase}-phase takes {wanted}");
    Diagnostic::new("wrong-phase", message)
        .hint("a program goes to lex-phase, and blackboard postfix to exec-phase")
        .into()
}

/// `maker` is the phase that wrote `file`, or none for a program.
fn wrong_phase(file: &Source, maker: Option<Phase>, given_to: Phase) -> Error {
    let taker = Phase::ALL.get(maker.map_or(0, |maker| maker as usize + 1));
    let found = taker.map_or("a run file", |&taker| input_of(taker));
    let (name, wanted) = (&file.name, input_of(given_to));
    let message = format!("`{name}` is {found}, but {given_to}-phase takes {wanted}");
    let hint = match taker {
        Some(taker) => format!("give it to {taker}-phase"),
        None => "exec-phase wrote it, and no phase takes it".to_owned(),
    };
    Diagnostic::new("wrong-phase", message).hint(hint).into()
}

fn input_of(phase: Phase) -> &'static str {
    match phase {
        Phase::Lex => "a program",
        Phase::Parse => "a token file",
        Phase::Rpn => "a tree file",
        Phase::Exec => "an RPN file",
    }
}
