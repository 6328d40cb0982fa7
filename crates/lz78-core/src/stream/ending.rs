//! Deciding what the bytes after the last stream mean.
//!
//! They can be harmless padding, from a tape or from another encoder. They can also be the rest of
//! a stream that damage has made to end early. `docs/formats.md` lists the rules.

use lz78_bitio::BLOCK;

use super::format::Format;
use super::trailer::{FOOTER_LEN, Footer, TRAILER_MARK};
use crate::buffers::Input;
use crate::error::{Check, Error, Warning};

/// If a Huffman payload itself ends in this many zeros, any zeros after it are more likely to be
/// damage than padding.
const SUSPICIOUS_ZERO_COUNT: u64 = 16;

/// The most recent bytes of a compressed file, as many as a trailer's footer has.
#[derive(Clone, Copy)]
pub(super) struct LastBytes([u8; FOOTER_LEN]);

impl LastBytes {
    pub(super) const EMPTY: Self = Self([0; FOOTER_LEN]);

    pub(super) fn push(&mut self, bytes: &[u8]) {
        let bytes = &bytes[bytes.len().saturating_sub(FOOTER_LEN)..];
        self.0.copy_within(bytes.len().., 0);
        self.0[FOOTER_LEN - bytes.len()..].copy_from_slice(bytes);
    }

    /// Whether these bytes look like the end of a trailer. If a payload ends that way, damage has
    /// made the decoder read the trailer as data.
    pub(super) fn look_like_footer(&self) -> bool {
        Footer::parse(&self.0).is_some()
    }

    /// Whether a payload of `payload_len` bytes that ends here may have had its end overwritten
    /// with zeros.
    pub(super) fn look_zeroed(&self, payload_len: u64) -> bool {
        let end = &self.0[FOOTER_LEN - payload_len.min(SUSPICIOUS_ZERO_COUNT) as usize..];
        !end.is_empty() && end.iter().all(|&byte| byte == 0)
    }
}

/// Reads the bytes at the end of a file that are neither a stream nor a trailer.
#[derive(Clone, Copy)]
pub(super) struct TrailingBytes {
    start_offset: u64,
    /// More trailing bytes than this are an error, unless they are padding.
    max_len: u64,
    /// Zeros are allowed as padding here, and every byte so far has been zero.
    is_padding: bool,
    /// The last eight bytes as a big-endian number, to compare with [`TRAILER_MARK`].
    last_eight: u64,
}

impl TrailingBytes {
    /// `format` is that of the last stream, and `last_bytes` are the bytes before `start_offset`.
    pub(super) fn new(
        start_offset: u64,
        format: Format,
        allows_padding: bool,
        last_bytes: &LastBytes,
    ) -> Self {
        // Some LZ78 encoders write out their whole last block. If there is more than a block, the
        // STOP was probably made by damage.
        let max_len = if format == Format::Lz78 { BLOCK as u64 } else { u64::MAX };
        let last_eight = last_bytes.0.iter().fold(0, shift_in);
        Self { start_offset, max_len, is_padding: allows_padding, last_eight }
    }

    /// Consumes all of `input`, unless it shows that the file is damaged.
    pub(super) fn read(&mut self, input: &mut Input) -> Result<(), Error> {
        let offset = self.start_offset;
        for byte in input.bits.rest() {
            self.is_padding &= *byte == 0;
            if !self.is_padding && self.len(input) >= self.max_len {
                return Err(Error::DataAfterStop { offset });
            }
            input.skip_bytes(1);
            self.last_eight = shift_in(self.last_eight, byte);
            // A trailer here means that its stream has ended in the wrong place.
            if self.last_eight.to_be_bytes() == TRAILER_MARK {
                return Err(Error::Checksum { check: Check::Position, offset });
            }
        }
        Ok(())
    }

    /// How many trailing bytes have been read.
    pub(super) fn len(&self, input: &Input) -> u64 {
        input.offset() - self.start_offset
    }

    /// The warning to give, if any, once `input` has ended. Many encoders write one extra byte, so
    /// a single byte gets no warning.
    pub(super) fn warning(&self, input: &Input) -> Option<Warning> {
        let (offset, len) = (self.start_offset, self.len(input));
        (len > 1 && !self.is_padding).then_some(Warning::TrailingBytes { offset, len })
    }
}

fn shift_in(last_eight: u64, &byte: &u8) -> u64 {
    last_eight << 8 | u64::from(byte)
}

/// The warning to give, if any, for the bits that follow the last complete code of a `.Z` file.
pub(super) fn partial_code_warning(input: &Input) -> Option<Warning> {
    // The unused bits in the last code's final byte may hold anything, so check only whole bytes.
    let (bits_left, bits) = (input.bits.remaining(), input.bits.peek());
    (bits_left >= 8 && bits >> (bits_left % 8) != 0)
        .then_some(Warning::PartialCode { offset: input.offset() })
}
