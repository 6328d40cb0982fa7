//! Decoding, verifying or measuring a single epoch, given only that epoch's compressed bytes.
//! Threads, seeking and salvage use this.

use alloc::{vec, vec::Vec};

use super::decoder::{Lz78Decoder, read_batches};
use super::words::{Lz78Words, valid_phrases};
use super::{NextCode, START};
use crate::buffers::{Checksum, Digest, Input, Output, Status};
use crate::code::CODE_COUNT;

/// Decodes single epochs, and reuses its memory from one to the next.
#[derive(Default)]
pub(crate) struct EpochDecoder {
    words: Lz78Words,
    buffer: Vec<u8>,
}

impl EpochDecoder {
    /// Decodes a complete epoch into the start of `output`, which grows as needed, and returns the
    /// length and CRC of the result. Returns `None` if the epoch is damaged, contains STOP, or
    /// decodes to more than `max_len` bytes.
    pub(crate) fn decode_into(
        &mut self,
        epoch: &[u8],
        output: &mut Vec<u8>,
        max_len: usize,
    ) -> Option<Checksum> {
        let mut digest = Digest::default();
        let status = decode_in_parts(&mut self.words, epoch, output, |part| {
            digest.update(part);
            Some(digest.len() as usize).filter(|&len| len <= max_len)
        });
        (status? == Status::EndOfEpoch).then(|| digest.checksum())
    }

    /// Passes the decoded epoch to `process` in parts, for as long as `process` returns `true`.
    /// Returns `true` if decoding reached the end of the epoch or STOP.
    pub(crate) fn decode_with(
        &mut self,
        epoch: &[u8],
        mut process: impl FnMut(&[u8]) -> bool,
    ) -> bool {
        let process = |part: &[u8]| process(part).then_some(0);
        decode_in_parts(&mut self.words, epoch, &mut self.buffer, process).is_some()
    }

    /// Whether `epoch` decodes without an error to data that has the `expected` length and CRC.
    pub(crate) fn verify(&mut self, epoch: &[u8], expected: Checksum) -> bool {
        let mut digest = Digest::default();
        let reached_end = self.decode_with(epoch, |part| {
            digest.update(part);
            digest.len() <= expected.len
        });
        reached_end && digest.checksum() == expected
    }
}

/// Decodes `epoch` into `buffer`, one part at a time. `process` gets each part, and returns the
/// index in `buffer` at which the next part is to start, or `None` to give up.
fn decode_in_parts(
    words: &mut Lz78Words,
    epoch: &[u8],
    buffer: &mut Vec<u8>,
    mut process: impl FnMut(&[u8]) -> Option<usize>,
) -> Option<Status> {
    let mut decoder = Lz78Decoder::new(false);
    let mut input = Input::new(epoch, 0, 0, true);
    let mut part_start = 0;
    loop {
        let mut output = Output::in_vec(buffer, part_start);
        let status = decoder.decode(words, &mut input, &mut output).ok()?;
        part_start = process(&output.bytes[..output.len])?;
        if !matches!(status, Status::NeedsOutput(_)) {
            return Some(status);
        }
    }
}

/// The result of [`measure_epoch`].
pub(crate) struct EpochMeasurement {
    /// How many bytes the valid pairs decode to.
    pub(crate) decoded_len: u64,
    /// The valid pairs reach to the end of the given bytes.
    pub(crate) is_valid: bool,
    /// The valid pairs make up a complete epoch.
    pub(crate) is_complete: bool,
}

/// Adds up the lengths of the words in `bytes`, which are an epoch or the start of one. This is
/// faster than decoding, because no word is built.
pub(crate) fn measure_epoch(bytes: &[u8]) -> EpochMeasurement {
    /// A valid epoch can end in STOP or an incomplete pair, and in padding after that.
    const MAX_BYTES_LEFT_OVER: usize = 5;
    // A pair is longer than a byte, so there are fewer words than bytes.
    let mut word_lengths = vec![0_u16; (bytes.len() + usize::from(START)).min(CODE_COUNT)];
    let mut input = Input::new(bytes, 0, 0, true);
    let is_complete = read_batches(&mut NextCode::new(), &mut input, |first_code, pairs| {
        valid_phrases(first_code, pairs).fold(0, |count, phrase| {
            let code = first_code + count;
            word_lengths[usize::from(code)] = word_lengths[usize::from(phrase.prefix)] + 1;
            count + 1
        })
    });
    // An epoch decodes to less than 4 GiB, so the sum fits in a `u32`.
    let decoded_len = word_lengths.into_iter().map(u32::from).sum::<u32>().into();
    let is_valid = input.bits.rest().len() <= MAX_BYTES_LEFT_OVER;
    EpochMeasurement { decoded_len, is_valid, is_complete }
}
