//! Fuzzes `SeekReader` with sequences of reads, seeks and retries on damaged and failing inputs.
//!
//! This runs the same check as the seeded test in `tests/model`, with the fuzzer making the
//! choices.

#![no_main]

#[path = "../../model/tests/core/seek_model.rs"]
mod seek_model;

use std::sync::LazyLock;

use libfuzzer_sys::arbitrary::{Result, Unstructured};
use seek_model::{Sample, check_random_sequence, samples};

static SMALL_SAMPLES: LazyLock<Vec<Sample>> = LazyLock::new(|| samples(&[0, 4, 300, 8000]));
/// These have several LZ78 epochs. They are slow to check, so they are chosen rarely.
static LARGE_SAMPLES: LazyLock<Vec<Sample>> = LazyLock::new(|| samples(&[600_000]));

fn run(recipe: &mut Unstructured) -> Result<()> {
    let samples = if recipe.arbitrary::<u8>()? == 1 { &LARGE_SAMPLES } else { &SMALL_SAMPLES };
    let operations = recipe.int_in_range(1..=20)?;
    check_random_sequence(samples, operations, &mut |bound| recipe.choose_index(bound).unwrap());
    Ok(())
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| lz78_fuzz::run_recipe(input, run));
