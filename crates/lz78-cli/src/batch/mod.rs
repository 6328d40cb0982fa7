//! Running a job for each input, several at once where that cannot be told from one by one.

pub(crate) mod inputs;
pub(crate) mod job;
pub(crate) mod pending;
pub(crate) mod pool;
pub(crate) mod protected;
pub(crate) mod suffix;
pub(crate) mod threads;

use std::fs::Metadata;
use std::path::Path;
use std::process::ExitCode;
use std::{io, iter};

use crate::args::Common;
use crate::batch::inputs::{Entry, InputPath, Sources};
use crate::batch::job::Job;
use crate::batch::pending::Draft;
use crate::batch::pool::{AHEAD, in_order};
use crate::batch::protected::ProtectedFiles;
use crate::batch::suffix::Naming;
use crate::batch::threads::Threads;
use crate::files::input::Identity;
use crate::files::output::MOST_HELD;
use crate::report::name::Place;
use crate::report::{Console, progress};
use crate::sys::Shield;

/// Starting threads pays from this many files, or this many bytes in all.
const MANY: usize = 16;
const WORTH_THREADS: u64 = 256 << 10;

pub(crate) struct Batch<'a> {
    pub(crate) sources: Sources<'a>,
    console: Console,
    threads: Threads,
}

impl<'a> Batch<'a> {
    pub(crate) fn new(
        flags: &'a Common,
        console: Console,
        naming: Naming<'a>,
        threads: Threads,
    ) -> io::Result<Self> {
        flags.validate()?;
        let sources = Sources { flags, naming };
        if flags.joins() {
            sources.refuse_stdout()?;
        }
        Ok(Self { sources, console: console.quiet(flags.quiet), threads })
    }

    /// Runs `work` on each input in turn, and goes on after one fails.
    pub(crate) fn in_turn(&self, mut work: impl FnMut(&Job) -> io::Result<()>) -> ExitCode {
        let mut status = ExitCode::SUCCESS;
        for entry in self.sources.groups().flatten() {
            self.run(entry, &mut work, &mut status);
        }
        status
    }

    /// As [`in_turn`](Self::in_turn), for work that makes a draft, which is committed, and then
    /// concludes. Other threads make drafts ahead. One that failed, or that an earlier input has
    /// made stale, is made again in its turn. So all that can be seen is as on one thread.
    pub(crate) fn side_by_side<T: Send>(
        &self,
        prepare: impl Fn(&Job) -> io::Result<Draft<T>> + Sync,
        mut conclude: impl FnMut(&Job, &Identity, T) -> io::Result<()> + Send,
    ) -> ExitCode {
        let mut status = ExitCode::SUCCESS;
        let mut protected = self.protected_files();
        let mut take_turn = |(entry, draft): (Entry, Option<Draft<T>>)| {
            let draft =
                draft.filter(|draft| entry.as_ref().is_ok_and(|file| draft.is_current(&file.path)));
            let work = |job: &Job| {
                let draft = draft.map_or_else(|| prepare(job), Ok)?;
                let (input, facts) = match (&mut protected, draft.output_path()) {
                    (Some(protected), Some(output)) => {
                        let output = output.to_owned();
                        protected.check_replaceable(&output, &job.name())?;
                        let committed = draft.commit()?;
                        protected.add_output(&output, job.name());
                        committed
                    }
                    _ => draft.commit()?,
                };
                conclude(job, &input, facts)
            };
            self.run(entry, work, &mut status);
        };
        let work_ahead = |(file, _): (InputPath, u64)| {
            let draft = prepare(&Job { is_ahead: true, ..self.job(&file) }).ok();
            progress::stop();
            (Ok(file), draft)
        };
        for mut entries in self.sources.groups().map(Iterator::peekable) {
            while entries.peek().is_some() {
                let mut series = iter::from_fn(|| {
                    let size = self.size_if_concurrent(&entries.peek()?.as_ref().ok()?.path)?;
                    Some((entries.next()?.ok()?, size))
                });
                let first: Vec<_> = series.by_ref().take(MANY).collect();
                if let threads @ 2.. = self.threads_for(&first) {
                    let (_shield, files) = (Shield::lasting(), first.into_iter().chain(series));
                    in_order(threads, files, work_ahead, &mut take_turn);
                } else {
                    first.into_iter().for_each(|(file, _)| take_turn((Ok(file), None)));
                }
                if let Some(alone) = entries.next() {
                    take_turn((alone, None));
                }
            }
        }
        status
    }

    /// Returns the named inputs as protected files, if this run could replace one that it needs.
    fn protected_files(&self) -> Option<ProtectedFiles> {
        let flags = self.sources.flags;
        (flags.force && flags.rm && flags.has_several()).then(|| {
            let mut protected = ProtectedFiles::default();
            for file in &flags.files {
                protected.add_input(&self.sources.located(file.clone()));
            }
            protected
        })
    }

    /// The size of `file`, unless it must be worked on alone, once all before it are done.
    fn size_if_concurrent(&self, file: &Path) -> Option<u64> {
        let Sources { flags, naming } = self.sources;
        // On macOS what is in /dev/fd looks regular, but cannot be read a second time.
        if self.threads.asked == Some(1) || !flags.has_several() || file.starts_with("/dev/fd") {
            return None;
        }
        let size =
            Place::new(file).path()?.symlink_metadata().ok().filter(Metadata::is_file)?.len();
        let takes_all_threads = size >= self.threads.all_from();
        // Few files shrink to less than a quarter.
        let is_too_much_to_hold = flags.joins() && size > MOST_HELD as u64 / 4;
        // The way to a later file, and so to its draft, may lead through that link.
        let replaces_link = flags.force && naming.output_of(file).is_ok_and(|old| old.is_symlink());
        (!takes_all_threads && !is_too_much_to_hold && !replaces_link).then_some(size)
    }

    /// The threads for a series of files that begins with `first`, given with their sizes.
    fn threads_for(&self, first: &[(InputPath, u64)]) -> usize {
        let bytes = first.iter().fold(0, |sum: u64, (_, size)| sum.saturating_add(*size));
        let threads = match first.len() {
            MANY => usize::MAX,
            few @ 2.. if bytes >= WORTH_THREADS => few,
            _ => return 1,
        };
        let threads = self.threads.across(threads, self.memory_per_thread());
        log::debug!("files at once: {threads}");
        threads
    }

    /// Returns the most memory that one thread of the pool needs.
    fn memory_per_thread(&self) -> usize {
        /// A generous estimate for the tables and buffers of any codec.
        const CODEC_MEMORY: usize = 8 << 20;
        let flags = self.sources.flags;
        let blocks = 2 * flags.block_size.unwrap_or_default().get();
        // A `Vec` that grows by doubling can take twice its length.
        let held_output = if flags.joins() { AHEAD * 2 * MOST_HELD } else { 0 };
        CODEC_MEMORY + blocks + held_output
    }

    fn job<'b>(&'b self, file: &'b InputPath) -> Job<'b> {
        let Self { sources: Sources { flags, naming }, console, threads } = *self;
        Job {
            flags,
            console,
            naming,
            threads,
            source: Place::new(&file.path),
            is_from_walk: file.is_from_walk,
            is_ahead: false,
        }
    }

    fn run(&self, entry: Entry, work: impl FnOnce(&Job) -> io::Result<()>, status: &mut ExitCode) {
        let result = entry.and_then(|file| {
            let file = InputPath { path: self.sources.located(file.path), ..file };
            let job = self.job(&file);
            work(&job).map_err(|error| job.name().blame(error))
        });
        progress::stop();
        if let Err(error) = result {
            *status = self.console.fail(&error);
        }
    }
}
