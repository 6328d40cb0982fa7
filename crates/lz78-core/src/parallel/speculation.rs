//! Decoding a piece of the input before it is known how the stream gets there.

use std::io::{self, Write};
use std::ops::Range;
use std::sync::Arc;
use std::{vec, vec::Vec};

use super::writing_decoder::WritingDecoder;
use crate::buffers::{Checksum, Digest, Input, Output};
use crate::huffman;
use crate::lz78::{self, EpochDecoder};
use crate::stream::Decoder;

/// A piece that stands for more than this is left to the calling thread, which streams it.
/// Buffers double as they grow, so it is a little below a power of two.
pub(super) const MAX_WAITING: usize = 15 << 20;
/// The bytes of a piece of Huffman codes.
const STRETCH: usize = 256 * huffman::LANE_ALIGNMENT as usize;
/// The bytes at its start in which a wrong guess can fall into step with the true codes.
const LEAD: usize = 1024;

/// The first piece from `offset` on that a worker could decode, if the current stream has any.
pub(super) fn next_piece(decoder: &Decoder, offset: u64) -> Option<(u64, usize)> {
    match decoder.huffman_decoder() {
        Some((payload, _)) => Some((
            payload + offset.saturating_sub(payload).next_multiple_of(STRETCH as u64),
            STRETCH,
        )),
        None => decoder
            .epoch_layout()
            .map(|epochs| (epochs.offset_at_or_after(offset), lz78::EPOCH_BYTES)),
    }
}

/// A piece of the input, and what it stands for if the stream goes on that far.
#[derive(Default)]
pub(super) struct Speculation {
    pub(super) input: Vec<u8>,
    offset: u64,
    /// The Huffman stream that it is taken to be part of. Otherwise it is taken for an epoch.
    stream: Option<Arc<Huffman>>,
    /// What it stands for is at the start of `output`.
    found: Option<Found>,
    output: Vec<u8>,
}

enum Found {
    Epoch(Checksum),
    /// These bits of the piece, from the first code that reaches past its lead.
    Codes {
        payload: u64,
        bits: Range<u64>,
        digest: Digest,
    },
}

/// The offset of a Huffman payload, and a decoder for it.
#[derive(Clone)]
struct Huffman {
    payload: u64,
    decoder: huffman::HuffmanDecoder,
}

/// What a worker keeps from one piece to the next.
#[derive(Default)]
pub(super) struct Tables {
    epochs: EpochDecoder,
    stream: Option<Huffman>,
}

impl Speculation {
    /// Takes `input` as the bytes at `offset` of the stream that `decoder` is in.
    pub(super) fn locate(&mut self, decoder: &Decoder, offset: u64) {
        let former = self.stream.take();
        self.offset = offset;
        self.stream = decoder.huffman_decoder().map(|(payload, decoder)| {
            let same = former.filter(|former| former.payload == payload);
            same.unwrap_or_else(|| Arc::new(Huffman { payload, decoder: decoder.clone() }))
        });
    }

    pub(super) fn decode(&mut self, tables: &mut Tables) {
        let (input, output) = (&self.input, &mut self.output);
        self.found = match &self.stream {
            None => tables.epochs.decode_into(input, output, MAX_WAITING).map(Found::Epoch),
            Some(stream) => {
                tables.stream.take_if(|former| former.payload != stream.payload);
                let own = tables.stream.get_or_insert_with(|| Huffman::clone(stream));
                find_codes(own, input, output)
            }
        };
    }

    /// Takes `serial` through the piece. It uses the result only if it stands just where that
    /// starts.
    pub(super) fn commit(&self, serial: &mut WritingDecoder<impl Write>) -> io::Result<()> {
        let mut rest = &self.input[..];
        match &self.found {
            Some(Found::Codes { payload, bits, digest }) => {
                serial.feed(&rest[..LEAD])?;
                rest = &rest[LEAD..];
                let span = 8 * self.offset + bits.start..8 * self.offset + bits.end;
                if serial.decoder.skip_huffman_codes(*payload, span, digest) {
                    serial.write_all(&self.output[..digest.len() as usize])?;
                    rest = &self.input[(bits.end / 8) as usize..];
                }
            }
            &Some(Found::Epoch(Checksum { len, crc }))
                if serial.decoder.epoch_start() == Some(self.offset)
                    && serial.decoder.skip_epoch(len, Some(crc)) =>
            {
                return serial.write_all(&self.output[..len as usize]);
            }
            _ => {}
        }
        serial.feed(rest)
    }
}

fn find_codes(stream: &mut Huffman, bytes: &[u8], room: &mut Vec<u8>) -> Option<Found> {
    if room.len() < 8 * bytes.len() {
        *room = vec![0; 8 * bytes.len()];
    }
    let decoder = &mut stream.decoder;
    decoder.symbols_left = u64::MAX;
    // Codes of one length never fall into step. They start in step, as a piece is whole units.
    let guess = decoder.first_bit;
    let mut run = |bytes, skip| {
        let mut input = Input::new(bytes, skip, 0, false);
        let mut output = Output { bytes: room, len: 0 };
        decoder.decode(&mut input, &mut output).ok().map(|_| (input.bits.position(), output.len))
    };
    let (start, _) = run(bytes.get(..LEAD)?, guess)?;
    let (end, len) = run(bytes, start)?;
    let mut digest = Digest::default();
    digest.update(&room[..len]);
    Some(Found::Codes { payload: stream.payload, bits: start..end, digest })
}
