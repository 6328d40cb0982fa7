//! Reading a file out of order: seeking and salvage, and the index that guides both.

mod bookmarks;
mod checkpoints;
mod index;
mod salvage;
mod seek;
mod source;

pub use salvage::{Loss, salvage};
pub use seek::SeekReader;
