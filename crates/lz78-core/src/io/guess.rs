//! Decoding a piece of the input before it is known how the stream gets there.

use std::io::{self, Write};
use std::ops::Range;
use std::vec::Vec;

use lz78_bitio::BitReader;

use super::decode::Serial;
use super::epoch::Epochs;
use crate::cursor::{Input, Output};
use crate::frame::Frame;
use crate::trailer::{Digest, Entry};
use crate::{huffman, lz78};

/// An epoch that stands for more than this is left to the calling thread, which streams it.
const MAX_WAITING: usize = 16 << 20;
/// The bytes of a piece of Huffman codes.
const STRETCH: usize = 256 * huffman::UNIT as usize;
/// The bytes at its start in which a wrong guess can fall into step with the true codes.
const LEAD: usize = 1024;

/// The first piece from `offset` on that a worker could decode, if the current stream has any.
pub(super) fn next_piece(frame: &Frame, offset: u64) -> Option<(u64, usize)> {
    match frame.huffman() {
        Some((payload, _)) => Some((
            payload + offset.saturating_sub(payload).next_multiple_of(STRETCH as u64),
            STRETCH,
        )),
        None => frame.epoch_from(offset).map(|start| (start, lz78::EPOCH_BYTES)),
    }
}

/// A piece of the input, and what it stands for if the stream goes on that far.
#[derive(Default)]
pub(super) struct Guess {
    pub(super) input: Vec<u8>,
    offset: u64,
    epochs: Epochs,
    entry: Option<Entry>,
    /// Takes the place of `epochs` in a Huffman stream.
    stretch: Option<Stretch>,
}

impl Guess {
    /// Takes `input` as the bytes at `offset` of the stream that `frame` is in.
    pub(super) fn aim(&mut self, frame: &Frame, offset: u64) {
        self.offset = offset;
        let former = self.stretch.take();
        self.stretch = frame.huffman().map(|(payload, decoder)| {
            let same = former.filter(|former| former.payload == payload);
            same.unwrap_or_else(|| Stretch::new(payload, decoder))
        });
    }

    pub(super) fn decode(&mut self) {
        match &mut self.stretch {
            Some(stretch) => stretch.decode(&self.input),
            None => self.entry = self.epochs.keep(&self.input, MAX_WAITING),
        }
    }

    /// Takes `serial` through the piece. It uses the result only if it stands just where that
    /// starts.
    pub(super) fn settle(&self, serial: &mut Serial<impl Write>) -> io::Result<()> {
        let mut rest = &self.input[..];
        if let Some(Stretch { payload, bits, symbols, digest, .. }) = &self.stretch {
            let lead;
            (lead, rest) = rest.split_at(LEAD.min(rest.len()));
            serial.feed(lead)?;
            let span = 8 * self.offset + bits.start..8 * self.offset + bits.end;
            if !rest.is_empty() && serial.decoder.skip_codes(*payload, span, digest) {
                serial.write_all(&symbols[..digest.len() as usize])?;
                rest = &self.input[(bits.end / 8) as usize..];
            }
        } else if let Some(Entry { len, crc }) = self.entry
            && serial.decoder.at_epoch() == Some(self.offset)
            && serial.decoder.skip_epoch(len, Some(crc))
        {
            return serial.write_all(self.epochs.kept());
        }
        serial.feed(rest)
    }
}

/// The Huffman codes of a piece, from the first that reaches past its lead.
struct Stretch {
    /// The offset of the payload of the stream whose tree `decoder` has.
    payload: u64,
    decoder: huffman::Decoder,
    bits: Range<u64>,
    symbols: Vec<u8>,
    digest: Digest,
}

impl Stretch {
    fn new(payload: u64, decoder: &huffman::Decoder) -> Self {
        let (mut decoder, symbols) = (decoder.clone(), std::vec![0; 8 * STRETCH]);
        decoder.left = u64::MAX;
        Self { payload, decoder, bits: 0..0, symbols, digest: Digest::default() }
    }

    fn decode(&mut self, bytes: &[u8]) {
        let mut run = |bits| {
            let mut input = Input { bits, base: 0, last: false };
            let mut output = Output { bytes: &mut self.symbols, len: 0 };
            // Any bits are codes, so only the last input can fail.
            self.decoder.decode(&mut input, &mut output).ok();
            (input.bits.position(), output.len)
        };
        let (start, _) = run(BitReader::new(&bytes[..LEAD.min(bytes.len())]));
        let (end, len) = run(BitReader::at(bytes, start));
        (self.bits, self.digest) = (start..end, Digest::default());
        self.digest.update(&self.symbols[..len]);
    }
}
