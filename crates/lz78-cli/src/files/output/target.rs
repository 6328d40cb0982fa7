//! Looks up what an output's name refers to, without changing anything.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, IsTerminal};
use std::os::fd::RawFd;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use log::debug;
use nix::errno::Errno;
use nix::fcntl::OFlag;

use crate::files::{FileArg, fd};
use crate::report::DisplayName;
use crate::sys;

/// The longest chain of symbolic links that is followed. Linux has the same limit.
const MAX_SYMLINKS: usize = 40;

/// Where an output will be written.
pub(crate) struct OutputTarget {
    pub(super) name: DisplayName,
    pub(super) kind: TargetKind,
}

pub(super) enum TargetKind {
    Stdout(File),
    /// A device, a FIFO, or an inherited descriptor such as `/dev/fd/3`.
    Direct(File),
    /// A regular file, which may not exist yet.
    Regular(Box<Destination>),
}

/// The path at which a regular file will appear.
pub(super) struct Destination {
    pub(super) path: PathBuf,
    /// The directory entry that was at `path` when it was looked up.
    pub(super) existing: Option<Metadata>,
    pub(super) if_exists: IfExists,
}

impl Destination {
    /// Whether [`existing`](Self::existing) still describes what is at the path.
    pub(super) fn is_unchanged(&self) -> bool {
        let key = |entry: &Metadata| (entry.ino(), entry.mode());
        none_if_missing(self.path.symlink_metadata())
            .is_ok_and(|now| now.as_ref().map(key) == self.existing.as_ref().map(key))
    }
}

/// What to do if the destination's path is taken.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum IfExists {
    Fail,
    /// Replace the directory entry.
    Replace,
    /// Replace the directory entry or, if that is not allowed, overwrite the file's contents.
    ReplaceOrOverwrite,
}

impl OutputTarget {
    /// Looks up an output that the user named. Like the shell's `>`, this follows symbolic links.
    pub(crate) fn named(output: FileArg) -> io::Result<Self> {
        match output {
            FileArg::Stdio => {
                Self::new(DisplayName::STDOUT, fd::duplicate(io::stdout()).map(TargetKind::Stdout))
            }
            FileArg::Path(path) => Self::new(DisplayName::new(path), resolve(path)),
        }
    }

    /// Looks up an output whose name was derived from the input's.
    ///
    /// An existing entry is never followed or opened. The user did not name it, and it could be a
    /// link that someone else planted.
    pub(crate) fn derived(path: PathBuf, may_replace: bool) -> io::Result<Self> {
        let name = DisplayName::new(&path);
        let if_exists = if may_replace { IfExists::Replace } else { IfExists::Fail };
        let kind = none_if_missing(path.symlink_metadata()).and_then(|existing| match existing {
            Some(entry) if entry.is_dir() => Err(Errno::EISDIR.into()),
            Some(_) if !may_replace => Err(already_exists()),
            _ => Ok(TargetKind::Regular(Box::new(Destination { path, existing, if_exists }))),
        });
        Self::new(name, kind)
    }

    fn new(name: DisplayName, kind: io::Result<TargetKind>) -> io::Result<Self> {
        Ok(Self { kind: kind.map_err(|error| name.attach_to(error))?, name })
    }

    pub(crate) fn name(&self) -> &DisplayName {
        &self.name
    }

    pub(crate) fn is_terminal(&self) -> bool {
        match &self.kind {
            TargetKind::Stdout(file) | TargetKind::Direct(file) => file.is_terminal(),
            TargetKind::Regular(_) => false,
        }
    }

    pub(crate) fn is_regular(&self) -> bool {
        matches!(self.kind, TargetKind::Regular(_))
    }

    /// Returns the regular file that this output would replace or append to.
    pub(crate) fn existing_file(&self) -> Option<Metadata> {
        let existing = match &self.kind {
            TargetKind::Stdout(file) | TargetKind::Direct(file) => file.metadata().ok(),
            TargetKind::Regular(destination) => destination.existing.clone(),
        };
        existing.filter(Metadata::is_file)
    }

    /// Fails if the output is the same regular file as `input`.
    pub(crate) fn reject_same_file(&self, input: &Metadata) -> io::Result<()> {
        if self.existing_file().is_some_and(|output| fd::is_same_regular_file(input, &output)) {
            return Err(self.name.error("input and output are the same file"));
        }
        Ok(())
    }
}

fn none_if_missing(metadata: io::Result<Metadata>) -> io::Result<Option<Metadata>> {
    match metadata {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        found => found.map(Some),
    }
}

/// Follows symbolic links from `given` to a descriptor, a special file, or a regular file's path.
fn resolve(given: &Path) -> io::Result<TargetKind> {
    // Let the kernel follow the links first, so that restrictions such as `fs.protected_symlinks`
    // still apply.
    let existing = none_if_missing(fs::metadata(given))?;
    let mut path = given.to_owned();
    for _ in 0..MAX_SYMLINKS {
        if let Some(number) = descriptor_number(&path) {
            // Opening the path would lose the descriptor's offset and its append flag.
            debug!("{}: descriptor {number}", DisplayName::new(given));
            return sys::duplicate_inherited(number).map(TargetKind::Direct);
        }
        if let Ok(link) = fs::read_link(&path) {
            path = directory_of(&path).join(link);
            continue;
        }
        let if_exists = match &existing {
            None => IfExists::Replace,
            Some(file) if file.is_file() => IfExists::ReplaceOrOverwrite,
            Some(_) => return fd::open(given, OFlag::O_WRONLY).map(TargetKind::Direct),
        };
        return Ok(TargetKind::Regular(Box::new(Destination { path, existing, if_exists })));
    }
    Err(Errno::ELOOP.into())
}

/// Returns N if `path` is `/dev/fd/N`, or another name for that such as `/proc/self/fd/N`.
fn descriptor_number(path: &Path) -> Option<RawFd> {
    let number = path.file_name()?.to_str()?.parse().ok()?;
    let parent = directory_of(path).canonicalize().ok()?;
    let is_parent = |name: &str| fs::canonicalize(name).is_ok_and(|directory| directory == parent);
    let names = ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"];
    names.into_iter().any(is_parent).then_some(number)
}

/// Returns the directory that contains `path`, which is `.` for a bare file name.
pub(super) fn directory_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub(super) fn already_exists() -> io::Error {
    io::Error::new(ErrorKind::AlreadyExists, "already exists; -f replaces it")
}
