//! A file in any format, from slice to slice, with no I/O.

#[cfg(feature = "std")]
mod bookmark;
mod decoder;
mod encoder;
mod ending;
mod foreign;
mod format;
mod format_encoder;
mod frame;
#[cfg(feature = "std")]
mod jump;
mod options;
#[cfg(feature = "std")]
mod piece;
mod progress;
mod summary;
pub(crate) mod trailer;

#[cfg(feature = "std")]
pub(crate) use bookmark::Bookmark;
pub use decoder::{Decoder, decode};
pub use encoder::{Encoder, encode};
pub use format::{Format, Header};
#[cfg(feature = "std")]
pub(crate) use jump::Resume;
pub use options::{OptionError, Options};
#[cfg(feature = "std")]
pub(crate) use piece::{Piece, PieceEncoder};
pub use progress::Progress;
pub use summary::Summary;
