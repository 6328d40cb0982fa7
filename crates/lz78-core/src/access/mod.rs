//! Reading a file out of order: seeking to a part of the original, and salvaging a damaged file.

// What seeking and salvage share: the input, and the search for its checksum trailers.
mod source;
mod trailer_search;

// `SeekReader`, and its three ways of finding a position.
mod bookmarks;
mod epoch_index;
mod lzw_checkpoints;
mod seek;

// Salvage.
mod loss;
mod salvage;

pub use loss::Loss;
pub use salvage::salvage;
pub use seek::SeekReader;
