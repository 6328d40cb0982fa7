//! The inputs that the arguments stand for.

use std::io;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use crate::args::Common;
use crate::batch::suffix::Naming;
use crate::files::fd;
use crate::files::output::Target;
use crate::files::temporary::is_temporary;
use crate::report::name::{Name, Place, describe};

/// The path of one input.
pub(crate) struct InputPath {
    pub(crate) path: PathBuf,
    /// Whether `-r` found the file, as opposed to the user naming it.
    pub(crate) is_from_walk: bool,
}

/// An input, or the failure to list a folder.
pub(crate) type Entry = io::Result<InputPath>;

pub(crate) struct Sources<'a> {
    pub(crate) flags: &'a Common,
    pub(crate) naming: Naming<'a>,
}

impl<'a> Sources<'a> {
    /// The inputs, with each folder as a group of its own. It is listed when its group is taken.
    pub(crate) fn groups(
        &self,
    ) -> impl Iterator<Item = Box<dyn Iterator<Item = Entry> + Send + 'a>> {
        let (flags, naming) = (self.flags, self.naming);
        let groups = flags.inputs().chunk_by(|a, b| !flags.walks(a) && !flags.walks(b));
        groups.map(move |group| -> Box<dyn Iterator<Item = _> + Send> {
            match group {
                [folder] if flags.walks(folder) => Box::new(walk(folder, naming)),
                files => Box::new(
                    files
                        .iter()
                        .map(|path| Ok(InputPath { path: path.clone(), is_from_walk: false })),
                ),
            }
        })
    }

    /// The file that the user means by `file`.
    pub(crate) fn located(&self, file: PathBuf) -> PathBuf {
        let operand = self.flags.operand(Place::new(&file));
        operand.and_then(|path| self.naming.complete(path)).unwrap_or(file)
    }

    /// Fails if standard output is any of the inputs. When its turn came, that one would already
    /// hold the output of those before it.
    pub(crate) fn refuse_stdout(&self) -> io::Result<()> {
        let stdout = Target::named(Place::Standard)?;
        if stdout.existing_file().is_none() {
            return Ok(());
        }
        let metadata = |file: PathBuf| match Place::new(&self.located(file)) {
            Place::Standard => fd::duplicate(io::stdin())?.metadata(),
            Place::Path(path) => path.metadata(),
        };
        let is_encoding = matches!(self.naming, Naming::Add(_));
        self.groups()
            .flatten()
            .flatten()
            // In `encode -rc . > all.lz78`, the output is skipped like any compressed file.
            .filter(|file| {
                !(is_encoding && file.is_from_walk && self.naming.has_suffix(&file.path))
            })
            .flat_map(|file| metadata(file.path))
            .try_for_each(|file| stdout.refuse_same(&file))
    }
}

/// The regular files under `folder` that are to be converted, in the order of their names. Each
/// directory is listed whole before any of its files is given, so no output is ever among them.
fn walk(folder: &Path, naming: Naming) -> impl Iterator<Item = Entry> {
    let entries = WalkDir::new(folder).follow_root_links(false).sort_by_file_name().into_iter();
    entries.filter_map(move |entry| match entry {
        Ok(entry) if entry.depth() == 0 && entry.path_is_symlink() => {
            Some(Err(Name::new(folder).error("-r does not follow a symbolic link")))
        }
        Ok(entry) => {
            let path = entry.path();
            (entry.file_type().is_file() && naming.wants(path) && !is_temporary(path))
                .then(|| Ok(InputPath { path: entry.into_path(), is_from_walk: true }))
        }
        Err(error) => {
            let cause = error.io_error().map_or_else(|| error.to_string(), describe);
            Some(Err(Name::new(error.path().unwrap_or(folder)).error(cause)))
        }
    })
}
