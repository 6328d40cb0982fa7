//! Fuzzes the code that splits a `.Z` file among threads, and the code that seeks in one.
//!
//! The recipe chooses the lengths of the segments, and how to damage the file. In a fuzzer's build
//! `lz78-core` uses pieces and checkpoints of a few hundred bytes, so small files have many of
//! them.

#![no_main]

use std::io::{Cursor, Read, Seek, SeekFrom};

use libfuzzer_sys::arbitrary::{Result, Unstructured};
use lz78_core::io::SeekReader;
use lz78_model::data::Rng;
use lz78_model::lzw::{self, Flags};

fn run(recipe: &mut Unstructured) -> Result<()> {
    let flags = Flags { max_bits: recipe.int_in_range(9..=16)?, block_mode: recipe.arbitrary()? };
    // Filling a table of wide codes takes a long segment, which is slow, so that is chosen rarely.
    let is_long = recipe.int_in_range(0..=u16::MAX)? == 1;
    let max_codes = if is_long { 2 << flags.max_bits } else { 4000 };
    let segment_lengths = (0..recipe.int_in_range(1..=4)?)
        .map(|_| Ok(recipe.int_in_range(0..=max_codes)? >> recipe.int_in_range(0..=12)?))
        .collect::<Result<Vec<_>>>()?;
    let mut file = lzw::random(&segment_lengths, flags, &mut Rng::new(recipe.arbitrary()?));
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

    let Some((original, _)) = lz78_fuzz::check_all_decoders(&file) else { return Ok(()) };
    let mut reader = SeekReader::new(Cursor::new(&file)).unwrap();
    for _ in 0..recipe.int_in_range(0..=4)? {
        let expected = &original[recipe.int_in_range(0..=original.len())?..];
        let mut found = vec![0; expected.len().min(100)];
        reader.seek(SeekFrom::End(-(expected.len() as i64))).unwrap();
        reader.read_exact(&mut found).unwrap();
        assert!(expected.starts_with(&found), "wrong bytes after a seek");
    }
    Ok(())
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| lz78_fuzz::run_recipe(input, run));
