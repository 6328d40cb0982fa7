//! The permission bits, owner and times that an output gets.

use std::fs::{File, FileTimes, Metadata};
use std::io;
use std::os::unix::fs::{MetadataExt, fchown};
use std::sync::{LazyLock, OnceLock};

use log::debug;
use nix::fcntl::{FcntlArg, OFlag, fcntl};
use nix::sys::stat::{Mode, umask};

use crate::fd;
use crate::name::cannot;

/// The type bits of a mode, and their value for a regular file, as headers store them.
const TYPE: u32 = 0o170000;
const REGULAR: u32 = 0o100000;

#[derive(Clone, Copy, Debug, PartialEq)]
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
}

#[derive(Debug)]
pub(crate) struct Attributes {
    pub(crate) permissions: Permissions,
    /// The file whose owner and times are kept, and than which the output is never more open.
    pub(crate) source: Option<Metadata>,
}

impl Attributes {
    /// The bits for a file that would otherwise have `present`.
    fn bits(&self, present: impl FnOnce() -> u32) -> u32 {
        let withheld = self.source.as_ref().map_or(0, |source| !source.mode() & 0o066);
        match self.permissions {
            Permissions::Bits(bits) => bits & !withheld,
            Permissions::Unstated => present() & 0o777 & !withheld,
        }
    }

    /// Whether nothing is to be set, beyond what an existing file or the umask gives.
    fn is_unstated(&self) -> bool {
        self.permissions == Permissions::Unstated && self.source.is_none()
    }

    /// The bits with which to create the file: its owner's alone, unless the umask decides.
    pub(super) fn initial_bits(&self, replaces: bool) -> u32 {
        if self.is_unstated() && !replaces { 0o666 } else { self.bits(|| 0o600) & 0o600 }
    }

    /// Sets all that can be set, and returns a complaint for each thing that cannot. What is
    /// unstated comes from the file that is `replaced`.
    pub(super) fn apply(&self, file: &File, replaced: Option<&Metadata>) -> Vec<String> {
        debug!("applying {self:?}");
        let replaced = replaced.filter(|old| old.is_file());
        let replaced = replaced.filter(|_| self.permissions == Permissions::Unstated);
        if self.is_unstated() && replaced.is_none() {
            return Vec::new();
        }
        let mut bits = self.bits(|| replaced.map_or_else(|| 0o666 & !*UMASK, Metadata::mode));
        let owner = self.source.as_ref().or(replaced);
        // The group comes before the bits, which must never apply to another group on the way.
        if owner.is_some_and(|owner| !set_group(file, owner.gid())) && self.source.is_some() {
            // The members of both groups change sides, so neither side may have more.
            bits = (bits & 0o700) | ((bits & (bits >> 3) & 0o007) * 0o011);
        }
        let results = [
            set_bits(file, bits),
            self.source.as_ref().map_or(Ok(()), |source| {
                copy_times(source, file).map_err(|error| cannot("set its times", &error))
            }),
        ];
        // Last, as the file is then no longer ours to change.
        if let Some(owner) = owner {
            let _ = fchown(file, Some(owner.uid()), None);
        }
        results.into_iter().filter_map(Result::err).collect()
    }

    /// Gives the bits to a standard output that the shell has just made for us. It gains no read
    /// or write bit, so the outputs of several files leave it as private as any of them.
    pub(super) fn restrict_stdout(&self, stdout: &File) -> Result<(), String> {
        static WAS_FRESH: OnceLock<bool> = OnceLock::new();
        let metadata = stdout.metadata().map_err(|error| cannot("read its mode", &error))?;
        let appends = || {
            fcntl(stdout, FcntlArg::F_GETFL)
                .map_or(true, |flags| flags & OFlag::O_APPEND.bits() != 0)
        };
        let fresh =
            *WAS_FRESH.get_or_init(|| metadata.is_file() && metadata.len() == 0 && !appends());
        let present = metadata.mode() & 0o7777;
        let bits = self.bits(|| present) & (present | 0o111);
        if fresh && bits != present { set_bits(stdout, bits) } else { Ok(()) }
    }

    /// Readies an existing file for new data, or fails if that data would be exposed in it.
    pub(super) fn guard(&self, file: &File) -> io::Result<()> {
        const SHARED: u32 = 0o044;
        if self.is_unstated() {
            return Ok(());
        }
        let present = file.metadata()?.mode() & 0o777;
        let bits = self.bits(|| present);
        match fd::chmod(file, present & bits) {
            // The file is another user's, who can read it whatever its bits are.
            Err(error) if bits & SHARED == 0 || present & !bits & SHARED != 0 => {
                Err(io::Error::other(cannot("make it as private as the original", &error)))
            }
            _ => Ok(()),
        }
    }
}

/// It can be read only by setting it. A file that another thread makes meanwhile is private.
static UMASK: LazyLock<u32> = LazyLock::new(|| {
    let mask = umask(Mode::S_IRWXG | Mode::S_IRWXO);
    umask(mask);
    mask.bits() as _
});

/// Returns whether the file now has that group.
fn set_group(file: &File, group: u32) -> bool {
    fchown(file, None, Some(group)).is_ok() || file.metadata().is_ok_and(|now| now.gid() == group)
}

fn set_bits(file: &File, bits: u32) -> Result<(), String> {
    match fd::chmod(file, bits) {
        Err(error) if !file.metadata().is_ok_and(|now| now.mode() & 0o7777 == bits) => {
            Err(cannot(format_args!("set mode {bits:04o}"), &error))
        }
        _ => Ok(()),
    }
}

fn copy_times(from: &Metadata, to: &File) -> io::Result<()> {
    to.set_times(FileTimes::new().set_accessed(from.accessed()?).set_modified(from.modified()?))
}
