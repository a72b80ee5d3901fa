//! `cargo bench [NAME]`: each row is a ratio to a peer that was measured in the same run.
//!
//! To add rows, write a module with a function that returns them, and list it in `BENCHMARKS`.

mod grading;
mod measure;
mod workbench;

use std::env;
use std::process::ExitCode;

use measure::Row;

type Benchmark = fn() -> Vec<Row>;

const BENCHMARKS: &[(&str, Benchmark)] =
    &[("grading", grading::rows), ("workbench", workbench::rows)];

fn main() -> ExitCode {
    if let Some(code) = measure::act_as_phasekit() {
        return code;
    }
    let (flags, filters): (Vec<_>, Vec<_>) =
        env::args().skip(1).partition(|word| word.starts_with('-'));
    // `cargo test --all-targets` runs this too, unoptimised and without the flag.
    if !flags.iter().any(|flag| flag == "--bench") {
        return ExitCode::SUCCESS;
    }
    let mut all_met = true;
    for (name, rows) in BENCHMARKS {
        if filters.is_empty() || filters.iter().any(|filter| name.contains(filter)) {
            for row in rows() {
                println!("{name}: {row}");
                all_met &= row.is_met();
            }
        }
    }
    ExitCode::from(u8::from(!all_met))
}
