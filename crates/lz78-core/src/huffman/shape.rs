//! A tree as files hold it. The codecs work from this, which takes one allocation.

use alloc::{collections::VecDeque, vec::Vec};

use lz78_bitio::{BitReader, BitWriter};

const LEAF: u8 = b'L';
const INNER: u8 = b'I';
const MAX_LEAVES: usize = 256;
/// The size of the dump of the largest tree.
pub(super) const MAX_DUMP: usize = 3 * MAX_LEAVES - 1;

/// The nodes of a tree of 2 to 256 leaves, in post-order.
#[derive(Clone)]
pub(crate) struct Shape(Vec<FlatNode>);

#[derive(Clone, Copy)]
pub(super) enum FlatNode {
    Leaf(u8),
    /// The indices of the left child and the right.
    Inner([u16; 2]),
}

/// A symbol whose code fits a number, with the first bit lowest.
#[derive(Clone, Copy)]
pub(super) struct ShortCode {
    pub(super) symbol: u8,
    pub(super) bits: u32,
    pub(super) width: u32,
}

impl Shape {
    pub(super) fn root(&self) -> FlatNode {
        self.0[self.0.len() - 1]
    }

    pub(super) fn node(&self, index: u16) -> FlatNode {
        self.0[usize::from(index)]
    }

    pub(super) fn leaves(&self) -> u16 {
        self.0.len().div_ceil(2) as u16
    }

    /// The codes of up to `max_width` bits, which is below 32, the shortest first.
    pub(super) fn short_codes(&self, max_width: u32) -> Vec<ShortCode> {
        let mut codes = Vec::with_capacity(self.leaves().into());
        let mut queue = VecDeque::with_capacity(self.leaves().into());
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

    /// `L` and the symbol for a leaf, `I` for an inner node.
    pub(super) fn dump(&self) -> Vec<u8> {
        let mut dump = Vec::with_capacity(MAX_DUMP);
        self.0.iter().for_each(|&node| match node {
            FlatNode::Leaf(symbol) => dump.extend([LEAF, symbol]),
            FlatNode::Inner(_) => dump.push(INNER),
        });
        dump
    }

    /// Fails with the index at which `dump` stops making sense.
    pub(super) fn parse(dump: &[u8]) -> Result<Self, usize> {
        let (mut builder, mut at) = (Builder::new(), 0);
        while at < dump.len() {
            at += match dump[at..] {
                [LEAF, symbol, ..] if at < MAX_DUMP => {
                    builder.leaf(symbol);
                    2
                }
                [INNER, ..] if at < MAX_DUMP && builder.join() => 1,
                _ => return Err(at),
            };
        }
        builder.finish().ok_or(at)
    }

    /// HC's dump: a 1 bit and the symbol for a leaf, a 0 bit for an inner node.
    pub(super) fn pack(&self, bits: &mut BitWriter) {
        self.0.iter().for_each(|&node| match node {
            FlatNode::Leaf(symbol) => bits.write(u64::from(symbol) << 1 | 1, 9),
            FlatNode::Inner(_) => bits.write(0, 1),
        });
    }

    /// The tree that was packed into the first `len` of `bits`, or where they stop making sense.
    pub(super) fn unpack(mut bits: BitReader, len: u64) -> Result<Self, u64> {
        let mut builder = Builder::new();
        while bits.position() < len {
            let (at, next) = (bits.position(), bits.peek());
            bits.skip(match next % 2 {
                1 if at + 9 <= len => {
                    builder.leaf((next >> 1) as u8);
                    9
                }
                0 if builder.join() => 1,
                _ => return Err(at),
            });
        }
        builder.finish().ok_or(len)
    }
}

/// How many bits a tree of so many `leaves` takes in HC.
pub(super) fn packed_bits(leaves: u16) -> u64 {
    10 * u64::from(leaves) - 1
}

/// Takes a tree's nodes in post-order.
pub(super) struct Builder {
    nodes: Vec<FlatNode>,
    /// The nodes that have no parent yet.
    orphans: Vec<u16>,
}

impl Builder {
    pub(super) fn new() -> Self {
        Self { nodes: Vec::with_capacity(2 * MAX_LEAVES), orphans: Vec::with_capacity(MAX_LEAVES) }
    }

    pub(super) fn leaf(&mut self, symbol: u8) {
        self.push(FlatNode::Leaf(symbol));
    }

    /// Gives the last two subtrees a parent, if there are two.
    pub(super) fn join(&mut self) -> bool {
        let Some(&children) = self.orphans.last_chunk() else { return false };
        self.orphans.truncate(self.orphans.len() - 2);
        self.push(FlatNode::Inner(children));
        true
    }

    pub(super) fn finish(self) -> Option<Shape> {
        (self.orphans.len() == 1 && self.nodes.len() > 1).then_some(Shape(self.nodes))
    }

    fn push(&mut self, node: FlatNode) {
        self.orphans.push(self.nodes.len() as u16);
        self.nodes.push(node);
    }
}
