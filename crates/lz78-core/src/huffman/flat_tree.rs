//! A Huffman tree in a single `Vec`, and the two ways in which files store it.
//!
//! The codecs use this rather than the public [`Tree`](super::Tree), which needs an allocation for
//! every inner node. Both dumps list the nodes in post-order, so children come before their parent:
//!
//! ```text
//!     /\          Huffman dump:  La Lb Lc I I          L + symbol, or I for an inner node
//!    a /\         HC dump:       1a 1b 1c 0 0          a 1 bit + symbol, or a 0 bit
//!     b  c
//! ```

use alloc::{collections::VecDeque, vec::Vec};

use lz78_bitio::{BitReader, BitWriter};

const LEAF: u8 = b'L';
const INNER: u8 = b'I';
const MAX_LEAVES: usize = 256;
/// The length of the largest tree's dump: two bytes for each leaf, and one for each inner node.
pub(super) const MAX_DUMP_LEN: usize = 3 * MAX_LEAVES - 1;

/// The nodes of a tree with 2 to 256 leaves, in post-order. The root is the last node.
#[derive(Clone)]
pub(crate) struct FlatTree(Vec<FlatNode>);

#[derive(Clone, Copy)]
pub(super) enum FlatNode {
    Leaf(u8),
    /// The indices of the left and right children.
    Inner([u16; 2]),
}

/// A symbol whose code is short enough to be held in an integer.
#[derive(Clone, Copy)]
pub(super) struct ShortCode {
    pub(super) symbol: u8,
    /// The code, with its first bit in the least significant position.
    pub(super) bits: u32,
    pub(super) width: u32,
}

impl FlatTree {
    pub(super) fn root(&self) -> FlatNode {
        self.0[self.0.len() - 1]
    }

    pub(super) fn node(&self, index: u16) -> FlatNode {
        self.0[usize::from(index)]
    }

    pub(super) fn leaf_count(&self) -> u16 {
        self.0.len().div_ceil(2) as u16
    }

    /// The codes of at most `max_width` bits, from the shortest up. `max_width` must be below 32.
    pub(super) fn short_codes(&self, max_width: u32) -> Vec<ShortCode> {
        let mut codes = Vec::with_capacity(self.leaf_count().into());
        // A breadth-first search visits the leaves in order of depth.
        let mut queue = VecDeque::with_capacity(self.leaf_count().into());
        queue.push_back((self.root(), 0, 0));
        while let Some((node, bits, width)) = queue.pop_front() {
            match node {
                FlatNode::Leaf(symbol) => codes.push(ShortCode { symbol, bits, width }),
                FlatNode::Inner([left, right]) if width < max_width => {
                    queue.push_back((self.node(left), bits, width + 1));
                    queue.push_back((self.node(right), bits | 1 << width, width + 1));
                }
                FlatNode::Inner(_) => {}
            }
        }
        codes
    }

    /// The dump of the older Huffman format.
    pub(super) fn dump(&self) -> Vec<u8> {
        let mut dump = Vec::with_capacity(MAX_DUMP_LEN);
        self.0.iter().for_each(|&node| match node {
            FlatNode::Leaf(symbol) => dump.extend([LEAF, symbol]),
            FlatNode::Inner(_) => dump.push(INNER),
        });
        dump
    }

    /// The inverse of [`dump`](Self::dump). The error is the index of the first invalid byte, or
    /// the length of `dump` if its nodes do not form one tree.
    pub(super) fn parse_dump(dump: &[u8]) -> Result<Self, usize> {
        let (mut builder, mut index) = (FlatTreeBuilder::new(), 0);
        while index < dump.len() {
            match dump[index..] {
                [LEAF, symbol, ..] if index < MAX_DUMP_LEN => {
                    builder.push_leaf(symbol);
                    index += 2;
                }
                [INNER, ..] if index < MAX_DUMP_LEN && builder.push_inner() => index += 1,
                _ => return Err(index),
            }
        }
        builder.finish().ok_or(index)
    }

    pub(super) fn write_hc_dump(&self, bits: &mut BitWriter) {
        self.0.iter().for_each(|&node| match node {
            FlatNode::Leaf(symbol) => bits.write(u64::from(symbol) << 1 | 1, 9),
            FlatNode::Inner(_) => bits.write(0, 1),
        });
    }

    /// Parses the HC dump in the first `bit_count` of `bits`. The error is the position of the
    /// first invalid bit, or `bit_count` if the nodes do not form one tree.
    pub(super) fn parse_hc_dump(mut bits: BitReader, bit_count: u64) -> Result<Self, u64> {
        let mut builder = FlatTreeBuilder::new();
        while bits.position() < bit_count {
            let (position, next_bits) = (bits.position(), bits.peek());
            match next_bits & 1 {
                1 if position + 9 <= bit_count => {
                    builder.push_leaf((next_bits >> 1) as u8);
                    bits.skip(9);
                }
                0 if builder.push_inner() => bits.skip(1),
                _ => return Err(position),
            }
        }
        builder.finish().ok_or(bit_count)
    }
}

/// The length in bits of an HC dump: 9 for each leaf, and 1 for each inner node.
pub(super) fn hc_dump_bits(leaf_count: u16) -> u64 {
    10 * u64::from(leaf_count) - 1
}

/// Builds a [`FlatTree`] from its nodes in post-order.
pub(super) struct FlatTreeBuilder {
    nodes: Vec<FlatNode>,
    /// The indices of the nodes that have no parent yet.
    stack: Vec<u16>,
}

impl FlatTreeBuilder {
    pub(super) fn new() -> Self {
        Self { nodes: Vec::with_capacity(2 * MAX_LEAVES), stack: Vec::with_capacity(MAX_LEAVES) }
    }

    pub(super) fn push_leaf(&mut self, symbol: u8) {
        self.push(FlatNode::Leaf(symbol));
    }

    /// Replaces the top two nodes of the stack with their parent. Returns `false` if the stack has
    /// fewer than two.
    pub(super) fn push_inner(&mut self) -> bool {
        let Some(&children) = self.stack.last_chunk() else { return false };
        self.stack.truncate(self.stack.len() - 2);
        self.push(FlatNode::Inner(children));
        true
    }

    /// Returns `None` unless the nodes form a single tree with at least two leaves.
    pub(super) fn finish(self) -> Option<FlatTree> {
        (self.stack.len() == 1 && self.nodes.len() > 1).then_some(FlatTree(self.nodes))
    }

    fn push(&mut self, node: FlatNode) {
        self.stack.push(self.nodes.len() as u16);
        self.nodes.push(node);
    }
}
