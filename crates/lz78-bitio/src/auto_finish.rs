//! A wrapper that finishes a writer when it is dropped.

use std::io::{self, Write};
use std::ops::{Deref, DerefMut};

/// Finishes the writer `T` when it is dropped, as `BufWriter` flushes when it is dropped.
///
/// The writers of this crate and of `lz78-core` write nothing when they are dropped, so their last
/// bytes are lost unless `finish` is called. Their `auto_finish` methods return this wrapper, for
/// code that cannot call `finish`, such as code that takes a `Box<dyn Write>`.
///
/// An error during the drop is ignored. To see it, call the writer's `try_finish` (or `flush`, for
/// a [`BlockWriter`](crate::BlockWriter)) first: the wrapper dereferences to the writer.
///
/// ```
/// let mut bytes = Vec::new();
/// let mut bits = lz78_bitio::BitSink::new(&mut bytes).auto_finish();
/// bits.write(0b101, 3)?;
/// drop(bits);
/// assert_eq!(bytes, [0b101]);
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct AutoFinish<T> {
    writer: T,
    finish: fn(&mut T) -> io::Result<()>,
}

impl<T> AutoFinish<T> {
    /// Public only for `lz78-core`. Calling `finish` a second time must do no harm.
    #[doc(hidden)]
    pub fn new(writer: T, finish: fn(&mut T) -> io::Result<()>) -> Self {
        Self { writer, finish }
    }
}

impl<T> Drop for AutoFinish<T> {
    fn drop(&mut self) {
        let _ = (self.finish)(&mut self.writer);
    }
}

impl<T> Deref for AutoFinish<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.writer
    }
}

impl<T> DerefMut for AutoFinish<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.writer
    }
}

impl<T: Write> Write for AutoFinish<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}
