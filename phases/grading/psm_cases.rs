//! Finds the PSM programs among the `.postfix` files that have no program beside them.

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

use crate::case::{Case, Companion, Found};
use crate::inputs;
use crate::paths::name_of;
use base::source::{Encoding, Error, Source, limits};
use language::{Language, builtin};
use pipeline::psm::is_psm;

/// Makes a case of each, so that it, its companions and its functions are no longer strays.
pub(crate) fn add_to(
    found: &mut Found,
    root: &Path,
    encoding: Option<Encoding>,
) -> Result<(), Error> {
    found.strays.retain(|path| !is_function(path));
    // A `NAME.map` has made its companions look like those of a program in an unknown language.
    let refused = found.refused.iter().map(|(path, _)| path);
    let mapped = refused.filter(|path| path.extension().is_some_and(|it| it == "map"));
    let paths = mapped.map(|map| map.with_extension("postfix"));
    let paths = paths.chain(found.strays.iter().cloned());
    let programs = Vec::from_iter(paths.filter(|path| holds_psm(path)));
    if programs.is_empty() {
        return Ok(());
    }
    let stems = HashSet::<_>::from_iter(programs.iter().map(|path| path.with_extension("")));
    found.strays.retain(|path| {
        let unnumbered = inputs::numbered(path).map(|(stem, _)| stem);
        let mut own = Companion::stem_of(path).into_iter().chain(unnumbered);
        !own.any(|stem| stems.contains(&stem))
    });
    (found.refused).retain(|(path, _)| path == root || !stems.contains(&path.with_extension("")));
    let unused = Arc::new(Language::find(builtin::DEFAULT)?);
    for program in programs {
        let case = Case::new(program, Arc::clone(&unused), encoding);
        found.cases.extend(inputs::cases_of(case));
    }
    (found.cases).sort_by(|one, other| one.program.cmp(&other.program));
    Ok(())
}

fn holds_psm(path: &Path) -> bool {
    let read = || Source::open_within(path, Some(Encoding::UTF_8), limits::SOURCE);
    Companion::Postfix.stem_in(path).is_some() && read().is_ok_and(|file| is_psm(file.text()))
}

/// `NAME$f.postfix`, beside a PSM file `NAME.postfix`.
fn is_function(path: &Path) -> bool {
    let name = name_of(path);
    let mut mains = name.match_indices('$').map(|(end, _)| &name[..end]);
    name.ends_with(".postfix")
        && mains.any(|main| holds_psm(&path.with_file_name(format!("{main}.postfix"))))
}
