//! The course's two Huffman formats.
//!
//! The encoder reads its input twice. The first pass makes a [`Histogram`], from which it builds a
//! [`Tree`] in which common bytes are near the root. The stream holds a header, a *dump* of that
//! tree, and then each byte's [`Code`], which is the path from the root to the byte's leaf. The
//! newer format, HC, differs only in the header, in the dump, and in how the tree is built.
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

// The textbook parts, which are public.
mod code;
mod histogram;
mod node;
mod queue;
mod tree;

// What a stream holds before its codes.
mod flat_tree;
pub(crate) mod header;
mod preamble;

mod encoder;

// The decoder, and the layers that make it fast.
mod decoder;
mod lanes;
mod lookup_table;
mod symbol_decoder;

pub use code::Code;
pub(crate) use decoder::HuffmanDecoder;
pub(crate) use encoder::HuffmanEncoder;
pub(crate) use header::{HuffmanHeader, is_hc};
pub use histogram::Histogram;
#[cfg(feature = "std")]
pub(crate) use lanes::LANE_ALIGNMENT;
pub use node::Node;
pub(crate) use preamble::Preamble;
pub use queue::PriorityQueue;
pub use tree::Tree;

/// The magic numbers of the older format, with the default first.
pub(crate) const MAGICS: [u32; 3] = [0xBEEF_BBAD, 0xBEEF_D00D, 0xDEAD_BEEF];

/// HC's magic number, which is stored in two bytes.
pub(crate) const HC_MAGIC: u32 = u16::from_le_bytes(*b"HC") as u32;
