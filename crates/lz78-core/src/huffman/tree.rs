//! Building a tree, and storing it.

use alloc::vec::Vec;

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
        for symbol in 0..=u8::MAX {
            let weight = histogram.count(symbol) + u64::from(matches!(symbol, 0 | u8::MAX));
            if weight > 0 {
                queue.push(weight, Node::Leaf(symbol));
            }
        }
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
        let (mut stack, mut at) = (Vec::new(), 0);
        while at < dump.len() {
            let (node, len) = match dump[at..] {
                [LEAF, symbol, ..] if at < MAX_DUMP => (Node::Leaf(symbol), 2),
                [INNER, ..] if at < MAX_DUMP => {
                    let (right, left) = stack.pop().zip(stack.pop()).ok_or(at)?;
                    (Node::join(left, right), 1)
                }
                _ => return Err(at),
            };
            stack.push(node);
            at += len;
        }
        match stack.pop() {
            Some(root @ Node::Inner(_)) if stack.is_empty() => Ok(Self(root)),
            _ => Err(at),
        }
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
