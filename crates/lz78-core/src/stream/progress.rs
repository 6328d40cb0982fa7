//! The answer of a call on slices.

/// What one call to an [`Encoder`](crate::Encoder) or a [`Decoder`](crate::Decoder) did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// Bytes taken from the front of the input.
    pub consumed: usize,
    /// Bytes put at the front of the output. What lies after them may have been overwritten.
    pub produced: usize,
    /// All the output has been produced.
    pub done: bool,
}
