//! The steps that every command takes around its codec: opening the input, finding and creating
//! the output, and printing statistics.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use super::naming::Naming;
use super::pending::PendingResult;
use super::threads::ThreadPolicy;
use crate::args::CommonArgs;
use crate::files::input::InputFile;
use crate::files::output::{
    Attributes, Inheritance, OutputFile, OutputOptions, OutputTarget, Permissions,
};
use crate::files::{FileArg, is_temporary};
use crate::report::{Console, DisplayName, Statistics, has_file_name, progress};

/// Everything that a command needs to process one input.
pub(crate) struct Job<'a> {
    pub(crate) args: &'a CommonArgs,
    pub(crate) console: Console,
    pub(crate) naming: Naming<'a>,
    pub(crate) threads: ThreadPolicy,
    pub(crate) input: FileArg<'a>,
    /// Whether `-r` found the file, as opposed to the user naming it.
    pub(crate) is_from_walk: bool,
    /// Whether the job runs before the earlier inputs are finished. Such a job must have no
    /// visible effect. If it cannot avoid one, it fails and is run again later.
    pub(super) is_speculative: bool,
}

impl Job<'_> {
    pub(crate) fn input_name(&self) -> DisplayName {
        DisplayName::of_input(self.input.path())
    }

    /// Returns the input's path if it is a `FILE` operand, and not `-i` or standard input.
    pub(crate) fn operand_path(&self) -> Option<&Path> {
        self.args.operand_path(self.input)
    }

    /// Opens the input for reading from start to end. A large file is memory-mapped.
    pub(crate) fn open_input(&self) -> io::Result<InputFile> {
        let mut input = self.open_input_unmapped()?;
        // Speculative jobs run concurrently, and only one file can be mapped at a time.
        if self.args.block_size.is_none() && !self.is_speculative {
            input.try_map();
        }
        Ok(input)
    }

    /// Opens the input without mapping it, which suits a command that seeks.
    pub(crate) fn open_input_unmapped(&self) -> io::Result<InputFile> {
        let input = InputFile::open(self.input, self.args.block_size.unwrap_or_default())?;
        if self.is_speculative && input.size().is_none() {
            return Err(io::Error::other("the input may not be readable a second time"));
        }
        Ok(input)
    }

    /// Returns the output's path if it is derived from the name of a `FILE`.
    ///
    /// Call this before opening the input. It rejects a `FILE` that cannot be converted or removed,
    /// and opening a FIFO would block until it has a writer.
    pub(crate) fn derived_output_path(&self) -> io::Result<Option<PathBuf>> {
        let Some(path) = self.operand_path() else { return Ok(None) };
        let is_derived = self.args.named_output().is_none();
        if is_derived || self.args.rm {
            let metadata = fs::metadata(path)?;
            // A directory gets its own message when it is opened.
            if !metadata.is_file() && !metadata.is_dir() {
                return Err(io::Error::other("not a regular file; use -i to read it"));
            }
        }
        if self.args.rm && path.is_symlink() {
            return Err(io::Error::other("--rm does not remove a symbolic link"));
        }
        if self.args.rm && is_temporary(path) {
            return Err(io::Error::other("--rm does not remove another run's temporary file"));
        }
        is_derived.then(|| self.naming.output_path(path)).transpose()
    }

    /// Looks up the output, and rejects one that would lose the input's data.
    pub(crate) fn output_target(
        &self,
        input: &InputFile,
        derived_path: Option<PathBuf>,
    ) -> io::Result<OutputTarget> {
        let target = match derived_path {
            Some(path) => OutputTarget::derived(path, self.args.force)?,
            None => OutputTarget::named(self.args.named_output().unwrap_or(FileArg::Stdio))?,
        };
        target.reject_same_file(input.metadata())?;
        if self.args.rm && !target.is_regular() {
            return Err(target.name().error("--rm needs the output to be a regular file"));
        }
        Ok(target)
    }

    /// Creates the output. `is_quick` says that writing it will take almost no time.
    pub(crate) fn create_output(
        &self,
        target: OutputTarget,
        attributes: Attributes,
        is_quick: bool,
    ) -> io::Result<OutputFile> {
        if target.is_terminal() {
            progress::stop();
        }
        let options = OutputOptions {
            attributes,
            block_size: self.args.block_size.unwrap_or_default(),
            input_to_remove: self.args.rm.then(|| self.input_name()),
            keeps_stdout_writable: self.args.stdout || self.operand_path().is_some(),
            is_quick,
            is_speculative: self.is_speculative,
            console: self.console,
        };
        OutputFile::create(target, options)
    }

    /// Creates the output, and calls `codec` to write it.
    pub(crate) fn convert<T>(
        &self,
        mut input: InputFile,
        target: OutputTarget,
        permissions: Permissions,
        codec: impl FnOnce(&mut InputFile, &mut OutputFile) -> io::Result<T>,
    ) -> io::Result<PendingResult<T>> {
        let inheritance = match self.operand_path() {
            Some(_) => Inheritance::Everything,
            None => Inheritance::ModeOnly,
        };
        let attributes = Attributes::new(permissions, inheritance, [input.opened()]);
        let mut output = self.create_output(target, attributes, input.is_tiny())?;
        let result = codec(&mut input, &mut output);
        // If the input changed, that is the real cause of any error from the codec.
        input.check_unchanged()?;
        match result {
            Ok(value) => Ok(PendingResult::new(input, output.finish()?, value)),
            Err(io_error) if has_file_name(&io_error) => Err(io_error),
            Err(codec_error) => {
                output.abandon();
                Err(codec_error)
            }
        }
    }

    /// Tells the user if the program is waiting for typed input, as it would seem to hang.
    pub(crate) fn warn_if_terminal(&self, input: &InputFile) {
        if input.is_terminal() {
            self.console.warn(input.name(), "reading from the terminal; Ctrl-D ends the input");
        }
    }

    pub(crate) fn start_progress(&self, input: &InputFile) {
        if !self.args.quiet && !input.is_terminal() {
            progress::start(input.name(), input.size());
        }
    }

    /// Ends the progress bar, and prints `statistics` if `-v` was given.
    pub(crate) fn print_statistics(&self, statistics: &Statistics) {
        progress::stop();
        if self.args.verbose {
            statistics.print(self.args.has_several_inputs().then(|| self.input_name()));
        }
    }
}
