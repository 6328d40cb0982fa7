//! How an output is to be written.

use lz78_bitio::BlockSize;

use super::attributes::Attributes;
use crate::report::Console;
use crate::report::name::Name;

pub(crate) struct Settings {
    pub(crate) attributes: Attributes,
    pub(crate) block_size: BlockSize,
    /// The source, if it is about to be removed. The file and its directory are then synced.
    pub(crate) supersedes: Option<Name>,
    /// It takes so little time that a signal can wait for it.
    pub(crate) is_brief: bool,
    /// Earlier outputs may have yet to appear.
    pub(crate) is_ahead: bool,
    pub(crate) console: Console,
}
