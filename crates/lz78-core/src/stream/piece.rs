//! Encoding one piece of the input on a worker thread, before the earlier pieces are done.
//!
//! A worker encodes its piece with an empty dictionary. That result is usable only if the previous
//! piece ends in a *cut*: a point at which the dictionary is reset. A piece that compresses very
//! well is not cut, because a reset would cost too much. The next piece is then encoded again, with
//! the dictionary that the uncut piece left.

use alloc::vec::Vec;

use super::encoder::Encoder;
use super::format_encoder::FormatEncoder;
use super::options::Options;
use crate::buffers::BitBuffer;
use crate::error::Error;
use crate::lz78::EpochEnd;

/// A piece of the input, with its encoding once it has been encoded.
#[derive(Default)]
pub(crate) struct Piece {
    pub(crate) input: Vec<u8>,
    output: BitBuffer,
    epoch_ends: Vec<EpochEnd>,
    ends_in_cut: bool,
    /// `Some` if a worker has encoded the piece.
    worker_state: Option<WorkerState>,
}

/// The state that a worker's encoder was left in.
enum WorkerState {
    /// Huffman's encoder has no state that changes, so all workers share one.
    Unchanged,
    Changed(FormatEncoder),
}

impl Piece {
    pub(crate) fn ends_in_cut(&self) -> bool {
        self.ends_in_cut
    }

    fn encode(&mut self, encoder: &mut FormatEncoder) {
        self.output.truncate(0);
        self.epoch_ends.clear();
        encoder.encode(&self.input, &mut self.output, &mut self.epoch_ends);
        // A short piece is the last one, so it needs no cut.
        self.ends_in_cut = self.input.len() == encoder.piece_size()
            && encoder.cut(&self.input, &mut self.output, &mut self.epoch_ends);
    }
}

/// The encoder that the workers share. It stays in its initial state.
pub(crate) struct PieceEncoder(FormatEncoder);

impl PieceEncoder {
    pub(crate) fn new(options: &Options) -> Self {
        Self(FormatEncoder::new(options, &mut BitBuffer::default()))
    }

    /// Encodes `piece` on the assumption that the previous piece ends in a cut.
    pub(crate) fn encode(&self, piece: &mut Piece) {
        if let FormatEncoder::Huffman(encoder) = &self.0 {
            piece.output.truncate(0);
            encoder.encode(&piece.input, &mut piece.output);
            piece.ends_in_cut = true;
            piece.worker_state = Some(WorkerState::Unchanged);
        } else {
            let mut encoder = self.0.clone();
            piece.encode(&mut encoder);
            piece.worker_state = Some(WorkerState::Changed(encoder));
        }
    }
}

impl Encoder {
    /// How many bytes of input make one piece.
    pub(crate) fn piece_size(&self) -> usize {
        self.format_encoder.piece_size()
    }

    /// Appends `piece` to the stream, and passes the output to `write`. This uses a worker's result
    /// if there is one and the piece `follows_cut`. Otherwise it encodes the piece itself.
    pub(crate) fn append_piece<E: From<Error>>(
        &mut self,
        piece: &mut Piece,
        follows_cut: bool,
        mut write: impl FnMut(&[u8]) -> Result<usize, E>,
    ) -> Result<(), E> {
        match piece.worker_state.take() {
            Some(WorkerState::Unchanged) => {}
            Some(WorkerState::Changed(encoder)) if follows_cut => self.format_encoder = encoder,
            _ => piece.encode(&mut self.format_encoder),
        }
        self.count_input(&piece.input, &piece.epoch_ends)?;
        piece.output.chunks().try_for_each(|(bytes, bit_count)| {
            self.buffer.append_bits(bytes, bit_count);
            self.drain(&mut write)
        })
    }
}
