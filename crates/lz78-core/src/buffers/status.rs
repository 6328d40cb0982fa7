//! The result of running a decoder on the input and output that it was given.

/// Why a decoder returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    /// The rest of the input is not a whole item, such as a header, a pair or a code.
    NeedsInput,
    /// The decoder has run out of space. It can go on if it is called again with an output buffer
    /// that has this many free bytes.
    NeedsOutput(usize),
    /// An LZ78 epoch has ended.
    EndOfEpoch,
    /// The current part of the file, such as a header or a payload, has ended.
    EndOfStage,
    /// The decoder can do more with the same input, and should be called again.
    CallAgain,
}
