//! The priority queue that is used to build a tree.
//!
//! This is the same array-based binary heap as in the course's encoder. The order in which it
//! returns nodes of equal weight decides the shape of the tree, so the standard `BinaryHeap` would
//! give different bytes.

use alloc::vec::Vec;

use super::Node;

/// A min-heap of nodes, ordered by weight.
///
/// ```
/// use lz78_core::huffman::{Node, PriorityQueue};
///
/// let mut queue = PriorityQueue::new();
/// queue.push(3, Node::Leaf(b'a'));
/// queue.push(1, Node::Leaf(b'b'));
/// assert_eq!(queue.pop(), Some((1, Node::Leaf(b'b'))));
/// ```
#[derive(Clone, Debug, Default)]
pub struct PriorityQueue {
    heap: Vec<(u64, Node)>,
}

impl PriorityQueue {
    /// An empty queue.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a node with this `weight`.
    pub fn push(&mut self, weight: u64, node: Node) {
        let parent = |index: usize| (index - 1) / 2;
        let mut index = self.heap.len();
        self.heap.push((weight, node));
        // The new node moves up only past a parent that is strictly heavier.
        while index > 0 && self.heap[parent(index)].0 > weight {
            self.heap.swap(index, parent(index));
            index = parent(index);
        }
    }

    /// Removes and returns a node of the lowest weight, with that weight.
    pub fn pop(&mut self) -> Option<(u64, Node)> {
        let lightest = (!self.heap.is_empty()).then(|| self.heap.swap_remove(0))?;
        // The last node is now at the root. It moves down only to a child that is strictly lighter,
        // and to the left one on a tie, because `min_by_key` returns the first minimum.
        let mut parent = 0;
        loop {
            let candidates = [parent, 2 * parent + 1, 2 * parent + 2].into_iter();
            let candidates = candidates.filter(|&index| index < self.heap.len());
            match candidates.min_by_key(|&index| self.heap[index].0) {
                Some(child) if child != parent => {
                    self.heap.swap(parent, child);
                    parent = child;
                }
                _ => return Some(lightest),
            }
        }
    }
}
