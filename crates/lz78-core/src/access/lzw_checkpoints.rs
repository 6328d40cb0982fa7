//! How [`SeekReader`](super::SeekReader) seeks in a `.Z` file.
//!
//! `.Z` has no index. To find a position of the original, a [`LengthCounter`] reads the codes and
//! adds up the lengths of their words, which is much faster than decoding. Checkpoints are saved on
//! the way, so that a later seek has to count only from the nearest one.

use std::io::{self, Read, Seek};
use std::vec::Vec;

use super::source::Source;
use crate::buffers::smaller_when_fuzzing;
use crate::lzw::{LengthCounter, LzwPosition, StopReason};
use crate::stream::Decoder;

/// The number of compressed bytes between two checkpoints.
const CHECKPOINT_SPACING: usize = smaller_when_fuzzing(64 << 10);
/// To move forwards by at most this many bytes, decoding is faster than counting.
const MAX_DECODE_DISTANCE: u64 = smaller_when_fuzzing(128 << 10) as u64;
/// The most bytes that one code can touch.
const MAX_CODE_BYTES: usize = 3;

/// A position in the compressed file, and the same position in the original.
#[derive(Clone, Copy)]
struct Checkpoint {
    position: LzwPosition,
    decoded_len: u64,
}

impl Checkpoint {
    /// The position of `decoder`, if it is in a `.Z` stream.
    fn of(decoder: &Decoder) -> Option<Self> {
        let (lzw, decoded_len) = decoder.lzw_decoder()?;
        Some(Self { position: lzw.position(), decoded_len })
    }
}

/// A count of word lengths that is in progress.
struct Search {
    counter: LengthCounter,
    decoded_len: u64,
    /// The target of the search, once the counter cannot get any closer to it.
    finished_target: Option<u64>,
}

impl Search {
    fn checkpoint(&self) -> Checkpoint {
        Checkpoint { position: self.counter.position(), decoded_len: self.decoded_len }
    }
}

#[derive(Default)]
pub(super) struct LzwCheckpoints {
    /// In order of position. The first is the start of the stream.
    list: Vec<Checkpoint>,
    /// The last search. It is kept so that a retry after a failed read continues where it stopped.
    search: Option<Search>,
}

impl LzwCheckpoints {
    /// Adds a checkpoint for the position of `decoder`, if that is in `.Z` and far enough past the
    /// last checkpoint.
    pub(super) fn record(&mut self, decoder: &Decoder) {
        if let Some(checkpoint) = Checkpoint::of(decoder) {
            push_if_far_enough(&mut self.list, checkpoint);
        }
    }

    /// Moves `decoder` to shortly before the position `target` in the original, or to an undefined
    /// code or the end of the file if that comes first. Does nothing if the decoder is not in `.Z`.
    pub(super) fn move_towards(
        &mut self,
        target: u64,
        decoder: &mut Decoder,
        source: &mut Source<impl Read + Seek>,
    ) -> io::Result<()> {
        let Some((lzw, decoded_len)) = decoder.lzw_decoder() else { return Ok(()) };
        let is_backwards = match target.checked_sub(decoder.summary().uncompressed) {
            Some(..=MAX_DECODE_DISTANCE) => return Ok(()),
            distance => distance.is_none(),
        };
        let current = Checkpoint { position: lzw.position(), decoded_len };
        let found = self.find(target.min(decoder.size_limit()), current, source)?;
        if is_backwards || found.position.bit_offset() > current.position.bit_offset() {
            let head = read_head(source, found.position, lzw.has_words_for(found.position))?;
            decoder.seek_lzw(found.position, found.decoded_len, head)?;
        }
        Ok(())
    }

    /// Finds the last position between two codes that is at or before `target` in the original.
    fn find(
        &mut self,
        target: u64,
        decoder_checkpoint: Checkpoint,
        source: &mut Source<impl Read + Seek>,
    ) -> io::Result<Checkpoint> {
        let search = self.search.get_or_insert_with(|| Search {
            counter: LengthCounter::at_segment_of(self.list[0].position),
            decoded_len: 0,
            finished_target: None,
        });
        if search.finished_target == Some(target) {
            return Ok(search.checkpoint());
        }

        // 1. Start from the closest position that is known and is not past the target.
        let is_before_target = |checkpoint: &Checkpoint| checkpoint.decoded_len <= target;
        let mut start = self.list[self.list.partition_point(is_before_target) - 1];
        for other in [decoder_checkpoint, search.checkpoint()].into_iter().filter(is_before_target)
        {
            if other.position.bit_offset() >= start.position.bit_offset() {
                start = other;
            }
        }
        let head = read_head(source, start.position, search.counter.has_words_for(start.position))?;
        if let Err(error) = search.counter.seek(start.position, head) {
            self.search = None;
            return Err(error.into());
        }
        search.decoded_len = start.decoded_len;
        search.finished_target = None;

        // 2. Count words from there, and save checkpoints on the way.
        while search.finished_target.is_none() {
            let bytes = source.read_at_least(search.counter.position().offset, MAX_CODE_BYTES)?;
            let bytes = &bytes[..bytes.len().min(CHECKPOINT_SPACING)];
            let mut bytes_to_target = target - search.decoded_len;
            let is_finished = match search.counter.skip_output(bytes, &mut bytes_to_target) {
                Ok(StopReason::Cleared) => false,
                Ok(StopReason::NeedsInput) => bytes.len() < MAX_CODE_BYTES,
                Ok(StopReason::Rejected(_)) => true,
                // The decoder will report the undefined code when it gets there.
                Err(_) => true,
            };
            search.decoded_len = target - bytes_to_target;
            search.finished_target = is_finished.then_some(target);
            push_if_far_enough(&mut self.list, search.checkpoint());
        }
        Ok(search.checkpoint())
    }
}

/// Reads the head of the segment that contains `position`, unless its words are known already.
fn read_head(
    source: &mut Source<impl Read + Seek>,
    position: LzwPosition,
    has_words: bool,
) -> io::Result<&[u8]> {
    if has_words {
        Ok(&[])
    } else {
        source.read_at(position.segment_offset, position.max_head_len())
    }
}

fn push_if_far_enough(list: &mut Vec<Checkpoint>, new: Checkpoint) {
    let next_offset =
        list.last().map_or(0, |last| last.position.offset + CHECKPOINT_SPACING as u64);
    if new.position.offset >= next_offset {
        list.push(new);
    }
}
