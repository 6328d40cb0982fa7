//! The result of one call that encodes or decodes from slice to slice.

/// What one call to an [`Encoder`](crate::Encoder) or a [`Decoder`](crate::Decoder) did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// How many bytes were taken from the front of the input.
    pub consumed: usize,
    /// How many bytes were written to the front of the output. The rest of the output slice may
    /// have been overwritten too.
    pub produced: usize,
    /// Whether all the output has now been produced.
    pub done: bool,
}
