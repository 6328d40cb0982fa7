//! The second pass.

use alloc::{boxed::Box, vec, vec::Vec};

use lz78_bitio::MAX_WIDTH;

use super::{Code, Head, SHORT};
use crate::bits::{BitBuffer, STEP, zeroed};

/// How many symbols go into one write, where they fit.
const GROUP: usize = 6;
/// The bytes that the longest code takes.
const LONGEST: usize = 32;

/// For each two symbols, their codes above a byte with their length. If they do not fit, that
/// length is too much for a write.
type Pairs = [u32; 1 << 16];

#[derive(Clone)]
pub(crate) struct Encoder {
    /// Each symbol's code. One that the histogram lacks has no bits, and the checksum tells.
    codes: Vec<Code>,
    /// The same as a number and its length, if one write takes it.
    packed: Vec<Option<(u64, u32)>>,
    pairs: Option<Box<Pairs>>,
}

impl Encoder {
    pub(crate) fn new(Head { tree, size }: &Head) -> Self {
        let mut codes = vec![Code::new(); 256];
        tree.codes().into_iter().for_each(|(symbol, code)| codes[usize::from(symbol)] = code);
        let packed: Vec<_> = codes.iter().map(|code| code.packed(MAX_WIDTH)).collect();
        let pairs = (*size > SHORT).then(|| pairs(&packed));
        Self { codes, packed, pairs }
    }

    pub(crate) fn encode(&self, input: &[u8], out: &mut BitBuffer) {
        for mut rest in input.chunks(STEP) {
            while !rest.is_empty() {
                if let Some(pairs) = &self.pairs {
                    rest = &rest[encode_groups(pairs, rest, out)..];
                }
                let odd;
                (odd, rest) = rest.split_at(rest.len().min(GROUP));
                self.encode_singly(odd, out);
            }
        }
    }

    fn encode_singly(&self, symbols: &[u8], out: &mut BitBuffer) {
        out.write(symbols.len() * LONGEST, |bits| {
            for symbol in symbols.iter().copied().map(usize::from) {
                match self.packed[symbol] {
                    Some((value, width)) => bits.write(value, width),
                    None => {
                        self.codes[symbol].bits().iter().for_each(|&bit| bits.write(bit.into(), 1))
                    }
                }
            }
        });
    }
}

fn pairs(codes: &[Option<(u64, u32)>]) -> Box<Pairs> {
    let mut pairs: Box<Pairs> = zeroed();
    for (row, &second) in pairs.chunks_mut(256).zip(codes) {
        for (pair, &first) in row.iter_mut().zip(codes) {
            *pair = match first.zip(second) {
                Some(((low, shift), (high, len))) if shift + len <= 24 => {
                    ((low | high << shift) << 8) as u32 | (shift + len)
                }
                _ => MAX_WIDTH + 1,
            };
        }
    }
    pairs
}

/// Goes on while there is a whole group that fits one write, and returns the bytes taken.
#[inline(never)]
fn encode_groups(pairs: &Pairs, input: &[u8], out: &mut BitBuffer) -> usize {
    let (groups, _) = input.as_chunks::<GROUP>();
    out.write(groups.len() * size_of::<u64>(), |bits| {
        let mut rest = groups;
        while let [group, after @ ..] = rest {
            // The low byte of the entries' sum is the width.
            let (value, sum) =
                group.as_chunks().0.iter().rfold((0_u64, 0_u32), |(value, sum), &two| {
                    let pair = pairs[usize::from(u16::from_le_bytes(two))];
                    (value.wrapping_shl(pair) | u64::from(pair >> 8), sum.wrapping_add(pair))
                });
            if sum % 256 > MAX_WIDTH {
                break;
            }
            bits.write(value, sum % 256);
            rest = after;
        }
        (groups.len() - rest.len()) * GROUP
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::huffman::{Histogram, Tree};

    /// Only terabytes of input would give such counts.
    #[test]
    fn codes_longer_than_one_write_are_whole() {
        let mut histogram = Histogram::new();
        (0..62).for_each(|symbol| histogram.counts[symbol + 1] = 2 << symbol);
        let head = Head { tree: Tree::build(&histogram), size: 2 * SHORT };
        let (encoder, mut out) = (Encoder::new(&head), BitBuffer::default());
        let input = [1, 62, 0, 5, 61, 255, 62, 61, 60, 59, 58, 57, 62, 62, 62, 62, 50, 51, 30, 2];
        encoder.encode(&input, &mut out);
        out.pad();

        let expected = input.map(|symbol| encoder.codes[usize::from(symbol)].bits()).concat();
        let found = out.ready().iter().flat_map(|byte| (0..8).map(move |bit| byte >> bit & 1 == 1));
        assert_eq!(encoder.codes[0].bits().len(), 63);
        assert_eq!(found.take(expected.len()).collect::<Vec<_>>(), expected);
    }
}
