//! How many threads to use, within one input and across several.

use std::io;
use std::num::NonZeroUsize;
use std::thread::available_parallelism;

use lz78_core::internal::{MAX_THREADS, threads_that_fit};
use nix::sys::resource::{Resource, getrlimit};

use crate::batch::pool::AHEAD;
use crate::files::input::Input;

const MOST_UNASKED: usize = 8;

#[derive(Clone, Copy)]
pub(crate) struct Threads {
    /// The value of `-T`.
    pub(crate) asked: Option<usize>,
    /// Threads within an input change its output, and so are used only when asked for.
    pub(crate) change_output: bool,
    /// Within a file of fewer bytes they would change nothing and take longer.
    pub(crate) worthwhile: u64,
}

impl Threads {
    /// The size from which a file takes all the threads itself.
    pub(crate) fn all_from(self) -> u64 {
        if self.change_output && self.asked.is_none() { u64::MAX } else { self.worthwhile }
    }

    /// It depends on no other input, so neither does the output.
    pub(crate) fn within(self, input: &mut Input) -> io::Result<NonZeroUsize> {
        let threads = match input.length() {
            Some(length) if length < self.all_from() => 1,
            // Counting the cores takes longer than coding a small input.
            None if self.asked.is_none() && (self.change_output || input.whole()?.is_some()) => 1,
            _ => self.budget(),
        };
        log::debug!("threads: {threads}");
        Ok(NonZeroUsize::new(threads).unwrap_or(NonZeroUsize::MIN))
    }

    /// How many files to work on at once. Each that is begun keeps two or three descriptors open.
    pub(crate) fn across(self, files: usize, memory_per_thread: usize) -> usize {
        let descriptors = getrlimit(Resource::RLIMIT_NOFILE).map_or(0, |(soft, _)| soft);
        let descriptors = usize::try_from(descriptors).unwrap_or(usize::MAX);
        threads_that_fit(self.budget().min(files).min(descriptors / (4 * AHEAD)), memory_per_thread)
    }

    fn budget(self) -> usize {
        let cores = || available_parallelism().map_or(1, NonZeroUsize::get);
        match self.asked {
            None => cores().min(MOST_UNASKED),
            Some(0) => cores().min(MAX_THREADS),
            Some(asked) => asked.min(MAX_THREADS),
        }
    }
}
