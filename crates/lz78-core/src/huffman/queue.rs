//! The course's heap. How it breaks ties decides the tree, so `BinaryHeap` cannot stand in.

use alloc::vec::Vec;

use super::Node;

/// Nodes with their weights, the lightest first.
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

    /// Adds a node. It rises only past heavier ones.
    pub fn push(&mut self, weight: u64, node: Node) {
        let mut at = self.heap.len();
        self.heap.push((weight, node));
        while at > 0 && self.heap[(at - 1) / 2].0 > weight {
            self.heap.swap(at, (at - 1) / 2);
            at = (at - 1) / 2;
        }
    }

    /// Removes a lightest node. The last takes its place, and sinks only past lighter ones, by the
    /// left on a tie.
    pub fn pop(&mut self) -> Option<(u64, Node)> {
        let lightest = (!self.heap.is_empty()).then(|| self.heap.swap_remove(0))?;
        let mut at = 0;
        loop {
            let family =
                [at, 2 * at + 1, 2 * at + 2].into_iter().filter(|&index| index < self.heap.len());
            match family.min_by_key(|&index| self.heap[index].0) {
                Some(child) if child != at => {
                    self.heap.swap(core::mem::replace(&mut at, child), child)
                }
                _ => return Some(lightest),
            }
        }
    }
}
