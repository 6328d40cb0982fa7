//! Runs a job for each input, and carries on after one fails.
//!
//! Several small files are processed in parallel, with the same result as in sequence. To make
//! that possible, a job has two halves:
//!
//! 1. *Prepare* does the work and returns a [`PendingResult`], whose output is still invisible.
//!    Any thread can do this *speculatively*, before the earlier inputs are finished.
//! 2. *Finish* commits the output, prints messages and removes the input. This happens for one
//!    input at a time, in the order of the command line.
//!
//! If a speculative job failed, or an earlier job has since changed its input or its destination,
//! the job is prepared again just before it is finished.

mod inputs;
mod job;
mod naming;
mod pending;
mod pool;
mod protected;
mod remove;
mod threads;

use std::fs::Metadata;
use std::path::Path;
use std::process::ExitCode;
use std::{io, iter};

use crate::args::CommonArgs;
use crate::files::FileArg;
use crate::files::input::OpenedFile;
use crate::files::output::MAX_BUFFERED_STDOUT;
use crate::report::{Console, progress};
use crate::sys::SignalGuard;
use inputs::{InputList, InputPath};
pub(crate) use job::Job;
pub(crate) use naming::{Naming, format_suggested_by};
pub(crate) use pending::PendingResult;
use pool::{ITEMS_PER_THREAD, map_in_order};
use protected::ProtectedFiles;
pub(crate) use threads::ThreadPolicy;

/// Threads are started only for at least this many files, or this many bytes in total. With less
/// work, starting them takes longer than it saves.
const MIN_FILES_FOR_THREADS: usize = 16;
const MIN_BYTES_FOR_THREADS: u64 = 256 << 10;

/// The inputs of a run, and the settings that their jobs share.
pub(crate) struct Batch<'a> {
    inputs: InputList<'a>,
    console: Console,
    threads: ThreadPolicy,
}

impl<'a> Batch<'a> {
    /// Fails if `args` are invalid.
    pub(crate) fn new(
        args: &'a CommonArgs,
        console: Console,
        naming: Naming<'a>,
        threads: ThreadPolicy,
    ) -> io::Result<Self> {
        args.validate()?;
        let inputs = InputList { args, naming };
        if args.joins_outputs() {
            inputs.reject_stdout_as_input()?;
        }
        Ok(Self { inputs, console: console.quiet(args.quiet), threads })
    }

    /// Fails if standard output is the same file as any input.
    pub(crate) fn reject_stdout_as_input(&self) -> io::Result<()> {
        self.inputs.reject_stdout_as_input()
    }

    /// Calls `work` for one input at a time.
    pub(crate) fn run_sequential(&self, mut work: impl FnMut(&Job) -> io::Result<()>) -> ExitCode {
        let mut status = ExitCode::SUCCESS;
        for input in self.inputs.groups().flatten() {
            self.run_job(input, &mut work, &mut status);
        }
        status
    }

    /// Calls `prepare` for each input, in parallel where possible. Then, in order, commits each
    /// result and calls `after_commit`.
    pub(crate) fn run_parallel<T: Send>(
        &self,
        prepare: impl Fn(&Job) -> io::Result<PendingResult<T>> + Sync,
        mut after_commit: impl FnMut(&Job, &OpenedFile, T) -> io::Result<()> + Send,
    ) -> ExitCode {
        let mut status = ExitCode::SUCCESS;
        let mut protected = ProtectedFiles::new(self.inputs);
        let speculate = |input: InputPath| {
            let result = prepare(&Job { is_speculative: true, ..self.job(&input) }).ok();
            progress::stop();
            (Ok(input), result)
        };
        let mut finish = |(input, result): (io::Result<InputPath>, Option<PendingResult<T>>)| {
            let result = result.filter(|result| {
                input.as_ref().is_ok_and(|input| result.is_up_to_date(&input.path))
            });
            let work = |job: &Job| {
                let result = result.map_or_else(|| prepare(job), Ok)?;
                let (opened, value) = match &mut protected {
                    Some(protected) => protected.commit(result, job.input_name())?,
                    None => result.commit()?,
                };
                after_commit(job, &opened, value)
            };
            self.run_job(input, work, &mut status);
        };

        for mut group in self.inputs.groups().map(Iterator::peekable) {
            while group.peek().is_some() {
                // Take inputs, with their sizes, up to the next one that has to run alone.
                let mut series = iter::from_fn(|| {
                    let size = self.size_if_concurrent(&group.peek()?.as_ref().ok()?.path)?;
                    Some((group.next()?.ok()?, size))
                });
                let sample: Vec<_> = series.by_ref().take(MIN_FILES_FOR_THREADS).collect();
                let threads = self.threads_for_series(&sample);
                let sample = sample.into_iter();
                if threads > 1 {
                    let _guard = SignalGuard::install();
                    let inputs = sample.chain(series).map(|(input, _)| input);
                    map_in_order(threads, inputs, speculate, &mut finish);
                } else {
                    sample.for_each(|(input, _)| finish((Ok(input), None)));
                }
                if let Some(alone) = group.next() {
                    finish((alone, None));
                }
            }
        }
        status
    }

    /// Returns the size of the file at `path` if it can be processed concurrently with others.
    fn size_if_concurrent(&self, path: &Path) -> Option<u64> {
        let InputList { args, naming } = self.inputs;
        if self.threads.requested == Some(1) || !args.has_several_inputs() {
            return None;
        }
        // On macOS, a file in /dev/fd looks regular but cannot be read a second time.
        if path.starts_with("/dev/fd") {
            return None;
        }
        let metadata = FileArg::new(path).path()?.symlink_metadata().ok();
        let size = metadata.filter(Metadata::is_file)?.len();
        // Assume that the output is at most four times the input, as is usual.
        let too_large_to_buffer = args.joins_outputs() && size > MAX_BUFFERED_STDOUT as u64 / 4;
        // The path of a later input or output could lead through a link that this job replaces.
        let replaces_link = args.force && naming.output_path(path).is_ok_and(|p| p.is_symlink());
        (!self.threads.splits(size) && !too_large_to_buffer && !replaces_link).then_some(size)
    }

    /// Returns the number of threads for a series of files, given its first files and their sizes.
    fn threads_for_series(&self, sample: &[(InputPath, u64)]) -> usize {
        let bytes = sample.iter().fold(0, |sum: u64, (_, size)| sum.saturating_add(*size));
        let max_files = match sample.len() {
            // The series may go on beyond the sample.
            MIN_FILES_FOR_THREADS => usize::MAX,
            files @ 2.. if bytes >= MIN_BYTES_FOR_THREADS => files,
            _ => return 1,
        };
        let threads = self.threads.for_files(max_files, self.memory_per_thread());
        log::debug!("files at once: {threads}");
        threads
    }

    /// Returns the most memory that one thread of the pool needs.
    fn memory_per_thread(&self) -> usize {
        /// A generous estimate for the tables and buffers of any codec.
        const CODEC_MEMORY: usize = 8 << 20;
        /// A `Vec` that grows by doubling can take twice its length.
        const STDOUT_BUFFERS: usize = ITEMS_PER_THREAD * 2 * MAX_BUFFERED_STDOUT;
        let args = self.inputs.args;
        let blocks = 2 * args.block_size.unwrap_or_default().get();
        CODEC_MEMORY + blocks + if args.joins_outputs() { STDOUT_BUFFERS } else { 0 }
    }

    fn job<'b>(&'b self, input: &'b InputPath) -> Job<'b> {
        Job {
            args: self.inputs.args,
            console: self.console,
            naming: self.inputs.naming,
            threads: self.threads,
            input: FileArg::new(&input.path),
            is_from_walk: input.is_from_walk,
            is_speculative: false,
        }
    }

    /// Calls `work` for `input`. On failure, prints the error and sets `status`.
    fn run_job(
        &self,
        input: io::Result<InputPath>,
        work: impl FnOnce(&Job) -> io::Result<()>,
        status: &mut ExitCode,
    ) {
        let result = input.and_then(|input| {
            let input = InputPath { path: self.inputs.resolve(input.path), ..input };
            let job = self.job(&input);
            work(&job).map_err(|error| job.input_name().attach_to(error))
        });
        progress::stop();
        if let Err(error) = result {
            *status = self.console.fail(&error);
        }
    }
}
