//! The second pass.

use alloc::{boxed::Box, vec, vec::Vec};

use lz78_bitio::MAX_WIDTH;

use super::{Code, Head, Tree};
use crate::bits::{BitBuffer, STEP, zeroed};

/// How many symbols go into one write, where they fit.
const GROUP: usize = 6;
/// The bytes that the longest code takes.
const LONGEST: usize = 32;
/// From this many symbols on, a table of all pairs repays building it.
const WORTH_PAIRS: u64 = 256 << 10;

/// The codes of one or two symbols, above a byte with their width.
type Entry = u32;
const ENTRY_BITS: u32 = Entry::BITS - u8::BITS;
/// Where they do not fit, the width is too much for a write.
const TOO_LONG: Entry = MAX_WIDTH + 1;

#[derive(Clone)]
pub(crate) struct Encoder {
    /// A symbol that the histogram lacks has no bits, and the checksum tells.
    singles: Box<[Entry; 1 << 8]>,
    pairs: Option<Box<[Entry; 1 << 16]>>,
    /// Each symbol's code, if any is too long for an entry.
    long_codes: Vec<Code>,
}

impl Encoder {
    pub(crate) fn new(Head { tree, size }: &Head) -> Self {
        let (mut singles, short) = (zeroed(), tree.short_codes(ENTRY_BITS));
        let mut long_codes = Vec::new();
        if short.len() < tree.leaves().into() {
            long_codes = vec![Code::new(); 256];
            for (symbol, code) in Tree::of(tree).codes() {
                (singles[usize::from(symbol)], long_codes[usize::from(symbol)]) = (TOO_LONG, code);
            }
        }
        for code in short {
            singles[usize::from(code.symbol)] = code.bits << u8::BITS | code.width;
        }
        Self { pairs: (*size >= WORTH_PAIRS).then(|| pairs(&singles)), singles, long_codes }
    }

    pub(crate) fn encode(&self, input: &[u8], out: &mut BitBuffer) {
        for mut rest in input.chunks(STEP) {
            while !rest.is_empty() {
                let len = match &self.pairs {
                    Some(pairs) => {
                        encode_groups(rest, out, |two| pairs[usize::from(u16::from_le_bytes(two))])
                    }
                    None => encode_groups(rest, out, |[one]| self.singles[usize::from(one)]),
                };
                let odd;
                (odd, rest) = rest[len..].split_at(GROUP.min(rest.len() - len));
                self.encode_singly(odd, out);
            }
        }
    }

    fn encode_singly(&self, symbols: &[u8], out: &mut BitBuffer) {
        out.write(symbols.len() * LONGEST, |bits| {
            for symbol in symbols.iter().copied().map(usize::from) {
                match self.singles[symbol] {
                    TOO_LONG => self.long_codes[symbol]
                        .bits()
                        .iter()
                        .for_each(|&bit| bits.write(bit.into(), 1)),
                    entry => bits.write((entry >> u8::BITS).into(), entry % 256),
                }
            }
        });
    }
}

fn pairs(singles: &[Entry; 1 << 8]) -> Box<[Entry; 1 << 16]> {
    let mut pairs: Box<[Entry; _]> = zeroed();
    for (row, &second) in pairs.chunks_mut(256).zip(singles) {
        for (pair, &first) in row.iter_mut().zip(singles) {
            let fits = first % 256 + second % 256 <= ENTRY_BITS;
            *pair = if fits {
                first + second % 256 + (second & !255).wrapping_shl(first)
            } else {
                TOO_LONG
            };
        }
    }
    pairs
}

/// Goes on while there is a whole group that fits one write, and returns the bytes taken.
#[inline(never)]
fn encode_groups<const N: usize>(
    input: &[u8],
    out: &mut BitBuffer,
    entry: impl Fn([u8; N]) -> Entry,
) -> usize {
    let (groups, _) = input.as_chunks::<GROUP>();
    out.write(groups.len() * size_of::<u64>(), |bits| {
        let mut rest = groups;
        while let [group, after @ ..] = rest {
            let entries = group.as_chunks().0.iter().map(|&symbols| entry(symbols));
            let (value, width) = entries.rfold((0_u64, 0), |(value, width), entry| {
                (value.wrapping_shl(entry) | u64::from(entry >> u8::BITS), width + entry % 256)
            });
            if width > MAX_WIDTH {
                break;
            }
            bits.write(value, width);
            rest = after;
        }
        (groups.len() - rest.len()) * GROUP
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::huffman::Histogram;

    /// Only terabytes of input would give such counts.
    #[test]
    fn codes_longer_than_one_write_are_whole() {
        let mut histogram = Histogram::new();
        (0..62).for_each(|symbol| histogram.counts[symbol + 1] = 2 << symbol);
        let head = Head { tree: Tree::build(&histogram).shape(), size: WORTH_PAIRS };
        let (encoder, mut out) = (Encoder::new(&head), BitBuffer::default());
        let input = [1, 62, 0, 5, 61, 255, 62, 61, 60, 59, 58, 57, 62, 62, 62, 62, 50, 51, 30, 2];
        encoder.encode(&input, &mut out);
        out.pad();

        let expected = input.map(|symbol| encoder.long_codes[usize::from(symbol)].bits()).concat();
        let found = out.ready().iter().flat_map(|byte| (0..8).map(move |bit| byte >> bit & 1 == 1));
        assert_eq!(encoder.long_codes[0].bits().len(), 63);
        assert_eq!(found.take(expected.len()).collect::<Vec<_>>(), expected);
    }
}
