//! Building a tree.

use alloc::{collections::VecDeque, vec::Vec};

use super::shape::{Builder, FlatNode, Shape};
use super::{Code, Histogram, Node, PriorityQueue};
use crate::error::Error;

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
        self.shape().dump()
    }

    /// The tree that `dump` describes. An error's offset counts from the dump's start.
    pub fn rebuild(dump: &[u8]) -> Result<Self, Error> {
        let shape = Shape::parse(dump).map_err(|at| Error::MalformedTree { offset: at as u64 })?;
        Ok(Self::of(&shape))
    }

    /// The root.
    pub fn root(&self) -> &Node {
        &self.0
    }

    /// Each leaf's symbol and code, from left to right.
    pub fn codes(&self) -> Vec<(u8, Code)> {
        let mut codes = Vec::new();
        collect_codes(&self.0, &mut Code::new(), &mut codes);
        codes
    }

    pub(super) fn of(shape: &Shape) -> Self {
        Self(inflate(shape, shape.root()))
    }

    pub(crate) fn shape(&self) -> Shape {
        let mut builder = Builder::new();
        flatten(&self.0, &mut builder);
        builder.finish().unwrap_or_else(|| unreachable!("a tree has two leaves"))
    }
}

/// The weight of each symbol that gets a leaf, in the order of the symbols.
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

fn flatten(node: &Node, builder: &mut Builder) {
    match node {
        &Node::Leaf(symbol) => builder.leaf(symbol),
        Node::Inner(children) => {
            children.iter().for_each(|child| flatten(child, builder));
            builder.join();
        }
    }
}

fn inflate(shape: &Shape, node: FlatNode) -> Node {
    match node {
        FlatNode::Leaf(symbol) => Node::Leaf(symbol),
        FlatNode::Inner(children) => {
            Node::Inner(children.map(|child| inflate(shape, shape.node(child))).into())
        }
    }
}
