//! Writes a copy of a language for a user to change, with a fixture that passes.

use std::path::Path;
use std::sync::Arc;

use super::samples;
use super::writing::{fill, name_of_folder, refuse_occupied, write, write_case};
use crate::case::{self, Companion};
use base::source::names::{choices, quoted};
use base::source::{Diagnostic, Error, FOLDER_SETTINGS, Source, path_as_typed};
use language::{Language, builtin};

/// The files beside the language's own, each with its template.
const TEMPLATES: [(&str, &str); 5] = [
    (FOLDER_SETTINGS, include_str!("language/phasekit.ron")),
    (".gitattributes", include_str!("language/gitattributes")),
    ("README.md", include_str!("language/README.md")),
    (".github/setup.sh", include_str!("assignment/setup.sh")),
    (
        ".github/workflows/test.yml",
        include_str!("language/test.yml"),
    ),
];

/// Writes a copy of `origin` into a new or empty folder. Its files take the folder's name.
///
/// Gives the path of the fixture below the folder.
pub fn language(folder: &Path, origin: &str) -> Result<String, Error> {
    refuse_occupied(folder)?;
    let [lex, yacc, settings] = texts_of(origin)?;
    let mut name = name_of_folder(folder, "language");
    // Its settings would be taken for the folder's.
    if ["phasekit", "assignment"].contains(&&*name.to_lowercase()) {
        name.insert_str(0, "my");
    }
    let extension = extension_for(&name);
    let settings = with_extension(&settings, &extension);

    let [lex, yacc, settings] = [("l", lex), ("y", yacc), ("ron", settings)].map(|(own, text)| {
        Source::new(&path_as_typed(&folder.join(format!("{name}.{own}"))), &text)
    });
    let copy = Language::compile(&name, lex.clone(), &yacc, Some(&settings)).map(Arc::new)?;
    let sample = ("first".to_owned(), samples::first(&copy, origin)?);
    let fixture = format!("first.{}", copy.settings.extension);
    let facts = [
        ("name", name),
        ("origin", origin.to_owned()),
        ("fixture", fixture.clone()),
        ("rust_version", env!("CARGO_PKG_RUST_VERSION").to_owned()),
    ];
    let declared = with_expect(yacc.text(), copy.syntax.conflict_counts());
    for file in [lex, Source::new(&yacc.name, &declared), settings] {
        write(Path::new(&file.name), file.text.as_bytes())?;
    }
    for (path, template) in TEMPLATES {
        let template = template.replace("{{actions}}", actions_of(&copy));
        write(&folder.join(path), fill(&template, &facts).as_bytes())?;
    }
    write_case(&folder.join("fixtures"), &sample, &copy)?;
    Ok(format!("fixtures/{fixture}"))
}

/// What the README says of the actions of new productions.
fn actions_of(language: &Language) -> &'static str {
    match language.settings.translator {
        Some(builtin::PASCAL_PLUGIN) => include_str!("language/pascal.md"),
        Some(builtin::METHAN0L_PLUGIN) => include_str!("language/methan0l.md"),
        _ => include_str!("language/templates.md"),
    }
}

/// The `.l`, `.y` and `.ron` of a built-in language, an example, or a user's own.
pub(super) fn texts_of(origin: &str) -> Result<[String; 3], Error> {
    if let Some(builtin) = builtin::named(origin) {
        return Ok([builtin.lex, builtin.yacc, builtin.settings].map(str::to_owned));
    }
    if let Some(example) = builtin::example(origin) {
        return Ok(example.texts.map(str::to_owned));
    }
    let found = Language::find(origin).map_err(|error| {
        let is_unknown = |fault: &Diagnostic| fault.code == "unknown-language";
        if !error.diagnostics().all(is_unknown) {
            return error;
        }
        let builtins = builtin::ALL.iter().map(|language| language.name);
        let examples = builtin::EXAMPLES.iter().map(|example| example.name);
        let names = Vec::from_iter(builtins.chain(examples));
        let message = format!("there is no language {} to copy", quoted(origin));
        let fault = Diagnostic::new("unknown-language", message);
        fault.hint(choices(origin, &names)).into()
    });
    let language = case::with_extension(found?)?;
    let text =
        |index: usize| Source::open(&language.paths[index]).map(|file| file.text().to_owned());
    Ok([text(0)?, text(1)?, text(2)?])
}

/// The copy's programs get an extension of their own, or they would be run as the original's.
fn extension_for(name: &str) -> String {
    let letters = name.chars().filter(|letter| letter.is_alphanumeric());
    let extension = letters.collect::<String>().to_lowercase();
    let program = Path::new("program").with_extension(&extension);
    let is_taken = ["", "l", "y", "ron", "json", "md"].contains(&extension.as_str())
        || builtin::for_program(&program).is_some()
        || Companion::stem_of(&program).is_some();
    format!("{}{extension}", if is_taken { "my" } else { "" })
}

/// A grammar that declares these shift/reduce and reduce/reduce conflicts.
fn with_expect(grammar: &str, counts: [usize; 2]) -> String {
    let mut lines = Vec::from_iter(grammar.split_inclusive('\n').map(str::to_owned));
    for (word, count) in ["%expect", "%expect-rr"].into_iter().zip(counts) {
        let declares = |line: &&mut String| line.split_whitespace().next() == Some(word);
        if let Some(line) = lines.iter_mut().find(declares) {
            let old = line.split_whitespace().nth(1).unwrap_or_default();
            *line = line.replacen(old, &count.to_string(), 1);
        } else if word == "%expect" || count > 0 {
            let opens = |line: &String| line.starts_with("%start") || line.starts_with("%%");
            let place = lines.iter().position(opens).unwrap_or(0);
            lines.insert(place, format!("{word} {count}\n"));
        }
    }
    lines.concat()
}

/// Settings with another `extension`, in the comment that cites it too.
fn with_extension(settings: &str, extension: &str) -> String {
    let replaced = settings.lines().find_map(|line| {
        let (before, after) = line.split_once("extension:")?;
        let old = after.split('"').nth(1).filter(|_| !before.contains("//"))?;
        let after = after.replacen(&format!("\"{old}\""), &format!("\"{extension}\""), 1);
        let settings = settings.replacen(line, &format!("{before}extension:{after}"), 1);
        Some(settings.replace(&format!("`*.{old}`"), &format!("`*.{extension}`")))
    });
    replaced.unwrap_or_else(|| settings.to_owned())
}
