//! The second pass.

use alloc::{boxed::Box, vec, vec::Vec};

use lz78_bitio::{BitWriter, FileHeader, MAX_WIDTH};

use super::{Code, Histogram, Tree};
use crate::bit_buffer::{BitBuffer, STEP};

/// How many codes go into one write, where they fit.
const GROUP: usize = 6;

#[derive(Clone)]
pub(crate) struct Encoder {
    dump: Vec<u8>,
    size: u64,
    /// Each symbol's code. One that the histogram lacks has no bits, and the checksum tells.
    codes: Vec<Code>,
    /// The same as numbers with their lengths, for those that one write takes.
    values: Box<[u64; 256]>,
    lengths: Box<[u8; 256]>,
    longest: usize,
}

impl Encoder {
    pub(crate) fn new(histogram: &Histogram) -> Self {
        let tree = Tree::build(histogram);
        let mut codes = vec![Code::new(); 256];
        tree.codes().into_iter().for_each(|(symbol, code)| codes[usize::from(symbol)] = code);
        let value = |symbol: usize| codes[symbol].packed(MAX_WIDTH).map_or(0, |(value, _)| value);
        let lengths = Box::new(core::array::from_fn(|symbol| codes[symbol].bits().len() as u8));
        Self {
            dump: tree.dump(),
            size: histogram.digest.len(),
            values: Box::new(core::array::from_fn(value)),
            longest: lengths.iter().copied().fold(0, u8::max).into(),
            lengths,
            codes,
        }
    }

    /// All that comes before the payload.
    pub(crate) fn header(&self, header: FileHeader) -> Vec<u8> {
        let dump_size = (self.dump.len() as u16).to_le_bytes();
        [&header.to_bytes()[..6], &dump_size, &self.size.to_le_bytes(), &self.dump].concat()
    }

    #[inline(never)]
    pub(crate) fn encode(&self, input: &[u8], out: &mut BitBuffer) {
        let (values, lengths) = (&*self.values, &*self.lengths);
        for step in input.chunks(STEP) {
            out.write((step.len() * self.longest).div_ceil(8), |bits| {
                let (groups, rest) = step.as_chunks::<GROUP>();
                for group in groups {
                    let (value, width) = group.iter().fold((0, 0), |(value, width), &symbol| {
                        let symbol = usize::from(symbol);
                        (
                            value | values[symbol].wrapping_shl(width),
                            width + u32::from(lengths[symbol]),
                        )
                    });
                    if width <= MAX_WIDTH {
                        bits.write(value, width);
                    } else {
                        self.encode_singly(group, bits);
                    }
                }
                self.encode_singly(rest, bits);
            });
        }
    }

    #[inline(always)]
    fn encode_singly(&self, symbols: &[u8], bits: &mut BitWriter) {
        for symbol in symbols.iter().copied().map(usize::from) {
            match self.lengths[symbol].into() {
                width @ ..=MAX_WIDTH => bits.write(self.values[symbol], width),
                _ => self.codes[symbol].bits().iter().for_each(|&bit| bits.write(bit.into(), 1)),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Only terabytes of input would give such counts.
    #[test]
    fn codes_longer_than_one_write_are_whole() {
        let mut histogram = Histogram::new();
        (0..62).for_each(|symbol| histogram.counts[symbol + 1] = 2 << symbol);
        let (encoder, mut out) = (Encoder::new(&histogram), BitBuffer::default());
        let input = [1, 62, 0, 5, 61, 255, 30, 2];
        encoder.encode(&input, &mut out);
        out.pad();

        let expected = input.map(|symbol| encoder.codes[usize::from(symbol)].bits()).concat();
        let found = out.ready().iter().flat_map(|byte| (0..8).map(move |bit| byte >> bit & 1 == 1));
        assert_eq!(encoder.longest, 63);
        assert_eq!(found.take(expected.len()).collect::<Vec<_>>(), expected);
    }
}
