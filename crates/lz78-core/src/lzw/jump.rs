//! Starting in the middle of a stream, as threads and seeking do.
//!
//! A segment needs nothing from before its CLEAR, and only its head defines words. After that the
//! table is read-only, so any later code can be decoded once the head has been gone through.

use alloc::boxed::Box;

use super::decoder::Decoder;
use super::walk::{Dictionary, Halt, Place, Walker};
use crate::bits::{Input, zeroed};
use crate::code::{CODES, Code};
use crate::error::Error;

/// The table is full this many bytes into a segment, at any width.
pub(crate) const HEAD: usize = 120 << 10;

impl Place {
    /// The position of the next code.
    pub(crate) fn bit(&self) -> u64 {
        8 * self.offset + self.skip
    }

    pub(crate) fn starts_segment(&self) -> bool {
        self.bit() == 8 * self.segment
    }

    /// The input from here on, whose `bytes` start at `offset`.
    pub(crate) fn input<'a>(&self, bytes: &'a [u8]) -> Input<'a> {
        Input::new(bytes, self.skip, self.offset, false)
    }

    fn is_past_head(&self) -> bool {
        self.codes.vacant().is_none() && self.previous.is_none()
    }
}

impl<D: Dictionary> Walker<D> {
    pub(crate) fn place(&self) -> Place {
        self.place
    }

    /// Whether it has all the words that are defined at `place`.
    pub(crate) fn knows(&self, place: Place) -> bool {
        let here = self.place;
        place.starts_segment()
            || here.segment == place.segment && (here.bit() >= place.bit() || here.is_past_head())
    }

    /// Moves to `place`. Unless it [knows](Self::knows) that, it learns the words from the `head`
    /// of its segment, and fails if that is not what it was when `place` was found.
    pub(crate) fn jump(&mut self, place: Place, head: &[u8]) -> Result<(), Error> {
        if !self.knows(place) {
            self.place = Place::start(place.segment, place.codes);
            let len = (place.bit().div_ceil(8) - place.segment).min(head.len() as u64);
            self.pass(&head[..len as usize])?;
        }
        self.place = self.knows(place).then_some(place).ok_or(Error::InputChanged)?;
        Ok(())
    }

    /// Passes over the codes in `bytes`, which start at its offset, up to a CLEAR at most.
    pub(crate) fn pass(&mut self, bytes: &[u8]) -> Result<Halt, Error> {
        self.walk(&mut self.place.input(bytes), |_, codes| codes.len() as Code)
    }
}

impl Decoder {
    /// A decoder for the stream that `place` is in, which has yet to [`jump`](Self::jump) there.
    pub(crate) fn for_stream_of(place: Place) -> Self {
        Self::new(place.codes, place.segment)
    }
}

/// Finds each CLEAR, and any damage.
pub(crate) type Scanner = Walker<()>;

impl Scanner {
    pub(crate) fn at(place: Place) -> Self {
        Self { dictionary: (), place }
    }
}

/// Finds how many bytes codes stand for.
pub(crate) type Counter = Walker<Lengths>;

/// The length of each word.
pub(crate) struct Lengths(Box<[u16; CODES]>);

impl Dictionary for Lengths {
    fn define(&mut self, first: Code, mut previous: Code, codes: &[Code]) {
        let lengths = &mut *self.0;
        for (index, &code) in codes.iter().enumerate() {
            lengths[usize::from(first + index as Code)] = lengths[usize::from(previous)] + 1;
            previous = code;
        }
    }
}

impl Counter {
    /// A counter for the stream that `place` is in, which has yet to [`jump`](Self::jump) there.
    pub(crate) fn for_stream_of(place: Place) -> Self {
        let mut lengths: Box<[u16; CODES]> = zeroed();
        lengths[..256].fill(1);
        Self { dictionary: Lengths(lengths), place: Place::start(place.segment, place.codes) }
    }

    /// Like [`pass`](Self::pass), but takes the length of each word from `budget`, and stops at
    /// one that is longer.
    pub(crate) fn count(&mut self, bytes: &[u8], budget: &mut u64) -> Result<Halt, Error> {
        self.walk(&mut self.place.input(bytes), |Lengths(lengths), codes| {
            let lengths = codes.iter().map(|&code| u64::from(lengths[usize::from(code)]));
            let mut spend = |len| budget.checked_sub(len).map(|left| *budget = left).is_some();
            let count = match spend(lengths.clone().sum()) {
                true => codes.len(),
                false => lengths.take_while(|&len| spend(len)).count(),
            };
            count as Code
        })
    }
}
