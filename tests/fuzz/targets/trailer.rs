//! The checksum trailer.
//!
//! A fuzzer would never guess a checksum, so the input is a recipe: an original, how to encode it,
//! and what to do to the sound file.

#![no_main]

use libfuzzer_sys::arbitrary::{Result, Unstructured};
use lz78_model::{data, huffman, lz78, trailer, with_trailer};

/// A stream and its trailer, which may be sound in itself and yet lie.
fn stream(recipe: &mut Unstructured) -> Result<(Vec<u8>, Vec<u8>)> {
    let length = recipe.int_in_range(0..=100)?.min(recipe.len());
    let mut original = recipe.bytes(length)?.to_vec();
    let (stream, header) = match recipe.arbitrary()? {
        0..128u8 => (lz78::encode(&original), lz78::HEADER_SIZE),
        // A second epoch is slow, so it is rare.
        128 => {
            original.extend(data::noise(0, lz78::EPOCH_PAIRS - 1));
            (lz78::write(&lz78::parse_with(&original, || 1)), lz78::HEADER_SIZE)
        }
        _ => {
            let stream = huffman::encode(&original);
            let header = huffman::payload_offset(&stream);
            (stream, header)
        }
    };
    if !recipe.ratio(1, 4)? {
        return Ok((with_trailer(&stream), original));
    }
    let mut entries = vec![trailer::entry(&original); recipe.int_in_range(0..=3)?];
    for (size, crc) in &mut entries {
        *size ^= lie(recipe)?;
        *crc ^= lie(recipe)? as u32;
    }
    let trailer = trailer::write(&stream[..header], &entries, stream.len() as u64 ^ lie(recipe)?);
    Ok(([stream, trailer].concat(), original))
}

/// Nothing, or a few bits at any place.
fn lie(recipe: &mut Unstructured) -> Result<u64> {
    let bits = if recipe.arbitrary()? { recipe.arbitrary::<u8>()? } else { 0 };
    Ok(u64::from(bits) << recipe.int_in_range(0..=56)?)
}

fn run(recipe: &mut Unstructured) -> Result<()> {
    let streams = recipe.int_in_range(1..=3)?;
    let parts = (0..streams).map(|_| stream(recipe)).collect::<Result<Vec<_>>>()?;
    let (files, originals): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
    let mut file = files.concat();
    let edits = recipe.int_in_range(0..=3)?;
    let mut one_bit = edits <= 1;
    for _ in 0..edits {
        let at = file.len() - recipe.int_in_range(1..=file.len())?;
        let kind = recipe.int_in_range(0..=4)?;
        one_bit &= kind == 0;
        match kind {
            0 => file[at] ^= 1 << recipe.int_in_range(0..=7)?,
            1 => file[at] = recipe.arbitrary()?,
            2 => file.insert(at, recipe.arbitrary()?),
            3 => {
                file[at..].iter_mut().take(recipe.int_in_range(1..=80)?).for_each(|byte| *byte = 0)
            }
            _ => file.truncate(at + 1),
        }
    }
    if let Some((data, checksums)) = lz78_fuzz::check(&file)
        && (one_bit || checksums == streams)
    {
        assert!(data == originals.concat(), "wrong output, and no error");
    }
    Ok(())
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    run(&mut Unstructured::new(input)).expect("a short recipe reads as zeros");
});
