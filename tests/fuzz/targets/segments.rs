//! The scan that cuts `.Z` into pieces, and finds an offset in it.
//!
//! A piece is larger than a fuzzer's inputs, so the input is a recipe: the lengths of segments, and
//! what to do to the sound file.

#![no_main]

use libfuzzer_sys::arbitrary::{Result, Unstructured};
use lz78_model::data::Rng;
use lz78_model::lzw::{self, Flags};

fn run(recipe: &mut Unstructured) -> Result<()> {
    let flags = Flags { max_bits: recipe.int_in_range(9..=16)?, block_mode: recipe.arbitrary()? };
    let lengths = (0..recipe.int_in_range(1..=4)?)
        .map(|_| Ok(recipe.int_in_range(0..=400_000)? >> recipe.int_in_range(0..=18)?));
    let lengths = lengths.collect::<Result<Vec<_>>>()?;
    let mut file = lzw::random(&lengths, flags, &mut Rng::new(recipe.arbitrary()?));
    for _ in 0..recipe.int_in_range(0..=3)? {
        let at = recipe.int_in_range(3..=file.len())?;
        match recipe.int_in_range(0..=2)? {
            0 => file.truncate(at),
            1 => file.insert(at, recipe.arbitrary()?),
            _ => file[at..]
                .iter_mut()
                .zip(recipe.arbitrary::<[u8; 2]>()?)
                .for_each(|(old, new)| *old = new),
        }
    }
    lz78_fuzz::check(&file);
    Ok(())
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    run(&mut Unstructured::new(input)).expect("a short recipe reads as zeros");
});
