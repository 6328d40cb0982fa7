//! Fuzzes the verification of checksum trailers.
//!
//! The recipe chooses some originals, how to encode them, and how to damage the file.

#![no_main]

use libfuzzer_sys::arbitrary::{Result, Unstructured};
use lz78_model::{data, huffman, lz78, trailer, with_trailer};

/// Returns a stream with a trailer, and its original. The trailer always matches its own CRC, but
/// may state wrong lengths and checksums for the stream.
fn make_stream(recipe: &mut Unstructured) -> Result<(Vec<u8>, Vec<u8>)> {
    let length = recipe.int_in_range(0..=100)?.min(recipe.len());
    let mut original = recipe.bytes(length)?.to_vec();
    let (stream, header) = match recipe.arbitrary()? {
        0..128u8 => (lz78::encode(&original), lz78::HEADER_SIZE),
        // A stream of two epochs is slow to check, so it is chosen rarely.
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
        *size ^= bit_errors(recipe)?;
        *crc ^= bit_errors(recipe)? as u32;
    }
    let trailer =
        trailer::write(&stream[..header], &entries, stream.len() as u64 ^ bit_errors(recipe)?);
    Ok(([stream, trailer].concat(), original))
}

/// Zero, or a few bits at any position, to XOR into a field.
fn bit_errors(recipe: &mut Unstructured) -> Result<u64> {
    let bits = if recipe.arbitrary()? { recipe.arbitrary::<u8>()? } else { 0 };
    Ok(u64::from(bits) << recipe.int_in_range(0..=56)?)
}

fn run(recipe: &mut Unstructured) -> Result<()> {
    let streams = recipe.int_in_range(1..=3)?;
    let parts = (0..streams).map(|_| make_stream(recipe)).collect::<Result<Vec<_>>>()?;
    let (files, originals): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
    let mut file = files.concat();
    let edits = recipe.int_in_range(0..=3)?;
    let mut at_most_one_bit_flipped = edits <= 1;
    for _ in 0..edits {
        let at = file.len() - recipe.int_in_range(1..=file.len())?;
        let kind = recipe.int_in_range(0..=4)?;
        at_most_one_bit_flipped &= kind == 0;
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
    if let Some((data, checksums)) = lz78_fuzz::check_all_decoders(&file)
        && (at_most_one_bit_flipped || checksums == streams)
    {
        assert!(data == originals.concat(), "wrong output, and no error");
    }
    Ok(())
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| lz78_fuzz::run_recipe(input, run));
