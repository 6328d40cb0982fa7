//! What both programs do with each input, around the codec.

use std::fs;
use std::io;
use std::num::NonZeroUsize;
use std::os::unix::fs::MetadataExt;
use std::path::PathBuf;
use std::thread::available_parallelism;

use crate::args::Common;
use crate::input::Input;
use crate::name::{Name, Place, cannot, is_blamed};
use crate::output::{Attributes, Output, Permissions, Settings, Target};
use crate::report::statistics::Statistics;
use crate::report::{Console, progress};
use crate::suffix::Naming;

const MOST_THREADS_UNASKED: usize = 8;
/// Each thread takes memory, so a slip of the finger must not start a million.
const MOST_THREADS: usize = 256;

/// The run of one input.
pub(crate) struct Job<'a> {
    pub(crate) flags: &'a Common,
    pub(crate) console: Console,
    pub(crate) naming: Naming<'a>,
    pub(crate) source: Place<'a>,
}

impl Job<'_> {
    /// Opens the input to be read here and there.
    pub(crate) fn open_unmapped(&self) -> io::Result<Input> {
        Input::open(self.source, self.flags.block_size.unwrap_or_default())
    }

    /// Opens the input to be read from end to end.
    pub(crate) fn open(&self) -> io::Result<Input> {
        let mut input = self.open_unmapped()?;
        if self.flags.block_size.is_none() {
            input.map();
        }
        Ok(input)
    }

    /// Checks that a `FILE` is fit for what is asked. If its output goes beside it, returns the
    /// name for that.
    pub(crate) fn beside(&self) -> io::Result<Option<PathBuf>> {
        let Some(path) = self.flags.operand(self.source) else { return Ok(None) };
        let beside = self.flags.destination().is_none();
        // Checked by name, since opening a FIFO would wait for a writer.
        if beside || self.flags.rm {
            let metadata = fs::metadata(path)?;
            if !metadata.is_file() && !metadata.is_dir() {
                return Err(io::Error::other("not a regular file; -i reads it"));
            }
        }
        if self.flags.rm && path.is_symlink() {
            return Err(io::Error::other("--rm does not remove a symbolic link"));
        }
        beside.then(|| self.naming.output_of(path)).transpose()
    }

    /// Finds the output, and refuses one that would cost the user the input.
    pub(crate) fn target(&self, input: &Input, beside: Option<PathBuf>) -> io::Result<Target> {
        let target = match beside {
            Some(path) => Target::derived(path, self.flags.force)?,
            None => Target::named(self.flags.destination().unwrap_or(Place::Standard))?,
        };
        target.refuse_same(input.metadata())?;
        if self.flags.rm && !target.is_regular() {
            return Err(target.name().error("--rm needs the output to be a regular file"));
        }
        Ok(target)
    }

    /// Says why the program seems to hang.
    pub(crate) fn announce_terminal(&self, input: &Input) {
        if input.is_terminal() {
            self.console.warn(input.name(), "reading from the terminal; Ctrl-D ends the input");
        }
    }

    pub(crate) fn show_progress(&self, input: &Input) {
        if !self.flags.quiet && !input.is_terminal() {
            progress::start(input.name(), input.length());
        }
    }

    /// Starts the output. `is_brief` says that a signal can wait for its end.
    pub(crate) fn create(
        &self,
        target: Target,
        attributes: Attributes,
        is_brief: bool,
    ) -> io::Result<Output> {
        if target.is_terminal() {
            progress::stop();
        }
        let settings = Settings {
            attributes,
            block_size: self.flags.block_size.unwrap_or_default(),
            supersedes: self.flags.rm.then(|| Name::of_source(self.source)),
            is_brief,
            console: self.console,
        };
        Output::create(target, settings)
    }

    /// Lets `codec` write the output, which is kept only if all goes well.
    pub(crate) fn convert<T>(
        &self,
        input: &mut Input,
        target: Target,
        permissions: Permissions,
        codec: impl FnOnce(&mut Input, &mut Output) -> io::Result<T>,
    ) -> io::Result<T> {
        let is_operand = self.flags.operand(self.source).is_some() && input.metadata().is_file();
        let source = is_operand.then(|| input.metadata().clone());
        let mut output =
            self.create(target, Attributes { permissions, source }, input.is_brief())?;
        let result = codec(input, &mut output);
        // A change of the input explains any other error, so it comes first.
        input.verify()?;
        match &result {
            Ok(_) => output.commit()?,
            Err(error) if !is_blamed(error) => output.abandon(),
            Err(_) => {}
        }
        result
    }

    /// The threads to use. `by_default` says that they do not change the output. For a file of
    /// less than `worthwhile` bytes they would change nothing and take longer.
    pub(crate) fn threads(
        &self,
        input: &mut Input,
        by_default: bool,
        worthwhile: u64,
    ) -> io::Result<NonZeroUsize> {
        let cores = || available_parallelism().map_or(1, NonZeroUsize::get);
        let threads = match self.flags.threads {
            _ if input.length().is_some_and(|length| length < worthwhile) => 1,
            Some(0) => cores(),
            Some(asked) => asked,
            // Counting the cores takes longer than coding a small input.
            None if by_default && input.whole()?.is_none() => cores().min(MOST_THREADS_UNASKED),
            None => 1,
        };
        let threads = NonZeroUsize::new(threads.min(MOST_THREADS)).unwrap_or(NonZeroUsize::MIN);
        log::debug!("threads: {threads}");
        Ok(threads)
    }

    pub(crate) fn report(&self, input: &Input, statistics: &Statistics) {
        progress::stop();
        if self.flags.verbose {
            statistics.print(self.flags.has_several().then(|| input.name()));
        }
    }

    /// Carries out `--rm`, once the output is on disk.
    pub(crate) fn remove_source(&self, input: &Input) -> io::Result<()> {
        let Some(path) = self.source.path().filter(|_| self.flags.rm) else { return Ok(()) };
        let failure = |error| {
            let failure = cannot("remove it", &error);
            io::Error::other(format!("{failure}; it is kept, and the output is complete"))
        };
        let now = path.symlink_metadata().map_err(failure)?;
        if !input.is_as_opened(&now) {
            return Err(failure(io::Error::other("it has changed since it was read")));
        }
        fs::remove_file(path).map_err(failure)?;
        if now.nlink() > 1 {
            self.console.warn(input.name(), "removed, but its data remains under other hard links");
        }
        Ok(())
    }
}
