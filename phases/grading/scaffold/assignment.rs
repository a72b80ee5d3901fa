//! Writes a new assignment from the files of `assignment/`, with its first cases.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use cfgrammar::Symbol;
use include_dir::{Dir, include_dir};

use super::samples::{self, Sample};
use super::writing::{fill, is_filled, name_of_folder, refuse_occupied, write, write_case};
use crate::case;
use crate::handout::{self, CASES, GRAMMAR};
use crate::submission::HandIn;
use base::source::{Error, limits, path_as_typed};
use language::{Language, builtin};

static TEMPLATES: Dir = include_dir!("$CARGO_MANIFEST_DIR/scaffold/assignment");
/// For a whole program, these take the place of their namesakes there.
static FOR_PROGRAM: Dir = include_dir!("$CARGO_MANIFEST_DIR/scaffold/program");

/// Writes into a new or empty folder, and gives the number of the cases, with a line for each
/// thing that they leave untested.
pub fn assignment(
    folder: &Path,
    language: Language,
    hand_in: HandIn,
) -> Result<(usize, Vec<String>), Error> {
    refuse_occupied(folder)?;
    let language = Arc::new(case::with_extension(language)?);
    let definition = handout::definition(&language)?;
    let (samples, untested) = samples::of(&language)?;
    lay_out(folder, &language, definition, &samples, hand_in)?;
    Ok((samples.len(), untested))
}

/// `definition` has the extension and the content of each of the language's files.
pub(super) fn lay_out(
    folder: &Path,
    language: &Arc<Language>,
    definition: Vec<(String, Vec<u8>)>,
    samples: &[Sample],
    hand_in: HandIn,
) -> Result<(), Error> {
    let stem = language.paths.first().and_then(|path| path.file_stem());
    let name = stem.map_or(language.name().into(), |stem| stem.to_string_lossy());
    let facts = facts(folder, language, &name);
    let own = match hand_in {
        HandIn::Program => &FOR_PROGRAM,
        _ => &TEMPLATES,
    };
    let shared = (TEMPLATES.files()).filter(|file| !own.contains(file.path()));
    for template in shared
        .chain(own.files())
        .chain(own.dirs().flat_map(Dir::files))
    {
        let stored_as = path_as_typed(template.path());
        // Dot-files are stored under other names, so that Git does not obey them here.
        let path = match stored_as.as_str() {
            "grade.yml" => ".github/workflows/grade.yml",
            "gitignore" => ".gitignore",
            "gitattributes" => ".gitattributes",
            path => path,
        };
        let text = fill(template.contents_utf8().unwrap_or_default(), &facts);
        write(&folder.join(path), text.as_bytes())?;
        if let Ok(name) = Path::new(path).strip_prefix(handout::STARTER) {
            write(
                &folder.join(handout::UNTOUCHED_STARTER).join(name),
                text.as_bytes(),
            )?;
        }
    }
    // With the language's own files, the assignment can be graded on any machine.
    for (extension, text) in definition {
        write(&folder.join(format!("{GRAMMAR}/{name}.{extension}")), &text)?;
    }
    for sample in samples {
        write_case(&folder.join(CASES), sample, language)?;
    }
    Ok(())
}

/// Whether `copy` is the file `name` of a starter as we write it, for any language.
pub(crate) fn is_as_written(name: &Path, copy: &Path) -> bool {
    let name = Path::new(handout::STARTER).join(name);
    let templates = [&TEMPLATES, &FOR_PROGRAM].into_iter();
    let mut templates = templates.filter_map(|it| it.get_file(&name)?.contents_utf8());
    templates.any(|template| {
        fs::metadata(copy).is_ok_and(|file| file.len() <= limits::MANIFEST.mebibytes << 20)
            && fs::read_to_string(copy)
                .is_ok_and(|text| is_filled(template, &text.replace('\r', "")))
    })
}

/// What the templates may mention. `name` is that of the language's files.
fn facts(folder: &Path, language: &Language, name: &str) -> Vec<(&'static str, String)> {
    let path = match builtin::named(language.name()).is_some() {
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
        ("title", name_of_folder(folder, "Assignment")),
        ("language", path),
        ("name", name.to_owned()),
        ("token_kind", token_kind),
        ("token_text", token_text),
        ("start_rule", start_rule.to_owned()),
        ("rust_version", env!("CARGO_PKG_RUST_VERSION").to_owned()),
    ]
}
