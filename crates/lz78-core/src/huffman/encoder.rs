//! The encoder's second pass, which writes each byte's code.
//!
//! It looks up the codes of two bytes at a time, and joins the codes of six bytes into one write.
//! Where six codes are too long for one write, it falls back to writing them one by one.

use alloc::{boxed::Box, vec, vec::Vec};

use lz78_bitio::MAX_WIDTH;

use super::{Code, Preamble, Tree};
use crate::buffers::{BitBuffer, ENCODE_CHUNK_LEN, zeroed_array};

/// How many symbols are joined into one write.
const GROUP_LEN: usize = 6;
/// The longest code has 255 bits, which take this many bytes.
const MAX_CODE_BYTES: usize = 32;
/// For an input shorter than this, building the table of pairs takes longer than it saves.
const MIN_LEN_FOR_PAIRS: u64 = 256 << 10;

/// `bits << 8 | width`, for the code of one symbol or for the joined codes of two. Shifting by a
/// whole `PackedCode` with `wrapping_shl` shifts by its width, because only the low bits count.
type PackedCode = u32;
const MAX_PACKED_WIDTH: u32 = PackedCode::BITS - u8::BITS;
/// Stands for a code that is too long to pack. Its width is more than one write can take, so any
/// group that contains it is rejected.
const TOO_LONG: PackedCode = MAX_WIDTH + 1;

fn bits_of(code: PackedCode) -> u32 {
    code >> u8::BITS
}

fn width_of(code: PackedCode) -> u32 {
    code & 0xff
}

#[derive(Clone)]
pub(crate) struct HuffmanEncoder {
    /// Indexed by a symbol. One that is not in the tree has a width of 0. It can occur only if the
    /// input has changed since the first pass, which the caller detects with a checksum.
    singles: Box<[PackedCode; 1 << 8]>,
    /// Indexed by `second_symbol << 8 | first_symbol`.
    pairs: Option<Box<[PackedCode; 1 << 16]>>,
    /// Indexed by a symbol. It is empty unless some code is too long to pack.
    long_codes: Vec<Code>,
}

impl HuffmanEncoder {
    pub(crate) fn new(Preamble { tree, original_size }: &Preamble) -> Self {
        let short_codes = tree.short_codes(MAX_PACKED_WIDTH);
        let mut singles = zeroed_array();
        let mut long_codes = Vec::new();
        if short_codes.len() < tree.leaf_count().into() {
            long_codes = vec![Code::new(); 256];
            for (symbol, code) in Tree::from_flat(tree).codes() {
                singles[usize::from(symbol)] = TOO_LONG;
                long_codes[usize::from(symbol)] = code;
            }
        }
        for code in short_codes {
            singles[usize::from(code.symbol)] = code.bits << u8::BITS | code.width;
        }
        let pairs = (*original_size >= MIN_LEN_FOR_PAIRS).then(|| build_pairs(&singles));
        Self { singles, pairs, long_codes }
    }

    /// Encodes all of `input`.
    pub(crate) fn encode(&self, input: &[u8], out: &mut BitBuffer) {
        for mut rest in input.chunks(ENCODE_CHUNK_LEN) {
            while !rest.is_empty() {
                let consumed = match &self.pairs {
                    Some(pairs) => {
                        encode_groups(rest, out, |two| pairs[usize::from(u16::from_le_bytes(two))])
                    }
                    None => encode_groups(rest, out, |[one]| self.singles[usize::from(one)]),
                };
                // The next group is either too long for one write, or the incomplete last one.
                let group;
                (group, rest) = rest[consumed..].split_at(GROUP_LEN.min(rest.len() - consumed));
                self.encode_one_by_one(group, out);
            }
        }
    }

    fn encode_one_by_one(&self, symbols: &[u8], out: &mut BitBuffer) {
        out.write(symbols.len() * MAX_CODE_BYTES, |bits| {
            for symbol in symbols.iter().copied().map(usize::from) {
                match self.singles[symbol] {
                    TOO_LONG => self.long_codes[symbol]
                        .bits()
                        .iter()
                        .for_each(|&bit| bits.write(bit.into(), 1)),
                    code => bits.write(bits_of(code).into(), width_of(code)),
                }
            }
        });
    }
}

fn build_pairs(singles: &[PackedCode; 1 << 8]) -> Box<[PackedCode; 1 << 16]> {
    let mut pairs: Box<[PackedCode; _]> = zeroed_array();
    for (row, &second) in pairs.chunks_mut(256).zip(singles) {
        for (pair, &first) in row.iter_mut().zip(singles) {
            *pair = if width_of(first) + width_of(second) <= MAX_PACKED_WIDTH {
                // Add the second width to the first, and put the second code above the first.
                first + width_of(second) + (bits_of(second) << u8::BITS).wrapping_shl(first)
            } else {
                TOO_LONG
            };
        }
    }
    pairs
}

/// The encoder's hot loop. Encodes groups of symbols until one is incomplete or too long for one
/// write, and returns how many bytes it consumed. `look_up` gives the code of `N` symbols.
#[inline(never)]
fn encode_groups<const N: usize>(
    input: &[u8],
    out: &mut BitBuffer,
    look_up: impl Fn([u8; N]) -> PackedCode,
) -> usize {
    let (groups, _) = input.as_chunks::<GROUP_LEN>();
    out.write(groups.len() * size_of::<u64>(), |bits| {
        let mut groups_left = groups;
        while let [group, later_groups @ ..] = groups_left {
            // Join the codes from the last to the first, so that the first ends up in the low bits.
            let codes = group.as_chunks().0.iter().map(|&symbols| look_up(symbols));
            let (joined, width) = codes.rfold((0_u64, 0), |(joined, width), code| {
                (joined.wrapping_shl(code) | u64::from(bits_of(code)), width + width_of(code))
            });
            if width > MAX_WIDTH {
                break;
            }
            bits.write(joined, width);
            groups_left = later_groups;
        }
        (groups.len() - groups_left.len()) * GROUP_LEN
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::huffman::Histogram;

    /// The counts are made up, because it would take terabytes of input to get such a deep tree.
    #[test]
    fn codes_longer_than_one_write_are_written_in_full() {
        let mut histogram = Histogram::new();
        (0..62).for_each(|symbol| histogram.counts[symbol + 1] = 2 << symbol);
        let tree = Tree::build(&histogram).flatten();
        let encoder = HuffmanEncoder::new(&Preamble { tree, original_size: MIN_LEN_FOR_PAIRS });
        let mut out = BitBuffer::default();
        let input = [1, 62, 0, 5, 61, 255, 62, 61, 60, 59, 58, 57, 62, 62, 62, 62, 50, 51, 30, 2];
        encoder.encode(&input, &mut out);
        out.pad_to_byte();

        let expected = input.map(|symbol| encoder.long_codes[usize::from(symbol)].bits()).concat();
        let found =
            out.pending().iter().flat_map(|byte| (0..8).map(move |bit| byte >> bit & 1 == 1));
        assert_eq!(encoder.long_codes[0].bits().len(), 63);
        assert_eq!(found.take(expected.len()).collect::<Vec<_>>(), expected);
    }
}
