//! Writes a folder that holds a working assignment for a language.
//!
//! The files are those of `assignment/`, where `{{name}}` stands for a fact of the language.

mod language;
mod samples;

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use cfgrammar::Symbol;

pub use self::language::language;
use self::samples::Sample;
use super::case::{self, Case, Companion};
use super::fixtures::{self, Finding, Mode};
use super::handout::{CASES, GRAMMAR};
use ::language::{Language, builtin};
use base::files::write_whole;
use base::source::{Diagnostic, Encoding, Error, path_as_typed};

/// A file's path in the new folder, and its content.
type File = (String, Vec<u8>);

macro_rules! template {
    ($path:literal) => {
        template!($path, $path)
    };
    ($path:literal, $stored_as:literal) => {
        ($path, include_str!(concat!("assignment/", $stored_as)))
    };
}

/// Dot-files are stored under other names, so that Git does not obey them here.
const TEMPLATES: &[(&str, &str)] = &[
    template!("README.md"),
    template!("assignment.ron"),
    template!("setup.sh"),
    template!("run_autograder"),
    template!("starter/phase.py"),
    template!("starter/lex-phase.py"),
    template!("starter/parse-phase.py"),
    template!("starter/rpn-phase.py"),
    template!("starter/exec-phase.py"),
    template!(".github/workflows/classroom.yml", "classroom.yml"),
    template!(".gitignore", "gitignore"),
    template!(".gitattributes", "gitattributes"),
];

/// Writes an assignment into a new or empty folder, and gives the number of its cases.
pub fn assignment(folder: &Path, language: Language) -> Result<usize, Error> {
    refuse_occupied(folder)?;
    let language = Arc::new(case::with_extension(language)?);
    let name = name_of(&language);
    let facts = facts(folder, &language, &name);
    let mut files: Vec<File> = TEMPLATES
        .iter()
        .map(|(path, template)| (path.to_string(), fill(template, &facts).into_bytes()))
        .collect();
    // With the language's own files, the assignment can be graded on any machine.
    for (extension, content) in definition(&language)? {
        files.push((format!("{GRAMMAR}/{name}.{extension}"), content));
    }
    let samples = samples::of(&language)?;
    for (path, content) in &files {
        write(&folder.join(path), content)?;
    }
    for sample in &samples {
        write_case(&folder.join(CASES), sample, &language)?;
    }
    Ok(samples.len())
}

/// A fresh repository counts as empty.
fn refuse_occupied(folder: &Path) -> Result<(), Error> {
    if !folder.exists() {
        return Ok(());
    }
    let mut entries = fs::read_dir(folder).map_err(|cause| Error::io("use", folder, &cause))?;
    if entries.all(|entry| entry.is_ok_and(|entry| entry.file_name() == ".git")) {
        return Ok(());
    }
    let message = format!("`{}` is not empty", path_as_typed(folder));
    let hint = "name a new folder, so that nothing of yours is replaced";
    Err(Diagnostic::new("not-empty", message).hint(hint).into())
}

/// The name of the language's files, without folder or extension.
fn name_of(language: &Language) -> String {
    let stem = language.paths.first().and_then(|path| path.file_stem());
    stem.map_or(language.name().into(), |stem| stem.to_string_lossy())
        .into_owned()
}

/// What the templates may mention.
fn facts(folder: &Path, language: &Language, name: &str) -> Vec<(&'static str, String)> {
    let folder = std::path::absolute(folder).unwrap_or_else(|_| PathBuf::from(folder));
    let title = folder.file_name().unwrap_or("Assignment".as_ref());
    let path = match language.paths.is_empty() {
        true => name.to_owned(),
        false => format!("{GRAMMAR}/{name}"),
    };
    let mut rules = language.lexicon.rules.iter();
    let (token_kind, token_text) = rules
        .find_map(|rule| Some((rule.kind.clone()?, rule.spellings.first()?.clone())))
        .unwrap_or_default();
    // The grammar's own start rule is the one symbol of the start production that is added to it.
    let grammar = &language.syntax.grammar;
    let start_rule = match grammar.prod(grammar.start_prod()) {
        [Symbol::Rule(rule)] => grammar.rule_name_str(*rule),
        _ => "",
    };
    vec![
        ("title", title.to_string_lossy().into_owned()),
        ("language", path),
        ("name", name.to_owned()),
        ("token_kind", token_kind),
        ("token_text", token_text),
        ("start_rule", start_rule.to_owned()),
        ("rust_version", env!("CARGO_PKG_RUST_VERSION").to_owned()),
    ]
}

/// A fact is escaped as RON and Python both read it between double quotes.
fn fill(template: &str, facts: &[(&str, String)]) -> String {
    let mut pieces = template.split("{{");
    let mut filled = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let known = piece.split_once("}}").and_then(|(key, rest)| {
            let (_, fact) = facts.iter().find(|(name, _)| *name == key)?;
            Some((fact, rest))
        });
        let Some((fact, rest)) = known else {
            // The workflow has double braces of its own.
            filled.extend(["{{", piece]);
            continue;
        };
        for character in fact.chars() {
            match character {
                '"' | '\\' => filled.extend(['\\', character]),
                _ if character.is_ascii_control() => {
                    filled += &format!("\\x{:02x}", u32::from(character));
                }
                _ => filled.push(character),
            }
        }
        filled += rest;
    }
    filled
}

/// The extension and the content of each of a language's files.
pub(super) fn definition(language: &Language) -> Result<Vec<(String, Vec<u8>)>, Error> {
    if let Some(builtin) = builtin::named(language.name()) {
        let texts = [
            ("l", builtin.lex),
            ("y", builtin.yacc),
            ("ron", builtin.settings),
        ];
        return Ok(texts
            .map(|(extension, text)| (extension.to_owned(), text.into()))
            .into());
    }
    let copy = |path: &PathBuf| {
        let content = fs::read(path).map_err(|cause| Error::io("read", path, &cause))?;
        let extension = path.extension().unwrap_or_default();
        Ok((extension.to_string_lossy().into_owned(), content))
    };
    language.paths.iter().map(copy).collect()
}

fn write(path: &Path, content: &[u8]) -> Result<(), Error> {
    let folder = path.parent().unwrap_or(path);
    fs::create_dir_all(folder).map_err(|cause| Error::io("create", folder, &cause))?;
    write_whole(path, |out| out.write_all(content))?;
    #[cfg(unix)]
    if content.starts_with(b"#!") {
        use std::os::unix::fs::PermissionsExt;
        fs::set_permissions(path, fs::Permissions::from_mode(0o755))
            .map_err(|cause| Error::io("write", path, &cause))?;
    }
    Ok(())
}

/// Writes a case with its `.out` or `.err`, for students to read and for `phasekit test`.
fn write_case(folder: &Path, sample: &Sample, language: &Arc<Language>) -> Result<(), Error> {
    let file_name = format!("{}.{}", sample.name, language.settings.extension);
    let case = Case {
        program: folder.join(file_name),
        language: Arc::clone(language),
        encoding: Some(Encoding::UTF_8),
    };
    write(&case.program, sample.text.as_bytes())?;
    if !sample.input.is_empty() {
        write(&case.path_of(Companion::Input), &sample.input)?;
    }
    for finding in fixtures::test(&case, Mode::Bless) {
        if let Finding::Broken(error) = finding {
            return Err(error);
        }
    }
    Ok(())
}
