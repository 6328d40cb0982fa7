//! The checks and helpers that the fuzz targets share.
//!
//! Some targets treat the fuzzer's input as a compressed file. Others treat it as a *recipe*: a
//! list of choices from which they build a valid file and then damage it. A recipe reaches code
//! that random bytes never would, such as the code behind a correct checksum.

#[path = "../../model/tests/core/compare.rs"]
mod compare;

use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::num::NonZeroUsize;

use compare::{OUTPUT_LIMIT, Outcome, assert_same_bytes};
use libfuzzer_sys::arbitrary::{self, Unstructured};
use lz78_core::Decoder;
use lz78_core::io::SeekReader;
use lz78_model::trailer::MARK;

/// Overwrites the start of `input` with `magic`, so that no run is wasted on another format.
pub fn with_magic(magic: &[u8], input: &[u8]) -> Vec<u8> {
    [magic, input.get(magic.len()..).unwrap_or_default()].concat()
}

/// Calls `run` with `input` as its recipe.
pub fn run_recipe(input: &[u8], run: impl FnOnce(&mut Unstructured) -> arbitrary::Result<()>) {
    run(&mut Unstructured::new(input)).expect("a recipe that is too short is padded with zeros");
}

/// Decodes `file` whole, in pieces, on threads, by seeking and by salvaging, and compares each
/// result with the reference decoder's. If the file is valid, returns the original and the number
/// of checksums that were verified.
pub fn check_all_decoders(file: &[u8]) -> Option<(Vec<u8>, u64)> {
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
        assert!(salvage.is_ok() && losses == 0, "salvage reports damage in a valid file");
        assert_same_bytes(&salvaged, &whole.data, "salvaged");
    }
    // Salvage may find more data than decoding does, in the trailing bytes.
    assert!(salvaged.starts_with(&whole.data), "salvage gives less than decoding");
    // A seek cannot tell a damaged trailer from data that imitates one, so such files are left out.
    // Each real trailer has two marks.
    let marks = file.windows(MARK.len()).filter(|&window| window == MARK).count() as u64;
    if marks == 2 * summary.checksums || file.starts_with(&lz78_model::lzw::MAGIC) {
        assert_same_bytes(&second_half.unwrap(), &whole.data[middle..], "after a seek");
    }
    Some((whole.data, summary.checksums))
}

fn read_from(file: &[u8], offset: u64) -> io::Result<Vec<u8>> {
    let (mut reader, mut data) = (SeekReader::new(Cursor::new(file))?, Vec::new());
    reader.seek(SeekFrom::Start(offset))?;
    reader.take(OUTPUT_LIMIT).read_to_end(&mut data)?;
    Ok(data)
}
