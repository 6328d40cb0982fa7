//! Seeking in `.Z`: adding up the lengths of words, and remembering places on the way.

use std::io::{self, Read, Seek};
use std::vec::Vec;

use super::source::Source;
use crate::lzw::{Counter, HEAD, Halt, Place};
use crate::stream::Decoder;

/// The compressed bytes between two checkpoints, and so the most that are counted again.
const SPACING: u64 = 64 << 10;
/// Decoding this much is quicker than a jump. It is more than the longest word.
const NEAR: u64 = 128 << 10;

#[derive(Clone, Copy)]
struct Checkpoint {
    place: Place,
    /// The bytes that the codes before it stand for.
    decoded: u64,
}

impl Checkpoint {
    fn of(decoder: &Decoder) -> Option<Self> {
        decoder.lzw().map(|(lzw, decoded)| Self { place: lzw.place(), decoded })
    }
}

#[derive(Default)]
pub(super) struct Checkpoints {
    /// In order, from the start of the stream.
    known: Vec<Checkpoint>,
    /// It outlives a read that fails, so that another try gets further.
    search: Option<Search>,
}

struct Search {
    counter: Counter,
    decoded: u64,
    /// The target that it cannot get any closer to.
    reached: Option<u64>,
}

impl Search {
    fn checkpoint(&self) -> Checkpoint {
        Checkpoint { place: self.counter.place(), decoded: self.decoded }
    }
}

impl Checkpoints {
    /// Remembers where `decoder` stands, if that is in `.Z`.
    pub(super) fn note(&mut self, decoder: &Decoder) {
        Checkpoint::of(decoder).into_iter().for_each(|here| remember(&mut self.known, here));
    }

    /// Moves a `decoder` that is in `.Z` to shortly before `target`, or to damage or the end if
    /// that comes first.
    pub(super) fn approach(
        &mut self,
        target: u64,
        decoder: &mut Decoder,
        source: &mut Source<impl Read + Seek>,
    ) -> io::Result<()> {
        let gap = target.checked_sub(decoder.summary().uncompressed);
        let Some((lzw, decoded)) = decoder.lzw().filter(|_| gap.is_none_or(|gap| gap > NEAR))
        else {
            return Ok(());
        };
        let here = Checkpoint { place: lzw.place(), decoded };
        let Checkpoint { place, decoded } = self.find(target.min(decoder.limit()), here, source)?;
        if gap.is_none() || place.bit() > here.place.bit() {
            let head = if lzw.knows(place) { &[] } else { source.read_at(place.segment, HEAD)? };
            decoder.jump(place, decoded, head)?;
        }
        Ok(())
    }

    /// The last place with at most `target` bytes before it.
    fn find(
        &mut self,
        target: u64,
        here: Checkpoint,
        source: &mut Source<impl Read + Seek>,
    ) -> io::Result<Checkpoint> {
        let first = self.known[0].place;
        let search = self.search.get_or_insert_with(|| Search {
            counter: Counter::for_stream_of(first),
            decoded: 0,
            reached: None,
        });
        if search.reached == Some(target) {
            return Ok(search.checkpoint());
        }
        let known = self.known[self.known.partition_point(|known| known.decoded <= target) - 1];
        let starts =
            [here, search.checkpoint()].into_iter().filter(|start| start.decoded <= target);
        let Checkpoint { place, decoded } =
            starts.fold(
                known,
                |best, start| {
                    if start.place.bit() >= best.place.bit() { start } else { best }
                },
            );
        let head =
            if search.counter.knows(place) { &[] } else { source.read_at(place.segment, HEAD)? };
        if let Err(error) = search.counter.jump(place, head) {
            self.search = None;
            return Err(error.into());
        }
        (search.decoded, search.reached) = (decoded, None);

        while search.reached.is_none() {
            const A_CODE: usize = 3;
            let bytes = source.read_at_least(search.counter.place().offset, A_CODE)?;
            let (bytes, mut budget) =
                (&bytes[..bytes.len().min(SPACING as usize)], target - search.decoded);
            let goes_on = match search.counter.count(bytes, &mut budget) {
                Ok(Halt::Cleared) => true,
                Ok(Halt::Hungry) => bytes.len() >= A_CODE,
                // The decoder will find the damage for itself.
                Ok(Halt::Refused(_)) | Err(_) => false,
            };
            (search.decoded, search.reached) = (target - budget, (!goes_on).then_some(target));
            remember(&mut self.known, search.checkpoint());
        }
        Ok(search.checkpoint())
    }
}

fn remember(known: &mut Vec<Checkpoint>, here: Checkpoint) {
    if known.last().is_none_or(|last| here.place.offset >= last.place.offset + SPACING) {
        known.push(here);
    }
}
