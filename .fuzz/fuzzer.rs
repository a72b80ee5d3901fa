//! Hands one target of `tests/fuzz/` to libFuzzer. `run` tells it which.

#![no_main]

use std::env;
use std::sync::LazyLock;

use fuzz::Fuzzer;
use libfuzzer_sys::{fuzz_mutator, fuzz_target, fuzzer_mutate};

static FUZZER: LazyLock<Fuzzer> =
    LazyLock::new(|| Fuzzer::new(&env::var("FUZZ_TARGET").unwrap_or_default()));

fuzz_target!(init: FUZZER.sow(), |input: &[u8]| FUZZER.check(input));

fuzz_mutator!(|buffer: &mut [u8], size: usize, most: usize, seed: u32| {
    // libFuzzer's own changes are to bytes, which few readers let pass.
    if seed.is_multiple_of(8) {
        return fuzzer_mutate(buffer, size, most);
    }
    let mutant = FUZZER.mutate(&buffer[..size], seed.into());
    let size = mutant.len().min(most);
    buffer[..size].copy_from_slice(&mutant[..size]);
    size
});
