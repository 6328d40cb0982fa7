//! Building a Huffman tree, and converting it to and from its dump.

use alloc::{collections::VecDeque, vec::Vec};

use super::flat_tree::{FlatNode, FlatTree, FlatTreeBuilder};
use super::{Code, Histogram, Node, PriorityQueue};
use crate::error::Error;

/// A Huffman tree. It has 2 to 256 leaves.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tree(Node);

impl Tree {
    /// Builds the same tree as the course's Huffman encoder, by joining the two lightest nodes
    /// until one is left. The counts of the bytes 0 and 255 are increased by one, so that even an
    /// empty input has a tree with two leaves.
    pub fn build(histogram: &Histogram) -> Self {
        let mut queue = PriorityQueue::new();
        weights(histogram).for_each(|(weight, symbol)| queue.push(weight, Node::Leaf(symbol)));
        loop {
            match (queue.pop(), queue.pop()) {
                (Some((left_weight, left)), Some((right_weight, right))) => {
                    queue.push(left_weight + right_weight, Node::join(left, right))
                }
                (Some((_, root)), None) => return Self(root),
                (None, _) => unreachable!("the queue is never empty before the root is found"),
            }
        }
    }

    /// Builds the same tree as the course's `huff` program, for HC. It differs from
    /// [`build`](Self::build) in how it breaks ties: among nodes of equal weight it takes the
    /// lowest symbol, and then the oldest node. An inner node counts as symbol 0.
    pub fn build_hc(histogram: &Histogram) -> Self {
        let mut leaves: Vec<_> = weights(histogram).collect();
        leaves.sort_unstable();
        let mut leaves = VecDeque::from(leaves);
        // Each new inner node is at least as heavy as the one before, so this queue stays sorted.
        // The lightest node is therefore always at the front of one of the two queues.
        let mut inner_nodes = VecDeque::<(u64, Node)>::new();
        loop {
            let mut pop_lightest = || {
                let comes_first = |leaf: &mut (u64, u8)| {
                    inner_nodes.front().is_none_or(|&(weight, _)| *leaf <= (weight, 0))
                };
                match leaves.pop_front_if(comes_first) {
                    Some((weight, symbol)) => Some((weight, Node::Leaf(symbol))),
                    None => inner_nodes.pop_front(),
                }
            };
            match (pop_lightest(), pop_lightest()) {
                (Some((left_weight, left)), Some((right_weight, right))) => {
                    inner_nodes.push_back((left_weight + right_weight, Node::join(left, right)))
                }
                (Some((_, root)), None) => return Self(root),
                (None, _) => unreachable!("the queues are never empty before the root is found"),
            }
        }
    }

    /// The tree as a Huffman file stores it. The nodes are in post-order: `L` and
    /// the symbol for a leaf, `I` for an inner node.
    pub fn dump(&self) -> Vec<u8> {
        self.flatten().dump()
    }

    /// The inverse of [`dump`](Self::dump). The offset in an error counts from the start of `dump`.
    pub fn rebuild(dump: &[u8]) -> Result<Self, Error> {
        match FlatTree::parse_dump(dump) {
            Ok(flat) => Ok(Self::from_flat(&flat)),
            Err(index) => Err(Error::MalformedTree { offset: index as u64 }),
        }
    }

    /// The root node.
    pub fn root(&self) -> &Node {
        &self.0
    }

    /// Each leaf's symbol and code, from left to right.
    pub fn codes(&self) -> Vec<(u8, Code)> {
        let mut codes = Vec::new();
        collect_codes(&self.0, &mut Code::new(), &mut codes);
        codes
    }

    pub(super) fn from_flat(flat: &FlatTree) -> Self {
        Self(to_node(flat, flat.root()))
    }

    pub(crate) fn flatten(&self) -> FlatTree {
        let mut builder = FlatTreeBuilder::new();
        push_in_post_order(&self.0, &mut builder);
        builder.finish().unwrap_or_else(|| unreachable!("a tree has at least two leaves"))
    }
}

/// Yields `(weight, symbol)` for each symbol that gets a leaf, from the lowest symbol up.
fn weights(histogram: &Histogram) -> impl Iterator<Item = (u64, u8)> {
    let weight = |symbol| histogram.count(symbol) + u64::from(matches!(symbol, 0 | u8::MAX));
    (0..=u8::MAX).map(move |symbol| (weight(symbol), symbol)).filter(|&(weight, _)| weight > 0)
}

fn collect_codes(node: &Node, path: &mut Code, codes: &mut Vec<(u8, Code)>) {
    match node {
        &Node::Leaf(symbol) => codes.push((symbol, path.clone())),
        Node::Inner(children) => {
            for (bit, child) in [false, true].into_iter().zip(&**children) {
                path.push(bit);
                collect_codes(child, path, codes);
                path.pop();
            }
        }
    }
}

fn push_in_post_order(node: &Node, builder: &mut FlatTreeBuilder) {
    match node {
        &Node::Leaf(symbol) => builder.push_leaf(symbol),
        Node::Inner(children) => {
            children.iter().for_each(|child| push_in_post_order(child, builder));
            builder.push_inner();
        }
    }
}

fn to_node(flat: &FlatTree, node: FlatNode) -> Node {
    match node {
        FlatNode::Leaf(symbol) => Node::Leaf(symbol),
        FlatNode::Inner(children) => {
            Node::Inner(children.map(|child| to_node(flat, flat.node(child))).into())
        }
    }
}
