//! The three encoders behind one face. A new format is one more arm in each `match` here.

use alloc::vec::Vec;

use super::format::Format;
use super::options::Options;
use crate::bits::BitBuffer;
use crate::huffman::{Head, Histogram, Tree};
use crate::lz78::EpochEnd;
use crate::{huffman, lz78, lzw};

#[derive(Clone)]
pub(super) enum FormatEncoder {
    Lz78(lz78::Encoder),
    Huffman(huffman::Encoder),
    Lzw(lzw::Encoder),
}

impl FormatEncoder {
    /// Starts a stream, and writes its header to `out`.
    pub(super) fn new(options: &Options, out: &mut BitBuffer) -> Self {
        // Without a histogram, Huffman can still encode an empty input.
        let empty = Histogram::new();
        let histogram = options.histogram.as_ref().unwrap_or(&empty);
        let size = histogram.digest.len();
        match options.format {
            Format::Lz78 => {
                out.append(&options.header.to_bytes());
                Self::Lz78(lz78::Encoder::new(options.text))
            }
            Format::Huffman => {
                let head = Head { tree: Tree::build(histogram).shape(), size };
                head.write(options.header, out);
                Self::Huffman(huffman::Encoder::new(&head))
            }
            Format::Hc => {
                let head = Head { tree: Tree::build_hc(histogram).shape(), size };
                // Otherwise the first call fails, and nothing must have come out before.
                if options.format.check_size(size).is_ok() {
                    head.write_hc(out);
                }
                Self::Huffman(huffman::Encoder::new(&head))
            }
            Format::Lzw => {
                let encoder = lzw::Encoder::new(options.max_bits);
                out.append(&encoder.header());
                Self::Lzw(encoder)
            }
        }
    }

    /// Takes all of `input`, and notes in `ends` each LZ78 epoch that it completes.
    pub(super) fn encode(&mut self, input: &[u8], out: &mut BitBuffer, ends: &mut Vec<EpochEnd>) {
        match self {
            Self::Lz78(encoder) => encoder.encode(input, out, ends),
            Self::Huffman(encoder) => encoder.encode(input, out),
            Self::Lzw(encoder) => encoder.encode(input, out),
        }
    }

    /// Ends the stream. `true` if that completed an LZ78 epoch.
    pub(super) fn finish(&mut self, out: &mut BitBuffer) -> bool {
        match self {
            Self::Lz78(encoder) => return encoder.finish(out),
            Self::Huffman(_) => {}
            Self::Lzw(encoder) => encoder.finish(out),
        }
        false
    }
}

#[cfg(feature = "std")]
impl FormatEncoder {
    /// How much input one thread takes at a time. LZ78 needs much, as a cut can waste an epoch.
    /// Huffman's cuts are free, so its pieces fit the cache.
    pub(super) fn piece_size(&self) -> usize {
        match self {
            Self::Lz78(_) => 16 << 20,
            Self::Huffman(_) => 256 << 10,
            Self::Lzw(_) => 4 << 20,
        }
    }

    /// Ends the output of `piece`, which is all that `out` holds, so that a new encoder can go on
    /// from there. `false` if that would cost too much, and this one has to.
    pub(super) fn cut(
        &mut self,
        piece: &[u8],
        out: &mut BitBuffer,
        ends: &mut Vec<EpochEnd>,
    ) -> bool {
        match self {
            Self::Lz78(encoder) => encoder.cut(piece, out, ends),
            Self::Huffman(_) => true,
            Self::Lzw(encoder) => encoder.cut(out),
        }
    }
}
