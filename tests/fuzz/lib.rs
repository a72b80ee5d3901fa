//! The fuzz targets: any bytes go in, and no panic, hang or disagreement may come out.
//!
//! `course-notes/fuzzing.md` is their manual.

mod languages;
mod mutate;
mod programs;
mod regexes;
mod seeds;

use std::path::Path;

use base::source::{Diagnostic, Error, Severity, Source, render};
use mutate::Mutator;

/// An input is taken, or else refused with this code.
type Verdict = Result<(), String>;

struct Target {
    name: &'static str,
    check: fn(&Source) -> Verdict,
    /// Sound inputs, and nearly sound ones.
    seeds: fn() -> Vec<String>,
    /// The pages of the manual whose code spans are its dictionary.
    pages: &'static [&'static str],
}

macro_rules! pipeline {
    ($language:literal, $pages:expr) => {
        Target {
            name: $language,
            check: |program| programs::pipeline($language, program),
            seeds: || seeds::programs($language),
            pages: &$pages,
        }
    };
}

static TARGETS: &[Target] = &[
    Target {
        name: "phase-file",
        check: programs::phase_file,
        seeds: seeds::phase_files,
        pages: &["file-formats"],
    },
    Target {
        name: "postfix",
        check: programs::postfix,
        seeds: seeds::postfix,
        pages: &["words", "library-words"],
    },
    Target {
        name: "psm",
        check: programs::psm,
        seeds: seeds::psm,
        pages: &["psm"],
    },
    Target {
        name: "rpn",
        check: programs::rpn_file,
        seeds: seeds::rpn_files,
        pages: &["words", "library-words", "methan0l-words"],
    },
    Target {
        name: "template",
        check: languages::templates,
        seeds: seeds::templates,
        pages: &["templates", "words"],
    },
    Target {
        name: "flex",
        check: languages::lexer,
        seeds: seeds::lexers,
        pages: &["flex-and-bison", "own-language"],
    },
    Target {
        name: "bison",
        check: languages::grammar,
        seeds: seeds::grammars,
        pages: &["flex-and-bison", "conflicts"],
    },
    Target {
        name: "regex",
        check: regexes::regex,
        seeds: regexes::seeds,
        pages: &["regex"],
    },
    Target {
        name: "textbook",
        check: languages::textbook,
        seeds: seeds::textbook_grammars,
        pages: &["notation"],
    },
    pipeline!("z99", ["z99"]),
    pipeline!("calc", ["calc"]),
    pipeline!("ls", ["ls"]),
    pipeline!("pascal", ["pascal"]),
    pipeline!("methan0l", ["methan0l", "methan0l-library"]),
];

/// Stands between the files of an input that has several.
const DIVIDER: &str = "\n\x0c\n";

/// One target, with what its inputs are made from.
pub struct Fuzzer {
    target: &'static Target,
    seeds: Vec<String>,
    mutator: Mutator,
}

impl Fuzzer {
    /// Panics if there is no such target.
    pub fn new(name: &str) -> Self {
        let Some(target) = TARGETS.iter().find(|target| target.name == name) else {
            let names = Vec::from_iter(TARGETS.iter().map(|target| target.name));
            panic!("the targets are {names:?}, and not {name:?}");
        };
        let seeds = (target.seeds)();
        Self {
            target,
            mutator: Mutator::new(&seeds, &seeds::dictionary(target.pages)),
            seeds,
        }
    }

    /// Adds the seeds to the target's corpus.
    pub fn sow(&self) {
        let corpus = project().join(".fuzz/corpus").join(self.target.name);
        std::fs::create_dir_all(&corpus).unwrap();
        for (number, seed) in self.seeds.iter().enumerate() {
            std::fs::write(corpus.join(format!("seed-{number}")), seed).unwrap();
        }
    }

    /// Panics on a fault.
    pub fn check(&self, input: &[u8]) {
        let _ = self.target.verdict(input);
    }

    /// The input with a few of its words changed.
    pub fn mutate(&self, input: &[u8], seed: u64) -> Vec<u8> {
        self.mutator.mutate(input, seed)
    }
}

impl Target {
    fn verdict(&self, input: &[u8]) -> Verdict {
        (self.check)(&Source::decode("input", input, Default::default()))
    }
}

fn project() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))
}

/// Every message is rendered, as it would be for a user.
fn refusal(error: Error) -> String {
    assert!(!error.to_string().is_empty());
    error.diagnostics().next().unwrap().code.clone()
}

fn verdict_of(faults: &[Diagnostic], source: &Source) -> Verdict {
    let shown = render(
        &faults[..faults.len().min(3)],
        source,
        Severity::Error,
        false,
    );
    assert_eq!(shown.is_empty(), faults.is_empty());
    faults.first().map_or(Ok(()), |it| Err(it.code.clone()))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `faults/TARGET/NAME.VERDICT` is the smallest input of a fault that is mended.
    #[test]
    fn each_fault_that_was_found_has_its_verdict() {
        let faults = seeds::files_in("tests/fuzz/faults");
        assert!(!faults.is_empty());
        for path in faults {
            let folder = path.parent().unwrap();
            let target = TARGETS.iter().find(|target| folder.ends_with(target.name));
            let verdict = target.unwrap().verdict(&std::fs::read(&path).unwrap());
            let code = verdict.err().unwrap_or("ok".into());
            assert_eq!(path, path.with_extension(code));
        }
    }

    /// A target whose mutants are all refused would find nothing behind its reader.
    #[test]
    fn each_target_takes_some_mutants_and_refuses_others() {
        for target in TARGETS {
            let fuzzer = Fuzzer::new(target.name);
            let mut verdicts = (fuzzer.seeds.iter().cycle().zip(0..300)).map(|(seed, number)| {
                (fuzzer.target).verdict(&fuzzer.mutate(seed.as_bytes(), number))
            });
            assert!(verdicts.any(|it| it.is_ok()), "{}", target.name);
            assert!(verdicts.any(|it| it.is_err()), "{}", target.name);
        }
    }
}
