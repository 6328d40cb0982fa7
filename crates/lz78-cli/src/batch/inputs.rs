//! Expands the command line into the list of input files, walking directories for `-r`.

use std::io;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::naming::Naming;
use crate::args::CommonArgs;
use crate::files::output::OutputTarget;
use crate::files::{FileArg, fd, is_temporary};
use crate::report::{DisplayName, error_text};

/// The path of one input.
pub(super) struct InputPath {
    pub(super) path: PathBuf,
    /// Whether `-r` found the file, as opposed to the user naming it.
    pub(super) is_from_walk: bool,
}

/// Inputs in order. An error stands for a directory that could not be listed.
pub(super) type InputGroup<'a> = Box<dyn Iterator<Item = io::Result<InputPath>> + Send + 'a>;

/// All the inputs of a run.
#[derive(Clone, Copy)]
pub(super) struct InputList<'a> {
    pub(super) args: &'a CommonArgs,
    pub(super) naming: Naming<'a>,
}

impl<'a> InputList<'a> {
    /// Returns the inputs in groups: one for each directory, and one for each run of other
    /// operands. Finish a group before starting the next, which may list the earlier outputs.
    pub(super) fn groups(self) -> impl Iterator<Item = InputGroup<'a>> {
        let Self { args, naming } = self;
        let named = |path: &PathBuf| Ok(InputPath { path: path.clone(), is_from_walk: false });
        let groups = args.inputs().chunk_by(|a, b| !args.should_walk(a) && !args.should_walk(b));
        groups.map(move |group| -> InputGroup {
            match group {
                [directory] if args.should_walk(directory) => Box::new(walk(directory, naming)),
                files => Box::new(files.iter().map(named)),
            }
        })
    }

    /// Returns the file to open for `path`. When decoding, a missing `a` can stand for `a.Z`.
    pub(super) fn resolve(self, path: PathBuf) -> PathBuf {
        let operand = self.args.operand_path(FileArg::new(&path));
        operand.and_then(|path| self.naming.find_with_suffix(path)).unwrap_or(path)
    }

    /// Fails if standard output is the same file as any input.
    ///
    /// This has to be checked before the first job. By the time that input was opened, the output
    /// of the earlier inputs would already have been written into it.
    pub(super) fn reject_stdout_as_input(self) -> io::Result<()> {
        let stdout = OutputTarget::named(FileArg::Stdio)?;
        if stdout.existing_file().is_none() {
            return Ok(());
        }
        // `encode -rc . > all.lz78` is fine, as the output is skipped like any compressed file.
        let may_be_skipped = |input: &InputPath| {
            self.naming.is_encoding() && input.is_from_walk && self.naming.has_suffix(&input.path)
        };
        let metadata = |input: InputPath| match FileArg::new(&self.resolve(input.path)) {
            FileArg::Stdio => fd::duplicate(io::stdin())?.metadata(),
            FileArg::Path(path) => path.metadata(),
        };
        // Errors are ignored here, and reported when the input's job runs.
        let inputs = self.groups().flatten().filter_map(Result::ok);
        inputs
            .filter(|input| !may_be_skipped(input))
            .filter_map(|input| metadata(input).ok())
            .try_for_each(|input| stdout.reject_same_file(&input))
    }
}

/// Returns the regular files under `root` that may need converting, sorted by name.
///
/// Sorting reads each directory completely before any of its files is returned, so the walk never
/// finds an output of this run.
fn walk(root: &Path, naming: Naming) -> impl Iterator<Item = io::Result<InputPath>> {
    // When encoding, the job itself decides whether a file with a suffix is already compressed.
    let is_wanted =
        move |path: &Path| (naming.is_encoding() || naming.has_suffix(path)) && !is_temporary(path);
    let entries = WalkDir::new(root).follow_root_links(false).sort_by_file_name().into_iter();
    entries.filter_map(move |entry| match entry {
        Ok(entry) if entry.depth() == 0 && entry.path_is_symlink() => {
            Some(Err(DisplayName::new(root).error("-r does not follow a symbolic link")))
        }
        Ok(entry) => (entry.file_type().is_file() && is_wanted(entry.path()))
            .then(|| Ok(InputPath { path: entry.into_path(), is_from_walk: true })),
        Err(error) => {
            let cause = error.io_error().map_or_else(|| error.to_string(), error_text);
            Some(Err(DisplayName::new(error.path().unwrap_or(root)).error(cause)))
        }
    })
}
