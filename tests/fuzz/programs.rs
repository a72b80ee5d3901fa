//! The targets that take a program, as its text or as the file of a phase, and run it.

use std::io;
use std::sync::{Arc, LazyLock};

use super::{DIVIDER, Verdict, project, refusal, verdict_of};
use base::files::{Content, Format, PhaseFile, RpnFile, RunFile, TokenFile, TreeFile};
use base::source::{Phase, Source};
use base::words;
use exec::Options;
use grading::case::Case;
use grading::marking::{self, Origin, Reference, Strictness};
use language::{Language, builtin};
use parse::parse;
use pipeline::{lex, rpn};

const STEPS: u64 = 20_000;
/// A trace spells out the stack at each step, so only the start of a run is traced.
const TRACED_STEPS: u64 = 1_500;
const MEMORY: u64 = 2 << 20;
const OUTPUT: usize = 64 << 10;
const INPUT: &str = "3 2\n-1 2.5\nword\n\n7\n";
/// What two runs of one program may differ in.
const UNSTEADY_WORDS: [&str; 4] = ["now", "measure_time", "mem_in_use", "mem_info"];

pub(super) fn pipeline(language: &str, program: &Source) -> Verdict {
    let language = built_in(language);
    from_tokens(&lex(program, language), language)
}

pub(super) fn postfix(file: &Source) -> Verdict {
    run(&words::postfix::read(file).map_err(refusal)?)
}

/// A main file, and perhaps a second: its map if that has no `.code`, and else each of its functions.
pub(super) fn psm(input: &Source) -> Verdict {
    let (main, second) = (input.text().split_once(DIVIDER)).unwrap_or((input.text(), ""));
    let beside = |name: &str| {
        (name.ends_with(".postfix") == second.contains(".code"))
            .then(|| Ok(Source::new(name, second)))
    };
    let code = pipeline::psm::read_with(&Source::new("input", main), &beside);
    assert!(!code.errors().is_empty() || words::verify(&code).is_ok());
    run(&code)
}

pub(super) fn rpn_file(file: &Source) -> Verdict {
    match Content::read(file).map_err(refusal)? {
        Content::Rpn(code) => run(&code),
        _ => Err("wrong-phase".into()),
    }
}

/// Reads a file, writes it in every format, marks it, and takes it through the later phases.
pub(super) fn phase_file(file: &Source) -> Verdict {
    let content = Content::read(file).map_err(refusal)?;
    mark(file, content.maker());
    match &content {
        Content::Tokens(tokens) | Content::Leaves(tokens) => {
            rewrite(tokens, Phase::Lex);
            from_tokens(tokens, built_in(&tokens.header.language))
        }
        Content::Tree(tree) => {
            rewrite(tree, Phase::Parse);
            from_tree(tree, built_in(&tree.header.language))
        }
        Content::Rpn(code) => {
            rewrite(code, Phase::Rpn);
            run(code)
        }
        Content::Run(run) => {
            rewrite(run, Phase::Exec);
            verdict_of(run.errors(), &run.header.source)
        }
        Content::Plain => Err("wrong-phase".into()),
    }
}

/// What is written as RON or as JSON must read back as the same file.
fn rewrite(file: &dyn PhaseFile, phase: Phase) {
    let ron = file.to_text(Format::Ron).unwrap();
    for &format in Format::offered_by(phase)
        .iter()
        .filter(|&&it| it != Format::Png && it != Format::Psm)
    {
        let text = file.to_text(format).unwrap();
        if matches!(format, Format::Ron | Format::Json) {
            let again = grading::compare::rewrite(&Source::new("again", &text), Format::Ron);
            assert_eq!(again.unwrap(), ron);
        }
    }
}

/// Grades the file as a student's answer.
fn mark(answer: &Source, phase: Phase) {
    static REFERENCE: LazyLock<Reference> = LazyLock::new(|| {
        let program = project().join("tests/formats/1/sample.z99");
        let case = Case::new(program, Arc::new(Language::find("z99").unwrap()), None);
        Reference::new(&case).unwrap()
    });
    let (answer, strictness) = (answer.text().as_bytes(), Strictness::default());
    let mark = marking::mark(
        &REFERENCE,
        phase,
        answer,
        marking::Folder::NONE,
        Origin::File,
        &strictness,
    )
    .unwrap();
    assert!((0.0..=1.0).contains(&mark.score));
    assert_eq!(mark.score == 1.0, mark.findings.is_empty());
}

/// Any other name gives Z99, since it would be the path of a file.
fn built_in(name: &str) -> &'static Language {
    static ALL: LazyLock<Vec<Language>> = LazyLock::new(|| {
        Vec::from_iter(
            builtin::ALL
                .iter()
                .map(|it| Language::built_in(it).unwrap()),
        )
    });
    let named = ALL.iter().find(|language| language.name == name);
    named.unwrap_or_else(|| built_in(builtin::DEFAULT))
}

pub(super) fn from_tokens(tokens: &TokenFile, language: &Language) -> Verdict {
    from_tree(&parse(tokens, language), language)
}

fn from_tree(tree: &TreeFile, language: &Language) -> Verdict {
    run(&rpn(tree, language).map_err(refusal)?)
}

/// Verifies and runs the code. A trace takes the general path, and must end as the fast one does.
fn run(code: &RpnFile) -> Verdict {
    let Ok(fast) = confined(STEPS, |input, output, options| {
        pipeline::exec(code, input, output, options)
    }) else {
        return Err("endless-output".into());
    };
    let is_steady = !(code.code.iter()).any(|item| UNSTEADY_WORDS.contains(&&*item.word));
    if is_steady && fast.steps > 0 {
        compare_paths(code, &fast);
    }
    verdict_of(fast.errors(), &fast.header.source)
}

fn compare_paths(code: &RpnFile, fast: &RunFile) {
    // The explorer's recording and `--trace` take turns.
    let general = confined(TRACED_STEPS, |input, output, options| {
        let purpose = match code.code.len().is_multiple_of(2) {
            true => exec::Purpose::Record(&mut Default::default()),
            false => exec::Purpose::Trace(&mut |_| Ok(())),
        };
        pipeline::run(code, input, output, options, purpose)
    });
    let general = general.unwrap();
    let ends_in = |run: &RunFile, code| run.errors().iter().any(|fault| fault.code == code);
    // The collector runs at other moments, so one path may still have room.
    if ends_in(fast, "memory-limit") || ends_in(&general, "memory-limit") {
        return;
    }
    if ends_in(&general, exec::STEP_LIMIT) {
        return assert!(fast.output.starts_with(&general.output));
    }
    // The fast path may count its steps by the block.
    let text = |run| RunFile { steps: 0, ..run }.to_text(Format::Ron).unwrap();
    assert_eq!(text(fast.clone()), text(general));
}

/// A run that has no files, no terminal, the same random numbers, and never sleeps, as no run
/// with a limit on steps does.
fn confined(
    steps: u64,
    run: impl FnOnce(&mut dyn io::Read, &mut dyn io::Write, &Options) -> io::Result<RunFile>,
) -> io::Result<RunFile> {
    fastrand::seed(1);
    let options = (Options::default().no_files(true))
        .max_steps(steps)
        .max_memory(MEMORY);
    run(
        &mut INPUT.as_bytes(),
        &mut &mut vec![0; OUTPUT][..],
        &options,
    )
}
