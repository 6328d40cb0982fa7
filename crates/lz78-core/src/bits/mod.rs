//! The buffers that codecs read from and write to.

mod buffer;
mod cursor;
mod digest;
#[cfg(feature = "std")]
pub(crate) mod read;

use alloc::{boxed::Box, vec};

pub(crate) use buffer::{BitBuffer, STEP};
pub(crate) use cursor::{BATCH, Input, MAX_ITEM, Output, Pause};
pub(crate) use digest::{Digest, Entry};

/// A table of zeros on the heap. Its pages cost nothing until they are touched.
pub(crate) fn zeroed<T: Copy + Default, const N: usize>() -> Box<[T; N]> {
    vec![T::default(); N].try_into().unwrap_or_else(|_| unreachable!("the length is N"))
}
