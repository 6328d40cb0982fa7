//! The bookmarks that [`SeekReader`](super::SeekReader) keeps in LZ78 and Huffman, so that a seek
//! backwards does not have to decode from the start of the file again.

use std::io::{self, Read, Seek};
use std::vec::Vec;

use super::source::Source;
use crate::buffers::{MAX_ITEM_LEN, smaller_when_fuzzing};
use crate::stream::{Bookmark, Decoder, Summary};

/// This many bookmarks take about a megabyte. When the list is full, every second one is removed
/// and the spacing doubles.
const MAX_BOOKMARKS: usize = 4096;
/// The least [`decoding_work`] between two bookmarks, until the spacing first doubles.
const INITIAL_SPACING: u64 = smaller_when_fuzzing(128 << 10) as u64;

#[derive(Default)]
pub(super) struct Bookmarks {
    /// In order of position.
    list: Vec<Bookmark>,
    /// How many times the spacing has doubled.
    doublings: u32,
}

/// A measure of the time that it takes to decode this far. It counts both the input and the output,
/// because either can be far larger than the other.
fn decoding_work(summary: Summary) -> u64 {
    summary.compressed.saturating_add(summary.uncompressed)
}

impl Bookmarks {
    /// Adds a bookmark for the position of `decoder`, if one can be made there and the position is
    /// far enough past the last bookmark.
    pub(super) fn record(&mut self, decoder: &Decoder) {
        let Some(new) = decoder.bookmark() else { return };
        if let Some(last) = self.list.last() {
            let distance = decoding_work(new.summary).saturating_sub(decoding_work(last.summary));
            if distance >> self.doublings < INITIAL_SPACING {
                return;
            }
        }
        if self.list.len() == MAX_BOOKMARKS {
            self.list = self.list.drain(..).step_by(2).collect();
            self.doublings += 1;
        }
        self.list.push(new);
    }

    /// Moves `decoder` to the last bookmark at or before the position `target` in the original,
    /// unless the decoder is already between that bookmark and `target`.
    pub(super) fn move_towards(
        &self,
        target: u64,
        decoder: &mut Decoder,
        source: &mut Source<impl Read + Seek>,
    ) -> io::Result<()> {
        let count = self.list.partition_point(|bookmark| bookmark.summary.uncompressed <= target);
        let Some(bookmark) = self.list[..count].last() else { return Ok(()) };
        if (bookmark.summary.uncompressed..=target).contains(&decoder.summary().uncompressed) {
            return Ok(());
        }
        let header = match decoder.header_needed_for(bookmark) {
            Some(offset) => source.read_at(offset, MAX_ITEM_LEN)?,
            None => &[],
        };
        Ok(decoder.return_to(bookmark, header)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stream::{Options, encode};

    #[test]
    fn a_long_file_gets_a_bounded_number_of_evenly_spread_bookmarks() {
        let compressed = encode(b"a", &Options::default());
        let (mut decoder, mut bookmarks) = (Decoder::new(), Bookmarks::default());
        decoder.decode(&compressed[..9], &mut []).unwrap();
        for _ in 0..100 * MAX_BOOKMARKS {
            bookmarks.record(&decoder);
            assert!(decoder.skip_epoch(1, None));
            assert!(bookmarks.list.len() <= MAX_BOOKMARKS);
        }
        let mut positions: Vec<_> = bookmarks.list.iter().map(|mark| mark.summary).collect();
        positions.push(decoder.summary());
        assert_eq!(positions[0].uncompressed, 0);
        // The list may be only half full, and one gap may be twice as wide as another.
        let widest = positions.array_windows().map(|[a, b]| b.uncompressed - a.uncompressed).max();
        assert!(widest.unwrap() <= 4 * 100, "{widest:?} epochs");
    }
}
