//! A Huffman code, as a stack of bits.

use alloc::{string::String, vec::Vec};
use core::fmt;

/// A path from the root of a tree, as a stack of bits: `false` goes left and `true` goes right. It
/// prints with the root's bit first, such as `0110`.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Code(Vec<bool>);

impl Code {
    /// The empty code, which is the path to the root.
    pub fn new() -> Self {
        Self::default()
    }

    /// Appends a bit, which extends the path by one level.
    pub fn push(&mut self, bit: bool) {
        self.0.push(bit);
    }

    /// Removes and returns the last bit.
    pub fn pop(&mut self) -> Option<bool> {
        self.0.pop()
    }

    /// The bits, in the order in which they are written to a file.
    pub fn bits(&self) -> &[bool] {
        &self.0
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(&self.0.iter().map(|&bit| if bit { '1' } else { '0' }).collect::<String>())
    }
}

impl fmt::Debug for Code {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Code({self})")
    }
}
