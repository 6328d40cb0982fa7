//! The buffers that every codec reads from and writes to.
//!
//! An encoder takes a slice and appends bits to a [`BitBuffer`]. A decoder reads an [`Input`],
//! fills an [`Output`], and returns a [`Status`] that says why it stopped.

mod bit_buffer;
#[cfg(feature = "std")]
pub(crate) mod buf_read;
mod checksum;
mod input;
mod output;
mod status;

use alloc::{boxed::Box, vec};

pub(crate) use bit_buffer::{BitBuffer, ENCODE_CHUNK_LEN};
pub(crate) use checksum::{Checksum, Digest};
pub(crate) use input::{DECODE_BATCH_LEN, Input, MAX_ITEM_LEN};
pub(crate) use output::Output;
pub(crate) use status::Status;

/// Allocates an array of zeros on the heap. For integers this uses `calloc`, so pages that are
/// never touched cost nothing.
pub(crate) fn zeroed_array<T: Copy + Default, const N: usize>() -> Box<[T; N]> {
    vec![T::default(); N].try_into().unwrap_or_else(|_| unreachable!("the length is N"))
}

/// Returns `len`, or a 256th of it in a fuzzer's build.
///
/// This is for lengths that affect only speed, such as the size of a thread's job. With the real
/// lengths, a fuzzer's small inputs would never reach the code that handles a second job.
pub(crate) const fn smaller_when_fuzzing(len: usize) -> usize {
    if cfg!(fuzzing) { len / 256 } else { len }
}
