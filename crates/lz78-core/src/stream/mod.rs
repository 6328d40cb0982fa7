//! Whole files in any format, from slice to slice, with no I/O.
//!
//! The modules `lz78`, `lzw` and `huffman` handle only a payload. This module adds what all formats
//! have in common: recognising a header, the checksum trailer, joined streams, and input and output
//! that are split at any byte.
//!
//! ```text
//! Encoder ──▶ FormatEncoder ──▶ Lz78Encoder, LzwEncoder or HuffmanEncoder
//! Decoder ──▶ FrameDecoder  ──▶ Lz78Decoder, LzwDecoder or HuffmanDecoder
//! ```

// What a file consists of.
mod ending;
mod foreign;
mod format;
pub(crate) mod trailer;

// What a caller passes in and gets back.
mod options;
mod progress;
mod summary;

// Encoding.
mod encoder;
mod format_encoder;
#[cfg(feature = "std")]
mod piece;

// Decoding.
mod decoder;
mod frame;

// Methods that move a `Decoder` to another place in its file, for threads, seeking and salvage.
#[cfg(feature = "std")]
mod bookmark;
#[cfg(feature = "std")]
mod resume;
#[cfg(feature = "std")]
mod skip;

#[cfg(feature = "std")]
pub(crate) use bookmark::Bookmark;
pub use decoder::{Decoder, decode};
pub use encoder::{Encoder, encode};
pub use format::{Format, Header};
pub use options::{OptionError, Options};
#[cfg(feature = "std")]
pub(crate) use piece::{Piece, PieceEncoder};
pub use progress::Progress;
#[cfg(feature = "std")]
pub(crate) use resume::ResumeAt;
pub use summary::Summary;
