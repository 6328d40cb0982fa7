//! Seeking in LZ78 and Huffman: a bounded number of places that the decoder has passed.

use std::io::{self, Read, Seek};
use std::vec::Vec;

use super::source::Source;
use crate::bits::MAX_ITEM;
use crate::stream::{Bookmark, Decoder, Summary};

/// So many take about a megabyte. Then every other one goes, and the spacing doubles.
const MOST: usize = 4096;
const FIRST_SPACING: u64 = 128 << 10;

#[derive(Default)]
pub(super) struct Bookmarks {
    /// In order, from the start of the file.
    known: Vec<Bookmark>,
    halvings: u32,
}

/// What it costs to get this far, as either side can be far larger than the other.
fn effort(summary: Summary) -> u64 {
    summary.compressed.saturating_add(summary.uncompressed)
}

impl Bookmarks {
    /// Remembers where `decoder` stands, if it can and that is far beyond the last place.
    pub(super) fn note(&mut self, decoder: &Decoder) {
        let Some(here) = decoder.bookmark() else { return };
        let gap = |last: &Bookmark| effort(here.summary).saturating_sub(effort(last.summary));
        if self.known.last().is_some_and(|last| gap(last) >> self.halvings < FIRST_SPACING) {
            return;
        }
        if self.known.len() == MOST {
            self.known = self.known.drain(..).step_by(2).collect();
            self.halvings += 1;
        }
        self.known.push(here);
    }

    /// Moves `decoder` to the last place at or before `target`, unless it is closer already.
    pub(super) fn approach(
        &self,
        target: u64,
        decoder: &mut Decoder,
        source: &mut Source<impl Read + Seek>,
    ) -> io::Result<()> {
        let before = self.known.partition_point(|mark| mark.summary.uncompressed <= target);
        let Some(mark) = self.known[..before].last() else { return Ok(()) };
        if !(mark.summary.uncompressed..=target).contains(&decoder.summary().uncompressed) {
            let header = decoder.header_for(mark).map(|offset| source.read_at(offset, MAX_ITEM));
            decoder.return_to(mark, header.transpose()?.unwrap_or_default())?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stream::{Format, Options, encode};

    #[test]
    fn a_long_file_leaves_few_places_evenly_spread() {
        let packed = encode(b"a", &Options::new(Format::Lz78));
        let (mut decoder, mut bookmarks) = (Decoder::new(), Bookmarks::default());
        decoder.decode(&packed[..9], &mut []).unwrap();
        for _ in 0..100 * MOST {
            bookmarks.note(&decoder);
            assert!(decoder.skip_epoch(1, None));
            assert!(bookmarks.known.len() <= MOST);
        }
        let mut places: Vec<_> = bookmarks.known.iter().map(|mark| mark.summary).collect();
        places.push(decoder.summary());
        assert_eq!(places[0].uncompressed, 0);
        // Half of the room may be unused, and one gap may be twice another.
        let widest = places.array_windows().map(|[a, b]| b.uncompressed - a.uncompressed).max();
        assert!(widest.unwrap() <= 4 * 100, "{widest:?} epochs");
    }
}
