//! The folder of a student's programs goes in; the commands that build and run them come out.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::{Failure, Refusal, Unmarked};
use base::files::Format;
use base::source::names::{quoted, shortened};
use base::source::{Encoding, Phase, Source, limits, read_ron};

pub(super) const MANIFEST: &str = "submission.ron";

/// The extensions of a phase that runs as it is, the preferred first, each with its interpreter.
const INTERPRETERS: &[(&str, &[&str])] = &[
    ("", &[]),
    #[cfg(windows)]
    ("exe", &[]),
    ("py", &[if cfg!(windows) { "python" } else { "python3" }]),
    ("js", &["node"]),
    ("mjs", &["node"]),
    ("jar", &["java", "-jar"]),
    ("java", &["java"]),
    ("rb", &["ruby"]),
    ("sh", &["bash"]),
];

/// Sources that are plainly meant as a phase, but that need a `submission.ron`.
const UNBUILT: &[&str] = &[
    "c", "cc", "cpp", "cs", "exe", "go", "hs", "kt", "pas", "rs", "ts",
];

/// A student's `submission.ron`. Each command is a line for the system's shell.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Manifest {
    build: Option<String>,
    lex: Option<String>,
    parse: Option<String>,
    rpn: Option<String>,
    exec: Option<String>,
    format: Option<Format>,
}

impl Manifest {
    /// A folder without one has the default.
    pub fn read(folder: &Path) -> Result<Self, Failure> {
        let Some((_, path)) = programs_in(folder)
            .into_iter()
            .find(|(name, _)| name == MANIFEST)
        else {
            return Ok(Self::default());
        };
        let file = File::open(path).map_err(Unmarked::unreadable)?;
        let manifest: Self = Source::read(MANIFEST, file, Encoding::UTF_8, limits::MANIFEST)
            .and_then(|source| read_ron(&source))
            .map_err(|error| {
                let cause = error
                    .diagnostics()
                    .next()
                    .map_or("", |first| first.message());
                let cause = shortened(cause, 200);
                Refusal::new("bad-manifest", format!("`{MANIFEST}`: {cause}")).with_detail(&error)
            })?;
        match manifest.format() {
            Format::Json | Format::Ron => Ok(manifest),
            other => Err(Refusal::new(
                "bad-manifest",
                format!("`{MANIFEST}` asks for `{other}`; a phase reads `json` or `ron`"),
            )
            .into()),
        }
    }

    pub fn format(&self) -> Format {
        self.format.unwrap_or(Format::Json)
    }

    pub fn build_command(&self) -> Option<Vec<String>> {
        self.build
            .as_deref()
            .filter(|line| !line.trim().is_empty())
            .map(|line| shell(line, ""))
    }

    /// The command that the manifest gives for a phase, or else the one that its file implies.
    pub fn command(&self, phase: Phase, folder: &Path) -> Option<Result<Vec<String>, Refusal>> {
        if let Some(line) = [&self.lex, &self.parse, &self.rpn, &self.exec][phase as usize] {
            return Some(Ok(shell(line, " \"$@\"")));
        }
        let files = programs_in(folder);
        let with_extension = |extension: &str| {
            files
                .iter()
                .find(|(name, _)| phase_and_extension(name) == Some((phase, extension)))
        };
        for (extension, interpreter) in INTERPRETERS {
            if let Some((_, path)) = with_extension(extension) {
                let mut command: Vec<String> =
                    interpreter.iter().map(|&word| word.to_owned()).collect();
                if command.is_empty() {
                    command.extend(interpreter_named_in(path));
                }
                command.push(path.to_string_lossy().into_owned());
                return Some(Ok(command));
            }
        }
        let (name, _) = UNBUILT
            .iter()
            .find_map(|extension| with_extension(extension))?;
        let message = format!(
            "cannot run {}; give `build` and `{phase}` commands in `{MANIFEST}`",
            quoted(name)
        );
        Some(Err(Refusal::new("not-started", message)))
    }
}

/// The interpreter that we chose for a command, by its file's extension.
pub(super) fn interpreter_of(command: &[String]) -> Option<&'static str> {
    let mut names = INTERPRETERS.iter().filter_map(|(_, words)| words.first());
    names
        .find(|name| command.first().is_some_and(|first| first == *name))
        .copied()
}

/// The interpreter of a phase whose file has this name, in lower case.
pub(super) fn interpreter_for(name: &str) -> Option<&'static str> {
    let (_, extension) = phase_and_extension(name)?;
    let (_, words) = INTERPRETERS.iter().find(|(known, _)| *known == extension)?;
    words.first().copied()
}

/// Whether a file of this name, in lower case, makes its folder one of programs.
pub fn is_program(name: &str) -> bool {
    let is_known = |extension| {
        UNBUILT.contains(&extension) || INTERPRETERS.iter().any(|(known, _)| *known == extension)
    };
    name == MANIFEST || phase_and_extension(name).is_some_and(|(_, extension)| is_known(extension))
}

/// Reads `lex-phase.py`, and `lex_phase.py`, which is the name that Python can import.
pub(super) fn phase_and_extension(name: &str) -> Option<(Phase, &str)> {
    let (stem, extension) = name.split_once('.').unwrap_or((name, ""));
    let phase = stem.strip_suffix("phase")?.strip_suffix(['-', '_'])?;
    Some((Phase::named(phase)?, extension))
}

/// The words of a `#!` line. The system would take a CR at its end for part of the name.
fn interpreter_named_in(script: &Path) -> Vec<String> {
    let mut start = Vec::new();
    // A file that cannot be read fails when it is run, and that failure is the one to report.
    let _ = File::open(script).and_then(|file| file.take(256).read_to_end(&mut start));
    let start = String::from_utf8_lossy(&start);
    let line = start
        .trim_start_matches('\u{FEFF}')
        .strip_prefix("#!")
        .and_then(|rest| rest.lines().next());
    line.unwrap_or_default()
        .split_whitespace()
        .map(str::to_owned)
        .collect()
}

/// `arguments` is how a Unix shell passes on what follows the command, unread and unsplit.
fn shell(line: &str, arguments: &str) -> Vec<String> {
    if cfg!(windows) {
        let words = ["cmd", "/C"].into_iter().chain(line.split_whitespace());
        return words.map(str::to_owned).collect();
    }
    let script = format!("{}{arguments}", line.trim());
    ["/bin/sh", "-c", &script, "sh"].map(str::to_owned).into()
}

/// The programs in a folder, sorted, each with its name in lower case. A build may have made links.
fn programs_in(folder: &Path) -> Vec<(String, PathBuf)> {
    let real_folder = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
    let is_own_file = |path: &Path| {
        path.canonicalize()
            .is_ok_and(|real| real.starts_with(&real_folder) && real.is_file())
    };
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut files: Vec<_> = entries
        .map(|entry| {
            (
                entry.file_name().to_string_lossy().to_lowercase(),
                entry.path(),
            )
        })
        .filter(|(name, path)| is_program(name) && is_own_file(path))
        .collect();
    files.sort();
    files
}
