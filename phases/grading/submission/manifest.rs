//! The commands that build and run a student's programs: those of `submission.ron`, or else those
//! that the names of the files imply.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::contents::is_file_within;
use super::names::{HandIn, INTERPRETERS, MANIFEST, UNBUILT, WHOLE_PROGRAM};
use super::refusal::Refusal;
use super::unmarked::{Failure, Unmarked};
use crate::paths::{entries_of, folded_name};
use base::files::Format;
use base::source::names::{quoted, shortened};
use base::source::{Diagnostic, Encoding, Phase, Source, limits, read_ron};

/// A student's `submission.ron`. Each command is a line for the system's shell.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Manifest {
    build: Option<String>,
    lex: Option<String>,
    parse: Option<String>,
    rpn: Option<String>,
    exec: Option<String>,
    run: Option<String>,
    format: Option<Format>,
}

impl Manifest {
    /// A folder without one has the default.
    pub fn read(folder: &Path) -> Result<Self, Failure> {
        let Some(path) = file_in(folder, |name| name == MANIFEST) else {
            return Ok(Self::default());
        };
        let file = File::open(path).map_err(Unmarked::unreadable)?;
        let source = Source::read(MANIFEST, file, Encoding::UTF_8, limits::MANIFEST);
        let read = source.and_then(|source| read_ron::<Self>(&source));
        let manifest = read.map_err(|error| {
            let cause = error.diagnostics().next().map_or("", Diagnostic::message);
            let message = format!("`{MANIFEST}`: {}", shortened(cause, 200));
            Refusal::new("bad-manifest", message).with_detail(&error)
        })?;
        let format = manifest.format();
        if !matches!(format, Format::Json | Format::Ron) {
            let fault = format!("`{MANIFEST}` asks for `{format}`; a phase reads `json` or `ron`");
            return Err(Refusal::new("bad-manifest", fault).into());
        }
        Ok(manifest)
    }

    pub fn format(&self) -> Format {
        self.format.unwrap_or(Format::Json)
    }

    pub fn build_command(&self) -> Option<Vec<String>> {
        let line = self.build.as_deref()?;
        (!line.trim().is_empty()).then(|| shell(line, ""))
    }

    /// The command that the manifest gives for a phase, or else the one that its file implies.
    pub fn command(
        &self,
        hand_in: HandIn,
        phase: Phase,
        folder: &Path,
    ) -> Option<Result<Vec<String>, Refusal>> {
        let of_phases = [&self.lex, &self.parse, &self.rpn, &self.exec];
        let (field, line) = match hand_in {
            HandIn::Program => (WHOLE_PROGRAM, &self.run),
            _ => (phase.name(), of_phases[phase as usize]),
        };
        if let Some(line) = line {
            return Some(Ok(shell(line, " \"$@\"")));
        }
        let with_extension = |extension: &&str| {
            file_in(folder, |name| {
                hand_in.phase_and_extension(name) == Some((phase, extension))
            })
        };
        for (extension, interpreter) in INTERPRETERS {
            if let Some(path) = with_extension(extension) {
                let mut command = match interpreter {
                    [] => interpreter_named_in(&path),
                    words => words.iter().map(|&word| word.to_owned()).collect(),
                };
                command.push(path.to_string_lossy().into_owned());
                return Some(Ok(command));
            }
        }
        let name = quoted(&folded_name(&UNBUILT.iter().find_map(with_extension)?));
        let fault =
            format!("cannot run {name}; give `build` and `{field}` commands in `{MANIFEST}`");
        Some(Err(Refusal::new("not-started", fault)))
    }
}

/// The words of a `#!` line, so that the script needs no `x` bit.
fn interpreter_named_in(script: &Path) -> Vec<String> {
    let mut start = Vec::new();
    // A file that cannot be read fails when it is run, and that failure is the one to report.
    let _ = File::open(script).and_then(|file| file.take(256).read_to_end(&mut start));
    let start = String::from_utf8_lossy(&start);
    let line = start.trim_start_matches('\u{FEFF}').lines().next();
    let words = line.and_then(|line| line.strip_prefix("#!")).unwrap_or("");
    words.split_whitespace().map(str::to_owned).collect()
}

/// `arguments` is how a Unix shell passes on what follows the command, unread and unsplit.
fn shell(line: &str, arguments: &str) -> Vec<String> {
    if cfg!(windows) {
        return vec!["cmd".to_owned(), line.to_owned()];
    }
    let script = format!("{}{arguments}", line.trim().replace("\r\n", "\n"));
    ["/bin/sh", "-c", &script, "sh"].map(str::to_owned).into()
}

/// The first file in `folder` whose folded name passes `test`. A build may have made links.
fn file_in(folder: &Path, test: impl Fn(&str) -> bool) -> Option<PathBuf> {
    let named = entries_of(folder).filter(|path| test(&folded_name(path)));
    let own = named.filter(|path| is_file_within(folder, path, &|_| false));
    own.min_by_key(|path| (folded_name(path), path.clone()))
}
