//! The explorer: one page that links every stage of a program, from its source or its phase files.
//!
//! [`given`] sorts the files and [`stages`] makes those that are missing. [`link`] joins each stage
//! to the one before it, [`recording`] adds the run, and [`html`] puts the [`data`] on the page.

mod code;
mod constructs;
mod data;
mod faults;
mod given;
mod html;
mod link;
mod moves;
mod positions;
mod recording;
mod stages;
mod tables;
mod text;
mod tokens;
mod tree;

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use base::files::RunFile;
use base::source::scratch::Scratch;
use base::source::system::folder_of;
use base::source::{Diagnostic, Error, Source, expect_verdict, limits};
use exec::Options;
use language::paths::Paths;
use language::{Language, builtin, project};

pub use data::{Program, Watch};
pub use given::Given;
use given::Named;
use stages::Stages;

/// Is told of each further file that the page depends on, before that file is read.
pub type Depends = base::source::Watcher;

pub struct Explored {
    pub program: Program,
    /// Each fault of the program, with the text that it is in.
    pub faults: Vec<(Diagnostic, Source)>,
}

/// The language of the files. RPN can be shown and run without one, so it may be absent.
pub fn language_of(
    given: &Given,
    chosen: Option<&str>,
    depends: &Depends,
) -> Result<Option<Language>, Error> {
    let program_of = |(name, header)| pipeline::program_of(Some(Path::new(name)), header);
    let programs = Vec::from_iter(given.headers().map(program_of));
    let source = given.source.as_ref().filter(|it| it.name != "<stdin>");
    let program = (source.map(|it| Path::new(&it.name)))
        .or_else(|| (programs.iter().map(PathBuf::as_path)).find(|it| project::is_program(it)));
    let name = &match (chosen.or(given.stated_language()), program) {
        (None, Some(program)) => project::name_for(program)?,
        (named, _) => project::name_or(named, builtin::DEFAULT)?,
    };
    let files = given.headers().map(|(name, _)| Path::new(name));
    let paths = (program
        .into_iter()
        .chain(programs.iter().map(PathBuf::as_path)))
    .chain(files);
    let mut folders = Vec::from_iter(paths.filter_map(Path::parent));
    folders.extend(Path::new(given.first_name()).parent());
    match Paths::seek(&folders, name) {
        _ if builtin::named(name).is_some() => {}
        Some(Ok(paths)) => [paths.settings(), paths.lex, paths.yacc]
            .iter()
            .for_each(|path| depends(path)),
        None if chosen.is_none() && given.code.is_some() => return Ok(None),
        _ => {}
    }
    Language::find_from(name, &folders).map(Some)
}

/// Takes the program as far as it goes, and runs it on `input`.
pub fn explore(
    mut given: Given,
    language: Option<Language>,
    input: &mut dyn Read,
    options: Options,
    depends: &Depends,
) -> Result<Explored, Error> {
    let (first, language) = (PathBuf::from(given.first_name()), language.map(Arc::new));
    let stated_language = given.stated_language().unwrap_or_default().to_owned();
    if let Some(Named { content, .. }) = &mut given.source {
        content.reach.watcher = Some(depends.clone());
        content.reach.folder.take_if(|_| !options.allows_files());
    }
    let mut stages = Stages::complete(&mut given, language.as_deref())?;
    for (fault, source) in &stages.faults {
        expect_verdict([fault], source)?;
    }

    let named = stages.source.as_ref().map(|it| Path::new(&it.name));
    let path = match named.filter(|path| path.file_name().is_some()) {
        Some(path) if !options.system.is_file(path) => first.with_file_name(path),
        Some(path) => path.to_owned(),
        None => first.clone(),
    };
    depends(&path);
    let (folder, depends) = (folder_of(&path), depends.clone());
    let scratch = Scratch::new(folder.clone(), move |name| {
        depends(&folder.join(name));
        true
    });
    let mut options = options.program(&path).system(Arc::new(scratch));
    if let Some(language) = &language {
        options = options.loader(pipeline::loader(language.clone()));
    }
    let mut run = None;
    if let Some(code) = &stages.code {
        let (mut recorded, file) = recording::record(code, input, &options);
        if let Some(language) = &language {
            recorded.respell_types(language);
        }
        if let Some(Named { name, content }) = &given.run {
            stages.notes.run = comparison(name, content, &file);
        }
        stages.report(&file.header);
        run = Some(recorded);
    } else if let Some(theirs) = &given.run {
        stages.report(&theirs.content.header);
    }

    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let program = Program {
        name: name.into_owned(),
        language: (language.as_ref()).map_or(stated_language, |it| it.name.clone()),
        ..link::link(&mut stages, language.as_deref(), run)
    };
    let faults = stages.faults;
    Ok(Explored { program, faults })
}

/// A run file holds no steps, so the page shows our run and says whether the two agree.
fn comparison(name: &str, theirs: &RunFile, ours: &RunFile) -> String {
    let kept = theirs.output.len().min(limits::RECORDED_OUTPUT);
    let verdict = if theirs.output[..kept] == ours.output {
        "the same"
    } else {
        "another"
    };
    format!("Made from the RPN; {name} has {verdict} output")
}
