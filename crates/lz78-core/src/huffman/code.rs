//! A path from the root.

use alloc::{string::String, vec::Vec};
use core::fmt;

/// A stack of bits, the root's first: `false` goes left and `true` right. It prints as `0110`.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Code(Vec<bool>);

impl Code {
    /// The path to the root itself.
    pub fn new() -> Self {
        Self::default()
    }

    /// Goes down a level.
    pub fn push(&mut self, bit: bool) {
        self.0.push(bit);
    }

    /// Goes up a level, and returns the bit that led down.
    pub fn pop(&mut self) -> Option<bool> {
        self.0.pop()
    }

    /// The bits, in the order that they are written.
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
