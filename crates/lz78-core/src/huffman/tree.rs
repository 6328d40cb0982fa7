//! Building a tree, and storing it.

use alloc::{collections::VecDeque, vec::Vec};

use lz78_bitio::{BitReader, BitWriter};

use super::{Code, Histogram, Node, PriorityQueue};
use crate::error::Error;

const LEAF: u8 = b'L';
const INNER: u8 = b'I';
/// The size of the dump of 256 leaves.
pub(super) const MAX_DUMP: usize = 3 * 256 - 1;

/// A tree of 2 to 256 leaves.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tree(Node);

impl Tree {
    /// The tree that the course's encoder builds. It counts 0 and 255 once more, to be sure of two
    /// leaves.
    pub fn build(histogram: &Histogram) -> Self {
        let mut queue = PriorityQueue::new();
        weights(histogram).for_each(|(weight, symbol)| queue.push(weight, Node::Leaf(symbol)));
        loop {
            match (queue.pop(), queue.pop()) {
                (Some(left), Some(right)) => {
                    queue.push(left.0 + right.0, Node::join(left.1, right.1))
                }
                (Some((_, root)), None) => return Self(root),
                (None, _) => unreachable!("each turn puts a node back"),
            }
        }
    }

    /// The tree that the course's `huff` builds for HC. Of equal weights it takes the lower symbol
    /// first and then the older node, and an inner node counts as symbol 0.
    pub fn build_hc(histogram: &Histogram) -> Self {
        let mut leaves: Vec<_> = weights(histogram).collect();
        leaves.sort_unstable();
        // Inner nodes are made in the order of their weights, so they need no sorting.
        let (mut leaves, mut inner) = (VecDeque::from(leaves), VecDeque::<(u64, Node)>::new());
        loop {
            let mut lightest = || {
                let is_first = |leaf: &mut _| inner.front().is_none_or(|node| *leaf <= (node.0, 0));
                let leaf = leaves.pop_front_if(is_first);
                leaf.map(|(weight, symbol)| (weight, Node::Leaf(symbol)))
                    .or_else(|| inner.pop_front())
            };
            match (lightest(), lightest()) {
                (Some(left), Some(right)) => {
                    inner.push_back((left.0 + right.0, Node::join(left.1, right.1)))
                }
                (Some((_, root)), None) => return Self(root),
                (None, _) => unreachable!("each turn puts a node back"),
            }
        }
    }

    /// The nodes in post-order: `L` and the symbol for a leaf, `I` for an inner node.
    pub fn dump(&self) -> Vec<u8> {
        let mut dump = Vec::new();
        walk(&self.0, &mut Code::new(), &mut |node, _| match *node {
            Node::Leaf(symbol) => dump.extend([LEAF, symbol]),
            Node::Inner(_) => dump.push(INNER),
        });
        dump
    }

    /// The tree that `dump` describes. An error's offset counts from the dump's start.
    pub fn rebuild(dump: &[u8]) -> Result<Self, Error> {
        Self::parse(dump).map_err(|at| Error::MalformedTree { offset: at as u64 })
    }

    /// The root.
    pub fn root(&self) -> &Node {
        &self.0
    }

    /// Each leaf's symbol and code, from left to right.
    pub fn codes(&self) -> Vec<(u8, Code)> {
        let mut codes = Vec::new();
        walk(&self.0, &mut Code::new(), &mut |node, code| {
            if let Node::Leaf(symbol) = *node {
                codes.push((symbol, code.clone()));
            }
        });
        codes
    }

    /// Fails with the index at which `dump` stops making sense.
    pub(super) fn parse(dump: &[u8]) -> Result<Self, usize> {
        let (mut subtrees, mut at) = (Subtrees::default(), 0);
        while at < dump.len() {
            at += match dump[at..] {
                [LEAF, symbol, ..] if at < MAX_DUMP => {
                    subtrees.0.push(Node::Leaf(symbol));
                    2
                }
                [INNER, ..] if at < MAX_DUMP && subtrees.join() => 1,
                _ => return Err(at),
            };
        }
        subtrees.finish().ok_or(at)
    }

    pub(super) fn leaves(&self) -> u16 {
        let mut leaves = 0;
        walk(&self.0, &mut Code::new(), &mut |node, _| {
            leaves += u16::from(matches!(node, Node::Leaf(_)))
        });
        leaves
    }

    /// HC's dump: in post-order, a 1 bit and the symbol for a leaf, a 0 bit for an inner node.
    pub(super) fn pack(&self, bits: &mut BitWriter) {
        walk(&self.0, &mut Code::new(), &mut |node, _| match *node {
            Node::Leaf(symbol) => bits.write(u64::from(symbol) << 1 | 1, 9),
            Node::Inner(_) => bits.write(0, 1),
        });
    }

    /// The tree that was packed into the first `len` of `bits`, or where they stop making sense.
    pub(super) fn unpack(mut bits: BitReader, len: u64) -> Result<Self, u64> {
        let mut subtrees = Subtrees::default();
        while bits.position() < len {
            let (at, next) = (bits.position(), bits.peek());
            bits.skip(match next % 2 {
                1 if at + 9 <= len => {
                    subtrees.0.push(Node::Leaf((next >> 1) as u8));
                    9
                }
                0 if subtrees.join() => 1,
                _ => return Err(at),
            });
        }
        subtrees.finish().ok_or(len)
    }
}

/// How many bits a tree of so many `leaves` takes in HC.
pub(super) fn packed_bits(leaves: u16) -> u64 {
    10 * u64::from(leaves) - 1
}

/// The weight of each symbol that gets a leaf, in the order of the symbols.
fn weights(histogram: &Histogram) -> impl Iterator<Item = (u64, u8)> {
    let weight = |symbol| histogram.count(symbol) + u64::from(matches!(symbol, 0 | u8::MAX));
    (0..=u8::MAX).map(move |symbol| (weight(symbol), symbol)).filter(|&(weight, _)| weight > 0)
}

/// The stack on which a tree is rebuilt from its nodes in post-order.
#[derive(Default)]
struct Subtrees(Vec<Node>);

impl Subtrees {
    /// Gives the last two a parent, if there are two.
    fn join(&mut self) -> bool {
        let children = self.0.pop().zip(self.0.pop());
        children.map(|(right, left)| self.0.push(Node::join(left, right))).is_some()
    }

    fn finish(mut self) -> Option<Tree> {
        self.0.pop().filter(|root| matches!(root, Node::Inner(_)) && self.0.is_empty()).map(Tree)
    }
}

/// Visits the nodes in post-order, each with the path to it.
fn walk(node: &Node, path: &mut Code, visit: &mut impl FnMut(&Node, &Code)) {
    if let Node::Inner(children) = node {
        for (bit, child) in [false, true].into_iter().zip(&**children) {
            path.push(bit);
            walk(child, path, visit);
            path.pop();
        }
    }
    visit(node, path);
}
