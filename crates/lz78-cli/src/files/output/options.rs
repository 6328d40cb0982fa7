//! The options with which an output is created.

use lz78_bitio::BlockSize;

use super::attributes::Attributes;
use crate::report::{Console, DisplayName};

pub(crate) struct OutputOptions {
    pub(crate) attributes: Attributes,
    pub(crate) block_size: BlockSize,
    /// The input that `--rm` will remove. If there is one, the output and its directory are synced.
    pub(crate) input_to_remove: Option<DisplayName>,
    /// Whether standard output keeps its owner's write bit and gains no execute bit, as users of
    /// `gzip -c` expect. Otherwise it gets the original's bits, as with the course's programs.
    pub(crate) keeps_stdout_writable: bool,
    /// Whether writing will be so quick that signals can be delayed instead of handled.
    pub(crate) is_quick: bool,
    /// Whether earlier outputs may be unfinished, so that nothing may be visible before the commit.
    pub(crate) is_speculative: bool,
    /// Prints the warnings about attributes that cannot be set.
    pub(crate) console: Console,
}
