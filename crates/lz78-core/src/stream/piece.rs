//! Encoding a piece of the input before the pieces in front of it.

use alloc::vec::Vec;

use super::encoder::Encoder;
use super::format_encoder::FormatEncoder;
use super::options::Options;
use crate::bits::BitBuffer;
use crate::error::Error;
use crate::lz78::EpochEnd;

/// A piece of the input, and its encoding once there is one.
#[derive(Default)]
pub(crate) struct Piece {
    pub(crate) input: Vec<u8>,
    out: BitBuffer,
    ends: Vec<EpochEnd>,
    /// The output ends where a new encoder can go on.
    is_cut: bool,
    speculated: Option<Speculated>,
}

/// What encoding a piece as the first of a stream has left.
enum Speculated {
    /// Huffman's encoder is the same after any input.
    Stateless,
    State(FormatEncoder),
}

impl Piece {
    pub(crate) fn is_cut(&self) -> bool {
        self.is_cut
    }

    fn encode(&mut self, format: &mut FormatEncoder) {
        self.out.truncate(0);
        self.ends.clear();
        format.encode(&self.input, &mut self.out, &mut self.ends);
        self.is_cut = self.input.len() == format.piece_size()
            && format.cut(&self.input, &mut self.out, &mut self.ends);
    }
}

/// Encodes pieces as if each came after a cut.
pub(crate) struct PieceEncoder(FormatEncoder);

impl PieceEncoder {
    pub(crate) fn new(options: &Options) -> Self {
        Self(FormatEncoder::new(options, &mut BitBuffer::default()))
    }

    pub(crate) fn speculate(&self, piece: &mut Piece) {
        piece.speculated = Some(if let FormatEncoder::Huffman(encoder) = &self.0 {
            piece.out.truncate(0);
            encoder.encode(&piece.input, &mut piece.out);
            piece.is_cut = true;
            Speculated::Stateless
        } else {
            let mut format = self.0.clone();
            piece.encode(&mut format);
            Speculated::State(format)
        });
    }
}

impl Encoder {
    /// How much input a piece takes.
    pub(crate) fn piece_size(&self) -> usize {
        self.format.piece_size()
    }

    /// Goes on with `piece`, and hands its bytes to `write`. What was speculated holds only
    /// `after_cut`; otherwise the piece is encoded here.
    pub(crate) fn append<E: From<Error>>(
        &mut self,
        piece: &mut Piece,
        after_cut: bool,
        mut write: impl FnMut(&[u8]) -> Result<usize, E>,
    ) -> Result<(), E> {
        match piece.speculated.take() {
            Some(Speculated::Stateless) => {}
            Some(Speculated::State(format)) if after_cut => self.format = format,
            _ => piece.encode(&mut self.format),
        }
        self.record(&piece.input, &piece.ends)?;
        piece.out.runs().try_for_each(|(bytes, count)| {
            self.out.append_bits(bytes, count);
            self.drain(&mut write)
        })
    }
}
