//! The permission bits, owner and time that an output gets.

use std::fs::{File, Metadata};
use std::io;
use std::os::unix::fs::{MetadataExt, fchown};
use std::sync::OnceLock;
use std::time::SystemTime;

use log::debug;
use nix::fcntl::{FcntlArg, OFlag, fcntl};

use crate::fd;
use crate::name::describe;

/// The type bits of a mode, and their value for a regular file, as headers store them.
const TYPE: u32 = 0o170000;
const REGULAR: u32 = 0o100000;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Permissions {
    /// Never set-user-ID, set-group-ID or sticky.
    Bits(u32),
    /// An existing file keeps its bits, and a new one follows the umask.
    Unstated,
}

impl Permissions {
    pub(crate) const PRIVATE: Self = Self::Bits(0o600);

    /// What an original with this `st_mode` passes on. Some encoders store no type bits.
    pub(crate) fn of_original(mode: u32) -> Self {
        match (mode & TYPE, mode & 0o777) {
            (REGULAR | 0, 0) => Self::PRIVATE,
            (REGULAR | 0, bits) => Self::Bits(bits),
            _ => Self::Unstated,
        }
    }

    /// Gives the bits to a standard output that the shell has just made for us. It gains no read
    /// or write bit, so the outputs of several files leave it as private as any of them.
    pub(super) fn restrict_stdout(self, stdout: &File) -> io::Result<()> {
        static WAS_FRESH: OnceLock<bool> = OnceLock::new();
        let metadata = stdout.metadata()?;
        let appends = || {
            fcntl(stdout, FcntlArg::F_GETFL)
                .map_or(true, |flags| flags & OFlag::O_APPEND.bits() != 0)
        };
        let fresh =
            *WAS_FRESH.get_or_init(|| metadata.is_file() && metadata.len() == 0 && !appends());
        match self {
            Self::Bits(bits) if fresh => {
                let bits = bits & (metadata.mode() | 0o111);
                if bits == metadata.mode() & 0o7777 { Ok(()) } else { set_bits(stdout, bits) }
            }
            _ => Ok(()),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Attributes {
    pub(super) permissions: Permissions,
    owner: Option<(u32, u32)>,
    modified: Option<SystemTime>,
}

impl Attributes {
    /// `source` is the file whose owner and time are kept.
    pub(crate) fn new(permissions: Permissions, source: Option<&Metadata>) -> Self {
        Self {
            permissions,
            owner: source.map(|source| (source.uid(), source.gid())),
            modified: source.and_then(|source| source.modified().ok()),
        }
    }

    /// Takes what is unstated from the file that is being replaced.
    pub(super) fn inherit(&mut self, existing: &Metadata) {
        if let Permissions::Unstated = self.permissions {
            self.permissions = Permissions::Bits(existing.mode() & 0o777);
            self.owner.get_or_insert((existing.uid(), existing.gid()));
        }
    }

    /// The bits with which to create the file: its owner's alone, unless the umask decides.
    pub(super) fn initial_bits(&self, replaces: bool) -> u32 {
        match self.permissions {
            Permissions::Bits(bits) => bits & 0o600,
            Permissions::Unstated if replaces => 0o600,
            Permissions::Unstated => 0o666,
        }
    }

    /// The group comes before the bits, which must never apply to another group on the way.
    pub(super) fn apply(&self, file: &File) -> io::Result<()> {
        debug!("applying {self:?}");
        if let Some((_, group)) = self.owner {
            let _ = fchown(file, None, Some(group));
        }
        if let Permissions::Bits(bits) = self.permissions {
            set_bits(file, bits)?;
        }
        if let Some(time) = self.modified {
            file.set_modified(time).map_err(|error| cannot("set the modification time", &error))?;
        }
        if let Some((user, _)) = self.owner {
            let _ = fchown(file, Some(user), None);
        }
        Ok(())
    }

    /// Readies an existing file for new data, or fails if that data would be exposed in it.
    pub(super) fn guard(&self, file: &File) -> io::Result<()> {
        const SHARED: u32 = 0o044;
        let Permissions::Bits(bits) = self.permissions else { return Ok(()) };
        let present = file.metadata()?.mode() & 0o777;
        match fd::chmod(file, present & bits) {
            // The file is another user's, who can read it whatever its bits are.
            Err(error) if bits & SHARED == 0 || present & !bits & SHARED != 0 => {
                Err(cannot("make it as private as the original", &error))
            }
            _ => Ok(()),
        }
    }
}

fn set_bits(file: &File, bits: u32) -> io::Result<()> {
    fd::chmod(file, bits).map_err(|error| cannot(&format!("set mode {bits:04o}"), &error))
}

fn cannot(action: &str, cause: &io::Error) -> io::Error {
    io::Error::other(format!("cannot {action}: {}", describe(cause)))
}
