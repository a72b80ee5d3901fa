//! `cargo bench [NAME]`: each row is a ratio to a peer that was measured in the same run.
//!
//! To add rows, write a function that returns them, and list it in `BENCHMARKS`.

mod grading;
mod measure;
mod memory;
mod operators;
mod phases;
mod programs;
mod row;
mod scaling;
mod sized;
mod sql;
mod startup;
mod workbench;

use std::env;
use std::process::ExitCode;

use row::Row;

type Benchmark = fn() -> Vec<Row>;

const BENCHMARKS: &[(&str, Benchmark)] = &[
    ("lua", programs::against_lua),
    ("python", programs::against_python),
    ("examples", programs::of_examples),
    ("memory", memory::rows),
    ("fpc", programs::against_fpc),
    ("scaling", scaling::rows),
    ("phases", phases::rows),
    ("pipeline", phases::against_last_release),
    ("startup", startup::rows),
    ("operators", operators::rows),
    ("grading", grading::rows),
    ("workbench", workbench::rows),
];

fn main() -> ExitCode {
    let (flags, filters): (Vec<_>, Vec<_>) =
        env::args().skip(1).partition(|word| word.starts_with('-'));
    if flags == [grading::PEER_FLAG] {
        grading::act_as_peer();
    }
    if flags == [operators::HOST_FLAG] {
        return operators::act_as_host();
    }
    // `cargo test --all-targets` runs this too, unoptimised and without the flag.
    if !flags.iter().any(|flag| flag == "--bench") {
        return ExitCode::SUCCESS;
    }
    let mut all_met = true;
    for (name, rows) in BENCHMARKS {
        if filters.is_empty() || filters.iter().any(|filter| name.contains(filter)) {
            println!("{name}");
            for row in rows() {
                println!("{row}");
                all_met &= row.is_met();
            }
        }
    }
    ExitCode::from(u8::from(!all_met))
}
