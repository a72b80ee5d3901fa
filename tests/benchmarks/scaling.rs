//! The four phases on a large program, against the same on one a tenth of its size. A row shows
//! the phase whose time, or peak memory, grows most.

use std::fs;
use std::path::Path;

use crate::measure::{Job, Measured, race};
use crate::row::Row;
use crate::sized::{EXTENSIONS, Shape, program};

const TARGET: f64 = 12.0;
const PHASES: [&str; 4] = ["lex", "parse", "rpn", "exec"];

/// Each shape with its larger size, and the format of the files between the phases.
const INPUTS: [(Shape, usize, &str); 7] = [
    (Shape::Lines, 100_000, "json"),
    (Shape::Lines, 100_000, "ron"),
    (Shape::LongLine, 20_000, "json"),
    (Shape::Names, 10_000, "json"),
    (Shape::Routines, 10_000, "json"),
    (Shape::Terms, 10_000, "json"),
    (Shape::Arms, 2_000, "json"),
];

pub fn rows() -> Vec<Row> {
    let scratch = tempfile::tempdir().unwrap();
    let mut rows = Vec::new();
    for (shape, size, format) in INPUTS {
        for extension in EXTENSIONS {
            let Some(phases) = measure(shape, extension, size, format, scratch.path()) else {
                continue;
            };
            let steepest = |cost: fn(&Measured) -> f64| {
                let growth = |(_, large, small): &&(_, _, _)| cost(large) / cost(small);
                let steeper = |one: &_, other: &_| growth(one).total_cmp(&growth(other));
                phases.iter().max_by(steeper).unwrap()
            };
            let what = format!("{extension}, {shape:?} {size} / {}, {format}", size / 10);
            let (phase, large, small) = steepest(|measured| measured.seconds);
            rows.push(Row::time(
                format!("{what}: {phase} time"),
                large,
                small,
                TARGET,
            ));
            let (phase, large, small) = steepest(|measured| measured.mebibytes);
            rows.push(Row::memory(
                format!("{what}: {phase} memory"),
                large,
                small,
                TARGET,
            ));
        }
    }
    rows
}

/// Each phase, with its cost on the large program and on the small one.
fn measure(
    shape: Shape,
    extension: &str,
    size: usize,
    format: &str,
    folder: &Path,
) -> Option<Vec<(&'static str, Measured, Measured)>> {
    let programs = [
        program(shape, extension, size)?,
        program(shape, extension, size / 10)?,
    ];
    let files = ["large", "small"].map(|name| format!("{name}.{extension}"));
    // What each phase prints is the input of the next, and the last prints the answer.
    let mut inputs = programs
        .each_ref()
        .map(|program| program.text.clone().into_bytes());
    let mut phases = Vec::new();
    for phase in PHASES {
        let jobs = [0, 1].map(|side| {
            let (file, flags) = match phase {
                "lex" => (files[side].clone(), format!(" --format {format}")),
                "exec" => (format!("{}.{format}", files[side]), String::new()),
                _ => (
                    format!("{}.{format}", files[side]),
                    format!(" --format {format}"),
                ),
            };
            fs::write(folder.join(&file), &inputs[side]).unwrap();
            Job::ours(&format!("{phase}-phase {file}{flags}"), folder)
        });
        let [mut large, mut small]: [Measured; 2] = race(&jobs.each_ref()).try_into().ok().unwrap();
        inputs = [&mut large, &mut small].map(|measured| std::mem::take(&mut measured.output));
        phases.push((phase, large, small));
    }
    for (output, program) in inputs.iter().zip(&programs) {
        let output = String::from_utf8_lossy(output);
        assert_eq!(
            output.lines().last(),
            Some(&*program.answer),
            "{shape:?} in {extension}"
        );
    }
    Some(phases)
}
