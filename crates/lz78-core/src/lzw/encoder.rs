//! Greedy parsing into codes.

use lz78_bitio::BitWriter;

use super::meter::{Mark, Meter};
use super::{CLEAR, Codes};
use crate::bit_buffer::{BitBuffer, STEP};
use crate::{Code, Format, Trie, TrieNode};

/// The most bytes that a code and its padding take.
const MAX_GROUP: usize = 16;

#[derive(Clone)]
pub(crate) struct Encoder {
    trie: Trie,
    codes: Codes,
    /// The known word that the input has reached. There is none before the first byte.
    node: Option<TrieNode>,
    meter: Meter,
    total: Mark,
}

impl Encoder {
    pub(crate) fn new(max_bits: u32) -> Self {
        let codes = Codes::in_block_mode(max_bits);
        Self {
            trie: Trie::new(),
            codes,
            node: None,
            meter: Meter::default(),
            total: Mark::default(),
        }
    }

    pub(crate) fn header(&self) -> [u8; super::HEADER] {
        let [low, high, ..] = Format::Lzw.magics()[0].to_le_bytes();
        [low, high, self.codes.flags()]
    }

    pub(crate) fn encode(&mut self, input: &[u8], out: &mut BitBuffer) {
        input.chunks(STEP).for_each(|step| self.parse(step, out));
    }

    pub(crate) fn finish(&mut self, out: &mut BitBuffer) {
        if let Some(node) = self.node {
            out.write(MAX_GROUP, |bits| bits.write(node.code().into(), self.codes.width()));
        }
    }

    /// Ends what `encode` has just put in `out` with a CLEAR, so that the next piece can start
    /// with an empty dictionary. `false` if that piece was too small to pay for learning anew.
    #[cfg(feature = "std")]
    pub(crate) fn cut(&mut self, out: &mut BitBuffer) -> bool {
        const MIN_BITS: u64 = 8 * (256 << 10);
        let Some(node) = self.node.filter(|_| out.position() >= MIN_BITS) else { return false };
        out.write(2 * MAX_GROUP, |bits| {
            put(node.code(), &mut self.codes, bits);
            put(CLEAR, &mut self.codes, bits);
        });
        *self = Self::new(self.codes.max_bits());
        true
    }

    #[inline(never)]
    fn parse(&mut self, input: &[u8], out: &mut BitBuffer) {
        let mut rest = input.iter();
        let first = || rest.next().map(|&byte| self.trie.root(byte.into()));
        let Some(mut node) = self.node.or_else(first) else { return };
        let (mut codes, total, start) = (self.codes, self.total, out.position());
        let mark = |left: usize, position: u64| Mark {
            bytes: total.bytes + (input.len() - left) as u64,
            bits: total.bits + (position - start),
        };
        // Two bytes a code, and ample room for the rare CLEAR.
        out.write(3 * input.len() + MAX_GROUP, |bits| {
            while let Some(&symbol) = rest.next() {
                match self.trie.find(node, symbol) {
                    Ok(child) => node = child,
                    Err(gap) => {
                        let vacant = codes.vacant();
                        put(node.code(), &mut codes, bits);
                        if let Some(code) = vacant {
                            self.trie.fill(gap, node, symbol, code);
                        } else if self.meter.stale(|| mark(rest.len(), bits.position())) {
                            put(CLEAR, &mut codes, bits);
                            self.trie.reset();
                        }
                        node = self.trie.root(symbol.into());
                    }
                }
            }
        });
        (self.node, self.codes, self.total) = (Some(node), codes, mark(0, out.position()));
    }
}

#[inline(always)]
fn put(code: Code, codes: &mut Codes, bits: &mut BitWriter) {
    let width = codes.width();
    bits.write(code.into(), width);
    let mut padding = codes.advance(code);
    while padding > 0 {
        bits.write(0, width);
        padding -= width;
    }
}
