//! Finding out what an output's name stands for, before anything is changed.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, IsTerminal};
use std::os::fd::RawFd;
use std::path::{Path, PathBuf};

use log::debug;
use nix::errno::Errno;
use nix::fcntl::OFlag;

use crate::name::{Name, Place};
use crate::{fd, sys};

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
    /// Never a symbolic link.
    pub(super) path: PathBuf,
    pub(super) existing: Option<Metadata>,
    pub(super) may_replace: bool,
}

impl Target {
    pub(crate) fn resolve(place: Place, may_replace: bool) -> io::Result<Self> {
        let name = place.path().map_or(Name::STDOUT, Name::new);
        let kind = match place {
            Place::Standard => fd::duplicate(io::stdout()).map(Kind::Stdout),
            Place::Path(path) => classify(path, may_replace),
        };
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

    /// Fails if writing here would overwrite or extend `input`.
    pub(crate) fn refuse_same(&self, input: &Metadata) -> io::Result<()> {
        let output = match &self.kind {
            Kind::Stdout(file) | Kind::Direct(file) => file.metadata().ok(),
            Kind::Regular(destination) => destination.existing.clone(),
        };
        if output.is_some_and(|output| fd::same_regular_file(input, &output)) {
            return Err(self.name.error("input and output are the same file"));
        }
        Ok(())
    }
}

fn classify(given: &Path, may_replace: bool) -> io::Result<Kind> {
    if !may_replace && given.symlink_metadata().is_ok() {
        return Err(already_exists());
    }
    // The kernel follows the links first, so that its refusals to follow one hold here too.
    let existing = match fs::metadata(given) {
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        found => Some(found?),
    };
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
                return Ok(Kind::Regular(Box::new(Destination { path, existing, may_replace })));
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
