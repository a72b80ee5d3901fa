//! What a student's file is, as far as its name tells. Names are given [`folded`](crate::paths::folded).

use std::path::{Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

use crate::handout::STARTER;
use base::source::Phase;
use base::source::names::named_enum;

pub const MANIFEST: &str = "submission.ron";
pub const WHOLE_PROGRAM: &str = "run";
pub const PLAIN_OUTPUT: &str = ".out";
pub const EXERCISE_ENDING: &str = ".txt";

/// How the names of each phase's answer files end.
pub const ENDINGS: [&[&str]; 4] = [
    &[".tokens.json", ".tokens.ron"],
    &[".tree.json", ".tree.ron"],
    &[".rpn.json", ".rpn.ron", ".rpn.postfix", ".postfix"],
    &[".run.json", ".run.ron", PLAIN_OUTPUT],
];

/// The extensions of a phase that runs as it is, the preferred first, each with its interpreter.
pub const INTERPRETERS: &[(&str, &[&str])] = &[
    #[cfg(windows)]
    ("exe", &[]),
    #[cfg(windows)]
    ("bat", &[]),
    #[cfg(windows)]
    ("cmd", &[]),
    ("", &[]),
    ("py", &[if cfg!(windows) { "python" } else { "python3" }]),
    ("js", &["node"]),
    ("mjs", &["node"]),
    ("jar", &["java", "-jar"]),
    ("java", &["java"]),
    ("rb", &["ruby"]),
    ("sh", &["bash"]),
];

/// Sources that are plainly meant as a phase, but that need a `submission.ron`.
pub const UNBUILT: &[&str] = &[
    "c", "cc", "cpp", "cs", "exe", "go", "hs", "kt", "pas", "rs", "ts",
];

/// What systems and tools leave in a folder. `.python-version` would ask for an interpreter
/// that only the student's machine has.
#[rustfmt::skip]
const CLUTTER: &[&str] = &[
    "__MACOSX", ".DS_Store", "Thumbs.db", "desktop.ini", ".git", ".idea", ".vscode", ".venv",
    "__pycache__", ".python-version",
];

named_enum! {
    /// What an assignment asks for. It is never guessed from a submission: a copy of our grammar
    /// must not pass for a student's machine.
    #[derive(Default)]
    pub enum HandIn as "kind of submission" {
        /// For each phase, answer files or a program.
        #[default]
        Phases = "phases",
        /// One interpreter or compiler, which takes a program from its source to its output.
        Program = "program",
        /// A `.l`, a `.y` and a `.ron`.
        Language = "language",
        /// A text file for each exercise on paper.
        Exercises = "exercises",
    }
}

impl HandIn {
    /// Those whose files can be told without the assignment. Any folder may have a `.txt`.
    pub(crate) const TELLING: [Self; 3] = [Self::Phases, Self::Program, Self::Language];

    /// Whether a file of this name is what was asked for.
    pub(super) fn is_work(self, name: &str) -> bool {
        match self {
            Self::Phases => is_answer(name) || self.is_program(name),
            Self::Program => self.is_program(name),
            Self::Language => name.ends_with(".y"),
            Self::Exercises => name.ends_with(EXERCISE_ENDING),
        }
    }

    /// Whether a file of this name makes its folder one of programs.
    pub fn is_program(self, name: &str) -> bool {
        let is_known = |(_, extension)| {
            let mut known = INTERPRETERS.iter().map(|(known, _)| *known);
            UNBUILT.contains(&extension) || known.any(|known| known == extension)
        };
        self != Self::Exercises
            && (name == MANIFEST || self.phase_and_extension(name).is_some_and(is_known))
    }

    /// Reads `lex-phase.py`, and `lex_phase.py`, which is the name that Python can import. A whole
    /// program answers for `exec`.
    pub(super) fn phase_and_extension(self, name: &str) -> Option<(Phase, &str)> {
        let (stem, extension) = name.split_once('.').unwrap_or((name, ""));
        if self == Self::Program {
            return (stem == WHOLE_PROGRAM).then_some((Phase::Exec, extension));
        }
        let phase = stem.strip_suffix("phase")?.strip_suffix(['-', '_'])?;
        Some((Phase::named(phase)?, extension))
    }

    /// The interpreter of a program whose file has this name.
    pub(super) fn interpreter_for(self, name: &str) -> Option<&'static str> {
        let (_, extension) = self.phase_and_extension(name)?;
        let (_, words) = INTERPRETERS.iter().find(|(known, _)| *known == extension)?;
        words.first().copied()
    }
}

pub fn is_answer(name: &str) -> bool {
    phase_answered_by(name).is_some()
}

pub fn phase_answered_by(name: &str) -> Option<Phase> {
    let fits = |phase: &Phase| (ENDINGS[*phase as usize].iter()).any(|end| name.ends_with(end));
    Phase::ALL.into_iter().find(fits)
}

pub fn is_interpreter(name: &str) -> bool {
    (INTERPRETERS.iter()).any(|(_, words)| words.first() == Some(&name))
}

/// The name is as it stands, not folded.
pub fn is_clutter(name: &str) -> bool {
    CLUTTER.contains(&name) || name.starts_with("._")
}

/// Whether `path` is in the copy of our handout's `starter` that lies below the student's `work`.
pub fn is_starter(path: &Path, work: &Path) -> bool {
    let below = path.strip_prefix(work);
    below.is_ok_and(|below| below.iter().any(|folder| folder == STARTER))
}

/// A path as a keyboard types it, which is how a student's program will ask for it.
pub fn composed(path: &Path) -> PathBuf {
    let text = path.to_str();
    text.map_or(path.into(), |text| text.nfc().collect::<String>().into())
}
