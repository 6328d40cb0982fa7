//! Judging how a file ends: with padding, with bytes that may be data, or in a lost trailer.

use lz78_bitio::BLOCK;

use super::format::Format;
use super::trailer::{FOOT, MARK, Trailer};
use crate::bits::Input;
use crate::error::{Check, Error, Warning};

/// Zeros after a Huffman payload that ends in this many are more likely damage than padding.
const SUSPECT_ZEROS: u64 = 16;

/// The last bytes that have passed.
#[derive(Clone, Copy)]
pub(super) struct Recent([u8; FOOT]);

impl Recent {
    pub(super) const NONE: Self = Self([0; FOOT]);

    pub(super) fn push(&mut self, bytes: &[u8]) {
        let bytes = &bytes[bytes.len().saturating_sub(FOOT)..];
        self.0.copy_within(bytes.len().., 0);
        self.0[FOOT - bytes.len()..].copy_from_slice(bytes);
    }

    /// Whether they are how a trailer ends. Damage can carry a stream's end to that of its trailer.
    pub(super) fn is_foot(&self) -> bool {
        Trailer::lengths(&self.0).is_some()
    }

    /// Whether a payload of `len` bytes that ends in them looks as if its end had been zeroed.
    pub(super) fn look_zeroed(&self, len: u64) -> bool {
        let end = &self.0[FOOT - len.min(SUSPECT_ZEROS) as usize..];
        !end.is_empty() && end.iter().all(|&byte| byte == 0)
    }
}

/// The bytes after the last stream, which are nothing known.
#[derive(Clone, Copy)]
pub(super) struct Trailing {
    start: u64,
    /// How many there may be, unless they are padding.
    limit: u64,
    /// Zeros are harmless here, and so far there has been nothing else.
    is_padding: bool,
    /// The last eight bytes, the latest lowest.
    last: u64,
}

impl Trailing {
    pub(super) fn new(start: u64, after: Format, may_be_padding: bool, recent: &Recent) -> Self {
        // An encoder may flush its whole last block. Beyond that, damage made the STOP.
        let limit = if after == Format::Lz78 { BLOCK as u64 } else { u64::MAX };
        Self { start, limit, is_padding: may_be_padding, last: recent.0.iter().fold(0, shift_in) }
    }

    /// Passes over all of `input`, unless it shows damage.
    pub(super) fn read(&mut self, input: &mut Input) -> Result<(), Error> {
        let offset = self.start;
        for byte in input.bits.rest() {
            self.is_padding &= *byte == 0;
            if !self.is_padding && self.len(input) >= self.limit {
                return Err(Error::DataAfterStop { offset });
            }
            input.skip_bytes(1);
            self.last = shift_in(self.last, byte);
            if self.last.to_be_bytes() == MARK {
                return Err(Error::Checksum { check: Check::Position, offset });
            }
        }
        Ok(())
    }

    /// How many have been read.
    pub(super) fn len(&self, input: &Input) -> u64 {
        input.offset() - self.start
    }

    /// The verdict once `input` has ended.
    pub(super) fn warning(&self, input: &Input) -> Option<Warning> {
        let (offset, len) = (self.start, self.len(input));
        (len > 1 && !self.is_padding).then_some(Warning::TrailingBytes { offset, len })
    }
}

fn shift_in(last: u64, &byte: &u8) -> u64 {
    last << 8 | u64::from(byte)
}

/// The verdict on the bits that are left when a `.Z` file has no more whole codes.
pub(super) fn partial_code(input: &Input) -> Option<Warning> {
    // The last byte of the last code may hold anything.
    let (left, bits) = (input.bits.remaining(), input.bits.peek());
    (left >= 8 && bits >> (left % 8) != 0)
        .then_some(Warning::PartialCode { offset: input.offset() })
}
