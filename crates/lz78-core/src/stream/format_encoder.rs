//! An enum over the encoders of the formats. A new format adds one arm to each `match` here.

use alloc::vec::Vec;

use super::format::Format;
use super::options::Options;
use crate::buffers::BitBuffer;
use crate::huffman::{Histogram, HuffmanEncoder, Preamble, Tree};
use crate::lz78::{EpochEnd, Lz78Encoder};
use crate::lzw::LzwEncoder;

#[derive(Clone)]
pub(super) enum FormatEncoder {
    Lz78(Lz78Encoder),
    Huffman(HuffmanEncoder),
    Lzw(LzwEncoder),
}

impl FormatEncoder {
    /// Starts a stream, and writes its header to `out`.
    pub(super) fn new(options: &Options, out: &mut BitBuffer) -> Self {
        // Without a histogram, Huffman can still encode an empty input.
        let empty = Histogram::new();
        let histogram = options.histogram.as_ref().unwrap_or(&empty);
        let original_size = histogram.digest.len();
        match options.format {
            Format::Lz78 => {
                out.append(&options.header.to_bytes());
                Self::Lz78(Lz78Encoder::new(options.text))
            }
            Format::Huffman => {
                let preamble = Preamble { tree: Tree::build(histogram).flatten(), original_size };
                preamble.write(options.header, out);
                Self::Huffman(HuffmanEncoder::new(&preamble))
            }
            Format::Hc => {
                let preamble =
                    Preamble { tree: Tree::build_hc(histogram).flatten(), original_size };
                // If the input is too large, `Encoder` will fail, and must not have written
                // anything.
                if options.format.check_size(original_size).is_ok() {
                    preamble.write_hc(out);
                }
                Self::Huffman(HuffmanEncoder::new(&preamble))
            }
            Format::Lzw => {
                let encoder = LzwEncoder::new(options.max_bits);
                out.append(&encoder.header());
                Self::Lzw(encoder)
            }
        }
    }

    /// Encodes all of `input`, and appends to `epoch_ends` for each LZ78 epoch that ends in it.
    pub(super) fn encode(
        &mut self,
        input: &[u8],
        out: &mut BitBuffer,
        epoch_ends: &mut Vec<EpochEnd>,
    ) {
        match self {
            Self::Lz78(encoder) => encoder.encode(input, out, epoch_ends),
            Self::Huffman(encoder) => encoder.encode(input, out),
            Self::Lzw(encoder) => encoder.encode(input, out),
        }
    }

    /// Writes the end of the payload. Returns `true` if that ended an LZ78 epoch before STOP.
    pub(super) fn finish(&mut self, out: &mut BitBuffer) -> bool {
        match self {
            Self::Lz78(encoder) => return encoder.finish(out),
            Self::Huffman(_) => {}
            Self::Lzw(encoder) => encoder.finish(out),
        }
        false
    }
}

/// For encoding on several threads: see `piece.rs`.
#[cfg(feature = "std")]
impl FormatEncoder {
    /// How many bytes of input make one piece. LZ78's pieces are large because each cut can add up
    /// to an epoch to the output. Huffman's cuts cost nothing, so its pieces fit in the cache.
    pub(super) fn piece_size(&self) -> usize {
        match self {
            Self::Lz78(_) => 16 << 20,
            Self::Huffman(_) => 256 << 10,
            Self::Lzw(_) => 4 << 20,
        }
    }

    /// Cuts the stream after `piece`, whose encoding is all that `out` holds. Returns `false`, and
    /// changes nothing, if a cut would make the output too much larger.
    pub(super) fn cut(
        &mut self,
        piece: &[u8],
        out: &mut BitBuffer,
        epoch_ends: &mut Vec<EpochEnd>,
    ) -> bool {
        match self {
            Self::Lz78(encoder) => encoder.cut(piece, out, epoch_ends),
            Self::Huffman(_) => true,
            Self::Lzw(encoder) => encoder.cut(out),
        }
    }
}
