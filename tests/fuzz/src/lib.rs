//! What every target checks. Any input is a case, and a sound file is a good seed.

#[path = "../../model/tests/core/compare.rs"]
mod compare;

use std::io::{Cursor, Read, Seek, SeekFrom};
use std::num::NonZeroUsize;

use compare::{OUTPUT_LIMIT, Outcome, assert_same_bytes};
use lz78_core::Decoder;
use lz78_core::io::SeekReader;
use lz78_model::trailer::MARK;

/// `input` with `magic` over its start, so that no run is spent on another format.
pub fn with_magic(magic: &[u8], input: &[u8]) -> Vec<u8> {
    [magic, input.get(magic.len()..).unwrap_or_default()].concat()
}

/// Decodes `file` whole, in pieces, on threads, by seeking and by salvaging, and holds each against
/// the model. Returns the original and the number of checksums verified, if the file is sound.
pub fn check(file: &[u8]) -> Option<(Vec<u8>, u64)> {
    let whole = compare::check_against_model(file, "against the model");

    let (mut data, decoder) = (Vec::new(), Decoder::new().max_size(OUTPUT_LIMIT));
    let result = lz78_core::io::decode(file, &mut data, decoder, NonZeroUsize::new(2).unwrap());
    let result = result.map_err(|error| error.downcast().unwrap());
    Outcome { data, result }.assert_same(&whole, "on threads");

    let (mut salvaged, mut losses) = (Vec::new(), 0);
    let salvage =
        lz78_core::io::salvage(Cursor::new(file), &mut salvaged, OUTPUT_LIMIT, |_| losses += 1);
    let middle = whole.data.len() / 2;
    let second_half = read_from(file, middle as u64);

    if let Err(error) = &whole.result {
        assert!(salvage.is_err() || losses > 0, "salvage does not report: {error}");
    }
    let summary = whole.result.ok()?;
    if summary.warning.is_none() {
        assert!(salvage.is_ok() && losses == 0, "salvage reports damage in a sound file");
        assert_same_bytes(&salvaged, &whole.data, "salvaged");
    }
    // In trailing bytes it may find more.
    assert!(salvaged.starts_with(&whole.data), "salvage gives less than decoding");
    // A seek cannot tell a trailer that was forged inside the data from that of a damaged stream.
    let marks = file.windows(MARK.len()).filter(|&window| window == MARK).count() as u64;
    if marks == 2 * summary.checksums || file.starts_with(&lz78_model::lzw::MAGIC) {
        assert_same_bytes(&second_half.unwrap(), &whole.data[middle..], "after a seek");
    }
    Some((whole.data, summary.checksums))
}

fn read_from(file: &[u8], offset: u64) -> std::io::Result<Vec<u8>> {
    let (mut reader, mut data) = (SeekReader::new(Cursor::new(file))?, Vec::new());
    reader.seek(SeekFrom::Start(offset))?;
    reader.take(OUTPUT_LIMIT).read_to_end(&mut data)?;
    Ok(data)
}
