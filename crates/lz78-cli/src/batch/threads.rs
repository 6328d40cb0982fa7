//! Decides how many threads to use, both for one large input and for many small ones.

use std::io;
use std::num::NonZeroUsize;
use std::thread::available_parallelism;

use lz78_core::internal::{MAX_THREADS, threads_that_fit};
use nix::sys::resource::{Resource, getrlimit};

use super::pool::ITEMS_PER_THREAD;
use crate::files::input::InputFile;

/// The most threads to use without `-T`. With it, the limit is [`MAX_THREADS`].
const MAX_DEFAULT_THREADS: usize = 8;

/// A pending result keeps up to three descriptors open. Counting four leaves some for other uses.
const DESCRIPTORS_PER_FILE: usize = 4;

#[derive(Clone, Copy)]
pub(crate) struct ThreadPolicy {
    /// The value of `-T`.
    pub(crate) requested: Option<usize>,
    /// Whether splitting an input between threads changes its output. If so, an input is split
    /// only with `-T`.
    pub(crate) splitting_changes_output: bool,
    /// A smaller file is not split, as that would be slower and give the same output.
    pub(crate) min_size_to_split: u64,
}

impl ThreadPolicy {
    /// Whether a file of `size` bytes is split between all the threads.
    pub(super) fn splits(self, size: u64) -> bool {
        self.may_split() && size >= self.min_size_to_split
    }

    /// Returns the number of threads for `input`. It does not depend on the other inputs, so
    /// neither does the output.
    pub(crate) fn for_input(self, input: &mut InputFile) -> io::Result<NonZeroUsize> {
        let is_split = match input.size() {
            Some(size) => self.splits(size),
            None if self.requested.is_some() => true,
            // Counting the cores takes longer than converting one block from a pipe.
            None => self.may_split() && input.peek_if_small()?.is_none(),
        };
        let threads = if is_split { self.max_threads() } else { 1 };
        log::debug!("threads: {threads}");
        Ok(NonZeroUsize::new(threads).unwrap_or(NonZeroUsize::MIN))
    }

    /// Returns how many of `files` to convert at once, within the limits on descriptors and memory.
    pub(super) fn for_files(self, files: usize, memory_per_thread: usize) -> usize {
        let descriptors = getrlimit(Resource::RLIMIT_NOFILE).map_or(0, |(soft, _)| soft);
        let max_open_files = descriptors.try_into().unwrap_or(usize::MAX) / DESCRIPTORS_PER_FILE;
        let wanted = self.max_threads().min(files).min(max_open_files / ITEMS_PER_THREAD);
        threads_that_fit(wanted, memory_per_thread)
    }

    fn may_split(self) -> bool {
        self.requested.is_some() || !self.splitting_changes_output
    }

    fn max_threads(self) -> usize {
        let cores = || available_parallelism().map_or(1, NonZeroUsize::get);
        match self.requested {
            None => cores().min(MAX_DEFAULT_THREADS),
            Some(0) => cores().min(MAX_THREADS),
            Some(requested) => requested.min(MAX_THREADS),
        }
    }
}
