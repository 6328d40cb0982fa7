//! The simple way to decode: one code at a time.
//!
//! This handles what [`LookupTable`](super::lookup_table::LookupTable) cannot: very long codes, and
//! the last few bytes of the input or the output.

use alloc::{vec, vec::Vec};

use lz78_bitio::BitReader;

use super::flat_tree::{FlatNode, FlatTree, ShortCode};

#[derive(Clone)]
pub(super) struct SymbolDecoder {
    /// Indexed by the next 8 bits of input: the symbol of the first code in those bits, and the
    /// code's width. A width of 0 means that the code is longer than 8 bits.
    short_codes: Vec<(u8, u8)>,
    tree: FlatTree,
}

impl SymbolDecoder {
    /// `codes` must include all of the tree's codes of up to 8 bits, from the shortest up.
    pub(super) fn new(tree: FlatTree, codes: &[ShortCode]) -> Self {
        let mut short_codes = vec![(0, 0); 256];
        let mut codes = codes.iter().peekable();
        for width in 1..=u8::BITS {
            // Double the table. A shorter code matches whatever the new top bit of the index is.
            let old_len = 1 << (width - 1);
            short_codes.copy_within(..old_len, old_len);
            while let Some(code) = codes.next_if(|code| code.width == width) {
                short_codes[code.bits as usize] = (code.symbol, width as u8);
            }
        }
        Self { short_codes, tree }
    }

    /// Reads one code and returns its symbol. Returns `None`, and consumes nothing, if the input
    /// ends in the middle of the code.
    #[inline]
    pub(super) fn read(&self, bits: &mut BitReader) -> Option<u8> {
        let (symbol, width) = match self.short_codes[bits.peek() as usize % 256] {
            (_, 0) => self.walk_tree(*bits)?,
            found => found,
        };
        if bits.remaining() < width.into() {
            return None;
        }
        bits.skip(width.into());
        Some(symbol)
    }

    /// The textbook decoder: follows `bits` from the root to a leaf. Returns the leaf's symbol and
    /// depth.
    fn walk_tree(&self, mut bits: BitReader) -> Option<(u8, u8)> {
        let (mut node, mut depth) = (self.tree.root(), 0);
        loop {
            match node {
                FlatNode::Leaf(symbol) => return Some((symbol, depth)),
                FlatNode::Inner(children) => {
                    node = self.tree.node(children[bits.read(1)? as usize])
                }
            }
            depth += 1;
        }
    }
}
