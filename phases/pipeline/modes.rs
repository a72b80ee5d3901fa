//! Pascal's modes. Few programs name theirs, so one that is refused is tried in the others.

use base::files::Header;
use base::source::{Diagnostic, Error};
use language::{Language, builtin};
use parse::parse;
use pascal::{Dialect, lex};

/// What `--mode` takes.
pub const NAMES: &[&str] = Dialect::NAMES;

/// Bytes of the longest program that is compiled again for the sake of a hint.
const LONGEST_RETRIED: usize = 256 << 10;

/// Makes programs start in `mode`, which is one of [`NAMES`].
pub fn choose(mut language: Language, mode: Option<&str>) -> Result<Language, Error> {
    if mode.is_some() && !has_modes(&language) {
        let message = format!("`--mode` is for Pascal, not for `{}`", language.name());
        return Err(Diagnostic::new("usage", message).into());
    }
    language.mode = mode.map(str::to_owned);
    Ok(language)
}

pub(super) fn chosen(language: &Language) -> Dialect {
    let mode = language.mode.as_deref();
    mode.and_then(Dialect::named).unwrap_or_default()
}

/// Adds to the first error's hint the modes in which the whole program has no error.
pub fn suggest(header: &mut Header, language: &Language) {
    let (source, Some(first)) = (&header.source, header.errors.first_mut()) else {
        return;
    };
    if !has_modes(language) || source.text().len() > LONGEST_RETRIED || first.code == "limit" {
        return;
    }
    let compiles = |dialect: &Dialect| {
        let tree = parse(&lex(source, language, *dialect), language);
        let translated = rpn::rpn(&tree, language, Some(pascal::translate as rpn::Translator));
        translated.is_ok_and(|file| file.header.errors.is_empty())
    };
    let dialects = NAMES.iter().copied().filter_map(Dialect::named);
    let cures = Vec::from_iter(dialects.filter(compiles));
    // Then the fault is not the program's, but that of a phase file.
    if cures.is_empty() || cures.contains(&chosen(language)) {
        return;
    }
    let options = Vec::from_iter(cures.iter().map(|mode| format!("`--mode {mode}`")));
    let cure = format!("the program compiles with {}", options.join(" or "));
    first.hint = Some(match first.hint.take() {
        Some(hint) if hint.ends_with(&cure) => hint,
        Some(hint) => format!("{hint}; as it stands, {cure}"),
        None => cure,
    });
}

fn has_modes(language: &Language) -> bool {
    language.settings.filter == Some(builtin::PASCAL_PLUGIN)
}
