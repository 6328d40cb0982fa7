//! Starting to read in the middle of a `.Z` stream, as threads and seeking do.
//!
//! ```text
//! CLEAR | head: each code defines a word | the table is full and does not change | CLEAR
//!       |<------------------------------ one segment ------------------------------------>|
//! ```
//!
//! A segment depends on nothing before it. Only its first codes, the *head*, define words. So a
//! reader can go to any position in a segment after reading just the head, which is at most 120
//! KiB.

use alloc::boxed::Box;

use super::decoder::LzwDecoder;
use super::reader::{CodeReader, Dictionary, LzwPosition, StopReason};
use crate::buffers::{Input, zeroed_array};
use crate::code::{CODE_COUNT, Code};
use crate::error::Error;

impl LzwPosition {
    /// The offset of the next code in bits.
    pub(crate) fn bit_offset(&self) -> u64 {
        8 * self.offset + self.skip_bits
    }

    pub(crate) fn is_segment_start(&self) -> bool {
        self.bit_offset() == 8 * self.segment_offset
    }

    /// An upper bound on the length in bytes of a segment's head, in this stream.
    pub(crate) fn max_head_len(&self) -> usize {
        // There are 2^(w - 1) codes of each width w. Summed up to `max_bits`, they take about
        // (max_bits - 1) * 2^max_bits bits. The widths below 9 that this counts cover the padding.
        let max_bits = self.counter.max_bits() as usize;
        ((max_bits - 1) << max_bits) / 8
    }

    /// An input that starts at this position. `bytes` are the file's bytes from `self.offset` on.
    pub(crate) fn input<'a>(&self, bytes: &'a [u8]) -> Input<'a> {
        Input::new(bytes, self.skip_bits, self.offset, false)
    }
}

impl<D: Dictionary> CodeReader<D> {
    pub(crate) fn position(&self) -> LzwPosition {
        self.position
    }

    /// Whether the dictionary already has every word that is defined at `target`.
    pub(crate) fn has_words_for(&self, target: LzwPosition) -> bool {
        let here = self.position;
        target.is_segment_start()
            || here.segment_offset == target.segment_offset
                && (here.bit_offset() >= target.bit_offset() || here.is_dictionary_complete())
    }

    /// Moves to `target`. Unless the reader [has the words](Self::has_words_for) for that, it
    /// defines them from `head`, which must be the head of the target's segment.
    ///
    /// Fails if `head` does not lead to `target`, which means that the file has changed.
    pub(crate) fn seek(&mut self, target: LzwPosition, head: &[u8]) -> Result<(), Error> {
        if !self.has_words_for(target) {
            self.position = LzwPosition::segment_start(target.segment_offset, target.counter);
            let bytes_before_target = target.bit_offset().div_ceil(8) - target.segment_offset;
            self.skip_codes(&head[..bytes_before_target.min(head.len() as u64) as usize])?;
        }
        if !self.has_words_for(target) {
            return Err(Error::InputChanged);
        }
        self.position = target;
        Ok(())
    }

    /// Reads the codes in `bytes` without producing output, and stops after a CLEAR. `bytes` must
    /// start at the offset of the reader's position.
    pub(crate) fn skip_codes(&mut self, bytes: &[u8]) -> Result<StopReason, Error> {
        let mut input = self.position.input(bytes);
        loop {
            match self.read_batches(&mut input, D::define)? {
                // The dictionary had no space for the code, and makes some when it is called again.
                StopReason::Rejected(_) => {}
                reason => return Ok(reason),
            }
        }
    }
}

impl LzwDecoder {
    /// A decoder at the start of the segment that contains `position`.
    pub(crate) fn at_segment_of(position: LzwPosition) -> Self {
        Self::new(position.counter, position.segment_offset)
    }
}

/// A reader with no dictionary, which only finds each CLEAR and any undefined code.
pub(crate) type ClearScanner = CodeReader<()>;

impl ClearScanner {
    pub(crate) fn at(position: LzwPosition) -> Self {
        Self { dictionary: (), position }
    }
}

/// A reader that adds up how many bytes the codes decode to, without building any word.
pub(crate) type LengthCounter = CodeReader<WordLengths>;

/// The dictionary that remembers only the length of each word.
pub(crate) struct WordLengths(Box<[u16; CODE_COUNT]>);

impl Dictionary for WordLengths {
    fn define(&mut self, position: &LzwPosition, codes: &[Code]) -> Code {
        if let Some(mut previous) = position.previous {
            let (lengths, first_new_code) = (&mut *self.0, position.counter.limit());
            for (index, &code) in codes.iter().enumerate() {
                let new_code = first_new_code + index as Code;
                lengths[usize::from(new_code)] = lengths[usize::from(previous)] + 1;
                previous = code;
            }
        }
        codes.len() as Code
    }
}

impl LengthCounter {
    /// A counter at the start of the segment that contains `position`.
    pub(crate) fn at_segment_of(position: LzwPosition) -> Self {
        let mut lengths: Box<[u16; CODE_COUNT]> = zeroed_array();
        lengths[..256].fill(1);
        let position = LzwPosition::segment_start(position.segment_offset, position.counter);
        Self { dictionary: WordLengths(lengths), position }
    }

    /// Like [`skip_codes`](Self::skip_codes), but subtracts the length of each word from
    /// `bytes_left`, and stops before a word that is longer than `bytes_left`.
    pub(crate) fn skip_output(
        &mut self,
        bytes: &[u8],
        bytes_left: &mut u64,
    ) -> Result<StopReason, Error> {
        self.read_batches(&mut self.position.input(bytes), |words, position, codes| {
            words.define(position, codes);
            let lengths = codes.iter().map(|&code| u64::from(words.0[usize::from(code)]));
            let mut try_subtract =
                |len| bytes_left.checked_sub(len).map(|rest| *bytes_left = rest).is_some();
            // Usually the whole batch fits, and one sum is faster than a test for each word.
            if try_subtract(lengths.clone().sum()) {
                codes.len() as Code
            } else {
                lengths.take_while(|&len| try_subtract(len)).count() as Code
            }
        })
    }
}
