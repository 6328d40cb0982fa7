//! Finding out what an output's name stands for, before anything is changed.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, IsTerminal};
use std::os::fd::RawFd;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use log::debug;
use nix::errno::Errno;
use nix::fcntl::OFlag;

use crate::report::name::{Name, Place};
use crate::{files::fd, sys};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

pub(crate) struct Target {
    pub(super) name: Name,
    pub(super) kind: Kind,
}

pub(super) enum Kind {
    Stdout(File),
    /// A device, a FIFO, or an open descriptor of any kind.
    Direct(File),
    Regular(Box<Destination>),
}

/// Where a regular file is to appear.
pub(super) struct Destination {
    pub(super) path: PathBuf,
    /// What stands there now.
    pub(super) existing: Option<Metadata>,
    pub(super) claim: Claim,
}

impl Destination {
    pub(super) fn is_unchanged(&self) -> bool {
        let state = |entry: &Metadata| (entry.ino(), entry.mode());
        if_found(self.path.symlink_metadata())
            .is_ok_and(|now| now.as_ref().map(state) == self.existing.as_ref().map(state))
    }
}

/// What may be done to an entry that stands in the output's way.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Claim {
    Spare,
    Replace,
    /// Where it cannot be replaced, it may be opened and overwritten.
    Overwrite,
}

impl Target {
    /// The output that the user named. As in the shell, links are followed.
    pub(crate) fn named(place: Place) -> io::Result<Self> {
        match place {
            Place::Standard => {
                Self::new(Name::STDOUT, fd::duplicate(io::stdout()).map(Kind::Stdout))
            }
            Place::Path(path) => Self::new(Name::new(path), follow(path)),
        }
    }

    /// An output whose name we made up. Whatever stands there is never followed or opened: the
    /// user did not ask for it to be written, and someone else may have put it there.
    pub(crate) fn derived(path: PathBuf, may_replace: bool) -> io::Result<Self> {
        let name = Name::new(&path);
        let claim = if may_replace { Claim::Replace } else { Claim::Spare };
        let kind = if_found(path.symlink_metadata()).and_then(|existing| match existing {
            Some(entry) if entry.is_dir() => Err(Errno::EISDIR.into()),
            Some(_) if !may_replace => Err(already_exists()),
            _ => Ok(Kind::Regular(Box::new(Destination { path, existing, claim }))),
        });
        Self::new(name, kind)
    }

    fn new(name: Name, kind: io::Result<Kind>) -> io::Result<Self> {
        Ok(Self { kind: kind.map_err(|error| name.blame(error))?, name })
    }

    pub(crate) fn name(&self) -> &Name {
        &self.name
    }

    pub(crate) fn is_terminal(&self) -> bool {
        matches!(&self.kind, Kind::Stdout(file) | Kind::Direct(file) if file.is_terminal())
    }

    pub(crate) fn is_regular(&self) -> bool {
        matches!(self.kind, Kind::Regular(_))
    }

    /// The regular file that writing here would overwrite or extend.
    pub(crate) fn existing_file(&self) -> Option<Metadata> {
        let existing = match &self.kind {
            Kind::Stdout(file) | Kind::Direct(file) => file.metadata().ok(),
            Kind::Regular(destination) => destination.existing.clone(),
        };
        existing.filter(Metadata::is_file)
    }

    /// Fails if that is `input`.
    pub(crate) fn refuse_same(&self, input: &Metadata) -> io::Result<()> {
        if self.existing_file().is_some_and(|output| fd::same_regular_file(input, &output)) {
            return Err(self.name.error("input and output are the same file"));
        }
        Ok(())
    }
}

fn if_found(metadata: io::Result<Metadata>) -> io::Result<Option<Metadata>> {
    match metadata {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        found => found.map(Some),
    }
}

fn follow(given: &Path) -> io::Result<Kind> {
    // The kernel follows the links first, so that its refusals to follow one hold here too.
    let existing = if_found(fs::metadata(given))?;
    let mut path = given.to_owned();
    for _ in 0..MOST_LINKS {
        if let Some(number) = descriptor_number(&path) {
            // Opening the name again would lose the offset and the append flag.
            debug!("{}: descriptor {number}", Name::new(given));
            return sys::duplicate(number).map(Kind::Direct);
        }
        match fs::read_link(&path) {
            Ok(link) => path = directory_of(&path).join(link),
            Err(_) if existing.as_ref().is_some_and(|found| !found.is_file()) => {
                return fd::open(given, OFlag::O_WRONLY).map(Kind::Direct);
            }
            Err(_) => {
                let claim = if existing.is_some() { Claim::Overwrite } else { Claim::Replace };
                return Ok(Kind::Regular(Box::new(Destination { path, existing, claim })));
            }
        }
    }
    Err(Errno::ELOOP.into())
}

/// N, if `path` is `/dev/fd/N` under any of that directory's names.
fn descriptor_number(path: &Path) -> Option<RawFd> {
    let number = path.file_name()?.to_str()?.parse().ok()?;
    let directory = directory_of(path).canonicalize().ok()?;
    let is_ours = |name| fs::canonicalize(name).is_ok_and(|ours| ours == directory);
    ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"].into_iter().any(is_ours).then_some(number)
}

pub(super) fn directory_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub(super) fn already_exists() -> io::Error {
    io::Error::new(ErrorKind::AlreadyExists, "already exists; -f replaces it")
}
