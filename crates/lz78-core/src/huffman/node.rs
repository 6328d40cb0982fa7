//! The node type of a Huffman tree.

use alloc::boxed::Box;
use core::fmt;

/// A node of a Huffman tree. It prints as nested pairs, such as `('a', ('b', 'c'))`.
#[derive(Clone, PartialEq, Eq)]
pub enum Node {
    /// A leaf, with its symbol.
    Leaf(u8),
    /// An inner node, with its left and right children.
    Inner(Box<[Node; 2]>),
}

impl Node {
    /// Makes an inner node whose children are `left` and `right`.
    pub fn join(left: Self, right: Self) -> Self {
        Self::Inner(Box::new([left, right]))
    }
}

impl fmt::Debug for Node {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Leaf(symbol) => write!(f, "'{}'", symbol.escape_ascii()),
            Self::Inner(children) => {
                f.debug_tuple("").field(&children[0]).field(&children[1]).finish()
            }
        }
    }
}
