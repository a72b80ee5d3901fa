//! Makes a case of each input of a program: `NAME.in`, `NAME.2.in` and so on.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use itertools::Itertools;

use crate::case::{Case, Companion, is_program_of};
use crate::paths::{entries_of, name_of};
use base::source::system::folder_of;
use language::project;

/// The cases of one program, in the order of their numbers. There is at least one.
pub fn cases_of(case: Case) -> Vec<Case> {
    let beside = |path: PathBuf| case.program.with_file_name(&*name_of(&path));
    let mut files = Vec::from_iter(entries_of(&folder_of(&case.program)).map(beside));
    let name = name_of(&case.stem()).into_owned();
    files.retain(|file| name_of(file).starts_with(&name));
    let is_program =
        |path: &&PathBuf| is_program_of(&case.language, path) || project::is_program(path);
    let programs = files.iter().filter(is_program);
    let stems: HashSet<_> = programs.map(|path| path.with_extension("")).collect();
    files.retain(|file| Companion::stem_of(file).is_some_and(|stem| !stems.contains(&stem)));
    spread(vec![case], &files)
}

/// `strays` have no program of their own name, so `p.2.in` is not among them beside a `p.2.z99`.
pub(crate) fn spread(programs: Vec<Case>, strays: &[PathBuf]) -> Vec<Case> {
    let mut numbers = HashMap::<_, Vec<_>>::new();
    for (stem, number) in strays.iter().filter_map(|path| numbered(path)) {
        numbers.entry(stem).or_default().push(number);
    }
    let mut cases = Vec::new();
    for plain in programs {
        let own = numbers.get(&plain.stem()).into_iter().flatten();
        let own = own.sorted_by_key(|number| (number.parse::<u64>().ok(), *number));
        let mut own = Vec::from_iter(own.dedup().cloned().map(Some));
        if own.is_empty() || Companion::of_run().any(|kind| plain.path_of(kind).exists()) {
            own.insert(0, None);
        }
        cases.extend(own.into_iter().enumerate().map(|(index, number)| Case {
            number,
            is_first: index == 0,
            ..plain.clone()
        }));
    }
    cases
}

/// The `NAME` and the `2` of `NAME.2.in`, `NAME.2.out` or another file of a run.
pub fn numbered(path: &Path) -> Option<(PathBuf, String)> {
    let stem = Companion::of_run().find_map(|kind| kind.stem_in(path))?;
    let number = stem.extension()?.to_str()?;
    let is_number = !number.is_empty() && number.bytes().all(|byte| byte.is_ascii_digit());
    is_number.then(|| (stem.with_extension(""), number.to_owned()))
}
