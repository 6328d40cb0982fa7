//! What both programs do with each input, around the codec.

use std::fs;
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::PathBuf;

use crate::args::Common;
use crate::batch::pending::Draft;
use crate::batch::suffix::Naming;
use crate::batch::threads::Threads;
use crate::files::input::{Identity, Input};
use crate::files::output::{Attributes, Inheritance, Output, Permissions, Settings, Target};
use crate::files::temporary::is_temporary;
use crate::report::name::{Name, Place, cannot, is_blamed};
use crate::report::statistics::Statistics;
use crate::report::{Console, progress};

/// The run of one input.
pub(crate) struct Job<'a> {
    pub(crate) flags: &'a Common,
    pub(crate) console: Console,
    pub(crate) naming: Naming<'a>,
    pub(crate) threads: Threads,
    pub(crate) source: Place<'a>,
    /// Whether `-r` found the file, as opposed to the user naming it.
    pub(crate) is_from_walk: bool,
    /// Earlier inputs may not be done. Such a job leaves no trace, and may fail for that reason.
    pub(crate) is_ahead: bool,
}

impl Job<'_> {
    pub(crate) fn name(&self) -> Name {
        Name::of_source(self.source)
    }

    /// Opens the input to be read here and there.
    pub(crate) fn open_unmapped(&self) -> io::Result<Input> {
        let input = Input::open(self.source, self.flags.block_size.unwrap_or_default())?;
        if self.is_ahead && input.length().is_none() {
            return Err(io::Error::other("it may not be readable a second time"));
        }
        Ok(input)
    }

    /// Opens the input to be read from end to end.
    pub(crate) fn open(&self) -> io::Result<Input> {
        let mut input = self.open_unmapped()?;
        // Only one file can be mapped at a time.
        if self.flags.block_size.is_none() && !self.is_ahead {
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
        if self.flags.rm && is_temporary(path) {
            return Err(io::Error::other("--rm does not remove another run's temporary file"));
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
            supersedes: self.flags.rm.then(|| self.name()),
            is_brief,
            is_ahead: self.is_ahead,
            console: self.console,
        };
        Output::create(target, settings)
    }

    /// Lets `codec` write the output, which is kept only if all goes well.
    pub(crate) fn convert<T>(
        &self,
        mut input: Input,
        target: Target,
        permissions: Permissions,
        codec: impl FnOnce(&mut Input, &mut Output) -> io::Result<T>,
    ) -> io::Result<Draft<T>> {
        let inheritance = match self.flags.operand(self.source) {
            Some(_) => Inheritance::Everything,
            None => Inheritance::ModeOnly,
        };
        let attributes = Attributes::new(permissions, inheritance, [input.identity()]);
        let mut output = self.create(target, attributes, input.is_brief())?;
        let result = codec(&mut input, &mut output);
        // A change of the input explains any other error, so it comes first.
        input.verify()?;
        match result {
            Ok(facts) => Ok(Draft::new(input, output.seal()?, facts)),
            Err(error) if is_blamed(&error) => Err(error),
            Err(error) => {
                output.abandon();
                Err(error)
            }
        }
    }

    pub(crate) fn report(&self, statistics: &Statistics) {
        progress::stop();
        if self.flags.verbose {
            statistics.print(self.flags.has_several().then(|| self.name()));
        }
    }

    /// Carries out `--rm`, once the output is on disk. `stored_mode` is the original's mode,
    /// if the input is a compressed file that stores it.
    pub(crate) fn remove_source(
        &self,
        input: &Identity,
        stored_mode: Option<u16>,
    ) -> io::Result<()> {
        let Some(path) = self.source.path().filter(|_| self.flags.rm) else { return Ok(()) };
        let failure = |error| {
            let failure = cannot("remove it", &error);
            io::Error::other(format!("{failure}; it is kept, and the output is complete"))
        };
        let now = path.symlink_metadata().map_err(failure)?;
        if !input.matches(&now) {
            return Err(failure(io::Error::other("it has changed since it was read")));
        }
        fs::remove_file(path).map_err(failure)?;
        if now.nlink() > 1 {
            self.console.warn(&self.name(), "removed, but its data remains under other hard links");
        }
        let mode = now.mode() | stored_mode.map_or(0, u32::from);
        for (bit, name) in [(0o4000, "set-user-ID"), (0o2000, "set-group-ID"), (0o1000, "sticky")] {
            if mode & bit != 0 {
                let message = format_args!("removed, but the output does not get the {name} bit");
                self.console.warn(&self.name(), message);
            }
        }
        Ok(())
    }
}
