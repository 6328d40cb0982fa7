//! The course's Huffman coding: a dump of one tree for the whole input, then each byte's code.
//! Its newer format, HC, differs only in the header and the tree.
//!
//! ```
//! use lz78_core::huffman::{Histogram, Tree};
//!
//! let mut histogram = Histogram::new();
//! histogram.add(b"banana");
//! let tree = Tree::build(&histogram);
//! assert_eq!(tree.dump(), b"LaLnLbL\x00L\xffIIII");
//! assert_eq!(tree.codes()[1].1.to_string(), "10");
//! assert_eq!(Tree::rebuild(&tree.dump())?.codes(), tree.codes());
//! # Ok::<(), lz78_core::Error>(())
//! ```

mod code;
mod decoder;
mod encoder;
mod head;
pub(crate) mod header;
mod histogram;
mod lanes;
mod node;
mod queue;
mod runs;
mod shape;
mod symbols;
mod tree;

pub use code::Code;
pub(crate) use decoder::Decoder;
pub(crate) use encoder::Encoder;
pub(crate) use head::Head;
pub(crate) use header::{HuffmanHeader, is_hc};

pub use histogram::Histogram;
#[cfg(feature = "std")]
pub(crate) use lanes::UNIT;
pub use node::Node;
pub use queue::PriorityQueue;
pub use tree::Tree;

/// The magic numbers, the default first.
pub(crate) const MAGICS: [u32; 3] = [0xBEEF_BBAD, 0xBEEF_D00D, 0xDEAD_BEEF];

/// HC's magic number, which is stored in two bytes.
pub(crate) const HC_MAGIC: u32 = u16::from_le_bytes(*b"HC") as u32;
