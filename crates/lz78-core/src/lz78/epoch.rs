//! One LZ78 epoch by itself, as threads, seeking and salvage need it.

use alloc::{vec, vec::Vec};

use super::decoder::{Decoder, phrases, read_pairs};
use super::{NextCode, START};
use crate::bits::{Digest, Entry, Input, Output, Pause};
use crate::code::CODES;
use crate::dictionary::WordTable;

/// Decodes epochs from their own bytes.
#[derive(Default)]
pub(crate) struct EpochDecoder {
    words: WordTable,
    room: Vec<u8>,
}

impl EpochDecoder {
    /// Decodes a whole epoch into the start of `room`, which grows as needed. `None` for damage, a
    /// STOP, or more than about `max_len` bytes.
    pub(crate) fn keep(
        &mut self,
        bytes: &[u8],
        room: &mut Vec<u8>,
        max_len: usize,
    ) -> Option<Entry> {
        let mut digest = Digest::default();
        let pause = decode(&mut self.words, bytes, room, |decoded| {
            digest.update(decoded);
            Some(digest.len() as usize).filter(|&kept| kept <= max_len)
        });
        (pause? == Pause::Epoch).then(|| digest.entry())
    }

    /// Whether `bytes` decode, to the end of the epoch or to STOP, as `entry` says.
    pub(crate) fn verify(&mut self, bytes: &[u8], entry: Entry) -> bool {
        let mut digest = Digest::default();
        let ended = self.stream(bytes, |decoded| {
            digest.update(decoded);
            digest.len() <= entry.len
        });
        ended && digest.entry() == entry
    }

    /// Hands the epoch to `take` in parts while that returns `true`. `true` if it got to the end,
    /// or to STOP.
    pub(crate) fn stream(&mut self, bytes: &[u8], mut take: impl FnMut(&[u8]) -> bool) -> bool {
        decode(&mut self.words, bytes, &mut self.room, |decoded| take(decoded).then_some(0))
            .is_some()
    }
}

/// `take` sees each part of the epoch, and says where in `room` the next goes, or to give up.
fn decode(
    words: &mut WordTable,
    bytes: &[u8],
    room: &mut Vec<u8>,
    mut take: impl FnMut(&[u8]) -> Option<usize>,
) -> Option<Pause> {
    let (mut decoder, mut at) = (Decoder::new(false), 0);
    let mut input = Input::new(bytes, 0, 0, true);
    loop {
        let mut output = Output::growing(room, at);
        let pause = decoder.decode(words, &mut input, &mut output).ok()?;
        at = take(&output.bytes[..output.len])?;
        if !matches!(pause, Pause::Full(_)) {
            return Some(pause);
        }
    }
}

/// How far the pairs at the start of an epoch are sound.
pub(crate) struct Measurement {
    /// The bytes that they stand for.
    pub(crate) decoded: u64,
    /// They are all that was measured.
    pub(crate) sound: bool,
    /// They are the whole epoch.
    pub(crate) whole: bool,
}

/// Sums the lengths of an epoch's words, without building them.
pub(crate) fn measure(bytes: &[u8]) -> Measurement {
    // No pair is as short as a byte.
    let mut lengths = vec![0_u16; (bytes.len() + usize::from(START)).min(CODES)];
    let mut input = Input::new(bytes, 0, 0, true);
    let whole = read_pairs(&mut NextCode::new(), &mut input, |first, pairs| {
        phrases(first, pairs).fold(0, |count, phrase| {
            lengths[usize::from(first + count)] = lengths[usize::from(phrase.prefix)] + 1;
            count + 1
        })
    });
    // No epoch stands for 4 GiB.
    let decoded = lengths.into_iter().map(u32::from).sum::<u32>().into();
    // The last pair may be cut off, or be STOP, and have padding after it.
    Measurement { decoded, whole, sound: input.bits.rest().len() <= 5 }
}
